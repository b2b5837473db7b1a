"""Longitudinal LiNGAM."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import numpy as np

from ... import _core
from ..._bootstrap.job import Job
from ..._effects.result import EffectEstimate
from ..._estimators.direct import MEASURES, direct_options
from ..._estimators.parts.effects import Effects
from ..._estimators.parts.estimator import Estimator
from ..._estimators.parts.layout import Layout
from ..._estimators.parts.linear import LinearWeights
from ..._estimators.parts.lingam_members import LingamMembers
from ..._estimators.parts.outputs import Outputs
from ..._estimators.parts.queries import CausalQueries
from ..._estimators.parts.query_data import QueryData
from ..._graph.effects import adjusted_slope, cause_and_effect
from ..._graph.fitted import Fitted, Panel
from ..._graph.graph import EditableGraph, Graph
from ..._graph.paths import path_sum
from ..._input.knowledge import checked_knowledge
from ..._input.labels import with_names
from ..._input.memory import check_memory
from ..._input.model import Method, Model
from ..._input.naming import variable_index
from ..._input.options import check_choice, check_count
from ..._input.prior import PriorKnowledge
from ..._input.tables import Dataset, as_datasets, by_label, require_more_rows
from ..._saving.params import constructor_only
from ..._support.public import public
from ..._support.text import counted
from ..._support.types import FloatArray, Progress, RandomState, Variable
from ...independence import pairwise_hsic
from ...stats._results import WaldResult
from ..members.panel import by_time
from .results import LongitudinalBootstrapResult


@dataclass(frozen=True, eq=False)
class PanelOptions(Method):
    """As in the core."""

    times: int
    lags: int
    kernel: bool


def _claims_over_all_times(claims: FloatArray, panel: Panel, size: int) -> FloatArray:
    if claims.shape != (shape := (panel.times, panel.lags + 1, size, size)):
        raise ValueError(f"prior_knowledge has shape {claims.shape}, but these data need {shape}")
    whole = np.zeros((panel.times, size, panel.times, size))
    for time, lag in np.ndindex(claims.shape[:2]):
        if lag <= time:
            whole[time, :, time - lag] = np.where(
                np.isin(claims[time, lag], (0, 1)), claims[time, lag], -1
            )
    return whole.reshape(panel.times * size, -1)


def _plain_residuals(
    graph: Graph, panel: Panel, data: Dataset, resources: _core.Resources
) -> FloatArray:
    """What the past does not predict is the noises, passed along the edges within each time."""
    size = data.n_columns // panel.times
    is_within = graph.causes // size == graph.effects // size
    within = Graph(graph.shape, graph.places[is_within], graph.weights[is_within])
    found = _core.propagate(within, graph.residuals(data.values, resources), resources)
    residuals = np.stack(np.hsplit(found, panel.times))
    residuals[: panel.lags] = np.nan
    return residuals


def _stacked(X_list: Any, lags: int, like: Fitted | None = None) -> tuple[Dataset, Panel]:
    """The tables side by side, with names such as ``rain[2]``."""
    panel = like.panel if like else None
    columns = (panel.names, like.n_variables // panel.times) if like and panel else (None, None)
    tables = list(as_datasets(X_list, "time", *columns).values())
    if len(tables) < (least := max(2, lags + 1)):
        raise ValueError(f"n_lags={lags} needs the tables of at least {least} times")
    if panel and len(tables) != panel.times:
        raise ValueError(f"expected the tables of {panel.times} times, got {len(tables)}")
    first = tables[0]
    for time, data in enumerate(tables):
        if data.n_rows != first.n_rows:
            raise ValueError(
                f"time {time} has {counted(data.n_rows, 'row')} and time 0 has {first.n_rows}, but "
                "each row must be the same unit at all times"
            )
    labels = first.names or [f"x{j}" for j in range(first.n_columns)]
    names = tuple(f"{label}[{time}]" for time in range(len(tables)) for label in labels)
    values = np.hstack([data.values for data in tables])
    return Dataset(values, names), Panel(len(tables), lags, first.names)


class _PanelLayout(Layout):
    """A table for each time, which the core takes side by side as one."""

    result_type = "LongitudinalBootstrapResult"
    panel: Panel

    def __init__(self, X: Any, resources: _core.Resources, lags: int) -> None:
        super().__init__(X, resources)
        self.lags = lags
        #: The first time whose total effects a bootstrap gives.
        self.first_cause = lags

    def read(self, *, quietly: bool = False) -> None:
        data, self.panel = _stacked(self.X, self.lags)
        self.tables = {0: data}

    def matching(self, fitted: Fitted) -> list[Dataset]:
        assert fitted.panel is not None
        return [_stacked(self.X, fitted.panel.lags, fitted)[0]]

    def fit(self, model: Model, progress: Progress) -> Fitted:
        data, panel = self.first, self.panel
        fitted = replace(super().fit(model, progress), panel=panel)
        (group,) = fitted.groups
        graph, notices = group.graph, fitted.notices
        if "assumed" in graph.statistics:
            assumed = np.where(fitted.spans_time(graph), "", graph.statistics["assumed"])
            graph = replace(graph, statistics={**graph.statistics, "assumed": assumed})
        elif panel.lags:
            notices += (
                f"the first {counted(panel.lags, 'time')} only served as a past, so the effect of "
                "a variable from there holds the others from there fixed",
            )
        group = replace(group, weights=EditableGraph(graph))
        order = sorted(fitted.order, key=lambda v: v * panel.times // data.n_columns)
        if order != fitted.order:
            # Claims of absence can leave two times in no order.
            group = replace(group, triangle=None, forbidden=None, inflation=None)
        fitted = replace(fitted, groups=[group], order=order, notices=notices)
        residuals = _plain_residuals(graph, panel, data, self.resources)
        return replace(fitted, panel=replace(panel, residuals=residuals))

    def bootstrap_result(self, results: list[Any], job: Job) -> Any:
        results[0]._layout = self.panel.times, self.lags, self.first_cause
        return results[0]

    def query_data(self, fitted: Fitted, *, needs_past: bool = True) -> list[QueryData]:
        assert fitted.panel is not None
        (data,), first = self.matching(fitted), next(iter(by_label(self.X).values()))
        table = with_names(data.values, fitted.panel.names and data.names)
        if hasattr(first, "iloc") and hasattr(table, "iloc"):
            table.index = first.index
        return [QueryData(table, fitted, fitted.groups[0], [data])]


@public
@constructor_only
@dataclass(eq=False, repr=False)
class LongitudinalLiNGAM(
    Estimator,
    Effects[EffectEstimate],
    Outputs,
    LingamMembers,
    LinearWeights[WaldResult],
    CausalQueries,
):
    """Many units at a few times, with a graph for each time (Kadowaki, Shimizu and Washio 2013).

    In `edges`, the questions and the outputs, it is one graph with a variable for each column at
    each time, named as in ``"rain[2]"``. Only effects within a time are pruned, unless there is
    prior knowledge.

    Args:
        n_lags: How many earlier times may act directly. That many first times get no equations.
        prior_knowledge: An array of shape ``(times, n_lags + 1, m, m)``, with entries as in
            `DirectLiNGAM`'s matrix. All times are then fitted as one table.

    The other arguments are as in `DirectLiNGAM`.
    """

    n_lags: int = 1
    prior_knowledge: Any = None
    measure: str = "pwling"
    random_state: RandomState = None
    _: KW_ONLY
    alpha: float = 0.05
    correction: str | None = None
    progress: Progress = False
    n_threads: int | None = None

    def __post_init__(self) -> None:
        self._claims()

    pruning = "adaptive_lasso"

    def _claims(self) -> FloatArray | None:
        if self.prior_knowledge is None:
            return None
        is_named = isinstance(self.prior_knowledge, PriorKnowledge)
        claims = np.asarray(() if is_named else self.prior_knowledge, dtype=np.float64)
        if claims.ndim != 4 or not np.isfinite(claims).all():
            raise ValueError(
                "prior_knowledge must be a finite array, of shape (times, n_lags + 1, m, m)"
            )
        return claims

    def _layout(self, X: Any) -> _PanelLayout:
        return _PanelLayout(X, self._resources(), check_count("n_lags", self.n_lags, 0))

    def _model(self, layout: Layout) -> Model:
        assert isinstance(layout, _PanelLayout)
        data, panel = layout.first, layout.panel
        size = data.n_columns // panel.times
        if (claims := self._claims()) is not None:
            require_more_rows(data, ", since with prior knowledge all times form one table")
            whole = _claims_over_all_times(claims, panel, size)
            knowledge = checked_knowledge(whole, False, data.names, data.n_columns)
            method = direct_options(layout, self.measure, None)
            return Model(method, self._settings(data.n_columns, knowledge))
        window = Dataset(data.values[:, : size * (panel.lags + 1)])
        require_more_rows(window, ", counting those of one time and its lags")
        kernel = check_choice("measure", self.measure, MEASURES) == "kernel"
        return Model(PanelOptions(panel.times, panel.lags, kernel), self._settings(size))

    def fit(self, X_list: Any, y: None = None) -> LongitudinalLiNGAM:
        """Finds each time's order and weights. Returns the estimator.

        Args:
            X_list: A table for each time, with the same units in the same rows.
            y: Ignored.
        """
        return self._fit(X_list)

    def bootstrap(
        self,
        X_list: Any,
        n_sampling: int,
        start_from_t: int | None = None,
        *,
        executor: Any = None,
        progress: Progress = None,
    ) -> LongitudinalBootstrapResult:
        """As `DirectLiNGAM.bootstrap`, on resampled units.

        Its total effects are those of causes from the time `start_from_t` on, which is at least
        `n_lags`.
        """
        layout = self._layout(X_list)
        if start_from_t is not None:
            layout.first_cause = check_count("start_from_t", start_from_t, layout.lags)
        return self._bootstrap(layout, n_sampling, executor, progress)

    @property
    def _panel(self) -> Panel:
        assert self._fitted.panel is not None
        return self._fitted.panel

    @property
    def causal_orders_(self) -> list[list[Any]]:
        """Each time's order of the columns. It is all NaN for a time that has no equations."""
        panel = self._panel
        size = self.n_features_in_ // panel.times
        orders = (np.reshape(self._fitted.order, (panel.times, size)) % size).tolist()
        return [[np.nan] * size for _ in range(panel.lags)] + orders[panel.lags :]

    @property
    def adjacency_matrices_(self) -> FloatArray:
        """Entry ``[t, lag, i, j]`` is the direct effect on ``i`` at time ``t`` of ``j``, `lag`
        steps earlier. It is NaN for a time that has no equations."""
        panel, size = self._panel, self.n_features_in_
        check_memory("the matrices", 8 * size**2 * (panel.lags + 1) / panel.times, "use edges()")
        return by_time(self._fitted.groups[0].graph, panel.times, panel.lags)

    @property
    def residuals_(self) -> FloatArray:
        """By time: the values less what the past predicts, with their mean left in."""
        return np.asarray(self._panel.residuals)

    def _position(self, time: int, variable: Variable) -> int:
        panel = self._panel
        size = self.n_features_in_ // panel.times
        if check_count("a time", time, panel.lags) >= panel.times:
            raise ValueError(f"there is no time {time}: the last is {panel.times - 1}")
        return time * size + variable_index(variable, panel.names, size)

    def estimate_total_effect(
        self, X_t: Any, from_t: int, from_index: Variable, to_t: int, to_index: Variable
    ) -> float:
        """The total effect between two variables at two times, by regression in the tables `X_t`,
        as in `DirectLiNGAM.estimate_total_effect`."""
        fitted = self._fitted
        ends = cause_and_effect(
            fitted, self._position(from_t, from_index), self._position(to_t, to_index)
        )
        (data,) = self._tables_like_the_fit(X_t)
        return adjusted_slope(fitted, data, fitted.groups[0], ends, self._resources())

    def estimate_total_effect2(
        self, from_t: int, from_index: Variable, to_t: int, to_index: Variable
    ) -> float:
        """The same from the fitted weights, along all paths."""
        fitted = self._fitted
        ends = cause_and_effect(
            fitted, self._position(from_t, from_index), self._position(to_t, to_index)
        )
        return path_sum(fitted.groups[0].graph, *ends)

    def get_error_independence_p_values(self) -> FloatArray:
        """By time: HSIC p-values for each pair of disturbances, or NaN if it has no equations."""
        p_values = self.adjacency_matrices_[:, 0]
        for time in range(self._panel.lags, len(p_values)):
            now = Graph.from_dense(p_values[time])
            noises = now.residuals(self.residuals_[time], self._resources())
            p_values[time] = pairwise_hsic(noises, n_threads=self.n_threads).p_value
        return p_values
