"""Questions about a matrix in which ``[i, j]`` is the effect of ``j`` on ``i``."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from .._compat.members.paths import list_paths, require_few_paths
from .._compat.options import check_typed
from .._graph.graph import Graph
from .._graph.paths import path_sum
from .._input.naming import variable_index
from .._support.types import BoolArray, FloatArray, IntArray


def square_matrix(matrix: Any) -> FloatArray:
    weights = np.array(matrix, dtype=np.float64)
    if weights.ndim != 2 or weights.shape[0] != weights.shape[1] or np.isinf(weights).any():
        raise ValueError(f"expected a square matrix with no infinities, got shape {weights.shape}")
    return weights


def distances(edges: BoolArray, starts: Sequence[int]) -> FloatArray:
    """The fewest steps from a start, or infinity. ``edges[i, j]`` leads from ``j`` to ``i``."""
    steps = np.full(len(edges), np.inf)
    frontier, count = np.isin(np.arange(len(edges)), starts), 0
    while frontier.any():
        steps[frontier] = count
        frontier, count = edges[:, frontier].any(axis=1) & np.isinf(steps), count + 1
    return steps


def reachable(edges: BoolArray, start: int) -> BoolArray:
    """The start and its descendants."""
    return np.isfinite(distances(edges, [start]))


def calculate_distance_from_root_nodes(
    adjacency_matrix: Any, max_distance: int | None = None
) -> dict[int, list[int]]:
    """The variables by their fewest steps from one that nothing causes, up to `max_distance`."""
    edges = np.nan_to_num(square_matrix(adjacency_matrix)) != 0
    if len(edges) < 2 or not (roots := get_exo_variables(edges)):
        raise ValueError("adjacency_matrix must have at least two variables, and one with no cause")
    limit = (
        len(edges) if max_distance is None else check_typed("max_distance", max_distance, int, 1)
    )
    found: dict[int, list[int]] = {}
    for variable, steps in enumerate(distances(edges, roots)):
        if steps <= limit:
            found.setdefault(int(steps), []).append(variable)
    return found


def make_prior_knowledge(
    n_variables: int,
    exogenous_variables: Iterable[int] | None = None,
    sink_variables: Iterable[int] | None = None,
    paths: Iterable[tuple[int, int]] | None = None,
    no_paths: Iterable[tuple[int, int]] | None = None,
) -> IntArray:
    """A `prior_knowledge` matrix, from variables with no causes, variables with no effects, and
    ``(cause, effect)`` pairs with and without a directed path."""
    matrix = np.full((n_variables, n_variables), -1)
    for claim, pairs in ((0, no_paths), (1, paths)):
        for cause, effect in () if pairs is None else pairs:
            matrix[effect, cause] = claim
    matrix[:, [] if sink_variables is None else list(sink_variables)] = 0
    matrix[[] if exogenous_variables is None else list(exogenous_variables)] = 0
    np.fill_diagonal(matrix, -1)
    return matrix


def get_sink_variables(adjacency_matrix: Any) -> list[int]:
    """The variables that cause nothing."""
    return np.flatnonzero(~square_matrix(adjacency_matrix).any(axis=0)).tolist()


def get_exo_variables(adjacency_matrix: Any) -> list[int]:
    """The variables that nothing causes."""
    return np.flatnonzero(~square_matrix(adjacency_matrix).any(axis=1)).tolist()


def _downstream(
    matrix: Any, from_index: int, to_index: int, least: float
) -> tuple[FloatArray, int, int]:
    """The edges that the start can reach. A cycle elsewhere does no harm."""
    weights = np.nan_to_num(square_matrix(matrix))
    cause, effect = (variable_index(v, None, len(weights)) for v in (from_index, to_index))
    weights[np.abs(weights) <= least] = 0
    weights[:, effect] = 0
    return weights * reachable(weights != 0, cause), cause, effect


def find_all_paths(
    dag: Any, from_index: int, to_index: int, min_causal_effect: float = 0.0
) -> tuple[list[list[int]], list[float]]:
    """Each directed path between two variables, and the product of its weights.

    It refuses to list more than a million.
    """
    weights, cause, effect = _downstream(dag, from_index, to_index, min_causal_effect)
    graph = Graph.from_dense(weights)
    require_few_paths([graph], cause, effect)
    found = list(list_paths(graph, cause, effect))
    return [path for path, _ in found], [product for _, product in found]


def calculate_total_effect(
    adjacency_matrix: Any,
    from_index: int,
    to_index: int,
    is_continuous: Sequence[bool] | None = None,
) -> float:
    """The sum of the effects of all paths, without listing them.

    If `is_continuous` is given, each variable on a path, after the first, must be continuous.
    """
    weights, cause, effect = _downstream(adjacency_matrix, from_index, to_index, 0)
    if is_continuous is not None:
        if len(is_continuous) != len(weights):
            raise ValueError(f"is_continuous needs one entry for each of {len(weights)} variables")
        on_a_path = reachable(weights.T != 0, effect) & weights.any(axis=1)
        for variable in np.flatnonzero(on_a_path & np.logical_not(is_continuous))[:1]:
            raise ValueError(f"variable {variable} is on a path, so it must be continuous")
    return path_sum(Graph.from_dense(weights), cause, effect)
