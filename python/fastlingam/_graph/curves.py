"""What an edge does beyond its weight, and how a discrete variable takes its values."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._support.types import FloatArray


@dataclass(frozen=True, eq=False)
class Curve:
    """As in the core."""

    cause: int
    effect: int
    places: FloatArray
    bend: FloatArray
    log_size: FloatArray
    pulls: FloatArray
    offset: float
    is_only_size: bool

    @property
    def is_bent(self) -> bool:
        """If not, the effect's mean is a line in the cause."""
        return bool(self.bend.any())

    def bend_at(self, values: FloatArray) -> FloatArray:
        """Within its places. Beyond them it is constant."""
        return np.interp(values, self.places, self.bend)


@dataclass(frozen=True, eq=False)
class Levels:
    """As in the core."""

    variable: int
    values: FloatArray
    intercepts: FloatArray
    codes: FloatArray


@dataclass(frozen=True, eq=False)
class Shapes:
    curves: Sequence[Curve]
    levels: Sequence[Levels]

    @property
    def discrete(self) -> list[int]:
        return [own.variable for own in self.levels]
