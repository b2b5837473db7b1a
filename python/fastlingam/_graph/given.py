"""A graph as a user gives it: pairs, a matrix, a NetworkX graph or a fitted model."""

from __future__ import annotations

import numbers
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._input.memory import check_memory
from .._input.naming import VariableFinder, listing, places_by_name, rows_like_columns
from .._input.options import check_count
from .._support.types import FloatArray, IntArray, Names, Variable
from .fitted import Fitted
from .graph import Graph

_FORMS = "a list of (cause, effect) pairs, a matrix, a NetworkX graph or a fitted model"


@dataclass(frozen=True, eq=False)
class GivenGraph:
    """Its variables are positions among `labels`, or among `size` columns if it has none."""

    labels: Sequence[Variable] | None
    #: None for a list of edges, which need not mention every variable.
    size: int | None
    #: Rows of a cause, an effect and a lag.
    edges: IntArray
    #: Rows of two variables that share a hidden cause.
    confounded: IntArray
    #: Whether a number may be the label of a column, as a node is, and not just its position.
    has_nodes: bool = False
    #: One for each edge, unless it came without them.
    weights: FloatArray | None = None

    def placed(self, names: Names, size: int) -> GivenGraph:
        """The same graph among those columns: by name if both have names, else by position."""
        if self.size is not None and (names is None or self.labels is None):
            if self.size != size:
                raise ValueError(f"it has {self.size} variables instead of {size}")
            return self
        assert self.labels is not None
        find, known = VariableFinder(names, size), set(names or ())

        def place(label: Variable) -> int:
            if str(label) in known and (self.has_nodes or isinstance(label, str)):
                return find(str(label))
            # That is how the outputs name the columns of an array.
            is_numbered = names is None and re.fullmatch(r"x\d{1,9}", str(label))
            return find(int(str(label)[1:]) if is_numbered else label)

        places = np.array([place(label) for label in self.labels], dtype=np.intp)
        edges = np.column_stack([places[self.edges[:, :2]], self.edges[:, 2]])
        return GivenGraph(names, size, edges, places[self.confounded], weights=self.weights)

    def standalone(self) -> GivenGraph:
        """With no table to place it in. Edges between numbers are between those positions."""
        if self.size is not None:
            return self
        labels: Any = self.labels
        if labels and not any(isinstance(label, str) for label in labels):
            return self.placed(None, 1 + max(labels))
        return replace(self, labels=tuple(map(str, labels)), size=len(labels))

    def as_matrix(self) -> FloatArray:
        """Once it is placed. An edge with no weight is 1, and a confounded pair NaN both ways."""
        if self.edges[:, 2].any():
            raise ValueError("this needs the graph of one table, but that has lagged edges")
        assert self.size is not None
        check_memory("the graph as a matrix", 8 * self.size**2, "use fewer variables")
        matrix = np.zeros((self.size, self.size))
        matrix[self.edges[:, 1], self.edges[:, 0]] = 1 if self.weights is None else self.weights
        matrix[tuple(self.confounded.T)] = matrix[tuple(self.confounded.T[::-1])] = np.nan
        return matrix

    def labelled_edges(self) -> list[tuple[Variable, Variable, int]]:
        labels: Any = self.labels or range(self.size or 0)
        rows: Any = self.edges.tolist()
        return [(labels[cause], labels[effect], lag) for cause, effect, lag in rows]


def read_graph(graph: Any) -> GivenGraph:
    if hasattr(graph, "fit") and not hasattr(graph, "columns"):
        return _from_model(graph)
    if hasattr(graph, "is_directed") and hasattr(graph, "nodes"):
        return _from_networkx(graph)
    if hasattr(graph, "columns"):
        return _from_frame(graph)
    if hasattr(graph, "tocoo") or (isinstance(graph, np.ndarray) and graph.dtype.kind in "biuf"):
        return _from_matrices(graph, None)
    if isinstance(graph, str | bytes | Mapping) or not isinstance(graph, Iterable):
        raise ValueError(f"a graph must be {_FORMS}, not a {type(graph).__name__}")
    items = list(graph)
    if is_matrix(items):
        return _from_matrices(items, None)
    return _from_edges(items, weights=[getattr(item, "weight", None) for item in items])


def read_for_table(graph: Any, names: Names, size: int) -> tuple[GivenGraph, list[int]]:
    """The graph among a table's columns, and where each of its own variables is there. A model of
    groups stands for its last, and labels that do not fit go by position, with a warning."""
    fitted = getattr(graph, "_state", None)
    if isinstance(fitted, Fitted) and len(fitted.groups) > 1:
        given = _from_graph(fitted.groups[-1].graph, fitted.names)
    else:
        given = read_graph(graph)
    if given.size is None:
        return given.placed(names, size), list(range(size))
    if given.size != size:
        raise ValueError(f"its shape is {(given.size,) * 2}, but the table has {size} columns")
    own = None if given.labels is None else tuple(map(str, given.labels))
    places: Any = np.argsort(places_by_name(own, names, size))
    edges = np.column_stack([places[given.edges[:, :2]], given.edges[:, 2]])
    return GivenGraph(
        names, size, edges, places[given.confounded], weights=given.weights
    ), places.tolist()


def is_matrix(items: list[Any]) -> bool:
    """Two or three tuples of whole numbers could be either, but no edge joins a variable to itself
    at once."""
    if not items or hasattr(items[0], "cause") or not isinstance(items[0], Iterable):
        return False
    if any(hasattr(item, "tocoo") or getattr(item, "ndim", 1) == 2 for item in items):
        return True
    if not all(isinstance(row, list | tuple | np.ndarray) for row in items):
        return False
    cells = [cell for row in items for cell in row]
    if any(isinstance(cell, str) for cell in cells):
        return False
    if any(isinstance(c, bool | np.bool_) or not isinstance(c, numbers.Integral) for c in cells):
        return True
    if any(len(row) not in (2, 3) for row in items):
        return True
    return all(len(row) == len(items) for row in items) and (
        not isinstance(items[0], tuple) or any(r[0] == r[1] and not any(r[2:]) for r in items)
    )


def _from_edges(
    items: Iterable[Any], nodes: Iterable[Any] = (), pairs: Iterable[Any] = (), weights: Any = None
) -> GivenGraph:
    places: dict[Variable, int] = {}

    def place(label: Any) -> int:
        if not isinstance(label, str | numbers.Integral):
            raise ValueError(f"{label!r} is neither the name nor the number of a variable")
        return places.setdefault(str(label) if isinstance(label, str) else int(label), len(places))

    for node in nodes:
        place(node)
    edges, groups = [], set()
    for item in items:
        ends = (item.cause, item.effect, item.lag) if hasattr(item, "cause") else item
        groups.add(getattr(item, "group", None))
        if not isinstance(ends, list | tuple | np.ndarray) or len(ends) not in (2, 3):
            raise ValueError(f"an edge must be (cause, effect), perhaps with a lag; got {item!r}")
        lag = check_count(f"the lag of {item!r}", ends[2], 0) if len(ends) == 3 else 0
        edges.append((place(ends[0]), place(ends[1]), lag))
    if len(groups) > 1:
        raise ValueError("these are the edges of several groups; pass those of one")
    confounded = np.array([[place(a), place(b)] for a, b in pairs], dtype=np.intp).reshape(-1, 2)
    weighted = dict(zip(edges, [None] * len(edges) if weights is None else weights, strict=True))
    rows = np.array(list(weighted), dtype=np.intp).reshape(-1, 3)
    has_weights = all(isinstance(own, numbers.Real) for own in weighted.values())
    given = np.array(list(weighted.values()), dtype=np.float64) if has_weights else None
    return GivenGraph(list(places), None, rows, confounded, weights=given)


def _from_networkx(graph: Any) -> GivenGraph:
    if not graph.is_directed():
        raise ValueError("the NetworkX graph has no directions; use a DiGraph")
    if len({group for _, _, group in graph.edges(data="group")}) > 1:
        raise ValueError("the NetworkX graph has the edges of several groups; pass those of one")
    pairs = graph.graph.get("confounded_pairs", ())
    if pairs:
        # Any nodes of hidden causes say no more than the pairs do.
        graph = graph.subgraph(node for node, seen in graph.nodes(data="observed") if seen != "no")
    weights = [weight for _, _, weight in graph.edges(data="weight")]
    found = _from_edges(graph.edges(data="lag", default=0), graph.nodes, pairs, weights)
    return replace(found, has_nodes=True)


def _from_frame(frame: Any) -> GivenGraph:
    labels = list(getattr(frame, "column_names", frame.columns))
    rows = list(getattr(frame, "index", range(frame.shape[0])))
    if {"cause", "effect"} <= set(labels) and set(rows) != set(labels):
        keys = [key for key in ("cause", "effect", "lag") if key in labels]
        edges = zip(*(np.asarray(frame[key]).tolist() for key in keys), strict=True)
        weights = np.asarray(frame["weight"]).tolist() if "weight" in labels else None
        return _from_edges(edges, weights=weights)
    if set(rows) != set(labels) and rows != list(range(len(rows))):
        odd = listing([repr(label) for label in rows if label not in labels])
        raise ValueError(f"the matrix must have the same labels both ways, but has the rows {odd}")
    names = None if labels == list(range(len(labels))) else tuple(map(str, labels))
    if len(set(labels)) < len(labels):
        raise ValueError("the labels of the matrix must be unique")
    return _from_matrices(np.asarray(rows_like_columns(frame)), names)


def _from_model(model: Any) -> GivenGraph:
    if isinstance(fitted := getattr(model, "_state", None), Fitted):
        first, *others = (group.graph for group in fitted.groups)
        if not all(np.array_equal(first.places, other.places) for other in others):
            raise ValueError(
                "the model has a graph for each group; pass one of its adjacency_matrices_"
            )
        found = _from_graph(first, fitted.names)
        return found if fitted.is_linear and not others else replace(found, weights=None)
    for name in ("adjacency_matrices_", "adjacency_matrix_"):
        if (weights := getattr(model, name, None)) is not None:
            return _from_matrices(weights, None)
    raise ValueError(f"this {type(model).__name__} has no graph yet; call fit first")


def _from_graph(graph: Graph, names: Names) -> GivenGraph:
    lags, causes = np.divmod(graph.causes, graph.shape[0])
    pairs = np.array(graph.confounded, dtype=np.intp).reshape(-1, 2)
    edges = np.column_stack([causes, graph.effects, lags])
    return GivenGraph(names, graph.shape[0], edges, pairs, weights=graph.weights)


def _from_matrices(matrices: Any, names: Names) -> GivenGraph:
    """One matrix, or one for each lag from 0. Each may be sparse."""
    if isinstance(matrices, list) and any(hasattr(part, "tocoo") for part in matrices):
        parts = [_from_matrices(part, None) for part in matrices]
        if len(sizes := {part.size for part in parts}) > 1:
            raise ValueError(f"the matrices of a stack differ in size: {sizes}")
        edges = np.vstack([part.edges + np.array([0, 0, lag]) for lag, part in enumerate(parts)])
        values = np.concatenate([np.asarray(part.weights) for part in parts])
        return GivenGraph(names, parts[0].size, edges, parts[0].confounded, weights=values)
    is_sparse = hasattr(matrices, "tocoo")
    weights: Any = matrices.tocoo(copy=True) if is_sparse else np.asarray(matrices, np.float64)
    if weights.ndim not in (2, 3) or weights.shape[-1] != weights.shape[-2]:
        raise ValueError(f"expected a square matrix or a stack of them, got shape {weights.shape}")
    if is_sparse:
        weights.sum_duplicates()
        weights.eliminate_zeros()
    size, ends = weights.shape[-1], weights.nonzero()
    values = np.asarray(weights.data if is_sparse else weights[ends], dtype=np.float64)
    is_nan = np.isnan(values)
    lags = ends[0] if weights.ndim == 3 else np.zeros_like(ends[0])
    edges = np.column_stack([ends[-1], ends[-2], lags]).astype(np.intp)
    a, b, lags = edges[is_nan].T
    if not (np.isin(a * size + b, b * size + a) & (a != b) & (lags == 0)).all():
        raise ValueError(
            "the matrix holds NaN, which only a confounded pair may be, in both its directions"
        )
    pairs = np.column_stack([a, b])[a < b]
    return GivenGraph(names, size, edges[~is_nan], pairs, weights=values[~is_nan])
