"""What a user gives for each row of a table: its cluster, its weight, or a value to set."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._support.text import counted
from .._support.types import FloatArray, IntArray
from .tables import as_number, by_label


def by_row(values: Any, table: Any, subject: str) -> Any:
    """A pandas series goes by its index, and anything else by position."""
    if not (hasattr(values, "iloc") and hasattr(table, "iloc")) or values.index.equals(table.index):
        return np.asarray(values)
    if not (values.index.is_unique and table.index.isin(values.index).all()):
        raise ValueError(f"the index of {subject} does not match the table's")
    return np.asarray(values.loc[table.index])


def _cells(name: str, values: Any, table: Any, n_rows: int) -> Any:
    cells = by_row(values, table, name)
    if cells.shape != (n_rows,):
        given = repr(values) if not cells.ndim else f"shape {cells.shape}"
        given += ", so pass that column itself, and leave it out of the table" * isinstance(
            values, str
        )
        raise ValueError(f"{name} must have a value for each of the {n_rows} rows; got {given}")
    return cells


def _refuse(name: str, is_faulty: Any, fault: str) -> None:
    if count := int(np.sum(is_faulty)):
        raise ValueError(
            f"{name} has {counted(count, fault)} (the first in row {np.argmax(is_faulty)}); "
            "drop those rows, or correct them"
        )


def cluster_codes(clusters: Any, table: Any, n_rows: int) -> IntArray:
    """From 0, in the order of the labels."""
    cells = _cells("clusters", clusters, table, n_rows)
    if cells.dtype.kind == "O":
        numbers = np.array([as_number(cell) or 0 for cell in cells])
        _refuse("clusters", np.isnan(numbers), "missing label")
        cells = cells.astype(str)
    elif cells.dtype.kind in "fMm":
        _refuse("clusters", np.isnan(cells), "missing label")
    labels, codes = np.unique(cells, return_inverse=True)
    if len(labels) < 2:
        raise ValueError("clusters has only one label, and so shows nothing of how clusters differ")
    return codes.astype(np.intp)


def row_weights(weights: Any, table: Any, n_rows: int) -> FloatArray:
    cells = _cells("weights", weights, table, n_rows)
    if cells.dtype.kind not in "biuf":
        cells = np.array([as_number(cell) for cell in cells], dtype=np.float64)
    values = cells.astype(np.float64)
    _refuse("weights", ~np.isfinite(values), "missing, infinite or textual value")
    _refuse("weights", values < 0, "negative value")
    if not values.any():
        raise ValueError("weights are all zero")
    return values


def by_group(name: str, values: Any, passed: Any, labels: list[Any]) -> list[tuple[Any, Any]]:
    """Each group's values and its table, in the order of `labels` if those are the user's."""
    tables = by_label(passed)
    given = dict(values) if isinstance(values, Mapping) else None
    if given is None and isinstance(values, list | tuple) and len(values) == len(tables):
        given = dict(zip(tables, values, strict=True))
    if given is None or set(given) != set(tables):
        raise ValueError(f"{name} must be a list or dictionary, with an entry for each group")
    return [(given[own], tables[own]) for own in (labels if set(labels) == set(tables) else tables)]
