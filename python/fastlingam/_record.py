"""A result as one plain dictionary, from which text, JSON and reports are all made."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

import numpy as np

from ._bootstrap.result import BootstrapResult, VARBootstrapResult
from ._fitted import Fitted
from ._text import display_name
from .stats import TestResult, WaldResult

FORMAT_VERSION = 1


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
        and (not result._origin or result._origin.n_rows == group.n_samples)
        for result, group in zip(results, fitted.groups, strict=True)
    ):
        raise ValueError("bootstrap must be the result of bootstrap() on the data of this fit")
    return results


def _edge_records(
    fitted: Fitted, names: list[str], group: int, tests: WaldResult, bootstrap: Any
) -> list[dict[str, Any]]:
    equations = fitted.groups[group]
    places = rows, columns = fitted.edge_places(group)
    weights = equations.weights[places]
    fields = {
        "cause": [names[j] for j in columns % len(names)],
        "effect": [names[i] for i in rows],
        "weight": weights,
        "lag": columns // len(names),
        "group": [fitted.group_label(group)] * len(rows),
        "standardized_weight": weights * equations.scale[columns] / equations.scale[rows],
        "unpruned_weight": tests.estimate[places],
        "standard_error": tests.standard_error[places],
        "p_value": tests.p_value[places],
    }
    if "reversal_costs" in fitted.details:
        # Only an instantaneous edge can be reversed.
        costs = fitted.details["reversal_costs"][rows, columns % len(names)]
        fields["reversal_cost"] = np.where(columns < len(names), costs, np.nan)
    if bootstrap is not None:
        draws = bootstrap._draws
        fields["probability"] = draws.counts()[places] / len(draws)
        flat = np.ravel_multi_index(places, draws.shape)
        fields["lower"], fields["upper"] = draws.quantiles(flat, [0.025, 0.975], zeros=True)
    # JSON has no NaN or infinity.
    lists = [
        np.where(np.isfinite(values), values.astype(object), None).tolist()  # type: ignore[call-overload, unused-ignore]
        if isinstance(values, np.ndarray)
        else values
        for values in fields.values()
    ]
    return [dict(zip(fields, edge, strict=True)) for edge in zip(*lists, strict=True)]


def build_record(
    method: str,
    fitted: Fitted,
    edge_tests: list[WaldResult],
    correction: str | None,
    fit_tests: list[TestResult[float]],
    bootstrap: Any,
) -> dict[str, Any]:
    names = list(fitted.names or map(display_name, range(fitted.n_variables)))
    results = None if bootstrap is None else _bootstrap_results(fitted, bootstrap)
    fits = [asdict(test) for test in fit_tests]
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
            for group, tests in enumerate(edge_tests)
            for edge in _edge_records(fitted, names, group, tests, results and results[group])
        ],
        "correction": correction,
        "model_fit": fits[0] if fitted.group_labels is None else fits,
        "n_bootstrap": results and results[0].n_sampling_,
        "findings": fitted.findings
        and [
            finding | {"variables": [names[fitted.index(v)] for v in finding["variables"]]}
            for finding in fitted.findings
        ],
    }
