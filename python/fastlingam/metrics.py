"""Scores of an estimated graph against the true one.

Both are matrices, dense or sparse, with the effect of ``j`` on ``i`` at ``[i, j]``; an edge is any
non-zero entry. A stack of matrices, as ``VARLiNGAM`` gives, is read as lags 0, 1, 2 and so on.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ._support.types import IntArray

__all__ = ["is_valid_order", "precision", "recall", "structural_hamming_distance"]


def _edges(matrix: Any) -> tuple[int, IntArray]:
    """The number of variables, and each edge as its position in the flattened stack."""
    is_stack = isinstance(matrix, list | tuple) and any(hasattr(part, "tocoo") for part in matrix)
    if is_stack:
        sizes, places = zip(*map(_edges, matrix), strict=True)
        if len(set(sizes)) > 1:
            raise ValueError(f"the matrices of a stack differ in size: {sizes}")
        return sizes[0], np.concatenate([own + k * sizes[0] ** 2 for k, own in enumerate(places)])
    is_sparse = hasattr(matrix, "tocoo")
    weights: Any = matrix.tocoo(copy=True) if is_sparse else np.asarray(matrix, dtype=np.float64)
    if weights.ndim not in (2, 3) or weights.shape[-1] != weights.shape[-2]:
        raise ValueError(f"expected a square matrix or a stack of them, got shape {weights.shape}")
    if is_sparse:
        weights.sum_duplicates()
    ends = weights.nonzero()
    if np.isnan(weights.data if is_sparse else weights[ends]).any():
        raise ValueError("the matrix holds NaN, which is neither an edge nor its absence")
    return weights.shape[-1], np.ravel_multi_index(ends, weights.shape)


def _both(truth: Any, estimate: Any) -> tuple[int, IntArray, IntArray]:
    (size, true), (other, found) = _edges(truth), _edges(estimate)
    if size != other:
        raise ValueError(f"the truth has {size} variables and the estimate {other}")
    return size, true, found


def structural_hamming_distance(truth: Any, estimate: Any) -> int:
    """The number of missing, extra and reversed edges. A reversed edge counts once."""
    size, true, found = _both(truth, estimate)
    wrong = np.setxor1d(true, found)
    lagged = wrong >= size**2
    pairs = np.sort(np.divmod(wrong[~lagged], size), axis=0)
    return len(np.unique(pairs[0] * size + pairs[1])) + int(lagged.sum())


def precision(truth: Any, estimate: Any) -> float:
    """The share of estimated edges that are true, direction included; 1 if there are none."""
    _, true, found = _both(truth, estimate)
    return float(np.isin(found, true).mean()) if found.size else 1.0


def recall(truth: Any, estimate: Any) -> float:
    """The share of true edges that were found, direction included; 1 if there are none."""
    return precision(estimate, truth)


def is_valid_order(truth: Any, order: Sequence[int]) -> bool:
    """Whether each variable in `order` comes after all its true parents.

    A graph usually has many valid orders. `order` may be just the start of one.
    """
    size, edges = _edges(truth)
    listed = list(order)
    if len(set(listed)) != len(listed) or not set(listed) <= set(range(size)):
        raise ValueError(f"order must list distinct column numbers from 0 to {size - 1}")
    place = np.full(size, size)
    place[listed] = range(len(listed))
    effects, causes = place[np.array(np.divmod(edges[edges < size**2], size))]
    return not ((causes >= effects) & (effects < size)).any()
