"""What a fit leaves behind, in one form for every estimator."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ._naming import lagged_labels, variable_index
from ._types import BoolArray, FloatArray, IntArray, Names, Variable


@dataclass(frozen=True)
class Edge:
    """A direct effect: one unit more of `cause` adds `weight` to `effect`.

    Variables are column names if the data had them, and column numbers otherwise.
    """

    cause: Variable
    effect: Variable
    weight: float
    #: How many time steps the cause comes before the effect.
    lag: int = 0
    #: Which table the edge is from, in a fit to several groups.
    group: Variable | None = None


@dataclass
class Equations:
    """One table's weights (effects in rows, causes in columns) and what tests of them need."""

    weights: FloatArray
    intercept: FloatArray
    noise_variance: FloatArray
    n_samples: int
    #: The columns in causal order, and the Cholesky factor of their correlations.
    columns: list[int]
    triangle: FloatArray
    scale: FloatArray

    @property
    def n_given(self) -> int:
        """How many of `columns`, the first ones, are past values with no equation."""
        return self.weights.shape[1] - len(self.weights)

    def edges_by_place(self) -> BoolArray:
        edges = np.zeros((len(self.columns), len(self.columns)), dtype=bool)
        edges[self.n_given :] = (
            self.weights[np.ix_(self.columns[self.n_given :], self.columns)] != 0
        )
        return edges

    def residuals(self, values: FloatArray) -> FloatArray:
        return values[:, : len(self.weights)] - values @ self.weights.T - self.intercept


@dataclass
class Fitted:
    names: Names
    order: list[int]
    groups: list[Equations]
    #: Whatever only one method reports.
    details: dict[str, Any] = field(default_factory=dict)
    group_labels: list[Variable] | None = None
    #: Those of the last ``diagnose``, as plain data.
    findings: list[dict[str, Any]] | None = None

    def to_state(self) -> dict[str, Any]:
        return vars(self) | {"groups": [vars(group) for group in self.groups]}

    @classmethod
    def from_state(cls, state: dict[str, Any]) -> Fitted:
        fields: dict[str, Any] = state | {"groups": [Equations(**g) for g in state["groups"]]}
        return cls(**fields)

    @property
    def n_variables(self) -> int:
        return len(self.groups[0].weights)

    def label(self, index: Any) -> Variable:
        return int(index) if self.names is None else self.names[index]

    def index(self, variable: Variable) -> int:
        return variable_index(variable, self.names, self.n_variables)

    @property
    def lags(self) -> int:
        return self.groups[0].weights.shape[1] // self.n_variables - 1

    @property
    def is_time_series(self) -> bool:
        return "ar_coefs" in self.details

    def group_label(self, group: int) -> Variable | None:
        return None if self.group_labels is None else self.group_labels[group]

    def column_labels(self, extra_lags: int = 0) -> list[str]:
        return lagged_labels(self.names, self.n_variables, self.lags + extra_lags)

    def innovations(self, values: FloatArray) -> FloatArray:
        """The present values, less what any plain autoregression predicts from the past."""
        if not self.is_time_series:
            return values
        present, past = np.hsplit(values, [self.n_variables])
        return present - past @ self.details["ar_coefs"].T

    def edge_places(self, group: int) -> tuple[IntArray, IntArray]:
        """The rows and columns of a group's edges: by lag, and then in causal order."""
        rows = np.array(self.order)
        columns = np.concatenate([rows + lag * self.n_variables for lag in range(self.lags + 1)])
        causes, effects = np.nonzero(self.groups[group].weights[np.ix_(rows, columns)].T)
        return rows[effects], columns[causes]

    def edges(self) -> list[Edge]:
        size = self.n_variables
        return [
            Edge(
                self.label(j % size),
                self.label(i),
                float(equations.weights[i, j]),
                int(j) // size,
                self.group_label(group),
            )
            for group, equations in enumerate(self.groups)
            for i, j in zip(*self.edge_places(group), strict=True)
        ]
