from math import comb

import numpy as np
import pytest

import fastlingam as fl
import reference.stats
from fastlingam.datasets import make_lingam
from fastlingam.stats import direction_test, independence_test

NOISES = ["uniform", "laplace", "exponential", "mixed"]


@pytest.mark.parametrize("size", [2, 3, 6])
@pytest.mark.parametrize("full", [False, True])
def test_the_statistic_equals_the_reference(size, full):
    X = make_lingam(size, 333, noise="mixed", random_state=size).X
    test = independence_test(X, range(size), method="full" if full else "pairwise", n_shuffles=0)
    assert test.statistic == pytest.approx(reference.stats.moment_statistic(X, full))
    assert test.df == (comb(size + 3, 4) - size if full else 3 * comb(size, 2))


@pytest.mark.parametrize("noise", NOISES)
@pytest.mark.slow
def test_direction_size_and_power(noise):
    results = []
    for seed in range(1000):
        x, e = make_lingam(2, 1000, noise=noise, density=0, random_state=seed).X.T
        results.append(direction_test(x, 0.8 * x + e))
    assert 0.03 <= np.mean([result.x_causes_y.p_value < 0.05 for result in results]) <= 0.08
    assert np.mean([result.verdict == "x->y" for result in results]) > 0.9


@pytest.mark.parametrize("noise", NOISES)
@pytest.mark.parametrize("size", [4, 7])
@pytest.mark.slow
def test_independence_size(noise, size):
    rejected = []
    for seed in range(600):
        sim = make_lingam(size, 200, noise=noise, random_state=seed)
        test = independence_test(sim.X, sim.causal_order, n_shuffles=19, random_state=seed)
        rejected.append(test.p_value <= 0.05)
    assert 0.03 <= np.mean(rejected) <= 0.08


def test_a_hidden_common_cause_is_rejected():
    hidden, *noise = np.random.default_rng(0).uniform(-1, 1, (4, 3000))
    X = np.column_stack([hidden + noise[0], hidden + noise[1], noise[2]])
    assert fl.DirectLiNGAM(0).fit(X).independence_test(X).p_value <= 0.01
    assert direction_test(X[:, 0], X[:, 1]).verdict == "neither"
    x, e = np.random.default_rng(0).normal(size=(2, 3000))
    assert direction_test(x, x + e).verdict == "undecided"


def test_two_valued_data_lose_degrees_of_freedom():
    rng = np.random.default_rng(0)
    x = rng.random(2000) < 0.3
    test = direction_test(x, x + rng.uniform(size=2000)).x_causes_y
    assert test.df == 2
    assert test.p_value > 0.01


def test_refusals_name_the_cheaper_test():
    X = make_lingam(12, 100, random_state=0).X
    with pytest.raises(ValueError, match=r"needs 144 rows.*method='pairwise'"):
        independence_test(X, range(12), method="full")
    with pytest.raises(ValueError, match="each once"):
        independence_test(X, [0, 0])
