"""Tables on which a method, or a test's level, is easily got wrong."""

import warnings

import numpy as np
import pandas as pd
import pytest
from scipy.stats import fisher_exact

import fastlingam as fl
from fastlingam.datasets import make_lingam, make_var_lingam
from fastlingam.metrics import structural_hamming_distance as wrong_edges


def arrows(model):
    return [(edge.cause, edge.effect) for edge in model.edges()]


@pytest.mark.parametrize(
    "noise",
    [
        lambda rng: rng.random(2000) < 0.1,
        lambda rng: rng.poisson(0.5, 2000),
        lambda rng: np.maximum(rng.standard_normal(2000), 0),
        lambda rng: rng.laplace(size=2000) * (rng.random(2000) < 0.3),
    ],
    ids=["flags", "counts", "floors", "mostly zeros"],
)
def test_tied_noise_keeps_its_direction(noise):
    for seed in range(10):
        rng = np.random.default_rng(seed)
        x = noise(rng)
        assert arrows(fl.LiNGAM().fit(np.column_stack([x, 0.7 * x + noise(rng)]))) == [(0, 1)]


@pytest.mark.parametrize(
    "coarsen", [np.round, lambda y: np.maximum(y, -0.5)], ids=["rounded", "floored"]
)
@pytest.mark.filterwarnings("ignore::fastlingam.AssumptionWarning")
def test_a_coarse_effect_is_no_cause(coarsen):
    for seed in range(10):
        x, e = np.random.default_rng(seed).uniform(-1.7, 1.7, (2, 2000))
        assert arrows(fl.LiNGAM().fit(np.column_stack([x, coarsen(0.8 * x + e)]))) == [(0, 1)]


@pytest.mark.parametrize(
    "coarsen",
    [
        lambda y: y > 0.5,
        lambda y: np.digitize(y, [-0.7, 0.7]),
        lambda y: np.maximum(y, -0.5),
        np.round,
    ],
)
@pytest.mark.filterwarnings("ignore::fastlingam.AssumptionWarning")
def test_resolution_alone_decides_little(coarsen):
    x, e = np.random.default_rng(0).standard_normal((2, 2000))
    model = fl.LiNGAM().fit(np.column_stack([x, coarsen(0.8 * x + e)]))
    assert np.nansum(model.reversal_costs_) < 0.01 * len(x)


def test_a_flag_can_be_an_effect_or_a_cause():
    for seed in range(10):
        rng = np.random.default_rng(seed)
        x, flag = rng.uniform(-2, 2, 2000), rng.random(2000) < 0.3
        decided = rng.random(2000) < 1 / (1 + np.exp(1 - x))
        assert arrows(fl.LiNGAM().fit(np.column_stack([x, decided]))) == [(0, 1)]
        assert arrows(fl.LiNGAM().fit(np.column_stack([flag, flag + x]))) == [(0, 1)]


def test_ties_leave_the_fit_free_of_the_layout():
    X = np.round(make_lingam(6, 400, noise="uniform", random_state=0).X)
    model = fl.LiNGAM().fit(X)
    for other in X[::-1], X * [1, -1, 4, 1, 0.5, -8]:
        costs = fl.LiNGAM().fit(other).reversal_costs_
        np.testing.assert_allclose(costs, model.reversal_costs_, rtol=1e-3, atol=1e-3)


@pytest.mark.filterwarnings("ignore::fastlingam.LiNGAMWarning")
def test_ica_on_counts():
    wrong = 0
    for seed in range(20):
        truth = make_lingam(6, 2, random_state=seed).adjacency_matrix
        X = np.linalg.solve(np.eye(6) - truth, np.random.default_rng(seed).poisson(1, (6, 2000))).T
        wrong += wrong_edges(truth, fl.ICALiNGAM(seed).fit(X).adjacency_matrix_)
    assert wrong <= 30


@pytest.mark.parametrize("method", ["exact", "low_rank"])
def test_hsic_of_rare_flags(method):
    rows = np.arange(800)
    x, y = rows % 20 == 0, rows % 20 == 1
    expected = fisher_exact(pd.crosstab(x, y)).pvalue
    assert fl.independence.hsic(x, y, method=method).p_value == pytest.approx(expected, abs=0.04)
    assert fl.independence.hsic(x, x ^ (rows == 5), method=method).p_value < 1e-3


@pytest.mark.parametrize(("rows", "share"), [(800, 0.05), (100, 0.1), (2000, 0.01), (500, 0.3)])
def test_hsic_keeps_its_level_on_columns_that_are_mostly_zero(rows, share):
    rng = np.random.default_rng(0)
    X = (rng.random((rows, 40)) < share) * np.hstack([np.ones((rows, 20)), rng.random((rows, 20))])
    p_values = fl.independence.pairwise_hsic(X).p_value[np.triu_indices(40, 1)]
    assert np.mean(p_values < 0.05) < 0.075
    assert p_values.min() > 1e-5


def spells(seed, size=3, rows=1000):
    rng = np.random.default_rng(seed)
    return (
        rng.laplace(size=(rows, size))
        * np.repeat(np.exp(rng.standard_normal(rows // 25)), 25)[:, None]
    )


@pytest.mark.filterwarnings("ignore::fastlingam.AssumptionWarning")
def test_tests_keep_their_level_through_calm_and_wild_spells():
    wald, granger, kept, fits = [], [], [], []
    for X in map(spells, range(150)):
        model = fl.VARLiNGAM(1, pruning="wald").fit(X)
        wald.append(model.wald_tests().p_value[1] < 0.05)
        granger.append(model.granger_causality().generalized.p_value < 0.05)
        kept.append(model.adjacency_matrices_[1] != 0)
        fits.append(fl.stats.fit_test(X, np.zeros((3, 3)), method="t3").p_value < 0.05)
    for rejected in wald, granger, kept, fits:
        assert 0.01 < np.mean(rejected) < 0.075
    assert "standard errors and tests allow" in model.summary()


def test_uneven_noise_gets_hc3_errors():
    import statsmodels.api as sm

    X = spells(0, 4)
    model = fl.DirectLiNGAM().fit(X)
    *earlier, last = model.causal_order_
    expected = sm.OLS(X[:, last], sm.add_constant(X[:, earlier])).fit(cov_type="HC3").bse[1:]
    np.testing.assert_allclose(model.wald_tests().standard_error[last, earlier], expected)


@pytest.mark.parametrize(
    ("size", "rows", "trials"), [(80, 100, 200), (150, 200, 100), (200, 1000, 60), (10, 12, 400)]
)
def test_the_fit_test_keeps_its_level_with_few_rows(size, rows, trials):
    sims = (make_lingam(size, rows, random_state=seed) for seed in range(trials))
    p_values = np.array([fl.stats.fit_test(sim.X, sim.adjacency_matrix).p_value for sim in sims])
    assert np.mean(p_values < 0.05) <= 0.05 + 2.5 * np.sqrt(0.05 / trials)
    assert np.mean(p_values) == pytest.approx(0.5, abs=0.1)


def test_few_rows_do_not_choose_many_lags():
    chosen = []
    for seed in range(40):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", fl.AssumptionWarning)
            chosen.append(fl.VARLiNGAM(8).fit(make_var_lingam(2, 28, random_state=seed).X).lags_)
    assert chosen.count(1) >= 38
    with pytest.warns(fl.AssumptionWarning, match="too few rows for 8 lags") as heard:
        fl.VARLiNGAM(8, None).fit(make_var_lingam(2, 28, random_state=0).X)
    assert len(heard) == 1


@pytest.mark.filterwarnings("ignore::fastlingam.LiNGAMWarning")
@pytest.mark.parametrize("model", [fl.LiNGAM(), fl.DirectLiNGAM(), fl.VARLiNGAM(2)], ids=repr)
def test_a_column_that_was_worked_out_from_others_is_found(model):
    rate, inflation, other = np.random.default_rng(0).laplace(3, 2, (3, 200))
    frame = pd.DataFrame({"rate": rate, "inflation": inflation, "other": other + rate})
    frame = frame.assign(real=(rate - inflation) * (np.arange(200) > 0)).round(2)
    found = [own for own in model.fit(frame).diagnose(frame) if own.kind == "identity"]
    assert [set(own.variables) for own in found] == [{"rate", "inflation", "real"}]


@pytest.mark.filterwarnings("ignore::fastlingam.LiNGAMWarning")
@pytest.mark.parametrize("inner", [None, fl.LiNGAM()], ids=repr)
@pytest.mark.parametrize("lags", [1, 2])
def test_the_real_interest_rate_is_such_a_column(read_data, inner, lags):
    frame = read_data("timeseries/us_macro.csv").drop(columns=["year", "quarter"])
    findings = fl.VARLiNGAM(lags, None, lingam_model=inner).fit(frame).diagnose(frame)
    (found,) = [own for own in findings if own.kind == "identity"]
    assert set(found.variables) == {"realint", "tbilrate", "infl"}


def test_ica_wald_pruning_keeps_its_level():
    kept = absent = 0
    for seed in range(150):
        sim = make_lingam(6, 3000, noise="uniform", density=0.3, random_state=seed)
        found = fl.ICALiNGAM(seed, pruning="wald").fit(sim.X).adjacency_matrix_ != 0
        none = np.tril((sim.adjacency_matrix == 0) & (sim.adjacency_matrix.T == 0), -1)
        kept, absent = kept + (found | found.T)[none].sum(), absent + none.sum()
    assert 0.025 < kept / absent < 0.065


@pytest.mark.parametrize(
    ("columns", "lags"),
    [
        ({"day": np.arange(300.0)}, 1),
        ({"season": np.sin(np.arange(300) / 5)}, 2),
        ({"monday": np.arange(300) % 7 == 0}, 7),
        ({"monday": np.arange(300) % 7 == 0, "tuesday": np.arange(300) % 7 == 1}, 1),
        ({"sine": np.sin(np.arange(300) / 5), "cosine": np.cos(np.arange(300) / 5)}, 1),
    ],
)
def test_a_function_of_time_is_called_one(columns, lags):
    frame = pd.DataFrame(make_var_lingam(2, 300, random_state=0).X, columns=["a", "b"])
    with pytest.raises(ValueError, match=f"'{next(iter(columns))}'.* a function of time.*leave"):
        fl.VARLiNGAM(lags).fit(frame.assign(**columns))


def test_the_bootstrap_names_rare_columns():
    frame = pd.DataFrame(make_lingam(3, 600, random_state=0).X, columns=list("abc"))
    frame = frame.assign(**{f"d{k}": np.arange(600) == k for k in range(10)})
    with pytest.raises(ValueError, match=r"columns 'd0', 'd1', .* vary in at most 1 row"):
        fl.DirectLiNGAM(0).bootstrap(frame, 50)


@pytest.mark.parametrize("measure", ["pwling", "kernel"])
def test_the_lowest_index_wins_an_exact_tie(measure):
    for seed in range(10):
        levels = np.random.default_rng(seed).permutation(np.arange(600) % 3)
        X = np.column_stack([levels == 0, levels == 1])
        for table in X, X[::-1], X[:, ::-1]:
            assert fl.DirectLiNGAM(measure=measure).fit(table).causal_order_ == [0, 1]


def test_restarts_help_where_the_noise_is_nearly_gaussian():
    wrong = 0
    for seed in range(200, 212):
        truth = make_lingam(16, 2, density=0.7, random_state=seed).adjacency_matrix
        noise = np.random.default_rng(seed).uniform(size=(2, 16, 500)).sum(axis=0)
        X = np.linalg.solve(np.eye(16) - truth, noise).T
        wrong += wrong_edges(truth, fl.LiNGAM().fit(X).adjacency_matrix_)
    # A single start makes 231.
    assert wrong <= 160
