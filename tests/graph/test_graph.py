import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import fastlingam as fl
from fastlingam._graph.graph import Graph
from fastlingam._graph.paths import path_sum, total_effects
from helpers import run_python

X = fl.datasets.make_lingam(6, 1000, noise="uniform", random_state=0).X
SERIES = fl.datasets.make_var_lingam(4, 1000, lags=2, noise="uniform", random_state=0).X


@pytest.mark.parametrize("seed", range(20))
def test_sparse_routines_agree_with_dense_algebra(seed):
    rng = np.random.default_rng(seed)
    size, lags = 1 + seed, seed % 3
    now = fl.datasets.make_lingam(size, 2, density=rng.random(), random_state=seed).adjacency_matrix
    past = rng.normal(size=(size, size * lags)) * (rng.random((size, size * lags)) < 0.2)
    weights = np.hstack([now, past])
    graph = Graph.from_dense(weights)
    assert_array_equal(graph.to_dense(), weights)
    assert_array_equal(graph.to_sparse().toarray(), weights)

    expected = np.linalg.solve(np.eye(size) - now, weights)
    assert_allclose(total_effects(graph, (1, None)).to_dense(), expected, atol=1e-9)
    for cause in range(1, weights.shape[1]):
        assert path_sum(graph, cause, 0) == pytest.approx(expected[0, cause], abs=1e-9)
    table, intercept = rng.normal(size=(70, weights.shape[1])), rng.normal(size=size)
    residuals = fl._core.residuals(table, graph, intercept, (2, None))
    assert_allclose(residuals, table[:, :size] - table @ weights.T - intercept, atol=1e-12)


@pytest.mark.parametrize("places", [[4], [-1], [2, 1], [1, 1]])
def test_the_core_refuses_edges_that_do_not_fit(places):
    with pytest.raises(ValueError, match="do not fit"):
        fl._core.topological_order(Graph((2, 2), np.array(places), np.ones(len(places))))


def test_to_sparse_is_laid_out_as_the_dense_weights_are():
    for kind in (fl.LiNGAM, fl.DirectLiNGAM, fl.ICALiNGAM):
        model = kind(random_state=0).fit(X)
        sparse = model.to_sparse()
        assert sparse.nnz == len(model.edges())
        assert_array_equal(sparse.toarray(), model.adjacency_matrix_)
        sparse.data[:] = 0
        assert model.to_sparse().data.all()
    groups = fl.MultiGroupDirectLiNGAM().fit([X[:500], X[500:]])
    for model in (groups, fl.VARLiNGAM(2, None).fit(SERIES)):
        assert_array_equal([m.toarray() for m in model.to_sparse()], model.adjacency_matrices_)


def test_once_made_the_dense_view_is_what_counts(tmp_path):
    model = fl.LiNGAM().fit(X)
    before = model.to_dict()
    dropped, changed, *_ = model.edges()
    model.adjacency_matrix_[dropped.effect, dropped.cause] = 0
    model.adjacency_matrix_[changed.effect, changed.cause] = 9
    model.save(tmp_path / "edited.npz")
    for edited in (model, fl.load(tmp_path / "edited.npz")):
        after = edited.to_dict()
        assert edited.edges()[0] == fl.Edge(changed.cause, changed.effect, 9)
        assert edited.to_sparse()[changed.effect, changed.cause] == 9
        for key in ("cause", "effect", "weight", "p_value", "reversal_cost"):
            assert [e[key] for e in after["edges"][1:]] == [e[key] for e in before["edges"][2:]]
        assert all("not checked" in edge["reasons"][2] for edge in after["edges"])
        assert after["model_fit"]["df"] == before["model_fit"]["df"] + 1

    series = fl.VARLiNGAM(2, None).fit(SERIES)
    series.adjacency_matrices_[1:] = 0
    assert {edge.lag for edge in series.edges()} == {0}


def test_a_confounded_pair_is_nan_only_in_the_dense_view(tmp_path):
    model = fl.DirectLiNGAM().fit(X)
    gone, *others = model.edges()
    ends = [gone.cause, gone.effect]
    model.adjacency_matrix_[ends, ends[::-1]] = np.nan
    model.save(tmp_path / "marked.npz")
    loaded = fl.load(tmp_path / "marked.npz")
    assert loaded.edges() == others
    assert np.isfinite(loaded.to_sparse().data).all()
    assert_array_equal(loaded.adjacency_matrix_, model.adjacency_matrix_)


def test_edge_tests_run_once_and_follow_the_correction(monkeypatch):
    calls = []
    real = fl._core.unpruned_estimates
    monkeypatch.setattr(fl._core, "unpruned_estimates", lambda *a: calls.append(1) or real(*a))
    model = fl.DirectLiNGAM().fit(X[:100])
    plain = model.to_dict()
    model.summary(X), model.to_networkx(), model._repr_html_()
    assert len(calls) == 1
    adjusted = model.set_params(correction="bonferroni").to_dict()
    for one, other in zip(plain["edges"], adjusted["edges"], strict=True):
        assert other["p_value"] == pytest.approx(min(1, 15 * one["p_value"]), rel=1e-9, abs=0)
    assert model.to_dict()["findings"] is not None
    assert model.fit(X).to_dict()["findings"] is None


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.slow
def test_twenty_thousand_variables_take_little_memory(tmp_path):
    code = f"""
        import re, numpy as np, fastlingam as fl
        from fastlingam._graph.fitted import Equations, Fitted
        from fastlingam._graph.graph import EditableGraph, Graph

        size, rng = 20000, np.random.default_rng(0)
        ends = np.sort(rng.integers(size, size=(41000, 2)))
        ends = ends[ends[:, 0] < ends[:, 1]]
        places = np.sort(rng.permutation(np.unique(ends @ [1, size]))[:40000])
        facts = {{"reversal_cost": rng.exponential(size=40000)}}
        graph = Graph((size, size), places, rng.normal(size=40000), statistics=facts)
        equations = Equations(EditableGraph(graph), *np.ones((3, size)), 1000)
        model = fl.LiNGAM()
        names = tuple(f"gene{{j}}" for j in range(size))
        model._keep(Fitted(names, list(range(size)), [equations]))

        assert len(model.edges()) == len(model.to_dict()["edges"]) == 40000
        assert model.summary().count("gene") == size + 2 * 40000
        for format in ("json", "csv", "dot", "graphml"):
            model.export({str(tmp_path / "graph")!r}, format=format)
        model.save({str(tmp_path / "model")!r})
        assert fl.load({str(tmp_path / "model")!r}).edges() == model.edges()
        print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
    """
    assert 1024 * int(run_python(code)) < 200e6
