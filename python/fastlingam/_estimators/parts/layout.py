"""Between what a user passes and the tables that the core takes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from ... import _core
from ..._bootstrap.job import Job
from ..._graph.fitted import Fitted, digests_of
from ..._input.covariates import Covariate, beside_covariates
from ..._input.knowledge import require_lags_for_knowledge
from ..._input.model import KnownOptions, Model
from ..._input.naming import naming_columns
from ..._input.options import check_progress
from ..._input.redundant import redundancy_notices
from ..._input.shapes import check_fit_memory, requirements
from ..._input.tables import Dataset, column_labels
from ..._support.progress import reporting
from ..._support.types import FloatArray, Progress, Variable
from ..._support.warn import warn
from .query_data import QueryData
from .repairs import holed_and_filled, repair_of, repaired

_MIN_WHOLE_ROWS = 50


class Layout:
    """The data of one call. A subclass knows their form: one table, groups, series or a panel."""

    #: The public class of a bootstrap's result. It is only named, since a fit need not load it.
    result_type = "BootstrapResult"
    #: By label, once `read` has checked them. They all have the same columns.
    tables: dict[Variable, Dataset]
    covariates: Sequence[Covariate] = ()

    def __init__(
        self,
        X: Any,
        resources: _core.Resources,
        with_missing: bool = False,
        wanted_covariates: Any = None,
    ) -> None:
        self.X, self.resources, self.with_missing = X, resources, with_missing
        self.wanted_covariates = wanted_covariates

    def read(self, *, quietly: bool = False) -> None:
        """Sets `tables` and `covariates`, for a new fit. It warns of what it had to rearrange,
        unless `quietly`."""
        raise NotImplementedError

    def matching(self, fitted: Fitted) -> list[Dataset]:
        """The checked tables, with the columns of an earlier fit."""
        raise NotImplementedError

    @cached_property
    def arrays(self) -> list[FloatArray]:
        """The tables as the core takes them."""
        return [beside_covariates(self.covariates, data) for data in self.tables.values()]

    def digests(self) -> tuple[str, ...]:
        return digests_of(self.arrays, self.resources)

    def is_the_fitted(self, tables: list[Dataset], fitted: Fitted) -> bool | None:
        """Whether `tables`, from `matching`, are the data of the fit. None if that is unknown."""
        arrays = (beside_covariates(fitted.covariates, data) for data in tables)
        return fitted.is_fitted_to(arrays, self.resources)

    def is_repaired(self, tables: list[Dataset], fitted: Fitted) -> bool | None:
        """Whether the fit found errors in these very tables. None if an older file cannot tell."""
        has_errors = any(repair_of(group).found_errors for group in fitted.groups)
        return has_errors and self.is_the_fitted(tables, fitted)

    @property
    def first(self) -> Dataset:
        return next(iter(self.tables.values()))

    @contextmanager
    def shortest(self) -> Iterator[Dataset]:
        """The table that limits the model. An error about its shape says which one it is."""
        yield self.first

    def naming(self) -> AbstractContextManager[None]:
        """Words the core's errors in the user's terms."""
        return naming_columns(column_labels(self.first))

    def fit(self, model: Model, progress: Progress) -> Fitted:
        data = self.first
        require_lags_for_knowledge(model, data.n_columns)
        check_fit_memory(requirements(self.arrays, model))
        with reporting(check_progress(progress), "fit") as report:
            found = _core.fit(self.arrays, model, (self.resources[0], report))
        for notice in redundancy_notices(
            found["redundant"], data.names, bool(self.covariates), len(self.tables)
        ):
            warn(notice)
            data = replace(data, notices=(*data.notices, notice))
        is_given = isinstance(model.method, KnownOptions)
        return Fitted.from_core(
            found, data, self.covariates, is_given=is_given, knowledge=model.settings.knowledge
        )

    def job(self, model: Model) -> Job:
        """What a bootstrap resamples, and what it fits to each draw."""
        return Job(self.arrays, model)

    def bootstrap_result(self, results: list[Any], job: Job) -> Any:
        """What the user gets, from a result for each group."""
        return results[0]

    def terms(
        self, tables: list[Dataset], fitted: Fitted, *, adjusted: bool = True, **repairs: bool
    ) -> list[Dataset]:
        """One table per group, repaired as the fit's was, and with the columns that its equations
        have: the present, then any lags. If `adjusted`, any covariates and factors are regressed
        out. `repairs` are as in `repaired`."""
        terms = []
        is_own = self.is_repaired(tables, fitted)
        for data, group in zip(tables, fitted.groups, strict=True):
            values = beside_covariates(fitted.covariates, data)
            if group.shapes:
                # A line would fill cells far from any curve, so whole rows serve if enough are.
                (holed,), (filled,) = holed_and_filled(
                    [values], fitted, group, self.resources, bool(is_own)
                )
                is_whole = ~np.isnan(holed).any(axis=1)
                kept = (
                    is_whole if is_whole.sum() >= _MIN_WHOLE_ROWS else ~np.isnan(filled).any(axis=1)
                )
                terms.append(replace(data, values=filled[kept]))
                continue
            with naming_columns(fitted.column_labels()):
                (values,), _ = repaired([values], fitted, group, self.resources, is_own, **repairs)
            if (beyond := values.shape[1] - data.n_columns) and adjusted and len(values) > 1:
                values = _core.adjusted(values, beyond, self.resources)
            terms.append(replace(data, values=values[:, : data.n_columns]))
        return terms

    def beside_tables(
        self, name: str, values: Any, labels: list[Variable]
    ) -> list[tuple[Any, Any]]:
        """For each group: what the user gave for its rows, and the table that they passed."""
        return [(values, self.X)]

    def effect_tables(
        self, fitted: Fitted, lag: int, *, repairs: bool
    ) -> list[tuple[FloatArray, FloatArray]]:
        """For each group, `holed_and_filled` of its columns, with `lag` more past values."""
        tables = self.matching(fitted)
        is_own = repairs and bool(self.is_repaired(tables, fitted))
        found = []
        for data, group in zip(tables, fitted.groups, strict=True):
            holed = filled = [beside_covariates(fitted.covariates, data)]
            if repairs:
                holed, filled = holed_and_filled(holed, fitted, group, self.resources, is_own)
            found.append((holed[0], filled[0]))
        return found

    def query_data(self, fitted: Fitted, *, needs_past: bool = True) -> list[QueryData]:
        """In the order in which the user passed the tables."""
        data = QueryData(self.X, fitted, fitted.groups[0], self.matching(fitted))
        return [data.imputed(self.resources)]

    def per_table(self, answers: list[Any]) -> Any:
        """A list if the user passed several tables, and otherwise the one answer."""
        return answers[0]
