"""What all the estimators have in common."""

from __future__ import annotations

import warnings
from dataclasses import asdict
from typing import Any, TypeVar

import numpy as np

from . import _core
from ._fitted import Edge, Equations, Fitted
from ._options import PRUNINGS, check_choice, seed_from, thread_count
from ._params import Parameterized
from ._summary import summarize
from ._text import display_name
from ._types import FloatArray, RandomState, Variable
from ._validation import (
    Dataset,
    as_dataset,
    column_label,
    column_labels,
    matching,
    naming_columns,
)
from .exceptions import LiNGAMWarning, NotFittedError
from .independence import pairwise_hsic

T = TypeVar("T", bound="SingleTableEstimator")


class Estimator(Parameterized):
    random_state: RandomState
    pruning: str | None
    n_threads: int | None

    _state: Fitted

    @property
    def _fitted(self) -> Fitted:
        if not self.__sklearn_is_fitted__():
            raise NotFittedError(f"this {type(self).__name__} has no results yet; call fit first")
        return self._state

    def __sklearn_is_fitted__(self) -> bool:
        return "_state" in vars(self)

    @property
    def causal_order_(self) -> list[int]:
        """Column numbers, causes before their effects."""
        return self._fitted.order

    @property
    def n_features_in_(self) -> int:
        """The number of variables."""
        return self._fitted.n_variables

    @property
    def feature_names_in_(self) -> np.ndarray[Any, np.dtype[np.object_]]:
        """The column names. The attribute is absent if the data had none."""
        if self._fitted.names is None:
            raise AttributeError("feature_names_in_ is not set: the data had no column names")
        return np.array(self._fitted.names, dtype=object)

    def edges(self) -> list[Edge]:
        """The direct effects that were found, sorted by the causal order of their causes."""
        return self._fitted.edges()

    def summary(self) -> str:
        """The order and the edges, as text to print."""
        return summarize(type(self).__name__, self._fitted)

    def to_dict(self) -> dict[str, Any]:
        """The result as plain data that can be written as JSON."""
        fitted = self._fitted
        names = list(fitted.names or map(display_name, range(fitted.n_variables)))
        edges = [
            asdict(edge) | {"cause": names[j % len(names)], "effect": names[i]}
            for edge, (_, i, j) in zip(fitted.edges(), fitted.edge_places(), strict=True)
        ]
        return {
            "format_version": 1,
            "method": type(self).__name__,
            "variables": names,
            "n_samples": sum(group.n_samples for group in fitted.groups),
            "causal_order": [names[v] for v in fitted.order],
            "lags": fitted.lags,
            "groups": fitted.group_labels,
            "edges": edges,
        }

    def _warn_about(self, fitted: Fitted) -> None:
        """Raises the warnings that a finished fit deserves."""

    def _resources(self) -> _core.Resources:
        return thread_count(self.n_threads), None

    def _shared_options(self) -> dict[str, Any]:
        return {
            "pruning": check_choice("pruning", self.pruning, PRUNINGS),
            "seed": seed_from(self.random_state),
        }

    def _like_training_data(self, X: Any) -> Dataset:
        return matching(as_dataset(X), self._fitted.names, self._fitted.n_variables)

    def _cause_and_effect(
        self, from_index: Variable, to_index: Variable, lag: int = 0
    ) -> tuple[int, int]:
        """Both positions, with a warning if the order says that there can be no such effect."""
        fitted = self._fitted
        cause, effect = fitted.index(from_index), fitted.index(to_index)
        cause_label, effect_label = (column_label(fitted.names, v) for v in (cause, effect))
        if cause not in fitted.order:
            raise ValueError(f"column {cause_label} is not among the first n_ordered variables")
        if lag == 0 and effect in fitted.order[: fitted.order.index(cause)]:
            warnings.warn(
                f"column {effect_label} comes before column {cause_label} in the causal order, so "
                "the model says that there is no effect, and the estimate may mislead",
                LiNGAMWarning,
                stacklevel=3,
            )
        return cause, effect

    def _adjusted_effect(
        self, values: FloatArray, labels: list[str], cause: int, effect: int, adjust: Any
    ) -> float:
        """The slope of `effect` on `cause` with the columns `adjust` held fixed (back door)."""
        if effect == cause or effect in adjust:
            return float(effect == cause)
        columns = [effect, cause, *adjust]
        with naming_columns([labels[j] for j in columns]):
            slopes = _core.regress_first(values[:, columns], {"pruning": None}, self._resources())
        return float(slopes[0])

    def _independence_p_values(self, data: Dataset, equations: Equations) -> FloatArray:
        noise = Dataset(equations.residuals(data.values), self._fitted.names)
        return pairwise_hsic(noise, n_threads=self.n_threads).p_value

    def _total_effect(self, data: Dataset, equations: Equations, cause: int, effect: int) -> float:
        parents = np.flatnonzero(equations.weights[cause])
        return self._adjusted_effect(data.values, column_labels(data), cause, effect, parents)


class SingleTableEstimator(Estimator):
    """An estimator of one graph from one table of independent rows."""

    def _model_options(self, data: Dataset) -> dict[str, Any]:
        """The checked options for the core. Also checks that the table's shape will do."""
        raise NotImplementedError

    def fit(self: T, X: Any, y: None = None) -> T:
        """Finds the causal graph. Returns the estimator.

        Args:
            X: An array or data frame with one row per observation and one column per variable.
            y: Ignored; it is there for scikit-learn's pipelines.
        """
        data = as_dataset(X)
        with naming_columns(column_labels(data)):
            result = _core.fit([data.values], self._model_options(data), self._resources())
        self._state = Fitted.from_core(result, data.names)
        self._warn_about(self._state)
        return self

    @property
    def adjacency_matrix_(self) -> FloatArray:
        """``B``, where ``B[i, j]`` is the direct effect of variable ``j`` on variable ``i``."""
        return self._fitted.groups[0].weights

    @property
    def intercept_(self) -> FloatArray:
        """The constant in each variable's equation."""
        return self._fitted.groups[0].intercept

    @property
    def noise_variance_(self) -> FloatArray:
        """The mean squared residual of each variable's equation."""
        return self._fitted.groups[0].noise_variance

    def estimate_total_effect(self, X: Any, from_index: Variable, to_index: Variable) -> float:
        """The change in `to_index` when `from_index` is raised by one unit, along all paths.

        It is the slope of a regression in `X` that holds the parents of `from_index` fixed.
        """
        data = self._like_training_data(X)
        cause, effect = self._cause_and_effect(from_index, to_index)
        return self._total_effect(data, self._fitted.groups[0], cause, effect)

    def get_error_independence_p_values(self, X: Any) -> FloatArray:
        """HSIC p-values for each pair of disturbances, with zeros on the diagonal.

        A small one suggests a hidden common cause, a curved relation or a wrong order.
        """
        return self._independence_p_values(self._like_training_data(X), self._fitted.groups[0])
