"""Columns that every equation may use, though they are no variables of the graph."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._support.text import counted, display_name
from .._support.types import FloatArray, Variable
from .._support.warn import warn
from .naming import listing, prefixed, variable_index
from .tables import Dataset, as_dataset, as_number, is_annotated

#: The covariate that stands for the depth of sequencing, unless it is one of the table's columns.
TOTAL_COUNTS = "total_counts"
#: Whole numbers are the labels of batches if there are so few, and each comes so often.
_MAX_NUMBERED_LEVELS = 20
_MIN_ROWS_PER_NUMBER = 5
#: The rows that must be left for the graph.
_MIN_FREE_ROWS = 5
#: Given their sum, fewer columns correlate noticeably.
_MIN_COLUMNS_FOR_A_TOTAL = 30


@dataclass(frozen=True)
class Covariate:
    #: Its name, or its position in a table that has none.
    label: Variable
    #: Where to find it in a table that has no names, if anywhere.
    position: int | None = None
    #: Empty if it is a number.
    levels: Sequence[str] = ()

    def __str__(self) -> str:
        return display_name(self.label)


def _labels_of(X: Any) -> list[Any] | None:
    if is_annotated(X):
        return list(X.var_names)
    if hasattr(X, "columns") and hasattr(X, "shape"):
        return list(getattr(X, "column_names", X.columns))
    fields = getattr(getattr(X, "dtype", None), "names", None)
    return list(fields) if fields else None


def names_of(X: Any) -> tuple[str, ...] | None:
    labels = _labels_of(X)
    return None if labels is None or labels == list(range(len(labels))) else tuple(map(str, labels))


def width_of(X: Any) -> int:
    """0 if it is no table, or has no columns but variables."""
    labels = _labels_of(X)
    return len(labels) if labels else X.shape[1] if len(getattr(X, "shape", ())) == 2 else 0


def _beside(X: Any) -> Any:
    return X.annotations if isinstance(X, Dataset) else X.obs if is_annotated(X) else {}


def _as_table(X: Any) -> Any:
    """With a shape, and with cells of any kind."""
    if hasattr(X, "shape") or isinstance(X, Dataset):
        return X
    return np.array(X, dtype=object)


def find_covariates(wanted: Any, X: Any) -> list[Covariate]:
    """Those that a user asked for, still without their levels."""
    if wanted is None:
        return []
    is_one = isinstance(wanted, str | numbers.Integral)
    if not is_one and (not isinstance(wanted, Iterable) or getattr(wanted, "ndim", 1) != 1):
        raise ValueError("covariates must list columns of the table, by name or by position")
    X, found = _as_table(X), []
    names, size = names_of(X), width_of(X)
    for label in [wanted] if is_one else wanted:
        if isinstance(label, str) and label not in (names or ()):
            if label in _beside(X) or label == TOTAL_COUNTS:
                found.append(Covariate(label))
                continue
            if is_annotated(X):
                known = listing([repr(name) for name in X.obs]) or "no columns"
                raise ValueError(f"covariates: there is no {label!r} in obs, which has {known}")
        with prefixed("covariates"):
            position = variable_index(label, names, size)
        found.append(Covariate(names[position] if names else position, position))
    return list(dict.fromkeys(found))


def column_of(X: Any, position: int) -> Any:
    if is_annotated(X):
        return column_of(X[:, [position]].X, 0)
    if hasattr(X, "toarray"):
        return X.tocsc()[:, [position]].toarray().ravel()
    if hasattr(X, "iloc"):
        return X.iloc[:, position]
    labels = _labels_of(X)
    return X[labels[position]] if labels else X[:, position]


def _without(X: Any, positions: set[int]) -> Any:
    labels = _labels_of(X)
    kept = [j for j in range(width_of(X)) if j not in positions]
    if hasattr(X, "iloc"):
        rest = X.iloc[:, kept]
        return rest if names_of(X) else rest.set_axis(range(len(kept)), axis=1)
    if labels is None or is_annotated(X):
        return (X.tocsc() if hasattr(X, "toarray") else X)[:, kept]
    chosen = [labels[j] for j in kept]
    return X.select(chosen) if hasattr(X, "select") else X[chosen]


def read_with(covariates: Sequence[Covariate], X: Any, *, with_missing: bool = False) -> Dataset:
    """The table's variables, with the cells of these covariates for its annotations."""
    if not covariates:
        return as_dataset(X, with_missing=with_missing)
    X = _as_table(X)
    names, beside, size = names_of(X), _beside(X), width_of(X)
    if not isinstance(X, Dataset) and not size:
        return as_dataset(X, with_missing=with_missing)
    cells, positions = {}, set()
    for own in covariates:
        position = own.position
        if names and isinstance(own.label, str):
            position = names.index(own.label) if own.label in names else None
        if position is not None and position < size:
            cells[own.label] = column_of(X, position)
            positions.add(position)
        elif own.label in beside:
            cells[own.label] = beside[own.label]
        elif own != Covariate(TOTAL_COUNTS):
            raise ValueError(f"the table lacks the covariate {own.label!r}")
    data = as_dataset(_without(X, positions) if positions else X, with_missing=with_missing)
    if any(own.label not in cells for own in covariates):
        cells[TOTAL_COUNTS] = np.nansum(data.values, axis=1)
    return replace(data, annotations=cells)


def _level(cell: Any) -> str:
    """One program writes the label 1 as 1, and another as 1.0."""
    number = as_number(cell)
    return str(cell) if number is None else repr(number).removesuffix(".0")


def _numbers_of(covariate: Covariate, cells: Any) -> FloatArray | None:
    """None if it holds labels. Raises an error for a cell that is missing."""
    array = np.asarray(cells)
    numbers_: Any = array if array.dtype.kind in "biuf" else list(map(as_number, array))
    is_text = np.array([own is None for own in numbers_]) if isinstance(numbers_, list) else False
    values = np.array(numbers_, dtype=np.float64)
    is_faulty = ~np.isfinite(values) & np.logical_not(is_text)
    if array.dtype.kind in "Mm":
        is_faulty = np.isnat(array)
    if count := int(is_faulty.sum()):
        raise ValueError(
            f"covariate {covariate.label!r} has {counted(count, 'missing or infinite value')} "
            f"(the first in row {is_faulty.argmax()}); drop those rows, or fill them in"
        )
    return None if np.any(is_text) else values


def _levels_of(covariate: Covariate, columns: list[Any]) -> tuple[str, ...]:
    parts: list[Any] = [_numbers_of(covariate, cells) for cells in columns]
    kinds = {str(getattr(cells, "dtype", getattr(cells, "type", ""))).lower() for cells in columns}
    is_categorical = any(kind.startswith(("categor", "dictionary", "enum")) for kind in kinds)
    if not is_categorical and all(part is not None for part in parts):
        values, counts = np.unique(np.concatenate(parts), return_counts=True)
        is_few = 2 < len(values) <= _MAX_NUMBERED_LEVELS and counts.min() >= _MIN_ROWS_PER_NUMBER
        if not is_few or (values % 1).any():
            return ()
    return tuple(sorted({_level(cell) for cells in columns for cell in np.asarray(cells)}))


def with_levels(covariates: Sequence[Covariate], tables: Sequence[Dataset]) -> list[Covariate]:
    """Tells labels from numbers, over all the tables of a new fit."""
    if not covariates:
        return []
    found = [
        replace(own, levels=_levels_of(own, [data.annotations[own.label] for data in tables]))
        if own != Covariate(TOTAL_COUNTS)
        else own
        for own in covariates
    ]
    if Covariate(TOTAL_COUNTS) in found and tables[0].n_columns < _MIN_COLUMNS_FOR_A_TOTAL:
        warn(
            f"{TOTAL_COUNTS} rests on only {counted(tables[0].n_columns, 'column')}, which can "
            "itself link them; add the sum of all genes as a column of another name, and use that"
        )
    rows = min(data.n_rows for data in tables)
    if (width := design_width(found)) > rows - _MIN_FREE_ROWS:
        widest = max(found, key=lambda own: len(own.levels))
        raise ValueError(
            f"the covariates would use up {width} of {counted(rows, 'row')}"
            + f", since {widest.label!r} has {len(widest.levels)} levels" * bool(widest.levels)
            + "; leave some out"
        )
    return found


def design_width(covariates: Sequence[Covariate]) -> int:
    """A label has a column for each level but its first."""
    return sum(
        len(own.levels) - 1 if own.levels else 3 if own == Covariate(TOTAL_COUNTS) else 1
        for own in covariates
    )


def _design_columns(covariate: Covariate, data: Dataset) -> FloatArray:
    cells = data.annotations[covariate.label]
    values = _numbers_of(covariate, cells)
    if not covariate.levels:
        if values is None:
            raise ValueError(
                f"covariate {covariate.label!r} holds text, but was fitted as a number"
            )
        if covariate == Covariate(TOTAL_COUNTS):
            # The share of genes detected matters beside the total (Finak et al. 2015).
            detected = (data.values > 0).sum(axis=1)
            return np.column_stack([values, np.log1p(np.abs(values)), detected])
        return values[:, None]
    codes = {level: code for code, level in enumerate(covariate.levels)}
    levels = list(map(_level, np.asarray(cells)))
    if unknown := [repr(level) for level in dict.fromkeys(levels) if level not in codes]:
        raise ValueError(
            f"covariate {covariate.label!r} has {listing(unknown)}, which the fit never saw; "
            "drop those rows, or fit again"
            + ", with a half added to each value if it is an amount"
            * (values is not None)
        )
    return np.equal.outer([codes[level] for level in levels], range(1, len(codes))).astype(float)


def design_matrix(covariates: Sequence[Covariate], data: Dataset) -> FloatArray:
    parts = [_design_columns(own, data) for own in covariates]
    return np.hstack([np.empty((data.n_rows, 0)), *parts])


def beside_covariates(covariates: Sequence[Covariate], data: Dataset) -> FloatArray:
    """The table as the core takes it."""
    return np.hstack([data.values, design_matrix(covariates, data)]) if covariates else data.values


def covariate_notices(covariates: Sequence[Covariate]) -> tuple[str, ...]:
    if not covariates:
        return ()
    shown = [
        f"{own.label!r} ({counted(len(own.levels), 'level') if own.levels else 'a number'})"
        for own in covariates
    ]
    return (f"every equation allows for {listing(shown)}",)
