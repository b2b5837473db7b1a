"""What an estimator knows once it is fitted. All its parts read this."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ... import _core
from ..._graph.fitted import Edge, EdgeChecks, EdgeSupport, Equations, Fitted, MisfitSizes
from ..._graph.graph import Graph
from ..._graph.shaped import Shaped
from ..._input.options import thread_count
from ..._input.tables import Dataset
from ..._support.types import FloatArray, RandomState
from ...exceptions import NotFittedError
from ...independence import pairwise_hsic
from ...stats._evidence import Evidence
from .layout import Layout


class FitState:
    random_state: RandomState
    alpha: float
    correction: str | None
    n_threads: int | None

    _finds_hidden_causes = False
    _is_linear = True
    _state: Fitted
    #: Those of the last `diagnose`, as plain data.
    _findings: list[dict[str, Any]] | None = None
    #: By group, once an output has needed it.
    _evidence: list[Evidence] | None = None

    def _layout(self, X: Any) -> Layout:
        """What a user passed, in the form that this estimator takes."""
        raise NotImplementedError

    def _resources(self) -> _core.Resources:
        return thread_count(self.n_threads), None

    @property
    def _fitted(self) -> Fitted:
        if not self.__sklearn_is_fitted__():
            raise NotFittedError(f"this {type(self).__name__} has no results yet; call fit first")
        return self._state

    def __sklearn_is_fitted__(self) -> bool:
        return "_state" in vars(self)

    def _keep(self, fitted: Fitted) -> None:
        self._state, self._findings, self._evidence = fitted, None, None

    @property
    def causal_order_(self) -> list[int]:
        """Column numbers, causes before their effects."""
        return self._fitted.order

    @property
    def n_features_in_(self) -> int:
        """The number of variables."""
        return self._fitted.n_variables

    @property
    def feature_names_in_(self) -> np.ndarray[Any, np.dtype[np.object_]]:
        """The column names. The attribute is absent if the data had none."""
        if self._fitted.names is None:
            raise AttributeError("feature_names_in_ is not set: the data had no column names")
        return np.array(self._fitted.names, dtype=object)

    def edges(self) -> list[Edge]:
        """The direct effects that were found, sorted by the causal order of their causes."""
        return self._fitted.edges()

    def _per_group(self, results: list[Any]) -> Any:
        return results[0] if self._fitted.group_labels is None else results

    def _require_lines(
        self, what: str, instead: str = "curve, intervene or estimate_effect"
    ) -> None:
        if self._fitted.has_shapes:
            raise ValueError(
                f"{what} needs straight lines and even noise, and this fit has curves or "
                f"categories; use {instead}"
            )

    def _undetermined(self, cause: int) -> list[int]:
        """The variables on which the graph does not determine the effect of `cause`."""
        return sorted(set(range(self._fitted.n_variables)).difference(self._fitted.order))

    def _why_undetermined(self) -> str:
        if self._fitted.groups[0].graph.confounded:
            return "hidden causes may hide an edge"
        return "only the first n_ordered variables were examined"

    def _unless_undetermined(
        self, ends: tuple[int, int], effects: Callable[[], list[float]]
    ) -> list[float]:
        """Each group's total effect between two variables, if the graph determines it."""
        return effects()

    def _tables_like_the_fit(self, X: Any, **repairs: bool) -> list[Dataset]:
        """`Layout.terms` for new data."""
        layout = self._layout(X)
        return layout.terms(layout.matching(self._fitted), self._fitted, **repairs)

    def _tables_to_examine(self, X: Any) -> tuple[list[Dataset], bool]:
        """`_tables_like_the_fit`, and whether their checks may stand as the fit's own."""
        fitted, layout = self._fitted, self._layout(X)
        tables = layout.matching(fitted)
        terms, is_own = layout.terms(tables, fitted), layout.is_the_fitted(tables, fitted)
        if is_own is None:
            # An older file cannot tell, so it keeps its checks, or takes those of as many rows.
            is_own = all(
                group.current_checks is None and data.n_rows >= group.n_rows
                for data, group in zip(terms, fitted.groups, strict=True)
            )
        return terms, is_own

    def _with_equations(self, X: Any) -> list[tuple[Dataset, Equations]]:
        return list(zip(self._tables_like_the_fit(X), self._fitted.groups, strict=True))

    def _noise_p_values(self, X: Any) -> list[FloatArray]:
        """For each group, the HSIC p-values between its disturbances."""
        return [
            self._hsic_p_values(self._even_noises(group, data.values))
            for data, group in self._with_equations(X)
        ]

    def _even_noises(self, equations: Equations, values: FloatArray) -> FloatArray:
        if equations.shapes:
            return Shaped(equations, self._resources()).noises(values)
        return equations.residuals(values, self._resources())

    def _hsic_p_values(self, noise: FloatArray) -> FloatArray:
        return pairwise_hsic(Dataset(noise, self._fitted.names), n_threads=self.n_threads).p_value

    def _check_curves(self, values: FloatArray, noises: FloatArray) -> None:
        fitted = self._fitted
        (group,) = fitted.groups
        graph = group.graph
        # Beside the noises, the causes stand as further columns with no weight.
        none = graph.without_causes_of(range(fitted.n_variables))
        terms = none.beside(Graph(graph.shape, graph.places, 0 * graph.weights))
        p_values, _, sizes = _core.check_edges(
            np.hstack([noises, values]), terms, False, self._resources()
        )
        checks = EdgeChecks(graph.places, *p_values)
        if fitted.has_shapes:
            checks = replace(checks, sizes=MisfitSizes(*sizes))
        self._state = replace(fitted, groups=[replace(group, checks=checks)])

    def _check_edges(self, tables: list[Dataset]) -> None:
        if self._fitted.has_shapes:
            values = tables[0].values
            self._check_curves(values, self._even_noises(self._fitted.groups[0], values))
            return
        groups = []
        for data, group in zip(tables, self._fitted.groups, strict=True):
            graph, terms = group.graph, group.all_terms
            has_costs = "reversal_cost" in graph.statistics
            found = _core.check_edges(data.values, terms, has_costs, self._resources())
            if terms is not graph:
                found = tuple(
                    [own[terms.causes < graph.shape[1]] for own in part] for part in found
                )
            (cause, noises), support, sizes = found
            checks = EdgeChecks(
                graph.places, cause, noises, EdgeSupport(*support), MisfitSizes(*sizes)
            )
            groups.append(replace(group, checks=checks))
        self._state = replace(self._fitted, groups=groups)

    def _current_evidence(self) -> list[Evidence]:
        fitted = self._fitted
        if self._evidence is None or not all(
            evidence.is_for(group, self.correction)
            for evidence, group in zip(self._evidence, fitted.groups, strict=True)
        ):
            self._evidence = [
                Evidence.gather(fitted, group, self.correction, self._resources())
                for group in fitted.groups
            ]
        return self._evidence

    def _inquiries(self, X: Any, bootstrap: Any, clusters: Any, weights: Any) -> list[Any]:
        """For each group, what answers questions about effects."""
        raise NotImplementedError

    def _table_findings(self, X: Any) -> list[Any]:
        """Those about the data as they were passed, for which the estimator has a remedy."""
        return []

    def _study_noises(self, layout: Layout, terms: list[Dataset]) -> None:
        """Keeps whatever else the estimator needs to know of the noises of a new fit."""
