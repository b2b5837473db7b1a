"""Scores of an estimated graph against the true one.

Each is a fitted model, a NetworkX graph, a list or frame of ``(cause, effect)`` pairs, perhaps with
a lag, or a matrix. A matrix is dense, sparse or a labelled frame, with the effect of ``j`` on ``i``
at ``[i, j]``; an edge is any non-zero entry, and NaN both ways is a confounded pair. A stack of
matrices is read as lags 0, 1, 2 and so on. Variables are matched by name. A matrix with no labels
is matched by position, so it can meet a model or another matrix, but no edges that have names.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ._graph.fitted import Fitted
from ._graph.given import GivenGraph, read_graph
from ._input.naming import VariableFinder, prefixed, rows_like_columns
from ._support.types import FloatArray, IntArray, Names, Variable

__all__ = [
    "average_precision",
    "early_precision",
    "is_valid_order",
    "precision",
    "recall",
    "structural_hamming_distance",
]


def _variables(*graphs: GivenGraph) -> tuple[Names, int]:
    """Those of a matrix or a model if there is one, and otherwise all that are mentioned."""
    whole = sorted((g for g in graphs if g.size is not None), key=lambda g: g.labels is None)
    if whole:
        return tuple(map(str, whole[0].labels or ())) or None, whole[0].size or 0
    labels = [label for graph in graphs for label in graph.labels or ()]
    numbers = [label for label in labels if isinstance(label, int)]
    if numbers and all(str(label).removeprefix("x").isdecimal() for label in labels):
        return None, 1 + max(int(str(label).removeprefix("x")) for label in labels)
    if numbers:
        raise ValueError("one side has names and the other numbers, so they cannot be matched")
    names = tuple(dict.fromkeys(map(str, labels)))
    return names, len(names)


def _relations(graph: GivenGraph, names: Names, size: int) -> list[IntArray]:
    """The positions in a flattened stack of matrices of the edges, and of the confounded pairs
    above the diagonal."""
    placed = graph.placed(names, size)
    causes, effects, lags = placed.edges.T
    pairs = np.sort(placed.confounded)
    return [np.unique((lags * size + effects) * size + causes), pairs[:, 0] * size + pairs[:, 1]]


def _shared_variables(true: GivenGraph, found: GivenGraph) -> tuple[Names, int]:
    if None not in (true.size, found.size) and true.size != found.size:
        raise ValueError(f"the truth has {true.size} variables and the estimate {found.size}")
    return _variables(true, found)


def _both(truth: Any, estimate: Any) -> tuple[int, list[IntArray], list[IntArray]]:
    true, found = read_graph(truth), read_graph(estimate)
    names, size = _shared_variables(true, found)
    with prefixed("the two graphs' variables differ"):
        return size, _relations(true, names, size), _relations(found, names, size)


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
    true, found = (own[bool(confounded)] for own in _both(truth, estimate)[1:])
    return float(np.isin(true, found).mean()) if true.size else 1.0


def _scored(estimate: Any) -> tuple[GivenGraph, FloatArray]:
    """Its pairs, and a score for each."""
    none = np.empty((0, 2), dtype=np.intp)
    if hasattr(estimate, "n_variables") and hasattr(estimate, "score"):
        pairs = np.column_stack([estimate.cause, estimate.effect, np.zeros_like(estimate.cause)])
        return GivenGraph(estimate.names, estimate.n_variables, pairs, none), estimate.score
    graph = read_graph(estimate)
    causes, effects = graph.edges[:, 0], graph.edges[:, 1]
    if graph.edges[:, 2].any():
        raise ValueError("a ranking takes no lags")
    if isinstance(fitted := getattr(estimate, "_state", None), Fitted):
        weights, scale = fitted.groups[0].graph.weights, fitted.groups[0].scale
        return graph, np.abs(weights) * scale[causes] / scale[effects]
    if graph.size is not None:
        matrix = getattr(estimate, "adjacency_matrix_", estimate)
        matrix = (
            matrix.tocsr() if hasattr(matrix, "tocsr") else np.asarray(rows_like_columns(matrix))
        )
        return graph, np.abs(np.asarray(matrix[effects, causes], dtype=np.float64)).ravel()
    if "score" not in getattr(estimate, "column_names", getattr(estimate, "columns", ())):
        return graph, -np.arange(len(causes), dtype=np.float64)
    scores = np.asarray(estimate["score"], dtype=np.float64)
    if len(scores) != len(causes) or np.isnan(scores).any():
        raise ValueError("each pair must come once, and have a score")
    return graph, scores


def _ranks_of_true_edges(truth: Any, estimate: Any) -> FloatArray:
    """From 1, in increasing order. Among tied pairs, the true ones are evenly spaced."""
    true, (found, scores) = read_graph(truth), _scored(estimate)
    names, size = _shared_variables(true, found)
    with prefixed("the two graphs' variables differ"):
        if true.labels and found.labels and names and set(true.labels).isdisjoint(found.labels):
            raise ValueError(
                f"they share no name, such as {true.labels[0]!r} or {found.labels[0]!r}"
            )
        edges = _relations(true, names, size)[0]
        causes, effects, _ = found.placed(names, size).edges.T
    edges, is_pair = edges[(edges < size**2) & (edges // size != edges % size)], causes != effects
    if not edges.size:
        raise ValueError("the truth has no edges")
    scores, is_true = scores[is_pair], np.isin((effects * size + causes)[is_pair], edges)
    # The pairs that are not listed make one last tie.
    _, tie, sizes = np.unique(-scores, return_inverse=True, return_counts=True)
    hits = np.bincount(tie[is_true], minlength=len(sizes))
    sizes = np.append(sizes, size * (size - 1) - len(scores))
    hits = np.append(hits, len(edges) - is_true.sum())
    within = np.arange(1, len(edges) + 1) - np.repeat(np.cumsum(hits) - hits, hits)
    return np.repeat(np.cumsum(sizes) - sizes, hits) + within * np.repeat(
        (sizes + 1) / (hits + 1), hits
    )


def average_precision(truth: Any, estimate: Any) -> float:
    """The area under the curve of precision against recall (AUPR) of directed edges.

    Beside any graph, `estimate` may be what `rank_edges` returned, or a frame with the columns
    ``cause``, ``effect`` and ``score``. A matrix ranks by the size of its entries, a model by that
    of its standardised weights, and a list by its order. Pairs that it lacks come last.
    """
    ranks = _ranks_of_true_edges(truth, estimate)
    return float(np.mean(np.arange(1, len(ranks) + 1) / ranks))


def early_precision(truth: Any, estimate: Any) -> float:
    """The share of true edges among the first pairs, as many as there are true edges. The arguments
    are those of `average_precision`."""
    ranks = _ranks_of_true_edges(truth, estimate)
    return float(np.mean(ranks <= len(ranks)))


def is_valid_order(truth: Any, order: Sequence[Variable]) -> bool:
    """Whether each variable in `order` comes after all its true parents.

    A graph usually has many valid orders. `order` may be just the start of one, and may hold names.
    A number is a position in `truth`, so for a model whose columns are in another order, pass
    ``model.feature_names_in_[model.causal_order_]``.
    """
    graph = read_graph(truth)
    listed = [v if isinstance(v, str) else int(v) for v in order]
    names, size = _variables(graph, GivenGraph(listed, None, graph.edges[:0], graph.confounded))
    edges, _ = _relations(graph, names, size)
    find = VariableFinder(names, size)
    places = [find(v) if isinstance(v, str) else v for v in listed]
    if len(set(places)) != len(places) or not set(places) <= set(range(size)):
        raise ValueError(f"order must list distinct column numbers from 0 to {size - 1}")
    place = np.full(size, size)
    place[places] = range(len(places))
    effects, causes = place[np.array(np.divmod(edges[edges < size**2], size))]
    return not ((causes >= effects) & (effects < size)).any()
