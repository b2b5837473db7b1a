import pickle
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sklearn.linear_model import LinearRegression
from sklearn.neighbors import KNeighborsRegressor

import fastlingam as fl
from fastlingam.utils import make_dot


def chain(rows=1000):
    X = pd.DataFrame(np.random.default_rng(0).exponential(size=(rows, 3)), columns=[*"abc"])
    X["b"] += 2 * X.a + 10
    X["c"] += X.b
    return X


def test_setting_the_cause_of_a_flag_warns():
    X = chain().assign(c=lambda X: 1.0 * (X.c > 14))
    model = fl.KnownGraph([("a", "b"), ("b", "c")]).fit(X)
    for ask in (
        lambda: model.intervene({"a": 0}),
        lambda: model.intervene({"a": 0}, X),
        lambda: model.sample(3, do={"b": 0}),
    ):
        with pytest.warns(fl.LiNGAMWarning, match="'c' for a number, though it holds only 0 and 1"):
            ask()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        model.intervene({"c": 1}, X)


@pytest.mark.parametrize("rounded", [False, True])
def test_a_given_formula_is_fitted_and_a_fall_is_traced(rounded, tmp_path):
    rng = np.random.default_rng(0)
    X = pd.DataFrame({"sold": rng.exponential(100, 500)})
    X["revenue"], X["cost"] = (
        9 * X.sold + rng.laplace(0, 20, 500),
        4 * X.sold + rng.laplace(0, 20, 500),
    )
    X = (X.round() if rounded else X).eval("profit = revenue - cost")
    edges = [("sold", "revenue"), ("sold", "cost"), ("revenue", "profit"), ("cost", "profit")]
    model = fl.KnownGraph(edges).fit(X)
    assert_allclose(model.adjacency_matrix_[3], [0, 1, -1, 0], atol=1e-9)
    day = X[:1] + np.array([0, 0, 900, -900])
    assert model.contributions(day, "profit").iloc[0].idxmin() == "cost"
    record = model.to_dict(X, bootstrap=model.bootstrap(X, 10))
    assert {edge["verdict"] for edge in record["edges"]} == {"supported"}
    assert "identity" not in {finding["kind"] for finding in record["findings"]}
    model.save(tmp_path / "model.npz")
    assert np.isfinite(fl.load(tmp_path / "model.npz").score(X))
    with pytest.raises(ValueError, match="exact linear function"):
        fl.KnownGraph(edges[:3]).fit(X)


@pytest.fixture(scope="module")
def confounded():
    rng = np.random.default_rng(0)
    X = pd.DataFrame(rng.exponential(size=(3000, 4)), columns=[*"abcd"])
    X[["a", "b"]] += 1.5 * rng.exponential(size=(3000, 1))
    X["c"] += X.b + X.d
    model = fl.ConfoundedLiNGAM().fit(X)
    assert model.confounded_pairs() == [("a", "b")]
    return model, X


def test_blame_is_not_split_across_a_confounded_pair(confounded):
    model, X = confounded
    with pytest.warns(fl.LiNGAMWarning, match="shares of 'a', 'b' are not determined"):
        shares = model.contributions(X, "c")
    assert shares.isna().all().tolist() == [True, True, False, False]
    assert model.contributions(X, "d").notna().all().all()


def test_networkx_gets_a_warning_or_a_node_for_a_hidden_cause(confounded):
    model, _ = confounded
    with pytest.warns(fl.LiNGAMWarning, match="hidden_nodes=True"):
        assert len(model.to_networkx()) == 4
    graph = model.to_networkx(hidden_nodes=True)
    (node,) = (node for node, seen in graph.nodes(data="observed") if seen == "no")
    assert set(graph.successors(node)) == {"a", "b"}
    assert fl.metrics.structural_hamming_distance(graph, model) == 0


def test_impulse_responses_count_the_moving_average():
    from statsmodels.tsa.arima_process import arma2ma

    noise = np.random.default_rng(0).laplace(size=(20001, 2))
    X = noise[1:] + 0.8 * noise[:-1]
    for t in range(1, len(X)):
        X[t] += 0.5 * X[t - 1]
    X[:, 1] += 2 * X[:, 0]
    responses = fl.VARMALiNGAM(criterion=None).fit(X).impulse_responses(3)
    expected = arma2ma([1, -0.5], [1, 0.8], 4)
    assert_allclose(responses[:, :, 0], np.outer(expected, [1, 2]), atol=0.08)


def test_resit_keeps_its_functions_for_new_rows():
    X = chain(300)[["a", "b"]]
    model = fl.RESIT(
        KNeighborsRegressor(3), prior_knowledge=fl.PriorKnowledge(tiers=[["a"], ["b"]])
    ).fit(X)
    new = X[:3] + np.array([0, 10])
    assert_allclose(model.residuals(new) - model.residuals(X)[:3], [[0, 10]] * 3, atol=1e-9)
    with pytest.warns(fl.LiNGAMWarning, match="keeps no functions"):
        pickle.loads(pickle.dumps(model)).residuals(new)


def forms(model):
    frame = pd.DataFrame([vars(edge) for edge in model.edges()])[["cause", "effect", "weight"]]
    return [model, model.edges(), model.to_networkx(), model.to_sparse(), frame[::-1]]


def test_one_reader_serves_every_function_of_a_graph():
    X = chain()
    model = fl.KnownGraph([("a", "b"), ("b", "c")]).fit(X)
    predictor = LinearRegression().fit(X[["a", "b"]].to_numpy(), X.c)
    expected = fl.CausalEffect(model.adjacency_matrix_).estimate_effects_on_prediction(
        X, 2, predictor
    )
    for graph in forms(model):
        assert fl.stats.fit_test(X, graph).statistic == pytest.approx(model.fit_test(X).statistic)
        assert_allclose(
            fl.CausalEffect(graph).estimate_effects_on_prediction(X, "c", predictor), expected
        )
        assert f"label={model.edges()[0].weight:.2f}" in make_dot(graph).source
    for bare in [("a", "b"), ("b", "c")], nx.DiGraph([("a", "b"), ("b", "c")]):
        assert fl.stats.fit_test(X, bare).df == 1
        assert "a -> b\n" in make_dot(bare).source
        with pytest.raises(ValueError, match="fit it with KnownGraph"):
            fl.CausalEffect(bare).estimate_effects_on_prediction(X, "c", predictor)


def test_edited_weights_keep_the_means():
    X = chain()
    model = fl.LiNGAM().fit(X)
    model.adjacency_matrix_[1, 0], model.adjacency_matrix_[2, 0] = 0, 3
    for own in model, pickle.loads(pickle.dumps(model)):
        assert_allclose(own.intercept_, X.mean() - own.adjacency_matrix_ @ X.mean())
        assert_allclose(own.residuals(X).mean(), 0, atol=1e-9)
        assert_allclose(own.intervene({}), X.mean())
