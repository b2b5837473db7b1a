"""DirectLiNGAM."""

from __future__ import annotations

from typing import Any

from ._estimator import SingleTableEstimator
from ._knowledge import knowledge_options
from ._options import check_choice, check_count, check_flag
from ._types import RandomState
from ._validation import Dataset, require_more_rows

MEASURES = ("pwling", "pwling_fast")


def ordered_count(n_ordered: int | None, data: Dataset) -> int:
    """How many variables to order, once it is clear that the table has the rows for it."""
    count = data.n_columns if n_ordered is None else check_count("n_ordered", n_ordered)
    if count > data.n_columns:
        raise ValueError(f"n_ordered is {count}, but the table has only {data.n_columns} columns")
    if count > data.n_rows - 2:
        most = data.n_rows - 2
        advice = f"; to find only the first q variables, set n_ordered=q, with q at most {most}"
        require_more_rows(data, advice if most > 0 else "")
    return count


class DirectLiNGAM(SingleTableEstimator):
    """Finds the causal order one variable at a time (Shimizu et al. 2011).

    Args:
        random_state: The seed of any resampling. The order itself involves no chance.
        prior_knowledge: A matrix whose entry ``[i, j]`` is 1 if variable ``j`` has a directed path
            to variable ``i``, 0 if it has none, and -1 if that is unknown.
        apply_prior_knowledge_softly: Use the knowledge to narrow each step's candidates, instead
            of as a constraint on the order. A forbidden edge is left out either way.
        measure: ``"pwling"``, the pairwise likelihood ratio; ``"pwling_fast"`` is the same.
        pruning: How to drop weak edges: ``"adaptive_lasso"``, or None to keep them all.
        n_ordered: Find only the first so many variables, and the edges among them. This works with
            more columns than rows.
        n_threads: None uses every core that the process may use. It never changes the result.
    """

    def __init__(
        self,
        random_state: RandomState = None,
        prior_knowledge: Any = None,
        apply_prior_knowledge_softly: bool = False,
        measure: str = "pwling",
        *,
        pruning: str | None = "adaptive_lasso",
        n_ordered: int | None = None,
        n_threads: int | None = None,
    ) -> None:
        self.random_state = random_state
        self.prior_knowledge = prior_knowledge
        self.apply_prior_knowledge_softly = apply_prior_knowledge_softly
        self.measure = measure
        self.pruning = pruning
        self.n_ordered = n_ordered
        self.n_threads = n_threads

    def _model_options(self, data: Dataset) -> dict[str, Any]:
        soft = check_flag("apply_prior_knowledge_softly", self.apply_prior_knowledge_softly)
        return {
            "method": "direct",
            "measure": check_choice("measure", self.measure, MEASURES),
            "n_ordered": ordered_count(self.n_ordered, data),
            **knowledge_options(self.prior_knowledge, soft, data.names, data.n_columns),
            **self._shared_options(),
        }
