"""The ``get_`` methods of a bootstrap's result, whose ties fall as in the lingam package."""

from __future__ import annotations

import numbers
from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np

from ..._bootstrap.draws import Draws
from ..._graph.graph import Graph
from ..._graph.paths import unrolled
from ..._input.naming import variable_index
from ..._input.options import check_count
from ..._support.types import FloatArray, IntArray, Names, Variable
from .paths import path_summary


def strong(draws: Draws, min_causal_effect: float | None) -> Draws:
    """Only the entries that are larger in size."""
    least = min_causal_effect
    if least is not None and not (isinstance(least, numbers.Real) and least > 0):
        raise ValueError(f"min_causal_effect must be greater than 0; got {least!r}")
    kept = np.abs(draws.values) > float(least or 0)
    starts = np.concatenate([[0], np.cumsum(kept)])[draws.starts]
    return Draws(draws.shape, starts, draws.places[kept], draws.values[kept])


def _commonest(counts: Any, name: str = "", most: int | None = None) -> IntArray:
    # NumPy's default sort is not stable, but it is what orders ties in the lingam package.
    return np.argsort(-np.asarray(counts))[: None if most is None else check_count(name, most)]


def _ends(places: Any, width: int) -> dict[str, list[int]]:
    effects, causes = np.divmod(np.asarray(places, dtype=np.intp), width)
    return {"from": causes.tolist(), "to": effects.tolist()}


def as_graphs(name: str, matrices: Any) -> list[Graph]:
    """NaN both ways is a confounded pair, and any other NaN is no edge."""
    stack = np.asarray(matrices, dtype=np.float64)
    if stack.ndim != 3 or not stack.size or stack.shape[2] % stack.shape[1]:
        raise ValueError(f"{name} must be a list of matrices of one shape; got shape {stack.shape}")
    return [
        replace(
            Graph.from_dense(np.nan_to_num(matrix)), confounded=Graph.from_dense(matrix).confounded
        )
        for matrix in stack
    ]


class Counts:
    """The lingam package builds a result from matrices, and counts the edges in those."""

    _draws: Draws
    #: None if no draw has a confounded pair.
    _confounded: Draws | None = None
    _names: Names = None
    _given_totals: Draws | None = None
    _given_indices: Any = None

    def __init__(
        self, adjacency_matrices: Any, total_effects: Any, resampled_indices: Any = None
    ) -> None:
        graphs = as_graphs("adjacency_matrices", adjacency_matrices)
        self._draws, self._confounded = Draws.from_graphs(graphs), Draws.of_confounded(graphs)
        if total_effects is not None:
            self._given_totals = Draws.from_graphs(as_graphs("total_effects", total_effects))
        self._given_indices = resampled_indices

    @property
    def _totals(self) -> Draws:
        raise NotImplementedError

    def _index(self, variable: Variable) -> int:
        return variable_index(variable, self._names, self._draws.shape[0])

    def get_probabilities(
        self, min_causal_effect: float | None = None
    ) -> FloatArray | list[FloatArray]:
        """The share of draws with each edge: a matrix or, with lags, a list of one per lag."""
        shares = strong(self._draws, min_causal_effect).shares().to_dense()
        size, width = shares.shape
        return shares if size == width else np.hsplit(shares, width // size)

    def get_causal_direction_counts(
        self,
        n_directions: int | None = None,
        min_causal_effect: float | None = None,
        split_by_causal_effect_sign: bool = False,
    ) -> dict[str, list[int]]:
        """The commonest edges, as lists under "from", "to", "count" and, if split, "sign"."""
        draws = strong(self._draws, min_causal_effect)
        positive = (draws.values > 0) & bool(split_by_causal_effect_sign)
        keys, counts = np.unique(2 * draws.places.astype(np.intp) + positive, return_counts=True)
        top = _commonest(counts, "n_directions", n_directions)
        result = {**_ends(keys[top] // 2, draws.shape[1]), "count": counts[top].tolist()}
        if split_by_causal_effect_sign:
            result["sign"] = (keys[top] % 2 * 2 - 1).tolist()
        return result

    def get_directed_acyclic_graph_counts(
        self,
        n_dags: int | None = None,
        min_causal_effect: float | None = None,
        split_by_causal_effect_sign: bool = False,
    ) -> dict[str, list[Any]]:
        """The commonest whole graphs, as lists under "dag" and "count"."""
        draws = strong(self._draws, min_causal_effect)
        end = draws.shape[0] * draws.shape[1]
        # These keys sort as the dense matrices of signs would.
        tally: Counter[tuple[int, ...]] = Counter()
        for graph in draws.graphs():
            signs = np.where((graph.weights < 0) & bool(split_by_causal_effect_sign), -1, 1)
            tally[(*(signs * (end - graph.places)).tolist(), 0)] += 1
        keys = sorted(tally)
        top = [keys[k] for k in _commonest([tally[key] for key in keys], "n_dags", n_dags)]
        dags = [_ends(end - np.abs(key[:-1]), draws.shape[1]) for key in top]
        for dag, key in zip(dags, top, strict=True) if split_by_causal_effect_sign else ():
            dag["sign"] = np.sign(key[:-1]).tolist()
        return {"dag": dags, "count": [tally[key] for key in top]}

    def get_total_causal_effects(
        self, min_causal_effect: float | None = None
    ) -> dict[str, list[Any]]:
        """The likeliest total effects, as lists under "from", "to", "effect" and "probability".

        The effect is the median over the draws in which it is not zero.
        """
        found = strong(self._totals, min_causal_effect).shares()
        ranked = _commonest(found.weights)
        places = found.places[ranked]
        effects = self._totals.quantiles(places, [0.5], zeros=False)[0]
        return {
            **_ends(places, found.shape[1]),
            "effect": effects.tolist(),
            "probability": found.weights[ranked].tolist(),
        }


class Paths(Counts):
    def get_paths(
        self, from_index: Variable, to_index: Variable, min_causal_effect: float | None = None
    ) -> dict[str, list[Any]]:
        """The paths between two variables, as lists under "path", "effect" and "probability".

        It refuses to list more than a million.
        """
        draws = strong(self._draws, min_causal_effect)
        return path_summary(draws.graphs, self._index(from_index), self._index(to_index))


class LaggedPaths(Counts):
    def get_paths(
        self,
        from_index: Variable,
        to_index: Variable,
        from_lag: int = 0,
        to_lag: int = 0,
        min_causal_effect: float | None = None,
    ) -> dict[str, list[Any]]:
        """As `BootstrapResult.get_paths`, between variables at the given lags."""
        size, width = self._draws.shape
        lags = width // size - 1
        if not check_count("to_lag", to_lag, 0) <= check_count("from_lag", from_lag, 0) <= lags:
            raise ValueError(f"from_lag must be from to_lag to {lags}; got {from_lag}")
        cause = self._index(from_index) + size * from_lag
        effect = self._index(to_index) + size * to_lag
        if cause == effect:
            raise ValueError("the path must start and end at different variables or lags")
        draws = strong(self._draws, min_causal_effect)
        return path_summary(lambda: map(unrolled, draws.graphs()), cause, effect)
