"""The linear assignment problem."""

from __future__ import annotations

from typing import Any

import numpy as np

from . import _core
from ._support.public import public
from ._support.types import IntArray


@public
def linear_sum_assignment(cost_matrix: Any, maximize: bool = False) -> tuple[IntArray, IntArray]:
    """Pairs rows with columns at the least total cost, as SciPy's function of this name does.

    Args:
        cost_matrix: Any shape. An infinite cost (-inf with `maximize`) forbids a pair.
        maximize: Find the greatest total instead.

    Returns:
        The rows, in increasing order, and the column of each. The shorter side is used whole.

    Raises:
        ValueError: If a cost is NaN, or no assignment has a finite cost.
    """
    costs = np.asarray(cost_matrix)
    if costs.ndim != 2:
        raise ValueError(f"expected a matrix (2-D array), got a {costs.ndim}-D array")
    if costs.dtype.kind not in "biufO":
        raise ValueError(f"expected a matrix of real numbers, got {costs.dtype}")
    if costs.dtype != np.float64 or not costs.flags.aligned:
        costs = costs.astype(np.float64)
    return _core.solve_assignment(costs, bool(maximize), (0, None))
