"""Prior knowledge: its matrix form, and the check that it does not contradict itself."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeAlias, cast

import numpy as np

from .._support.advice import USE_LAGS
from .._support.types import IntArray, Names
from .memory import check_memory
from .model import Knowledge, KnownOptions, Model, SearchOptions
from .naming import (
    ColumnLabels,
    VariableFinder,
    column_label,
    places_by_name,
    prefixed,
    rows_like_columns,
)
from .options import check_count, check_flag
from .prior import PriorKnowledge
from .regulators import find_regulators
from .tables import as_dataset

#: By effect and cause.
_Claims: TypeAlias = dict[tuple[int, int], int]


def checked_knowledge(knowledge: Any, softly: Any, names: Names, size: int) -> Knowledge | None:
    """The claims about paths and edges, as the core takes them."""
    soft = check_flag("apply_prior_knowledge_softly", softly)
    if knowledge is None:
        return None
    if not isinstance(knowledge, PriorKnowledge):
        matrix = _path_matrix(knowledge, names, size)
        # In a matrix, zeros in both directions commonly mean just "no edge".
        _require_consistent(
            map(tuple, np.argwhere(matrix == 1).tolist()),
            lambda i, j: not soft and matrix[i, j] == 0 and matrix[j, i] != 0,
            names,
        )
        return Knowledge(matrix, soft)
    with prefixed("prior_knowledge"):
        named = _NamedClaims(knowledge, names, size)
    required = {pair for some in (named.paths, named.edges) for pair in some if some[pair] == 1}
    _require_consistent(sorted(required), named.rules_out_path, names)
    paths, edges, lagged = (
        np.array([(*pair, some[pair]) for pair in sorted(some)], dtype=np.int64)
        for some in (named.paths, named.edges, named.lagged)
    )
    tiers = tuple(named.tiers) if max(named.tiers) >= 0 or knowledge.tiers else ()
    closed = tuple(sorted(named.closed))
    return Knowledge(None, soft, tiers, closed, paths, edges, lagged, named.randomized)


def knowledge_notices(knowledge: Any, names: Names, size: int) -> tuple[str, ...]:
    if not isinstance(knowledge, PriorKnowledge) or knowledge.regulators is None:
        return ()
    return find_regulators(knowledge.regulators, names, size)[1]


def require_lags_for_knowledge(model: Model, size: int) -> None:
    """Claims about lagged edges need a model that has those edges, and chooses among them."""
    knowledge = model.settings.knowledge
    if knowledge and knowledge.randomized and model.var and model.var.pruning is None:
        raise ValueError("a randomized variable has no cause in the past, which needs prune=True")
    if knowledge is None or knowledge.lagged_edges is None or not knowledge.lagged_edges.size:
        return
    if isinstance(model.method, SearchOptions) and model.method.given:
        return
    source = "the graph" if isinstance(model.method, KnownOptions) else "prior_knowledge"
    if model.var is None:
        raise ValueError(f"{source} has an edge with a lag, but this is no time series; {USE_LAGS}")
    if model.var.pruning is None:
        raise ValueError(f"{source} has an edge with a lag, which needs prune=True")
    _, causes, claims = knowledge.lagged_edges.T
    if (last := (causes * claims).max() // size) > model.var.lags:
        raise ValueError(f"{source} requires an edge at lag {last}; use lags={last}")


class _NamedClaims:
    """A `PriorKnowledge` by position, in memory that follows what it lists."""

    def __init__(self, knowledge: PriorKnowledge, names: Names, size: int) -> None:
        self._names, self._find = names, VariableFinder(names, size)
        self._size = size
        self.tiers = [-1] * size
        for place, tier in enumerate(knowledge.tiers):
            for v in self._positions(tier):
                if self.tiers[v] not in (-1, place):
                    raise ValueError(f"column {column_label(names, v)} is in two tiers")
                self.tiers[v] = place
        count = len(knowledge.tiers)
        for place in knowledge.no_edges_within:
            if place not in range(count):
                raise ValueError(
                    f"no_edges_within has {place!r}, but there are {count} tiers, counted from 0"
                )
        self.closed = {int(place) for place in knowledge.no_edges_within}
        self.paths: _Claims = dict.fromkeys(self._pairs(knowledge.forbidden_paths), 0)
        self.edges: _Claims = dict.fromkeys(self._pairs(knowledge.forbidden_edges, True), 0)
        with prefixed("randomized"):
            self.randomized = tuple(sorted(set(self._positions(knowledge.randomized))))
        check_memory("the randomized variables", 200 * size * len(self.randomized), "use tiers")
        self.paths |= {
            (v, other): 0 for v in self.randomized for other in range(size) if other != v
        }
        if knowledge.regulators is not None:
            self._allow_only(find_regulators(knowledge.regulators, names, size)[0], count)
        self._require(self.paths, knowledge.required_paths, self.rules_out_path)
        self._require(self.edges, knowledge.required_edges, self._rules_out_edge)
        self.lagged = {pair: self.edges.pop(pair) for pair in list(self.edges) if pair[1] >= size}

    def _allow_only(self, regulators: list[int], n_tiers: int) -> None:
        """The others form a last tier with no edges inside, unless their own tier says more."""
        others = sorted(set(range(self._size)).difference(regulators))
        last = max(n_tiers, 1)
        movable = (-1,) if last - 1 in self.closed else (-1, last - 1)
        staying = [v for v in others if self.tiers[v] not in movable]
        for v in regulators if not n_tiers else ():
            self.tiers[v] = 0
        for v in set(others).difference(staying):
            self.tiers[v] = last
        self.closed.add(last)
        # No tier keeps them from affecting a variable that is in none.
        free = [v for v in regulators if self.tiers[v] < 0]
        pairs = len(staying) * self._size + len(free) * len(others)
        check_memory("these tiers and regulators", 200 * pairs, "leave out the tiers")
        self.edges |= {(v, cause): 0 for cause in staying for v in range(self._size) if v != cause}
        self.edges |= {(v, cause): 0 for cause in others for v in free}

    def rules_out_path(self, effect: int, cause: int) -> bool:
        return self.tiers[cause] > self.tiers[effect] >= 0 or self.paths.get((effect, cause)) == 0

    def _rules_out_edge(self, effect: int, cause: int) -> bool:
        if cause >= self._size:
            return self.edges.get((effect, cause)) == 0 or effect in self.randomized
        inside = self.tiers[cause] == self.tiers[effect] and self.tiers[cause] in self.closed
        return inside or self.edges.get((effect, cause)) == 0

    def _positions(self, variables: Any) -> list[int]:
        if isinstance(variables, str) or not isinstance(variables, Iterable):
            raise ValueError(f"expected a list of variables, got {variables!r}")
        return list(map(self._find, variables))

    def _pairs(self, pairs: Any, may_lag: bool = False) -> Iterator[tuple[int, int]]:
        """Each effect, and the column of its cause among the present and the past."""
        for pair in pairs:
            has_lag = may_lag and isinstance(pair, list | tuple) and len(pair) == 3
            lag = check_count(f"the lag of {pair!r}", pair[2], 0) if has_lag else 0
            if len(ends := self._positions(pair[:2] if has_lag else pair)) != 2:
                raise ValueError(
                    f"expected a (cause, effect) pair{', perhaps with a lag' * may_lag}, "
                    f"got {pair!r}"
                )
            yield ends[1], lag * self._size + ends[0]

    def _require(self, claims: _Claims, pairs: Any, ruled_out: Callable[[int, int], bool]) -> None:
        for effect, cause in self._pairs(pairs, claims is self.edges):
            if ruled_out(effect, cause):
                labels = ColumnLabels(self._names, self._size)
                shown = f"{labels[cause]} -> {labels[effect]}"
                raise ValueError(f"it is contradictory: {shown} is both required and ruled out")
            claims[effect, cause] = 1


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


def _require_consistent(
    required: Iterable[tuple[int, ...]], ruled_out: Callable[[int, int], bool], names: Names
) -> None:
    effects: dict[int, list[int]] = {}
    for effect, cause in required:
        effects.setdefault(cause, []).append(effect)
    for start in sorted(effects):
        came_from = _descendants(effects, start)
        for end in came_from:
            if end != start and not ruled_out(end, start):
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


def require_acyclic(edges: IntArray, names: Names) -> None:
    """`edges` has rows of an effect and a cause."""
    import graphlib

    causes: dict[int, list[int]] = {}
    for effect, cause in cast(Any, edges.tolist()):
        causes.setdefault(effect, []).append(cause)
    try:
        graphlib.TopologicalSorter(causes).prepare()
    except graphlib.CycleError as error:
        shown = " -> ".join(column_label(names, v) for v in error.args[1])
        raise ValueError(f"the graph has the cycle {shown}; drop one of those edges") from None


def _descendants(effects: dict[int, list[int]], start: int) -> dict[int, int]:
    """Each variable that `start` is claimed to reach, with its forerunner on a shortest route."""
    came_from: dict[int, int] = {}
    queue = [start]
    for cause in queue:
        for effect in effects.get(cause, ()):
            if effect not in came_from:
                came_from[effect] = cause
                queue.append(effect)
    return came_from
