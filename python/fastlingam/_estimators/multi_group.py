"""One causal order from several groups."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .._bootstrap.job import Job
from .._bootstrap.result import BootstrapResult
from .._graph.effects import adjusted_slope, cause_and_effect
from .._graph.paths import path_sum
from .._input.knowledge import checked_knowledge
from .._input.model import Model
from .._input.naming import naming_columns, prefixed
from .._input.tables import Dataset, as_datasets, column_labels
from .._support.public import public
from .._support.types import FloatArray, Progress, RandomState, Variable
from .direct import direct_options, ordered_count
from .linear import LinearGraphPerGroup
from .outputs import Outputs

if TYPE_CHECKING:
    from scipy.sparse import csr_array


def _subject(label: Variable) -> str:
    return f"group {label!r}"


@public
class MultiGroupDirectLiNGAM(LinearGraphPerGroup, Outputs):
    """Tables from several subjects or conditions that share a causal order (Shimizu 2012).

    Each group has its own weights and noise, and counts in proportion to its rows. The arguments
    are those of `DirectLiNGAM`; ``measure="kernel"`` is the paper's measure.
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
        self.alpha = alpha
        self.correction = correction
        self.progress = progress
        self.n_threads = n_threads

    def _model(self, groups: dict[Variable, Dataset]) -> Model:
        shortest = min(groups, key=lambda label: groups[label].n_rows)
        with prefixed(_subject(shortest)):
            ordered_count(self.n_ordered, groups[shortest])
        method = direct_options(list(groups.values()), self.measure, self.n_ordered)
        data = groups[shortest]
        knowledge = checked_knowledge(
            self.prior_knowledge, self.apply_prior_knowledge_softly, data.names, data.n_columns
        )
        return Model(method, self._settings(data.n_columns, knowledge))

    def fit(self, X_list: Any, y: None = None) -> MultiGroupDirectLiNGAM:
        """Finds the shared order and each group's graph. Returns the estimator.

        Args:
            X_list: A list of tables, or a dictionary of them by group name. Data frames are matched
                by column name, and the first sets the order of the columns.
            y: Ignored.
        """
        groups = as_datasets(X_list, "group")
        first = next(iter(groups.values()))
        model = self._model(groups)
        with naming_columns(column_labels(first), list(map(_subject, groups))):
            self._finish(self._run_fit(list(groups.values()), model, self.progress, list(groups)))
        return self

    def bootstrap(
        self, X_list: Any, n_sampling: int, *, executor: Any = None, progress: Progress = None
    ) -> list[BootstrapResult]:
        """As `DirectLiNGAM.bootstrap`, with rows drawn within each group. One result per group."""
        groups = as_datasets(X_list, "group")
        first = next(iter(groups.values()))
        job = Job([data.values for data in groups.values()], self._model(groups))
        with naming_columns(column_labels(first), list(map(_subject, groups))):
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

    def _tables_like_the_fit(self, X: Any) -> list[Dataset]:
        fitted = self._fitted
        groups = as_datasets(X, "group", fitted.names, fitted.n_variables)
        if len(groups) != len(fitted.groups):
            raise ValueError(f"expected {len(fitted.groups)} groups, got {len(groups)}")
        same_labels = set(groups) == set(fitted.group_labels or ())
        return [groups[label] for label in (same_labels and fitted.group_labels) or groups]

    def estimate_total_effect(
        self, X_list: Any, from_index: Variable, to_index: Variable
    ) -> list[float]:
        """Each group's total effect, by regression as in `DirectLiNGAM.estimate_total_effect`."""
        ends = cause_and_effect(self._fitted, from_index, to_index)
        return [
            adjusted_slope(self._fitted, data, equations, ends, self._resources())
            for data, equations in self._with_equations(X_list)
        ]

    def estimate_total_effect2(self, from_index: Variable, to_index: Variable) -> list[float]:
        """Each group's total effect, from the fitted weights along all paths."""
        cause, effect = cause_and_effect(self._fitted, from_index, to_index)
        return [path_sum(group.graph, cause, effect) for group in self._fitted.groups]

    def get_error_independence_p_values(self, X_list: Any) -> FloatArray:
        """Each group's matrix of HSIC p-values between disturbances."""
        return np.array(self._noise_p_values(X_list))
