"""Between a panel's one graph over all times, and its matrices by time and lag."""

from __future__ import annotations

import numpy as np

from ..._graph.graph import Graph
from ..._support.types import FloatArray


def by_time(graph: Graph, times: int, lags: int) -> FloatArray:
    """Entry ``[t, lag, i, j]`` is the effect on ``i`` at ``t`` of ``j``, `lag` steps earlier. It is
    NaN for the times that lack a past."""
    size = graph.shape[0] // times
    matrices = np.zeros((times, lags + 1, size, size))
    (time, effects), (then, causes) = np.divmod(graph.effects, size), np.divmod(graph.causes, size)
    matrices[time, time - then, effects, causes] = graph.weights
    matrices[:lags] = np.nan
    return matrices


def over_all_times(matrices: FloatArray) -> Graph:
    """The reverse. NaN is no edge."""
    times, _, size, _ = matrices.shape
    weights = np.nan_to_num(matrices)
    time, lag, effects, causes = found = np.nonzero(weights)
    places = (time * size + effects) * times * size + (time - lag) * size + causes
    order = np.argsort(places)
    order = order[(lag <= time)[order]]
    return Graph((times * size, times * size), places[order], weights[found][order])
