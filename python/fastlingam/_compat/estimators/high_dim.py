"""High-dimensional DirectLiNGAM."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass, replace

from ..._estimators.layouts.table import OneTable
from ..._estimators.parts.layout import Layout
from ..._estimators.parts.queries import CausalQueries
from ..._graph.fitted import Fitted
from ..._input.memory import check_memory
from ..._input.model import Method, Model, PruneOptions, Settings
from ..._input.options import seed_from
from ..._input.tables import shape_in_words
from ..._saving.params import constructor_only
from ..._saving.schema import ORDER_ONLY_NOTICE
from ..._support.advice import USE_SEARCH
from ..._support.public import public
from ..._support.types import FloatArray, Progress, RandomState
from ..._support.warn import warn
from ..options import check_typed

_MIN_ROWS_WHEN_WIDE = 10
_BY_VALIDATION = "there are no more rows than columns, so cross-validation chose the edges, not BIC"


@dataclass(frozen=True, eq=False)
class HighDimOptions(Method):
    """As in the core."""

    most_parents: int
    moment: int
    cutoff: float
    with_weights: bool


@public
@constructor_only
@dataclass(eq=False, repr=False)
class HighDimDirectLiNGAM(OneTable, CausalQueries):
    """The order by higher moments, for few rows (Wang and Drton 2020), as in the lingam package.

    Its answer depends on the columns' means and units. `LiNGAM` makes far fewer errors.

    Args:
        J: The most causes that a variable is taken to have. It is at least 3.
        K: The order of the moments.
        alpha: From 0 to 1: how readily an earlier variable is ruled out as a cause.
        estimate_adj_mat: If False, it finds only the order, and `adjacency_matrix_` is None.
        random_state: The seed of the bootstrap.

    The other arguments are as in `DirectLiNGAM`.
    """

    correction = None

    J: int = 3
    K: int = 4
    alpha: float = 0.5
    estimate_adj_mat: bool = True
    random_state: RandomState = None
    _: KW_ONLY
    progress: Progress = False
    n_threads: int | None = None

    def __post_init__(self) -> None:
        self._options()

    def _options(self) -> HighDimOptions:
        return HighDimOptions(
            int(check_typed("J", self.J, int, 3, 2**31)),
            int(check_typed("K", self.K, int, 1, 1000)),
            float(check_typed("alpha", self.alpha, float, 0, 1)),
            bool(check_typed("estimate_adj_mat", self.estimate_adj_mat, bool)),
        )

    def _model(self, layout: Layout) -> Model:
        data = layout.first
        needed = min(_MIN_ROWS_WHEN_WIDE, data.n_columns + 1)
        if data.n_rows < needed:
            shape = shape_in_words(data.n_rows, data.n_columns)
            raise ValueError(f"the table has {shape}, but needs at least {needed} rows")
        check_memory(f"comparing {data.n_columns} columns", 64 * data.n_columns**2, USE_SEARCH)
        settings = Settings(None, PruneOptions("adaptive_lasso"), seed_from(self.random_state))
        return Model(self._options(), settings)

    def _finish(self, fitted: Fitted, layout: Layout) -> None:
        notices = [] if self.estimate_adj_mat else [ORDER_ONLY_NOTICE]
        if self.estimate_adj_mat and layout.first.n_rows <= layout.first.n_columns:
            notices.append(_BY_VALIDATION)
            # Scripts for the lingam package look for just this category.
            warn(_BY_VALIDATION, UserWarning)
        fitted = replace(fitted, notices=(*fitted.notices, *notices))
        super()._finish(replace(fitted, is_order_only=not self.estimate_adj_mat), layout)

    def _undetermined(self, cause: int) -> list[int]:
        order = self._fitted.order
        return order[order.index(cause) + 1 :] if self._fitted.is_order_only else []

    def _why_undetermined(self) -> str:
        return ORDER_ONLY_NOTICE

    @property
    def adjacency_matrix_(self) -> FloatArray | None:  # type: ignore[override]
        """``B``, where ``B[i, j]`` is the direct effect of ``j`` on ``i``, if it was estimated."""
        return None if self._fitted.is_order_only else super().adjacency_matrix_
