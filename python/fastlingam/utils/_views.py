"""Parts of a graph, or of a matrix of probabilities, as a ``graphviz.Digraph``."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .._compat.options import check_typed
from .._input.naming import variable_index
from .._input.options import check_count, check_number
from .._support.types import BoolArray, FloatArray
from ._dot import Highlight, edges_between, label_for, node_names, squared
from ._graphs import distances, reachable, square_matrix

if TYPE_CHECKING:
    from graphviz import Digraph

_TREATMENT, _RESPONSE, _MEDIATOR = "lightcoral", "lightblue", "lightgreen"


def _texts(labels: Any, size: int, first: int = 0) -> list[str]:
    if labels is None:
        return [f"x{first + j}" for j in range(size)]
    if np.shape(labels) != (size,):
        raise ValueError(f"labels must be a list of {size} names")
    return list(map(str, labels))


def _likely_edges(prob_matrix: Any, alpha: float) -> tuple[FloatArray, BoolArray]:
    shares = square_matrix(np.nan_to_num(np.asarray(prob_matrix, dtype=np.float64)))
    return shares, (shares >= check_number("alpha", alpha, 0, 1)) & ~np.eye(len(shares), dtype=bool)


def _variables(name: str, given: Any, size: int) -> list[int]:
    if given is None:
        raise ValueError(f"{name} must be a column number, or a list of them")
    return [variable_index(int(v), None, size) for v in np.ravel(given)]


def _within(edges: BoolArray, starts: list[int], name: str, most: int | None) -> BoolArray:
    """The edges that a walk of so many steps can take."""
    limit = np.inf if most is None else check_count(name, most, 0)
    return edges & (distances(edges, starts) < limit)


def _drawn(
    shares: FloatArray, edges: BoolArray, always: list[int], fills: Mapping[int, str], labels: Any
) -> Digraph:
    import graphviz

    # These three functions count from x1, as in the lingam package.
    names, graph = node_names(_texts(labels, len(shares), 1)), graphviz.Digraph(engine="dot")
    for v in sorted({*always, *np.argwhere(edges).ravel().tolist()}):
        style = {"style": "filled", "fillcolor": fills[v]} if v in fills else {}
        graph.node(names[v], label_for(names[v]), **style)
    for effect, cause in np.argwhere(edges):
        graph.edge(names[cause], names[effect], f"{shares[effect, cause]:.2f}")
    return graph


def make_dot_ancestors(
    prob_matrix: Any,
    response_vars: Any,
    *,
    treatment_vars: Any = None,
    alpha: float = 0.6,
    labels: Sequence[str] | None = None,
    max_anc: int | None = None,
) -> Digraph:
    """The ancestors of the responses, by edges with a probability of at least `alpha`, up to
    `max_anc` steps away. Responses are blue, treatments red, and their mediators green."""
    shares, edges = _likely_edges(prob_matrix, alpha)
    responses = _variables("response_vars", response_vars, len(edges))
    treatments = _variables(
        "treatment_vars", [] if treatment_vars is None else treatment_vars, len(edges)
    )
    between = np.flatnonzero(edges[:, treatments].any(axis=1) & edges[responses].any(axis=0))
    fills = dict.fromkeys(map(int, between), _MEDIATOR) | dict.fromkeys(responses, _RESPONSE)
    kept = _within(edges.T, responses, "max_anc", max_anc).T
    return _drawn(shares, kept, responses, fills | dict.fromkeys(treatments, _TREATMENT), labels)


def make_dot_descendants(
    prob_matrix: Any,
    treatment_vars: Any,
    *,
    alpha: float = 0.6,
    labels: Sequence[str] | None = None,
    max_dsc: int | None = None,
) -> Digraph:
    """The same for the descendants of the treatments."""
    shares, edges = _likely_edges(prob_matrix, alpha)
    treatments = _variables("treatment_vars", treatment_vars, len(edges))
    kept = _within(edges, treatments, "max_dsc", max_dsc)
    return _drawn(shares, kept, treatments, dict.fromkeys(treatments, _TREATMENT), labels)


def make_dot_paths(
    prob_matrix: Any,
    treatment_var: int,
    response_var: int,
    *,
    alpha: float = 0.6,
    labels: Sequence[str] | None = None,
) -> Digraph:
    """The same for the paths from one treatment to one response."""
    shares, edges = _likely_edges(prob_matrix, alpha)
    ends = _variables("treatment_var", treatment_var, len(edges))
    ends += _variables("response_var", response_var, len(edges))
    if len(ends) != 2 or ends[0] == ends[1]:
        raise ValueError("treatment_var and response_var must be two different variables")
    fills = dict(zip(ends, (_TREATMENT, _RESPONSE), strict=True))
    return _drawn(shares, edges_between(edges, *ends), ends, fills, labels)


def make_dot_for_nan_probability_matrix(
    adjacency_matrix: Any,
    labels: Sequence[str] | None = None,
    lower_limit: float = 0.01,
    path: tuple[int, int] | None = None,
    path_color: str | None = None,
    ignore_shape: bool = False,
) -> Digraph:
    """Draws the probabilities of hidden causes: a two-headed arrow for each pair that has the same
    entry both ways. The other arguments are as in `make_dot`."""
    import graphviz

    shares = np.nan_to_num(squared(adjacency_matrix, ignore_shape))
    names, edges = node_names(_texts(labels, len(shares))), np.abs(shares) > lower_limit
    highlight = Highlight(edges, path, path_color)
    graph = graphviz.Digraph(engine="dot")
    for v, name in enumerate(names):
        graph.node(name, label_for(name), **highlight.of_node(v))
    for a, b in np.argwhere(np.tril(edges & (shares == shares.T), -1)):
        style = highlight.of_edge(a, b) or highlight.of_edge(b, a)
        graph.edge(names[b], names[a], f"{shares[a, b]:.2f}", dir="both", **style)
    return graph


def _level_name(level: float) -> str:
    if not np.isfinite(level):
        return "others"
    return f"{'ancestor' if level < 0 else 'descendant'} {abs(level):.0f}" if level else "target"


def _level_colours(levels: list[float], cmap: Any) -> dict[float, str]:
    if cmap is None:
        return dict.fromkeys([*levels, np.inf], "black")
    from matplotlib import colormaps, colors

    palette = colormaps.get_cmap(cmap)
    found = {own: colors.to_hex(palette(k / len(levels))) for k, own in enumerate(levels)}
    return found | {np.inf: found[0]}


def make_dot_highlight(
    adjacency_matrix: Any,
    node_index: int,
    labels: Sequence[str] | None = None,
    max_dsc: int | None = None,
    max_anc: int | None = None,
    lower_limit: float | None = None,
    cmap: Any = None,
    draw_others: bool = True,
    detect_cycle: bool = False,
    path: tuple[int, int] | None = None,
    path_color: str | None = None,
    vmargin: float = 2,
    hmargin: float = 2,
) -> Digraph:
    """Draws one variable, with its ancestors and descendants in boxes by their distance from it.

    Args:
        adjacency_matrix: ``[i, j]`` is the effect of ``j`` on ``i``.
        node_index: That variable.
        labels: The variables' names.
        max_dsc: Descendants further away than this count among the others.
        max_anc: Likewise for ancestors.
        lower_limit: Weights smaller in size are left out.
        cmap: A matplotlib colour map, to tell the distances apart.
        draw_others: Also draws the variables that are neither.
        detect_cycle: As in `make_dot`.
        path: As in `make_dot`.
        path_color: As in `make_dot`.
        vmargin: The distance between boxes, in inches. It is at least 1.
        hmargin: Likewise between the variables in a box.
    """
    import graphviz

    weights = square_matrix(adjacency_matrix)
    if np.isnan(weights).any() or len(weights) < 2:
        raise ValueError("adjacency_matrix must have at least two variables, and no NaN")
    target = check_typed("node_index", node_index, int, 0, len(weights) - 1)
    texts = _texts(labels, len(weights))
    least = 0 if lower_limit is None else check_typed("lower_limit", lower_limit, float)
    edges = (np.abs(weights) >= least) & (np.abs(weights) > 1e-8)
    levels = np.full(len(weights), np.inf)
    for name, most, sign in ("max_anc", max_anc, -1), ("max_dsc", max_dsc, 1):
        steps = distances(edges if sign > 0 else edges.T, [target])
        limit = len(weights) if most is None else check_typed(name, most, int, 0)
        is_nearer = (steps <= limit) & (steps <= np.abs(levels))
        levels[is_nearer] = sign * steps[is_nearer]
    is_drawn = np.isfinite(levels) | check_typed("draw_others", draw_others, bool)
    check_typed("detect_cycle", detect_cycle, bool)
    highlight = Highlight(edges, path, path_color)
    colours = _level_colours(sorted(set(levels[np.isfinite(levels)])), cmap)

    graph = graphviz.Digraph(engine="dot")
    graph.attr(
        ranksep=f"{check_typed('vmargin', vmargin, float, 1) - 0.5:g}",
        nodesep=f"{check_typed('hmargin', hmargin, float, 1) - 0.75:g}",
    )
    for level in sorted(set(levels[is_drawn])):
        with graph.subgraph(name=f"cluster {_level_name(level)}") as box:
            box.attr(label=_level_name(level), labeljust="l", style="dashed", color=colours[level])
            for v in np.flatnonzero(levels == level):
                style = highlight.of_node(v, color=colours[level])
                box.node(f"v{v}", graphviz.escape(texts[v]), **style)
    for effect, cause in np.argwhere(edges & np.outer(is_drawn, is_drawn)):
        style = highlight.of_edge(effect, cause, color=colours[levels[effect]])
        if detect_cycle and reachable(edges, effect)[cause]:
            style["style"] = "dashed"
        graph.edge(f"v{cause}", f"v{effect}", f"{weights[effect, cause]:.2f}", **style)
    return graph
