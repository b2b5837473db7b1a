"""A matrix as a ``graphviz.Digraph``."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, SupportsIndex

import numpy as np

from .._compat.options import check_typed
from .._graph.given import is_matrix, read_graph
from .._input.naming import variable_index
from .._support.types import BoolArray, FloatArray
from ._graphs import reachable, square_matrix


def node_names(texts: Sequence[str]) -> list[str]:
    import graphviz

    # The graphviz package reads a colon in an edge's end as a port, and <...> as markup.
    return [graphviz.escape(text.replace(":", "\N{MODIFIER LETTER COLON}")) for text in texts]


def label_for(name: str) -> str | None:
    """Graphviz takes a name that starts with % for one of its own, and renames it."""
    return name if name.startswith("%") else None


def squared(matrix: Any, ignore_shape: bool) -> FloatArray:
    weights = np.array(matrix, dtype=np.float64)
    if ignore_shape and weights.ndim == 2:
        weights = np.pad(weights, [(0, max(weights.shape) - side) for side in weights.shape])
    return square_matrix(weights)


def edges_between(edges: BoolArray, start: int, end: int) -> BoolArray:
    onward = edges.copy()
    onward[:, end] = onward[start] = False
    return onward & np.outer(reachable(onward.T, end), reachable(onward, start))


class Highlight:
    """The styles that mark all paths between the two ends of `path`. `plain` is for the rest."""

    def __init__(self, edges: BoolArray, path: Any, colour: str | None) -> None:
        self._ink = dict.fromkeys(("color", "fontcolor"), colour or "black")
        self._ends: list[int] = []
        self._marked = np.zeros_like(edges)
        if path is None:
            return
        if not isinstance(path, tuple | list) or len(path) < 2:
            raise TypeError(f"path must be a tuple of two column numbers; got {path!r}")
        if colour is not None and not _is_colour(colour):
            raise ValueError(f"path_color must be a colour; got {colour!r}")
        size = len(edges)
        self._ends = [
            variable_index(check_typed("each of path", v, int), None, size) for v in path[:2]
        ]
        self._marked = edges_between(edges, *self._ends)

    def of_node(self, v: SupportsIndex, **plain: str) -> dict[str, str]:
        is_on_path = self._marked[v].any() or self._marked[:, v].any()
        return (self._ink if is_on_path else plain) | (
            {"peripheries": "2"} if v in self._ends else {}
        )

    def of_edge(self, effect: int, cause: int, **plain: str) -> dict[str, str]:
        return self._ink | {"penwidth": "2"} if self._marked[effect, cause] else plain


def _is_colour(colour: Any) -> bool:
    try:
        from matplotlib.colors import is_color_like
    except ImportError:
        return isinstance(colour, str)
    # Graphviz also numbers its shades, as in "red3".
    return is_color_like(colour) or (
        isinstance(colour, str) and is_color_like(colour.rstrip("0123456789"))
    )


def _prediction_edges(
    features: Any, coefs: Any, importance: Any, lower_limit: float
) -> dict[int, str | None]:
    """The label of each arrow into the prediction."""
    for name, values in (("coefs", coefs), ("feature_importance", importance)):
        if values is not None and len(values) != len(features):
            raise ValueError(f"prediction_{name} needs one entry per prediction feature")
    if coefs is not None:
        return {j: f"{c:.2f}" for j, c in zip(features, coefs, strict=True) if abs(c) > lower_limit}
    return {j: None if importance is None else f"({importance[k]})" for k, j in enumerate(features)}


def _is_plain_matrix(graph: Any) -> bool:
    """As the lingam package takes it: of any shape, and with NaN anywhere."""
    if hasattr(graph, "columns"):
        return not {"cause", "effect"} <= set(getattr(graph, "column_names", graph.columns))
    return isinstance(graph, np.ndarray) or (
        isinstance(graph, list | tuple)
        and all(isinstance(row, list | tuple | np.ndarray) for row in graph)
        and (is_matrix(list(graph)) or not any(isinstance(row, tuple) for row in graph))
        and not any(isinstance(cell, str) for row in graph for cell in row)
    )


def make_dot(
    adjacency_matrix: Any,
    labels: Sequence[str] | None = None,
    lower_limit: float = 0.01,
    prediction_feature_indices: Sequence[int] | None = None,
    prediction_target_label: str = "Y(pred)",
    prediction_line_color: str = "red",
    prediction_coefs: Sequence[float] | None = None,
    prediction_feature_importance: Sequence[float] | None = None,
    path: tuple[int, int] | None = None,
    path_color: str | None = None,
    detect_cycle: bool = False,
    ignore_shape: bool = False,
) -> Any:
    """Draws each weight larger in size than `lower_limit`. It needs the ``graphviz`` package.

    Args:
        adjacency_matrix: ``[i, j]`` is the effect of ``j`` on ``i``. NaN gives a two-headed arrow.
            Any other graph that `KnownGraph` takes will do too.
        labels: The variables' names.
        lower_limit: The size that a weight must exceed.
        prediction_feature_indices: Variables to draw as the inputs of one more node, a prediction.
        prediction_target_label: That node's name.
        prediction_line_color: Its colour.
        prediction_coefs: Weights for its arrows.
        prediction_feature_importance: Other labels for its arrows.
        path: Highlights all paths from the first of two variables to the second.
        path_color: Their colour.
        detect_cycle: Dashes the edges that lie on a cycle.
        ignore_shape: Accepts a matrix that is not square.
    """
    import graphviz

    has_weights = True
    if not _is_plain_matrix(adjacency_matrix):
        given = read_graph(adjacency_matrix).standalone()
        adjacency_matrix, has_weights = given.as_matrix(), given.weights is not None
        labels = list(map(str, given.labels)) if labels is None and given.labels else labels
    weights = squared(adjacency_matrix, ignore_shape)
    shape = np.shape(adjacency_matrix)
    if labels is not None and len(labels) not in (len(weights), shape[0]):
        raise ValueError(f"there are {len(labels)} labels for {len(weights)} variables")
    texts = [] if labels is None else [str(label) for label in labels]
    texts += [f"x{j}" for j in range(len(texts), len(weights))]
    names = node_names(texts)

    edges = np.abs(weights) > lower_limit
    highlight = Highlight(edges, path, path_color)
    graph = graphviz.Digraph(engine="dot")
    for j, name in enumerate(names):
        if j < (shape[0] if labels is None else len(labels)) or edges[:, j].any():
            graph.node(name, label_for(name), **highlight.of_node(j))
    for effect, cause in np.argwhere(edges):
        style = highlight.of_edge(effect, cause)
        if detect_cycle and reachable(edges, effect)[cause]:
            style["style"] = "dashed"
        label = f"{weights[effect, cause]:.2f}" if has_weights else None
        graph.edge(names[cause], names[effect], label, **style)
    for effect, cause in np.argwhere(np.tril(np.isnan(weights) | np.isnan(weights.T))):
        graph.edge(names[cause], names[effect], dir="both")

    if prediction_feature_indices is not None:
        target, ink = graphviz.escape(prediction_target_label), prediction_line_color
        graph.node(target, label_for(target), color=ink, fontcolor=ink)
        arrows = _prediction_edges(
            prediction_feature_indices, prediction_coefs, prediction_feature_importance, lower_limit
        )
        for j, label in arrows.items():
            graph.edge(names[j], target, label, color=ink, fontcolor=label and ink, style="dashed")
    return graph
