"""The core's scores for variables that act through several columns."""

import numpy as np
import pytest
from scipy.stats import norm, rankdata

from fastlingam import _core
from reference import blocks

ONE_THREAD = (1, None)


def mixed(seed, rows=400):
    """An amount and a region act on a choice, and the amount on a rating."""
    rng = np.random.default_rng(seed)
    amount, region = rng.laplace(size=rows), rng.integers(4, size=rows)
    pulls = np.outer(amount, [1, 0, -1]) + 2 * np.eye(4)[region, :3]
    rating = np.digitize(amount + rng.logistic(size=rows), [-2, -0.5, 0.5, 2])
    return np.column_stack([amount, region, (pulls + rng.gumbel(size=(rows, 3))).argmax(1), rating])


@pytest.mark.parametrize("seed", range(3))
def test_a_nominal_effect_costs_what_the_reference_says(seed):
    X = mixed(seed)
    effect, causes = blocks.indicators(X[:, 2]), [X[:, :1], blocks.indicators(X[:, 1])]
    exact, gaussian = (
        blocks.odds_cost(X[:, 2], effect, causes),
        blocks.gaussian_cost(effect, causes),
    )
    surcharge = 1.5 * ((2 - 1) + (6 - 1))
    found = _core.first_block_cost(
        X[:, [2, 0, 1]], ["nominal", "continuous", "nominal"], False, 0.1, ONE_THREAD
    )
    assert found == pytest.approx(0.1 * exact + 0.9 * gaussian + surcharge, abs=0.01)


@pytest.mark.parametrize("seed", range(3))
def test_an_ordered_effect_costs_what_the_reference_says(seed):
    X = mixed(seed)
    effect = norm.ppf((rankdata(X[:, 3]) - 0.5) / len(X))[:, None]
    exact, gaussian = (
        blocks.odds_cost(X[:, 3], effect, [X[:, :1]]),
        blocks.gaussian_cost(effect, [X[:, :1]]),
    )
    # The core's normal scores are within 1% of these.
    found = _core.first_block_cost(X[:, [3, 0]], ["ordered", "continuous"], False, 0.1, ONE_THREAD)
    assert found == pytest.approx(0.1 * exact + 0.9 * gaussian, abs=0.1)


def test_a_curve_costs_what_the_reference_says():
    rng = np.random.default_rng(0)
    x = rng.normal(size=800)
    X = np.column_stack([np.sin(1.5 * x) + rng.uniform(-0.5, 0.5, 800), x])
    costs = [
        blocks.gaussian_cost(X[:, :1], [blocks.spline_basis(x, size)])
        + 2
        + (size - 1) * np.log(800) / 2
        for size in range(2, 7)
    ]
    assert _core.first_block_cost(X, ["continuous"] * 2, True, 0, ONE_THREAD) == pytest.approx(
        min(costs), abs=0.01
    )
