from itertools import permutations

import numpy as np
import pytest
import scipy.optimize
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

import fastlingam as fl
from fastlingam import linear_sum_assignment

costs = st.one_of(st.integers(-3, 3).map(float), st.floats(-100, 100), st.just(np.inf))


def total(matrix, maximize=False):
    rows, columns = linear_sum_assignment(matrix, maximize)
    assert len(set(columns)) == len(set(rows)) == min(matrix.shape)
    assert list(rows) == sorted(rows)
    return matrix[rows, columns].sum()


@settings(max_examples=400)
@given(arrays(float, array_shapes(min_dims=2, max_dims=2, min_side=0, max_side=5), elements=costs))
def test_cost_equals_brute_force(matrix):
    wide = matrix.T if matrix.shape[0] > matrix.shape[1] else matrix
    choices = permutations(range(wide.shape[1]), len(wide))
    best = min(sum(wide[i, j] for i, j in enumerate(choice)) for choice in choices)
    if best == np.inf:
        with pytest.raises(ValueError, match="infeasible"):
            linear_sum_assignment(matrix)
    else:
        assert total(matrix) == pytest.approx(best, abs=1e-9)
        assert total(-matrix, maximize=True) == pytest.approx(-best, abs=1e-9)


@given(
    st.integers(1, 300),
    st.integers(0, 300),
    st.sampled_from(["random", "tied", "sparse", "product"]),
    st.integers(0, 2**32),
)
def test_cost_equals_scipys(rows, columns, kind, seed):
    rng = np.random.default_rng(seed)
    shape = rows, columns or rows
    matrix = {
        "random": rng.standard_normal(shape),
        "tied": rng.integers(0, 30, shape),
        "sparse": np.where((rng.random(shape) < 0.9) > np.eye(*shape), np.inf, rng.random(shape)),
        "product": np.outer(np.arange(shape[0]), np.arange(shape[1])),
    }[kind]
    expected = matrix[scipy.optimize.linear_sum_assignment(matrix)].sum()
    assert total(matrix) == pytest.approx(expected, abs=1e-9)
    assert total(matrix.T) == pytest.approx(expected, abs=1e-9)


def test_costs_near_the_largest_double():
    matrix = np.array([[1.7, -1.7, 0], [-1.7, -1.6, 1.7], [1.7, 1.7, 1.6]]) * 1e308
    assert list(linear_sum_assignment(matrix)[1]) == [1, 0, 2]


@pytest.mark.parametrize(
    ("matrix", "maximize"),
    [([[1, np.nan]], False), ([[1, -np.inf]], False), ([[1, np.inf]], True), ([1, 2], False)],
)
def test_bad_costs(matrix, maximize):
    with pytest.raises(ValueError, match=r"invalid entries|2-D"):
        linear_sum_assignment(matrix, maximize)


@pytest.mark.parametrize("seed", range(20))
def test_a_huge_offset_in_a_row_or_column_rounds_nothing_away(seed):
    assert fl.linear_sum_assignment([[9, 1], [1e18, 1e18]])[1].tolist() == [1, 0]
    rng = np.random.default_rng(seed)
    costs = rng.random((12, 12))
    costs[3], costs[:, 5] = 0, 0
    shifted = costs.copy()
    shifted[3] += 2.0**60 * (seed % 3 != 0)
    shifted[:, 5] += 2.0**62 * (seed % 3 != 1)
    best = costs[scipy.optimize.linear_sum_assignment(costs)].sum()
    assert costs[fl.linear_sum_assignment(shifted)].sum() == pytest.approx(best)


@pytest.mark.parametrize("penalty", [0, 1e18, np.inf])
@pytest.mark.parametrize("kind", ["products", "distances"])
def test_costs_that_need_long_paths(kind, penalty):
    rng = np.random.default_rng(0)
    a, b = rng.random((2, 300))
    costs = np.outer(a, b) if kind == "products" else np.subtract.outer(a, b + 0.3) ** 2
    costs[rng.random(costs.shape) < 0.05] += penalty
    best = costs[scipy.optimize.linear_sum_assignment(costs)].sum()
    assert costs[fl.linear_sum_assignment(costs)].sum() == pytest.approx(best, rel=1e-12)
