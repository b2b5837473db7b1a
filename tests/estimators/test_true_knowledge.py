"""What is true must never do harm, and must hold in the result."""

import numpy as np
import pytest

import fastlingam as fl
from fastlingam.datasets import make_lingam, make_var_lingam
from fastlingam.metrics import structural_hamming_distance as wrong_edges

each_estimator = pytest.mark.parametrize("estimator", [fl.LiNGAM, fl.DirectLiNGAM])


def paths_in(weights):
    return np.linalg.matrix_power((weights != 0) | np.eye(len(weights), dtype=bool), len(weights))


def pairs(mask):
    return [(int(j), int(i)) for i, j in np.argwhere(mask) if i != j]


def random_true_knowledge(weights, rng):
    edges, paths = weights != 0, paths_in(weights)
    some = [rng.random(edges.shape) < share for share in rng.uniform(0, 0.3, 4)]
    return fl.PriorKnowledge(
        forbidden_paths=pairs(~paths & some[0]),
        required_paths=pairs(paths & some[1]),
        forbidden_edges=pairs(~edges & some[2]),
        required_edges=pairs(edges & some[3]),
    )


@each_estimator
@pytest.mark.parametrize("as_matrix", [False, True])
def test_an_absent_path_is_not_an_order(estimator, as_matrix):
    a, e, c = np.random.default_rng(0).uniform(-1, 1, (3, 2000))
    known = fl.PriorKnowledge(forbidden_paths=[(0, 2), (2, 1)])
    if as_matrix:
        known = fl.utils.make_prior_knowledge(3, no_paths=[(0, 2), (2, 1)])
    (edge,) = estimator(prior_knowledge=known).fit(np.column_stack([a, a + e, c])).edges()
    assert (edge.cause, edge.effect) == (0, 1)


@each_estimator
@pytest.mark.parametrize(("noise", "rows"), [("mixed", 1000), ("power", 100), ("gaussian", 500)])
def test_random_true_knowledge_holds_and_does_no_harm(estimator, noise, rows):
    informed, alone = [], []
    for seed in range(60):
        rng = np.random.default_rng(seed)
        sim = make_lingam(int(rng.integers(4, 13)), rows, noise=noise, random_state=seed)
        known = random_true_knowledge(sim.adjacency_matrix, rng)
        found = estimator(prior_knowledge=known).fit(sim.X).adjacency_matrix_
        assert not set(pairs(paths_in(found))) & set(known.forbidden_paths)
        assert not set(pairs(found)) & set(known.forbidden_edges)
        assert set(pairs(found)) >= set(known.required_edges)
        informed.append(wrong_edges(sim.adjacency_matrix, found))
        alone.append(wrong_edges(sim.adjacency_matrix, estimator().fit(sim.X).adjacency_matrix_))
    assert sum(informed) <= sum(alone)
    if estimator is fl.LiNGAM and rows == 1000:
        assert max(np.subtract(informed, alone)) <= 1


@each_estimator
@pytest.mark.parametrize("pruning", ["stepwise", None])
def test_a_false_claim_cuts_the_path_at_its_weakest_edge(estimator, pruning):
    a, e, f, d = np.random.default_rng(1).uniform(-1, 1, (4, 2000))
    b = 0.15 * a + e
    known = fl.PriorKnowledge(forbidden_paths=[(0, 2), (2, 0), (3, 0)])
    model = estimator(prior_knowledge=known, pruning=pruning)
    found = model.fit(np.column_stack([a, b, b + f, d])).adjacency_matrix_
    assert not paths_in(found)[2, 0]
    assert found[2, 1] == pytest.approx(1, abs=0.1)


@pytest.mark.filterwarnings("ignore::fastlingam.AssumptionWarning")
def test_a_known_confounder_is_held_fixed():
    rng = np.random.default_rng(0)
    z = rng.standard_normal(2000)
    treated = rng.random(2000) < 1 / (1 + np.exp(-1.5 * z))
    outcome = rng.random(2000) < 1 / (1 + np.exp(0.5 - treated - 1.2 * z))
    X = np.column_stack([z, treated, outcome])
    known = fl.utils.make_prior_knowledge(3, exogenous_variables=[0], sink_variables=[2])
    weights = (
        fl.LiNGAM(prior_knowledge=known, apply_prior_knowledge_softly=True).fit(X).adjacency_matrix_
    )
    expected = np.linalg.lstsq(np.column_stack([X[:, :2], np.ones(2000)]), X[:, 2], rcond=None)[0]
    np.testing.assert_allclose(weights[2, :2], expected[:2])
    assert weights[1, 0] > 0


@each_estimator
@pytest.mark.parametrize("closed", [True, False])
def test_wald_tests_hold_only_the_allowed_causes_fixed(estimator, closed):
    rng = np.random.default_rng(2)
    regulator = rng.uniform(-1, 1, (200, 1))
    X = np.hstack([regulator, regulator + 0.15 * rng.uniform(-1, 1, (200, 29))])
    known = fl.PriorKnowledge(
        tiers=[[0], range(1, 30)],
        no_edges_within=[1] * closed,
        forbidden_edges=[(j, i) for i in range(1, 30) for j in (3, 4)],
    )
    model = estimator(prior_knowledge=known).fit(X)
    tests, order = model.wald_tests(), model.causal_order_
    for place, v in list(enumerate(order))[1:]:
        allowed = [0] if closed else [j for j in order[:place] if j not in (3, 4)]
        assert np.flatnonzero(~np.isnan(tests.estimate[v])).tolist() == sorted(allowed)
        design = np.column_stack([X[:, allowed], np.ones(200)])
        weights, squares = np.linalg.lstsq(design, X[:, v], rcond=None)[:2]
        variances = np.diag(np.linalg.inv(design.T @ design)) * squares / (199 - len(allowed))
        np.testing.assert_allclose(tests.estimate[v, allowed], weights[:-1], atol=1e-8)
        np.testing.assert_allclose(tests.standard_error[v, allowed], np.sqrt(variances[:-1]))


@pytest.mark.filterwarnings("ignore::fastlingam.AssumptionWarning")
@pytest.mark.parametrize(
    ("inner", "size", "rows"), [(fl.DirectLiNGAM, 4, 600), (fl.LiNGAM, 4, 600), (fl.LiNGAM, 30, 60)]
)
def test_knowledge_of_lagged_edges(inner, size, rows):
    sim = make_var_lingam(size, rows, random_state=0)
    free = fl.VARLiNGAM(3, lingam_model=inner()).fit(sim.X).adjacency_matrices_
    effect, cause = map(int, np.argwhere(free[1])[0])
    known = fl.PriorKnowledge(
        forbidden_edges=[(cause, effect, 1)], required_edges=[(2, 2, 3), (0, 1, 0)]
    )
    model = fl.VARLiNGAM(3, lingam_model=inner(prior_knowledge=known), random_state=0)
    found = model.fit(sim.X).adjacency_matrices_
    for B in (
        found,
        *(np.split(B, 4, axis=1) for B in model.bootstrap(sim.X, 2).adjacency_matrices_),
    ):
        assert B[1][effect, cause] == 0
        assert B[3][2, 2] != 0
        assert B[0][1, 0] != 0


def test_lagged_knowledge_that_cannot_be_used_is_refused(tmp_path):
    X = make_var_lingam(3, 200, random_state=0).X
    inner = fl.LiNGAM(prior_knowledge=fl.PriorKnowledge(required_edges=[(0, 1, 2)]))
    for model, message in (
        (inner, "no time series"),
        (fl.VARLiNGAM(1, lingam_model=inner), "use lags=2"),
        (fl.VARLiNGAM(2, prune=False, lingam_model=inner), "needs prune=True"),
    ):
        with pytest.raises(ValueError, match=message):
            model.fit(X)
    for claims, message in (
        ({"required_edges": [(0, 1, -1)]}, "the lag of"),
        ({"forbidden_paths": [(0, 1, 1)]}, r"expected a \(cause, effect\) pair"),
        (
            {"required_edges": [(0, 1, 1)], "forbidden_edges": [(0, 1, 1)]},
            "0 at lag 1 -> 1 is both",
        ),
    ):
        with pytest.raises(ValueError, match=message):
            fl.VARLiNGAM(lingam_model=fl.LiNGAM(prior_knowledge=fl.PriorKnowledge(**claims))).fit(X)
    (path := tmp_path / "edges.csv").write_text("cause,effect,lag\na,b,2\nb,c,\n")
    assert fl.PriorKnowledge.from_files(forbidden=path).forbidden_edges == [
        ("a", "b", 2),
        ("b", "c"),
    ]
