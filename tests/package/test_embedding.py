import ast
from pathlib import Path

import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.validation import check_is_fitted

import fastlingam as fl
from helpers import run_python

X = fl.datasets.make_lingam(4, 2000, noise="uniform", random_state=0).X


@pytest.mark.parametrize("name", ["LiNGAM", "DirectLiNGAM", "ICALiNGAM", "VARLiNGAM", "FastICA"])
def test_scikit_learns_conventions(name):
    model = getattr(fl, name)(random_state=0, n_threads=1)
    assert repr(model) == f"{name}(random_state=0, n_threads=1)"
    pipeline = make_pipeline(StandardScaler(), model).fit(X)
    check_is_fitted(pipeline)
    assert model.n_features_in_ == 4
    copy = clone(model)
    assert copy.get_params() == model.get_params()
    assert not hasattr(copy, "n_features_in_")
    with pytest.raises(ValueError, match="no parameter 'colour'"):
        copy.set_params(colour=1)


def test_nested_parameters():
    model = fl.VARLiNGAM(lingam_model=fl.ICALiNGAM()).set_params(lingam_model__max_iter=5)
    assert clone(model).get_params()["lingam_model__max_iter"] == 5


def test_importing_and_fitting_load_nothing_heavy_and_change_no_global_state():
    code = """
        import os, signal, sys, warnings, numpy as np
        def state():
            return (dict(os.environ), list(warnings.filters), np.geterr(), np.get_printoptions(),
                    signal.getsignal(signal.SIGINT), np.random.get_state()[1].tolist(),
                    sys.float_info.min / 4)
        before = state()
        import fastlingam as fl
        X = fl.datasets.make_lingam(3, 500, noise="uniform").X
        fl.LiNGAM().fit(X).summary(X, bootstrap=fl.LiNGAM().bootstrap(X, 2))
        assert state() == before
        print(sorted({"scipy", "sklearn", "pandas", "matplotlib", "pyarrow"} & set(sys.modules)))
    """
    assert run_python(code) == "[]"


def test_types_are_shipped():
    package = Path(fl.__file__).parent
    assert (package / "py.typed").exists()
    stub = ast.parse((package / "_core.pyi").read_text())
    declared = {node.name for node in stub.body if isinstance(node, ast.FunctionDef)}
    assert declared == {name for name in dir(fl._core) if name[0].islower()}


def test_pictures_and_exports_of_a_fitted_model(tmp_path):
    import matplotlib
    import networkx

    matplotlib.use("agg")
    frame = pd.DataFrame(X, columns=["<a>", 'b"', "=c", "δ"])
    model = fl.LiNGAM(random_state=0)
    assert model._repr_html_() is None
    edges = {(edge.cause, edge.effect) for edge in model.fit(frame).edges()}
    assert "&lt;a&gt;" in model._repr_html_()
    assert set(model.to_networkx().edges) == edges
    model.export(tmp_path / "graph.graphml")
    assert set(networkx.read_graphml(tmp_path / "graph.graphml").edges) == edges
    assert "δ" in [text.get_text() for text in model.plot().texts]
    model.report(tmp_path / "page.html", frame, bootstrap=model.bootstrap(frame, 5))
    assert "probability" in (tmp_path / "page.html").read_text(encoding="utf-8")
    with pytest.raises(ValueError, match="format must be one of"):
        model.export(tmp_path / "graph.png")


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", ["LiNGAM", "DirectLiNGAM", "ICALiNGAM", "VARLiNGAM", "FastICA"])
def test_scikit_learn_finds_no_fault_in_an_estimator(name):
    from sklearn.utils.estimator_checks import check_estimator

    check_estimator(getattr(fl, name)())


@pytest.mark.filterwarnings("ignore::fastlingam.AssumptionWarning")
def test_a_grid_search_needs_no_scorer():
    from sklearn.model_selection import GridSearchCV

    sim = fl.datasets.make_lingam(6, 600, density=0.5, random_state=0)
    backwards = fl.PriorKnowledge(tiers=[[v] for v in reversed(sim.causal_order)])
    search = GridSearchCV(fl.LiNGAM(), {"prior_knowledge": [backwards, None]}, cv=3).fit(sim.X)
    assert search.best_params_ == {"prior_knowledge": None}
    graphs = {"graph": [[], search.best_estimator_.edges()]}
    assert GridSearchCV(fl.KnownGraph([]), graphs, cv=3).fit(sim.X).best_index_ == 1


def test_scikit_learn_can_ask_everything_for_frames():
    import sklearn

    X = fl.datasets.make_lingam(3, 500, random_state=0).X
    with sklearn.config_context(transform_output="pandas"):
        assert list(fl.FastICA(2, random_state=0).fit_transform(X)) == ["fastica0", "fastica1"]
        own = fl.FastICA(2, random_state=0).set_output(transform="default")
        assert not hasattr(own.fit_transform(X), "columns")
