"""``missing="impute"``."""

import json

import numpy as np
import pandas as pd
import pytest

import fastlingam as fl
from fastlingam.cli.main import main
from fastlingam.datasets import make_lingam, make_var_lingam
from fastlingam.metrics import structural_hamming_distance as wrong_edges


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
@pytest.mark.filterwarnings("ignore::fastlingam.AssumptionWarning")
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
