"""What is known of a real table's graph, and how a fit's edges are counted against it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from bench.data import Edges

Counts = dict[str, float]


@dataclass
class Graph:
    edges: Edges

    def scored(self, found: Edges) -> Edges:
        return found

    def false(self, found: Edges) -> Edges:
        return self.scored(found) - self.edges

    def count(self, found: Edges) -> Counts:
        """A pair of variables is wrong once, if an edge there is missing, extra or reversed."""
        return {
            "wrong": len({frozenset(edge) for edge in self.scored(found) ^ self.edges}),
            "edges": len(self.scored(found)),
            "right": len(found & self.edges),
            "reversed": sum(edge[::-1] in self.edges for edge in self.false(found)),
        }


class PartialGraph(Graph):
    def scored(self, found: Edges) -> Edges:
        """From a regulator with a known target to a gene with a known edge, or a known edge
        reversed, which is wrong in any case as a missing one."""
        regulators = {cause for cause, _ in self.edges}
        genes = regulators | {effect for _, effect in self.edges}
        return {
            (cause, effect)
            for cause, effect in found
            if (cause in regulators and effect in genes) or (effect, cause) in self.edges
        }


@dataclass
class Tiers:
    #: Each column's, or NaN.
    tier: Any
    #: Whether a column's tier allows no edge inside it.
    closed: Any
    forbidden: Edges

    def scored(self, found: Edges) -> Edges:
        return self._forward(found) | self.false(found)

    def _forward(self, found: Edges) -> Edges:
        return {(a, b) for a, b in found - self.forbidden if self.tier[a] < self.tier[b]}

    def false(self, found: Edges) -> Edges:
        barred = np.greater.outer(self.tier, self.tier)
        barred |= np.equal.outer(self.tier, self.tier) & self.closed
        return {edge for edge in found if barred[edge] or edge in self.forbidden}

    def count(self, found: Edges) -> Counts:
        return {
            "against the tiers": len(self.false(found)),
            "edges": len(found),
            "with the tiers": len(self._forward(found)),
        }


@dataclass
class Pair(Graph):
    #: Its part of the whole score, in percent.
    weight: float

    def count(self, found: Edges) -> Counts:
        """No edge counts a half, as a coin would."""
        right, backward = len(found & self.edges), len(self.false(found))
        share = (1 + right - backward) / 2
        return {"% right": self.weight * share, "edges": len(found), "reversed": backward}


Truth = Graph | Tiers


def count_with_verdicts(truth: Truth, found: Edges, supported: Edges) -> Counts:
    """Supported edges count only where the truth can judge them."""
    return truth.count(found) | {
        "supported": len(truth.scored(supported)),
        "supported and wrong": len(truth.false(supported)),
    }
