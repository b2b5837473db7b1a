"""The recommended estimator."""

from __future__ import annotations

from .._support.public import public
from .._support.types import FloatArray
from ..stats._results import TestResult, WaldResult
from .layouts.table import OneTable
from .parts.densities import Densities
from .parts.factors import Factors
from .parts.linear import LinearModel
from .parts.searching import Searching


@public
class LiNGAM(Searching, Factors, OneTable, LinearModel[WaldResult, TestResult[float]], Densities):
    """Searches orders and parents for the best penalised likelihood. It is the most accurate here.

    It takes tables with more columns than rows, in memory that follows the edges. With the
    default `pruning` the edges are the search's own; any other is applied to the order that the
    search finds, and needs more rows than columns. The same table always gives the same fit.

    Args:
        robust: Where the linear model does not hold, ``"auto"`` weighs it against three others:
            one of ranks, one with bad cells and rows, and one whose noises share a scale. True
            sets aside any bad cells that it finds, and False keeps to the linear model. The data
            passed in never change, and a warning says what was done.
        missing: ``"impute"`` fills each NaN from the other columns. ``"error"`` refuses it.
        min_share: The least share of its effect's variance that an edge must explain. ``"auto"``
            is 0.02 where no model holds, and else 0.
        covariates: Columns of numbers or labels, such as batches, that every equation may use at no
            penalty. They are no variables, so positions in the result do not count them. With
            AnnData they may be in ``obs``. ``"total_counts"`` allows for sequencing depth, by each
            row's sum and its number of zeros.
        n_factors: The number of hidden factors that drive most columns. ``"auto"`` tests for them,
            if there are 100 variables or more.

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
