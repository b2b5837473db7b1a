"""HSIC in the lingam package's terms. Each side may have many columns."""

from __future__ import annotations

from typing import Any

import numpy as np

from .. import _core
from .._input.memory import check_memory
from .._input.tables import as_dataset
from .._support.types import FloatArray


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


def hsic_test_gamma(X: Any, Y: Any, bw_method: str = "mdbs") -> tuple[float, float]:
    """The statistic and the p-value of independence (Gretton et al. 2008).

    The kernels' widths follow the rule ``"scott"`` or ``"silverman"``, and for any other
    `bw_method` the median distance.
    """
    rule = bw_method if bw_method in ("scott", "silverman") else "mdbs"
    return _core.joint_hsic_test(_table(X), _table(Y), rule, (0, None))
