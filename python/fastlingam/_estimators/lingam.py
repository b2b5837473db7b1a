"""The recommended estimator."""

from __future__ import annotations

from .._support.public import public
from .._support.types import FloatArray
from ..stats._results import TestResult, WaldResult
from .layouts.table import OneTable
from .parts.densities import Densities
from .parts.linear import LinearModel
from .parts.searching import Searching


@public
class LiNGAM(Searching, OneTable, LinearModel[WaldResult, TestResult[float]], Densities):
    """Searches orders and parents for the best penalised likelihood. It is the most accurate here.

    It takes tables with more columns than rows, in memory that follows the edges. With the
    default `pruning` the edges are the search's own; any other is applied to the order that the
    search finds, and needs more rows than columns. The same table always gives the same fit.

    Args:
        robust: ``"auto"`` repairs bad cells, bad rows and a scale that the noises share, where the
            data show them, and tests edges again where the model fails. True looks for repairs
            even without such evidence, and False does none of this. The data passed in never
            change, and a finding says what was done.
        missing: ``"impute"`` fills each NaN from the graph. ``"error"`` refuses it.

    The other arguments are as in `DirectLiNGAM`.
    """

    @property
    def reversal_costs_(self) -> FloatArray:
        """Entry ``[i, j]`` is how much worse the best model found scores with the edge from ``j``
        to ``i`` reversed, in units of log-likelihood.

        Under about 2, the data leave the direction open. It is infinite if prior knowledge settles
        the direction, and NaN where there is no edge.
        """
        return self._fitted.groups[0].weights.statistic("reversal_cost")
