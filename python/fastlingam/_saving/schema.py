"""What is stored, spelled out, so that the classes in memory can change and files cannot.

Beside ``format_version``, a state has these keys:

| Kind | Keys |
|---|---|
| estimator | ``params``, ``attributes`` (those that a user added), ``fit``, ``findings`` |
| fastica | ``params``, ``attributes``, ``components`` (`FASTICA_KEYS`) |
| bootstrap | ``draws`` and ``totals`` (`DRAWS_KEYS`), ``origin`` (`ORIGIN_KEYS`), ``names``, |
| | ``group``, ``indices``, and perhaps ``confounded`` (`DRAWS_KEYS`), ``layout``, ``digests`` |
| | ``clusters`` and ``may_bend`` |
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, Literal, TypeAlias, TypeVar

import numpy as np

from .._graph.background import Background
from .._graph.curves import Curve, Levels, Shapes
from .._graph.fitted import (
    EdgeChecks,
    EdgeSupport,
    Equations,
    Fitted,
    IcaDetails,
    MisfitSizes,
    NoiseDensities,
    Panel,
    Repair,
    SearchDetails,
    VarDetails,
)
from .._graph.graph import EditableGraph, Graph
from .._input.caveats import Caveat
from .._input.covariates import Covariate
from .._input.kinds import Category
from .._input.model import Knowledge
from .._support.public import SAVED_CLASSES, public_member
from .._support.types import FloatArray

T = TypeVar("T")
Kind: TypeAlias = Literal["estimator", "fastica", "bootstrap"]
State: TypeAlias = dict[str, Any]

FASTICA_KEYS = (
    "components_",
    "mixing_",
    "mean_",
    "whitening_",
    "n_iter_",
    "n_features_in_",
    "_names",
)
DRAWS_KEYS = ("shape", "starts", "places", "values")
ORIGIN_KEYS = ("seed", "pool_sizes", "pool", "attempts")
_FIT_KEYS = ("names", "order", "converged", "group_labels", "notices")
_EQUATIONS_KEYS = ("intercept", "noise_variance", "scale", "n_samples")
_GRAPH_KEYS = ("shape", "places", "weights", "confounded", "statistics")
_ICA_KEYS = ("weights", "standard_errors", "non_gaussianity", "feedback_score", "iterations")
_VAR_KEYS = ("weights", "intercept", "residuals", "whiteness")
_CAVEAT_KEYS = ("kind", "message", "advice", "variables", "group")
_REPAIR_KEYS = ("cells", "rows", "shared_scale", "filled", "empty_rows")
_CHECKS_KEYS = ("places", "cause", "noises")
_SUPPORT_KEYS = ("kept", "gap", "rival_gap", "is_crowded", "direction")
_SIZES_KEYS = ("cause", "noises", "curve", "monotone")
_DENSITIES_KEYS = ("levels", "knots")
_PANEL_KEYS = ("times", "lags", "names", "residuals")
_SEARCH_KEYS = (
    "score",
    "price",
    "edges_dropped",
    "min_share",
    "uses_copula",
    "inflation",
    "ignores_factors",
)
_BACKGROUND_KEYS = ("weights", "means", "loadings", "spent_rows")
_KNOWLEDGE_KEYS = (
    "paths",
    "soft",
    "tiers",
    "closed_tiers",
    "listed_paths",
    "listed_edges",
    "randomized",
)
_LEVELS_KEYS = ("variable", "values", "intercepts", "codes")
_CATEGORY_KEYS = ("position", "kind", "labels")
_COVARIATE_KEYS = ("label", "position", "levels")
#: A file has no key for `Fitted.is_order_only`, and holds this notice instead. It must not change.
ORDER_ONLY_NOTICE = "estimate_adj_mat=False found the order alone, and looked for no edge"


class NewerFormatError(ValueError):
    """A later release wrote it."""


def saved_name(thing: object) -> str | None:
    """The name under which it is saved. A user's subclass goes by its nearest class of ours."""
    ours = (kind.__name__ for kind in type(thing).__mro__ if kind.__module__ == "fastlingam")
    return next((name for name in ours if name in SAVED_CLASSES), None)


def saved_class(name: str) -> Any:
    if name not in SAVED_CLASSES:
        raise KeyError(name)
    return public_member(name)


def dump(thing: object, keys: tuple[str, ...]) -> State | None:
    return None if thing is None else _members(thing, keys)


def restore(kind: Callable[..., T], state: State | None, keys: tuple[str, ...]) -> T | None:
    return None if state is None else kind(**_entries(state, keys))


def _members(thing: object, keys: tuple[str, ...]) -> State:
    return {key: getattr(thing, key) for key in keys}


def _entries(state: Mapping[str, Any], keys: tuple[str, ...]) -> State:
    return {key: state[key] for key in keys}


def _with(defaults: State, state: State | None) -> State | None:
    """For the keys that an older file lacks."""
    return state and defaults | state


def dump_graph(graph: Graph) -> State:
    return _members(graph, _GRAPH_KEYS)


def packed(triangle: FloatArray) -> FloatArray:
    """An upper triangle, column by column."""
    return triangle.T[np.tri(len(triangle), dtype=bool)]


def _unpacked(values: FloatArray) -> FloatArray:
    size = math.isqrt(2 * len(values))
    lower = np.zeros((size, size))
    lower[np.tri(size, dtype=bool)] = values
    return lower.T


def _dump_shapes(shapes: Shapes | None) -> State | None:
    """Curves lie end to end, since an archive is slow with many small arrays. Each is a matrix with
    a row for each place, and the columns place, bend, log size and then any pulls."""
    if shapes is None:
        return None
    tables = [np.column_stack([c.places, c.bend, c.log_size, *c.pulls.T]) for c in shapes.curves]
    heads = [
        (c.cause, c.effect, c.is_only_size, *own.shape)
        for c, own in zip(shapes.curves, tables, strict=True)
    ]
    return {
        "heads": np.array(heads, dtype=np.int64).reshape(-1, 5),
        "offsets": np.array([own.offset for own in shapes.curves]),
        "cells": np.concatenate([np.empty(0), *(own.ravel() for own in tables)]),
        "levels": [dump(own, _LEVELS_KEYS) for own in shapes.levels],
    }


def _restore_shapes(state: State | None) -> Shapes | None:
    if state is None:
        return None
    curves, start = [], 0
    for (cause, effect, only_size, rows, width), offset in zip(
        state["heads"].tolist(), state["offsets"].tolist(), strict=True
    ):
        own = state["cells"][start : start + rows * width].reshape(rows, width)
        curves.append(
            Curve(
                cause, effect, own[:, 0], own[:, 1], own[:, 2], own[:, 3:], offset, bool(only_size)
            )
        )
        start += rows * width
    return Shapes(curves, [Levels(**_entries(own, _LEVELS_KEYS)) for own in state["levels"]])


def dump_fit(fitted: Fitted) -> State:
    groups = [
        _members(group, _EQUATIONS_KEYS)
        | {
            "intercept": group.current_intercept,
            "graph": dump_graph(group.graph),
            "triangle": None if group.triangle is None else packed(group.triangle),
            "forbidden": group.forbidden,
            "inflation": group.inflation,
            "repair": dump(group.repair, _REPAIR_KEYS),
            "checks": dump(group.checks, _CHECKS_KEYS),
            "support": dump(group.checks and group.checks.support, _SUPPORT_KEYS),
            "sizes": dump(group.checks and group.checks.sizes, _SIZES_KEYS),
            "densities": dump(group.densities, _DENSITIES_KEYS),
            "background": dump(group.background, _BACKGROUND_KEYS),
            "shapes": _dump_shapes(group.shapes),
            "noise_terms": dump(group.noise_terms, _GRAPH_KEYS),
        }
        for group in fitted.groups
    ]
    return _members(fitted, _FIT_KEYS) | {
        "groups": groups,
        "ica": dump(fitted.ica, _ICA_KEYS),
        "var": dump(fitted.var, _VAR_KEYS),
        "search": dump(fitted.search, _SEARCH_KEYS),
        "sources": fitted.sources,
        "digests": fitted.digests,
        "covariates": [dump(own, _COVARIATE_KEYS) for own in fitted.covariates],
        "categories": [dump(own, _CATEGORY_KEYS) for own in fitted.categories],
        "redundant": fitted.redundant,
        "knowledge": dump(fitted.knowledge, _KNOWLEDGE_KEYS),
        "logarithms": fitted.logarithms,
        "differences": fitted.differences,
        "ancestors": fitted.ancestors,
        "is_given": fitted.is_given,
        "is_linear": fitted.is_linear,
        "panel": dump(fitted.panel, _PANEL_KEYS),
        "moving_average": fitted.var and fitted.var.moving_average,
        "caveats": [dump(caveat, _CAVEAT_KEYS) for caveat in fitted.caveats],
    }


def _restore_checks(group: State) -> EdgeChecks | None:
    checks = restore(EdgeChecks, group.get("checks"), _CHECKS_KEYS)
    support = restore(EdgeSupport, group.get("support"), _SUPPORT_KEYS)
    sizes = restore(MisfitSizes, group.get("sizes"), _SIZES_KEYS)
    return checks and replace(checks, support=support, sizes=sizes)


def restore_fit(state: State) -> Fitted:
    """A file need not have the keys that are read with ``get``."""
    groups = [
        Equations(
            EditableGraph(Graph(**_entries(group["graph"], _GRAPH_KEYS))),
            triangle=None if group["triangle"] is None else _unpacked(group["triangle"]),
            forbidden=group.get("forbidden"),
            inflation=group.get("inflation"),
            repair=restore(Repair, _with({"empty_rows": 0}, group.get("repair")), _REPAIR_KEYS),
            checks=_restore_checks(group),
            densities=restore(NoiseDensities, group.get("densities"), _DENSITIES_KEYS),
            background=restore(Background, group.get("background"), _BACKGROUND_KEYS),
            shapes=_restore_shapes(group.get("shapes")),
            noise_terms=restore(Graph, group.get("noise_terms"), _GRAPH_KEYS),
            **_entries(group, _EQUATIONS_KEYS),
        )
        for group in state["groups"]
    ]
    var, notices = restore(VarDetails, state["var"], _VAR_KEYS), state["notices"]
    caveats = tuple(Caveat(**own) for own in state.get("caveats", ()))
    uses_copula = any(caveat.kind == "model_fails" for caveat in caveats)
    older_search = {
        "edges_dropped": (),
        "min_share": 0.0,
        "uses_copula": uses_copula,
        "inflation": 1.0,
        "ignores_factors": False,
    }
    return Fitted(
        groups=groups,
        ica=restore(IcaDetails, state["ica"], _ICA_KEYS),
        var=var and replace(var, moving_average=state.get("moving_average")),
        is_linear=state.get("is_linear", True),
        is_order_only=isinstance(notices, list | tuple) and ORDER_ONLY_NOTICE in notices,
        panel=restore(Panel, state.get("panel"), _PANEL_KEYS),
        search=restore(SearchDetails, _with(older_search, state["search"]), _SEARCH_KEYS),
        ancestors=state.get("ancestors"),
        is_given=state.get("is_given", False),
        digests=tuple(state.get("digests", ())),
        covariates=tuple(Covariate(**own) for own in state.get("covariates", ())),
        categories=tuple(Category(**own) for own in state.get("categories", ())),
        redundant=list(state.get("redundant", ())),
        knowledge=restore(Knowledge, state.get("knowledge"), _KNOWLEDGE_KEYS),
        logarithms=tuple(state.get("logarithms", ())),
        differences=tuple(state.get("differences", ())),
        sources=tuple(state.get("sources", ())),
        caveats=caveats,
        **_entries(state, _FIT_KEYS),
    )
