"""``missing="impute"``."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import fastlingam as fl
from fastlingam.cli.main import main
from fastlingam.datasets import make_lingam, make_var_lingam
from fastlingam.metrics import structural_hamming_distance as wrong_edges

pytestmark = pytest.mark.filterwarnings("ignore::fastlingam.AssumptionWarning")


def with_holes(X, seed=0, share=0.1):
    return np.where(np.random.default_rng(seed).random(X.shape) < share, np.nan, X)


def imputing(**options):
    return fl.LiNGAM(missing="impute", **options)


def test_the_graph_and_its_weights_survive():
    wrong, ratios = 0, []
    for seed in range(5):
        sim = make_lingam(20, 500, noise="mixed", random_state=seed)
        X = with_holes(sim.X, seed)
        before = X.copy()
        weights = imputing().fit(X).adjacency_matrix_
        assert np.array_equal(X, before, equal_nan=True)
        wrong += wrong_edges(sim.adjacency_matrix, weights)
        ratios += list(
            weights[sim.adjacency_matrix != 0] / sim.adjacency_matrix[sim.adjacency_matrix != 0]
        )
    assert wrong <= 10
    assert np.median(ratios) == pytest.approx(1, abs=0.02)


def test_a_whole_table_is_fitted_as_usual():
    X = make_lingam(8, 300, random_state=0).X
    assert imputing().fit(X).to_dict() == fl.LiNGAM().fit(X).to_dict()


def test_refusals_name_the_column():
    frame = pd.DataFrame(make_lingam(3, 50, random_state=0).X, columns=list("abc"))
    with pytest.raises(ValueError, match=r"column 'b' has 1 NaN.*missing='impute'"):
        fl.LiNGAM().fit(frame.assign(b=frame.b.mask(frame.index == 3)))
    with pytest.raises(ValueError, match="column 'b' has 1 infinite value"):
        imputing().fit(frame.assign(b=frame.b.mask(frame.index == 3, np.inf)))
    with pytest.raises(ValueError, match="column 'c' has too few values"):
        imputing().fit(frame.assign(c=np.nan))
    with pytest.raises(ValueError, match="column 'c' is constant"):
        imputing().fit(frame.assign(c=[np.nan, 2] * 25))


def test_a_filled_cell_does_not_count_as_observed():
    covered, rejected = [], []
    for seed in range(150):
        x, e, z = np.random.default_rng(seed).uniform(-1, 1, (3, 300))
        X = with_holes(np.column_stack([x, z, 0.8 * x + e]), seed, 0.3)
        known = fl.PriorKnowledge(tiers=[[0], [1], [2]])
        tests = imputing(prior_knowledge=known).fit(X).wald_tests()
        covered.append(tests.lower[2, 0] < 0.8 < tests.upper[2, 0])
        rejected.append(tests.p_value[2, 1] < 0.05)
    assert np.mean(covered) >= 0.92
    assert np.mean(rejected) <= 0.08


def chain(seed, rows=4000):
    rng = np.random.default_rng(seed)
    x = rng.uniform(-1.7, 1.7, rows)
    y = 0.8 * x + 0.7 * rng.laplace(size=rows)
    return np.c_[x, y, 0.7 * y + rng.uniform(-1.7, 1.7, rows)], rng


@pytest.mark.parametrize("others", [0, 140], ids=["by covariance", "by the graph"])
@pytest.mark.parametrize("follows", ["its cause", "chance"])
def test_weights_are_unbiased_if_cells_are_missing_at_random(follows, others):
    fits = []
    for seed in range(6):
        X, rng = chain(seed)
        X[X[:, 0] > 0.3 if follows == "its cause" else rng.random(len(X)) < 0.9, 1] = np.nan
        B = imputing().fit(np.c_[X, rng.laplace(size=(len(X), others))]).adjacency_matrix_
        fits.append(B[:3, :3])
    assert_allclose(np.mean(fits, axis=0), [[0, 0, 0], [0.8, 0, 0], [0, 0.7, 0]], atol=0.05)


def test_filling_removes_most_of_the_bias_where_gaps_follow_an_effect():
    """Not all of it, since the draws are Gaussian and the noise is not."""
    filled, dropped = [], []
    for seed in range(6):
        X, _ = chain(seed)
        lost = X[:, 2] > 0.5
        dropped.append(np.polyfit(X[~lost, 1], X[~lost, 2], 1)[0])
        X[lost, 1] = np.nan
        B = imputing().fit(X).adjacency_matrix_
        filled.append([B[1, 0], B[2, 1]])
    assert np.abs(np.mean(filled, axis=0) - [0.8, 0.7]).max() < abs(np.mean(dropped) - 0.7) / 4


@pytest.mark.parametrize("share", [0.7, 0.9])
def test_intervals_cover_for_a_mostly_missing_column(share):
    covered, known = [], fl.PriorKnowledge(tiers=[[0], [1]])
    for seed in range(100):
        X, rng = chain(seed, 1000)
        X[rng.random(1000) < share, 1] = np.nan
        tests = imputing(prior_knowledge=known).fit(X[:, :2]).wald_tests()
        covered.append(tests.lower[1, 0] < 0.8 < tests.upper[1, 0])
    assert 0.9 <= np.mean(covered) <= 0.99


def test_filled_cells_make_no_edges_among_independent_columns():
    edges = 0
    for seed in range(20):
        rng = np.random.default_rng(seed)
        X = rng.laplace(size=(1000, 10))
        X[:, :3] = with_holes(X[:, :3], seed + 100, 0.8)
        edges += len(imputing().fit(X).edges())
    assert edges <= 3


def test_filling_a_mostly_missing_column_is_no_worse_than_dropping_its_rows():
    filled = dropped = 0
    for seed in range(10):
        sim = make_lingam(10, 1000, random_state=seed)
        X, lost = sim.X.copy(), np.random.default_rng(seed).random(1000) < 0.8
        X[lost, sim.causal_order[3]] = np.nan
        filled += wrong_edges(sim.adjacency_matrix, imputing().fit(X))
        dropped += wrong_edges(sim.adjacency_matrix, fl.LiNGAM().fit(X[~lost]))
    assert filled <= dropped + 3


def test_empty_rows_are_left_out_and_counted():
    X = make_lingam(8, 500, random_state=0).X
    padded = np.vstack([np.full((2000, 8), np.nan), X])
    model = imputing(random_state=0).fit(padded)
    assert model.edges() == fl.LiNGAM().fit(X).edges()
    record = model.to_dict(padded, bootstrap=model.bootstrap(padded, 2))
    assert record["n_samples"] == 500
    assert [own["kind"] for own in record["findings"]] == ["empty_rows"]
    assert "2000 rows with no value" in record["warnings"][0]


def test_columns_that_share_no_row_get_no_edge_and_a_warning():
    X, _ = chain(0)
    X[:2000, 0] = X[2000:, 2] = np.nan
    with pytest.warns(fl.AssumptionWarning, match="no row has a value in both of columns 0 and 2"):
        B = imputing().fit(X).adjacency_matrix_
    assert_allclose(B, [[0, 0, 0], [0.8, 0, 0], [0, 0.7, 0]], atol=0.06)
    assert np.count_nonzero(B) == 2


def test_each_draw_is_filled_anew():
    x, e = np.random.default_rng(0).uniform(-1, 1, (2, 2000))
    whole = np.column_stack([x, 0.8 * x + e])
    X = whole.copy()
    X[500:, 1] = np.nan
    known = fl.PriorKnowledge(required_edges=[(0, 1)])
    model = imputing(prior_knowledge=known, random_state=0)
    spreads = [
        np.std(np.array(model.bootstrap(t, 60).adjacency_matrices_)[:, 1, 0]) for t in (X, whole)
    ]
    assert 1.5 < spreads[0] / spreads[1] < 3


def test_a_wide_table():
    sim = make_lingam(250, 200, random_state=1)
    X = with_holes(sim.X, share=0.05)
    model = imputing().fit(X)
    assert wrong_edges(sim.to_sparse(), model.to_sparse()) < 0.12 * sim.to_sparse().nnz
    assert model.diagnose(X)[0].kind == "missing_cells"


def test_flags_are_filled_with_flags():
    rng = np.random.default_rng(0)
    flag = rng.random(1000) < 0.3
    X = with_holes(np.column_stack([flag, flag + rng.uniform(-1, 1, 1000)]))
    model = imputing().fit(X)
    assert set(model._tables_like_the_fit(X)[0].values[:, 0]) == {0, 1}
    assert model.adjacency_matrix_[1, 0] == pytest.approx(1, abs=0.12)


@pytest.mark.parametrize("rows", [1000, 30])
def test_a_series(rows):
    sim = make_var_lingam(5 if rows > 30 else 20, rows, random_state=2)
    X = with_holes(sim.X)
    X[0, 0] = np.nan
    model = fl.VARLiNGAM(lingam_model=imputing(), random_state=0).fit([X[:-10], X[-10:]])
    assert f"{np.isnan(X).sum()} missing cells" in model.summary(X)
    assert np.isfinite(model.bootstrap(X, 3).adjacency_matrices_).all()
    if rows > 30:
        assert np.abs(model.adjacency_matrices_ - sim.adjacency_matrices).max() < 0.15


def test_the_command(tmp_path, capsys):
    sim = make_lingam(5, 1000, noise="uniform", random_state=3)
    frame = pd.DataFrame(with_holes(sim.X), columns=list("abcde"))
    frame.to_csv(path := tmp_path / "holes.csv", index=False)
    assert (
        main(["fit", str(path), "--missing", "impute", "--format", "json", "--bootstrap", "3"]) == 0
    )
    record = json.loads(capsys.readouterr().out)
    assert record["repairs"][0]["filled"] == frame.isna().sum().sum()
    assert len(record["edges"]) == np.count_nonzero(sim.adjacency_matrix)
    assert main(["fit", str(path), "--missing", "impute", "--method", "direct"]) != 0
    assert "--missing impute needs --method lingam" in capsys.readouterr().err
