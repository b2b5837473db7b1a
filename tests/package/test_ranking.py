"""The ranking of all pairs, and the scores of a ranking."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.metrics import average_precision_score

import fastlingam as fl
from fastlingam.datasets import make_lingam
from fastlingam.metrics import average_precision, early_precision
from reference.ranking import ranking_scores


def as_matrix(ranking):
    matrix = np.zeros((ranking.n_variables,) * 2)
    matrix[ranking.effect, ranking.cause] = ranking.score
    return matrix


def table(size, rows, seed=0):
    return make_lingam(size, rows, n_factors=2, random_state=seed).X


@pytest.mark.parametrize("shape", [(2, 30), (7, 5), (30, 200), (97, 97), (131, 70), (250, 33)])
@pytest.mark.parametrize("step", [None, 1, 3, 100])
def test_scores_are_those_of_the_plain_version(shape, step):
    X = table(*shape)
    regulators = step and range(0, shape[0], step)
    ranking = fl.rank_edges(X, regulators=regulators, top=None)
    assert len(ranking) == len(regulators or range(shape[0])) * (shape[0] - 1)
    assert (np.diff(ranking.score) <= 0).all()
    expected = ranking_scores(X, regulators)
    np.testing.assert_allclose(as_matrix(ranking), expected, rtol=2e-3, atol=1e-5)


def test_ties_and_covariates_are_as_in_the_plain_version():
    rng = np.random.default_rng(0)
    batch, age = rng.integers(0, 3, 90), rng.normal(size=90)
    X = (table(120, 90) + 3 * rng.normal(size=(3, 120))[batch]).round()
    frame = pd.DataFrame(X).add_prefix("g").assign(batch=np.array(list("abc"))[batch], age=age)
    ranking = fl.rank_edges(frame, covariates=["batch", "age"], top=None)
    expected = ranking_scores(X, design=np.c_[batch == 1, batch == 2, age])
    np.testing.assert_allclose(as_matrix(ranking), expected, rtol=2e-3, atol=1e-5)


@pytest.mark.parametrize("top", [1, 50, 5000])
def test_the_top_is_the_start_of_the_whole_on_any_threads(top):
    X = table(400, 60)
    whole = fl.rank_edges(X, top=None, n_threads=1).to_frame()
    for threads in (1, 2, 5):
        assert fl.rank_edges(X, top=top, n_threads=threads).to_frame().equals(whole[:top])


def test_names_and_notices():
    frame = pd.DataFrame(table(30, 50)).add_prefix("g").assign(flat=1.0, twin=lambda f: -2 * f.g3)
    with pytest.warns(fl.LiNGAMWarning, match="left 2 columns without edges.*'flat'.*'twin'"):
        ranking = fl.rank_edges(frame, regulators=["g3", "g4", "g5", "flat", "lost"], top=None)
    assert ranking.notices[0] == "the table lacks 1 of the 5 regulators ('lost')"
    pairs = pickle.loads(pickle.dumps(ranking)).to_frame()
    assert pairs.equals(fl.rank_edges(frame.iloc[:, :30], regulators=[3, 4, 5]).to_frame())
    assert set(pairs.cause) == {"g3", "g4", "g5"}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"top": 0}, "top"),
        ({"regulators": []}, "is empty"),
        ({"regulators": ["lost"]}, "none of the regulators is a column"),
        ({"regulators": "g1"}, "must be a list"),
        ({"regulators": np.ones(5, bool)}, "for a mask"),
        ({"regulators": [5]}, "not a column number"),
        ({"covariates": ["lost"]}, "there is no column 'lost'"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(ValueError, match=message):
        fl.rank_edges(pd.DataFrame(table(5, 50)).add_prefix("g"), **options)


def test_memory_follows_the_pairs_asked_for(monkeypatch):
    monkeypatch.setenv("FASTLINGAM_MEMORY_LIMIT", "30MB")
    X = table(3000, 20)
    assert len(fl.rank_edges(X, top=1000)) == 1000
    with pytest.raises(ValueError, match=r"8997000 pairs would need.*ask for fewer"):
        fl.rank_edges(X, top=None)
    with pytest.raises(ValueError, match="1000000 rows and 30000 columns would need"):
        fl.rank_edges(sparse.coo_array((1_000_000, 30_000)))


def test_progress_shows_and_can_stop_it():
    X, seen = table(9000, 500), []

    def stop(done, total):
        seen.append((done, total))
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fl.rank_edges(X, progress=stop, n_threads=1)
    ((done, total),) = seen
    assert done < total


@pytest.mark.parametrize("seed", range(3))
def test_average_precision_is_that_of_scikit_learn(seed):
    sim = make_lingam(25, 200, random_state=seed)
    ranking = fl.rank_edges(sim.X, top=None)
    scores, pairs = as_matrix(ranking), ~np.eye(25, dtype=bool)
    is_true = sim.adjacency_matrix[pairs] != 0
    expected = average_precision_score(is_true, scores[pairs])
    frame = ranking.to_frame()
    listed = list(zip(ranking.cause, ranking.effect, strict=True))
    for form in (ranking, scores, sparse.csr_array(-scores), frame[::-1], listed):
        assert average_precision(sim.adjacency_matrix, form) == pytest.approx(expected)
        early = is_true[np.argsort(-scores[pairs])[: is_true.sum()]].mean()
        assert early_precision(sim.adjacency_matrix, form) == pytest.approx(early)
    assert average_precision(sim.adjacency_matrix, fl.LiNGAM().fit(sim.X)) > max(0.7, expected)


def test_ties_and_unlisted_pairs_score_as_chance():
    truth = make_lingam(60, 2, random_state=0).adjacency_matrix
    share = np.count_nonzero(truth) / (60 * 59)
    for estimate in (np.zeros((60, 60)), np.ones((60, 60))):
        assert average_precision(truth, estimate) == pytest.approx(share, rel=0.02)
    assert average_precision(truth, truth) == pytest.approx(1)
    assert early_precision(truth, truth != 0) == 1
    with pytest.raises(ValueError, match="no edges"):
        average_precision(0 * truth, truth)
