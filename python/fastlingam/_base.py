"""The state of an estimator, its shared options, and its calls into the core."""

from __future__ import annotations

from typing import Any, TypeVar

import numpy as np

from . import _core
from ._bootstrap.job import Job
from ._bootstrap.result import BootstrapResult, VARBootstrapResult
from ._bootstrap.run import run_bootstrap
from ._fitted import Edge, Fitted
from ._options import (
    CORRECTIONS,
    PRUNINGS,
    check_alpha,
    check_choice,
    check_memory,
    seed_from,
    thread_count,
)
from ._params import Parameterized
from ._progress import reporting
from ._types import Names, Progress, RandomState
from ._validation import Dataset
from .exceptions import NotFittedError

R = TypeVar("R", BootstrapResult, VARBootstrapResult)


class Base(Parameterized):
    random_state: RandomState
    pruning: str | None
    alpha: float
    correction: str | None
    progress: Progress
    n_threads: int | None

    _state: Fitted

    @property
    def _fitted(self) -> Fitted:
        if not self.__sklearn_is_fitted__():
            raise NotFittedError(f"this {type(self).__name__} has no results yet; call fit first")
        return self._state

    def __sklearn_is_fitted__(self) -> bool:
        return "_state" in vars(self)

    def _dump_results(self) -> dict[str, Any]:
        attributes = super()._dump_results()  # those that a subclass or a user has added
        results = attributes.pop("_state").to_state() if self.__sklearn_is_fitted__() else {}
        return results | ({"attributes": attributes} if attributes else {})

    def _restore_results(self, results: dict[str, Any]) -> None:
        results = dict(results)
        super()._restore_results(results.pop("attributes", {}))
        if results:
            self._state = Fitted.from_state(results)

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

    def _warn_about(self, fitted: Fitted) -> None:
        """Raises the warnings that a finished fit deserves."""

    def _resources(self) -> _core.Resources:
        return thread_count(self.n_threads), None

    def _shared_options(self, size: int, lags: int = 0) -> dict[str, Any]:
        pruning = check_choice("pruning", self.pruning, PRUNINGS)
        check_memory(f"a fit of {size} columns", 48 * (size * (lags + 1)) ** 2, "use fewer")
        if pruning == "model_fit":
            cells = size**3 * (lags**2 + lags + 1 / 3)
            check_memory("pruning='model_fit'", 8 * cells, "use pruning='wald'")
        return {
            "pruning": pruning,
            "alpha": check_alpha(self.alpha),
            "correction": check_choice("correction", self.correction, CORRECTIONS),
            "seed": seed_from(self.random_state),
        }

    def _run_fit(
        self, tables: list[Dataset], options: dict[str, Any], progress: Progress
    ) -> Fitted:
        with reporting(progress, "fit") as report:
            resources = thread_count(self.n_threads), report
            result = _core.fit([data.values for data in tables], options, resources)
        return Fitted.from_state(result | {"names": tables[0].names})

    def _run_bootstrap(
        self,
        kind: type[R],
        job: Job,
        names: Names,
        n_sampling: int,
        executor: Any,
        progress: Progress,
    ) -> list[R]:
        threads = thread_count(self.n_threads)
        progress = self.progress if progress is None else progress
        return run_bootstrap(kind, job, names, n_sampling, threads, executor, progress)
