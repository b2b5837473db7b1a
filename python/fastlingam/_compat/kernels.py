"""HSIC in the lingam package's terms. Each side may have many columns."""

from __future__ import annotations

from typing import Any

import numpy as np

from .. import _core
from .._input.memory import check_memory
from .._input.tables import as_dataset
from .._support.types import FloatArray

_RULES_OF_THUMB = {"scott": 1.059, "silverman": 0.9}


def _table(X: Any) -> FloatArray:
    return as_dataset(np.reshape(X, (-1, 1)) if np.ndim(X) == 1 else X).values


def get_kernel_width(X: Any) -> float:
    """The median distance between the first hundred rows, over the square root of 2."""
    return _core.joint_kernel_width(_table(X))


def get_gram_matrix(X: Any, width: float) -> tuple[FloatArray, FloatArray]:
    """The Gaussian kernel matrix of the rows, and the same centred."""
    from scipy.spatial.distance import cdist

    points = _table(X) / width
    check_memory(
        "the kernel matrices", 32 * len(points) ** 2, "use hsic_test_gamma, which stores none"
    )
    kernel = np.exp(-cdist(points, points, "sqeuclidean") / 2)
    means = kernel.mean(axis=0) - kernel.mean() / 2
    return kernel, kernel - means - means[:, None]


def hsic_teststat(Kc: Any, Lc: Any, n: int) -> float:
    """The statistic, from two centred kernel matrices of `n` rows."""
    return float(np.vdot(np.transpose(Kc), Lc) / n)


def _widths(table: FloatArray, bw_method: str) -> FloatArray:
    if bw_method not in _RULES_OF_THUMB:
        return np.full(table.shape[1], get_kernel_width(table))
    deviation = table.std(axis=0, ddof=1)
    spread = np.subtract(*np.percentile(table, [75, 25], axis=0)) / 1.349
    least = np.where(spread > 0, np.minimum(deviation, spread), deviation)
    return np.where(least > 0, _RULES_OF_THUMB[bw_method] * least * len(table) ** -0.2, 1)


def hsic_test_gamma(X: Any, Y: Any, bw_method: str = "mdbs") -> tuple[float, float]:
    """The statistic and the p-value of independence (Gretton et al. 2008).

    The kernels' widths follow the rule ``"scott"`` or ``"silverman"``, and for any other
    `bw_method` the median distance.
    """
    x, y = _table(X), _table(Y)
    return _core.joint_hsic_test(x, _widths(x, bw_method), y, _widths(y, bw_method), (0, None))
