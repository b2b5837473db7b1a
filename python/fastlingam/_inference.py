"""An estimator's tests, diagnostics and total effects."""

from __future__ import annotations

import warnings
from dataclasses import asdict
from typing import Any

import numpy as np

from . import _core
from ._base import Base
from ._diagnostics import Finding, diagnose_group
from ._fitted import Equations
from ._naming import column_label, naming_columns
from ._options import check_alpha, check_choice, check_memory
from ._types import FloatArray, Variable
from ._validation import Dataset
from .exceptions import LiNGAMWarning
from .independence import pairwise_hsic
from .stats import WaldResult, independence_test
from .stats._edges import unpruned_estimates, wald_tests
from .stats._model_fit import ordered_fit_test, stored_fit_test, warn_if_saturated


class Inference(Base):
    def _tables_like_the_fit(self, X: Any) -> list[Dataset]:
        """One per group, with the columns that its equations have: the present, then any lags."""
        raise NotImplementedError

    def _with_equations(self, X: Any) -> list[tuple[Dataset, Equations]]:
        return list(zip(self._tables_like_the_fit(X), self._fitted.groups, strict=True))

    def _per_group(self, results: list[Any]) -> Any:
        return results[0] if self._fitted.group_labels is None else results

    def _wald_tests(self, stacked: bool) -> list[WaldResult]:
        alpha = check_alpha(self.alpha)
        estimates = (
            unpruned_estimates(self._fitted, group, self._resources())
            for group in self._fitted.groups
        )
        return [wald_tests(*pair, alpha, self.correction, stacked) for pair in estimates]

    def wald_tests(self) -> Any:
        """A `stats.WaldResult` for every edge that the order allows (a list of them for groups).

        The intervals have the confidence ``1 - alpha``, and the p-values the estimator's
        `correction`. `ICALiNGAM` tests ICA's own estimate, for every ordered pair.
        """
        return self._per_group(self._wald_tests(stacked=self._fitted.is_time_series))

    def fit_test(self, X: Any = None, *, method: str = "auto") -> Any:
        """Tests that the pruned edges are really absent (a list of results for groups).

        `method` is as in `stats.fit_test`. Without the data, only T3 is possible.
        """
        if X is None:
            if check_choice("method", method, ("auto", "t2", "t3")) == "t2":
                raise ValueError("T2 needs the data: pass X, or use method='t3'")
            tests = [stored_fit_test(group, self._resources()) for group in self._fitted.groups]
        else:
            labels = self._fitted.column_labels()
            tests = [
                ordered_fit_test(
                    data.values,
                    labels,
                    group.columns,
                    group.edges_by_place(),
                    group.n_given,
                    method,
                    self._resources(),
                )
                for data, group in self._with_equations(X)
            ]
        return self._per_group(list(map(warn_if_saturated, tests)))

    def independence_test(
        self, X: Any, *, method: str = "auto", n_shuffles: int | None = None
    ) -> Any:
        """`stats.independence_test` for the fitted order (a list of results for groups)."""
        fitted = self._fitted
        return self._per_group(
            [
                independence_test(
                    Dataset(fitted.innovations(data.values), fitted.names),
                    fitted.order,
                    method=method,
                    n_shuffles=n_shuffles,
                    random_state=self.random_state,
                    n_threads=self.n_threads,
                )
                for data in self._tables_like_the_fit(X)
            ]
        )

    def diagnose(self, X: Any) -> list[Finding]:
        """Checks the model's assumptions on the data. An empty list means that nothing stood out.

        Each finding names the variables at fault and says what to do. `summary` shows them too.
        """
        fitted = self._fitted
        findings: list[Finding] = []
        for group, data in enumerate(self._tables_like_the_fit(X)):
            check_memory("diagnose", 80 * data.values.size, "pass a sample of the rows")
            with naming_columns(fitted.column_labels()):
                findings += diagnose_group(fitted, group, data.values, self._resources())
        fitted.findings = [asdict(finding) for finding in findings]
        return findings

    def _hsic_p_values(self, noise: FloatArray) -> FloatArray:
        return pairwise_hsic(Dataset(noise, self._fitted.names), n_threads=self.n_threads).p_value

    def _cause_and_effect(
        self, from_index: Variable, to_index: Variable, lag: int = 0
    ) -> tuple[int, int]:
        """Both positions, with a warning if the order says that there can be no such effect."""
        fitted = self._fitted
        cause, effect = fitted.index(from_index), fitted.index(to_index)
        cause_label, effect_label = (column_label(fitted.names, v) for v in (cause, effect))
        if cause not in fitted.order:
            raise ValueError(f"column {cause_label} is not among the first n_ordered variables")
        if lag == 0 and effect in fitted.order[: fitted.order.index(cause)]:
            warnings.warn(
                f"column {effect_label} comes before column {cause_label} in the causal order, so "
                "the model says that there is no effect, and the estimate may mislead",
                LiNGAMWarning,
                stacklevel=3,
            )
        return cause, effect

    def _total_effect(
        self, data: Dataset, equations: Equations, cause: int, effect: int, lag: int = 0
    ) -> float:
        """The slope of `effect` on `cause` with the cause's parents held fixed (back-door rule)."""
        shift = lag * self.n_features_in_
        predictors = shift + np.array([cause, *np.flatnonzero(equations.weights[cause])])
        if effect in predictors:
            return float(effect == predictors[0])
        columns = [effect, *predictors]
        labels = self._fitted.column_labels(extra_lags=lag)
        with naming_columns([labels[j] for j in columns]):
            table = data.values[:, columns]
            return float(_core.regress_first(table, {"pruning": None}, self._resources())[0])
