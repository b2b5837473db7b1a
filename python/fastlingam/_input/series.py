"""Time series as users pass them: one table or several, perhaps with dates for an index."""

from __future__ import annotations

import datetime
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from .._support.text import counted
from .._support.types import Names, Variable
from .._support.warn import warn
from .tables import Dataset, as_dataset, as_datasets, matching
from .time_order import Arrangement, RepeatedTimesError, Times, arrange, describe

_TO_IGNORE = "pass X.reset_index(drop=True)"


def _is_table(item: Any) -> bool:
    if isinstance(item, list | tuple):
        return len(item) > 0 and isinstance(item[0], list | tuple | np.ndarray)
    return isinstance(item, Dataset) or len(getattr(item, "shape", ())) == 2


def _times_of(table: Any) -> Times | None:
    """Those in a pandas frame's index, or in one level of it."""
    if not hasattr(table, "iloc"):
        return None
    for index in map(table.index.get_level_values, range(table.index.nlevels)):
        if type(index).__name__ == "PeriodIndex":
            index = index.to_timestamp()
        elif index.dtype == object and all(isinstance(cell, datetime.date) for cell in index):
            index = type(index)(np.array(index, dtype="M8[us]"))
        if index.dtype.kind not in "Mm":
            continue
        if index.hasnans:
            raise ValueError(f"the index has no time in row {index.isna().argmax()}; drop that row")
        # Arrays of NumPy's types are in universal time, whatever the zone.
        stamps = index.to_numpy(dtype=f"{index.dtype.kind}8[us]")
        return Times(stamps.astype(np.int64) / 1e6, index.dtype.kind == "M", "the index")
    return None


def _arranged(times: Times) -> Arrangement:
    try:
        return arrange(times)
    except RepeatedTimesError as error:
        raise ValueError(
            f"time starts again in the index: {times.shown(times.values[error.row])} comes a "
            f"second time in row {error.row}; pass a list with one frame for each unit"
        ) from None


def long_enough(runs: list[Any], lags: int) -> tuple[list[Any], list[str]]:
    """The runs of rows that can serve, and a notice about the others."""
    usable = [run for run in runs if len(run) > lags] or [max(runs, key=len)]
    lost = sum(map(len, runs)) - sum(map(len, usable))
    notice = f"left out {counted(lost, 'row')} in stretches too short for {counted(lags, 'lag')}"
    return usable, [notice] * bool(lost)


def is_several(X: Any) -> bool:
    """Whether it holds tables, rather than being one."""
    nested = isinstance(X, list | tuple) and len(X) > 0 and _is_table(X[0])
    keyed = isinstance(X, Mapping) and not hasattr(X, "toarray")
    return nested or keyed or getattr(X, "ndim", 2) == 3


def as_series(
    X: Any,
    lags: int,
    names: Names = None,
    n_columns: int | None = None,
    *,
    quietly: bool = False,
    with_missing: bool = False,
) -> dict[Variable, Dataset]:
    """Separate runs of consecutive rows, each oldest first. The first has the notices of all."""
    if is_several(X):
        given, tables = (
            as_datasets(X, "series", names, n_columns, with_missing=with_missing),
            X.values() if isinstance(X, Mapping) else X,
        )
    else:
        data, tables = as_dataset(X, with_missing=with_missing), [X]
        given = {0: data if n_columns is None else matching(data, names, n_columns)}
    pairs = zip(given, map(_times_of, tables), strict=True)
    dated = {label: (times, _arranged(times)) for label, times in pairs if times is not None}
    if not dated:
        return given

    notices: list[str] = []
    caveats = describe(list(dated.values()), notices.append, _TO_IGNORE)
    series = {}
    for label, data in given.items():
        if label not in dated or (dated[label][1].was_sorted and dated[label][1].is_regular):
            series[label] = data
            continue
        own = dated[label][1]
        runs, lost = long_enough(np.split(own.rows, np.flatnonzero(own.breaks) + 1), lags)
        notices += lost
        for k, rows in enumerate(runs):
            part = replace(data, values=data.values[rows], rows=rows)
            series[f"{label}, part {k}" if k else label] = part
    for notice in () if quietly else notices:
        warn(notice)
    first = next(iter(series))
    series[first] = replace(series[first], notices=tuple(notices), caveats=tuple(caveats))
    return series
