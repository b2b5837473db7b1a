"""VARMA-LiNGAM."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from .. import _core
from .._bootstrap.job import Job
from .._bootstrap.timed import VARMABootstrapResult
from .._graph.effects import cause_and_effect
from .._graph.fitted import Fitted
from .._graph.graph import EditableGraph
from .._input.caveats import Caveat
from .._input.lags import by_lag
from .._input.model import Model, MovingAverageOptions, PruneOptions, VarOptions
from .._input.naming import prefixed
from .._input.options import check_choice, check_count, check_flag
from .._input.series import as_series
from .._input.tables import Dataset, as_dataset, shape_in_words
from .._support.public import public
from .._support.types import FloatArray, Progress, RandomState, Variable
from .._support.warn import warn
from .asked import Asked
from .linear import OneGraphsWeights
from .outputs import Outputs
from .questions import Questions
from .series import TimeSeries, plain_model
from .var_checks import naming_lagged_columns


def _side_by_side(name: str, matrices: Any, size: int) -> FloatArray:
    given = np.asarray(matrices, dtype=np.float64)
    if given.shape[1:] != (size, size) or not np.isfinite(given).all():
        raise ValueError(f"{name} must be finite, of shape (lags, {size}, {size})")
    return given.transpose(1, 0, 2).reshape(size, -1)


def _delayed(values: FloatArray, steps: int, rows: int) -> FloatArray:
    """Its last so many rows, each as it was that many steps earlier. Before the first is zero."""
    return np.pad(values, [(rows + steps, 0), (0, 0)])[len(values) :][:rows]


def _with_noise_terms_apart(fitted: Fitted) -> Fitted:
    (group,), size = fitted.groups, fitted.n_variables
    graph, width = group.graph, size + plain_model(fitted).weights.shape[1]
    between = EditableGraph(graph.block(range(size), range(width)))
    terms = graph.block(range(size), range(width, graph.shape[1]))
    group = replace(group, weights=between, scale=group.scale[:width], noise_terms=terms)
    return replace(fitted, groups=[group])


@public
class VARMALiNGAM(TimeSeries, OneGraphsWeights, Questions, Outputs):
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

    def __init__(
        self,
        order: tuple[int, int] = (1, 1),
        criterion: str | None = "bic",
        prune: bool = True,
        max_iter: int = 100,
        ar_coefs: Any = None,
        ma_coefs: Any = None,
        lingam_model: Any = None,
        random_state: RandomState = None,
        *,
        pruning: str | None = "stepwise",
        alpha: float = 0.05,
        correction: str | None = None,
        progress: Progress = False,
        n_threads: int | None = None,
    ) -> None:
        self.order = order
        self.criterion = criterion
        self.prune = prune
        self.max_iter = max_iter
        self.ar_coefs = ar_coefs
        self.ma_coefs = ma_coefs
        self.lingam_model = lingam_model
        self.random_state = random_state
        self.pruning = pruning
        self.alpha = alpha
        self.correction = correction
        self.progress = progress
        self.n_threads = n_threads

    _takes_missing = False

    def _series(self, X: Any, quietly: bool = False) -> Dataset:
        first, *others = as_series(X, 0, quietly=quietly).values()
        if others:
            raise ValueError(
                "a moving average needs one unbroken series; fill in the gaps, or use VARLiNGAM"
            )
        return first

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

    def _model(self, data: Dataset) -> tuple[Model, VarOptions, MovingAverageOptions]:
        size = data.n_columns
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
        model = replace(self._instantaneous_model(like_residuals, own), var=var)
        return model, var, var.moving_average

    def fit(self, X: Any, y: None = None) -> VARMALiNGAM:
        """Finds the effects of present values, past values and past noises. Returns the estimator.

        Args:
            X: A table with one row per time step. A frame with dates for its index is put in order.
            y: Ignored.
        """
        data = self._series(X)
        with naming_lagged_columns({0: data}):
            fitted = self._run_fit([data], self._model(data)[0], self.progress)
            self._finish(_with_noise_terms_apart(fitted), data)
        return self

    def bootstrap(
        self, X: Any, n_sampling: int, *, executor: Any = None, progress: Progress = None
    ) -> VARMABootstrapResult:
        """As `VARLiNGAM.bootstrap`. Each draw keeps the order that is chosen on `X`."""
        data = self._series(X, quietly=True)
        (model, var, average), size = self._model(data), data.n_columns
        with naming_lagged_columns({0: data}):
            plain = plain_model(self._run_fit([data], model, False))
            assert plain.moving_average is not None
            order = plain.weights.shape[1] // size, plain.moving_average.shape[1] // size
            average = replace(average, lags=order[1])
            var = replace(var, lags=order[0], criterion=None, moving_average=average)
            process = plain.weights, plain.intercept, plain.residuals, plain.moving_average
            job = Job([data.values], replace(model, var=var), process)
            (result,) = self._run_bootstrap(
                VARMABootstrapResult, job, data.names, n_sampling, executor, progress
            )
        result._layout = order
        return result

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
        return self._fitted.lags, len(self.adjacency_matrices_[1])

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

    def _terms_of(self, values: FloatArray) -> FloatArray:
        plain, resources = plain_model(self._fitted), self._resources()
        assert plain.moving_average is not None
        found = _core.innovations(
            values, plain.weights, plain.moving_average, plain.intercept, resources
        )
        noises, (lags, noise_lags) = found - found @ self.to_sparse()[0].T, self.order_
        past = [_delayed(noises, lag + 1, len(noises)) for lag in range(noise_lags)]
        return np.hstack([_core.with_lags([values], np.empty(0), lags, resources), *past])

    def _tables_like_the_fit(self, X: Any, **repairs: bool) -> list[Dataset]:
        (run,) = self._runs(self._series(X, quietly=True), self._fitted.lags)
        return [Dataset(self._terms_of(run.values))]

    def _asked(self, X: Any, *, needs_past: bool = True) -> list[Asked]:
        asked = super()._asked(X, needs_past=needs_past)
        return [replace(own, terms_of=self._terms_of) for own in asked]

    def estimate_total_effect(
        self, X: Any, E: Any, from_index: Variable, to_index: Variable, from_lag: int = 0
    ) -> float:
        """The change in `to_index` after a unit shock to `from_index`, `from_lag` steps ago.

        It is the slope of a regression in `X` that holds the parents of `from_index` fixed. `E` has
        the noises of the last rows of `X`, such as ``residuals(X)``.
        """
        fitted, size, lag = self._fitted, self.n_features_in_, check_count("from_lag", from_lag, 0)
        cause, effect = cause_and_effect(fitted, from_index, to_index, lag)
        (run,) = self._runs(self._series(X, quietly=True), fitted.lags + lag)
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
