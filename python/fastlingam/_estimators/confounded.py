"""The likelihood search with hidden common causes."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .. import _core
from .._input.model import SearchOptions
from .._saving.params import constructor_only
from .._support.public import public
from .._support.types import FloatArray, Progress, RandomState
from ..stats._results import WaldResult
from .layouts.table import OneTable
from .parts.hidden import Confounding
from .parts.linear import LinearWeights
from .parts.queries import CausalQueries
from .parts.searching import Searching


@public
@constructor_only
@dataclass(eq=False, repr=False, kw_only=True)
class ConfoundedLiNGAM(Searching, Confounding, OneTable, LinearWeights[WaldResult], CausalQueries):
    """Searches edges and confounded pairs for the best penalised likelihood.

    A confounded pair shares a hidden cause. Whether one of the two also affects the other is left
    open. The weights of all other edges allow for the hidden causes. The arguments are as in
    `LiNGAM`.
    """

    prior_knowledge: Any = None
    apply_prior_knowledge_softly: bool = False
    robust: bool | str = "auto"
    missing: str = "error"
    alpha: float = 0.05
    correction: str | None = None
    random_state: RandomState = None
    progress: Progress = False
    n_threads: int | None = None

    pruning = "stepwise"
    min_share = 0.0
    covariates = None
    n_factors = 0

    def _search_options(self) -> SearchOptions:
        return replace(super()._search_options(), confounded=True)

    def _undetermined(self, cause: int) -> list[int]:
        return _core.undetermined_effects(self._fitted.groups[0].graph, [cause])[0]

    def _noise_p_values(self, X: Any) -> list[FloatArray]:
        (matrix,) = super()._noise_p_values(X)
        for i, j in self._fitted.groups[0].graph.confounded:
            matrix[i, j] = matrix[j, i] = np.nan
        return [matrix]
