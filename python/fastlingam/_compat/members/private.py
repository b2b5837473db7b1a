"""The private members of the lingam package's estimators, as views of our state."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ... import _core
from ..._graph.fitted import Equations, Fitted, Panel
from ..._graph.graph import EditableGraph, Graph
from ..._input.model import PruneOptions
from ..._input.naming import column_label, naming_columns
from ..._input.tables import Dataset, as_dataset
from ..._support.types import FloatArray
from .panel import over_all_times

#: These are an argument until the fit makes its choice.
_CHOSEN = ("_lags", "_order")


def read(model: Any, name: str) -> Any:
    if name == "_estimate_adjacency_matrix":
        return partial(_estimate_adjacency_matrix, model)
    if not hasattr(type(model), public := f"{name[1:]}_"):
        raise AttributeError(f"{type(model).__name__!r} object has no attribute {name!r}")
    if model.__sklearn_is_fitted__():
        return getattr(model, public)
    return getattr(model, name[1:]) if name in _CHOSEN else None


def assign(model: Any, name: str, value: Any) -> None:
    """What the fit knew of the old order or edges, such as their tests, goes with them."""
    if name in _CHOSEN:
        setattr(model, name[1:], value)
    elif value is None:
        vars(model).pop("_state", None)
    elif name == "_causal_order":
        order = [int(v) for own in value for v in np.ravel(own)]
        fitted = _state(model, len(order))
        groups = [replace(g, triangle=None, forbidden=None, inflation=None) for g in fitted.groups]
        model._keep(replace(fitted, order=order, groups=groups))
    elif name == "_ancestors_list":
        model._keep(replace(_state(model, len(value)), ancestors=list(map(sorted, value))))
    elif name == "_estimate_adjacency_matrix":
        raise AttributeError(f"{name} cannot be replaced")
    else:
        model._keep(_with_weights(model, name, value))


def weights_for_order(data: Dataset, order: Sequence[int], prior_knowledge: Any) -> FloatArray:
    """By the adaptive lasso on the earlier variables, less those that a zero rules out."""
    if sorted(order) != list(range(data.n_columns)):
        raise ValueError(f"the causal order must list each of the {data.n_columns} columns once")
    weights = np.zeros((len(order), len(order)))
    allowed = np.asarray(-1 + weights if prior_knowledge is None else prior_knowledge) != 0
    for place, effect in enumerate(order):
        if causes := [v for v in order[:place] if allowed[effect, v]]:
            with naming_columns([column_label(data.names, v) for v in (effect, *causes)]):
                table = data.values[:, [effect, *causes]]
                weights[effect, causes] = _core.regress_first(
                    table, PruneOptions("adaptive_lasso"), (0, None)
                )
    return weights


def _estimate_adjacency_matrix(model: Any, X: Any, prior_knowledge: Any = None) -> Any:
    model._adjacency_matrix = weights_for_order(as_dataset(X), model._causal_order, prior_knowledge)
    return model


def _blank(size: int) -> Equations:
    """Those of a model that was never fitted, and has only what was assigned to it."""
    unknown = np.full(size, np.nan)
    return Equations(
        EditableGraph(Graph.from_dense(np.zeros((size, size)))), unknown, unknown, unknown, 0
    )


def _state(model: Any, size: int) -> Fitted:
    if model.__sklearn_is_fitted__():
        return model._fitted
    return Fitted(None, list(range(size)), [_blank(size)])


def _editable(value: Any, size: int | None) -> EditableGraph:
    """The array itself is kept, since scripts go on to edit it."""
    matrix: FloatArray = np.asarray(value, dtype=np.float64)
    if matrix.ndim != 2 or (size is not None and len(matrix) > size):
        raise ValueError(
            f"expected a matrix with a row for each variable, got shape {matrix.shape}"
        )
    if size is not None and len(matrix) < size:
        matrix = np.pad(matrix, [(0, max(0, size - side)) for side in matrix.shape])
    if matrix.shape[0] == matrix.shape[1] and np.isnan(matrix).any():
        # The lingam package takes any NaN for a hidden cause.
        matrix = np.where(np.isnan(matrix.T), np.nan, matrix)
        np.fill_diagonal(matrix, 0)
    weights = EditableGraph(Graph.from_dense(matrix))
    weights._dense = matrix
    return weights


def _with_weights(model: Any, name: str, value: Any) -> Fitted:
    size = model.n_features_in_ if model.__sklearn_is_fitted__() else None
    terms = panel = None
    if name == "_adjacency_matrix":
        graphs = [_editable(value, size)]
    elif hasattr(type(model), "causal_orders_"):
        stack = np.asarray(value, dtype=np.float64)
        graphs, panel = (
            [EditableGraph(over_all_times(stack))],
            Panel(len(stack), stack.shape[1] - 1, None),
        )
    elif hasattr(model, "lingam_model"):
        values, noises = value if hasattr(type(model), "order_") else (value, None)
        graphs = [_editable(np.hstack(list(values)), size)]
        if noises is not None:
            terms = Graph.from_dense(np.hstack([np.empty((graphs[0].shape[0], 0)), *noises]))
    else:
        graphs = [_editable(own, size) for own in value]
    fitted = _state(model, graphs[0].shape[0])
    old = fitted.groups + fitted.groups[-1:] * (len(graphs) - len(fitted.groups))
    new = [
        replace(group, weights=weights, noise_terms=terms, checks=None)
        for group, weights in zip(old[-len(graphs) :], graphs, strict=True)
    ]
    return replace(fitted, groups=old[: -len(graphs)] + new, panel=fitted.panel or panel)
