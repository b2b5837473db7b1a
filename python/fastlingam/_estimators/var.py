"""VAR-LiNGAM."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _core
from .._bootstrap.job import Job
from .._bootstrap.result import VARBootstrapResult
from .._graph.effects import adjusted_slope, cause_and_effect
from .._graph.fitted import Equations, Fitted, NoiseDensities, VarDetails
from .._graph.graph import Graph
from .._graph.paths import path_sum, total_effects
from .._input.caveats import Caveat
from .._input.lags import by_lag
from .._input.memory import check_memory
from .._input.model import (
    DirectOptions,
    ForeignModel,
    KnownOptions,
    Model,
    PruneOptions,
    SearchOptions,
    Settings,
    VarOptions,
)
from .._input.naming import naming_columns
from .._input.options import CRITERIA, check_choice, check_count, check_flag
from .._input.series import as_series, is_several
from .._input.shapes import require_searchable
from .._input.tables import Dataset, by_label
from .._support.public import public
from .._support.types import FloatArray, Progress, RandomState, Variable
from ..stats._results import GrangerResult, chi_square_test
from .asked import Asked
from .base import Estimator
from .densities import Densities
from .direct import direct_options
from .known import with_only_given_lags
from .linear import OneGraphsTests, OneGraphsWeights
from .lingam import LiNGAM
from .one_table import OneTable
from .outputs import Outputs
from .questions import Questions
from .repairs import mended
from .searching import Repairable
from .var_checks import naming_lagged_columns, require_rows, series_caveats

if TYPE_CHECKING:
    from scipy.sparse import csr_array

# A bootstrap on a thread pool would otherwise fit one object from several threads.
_FOREIGN_MODEL_IN_USE = threading.RLock()
_WIDE_NOTICE = (
    "there are too few rows for a regression on all past values, so the search chose the lagged "
    "edges too, whatever the pruning"
)


def _fit_foreign_model(model: Any, residuals: FloatArray) -> tuple[list[int], FloatArray]:
    with _FOREIGN_MODEL_IN_USE:
        model.fit(residuals)
        order = [int(v) for v in model.causal_order_]
        weights = np.array(model.adjacency_matrix_, dtype=np.float64)
    size = residuals.shape[1]
    if sorted(order) != list(range(size)) or weights.shape != (size, size):
        raise ValueError(f"lingam_model must give an order and a square matrix of {size} variables")
    if not np.isfinite(weights).all():
        raise ValueError("lingam_model gave an adjacency_matrix_ with NaN or infinite entries")
    return order, weights


def _details(fitted: Fitted) -> VarDetails:
    assert fitted.var is not None
    return fitted.var


@public
class VARLiNGAM(Repairable, OneGraphsWeights, OneGraphsTests, Questions, Densities, Outputs):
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

    def __init__(
        self,
        lags: int = 1,
        criterion: str | None = "bic",
        prune: bool = True,
        ar_coefs: Any = None,
        lingam_model: Any = None,
        random_state: RandomState = None,
        *,
        pruning: str | None = "adaptive_lasso",
        alpha: float = 0.05,
        correction: str | None = None,
        progress: Progress = False,
        n_threads: int | None = None,
    ) -> None:
        self.lags = lags
        self.criterion = criterion
        self.prune = prune
        self.ar_coefs = ar_coefs
        self.lingam_model = lingam_model
        self.random_state = random_state
        self.pruning = pruning
        self.alpha = alpha
        self.correction = correction
        self.progress = progress
        self.n_threads = n_threads

    def _instantaneous_model(self, data: Dataset, own: Settings) -> Model:
        inner = self.lingam_model
        if inner is None:
            # Pruning all lags together would discard any pruning done here.
            settings = replace(own, pruning=PruneOptions(None)) if self.prune else own
            return Model(direct_options([data], "pwling", None), settings)
        if isinstance(inner, Estimator) and inner._finds_hidden_causes:
            raise ValueError("lingam_model cannot be one that allows hidden causes")
        if isinstance(inner, OneTable):
            model = inner._model(data)
            if isinstance(model.method, DirectOptions) and model.method.n_ordered < data.n_columns:
                raise ValueError("lingam_model must order every variable, so cannot use n_ordered")
            if inner.random_state is not None:
                return model
            pruning = replace(model.settings.pruning, seed=own.seed)
            return Model(model.method, Settings(model.settings.knowledge, pruning, own.seed))
        if isinstance(inner, Estimator | type) or not callable(getattr(inner, "fit", None)):
            raise ValueError(f"lingam_model must be an estimator of one table; got {inner!r}")
        return Model(ForeignModel(partial(_fit_foreign_model, inner)), own)

    @property
    def _takes_missing(self) -> bool:
        return isinstance(self.lingam_model, Estimator) and self.lingam_model._takes_missing

    @property
    def _checks_edges_when_fitted(self) -> bool:  # type: ignore[override]
        return getattr(self.lingam_model, "_checks_edges_when_fitted", False)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        # That is scikit-learn's mark for an answer that depends on the order of the rows.
        tags.non_deterministic = True
        return tags

    def _most_lags(self) -> int:
        return (
            check_count("lags", self.lags, 0)
            if self.ar_coefs is None
            else len(np.atleast_1d(self.ar_coefs))
        )

    def _model(self, series: dict[Variable, Dataset]) -> tuple[Model, VarOptions]:
        """The whole model, and the part of it that concerns time."""
        first = next(iter(series.values()))
        size = first.n_columns
        lags = check_count("lags", self.lags, 0)
        own = self._settings(size, lags=lags)
        criterion = check_choice("criterion", self.criterion, CRITERIA)
        pruning = own.pruning if check_flag("prune", self.prune) else None
        weights = None
        if self.ar_coefs is not None:
            given = np.asarray(self.ar_coefs, dtype=np.float64)
            if given.shape[1:] != (size, size) or not given.size or not np.isfinite(given).all():
                raise ValueError(f"ar_coefs must be finite, of shape (lags, {size}, {size})")
            lags, weights = len(given), np.hstack(list(given))
        require_rows(series, lags, isinstance(self.lingam_model, LiNGAM) and weights is None)
        rows = sum(data.n_rows - lags for data in series.values())
        like_residuals = Dataset(np.broadcast_to(0.0, (rows, size)), first.names)
        var = VarOptions(lags, criterion, pruning, weights)
        model = replace(self._instantaneous_model(like_residuals, own), var=var)
        if isinstance(model.method, KnownOptions):
            model = with_only_given_lags(model, size, lags)
        if isinstance(model.method, SearchOptions):
            require_searchable(rows, size * (lags + 1), model.settings.pruning.method)
        return model, var

    def fit(self, X: Any, y: None = None) -> VARLiNGAM:
        """Finds the effects at each lag. Returns the estimator.

        Args:
            X: A table with one row per time step, or a list of them (trials or subjects). They fit
                one model, and no lag crosses from one to the next. A frame with dates or periods
                for its index is put in time order, and split where rows are missing.
            y: Ignored.
        """
        series = as_series(X, self._most_lags(), with_missing=self._takes_missing)
        model, _ = self._model(series)
        with naming_lagged_columns(series):
            fitted = self._run_fit(list(series.values()), model, self.progress)
        if fitted.groups[0].is_wide:
            fitted = replace(fitted, notices=(*fitted.notices, _WIDE_NOTICE))
        self._finish(fitted, series)
        return self

    def bootstrap(
        self, X: Any, n_sampling: int, *, executor: Any = None, progress: Progress = None
    ) -> VARBootstrapResult:
        """As `DirectLiNGAM.bootstrap`, on series rebuilt from resampled residuals.

        Each starts from the real first rows, and keeps the number of lags chosen on `X`. With
        more lagged columns than rows it draws whole rows, each with its own past.
        """
        series = as_series(X, self._most_lags(), quietly=True, with_missing=self._takes_missing)
        model, var = self._model(series)
        with naming_lagged_columns(series):
            fitted = self._run_fit(list(series.values()), model, False)
            plain, runs = _details(fitted), [data.values for data in series.values()]
            if fitted.groups[0].is_wide:
                assert isinstance(model.method, SearchOptions)
                lagged = _core.with_lags(runs, np.empty(0), fitted.lags, self._resources())
                search = replace(model.method, given=fitted.n_given)
                job = Job([lagged], Model(search, model.settings))
            else:
                # An error in a first row would run through every series that is rebuilt from it.
                clean, _ = mended(runs, fitted, fitted.groups[0], self._resources())
                runs = [np.where(np.isnan(a), a, b) for a, b in zip(runs, clean, strict=True)]
                model = replace(model, var=replace(var, lags=fitted.lags, criterion=None))
                job = Job(runs, model, (plain.weights, plain.intercept, plain.residuals))
            return self._run_bootstrap(
                VARBootstrapResult, job, fitted.names, n_sampling, executor, progress
            )[0]

    def _caveats(self, fitted: Fitted) -> Iterator[Caveat]:
        if isinstance(self.lingam_model, Estimator):
            yield from self.lingam_model._caveats(fitted)
        yield from series_caveats(fitted, self._resources())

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
        return _details(self._fitted).residuals

    def to_sparse(self) -> list[csr_array]:
        """`adjacency_matrices_` as SciPy sparse arrays, one for each lag from 0."""
        weights, size = self._fitted.groups[0].graph.to_sparse(), self.n_features_in_
        return [weights[:, lag * size : (lag + 1) * size] for lag in range(self.lags_ + 1)]

    def _runs(self, X: Any, lags: int) -> list[Dataset]:
        """Those that are longer than `lags`."""
        fitted = self._fitted
        series = as_series(
            X,
            lags,
            fitted.names,
            fitted.n_variables,
            quietly=True,
            with_missing=self._takes_missing,
        )
        runs = [data for data in series.values() if data.n_rows > lags]
        if not runs:
            raise ValueError(f"this needs a series of more than {lags} rows")
        return runs

    def _lagged(self, X: Any, lags: int, **repairs: bool) -> Dataset:
        fitted, resources = self._fitted, self._resources()
        runs = [run.values for run in self._runs(X, lags)]
        with naming_columns(fitted.column_labels()):
            runs, scales = mended(runs, fitted, fitted.groups[0], resources, **repairs)
        return Dataset(_core.with_lags(runs, scales, lags, resources))

    def _tables_like_the_fit(self, X: Any, **repairs: bool) -> list[Dataset]:
        return [self._lagged(X, self._fitted.lags, **repairs)]

    def _asked(self, X: Any, *, needs_past: bool = True) -> list[Asked]:
        fitted, resources = self._fitted, self._resources()
        lags = fitted.lags * needs_past
        return [
            Asked(table, fitted, fitted.groups[0], self._runs(table, lags)).filled(resources)
            for table in (by_label(X).values() if is_several(X) else [X])
        ]

    def _per_table(self, X: Any, answers: list[Any]) -> Any:
        return answers if is_several(X) else answers[0]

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
        data = self._lagged(X, fitted.lags + from_lag)
        return adjusted_slope(fitted, data, fitted.groups[0], ends, self._resources(), from_lag)

    def estimate_total_effect2(
        self, n_features: int, from_index: Variable, to_index: Variable, from_lag: int = 0
    ) -> float:
        """The effect along paths that jump straight to the present, as in the lingam package.

        `impulse_responses` also counts the paths through earlier times.
        """
        if n_features != self.n_features_in_:
            raise ValueError(f"n_features is {n_features}, but the model has {self.n_features_in_}")
        if check_count("from_lag", from_lag, 0) > self.lags_:
            raise ValueError(f"from_lag is {from_lag}, but the model has {self.lags_} lags")
        cause, effect = cause_and_effect(self._fitted, from_index, to_index, from_lag)
        return path_sum(self._fitted.groups[0].graph, cause + from_lag * n_features, effect)

    def impulse_responses(self, n_steps: int = 10) -> FloatArray:
        """Entry ``[h, i, j]`` is the total effect on ``i`` of one unit added to ``j``, ``h`` steps
        earlier, for ``h`` from 0 to `n_steps`."""
        n_steps = check_count("n_steps", n_steps, 0)
        size = self.n_features_in_
        check_memory("the responses", 8 * n_steps * size**2, "ask for fewer steps")
        now, *lagged = by_lag(
            total_effects(self._fitted.groups[0].graph, self._resources()).to_dense()
        )
        responses = np.zeros((n_steps + 1, size, size))
        responses[0] = np.eye(size) + now
        for step in range(1, n_steps + 1):
            for lag, weights in enumerate(lagged[:step], 1):
                responses[step] += weights @ responses[step - lag]
        return responses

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
        place = np.argsort(fitted.order)
        classic_df = np.full(classic.shape, float(fitted.lags))
        df = classic_df + (place[None, :] < place[:, None])
        return GrangerResult(chi_square_test(generalized, df), chi_square_test(classic, classic_df))

    def get_error_independence_p_values(self) -> FloatArray:
        """HSIC p-values for each pair of disturbances, with zeros on the diagonal."""
        noise = self.residuals_ - self.residuals_ @ self.to_sparse()[0].T
        return self._hsic_p_values(noise)
