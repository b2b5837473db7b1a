"""From each format to the next."""

from __future__ import annotations

import numpy as np

from .._graph.graph import Graph
from .schema import Kind, State, packed

_FASTICA_1 = (
    "components_",
    "mixing_",
    "mean_",
    "whitening_",
    "n_iter_",
    "n_features_in_",
    "_names",
)
_ICA_1 = {
    "weights": "unconstrained",
    "standard_errors": "ica_errors",
    "non_gaussianity": "non_gaussianity",
    "feedback_score": "feedback_score",
    "iterations": "iterations",
}
_VAR_1 = {
    "weights": "ar_coefs",
    "intercept": "ar_intercept",
    "residuals": "residuals",
    "whiteness": "whiteness",
}
_SEARCH_1 = {"score": "score", "price": "price"}


def _renamed(details: State, old_names: dict[str, str]) -> State | None:
    if not details.keys() >= set(old_names.values()):
        return None
    return {new: details[old] for new, old in old_names.items()}


def _group_from_1(group: State, details: State) -> State:
    graph = Graph.from_dense(group["weights"])
    statistics = {}
    if "reversal_costs" in details:
        size = graph.shape[0]
        costs = details["reversal_costs"][graph.effects, graph.causes % size]
        statistics["reversal_cost"] = np.where(graph.causes < size, costs, np.nan)
    kept = {key: group[key] for key in ("intercept", "noise_variance", "scale", "n_samples")}
    edges = {key: getattr(graph, key) for key in ("shape", "places", "weights", "confounded")}
    return kept | {
        "graph": edges | {"statistics": statistics},
        "triangle": packed(group["triangle"]),
    }


def _from_1(kind: Kind, state: State) -> State:
    """Format 1 has dense weights, and one dictionary of details for all methods."""
    if kind == "bootstrap":
        return {"group": None} | state
    results = dict(state["results"])
    if kind == "fastica":
        components = {key: results.pop(key) for key in _FASTICA_1 if key in results}
        return {"params": state["params"], "attributes": results, "components": components or None}
    fit = None
    if "groups" in results:
        details = results["details"]
        fit = {key: results[key] for key in ("names", "order", "group_labels")} | {
            "converged": details["converged"],
            "notices": (),
            "groups": [_group_from_1(group, details) for group in results["groups"]],
            "ica": _renamed(details, _ICA_1),
            "var": _renamed(details, _VAR_1),
            "search": _renamed(details, _SEARCH_1),
        }
    return {
        "params": state["params"],
        "attributes": results.get("attributes", {}),
        "fit": fit,
        "findings": results.get("findings"),
    }


#: The step from format 1, then that from format 2, and so on.
_STEPS = (_from_1,)


def migrated(kind: Kind, state: State) -> State:
    for step in _STEPS[state["format_version"] - 1 :]:
        state = step(kind, state)
    return state
