"""One table, which gives one graph."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypeVar

from ..._effects.result import EffectEstimate
from ..._graph.effects import adjusted_slope, cause_and_effect
from ..._graph.fitted import Fitted
from ..._input.covariates import find_covariates, read_with, with_levels
from ..._input.tables import Dataset, matching
from ..._support.types import FloatArray, Progress, Variable
from ..parts.effects import Effects
from ..parts.estimator import Estimator
from ..parts.layout import Layout
from ..parts.lingam_members import LingamMembers
from ..parts.outputs import Outputs

if TYPE_CHECKING:
    from scipy.sparse import csr_array

    from ..._bootstrap.result import BootstrapResult

T = TypeVar("T", bound="OneTable")


class Table(Layout):
    def read(self, *, quietly: bool = False) -> None:
        covariates = find_covariates(self.wanted_covariates, self.X)
        self.tables = {0: read_with(covariates, self.X, with_missing=self.with_missing)}
        self.covariates = with_levels(covariates, [self.first])

    def matching(self, fitted: Fitted) -> list[Dataset]:
        data = read_with(fitted.covariates, self.X, with_missing=self.with_missing)
        return [matching(data, fitted.names, fitted.n_variables)]


class OneTable(Estimator, Effects[EffectEstimate], Outputs, LingamMembers):
    def _layout(self, X: Any) -> Layout:
        return Table(X, self._resources(), self._takes_missing, self._covariates)

    def fit(self: T, X: Any, y: None = None) -> T:
        """Finds the causal graph. Returns the estimator.

        Args:
            X: An array, a data frame, a SciPy sparse array or AnnData, with one row per
                observation and one column per variable.
            y: Ignored; it is there for scikit-learn's pipelines.
        """
        return self._fit(X)

    def bootstrap(
        self,
        X: Any,
        n_sampling: int,
        *,
        clusters: Any = None,
        executor: Any = None,
        progress: Progress = None,
    ) -> BootstrapResult:
        """Fits resamples of the rows. The estimator's own fit is untouched.

        Draw ``k`` depends on `random_state` and ``k`` alone, however the work is divided.

        Args:
            X: The table.
            n_sampling: The number of draws.
            clusters: A label for each row, such as its school. Whole clusters are then drawn.
            executor: A ``concurrent.futures`` executor or a Dask client to run the draws on. None
                runs them here, on all threads.
            progress: Overrides the estimator's `progress`.
        """
        return self._bootstrap(self._layout(X), n_sampling, executor, progress, clusters)

    @property
    def adjacency_matrix_(self) -> FloatArray:
        """``B``, where ``B[i, j]`` is the direct effect of variable ``j`` on variable ``i``."""
        return self._fitted.groups[0].weights.dense()

    def to_sparse(self) -> csr_array:
        """`adjacency_matrix_` as a SciPy sparse array, in memory that follows the edges."""
        return self._fitted.groups[0].graph.to_sparse()

    def estimate_total_effect(self, X: Any, from_index: Variable, to_index: Variable) -> float:
        """The change in `to_index` when `from_index` is raised by one unit, along all paths.

        It is the slope of a regression in `X` that holds the parents of `from_index` fixed. If a
        hidden cause leaves it undetermined, it is NaN, and a warning says why.
        """
        self._require_lines("estimate_total_effect")
        ((data, equations),) = self._with_equations(X)
        ends = cause_and_effect(self._fitted, from_index, to_index)
        return self._unless_undetermined(
            ends, lambda: [adjusted_slope(self._fitted, data, equations, ends, self._resources())]
        )[0]

    def get_error_independence_p_values(self, X: Any) -> FloatArray:
        """HSIC p-values for each pair of disturbances, with zeros on the diagonal.

        A small one suggests a hidden common cause, a curved relation or a wrong order.
        """
        return self._noise_p_values(X)[0]
