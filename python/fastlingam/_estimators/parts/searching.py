"""What the estimators that use the likelihood search have in common."""

from __future__ import annotations

import numbers
from dataclasses import dataclass
from typing import Any

from ..._input.knowledge import checked_knowledge
from ..._input.model import Model, SearchOptions
from ..._input.options import check_choice, check_flag
from ..._input.shapes import require_searchable
from ..._saving.params import constructor_only
from ..._support.types import IntArray, Progress, RandomState
from .estimator import Estimator
from .layout import Layout
from .repairs import repair_of
from .state import FitState


def _checked_min_share(value: Any) -> float | None:
    if isinstance(value, str) and value == "auto":
        return None
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not 0 <= float(value) < 1:
        raise ValueError(f"min_share must be 'auto', or from 0 to under 1; got {value!r}")
    return float(value)


class Repairable(FitState):
    """Lists what a fit set aside. Rows count from 0; those of a series in time order."""

    @property
    def repaired_cells_(self) -> IntArray | list[IntArray]:
        """The row and the column of each cell that was taken for an error, in an array of two
        columns (a list of them for groups)."""
        return self._per_group([repair_of(group).cells for group in self._fitted.groups])

    @property
    def dropped_rows_(self) -> IntArray | list[IntArray]:
        """The rows that were taken for errors as a whole (a list of arrays for groups)."""
        return self._per_group([repair_of(group).rows for group in self._fitted.groups])


@constructor_only
@dataclass(eq=False, repr=False, kw_only=True)
class Searching(Estimator, Repairable):
    _checks_edges_when_fitted = True

    prior_knowledge: Any = None
    apply_prior_knowledge_softly: bool = False
    robust: bool | str = "auto"
    missing: str = "error"
    min_share: float | str = "auto"
    pruning: str | None = "stepwise"
    alpha: float = 0.05
    correction: str | None = None
    random_state: RandomState = None
    progress: Progress = False
    n_threads: int | None = None

    @property
    def _takes_missing(self) -> bool:
        return check_choice("missing", self.missing, ("error", "impute")) == "impute"

    def _model(self, layout: Layout) -> Model:
        with layout.shortest() as data:
            require_searchable(data.n_rows, data.n_columns, self.pruning)
        knowledge = checked_knowledge(
            self.prior_knowledge, self.apply_prior_knowledge_softly, data.names, data.n_columns
        )
        return Model(self._search_options(), self._settings(data.n_columns, knowledge))

    def _search_options(self) -> SearchOptions:
        robust = (
            check_choice("robust", self.robust, ("auto", True, False))
            if isinstance(self.robust, str)
            else check_flag("robust", self.robust)
        )
        min_share = _checked_min_share(self.min_share)
        return SearchOptions(True, robust=robust, impute=self._takes_missing, min_share=min_share)
