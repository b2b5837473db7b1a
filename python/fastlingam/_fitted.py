"""What a fit leaves behind, in one form for every estimator."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ._types import FloatArray, Names, Variable
from ._validation import variable_index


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

    @classmethod
    def from_core(cls, result: dict[str, Any], names: Names) -> Fitted:
        groups = [Equations(**group) for group in result["groups"]]
        return cls(names, result["order"], groups, result["details"])

    @property
    def n_variables(self) -> int:
        return len(self.groups[0].weights)

    def label(self, index: int) -> Variable:
        return int(index) if self.names is None else self.names[index]

    def index(self, variable: Variable) -> int:
        return variable_index(variable, self.names, self.n_variables)

    @property
    def lags(self) -> int:
        return self.groups[0].weights.shape[1] // self.n_variables - 1

    def edge_places(self) -> Iterator[tuple[int, int, int]]:
        """The group, row and column of each edge: by group, then lag, then causal order."""
        rows = np.array(self.order)
        columns = np.concatenate([rows + lag * self.n_variables for lag in range(self.lags + 1)])
        for group, equations in enumerate(self.groups):
            for j, i in np.argwhere(equations.weights[np.ix_(rows, columns)].T):
                yield group, int(rows[i]), int(columns[j])

    def edge_at(self, group: int, row: int, column: int) -> Edge:
        lag, cause = divmod(column, self.n_variables)
        weight = float(self.groups[group].weights[row, column])
        label = None if self.group_labels is None else self.group_labels[group]
        return Edge(self.label(cause), self.label(row), weight, lag, label)

    def edges(self) -> list[Edge]:
        return [self.edge_at(*place) for place in self.edge_places()]
