"""Wald tests of edges, and corrections for their number."""

from __future__ import annotations

from typing import Any

import numpy as np

from .. import _core
from .._graph.fitted import Equations, Fitted
from .._graph.graph import Graph
from .._input.lags import by_lag
from .._input.memory import check_memory
from .._input.options import CORRECTIONS, check_choice
from .._support.types import FloatArray, IntArray
from ._results import WaldResult


def adjust_p_values(p_values: Any, correction: str | None) -> FloatArray:
    """Adjusts p-values of any shape for their number. NaN stands for no test, and stays.

    Args:
        p_values: Numbers from 0 to 1.
        correction: ``"bonferroni"``, ``"holm"`` or ``"hochberg"`` to bound the chance of any false
            finding, ``"benjamini_hochberg"`` to bound their share, or None.
    """
    adjusted = np.array(p_values, dtype=np.float64)
    if ((adjusted < 0) | (adjusted > 1)).any():
        raise ValueError("p_values must be from 0 to 1")
    tested = ~np.isnan(adjusted)
    check_choice("correction", correction, CORRECTIONS)
    adjusted[tested] = _core.adjust_p_values(adjusted[tested], correction, 0)
    return adjusted


def _unpruned_tests(
    fitted: Fitted, equations: Equations, correction: str | None, resources: _core.Resources
) -> tuple[list[int], list[FloatArray]] | None:
    """Some columns, and among them the estimates, errors, statistics and p-values, by position."""
    check_choice("correction", correction, CORRECTIONS)
    if fitted.ica is not None and fitted.var is None:
        columns = list(range(fitted.n_variables))
        untested = np.where(np.eye(fitted.n_variables), np.nan, 0)
        estimate, error = fitted.ica.weights + untested, fitted.ica.standard_errors + untested
    elif equations.triangle is not None:
        columns = fitted.ordered_columns()
        estimate, error = _core.unpruned_estimates(
            equations.triangle,
            equations.n_samples,
            fitted.n_given,
            equations.scale[columns],
            equations.forbidden,
            equations.inflation,
            resources,
        )
    else:
        return None
    return columns, [estimate, error, *_core.wald_tests(estimate, error, correction)]


def _degrees_of_freedom(equations: Equations) -> IntArray:
    effects = equations.graph.effects
    return equations.n_samples - 1 - np.bincount(effects)[effects]


def _chosen_parent_tests(
    fitted: Fitted, equations: Equations, correction: str | None
) -> list[FloatArray]:
    """The same for each edge of a wide fit, by Student's law. If the edges were chosen from all
    pairs, a correction counts all pairs."""
    graph = equations.graph
    error = np.asarray(graph.statistics["standard_error"], dtype=np.float64)
    score = graph.weights / error
    p_values = _core.student_p_value(score, _degrees_of_freedom(equations))
    size, width = graph.shape
    tested = ~np.isnan(p_values)
    unlisted = max(0, size * (size - 1) // 2 + size * (width - size) - int(tested.sum()))
    p_values[tested] = _core.adjust_p_values(
        p_values[tested], correction, 0 if fitted.is_given else unlisted
    )
    return [graph.weights, error, score**2, p_values]


def edge_tests(
    fitted: Fitted, equations: Equations, correction: str | None, resources: _core.Resources
) -> dict[str, FloatArray]:
    """The test of each edge of the graph, or NaN where there is none."""
    graph = equations.graph
    found = np.full((4, len(graph.places)), np.nan)
    if tests := _unpruned_tests(fitted, equations, correction, resources):
        effects, causes = fitted.ends_among(tests[0], graph)
        tested = (effects >= 0) & (causes >= 0)
        found[:, tested] = [matrix[effects[tested], causes[tested]] for matrix in tests[1]]
    elif equations.is_wide:
        found[1:] = _chosen_parent_tests(fitted, equations, correction)[1:]
    return {"unpruned_weight": found[0], "standard_error": found[1], "p_value": found[3]}


def weight_errors(fitted: Fitted, equations: Equations, resources: _core.Resources) -> FloatArray:
    """The standard error of each edge's own weight, given the other causes that were chosen."""
    graph, triangle = equations.graph, equations.triangle
    errors = np.full(len(graph.places), np.nan)
    if triangle is None:
        return np.asarray(graph.statistics.get("standard_error", errors), dtype=np.float64)
    effects, causes = fitted.ends_among(fitted.ordered_columns(), graph)
    listed = np.lexsort((causes, effects))
    listed = listed[((causes >= 0) & (causes < effects))[listed]]
    ends = effects[listed], causes[listed]
    by_place = Graph(triangle.shape, ends[0] * len(triangle) + ends[1], graph.weights[listed])
    errors[listed] = _core.weight_errors(triangle, equations.n_samples, by_place, resources)
    if equations.inflation is not None:
        errors[listed] *= np.sqrt(equations.inflation[ends])
    return errors * equations.scale[graph.effects] / equations.scale[graph.causes]


def wald_tests(
    fitted: Fitted,
    equations: Equations,
    alpha: float,
    correction: str | None,
    resources: _core.Resources,
) -> WaldResult:
    """The tests of all pairs, laid out as the model's weights are."""
    from statistics import NormalDist

    size, width = equations.weights.shape
    check_memory("wald_tests", 56 * size * width, "to_dict() has the test of each edge")
    whole = np.full((5, size, width), np.nan)
    if tests := _unpruned_tests(fitted, equations, correction, resources):
        columns, given = tests[0], fitted.n_given
        for matrix, by_position in zip(whole[:4], tests[1], strict=True):
            matrix[np.ix_(columns[given:], columns)] = by_position[given:]
        whole[4] = -NormalDist().inv_cdf(alpha / 2) * whole[1]
    elif equations.is_wide:
        own = _chosen_parent_tests(fitted, equations, correction)
        degrees, which = np.unique(_degrees_of_freedom(equations), return_inverse=True)
        margins = _core.student_critical_value(alpha, degrees)[which] * own[1]
        whole.reshape(5, -1)[:, equations.graph.places] = [*own, margins]
    estimate, error, statistic, p_value, margin = map(by_lag, whole) if fitted.var else whole
    return WaldResult(estimate, error, statistic, 1, p_value, estimate - margin, estimate + margin)
