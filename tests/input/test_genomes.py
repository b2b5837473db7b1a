"""Tables as genomics has them: sparse, annotated, and with columns that say nothing."""

import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import fastlingam as fl
from fastlingam.datasets import make_lingam
from fastlingam.metrics import structural_hamming_distance as wrong_edges


def fit_with_warnings(model, X):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return model.fit(X), [str(own.message) for own in caught]


@pytest.mark.parametrize("form", ["csr_array", "csc_matrix", "coo_array", "dok_array", "lil_array"])
@pytest.mark.parametrize("kind", [fl.LiNGAM, fl.DirectLiNGAM, fl.VARLiNGAM])
def test_a_sparse_table_is_its_dense_one(kind, form):
    X = make_lingam(4, 300, random_state=0).X
    assert kind().fit(getattr(sparse, form)(X)).edges() == kind().fit(X).edges()


def test_anndata_keeps_its_labels_also_from_disk(tmp_path):
    anndata = pytest.importorskip("anndata")
    frame = pd.DataFrame(make_lingam(6, 300, random_state=0).X).add_prefix("g").rename(index=str)
    data = anndata.AnnData(frame)
    data.X = sparse.csr_matrix(data.X)
    data.write_h5ad(tmp_path / "cells.h5ad")
    expected = fl.LiNGAM().fit(frame)
    on_disk = anndata.read_h5ad(tmp_path / "cells.h5ad", backed="r")
    for own in (data, data[:, :], on_disk):
        assert fl.LiNGAM().fit(own).edges() == expected.edges()
        pd.testing.assert_frame_equal(expected.residuals(own), expected.residuals(frame))
    on_disk.file.close()
    with pytest.raises(ValueError, match="no 'batch' in obs"):
        fl.LiNGAM(covariates="batch").fit(data)
    with pytest.raises(ValueError, match="expected a list of tables"):
        fl.MultiGroupLiNGAM().fit(data)
    data.var_names = list("abcdea")
    with pytest.raises(ValueError, match="repeat: 'a'; var_names_make_unique"):
        fl.LiNGAM().fit(data)


@pytest.mark.parametrize(("size", "rows"), [(300, 100), (110, 500)])
def test_constant_and_repeated_columns_change_no_other_edge(size, rows, tmp_path):
    X = make_lingam(size, rows, random_state=0).X
    extra = np.c_[np.zeros(rows), X[:, 5], np.full(rows, 0.1), 1 - 3 * X[:, 7]]
    table = np.insert(X, [0, 20, 20, size], extra, axis=1)
    added = [0, 21, 22, size + 3]
    model, said = fit_with_warnings(fl.LiNGAM(random_state=0), table)
    assert said == [
        "left 4 columns without edges, since 2 are constant (0, 22) and 2 are the same as one "
        f"that stays (21, {size + 3})"
    ]
    record, found = model.to_dict(table), model.adjacency_matrix_
    assert (record["notices"], record["redundant_columns"]) == (said, [f"x{j}" for j in added])
    assert not found[added].any()
    assert not found[:, added].any()
    plain = fl.LiNGAM().fit(X)
    assert wrong_edges(plain, np.delete(np.delete(found, added, 0), added, 1)) <= 2
    assert model.score(table) == pytest.approx(plain.score(X), abs=1)
    assert {own.kind for own in model.diagnose(table)} == {own.kind for own in plain.diagnose(X)}
    np.testing.assert_allclose(model.sample(3)[:, [0, 22]], [[0, 0.1]] * 3, atol=1e-12)
    with pytest.warns(fl.LiNGAMWarning, match="left 4 columns"):
        assert not model.bootstrap(table, 3).get_probabilities()[added].any()
    model.save(tmp_path / "model")
    assert fl.load(tmp_path / "model").score(table) == model.score(table)


def test_exact_sums_lose_one_column_each():
    rng = np.random.default_rng(0)
    X = rng.laplace(size=(80, 200))
    X = np.c_[X, X[:, 0] + X[:, 1], X[:, 2] - X[:, 3]]
    model, (said,) = fit_with_warnings(fl.LiNGAM(), X)
    assert "left 2 columns without edges, since 2 are an exact sum of others" in said
    lost = {int(name[1:]) for name in model.to_dict(X)["redundant_columns"]}
    assert len(lost & {0, 1, 200}) == len(lost & {2, 3, 201}) == 1


def test_knowledge_and_missing_cells_follow_the_columns_that_are_left():
    X = np.c_[np.ones(60), make_lingam(80, 60, random_state=0).X]
    X[3, [0, 9]] = np.nan
    knowledge = fl.PriorKnowledge(required_edges=[(4, 70), (0, 5)], regulators=range(40))
    model, _ = fit_with_warnings(fl.LiNGAM(prior_knowledge=knowledge, missing="impute"), X)
    pairs = {(edge.cause, edge.effect) for edge in model.edges()}
    assert (4, 70) in pairs
    assert {cause for cause, _ in pairs} <= set(range(1, 40))
    assert np.isfinite(model.score_samples(X)).all()
    with pytest.raises(ValueError, match="all the others are constant"):
        fl.LiNGAM().fit(np.ones((10, 20)))


@pytest.mark.parametrize(
    ("size", "rows", "rate"), [(600, 150, 0.03), (300, 61, 0.2), (150, 900, 0.01), (30, 500, 0.02)]
)
def test_independent_rare_counts_get_few_edges(size, rows, rate):
    tables = (np.random.default_rng(seed).poisson(rate, (rows, size)) for seed in range(5))
    fits = (fit_with_warnings(fl.LiNGAM(), sparse.csr_array(X))[0] for X in tables)
    assert sum(len(model.edges()) for model in fits) <= 10


def test_rare_counts_that_do_meet_keep_their_link():
    rng = np.random.default_rng(0)
    X = rng.poisson(0.05, (400, 500))
    X[:, 1:40:2] += rng.binomial(X[:, 0:40:2], 0.8)
    links = {frozenset((e.cause, e.effect)) for e in fit_with_warnings(fl.LiNGAM(), X)[0].edges()}
    true = {frozenset((j, j + 1)) for j in range(0, 40, 2)}
    assert len(links & true) >= 18
    assert len(links - true) <= 3


@pytest.mark.parametrize("kind", [fl.LiNGAM, fl.DirectLiNGAM, fl.ConfoundedLiNGAM])
@pytest.mark.parametrize(
    "tiers", [{}, {"tiers": [[0, 9], [1, 2, 8]]}, {"tiers": [[0], [3, 7]], "no_edges_within": [1]}]
)
@pytest.mark.filterwarnings("ignore::fastlingam.AssumptionWarning")
def test_only_regulators_are_causes(kind, tiers):
    frame = pd.DataFrame(make_lingam(12, 500, density=0.5, random_state=1).X).add_prefix("g")
    regulators = [f"g{j}" for j in range(6)]
    knowledge = fl.PriorKnowledge(regulators=[*regulators, "lost"], **tiers)
    model = kind(prior_knowledge=knowledge).fit(frame)
    assert len(model.edges()) > 5
    assert {edge.cause for edge in model.edges()} <= set(regulators)
    tier_of = {f"g{v}": k for k, tier in enumerate(tiers.get("tiers", ())) for v in tier}
    assert all(tier_of.get(e.cause, 0) <= tier_of.get(e.effect, 9) for e in model.edges())
    assert "the table lacks 1 of the 7 regulators ('lost')" in model.to_dict()["notices"]


def test_a_required_cause_must_be_a_regulator():
    X = make_lingam(4, 100, random_state=0).X
    for edge in [(2, 0), (2, 3)]:
        knowledge = fl.PriorKnowledge(regulators=[0, 1], required_edges=[edge])
        with pytest.raises(ValueError, match="contradictory"):
            fl.LiNGAM(prior_knowledge=knowledge).fit(X)


@pytest.mark.filterwarnings("ignore::fastlingam.AssumptionWarning")
def test_logarithms_are_not_advised_for_logarithms():
    """As on a microarray: a floor of background makes the logarithms skewed too."""
    sim = make_lingam(20, 500, random_state=0)
    intensities = 100 + 100 * np.exp(1.5 * (sim.X - sim.X.mean(axis=0)) / sim.X.std(axis=0))

    def kinds(X):
        return {finding.kind for finding in fl.LiNGAM().fit(X).diagnose(X)}

    assert "logarithms" in kinds(intensities - 100)
    assert "logarithms" not in kinds(np.log2(intensities))


def test_of_two_copies_the_regulator_stays():
    X = make_lingam(60, 50, random_state=0).X
    cause = np.abs(fl.LiNGAM().fit(X).adjacency_matrix_).sum(axis=0).argmax()
    X = np.c_[X, X[:, cause]]
    with pytest.warns(fl.LiNGAMWarning, match=rf"one that stays \({cause}\)"):
        assert set(fl.rank_edges(X, regulators=[60]).cause) == {60}
    model, _ = fit_with_warnings(fl.LiNGAM(prior_knowledge=fl.PriorKnowledge(regulators=[60])), X)
    assert {edge.cause for edge in model.edges()} == {60}
