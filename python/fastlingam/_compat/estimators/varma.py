"""VARMA-LiNGAM."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ... import _core
from ..._bootstrap.job import Job
from ..._estimators.instantaneous import instantaneous_model
from ..._estimators.layouts.series import Series, TimeSeries, plain_model
from ..._estimators.parts.layout import Layout
from ..._estimators.parts.linear import LinearWeights
from ..._estimators.parts.queries import CausalQueries
from ..._estimators.parts.query_data import QueryData
from ..._graph.effects import cause_and_effect
from ..._graph.fitted import Fitted
from ..._graph.graph import EditableGraph
from ..._input.caveats import Caveat
from ..._input.lags import by_lag
from ..._input.model import Model, MovingAverageOptions, PruneOptions, VarOptions
from ..._input.naming import prefixed
from ..._input.options import check_choice, check_count, check_flag
from ..._input.tables import Dataset, as_dataset, shape_in_words
from ..._saving.params import constructor_only
from ..._support.public import public
from ..._support.types import FloatArray, Progress, RandomState, Variable
from ..._support.warn import warn
from ...stats._results import WaldResult
from .results import VARMABootstrapResult


def _side_by_side(name: str, matrices: Any, size: int) -> FloatArray:
    given = np.asarray(matrices, dtype=np.float64)
    if given.shape[1:] != (size, size) or not np.isfinite(given).all():
        raise ValueError(f"{name} must be finite, of shape (lags, {size}, {size})")
    return given.transpose(1, 0, 2).reshape(size, -1)


def _delayed(values: FloatArray, steps: int, rows: int) -> FloatArray:
    """Its last so many rows, each as it was that many steps earlier. Before the first is zero."""
    return np.pad(values, [(rows + steps, 0), (0, 0)])[len(values) :][:rows]


def _noise_lags(fitted: Fitted) -> int:
    terms = fitted.groups[0].noise_terms
    assert terms is not None
    return terms.shape[1] // fitted.n_variables


def _terms_of(fitted: Fitted, resources: _core.Resources, values: FloatArray) -> FloatArray:
    """The present and past values, and then the past noises."""
    plain = plain_model(fitted)
    assert plain.moving_average is not None
    found = _core.innovations(
        values, plain.weights, plain.moving_average, plain.intercept, resources
    )
    noises = fitted.groups[0].graph.instantaneous().residuals(found, resources)
    past = [_delayed(noises, lag + 1, len(noises)) for lag in range(_noise_lags(fitted))]
    return np.hstack([_core.with_lags([values], np.empty(0), fitted.lags, resources), *past])


class _UnbrokenSeries(Series):
    result_type = "VARMABootstrapResult"

    def read(self, *, quietly: bool = False) -> None:
        super().read(quietly=quietly)
        if len(self.tables) > 1:
            raise ValueError(
                "a moving average needs one unbroken series; fill in the gaps, or use VARLiNGAM"
            )

    def matching(self, fitted: Fitted, further_lags: int = 0) -> list[Dataset]:
        self.read(quietly=True)
        return self.runs(self.first, fitted, fitted.lags + further_lags)

    def fit(self, model: Model, progress: Progress) -> Fitted:
        """The core has the past noises as further columns of the graph. This sets them apart."""
        fitted = Layout.fit(self, model, progress)
        (group,), size = fitted.groups, fitted.n_variables
        graph, width = group.graph, size + plain_model(fitted).weights.shape[1]
        between = EditableGraph(graph.block(range(size), range(width)))
        terms = graph.block(range(size), range(width, graph.shape[1]))
        group = replace(group, weights=between, scale=group.scale[:width], noise_terms=terms)
        return replace(fitted, groups=[group])

    def job(self, model: Model) -> Job:
        fitted = self.fit(model, False)
        plain = plain_model(fitted)
        assert model.var is not None
        assert model.var.moving_average is not None
        average = replace(model.var.moving_average, lags=_noise_lags(fitted))
        var = replace(model.var, lags=fitted.lags, criterion=None, moving_average=average)
        process = plain.weights, plain.intercept, plain.residuals, plain.moving_average
        return Job([self.first.values], replace(model, var=var), process)

    def bootstrap_result(self, results: list[Any], job: Job) -> Any:
        var: Any = job.model.var
        results[0]._layout = var.lags, var.moving_average.lags
        return results[0]

    def terms(self, tables: list[Dataset], fitted: Fitted, **repairs: bool) -> list[Dataset]:
        return [Dataset(_terms_of(fitted, self.resources, tables[0].values))]

    def query_data(self, fitted: Fitted, *, needs_past: bool = True) -> list[QueryData]:
        terms_of = partial(_terms_of, fitted, self.resources)
        tables = super().query_data(fitted, needs_past=needs_past)
        return [replace(data, terms_of=terms_of) for data in tables]


@public
@constructor_only
@dataclass(eq=False, repr=False)
class VARMALiNGAM(TimeSeries, LinearWeights[WaldResult], CausalQueries):
    """`VARLiNGAM` with effects of past noises too (Kawahara, Shimizu and Washio 2011).

    Args:
        order: The lags of the values and of the noises or, under a `criterion`, the most to try.
        criterion: ``"aic"``, ``"bic"``, ``"hqic"``, or None to keep the order as given.
        prune: Given the causal order, choose all the terms together. If False, only the
            instantaneous ones are pruned, by `lingam_model`.
        max_iter: The most iterations for the plain model's likelihood.
        ar_coefs: Plain autoregressive matrices, of shape ``(p, m, m)``.
        ma_coefs: Plain moving-average matrices, of shape ``(q, m, m)``. If both are given, they are
            used instead of estimating them, and settle the order.
        lingam_model: As in `VARLiNGAM`, but it makes no repairs.
        pruning: As in `VARLiNGAM`, with another default. Past values and past noises are nearly
            collinear, and the lasso then keeps the wrong one more often.

    The other arguments are as in `VARLiNGAM`.
    """

    order: tuple[int, int] = (1, 1)
    criterion: str | None = "bic"
    prune: bool = True
    max_iter: int = 100
    ar_coefs: Any = None
    ma_coefs: Any = None
    lingam_model: Any = None
    random_state: RandomState = None
    _: KW_ONLY
    pruning: str | None = "stepwise"
    alpha: float = 0.05
    correction: str | None = None
    progress: Progress = False
    n_threads: int | None = None

    _takes_missing = False

    def _layout(self, X: Any) -> _UnbrokenSeries:
        return _UnbrokenSeries(X, self._resources())

    def _time_options(self, size: int, pruning: PruneOptions | None) -> VarOptions:
        iterations = check_count("max_iter", self.max_iter)
        if self.ar_coefs is not None and self.ma_coefs is not None:
            values = _side_by_side("ar_coefs", self.ar_coefs, size)
            noises = _side_by_side("ma_coefs", self.ma_coefs, size)
            average = MovingAverageOptions(noises.shape[1] // size, iterations, noises)
            return VarOptions(values.shape[1] // size, None, pruning, values, average)
        if self.ar_coefs is not None or self.ma_coefs is not None:
            message = "ar_coefs and ma_coefs count only together, so both were estimated"
            warn(message)
        if np.shape(self.order) != (2,) or not any(self.order):
            raise ValueError(f"order must be two whole numbers, not both 0; got {self.order!r}")
        lags, noise_lags = (check_count("each of order", own, 0) for own in self.order)
        criterion = check_choice("criterion", self.criterion, ("aic", "bic", "hqic", None))
        average = MovingAverageOptions(noise_lags, iterations, None)
        return VarOptions(lags, criterion, pruning, None, average)

    def _model(self, layout: Layout) -> Model:
        data, size = layout.first, layout.first.n_columns
        own = self._settings(size)
        var = self._time_options(size, own.pruning if check_flag("prune", self.prune) else None)
        assert var.moving_average is not None
        order = var.lags, var.moving_average.lags
        if data.n_rows < (needed := size * (1 + sum(order)) + sum(order) + 2):
            raise ValueError(
                f"the series has {shape_in_words(data.n_rows, size)}, but the order {order} needs "
                f"at least {needed} rows; use a lower order or fewer columns"
            )
        like_residuals = Dataset(np.broadcast_to(0.0, (data.n_rows - var.lags, size)), data.names)
        model = instantaneous_model(self.lingam_model, like_residuals, own, self.prune)
        return replace(model, var=var)

    def fit(self, X: Any, y: None = None) -> VARMALiNGAM:
        """Finds the effects of present values, past values and past noises. Returns the estimator.

        Args:
            X: A table with one row per time step. A frame with dates for its index is put in order.
            y: Ignored.
        """
        return self._fit(X)

    def bootstrap(
        self, X: Any, n_sampling: int, *, executor: Any = None, progress: Progress = None
    ) -> VARMABootstrapResult:
        """As `VARLiNGAM.bootstrap`. Each draw keeps the order that is chosen on `X`."""
        return self._bootstrap(self._layout(X), n_sampling, executor, progress)

    def _caveats(self, fitted: Fitted) -> Iterator[Caveat]:
        if not fitted.converged:
            yield Caveat(
                "no_convergence",
                f"the fit did not converge in max_iter={self.max_iter} iterations",
                "raise max_iter, or lower the order",
            )
        yield from super()._caveats(replace(fitted, converged=True))

    @property
    def order_(self) -> tuple[int, int]:
        """The lags of the values and of the noises that the model has."""
        return self._fitted.lags, _noise_lags(self._fitted)

    @property
    def adjacency_matrices_(self) -> tuple[FloatArray, FloatArray]:
        """Two stacks. In the first, ``[lag, i, j]`` is the direct effect on ``i`` of ``j``, `lag`
        steps earlier. In the second, it is that of j's noise, ``lag + 1`` steps earlier."""
        (group,) = self._fitted.groups
        assert group.noise_terms is not None
        return by_lag(group.weights.dense()), by_lag(group.noise_terms.to_dense())

    @property
    def residuals_(self) -> FloatArray:
        """The innovations of the plain model, and zeros for the rows that have no past.

        As in the lingam package, the first ``max(p, q)`` are left out if the weights were given.
        """
        padded = np.pad(plain_model(self._fitted).residuals, [(self._fitted.lags, 0), (0, 0)])
        is_given = self.ar_coefs is not None and self.ma_coefs is not None
        return padded[max(self.order_) * is_given :]

    def estimate_total_effect(
        self, X: Any, E: Any, from_index: Variable, to_index: Variable, from_lag: int = 0
    ) -> float:
        """The change in `to_index` after a unit shock to `from_index`, `from_lag` steps ago.

        It is the slope of a regression in `X` that holds the parents of `from_index` fixed. `E` has
        the noises of the last rows of `X`, such as ``residuals(X)``.
        """
        fitted, size, lag = self._fitted, self.n_features_in_, check_count("from_lag", from_lag, 0)
        cause, effect = cause_and_effect(fitted, from_index, to_index, lag)
        (run,) = self._layout(X).matching(fitted, lag)
        with prefixed("E"):
            noises = as_dataset(E).values
        if noises.shape[1] != size or len(noises) > run.n_rows:
            raise ValueError(f"E must have the columns of X, and no more rows; got {noises.shape}")
        values = _core.with_lags([run.values], np.empty(0), fitted.lags + lag, self._resources())
        past = [_delayed(noises, lag + k + 1, len(values)) for k in range(self.order_[1])]
        parents = fitted.groups[0].all_terms.causes_of(cause)
        if not lag and effect in (cause, *parents):
            return float(effect == cause)
        predictors = np.hstack([values[:, lag * size :], *past])[:, [cause, *parents]]
        table = np.column_stack([values[:, effect], predictors])
        return float(_core.regress_first(table, PruneOptions(None), self._resources())[0])
