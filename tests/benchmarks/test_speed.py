"""The comparison of two packages' times and answers, on times that are given."""

import itertools

import numpy as np
import pytest
import scipy.sparse
import scipy.stats
from bench.compare import speed
from bench.compare.paired import median_with_interval, timed_pairs
from bench.compare.speed import Answer, compared, difference
from bench.harness import Timed


def answer(weights, order=(0, 1)):
    return Answer(scipy.sparse.csr_array(np.array(weights, dtype=float)), list(order))


def turns(*seconds):
    times = itertools.cycle(seconds)
    return lambda: Timed(next(times), answer([[0, 0], [1, 0]]))


@pytest.mark.parametrize("count", [6, 8, 9, 20, 101])
def test_the_interval_is_the_narrowest_that_covers_the_median_in_95_percent(count):
    values = np.random.default_rng(0).permutation(count)
    median, low, high = median_with_interval(values.tolist())
    assert median == (low + high) / 2 == (count - 1) / 2
    missed = 2 * scipy.stats.binom.cdf([low, low + 1], count, 0.5)
    assert missed[0] <= 0.05 < missed[1]


def test_five_values_give_no_interval():
    assert median_with_interval([1, 2, 3, 4, 5]) == (3, -np.inf, np.inf)


def test_a_drifting_machine_favours_neither_side():
    clock = itertools.count(1)
    pairs = timed_pairs(*(lambda s=s: Timed(next(clock), s) for s in "ab"), least=6, budget=0)
    assert [(ours.result, theirs.result) for ours, theirs in pairs] == [("a", "b")] * 6
    assert [ours.seconds - theirs.seconds for ours, theirs in pairs] == [-1, 1] * 3


@pytest.mark.parametrize(
    ("ours", "met", "unsure"),
    [((1.0, 1.02), True, False), ((1.1, 1.2), False, False), ((1.0, 1.0, 9.0), True, True)],
)
def test_the_median_is_judged_and_a_wide_interval_is_flagged(ours, met, unsure, monkeypatch):
    monkeypatch.setattr(speed, "BUDGET", 0)
    figure = compared("work", [turns(*ours), turns(1.0)], "old", full=False)
    assert (figure.met, "UNSURE" in figure.detail) == (met, unsure)
    assert figure.detail.endswith("the same bits")


@pytest.mark.parametrize(
    ("other", "expected"),
    [
        (answer([[0, 0], [1, 0]]), "the same bits"),
        (answer([[0, 0], [np.nextafter(1, 2), 0]]), "the same edges, weights within 2e-16"),
        (answer([[0, 0], [1, 0]], (1, 0)), "the same edges, weights within 0e+00, ANOTHER order"),
        (answer([[0, 1], [0, 0]]), "2 edges DIFFER, of 1 and 1"),
        (answer([[0, 0], [1, 0], [0, 0], [0, 0]]), "ANOTHER number of lags"),
    ],
)
def test_any_change_in_an_answer_is_told(other, expected):
    assert difference(answer([[0, 0], [1, 0]]), other) == expected
