"""Dense modules among many other columns."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import fastlingam as fl

SIZE = 12


def with_modules(seed, columns=150, count=1, rows=300):
    """The first columns form modules, in which every pair has an edge. The rest are noise."""
    rng = np.random.default_rng(seed)
    module = np.arange(columns) // SIZE
    edges = np.tril((module[:, None] == module) & (module < count), -1)
    weights = edges * rng.uniform(0.2, 0.5, edges.shape) * rng.choice([-1, 1], edges.shape)
    return np.linalg.solve(np.eye(columns) - weights, rng.laplace(size=(columns, rows))).T, edges


def edges_of(X, **options):
    return fl.LiNGAM(**options).fit(X).adjacency_matrix_ != 0


@pytest.mark.parametrize(("columns", "count"), [(40, 1), (150, 1), (150, 4), (600, 1)])
def test_modules_keep_their_edges_and_attract_no_others(columns, count):
    true = found = strays = 0
    for seed in range(3):
        X, truth = with_modules(seed, columns, count)
        edges = edges_of(X)
        true += truth.sum()
        found += (edges & truth).sum()
        strays += (edges & ~truth & ~truth.T).sum()
    assert found > 0.8 * true
    assert strays <= 3


def test_a_module_may_be_joined_to_the_rest():
    true = found = 0
    for seed in range(3):
        X, truth = with_modules(seed)
        # A chain runs through the other columns, and each member of the module feeds into it.
        for v in range(SIZE + 1, X.shape[1]):
            X[:, v] += 0.6 * X[:, v - 1] + (0.6 * X[:, v // 10 - 2] if v % 10 == 0 else 0)
        true += truth.sum()
        found += (edges_of(X) & truth).sum()
    assert found > 0.8 * true


@pytest.mark.filterwarnings("ignore::fastlingam.AssumptionWarning")
def test_knowledge_holds_in_a_module():
    X, _ = with_modules(0)
    forbidden = [(v, v + 2) for v in range(SIZE - 2)]
    known = fl.PriorKnowledge(
        tiers=[[1], [0]],
        forbidden_edges=forbidden,
        required_edges=[(13, 5), (11, 10)],
        forbidden_paths=[(6, 7), (12, 13)],
    )
    edges = edges_of(X, prior_knowledge=known)
    paths = np.linalg.inv(np.eye(len(edges)) - edges) > 0.5
    assert not any(edges[effect, cause] for cause, effect in forbidden)
    assert edges[[5, 10], [13, 11]].all()
    assert not paths[[1, 7], [0, 6]].any()
    alone = edges_of(X[:, : SIZE + 2], prior_knowledge=known)
    assert edges[:SIZE, :SIZE].sum() >= 0.9 * alone[:SIZE, :SIZE].sum()


def test_reversals_cost_what_they_do_in_the_module_alone():
    ratios = []
    for seed in range(3):
        X, _ = with_modules(seed)
        whole, alone = fl.LiNGAM().fit(X), fl.LiNGAM().fit(X[:, :SIZE])
        both = (whole.adjacency_matrix_[:SIZE, :SIZE] != 0) & (alone.adjacency_matrix_ != 0)
        ratios += list(whole.reversal_costs_[:SIZE, :SIZE][both] / alone.reversal_costs_[both])
    assert np.median(ratios) == pytest.approx(1, abs=0.1)


def test_groups_keep_a_module():
    cases = [with_modules(seed, rows=120) for seed in range(2)]
    model = fl.MultiGroupLiNGAM().fit([X for X, _ in cases])
    assert (np.array(model.adjacency_matrices_) != 0)[:, cases[0][1]].mean() > 0.7


def test_a_wide_series_keeps_a_module():
    X, truth = with_modules(0, columns=200)
    model = fl.VARLiNGAM(1, criterion=None, lingam_model=fl.LiNGAM(), pruning="stepwise").fit(X)
    present, past = np.array(model.adjacency_matrices_) != 0
    assert present[truth].mean() > 0.7
    assert past.sum() <= 2


def test_threads_and_the_order_of_the_columns_change_nothing():
    X, _ = with_modules(1, count=3)
    one, three = (fl.LiNGAM(n_threads=count).fit(X) for count in (1, 3))
    assert_array_equal(one.adjacency_matrix_, three.adjacency_matrix_)
    assert_array_equal(one.reversal_costs_, three.reversal_costs_)
    order = np.random.default_rng(0).permutation(X.shape[1])
    assert_array_equal(edges_of(X[:, order]), one.adjacency_matrix_[np.ix_(order, order)] != 0)
