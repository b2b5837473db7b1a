"""What `estimate_effect` returns."""

from __future__ import annotations

from dataclasses import dataclass
from math import nan

from .._support.public import public
from .._support.types import Variable


@public
@dataclass(frozen=True)
class EffectEstimate:
    """The change in `effect` when `cause` is set one unit higher, along all paths.

    A number that cannot be had is NaN. Variables are named as in `Edge`.
    """

    cause: Variable
    effect: Variable
    estimate: float = nan
    standard_error: float = nan
    #: The 95% interval.
    lower: float = nan
    upper: float = nan
    #: The variables and covariates that were held fixed. A past value is ``(variable, lag)``.
    adjusted_for: tuple[Variable | tuple[Variable, int], ...] = ()
    #: Why there is no number, or what was assumed or left out to get one. Otherwise it is empty.
    reason: str = ""
    #: "rows" or "moments" for a regression on the data or on the fit's stored correlations, "graph"
    #: for the product of the pruned weights, and None if there is no number.
    basis: str | None = None
    lag: int = 0
    group: Variable | None = None
