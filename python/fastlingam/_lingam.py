"""The recommended estimator."""

from __future__ import annotations

from typing import Any

from ._knowledge import knowledge_options
from ._options import check_flag
from ._single_table import SingleTableEstimator
from ._types import FloatArray, Progress, RandomState
from ._validation import Dataset, require_rows_for_full_order


class LiNGAM(SingleTableEstimator):
    """Searches orders and parents for the best penalised likelihood. It is the most accurate here.

    It starts from `DirectLiNGAM`'s order, and can undo that method's early mistakes. The arguments
    are as in `DirectLiNGAM`. With the default `pruning` the edges are the search's own; any other
    is applied to the order that the search finds. The search involves no chance.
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

    def _model_options(self, data: Dataset) -> dict[str, Any]:
        require_rows_for_full_order(data)
        soft = check_flag("apply_prior_knowledge_softly", self.apply_prior_knowledge_softly)
        return {
            "method": "search",
            "reversal_costs": True,
            **knowledge_options(self.prior_knowledge, soft, data.names, data.n_columns),
            **self._shared_options(data.n_columns),
        }

    @property
    def reversal_costs_(self) -> FloatArray:
        """Entry ``[i, j]`` is how much worse the best model found scores with the edge from ``j``
        to ``i`` reversed, in units of log-likelihood.

        Under about 2, the data leave the direction open. It is infinite if prior knowledge settles
        the direction, and NaN where there is no edge.
        """
        return self._fitted.details["reversal_costs"]
