"""What a fit leaves behind, in one form for every estimator."""

from __future__ import annotations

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


@dataclass
class Fitted:
    names: Names
    order: list[int]
    groups: list[Equations]
    #: Whatever only one method reports.
    details: dict[str, Any] = field(default_factory=dict)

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

    def edges(self) -> list[Edge]:
        weights = self.groups[0].weights
        ordered = weights[np.ix_(self.order, self.order)]
        return [
            Edge(self.label(self.order[j]), self.label(self.order[i]), float(ordered[i, j]))
            for j, i in np.argwhere(ordered.T)
        ]
