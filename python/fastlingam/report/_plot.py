"""The result in matplotlib: a graph when it is small, and a heat map when it is large."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._support.warn import warn
from ..stats._verdicts import VERDICTS
from ._layout import LABEL_SIZE, NAME_SIZE, Arrow, Layout, lay_out
from ._libraries import require
from ._result import (
    Edge,
    Links,
    Result,
    Strength,
    cleaned,
    confounded_pairs,
    has_open_direction,
    is_doubtful,
    ordered_variables,
)
from ._wording import arrow_label, pair_label, readable, short_name

_MAX_VARIABLES = 30
_MAX_ARROWS = 50
_MAX_TICKS = 60
_MAX_INCHES = 14
_POSITIVE, _NEGATIVE, _MIXED, _INK = "#1f66ad", "#c8501e", "#777777", "#1c2430"
_FAINT = "#8f97a3"
#: Keeps dollar signs and backslashes in names from being read as formulas.
_LITERAL = {"parse_math": False, "usetex": False}


def plot(
    result: Result, ax: Any = None, *, min_weight: float = 0.0, group: str | int | None = None
) -> Any:
    """Draws the result, and returns the matplotlib ``Axes``.

    Args:
        result: What ``to_dict()`` gives.
        ax: Where to draw. By default, a new figure of a size that suits the result.
        min_weight: Hides edges whose absolute weight is smaller. It applies to standardized
            weights if the result has them.
        group: The label of the one group to draw. By default, an arrow says how many groups
            have that edge.
    """
    require("matplotlib", "plot")
    result = cleaned(result)
    groups = result.get("groups") or []
    if group is not None and group not in groups:
        known = f"the groups are {', '.join(map(repr, groups))}" if groups else "the fit has none"
        raise ValueError(f"there is no group {group!r}; {known}")
    if not min_weight >= 0:
        raise ValueError(f"min_weight must be zero or more, not {min_weight!r}")

    strength = Strength(result)
    links = strength.links(
        edge
        for edge in result["edges"]
        if strength.size(edge) >= min_weight and (group is None or edge["group"] == group)
    )
    names = ordered_variables(result)
    n_groups = len(groups) if group is None else 1
    title = result["method"] + ("" if group is None else f", group {readable(group)}")

    layout = None
    hidden = confounded_pairs(result)
    if len(names) <= _MAX_VARIABLES and sum(a != b for a, b in links) + len(hidden) <= _MAX_ARROWS:
        labels = {pair: arrow_label(edges, n_groups) for pair, edges in links.items()}
        labels |= {pair: [pair_label(share)] for pair, share in hidden.items()}
        try:
            layout = lay_out(names, labels, hidden)
        except ImportError as error:
            warn(f"this is a heat map because {error}")
    if layout is None:
        ax = _heat_map(ax, names, links, strength)
        if hidden:
            place = {name: k for k, name in enumerate(names)}
            ends = np.sort([[place[a], place[b]] for a, b in hidden])
            ax.scatter(*ends.T, marker="x", color=_INK, label="hidden cause", linewidths=0.8)
            ax.legend(loc="upper right")
        title += ": the best supported lag" * bool(result.get("lags"))
        title += ": the best supported group" * (n_groups > 1)
    else:
        ax = _graph(ax, layout, links, labels, strength)
        title += ": how many groups have each edge" * (n_groups > 1)
        _legend(ax, [edge for edges in links.values() for edge in edges])
    ax.set_title(title, fontsize="medium", **_LITERAL)
    return ax


def _legend(ax: Any, edges: list[Edge]) -> None:
    from matplotlib.lines import Line2D

    verdicts = {edge.get("verdict") for edge in edges}
    looks: dict[str, dict[str, Any]] = {
        "supported": {"color": _INK},
        "direction_open": {"color": _INK, "markerfacecolor": "white"},
        "doubtful": {"color": _FAINT, "markerfacecolor": "white", "linestyle": ":"},
    }
    keys = [
        Line2D([], [], marker=">", label=VERDICTS[verdict], **look)
        for verdict, look in looks.items()
        if verdict in verdicts
    ]
    if keys:
        below = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "ncols": len(keys)}
        ax.legend(handles=keys, frameon=False, fontsize="small", **below)


def _new_axes(width: float, height: float) -> Any:
    pyplot = require("matplotlib.pyplot", "plot")
    return pyplot.subplots(figsize=(width, height), layout="constrained")[1]


def _graph(
    ax: Any,
    layout: Layout,
    links: Links,
    labels: dict[tuple[str, str], list[str]],
    strength: Strength,
) -> Any:
    from matplotlib.patches import FancyBboxPatch

    margin = 8
    width, height = layout.width + 2 * margin, layout.height + 2 * margin
    if ax is None:
        inches = min(1 / 80, _MAX_INCHES / max(width, height))
        ax = _new_axes(max(width * inches, 5), height * inches + 0.7)
        zoom = 72 * inches
    else:
        room = ax.get_position(original=True).size * ax.figure.bbox.size * 72 / ax.figure.dpi
        zoom = min(room[0] / width, room[1] / height, 1.25)
    ax.set(xlim=(-margin, width - margin), ylim=(height - margin, -margin), aspect="equal")
    ax.set_axis_off()

    for box in layout.boxes:
        frame = FancyBboxPatch(box.corner, box.width, box.height, "round,pad=0,rounding_size=6")
        frame.set(facecolor="#f3f5f8", edgecolor=_MIXED)
        ax.add_patch(frame)
        style = {"ha": "center", "va": "center", "color": _INK, "size": NAME_SIZE * zoom}
        ax.text(*box.name_at, short_name(box.name), **style, **_LITERAL)
    for arrow in layout.arrows:
        pair = arrow.cause, arrow.effect
        _arrow(ax, arrow, links.get(pair, []), "\n".join(labels[pair]), strength, zoom)
    return ax


def _arrow(
    ax: Any, arrow: Arrow, edges: list[Edge], label: str, strength: Strength, zoom: float
) -> None:
    from matplotlib.patches import PathPatch, Polygon
    from matplotlib.path import Path
    from matplotlib.patheffects import withStroke

    # A confounded pair has no edge.
    signs = {edge["weight"] > 0 for edge in edges if not edge.get("curved")}
    colour = _MIXED if len(signs) != 1 else _POSITIVE if True in signs else _NEGATIVE
    doubtful = bool(edges) and all(map(is_doubtful, edges))
    colour = _FAINT if doubtful else colour
    style = {"va": "center", "color": colour, "size": LABEL_SIZE * zoom}
    text = ax.text(*arrow.label_at, label, **style, **_LITERAL)
    if not arrow.curve:
        return
    text.set_path_effects([withStroke(linewidth=2.5 * zoom, foreground="white")])

    width = 0.9 + 2.8 * min(1.0, strength.size(edges[0]) / strength.full if edges else 0.1)
    dashes = "--" if all(edge.get("lag") for edge in edges) else "-"
    if doubtful:
        width, dashes = 1.1, ":"
    curve = Path(arrow.curve, [Path.MOVETO] + [Path.CURVE4] * (len(arrow.curve) - 1))
    ax.add_patch(PathPatch(curve, fill=False, ec=colour, lw=width * zoom, ls=dashes))

    fill = "white" if edges and all(map(has_open_direction, edges)) else colour
    for end, head in (arrow.curve[-1], arrow.tip), (arrow.curve[0], arrow.other_tip):
        if head is not None:
            base, tip = np.array(end), np.array(head)
            across = (tip - base)[::-1] * (1, -1) * (0.3 + 0.06 * width)
            ax.add_patch(Polygon([tip, base + across, base - across], fc=fill, ec=colour, lw=zoom))


def _heat_map(ax: Any, names: list[str], links: Links, strength: Strength) -> Any:
    from matplotlib.colors import LinearSegmentedColormap

    count = len(names)
    place = {name: k for k, name in enumerate(names)}
    weakest_first = [edges[0] for edges in reversed(links.values())]
    columns, rows = ([place[edge[end]] for edge in weakest_first] for end in ("cause", "effect"))
    values = [edge[strength.key] for edge in weakest_first]

    ax = _new_axes(9, 8) if ax is None else ax
    colours = LinearSegmentedColormap.from_list("signed", [_NEGATIVE, "white", _POSITIVE], N=255)
    scale = {"cmap": colours, "vmin": -strength.full, "vmax": strength.full}
    cell_points = min(ax.bbox.size) * 72 / ax.figure.dpi / count
    if count <= _MAX_TICKS:
        matrix = np.zeros((count, count))
        matrix[rows, columns] = values
        cells = ax.imshow(matrix, interpolation="nearest", **scale)
        style = {"size": min(10, 0.9 * cell_points), **_LITERAL}
        ticks = [short_name(name) for name in names]
        ax.set_xticks(range(count), ticks, rotation=90, **style)
        ax.set_yticks(range(count), ticks, **style)
        ax.set(xlabel="Cause, in causal order", ylabel="Effect, in causal order")
    else:
        # In an image, cells of a pixel or less would fade or be skipped.
        side = max(cell_points, 2.2)
        cells = ax.scatter(columns, rows, side**2, values, marker="s", linewidths=0, **scale)
        ax.set(xlim=(-1, count), ylim=(count, -1), aspect="equal")
        ax.set(xlabel="Cause, by place in causal order", ylabel="Effect, by place in causal order")
    if doubtful := [k for k, edge in enumerate(weakest_first) if is_doubtful(edge)]:
        spots = np.array([columns, rows])[:, doubtful]
        size = max(0.6 * cell_points, 2.2) ** 2
        ax.scatter(*spots, size, color=_FAINT, edgecolors="none", label="doubtful")
        ax.legend(loc="upper right")
    ax.figure.colorbar(cells, ax=ax, label=strength.name, shrink=0.6, extend="both")
    ax.axline((0, 0), slope=1, color="#cccccc", linewidth=0.6, zorder=1)
    ax.grid(False)
    return ax
