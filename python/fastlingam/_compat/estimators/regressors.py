"""A regressor of the user's, in scikit-learn's manner."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from ..._support.types import FloatArray

#: What the core calls: a function from predictors and a target to predictions.
Regressor: TypeAlias = Callable[[FloatArray, FloatArray], FloatArray]

# A bootstrap on a thread pool would otherwise fit one object from several threads.
_IN_USE = threading.RLock()


def check_regressor(regressor: Any) -> Any:
    if not (hasattr(regressor, "fit") and hasattr(regressor, "predict")):
        raise ValueError(f"regressor must have the methods fit and predict; got {regressor!r}")
    return regressor


def predictions(
    regressor: Any, predictors: FloatArray, target: FloatArray, at: FloatArray | None = None
) -> FloatArray:
    """Fits it, and predicts those rows or the ones given."""
    with _IN_USE:
        regressor.fit(predictors, target)
        return np.ravel(regressor.predict(predictors if at is None else at)).astype(np.float64)
