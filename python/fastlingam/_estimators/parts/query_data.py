"""The tables that a query is about, and the way back to their labels."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ... import _core
from ..._graph.fitted import Equations, Fitted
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
        own = self.equations
        model = own.graph, own.intercept, own.noise_variance, resources
        runs = [
            run
            if _core.is_finite(run.values, resources)
            else replace(run, values=_core.with_likeliest_cells(run.values, *model))
            for run in self.runs
        ]
        return replace(self, runs=runs)

    def noises(self, resources: _core.Resources) -> list[FloatArray]:
        """For each run. The first rows of a series have no past, and so no noise."""
        lags = self.fitted.lags

        def lagged(values: FloatArray) -> FloatArray:
            return _core.with_lags([values], np.empty(0), lags, resources) if lags else values

        terms_of = self.terms_of or lagged
        return [self.equations.residuals(terms_of(run.values), resources) for run in self.runs]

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
