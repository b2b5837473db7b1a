"""What the record says of edges that are no straight lines."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._graph.effects import edge_curve
from .._graph.fitted import Fitted
from .._input.kinds import level_name
from .._support.types import IntArray, TextArray
from ._fields import UNPRUNED_TEST

_CURVE_POINTS = 40


def _shape_names(fitted: Fitted) -> TextArray:
    (equations,), size = fitted.groups, fitted.n_variables
    shapes, graph = equations.shapes, equations.graph
    assert shapes is not None
    bent = [own.effect * size + own.cause for own in shapes.curves if own.is_bent]
    only_size = [own.effect * size + own.cause for own in shapes.curves if own.is_only_size]
    is_bent, is_discrete = np.isin(graph.places, bent), np.isin(graph.causes, shapes.discrete)
    rules = {
        "odds": np.isin(graph.effects, shapes.discrete),
        "spread": np.isin(graph.places, only_size),
        "levels": is_bent & is_discrete,
        "curve": is_bent,
    }
    return np.select(list(rules.values()), list(rules), "line")


def with_shapes(facts: dict[str, Any], fitted: Fitted) -> dict[str, Any]:
    """No edge has a total. Only a line's slope has an error and limits, and is its strength."""
    names = _shape_names(fitted)
    kept = {key: own for key, own in facts.items() if key not in ("total_effect", *UNPRUNED_TEST)}
    for key in {"weight_error", "lower", "upper"} & set(kept):
        kept[key] = np.where(names == "line", kept[key], np.nan)
    strength = np.copysign(
        np.sqrt(np.abs(np.nan_to_num(facts["share"]))), facts["standardized_weight"]
    )
    kept["standardized_weight"] = np.where(names == "line", facts["standardized_weight"], strength)
    return kept | {"shape": names}


def _points(fitted: Fitted, cause: int, effect: int) -> dict[str, Any] | None:
    if effect in fitted.unordered:
        return None
    x, y = edge_curve(fitted, cause, effect)
    for own in fitted.categories:
        if own.position == cause and own.kind != "count":
            return {
                "cause": x.tolist(),
                "effect": y.tolist(),
                "labels": [level_name(own, v) for v in x],
            }
    if len(x) > 4:
        # The stored places are rows' own values, and a record holds none.
        step = float(f"{(x[-2] - x[1]) / _CURVE_POINTS:.1g}")
        even = step * np.arange(np.ceil(x[1] / step), np.floor(x[-2] / step) + 1)
        x, y = even, np.interp(even, x, y)
    return {"cause": x.tolist(), "effect": y.tolist()}


def curve_columns(fitted: Fitted, listed: IntArray) -> dict[str, list[Any]]:
    """For those edges of the graph."""
    if not fitted.has_shapes:
        return {} if fitted.is_linear else {"curved": [True] * len(listed)}
    graph, names = fitted.groups[0].graph, _shape_names(fitted)[listed]
    edges = zip(map(int, graph.causes[listed]), map(int, graph.effects[listed]), names, strict=True)
    return {
        "curved": [name != "line" for name in map(str, names)],
        "curve": [
            None if name in ("line", "spread") else _points(fitted, j, i) for j, i, name in edges
        ],
    }
