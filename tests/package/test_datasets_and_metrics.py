import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import kurtosis

import fastlingam as fl
from fastlingam import metrics
from fastlingam.datasets import NOISES, make_lingam


@pytest.mark.parametrize("noise", NOISES)
def test_simulated_data_follow_their_truth(noise):
    sim = make_lingam(7, 300, noise=noise, random_state=0)
    assert_allclose(sim.X, sim.X @ sim.adjacency_matrix.T + sim.intercept + sim.noise, atol=1e-12)
    assert not np.triu(sim.adjacency_matrix[np.ix_(sim.causal_order, sim.causal_order)]).any()
    assert_array_equal(sim.X, make_lingam(7, 300, noise=noise, random_state=0).X)


def test_density():
    def edges(**options):
        return np.count_nonzero(make_lingam(400, 2, random_state=0, **options).adjacency_matrix)

    assert edges() / 400 == pytest.approx(2, abs=0.2)
    assert (edges(density=0), edges(density=1)) == (0, 400 * 399 / 2)


def test_power_noise_is_flat_or_heavy_but_never_gaussian():
    excess = kurtosis(make_lingam(40, 20000, random_state=0).noise)
    assert excess.min() < -0.5
    assert excess.max() > 2
    assert np.abs(excess).min() > 0.4


def test_metrics_on_a_worked_example():
    truth, estimate = np.zeros((2, 4, 4))
    truth[1, 0] = truth[2, 1] = truth[3, 2] = 1
    # One right, one reversed, one missing and two extra.
    estimate[1, 0] = estimate[1, 2] = estimate[3, 0] = estimate[2, 0] = -0.5
    assert metrics.structural_hamming_distance(truth, estimate) == 4
    assert metrics.precision(truth, estimate) == 1 / 4
    assert metrics.recall(truth, estimate) == 1 / 3
    assert metrics.structural_hamming_distance([truth, truth], [truth, truth.T]) == 6
    assert metrics.structural_hamming_distance([truth, np.eye(4)], truth) == 4
    assert metrics.is_valid_order(truth, [0, 1, 2, 3])
    assert metrics.is_valid_order(truth, [0, 1])
    assert not metrics.is_valid_order(truth, [0, 2, 1, 3])
    assert not metrics.is_valid_order(truth, [1])
    with pytest.raises(ValueError, match="4 variables and the estimate 3"):
        metrics.precision(truth, np.eye(3))


def test_many_variables_need_no_dense_matrix():
    sim = fl.datasets.make_lingam(40000, 10, random_state=0)
    truth = sim.to_sparse()
    assert truth.nnz == pytest.approx(80000, rel=0.02)
    assert 0.3 <= np.abs(truth.data).min() < np.abs(truth.data).max() <= 1
    np.testing.assert_allclose(sim.X, sim.X @ truth.T + sim.intercept + sim.noise, atol=1e-9)
    assert fl.metrics.is_valid_order(truth, sim.causal_order)
    assert fl.metrics.structural_hamming_distance(truth, truth.T) == truth.nnz
    with pytest.raises(ValueError, match="to_sparse"):
        _ = sim.adjacency_matrix


@pytest.mark.parametrize("seed", range(10))
def test_sparse_graphs_score_as_dense_ones_do(seed):
    from scipy.sparse import csr_array

    true, found = np.random.default_rng(seed).random((2, 3, 8, 8)) < 0.2
    wrong = true != found
    expected = np.triu(wrong[0] | wrong[0].T).sum() + wrong[1:].sum()
    for form in (found, list(map(csr_array, found))):
        assert fl.metrics.structural_hamming_distance(true, form) == expected
        assert fl.metrics.precision(true, form) == true[found].mean()
