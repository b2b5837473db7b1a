"""What interventions do to another model's predictions."""

from __future__ import annotations

from typing import Any

import numpy as np

from .. import _core
from .._graph.given import read_for_table
from .._graph.graph import Graph
from .._graph.paths import has_cycle, responses
from .._input.naming import column_label, prefixed, variable_index
from .._input.tables import Dataset, as_dataset, matching
from .._support.public import public
from .._support.types import FloatArray, Names, Variable

_RESOURCES: _core.Resources = (0, None)


def _predictions(pred_model: Any, rows: Any) -> FloatArray:
    """A classifier's is the first class's probability less the second's."""
    if hasattr(pred_model, "predict_proba"):
        chances = np.array([pred_model.predict_proba(row[None])[0] for row in rows])
        if chances.shape[1:] != (2,):
            raise ValueError("pred_model must tell two classes apart, and no more")
        return chances[:, 0] - chances[:, 1]
    if not hasattr(pred_model, "predict"):
        raise ValueError("pred_model must have a method predict or predict_proba")
    return np.array([pred_model.predict(row[None])[0] for row in rows])


@public
class CausalEffect:
    """The effects of interventions on a prediction (Blöbaum and Shimizu 2017).

    Args:
        causal_model: A graph as `KnownGraph` takes it, with a weight for each edge.
    """

    def __init__(self, causal_model: Any) -> None:
        self._causal_model = causal_model

    def _graph(self, names: Names, size: int) -> Graph:
        model = self._causal_model
        if not getattr(model, "_is_linear", True):
            raise ValueError(f"{type(model).__name__} has no weights to follow")
        with prefixed("causal_model"):
            given, _ = read_for_table(model, names, size)
            matrix = given.as_matrix()
        if given.weights is None:
            raise ValueError("causal_model has no one weight for each edge; fit it with KnownGraph")
        if not np.isfinite(matrix).all():
            raise ValueError("causal_model has NaN for a hidden cause, which leaves effects open")
        if has_cycle(graph := Graph.from_dense(matrix)):
            raise ValueError("causal_model has a cycle")
        return graph

    def _prepared(self, X: Any, *variables: Variable) -> tuple[Graph, Dataset, list[int]]:
        data, names = as_dataset(X), getattr(self._causal_model, "feature_names_in_", None)
        if names is not None:
            data = matching(data, tuple(names), len(names))
        graph = self._graph(data.names, data.n_columns)
        return graph, data, [variable_index(v, data.names, data.n_columns) for v in variables]

    def _get_propagated_effects(
        self, En: Any, intervention_index: int, intervention_value: float
    ) -> FloatArray:
        inputs = np.array(En, dtype=np.float64)
        inputs[intervention_index] = intervention_value
        return _core.steady_state(
            self._graph(None, len(inputs)).without_causes_of([intervention_index]),
            inputs,
            _RESOURCES,
        )

    def estimate_effects_on_prediction(
        self, X: Any, target_index: Variable, pred_model: Any
    ) -> FloatArray:
        """For each variable, how far the prediction moves from that at the means, when the variable
        is set one standard deviation above its mean, and one below.

        `pred_model` predicts the column `target_index` from the others.
        """
        graph, data, (target,) = self._prepared(X, target_index)
        means, spreads = data.values.mean(axis=0), data.values.std(axis=0)
        changes = _core.propagate(graph, np.diag(spreads), _RESOURCES)
        rows = np.delete(np.vstack([means, means + changes, means - changes]), target, axis=1)
        found = _predictions(pred_model, rows)
        return np.abs(found[1:] - found[0]).reshape(2, -1).T

    def estimate_optimal_intervention(
        self,
        X: Any,
        target_index: Variable,
        pred_model: Any,
        intervention_index: Variable,
        desired_output: float,
    ) -> float:
        """The value to which to set a variable, so that a linear regression `pred_model` is
        expected to predict `desired_output`."""
        graph, data, (target, cause) = self._prepared(X, target_index, intervention_index)
        if hasattr(pred_model, "predict_proba") or not (
            hasattr(pred_model, "coef_") and hasattr(pred_model, "intercept_")
        ):
            raise ValueError("pred_model must be a linear regression, with coef_ and intercept_")
        if np.size(pred_model.coef_) != data.n_columns - 1:
            raise ValueError("pred_model must have a coefficient for each column but the target")
        weights, means = np.insert(np.ravel(pred_model.coef_), target, 0), data.values.mean(axis=0)
        if not (slope := weights @ responses(graph, cause, 0, _RESOURCES)[0]):
            label = column_label(data.names, cause)
            raise ValueError(f"column {label} has no effect on the prediction, so no value will do")
        gap = desired_output - weights @ means - np.ravel(pred_model.intercept_)[0]
        return float(means[cause] + gap / slope)
