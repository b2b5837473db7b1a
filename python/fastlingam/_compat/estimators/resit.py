"""RESIT."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ..._estimators.layouts.table import OneTable
from ..._estimators.parts.layout import Layout
from ..._graph.effects import cause_and_effect
from ..._graph.fitted import Fitted
from ..._input.knowledge import checked_knowledge
from ..._input.labels import like_table
from ..._input.model import Method, Model, PruneOptions, Settings
from ..._input.options import check_number, seed_from
from ..._input.tables import require_rows_for_hsic
from ..._saving.params import constructor_only
from ..._support.public import public
from ..._support.types import FloatArray, FloatTable, Progress, RandomState, Variable
from ..._support.warn import warn
from ...stats._diagnostics import Finding, diagnose_noises
from .regressors import Regressor, check_regressor, predictions

_ADVICE = "Look for a hidden common cause, or try a regressor that follows curves more closely."


@dataclass(frozen=True, eq=False)
class ResitOptions(Method):
    """As in the core."""

    level: float
    regressor: Regressor

    def calls_python(self) -> bool:
        return True


@public
@constructor_only
@dataclass(eq=False, repr=False)
class RESIT(OneTable):
    """Finds a graph whose effects may be curved, with added noise (Peters et al. 2014).

    An entry of `adjacency_matrix_` is 1 for an edge, since a curve has no one weight. The time
    grows with the squares of the rows and of the columns.

    Args:
        regressor: An object with ``fit`` and ``predict``. It is fitted many times, in place.
        random_state: The seed of the bootstrap.
        prior_knowledge: As in `DirectLiNGAM`. An absent path is read as an order.
        alpha: An edge goes if the residual without it passes for independent at this level.

    The other arguments are as in `DirectLiNGAM`.
    """

    correction = None
    _is_linear = False
    _result_names = (*OneTable._result_names, "_rows_fitted")
    #: They stand for the fitted functions. A file holds no rows, so a loaded model has none.
    _rows_fitted = None

    regressor: Any
    random_state: RandomState = None
    prior_knowledge: Any = None
    alpha: float = 0.01
    _: KW_ONLY
    progress: Progress = False
    n_threads: int | None = None

    def __post_init__(self) -> None:
        self._options()

    def _options(self) -> ResitOptions:
        regressor = partial(predictions, check_regressor(self.regressor))
        return ResitOptions(check_number("alpha", self.alpha, 0), regressor)

    def _model(self, layout: Layout) -> Model:
        data = layout.first
        require_rows_for_hsic(data)
        knowledge = checked_knowledge(self.prior_knowledge, False, data.names, data.n_columns)
        settings = Settings(knowledge, PruneOptions(None), seed_from(self.random_state))
        return Model(self._options(), settings)

    def _finish(self, fitted: Fitted, layout: Layout) -> None:
        super()._finish(replace(fitted, is_linear=False), layout)
        self._rows_fitted = layout.first.values.copy()

    def _values(self, X: Any) -> FloatArray:
        return self._tables_like_the_fit(X)[0].values

    def _noises(self, values: FloatArray, taught: FloatArray | None = None) -> FloatArray:
        """The regressor learns from the rows `taught`, or else from these."""
        graph, regressor = self._fitted.groups[0].graph, check_regressor(self.regressor)
        taught = values if taught is None else taught
        noises = values - taught.mean(axis=0)
        for v in np.unique(graph.effects):
            causes = graph.causes_of(v)
            fitted = predictions(regressor, taught[:, causes], taught[:, v], values[:, causes])
            noises[:, v] = values[:, v] - fitted
        return noises

    def _noise_p_values(self, X: Any) -> list[FloatArray]:
        return [self._hsic_p_values(self._noises(self._values(X)))]

    def _examine(self, X: Any) -> list[Finding]:
        (data,), is_own = self._tables_to_examine(X)
        noises = self._noises(data.values)
        if is_own:
            self._check_curves(data.values, noises)
        return diagnose_noises(self._fitted, noises, _ADVICE, self._resources())

    def residuals(self, X: Any) -> FloatTable:
        """Each variable less what the fitted functions predict. A frame keeps its labels."""
        values = self._values(X)
        if self._rows_fitted is None and not self._fitted.is_fitted_to([values], self._resources()):
            warn(
                "a saved RESIT keeps no functions, so they were fitted to these rows, which hides "
                "odd ones; fit the model again for the residuals of new rows"
            )
        return like_table(X, self._noises(values, self._rows_fitted), self._fitted.names, None)

    def estimate_total_effect(self, X: Any, from_index: Variable, to_index: Variable) -> float:
        """The mean change in `to_index` if `from_index` were one unit higher in each row of `X`."""
        fitted, values = self._fitted, self._values(X)
        cause, effect = cause_and_effect(fitted, from_index, to_index)
        graph, raised, moved = fitted.groups[0].graph, values.copy(), {cause}
        raised[:, cause] += 1
        for v in fitted.order[fitted.order.index(cause) + 1 : fitted.order.index(effect) + 1]:
            if moved.intersection(causes := graph.causes_of(v)):
                both = np.vstack([values[:, causes], raised[:, causes]])
                found = predictions(
                    check_regressor(self.regressor), values[:, causes], values[:, v], both
                )
                raised[:, v] += found[len(values) :] - found[: len(values)]
                moved.add(v)
        return float(np.mean(raised[:, effect] - values[:, effect]))
