from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fastlingam import _core


def price(cost, rows, columns):
    return np.triu(cost[np.ix_(rows, columns)], 1).sum()


def is_acyclic(matrix):
    return not np.linalg.matrix_power((matrix != 0).astype(float), len(matrix)).any()


def random_cost(size, seed):
    return np.random.default_rng(seed).standard_normal((size, size)) ** 2


@given(st.integers(1, 6), st.integers(0, 2**32))
def test_the_exact_order_equals_brute_force(size, seed):
    cost = random_cost(size, seed)
    found = _core.triangular_orders(cost)
    exact, improved, threshold = (
        price(cost, found[name], found[name]) for name in ("exact", "improved", "threshold")
    )
    assert exact == pytest.approx(min(price(cost, p, p) for p in permutations(range(size))))
    assert exact - 1e-12 <= improved <= threshold + 1e-12


@given(st.integers(1, 4), st.integers(0, 2**32))
def test_the_two_sided_order_equals_brute_force(size, seed):
    cost = random_cost(size, seed)
    found = _core.triangular_orders(cost)
    orders = list(permutations(range(size)))
    best = min(price(cost, rows, columns) for rows in orders for columns in orders)
    assert price(cost, found["rows"], found["columns"]) == pytest.approx(best)


@given(st.integers(1, 9), st.integers(0, 2**32))
def test_the_threshold_order_is_that_of_testing_from_scratch(size, seed):
    cost = random_cost(size, seed) * (1 - np.eye(size))
    order = _core.triangular_orders(cost)["threshold"]
    left = next(cost * (cost > t) for t in np.sort(cost, axis=None) if is_acyclic(cost > t))
    assert sorted(order) == list(range(size))
    assert price(left, order, order) == 0
