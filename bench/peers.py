"""The Gaussian searches, and how their graphs are scored."""

from __future__ import annotations

from typing import Any

import numpy as np


def xges(X: Any) -> Any:
    """Entry ``[i, j]`` says that ``j`` may cause ``i``. An undirected edge goes both ways."""
    import andrey

    marks = andrey.xges(X, lambda_value=2.0, extended_search=False).structure.to_numpy()
    return marks.T == 1


def flop(X: Any, restarts: int = 0) -> Any:
    import flopsearch

    values = np.asarray(X, dtype=np.float64)
    standardized = (values - values.mean(axis=0)) / values.std(axis=0)
    return flopsearch.flop(standardized, 2.0, restarts=restarts).T != 0


def wrong_pairs(truth: Any, found: Any) -> float:
    """Missing, extra and reversed edges. A true edge that is left undirected counts a half."""
    true = np.asarray(truth) != 0
    wrong = true != found
    return float(np.triu(wrong | wrong.T).sum() - (true & ~true.T & found & found.T).sum() / 2)
