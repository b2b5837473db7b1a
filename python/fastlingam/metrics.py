"""Scores of an estimated graph against the true one.

Both are matrices with the effect of ``j`` on ``i`` at ``[i, j]``; an edge is any non-zero entry.
A stack of matrices, as ``VARLiNGAM`` gives, is read as lags 0, 1, 2 and so on.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ._support.types import BoolArray

__all__ = ["is_valid_order", "precision", "recall", "structural_hamming_distance"]


def _edges(matrix: Any) -> BoolArray:
    weights = np.asarray(matrix, dtype=np.float64)
    if weights.ndim not in (2, 3) or weights.shape[-1] != weights.shape[-2]:
        raise ValueError(f"expected a square matrix or a stack of them, got shape {weights.shape}")
    if np.isnan(weights).any():
        raise ValueError("the matrix holds NaN, which is neither an edge nor its absence")
    return (weights != 0).reshape(-1, *weights.shape[-2:])


def _both(truth: Any, estimate: Any) -> tuple[BoolArray, BoolArray]:
    stacks = _edges(truth), _edges(estimate)
    sizes = [stack.shape[-1] for stack in stacks]
    if sizes[0] != sizes[1]:
        raise ValueError(f"the truth has {sizes[0]} variables and the estimate {sizes[1]}")
    depth = max(map(len, stacks))
    true, found = (np.pad(stack, [(0, depth - len(stack)), (0, 0), (0, 0)]) for stack in stacks)
    return true, found


def structural_hamming_distance(truth: Any, estimate: Any) -> int:
    """The number of missing, extra and reversed edges. A reversed edge counts once."""
    true, found = _both(truth, estimate)
    wrong = true != found
    return int(np.triu(wrong[0] | wrong[0].T).sum() + wrong[1:].sum())


def precision(truth: Any, estimate: Any) -> float:
    """The share of estimated edges that are true, direction included; 1 if there are none."""
    true, found = _both(truth, estimate)
    return float(true[found].mean()) if found.any() else 1.0


def recall(truth: Any, estimate: Any) -> float:
    """The share of true edges that were found, direction included; 1 if there are none."""
    return precision(estimate, truth)


def is_valid_order(truth: Any, order: Sequence[int]) -> bool:
    """Whether each variable in `order` comes after all its true parents.

    A graph usually has many valid orders. `order` may be just the start of one.
    """
    edges = _edges(truth)[0]
    listed = list(order)
    if len(set(listed)) != len(listed) or not set(listed) <= set(range(len(edges))):
        raise ValueError(f"order must list distinct column numbers from 0 to {len(edges) - 1}")
    place = np.full(len(edges), len(edges))
    place[listed] = range(len(listed))
    return not (edges & (place[None, :] >= place[:, None]))[listed].any()
