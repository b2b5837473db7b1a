"""What RCD and ParceLiNGAM share."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._estimators.parts.hidden import Confounding
from ..._estimators.parts.layout import Layout
from ..._estimators.parts.queries import CausalQueries
from ..._input.model import PruneOptions, Settings
from ..._input.options import check_choice, check_number, seed_from
from ..._input.tables import require_more_rows, require_rows_for_hsic
from ..._support.types import FloatArray


class PublishedConfounding(Confounding, CausalQueries):
    """They test no noise of a variable with a hidden cause."""

    correction = None

    def _undetermined(self, cause: int) -> list[int]:
        """As in the lingam package, that is every effect of a variable with a hidden cause."""
        return list(range(self._fitted.n_variables)) if self._siblings(cause) else []

    def _published_settings(self, layout: Layout, knowledge: Any = None) -> Settings:
        with layout.shortest() as data:
            require_more_rows(data)
            require_rows_for_hsic(data)
        return Settings(knowledge, PruneOptions("adaptive_lasso"), seed_from(self.random_state))

    def _noise_p_values(self, X: Any) -> list[FloatArray]:
        matrices = super()._noise_p_values(X)
        confounded = np.zeros(self._fitted.n_variables, dtype=bool)
        confounded[[v for pair in self._fitted.groups[0].graph.confounded for v in pair]] = True
        unknown = (confounded[:, None] | confounded) & ~np.eye(len(confounded), dtype=bool)
        return [np.where(unknown, np.nan, matrix) for matrix in matrices]


def max_f_correlation(independence: str, ind_corr: float) -> float | None:
    """None for HSIC's test."""
    limit = check_number("ind_corr", ind_corr, 0, np.inf)
    return (
        limit if check_choice("independence", independence, ("hsic", "fcorr")) == "fcorr" else None
    )
