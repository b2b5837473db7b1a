"""A result as one plain dictionary, from which text, JSON and reports are all made."""

from __future__ import annotations

from collections import Counter
from dataclasses import asdict
from typing import Any

import numpy as np

from .._bootstrap.draws import Draws
from .._bootstrap.result import BootstrapResult, VARBootstrapResult
from .._graph.fitted import Equations, Fitted
from .._graph.graph import entries_at
from .._support.text import display_name
from ..stats._evidence import Evidence
from .repairs import repair_of, repair_records

#: The record only ever gains keys, so this does not follow the version of saved files.
FORMAT_VERSION = 1


def _rows_passed(fitted: Fitted, group: Equations) -> int:
    return group.n_samples + (0 if fitted.var else len(repair_of(group).rows))


def _bootstrap_results(fitted: Fitted, bootstrap: Any) -> list[Any]:
    results = list(bootstrap) if isinstance(bootstrap, list | tuple) else [bootstrap]
    by_label = {getattr(result, "_group", None): result for result in results}
    labels = fitted.group_labels or []
    if len(results) == len(labels) and set(by_label) == set(labels):
        results = [by_label[label] for label in labels]
    if len(results) != len(fitted.groups) or not all(
        isinstance(result, BootstrapResult | VARBootstrapResult)
        and result._draws.shape == fitted.groups[0].weights.shape
        and result._names in (None, fitted.names)
        and (not result._origin or result._origin.n_rows == _rows_passed(fitted, group))
        for result, group in zip(results, fitted.groups, strict=True)
    ):
        raise ValueError("bootstrap must be the result of bootstrap() on the data of this fit")
    return results


def _as_list(values: Any) -> list[Any]:
    """With None for what is missing, since JSON has no NaN or infinity."""
    cells = values.astype(object)
    cells[values == "" if values.dtype.kind == "U" else ~np.isfinite(values)] = None
    return cells.tolist()


def _edge_records(
    fitted: Fitted, names: list[str], group: int, evidence: Evidence, draws: Draws | None
) -> list[dict[str, Any]]:
    equations = fitted.groups[group]
    graph, scale = equations.graph, equations.scale
    facts: dict[str, Any] = {
        "standardized_weight": graph.weights * scale[graph.causes] / scale[graph.effects],
        **evidence.edge_tests,
        **graph.statistics,
    }
    if draws is not None:
        shares = draws.shares()
        facts["probability"] = entries_at(shares.places, shares.weights, graph.places, 0.0)
        facts["lower"], facts["upper"] = draws.quantiles(graph.places, [0.025, 0.975], zeros=True)
    listed = fitted.listing_order(graph)
    lags, causes = np.divmod(graph.causes[listed], len(names))
    columns = {
        "cause": [names[j] for j in causes.tolist()],
        "effect": [names[i] for i in graph.effects[listed].tolist()],
        "weight": _as_list(graph.weights[listed]),
        "lag": lags.tolist(),
        "group": [fitted.group_label(group)] * len(listed),
    } | {key: _as_list(values[listed]) for key, values in facts.items()}
    return [dict(zip(columns, edge, strict=True)) for edge in zip(*columns.values(), strict=True)]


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


def build_record(
    method: str,
    fitted: Fitted,
    evidence: list[Evidence],
    findings: list[dict[str, Any]] | None,
    bootstrap: Any,
) -> dict[str, Any]:
    names = list(fitted.names or map(display_name, range(fitted.n_variables)))
    results = None if bootstrap is None else _bootstrap_results(fitted, bootstrap)
    fits = [own.model_fit and asdict(own.model_fit) for own in evidence]
    return {
        "format_version": FORMAT_VERSION,
        "method": method,
        "variables": names,
        "n_samples": sum(group.n_samples for group in fitted.groups),
        "causal_order": [names[v] for v in fitted.order],
        "lags": fitted.lags,
        "groups": fitted.group_labels,
        "edges": [
            edge
            for group, own in enumerate(evidence)
            for edge in _edge_records(
                fitted, names, group, own, results[group]._draws if results else None
            )
        ],
        "confounded_pairs": _pair_records(fitted, names, results[0] if results else None),
        "tests_given": "chosen_parents" if fitted.groups[0].is_wide else "earlier_variables",
        "correction": evidence[0].correction,
        "model_fit": fits[0] if fitted.group_labels is None else fits,
        "n_bootstrap": results and results[0].n_sampling_,
        "findings": findings
        and [
            finding
            | {"variables": [v if isinstance(v, str) else names[v] for v in finding["variables"]]}
            for finding in findings
        ],
        "repairs": repair_records(fitted, names),
        "sources": list(fitted.sources),
        "notices": list(fitted.notices),
        "warnings": [*map(str, fitted.caveats), *(results[0]._warnings() if results else ())],
    }
