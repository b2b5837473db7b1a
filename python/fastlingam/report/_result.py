"""Reads the result dictionary, in which any optional key may be absent or None."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ..stats._verdicts import ENTANGLED, OPEN_DIRECTION_COST, VERDICTS

Result = Mapping[str, Any]
Edge = Mapping[str, Any]
#: The edges that one arrow or one cell stands for, by cause and effect.
Links = dict[tuple[str, str], list[Edge]]


def plain(value: Any) -> Any:
    """`value` in built-in types, with None for the NaN and infinity that JSON cannot hold."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, np.generic | np.ndarray):
        return plain(value.tolist())
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return value


def cleaned(result: Result) -> Result:
    return plain(dict(result))


def ordered_variables(result: Result) -> list[str]:
    """The causal order, and then the variables that it leaves out."""
    return list(dict.fromkeys([*result["causal_order"], *result["variables"]]))


def flat(value: Any) -> Any:
    """An edge's reasons as one text, for the formats that have no lists."""
    return " ".join(value) if isinstance(value, list) else value


def has_open_direction(edge: Edge) -> bool:
    """A record with no verdicts has only the reversal cost to go by."""
    if edge.get("verdict"):
        return bool(edge["verdict"] != "supported")
    cost = edge.get("reversal_cost")
    return cost is not None and cost < OPEN_DIRECTION_COST


def is_doubtful(edge: Edge) -> bool:
    return edge.get("verdict") == "doubtful"


def is_entangled(edge: Edge) -> bool:
    return ENTANGLED in (edge.get("reasons") or ())


class Strength:
    """How edges compare: by standardized weight if all have one, and otherwise by weight."""

    def __init__(self, result: Result) -> None:
        edges, self._rows = result["edges"], result.get("n_samples", 1)
        unit_free = edges and all(edge.get("standardized_weight") is not None for edge in edges)
        self.key = "standardized_weight" if unit_free else "weight"
        self.name = self.key.replace("_", " ")
        sizes = sorted(map(self.size, edges))
        #: The size that gets the widest line and the deepest colour. It is not the largest,
        #: because a few outliers would wash out the rest.
        self.full = (sizes[int(0.95 * len(sizes))] if sizes else 0.0) or 1.0

    def size(self, edge: Edge) -> float:
        return abs(edge[self.key])

    def rank(self, edge: Edge) -> tuple[int, bool, float]:
        """Lower for what is better supported. Size alone would put first the huge weights of
        causes that cancel each other."""
        if not edge.get("verdict"):
            return 0, False, -self.size(edge)
        error = edge.get("weight_error")
        clarity = abs(edge["weight"]) / error if error else self.size(edge)
        if edge.get("curved") and edge.get("shape"):
            # About the z-score of a line that explained as much.
            clarity *= math.sqrt(self._rows / max(1 - clarity**2, 1e-9))
        return list(VERDICTS).index(edge["verdict"]), is_entangled(edge), -clarity

    def best_first(self, edges: Iterable[Edge]) -> list[Edge]:
        return sorted(edges, key=self.rank)

    def links(self, edges: Iterable[Edge]) -> Links:
        """Bundles lags and groups. The links, and the edges of each, come best first."""
        links: Links = {}
        for edge in self.best_first(edges):
            links.setdefault((edge["cause"], edge["effect"]), []).append(edge)
        return links


def confounded_pairs(result: Result) -> dict[tuple[str, str], float | None]:
    """Each pair that shares a hidden cause, with its share of the bootstrap's draws."""
    return {
        (pair["variables"][0], pair["variables"][1]): pair.get("probability")
        for pair in result.get("confounded_pairs") or ()
    }


def is_rejected(result: Result) -> bool:
    """Whether the data show edges that a given graph lacks."""
    test = result.get("model_fit") if result.get("tests_given") == "given_graph" else None
    return bool(test and test["df"] and test["p_value"] < 0.01)
