"""The columns that --covariates names. They travel with the rows, and labels do so as codes."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any, TypeAlias

import numpy as np

from ..._input.covariates import TOTAL_COUNTS
from ..._input.naming import prefixed
from ..._support.types import FloatArray
from .groups import group_rows
from .names import find_columns
from .numbers import NumberReader, Text
from .table import Table

#: By name: the label of each code, or none for a column of numbers.
Covariates: TypeAlias = dict[str, list[str]]


def named_covariates(lists: Sequence[str], known: Collection[str]) -> list[str]:
    return find_columns(lists, dict.fromkeys([*known, TOTAL_COUNTS]), "--covariates")


def _coded(table: Table, name: str, codes: dict[str, int]) -> FloatArray:
    values = np.full(len(table.positions), np.nan)
    for label, rows in group_rows(table, name).items():
        values[rows] = codes.setdefault(label, len(codes))
    return values


def read_covariates(
    names: list[str], tables: list[Table], readers: list[NumberReader]
) -> tuple[Covariates, list[FloatArray]]:
    """Their labels, and their values in each table."""
    levels: Covariates = {}
    values = [np.empty((len(table.positions), len(names))) for table in tables]
    for j, name in enumerate(names):
        columns: list[Any] = []
        for table, reader in zip(tables, readers, strict=True):
            if name not in table.columns:
                raise ValueError(f"{table.source}: there is no column {name!r}, which a flag names")
            with prefixed(table.source):
                columns.append(reader.read(name))
        codes: dict[str, int] = {}
        has_text = any(isinstance(column, Text) for column in columns)
        for own, table, column in zip(values, tables, columns, strict=True):
            own[:, j] = _coded(table, name, codes) if has_text else column
        levels[name] = list(codes)
    return levels, values
