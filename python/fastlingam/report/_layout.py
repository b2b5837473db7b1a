"""Has Graphviz place the boxes, arrows and labels that the page and the plot then draw."""

from __future__ import annotations

import threading
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from ._libraries import require
from ._wording import short_name, width_in_ems

#: Lengths are in points, from the top left corner.
Point = tuple[float, float]
Labels = Mapping[tuple[str, str], Sequence[str]]
Pairs = Collection[tuple[str, str]]

NAME_SIZE = 13
LABEL_SIZE = 11
LINE_HEIGHT = 13
_NAME_HEIGHT = 28
_LABEL_GAP = 5
#: A graph that is wider than this is also tried from left to right.
_MAX_WIDTH = 1600
_POINTS_PER_INCH = 72
# Graphviz keeps its state in globals.
_GRAPHVIZ = threading.Lock()


@dataclass(frozen=True)
class Box:
    name: str
    corner: Point
    width: float
    height: float
    name_at: Point


@dataclass(frozen=True)
class Arrow:
    cause: str
    effect: str
    #: The control points of a chain of cubic curves, from the cause to the base of the head.
    #: A variable's effect on itself has none, and its label is inside the box: Graphviz runs other
    #: arrows through the labels of loops.
    curve: list[Point]
    tip: Point
    #: The middle of the label's left side.
    label_at: Point
    #: The tip of the head at the start of the curve, if it has two.
    other_tip: Point | None = None


@dataclass(frozen=True)
class Layout:
    width: float
    height: float
    boxes: list[Box]
    arrows: list[Arrow]


def lay_out(names: Sequence[str], labels: Labels, two_headed: Pairs = ()) -> Layout:
    """Places `names`, given in causal order, and an arrow for each (cause, effect) in `labels`.

    Some of those may be `two_headed`.
    """
    downward = _run_dot(names, labels, two_headed, "TB")
    if downward.width <= _MAX_WIDTH:
        return downward
    return min(downward, _run_dot(names, labels, two_headed, "LR"), key=lambda layout: layout.width)


def _run_dot(names: Sequence[str], labels: Labels, two_headed: Pairs, direction: str) -> Layout:
    """Graphviz sees only numbers and sizes, so no name can confuse it and it needs no fonts."""
    pygraphviz = require("pygraphviz", "drawing the graph")
    place = {name: k for k, name in enumerate(names)}
    room = {pair: _label_size(lines) for pair, lines in labels.items()}
    sizes = [_box_size(name, room.get((name, name), (0, 0))) for name in names]
    # Lagged edges can run against the order. Turning them round keeps the boxes in order.
    ends = {pair: sorted(place[name] for name in pair) for pair in labels if pair[0] != pair[1]}
    heads = {pair: "back" if place[pair[0]] > place[pair[1]] else "forward" for pair in ends}
    heads |= dict.fromkeys(two_headed, "both")

    with _GRAPHVIZ:
        graph = pygraphviz.AGraph(directed=True, strict=False)
        graph.graph_attr.update(rankdir=direction, nodesep=0.25, ranksep=0.4)
        graph.node_attr.update(shape="box", fixedsize=True)
        for k, size in enumerate(sizes):
            width, height = (length / _POINTS_PER_INCH for length in size)
            graph.add_node(k, width=width, height=height, label=_blank(1, 1))
        for pair, head in heads.items():
            label = _blank(room[pair][0], room[pair][1] + 2 * _LABEL_GAP)
            graph.add_edge(*ends[pair], key=head, dir=head, label=label)
        graph.layout("dot")
        left, bottom, right, top = map(float, graph.graph_attr["bb"].split(","))
        centres = [graph.get_node(k).attr["pos"] for k in range(len(names))]
        routes = {pair: dict(graph.get_edge(*ends[pair], key=heads[pair]).attr) for pair in ends}
        graph.close()

    def point(text: str) -> Point:
        x, y = map(float, text.split(",")[-2:])
        return round(x - left, 1), round(top - y, 1)

    boxes, arrows = [], []
    for name, (x, y), (width, height) in zip(names, map(point, centres), sizes, strict=True):
        corner = x - width / 2, y - height / 2
        boxes.append(Box(name, corner, width, height, (x, corner[1] + _NAME_HEIGHT / 2)))
        if (name, name) in labels:
            label_at = x - room[name, name][0] / 2 + _LABEL_GAP, y + _NAME_HEIGHT / 2 - _LABEL_GAP
            arrows.append(Arrow(name, name, [], (x, y), label_at))
    for pair, route in routes.items():
        points = route["pos"].split()
        tips = {text[0]: point(text) for text in points if text[0] in "se"}
        curve = list(map(point, points[len(tips) :]))
        tip = tips.get("e") or tips["s"]
        if heads[pair] == "back":
            curve.reverse()
        x, y = point(route["lp"])
        arrows.append(
            Arrow(
                *pair,
                curve,
                tip,
                (x - room[pair][0] / 2 + _LABEL_GAP, y),
                tips["s"] if heads[pair] == "both" else None,
            )
        )
    return Layout(right - left, top - bottom, boxes, arrows)


def _box_size(name: str, own_label: tuple[int, int]) -> tuple[int, int]:
    text_width = max(32, round(width_in_ems(short_name(name)) * NAME_SIZE), own_label[0])
    return text_width + 16, _NAME_HEIGHT + own_label[1]


def _label_size(lines: Sequence[str]) -> tuple[int, int]:
    return round(max(map(width_in_ems, lines)) * LABEL_SIZE) + _LABEL_GAP, LINE_HEIGHT * len(lines)


def _blank(width: int, height: int) -> str:
    """A label that only takes up room."""
    size = f'fixedsize="true" width="{width}" height="{height}"'
    return f'<<table border="0" cellpadding="0" cellspacing="0" {size}><tr><td></td></tr></table>>'
