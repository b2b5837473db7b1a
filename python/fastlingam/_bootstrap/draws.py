"""Many sparse matrices of one shape."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from .. import _core
from .._graph.graph import Graph
from .._input.memory import check_memory
from .._support.types import FloatArray, IntArray


@dataclass(frozen=True, eq=False)
class Draws:
    shape: tuple[int, int]
    #: Draw k owns the entries from starts[k] up to starts[k + 1].
    starts: IntArray
    #: Row-major positions, increasing within a draw.
    places: IntArray
    values: FloatArray

    @classmethod
    def from_graphs(cls, graphs: Iterable[Graph]) -> Draws:
        shapes, places, values = zip(*((g.shape, g.places, g.weights) for g in graphs), strict=True)
        size, width = shapes[0]
        starts = np.cumsum([0, *map(len, places)])
        narrow = np.concatenate(places).astype(np.min_scalar_type(size * width))
        return cls((size, width), starts, narrow, np.concatenate(values))

    @classmethod
    def of_confounded(cls, graphs: Sequence[Graph]) -> Draws | None:
        """An entry of 1 for each confounded pair, above the diagonal. None if there is no pair."""
        if not any(graph.confounded for graph in graphs):
            return None
        width = graphs[0].shape[1]
        places = (
            np.array(sorted(i * width + j for i, j in g.confounded), dtype=np.intp) for g in graphs
        )
        return cls.from_graphs(Graph(graphs[0].shape, own, np.ones(len(own))) for own in places)

    def __len__(self) -> int:
        return len(self.starts) - 1

    def graphs(self) -> Iterator[Graph]:
        for begin, end in pairwise(self.starts):
            yield Graph(self.shape, self.places[begin:end].astype(np.intp), self.values[begin:end])

    def dense(self, name: str) -> FloatArray:
        size = 8 * len(self) * self.shape[0] * self.shape[1]
        check_memory(name, size, "use edges() or the get_ methods, which stay sparse")
        matrices = (graph.to_dense() for graph in self.graphs())
        return np.fromiter(matrices, np.dtype((np.float64, self.shape)), len(self))

    def shares(self) -> Graph:
        """Each edge that any draw has, weighted by the share of draws that have it."""
        places, counts = np.unique(self.places, return_counts=True)
        return Graph(self.shape, places.astype(np.intp), counts / len(self))

    def quantiles(self, places: IntArray, levels: list[float], *, zeros: bool) -> FloatArray:
        """One row per level. With `zeros`, a draw that lacks the entry counts as 0."""
        draws = len(self) if zeros else 0
        return _core.keyed_quantiles(self.places, self.values, places, levels, draws, (1, None))
