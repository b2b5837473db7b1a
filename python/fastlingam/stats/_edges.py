"""Wald tests of edges, and corrections for their number."""

from __future__ import annotations

from typing import Any

import numpy as np

from .. import _core
from .._fitted import Equations, Fitted
from .._lags import by_lag
from .._options import CORRECTIONS, check_choice
from .._types import FloatArray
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
    adjusted[tested] = _core.adjust_p_values(adjusted[tested], correction)
    return adjusted


def unpruned_estimates(
    fitted: Fitted, equations: Equations, resources: _core.Resources
) -> tuple[FloatArray, FloatArray]:
    """Weights and standard errors, laid out as the equations' weights are."""
    if "ica_errors" in fitted.details and not fitted.is_time_series:
        untested = np.where(np.eye(fitted.n_variables), np.nan, 0)
        return fitted.details["unconstrained"] + untested, fitted.details["ica_errors"] + untested
    given, columns = equations.n_given, equations.columns
    by_place = _core.full_estimates(equations.triangle, equations.n_samples, given, resources)
    scale = equations.scale[columns]
    units = np.where(np.tri(len(columns), k=-1), scale[:, None] / scale, np.nan)
    estimate, error = np.full((2, *equations.weights.shape), np.nan)
    for whole, part in zip((estimate, error), by_place, strict=True):
        whole[np.ix_(columns[given:], columns)] = (part * units)[given:]
    return estimate, error


def wald_tests(
    estimate: FloatArray, error: FloatArray, alpha: float, correction: str | None, stacked: bool
) -> WaldResult:
    from statistics import NormalDist

    if stacked:
        estimate, error = by_lag(estimate), by_lag(error)
    statistic = (estimate / error) ** 2
    p_value = adjust_p_values(_core.chi_square_tail(statistic, 1), correction)
    margin = -NormalDist().inv_cdf(alpha / 2) * error
    return WaldResult(estimate, error, statistic, 1, p_value, estimate - margin, estimate + margin)
