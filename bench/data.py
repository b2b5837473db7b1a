"""Reads the public data sets, from the folder that FASTLINGAM_DATA names."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bench import scale

#: Causes and effects, as the numbers of their columns.
Edges = set[tuple[int, int]]


def _folder() -> Path:
    return Path(os.environ["FASTLINGAM_DATA"])


def find(pattern: str) -> list[str]:
    """The names of the files that match. If there are none, it says why."""
    if not os.environ.get("FASTLINGAM_DATA"):
        print(f"skipping {pattern}: set FASTLINGAM_DATA to the public data sets", file=sys.stderr)
        return []
    names = sorted(path.relative_to(_folder()).as_posix() for path in _folder().glob(pattern))
    if not names:
        print(f"skipping {pattern}: it is not in {_folder()}", file=sys.stderr)
    return names


def exists(name: str) -> bool:
    return (_folder() / name).exists()


def read(name: str) -> pd.DataFrame:
    return pd.read_csv(_folder() / name)


def lines(name: str) -> list[str]:
    return (_folder() / name).read_text(encoding="utf-8").splitlines()


def _scaled(whole: pd.DataFrame) -> pd.DataFrame:
    size, rows = scale.shape(whole.shape[1], len(whole))
    # Spread over the table, since the first rows of a sorted one have constant columns.
    return whole.iloc[:: len(whole) // rows, :size]


def table(name: str) -> pd.DataFrame:
    return _scaled(read(name))


def pooled(name: str, label: str) -> pd.DataFrame:
    return _scaled(read(name).drop(columns=label))


def groups(name: str, label: str) -> list[pd.DataFrame]:
    parts = [part.drop(columns=label) for _, part in read(name).groupby(label, sort=False)]
    return [_scaled(part) for part in scale.few(parts)]


def edges(name: str, columns: Sequence[str]) -> Edges:
    """Those of a truth file that join two different `columns`."""
    pairs = read(name)[["cause", "effect"]].to_numpy()
    if (unknown := set(pairs.flat) - set(columns)) and not scale.is_tiny():
        raise ValueError(f"{name} names columns that its table lacks: {sorted(unknown)}")
    place = {column: k for k, column in enumerate(columns)}
    return {
        (place[cause], place[effect])
        for cause, effect in pairs
        if cause != effect and cause in place and effect in place
    }


def adjacency(name: str, columns: Sequence[str]) -> Any:
    matrix = np.zeros((len(columns), len(columns)), dtype=bool)
    for cause, effect in edges(name, columns):
        matrix[effect, cause] = True
    return matrix
