"""The classes from which scripts derive estimators of their own."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from .._bootstrap.result import BootstrapResult
from .._estimators.known import KnownGraph
from .._estimators.layouts.table import OneTable
from .._input.options import check_count, seed_from
from .._input.tables import as_dataset
from .._support.types import FloatArray, RandomState
from .members.private import weights_for_order


class BootstrapMixin:
    """Gives `bootstrap` to a class whose ``fit`` sets ``_adjacency_matrix``."""

    _adjacency_matrix: Any

    def bootstrap(self: Any, X: Any, n_sampling: int) -> BootstrapResult:
        """Fits the estimator itself to each resample of the rows."""
        values, matrices = as_dataset(X).values, []
        generator = np.random.default_rng(seed_from(getattr(self, "_random_state", None)))
        drawn = generator.integers(
            len(values), size=(check_count("n_sampling", n_sampling), len(values))
        )
        for rows in drawn:
            self.fit(values[rows])
            matrices.append(np.array(self._adjacency_matrix, dtype=np.float64))
        return BootstrapResult(matrices, None, list(drawn))


class _BaseLiNGAM(BootstrapMixin, ABC):
    """A subclass's ``fit`` sets ``_causal_order`` and ``_adjacency_matrix``. Our own estimators of
    one table count as subclasses too."""

    def __init__(self, random_state: RandomState = None) -> None:
        self._random_state = random_state
        self._causal_order: Any = None
        self._adjacency_matrix = None

    @abstractmethod
    def fit(self, X: Any) -> Any:
        """Finds the graph."""

    @property
    def causal_order_(self) -> list[int]:
        """Column numbers, causes before their effects."""
        return self._causal_order

    @property
    def adjacency_matrix_(self) -> FloatArray:
        """``B``, where ``B[i, j]`` is the direct effect of ``j`` on ``i``."""
        return self._adjacency_matrix

    def _estimate_adjacency_matrix(self, X: Any, prior_knowledge: Any = None) -> _BaseLiNGAM:
        self._adjacency_matrix = weights_for_order(
            as_dataset(X), self._causal_order, prior_knowledge
        )
        return self

    def _as_ours(self, X: Any) -> tuple[OneTable, FloatArray]:
        values = as_dataset(X).values
        model = KnownGraph(np.asarray(self._adjacency_matrix)).fit(values)
        model._adjacency_matrix, model._causal_order = self._adjacency_matrix, self._causal_order
        return model, values

    def estimate_total_effect(self, X: Any, from_index: int, to_index: int) -> float:
        """As `DirectLiNGAM.estimate_total_effect`."""
        model, values = self._as_ours(X)
        return model.estimate_total_effect(values, from_index, to_index)

    def get_error_independence_p_values(self, X: Any) -> FloatArray:
        """As `DirectLiNGAM.get_error_independence_p_values`."""
        model, values = self._as_ours(X)
        return model.get_error_independence_p_values(values)


_BaseLiNGAM.register(OneTable)
