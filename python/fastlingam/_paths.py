"""Directed paths in a weighted graph."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from . import _core
from ._types import BoolArray, FloatArray

MOST_PATHS = 1_000_000


def path_sum(weights: FloatArray, cause: int, effect: int) -> float:
    """The sum over all paths of the product of their weights."""
    if cause == effect:
        raise ValueError("from_index and to_index must be different variables")
    return float(_core.total_effects(weights)[effect, cause])


def unrolled(side_by_side: FloatArray) -> FloatArray:
    """The square graph over all the lags that the matrices cover."""
    size, width = side_by_side.shape
    graph = np.zeros((width, width))
    for start in range(0, width, size):
        graph[start : start + size, start:] = side_by_side[:, : width - start]
    return graph


def reachable(edges: BoolArray, start: int) -> BoolArray:
    """The start and its descendants, where ``edges[i, j]`` leads from ``j`` to ``i``."""
    found = np.arange(len(edges)) == start
    frontier = found
    while frontier.any():
        frontier = edges[:, frontier].any(axis=1) & ~found
        found = found | frontier
    return found


def _path_counts(weights: FloatArray, effect: int) -> FloatArray:
    """How many paths lead from each variable to `effect`. It is one for itself."""
    counts = np.zeros(len(weights))
    counts[effect] = 1
    with np.errstate(over="ignore"):
        for variable in reversed(_core.topological_order(weights)):
            counts[weights[variable] != 0] += counts[variable]
    return counts


def require_few_paths(graphs: Iterable[FloatArray], cause: int, effect: int) -> None:
    total = sum(_path_counts(weights, effect)[cause] for weights in graphs)
    if total > MOST_PATHS:
        raise ValueError(
            f"there are {total:.3g} paths to list, and the limit is {MOST_PATHS}; raise "
            "min_causal_effect, or get their sum from get_total_causal_effects or "
            "calculate_total_effect"
        )


def list_paths(weights: FloatArray, cause: int, effect: int) -> Iterator[tuple[list[int], float]]:
    """Each path and the product of its weights, depth first with lower numbers first."""
    leads_there = _path_counts(weights, effect) > 0
    children = [np.flatnonzero((column != 0) & leads_there)[::-1].tolist() for column in weights.T]
    stack = [([cause], 1.0)]
    while stack:
        path, product = stack.pop()
        if path[-1] == effect:
            yield path, product
        stack += [([*path, v], product * float(weights[v, path[-1]])) for v in children[path[-1]]]


def path_summary(
    graphs: Callable[[], Iterable[FloatArray]], cause: int, effect: int
) -> dict[str, list[Any]]:
    """Each path of any graph, the commonest first, with its median effect and its share."""
    require_few_paths(graphs(), cause, effect)
    effects = defaultdict(list)
    n_graphs = 0
    for weights in graphs():
        n_graphs += 1
        for path, product in list_paths(weights, cause, effect):
            effects[tuple(path)].append(product)
    # Sorted as text and then by NumPy's default sort, ties fall as in the lingam package.
    paths = sorted(effects, key=lambda path: "_".join(map(str, path)))
    paths = [paths[k] for k in np.argsort([-len(effects[path]) for path in paths])]
    return {
        "path": [list(path) for path in paths],
        "effect": [float(np.median(effects[path])) for path in paths],
        "probability": [len(effects[path]) / n_graphs for path in paths],
    }
