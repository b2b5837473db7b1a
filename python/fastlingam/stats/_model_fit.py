"""Tests that the edges which a graph omits are really absent."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from .. import _core
from .._graph.fitted import Equations, Fitted
from .._graph.given import read_for_table
from .._graph.graph import Graph
from .._input.memory import check_memory
from .._input.naming import (
    ColumnLabels,
    naming_columns,
    prefixed,
)
from .._input.options import check_choice, thread_count
from .._input.tables import Dataset, as_dataset, column_labels, require_more_rows
from .._support.types import BoolArray, FloatArray
from .._support.warn import warn
from ._results import TestResult, chi_square_test

_MAX_DF_FOR_T2 = 5000


def _omitted(edges: BoolArray, given: int) -> int:
    return int(np.tril(~edges, -1)[given:].sum())


def _uses_t2(method: str, rows: int, df: int) -> bool:
    if check_choice("method", method, ("auto", "t2", "t3")) != "t2":
        return method == "auto" and _core.moment_fit_is_practical(rows, df)
    if df >= rows or df > _MAX_DF_FOR_T2:
        raise ValueError(
            f"T2 needs more rows than omitted edges, and at most {_MAX_DF_FOR_T2} of those, but "
            f"there are {rows} rows and {df} omitted edges; use method='t3'"
        )
    check_memory("T2", 8 * rows * df, "use method='t3'")
    return True


def warn_if_saturated(test: TestResult[float]) -> TestResult[float]:
    if test.df == 0:
        warn(
            "the graph is saturated: it omits no edge, so the test has no degrees of freedom and "
            "can say nothing about it"
        )
    return test


def stored_fit_test(
    fitted: Fitted, equations: Equations, resources: _core.Resources
) -> TestResult[float] | None:
    """T3, which needs only the correlations, if the fit has kept them."""
    if equations.triangle is None:
        return None
    edges = fitted.edges_by_place(equations.graph)
    statistic = _core.stored_fit_statistic(
        equations.triangle,
        equations.n_samples,
        edges,
        fitted.n_given,
        equations.inflation,
        resources,
    )
    return chi_square_test(statistic, _omitted(edges, fitted.n_given))


def ordered_fit_test(
    values: FloatArray,
    labels: ColumnLabels,
    columns: list[int],
    edges: BoolArray,
    given: int,
    method: str,
    resources: _core.Resources,
    for_difference: bool = False,
) -> TestResult[float]:
    """`edges` is by place in `columns`, of which the first `given` have no equation."""
    ordered = values[:, columns]
    require_more_rows(Dataset(ordered))
    df = _omitted(edges, given)
    by_moments = _uses_t2(method, len(values), df)
    with naming_columns([labels[j] for j in columns]):
        return chi_square_test(
            _core.fit_statistic(ordered, edges, given, by_moments, for_difference, resources), df
        )


def _as_graph(name: str, graph: Any, data: Dataset) -> tuple[BoolArray, list[int]]:
    """The edges and a causal order, by the positions of the data's columns."""
    # An estimator with no results yet says so itself.
    found = (
        graph.causal_order_
        if hasattr(type(graph), "causal_order_")
        else getattr(graph, "causal_order_", ())
    )
    with prefixed(name):
        placed, places = read_for_table(graph, data.names, data.n_columns)
        if len(placed.confounded):
            raise ValueError("it has a confounded pair, which this test cannot allow for")
        edges = replace(placed, weights=None).as_matrix()
        order = [places[v] for v in found]
        if len(order) != data.n_columns:
            order = _core.topological_order(Graph.from_dense(edges))
        return edges != 0, order


def fit_test(
    X: Any, graph: Any, *, method: str = "auto", n_threads: int | None = None
) -> TestResult[float]:
    """Tests a graph against the data. A small p-value says that it lacks an edge.

    Args:
        X: The table.
        graph: As in `KnownGraph`. Only its edges count: the weights are estimated afresh.
        method: ``"t2"`` is the test of Shimizu et al. (2006), section 6.2. ``"t3"`` is a likelihood
            ratio, for many variables. ``"auto"`` takes T2 if there are at most 500 omitted edges,
            with 20 rows for each, and the rows times their number are under 1e8.
        n_threads: None uses every core that the process may use.
    """
    data = as_dataset(X)
    edges, order = _as_graph("graph", graph, data)
    return warn_if_saturated(_test_in_order(data, edges, order, method, n_threads))


def _test_in_order(
    data: Dataset,
    edges: BoolArray,
    order: list[int],
    method: str,
    n_threads: int | None,
    for_difference: bool = False,
) -> TestResult[float]:
    by_place, resources = edges[np.ix_(order, order)], (thread_count(n_threads), None)
    return ordered_fit_test(
        data.values, column_labels(data), order, by_place, 0, method, resources, for_difference
    )


def difference_test(
    X: Any, larger: Any, smaller: Any, *, method: str = "auto", n_threads: int | None = None
) -> TestResult[float]:
    """Tests whether the edges that `larger` adds to `smaller` improve the fit.

    A small p-value says that they do. The arguments are as in `fit_test`.
    """
    data = as_dataset(X)
    more, order = _as_graph("larger", larger, data)
    fewer, _ = _as_graph("smaller", smaller, data)
    labels = column_labels(data)
    for effect, cause in np.argwhere(fewer & ~more)[:1]:
        raise ValueError(
            f"the graphs are not nested: only the smaller has the edge from column {labels[cause]} "
            f"to column {labels[effect]}"
        )
    if (more == fewer).all():
        raise ValueError("the graphs have the same edges, so there are no degrees of freedom")
    # Both graphs must be judged by the same statistic.
    method = (
        "t2" if _uses_t2(method, data.n_rows, _omitted(fewer[np.ix_(order, order)], 0)) else "t3"
    )
    worse, better = (
        _test_in_order(data, graph, order, method, n_threads, True) for graph in (fewer, more)
    )
    return chi_square_test(max(0.0, worse.statistic - better.statistic), worse.df - better.df)
