"""What the bootstrap returns."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from .. import _core
from .._compat.members.counts import Counts, LaggedPaths, Paths
from .._graph.graph import Graph
from .._graph.paths import determined_effects, undetermined_places
from .._input.lags import by_lag
from .._input.memory import check_memory
from .._input.options import check_number
from .._saving.schema import DRAWS_KEYS, ORIGIN_KEYS, dump, restore
from .._saving.storable import Storable
from .._support.public import public
from .._support.types import FloatArray, IntArray, Names, Variable
from .._support.warn import warn
from .draws import Draws

T = TypeVar("T", bound="_Summaries")

_FEW_CLUSTERS = 10


@public
@dataclass(frozen=True)
class BootstrapEdge:
    """An edge across all draws. A draw that lacks it counts as a weight of zero."""

    cause: Variable
    effect: Variable
    probability: float
    median: float
    lower: float
    upper: float
    lag: int = 0


@dataclass
class Origin:
    """Enough to rebuild the rows of each draw."""

    seed: int
    pool_sizes: list[int]
    pool: int
    attempts: list[int] = field(repr=False)
    #: As in `Fitted`, but of a group only its own.
    digests: tuple[str, ...] = field(default=(), repr=False)
    #: By row: its cluster, if whole clusters were drawn. The pools' sizes then count those.
    clusters: IntArray | None = field(default=None, repr=False)

    @property
    def n_rows(self) -> int:
        return self.pool_sizes[self.pool] if self.clusters is None else len(self.clusters)

    def drawn_rows(self) -> Iterator[Any]:
        members = None
        if self.clusters is not None:
            ends = np.cumsum(np.bincount(self.clusters))
            members = np.split(np.argsort(self.clusters, kind="stable"), ends[:-1])
        for k, attempt in enumerate(self.attempts):
            drawn = _core.drawn_rows(self.seed, k, attempt, self.pool_sizes, self.pool)
            yield drawn if members is None else np.concatenate([members[own] for own in drawn])


def _likeliest(shares: Graph, min_probability: float) -> IntArray:
    """The edges with at least that share, from the commonest down."""
    least = check_number("min_probability", min_probability, 0, 1)
    return np.argsort(-shares.weights, kind="stable")[: np.sum(shares.weights >= least)]


class _Summaries(Counts, Storable):
    _saved_kind = "bootstrap"
    _origin: Origin | None = None
    #: The label of the group, if there were several.
    _group: Variable | None = None
    #: What a subclass needs to find its matrices in the draws.
    _layout: tuple[int, ...] = ()
    #: Whether an edge of a draw may be a curve.
    _may_bend = False

    @classmethod
    def _from_draws(cls: type[T], draws: Draws, names: Names, origin: Origin | None) -> T:
        result = cls.__new__(cls)
        result._draws, result._names, result._origin = draws, names, origin
        return result

    def _dump(self) -> dict[str, Any]:
        return {
            "draws": dump(self._draws, DRAWS_KEYS),
            "confounded": dump(self._confounded, DRAWS_KEYS),
            "names": self._names,
            "origin": dump(self._origin, ORIGIN_KEYS),
            "digests": self._origin.digests if self._origin else (),
            "clusters": self._origin and self._origin.clusters,
            "group": self._group,
            "totals": dump(self._given_totals, DRAWS_KEYS),
            "indices": self._given_indices,
            "layout": self._layout,
            "may_bend": self._may_bend,
        }

    def _restore(self, state: dict[str, Any]) -> None:
        self._draws = Draws(*(state["draws"][key] for key in DRAWS_KEYS))
        self._confounded = restore(Draws, state.get("confounded"), DRAWS_KEYS)
        self._names, self._group = state["names"], state["group"]
        self._origin = restore(Origin, state["origin"], ORIGIN_KEYS)
        if self._origin:
            self._origin.digests = tuple(state.get("digests", ()))
            self._origin.clusters = state.get("clusters")
        self._may_bend = state.get("may_bend", False)
        self._given_totals = restore(Draws, state["totals"], DRAWS_KEYS)
        self._given_indices, self._layout = state["indices"], state.get("layout", ())

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__}: {self.n_sampling_} draws, {self._draws.shape[0]} variables>"
        )

    @property
    def n_sampling_(self) -> int:
        """The number of draws."""
        return len(self._draws)

    @property
    def n_redrawn_(self) -> int:
        """How many resamples were degenerate, and so drawn again."""
        return sum(self._origin.attempts) if self._origin else 0

    def _warnings(self) -> list[str]:
        message = (
            f"{self.n_redrawn_} resamples had a constant or dependent column and were drawn again, "
            "so rare rows are over-represented; drop nearly constant columns, or add rows"
        )
        origin, warnings = self._origin, [message] * bool(self.n_redrawn_)
        if origin and origin.clusters is not None and min(origin.pool_sizes) < _FEW_CLUSTERS:
            warnings.append(
                f"with only {min(origin.pool_sizes)} clusters to draw from, the resamples agree "
                "more than new data would"
            )
        return warnings

    @cached_property
    def adjacency_matrices_(self) -> FloatArray:
        """Each draw's weights: ``[k, i, j]`` is the effect of ``j`` on ``i``. Built on demand.

        A confounded pair is NaN both ways.
        """
        matrices = self._draws.dense("adjacency_matrices_")
        for k, graph in enumerate(self._graphs()):
            for i, j in graph.confounded:
                matrices[k, i, j] = matrices[k, j, i] = np.nan
        return matrices

    @cached_property
    def total_effects_(self) -> FloatArray:
        """Each draw's total effects, laid out as `adjacency_matrices_` is. Built on first use.

        One that a hidden cause leaves undetermined is NaN, and in the summaries counts as none.
        """
        matrices = self._totals.dense("total_effects_")
        for k, graph in enumerate(self._graphs()):
            matrices[k].ravel()[undetermined_places(graph)] = np.nan
        return matrices

    def _graphs(self) -> Iterator[Graph]:
        if self._confounded is None:
            yield from self._draws.graphs()
            return
        for graph, bidirected in zip(self._draws.graphs(), self._confounded.graphs(), strict=True):
            pairs = zip(map(int, bidirected.effects), map(int, bidirected.causes), strict=True)
            yield replace(graph, confounded=tuple(pairs))

    @cached_property
    def _totals(self) -> Draws:
        if self._given_totals is not None:
            return self._given_totals
        if self._may_bend:
            warn("these total effects multiply the slopes of best lines, not curves or odds")
        return Draws.from_graphs(
            determined_effects(graph, (0, None), len(self._draws)) for graph in self._graphs()
        )

    @cached_property
    def resampled_indices_(self) -> list[list[int]] | None:
        """The rows of each draw; for a time series, the rows of the residuals."""
        origin = self._origin
        if origin is None:
            return self._given_indices
        size = 40 * len(self._draws) * origin.n_rows
        check_memory("resampled_indices_", size, "run fewer draws with the same random_state")
        return [rows.tolist() for rows in origin.drawn_rows()]

    def edges(
        self, min_probability: float = 0.0, *, confidence: float = 0.95
    ) -> list[BootstrapEdge]:
        """Each edge that any draw has, the likeliest first, with a percentile interval."""
        tail = (1 - check_number("confidence", confidence, 0, 1)) / 2
        size, width = self._draws.shape
        found = self._draws.shares()
        ranked = _likeliest(found, min_probability)
        places, shares = found.places[ranked], found.weights[ranked]
        spreads = self._draws.quantiles(places, [0.5, tail, 1 - tail], zeros=True)
        labels: Any = self._names or range(size)
        table: Any = np.vstack([shares, spreads]).T.tolist()
        return [
            BootstrapEdge(
                labels[p % size], labels[p // width], share, mid, low, high, p % width // size
            )
            for p, (share, mid, low, high) in zip(map(int, places), table, strict=True)
        ]

    def consensus(self, min_probability: float = 0.5) -> FloatArray:
        """An acyclic graph of the edges that at least this share of the draws have.

        They are taken from the commonest down, and one that would close a cycle is left out. The
        result is a matrix or, with lags, a stack of one per lag. Each weight is the median over the
        draws that have the edge; `KnownGraph` fits them anew.
        """
        found, size = self._draws.shares(), self._draws.shape[0]
        ranked = _likeliest(found, min_probability)
        is_lagged = found.causes[ranked] >= size
        now = ranked[~is_lagged]
        ends = np.column_stack([found.causes[now], found.effects[now]]).tolist()
        kept = [*now[_core.acyclic_subset(ends, size, (1, None))], *ranked[is_lagged]]
        places = found.places[sorted(kept)]
        medians = self._draws.quantiles(places, [0.5], zeros=False)[0]
        matrix = Graph(found.shape, places, medians).to_dense()
        return matrix if found.shape[1] == size else by_lag(matrix)


@public
class BootstrapResult(_Summaries, Paths):
    """The graphs fitted to many resamples of a table.

    An estimator's ``bootstrap`` makes one. It can also be built from a list of matrices, their
    total effects (or None to work them out) and optionally their rows.
    """

    def confounded_pairs(self) -> dict[tuple[Variable, Variable], float]:
        """Each pair that shares a hidden cause in any draw, with the share of such draws, the
        likeliest first."""
        if self._confounded is None:
            return {}
        found = self._confounded.shares()
        labels: Any = self._names or range(found.shape[0])
        return {
            (labels[found.effects[k]], labels[found.causes[k]]): float(found.weights[k])
            for k in np.argsort(-found.weights, kind="stable")
        }


@public
class VARBootstrapResult(_Summaries, LaggedPaths):
    """The same for a time series. A draw's matrices stand side by side, so the cause numbered
    ``lag * m + j`` is variable ``j``, ``lag`` steps earlier."""
