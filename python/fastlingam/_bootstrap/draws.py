"""Many sparse matrices of one shape."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from .._options import check_memory
from .._types import FloatArray, IntArray


@dataclass(frozen=True)
class Draws:
    shape: tuple[int, int]
    #: Draw k owns the entries from starts[k] up to starts[k + 1].
    starts: IntArray
    #: Row-major positions, increasing within a draw.
    places: IntArray
    values: FloatArray

    @classmethod
    def from_entries(cls, shape: Any, entries: Iterable[tuple[IntArray, FloatArray]]) -> Draws:
        places, values = zip(*entries, strict=True)
        starts = np.cumsum([0, *map(len, places)])
        narrow = np.concatenate(places).astype(np.min_scalar_type(shape[0] * shape[1]))
        return cls((int(shape[0]), int(shape[1])), starts, narrow, np.concatenate(values))

    @classmethod
    def from_matrices(cls, shape: Any, matrices: Iterable[FloatArray]) -> Draws:
        return cls.from_entries(shape, ((np.flatnonzero(m), m[m != 0]) for m in matrices))

    def __len__(self) -> int:
        return len(self.starts) - 1

    def entries(self) -> Iterator[tuple[IntArray, FloatArray]]:
        for begin, end in pairwise(self.starts):
            yield self.places[begin:end].astype(np.intp), self.values[begin:end]

    def matrices(self) -> Iterator[FloatArray]:
        for places, values in self.entries():
            matrix = np.zeros(self.shape)
            matrix.ravel()[places] = values
            yield matrix

    def dense(self, name: str) -> FloatArray:
        size = 8 * len(self) * self.shape[0] * self.shape[1]
        check_memory(name, size, "use edges() or the get_ methods, which stay sparse")
        return np.fromiter(self.matrices(), np.dtype((np.float64, self.shape)), len(self))

    def above(self, threshold: float) -> Draws:
        """Only the entries larger in size than the threshold."""
        kept = np.abs(self.values) > threshold
        starts = np.concatenate([[0], np.cumsum(kept)])[self.starts]
        return Draws(self.shape, starts, self.places[kept], self.values[kept])

    def counts(self) -> IntArray:
        """In how many draws each entry is not zero."""
        size = self.shape[0] * self.shape[1]
        return np.bincount(self.places.astype(np.intp), minlength=size).reshape(self.shape)

    def quantiles(self, places: IntArray, levels: list[float], *, zeros: bool) -> FloatArray:
        """One row per level. With `zeros`, a draw that lacks the entry counts as 0."""
        order = np.lexsort((self.values, self.places))
        values, sorted_places = np.append(self.values[order], 0.0), self.places[order]
        first = np.searchsorted(sorted_places, places)
        present = np.searchsorted(sorted_places, places, side="right") - first
        negatives_before = np.concatenate([[0], np.cumsum(values < 0)])
        negative = negatives_before[first + present] - negatives_before[first]
        absent = (len(self) - present) * zeros

        def at(rank: IntArray) -> FloatArray:
            stored = np.where(rank < negative, rank, rank - absent).clip(
                0, np.maximum(present - 1, 0)
            )
            return np.where(
                (rank >= negative) & (rank < negative + absent), 0, values[first + stored]
            )

        rank = np.outer(levels, present + absent - 1)
        below, share = np.floor(rank).astype(np.intp), rank % 1
        return at(below) * (1 - share) + at(np.ceil(rank).astype(np.intp)) * share
