"""KnownGraph, and the forms in which a graph may be given."""

import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

import fastlingam as fl
from fastlingam.metrics import is_valid_order, precision, recall, structural_hamming_distance

SIM = fl.datasets.make_lingam(6, 800, density=0.5, random_state=2)
NAMES = list("fbdace")
FRAME = pd.DataFrame(SIM.X, columns=NAMES)
PAIRS = [(NAMES[j], NAMES[i]) for i, j in np.argwhere(SIM.adjacency_matrix)]
LABELLED = pd.DataFrame(SIM.adjacency_matrix, NAMES, NAMES)
FORMS = {
    "pairs": PAIRS,
    "positions": [(NAMES.index(a), NAMES.index(b)) for a, b in PAIRS],
    "frame of pairs": pd.DataFrame(PAIRS, columns=["cause", "effect"]),
    "matrix": SIM.adjacency_matrix,
    "nested lists": (SIM.adjacency_matrix != 0).astype(int).tolist(),
    "sparse": SIM.to_sparse(),
    "reordered frame": LABELLED.loc[sorted(NAMES), NAMES[::-1]],
    "networkx": nx.DiGraph(PAIRS),
    "model": fl.KnownGraph(PAIRS).fit(FRAME[sorted(NAMES)]),
    "edges": fl.KnownGraph(PAIRS).fit(FRAME).edges(),
}
each_form = pytest.mark.parametrize("graph", FORMS.values(), ids=FORMS)


@each_form
def test_every_form_gives_least_squares_and_survives_saving(graph, tmp_path):
    model = fl.KnownGraph(graph).fit(FRAME)
    assert {(edge.cause, edge.effect) for edge in model.edges()} == set(PAIRS)
    for edge in model.to_dict()["edges"]:
        causes = [a for a, b in PAIRS if b == edge["effect"]]
        theirs = sm.OLS(FRAME[edge["effect"]], sm.add_constant(FRAME[causes])).fit()
        assert edge["weight"] == pytest.approx(theirs.params[edge["cause"]])
        for key in ("standard_error", "weight_error"):
            assert edge[key] == pytest.approx(theirs.bse[edge["cause"]])
    model.save(tmp_path / "known.npz")
    for opened in (fl.load(tmp_path / "known.npz"), pickle.loads(pickle.dumps(model))):
        assert opened.to_dict() == model.to_dict()
        assert opened.fit(FRAME).edges() == model.edges()


@each_form
def test_metrics_match_every_form_by_name(graph):
    assert structural_hamming_distance(LABELLED, graph) == 0
    assert precision(LABELLED, graph) == recall(LABELLED, graph) == 1
    wrong = LABELLED.copy()
    cause, effect = PAIRS[0]
    wrong.loc[effect, cause], wrong.loc[cause, effect] = 0, 1
    assert structural_hamming_distance(wrong, graph) == 1


def test_metrics_with_no_matrix_or_with_other_variables():
    assert recall([("a", "b"), ("b", "c")], nx.DiGraph([("a", "b"), ("z", "a")])) == 0.5
    assert structural_hamming_distance([(0, 1), (1, 2)], [(0, 1), (2, 1)]) == 1
    assert structural_hamming_distance([(0, 0), (1, 0)], np.array([[0, 0], [1, 0]])) == 0
    unnamed = fl.LiNGAM().fit(SIM.X)
    assert structural_hamming_distance(unnamed.adjacency_matrix_, unnamed.to_networkx()) == 0
    assert is_valid_order([("a", "b")], ["a", "b"])
    assert not is_valid_order(LABELLED, [NAMES[v] for v in SIM.causal_order[::-1]])
    with pytest.raises(ValueError, match="variables differ: there is no column 'z'"):
        precision(LABELLED, LABELLED.rename(index={"a": "z"}, columns={"a": "z"}))


def test_the_tests_expose_a_wrong_graph():
    assert fl.KnownGraph(PAIRS).fit(FRAME).fit_test().p_value > 0.01
    assert fl.KnownGraph(PAIRS[1:]).fit(FRAME).fit_test().p_value < 1e-6
    assert "reject your graph" in " ".join(fl.KnownGraph(PAIRS[1:]).fit(FRAME).summary().split())
    noise = FRAME.assign(z=np.random.default_rng(0).uniform(size=len(FRAME)))
    model = fl.KnownGraph([*PAIRS, ("z", "a")]).fit(noise)
    record = model.to_dict(noise, bootstrap=model.bootstrap(noise, 10))
    assert [edge["cause"] for edge in record["edges"] if edge["verdict"] == "doubtful"] == ["z"]
    assert {edge["assumed"] for edge in record["edges"]} == {"edge"}
    assert "You gave the graph" in " ".join(model.summary().split())


def test_an_iterator_lasts_and_a_number_is_a_position():
    model = fl.KnownGraph(zip([1], [0], strict=True))
    numbered = pd.DataFrame(SIM.X[:, :3], columns=[2, 0, 1])
    for _ in range(2):
        assert [(edge.cause, edge.effect) for edge in model.fit(numbered).edges()] == [("0", "2")]


def test_a_wide_graph():
    sim = fl.datasets.make_lingam(3000, 100, random_state=0)
    model = fl.KnownGraph(sim.to_sparse()).fit(sim.X)
    errors = (model.to_sparse() - sim.to_sparse()).data
    margins = np.array([edge["weight_error"] for edge in model.to_dict()["edges"]])
    assert np.mean(errors**2) == pytest.approx(np.mean(margins**2), rel=0.15)
    assert model.bootstrap(sim.X, 3).n_sampling_ == 3


def test_a_time_series():
    sim = fl.datasets.make_var_lingam(4, 4000, lags=2, random_state=1)
    known = fl.KnownGraph(sim.adjacency_matrices)
    model = fl.VARLiNGAM(2, None, lingam_model=known).fit(sim.X)
    assert structural_hamming_distance(sim.adjacency_matrices, model) == 0
    assert_allclose(model.adjacency_matrices_, sim.adjacency_matrices, atol=0.06)
    one = fl.VARLiNGAM(2, None, lingam_model=fl.KnownGraph([(0, 1, 2)])).fit(sim.X)
    assert [(edge.cause, edge.effect, edge.lag) for edge in one.edges()] == [(0, 1, 2)]
    with pytest.raises(ValueError, match=r"the graph has an edge with a lag.*VARLiNGAM"):
        known.fit(sim.X)


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        ([("a", "b"), ("b", "c"), ("c", "a")], "the cycle '.' -> '.' -> '.' -> '.'"),
        ([("a", "a")], "the cycle 'a' -> 'a'"),
        ([("a", "z")], "the graph: there is no column 'z'"),
        (np.zeros((5, 5)), "5 variables instead of 6"),
        (nx.Graph(PAIRS), "no directions"),
        (fl.LiNGAM(), "call fit first"),
        ("graph.csv", "must be a list of"),
        ([("a",)], "an edge must be"),
        (np.where(np.eye(6)[::-1], np.nan, 0), "a hidden cause"),
    ],
)
def test_a_bad_graph_is_refused(graph, message):
    with pytest.raises(ValueError, match=message):
        fl.KnownGraph(graph).fit(FRAME)
