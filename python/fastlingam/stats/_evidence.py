"""The tests that every output shows. They need no data, and are worked out once."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .. import _core
from .._graph.fitted import Equations, Fitted
from .._graph.graph import Statistics
from .._support.types import FloatArray, IntArray
from ._edges import edge_tests, weight_errors
from ._model_fit import stored_fit_test
from ._results import TestResult


@dataclass(frozen=True, eq=False)
class Evidence:
    """That of one group."""

    #: The edges and the correction that it is for. A user may change either after the fit.
    places: IntArray
    correction: str | None
    edge_tests: Statistics
    weight_errors: FloatArray
    model_fit: TestResult[float] | None

    @classmethod
    def gather(
        cls, fitted: Fitted, group: Equations, correction: str | None, resources: _core.Resources
    ) -> Evidence:
        tests = edge_tests(fitted, group, correction, resources)
        errors = weight_errors(fitted, group, resources)
        fit = stored_fit_test(fitted, group, resources)
        return cls(group.graph.places, correction, tests, errors, fit)

    def is_for(self, group: Equations, correction: str | None) -> bool:
        return correction == self.correction and np.array_equal(group.graph.places, self.places)
