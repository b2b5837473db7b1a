"""Prior knowledge: its matrix form, and the check that it does not contradict itself."""

from __future__ import annotations

from typing import Any

import numpy as np

from ._types import BoolArray, IntArray, Names
from ._validation import as_dataset, column_label, prefixed


def knowledge_options(knowledge: Any, soft: bool, names: Names, size: int) -> dict[str, Any]:
    """The claims about paths and edges as the core takes them: 1, 0, or -1 for unknown."""
    if knowledge is None:
        return {}
    paths = _path_matrix(knowledge, names, size)
    _require_consistent(paths, paths == 1, soft, names)
    return {"paths": paths, "soft": soft}


def _path_matrix(knowledge: Any, names: Names, size: int) -> IntArray:
    with prefixed("prior_knowledge"):
        table = as_dataset(knowledge)
    matrix = table.values
    if matrix.shape != (size, size):
        raise ValueError(
            f"prior_knowledge has shape {matrix.shape}, but {size} variables need ({size}, {size})"
        )
    if names and table.names and set(names) == set(table.names):
        places = [table.names.index(name) for name in names]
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


def _require_consistent(paths: IntArray, required: BoolArray, soft: bool, names: Names) -> None:
    # An absent path implies an order only if the reverse path is not absent too.
    ruled_out = (paths == 0) & (paths.T != 0) & (not soft)
    for start in np.flatnonzero(required.any(axis=0)):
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
    queue = [int(start)]
    for cause in queue:
        for effect in np.flatnonzero(required[:, cause] & unseen).tolist():
            unseen[effect] = False
            came_from[effect] = cause
            queue.append(effect)
    return came_from
