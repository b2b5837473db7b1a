import itertools
import math

import numpy as np
import pytest

from fastlingam.report._layout import lay_out

pytest.importorskip("pygraphviz")


def distance(point, box):
    (x, y), (left, top) = point, box.corner
    return math.hypot(max(left - x, 0, x - left - box.width), max(top - y, 0, y - top - box.height))


@pytest.mark.parametrize(("n_names", "n_pairs"), [(2, 4), (6, 30), (12, 6), (40, 25), (25, 60)])
def test_arrows_join_their_boxes_and_labels_are_beside_them(n_names, n_pairs, capfd):
    names = [f"variable {k}" for k in range(n_names)]
    pairs = list(itertools.product(names, repeat=2))
    chosen = [pairs[k] for k in np.random.default_rng(0).permutation(len(pairs))[:n_pairs]]
    layout = lay_out(names, dict.fromkeys(chosen, ("0.5", "lag 1: 0.25")))
    boxes = {box.name: box for box in layout.boxes}

    assert sorted((arrow.cause, arrow.effect) for arrow in layout.arrows) == sorted(chosen)
    for arrow in layout.arrows:
        covering = [name for name, box in boxes.items() if distance(arrow.label_at, box) == 0]
        if arrow.cause == arrow.effect:
            assert covering == [arrow.cause]
        else:
            assert covering == []
            assert distance(arrow.curve[0], boxes[arrow.cause]) < 3
            assert distance(arrow.tip, boxes[arrow.effect]) < 3
    assert capfd.readouterr().err == ""


def test_a_lagged_edge_against_the_order_points_up():
    first, second = lay_out(["a", "b"], {("b", "a"): ["lag 1: 0.5"]}).boxes
    assert first.corner[1] < second.corner[1]


def test_a_wide_graph_turns_sideways():
    names = [f"x{k}" for k in range(40)]
    layout = lay_out(names, {("x0", name): ["0.5"] for name in names[1:]})
    assert layout.width < 400 < layout.height
