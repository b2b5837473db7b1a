"""Fourth-moment tests of independence (Shimizu, Hyvärinen, Hoyer and Kano 2006)."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from .. import _core
from .._input.memory import check_memory
from .._input.naming import naming_columns, variable_index
from .._input.options import check_alpha, check_choice, check_count, seed_from, thread_count
from .._input.tables import Dataset, as_dataset, as_pair, column_labels, require_more_rows
from .._support.types import RandomState, Variable
from ._results import DirectionResult, TestResult, chi_square_test

_MAX_FOR_AUTOMATIC_FULL = 5
_MAX_FOR_FULL = 30
_MIN_ROWS = 20


def independence_test(
    X: Any,
    causal_order: Sequence[Variable],
    *,
    method: str = "auto",
    n_shuffles: int | None = None,
    random_state: RandomState = None,
    n_threads: int | None = None,
) -> TestResult[float]:
    """Tests that the disturbances under an order are independent, and not just uncorrelated.

    A small p-value suggests a wrong order, a hidden common cause or a curved relation.

    Args:
        X: The table.
        causal_order: Two or more columns, causes first.
        method: ``"full"`` uses all fourth moments, and ``"pairwise"`` those of pairs, which is
            quicker and has more power with many variables. ``"auto"`` is full up to 5 variables.
        n_shuffles: The p-value comes from this many shuffles of the residuals, or with 0 from the
            chi-square law, which rejects too often with heavy tails and more than two variables.
            None means 0 for two variables and 199 for more.
        random_state: The seed of the shuffles.
        n_threads: None uses every core that the process may use.
    """
    data = as_dataset(X)
    order = [variable_index(v, data.names, data.n_columns) for v in causal_order]
    size = len(order)
    if size < 2 or len(set(order)) < size:
        raise ValueError("causal_order must list at least two columns, each once")
    ordered = data.values[:, order]
    require_more_rows(Dataset(ordered))
    if data.n_rows < _MIN_ROWS:
        raise ValueError(f"a test of fourth moments needs {_MIN_ROWS} rows, not {data.n_rows}")
    check_choice("method", method, ("auto", "full", "pairwise"))
    full = method == "full" or (method == "auto" and size <= _MAX_FOR_AUTOMATIC_FULL)
    if full and (size > _MAX_FOR_FULL or (size > 5 and size**2 > data.n_rows)):
        raise ValueError(
            f"the full test of {size} variables needs {size**2} rows, and its limit is "
            f"{_MAX_FOR_FULL} variables; use method='pairwise'"
        )
    check_memory("the full test", 4 * full * data.n_rows * size**2, "use method='pairwise'")
    shuffles = 199 * (size > 2) if n_shuffles is None else check_count("n_shuffles", n_shuffles, 0)
    labels = column_labels(data)
    with naming_columns([labels[j] for j in order]):
        statistic, df, exceedances = _core.moment_test(
            ordered, full, shuffles, seed_from(random_state), (thread_count(n_threads), None)
        )
    if shuffles:
        return TestResult(statistic, df, (1 + exceedances) / (1 + shuffles))
    return chi_square_test(statistic, df)


def direction_test(x: Any, y: Any, *, alpha: float = 0.05) -> DirectionResult:
    """Tests "x causes y" and "y causes x", each by the independence of cause and residual."""
    data = as_pair(x, y)
    forward, backward = independence_test(data, [0, 1]), independence_test(data, [1, 0])
    level = check_alpha(alpha)
    verdict = {
        (True, False): "x->y",
        (False, True): "y->x",
        (True, True): "undecided",
        (False, False): "neither",
    }[forward.p_value > level, backward.p_value > level]
    return DirectionResult(forward, backward, verdict)
