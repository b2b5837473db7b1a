"""`ConfoundedLiNGAM`, and confounded pairs in every output."""

import csv
import io
import json
import pickle

import networkx
import numpy as np
import pandas as pd
import pytest

import fastlingam as fl
from fastlingam.cli.main import main
from fastlingam.datasets import make_lingam
from fastlingam.metrics import is_valid_order, precision, recall
from fastlingam.metrics import structural_hamming_distance as wrong_pairs
from fastlingam.report import export_text, html_page


def chain(seed=0, rows=3000):
    """z causes a; a and b share a hidden cause; a causes c, and b causes d."""
    z, a, b, c, d, hidden = np.random.default_rng(seed).exponential(size=(6, rows))
    a, b = a + 0.8 * z + hidden, b - hidden
    return pd.DataFrame({"z": z, "a": a, "b": b, "c": c + 0.5 * a, "d": d + 0.7 * b})


FRAME = chain()
ARROWS = {("z", "a"), ("a", "c"), ("b", "d")}


@pytest.fixture(scope="module")
def model():
    return fl.ConfoundedLiNGAM(random_state=0).fit(FRAME)


@pytest.fixture(scope="module")
def draws(model):
    return model.bootstrap(FRAME, 10)


def test_a_pair_is_nan_only_in_the_dense_matrix(model):
    assert model.confounded_pairs() == [("a", "b")]
    assert {(edge.cause, edge.effect) for edge in model.edges()} == ARROWS
    assert np.argwhere(np.isnan(model.adjacency_matrix_)).tolist() == [[1, 2], [2, 1]]
    assert np.isfinite(model.to_sparse().toarray()).all()
    assert model.diagnose(FRAME) == []
    assert np.argwhere(np.isnan(model.get_error_independence_p_values(FRAME))).tolist() == [
        [1, 2],
        [2, 1],
    ]
    pair = FRAME[["b"]].assign(a=FRAME.a - 0.8 * FRAME.z)
    assert "ConfoundedLiNGAM" in fl.DirectLiNGAM().fit(pair).diagnose(pair)[0].advice


@pytest.mark.parametrize("noise", ["power", "uniform", "exponential", "student_t"])
def test_far_fewer_wrong_pairs_than_lingam(noise):
    sims = [
        make_lingam(15, 2000, noise=noise, n_hidden=3, random_state=seed)
        for seed in range(200, 208)
    ]
    ours, plain = (
        sum(wrong_pairs(sim.adjacency_matrix, kind().fit(sim.X).adjacency_matrix_) for sim in sims)
        for kind in (fl.ConfoundedLiNGAM, fl.LiNGAM)
    )
    assert ours < 0.5 * plain


@pytest.mark.parametrize("noise", ["power", "uniform", "exponential", "student_t", "gaussian"])
@pytest.mark.parametrize("shape", [(15, 2000), (6, 150)])
def test_few_pairs_where_nothing_is_hidden(noise, shape):
    sims = (
        make_lingam(*shape, noise=noise, density=3 / (shape[0] - 1), random_state=seed)
        for seed in range(200, 220)
    )
    assert (
        np.mean([len(fl.ConfoundedLiNGAM().fit(sim.X).confounded_pairs()) for sim in sims]) <= 0.3
    )


def test_the_weights_are_those_of_maximum_likelihood_and_allow_for_the_hidden_cause():
    from scipy.optimize import minimize

    # The hidden cause joins a variable to its grandchild, so least squares is biased.
    a, b, c, hidden = np.random.default_rng(1).exponential(size=(4, 5000))
    a = a + hidden
    b = b + 0.8 * a
    X = np.column_stack([a, b, c + 0.5 * b + hidden])
    fit = fl.ConfoundedLiNGAM().fit(X)
    assert fit.confounded_pairs() == [(0, 2)]

    def cost(weights):
        noise = X - X[:, [0, 0, 1]] * [0, *weights]
        return np.linalg.slogdet(np.cov(noise.T) * [[1, 0, 1], [0, 1, 0], [1, 0, 1]])[1]

    found = fit.adjacency_matrix_[[1, 2], [0, 1]]
    np.testing.assert_allclose(found, minimize(cost, [0, 0], tol=1e-10).x, atol=1e-4)
    tests = fit.wald_tests()
    assert abs(found[1] - 0.5) < 3 * tests.standard_error[2, 1] < 0.1
    assert np.polyfit(b, X[:, 2], 1)[0] > 0.75


def test_total_effects_are_given_only_where_determined(model, draws):
    for cause, effect, total in ("z", "c", 0.4), ("a", "c", 0.5), ("z", "d", 0):
        assert model.estimate_total_effect2(cause, effect) == pytest.approx(total, abs=0.06)
        with np.testing.suppress_warnings() as quiet:
            quiet.filter(fl.LiNGAMWarning, ".*comes before")
            assert model.estimate_total_effect(FRAME, cause, effect) == pytest.approx(
                total, abs=0.08
            )
    for effect in "bd":
        with pytest.warns(fl.LiNGAMWarning) as heard:
            assert np.isnan(model.estimate_total_effect(FRAME, "a", effect))
        assert "shares with 'b'" in str(heard[-1].message)
    totals = draws.total_effects_[0]
    assert np.argwhere(np.isnan(totals)).tolist() == [[1, 2], [2, 1], [3, 2], [4, 1]]
    assert totals[3, 1] == pytest.approx(0.5, abs=0.06)


def test_the_bootstrap_and_saved_files(model, draws, tmp_path):
    assert next(iter(draws.confounded_pairs().items())) == (("a", "b"), 1)
    assert np.isnan(draws.adjacency_matrices_[:, 1, 2]).all()
    assert draws.get_probabilities()[2, 1] == 0
    rebuilt = fl.BootstrapResult(draws.adjacency_matrices_, None)
    assert rebuilt.confounded_pairs()[1, 2] == 1
    model.save(tmp_path / "model.npz")
    draws.save(tmp_path / "draws.npz")
    record = model.to_dict(bootstrap=draws)
    assert record["confounded_pairs"] == [{"variables": ["a", "b"], "probability": 1}]
    for a, b in (
        (fl.load(tmp_path / "model.npz"), fl.load(tmp_path / "draws.npz")),
        pickle.loads(pickle.dumps((model, draws))),
    ):
        assert a.to_dict(bootstrap=b) == record


def test_exports(model, draws):
    record = model.to_dict(bootstrap=draws)
    rows = list(csv.DictReader(io.StringIO(export_text(record, "csv"))))
    assert [row["relation"] for row in rows] == ["edge"] * 3 + ["confounded"]
    assert (rows[-1]["weight"], rows[-1]["probability"]) == ("", "1.0")
    assert "dir=both, style=dashed" in export_text(record, "dot")
    assert (
        networkx.parse_graphml(export_text(record, "graphml")).edges["a", "b"]["relation"]
        == "confounded"
    )
    with pytest.warns(fl.LiNGAMWarning, match="no edge for 1 confounded pair"):
        graph = model.to_networkx()
    assert (set(graph.edges), graph.graph["confounded_pairs"]) == (ARROWS, [("a", "b")])
    assert "a <-> b  (bootstrap 100%)" in model.summary(bootstrap=draws)
    assert "Confounded pairs" in model._repr_html_()
    assert '<section id="confounded">' in html_page(record)


def test_the_figure_has_an_arrow_with_two_heads(model):
    from matplotlib.figure import Figure
    from matplotlib.patches import Polygon

    ax = model.plot(Figure().subplots())
    assert sum(isinstance(patch, Polygon) for patch in ax.patches) == len(ARROWS) + 2


def test_the_command(tmp_path, capsys):
    FRAME.to_csv(path := tmp_path / "hidden.csv", index=False)
    assert main(["fit", str(path), "--method", "confounded", "--format", "json"]) == 0
    assert json.loads(capsys.readouterr().out)["confounded_pairs"] == [{"variables": ["a", "b"]}]
    assert main(["fit", str(path), "--method", "confounded", "--lags", "1"]) == 1
    with pytest.raises(ValueError, match="hidden causes"):
        fl.VARLiNGAM(lingam_model=fl.ConfoundedLiNGAM()).fit(FRAME)


@pytest.mark.filterwarnings("ignore::fastlingam.AssumptionWarning")
def test_bad_and_missing_cells():
    rng = np.random.default_rng(0)
    errors = (rng.random(FRAME.shape) < 0.01) * rng.uniform(10, 25, FRAME.shape)
    for table in FRAME + errors, FRAME.mask(rng.random(FRAME.shape) < 0.05):
        fit = fl.ConfoundedLiNGAM(missing="impute").fit(table)
        assert fit.confounded_pairs() == [("a", "b")]
        assert {(edge.cause, edge.effect) for edge in fit.edges()} == ARROWS


def test_hidden_causes_are_not_taken_for_dirt():
    sims = (
        make_lingam(8, 1000, noise="student_t", n_hidden=2, random_state=seed) for seed in range(40)
    )
    assert sum(bool(fl.ConfoundedLiNGAM().fit(sim.X).to_dict()["repairs"]) for sim in sims) <= 2


def test_any_knowledge_holds():
    for seed in range(20):
        rng = np.random.default_rng(seed)
        order = rng.permutation(8).tolist()
        known = fl.PriorKnowledge(
            tiers=[order[:2], order[5:]],
            required_edges=[(order[1], order[3])],
            required_paths=[(order[2], order[4])],
            forbidden_paths=[(order[0], order[6])],
            forbidden_edges=[(order[2], order[7])],
        )
        X = make_lingam(8, 500, n_hidden=2, random_state=seed).X
        fit = fl.ConfoundedLiNGAM(prior_knowledge=known).fit(X)
        edges = fit.to_sparse().toarray()[np.ix_(order, order)] != 0
        paths = np.linalg.matrix_power(edges | np.eye(8, dtype=bool), 8)
        assert edges[3, 1]
        assert not any([edges[7, 2], paths[6, 0], paths[:2, 5:].any()])
        assert fit.causal_order_.index(order[2]) < fit.causal_order_.index(order[4])
        assert is_valid_order(fit.adjacency_matrix_, fit.causal_order_)


@pytest.mark.parametrize("shape", [(30, 1000), (60, 50), (1, 30), (2, 5)])
def test_the_same_bits_on_any_number_of_threads(shape):
    X = make_lingam(*shape, n_hidden=shape[0] // 5, random_state=0).X
    one, two = (fl.ConfoundedLiNGAM(n_threads=n).fit(X).adjacency_matrix_ for n in (1, 2))
    assert one.tobytes() == two.tobytes()


def test_simulated_hidden_causes_and_their_scores():
    sim, plain = (make_lingam(12, 20000, n_hidden=k, random_state=0) for k in (3, 0))
    truth, marked = sim.adjacency_matrix, np.isnan(sim.adjacency_matrix)
    assert np.array_equal(truth[~marked], plain.adjacency_matrix[~marked])
    np.testing.assert_allclose(sim.X, sim.X @ np.nan_to_num(truth).T + sim.intercept + sim.noise)
    assert np.array_equal(np.abs(np.corrcoef(sim.noise.T) - np.eye(12)) > 0.035, marked)
    estimate, (i, j) = truth.copy(), np.argwhere(marked)[0]
    estimate[i, j], estimate[j, i] = 1, 0
    assert (wrong_pairs(truth, truth), wrong_pairs(truth, estimate)) == (0, 1)
    assert precision(truth, estimate, confounded=True) == recall(truth, estimate) == 1
    assert recall(truth, estimate, confounded=True) == pytest.approx(1 - 2 / marked.sum())
