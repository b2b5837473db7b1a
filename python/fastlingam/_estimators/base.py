"""The state of an estimator, its shared options, and its calls into the core."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from .. import _core
from .._bootstrap.job import Job
from .._bootstrap.result import _Summaries
from .._bootstrap.run import run_bootstrap
from .._graph.fitted import Edge, EdgeChecks, Equations, Fitted
from .._input.caveats import Caveat
from .._input.knowledge import require_lags_for_knowledge
from .._input.memory import check_memory
from .._input.model import Knowledge, KnownOptions, Model, PruneOptions, Settings
from .._input.naming import naming_columns
from .._input.options import (
    CORRECTIONS,
    PRUNINGS,
    check_alpha,
    check_choice,
    check_progress,
    seed_from,
    thread_count,
)
from .._input.shapes import check_fit_memory
from .._input.tables import Dataset
from .._saving.params import Parameterized
from .._saving.schema import dump_fit, restore_fit
from .._saving.storable import Storable
from .._support.progress import reporting
from .._support.types import FloatArray, Names, Progress, RandomState, Variable
from .._support.warn import warn
from ..exceptions import AssumptionWarning, ConvergenceWarning, NotFittedError
from ..independence import pairwise_hsic
from ..stats._evidence import Evidence
from .asked import Asked
from .repairs import mended, repair_caveats

R = TypeVar("R", bound=_Summaries)


class _LingamMember:
    """A private member that scripts written for the lingam package read or assign."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, model: Estimator | None, owner: type) -> Any:
        if model is None:
            return self
        from .._compat.members import read

        return read(model, self.name)

    def __set__(self, model: Estimator, value: Any) -> None:
        from .._compat.members import assign

        assign(model, self.name, value)


class Estimator(Parameterized, Storable):
    """An estimator is this base, and side by side the mixins that suit its model."""

    random_state: RandomState
    pruning: str | None
    alpha: float
    correction: str | None
    progress: Progress
    n_threads: int | None

    _saved_kind = "estimator"
    _result_names = ("_state", "_findings", "_evidence")
    _finds_hidden_causes = False
    _is_linear = True
    #: Otherwise the checks wait for `diagnose`: beside the quickest fits they would take too long.
    _checks_edges_when_fitted = False
    _state: Fitted
    #: Those of the last `diagnose`, as plain data.
    _findings: list[dict[str, Any]] | None = None
    #: By group, once an output has needed it.
    _evidence: list[Evidence] | None = None

    _adjacency_matrix = _LingamMember()
    _adjacency_matrices = _LingamMember()
    _ancestors_list = _LingamMember()
    _causal_order = _LingamMember()
    _estimate_adjacency_matrix = _LingamMember()
    _lags = _LingamMember()
    _order = _LingamMember()

    @property
    def _fitted(self) -> Fitted:
        if not self.__sklearn_is_fitted__():
            raise NotFittedError(f"this {type(self).__name__} has no results yet; call fit first")
        return self._state

    def __sklearn_is_fitted__(self) -> bool:
        return "_state" in vars(self)

    def _keep(self, fitted: Fitted) -> None:
        self._state, self._findings, self._evidence = fitted, None, None

    def _dump(self) -> dict[str, Any]:
        fit = dump_fit(self._state) if self.__sklearn_is_fitted__() else None
        return self._dump_parameters() | {"fit": fit, "findings": self._findings}

    def _restore(self, state: dict[str, Any]) -> None:
        self._restore_parameters(state)
        if state["fit"] is not None:
            self._keep(restore_fit(state["fit"]))
            self._findings = state["findings"]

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

    def _caveats(self, fitted: Fitted) -> Iterator[Caveat]:
        """Those that a finished fit deserves."""
        return iter(())

    def _finish(self, fitted: Fitted, X: Any) -> None:
        """Keeps a new fit of `X`, and warns of its caveats."""
        doubts = fitted.caveats + tuple(self._caveats(fitted))
        self._keep(replace(fitted, caveats=(*repair_caveats(fitted), *doubts)))
        if self._checks_edges_when_fitted:
            tables = self._tables_like_the_fit(X)
            self._check_edges(tables)
            self._study_noises(X, tables)
        for caveat in doubts:
            category = ConvergenceWarning if caveat.kind == "no_convergence" else AssumptionWarning
            warn(str(caveat), category)

    def _check_edges(self, tables: list[Dataset]) -> None:
        groups = []
        for data, group in zip(tables, self._fitted.groups, strict=True):
            graph, terms = group.graph, group.all_terms
            found = _core.check_edges(data.values, terms, self._resources())
            p_values = (own[terms.causes < graph.shape[1]] for own in found)
            groups.append(replace(group, checks=EdgeChecks(graph.places, *p_values)))
        self._state = replace(self._fitted, groups=groups)

    def _study_noises(self, X: Any, tables: list[Dataset]) -> None:
        """Keeps whatever else the estimator needs to know of them."""

    def _resources(self) -> _core.Resources:
        return thread_count(self.n_threads), None

    @property
    def _takes_missing(self) -> bool:
        return False

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = getattr(self, "missing", None) == "impute"
        return tags

    def _per_group(self, results: list[Any]) -> Any:
        return results[0] if self._fitted.group_labels is None else results

    def _undetermined(self, cause: int) -> list[int]:
        """The variables on which the graph does not determine the effect of `cause`."""
        return sorted(set(range(self._fitted.n_variables)).difference(self._fitted.order))

    def _why_undetermined(self) -> str:
        if self._fitted.groups[0].graph.confounded:
            return "hidden causes may hide an edge"
        return "they are not among the first n_ordered variables"

    def _unless_undetermined(
        self, ends: tuple[int, int], effects: Callable[[], list[float]]
    ) -> list[float]:
        """Each group's total effect between two variables, if the graph determines it."""
        return effects()

    def _matching_tables(self, X: Any) -> list[Dataset]:
        """One per group, with the columns of the fit."""
        raise NotImplementedError

    def _tables_like_the_fit(self, X: Any, **repairs: bool) -> list[Dataset]:
        """One per group, repaired as the fit's was, and with the columns that its equations have:
        the present, then any lags. `repairs` are as in `mended`."""
        fitted, tables = self._fitted, []
        for data, group in zip(self._matching_tables(X), fitted.groups, strict=True):
            with naming_columns(fitted.column_labels()):
                (values,), _ = mended([data.values], fitted, group, self._resources(), **repairs)
            tables.append(replace(data, values=values))
        return tables

    def _asked(self, X: Any, *, needs_past: bool = True) -> list[Asked]:
        """In the order in which the user passed the tables."""
        (data,), fitted = self._matching_tables(X), self._fitted
        return [Asked(X, fitted, fitted.groups[0], [data]).filled(self._resources())]

    def _per_table(self, X: Any, answers: list[Any]) -> Any:
        return self._per_group(answers)

    def _with_equations(self, X: Any) -> list[tuple[Dataset, Equations]]:
        return list(zip(self._tables_like_the_fit(X), self._fitted.groups, strict=True))

    def _noise_p_values(self, X: Any) -> list[FloatArray]:
        """For each group, the HSIC p-values between its disturbances."""
        return [
            self._hsic_p_values(group.residuals(data.values, self._resources()))
            for data, group in self._with_equations(X)
        ]

    def _hsic_p_values(self, noise: FloatArray) -> FloatArray:
        return pairwise_hsic(Dataset(noise, self._fitted.names), n_threads=self.n_threads).p_value

    def _settings(self, size: int, knowledge: Knowledge | None = None, lags: int = 0) -> Settings:
        pruning = check_choice("pruning", self.pruning, PRUNINGS)
        if pruning == "model_fit":
            cells = size**3 * (lags**2 + lags + 1 / 3)
            check_memory("pruning='model_fit'", 8 * cells, "use pruning='wald'")
        alpha = check_alpha(self.alpha)
        correction = check_choice("correction", self.correction, CORRECTIONS)
        seed = seed_from(self.random_state)
        options = PruneOptions(pruning, alpha=alpha, correction=correction, seed=seed)
        return Settings(knowledge, options, seed)

    def _run_fit(
        self,
        tables: list[Dataset],
        model: Model,
        progress: Progress,
        group_labels: list[Variable] | None = None,
    ) -> Fitted:
        require_lags_for_knowledge(model, tables[0].n_columns)
        check_fit_memory([data.values for data in tables], model)
        with reporting(check_progress(progress), "fit") as report:
            resources = thread_count(self.n_threads), report
            found = _core.fit([data.values for data in tables], model, resources)
        fitted = Fitted.from_core(found, tables, group_labels)
        return replace(fitted, is_given=True) if isinstance(model.method, KnownOptions) else fitted

    def _run_bootstrap(
        self,
        kind: type[R],
        job: Job,
        names: Names,
        n_sampling: int,
        executor: Any,
        progress: Progress,
    ) -> list[R]:
        require_lags_for_knowledge(job.model, job.tables[0].shape[1])
        threads = thread_count(self.n_threads)
        progress = check_progress(self.progress if progress is None else progress)
        return run_bootstrap(kind, job, names, n_sampling, threads, executor, progress)
