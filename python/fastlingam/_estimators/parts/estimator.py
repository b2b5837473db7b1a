"""The one way to fit and to bootstrap, and the options that all estimators share."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, ClassVar, TypeVar

from ..._graph.fitted import Fitted
from ..._input.caveats import Caveat
from ..._input.knowledge import knowledge_notices
from ..._input.memory import check_memory
from ..._input.model import Knowledge, Model, PruneOptions, Settings
from ..._input.options import (
    CORRECTIONS,
    PRUNINGS,
    check_alpha,
    check_choice,
    check_progress,
    seed_from,
)
from ..._input.row_values import cluster_codes
from ..._saving.params import Parameterized
from ..._saving.schema import dump_fit, restore_fit
from ..._saving.storable import Storable
from ..._support.public import public_member
from ..._support.types import Progress
from ..._support.warn import warn
from ...exceptions import AssumptionWarning, ConvergenceWarning
from .factors import correlation_caveats
from .layout import Layout
from .repairs import repair_caveats
from .state import FitState

T = TypeVar("T", bound="Estimator")


class Estimator(FitState, Parameterized, Storable):
    """A subclass gives a `_layout` for the data, and a `_model` to fit to them."""

    pruning: str | None
    progress: Progress

    _saved_kind = "estimator"
    _result_names: ClassVar[tuple[str, ...]] = ("_state", "_findings", "_evidence")
    #: Otherwise the checks wait for `diagnose`: beside the quickest fits they would take too long.
    _checks_edges_when_fitted = False

    def _model(self, layout: Layout) -> Model:
        """The checked options for the core. Also checks that the tables' shapes will do."""
        raise NotImplementedError

    def _fit(self: T, X: Any) -> T:
        layout = self._layout(X)
        layout.read()
        with layout.naming():
            self._finish(layout.fit(self._model(layout), self.progress), layout)
        return self

    def _bootstrap(
        self,
        layout: Layout,
        n_sampling: int,
        executor: Any,
        progress: Progress,
        clusters: Any = None,
    ) -> Any:
        from ..._bootstrap.run import run_bootstrap

        layout.read(quietly=True)
        progress = check_progress(self.progress if progress is None else progress)
        kind, names = public_member(layout.result_type), layout.first.names
        with layout.naming():
            job, threads = layout.job(self._model(layout)), layout.resources[0]
            if clusters is not None:
                given = layout.beside_tables("clusters", clusters, list(layout.tables))
                codes = [
                    cluster_codes(*own, len(rows))
                    for own, rows in zip(given, job.tables, strict=True)
                ]
                job = replace(job, clusters=codes)
            results = run_bootstrap(
                kind, job, names, layout.digests(), n_sampling, threads, executor, progress
            )
        return layout.bootstrap_result(results, job)

    def _caveats(self, fitted: Fitted) -> Iterator[Caveat]:
        """Those that a finished fit deserves."""
        return iter(())

    def _notices(self, layout: Layout) -> tuple[str, ...]:
        knowledge = getattr(self, "prior_knowledge", None)
        return knowledge_notices(knowledge, layout.first.names, layout.first.n_columns)

    def _finish(self, fitted: Fitted, layout: Layout) -> None:
        """Keeps a new fit, and warns of its caveats."""
        caveats = (
            *repair_caveats(fitted),
            *correlation_caveats(fitted),
            *fitted.caveats,
            *self._caveats(fitted),
        )
        notices = (*fitted.notices, *self._notices(layout))
        self._keep(replace(fitted, caveats=caveats, notices=notices, digests=layout.digests()))
        if self._checks_edges_when_fitted:
            terms = layout.terms(list(layout.tables.values()), self._fitted)
            self._check_edges(terms)
            self._study_noises(layout, terms)
        for caveat in caveats:
            category = ConvergenceWarning if caveat.kind == "no_convergence" else AssumptionWarning
            warn(str(caveat), category)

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

    @property
    def _takes_missing(self) -> bool:
        return False

    @property
    def _covariates(self) -> Any:
        return None

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = getattr(self, "missing", None) == "impute"
        return tags

    def _dump(self) -> dict[str, Any]:
        fit = dump_fit(self._state) if self.__sklearn_is_fitted__() else None
        return self._dump_parameters() | {"fit": fit, "findings": self._findings}

    def _restore(self, state: dict[str, Any]) -> None:
        self._restore_parameters(state)
        if state["fit"] is not None:
            self._keep(restore_fit(state["fit"]))
            self._findings = state["findings"]
