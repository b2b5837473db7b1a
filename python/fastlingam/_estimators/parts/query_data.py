"""The tables that a query is about, and the way back to their labels."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ... import _core
from ..._graph.fitted import Equations, Fitted
from ..._input.covariates import design_matrix
from ..._input.labels import like_table
from ..._input.tables import Dataset
from ..._support.types import FloatArray


@dataclass(frozen=True, eq=False)
class QueryData:
    """One table of the user's."""

    table: Any
    fitted: Fitted
    equations: Equations
    #: Its values, with the fit's columns. Only a series with gaps has more than one run.
    runs: list[Dataset]
    #: From a run's values to the columns of `Equations.all_terms`, if lags alone do not give them.
    terms_of: Callable[[FloatArray], FloatArray] | None = None

    def imputed(self, resources: _core.Resources) -> QueryData:
        """With each missing cell as the model expects it, and with no other repair."""
        runs = [
            run if _core.is_finite(run.values, resources) else self._filled(run, resources)
            for run in self.runs
        ]
        return replace(self, runs=runs)

    def _filled(self, run: Dataset, resources: _core.Resources) -> Dataset:
        own = self.equations
        shifts: Any = 0.0
        if own.background:
            inputs = self._background(run, own.residuals(run.values, resources), resources)
            shifts = _core.propagate(own.graph, inputs, resources)
        # A constant column has no noise, and is best filled with its value.
        variances = np.where(own.noise_variance > 0, own.noise_variance, 1)
        model = own.graph, own.current_intercept, variances, resources
        filled = _core.with_likeliest_cells(run.values - shifts, *model) + shifts
        return replace(run, values=np.where(np.isnan(run.values), filled, run.values))

    def _background(
        self, run: Dataset, residuals: FloatArray, resources: _core.Resources, factors: bool = True
    ) -> FloatArray:
        """What the covariates, and the factors as these residuals show them, add to them."""
        background, variances = self.equations.background, self.equations.noise_variance
        assert background is not None
        known = background.of_covariates(design_matrix(self.fitted.covariates, run))
        if not factors:
            return known
        scores = background.factor_scores(residuals - known, variances, resources)
        return known + scores @ background.loadings.T

    def noises(self, resources: _core.Resources, *, keep_factors: bool = False) -> list[FloatArray]:
        """For each run. The first rows of a series have no past, and so no noise."""
        lags = self.fitted.lags

        def lagged(values: FloatArray) -> FloatArray:
            return _core.with_lags([values], np.empty(0), lags, resources) if lags else values

        terms_of = self.terms_of or lagged
        noises = [self.equations.residuals(terms_of(run.values), resources) for run in self.runs]
        for run, own in zip(self.runs, noises, strict=True) if self.equations.background else ():
            own -= self._background(run, own, resources, not keep_factors)
        return noises

    def labelled(self, answers: Sequence[FloatArray]) -> Any:
        """Each answer is about the last rows of its run. They return to the table's order."""
        names = self.fitted.names
        if self.runs[0].rows is None:
            (values,), count = answers, self.runs[0].n_rows
            rows = None if len(values) == count else np.arange(count - len(values), count)
            return like_table(self.table, values, names, rows)
        ends = zip(self.runs, answers, strict=True)
        rows = np.concatenate([np.asarray(run.rows)[-len(own) :] for run, own in ends])
        order = np.argsort(rows)
        return like_table(self.table, np.concatenate(answers)[order], names, rows[order])
