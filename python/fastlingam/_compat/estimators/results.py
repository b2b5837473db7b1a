"""The bootstrap's results for a moving average and for a panel."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from ..._bootstrap.draws import Draws
from ..._bootstrap.result import BootstrapEdge, VARBootstrapResult, _Summaries
from ..._graph.graph import Graph
from ..._graph.paths import determined_effects
from ..._input.memory import check_memory
from ..._input.naming import variable_index
from ..._input.options import check_count
from ..._support.public import public
from ..._support.types import FloatArray, Variable
from ..members.counts import as_graphs, strong
from ..members.panel import by_time, over_all_times
from ..members.paths import path_summary


def _view(result: _Summaries, part: Callable[[Graph], Graph]) -> VARBootstrapResult:
    draws = Draws.from_graphs(map(part, result._draws.graphs()))
    return VARBootstrapResult._from_draws(draws, result._names, result._origin)


@public
class VARMABootstrapResult(_Summaries):
    """As `VARBootstrapResult`, with the matrices of the past noises after those of the values.

    Total effects, paths, `edges` and `consensus` are about the values alone. `order` is that of the
    model.
    """

    def __init__(self, adjacency_matrices: Any, total_effects: Any, order: tuple[int, int]) -> None:
        super().__init__(adjacency_matrices, total_effects)
        self._layout = tuple(check_count("each of order", own, 0) for own in order)

    @cached_property
    def _between_variables(self) -> VARBootstrapResult:
        size = self._draws.shape[0]
        result = _view(self, lambda g: g.block(range(size), range(size * (1 + self._layout[0]))))
        result._given_totals = self._given_totals
        return result

    @cached_property
    def _totals(self) -> Draws:
        return self._between_variables._totals

    def edges(
        self, min_probability: float = 0.0, *, confidence: float = 0.95
    ) -> list[BootstrapEdge]:
        """As `VARBootstrapResult.edges`."""
        return self._between_variables.edges(min_probability, confidence=confidence)

    def consensus(self, min_probability: float = 0.5) -> FloatArray:
        """As `VARBootstrapResult.consensus`."""
        return self._between_variables.consensus(min_probability)

    def get_paths(
        self,
        from_index: Variable,
        to_index: Variable,
        from_lag: int = 0,
        to_lag: int = 0,
        min_causal_effect: float | None = None,
    ) -> dict[str, list[Any]]:
        """As `VARBootstrapResult.get_paths`."""
        return self._between_variables.get_paths(
            from_index, to_index, from_lag, to_lag, min_causal_effect
        )


@public
class LongitudinalBootstrapResult(_Summaries):
    """The graphs of a panel. In total effects and `edges`, variable ``t * m + j`` is ``j`` at time
    ``t``. Counts come as a list, with one `VARBootstrapResult`'s answer for each time."""

    def __init__(self, n_timepoints: int, adjacency_matrices: Any, total_effects: Any) -> None:
        stack = np.asarray(adjacency_matrices, dtype=np.float64)
        if stack.ndim != 5 or not stack.size or stack.shape[1::3] != (n_timepoints, stack.shape[3]):
            raise ValueError(
                "adjacency_matrices must have the shape (draws, n_timepoints, lags + 1, m, m); "
                f"got {stack.shape}"
            )
        self._draws = Draws.from_graphs(map(over_all_times, stack))
        self._layout = n_timepoints, stack.shape[2] - 1, stack.shape[2] - 1
        if total_effects is not None:
            self._given_totals = Draws.from_graphs(as_graphs("total_effects", total_effects))

    @property
    def _size(self) -> int:
        return self._draws.shape[0] // self._layout[0]

    @cached_property
    def adjacency_matrices_(self) -> FloatArray:
        """Each draw's `LongitudinalLiNGAM.adjacency_matrices_`."""
        times, lags, _ = self._layout
        cells = len(self._draws) * times * (lags + 1) * self._size**2
        check_memory("adjacency_matrices_", 16 * cells, "use edges(), which stays sparse")
        return np.array([by_time(graph, times, lags) for graph in self._draws.graphs()])

    @cached_property
    def _totals(self) -> Draws:
        def from_the_start(graph: Graph) -> Graph:
            kept = graph.causes >= self._layout[2] * self._size
            later = Graph(graph.shape, graph.places[kept], graph.weights[kept])
            return determined_effects(later, (0, None), len(self._draws))

        return self._given_totals or Draws.from_graphs(map(from_the_start, self._draws.graphs()))

    @cached_property
    def _at_each_time(self) -> list[VARBootstrapResult]:
        stacks = np.nan_to_num(self.adjacency_matrices_).transpose(1, 0, 3, 2, 4)
        return [VARBootstrapResult(own.reshape(*own.shape[:2], -1), None) for own in stacks]

    def get_causal_direction_counts(  # type: ignore[override]
        self,
        n_directions: int | None = None,
        min_causal_effect: float | None = None,
        split_by_causal_effect_sign: bool = False,
    ) -> list[dict[str, list[int]]]:
        """The commonest edges into each time."""
        options = n_directions, min_causal_effect, split_by_causal_effect_sign
        return [own.get_causal_direction_counts(*options) for own in self._at_each_time]

    def get_directed_acyclic_graph_counts(  # type: ignore[override]
        self,
        n_dags: int | None = None,
        min_causal_effect: float | None = None,
        split_by_causal_effect_sign: bool = False,
    ) -> list[dict[str, list[Any]]]:
        """The commonest whole graphs of each time."""
        options = n_dags, min_causal_effect, split_by_causal_effect_sign
        return [own.get_directed_acyclic_graph_counts(*options) for own in self._at_each_time]

    def get_probabilities(self, min_causal_effect: float | None = None) -> FloatArray:
        """The share of draws with each edge, laid out as one draw's matrices are."""
        shares = strong(self._draws, min_causal_effect).shares()
        return np.nan_to_num(by_time(shares, *self._layout[:2]))

    def get_paths(
        self,
        from_index: Variable,
        to_index: Variable,
        from_t: int,
        to_t: int,
        min_causal_effect: float | None = None,
    ) -> dict[str, list[Any]]:
        """As `BootstrapResult.get_paths`, with the variables numbered from those at `from_t`."""
        draws, size = strong(self._draws, min_causal_effect), self._size
        if not check_count("from_t", from_t, 0) <= check_count("to_t", to_t, 0) < self._layout[0]:
            raise ValueError(f"to_t must be from from_t to {self._layout[0] - 1}; got {to_t}")
        names = self._names and tuple(name.removesuffix("[0]") for name in self._names[:size])
        cause = variable_index(from_index, names, size)
        effect = variable_index(to_index, names, size) + size * (to_t - from_t)
        if cause == effect:
            raise ValueError("the path must start and end at different variables or times")
        span = range(size * from_t, size * (to_t + 1))
        return path_summary(lambda: (g.block(span, span) for g in draws.graphs()), cause, effect)
