"""What the estimators that use the likelihood search have in common."""

from __future__ import annotations

import numbers
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from ..._graph.fitted import Fitted
from ..._input.caveats import Caveat
from ..._input.covariates import design_width
from ..._input.knowledge import checked_knowledge
from ..._input.model import Model, SearchOptions
from ..._input.options import check_choice, check_flag
from ..._input.shapes import require_searchable
from ..._saving.params import constructor_only
from ..._support.types import IntArray, Progress, RandomState
from .estimator import Estimator
from .factors import factor_caveats
from .layout import Layout
from .repairs import repair_of
from .state import FitState


def _checked_min_share(value: Any) -> float | None:
    if isinstance(value, str) and value == "auto":
        return None
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not 0 <= float(value) < 1:
        raise ValueError(f"min_share must be 'auto', or from 0 to under 1; got {value!r}")
    return float(value)


def _checked_factors(value: Any, rows: int, columns: int) -> int | None:
    if isinstance(value, str) and value == "auto":
        return None
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < 0:
        raise ValueError(f"n_factors must be 'auto', or a whole number from 0; got {value!r}")
    if int(value) > (most := max(0, min(rows - 5, columns) // 3)):
        raise ValueError(f"n_factors is {value}, but this table can show at most {most}")
    return int(value)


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
    covariates: Any = None
    n_factors: int | str = "auto"
    pruning: str | None = "stepwise"
    alpha: float = 0.05
    correction: str | None = None
    random_state: RandomState = None
    progress: Progress = False
    n_threads: int | None = None

    @property
    def _takes_missing(self) -> bool:
        return check_choice("missing", self.missing, ("error", "impute")) == "impute"

    @property
    def _covariates(self) -> Any:
        return self.covariates

    def _model(self, layout: Layout) -> Model:
        with layout.shortest() as data:
            require_searchable(data.n_rows, data.n_columns, self.pruning)
            factors = _checked_factors(
                self.n_factors, data.n_rows - design_width(layout.covariates), data.n_columns
            )
        knowledge = checked_knowledge(
            self.prior_knowledge, self.apply_prior_knowledge_softly, data.names, data.n_columns
        )
        options = replace(
            self._search_options(), covariates=design_width(layout.covariates), factors=factors
        )
        return Model(options, self._settings(data.n_columns, knowledge))

    def _caveats(self, fitted: Fitted) -> Iterator[Caveat]:
        return factor_caveats(fitted) if self.n_factors == "auto" else iter(())

    def _search_options(self) -> SearchOptions:
        robust = (
            check_choice("robust", self.robust, ("auto", True, False))
            if isinstance(self.robust, str)
            else check_flag("robust", self.robust)
        )
        min_share = _checked_min_share(self.min_share)
        return SearchOptions(True, robust=robust, impute=self._takes_missing, min_share=min_share)
