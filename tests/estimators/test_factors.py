"""Hidden factors, and residuals that stay correlated."""

import pickle

import numpy as np
import pytest
from scipy.linalg import subspace_angles
from scipy.stats import multivariate_normal, norm, zscore

import fastlingam as fl
from fastlingam import _core
from fastlingam.datasets import make_lingam
from fastlingam.metrics import structural_hamming_distance as wrong_edges

pytestmark = pytest.mark.filterwarnings("ignore::fastlingam.AssumptionWarning")
ONE_THREAD = (1, None)


def with_factors(size, rows, count, seed=0):
    """The table, the true weights of its standardised part, and the factors' direct effects."""
    sim, rng = make_lingam(size, rows, random_state=seed), np.random.default_rng(seed)
    scale = sim.X.std(axis=0)
    weights = sim.adjacency_matrix * scale / scale[:, None]
    total = rng.uniform(0.5, 1, (size, count)) * rng.choice([-1, 1], (size, count)) / count**0.5
    X = zscore(sim.X) + rng.laplace(0, 0.5**0.5, (rows, count)) @ total.T
    return X, weights, total - weights @ total


def verdicts(model, X=None):
    return [edge["verdict"] for edge in model.to_dict(X)["edges"]]


@pytest.fixture(scope="module")
def case():
    X, weights, loadings = with_factors(150, 700, 2)
    with pytest.warns(fl.AssumptionWarning, match="hidden factors that most columns share"):
        return fl.LiNGAM(random_state=0).fit(X[:400]), X, weights, loadings


@pytest.mark.parametrize(("size", "rows", "count"), [(200, 200, 1), (300, 250, 6), (100, 1000, 3)])
def test_the_graph_and_the_loadings_are_found(size, rows, count):
    X, weights, loadings = with_factors(size, rows, count, seed=count)
    model = fl.LiNGAM().fit(X)
    assert wrong_edges(weights, model) < 0.15 * np.count_nonzero(weights)
    assert count <= model.to_dict()["n_factors"] == model.factor_loadings_.shape[1] <= count + 2
    assert np.cos(subspace_angles(model.factor_loadings_, loadings)).min() > 0.9


def test_unfitted_factors_get_a_finding_and_no_supported_edge():
    X, weights, _ = with_factors(120, 200, 1)
    model = fl.LiNGAM(n_factors=0).fit(X)
    assert wrong_edges(weights, model) > 200
    assert model.factor_loadings_.shape == (120, 0)
    assert "ignored_factors" in {finding.kind for finding in model.diagnose(X)}
    assert "supported" not in verdicts(model)


@pytest.mark.filterwarnings("error::fastlingam.AssumptionWarning")
def test_a_given_number_needs_no_test_and_no_warning():
    X, weights, _ = with_factors(60, 500, 2)
    model = fl.LiNGAM(n_factors=2).fit(X)
    assert model.factor_loadings_.shape == (60, 2)
    assert wrong_edges(weights, model) < 25
    for value in (-1, 1.5, True, "all", 21):
        with pytest.raises(ValueError, match="n_factors"):
            fl.LiNGAM(n_factors=value).fit(X)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("size", "rows", "options"),
    [
        (100, 31, {}),
        (101, 2500, {}),
        (400, 60, {}),
        (200, 300, {"noise": "student_t"}),
        (120, 1000, {"density": 0.17, "weight_range": (0.1, 0.4)}),
        (200, 1000, {"density": 0.06}),
    ],
)
def test_clean_tables_seldom_raise_an_alarm(size, rows, options):
    fits = (
        fl.LiNGAM().fit(make_lingam(size, rows, random_state=k, **options).X) for k in range(10)
    )
    records = [model.to_dict() for model in fits]
    assert sum(own["n_factors"] > 0 or own["inflation"] > 1 for own in records) <= 1


def test_bad_rows_are_no_factors():
    X = zscore(make_lingam(200, 400, random_state=0).X)
    X[:4] += np.random.default_rng(0).normal(0, 10, (4, 200))
    model = fl.LiNGAM().fit(X)
    assert (model.factor_loadings_.size, model.dropped_rows_.tolist()) == (0, [0, 1, 2, 3])


def test_layout_and_threads_change_no_edge(case):
    model, X, *_ = case
    rng = np.random.default_rng(0)
    rows, columns = rng.permutation(400), rng.permutation(150)
    other = fl.LiNGAM(n_threads=3).fit(X[np.ix_(rows, columns)])
    np.testing.assert_array_equal(
        other.adjacency_matrix_, model.adjacency_matrix_[np.ix_(columns, columns)]
    )
    np.testing.assert_array_equal(other.factor_loadings_, model.factor_loadings_[columns])


def test_checks_and_residuals_allow_for_them(case):
    model, X, *_ = case
    found = verdicts(model, X[:400])
    assert found.count("supported") > 0.75 * len(found)
    correlations = np.corrcoef(model.residuals(X[400:]), rowvar=False)[np.triu_indices(150, 1)]
    assert 300 * np.mean(correlations**2) < 1.2
    assert "but for 2 hidden factors" in " ".join(model.summary().split())


def test_samples_have_the_factors_and_what_ifs_keep_them(case):
    model, X, *_ = case
    drawn = model.sample(5000, random_state=0)
    assert np.abs(np.corrcoef(drawn, rowvar=False) - np.corrcoef(X, rowvar=False)).mean() < 0.04
    np.testing.assert_allclose(model.intervene({}), X[:400].mean(axis=0), atol=1e-9)
    root = model.causal_order_[0]
    assert model.sample(50, do={root: 2.0})[:, root].tolist() == [2.0] * 50
    moved = model.intervene({root: X[:5, root] + 1}, X[:5]) - X[:5]
    np.testing.assert_allclose(moved, np.tile(model.total_effects(root), (5, 1)), atol=1e-9)


def test_held_out_rows_are_likelier_also_once_saved(case, tmp_path):
    model, X, *_ = case
    model.save(tmp_path / "model")
    score = model.score(X[400:])
    assert score > fl.LiNGAM(n_factors=0).fit(X[:400]).score(X[400:]) + 10
    for own in (fl.load(tmp_path / "model"), pickle.loads(pickle.dumps(model))):
        assert own.score(X[400:]) == score
        assert own.to_dict() == model.to_dict()


def test_the_bootstrap_fits_them_in_each_draw(case):
    model, X, weights, _ = case
    shares = model.bootstrap(X[:400], 10).get_probabilities()
    assert wrong_edges(weights, shares > 0.5) < 0.15 * np.count_nonzero(weights)


def test_missing_cells_and_groups(case):
    _, X, weights, _ = case
    gappy = np.where(np.random.default_rng(0).random(X.shape) < 0.05, np.nan, X)
    model = fl.LiNGAM(missing="impute").fit(gappy)
    assert wrong_edges(weights, model) < 30
    assert np.isfinite(model.score_samples(gappy)).all()
    plain = np.linalg.solve(
        np.eye(150) - weights, np.random.default_rng(1).laplace(size=(150, 400))
    ).T
    together = fl.MultiGroupLiNGAM().fit([X, plain])
    assert [own.shape[1] for own in together.factor_loadings_] == [2, 0]
    assert all(wrong_edges(weights, found) < 30 for found in together.adjacency_matrices_)


def test_the_posterior_and_the_likelihood_are_exact_for_gaussian_noise():
    rng = np.random.default_rng(0)
    loadings, variances = rng.normal(size=(9, 3)), rng.uniform(0.5, 2, 9)
    covariance = loadings @ loadings.T + np.diag(variances)
    residuals = rng.multivariate_normal(np.zeros(9), covariance, 4000)
    levels = np.linspace(-16, 16, 3201)
    knots = np.outer(norm.ppf(1 / (1 + np.exp(-levels))), np.sqrt(variances))
    found = _core.marginal_log_densities(levels, knots, residuals, loadings, variances, ONE_THREAD)
    np.testing.assert_allclose(
        found, multivariate_normal(cov=covariance).logpdf(residuals), atol=0.01
    )

    residuals[:, 4] = np.nan
    seen = np.arange(9) != 4
    weights = np.linalg.solve(covariance[np.ix_(seen, seen)], loadings[seen])
    means, draws = (
        _core.infer_factors(residuals, loadings, variances, drawn, ONE_THREAD)
        for drawn in (False, True)
    )
    np.testing.assert_allclose(means, residuals[:, seen] @ weights, atol=1e-9)
    np.testing.assert_allclose(
        np.cov((draws - means).T), np.eye(3) - loadings[seen].T @ weights, atol=0.02
    )


def test_a_spectrum_with_no_floor_gets_a_sparse_graph_and_no_direction():
    rng = np.random.default_rng(0)
    X = rng.laplace(size=(150, 150)) / np.arange(1, 151) ** 0.5 @ rng.normal(size=(150, 500))
    with pytest.warns(fl.AssumptionWarning, match="stay correlated.*rank_edges"):
        model = fl.LiNGAM(n_factors=0).fit(X)
    assert model.to_dict()["inflation"] > 1.5
    assert len(model.edges()) < 3 * 500
    assert "supported" not in verdicts(model)


def test_the_simulator_adds_them_to_the_noise():
    sim = make_lingam(150, 500, n_factors=3, random_state=0)
    np.testing.assert_allclose(
        sim.X, sim.X @ sim.adjacency_matrix.T + sim.intercept + sim.noise, atol=1e-9
    )
    shares = np.linalg.eigvalsh(np.corrcoef(sim.noise, rowvar=False))[::-1] / 150
    assert shares[:3].sum() == pytest.approx(1 / 3, abs=0.05)
    assert wrong_edges(sim.adjacency_matrix, fl.LiNGAM().fit(sim.X)) < 30
