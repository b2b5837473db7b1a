"""The recommended estimator."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from .._graph.effects import edge_curve
from .._input.kinds import with_labels
from .._input.model import Model, SearchOptions
from .._input.options import check_flag
from .._saving.params import constructor_only
from .._support.advice import WITH_CURVES
from .._support.public import public
from .._support.types import FloatArray, Progress, RandomState, Variable
from ..stats._diagnostics import curvature
from ..stats._results import TestResult, WaldResult
from .layouts.mixed import MixedTable
from .layouts.table import OneTable
from .parts.densities import Densities
from .parts.factors import Factors
from .parts.layout import Layout
from .parts.linear import LinearModel
from .parts.searching import Searching


@public
@constructor_only
@dataclass(eq=False, repr=False, kw_only=True)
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
        kinds: Maps variables to ``"continuous"``, ``"nominal"``, ``"ordered"`` or ``"count"``. A
            column of text or of labelled categories is nominal in any case, or ordered if its type
            says so. ``"auto"`` also takes each column of two values as nominal. Discrete variables
            have the limits of `curves`, and with them nothing is repaired.
        curves: Let an edge bend, and the size of a noise follow its parents, where the data pay for
            that. It takes no covariates, no factors and no other pruning.

    The other arguments are as in `DirectLiNGAM`.
    """

    prior_knowledge: Any = None
    apply_prior_knowledge_softly: bool = False
    robust: bool | str = "auto"
    missing: str = "error"
    min_share: float | str = "auto"
    covariates: Any = None
    n_factors: int | str = "auto"
    kinds: Any = None
    curves: bool = False
    pruning: str | None = "stepwise"
    alpha: float = 0.05
    correction: str | None = None
    random_state: RandomState = None
    progress: Progress = False
    n_threads: int | None = None

    def _layout(self, X: Any) -> Layout:
        layout = MixedTable(X, self._resources(), self._takes_missing, self._covariates)
        layout.kinds = self.kinds
        return layout

    def _model(self, layout: Layout) -> Model:
        model, curves = super()._model(layout), check_flag("curves", self.curves)
        kinds = {own.position: own.kind for own in getattr(layout, "categories", ())}
        if not (curves or kinds):
            return model
        given = {
            "covariates": bool(layout.covariates),
            "n_factors": self.n_factors not in ("auto", 0),
            f"pruning={self.pruning!r}": self.pruning != "stepwise",
            "robust=True": bool(kinds) and self.robust is True,
        }
        if refused := [name for name, is_given in given.items() if is_given]:
            subject = "a discrete variable" if kinds else WITH_CURVES
            raise ValueError(f"{subject} does not go with {refused[0]}")
        assert isinstance(model.method, SearchOptions)
        each = tuple(kinds.get(v, "continuous") for v in range(layout.first.n_columns))
        return replace(model, method=replace(model.method, curves=curves, kinds=each))

    @property
    def kinds_(self) -> dict[Variable, str]:
        """The kind that each variable was fitted as."""
        fitted = self._fitted
        kinds = {own.position: own.kind for own in fitted.categories}
        return {fitted.label(v): kinds.get(v, "continuous") for v in range(fitted.n_variables)}

    def _table_findings(self, X: Any) -> list[Any]:
        fitted = self._fitted
        found = [] if fitted.has_shapes else super()._table_findings(X)
        return found + ([] if self.curves or fitted.groups[0].background else curvature(fitted))

    def curve(self, cause: Variable, effect: Variable) -> tuple[Any, FloatArray]:
        """Values of `cause`, and what each adds to `effect` while its other causes stay fixed.

        That is measured from the mean over the fitted rows. The values span those of the fit, or
        for a line with even noise, two standard deviations either way. Join them by straight lines.
        Those of a discrete cause are its levels. For a discrete effect it is what is added to the
        mean, by least squares, and for a yes/no one to the risk; `intervene` uses the odds.
        """
        fitted = self._fitted
        ends = fitted.index(cause), fitted.index(effect)
        values, added = edge_curve(fitted, *ends)
        return with_labels(fitted.categories, ends[0], values), added

    @property
    def reversal_costs_(self) -> FloatArray:
        """Entry ``[i, j]`` is how much worse the best model found scores with the edge from ``j``
        to ``i`` reversed, in units of log-likelihood.

        Under about 2, the data leave the direction open. It is infinite if prior knowledge settles
        the direction, and NaN where there is no edge.
        """
        return self._fitted.groups[0].weights.statistic("reversal_cost")
