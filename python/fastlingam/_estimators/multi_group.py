"""One causal order from several groups."""

from __future__ import annotations

from typing import Any

from .._input.knowledge import checked_knowledge
from .._input.model import Model
from .._input.naming import prefixed
from .._input.shapes import require_searchable
from .._input.tables import Dataset
from .._support.public import public
from .._support.types import Progress, RandomState, Variable
from .densities import Densities
from .direct import direct_options, ordered_count
from .linear import TestsPerGroup, WeightsPerGroup
from .many_tables import ManyTables, group_subject, shortest_group
from .outputs import Outputs
from .questions import Questions
from .searching import Repairable, Searching


@public
class MultiGroupLiNGAM(
    Searching, Repairable, ManyTables, WeightsPerGroup, TestsPerGroup, Questions, Densities, Outputs
):
    """The likelihood search for several subjects or conditions that share a causal order.

    Each group has its own edges, weights and noise. The groups share their evidence: an edge needs
    less of it in one group the more of the others have that edge. The arguments are those of
    `LiNGAM`.
    """

    def _model(self, groups: dict[Variable, Dataset]) -> Model:
        data = groups[shortest := shortest_group(groups)]
        with prefixed(group_subject(shortest)):
            require_searchable(data.n_rows, data.n_columns, self.pruning)
        return self._search_model(data)


@public
class MultiGroupDirectLiNGAM(ManyTables, WeightsPerGroup, TestsPerGroup, Questions, Outputs):
    """Tables from several subjects or conditions that share a causal order (Shimizu 2012).

    Each group has its own weights and noise, and counts in proportion to its rows. The arguments
    are those of `DirectLiNGAM`; ``measure="kernel", standardize=False`` is the paper's measure.
    """

    def __init__(
        self,
        random_state: RandomState = None,
        prior_knowledge: Any = None,
        apply_prior_knowledge_softly: bool = False,
        *,
        measure: str = "pwling",
        pruning: str | None = "adaptive_lasso",
        n_ordered: int | None = None,
        standardize: bool = True,
        alpha: float = 0.05,
        correction: str | None = None,
        progress: Progress = False,
        n_threads: int | None = None,
    ) -> None:
        self.random_state = random_state
        self.prior_knowledge = prior_knowledge
        self.apply_prior_knowledge_softly = apply_prior_knowledge_softly
        self.measure = measure
        self.pruning = pruning
        self.n_ordered = n_ordered
        self.standardize = standardize
        self.alpha = alpha
        self.correction = correction
        self.progress = progress
        self.n_threads = n_threads

    def _model(self, groups: dict[Variable, Dataset]) -> Model:
        shortest = shortest_group(groups)
        with prefixed(group_subject(shortest)):
            ordered_count(self.n_ordered, groups[shortest])
        method = direct_options(
            list(groups.values()), self.measure, self.n_ordered, self.standardize
        )
        data = groups[shortest]
        knowledge = checked_knowledge(
            self.prior_knowledge, self.apply_prior_knowledge_softly, data.names, data.n_columns
        )
        return Model(method, self._settings(data.n_columns, knowledge))
