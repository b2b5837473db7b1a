"""Scores of an estimated graph against the true one.

Both are matrices, dense or sparse, with the effect of ``j`` on ``i`` at ``[i, j]``; an edge is any
non-zero entry, and NaN both ways is a confounded pair. A stack of matrices, as ``VARLiNGAM`` gives,
is read as lags 0, 1, 2 and so on.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ._support.types import IntArray

__all__ = ["is_valid_order", "precision", "recall", "structural_hamming_distance"]


def _relations(matrix: Any) -> tuple[int, IntArray, IntArray]:
    """The number of variables, and the positions in the flattened stack of the edges, and of the
    confounded pairs above the diagonal."""
    is_stack = isinstance(matrix, list | tuple) and any(hasattr(part, "tocoo") for part in matrix)
    if is_stack:
        sizes, places, pairs = zip(*map(_relations, matrix), strict=True)
        if len(set(sizes)) > 1:
            raise ValueError(f"the matrices of a stack differ in size: {sizes}")
        shifted = [own + k * sizes[0] ** 2 for k, own in enumerate(places)]
        return sizes[0], np.concatenate(shifted), pairs[0]
    is_sparse = hasattr(matrix, "tocoo")
    weights: Any = matrix.tocoo(copy=True) if is_sparse else np.asarray(matrix, dtype=np.float64)
    if weights.ndim not in (2, 3) or weights.shape[-1] != weights.shape[-2]:
        raise ValueError(f"expected a square matrix or a stack of them, got shape {weights.shape}")
    if is_sparse:
        weights.sum_duplicates()
        weights.eliminate_zeros()
    size, ends = weights.shape[-1], weights.nonzero()
    found = np.ravel_multi_index(ends, weights.shape)
    is_nan = np.isnan(weights.data if is_sparse else weights[ends])
    effects, causes = np.divmod(found[is_nan], size)
    if not (
        np.isin(causes * size + effects, found[is_nan]) & (effects != causes) & (effects < size)
    ).all():
        raise ValueError(
            "the matrix holds NaN, which only a confounded pair may be, in both its directions"
        )
    return size, found[~is_nan], found[is_nan][effects < causes]


def _both(truth: Any, estimate: Any) -> tuple[int, list[IntArray], list[IntArray]]:
    (size, *true), (other, *found) = _relations(truth), _relations(estimate)
    if size != other:
        raise ValueError(f"the truth has {size} variables and the estimate {other}")
    return size, true, found


def structural_hamming_distance(truth: Any, estimate: Any) -> int:
    """The number of missing, extra and reversed edges, and of pairs that are confounded in only
    one graph. Each pair of variables counts once."""
    size, true, found = _both(truth, estimate)
    wrong = np.concatenate(list(map(np.setxor1d, true, found)))
    lagged = wrong >= size**2
    pairs = np.sort(np.divmod(wrong[~lagged], size), axis=0)
    return len(np.unique(pairs[0] * size + pairs[1])) + int(lagged.sum())


def precision(truth: Any, estimate: Any, *, confounded: bool = False) -> float:
    """The share of estimated edges that are true, direction included; 1 if there are none. With
    `confounded`, it is that of the confounded pairs."""
    true, found = (own[bool(confounded)] for own in _both(truth, estimate)[1:])
    return float(np.isin(found, true).mean()) if found.size else 1.0


def recall(truth: Any, estimate: Any, *, confounded: bool = False) -> float:
    """The share of true edges that were found, direction included; 1 if there are none. With
    `confounded`, it is that of the confounded pairs."""
    return precision(estimate, truth, confounded=confounded)


def is_valid_order(truth: Any, order: Sequence[int]) -> bool:
    """Whether each variable in `order` comes after all its true parents.

    A graph usually has many valid orders. `order` may be just the start of one.
    """
    size, edges, _ = _relations(truth)
    listed = list(order)
    if len(set(listed)) != len(listed) or not set(listed) <= set(range(size)):
        raise ValueError(f"order must list distinct column numbers from 0 to {size - 1}")
    place = np.full(size, size)
    place[listed] = range(len(listed))
    effects, causes = place[np.array(np.divmod(edges[edges < size**2], size))]
    return not ((causes >= effects) & (effects < size)).any()
