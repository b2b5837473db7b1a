"""Several groups, which share an order and have a graph each."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from ..._bootstrap.job import Job
from ..._effects.result import EffectEstimate
from ..._graph.effects import adjusted_slope, cause_and_effect
from ..._graph.fitted import Fitted
from ..._graph.paths import path_sum
from ..._input.covariates import Covariate, find_covariates, read_with, with_levels
from ..._input.model import Model
from ..._input.naming import listing, naming_columns, prefixed
from ..._input.row_values import by_group
from ..._input.tables import Dataset, as_datasets, by_label, column_labels
from ..._support.types import FloatArray, Progress, Variable
from ..parts.effects import Effects
from ..parts.estimator import Estimator
from ..parts.layout import Layout
from ..parts.lingam_members import LingamMembers
from ..parts.outputs import Outputs
from ..parts.query_data import QueryData

if TYPE_CHECKING:
    from scipy.sparse import csr_array

    from ..._bootstrap.result import BootstrapResult

T = TypeVar("T", bound="ManyTables")


class Groups(Layout):
    def read(self, *, quietly: bool = False) -> None:
        covariates: list[Covariate] = []

        def read(table: Any, *, with_missing: bool) -> Dataset:
            covariates[:] = covariates or find_covariates(self.wanted_covariates, table)
            return read_with(covariates, table, with_missing=with_missing)

        self.tables = as_datasets(self.X, "group", with_missing=self.with_missing, read=read)
        self.covariates = with_levels(covariates, list(self.tables.values()))

    def matching(self, fitted: Fitted) -> list[Dataset]:
        columns, read = (fitted.names, fitted.n_variables), partial(read_with, fitted.covariates)
        groups = as_datasets(self.X, "group", *columns, with_missing=self.with_missing, read=read)
        if len(groups) != len(fitted.groups):
            raise ValueError(f"expected {len(fitted.groups)} groups, got {len(groups)}")
        same_labels = set(groups) == set(fitted.group_labels or ())
        return [groups[label] for label in (same_labels and fitted.group_labels) or groups]

    @contextmanager
    def shortest(self) -> Iterator[Dataset]:
        label = min(self.tables, key=lambda label: self.tables[label].n_rows)
        with prefixed(f"group {label!r}"):
            yield self.tables[label]

    def naming(self) -> AbstractContextManager[None]:
        subjects = [f"group {label!r}" for label in self.tables]
        return naming_columns(column_labels(self.first), subjects)

    def fit(self, model: Model, progress: Progress) -> Fitted:
        return replace(super().fit(model, progress), group_labels=list(self.tables))

    def bootstrap_result(self, results: list[Any], job: Job) -> Any:
        for label, result in zip(self.tables, results, strict=True):
            result._group = label
        return results

    def beside_tables(
        self, name: str, values: Any, labels: list[Variable]
    ) -> list[tuple[Any, Any]]:
        return by_group(name, values, self.X, labels)

    def query_data(self, fitted: Fitted, *, needs_past: bool = True) -> list[QueryData]:
        tables, passed, labels = self.matching(fitted), by_label(self.X), fitted.group_labels or []
        is_keyed = isinstance(self.X, Mapping)
        if is_keyed and set(passed) != set(labels):
            raise ValueError(f"the groups must be {listing(list(map(repr, labels)))}")
        positions = map(labels.index, passed) if is_keyed else range(len(labels))
        return [
            QueryData(table, fitted, fitted.groups[k], [tables[k]]).imputed(self.resources)
            for k, table in zip(positions, passed.values(), strict=True)
        ]

    def per_table(self, answers: list[Any]) -> Any:
        return answers


class ManyTables(Estimator, Effects[list[EffectEstimate]], Outputs, LingamMembers):
    def _layout(self, X: Any) -> Layout:
        return Groups(X, self._resources(), self._takes_missing, self._covariates)

    def fit(self: T, X_list: Any, y: None = None) -> T:
        """Finds the shared order and each group's graph. Returns the estimator.

        Args:
            X_list: A list of tables, or a dictionary of them by group name. Data frames are matched
                by column name, and the first sets the order of the columns.
            y: Ignored.
        """
        return self._fit(X_list)

    def bootstrap(
        self,
        X_list: Any,
        n_sampling: int,
        *,
        clusters: Any = None,
        executor: Any = None,
        progress: Progress = None,
    ) -> list[BootstrapResult]:
        """As `DirectLiNGAM.bootstrap`, with rows drawn within each group. One result per group.

        `clusters` is a list or dictionary, as the tables are.
        """
        return self._bootstrap(self._layout(X_list), n_sampling, executor, progress, clusters)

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
