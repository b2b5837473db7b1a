"""What the estimators that allow hidden common causes have in common."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..._graph.effects import cause_and_effect
from ..._graph.paths import path_sum
from ..._input.naming import column_label, listing
from ..._support.types import Variable
from ..._support.warn import warn
from .state import FitState


class Confounding(FitState):
    _finds_hidden_causes = True

    def confounded_pairs(self) -> list[tuple[Variable, Variable]]:
        """The pairs of variables that share a hidden cause. Each is NaN both ways in the dense
        matrix, and is no edge anywhere else."""
        fitted = self._fitted
        return [(fitted.label(i), fitted.label(j)) for i, j in fitted.groups[0].graph.confounded]

    def _siblings(self, variable: int) -> list[int]:
        pairs = self._fitted.groups[0].graph.confounded
        return [i + j - variable for i, j in pairs if variable in (i, j)]

    def _unless_undetermined(
        self, ends: tuple[int, int], effects: Callable[[], list[float]]
    ) -> list[float]:
        cause, effect = ends
        if effect not in self._undetermined(cause):
            return effects()
        names = self._fitted.names
        siblings = listing([column_label(names, v) for v in self._siblings(cause)])
        warn(
            f"the effect of column {column_label(names, cause)} on column "
            f"{column_label(names, effect)} is not determined: the first is influenced by "
            f"confounders, which it shares with {siblings}, and those may hide an edge"
        )
        return [np.nan] * len(self._fitted.groups)

    def estimate_total_effect2(self, from_index: Variable, to_index: Variable) -> float:
        """The total effect from the fitted weights along all paths. If a hidden cause leaves it
        undetermined, it is NaN, and a warning says why."""
        ends = cause_and_effect(self._fitted, from_index, to_index)
        graph = self._fitted.groups[0].graph
        return self._unless_undetermined(ends, lambda: [path_sum(graph, *ends)])[0]
