"""The choice among likelihoods, the edges that it drops, and what it says of both."""

import json
import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm, rankdata

import fastlingam as fl
from fastlingam.cli.main import main
from fastlingam.datasets import make_lingam, make_var_lingam
from fastlingam.metrics import structural_hamming_distance as wrong_edges

pytestmark = pytest.mark.filterwarnings("ignore::fastlingam.AssumptionWarning")


def spoilt(kind, seed):
    sim, rng = make_lingam(20, 500, noise="mixed", random_state=seed), np.random.default_rng(seed)
    X = (sim.X - sim.X.mean(axis=0)) / sim.X.std(axis=0)
    errors = rng.uniform(5, 15, X.shape) * rng.choice([-1, 1], X.shape)
    if kind == "curved":
        for v in sim.causal_order:
            X[:, v] = 2 * np.tanh(X + 0.5) @ sim.adjacency_matrix[v] + 0.6 * sim.noise[:, v]
    return {
        "log-normal": np.exp(0.7 * X),
        "few errors": X + errors * (rng.random(X.shape) < 0.01),
        "many errors": X + errors * (rng.random(X.shape) < 0.1),
        "wild rows": X * rng.lognormal(0, 0.6, (500, 1)),
    }.get(kind, X), sim.adjacency_matrix


@pytest.mark.parametrize(
    ("kind", "name", "findings"),
    [
        ("clean", "linear", 0),
        ("log-normal", "copula", 1),
        ("few errors", "contaminated", 1),
        ("many errors", "contaminated", 1),
        ("wild rows", "shared scale", 1),
        ("curved", "copula", 2),
    ],
)
def test_the_model_is_named_and_warned_of(kind, name, findings):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        model = fl.LiNGAM().fit(spoilt(kind, 0)[0])
    record = model.to_dict()
    assert record["model"] == name
    assert [str(own.message) for own in caught] == record["warnings"]
    assert [(own.category, own.filename) for own in caught] == [
        (fl.AssumptionWarning, __file__)
    ] * findings
    assert pickle.loads(pickle.dumps(model)).to_dict() == record


@pytest.mark.parametrize("kind", ["log-normal", "many errors"])
def test_the_chosen_model_has_far_fewer_wrong_edges(kind):
    chosen, linear = (
        sum(wrong_edges(B, fl.LiNGAM(robust=robust).fit(X)) for X, B in cases)
        for cases in [[spoilt(kind, seed) for seed in range(6)]]
        for robust in ("auto", False)
    )
    assert chosen < 0.3 * linear


def test_skewed_columns_lose_no_cell():
    for seed in range(5):
        assert fl.LiNGAM().fit(spoilt("log-normal", seed)[0]).to_dict()["repairs"] == []


def test_an_absurd_cell_does_not_spoil_the_copulas_weights():
    X, B = spoilt("log-normal", 0)
    expected = fl.LiNGAM().fit(X).noise_variance_
    X[3, column := B.any(axis=0).argmax()] = 1e6
    model = fl.LiNGAM().fit(X)
    assert model.to_dict()["model"].startswith("copula, contaminated")
    assert [3, column] in model.repaired_cells_.tolist()
    assert (model.noise_variance_ < 10 * expected).all()


def test_wildly_skewed_noise_keeps_the_linear_model():
    for seed in range(8):
        B = make_lingam(20, 2, random_state=seed).adjacency_matrix
        noise = np.random.default_rng(seed).lognormal(0, 1.5, (20, 1000))
        X = np.linalg.solve(np.eye(20) - B, noise).T
        assert fl.LiNGAM().fit(X).edges() == fl.LiNGAM(robust=False).fit(X).edges()


@pytest.mark.parametrize("noise", ["counts", "flags", "mostly zeros"])
def test_spiky_noise_keeps_the_linear_model(noise):
    models = []
    for seed in range(20):
        rng, shape = np.random.default_rng(seed), (12, 1000)
        errors = {
            "counts": rng.poisson(1, shape),
            "flags": rng.random(shape) < 0.3,
            "mostly zeros": rng.exponential(size=shape) * (rng.random(shape) < 0.3),
        }[noise]
        B = make_lingam(12, 2, random_state=seed).adjacency_matrix
        models.append(fl.LiNGAM().fit(np.linalg.solve(np.eye(12) - B, errors).T).to_dict()["model"])
    assert models.count("linear") >= 19


@pytest.mark.parametrize("zeros", [0.5, 0.8])
def test_an_absurd_cell_among_zeros_is_found(zeros):
    for seed in range(5):
        rng = np.random.default_rng(seed)
        x = rng.exponential(size=500) * (rng.random(500) > zeros)
        X = np.c_[x, x + rng.uniform(-1, 1, 500)]
        X[7, 0] = 1e4
        model = fl.LiNGAM().fit(X)
        assert [7, 0] in model.repaired_cells_.tolist()
        assert model.adjacency_matrix_[1, 0] == pytest.approx(1, abs=0.15)


def test_checks_see_the_fits_own_repair_and_no_other():
    X, _ = spoilt("few errors", 1)
    model = fl.LiNGAM().fit(X)
    kept = np.delete(np.arange(500), model.dropped_rows_)
    changed = np.argwhere(model._tables_like_the_fit(X)[0].values != X[kept])
    assert [[kept[r], j] for r, j in changed] == model.repaired_cells_.tolist()
    assert np.array_equal(model._tables_like_the_fit(X[1:])[0].values, X[1:])


def shares_by_least_squares(X, B):
    def unexplained(effect, causes):
        design = np.c_[np.ones(len(X)), X[:, causes]]
        fit = design @ np.linalg.lstsq(design, X[:, effect], rcond=None)[0]
        return np.var(X[:, effect] - fit) / np.var(X[:, effect])

    return {
        (f"x{j}", f"x{i}"): unexplained(i, own[own != j]) - unexplained(i, own)
        for i, own in enumerate(map(np.flatnonzero, B))
        for j in own
    }


def shares_in(model):
    return {(edge["cause"], edge["effect"]): edge["share"] for edge in model.to_dict()["edges"]}


@pytest.mark.parametrize("shape", [(15, 400), (150, 100)])
@pytest.mark.parametrize("min_share", [0, 0.1])
def test_shares_are_those_of_least_squares(shape, min_share):
    X = make_lingam(*shape, random_state=0).X
    model = fl.LiNGAM(min_share=min_share).fit(X)
    assert shares_in(model) == pytest.approx(shares_by_least_squares(X, model.adjacency_matrix_))
    assert min(shares_in(model).values()) >= min_share
    dropped = len(fl.LiNGAM().fit(X).edges()) - len(model.edges())
    assert model.to_dict()["n_minor_edges"] == dropped
    assert (dropped > 0) == (min_share > 0)


def test_minor_edges_go_unasked_only_where_the_model_fails():
    X, _ = spoilt("curved", 2)
    model, whole = fl.LiNGAM().fit(X), fl.LiNGAM(min_share=0).fit(X)
    record, dropped = model.to_dict(), len(whole.edges()) - len(model.edges())
    assert (record["min_share"], record["n_minor_edges"]) == (0.02, dropped)
    assert f"{dropped} minor edges, each explaining under 2%" in " ".join(record["warnings"])
    scores = norm.ppf((rankdata(X, axis=0) - 0.5) / len(X))
    expected = shares_by_least_squares(scores, model.adjacency_matrix_)
    assert shares_in(model) == pytest.approx(expected, abs=0.005)
    assert min(shares_in(whole).values()) < 0.02 <= min(shares_in(model).values())

    weak = make_lingam(20, 2000, weight_range=(0.05, 0.3), random_state=0).X
    assert min(shares_in(fl.LiNGAM().fit(weak)).values()) < 0.02


def test_min_share_spares_required_edges_and_serves_draws_groups_and_other_prunings():
    X = make_lingam(8, 600, random_state=1).X
    (cause, effect), share = min(shares_in(fl.LiNGAM().fit(X)).items(), key=lambda own: own[1])
    assert share < 0.2
    known = fl.PriorKnowledge(required_edges=[(int(cause[1:]), int(effect[1:]))])
    assert (cause, effect) in shares_in(fl.LiNGAM(min_share=0.2, prior_knowledge=known).fit(X))
    assert min(shares_in(fl.LiNGAM(min_share=0.2, pruning=None).fit(X)).values()) >= 0.2
    groups = fl.MultiGroupLiNGAM(min_share=0.2).fit(np.split(X, 2))
    assert min(edge["share"] for edge in groups.to_dict()["edges"]) >= 0.2
    fewer, usual = (
        np.count_nonzero(fl.LiNGAM(min_share=s, random_state=0).bootstrap(X, 4).adjacency_matrices_)
        for s in (0.2, "auto")
    )
    assert 0 < fewer < usual


def test_pruning_a_series_brings_back_no_minor_edge():
    X = make_var_lingam(8, 1500, random_state=0).X
    inner = fl.LiNGAM(min_share=0.15)
    model = fl.VARLiNGAM(1, None, lingam_model=inner, random_state=0).fit(X)
    allowed = inner.fit(model.residuals_).adjacency_matrix_ != 0
    assert model.to_dict()["n_minor_edges"] > 0
    assert not (model.adjacency_matrices_[0] * ~allowed).any()


@pytest.mark.parametrize("value", [-0.1, 1, np.nan, "0.1", True, None])
def test_a_bad_min_share_is_refused(value):
    with pytest.raises(ValueError, match="min_share must be 'auto', or from 0 to under 1"):
        fl.LiNGAM(min_share=value).fit(make_lingam(3, 50, random_state=0).X)


def test_the_flag(tmp_path, capsys):
    path = str(tmp_path / "table.csv")
    pd.DataFrame(make_lingam(8, 600, random_state=1).X).add_prefix("v").to_csv(path, index=False)
    assert main(["fit", path, "--min-share", "0.2", "--format", "json"]) == 0
    shown = capsys.readouterr()
    assert min(edge["share"] for edge in json.loads(shown.out)["edges"]) >= 0.2
    assert shown.err.count("--min-share 0 to keep them") == 1
    assert main(["fit", path, "--min-share", "0.2", "--method", "direct"]) != 0
    assert "--min-share needs --method lingam" in capsys.readouterr().err
