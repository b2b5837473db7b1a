"""Prior knowledge: its matrix form, and the check that it does not contradict itself."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from .._support.types import BoolArray, IntArray, Names
from .model import Knowledge
from .naming import column_label, places_by_name, prefixed, rows_like_columns, variable_index
from .options import check_flag
from .prior import PriorKnowledge
from .tables import as_dataset


def checked_knowledge(knowledge: Any, softly: Any, names: Names, size: int) -> Knowledge | None:
    """The claims about paths and edges as the core takes them: 1, 0, or -1 for unknown."""
    soft = check_flag("apply_prior_knowledge_softly", softly)
    if knowledge is None:
        return None
    if not isinstance(knowledge, PriorKnowledge):
        paths = _path_matrix(knowledge, names, size)
        # In a matrix, zeros in both directions commonly mean just "no edge".
        ruled_out = (paths == 0) & (paths.T != 0) & (not soft)
        _require_consistent(paths == 1, ruled_out, names)
        return Knowledge(paths, None, soft)
    with prefixed("prior_knowledge"):
        paths, edges = _named_claims(knowledge, names, size)
    _require_consistent((paths == 1) | (edges == 1), paths == 0, names)
    return Knowledge(paths, edges, soft)


def _named_claims(knowledge: PriorKnowledge, names: Names, size: int) -> tuple[IntArray, IntArray]:
    def positions(variables: Any) -> list[int]:
        if isinstance(variables, str) or not isinstance(variables, Iterable):
            raise ValueError(f"expected a list of variables, got {variables!r}")
        return [variable_index(variable, names, size) for variable in variables]

    def claim(matrix: IntArray, pairs: Any, value: int) -> None:
        for pair in pairs:
            if len(ends := positions(pair)) != 2:
                raise ValueError(f"expected a (cause, effect) pair, got {pair!r}")
            if value == 1 and matrix[ends[1], ends[0]] == 0:
                shown = " -> ".join(column_label(names, v) for v in ends)
                raise ValueError(f"it is contradictory: {shown} is both required and ruled out")
            matrix[ends[1], ends[0]] = value

    paths, edges = np.full((2, size, size), -1, dtype=np.int8)
    tiers = [positions(tier) for tier in knowledge.tiers]
    earlier: list[int] = []
    for tier in tiers:
        for twice in set(tier) & set(earlier):
            raise ValueError(f"column {column_label(names, twice)} is in two tiers")
        paths[np.ix_(earlier, tier)] = 0
        earlier += tier
    for place in knowledge.no_edges_within:
        if place not in range(len(tiers)):
            raise ValueError(
                f"no_edges_within has {place!r}, but there are {len(tiers)} tiers, counted from 0"
            )
        edges[np.ix_(tiers[place], tiers[place])] = 0
    claim(paths, knowledge.forbidden_paths, 0)
    claim(edges, knowledge.forbidden_edges, 0)
    claim(paths, knowledge.required_paths, 1)
    claim(edges, knowledge.required_edges, 1)
    return paths, edges


def _path_matrix(knowledge: Any, names: Names, size: int) -> IntArray:
    if isinstance(knowledge, dict):
        raise ValueError("prior_knowledge must be a matrix or a PriorKnowledge, not a dictionary")
    with prefixed("prior_knowledge"):
        table = as_dataset(rows_like_columns(knowledge))
    matrix = table.values
    if matrix.shape != (size, size):
        raise ValueError(
            f"prior_knowledge has shape {matrix.shape}, but {size} variables need ({size}, {size})"
        )
    places = places_by_name(table.names, names, size)
    matrix = matrix[np.ix_(places, places)]
    odd = np.argwhere((matrix > 0) & (matrix != 1))
    if odd.size:
        i, j = odd[0]
        raise ValueError(
            f"prior_knowledge[{i}, {j}] is {matrix[i, j]:g}; use 1 for a path from column "
            f"{column_label(names, j)} to column {column_label(names, i)}, 0 for none, "
            "or -1 if unknown"
        )
    return np.where(matrix < 0, -1, matrix).astype(np.int8)


def _require_consistent(required: BoolArray, ruled_out: BoolArray, names: Names) -> None:
    for start in map(int, np.flatnonzero(required.any(axis=0))):
        came_from = _descendants(required, start)
        for end in came_from:
            if end != start and not ruled_out[end, start]:
                continue
            route = [end, came_from[end]]
            while route[-1] != start:
                route.append(came_from[route[-1]])
            shown = " -> ".join(column_label(names, v) for v in reversed(route))
            if end == start:
                raise ValueError(f"prior knowledge is contradictory: it has the cycle {shown}")
            raise ValueError(
                f"prior knowledge is contradictory: it requires {shown} but rules out any path "
                f"from {column_label(names, start)} to {column_label(names, end)}"
            )


def _descendants(required: BoolArray, start: int) -> dict[int, int]:
    """Each variable that `start` is claimed to reach, with its forerunner on a shortest route."""
    came_from: dict[int, int] = {}
    unseen = np.ones(len(required), dtype=bool)
    queue = [start]
    for cause in queue:
        for effect in np.flatnonzero(required[:, cause] & unseen).tolist():
            unseen[effect] = False
            came_from[effect] = cause
            queue.append(effect)
    return came_from
