"""Sums over the directed paths of a weighted graph."""

from __future__ import annotations

from typing import Any

import numpy as np

from .. import _core
from .._input.memory import memory_limit, refusal
from .._support.types import BoolArray, FloatArray, IntArray
from .graph import Graph


def reach(size: int, starts: Any, tails: IntArray, heads: IntArray) -> BoolArray:
    """By variable: whether it is a start, or arrows from `tails` to `heads` lead there from one."""
    reached = np.zeros(size, dtype=bool)
    reached[starts] = True
    while len(further := heads[reached[tails] & ~reached[heads]]):
        reached[further] = True
    return reached


def path_sum(graph: Graph, cause: int, effect: int) -> float:
    """The sum over all paths of the product of their weights."""
    if cause == effect:
        raise ValueError("from_index and to_index must be different variables")
    return float(_core.effects_of(graph, cause)[effect])


def total_effects(graph: Graph, resources: _core.Resources, copies: int = 1) -> Graph:
    """Those sums for all pairs, each as an edge. There must be room for `copies` like it."""
    cells = graph.shape[0] * graph.shape[1]
    limit = memory_limit() if cells * copies > 1e6 else np.inf
    found = _core.total_effects(graph, int(min(cells, limit / (50 + 30 * copies))), resources)
    if found is None:
        alternative = "use fewer draws, or ask for one pair" if copies > 1 else "ask for one pair"
        raise refusal("all the total effects", "more memory", limit, alternative)
    return Graph(*found)


def has_cycle(graph: Graph) -> bool:
    try:
        _core.topological_order(graph)
    except ValueError:
        return True
    return False


def undetermined_places(graph: Graph) -> IntArray:
    """The total effects that hidden causes leave open, as row-major positions."""
    size, width = graph.shape
    causes = sorted({v for pair in graph.confounded for v in pair})
    if causes and has_cycle(graph):
        # RCD's tests can contradict each other.
        return np.flatnonzero(~np.eye(size, width, dtype=bool))
    found = _core.undetermined_effects(graph, causes) if causes else []
    places = [v * width + cause for cause, own in zip(causes, found, strict=True) for v in own]
    return np.array(places, dtype=np.intp)


def determined_effects(graph: Graph, resources: _core.Resources, copies: int = 1) -> Graph:
    """`total_effects` without those."""
    if graph.confounded and has_cycle(graph):
        return Graph(graph.shape, graph.places[:0], graph.weights[:0])
    totals = total_effects(graph, resources, copies)
    if not graph.confounded:
        return totals
    kept = ~np.isin(totals.places, undetermined_places(graph))
    return Graph(totals.shape, totals.places[kept], totals.weights[kept])


def unrolled(graph: Graph) -> Graph:
    """The square graph over all the lags that the graph covers."""
    size, width = graph.shape
    shifts = [(start, graph.causes + start < width) for start in range(0, width, size)]
    places = [graph.places[fits] + start * (width + 1) for start, fits in shifts]
    weights = [graph.weights[fits] for _, fits in shifts]
    return Graph((width, width), np.concatenate(places), np.concatenate(weights))


def responses(graph: Graph, cause: int, steps: int, resources: _core.Resources) -> FloatArray:
    """Entry ``[h, i]`` is the change in ``i``, ``h`` steps after a unit is added to `cause`."""
    impulse = np.zeros((steps + 1, graph.shape[0]))
    impulse[0, cause] = 1
    return _core.propagate(graph, impulse, resources)


def edge_totals(graph: Graph, resources: _core.Resources) -> FloatArray:
    """For each edge, the total effect of its cause on its effect, at its lag. It is NaN where
    hidden causes or a cycle leave that open."""
    if has_cycle(graph):
        return np.full(len(graph.places), np.nan)
    totals = _core.edge_totals(unrolled(graph), resources)[: len(graph.places)]
    if graph.confounded:
        totals[np.isin(graph.places, undetermined_places(graph))] = np.nan
    return totals
