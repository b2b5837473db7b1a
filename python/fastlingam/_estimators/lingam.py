"""The recommended estimator."""

from __future__ import annotations

from typing import Any

from .._input.knowledge import checked_knowledge
from .._input.model import Model, SearchOptions
from .._input.shapes import require_searchable
from .._input.tables import Dataset
from .._support.public import public
from .._support.types import FloatArray, Progress, RandomState
from .linear import OneLinearGraph
from .one_table import OneTable
from .outputs import Outputs


@public
class LiNGAM(OneTable, OneLinearGraph, Outputs):
    """Searches orders and parents for the best penalised likelihood. It is the most accurate here.

    It takes tables with more columns than rows, in memory that follows the edges. The arguments
    are as in `DirectLiNGAM`. With the default `pruning` the edges are the search's own; any other
    is applied to the order that the search finds, and needs more rows than columns. The search
    involves no chance.
    """

    def __init__(
        self,
        *,
        prior_knowledge: Any = None,
        apply_prior_knowledge_softly: bool = False,
        pruning: str | None = "stepwise",
        alpha: float = 0.05,
        correction: str | None = None,
        random_state: RandomState = None,
        progress: Progress = False,
        n_threads: int | None = None,
    ) -> None:
        self.prior_knowledge = prior_knowledge
        self.apply_prior_knowledge_softly = apply_prior_knowledge_softly
        self.pruning = pruning
        self.alpha = alpha
        self.correction = correction
        self.random_state = random_state
        self.progress = progress
        self.n_threads = n_threads

    def _model(self, data: Dataset) -> Model:
        knowledge = checked_knowledge(
            self.prior_knowledge, self.apply_prior_knowledge_softly, data.names, data.n_columns
        )
        require_searchable(data.n_rows, data.n_columns, self.pruning)
        return Model(SearchOptions(reversal_costs=True), self._settings(data.n_columns, knowledge))

    @property
    def reversal_costs_(self) -> FloatArray:
        """Entry ``[i, j]`` is how much worse the best model found scores with the edge from ``j``
        to ``i`` reversed, in units of log-likelihood.

        Under about 2, the data leave the direction open. It is infinite if prior knowledge settles
        the direction, and NaN where there is no edge.
        """
        return self._fitted.groups[0].weights.statistic("reversal_cost")
