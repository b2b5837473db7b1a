"""Every public name of lingam is here with its arguments, or says that it is absent."""

import importlib
import pkgutil
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.linear_model import LinearRegression, LogisticRegression

import fastlingam as fl
from compat.test_estimators import assert_same
from fastlingam._compat.names import ABSENT, ABSENT_FROM_UTILS
from helpers import assert_takes_the_same_arguments, run_python

SIM = fl.datasets.make_lingam(5, 400, noise="uniform", density=0.6, random_state=0)
X, B = SIM.X + 1, SIM.adjacency_matrix
MANUAL = (Path(__file__).parents[2] / "docs/from-lingam.md").read_text(encoding="utf-8")


def test_each_name_is_here_or_says_so_and_is_in_the_manual(peer):
    for part in ("", ".utils", ".tools", ".hsic"):
        ours, theirs = (importlib.import_module(own + part) for own in ("fastlingam", "lingam"))
        for name in theirs.__all__:
            assert re.search(rf"^\|[^|]*`(\w+\.)?{name}`", MANUAL, re.MULTILINE), name
            if name in ABSENT | ABSENT_FROM_UTILS:
                assert not hasattr(ours, name)
                with pytest.raises(AttributeError, match="not in fastlingam; the nearest is"):
                    getattr(ours, name)
                with pytest.raises(ImportError, match="not in fastlingam; the nearest is"):
                    exec(f"from fastlingam{part} import {name}")
                continue
            mine, other = getattr(ours, name), getattr(theirs, name)
            assert_takes_the_same_arguments(mine, other)
            for member in (m for m in dir(other) if isinstance(other, type) and m[0] != "_"):
                assert hasattr(mine, member), (name, member)
                if callable(getattr(other, member)):
                    assert_takes_the_same_arguments(getattr(mine, member), getattr(other, member))


def test_each_submodule_has_its_classes_or_says_why_not(peer):
    for name in (own.name for own in pkgutil.iter_modules(peer.__path__)):
        home = f"lingam.{name}"
        classes = [own for own in peer.__all__ if getattr(peer, own).__module__ == home]
        if name == "experimental" or set(classes) & set(ABSENT):
            with pytest.raises(ImportError, match="the nearest is"):
                importlib.import_module(f"fastlingam.{name}")
        else:
            module = importlib.import_module(f"fastlingam.{name}")
            assert getattr(fl, name) is module
            assert all(getattr(module, own) is getattr(fl, own) for own in classes)


def test_none_of_it_loads_until_it_is_used():
    code = """
        import sys, fastlingam as fl
        fl.DirectLiNGAM().fit(fl.datasets.make_lingam(random_state=0).X)
        print([name for name in sys.modules if "_compat" in name and "fastlingam" in name])
        print(fl.hsic.hsic_test_gamma.__name__, hasattr(fl, "nothing"))
    """
    assert run_python(code).split() == ["[]", "hsic_test_gamma", "False"]


def test_private_members_can_be_read_and_assigned(peer):
    assert fl.DirectLiNGAM()._adjacency_matrix is fl.DirectLiNGAM()._causal_order is None
    assert not hasattr(fl.DirectLiNGAM(), "_lags")
    ours, theirs = fl.DirectLiNGAM().fit(X), peer.DirectLiNGAM().fit(X)
    assert ours._adjacency_matrix is ours.adjacency_matrix_
    for model in (ours, theirs):
        model._causal_order = [4, 3, 2, 1, 0]
        model._estimate_adjacency_matrix(X, prior_knowledge=1 - np.eye(5, k=1))
    assert_allclose(ours.adjacency_matrix_, theirs.adjacency_matrix_, atol=1e-9)
    assert_same(*(own.estimate_total_effect(X, 4, 0) for own in (ours, theirs)))
    assert ours.summary(X).startswith("DirectLiNGAM")
    blank = fl.ICALiNGAM()
    blank._adjacency_matrix, blank._causal_order = B.copy(), SIM.causal_order
    assert_allclose(blank.total_effects(0), np.linalg.inv(np.eye(5) - B)[:, 0], atol=1e-12)

    series = fl.datasets.make_var_lingam(3, 1000, lags=2, random_state=0)
    model = fl.VARLiNGAM(4)
    assert (model._lags, model.fit(series.X)._lags) == (4, 2)
    model._adjacency_matrices = series.adjacency_matrices
    assert_array_equal(model.adjacency_matrices_, series.adjacency_matrices)
    groups = fl.MultiGroupDirectLiNGAM().fit([X, X[::2]])
    groups._adjacency_matrices = [B, 2 * B]
    assert_array_equal(groups.adjacency_matrices_, [B, 2 * B])


def test_a_script_can_derive_an_estimator_of_its_own():
    from fastlingam.base import _BaseLiNGAM

    class Fixed(_BaseLiNGAM):
        def fit(self, X):
            self._causal_order = list(SIM.causal_order)
            return self._estimate_adjacency_matrix(X)

    own, usual = Fixed(0).fit(X), fl.DirectLiNGAM().fit(X)
    assert isinstance(usual, _BaseLiNGAM)
    assert_allclose(own.adjacency_matrix_, B, atol=0.15)
    ends = SIM.causal_order[0], SIM.causal_order[-1]
    assert_same(own.estimate_total_effect(X, *ends), usual.estimate_total_effect(X, *ends), 0.05)
    assert own.get_error_independence_p_values(X).shape == (5, 5)
    assert_allclose(np.mean(own.bootstrap(X, 10).adjacency_matrices_, 0), B, atol=0.2)
    assert fl.VARLiNGAM(lingam_model=Fixed()).fit(X).causal_order_ == list(SIM.causal_order)


def test_results_take_arrays_with_nan(peer):
    matrices = np.array([B, B, 0 * B])
    matrices[:2, 0, 1] = matrices[:2, 1, 0] = np.nan
    ours, theirs = (own.BootstrapResult(matrices, matrices) for own in (fl, peer))
    assert_same(ours.adjacency_matrices_, matrices)
    for method in ("get_causal_direction_counts", "get_probabilities"):
        assert_same(getattr(ours, method)(), getattr(theirs, method)())


@pytest.mark.parametrize("form", ["model", "matrix", "list"])
def test_causal_effect(peer, form):
    target = SIM.causal_order[-1]
    others, y = np.delete(X, target, axis=1), X[:, target]
    ours, theirs = (
        own.CausalEffect(
            {"model": own.DirectLiNGAM().fit(X), "matrix": B, "list": B.tolist()}[form]
        )
        for own in (fl, peer)
    )
    linear, classifier = LinearRegression().fit(others, y), LogisticRegression().fit(others, y > 1)
    for model in (linear, classifier):
        assert_same(
            *(own.estimate_effects_on_prediction(X, target, model) for own in (ours, theirs))
        )
    for cause in np.flatnonzero(B[target]):
        arguments = X, target, linear, cause, 5.0
        assert_same(*(own.estimate_optimal_intervention(*arguments) for own in (ours, theirs)))


@pytest.mark.parametrize("bw_method", ["mdbs", "scott", "silverman"])
def test_hsic(peer, bw_method):
    pairs = [(X[:, 0], X[:, 1]), (X[:77, :1], X[-77:, 1:2])]
    for x, y in pairs + [(X[:, :2], X[:, 2:]), (X[:, 0], X[::-1, 1:])] * (bw_method == "mdbs"):
        assert_same(*(own.hsic.hsic_test_gamma(x, y, bw_method) for own in (fl, peer)))
    assert_same(*(own.hsic.get_kernel_width(X) for own in (fl, peer)))
    (_, centred), theirs = (own.hsic.get_gram_matrix(X, 1.3) for own in (fl, peer))
    assert_same(centred, theirs[1])
    assert_same(*(own.hsic.hsic_teststat(centred, centred, 400) for own in (fl, peer)))


@pytest.mark.parametrize("rows", [33, 257])
def test_hsic_of_several_columns_holds_its_level(rows):
    tables = np.random.default_rng(rows).exponential(size=(600, rows, 4))
    p_values = np.array([fl.hsic.hsic_test_gamma(own[:, 0], own[:, 1:])[1] for own in tables])
    assert 0.025 < np.mean(p_values < 0.05) < 0.085


def test_the_bootstrap_with_imputation(peer):
    holed = np.where(np.random.default_rng(0).random(X.shape) < 0.03, np.nan, X)[:150]
    importlib.import_module("lingam.tools")
    ours, theirs = (
        own.tools.bootstrap_with_imputation(holed, 2, 2, random_state=1) for own in (fl, peer)
    )
    assert_same(ours, theirs, 1e-7)

    class Zeros(fl.tools.BaseMultipleImputation):
        def fit_transform(self, X):
            return [np.nan_to_num(X)] * 3

    class Fixed(fl.tools.BaseMultiGroupCDModel):
        def __init__(self, answer):
            self.answer = answer

        def before_imputation(self, X):
            assert np.isnan(X).any()

        def fit(self, X_list):
            return self.answer

    def run(answer):
        return fl.tools.bootstrap_with_imputation(holed, 2, imp=Zeros(), cd_model=Fixed(answer))

    assert [own.shape for own in run((range(5), B))] == [
        (2, 5),
        (2, 5, 5),
        (2, 150),
        (2, 3, 150, 5),
    ]
    for answer in [range(5), B], ([0] * 5, B), (range(5), B[1:]), (range(5), B.astype(str)):
        with pytest.raises(ValueError, match="cd_model"):
            run(answer)


def drawn(graph):
    """Its statements, in any order."""
    return sorted(graph.body)


def test_drawings_of_probabilities(peer):
    shares = np.random.default_rng(3).random((7, 7)) * np.tri(7, k=-1)
    for name, arguments, options in [
        ("make_dot_ancestors", (6,), {"treatment_vars": [0, 1], "alpha": 0.4}),
        ("make_dot_ancestors", ([5, 6],), {"max_anc": 1, "labels": list("abcdefg")}),
        ("make_dot_descendants", (0,), {"alpha": 0.3, "max_dsc": 2}),
        ("make_dot_paths", (0, 6), {"alpha": 0.3}),
        ("make_dot_paths", (6, 0), {}),
    ]:
        ours, theirs = (
            getattr(own.utils, name)(shares, *arguments, **options) for own in (fl, peer)
        )
        assert drawn(ours) == drawn(theirs)
    pairs = shares + shares.T
    ours, theirs = (
        own.utils.make_dot_for_nan_probability_matrix(pairs, None, 0.5) for own in (fl, peer)
    )
    assert drawn(ours) == drawn(theirs)


@pytest.mark.parametrize(
    "options", [{}, {"max_dsc": 1, "max_anc": 0}, {"draw_others": False, "lower_limit": 0.6}]
)
def test_a_highlight_has_the_same_boxes_and_weights(peer, options):
    def labels(library):
        text = library.utils.make_dot_highlight(
            B, int(SIM.causal_order[2]), cmap="cool", **options
        ).source
        boxes = [
            re.findall(r'label="?([\w .-]+?)["\]]? ?(?:\w+=|\n)', own)
            for own in text.split("subgraph")
        ]
        return sorted(sorted(own for own in box if own[0].isalpha()) for box in boxes), sorted(
            re.findall(r"label=(-?\d\.\d\d)", text)
        )

    assert labels(fl) == labels(peer)
    assert labels(fl)[1]


def test_common_edges_and_distances(peer, capsys):
    matrices = np.random.default_rng(0).choice([0, 1.0], (2, 30, 4, 4)) * np.tri(4, k=-1)
    matrices[:, :9, 0, 1] = matrices[:, :9, 1, 0] = np.nan
    results = [fl.BootstrapResult(own, None) for own in matrices]
    for mode in ("across", "per"):
        printed = []
        for library in (fl, peer):
            shares = library.utils.get_common_edge_probabilities(results, mode)
            library.utils.print_common_edge_directions(shares, 0.05, list("abcd"))
            printed.append(capsys.readouterr().out)
        assert printed[0] == printed[1] != ""
    for most in (None, 1):
        ours, theirs = (own.utils.calculate_distance_from_root_nodes(B, most) for own in (fl, peer))
        assert ours == theirs


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("seed", range(3))
def test_indices_of_fit(peer, seed):
    sim = fl.datasets.make_lingam(6, 300, density=0.35, random_state=seed)
    ours, theirs = (own.utils.evaluate_model_fit(sim.adjacency_matrix, sim.X) for own in (fl, peer))
    pd.testing.assert_frame_equal(ours, theirs, rtol=2e-3, atol=2e-3, check_dtype=False)


@pytest.mark.filterwarnings("ignore")
def test_a_hidden_cause_improves_the_indices():
    pytest.importorskip("semopy")
    a, b, c, hidden = np.random.default_rng(0).uniform(size=(4, 500))
    table, weights = np.c_[a, a + b + hidden, a + c + hidden], np.zeros((3, 3))
    weights[1:, 0] = 1
    assert fl.utils.evaluate_model_fit(weights, table).chi2["Value"] > 50
    weights[1, 2] = weights[2, 1] = np.nan
    assert fl.utils.evaluate_model_fit(weights, table).chi2["Value"] < 0.1


@pytest.mark.parametrize(
    "call",
    [
        lambda own: own.CausalEffect(1).estimate_effects_on_prediction(X, 0, None),
        lambda own: own.CausalEffect(B[1:]).estimate_effects_on_prediction(X, 0, None),
        lambda own: own.CausalEffect(B + B.T).estimate_effects_on_prediction(X, 0, None),
        lambda own: own.CausalEffect(B).estimate_effects_on_prediction(X, 0, [0]),
        lambda own: own.CausalEffect(B).estimate_optimal_intervention(X, 0, [0], 1, 0),
        lambda own: own.tools.bootstrap_with_imputation(X, 0),
        lambda own: own.tools.bootstrap_with_imputation(X, 1, 1.5),
        lambda own: own.tools.bootstrap_with_imputation(X, 1, imp=object()),
        lambda own: own.tools.bootstrap_with_imputation(X, 1, prior_knowledge=np.eye(2)),
        lambda own: own.utils.make_dot(B, path=3),
        lambda own: own.utils.make_dot(B, path=(0, 1), path_color="no colour"),
        lambda own: own.utils.make_dot_highlight(B, 5),
        lambda own: own.utils.make_dot_highlight(B, "0"),
        lambda own: own.utils.make_dot_highlight(B, 0, ["a"]),
        lambda own: own.utils.make_dot_highlight(B, 0, max_dsc=-1),
        lambda own: own.utils.make_dot_highlight(B, 0, draw_others=1),
        lambda own: own.utils.make_dot_highlight(B, 0, vmargin=0),
        lambda own: own.utils.make_dot_highlight(B, 0, cmap="no map"),
        lambda own: own.utils.make_dot_ancestors(B, None),
        lambda own: own.utils.make_dot_ancestors(B, 0, alpha=2),
        lambda own: own.utils.make_dot_descendants(B, 9),
        lambda own: own.utils.make_dot_descendants(B, 0, max_dsc=1.5),
        lambda own: own.utils.make_dot_paths(B, 1, 1),
        lambda own: own.utils.make_dot_for_nan_probability_matrix(B[1:]),
        lambda own: own.utils.calculate_distance_from_root_nodes(np.ones((2, 2))),
        lambda own: own.utils.calculate_distance_from_root_nodes(B, 1.0),
        lambda own: own.utils.evaluate_model_fit(B, X[:, 1:]),
        lambda own: own.utils.evaluate_model_fit(B, X, [0]),
        lambda own: own.utils.get_common_edge_probabilities(1),
        lambda own: own.utils.get_common_edge_probabilities([1]),
        lambda own: own.utils.print_common_edge_directions([B, B]),
        lambda own: own.utils.print_common_edge_directions(B),
    ],
)
def test_wrong_input_is_the_same_kind_of_error(peer, call):
    importlib.import_module("lingam.tools")
    with pytest.raises((ValueError, TypeError, AttributeError)) as theirs:
        call(peer)
    with pytest.raises(theirs.type):
        call(fl)


def test_dowhy_can_learn_a_graph_with_ours():
    learners = pytest.importorskip("dowhy.graph_learners.lingam")
    frame = pd.DataFrame(X, columns=list("abcde"))
    ours, theirs = (
        learners.LINGAM(frame, f"{library}.DirectLiNGAM", measure="pwling").learn_graph()
        for library in ("fastlingam", pytest.importorskip("lingam").__name__)
    )
    assert re.findall(r"\w -> \w", ours) == re.findall(r"\w -> \w", theirs) != []


def test_causal_learns_calls_work():
    """Its manual passes these arguments by position, and reads these members."""
    series = fl.datasets.make_var_lingam(3, 500, random_state=0).X
    assert fl.ICALiNGAM(0, 1000).fit(X).adjacency_matrix_.shape == (5, 5)
    assert fl.DirectLiNGAM(None, None, False, "pwling").fit(X).causal_order_
    model = fl.VARLiNGAM(1, "bic", False, None, None, None).fit(series)
    assert (model.adjacency_matrices_[1].shape, model.residuals_.shape) == ((3, 3), (499, 3))
    assert len(fl.RCD(2, 0.01, 0.01, 0.01, False, "mdbs").fit(X).ancestors_list_) == 5
    model = fl.VARMALiNGAM((1, 1), "bic", False, 100, None, None, None, None).fit(series)
    assert model.adjacency_matrices_[0].shape == (2, 3, 3)
    panel = fl.LongitudinalLiNGAM(n_lags=1, measure="pwling", random_state=None).fit(
        [X, X[::-1] ** 2]
    )
    assert len(panel.causal_orders_) == 2
