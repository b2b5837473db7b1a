"""What the estimators that allow hidden common causes have in common."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from .._graph.effects import cause_and_effect
from .._graph.paths import path_sum
from .._input.model import PruneOptions, Settings
from .._input.naming import column_label, listing
from .._input.options import check_choice, check_number, seed_from
from .._input.tables import Dataset, require_more_rows, require_rows_for_hsic
from .._support.types import FloatArray, Variable
from .._support.warn import warn
from .base import Estimator


class Confounding(Estimator):
    _finds_hidden_causes = True

    def confounded_pairs(self) -> list[tuple[Variable, Variable]]:
        """The pairs of variables that share a hidden cause. Each is NaN both ways in the dense
        matrix, and is no edge anywhere else."""
        fitted = self._fitted
        return [(fitted.label(i), fitted.label(j)) for i, j in fitted.groups[0].graph.confounded]

    def _siblings(self, variable: int) -> list[int]:
        pairs = self._fitted.groups[0].graph.confounded
        return [i + j - variable for i, j in pairs if variable in (i, j)]

    def _undetermined(self, cause: int) -> list[int]:
        """As in the lingam package, that is every effect of a variable with a hidden cause."""
        return list(range(self._fitted.n_variables)) if self._siblings(cause) else []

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


class PublishedConfounding(Estimator):
    """What RCD and ParceLiNGAM share. They test no noise of a variable with a hidden cause."""

    correction = None

    def _published_settings(self, data: Dataset, knowledge: Any = None) -> Settings:
        require_more_rows(data)
        require_rows_for_hsic(data)
        return Settings(knowledge, PruneOptions("adaptive_lasso"), seed_from(self.random_state))

    def _noise_p_values(self, X: Any) -> list[FloatArray]:
        matrices = super()._noise_p_values(X)
        marked = np.zeros(self._fitted.n_variables, dtype=bool)
        marked[[v for pair in self._fitted.groups[0].graph.confounded for v in pair]] = True
        unknown = (marked[:, None] | marked) & ~np.eye(len(marked), dtype=bool)
        return [np.where(unknown, np.nan, matrix) for matrix in matrices]


def most_f_correlation(independence: str, ind_corr: float) -> float | None:
    """None for HSIC's test."""
    limit = check_number("ind_corr", ind_corr, 0, np.inf)
    return (
        limit if check_choice("independence", independence, ("hsic", "fcorr")) == "fcorr" else None
    )


class OneConfoundedGraph(Estimator):
    def estimate_total_effect2(self, from_index: Variable, to_index: Variable) -> float:
        """The total effect from the fitted weights along all paths. If a hidden cause leaves it
        undetermined, it is NaN, and a warning says why."""
        ends = cause_and_effect(self._fitted, from_index, to_index)
        graph = self._fitted.groups[0].graph
        return self._unless_undetermined(ends, lambda: [path_sum(graph, *ends)])[0]
