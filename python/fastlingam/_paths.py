"""Directed paths in a weighted graph."""

from __future__ import annotations

from . import _core
from ._types import FloatArray


def path_sum(weights: FloatArray, cause: int, effect: int) -> float:
    """The sum over all paths of the product of their weights."""
    if cause == effect:
        raise ValueError("from_index and to_index must be different variables")
    return float(_core.total_effects(weights)[effect, cause])
