"""The checks of each edge, the verdicts, and what the bootstrap says beside them."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import fastlingam as fl
from fastlingam.datasets import make_lingam


def checks(graph, X):
    return fl.KnownGraph(graph).fit(X)._fitted.groups[0].checks


@pytest.mark.parametrize("noise", ["mixed", "exponential", "gaussian", "student_t"])
@pytest.mark.parametrize("rows", [33, 257, 1500])
def test_the_checks_hold_their_level(noise, rows):
    sims = [make_lingam(8, rows, noise=noise, density=0.4, random_state=s) for s in range(120)]
    found = [checks(sim.adjacency_matrix, sim.X) for sim in sims]
    cause = np.concatenate([own.cause for own in found])
    assert np.mean(cause < 0.01) < 0.03
    assert 0.06 < np.mean(cause < 0.1) < 0.15
    assert np.mean(np.concatenate([own.noises for own in found]) < 0.01) < 0.03


def test_they_hold_it_in_a_large_graph_and_with_few_values():
    sim = make_lingam(2000, 150, random_state=0)
    found = checks(sim.to_sparse(), sim.X)
    assert 0.002 < np.mean(found.cause < 0.01) < 0.025
    assert 0.001 < np.mean(found.noises < 0.01) < 0.025
    rng = np.random.default_rng(0)
    causes = rng.integers(0, 2, (400, 1000))
    X = np.hstack([causes, causes + rng.uniform(size=causes.shape)])
    assert 0.002 < np.mean(checks([(j, 1000 + j) for j in range(1000)], X).cause < 0.01) < 0.025


def test_they_see_a_reversal_a_curve_and_a_hidden_cause():
    x, e, f = np.random.default_rng(0).uniform(-1, 1, (3, 1000))
    assert checks([(0, 1)], np.c_[x, x + e]).cause > 0.01
    assert checks([(1, 0)], np.c_[x, x + e]).cause < 1e-6
    assert checks([(0, 1)], np.c_[x, x + x**2 + e]).cause < 1e-6
    found = checks([(0, 1)], np.c_[x, x + e, e**2 + f])
    assert found.noises < 1e-6 < 0.01 < found.cause


def verdicts(model, X, draws=20):
    model.fit(X)
    return model.to_dict(X, bootstrap=model.bootstrap(X, draws) if draws else None)["edges"]


@pytest.mark.parametrize("draws", [0, 20])
@pytest.mark.filterwarnings("ignore::fastlingam.AssumptionWarning")
def test_clean_edges_are_supported_and_curved_ones_are_not(draws):
    clean, curved = Counter(), Counter()
    for seed in range(4):
        X = make_lingam(12, 600, weight_range=(0.4, 1), random_state=seed).X
        for counts, table in (clean, X), (curved, np.exp(X / X.std(axis=0))):
            counts.update(e["verdict"] for e in verdicts(fl.LiNGAM(random_state=0), table, draws))
    assert clean["supported"] > 0.85 * clean.total()
    assert curved["supported"] < 0.05 * curved.total()


def test_a_gaussian_pair_is_a_link_with_no_direction():
    x, e = np.random.default_rng(1).normal(size=(2, 500))
    (edge,) = verdicts(fl.LiNGAM(random_state=0), np.c_[x, x + e], 100)
    assert (edge["verdict"], edge["link_probability"]) == ("direction_open", 1)
    assert 0.1 < edge["probability"] < 0.9
    known = fl.PriorKnowledge(tiers=[[0], [1]])
    for kind in (fl.LiNGAM, fl.DirectLiNGAM):
        model = kind(prior_knowledge=known, random_state=0)
        (edge,) = verdicts(model, np.c_[x, x + e])
        assert (edge["verdict"], edge["assumed"]) == ("supported", "direction")
        assert "assumed" in edge["reasons"][1]
        assert "prior knowledge" not in " ".join(f.advice for f in model.diagnose(np.c_[x, x + e]))


def test_a_verdict_claims_no_more_than_its_evidence():
    X = make_lingam(5, 2000, weight_range=(0.5, 1), density=0.4, random_state=0).X
    model = fl.DirectLiNGAM(0).fit(X)
    draws = model.bootstrap(X, 20)

    def found(*data, **options):
        return {edge["verdict"] for edge in model.to_dict(*data, **options)["edges"]}

    assert found(bootstrap=draws) == found(X) == {"direction_open"}
    assert found(bootstrap=draws) == {"supported"}
    assert found(bootstrap=model.bootstrap(X, 3)) == {"direction_open"}
    unpruned = verdicts(fl.DirectLiNGAM(0, pruning=None), X)
    assert sum(edge["verdict"] != "doubtful" for edge in unpruned) == len(model.edges())


def draws_of(*graphs):
    matrices = np.zeros((len(graphs), 3, 3))
    for matrix, edges in zip(matrices, graphs, strict=True):
        for cause, effect, weight in edges:
            matrix[effect, cause] = weight
    return fl.BootstrapResult(matrices, None)


def test_the_consensus_drops_the_rarest_edge_of_a_cycle():
    ab, bc, ca = (0, 1, 2.0), (1, 2, 3.0), (2, 0, 4.0)
    draws = draws_of(*[[ab, bc]] * 3, *[[ab, ca]] * 2, *[[bc, ca]] * 2)
    assert draws.consensus().tolist() == [[0, 0, 0], [2, 0, 0], [0, 3, 0]]
    assert not draws.consensus(0.9).any()
    assert np.count_nonzero(draws_of([ab], [(1, 0, 1.0)]).consensus()) == 1
    sim = fl.datasets.make_var_lingam(3, 3000, random_state=0)
    series = fl.VARLiNGAM(random_state=0).bootstrap(sim.X, 20)
    assert_allclose(series.consensus(), sim.adjacency_matrices, atol=0.08)


def test_frequent_edges_that_the_fit_lacks_are_listed():
    X = pd.DataFrame(make_lingam(3, 300, random_state=0).X, columns=list("abc"))
    model = fl.KnownGraph([("a", "b")]).fit(X)
    ab, ba, bc, cb, ac = (0, 1, 1), (1, 0, 1), (1, 2, 1), (2, 1, 1), (0, 2, 1)
    draws = draws_of(*[[ab, bc, ac]] * 2, [ba, cb], [ba], [ba])
    record = model.to_dict(bootstrap=draws)
    assert [(e["probability"], e["link_probability"]) for e in record["edges"]] == [(0.4, 1)]
    assert [
        (e["cause"], e["effect"], e["probability"], e["link_probability"], e["reversed"])
        for e in record["absent_edges"]
    ] == [("b", "a", 0.6, 1, True), ("b", "c", 0.4, 0.6, False)]
    assert "b -> c: in 40% of resamples, and either way round in 60%" in model.summary(
        bootstrap=draws
    )


def test_an_effect_in_an_open_direction_says_what_it_assumes():
    x, e = np.random.default_rng(1).normal(size=(2, 500))
    X = np.c_[x, x + e]
    model = fl.LiNGAM(random_state=0).fit(X)
    effects = model.to_dict(bootstrap=model.bootstrap(X, 100), effects=[0, 1])["effects"]
    assert all("The direction is open" in own["reason"] for own in effects)
    assert_allclose([own["upper"] for own in effects], [1.07, 0.54], atol=0.1)


def test_the_intervals_of_total_effects_cover():
    covered = []
    for seed in range(30):
        sim = make_lingam(5, 400, density=0.5, random_state=seed)
        truth = np.linalg.inv(np.eye(5) - sim.adjacency_matrix)
        model = fl.LiNGAM(random_state=seed).fit(sim.X)
        for own in model.to_dict(bootstrap=model.bootstrap(sim.X, 60), effects=range(5))["effects"]:
            if abs(true := truth[int(own["effect"][1]), int(own["cause"][1])]) > 1e-9:
                covered.append(own["lower"] <= true <= own["upper"])
    assert 0.9 < np.mean(covered) < 0.995
