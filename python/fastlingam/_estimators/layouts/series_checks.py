"""The errors and caveats that only a time series can deserve."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ... import _core
from ..._graph.fitted import Fitted
from ..._graph.graph import Graph
from ..._input.caveats import Caveat
from ..._input.memory import check_memory
from ..._input.naming import column_label, listing, naming_columns
from ..._input.tables import Dataset, column_labels, shape_in_words
from ..._support.advice import DIFFERENCING, USE_SEARCH_IN_SERIES
from ..._support.text import counted
from ..._support.types import FloatArray, Variable

_MIN_ROWS_PER_WEIGHT = 3
_LONGEST_RECURRENCE = 4


def require_rows(series: dict[Variable, Dataset], lags: int, may_be_wide: bool) -> None:
    size = next(iter(series.values())).n_columns
    rows = sum(data.n_rows for data in series.values())
    usable, least = rows - lags * len(series), _core.MIN_ROWS_WHEN_WIDE
    needed = min(size * (lags + 1) + 1, least if may_be_wide else np.inf)
    for label, data in series.items():
        if data.n_rows <= lags and len(series) > 1:
            raise ValueError(
                f"series {label!r} has {data.n_rows} rows, but lags={lags} needs {lags + 1}"
            )
    if usable < needed:
        raise ValueError(
            f"the series has {shape_in_words(rows, size)}, but lags={lags} needs at least "
            f"{needed + rows - usable} rows; use fewer lags or fewer columns"
            + f", or {USE_SEARCH_IN_SERIES} and no ar_coefs"
            * (usable >= least)
        )
    check_memory(f"lags={lags}", 24 * rows * size * (lags + 1), "use fewer lags")


def _follows_the_clock(column: FloatArray) -> bool:
    """Whether it repeats itself, or its last few values give it exactly, as with a polynomial or a
    sine."""
    values = column - column.mean()
    tolerance = 1e-6 * np.abs(values).max()
    periods = 1 + np.flatnonzero(np.abs(values[1 : len(values) // 2] - values[0]) <= tolerance)
    if any(np.abs(values[p:] - values[:-p]).max() <= tolerance for p in periods[:1000]):
        return True
    if len(values) <= 3 * _LONGEST_RECURRENCE:
        return False
    windows = np.lib.stride_tricks.sliding_window_view(values, _LONGEST_RECURRENCE + 1)
    past = np.column_stack([np.ones(len(windows)), windows[:, :-1]])
    weights = np.linalg.lstsq(past, windows[:, -1], rcond=None)[0]
    return bool(np.abs(past @ weights - windows[:, -1]).max() <= tolerance)


@contextmanager
def naming_lagged_columns(series: dict[Variable, Dataset]) -> Iterator[None]:
    """As `naming_columns`, but a column that time alone decides is reported as such."""
    longest = max(series.values(), key=lambda data: data.n_rows)
    with naming_columns(column_labels(longest)):
        try:
            yield
        except _core.DataError as error:
            lags, variables = np.divmod(error.args[1], longest.n_columns)
            involved = list(dict.fromkeys(variables.tolist()))
            values = longest.values
            if len(set(lags)) == 1 or not all(
                len(involved) == 1
                or (np.isfinite(values[:, j]).all() and _follows_the_clock(values[:, j]))
                for j in involved
            ):
                raise
            shown = listing([column_label(longest.names, j) for j in involved])
            subject = f"columns {shown} are each" if involved[1:] else f"column {shown} is"
            raise ValueError(
                f"{subject} a function of time, such as a counter, a sine or a weekday, with no "
                "noise to follow; leave such columns out, and to allow for a trend or a season, "
                "subtract it from the others first"
            ) from None


def _plain_graph(fitted: Fitted) -> Graph:
    """A graph with the dynamics of the plain autoregression."""
    if fitted.var is None or fitted.groups[0].is_wide:
        return fitted.groups[0].graph
    return Graph.of_past(fitted.var.weights)


def series_caveats(fitted: Fitted, resources: _core.Resources) -> Iterator[Caveat]:
    assert fitted.var is not None
    rows, weights = fitted.groups[0].n_samples, fitted.n_given + 1
    if not fitted.groups[0].is_wide and rows < _MIN_ROWS_PER_WEIGHT * weights:
        # So loose a fit would fail the other checks by accident.
        yield Caveat(
            "few_rows",
            f"there are too few rows for {counted(fitted.lags, 'lag')}: each equation has "
            f"{weights} weights to find from {rows} rows",
            "use fewer lags or fewer columns, or get more rows",
        )
        return
    radius = _core.growth_rate(_plain_graph(fitted), resources)
    # A unit root is estimated above 1 - 20 / n in 99 of 100 series (Dickey and Fuller 1979).
    if radius > max(0.9, 1 - 20 / rows):
        yield Caveat(
            "not_stationary",
            f"the fitted process is not stationary, or too nearly so to tell (its spectral "
            f"radius is {radius:.3f})",
            f"try {DIFFERENCING} or removing its trend",
        )
    echoing = np.flatnonzero(fitted.var.whiteness < 0.001 / fitted.n_variables)
    if echoing.size:
        columns = listing([column_label(fitted.names, j) for j in echoing])
        yield Caveat(
            "autocorrelation",
            f"the residuals of column{'s' * (echoing.size > 1)} {columns} are still "
            f"autocorrelated with lags={fitted.lags}",
            "try more lags, or remove any seasonality",
            tuple(map(int, echoing)),
        )
