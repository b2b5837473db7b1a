"""Columns that every equation may use."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import statsmodels.api as sm
from scipy import sparse

import fastlingam as fl
from fastlingam.datasets import make_lingam
from fastlingam.metrics import structural_hamming_distance as wrong_edges

BOTH = ["batch", "age"]


def in_batches(size=12, rows=400, seed=0):
    """The simulation, and its table after shifts by batch and by age."""
    sim, rng = make_lingam(size, rows, random_state=seed), np.random.default_rng(seed)
    batch, age = rng.integers(0, 4, rows), rng.uniform(20, 70, rows)
    shifts = rng.normal(size=(4, size))[batch] + np.outer(age / 20, rng.normal(size=size))
    frame = pd.DataFrame(sim.X + shifts * sim.X.std(axis=0)).add_prefix("v")
    return sim, frame.assign(batch=np.array(list("abcd"))[batch], age=age)


def regression(frame, model, effect):
    causes = [edge.cause for edge in model.edges() if edge.effect == effect]
    design = pd.get_dummies(frame[[*causes, *BOTH]], drop_first=True, dtype=float)
    return causes, sm.OLS(frame[effect], sm.add_constant(design)).fit()


@pytest.mark.filterwarnings("ignore::fastlingam.AssumptionWarning")
def test_batches_cost_next_to_no_edge():
    wrong = np.zeros(3)
    for seed in range(6):
        sim, frame = in_batches(40, 400, seed)
        fits = [(None, sim.X), (BOTH, frame), (None, frame.drop(columns=BOTH))]
        for k, (covariates, X) in enumerate(fits):
            found = fl.LiNGAM(covariates=covariates).fit(X).adjacency_matrix_
            wrong[k] += wrong_edges(sim.adjacency_matrix, found)
    assert wrong[1] <= wrong[0] + 4
    assert wrong[2] > 300


@pytest.mark.parametrize("shape", [(12, 400), (90, 70)])
def test_equations_are_those_of_statsmodels(shape):
    _, frame = in_batches(*shape)
    model = fl.LiNGAM(covariates=BOTH, robust=False).fit(frame)
    record, residuals = model.to_dict(frame), model.residuals(frame)
    assert (record["n_samples"], record["covariates"]) == (shape[1], BOTH)
    assert list(residuals) == record["variables"] == list(frame)[:-2]
    edges = {(edge["cause"], edge["effect"]): edge for edge in record["edges"]}
    assert len(edges) > 10
    for effect in record["variables"]:
        causes, fit = regression(frame, model, effect)
        np.testing.assert_allclose(residuals[effect], fit.resid, atol=1e-8)
        for cause in causes:
            assert edges[cause, effect]["weight"] == pytest.approx(fit.params[cause])
            assert edges[cause, effect]["weight_error"] == pytest.approx(fit.bse[cause])
    np.testing.assert_allclose(model.intervene({}), frame[record["variables"]].mean())


def test_any_container_gives_one_fit():
    anndata = pytest.importorskip("anndata")
    _, frame = in_batches()
    expected = fl.LiNGAM(covariates=BOTH).fit(frame)
    coded = frame.assign(batch=frame.batch.astype("category").cat.codes)
    genes, obs = frame.drop(columns=BOTH).rename(index=str), frame[BOTH].rename(index=str)
    forms = [
        (frame.astype({"batch": "category"})[list(frame)[::-1]][[*BOTH, *genes]], BOTH),
        (pl.from_pandas(frame), BOTH),
        (pa.table(frame), [12, "age"]),
        (frame.to_records(index=False), BOTH),
        (frame.to_numpy(), [12, 13]),
        (frame.to_numpy().tolist(), [12, 13]),
        (coded.to_numpy(), [12, 13]),
        (pd.DataFrame(coded.to_numpy()), [12, 13]),
        (sparse.csr_array(coded.to_numpy()), [12, 13]),
        (anndata.AnnData(genes, obs=obs), BOTH),
    ]
    for X, covariates in forms:
        model = fl.LiNGAM(covariates=covariates).fit(X)
        np.testing.assert_allclose(model.adjacency_matrix_, expected.adjacency_matrix_)
        np.testing.assert_allclose(
            np.asarray(model.residuals(X))[:, 0], expected.residuals(frame).v0
        )
        assert model.score(X) == pytest.approx(expected.score(frame))
        assert model.diagnose(X) == []


def test_new_rows_are_judged_given_their_covariates(tmp_path):
    sim, frame = in_batches(rows=2000)
    model = fl.LiNGAM(covariates=BOTH).fit(frame[:1500])
    model.save(tmp_path / "model")
    unshifted = fl.LiNGAM().fit(sim.X[:1500]).score(sim.X[1500:])
    new = frame[1500:][list(frame)[::-1]]
    for own in (model, fl.load(tmp_path / "model"), pickle.loads(pickle.dumps(model))):
        assert own.score(new) == pytest.approx(unshifted, abs=0.1)
        np.testing.assert_allclose(own.score_samples(new[:1]), model.score_samples(new)[:1])
    first, last = (f"v{sim.causal_order[k]}" for k in (0, -1))
    moved = model.intervene({first: new[first] + 1}, new)
    effect = model.total_effects(first)[int(last[1:])]
    np.testing.assert_allclose(moved[last] - new[last], effect, atol=1e-9)
    assert model.estimate_total_effect(frame, first, last) == pytest.approx(effect, abs=0.2)


def test_the_bootstrap_allows_for_them():
    sim, frame = in_batches()
    frame.loc[:1, "batch"] = "rare"
    model = fl.LiNGAM(covariates=BOTH, random_state=0).fit(frame)
    draws = model.bootstrap(frame, 20)
    assert wrong_edges(sim.adjacency_matrix, draws.get_probabilities() > 0.6) <= 2
    assert model.to_dict(frame, bootstrap=draws)["n_bootstrap"] == 20


@pytest.mark.parametrize("fault", ["missing", "bad"])
def test_repairs_allow_for_them(fault):
    sim, frame = in_batches(rows=800)
    rng, values = np.random.default_rng(1), frame.iloc[:, :12].to_numpy()
    hit = rng.random(values.shape) < (0.1 if fault == "missing" else 0.01)
    frame.iloc[:, :12] = values + np.where(hit, np.nan if fault == "missing" else 1e3, 0)
    with pytest.warns(fl.AssumptionWarning):
        model = fl.LiNGAM(covariates=BOTH, missing="impute").fit(frame)
    assert wrong_edges(sim.adjacency_matrix, model.adjacency_matrix_) <= 2
    verdicts = [edge["verdict"] for edge in model.to_dict(frame)["edges"]]
    assert verdicts.count("supported") > 0.7 * len(verdicts)
    if fault == "missing":
        assert (model.residuals(frame).std() < 1.1 * sim.noise.std(axis=0)).all()
    else:
        assert hit[tuple(model.repaired_cells_.T)].mean() > 0.9


def test_groups_share_their_levels():
    sim, frame = in_batches(rows=900)
    groups = {
        "young": frame[frame.age < 45],
        "old": frame[(frame.age >= 45) & (frame.batch != "a")],
    }
    model = fl.MultiGroupLiNGAM(covariates=BOTH).fit(groups)
    for found, residuals in zip(model.adjacency_matrices_, model.residuals(groups), strict=True):
        assert wrong_edges(sim.adjacency_matrix, found) <= 2
        np.testing.assert_allclose(residuals.mean(), 0, atol=1e-9)


def test_a_column_that_they_give_exactly_gets_no_edges():
    _, frame = in_batches()
    with pytest.warns(fl.LiNGAMWarning, match=r"given the covariates, 1 is constant \('days'\)"):
        model = fl.LiNGAM(covariates=BOTH).fit(frame.assign(days=365 * frame.age))
    expected = fl.LiNGAM(covariates=BOTH).fit(frame).adjacency_matrix_
    np.testing.assert_array_equal(model.adjacency_matrix_ != 0, np.pad(expected != 0, (0, 1)))


@pytest.mark.filterwarnings("ignore::fastlingam.AssumptionWarning")
@pytest.mark.parametrize(("size", "rows", "rate"), [(60, 300, 10), (600, 200, 0.3)])
def test_uneven_depth_is_found_and_its_remedy_works(size, rows, rate):
    rng = np.random.default_rng(size)
    means = rate * rng.lognormal(size=size)
    counts = rng.poisson(rng.lognormal(0, 0.5, (rows, 1)) * means)
    counts = counts[:, counts.sum(axis=0) > 2]

    def outcome(X, **options):
        model = fl.LiNGAM(n_factors=0, **options).fit(X)
        return len(model.edges()), {own.kind: own.advice for own in model.diagnose(X)}

    edges, advice = outcome(counts)
    assert edges > 50
    assert "covariates=['total_counts']" in advice["sequencing_depth"]
    edges, advice = outcome(counts, covariates=["total_counts"])
    assert edges <= 10
    assert "sequencing_depth" not in advice
    even = rng.poisson(means + 0.1, (rows, size))
    ratings = np.clip((rng.normal(size=(rows, 1)) + rng.normal(3, 1, (rows, 40))).round(), 1, 5)
    assert all("sequencing_depth" not in outcome(X)[1] for X in (even, ratings))


def test_faults_name_the_covariate():
    _, frame = in_batches()
    model = fl.LiNGAM(covariates=BOTH).fit(frame)
    gap = frame.assign(batch=frame.batch.where(frame.index != 7))
    unique = frame.assign(batch=[f"s{k}" for k in range(400)])
    for call, message in [
        (
            lambda: fl.LiNGAM(covariates=["site"]).fit(frame),
            "covariates: there is no column 'site'",
        ),
        (lambda: fl.LiNGAM(covariates=frame[BOTH]).fit(frame), "must list columns of the table"),
        (lambda: model.fit(gap), r"'batch' has 1 missing or infinite value \(the first in row 7"),
        (lambda: model.fit(unique), "'batch' has 400 levels"),
        (lambda: model.score(frame.drop(columns="age")), "lacks the covariate 'age'"),
        (lambda: model.score(frame.assign(batch="e")), "'batch' has 'e', which the fit never saw"),
        (lambda: model.score(frame.assign(age="old")), "'age' holds text"),
        (lambda: fl.VARLiNGAM(lingam_model=model).fit(frame.iloc[:, :4]), "takes no covariates"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()


def test_doubtful_uses_get_a_warning():
    _, frame = in_batches()
    model = fl.LiNGAM(covariates=BOTH).fit(frame)
    with pytest.warns(fl.AssumptionWarning, match="which these weights ignore"):
        fl.KnownGraph(model).fit(frame.drop(columns=BOTH))
    with pytest.warns(fl.LiNGAMWarning, match="total_counts rests on only 12 columns"):
        fl.rank_edges(frame.drop(columns=BOTH), covariates="total_counts")
