from itertools import combinations, permutations

import numpy as np
import pytest
import scipy.stats
from numpy.testing import assert_allclose, assert_array_equal

import fastlingam as fl
from fastlingam.datasets import make_lingam, make_var_lingam
from fastlingam.metrics import structural_hamming_distance as wrong_edges
from helpers import FIVE_NOISES
from reference.direct import least_squares, standardize

negative_log_likelihood = fl._core.negative_log_likelihood


def family_scores(X, price):
    Z, size = standardize(X), X.shape[1]
    return {
        (v, parents): negative_log_likelihood(least_squares(Z[:, v], Z[:, parents])[2])
        + price * count
        for v in range(size)
        for count in range(size)
        for parents in combinations([u for u in range(size) if u != v], count)
    }


def best_of_all_graphs(scores, size, edge=None):
    """With `edge`, of all graphs that have it."""

    def best(v, earlier):
        needed = {edge[0]} if edge and edge[1] == v else set()
        fitting = [s for (u, p), s in scores.items() if u == v and needed <= set(p) <= set(earlier)]
        return min(fitting, default=np.inf)

    orders = permutations(range(size))
    return min(sum(best(v, order[:k]) for k, v in enumerate(order)) for order in orders)


@pytest.mark.slow
def test_the_search_reaches_the_exhaustive_score():
    reached, exact_costs = [], []
    for seed in range(200):
        size = 2 + seed % 4
        X = make_lingam(size, 200, noise=FIVE_NOISES[seed % 5], density=0.6, random_state=seed).X
        model = fl.LiNGAM().fit(X)
        details = model._state.search
        scores = family_scores(X, details.price)
        own = sum(
            scores[v, tuple(np.flatnonzero(row))] for v, row in enumerate(model.adjacency_matrix_)
        )
        assert details.score == pytest.approx(own)
        reached.append(own < best_of_all_graphs(scores, size) + 1e-6)
        for edge in model.edges() if seed < 60 else ():
            cost = best_of_all_graphs(scores, size, (edge.effect, edge.cause)) - own
            found = model.reversal_costs_[edge.effect, edge.cause]
            assert found >= cost - 1e-6
            exact_costs.append(found < cost + 1e-6)
    assert np.mean(reached) >= 0.95
    assert np.mean(exact_costs) >= 0.9


@pytest.mark.parametrize(
    "law",
    [
        scipy.stats.norm(),
        scipy.stats.uniform(),
        scipy.stats.laplace(),
        scipy.stats.expon(),
        scipy.stats.t(3),
        scipy.stats.dweibull(3),
        scipy.stats.lognorm(0.7),
    ],
    ids=lambda law: law.dist.name,
)
def test_the_noise_model_finds_known_entropies(law):
    x = law.rvs(50000, random_state=0)
    x -= x.mean()
    found = negative_log_likelihood(x) / len(x)
    assert found == pytest.approx(law.entropy(), abs=0.03)
    assert negative_log_likelihood(-7 * x) / len(x) == pytest.approx(found + np.log(7))


@pytest.mark.parametrize("noise", [*FIVE_NOISES, "bimodal"])
@pytest.mark.parametrize(
    ("rows", "weights", "limit"), [(200, (0.3, 1), 0.6), (1500, (0.05, 0.3), 1)]
)
@pytest.mark.slow
def test_fewer_wrong_edges_than_direct_lingam(noise, rows, weights, limit):
    sims = [
        make_lingam(20, rows, noise=noise, weight_range=weights, random_state=s) for s in range(10)
    ]
    ours, direct = (
        sum(wrong_edges(sim.adjacency_matrix, cls().fit(sim.X).adjacency_matrix_) for sim in sims)
        for cls in (fl.LiNGAM, fl.DirectLiNGAM)
    )
    assert ours <= limit * direct


@pytest.mark.parametrize("seed", range(15))
def test_units_column_order_and_threads_change_no_edge(seed):
    rng = np.random.default_rng(seed)
    size = [2, 5, 15][seed % 3]
    X = make_lingam(size, 150, noise=FIVE_NOISES[seed % 5], random_state=seed).X
    model = fl.LiNGAM(n_threads=1).fit(X)
    for threads in (2, 5):
        other = fl.LiNGAM(n_threads=threads).fit(X)
        assert_array_equal(other.adjacency_matrix_, model.adjacency_matrix_)
        assert_array_equal(other.reversal_costs_, model.reversal_costs_)
    units, shuffled = (
        rng.choice([-1, 1], size) * 10 ** rng.uniform(-4, 4, size),
        rng.permutation(size),
    )
    expected = (model.adjacency_matrix_ * units[:, None] / units)[np.ix_(shuffled, shuffled)]
    assert_allclose(
        fl.LiNGAM().fit((X * units)[:, shuffled]).adjacency_matrix_, expected, rtol=1e-7
    )


@pytest.mark.parametrize("change", ["rounded", "one column coarse", "repeated rows", "outlier"])
@pytest.mark.filterwarnings("ignore::fastlingam.AssumptionWarning")
def test_messy_data_give_finite_scores_and_sensible_graphs(change):
    wrong = total = 0
    for seed in range(15):
        sim = make_lingam(6, 1000, noise=FIVE_NOISES[seed % 5], density=0.5, random_state=seed)
        X, last = sim.X, sim.causal_order[-1]
        if change == "rounded":
            X = np.round(X * 5) / 5
        elif change == "one column coarse":
            X[:, last] = np.round(X[:, last])
        elif change == "repeated rows":
            X = X[np.random.default_rng(seed).integers(0, 1000, 1000)]
        else:
            X[0, last] += 30
        model = fl.LiNGAM().fit(X)
        assert np.isfinite(model.reversal_costs_[model.adjacency_matrix_ != 0]).all()
        found = model.adjacency_matrix_ * (np.abs(model.adjacency_matrix_) > 0.15)
        wrong += wrong_edges(sim.adjacency_matrix, found)
        total += np.count_nonzero(sim.adjacency_matrix)
    assert wrong <= 0.1 * total


def test_reversal_costs_tell_settled_directions_from_open_ones():
    rng = np.random.default_rng(0)
    flat, gaussian = rng.uniform(size=(1000, 2)), rng.normal(size=(1000, 2))
    X = np.hstack([flat.cumsum(axis=1), gaussian.cumsum(axis=1)])
    costs = fl.LiNGAM().fit(X).reversal_costs_
    assert costs[1, 0] > 50
    assert 0 <= np.nanmax(costs[2:, 2:]) < 2
    known = fl.PriorKnowledge(tiers=[[2], [3]])
    model = fl.LiNGAM(prior_knowledge=known, pruning=None).fit(X)
    assert model.reversal_costs_[3, 2] == np.inf
    assert_array_equal(np.isnan(model.reversal_costs_), model.adjacency_matrix_ == 0)


def test_inside_a_time_series_model():
    sim = make_var_lingam(5, 3000, noise="exponential", random_state=0)
    model = fl.VARLiNGAM(lingam_model=fl.LiNGAM(), pruning="stepwise").fit(sim.X)
    assert wrong_edges(sim.adjacency_matrices, model.adjacency_matrices_) == 0
    for edge in model.to_dict()["edges"]:
        assert (edge["reversal_cost"] is None) == (edge["lag"] > 0)
