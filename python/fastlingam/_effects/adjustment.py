"""Which variables to hold fixed. docs/methods.md gives the reasons."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .. import _core
from .._graph.graph import Graph
from .._graph.paths import has_cycle, reach
from .._support.types import BoolArray, IntArray

#: The columns that must be held fixed, and those that may be.
Choice = tuple[IntArray, IntArray]


@dataclass(frozen=True, eq=False)
class Surroundings:
    """Where one cause stands in one graph: the fit's, or a draw's."""

    graph: Graph
    cause: int

    @cached_property
    def _arrows(self) -> tuple[IntArray, IntArray]:
        causes, effects = self.graph.causes, self.graph.effects
        is_now = causes < self.graph.shape[0]
        return causes[is_now], effects[is_now]

    @cached_property
    def _pairs(self) -> tuple[IntArray, IntArray]:
        """Each confounded pair, both ways round."""
        pairs = np.array(self.graph.confounded, dtype=np.intp).reshape(-1, 2)
        return pairs.ravel(), pairs[:, ::-1].ravel()

    def _below(self, starts: Any) -> BoolArray:
        return reach(self.graph.shape[0], starts, *self._arrows)

    def _above(self, starts: Any) -> BoolArray:
        return reach(self.graph.shape[0], starts, *self._arrows[::-1])

    @cached_property
    def descendants(self) -> BoolArray:
        """With the cause itself."""
        return self._below(self.cause)

    @cached_property
    def ancestors(self) -> BoolArray:
        """With the cause itself."""
        return self._above(self.cause)

    @cached_property
    def _perhaps_affected(self) -> BoolArray:
        """A confounded pair may hide an edge, unless that would close a cycle."""
        first, second = self._pairs
        is_free = ~self.ancestors[second]
        tails, heads = self._arrows
        return reach(
            self.graph.shape[0],
            self.cause,
            np.append(tails, first[is_free]),
            np.append(heads, second[is_free]),
        )

    @cached_property
    def undetermined(self) -> set[int]:
        """The variables on which hidden causes leave its effect open."""
        if self.cause not in self._pairs[0]:
            return set()
        if has_cycle(self.graph):
            return set(range(self.graph.shape[0]))
        return set(_core.undetermined_effects(self.graph, [self.cause])[0])

    def choose(self, effect: int, lag: int, allowed: BoolArray, most: int) -> Choice | None:
        """Among a table's present and past columns, where the cause is `lag` steps back. None if
        no set will do. `most` limits those that are needed only for precision."""
        size, width = self.graph.shape
        free = np.append(allowed & ~self._perhaps_affected, np.ones(width - size, dtype=bool))
        needed = np.zeros(width, dtype=bool)
        needed[self.graph.causes_of(self.cause)] = True
        if not lag:
            free[:size] &= ~self._below(effect)
            if self.cause in self._pairs[0]:
                return self._around_hidden_causes(effect)
            # The optimal set of Henckel, Perković and Maathuis (2022).
            on_paths = self.descendants & self._above(effect)
            on_paths[effect] = True
            optimal = self.graph.causes[on_paths[self.graph.effects]]
            if len(np.unique(optimal)) <= most:
                needed[optimal] = True
        return lag * size + np.flatnonzero(needed & free), lag * size + np.flatnonzero(
            ~needed & free
        )

    def _around_hidden_causes(self, effect: int) -> Choice | None:
        """The canonical set is valid if any is (Perković et al. 2018). It leaves open only chains
        of confounded pairs, through itself, from the cause to a mediator or the effect."""
        if self.ancestors[effect]:
            return None
        above = self._above([self.cause, effect])
        first, second = self._pairs
        is_inside = above[first] & above[second]
        district = reach(len(above), self.cause, first[is_inside], second[is_inside])
        held = above & ~self.descendants
        held[effect] = False
        if np.count_nonzero(district & ~held) > 1:
            return None
        return np.flatnonzero(held), np.empty(0, dtype=np.intp)
