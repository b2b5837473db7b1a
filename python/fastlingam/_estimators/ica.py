"""ICA-LiNGAM."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from .. import _core
from .._graph.fitted import Fitted, IcaDetails
from .._input.caveats import Caveat
from .._input.model import IcaOptions, Model
from .._input.naming import column_label, listing
from .._input.options import check_choice, check_count
from .._input.tables import require_rows_for_full_order
from .._saving.params import constructor_only
from .._support.public import public
from .._support.types import FloatArray, Progress, RandomState
from .._support.warn import warn
from ..exceptions import ConvergenceWarning
from ..stats._results import TestResult, WaldResult
from .layouts.table import OneTable
from .parts.layout import Layout
from .parts.linear import LinearModel

ORDERINGS = ("auto", "exact", "threshold", "unmixing", "mixing")
_MAX_FEEDBACK = 0.05


@public
@dataclass(frozen=True)
class StabilityResult:
    """How the answers of many random starts of FastICA compare."""

    n_starts: int
    n_converged: int
    #: Each order that came up, with its share of the starts; the commonest is first.
    order_frequencies: dict[tuple[int, ...], float]
    #: Entry ``[i, j]`` is the share of starts with an edge from ``j`` to ``i``.
    edge_frequencies: FloatArray


def _details(fitted: Fitted) -> IcaDetails:
    assert fitted.ica is not None
    return fitted.ica


@public
@constructor_only
@dataclass(eq=False, repr=False)
class ICALiNGAM(OneTable, LinearModel[WaldResult, TestResult[float]]):
    """The original LiNGAM, by independent component analysis (Shimizu et al. 2006).

    Args:
        random_state: The seed of FastICA's starting point.
        max_iter: The most iterations of FastICA.
        ordering: How to turn ICA's matrix into an order. ``"exact"`` finds the most triangular one,
            for up to 24 variables. ``"threshold"`` is the paper's Algorithms B and C. ``"auto"`` is
            exact up to 14 variables, and beyond that improves on ``"threshold"`` by local moves.
            ``"unmixing"`` and ``"mixing"`` are the earlier W-based and A-based methods.

    The other arguments are as in `DirectLiNGAM`.
    """

    random_state: RandomState = None
    max_iter: int = 1000
    _: KW_ONLY
    ordering: str = "auto"
    pruning: str | None = "adaptive_lasso"
    alpha: float = 0.05
    correction: str | None = None
    progress: Progress = False
    n_threads: int | None = None

    def _model(self, layout: Layout) -> Model:
        data = layout.first
        require_rows_for_full_order(data)
        ordering = check_choice("ordering", self.ordering, ORDERINGS)
        if ordering == "exact" and data.n_columns > _core.MAX_FOR_EXACT_ORDER:
            raise ValueError(
                f"ordering='exact' doubles its memory with each variable, so its limit is "
                f"{_core.MAX_FOR_EXACT_ORDER}, not {data.n_columns}; use ordering='auto'"
            )
        method = IcaOptions(ordering, check_count("max_iter", self.max_iter))
        return Model(method, self._settings(data.n_columns))

    def _caveats(self, fitted: Fitted) -> Iterator[Caveat]:
        details = _details(fitted)
        by_chance = _core.non_gaussianity_by_chance(fitted.n_variables)
        gaussian = np.flatnonzero(details.non_gaussianity < by_chance)
        if len(gaussian) > 1:
            columns = listing([column_label(fitted.names, j) for j in gaussian])
            yield Caveat(
                "gaussian_noise",
                f"the noise of columns {columns} is too close to Gaussian for ICA, so directions "
                "among them may be arbitrary",
                "try more rows, or check with stability()",
                tuple(map(int, gaussian)),
            )
        if not fitted.converged:
            yield Caveat(
                "no_convergence",
                f"FastICA did not converge in {self.max_iter} iterations",
                "raise max_iter, or use DirectLiNGAM, which does not iterate",
            )
        elif details.feedback_score > _MAX_FEEDBACK:
            yield Caveat(
                "feedback",
                f"no order makes the effects acyclic (feedback_score_ is "
                f"{details.feedback_score:.2f}), which points to a feedback loop or a hidden cause",
                "look at unconstrained_matrix_",
            )

    @property
    def unconstrained_matrix_(self) -> FloatArray:
        """ICA's estimate of ``B`` before any order or pruning. Feedback loops show here."""
        return _details(self._fitted).weights

    @property
    def feedback_score_(self) -> float:
        """How far `unconstrained_matrix_` is from triangular, from 0 to 1.

        It is the largest effect that runs against the order, on a scale free of units, less what
        sampling error could explain. Above 0.05, `fit` warns.
        """
        return _details(self._fitted).feedback_score

    @property
    def n_iter_(self) -> int:
        """The iterations that FastICA used."""
        return _details(self._fitted).iterations

    def stability(self, X: Any, n_starts: int = 100) -> StabilityResult:
        """Fits from many random starts, in parallel. The estimator's own fit is untouched.

        Starts that disagree about edges suggest that the model does not hold. Orders alone may
        differ harmlessly, among variables with no path between them.
        """
        layout = self._layout(X)
        layout.read()
        n_starts = check_count("n_starts", n_starts)
        with layout.naming():
            orders, edge_counts, n_converged = _core.ica_stability(
                layout.first.values, n_starts, self._model(layout), layout.resources
            )
        if n_converged < n_starts:
            warn(
                f"{n_starts - n_converged} of {n_starts} starts did not converge; raise max_iter",
                ConvergenceWarning,
            )
        counts = Counter(map(tuple, orders)).most_common()
        frequencies = {order: count / n_starts for order, count in counts}
        return StabilityResult(n_starts, n_converged, frequencies, edge_counts / n_starts)
