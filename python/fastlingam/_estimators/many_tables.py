"""What the estimators of one order from several groups have in common."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from .._bootstrap.job import Job
from .._bootstrap.result import BootstrapResult
from .._graph.effects import adjusted_slope, cause_and_effect
from .._graph.paths import path_sum
from .._input.model import Model
from .._input.naming import listing, naming_columns
from .._input.tables import Dataset, as_datasets, by_label, column_labels
from .._support.types import FloatArray, Progress, Variable
from .asked import Asked
from .base import Estimator

if TYPE_CHECKING:
    from scipy.sparse import csr_array

T = TypeVar("T", bound="ManyTables")


def group_subject(label: Variable) -> str:
    return f"group {label!r}"


def shortest_group(groups: dict[Variable, Dataset]) -> Variable:
    return min(groups, key=lambda label: groups[label].n_rows)


class ManyTables(Estimator):
    def _model(self, groups: dict[Variable, Dataset]) -> Model:
        """The checked options for the core. Also checks that the tables' shapes will do."""
        raise NotImplementedError

    def fit(self: T, X_list: Any, y: None = None) -> T:
        """Finds the shared order and each group's graph. Returns the estimator.

        Args:
            X_list: A list of tables, or a dictionary of them by group name. Data frames are matched
                by column name, and the first sets the order of the columns.
            y: Ignored.
        """
        groups = as_datasets(X_list, "group", with_missing=self._takes_missing)
        first = next(iter(groups.values()))
        model = self._model(groups)
        with naming_columns(column_labels(first), list(map(group_subject, groups))):
            fitted = self._run_fit(list(groups.values()), model, self.progress, list(groups))
            self._finish(fitted, groups)
        return self

    def bootstrap(
        self, X_list: Any, n_sampling: int, *, executor: Any = None, progress: Progress = None
    ) -> list[BootstrapResult]:
        """As `DirectLiNGAM.bootstrap`, with rows drawn within each group. One result per group."""
        groups = as_datasets(X_list, "group", with_missing=self._takes_missing)
        first = next(iter(groups.values()))
        job = Job([data.values for data in groups.values()], self._model(groups))
        with naming_columns(column_labels(first), list(map(group_subject, groups))):
            results = self._run_bootstrap(
                BootstrapResult, job, first.names, n_sampling, executor, progress
            )
        for label, result in zip(groups, results, strict=True):
            result._group = label
        return results

    @property
    def adjacency_matrices_(self) -> list[FloatArray]:
        """Each group's ``B``, where ``B[i, j]`` is the direct effect of ``j`` on ``i``."""
        return [group.weights.dense() for group in self._fitted.groups]

    @property
    def adjacency_matrix_(self) -> FloatArray:
        """The last group's ``B``, as in the lingam package."""
        return self._fitted.groups[-1].weights.dense()

    def to_sparse(self) -> list[csr_array]:
        """`adjacency_matrices_` as SciPy sparse arrays, in memory that follows the edges."""
        return [group.graph.to_sparse() for group in self._fitted.groups]

    def _matching_tables(self, X: Any) -> list[Dataset]:
        fitted = self._fitted
        groups = as_datasets(
            X, "group", fitted.names, fitted.n_variables, with_missing=self._takes_missing
        )
        if len(groups) != len(fitted.groups):
            raise ValueError(f"expected {len(fitted.groups)} groups, got {len(groups)}")
        same_labels = set(groups) == set(fitted.group_labels or ())
        return [groups[label] for label in (same_labels and fitted.group_labels) or groups]

    def _asked(self, X: Any, *, needs_past: bool = True) -> list[Asked]:
        fitted, tables, passed = self._fitted, self._matching_tables(X), by_label(X)
        labels = fitted.group_labels or []
        if isinstance(X, Mapping) and set(passed) != set(labels):
            raise ValueError(f"the groups must be {listing(list(map(repr, labels)))}")
        places = map(labels.index, passed) if isinstance(X, Mapping) else range(len(labels))
        return [
            Asked(table, fitted, fitted.groups[k], [tables[k]]).filled(self._resources())
            for k, table in zip(places, passed.values(), strict=True)
        ]

    def estimate_total_effect(
        self, X_list: Any, from_index: Variable, to_index: Variable
    ) -> list[float]:
        """Each group's total effect, by regression as in `DirectLiNGAM.estimate_total_effect`."""
        ends = cause_and_effect(self._fitted, from_index, to_index)
        pairs = self._with_equations(X_list)
        return self._unless_undetermined(
            ends,
            lambda: [adjusted_slope(self._fitted, *own, ends, self._resources()) for own in pairs],
        )

    def estimate_total_effect2(self, from_index: Variable, to_index: Variable) -> list[float]:
        """Each group's total effect, from the fitted weights along all paths."""
        ends = cause_and_effect(self._fitted, from_index, to_index)
        return self._unless_undetermined(
            ends, lambda: [path_sum(group.graph, *ends) for group in self._fitted.groups]
        )

    def get_error_independence_p_values(self, X_list: Any) -> FloatArray:
        """Each group's matrix of HSIC p-values between disturbances."""
        return np.array(self._noise_p_values(X_list))
