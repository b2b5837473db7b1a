"""ParceLiNGAM."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from functools import partial
from typing import Any

import numpy as np

from ..._estimators.layouts.table import OneTable
from ..._estimators.parts.layout import Layout
from ..._input.knowledge import checked_knowledge
from ..._input.model import Method, Model
from ..._input.options import check_number
from ..._saving.params import constructor_only
from ..._support.public import public
from ..._support.types import Progress, RandomState
from .hidden import PublishedConfounding, max_f_correlation
from .regressors import Regressor, check_regressor, predictions


@dataclass(frozen=True, eq=False)
class ParceOptions(Method):
    """As in the core."""

    level: float
    most_f_correlation: float | None
    regressor: Regressor | None

    def calls_python(self) -> bool:
        return self.regressor is not None


@public
@constructor_only
@dataclass(eq=False, repr=False)
class BottomUpParceLiNGAM(PublishedConfounding, OneTable):
    """Orders variables from the last, for as long as one is a sink (Tashiro et al. 2014).

    Every pair of those that are left counts as confounded. `ConfoundedLiNGAM` makes far fewer
    errors.

    Args:
        random_state: The seed of the bootstrap.
        alpha: The level of the tests of independence, over all steps.
        regressor: An object with ``fit`` and ``predict``, to use for the order in place of least
            squares.
        prior_knowledge: As in `DirectLiNGAM`. An absent path is read as an order.
        independence: ``"hsic"``, or ``"fcorr"`` for an F-correlation under `ind_corr`.
        ind_corr: That limit.

    The other arguments are as in `DirectLiNGAM`.
    """

    random_state: RandomState = None
    alpha: float = 0.1
    regressor: Any = None
    prior_knowledge: Any = None
    independence: str = "hsic"
    ind_corr: float = 0.5
    _: KW_ONLY
    progress: Progress = False
    n_threads: int | None = None

    def _model(self, layout: Layout) -> Model:
        data = layout.first
        regressor = self.regressor
        options = ParceOptions(
            check_number("alpha", self.alpha, 0, np.inf),
            max_f_correlation(self.independence, self.ind_corr),
            None if regressor is None else partial(predictions, check_regressor(regressor)),
        )
        knowledge = checked_knowledge(self.prior_knowledge, False, data.names, data.n_columns)
        return Model(options, self._published_settings(layout, knowledge))

    @property
    def causal_order_(self) -> list[Any]:
        """Column numbers, causes first. Those that could not be ordered form one list in front."""
        fitted = self._fitted
        unordered = {v for pair in fitted.groups[0].graph.confounded for v in pair}
        return [
            *[sorted(unordered)] * bool(unordered),
            *(v for v in fitted.order if v not in unordered),
        ]
