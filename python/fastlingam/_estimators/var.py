"""VAR-LiNGAM."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _core
from .._graph.effects import adjusted_slope, cause_and_effect
from .._graph.fitted import Equations, NoiseDensities
from .._graph.graph import Graph
from .._input.lags import by_lag
from .._input.model import KnownOptions, Model, SearchOptions, VarOptions
from .._input.options import CRITERIA, check_choice, check_count, check_flag
from .._input.shapes import require_searchable
from .._input.tables import Dataset
from .._saving.params import constructor_only
from .._support.public import public
from .._support.types import FloatArray, Progress, RandomState, Variable
from ..stats._results import GrangerResult, TestResult, WaldResult, chi_square_test
from .instantaneous import instantaneous_model
from .known import with_only_given_lags
from .layouts.series import Series, TimeSeries, plain_model
from .layouts.series_checks import require_rows
from .lingam import LiNGAM
from .parts.densities import Densities
from .parts.layout import Layout
from .parts.linear import LinearModel
from .parts.searching import Repairable

if TYPE_CHECKING:
    from .._bootstrap.result import VARBootstrapResult


@public
@constructor_only
@dataclass(eq=False, repr=False)
class VARLiNGAM(TimeSeries, Repairable, LinearModel[WaldResult, TestResult[float]], Densities):
    """Instantaneous and lagged effects in time series (Hyvärinen, Shimizu and Hoyer 2008).

    Args:
        lags: The number of lags or, under a `criterion`, the most to try. 0 is plain LiNGAM.
        criterion: ``"aic"``, ``"bic"``, ``"hqic"`` or ``"fpe"`` picks from 1 to `lags`; None keeps
            them all.
        prune: Given the order, choose the edges of all lags together. If False, only the
            instantaneous ones are pruned, by `lingam_model`.
        ar_coefs: Plain autoregressive matrices, of shape ``(lags, m, m)``, to use instead of
            estimating them. They settle the number of lags.
        lingam_model: What finds the instantaneous order: one of our estimators, or any object with
            ``fit``, ``causal_order_`` and ``adjacency_matrix_``. None means `DirectLiNGAM`.
            With `LiNGAM`, the series may have more lagged columns than rows, and its `robust` and
            `missing` apply to them.
        random_state: The seed of any resampling, and of a `lingam_model` of ours that has none.

    The other arguments are as in `DirectLiNGAM`.
    """

    lags: int = 1
    criterion: str | None = "bic"
    prune: bool = True
    ar_coefs: Any = None
    lingam_model: Any = None
    random_state: RandomState = None
    _: KW_ONLY
    pruning: str | None = "adaptive_lasso"
    alpha: float = 0.05
    correction: str | None = None
    progress: Progress = False
    n_threads: int | None = None

    def _layout(self, X: Any) -> Series:
        lags = self.lags if self.ar_coefs is None else len(np.atleast_1d(self.ar_coefs))
        return Series(X, self._resources(), self._takes_missing, check_count("lags", lags, 0))

    def _model(self, layout: Layout) -> Model:
        series, first = layout.tables, layout.first
        size = first.n_columns
        lags = check_count("lags", self.lags, 0)
        own = self._settings(size, lags=lags)
        criterion = check_choice("criterion", self.criterion, CRITERIA)
        pruning = own.pruning if check_flag("prune", self.prune) else None
        weights = None
        if self.ar_coefs is not None:
            stack = np.asarray(self.ar_coefs, dtype=np.float64)
            if stack.shape[1:] != (size, size) or not stack.size or not np.isfinite(stack).all():
                raise ValueError(f"ar_coefs must be finite, of shape (lags, {size}, {size})")
            lags, weights = len(stack), np.hstack(list(stack))
        require_rows(series, lags, isinstance(self.lingam_model, LiNGAM) and weights is None)
        rows = sum(data.n_rows - lags for data in series.values())
        like_residuals = Dataset(np.broadcast_to(0.0, (rows, size)), first.names)
        model = instantaneous_model(self.lingam_model, like_residuals, own, self.prune)
        model = replace(model, var=VarOptions(lags, criterion, pruning, weights))
        if isinstance(model.method, KnownOptions):
            model = with_only_given_lags(model, size, lags)
        if isinstance(model.method, SearchOptions):
            require_searchable(rows, size * (lags + 1), model.settings.pruning.method)
        return model

    def fit(self, X: Any, y: None = None) -> VARLiNGAM:
        """Finds the effects at each lag. Returns the estimator.

        Args:
            X: A table with one row per time step, or a list of them (trials or subjects). They fit
                one model, and no lag crosses from one to the next. A frame with dates or periods
                for its index is put in time order, and split where rows are missing.
            y: Ignored.
        """
        return self._fit(X)

    def bootstrap(
        self, X: Any, n_sampling: int, *, executor: Any = None, progress: Progress = None
    ) -> VARBootstrapResult:
        """As `DirectLiNGAM.bootstrap`, on series rebuilt from resampled residuals.

        Each starts from the real first rows, and keeps the number of lags chosen on `X`. With
        more lagged columns than rows it draws whole rows, each with its own past.
        """
        return self._bootstrap(self._layout(X), n_sampling, executor, progress)

    @property
    def lags_(self) -> int:
        """The number of lags that the model has."""
        return self._fitted.lags

    @property
    def adjacency_matrices_(self) -> FloatArray:
        """Entry ``[lag, i, j]`` is the direct effect of ``j``, `lag` steps earlier, on ``i``."""
        return by_lag(self._fitted.groups[0].weights.dense())

    @property
    def ar_coefs_(self) -> FloatArray:
        """The plain autoregressive matrices, from lag 1. They mix direct and indirect effects."""
        return by_lag(self._fitted.autoregression())

    @property
    def unconstrained_matrices_(self) -> FloatArray:
        """With an `ICALiNGAM`: `adjacency_matrices_` before any order or pruning."""
        if self._fitted.ica is None:
            raise AttributeError("unconstrained_matrices_ needs lingam_model=ICALiNGAM()")
        now = self._fitted.ica.weights
        return np.concatenate([now[None], (np.eye(len(now)) - now) @ self.ar_coefs_])

    @property
    def residuals_(self) -> FloatArray:
        """The residuals of the plain autoregression, with those of several series stacked."""
        return plain_model(self._fitted).residuals

    def _densities(self, equations: Equations) -> NoiseDensities:
        if equations.densities is not None:
            return equations.densities
        now = Graph.from_dense(self.adjacency_matrices_[0])
        return self._fit_densities(self.residuals_, now)

    def estimate_total_effect(
        self, X: Any, from_index: Variable, to_index: Variable, from_lag: int = 0
    ) -> float:
        """The change in `to_index` when `from_index` was raised by one unit `from_lag` steps ago.

        It is the slope of a regression in `X` that holds the parents of `from_index` fixed.
        """
        from_lag = check_count("from_lag", from_lag, 0)
        fitted = self._fitted
        ends = cause_and_effect(fitted, from_index, to_index, from_lag)
        layout, lags = self._layout(X), fitted.lags + from_lag
        data = layout.lagged(layout.runs(X, fitted, lags), fitted, lags)
        return adjusted_slope(fitted, data, fitted.groups[0], ends, self._resources(), from_lag)

    def granger_causality(self) -> GrangerResult:
        """Wald tests, for each ordered pair, that the first has no effect on the second.

        They use the unpruned regressions, and the generalised test takes the order as given.
        """
        fitted = self._fitted
        equations = fitted.groups[0]
        if equations.triangle is None:
            raise ValueError("Granger tests need more rows than the series has lagged columns")
        generalized, classic = _core.granger(
            equations.triangle,
            equations.n_samples,
            fitted.order,
            equations.inflation,
            self._resources(),
        )
        position = np.argsort(fitted.order)
        classic_df = np.full(classic.shape, float(fitted.lags))
        df = classic_df + (position[None, :] < position[:, None])
        return GrangerResult(chi_square_test(generalized, df), chi_square_test(classic, classic_df))
