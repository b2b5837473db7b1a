"""Lists the directed paths between two variables, one by one."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from ... import _core
from ..._graph.graph import Graph
from ..._support.types import FloatArray

_MAX_PATHS = 1_000_000


def _path_counts(graph: Graph, effect: int) -> FloatArray:
    """How many paths lead from each variable to `effect`. It is one for itself."""
    counts = np.zeros(graph.shape[1])
    counts[effect] = 1
    with np.errstate(over="ignore"):
        for variable in reversed(_core.topological_order(graph)):
            if counts[variable]:
                counts[graph.causes_of(variable)] += counts[variable]
    return counts


def require_few_paths(graphs: Iterable[Graph], cause: int, effect: int) -> None:
    total = sum(_path_counts(graph, effect)[cause] for graph in graphs)
    if total > _MAX_PATHS:
        raise ValueError(
            f"there are {total:.3g} paths to list, and the limit is {_MAX_PATHS}; raise "
            "min_causal_effect, or get their sum from get_total_causal_effects or "
            "calculate_total_effect"
        )


def list_paths(graph: Graph, cause: int, effect: int) -> Iterator[tuple[list[int], float]]:
    """Each path and the product of its weights, depth first with lower numbers first."""
    useful = _path_counts(graph, effect)[graph.effects] > 0
    children = defaultdict(list)
    parts = (part[useful][::-1].tolist() for part in (graph.causes, graph.effects, graph.weights))
    for parent, child, weight in zip(*parts, strict=True):
        children[parent].append((child, weight))
    stack = [([cause], 1.0)]
    while stack:
        path, product = stack.pop()
        if path[-1] == effect:
            yield path, product
        stack += [([*path, v], product * weight) for v, weight in children[path[-1]]]


def path_summary(
    graphs: Callable[[], Iterable[Graph]], cause: int, effect: int
) -> dict[str, list[Any]]:
    """Each path of any graph, the commonest first, with its median effect and its share."""
    require_few_paths(graphs(), cause, effect)
    effects = defaultdict(list)
    n_graphs = 0
    for graph in graphs():
        n_graphs += 1
        for path, product in list_paths(graph, cause, effect):
            effects[tuple(path)].append(product)
    # Sorted as text and then by NumPy's default sort, ties fall as in the lingam package.
    paths = sorted(effects, key=lambda path: "_".join(map(str, path)))
    paths = [paths[k] for k in np.argsort([-len(effects[path]) for path in paths])]
    return {
        "path": [list(path) for path in paths],
        "effect": [float(np.median(effects[path])) for path in paths],
        "probability": [len(effects[path]) / n_graphs for path in paths],
    }
