"""A graph that the user already has."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import numpy as np

from .._graph.given import read_graph
from .._input.knowledge import require_acyclic
from .._input.memory import check_memory
from .._input.model import Knowledge, KnownOptions, Model
from .._input.naming import column_label, prefixed
from .._input.tables import shape_in_words
from .._saving.params import constructor_only
from .._support.public import public
from .._support.types import IntArray, Progress, RandomState
from .._support.warn import warn
from ..exceptions import AssumptionWarning
from ..stats._results import TestResult, WaldResult
from .layouts.table import OneTable
from .parts.densities import Densities
from .parts.layout import Layout
from .parts.linear import LinearModel


def _required(effects: IntArray, columns: IntArray) -> IntArray:
    claims = np.column_stack([effects, columns, np.ones_like(effects)])
    return np.unique(claims, axis=0).astype(np.int64)


@public
@constructor_only
@dataclass(eq=False, repr=False)
class KnownGraph(OneTable, LinearModel[WaldResult, TestResult[float]], Densities):
    """Fits and tests the weights of a graph that you give, by least squares.

    For a time series, make it the `lingam_model` of `VARLiNGAM`. A graph with no lagged edges
    leaves those to the pruning.

    Args:
        graph: A list or frame of ``(cause, effect)`` pairs, perhaps with a lag; a matrix whose
            entry ``[i, j]`` is not zero if ``j`` affects ``i``; a NetworkX graph; or a fitted
            model. Only its edges count, and not their weights. It must have no cycle.

    The other arguments are as in `DirectLiNGAM`.
    """

    graph: Any
    _: KW_ONLY
    alpha: float = 0.05
    correction: str | None = None
    random_state: RandomState = None
    progress: Progress = False
    n_threads: int | None = None

    def __post_init__(self) -> None:
        # An iterator would last for only one fit.
        if isinstance(self.graph, Iterator):
            self.graph = list(self.graph)

    pruning = "stepwise"
    _checks_edges_when_fitted = True

    def __sklearn_clone__(self) -> KnownGraph:
        # scikit-learn would strip a model that stands for the graph of its results.
        return type(self)(**self.get_params(deep=False))

    def _dump_parameters(self) -> dict[str, Any]:
        state = super()._dump_parameters()
        if not isinstance(self.graph, np.ndarray) or self.graph.dtype.kind not in "biuf":
            edges = read_graph(self.graph).labelled_edges()
            state["params"]["graph"] = [edge if edge[2] else edge[:2] for edge in edges]
        return state

    def _model(self, layout: Layout) -> Model:
        data = layout.first
        size = data.n_columns
        with prefixed("the graph"):
            graph = read_graph(self.graph).placed(data.names, size)
        if any(
            group.background for group in getattr(getattr(self.graph, "_state", None), "groups", ())
        ):
            warn(
                "the model that gives the graph has covariates or hidden factors, which these "
                "weights ignore; to keep them, give its edges to LiNGAM as prior knowledge",
                AssumptionWarning,
            )
        if len(graph.confounded):
            a, b = (column_label(data.names, v) for v in graph.confounded[0, :])
            raise ValueError(
                f"the graph gives {a} and {b} a hidden cause, which least squares cannot allow "
                "for; give its edges to ConfoundedLiNGAM as prior knowledge"
            )
        causes, effects, lags = (graph.edges[:, k] for k in range(3))
        now = _required(effects[lags == 0], causes[lags == 0])
        past = _required(effects[lags > 0], (lags * size + causes)[lags > 0])
        require_acyclic(now[:, :2], data.names)
        counts = np.bincount(effects, minlength=size)
        if data.n_rows < counts.max() + 2:
            raise ValueError(
                f"the table has {shape_in_words(data.n_rows, size)}, but column "
                f"{column_label(data.names, counts.argmax())} needs {counts.max() + 2} rows for "
                "its causes"
            )
        # One closed tier forbids every edge that is not required.
        knowledge = Knowledge(None, False, (0,) * size, (0,), None, now, past)
        return Model(KnownOptions(), self._settings(size, knowledge))


def with_only_given_lags(model: Model, size: int, lags: int) -> Model:
    """Forbids the other lagged edges, if the graph has any."""
    knowledge = model.settings.knowledge
    assert knowledge is not None
    if knowledge.lagged_edges is None or not len(given := knowledge.lagged_edges):
        return model
    width = size * max(lags, int(given[:, 1].max()) // size)
    check_memory("the graph's lags", 100 * size * width, "use fewer")
    effects, columns = np.divmod(np.arange(size * width), width)
    claims = np.column_stack([effects, size + columns, np.zeros_like(effects)])
    claims[given[:, 0] * width + given[:, 1] - size, 2] = 1
    knowledge = replace(knowledge, lagged_edges=claims)
    return replace(model, settings=replace(model.settings, knowledge=knowledge))
