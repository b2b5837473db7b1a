"""Checks what a file held. The archive's checksums catch damage, but not an edit."""

from __future__ import annotations

import dataclasses
import numbers
import re
from typing import Any

import numpy as np

from .._graph.fitted import Fitted
from .._graph.graph import Graph
from .._input.covariates import design_width

_PLAIN: dict[str, Any] = {
    "int": numbers.Integral,
    "float": numbers.Real,
    "str": str,
}
_DTYPE_KINDS = {"FloatArray": "f", "IntArray": "iu", "BoolArray": "b"}


def _require(is_sound: Any, part: str) -> None:
    if not is_sound:
        raise ValueError(f"the file has unsound {part}")


def _has_type(value: Any, hint: str) -> bool:
    """`hint` is the text of an annotation. One of a kind that is not named here passes."""
    if hint.endswith(" | None"):
        return value is None or _has_type(value, hint.removesuffix(" | None"))
    if inner := re.fullmatch(r"(?:list|tuple|Sequence)\[(.*?)(?:, int|, \.\.\.)?\]", hint):
        return isinstance(value, list | tuple) and all(_has_type(own, inner[1]) for own in value)
    if kinds := _DTYPE_KINDS.get(hint):
        return isinstance(value, np.ndarray) and (value.dtype.kind in kinds or not value.size)
    return _has_sound_fields(value) and isinstance(value, _PLAIN.get(hint, object))


def _has_sound_fields(value: Any) -> bool:
    fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
    return all(_has_type(getattr(value, own.name), str(own.type)) for own in fields)


def _are_below(indices: Any, end: int) -> bool:
    return len(indices) == 0 or bool(np.min(indices) >= 0 and np.max(indices) < end)


def _check_entries(shape: tuple[int, int], places: Any, *columns: Any) -> None:
    rows, width = shape
    _require(0 < rows <= width < 2**31 and _are_below(places, rows * width), "edges")
    _require(all(np.shape(own) == (len(places),) for own in (places, *columns)), "weights")


def _check_names(names: Any, size: int) -> None:
    _require(names is None or (_has_type(names, "list[str]") and len(names) == size), "names")


def _check_graph(graph: Graph) -> None:
    _require(_has_sound_fields(graph), "edges")
    _check_entries(graph.shape, graph.places, graph.weights, *graph.statistics.values())
    _require(np.all(graph.places[1:] > graph.places[:-1]), "edges")
    _require(_are_below(graph.confounded, graph.shape[0]), "confounded pairs")
    for name in {"standard_error", "reversal_cost"} & set(graph.statistics):
        _require(_has_type(graph.statistics[name], "FloatArray"), "statistics")


def _check_fit(fitted: Fitted, findings: Any) -> None:
    _require(_has_sound_fields(fitted), "types")
    size, width = fitted.groups[0].graph.shape
    _check_names(fitted.names, size)
    _require(
        fitted.group_labels is None or len(fitted.group_labels) == len(fitted.groups), "groups"
    )
    _require(_are_below(fitted.order, size) and len({*fitted.order}) == len(fitted.order), "order")
    _require(_are_below(fitted.redundant, size), "redundant columns")
    _require(_are_below([own.position for own in fitted.categories], size), "categories")
    if known := fitted.knowledge:
        lists = [
            own for own in (known.listed_paths, known.listed_edges) if own is not None and own.size
        ]
        _require(
            _are_below(known.randomized, size)
            and len(known.tiers) in (0, size)
            and (known.paths is None or known.paths.shape == (size, size))
            and all(own.shape[1:] == (3,) and _are_below(own[:, :2], size) for own in lists),
            "knowledge",
        )
    for group in fitted.groups:
        _check_graph(group.graph)
        _require(group.graph.shape == (size, width) and width % size == 0, "shapes")
        _require(group.intercept.shape == group.noise_variance.shape == (size,), "equations")
        _require(group.scale.shape == (width,), "scales")
        shown = design_width(fitted.covariates)
        if (own := group.background) or shown:
            _require(
                own and own.weights.shape == (size, shown) and own.means.shape == (shown,),
                "covariates",
            )
            _require(own and own.loadings.ndim == 2 and len(own.loadings) == size, "loadings")
        for curve in group.shapes.curves if group.shapes else ():
            is_rising = len(curve.places) > 1 and np.all(np.diff(curve.places) > 0)
            _require(is_rising and _are_below([curve.cause, curve.effect], size), "curves")
        _require(
            not group.shapes or (group.densities and _are_below(group.shapes.discrete, size)),
            "levels",
        )
        if checks := group.checks:
            support = [
                v for own in (checks.support, checks.sizes) if own for v in vars(own).values()
            ]
            _check_entries((size, width), checks.places, checks.cause, checks.noises, *support)
    _require(_has_type(findings, "list[dict] | None"), "findings")
    for finding in [*(findings or ()), *map(vars, fitted.caveats)]:
        words = [finding[key] for key in ("kind", "message", "advice")]
        _require(_has_type(words, "list[str]"), "findings")
        places = [own for own in finding["variables"] if not isinstance(own, str)]
        _require(_has_type(places, "list[int]") and _are_below(places, width), "findings")


def _check_draws(draws: Any) -> None:
    _require(_has_sound_fields(draws), "draws")
    _check_entries(draws.shape, draws.places, draws.values)
    starts = draws.starts
    _require(len(starts) > 1 and starts[0] == 0 and starts[-1] == len(draws.places), "draws")
    _require(np.all(starts[1:] >= starts[:-1]), "draws")


def check_soundness(opened: Any) -> None:
    """Raises an error if its parts contradict each other or have the wrong types."""
    if opened._saved_kind == "estimator" and getattr(opened, "_state", None) is not None:
        _check_fit(opened._state, opened._findings)
    elif opened._saved_kind == "bootstrap":
        for draws in (opened._draws, opened._confounded, opened._given_totals):
            if draws is not None:
                _check_draws(draws)
        _check_names(opened._names, opened._draws.shape[0])
        if (origin := opened._origin) and origin.clusters is not None:
            count = origin.pool_sizes[origin.pool]
            _require(
                _has_type(origin.clusters, "IntArray") and len(origin.clusters) >= count, "clusters"
            )
            _require(np.array_equal(np.unique(origin.clusters), np.arange(count)), "clusters")
