"""FastICA, with scikit-learn's interface."""

from __future__ import annotations

import sys
from dataclasses import KW_ONLY, dataclass
from importlib import import_module
from typing import Any

import numpy as np

from .. import _core
from .._input.model import FastIcaOptions
from .._input.naming import naming_columns
from .._input.options import check_choice, check_count, check_number, seed_from, thread_count
from .._input.tables import (
    Dataset,
    as_dataset,
    column_labels,
    matching,
    require_more_rows,
    wrong_width,
)
from .._saving.params import Parameterized, constructor_only
from .._saving.schema import FASTICA_KEYS, dump, restore
from .._saving.storable import Storable
from .._support.public import public
from .._support.types import FloatArray, RandomState
from .._support.warn import warn
from ..exceptions import ConvergenceWarning, NotFittedError


@public
@constructor_only
@dataclass(eq=False, repr=False)
class FastICA(Parameterized, Storable):
    """Separates a table into independent components (Hyvärinen 1999).

    Args:
        n_components: How many to find. None finds one per column.
        algorithm: ``"parallel"`` (or ``"symmetric"``) finds all at once; ``"deflation"`` in turn.
        whiten: ``"unit-variance"`` gives sources of variance 1, ``"arbitrary-variance"`` sources of
            length 1, and False takes the data to be centred and white already.
        fun: The contrast: ``"logcosh"``, ``"exp"`` or ``"cube"``.
        fun_args: ``{"alpha": a}``, with ``a`` from 1 to 2, sets the steepness of ``"logcosh"``.
        max_iter: The most iterations (of each component, under deflation).
        tol: Stop when no direction's cosine with its last value is this far from 1.
        w_init: The starting matrix, of shape ``(n_components, n_components)``.
        whiten_solver: ``"svd"`` or ``"eigh"``, for compatibility. One method serves both.
        random_state: The seed of the starting matrix. A number gives scikit-learn's start.
        n_threads: None uses every core that the process may use. It never changes the result.

    Attributes:
        components_: The unmixing matrix: ``sources = (X - mean_) @ components_.T``.
        mixing_: Its pseudo-inverse.
        mean_: The column means (zeros without whitening).
        whitening_: The projection on the leading principal components.
        n_iter_: The iterations used (the most for any component, under deflation).
    """

    _saved_kind = "fastica"
    _result_names = FASTICA_KEYS

    n_components: int | None = None
    _: KW_ONLY
    algorithm: str = "parallel"
    whiten: str | bool = "unit-variance"
    fun: str = "logcosh"
    fun_args: dict[str, float] | None = None
    max_iter: int = 200
    tol: float = 1e-4
    w_init: Any = None
    whiten_solver: str = "svd"
    random_state: RandomState = None
    n_threads: int | None = None

    def _options(self) -> FastIcaOptions:
        if self.whiten is not False:
            check_choice("whiten", self.whiten, ("unit-variance", "arbitrary-variance", False))
        check_choice("whiten_solver", self.whiten_solver, ("svd", "eigh"))
        check_choice("algorithm", self.algorithm, ("parallel", "symmetric", "deflation"))
        return FastIcaOptions(
            self.algorithm == "deflation",
            check_choice("fun", self.fun, ("logcosh", "exp", "cube")),
            check_number("alpha", (self.fun_args or {}).get("alpha", 1.0), 1, 2),
            check_number("tol", self.tol, 0),
            check_count("max_iter", self.max_iter),
        )

    def _dump(self) -> dict[str, Any]:
        is_fitted = hasattr(self, "components_")
        return self._dump_parameters() | {
            "components": dump(self if is_fitted else None, FASTICA_KEYS)
        }

    def _restore(self, state: dict[str, Any]) -> None:
        self._restore_parameters(state)
        vars(self).update(restore(dict, state["components"], FASTICA_KEYS) or {})

    def _start(self, data: Dataset) -> FloatArray:
        count = data.n_columns
        if self.n_components is not None and self.whiten:
            count = check_count("n_components", self.n_components)
        if count > data.n_columns:
            raise ValueError(f"n_components is {count}, but the table has {data.n_columns} columns")
        if count >= data.n_rows:
            require_more_rows(data, f"; or set n_components to at most {data.n_rows - 1}")
        if self.w_init is None:
            source = self.random_state
            if not isinstance(source, np.random.RandomState):
                source = np.random.RandomState(seed_from(source) % 2**32)
            return source.normal(size=(count, count))
        start = np.asarray(self.w_init, dtype=np.float64)
        if start.shape != (count, count) or not np.isfinite(start).all():
            raise ValueError(f"w_init must be a finite matrix of shape {(count, count)}")
        return start

    def fit(self, X: Any, y: None = None) -> FastICA:
        """Finds the components. Returns the estimator."""
        data = as_dataset(X)
        resources = thread_count(self.n_threads), None
        start = self._start(data)
        with naming_columns(column_labels(data)):
            found = _core.fast_ica(
                data.values, start, bool(self.whiten), self._options(), resources
            )
        to_length_one = 1 / np.sqrt(data.n_rows) if self.whiten else 1
        scale = to_length_one if self.whiten == "arbitrary-variance" else 1
        self.components_: FloatArray = found["unmixing"] * scale
        self.mixing_: FloatArray = found["mixing"] / scale
        self.mean_: FloatArray = found["mean"]
        self.whitening_: FloatArray = found["whitening"] * to_length_one
        self.n_iter_: int = found["iterations"]
        self.n_features_in_ = data.n_columns
        self._names = data.names
        if not found["converged"]:
            warn(
                f"FastICA did not converge in {self.max_iter} iterations; raise max_iter or tol, "
                "or lower n_components, since nearly Gaussian components never settle",
                ConvergenceWarning,
            )
        return self

    @property
    def feature_names_in_(self) -> np.ndarray[Any, np.dtype[np.object_]]:
        """The column names. The attribute is absent if the data had none."""
        if getattr(self, "_names", None) is None:
            raise AttributeError("feature_names_in_ is not set: the data had no column names")
        return np.array(self._names, dtype=object)

    def _require_fit(self) -> None:
        if not hasattr(self, "components_"):
            raise NotFittedError("this FastICA has no components yet; call fit first")

    def transform(self, X: Any, copy: bool = True) -> Any:
        """The sources of `X`. It is never changed, whatever `copy` says."""
        self._require_fit()
        data = as_dataset(X)
        if data.n_columns != self.n_features_in_ and not (data.names and self._names):
            raise wrong_width(self, data.n_columns, self.n_features_in_)
        data = matching(data, self._names, self.n_features_in_)
        return self._as_output((data.values - self.mean_) @ self.components_.T, X)

    def set_output(self, *, transform: str | None = None) -> FastICA:
        """Makes `transform` give a "pandas" or "polars" frame, or by "default" an array."""
        if check_choice("transform", transform, ("default", "pandas", "polars", None)):
            self._sklearn_output_config = {"transform": transform}  # `clone` copies this name
        return self

    def _as_output(self, sources: FloatArray, X: Any) -> Any:
        # Its setting cannot have been changed unless scikit-learn is imported.
        shared = sys.modules["sklearn"].get_config() if "sklearn" in sys.modules else {}
        own = getattr(self, "_sklearn_output_config", {})
        library = own.get("transform", shared.get("transform_output", "default"))
        if library == "default":
            return sources
        frame, names = import_module(library).DataFrame, list(self.get_feature_names_out())
        if library == "polars":
            return frame(sources, schema=names, orient="row")
        return frame(sources, columns=names, index=X.index if hasattr(X, "iloc") else None)

    def fit_transform(self, X: Any, y: None = None) -> Any:
        """Fits, and returns the sources."""
        return self.fit(X).transform(X)

    def inverse_transform(self, X: Any, copy: bool = True) -> FloatArray:
        """Mixes sources back into the data's columns."""
        self._require_fit()
        sources = matching(as_dataset(X), None, len(self.components_))
        return sources.values @ self.mixing_.T + self.mean_

    def get_feature_names_out(self, input_features: Any = None) -> np.ndarray[Any, Any]:
        """Names for the sources, for scikit-learn's pipelines."""
        self._require_fit()
        return np.array([f"fastica{k}" for k in range(len(self.components_))], dtype=object)
