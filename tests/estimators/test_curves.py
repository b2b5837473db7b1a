import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import fastlingam as fl
from fastlingam.cli import main
from fastlingam.datasets import make_lingam
from fastlingam.metrics import structural_hamming_distance as wrong_edges
from reference import blocks

pytestmark = pytest.mark.filterwarnings("ignore::fastlingam.LiNGAMWarning")


def response(dose):
    return 3 * np.exp(-((dose - 5) ** 2) / 4)


def spread(dose):
    return np.exp(0.15 * (dose - 5))


def garden(seed=0, rows=3000):
    """Growth peaks at a middling dose, is less even at a high one, and sets the crop."""
    rng = np.random.default_rng(seed)
    X = pd.DataFrame({"dose": rng.uniform(0, 10, rows), "sun": rng.exponential(size=rows)})
    X["growth"] = response(X.dose) + 0.5 * X.sun + spread(X.dose) * rng.laplace(0, 0.3, rows)
    X["crop"] = 2 * X.growth + rng.uniform(-1, 1, rows)
    return X


@pytest.fixture(scope="module")
def model():
    return fl.LiNGAM(curves=True, random_state=0).fit(garden())


def test_each_edge_is_a_line_unless_it_bends(model):
    edges = {(e["cause"], e["effect"]): e for e in model.to_dict(garden())["edges"]}
    assert {pair: (own["shape"], own["verdict"]) for pair, own in edges.items()} == {
        ("dose", "growth"): ("curve", "supported"),
        ("sun", "growth"): ("line", "supported"),
        ("growth", "crop"): ("line", "supported"),
    }
    assert edges["sun", "growth"]["weight"] == pytest.approx(0.5, abs=0.03)
    assert edges["dose", "growth"]["weight_error"] is None
    x, y = model.curve("dose", "growth")
    assert_allclose(y, response(x) - response(garden().dose).mean(), atol=0.25)
    assert_allclose(np.diff(model.curve("growth", "crop")).ravel() @ [2, -1], 0, atol=0.1)
    with pytest.raises(ValueError, match="no edge from column 'dose' to column 'crop'"):
        model.curve("dose", "crop")


@pytest.mark.parametrize("seed", range(4))
def test_the_residuals_are_those_of_a_natural_spline(seed):
    rng = np.random.default_rng(seed)
    x = rng.normal(size=1001)
    X = np.column_stack([x, np.sin(1.5 * x) + rng.uniform(-0.5, 0.5, 1001)])
    found = fl.LiNGAM(curves=True).fit(X).residuals(X)[:, 1]
    expected = [blocks.residual(X[:, 1], [blocks.spline_basis(x, size)]) for size in range(2, 7)]
    assert min(np.abs(found - own).max() for own in expected) < 0.01


def test_the_score_is_the_true_log_density(model):
    new = garden(1)
    noise = (new.growth - response(new.dose) - 0.5 * new.sun) / spread(new.dose)
    truth = stats.laplace.logpdf(noise, 0, 0.3) - np.log(spread(new.dose)) - new.sun - np.log(20)
    assert truth.mean() - 0.2 < model.score(new) < truth.mean()
    assert model.score(new) > fl.LiNGAM().fit(garden()).score(new) + 0.7


def test_samples_and_what_ifs_follow_the_curve(model):
    X = garden()
    for dose in (2, 5, 9):
        drawn = model.sample(20000, do={"dose": dose}, random_state=0)
        expected = 2 * (response(dose) + 0.5)
        assert drawn.crop.mean() == pytest.approx(expected, abs=0.3)
        assert model.intervene({"dose": dose}).crop == pytest.approx(drawn.crop.mean(), abs=0.05)
        assert (drawn.growth - 0.5 * drawn.sun).std() == pytest.approx(
            0.3 * 2**0.5 * spread(dose), rel=0.2
        )
    assert_allclose(model.intervene({}), X.mean())
    assert_allclose(model.intervene({"dose": X.dose}, X), X, atol=1e-9)
    instead = model.intervene({"dose": 5}, X)
    truth = response(5) + 0.5 * X.sun + (X.growth - response(X.dose) - 0.5 * X.sun) / spread(X.dose)
    assert (instead.growth - truth).abs().mean() < 0.15
    assert_array_equal(instead.sun, X.sun)


def test_an_effect_holds_a_curved_confounder_fixed():
    rng = np.random.default_rng(0)
    z, noise = rng.uniform(-2, 2, 2000), rng.laplace(0, 0.5, (2, 2000))
    X = np.column_stack([z, z**2 + noise[0], 1.5 * z**2 + 0.5 * noise[0] + noise[1]])
    model = fl.LiNGAM(curves=True).fit(X)
    found = model.estimate_effect(X, 1, 2)
    assert abs(found.estimate - 0.5) < 3 * found.standard_error < 0.1
    assert "average slope" in model.estimate_effect(X, 0, 2).reason
    assert "needs the data" in model.estimate_effect(None, 1, 2).reason


def test_what_needs_lines_is_refused(model):
    X = garden()
    for ask in (
        lambda: model.total_effects("dose"),
        lambda: model.contributions(X, "crop"),
        lambda: model.estimate_total_effect(X, "dose", "crop"),
        model.wald_tests,
        model.fit_test,
        lambda: model.independence_test(X),
    ):
        with pytest.raises(ValueError, match="this fit has curves or categories"):
            ask()
    with pytest.warns(fl.LiNGAMWarning, match="slopes of best lines"):
        model.bootstrap(X, 2).get_total_causal_effects()
    for options in {"covariates": ["sun"]}, {"n_factors": 1}, {"pruning": "wald"}:
        with pytest.raises(ValueError, match=f"does not go with {next(iter(options))}"):
            fl.LiNGAM(curves=True, **options).fit(X)
    with pytest.raises(ValueError, match="linear effects"):
        fl.VARLiNGAM(lingam_model=fl.LiNGAM(curves=True)).fit(X)


def test_it_is_saved_whole(model, tmp_path):
    model.save(tmp_path / "model.npz")
    for opened in fl.load(tmp_path / "model.npz"), pickle.loads(pickle.dumps(model)):
        assert opened.to_dict() == model.to_dict()
        assert opened.score(garden(1)) == model.score(garden(1))


def test_a_linear_table_gets_the_linear_fit():
    for seed in range(10):
        X = make_lingam(8, 600, noise="laplace", random_state=seed).X
        model = fl.LiNGAM(curves=True).fit(X)
        assert model.to_dict()["model"] == "linear"
        assert wrong_edges(model, fl.LiNGAM().fit(X)) <= 1
        assert model.fit_test().df > 0


def test_only_a_linear_fit_of_curves_suggests_them():
    X = make_lingam(6, 1000, noise="uniform", curved=1, random_state=0).X
    assert "Try curves=True" in " ".join(fl.LiNGAM().fit(X).summary(X).split())
    alarms = 0
    for seed in range(200):
        X = make_lingam(5, 101 + seed, noise="mixed", random_state=seed).X
        alarms += any(own.kind == "curvature" for own in fl.LiNGAM().fit(X).diagnose(X))
    assert alarms <= stats.binom.ppf(0.999, 200, 0.01)


def test_the_layout_and_the_threads_change_nothing():
    X = make_lingam(12, 400, noise="uniform", curved=0.7, random_state=0).X
    rows, columns = (
        np.random.default_rng(0).permutation(400),
        np.random.default_rng(1).permutation(12),
    )
    one = fl.LiNGAM(curves=True, n_threads=1).fit(X)
    other = fl.LiNGAM(curves=True, n_threads=3).fit(X[rows][:, columns])
    assert_array_equal(one.adjacency_matrix_[np.ix_(columns, columns)], other.adjacency_matrix_)
    assert_allclose(one.residuals(X)[:, columns], other.residuals(X[:, columns]), atol=1e-9)


def test_u_shapes_are_found_among_many_columns():
    rng = np.random.default_rng(0)
    X = rng.uniform(-2, 2, (250, 300))
    X[:, 1::2] = X[:, ::2] ** 2 + 0.4 * X[:, 1::2]
    X[:, 7] = 1
    edges = {(e.cause, e.effect) for e in fl.LiNGAM(curves=True).fit(X).edges()}
    assert len(edges ^ {(j, j + 1) for j in range(0, 300, 2) if j != 6}) <= 3


def test_knowledge_the_least_share_and_the_bootstrap(model):
    X = garden()
    known = fl.PriorKnowledge(
        tiers=[["crop"], ["dose", "sun", "growth"]], required_edges=[("sun", "dose")]
    )
    edges = {
        (e.cause, e.effect) for e in fl.LiNGAM(curves=True, prior_knowledge=known).fit(X).edges()
    }
    assert ("sun", "dose") in edges
    assert all(effect != "crop" for _, effect in edges)
    record = fl.LiNGAM(curves=True, min_share=0.3).fit(X).to_dict()
    assert ({e["cause"] for e in record["edges"]}, record["n_minor_edges"]) == (
        {"dose", "growth"},
        1,
    )
    assert [own.probability for own in model.bootstrap(X, 10).edges()][:3] == [1, 1, 1]


def test_bad_and_missing_cells():
    wrong = np.zeros(2)
    for seed in range(10):
        made, rng = (
            make_lingam(8, 600, noise="uniform", curved=0.7, random_state=seed),
            np.random.default_rng(seed),
        )
        bad = np.where(rng.random((600, 8)) < 0.005, made.X + 30 * made.X.std(axis=0), made.X)
        holed = np.where(rng.random((600, 8)) < 0.05, np.nan, made.X)
        fits = [fl.LiNGAM(curves=True, missing="impute").fit(X) for X in (bad, holed)]
        assert len(fits[0].repaired_cells_)
        assert np.isfinite(fits[1].score(holed))
        wrong += [wrong_edges(made.adjacency_matrix, own) for own in fits]
    assert (wrong / 10 <= 3).all()


def test_the_command_fits_curves_and_explains_by_them(tmp_path, capsys):
    old, new, saved = (str(tmp_path / name) for name in ("old.csv", "new.csv", "model.npz"))
    garden().to_csv(old, index=False)
    # The first is ordinary at the peak, and the second is far off at a low dose.
    pd.DataFrame([[5, 1, 3.5, 7], [0.5, 1, 3.5, 7]], columns=garden().columns).to_csv(
        new, index=False
    )
    assert main(["fit", old, "--curves", "--save", saved, "--outcome", "crop"]) == 0
    assert "curve" in capsys.readouterr().out
    assert main(["explain", saved, new]) == 0
    text = capsys.readouterr().out
    assert text.startswith("1 of 2 rows")
    assert "line 3  growth" in text
    assert main(["fit", old, "--curves", "--lags", "1"]) == 1


@pytest.mark.parametrize("shape", [(8, 4), (12, 4), (20, 60), (25, 20), (40, 20)])
def test_few_rows_of_noise_get_next_to_no_edges(shape):
    found = [
        fl.LiNGAM(curves=True).fit(np.random.default_rng(seed).laplace(size=shape))
        for seed in range(10)
    ]
    assert np.mean([len(own.edges()) for own in found]) <= 1


def test_filled_cells_do_not_turn_a_curve_round():
    for seed in range(5):
        rng = np.random.default_rng(seed)
        x = rng.uniform(-2, 2, 600)
        X = np.column_stack([x, x**2 + rng.normal(0, 0.3, 600)])
        model = fl.LiNGAM(curves=True, missing="impute").fit(
            np.where(rng.random(X.shape) < 0.1, np.nan, X)
        )
        assert [(own.cause, own.effect) for own in model.edges()] == [(0, 1)]
        places, added = model.curve(0, 1)
        assert_allclose(added, places**2 - 4 / 3, atol=0.5)


@pytest.mark.xfail(strict=True, reason="a noise whose size spans decades is drawn too wide")
def test_samples_of_a_very_uneven_noise_keep_their_scale():
    for seed in range(5):
        rng = np.random.default_rng(seed)
        x = rng.uniform(-2, 2, 600)
        X = np.column_stack([np.exp(2 * x), 2 * x + rng.normal(0, 0.2, 600)])
        assert_allclose(
            fl.LiNGAM(curves=True).fit(X).sample(2000, random_state=0).std(axis=0),
            X.std(axis=0),
            rtol=0.5,
        )


def test_an_edge_in_the_spread_alone_is_called_so():
    rng = np.random.default_rng(0)
    x = rng.normal(size=1000)
    X = np.column_stack([x, np.exp(0.7 * x) * rng.normal(size=1000)])
    (edge,) = (
        fl.LiNGAM(curves=True, prior_knowledge=fl.PriorKnowledge(required_edges=[(0, 1)]))
        .fit(X)
        .to_dict()["edges"]
    )
    assert edge["shape"] == "spread"
    assert edge["verdict"] != "doubtful"
