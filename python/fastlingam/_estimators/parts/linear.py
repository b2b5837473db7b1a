"""What a model with linear equations adds: the rest of those equations, and their tests."""

from __future__ import annotations

from typing import Any, Generic, TypeVar

import numpy as np

from ..._input.options import check_alpha, check_choice
from ..._input.tables import Dataset, require_more_rows
from ..._support.types import FloatArray
from ...stats import independence_test
from ...stats._edges import wald_tests
from ...stats._model_fit import ordered_fit_test, stored_fit_test, warn_if_saturated
from .queries import CausalQueries
from .state import FitState

#: What the tests return: one result, or a list with one for each group.
Walds = TypeVar("Walds")
Tests = TypeVar("Tests")


class LinearWeights(FitState, Generic[Walds]):
    @property
    def intercept_(self) -> FloatArray:
        """The constant in each variable's equation, with one row per group if there are groups."""
        return np.asarray(
            self._per_group([group.current_intercept for group in self._fitted.groups])
        )

    @property
    def noise_variance_(self) -> FloatArray:
        """The mean squared residual of each equation, laid out as `intercept_` is."""
        return np.asarray(self._per_group([group.noise_variance for group in self._fitted.groups]))

    def wald_tests(self) -> Walds:
        """A `stats.WaldResult` for each edge that the order and the knowledge allow (a list of
        them for groups).

        The intervals have the confidence ``1 - alpha``, and the p-values the estimator's
        `correction`. `ICALiNGAM` tests ICA's own estimate, for every ordered pair. A fit to a wide
        table, or with hidden causes, tests only its own edges, each given the other parents that
        were chosen.
        """
        self._require_lines("wald_tests", "diagnose, and the edges' verdicts")
        fitted, alpha = self._fitted, check_alpha(self.alpha)
        return self._per_group(
            [
                wald_tests(fitted, group, alpha, self.correction, self._resources())
                for group in fitted.groups
            ]
        )


class LinearModel(LinearWeights[Walds], CausalQueries, Generic[Walds, Tests]):
    """Linear equations with independent noises, which these tests take for granted."""

    def fit_test(self, X: Any = None, *, method: str = "auto") -> Tests:
        """Tests that the pruned edges are really absent (a list of results for groups).

        `method` is as in `stats.fit_test`. Without the data, only T3 is possible.
        """
        self._require_lines("fit_test", "diagnose, and the edges' verdicts")
        fitted = self._fitted
        if X is None:
            if check_choice("method", method, ("auto", "t2", "t3")) == "t2":
                raise ValueError("T2 needs the data: pass X, or use method='t3'")
            stored = (stored_fit_test(fitted, group, self._resources()) for group in fitted.groups)
            tests = [test for test in stored if test is not None]
            if not tests:
                raise ValueError(
                    "this fit has kept no correlations to test, so pass X, with more rows than "
                    "columns"
                )
        else:
            pairs, columns = self._with_equations(X), fitted.ordered_columns()
            for data, _ in pairs:
                require_more_rows(Dataset(data.values[:, : len(columns)]), " to test its fit")
            tests = [
                ordered_fit_test(
                    data.values,
                    fitted.column_labels(),
                    columns,
                    fitted.edges_by_place(group.graph),
                    fitted.n_given,
                    method,
                    self._resources(),
                )
                for data, group in pairs
            ]
        return self._per_group(list(map(warn_if_saturated, tests)))

    def independence_test(
        self, X: Any, *, method: str = "auto", n_shuffles: int | None = None
    ) -> Tests:
        """`stats.independence_test` for the fitted order (a list of results for groups)."""
        self._require_lines("independence_test", "diagnose, and the edges' verdicts")
        fitted = self._fitted
        return self._per_group(
            [
                independence_test(
                    Dataset(fitted.innovations(data.values, self._resources()), fitted.names),
                    fitted.order,
                    method=method,
                    n_shuffles=n_shuffles,
                    random_state=self.random_state,
                    n_threads=self.n_threads,
                )
                for data in self._tables_like_the_fit(X)
            ]
        )
