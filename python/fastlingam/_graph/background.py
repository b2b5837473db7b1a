"""What acts on every variable from outside the graph: covariates and hidden factors."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .. import _core
from .._support.types import FloatArray


@dataclass(frozen=True, eq=False)
class Background:
    """Both matrices have a row for each variable, and either may have no column."""

    #: What a unit of each column of the covariates' design adds to each equation.
    weights: FloatArray
    #: Those columns' means, at which the intercepts hold.
    means: FloatArray
    #: The same for the factors, which are uncorrelated and have variance 1.
    loadings: FloatArray
    #: How many rows they all used up.
    spent_rows: int

    def of_covariates(self, design: FloatArray) -> FloatArray:
        """What they add to each equation in each row."""
        return (design - self.means) @ self.weights.T

    def factor_scores(
        self,
        residuals: FloatArray,
        variances: FloatArray,
        resources: _core.Resources,
        *,
        drawn: bool = False,
    ) -> FloatArray:
        """As the core's ``infer_factors``. The covariates' part is gone from the residuals."""
        if not self.loadings.size:
            return np.empty((len(residuals), 0))
        return _core.infer_factors(residuals, self.loadings, variances, drawn, resources)
