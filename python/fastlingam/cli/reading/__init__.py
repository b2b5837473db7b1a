"""From files to clean numeric tables."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from dataclasses import dataclass

from ..._types import FloatArray


@dataclass(frozen=True)
class Tables:
    names: tuple[str, ...]
    #: For each group (or the one table), its runs of consecutive rows. Dropped rows end a run.
    runs: dict[str, list[FloatArray]]
    #: Whether the user gave several files or a group column.
    grouped: bool


def add_reading_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="tables, one column per variable")
    parser.add_argument("--group", metavar="COLUMN", help="the column that names each row's group")


def read_tables(args: Namespace) -> Tables:
    import pandas as pd

    frames = {path: pd.read_csv(path) for path in args.files}
    if args.group:
        parts = pd.concat(frames.values()).groupby(args.group, sort=False)
        frames = {str(label): part.drop(columns=args.group) for label, part in parts}
    names = tuple(next(iter(frames.values())).columns)
    runs = {label: [frame[list(names)].to_numpy(float)] for label, frame in frames.items()}
    return Tables(names, runs, bool(args.group) or len(frames) > 1)
