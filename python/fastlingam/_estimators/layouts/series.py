"""Time series: separate runs of one process, which give one graph with lags."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import AbstractContextManager
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ... import _core
from ..._bootstrap.job import Job
from ..._effects.result import EffectEstimate
from ..._graph.effects import cause_and_effect
from ..._graph.fitted import Fitted, VarDetails
from ..._graph.paths import path_sum, total_effects
from ..._input.caveats import Caveat
from ..._input.lags import by_lag
from ..._input.memory import check_memory
from ..._input.model import Model, SearchOptions
from ..._input.naming import naming_columns
from ..._input.options import check_count
from ..._input.series import as_series, is_several
from ..._input.tables import Dataset, by_label
from ..._support.types import FloatArray, Progress, Variable
from ..parts.effects import Effects
from ..parts.estimator import Estimator
from ..parts.layout import Layout
from ..parts.lingam_members import LingamMembers
from ..parts.outputs import Outputs
from ..parts.query_data import QueryData
from ..parts.repairs import holed_and_filled, repaired
from .series_checks import naming_lagged_columns, series_caveats

if TYPE_CHECKING:
    from scipy.sparse import csr_array


_WIDE_NOTICE = (
    "there are too few rows for a regression on all past values, so the search chose the lagged "
    "edges too, whatever the pruning"
)
_PAST_OF_ALL = "the regulators limit the causes within a step, but the past of any variable may act"


def plain_model(fitted: Fitted) -> VarDetails:
    assert fitted.var is not None
    return fitted.var


class Series(Layout):
    result_type = "VARBootstrapResult"

    def __init__(
        self, X: Any, resources: _core.Resources, with_missing: bool = False, max_lags: int = 0
    ) -> None:
        super().__init__(X, resources, with_missing)
        self.max_lags = max_lags

    def read(self, *, quietly: bool = False) -> None:
        self.tables = as_series(
            self.X, self.max_lags, quietly=quietly, with_missing=self.with_missing
        )

    def runs(self, X: Any, fitted: Fitted, lags: int) -> list[Dataset]:
        """Those of `X` that are longer than `lags`, with the fit's columns."""
        series = as_series(
            X, lags, fitted.names, fitted.n_variables, quietly=True, with_missing=self.with_missing
        )
        runs = [data for data in series.values() if data.n_rows > lags]
        if not runs:
            raise ValueError(f"this needs a series of more than {lags} rows")
        return runs

    def matching(self, fitted: Fitted) -> list[Dataset]:
        return self.runs(self.X, fitted, fitted.lags)

    def is_the_fitted(self, tables: list[Dataset], fitted: Fitted) -> bool | None:
        if (found := super().is_the_fitted(tables, fitted)) is not False:
            return found
        return super().is_the_fitted(self._as_a_fit_reads(fitted), fitted)

    def _as_a_fit_reads(self, fitted: Fitted) -> list[Dataset]:
        """Which short runs are kept depends on the lags, and the fit did not know those yet."""
        columns = fitted.names, fitted.n_variables
        runs = as_series(
            self.X, self.max_lags, *columns, quietly=True, with_missing=self.with_missing
        )
        return list(runs.values())

    def naming(self) -> AbstractContextManager[None]:
        return naming_lagged_columns(self.tables)

    def fit(self, model: Model, progress: Progress) -> Fitted:
        fitted = super().fit(model, progress)
        is_wide = fitted.groups[0].is_wide
        return replace(fitted, notices=(*fitted.notices, _WIDE_NOTICE)) if is_wide else fitted

    def job(self, model: Model) -> Job:
        """A first fit settles the lags, and gives the process that rebuilds each series."""
        fitted, runs = self.fit(model, False), [data.values for data in self.tables.values()]
        if fitted.groups[0].is_wide:
            assert isinstance(model.method, SearchOptions)
            lagged = _core.with_lags(runs, np.empty(0), fitted.lags, self.resources)
            search = replace(model.method, given=fitted.n_given)
            return Job([lagged], Model(search, model.settings))
        # An error in a first row would run through every series that is rebuilt from it.
        clean, _ = repaired(runs, fitted, fitted.groups[0], self.resources, True)
        runs = [np.where(np.isnan(a), a, b) for a, b in zip(runs, clean, strict=True)]
        assert model.var is not None
        model = replace(model, var=replace(model.var, lags=fitted.lags, criterion=None))
        plain = plain_model(fitted)
        return Job(runs, model, (plain.weights, plain.intercept, plain.residuals, None))

    def lagged(self, runs: list[Dataset], fitted: Fitted, lags: int, **repairs: bool) -> Dataset:
        """The repaired runs as one table, with so many past values beside each row."""
        if is_own := self.is_repaired(runs, fitted):
            # The repair counts the rows of those.
            runs = self._as_a_fit_reads(fitted)
        with naming_columns(fitted.column_labels()):
            values, scales = repaired(
                [run.values for run in runs],
                fitted,
                fitted.groups[0],
                self.resources,
                is_own,
                **repairs,
            )
        if scales.size:
            scales = scales[np.concatenate([np.full(len(run), len(run) > lags) for run in values])]
        values = [run for run in values if len(run) > lags]
        return Dataset(_core.with_lags(values, scales, lags, self.resources))

    def terms(
        self, tables: list[Dataset], fitted: Fitted, *, adjusted: bool = True, **repairs: bool
    ) -> list[Dataset]:
        return [self.lagged(tables, fitted, fitted.lags, **repairs)]

    def beside_tables(
        self, name: str, values: Any, labels: list[Variable]
    ) -> list[tuple[Any, Any]]:
        raise ValueError(f"a time series takes no {name}, since its rows are steps")

    def effect_tables(
        self, fitted: Fitted, lag: int, *, repairs: bool
    ) -> list[tuple[FloatArray, FloatArray]]:
        lags = fitted.lags + lag
        self.runs(self.X, fitted, lags)
        runs = self.matching(fitted)
        is_own = repairs and bool(self.is_repaired(runs, fitted))
        holed = filled = [run.values for run in (self._as_a_fit_reads(fitted) if is_own else runs)]
        if repairs:
            holed, filled = holed_and_filled(
                holed, fitted, fitted.groups[0], self.resources, is_own
            )
        first, second = (
            _core.with_lags(
                [run for run in own if len(run) > lags], np.empty(0), lags, self.resources
            )
            for own in (holed, filled)
        )
        return [(first, second)]

    def query_data(self, fitted: Fitted, *, needs_past: bool = True) -> list[QueryData]:
        equations, lags = fitted.groups[0], fitted.lags * needs_past
        return [
            QueryData(X, fitted, equations, self.runs(X, fitted, lags)).imputed(self.resources)
            for X in (by_label(self.X).values() if is_several(self.X) else [self.X])
        ]

    def per_table(self, answers: list[Any]) -> Any:
        return answers if is_several(self.X) else answers[0]


class TimeSeries(Estimator, Effects[EffectEstimate], Outputs, LingamMembers):
    lingam_model: Any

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

    def _notices(self, layout: Layout) -> tuple[str, ...]:
        inner = self.lingam_model
        if not isinstance(inner, Estimator):
            return ()
        has_list = getattr(getattr(inner, "prior_knowledge", None), "regulators", None) is not None
        return inner._notices(layout) + (_PAST_OF_ALL,) * has_list

    def _caveats(self, fitted: Fitted) -> Iterator[Caveat]:
        if isinstance(self.lingam_model, Estimator):
            yield from self.lingam_model._caveats(fitted)
        yield from series_caveats(fitted, self._resources())

    def to_sparse(self) -> list[csr_array]:
        """The weights between the variables as SciPy sparse arrays, one for each lag from 0."""
        weights, size = self._fitted.groups[0].graph.to_sparse(), self.n_features_in_
        return [weights[:, lag * size : (lag + 1) * size] for lag in range(self._fitted.lags + 1)]

    def estimate_total_effect2(
        self, n_features: int, from_index: Variable, to_index: Variable, from_lag: int = 0
    ) -> float:
        """The effect along paths that jump straight to the present, as in the lingam package.

        `impulse_responses` also counts the paths through earlier times.
        """
        if n_features != self.n_features_in_:
            raise ValueError(f"n_features is {n_features}, but the model has {self.n_features_in_}")
        if check_count("from_lag", from_lag, 0) > self._fitted.lags:
            raise ValueError(f"from_lag is {from_lag}, but the model has {self._fitted.lags} lags")
        cause, effect = cause_and_effect(self._fitted, from_index, to_index, from_lag)
        return path_sum(self._fitted.groups[0].graph, cause + from_lag * n_features, effect)

    def impulse_responses(self, n_steps: int = 10) -> FloatArray:
        """Entry ``[h, i, j]`` is the total effect on ``i`` of one unit added to ``j``, ``h`` steps
        earlier, for ``h`` from 0 to `n_steps`. The unit is added to j's noise, so any moving
        average counts."""
        n_steps = check_count("n_steps", n_steps, 0)
        size = self.n_features_in_
        check_memory("the responses", 8 * (n_steps + 1) * size**2, "ask for fewer steps")
        # Matrix products serve all causes at once, far sooner on a dense graph than a walk each.
        now, *lagged = by_lag(
            total_effects(self._fitted.groups[0].graph, self._resources()).to_dense()
        )
        responses = np.zeros((n_steps + 1, size, size))
        responses[0] = np.eye(size) + now
        if (terms := self._fitted.groups[0].noise_terms) is not None:
            direct = by_lag(terms.to_dense())[:n_steps]
            responses[1 : 1 + len(direct)] = responses[0] @ direct
        for step in range(1, n_steps + 1):
            for lag, weights in enumerate(lagged[:step], 1):
                responses[step] += weights @ responses[step - lag]
        return responses

    def get_error_independence_p_values(self) -> FloatArray:
        """HSIC p-values for each pair of disturbances, with zeros on the diagonal."""
        now, residuals = (
            self._fitted.groups[0].graph.instantaneous(),
            plain_model(self._fitted).residuals,
        )
        return self._hsic_p_values(now.residuals(residuals, self._resources()))
