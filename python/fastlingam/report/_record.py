"""A result as one plain dictionary, from which text, JSON and reports are all made."""

from __future__ import annotations

from collections import Counter
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from .. import _core
from .._bootstrap.draws import Draws
from .._bootstrap.of_fit import results_by_group, warn_of_other_tables
from .._graph.fitted import Fitted
from .._graph.graph import entries_at
from .._graph.paths import edge_totals
from .._support.text import display_name
from .._support.types import IntArray
from ..stats._evidence import Evidence
from ..stats._verdicts import LEAST_DRAWS, judge, link_shares
from ._shape_records import curve_columns, with_shapes

#: The record only ever gains keys, so this does not follow the version of saved files.
FORMAT_VERSION = 1
_WITHOUT_WEIGHTS = ("assumed", "link_probability", "probability")


def _model_name(fitted: Fitted) -> str | None:
    repairs = [group.repair for group in fitted.groups if group.repair]
    parts = {
        "curves": bool((shapes := fitted.groups[0].shapes) and not shapes.levels),
        "categories": bool(fitted.categories),
        "copula": bool(fitted.search and fitted.search.uses_copula),
        "contaminated": any(repair.found_errors for repair in repairs),
        "shared scale": any(repair.shared_scale for repair in repairs),
    }
    name = ", ".join(name for name, is_used in parts.items() if is_used)
    return name or ("linear" if fitted.is_linear else None)


def _as_list(values: Any) -> list[Any]:
    """With None for what is missing, since JSON has no NaN or infinity."""
    cells = values.astype(object)
    cells[values == "" if values.dtype.kind == "U" else ~np.isfinite(values)] = None
    return cells.tolist()


def _ends(fitted: Fitted, names: list[str], group: int, places: IntArray) -> dict[str, list[Any]]:
    effects, columns = np.divmod(places, fitted.groups[group].weights.shape[1])
    lags, causes = np.divmod(columns, len(names))
    return {
        "cause": [names[j] for j in causes.tolist()],
        "effect": [names[i] for i in effects.tolist()],
        "lag": lags.tolist(),
        "group": [fitted.group_label(group)] * len(places),
    }


def _rows(columns: dict[str, list[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _edge_records(
    fitted: Fitted,
    names: list[str],
    group: int,
    evidence: Evidence,
    draws: Draws | None,
    resources: _core.Resources,
) -> list[dict[str, Any]]:
    equations = fitted.groups[group]
    graph, scale = equations.graph, equations.scale
    facts: dict[str, Any] = {
        "standardized_weight": graph.weights * scale[graph.causes] / scale[graph.effects],
        **evidence.edge_tests,
        **graph.statistics,
        "weight_error": evidence.weight_errors,
        "total_effect": edge_totals(graph, resources),
        "link_probability": np.full(len(graph.places), np.nan),
    }
    shares = None if draws is None else draws.shares()
    if draws is not None and shares is not None:
        facts["link_probability"] = link_shares(shares, graph.places)
        facts["probability"] = entries_at(shares.places, shares.weights, graph.places, 0.0)
        facts["lower"], facts["upper"] = draws.quantiles(graph.places, [0.025, 0.975], zeros=True)
    verdicts, reasons = judge(
        fitted,
        equations,
        evidence.weight_errors,
        shares if len(draws or ()) >= LEAST_DRAWS else None,
    )
    if fitted.has_shapes:
        facts = with_shapes(facts, fitted)
    elif not fitted.is_linear:
        facts = {key: values for key, values in facts.items() if key in _WITHOUT_WEIGHTS}
    listed = fitted.listing_order(graph)
    positions: Any = listed.tolist()
    ends = _ends(fitted, names, group, graph.places[listed])
    return _rows(
        {
            "cause": ends["cause"],
            "effect": ends["effect"],
            "weight": _as_list(graph.weights[listed]),
        }
        | ends
        | {key: _as_list(values[listed]) for key, values in facts.items()}
        | {
            "verdict": [verdicts[k] for k in positions],
            "reasons": [list(reasons[k]) for k in positions],
        }
        | curve_columns(fitted, listed)
    )


def _absent_records(
    fitted: Fitted, names: list[str], group: int, draws: Draws
) -> list[dict[str, Any]]:
    """The edges that the fit lacks, though half the draws have them. A link that the fit lacks
    altogether counts both its directions, and is listed in the commoner."""
    shares, graph = draws.shares(), fitted.groups[group].graph
    own, link = shares.weights, link_shares(shares, shares.places)
    in_fit = link_shares(replace(graph, weights=np.ones(len(graph.places))), shares.places) > 0
    is_commoner = np.where(
        np.isclose(2 * own, link), shares.causes < shares.effects, 2 * own > link
    )
    kept = np.where(in_fit, own >= 0.5, (link >= 0.5) & is_commoner)
    listed = np.flatnonzero(kept & ~np.isin(shares.places, graph.places))
    listed = listed[np.argsort(-own[listed], kind="stable")]
    return _rows(
        _ends(fitted, names, group, shares.places[listed])
        | {
            "probability": own[listed].tolist(),
            "link_probability": link[listed].tolist(),
            "reversed": in_fit[listed].tolist(),
        }
    )


def _noise_term_records(fitted: Fitted, names: list[str]) -> list[dict[str, Any]]:
    if (terms := fitted.groups[0].noise_terms) is None:
        return []
    lags, causes = np.divmod(terms.causes, len(names))
    parts: Any = (part.tolist() for part in (causes, terms.effects, lags, terms.weights))
    return [
        {"noise_of": names[j], "effect": names[i], "lag": lag + 1, "weight": weight}
        for j, i, lag, weight in zip(*parts, strict=True)
    ]


def _tests_given(fitted: Fitted) -> str:
    if fitted.is_given:
        return "given_graph"
    return "chosen_parents" if fitted.groups[0].is_wide else "earlier_variables"


def _pair_records(fitted: Fitted, names: list[str], result: Any) -> list[dict[str, Any]]:
    """Groups have the same pairs."""
    pairs = fitted.groups[0].graph.confounded
    records: list[dict[str, Any]] = [{"variables": [names[i], names[j]]} for i, j in pairs]
    if result is not None:
        tally = (
            Counter(pair for graph in result._graphs() for pair in graph.confounded)
            if pairs
            else {}
        )
        for record, pair in zip(records, pairs, strict=True):
            record["probability"] = tally[pair] / result.n_sampling_
    return records


def _repair_records(fitted: Fitted, names: list[str]) -> list[dict[str, Any]]:
    return [
        {
            "group": fitted.group_label(group),
            "cells": [[int(cell[0]), names[cell[1]]] for cell in np.asarray(repair.cells)],
            "rows": repair.rows.tolist(),
            "shared_scale": repair.shared_scale,
            "filled": repair.filled,
        }
        for group, equations in enumerate(fitted.groups)
        if (repair := equations.repair)
    ]


def build_record(
    method: str,
    fitted: Fitted,
    evidence: list[Evidence],
    findings: list[dict[str, Any]] | None,
    bootstrap: Any,
    effects: dict[str, Any],
    resources: _core.Resources,
) -> dict[str, Any]:
    names = list(fitted.names or map(display_name, range(fitted.n_variables)))
    results = None if bootstrap is None else results_by_group(fitted, bootstrap)
    of_draws = [*results[0]._warnings(), *warn_of_other_tables(fitted, results)] if results else []
    fits = [own.model_fit and asdict(own.model_fit) for own in evidence]
    return {
        "format_version": FORMAT_VERSION,
        "method": method,
        "variables": names,
        "n_samples": sum(group.n_rows for group in fitted.groups),
        "causal_order": [names[v] for v in fitted.order],
        "lags": fitted.lags,
        "groups": fitted.group_labels,
        "edges": [
            edge
            for group, own in enumerate(evidence)
            for edge in _edge_records(
                fitted, names, group, own, results[group]._draws if results else None, resources
            )
        ],
        "absent_edges": [
            edge
            for group, result in enumerate(results or ())
            for edge in _absent_records(fitted, names, group, result._draws)
        ],
        **effects,
        "is_linear": fitted.is_linear,
        "has_shapes": fitted.has_shapes,
        "kinds": {names[own.position]: own.kind for own in fitted.categories},
        "times": fitted.panel and fitted.panel.times,
        "moving_average": _noise_term_records(fitted, names),
        "confounded_pairs": _pair_records(fitted, names, results[0] if results else None),
        "tests_given": _tests_given(fitted),
        "correction": evidence[0].correction,
        "model_fit": fits[0] if fitted.group_labels is None else fits,
        "n_bootstrap": results and results[0].n_sampling_,
        "findings": findings
        and [
            finding
            | {"variables": [v if isinstance(v, str) else names[v] for v in finding["variables"]]}
            for finding in findings
        ],
        "model": _model_name(fitted),
        "min_share": fitted.search.min_share if fitted.search else 0.0,
        "n_minor_edges": sum(fitted.search.edges_dropped) if fitted.search else 0,
        "covariates": list(map(str, fitted.covariates)),
        "n_factors": max(group.n_factors for group in fitted.groups),
        "inflation": fitted.search.inflation if fitted.search else 1.0,
        "redundant_columns": [names[j] for j in fitted.redundant],
        "randomized": [names[j] for j in fitted.randomized],
        "logarithms": list(fitted.logarithms),
        "differences": list(fitted.differences),
        "repairs": _repair_records(fitted, names),
        "sources": list(fitted.sources),
        "notices": list(fitted.notices),
        "warnings": [*map(str, fitted.caveats), *of_draws],
    }
