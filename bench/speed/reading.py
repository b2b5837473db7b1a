"""Loading a clean CSV file, as the command does it."""

from __future__ import annotations

import argparse
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from bench import scale
from bench.harness import Figure, at_most, duration, timed_in_turn
from fastlingam.cli.file_flags import add_reading_arguments, tables_from

COLUMNS = 20
MEGABYTES = 200


def write_csv(path: Path, megabytes: int) -> np.ndarray:
    """Repeats one block of rows, since formatting takes far longer than loading."""
    block = np.random.default_rng(0).laplace(size=(2500, COLUMNS))
    text = "".join(",".join(map(repr, row)) + "\n" for row in block.tolist())
    repeats = scale.trials(round(megabytes * 1e6 / len(text)))
    with path.open("w") as file:
        file.write(",".join(f"v{index}" for index in range(COLUMNS)) + "\n")
        file.writelines([text] * repeats)
    return np.tile(block, (repeats, 1))


def more_columns(parser: argparse.ArgumentParser, folder: Path) -> Figure:
    works = []
    for size in (2000, 20000):
        path = folder / f"{size}.csv"
        values = np.random.default_rng(0).laplace(size=(100, scale.variables(size))).round(4)
        pd.DataFrame(values).add_prefix("g").to_csv(path, index=False)
        works.append(partial(tables_from, parser.parse_args([str(path)])))
    few, many = (run.seconds for run in timed_in_turn(works, 2))
    work = "loading 20000 columns against 2000, 100 rows, time"
    return at_most(work, many / few, 13, f"{duration(many)} against {duration(few)}")


def run(full: bool) -> Iterator[Figure]:
    parser = argparse.ArgumentParser()
    add_reading_arguments(parser)
    with tempfile.TemporaryDirectory() as folder:
        yield more_columns(parser, Path(folder))
        path = Path(folder) / "table.csv"
        written = write_csv(path, MEGABYTES)
        args = parser.parse_args([str(path)])
        ours, peer = timed_in_turn(
            [lambda: tables_from(args), lambda: pd.read_csv(path)], 7 if full else 2
        )
    ((values,),) = ours.result.runs.values()
    ours_gap, peer_gap = (np.abs(read - written).max() for read in (values, peer.result.to_numpy()))
    yield at_most(
        f"loading a {MEGABYTES} MB CSV, time over that of pandas.read_csv",
        ours.seconds / peer.seconds,
        1.5,
        f"{duration(ours.seconds)} against {duration(peer.seconds)}; values within "
        f"{ours_gap:.1g} of those written (pandas: {peer_gap:.1g})",
    )
