"""LiNGAM on tables with more columns than rows, and everything around such a fit."""

import pickle
import sys

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import fastlingam as fl
from fastlingam.datasets import make_lingam, make_var_lingam
from fastlingam.metrics import is_valid_order
from fastlingam.metrics import structural_hamming_distance as wrong_edges
from helpers import FIVE_NOISES, run_python

SIM = make_lingam(300, 150, random_state=0)
FRAME = pd.DataFrame(SIM.X).add_prefix("g")


@pytest.fixture(scope="module")
def model():
    return fl.LiNGAM(random_state=0).fit(FRAME)


@pytest.mark.parametrize(("size", "rows", "limit"), [(200, 100, 0.15), (1000, 500, 0.02)])
def test_few_edges_are_wrong(size, rows, limit):
    sims = [make_lingam(size, rows, random_state=seed) for seed in range(2000 // size)]
    wrong = sum(wrong_edges(sim.to_sparse(), fl.LiNGAM().fit(sim.X).to_sparse()) for sim in sims)
    assert wrong <= limit * sum(sim.to_sparse().nnz for sim in sims)


@pytest.mark.parametrize("noise", [*FIVE_NOISES, "gaussian"])
@pytest.mark.parametrize(("size", "rows"), [(1500, 100), (500, 12)])
def test_pure_noise_gets_almost_no_edges(noise, size, rows):
    X = make_lingam(size, rows, density=0, noise=noise, random_state=0).X
    assert len(fl.LiNGAM().fit(X).edges()) < 0.02 * size


def test_a_hub_with_more_effects_than_any_list_of_candidates():
    rng = np.random.default_rng(0)
    X = rng.uniform(-1, 1, (200, 900))
    X[:, 1:600] += X[:, :1] * rng.uniform(0.7, 1, 599)
    truth = np.zeros((900, 900))
    truth[1:600, 0] = 1
    model = fl.LiNGAM().fit(X)
    assert wrong_edges(truth, model.to_sparse()) <= 12
    assert np.isfinite(model.reversal_costs_[model.adjacency_matrix_ != 0]).all()


@pytest.mark.parametrize("shape", [(40, 30), (300, 80), (300, 400)])
def test_units_column_order_and_threads_change_no_edge(shape):
    rng, size = np.random.default_rng(0), shape[0]
    X = make_lingam(*shape, random_state=1).X
    model = fl.LiNGAM(n_threads=1).fit(X)
    assert is_valid_order(model.to_sparse(), model.causal_order_)
    for threads in (2, 5):
        other = fl.LiNGAM(n_threads=threads).fit(X)
        assert other.causal_order_ == model.causal_order_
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


def test_equations_tests_and_score_are_those_of_least_squares(model):
    from statsmodels.api import OLS, add_constant

    tests, score = model.wald_tests(), 0
    for effect, weights in enumerate(model.adjacency_matrix_):
        causes = np.flatnonzero(weights)
        fit = OLS(SIM.X[:, effect], add_constant(SIM.X[:, causes], prepend=False)).fit()
        assert_allclose([*weights[causes], model.intercept_[effect]], fit.params, atol=1e-9)
        assert_allclose(model.noise_variance_[effect], np.mean(fit.resid**2))
        assert_allclose(tests.standard_error[effect, causes], fit.bse[:-1])
        assert_allclose(tests.p_value[effect, causes], fit.pvalues[:-1], rtol=1e-6)
        assert_allclose(tests.lower[effect, causes], fit.conf_int()[:-1, 0], atol=1e-8)
        score += fl._core.negative_log_likelihood(fit.resid / SIM.X[:, effect].std())
    assert_array_equal(np.isnan(tests.p_value), model.adjacency_matrix_ == 0)
    search = model._state.search
    assert search.score == pytest.approx(score + search.price * len(model.edges()))


def test_outputs_say_which_test_they_show(model):
    record = model.to_dict(FRAME)
    assert (record["tests_given"], record["model_fit"]) == ("chosen_parents", None)
    assert "only the other chosen parents" in model.summary()
    with pytest.raises(ValueError, match="more rows than columns to test its fit"):
        model.fit_test(FRAME)


def test_a_correction_counts_every_pair():
    plain, strict = (fl.LiNGAM(correction=name).fit(SIM.X) for name in (None, "bonferroni"))
    expected = np.minimum(1, plain.wald_tests().p_value * 300 * 299 / 2)
    assert_allclose(strict.wald_tests().p_value, expected)


def test_it_is_saved_whole(model, tmp_path):
    model.save(tmp_path / "wide.npz")
    for opened in (fl.load(tmp_path / "wide.npz"), pickle.loads(pickle.dumps(model))):
        assert opened.to_dict() == model.to_dict()


def test_regulators_as_the_only_causes():
    rng = np.random.default_rng(0)
    truth = np.zeros((520, 520))
    for target in range(20, 520):
        truth[target, rng.choice(20, 2, replace=False)] = rng.uniform(0.5, 1, 2)
    noise = make_lingam(520, 100, density=0, random_state=0).noise
    frame = pd.DataFrame(noise + noise @ truth.T).add_prefix("g")
    known = fl.PriorKnowledge(tiers=[frame.columns[:20], frame.columns[20:]], no_edges_within=[1])
    matrix = fl.utils.make_prior_knowledge(520, sink_variables=range(20, 520))
    for knowledge in (known, matrix):
        model = fl.LiNGAM(prior_knowledge=knowledge).fit(frame)
        assert not model.adjacency_matrix_[:, 20:].any()
        assert wrong_edges(truth, model.to_sparse()) <= 80


def test_listed_knowledge_holds():
    edges = [(int(j), int(i)) for i, j in np.argwhere(SIM.adjacency_matrix)]
    first, last = SIM.causal_order[0], SIM.causal_order[-1]
    known = fl.PriorKnowledge(forbidden_edges=edges[:30], required_edges=[(first, last)])
    model = fl.LiNGAM(prior_knowledge=known).fit(SIM.X)
    found = {(edge.cause, edge.effect) for edge in model.edges()}
    assert (first, last) in found
    assert not found & set(edges[:30])
    assert model.reversal_costs_[last, first] == np.inf


def test_the_bootstrap_keeps_true_edges_and_adds_few(model):
    draws = model.bootstrap(FRAME, 10)
    shares, true = draws.get_probabilities(), SIM.adjacency_matrix != 0
    assert shares[true].mean() > 0.7
    assert shares.sum() < 1.1 * true.sum()
    assert true[shares > 0.8].mean() > 0.97
    totals = np.linalg.inv(np.eye(300) - draws.adjacency_matrices_) - np.eye(300)
    assert_allclose(draws.total_effects_, totals, atol=1e-9)


def test_rare_columns_do_not_stop_a_wide_bootstrap():
    X = np.hstack([SIM.X[:60, :100], np.eye(60)[:, :40]])
    draws = fl.LiNGAM(random_state=0).bootstrap(X, 5)
    assert draws.n_redrawn_ == 0
    assert np.isfinite(draws.adjacency_matrices_).all()


@pytest.mark.parametrize("work", ["fit", "bootstrap"])
def test_copied_and_constant_columns_are_named(work):
    def run(frame):
        return fl.LiNGAM().fit(frame) if work == "fit" else fl.LiNGAM().bootstrap(frame, 2)

    with pytest.warns(fl.LiNGAMWarning, match=r"the same as one that stays \('g200'\)"):
        run(FRAME.assign(g200=3 - 2 * FRAME.g7))
    with pytest.warns(fl.LiNGAMWarning, match=r"1 is constant \('g9'\)"):
        run(FRAME.assign(g9=1.0))


def test_other_prunings_are_refused_with_the_remedy():
    with pytest.raises(ValueError, match="use pruning='stepwise'"):
        fl.LiNGAM(pruning="wald").fit(SIM.X)


@pytest.mark.parametrize("size", [300, 1200])
def test_diagnose_finds_a_curved_relation_and_little_else(size):
    X = make_lingam(size, 300, noise="uniform", density=1 / size, random_state=0).X
    assert fl.LiNGAM().fit(X).diagnose(X) == []
    rng = np.random.default_rng(0)
    cause = rng.uniform(0, 2, 300)
    X[:, :2] = np.column_stack([cause, cause**3 + rng.uniform(size=300)])
    findings = {finding.kind: finding.variables for finding in fl.LiNGAM().fit(X).diagnose(X)}
    assert set(findings["dependent_noise"][:2]) == {0, 1}


@pytest.mark.filterwarnings("ignore::fastlingam.AssumptionWarning")
def test_a_series_with_more_lagged_columns_than_rows(tmp_path):
    sim = make_var_lingam(150, 300, lags=2, density=0.01, random_state=0)
    model = fl.VARLiNGAM(4, lingam_model=fl.LiNGAM(), random_state=0).fit(sim.X)
    assert model.lags_ == 2
    now, *lagged = model.adjacency_matrices_
    assert fl.metrics.precision(sim.adjacency_matrices, model.to_sparse()) > 0.9
    assert fl.metrics.recall(sim.adjacency_matrices, model.to_sparse()) > 0.7
    mixing = np.linalg.inv(np.eye(150) - now)
    assert_allclose(model.ar_coefs_, mixing @ lagged, atol=1e-12)
    past = sim.X[1:-1] @ model.ar_coefs_[0].T + sim.X[:-2] @ model.ar_coefs_[1].T
    assert_allclose(model.residuals_, sim.X[2:] - past - mixing @ model.intercept_, atol=1e-9)
    record = model.to_dict(sim.X, bootstrap=model.bootstrap(sim.X, 4))
    assert np.mean([edge["probability"] for edge in record["edges"]]) > 0.6
    assert "the search chose the lagged edges" in record["notices"][0]
    model.save(tmp_path / "series.npz")
    assert_array_equal(fl.load(tmp_path / "series.npz").ar_coefs_, model.ar_coefs_)
    with pytest.raises(ValueError, match=r"lingam_model=LiNGAM\(\)"):
        fl.VARLiNGAM(4).fit(sim.X)


def test_progress_rises():
    seen = []
    fl.LiNGAM(progress=lambda done, total: seen.append(done / total)).fit(
        make_lingam(1500, 200, random_state=0).X
    )
    assert seen == sorted(seen)
    assert len(set(seen)) > 1


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_20000_variables_need_no_matrix_of_all_pairs(tmp_path):
    code = f"""
        import fastlingam as fl
        sim = fl.datasets.make_lingam(20000, 60, density=2e-5, random_state=0)
        known = fl.PriorKnowledge(tiers=[sim.causal_order[:10000], sim.causal_order[10000:]])
        model = fl.LiNGAM(prior_knowledge=known).fit(sim.X)
        model.summary(sim.X)
        model.save({str(tmp_path / "model.npz")!r})
        print(fl.metrics.precision(sim.to_sparse(), model.to_sparse()))
        print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
    """
    precision, kilobytes = map(float, run_python(code).split())
    assert precision > 0.7
    assert kilobytes * 1024 < 20000**2
