"""Times two sides in turn, and says how sure the ratio of their times is."""

from __future__ import annotations

import math
import statistics
import time
from collections.abc import Callable, Sequence

from bench.harness import Timed


def timed_pairs(
    ours: Callable[[], Timed], theirs: Callable[[], Timed], least: int, budget: float
) -> list[tuple[Timed, Timed]]:
    """At least `least` pairs, and more until `budget` seconds have passed.

    Each side goes first equally often, so that a drifting machine favours neither.
    """
    pairs, end = [], time.perf_counter() + budget
    while len(pairs) < least or time.perf_counter() < end:
        first, second, third, fourth = ours(), theirs(), theirs(), ours()
        pairs += [(first, second), (fourth, third)]
    return pairs


def median_with_interval(values: Sequence[float]) -> tuple[float, float, float]:
    """The sign test's 95% interval, which assumes no distribution. Six values make it finite."""
    ordered, count = [-math.inf, *sorted(values), math.inf], len(values)
    rank, tail = 0, 1
    while 40 * tail <= 2**count:
        rank += 1
        tail += math.comb(count, rank)
    return statistics.median(values), ordered[rank], ordered[-1 - rank]
