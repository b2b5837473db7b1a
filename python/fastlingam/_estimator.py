"""What every estimator offers: its results as text, data, pictures and files."""

from __future__ import annotations

from typing import Any

import numpy as np

from ._inference import Inference
from ._record import build_record
from ._summary import summarize
from .stats._model_fit import stored_fit_test


class Estimator(Inference):
    def to_dict(self, *, bootstrap: Any = None) -> dict[str, Any]:
        """The result as plain data that can be written as JSON.

        Args:
            bootstrap: What `bootstrap` returned, to add each edge's probability and interval.
        """
        fitted = self._fitted
        with np.errstate(all="ignore"):
            edge_tests = self._wald_tests(stacked=False)
        fit_tests = [stored_fit_test(group, self._resources()) for group in fitted.groups]
        return build_record(
            type(self).__name__, fitted, edge_tests, self.correction, fit_tests, bootstrap
        )

    def summary(self, *, bootstrap: Any = None) -> str:
        """The order, the edges with their tests, and the fit, as text to print."""
        return summarize(self.to_dict(bootstrap=bootstrap))
