import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import chi2
from statsmodels.stats.multitest import multipletests

import fastlingam as fl
import reference.stats
from fastlingam.datasets import make_lingam, make_var_lingam

quiet = pytest.mark.filterwarnings("ignore::fastlingam.LiNGAMWarning")
CORRECTIONS = {
    "bonferroni": "bonferroni",
    "holm": "holm",
    "hochberg": "simes-hochberg",
    "benjamini_hochberg": "fdr_bh",
}


@given(st.floats(0, 8), st.sampled_from([1, 2, 3, 10, 77, 1000, 500000]))
def test_chi_square_tails_equal_scipys(spread, df):
    for statistic in (df * spread, df + (spread - 2) * np.sqrt(2 * df)):
        expected = chi2.sf(statistic, df)
        assert fl._core.chi_square_tail(statistic, df) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("name", CORRECTIONS)
def test_corrections_equal_statsmodels(name):
    rng = np.random.default_rng(0)
    for count in (1, 2, 9, 200):
        p_values = np.round(rng.random(count) ** 4, 3)
        expected = multipletests(p_values, method=CORRECTIONS[name])[1]
        assert_allclose(fl.stats.adjust_p_values([*p_values, np.nan], name), [*expected, np.nan])


def test_regression_tests_equal_statsmodels():
    X = make_var_lingam(4, 300, random_state=0).X * [1, 100, 0.01, 1]
    for model, table in [(fl.DirectLiNGAM(), X), (fl.VARLiNGAM(), np.hstack([X[1:], X[:-1]]))]:
        tests = model.set_params(alpha=0.1).fit(X).wald_tests()
        found = [tests.estimate, tests.standard_error, tests.p_value, tests.lower, tests.upper]
        found = np.array([np.hstack(list(part)) if part.ndim == 3 else part for part in found])
        for place, effect in enumerate(model.causal_order_):
            causes = [*model.causal_order_[:place], *range(4, table.shape[1])]
            assert np.isnan(np.delete(found[:, effect], causes, axis=1)).all()
            predictors = np.column_stack([np.ones(len(table)), table[:, causes]])
            ols = sm.OLS(table[:, effect], predictors).fit(use_t=False)
            expected = np.array([ols.params, ols.bse, ols.pvalues, *ols.conf_int(0.1).T])
            assert_allclose(found[:, effect, causes], expected[:, 1:], rtol=1e-7, atol=1e-200)


def test_ica_tests_equal_the_reference():
    X = make_lingam(6, 3000, random_state=0).X
    model = fl.ICALiNGAM(0).fit(X)
    expected = reference.stats.ica_wald(X, model.unconstrained_matrix_)
    np.fill_diagonal(expected, np.nan)
    assert_allclose(model.wald_tests().statistic, expected, rtol=1e-8)


@quiet
@pytest.mark.parametrize("noise", ["uniform", "laplace", "exponential", "mixed"])
@pytest.mark.parametrize("estimator", [fl.DirectLiNGAM, fl.ICALiNGAM])
@pytest.mark.slow
def test_size_and_power(estimator, noise):
    absent, present = [], []
    for seed in range(100):
        sim = make_lingam(8, 3000, noise=noise, density=0.35, random_state=seed)
        p_values = estimator(seed).fit(sim.X).wald_tests().p_value
        absent.extend(p_values[(sim.adjacency_matrix == 0) & ~np.isnan(p_values)])
        present.extend(p_values[sim.adjacency_matrix != 0])
    assert 0.03 <= np.mean(np.less(absent, 0.05)) <= 0.08
    assert np.mean(np.less(present, 0.05)) > 0.97


@pytest.mark.parametrize("correction", [None, *CORRECTIONS])
@pytest.mark.parametrize("estimator", [fl.DirectLiNGAM, fl.VARLiNGAM])
def test_wald_pruning_keeps_the_significant_edges(estimator, correction):
    X = make_lingam(12, 400, weight_range=(0.05, 0.5), random_state=0).X
    model = estimator(pruning="wald", alpha=0.1, correction=correction).fit(X)
    weights = getattr(model, "adjacency_matrix_", None)
    weights = model.adjacency_matrices_ if weights is None else weights
    assert_array_equal(weights != 0, model.wald_tests().p_value <= 0.1)


def test_resampling_keeps_true_edges_and_five_percent_of_the_others():
    kept, missed = [], 0
    for seed in range(30):
        sim = make_lingam(10, 1000, noise="uniform", density=0.2, random_state=seed)
        found = fl.DirectLiNGAM(seed, pruning="resampling").fit(sim.X).adjacency_matrix_ != 0
        truth = sim.adjacency_matrix != 0
        missed += (truth & ~found).sum()
        kept.append((found & ~truth).sum() / (45 - truth.sum()))
    assert missed == 0
    assert 0.03 <= np.mean(kept) <= 0.08


@quiet
@pytest.mark.parametrize("pruning", ["wald", "model_fit", "resampling"])
def test_every_estimator_prunes_by_tests_and_keeps_to_its_knowledge(pruning):
    sim = make_lingam(5, 4000, noise="uniform", density=0.5, random_state=1)
    options = {"pruning": pruning, "correction": "bonferroni", "alpha": 0.001, "random_state": 0}
    for weights in (
        fl.DirectLiNGAM(**options).fit(sim.X).adjacency_matrix_,
        fl.LiNGAM(**options).fit(sim.X).adjacency_matrix_,
        fl.ICALiNGAM(**options).fit(sim.X).adjacency_matrix_,
        fl.VARLiNGAM(**options).fit(sim.X).adjacency_matrices_,
        *fl.MultiGroupDirectLiNGAM(**options).fit(np.split(sim.X, 2)).adjacency_matrices_,
    ):
        assert fl.metrics.structural_hamming_distance(sim.adjacency_matrix, weights) == 0
    knowledge = np.full((5, 5), -1)
    knowledge[2] = knowledge[:, 2] = 0
    weights = fl.DirectLiNGAM(prior_knowledge=knowledge, **options).fit(sim.X).adjacency_matrix_
    assert not weights[knowledge == 0].any()


def test_the_summary_shows_edges_and_then_the_fit():
    model = fl.DirectLiNGAM().fit(make_lingam(6, 500, density=0.4, random_state=0).X)
    text, tests, edge = model.summary(), model.wald_tests(), model.edges()[0]
    place = edge.effect, edge.cause
    row = next(line for line in text.splitlines() if line.startswith(f"x{edge.cause} ")).split()
    assert row[1] == f"x{edge.effect}"
    expected = edge.weight, tests.estimate[place], tests.standard_error[place]
    assert_allclose([float(cell) for cell in row[2:5]], expected, rtol=0.05)
    assert text.index("p-value") < text.index(f"chi-square {model.fit_test().statistic:.1f}")
