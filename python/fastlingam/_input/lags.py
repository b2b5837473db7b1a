"""Arrangements of time series and of their matrices by lag."""

from __future__ import annotations

import numpy as np

from .._support.types import FloatArray


def by_lag(side_by_side: FloatArray) -> FloatArray:
    """Square matrices that stand side by side, as a stack."""
    size = len(side_by_side)
    return side_by_side.reshape(size, side_by_side.shape[1] // size, size).transpose(1, 0, 2)


def spectral_radius(matrices: FloatArray) -> float:
    """That of an autoregression's companion matrix. The process is stationary if it is below 1."""
    lags, size, _ = matrices.shape
    if lags == 0:
        return 0.0
    companion = np.eye(lags * size, k=-size)
    companion[:size] = np.hstack(list(matrices))
    return float(np.abs(np.linalg.eigvals(companion)).max())
