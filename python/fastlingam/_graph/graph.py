"""A weighted graph, in memory that follows its edges."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from .. import _core
from .._input.memory import check_memory
from .._support.types import FloatArray, IntArray, TextArray

if TYPE_CHECKING:
    from scipy.sparse import csr_array

#: Facts about edges, by name, with one entry per edge. NaN or "" stands for none.
Statistics: TypeAlias = "Mapping[str, FloatArray | TextArray]"


def entries_at(places: IntArray, values: Any, wanted: IntArray, absent: Any) -> Any:
    """The value at each wanted place, given those at some increasing `places`."""
    position = np.searchsorted(places, wanted)
    return np.where(
        np.append(places, -1)[position] == wanted, np.append(values, absent)[position], absent
    )


@dataclass(frozen=True, eq=False)
class Graph:
    """Effects are rows, and causes are columns. Any columns beyond the rows are past values."""

    shape: tuple[int, int]
    #: Each edge's row-major position, in increasing order.
    places: IntArray
    weights: FloatArray
    #: Pairs of variables that share a hidden cause, the lower number first.
    confounded: tuple[tuple[int, int], ...] = ()
    statistics: Statistics = field(default_factory=dict)

    @classmethod
    def from_dense(cls, matrix: FloatArray) -> Graph:
        """An edge is any entry but zero, and NaN both ways is a confounded pair."""
        effects, causes = np.nonzero(matrix)
        weights = matrix[effects, causes]
        shape, places = (matrix.shape[0], matrix.shape[1]), effects * matrix.shape[1] + causes
        if not np.isnan(weights).any():
            return cls(shape, places, weights)
        bidirected = np.isnan(weights) & (causes < len(matrix)) & (causes != effects)
        bidirected[bidirected] = np.isnan(matrix[causes[bidirected], effects[bidirected]])
        pairs = np.column_stack([effects, causes])[bidirected & (effects < causes)]
        return cls(
            shape, places[~bidirected], weights[~bidirected], tuple(map(tuple, pairs.tolist()))
        )

    @classmethod
    def of_past(cls, matrices: FloatArray) -> Graph:
        """One with no instantaneous edge, from the matrices from lag 1 on, side by side."""
        return cls.from_dense(np.concatenate([np.zeros((len(matrices),) * 2), matrices], axis=1))

    @property
    def effects(self) -> IntArray:
        return self.places // self.shape[1]

    @property
    def causes(self) -> IntArray:
        return self.places % self.shape[1]

    def causes_of(self, effect: int) -> IntArray:
        first = effect * self.shape[1]
        begin, end = np.searchsorted(self.places, [first, first + self.shape[1]])
        return self.places[begin:end] - first

    def beside(self, other: Graph) -> Graph:
        """With the other's columns after its own, and no statistics."""
        size, width = self.shape[0], self.shape[1] + other.shape[1]
        places = np.concatenate(
            [
                self.effects * width + self.causes,
                other.effects * width + self.shape[1] + other.causes,
            ]
        )
        order = np.argsort(places)
        return Graph((size, width), places[order], np.append(self.weights, other.weights)[order])

    def block(self, effects: range, causes: range) -> Graph:
        """The edges between those rows and columns, numbered anew."""
        rows, columns = self.effects - effects.start, self.causes - causes.start
        kept = (rows >= 0) & (rows < len(effects)) & (columns >= 0) & (columns < len(causes))
        statistics = {name: values[kept] for name, values in self.statistics.items()}
        places = (rows * len(causes) + columns)[kept]
        return Graph((len(effects), len(causes)), places, self.weights[kept], (), statistics)

    def instantaneous(self) -> Graph:
        return self.block(range(self.shape[0]), range(self.shape[0]))

    def residuals(
        self, values: FloatArray, resources: _core.Resources, intercept: FloatArray | None = None
    ) -> FloatArray:
        """Each variable, less what its causes predict. `values` has the graph's columns."""
        constant = np.zeros(self.shape[0]) if intercept is None else intercept
        return _core.residuals(values, self, constant, resources)

    def without_causes_of(self, effects: Sequence[int]) -> Graph:
        kept = ~np.isin(self.effects, effects)
        return Graph(self.shape, self.places[kept], self.weights[kept])

    def with_statistics_of(self, other: Graph) -> Graph:
        statistics = {
            name: entries_at(
                other.places, values, self.places, "" if values.dtype.kind == "U" else np.nan
            )
            for name, values in other.statistics.items()
        }
        return replace(self, statistics=statistics)

    def spread(self, values: Any, absent: float, name: str) -> FloatArray:
        """A matrix with one value for each edge. `name` is for the refusal if it is too large."""
        check_memory(name, 8 * self.shape[0] * self.shape[1], "use edges() or to_sparse()")
        matrix = np.zeros(self.shape) if absent == 0 else np.full(self.shape, absent)
        matrix.ravel()[self.places] = values
        return matrix

    def to_dense(self) -> FloatArray:
        matrix = self.spread(self.weights, 0, "a dense matrix of the weights")
        for i, j in self.confounded:
            matrix[i, j] = matrix[j, i] = np.nan
        return matrix

    def to_sparse(self) -> csr_array:
        from scipy.sparse import csr_array

        # Parts of SciPy, such as csgraph in its older releases, take only 32-bit indices.
        ends = self.effects.astype(np.int32), self.causes.astype(np.int32)
        return csr_array((self.weights, ends), shape=self.shape)


class EditableGraph:
    """A graph, and its dense view. Users may edit that, so once it is made it is what counts."""

    def __init__(self, graph: Graph) -> None:
        self.shape = graph.shape
        self.fitted = graph
        self._dense: FloatArray | None = None
        self._matrices: dict[str, FloatArray] = {}

    def statistic(self, name: str) -> FloatArray:
        """One of the fitted edges' statistics as a matrix, with NaN where there is no edge."""
        if name not in self._matrices:
            values = self.fitted.statistics[name]
            self._matrices[name] = self.fitted.spread(values, np.nan, f"a matrix of each {name}")
        return self._matrices[name]

    def dense(self) -> FloatArray:
        if self._dense is None:
            self._dense = self.fitted.to_dense()
        return self._dense

    def is_edited(self) -> bool:
        old, new = self.fitted, self.current()
        return new is not old and not (
            np.array_equal(old.places, new.places) and np.array_equal(old.weights, new.weights)
        )

    def current(self) -> Graph:
        if self._dense is None:
            return self.fitted
        return Graph.from_dense(self._dense).with_statistics_of(self.fitted)
