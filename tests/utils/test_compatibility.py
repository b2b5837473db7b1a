"""`import fastlingam as lingam` must be a user's only change."""

from itertools import permutations

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import fastlingam as fl
from helpers import assert_takes_the_same_arguments

CLASSES = ["DirectLiNGAM", "ICALiNGAM", "MultiGroupDirectLiNGAM", "VARLiNGAM"]
SIMULATION = fl.datasets.make_lingam(6, 3000, noise="uniform", density=0.6, random_state=0)
X, B = SIMULATION.X, SIMULATION.adjacency_matrix


@pytest.mark.parametrize("name", [*CLASSES, "BootstrapResult", "VARBootstrapResult"])
def test_classes_have_every_member_with_the_same_arguments(peer, name):
    ours, theirs = getattr(fl, name), getattr(peer, name, None) or getattr(peer.var_lingam, name)
    for member in ["__init__", *(m for m in dir(theirs) if not m.startswith("_"))]:
        assert hasattr(ours, member)
        if callable(getattr(theirs, member)):
            assert_takes_the_same_arguments(getattr(ours, member), getattr(theirs, member))


@pytest.mark.parametrize("name", fl.utils.__all__)
def test_utils_take_the_same_arguments(peer, name):
    assert_takes_the_same_arguments(getattr(fl.utils, name), getattr(peer.utils, name))


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", CLASSES)
def test_a_script_runs_unchanged(peer, name):
    def script(lingam):
        grouped, lagged = name.startswith("Multi"), name.startswith("VAR")
        data = [X[:400], X[400:700]] if grouped else X[:1000] - X[:1000].mean(axis=0)
        model = getattr(lingam, name)(random_state=0).fit(data)
        assert isinstance(model.causal_order_, list)
        weights = np.array(
            model.adjacency_matrices_ if grouped or lagged else model.adjacency_matrix_
        )
        first, *_, last = SIMULATION.causal_order
        effect = model.estimate_total_effect(data, first, last)
        p_values = model.get_error_independence_p_values(*[data] * (not lagged))
        result = model.bootstrap(data, 2)
        result = result[0] if grouped else result
        shaped = (
            p_values,
            result.adjacency_matrices_,
            result.total_effects_,
            result.get_probabilities(),
        )
        return weights, effect, [np.shape(value) for value in shaped]

    ours, theirs = script(fl), script(peer)
    assert_allclose(ours[0], theirs[0], atol=0.1)
    assert_allclose(ours[1], theirs[1], atol=0.1)
    assert ours[2] == theirs[2]


def test_pwling_fast_is_pwling():
    assert fl.DirectLiNGAM(measure="pwling_fast").fit(X).edges() == fl.DirectLiNGAM().fit(X).edges()


@pytest.fixture
def both(peer):
    return lambda name, *a, **k: [getattr(m.utils, name)(*a, **k) for m in (fl, peer)]


def test_graph_utils(both):
    for claims in [(), ([0], [2], [(0, 1)], [(1, 2), (0, 1)]), ([0], [0], [(1, 0)])]:
        assert_array_equal(*both("make_prior_knowledge", 4, *claims))
    for name in ("get_sink_variables", "get_exo_variables"):
        ours, theirs = both(name, B)
        assert ours == theirs
    for ends in permutations(range(6), 2):
        assert_allclose(*both("calculate_total_effect", B, *ends))
        for least in (0.0, 0.5):
            ours, theirs = both("find_all_paths", B, *ends, least)
            assert ours[0] == theirs[0]
            assert_allclose(ours[1], theirs[1])


def test_regression_utils(both):
    for gamma in (0.5, 1.0, 2.0):
        for target in range(6):
            predictors = [j for j in (5, 0, 3, 2, 1, 4) if j != target]
            assert_allclose(*both("predict_adaptive_lasso", X[:80], predictors, target, gamma))
    assert_allclose(*both("remove_effect", X, [4, 1]), atol=1e-10)
    ours, theirs = (result[1] for result in both("remove_effect", X, [4, 1], True))
    assert list(ours) == list(theirs)
    assert_allclose(list(ours.values()), list(theirs.values()))


@pytest.mark.parametrize("split", [False, True])
@pytest.mark.parametrize("labels", [None, list("abcdef")])
def test_printing(both, capsys, split, labels):
    result = fl.DirectLiNGAM(0).bootstrap(X[:100], 7)
    for name, counts in [
        ("print_causal_directions", result.get_causal_direction_counts(5, None, split)),
        ("print_dagc", result.get_directed_acyclic_graph_counts(2, None, split)),
    ]:
        both(name, counts, 7, labels)
        lines = capsys.readouterr().out.splitlines()
        assert lines[: len(lines) // 2] == lines[len(lines) // 2 :] != []


CHAIN = np.array([[0, 0, 0], [0.5, 0, 0], [0.005, -2, 0]])
LOOP = CHAIN + np.outer([1, 0, 0], [0, 1, 0])


@pytest.mark.parametrize(
    ("matrix", "options"),
    [
        (B, {}),
        (B, {"labels": list("abcdef"), "lower_limit": 0.5}),
        (CHAIN, {"prediction_feature_indices": [0, 1]}),
        (CHAIN, {"prediction_feature_indices": [0, 1], "prediction_coefs": [0.3, 0.001]}),
        (CHAIN, {"prediction_feature_indices": [0, 1], "prediction_feature_importance": [3, 0]}),
        (CHAIN, {"path": (0, 2), "path_color": "red"}),
        (CHAIN, {"path": (1, 2)}),
        (LOOP, {"detect_cycle": True, "path": (0, 2)}),
        (CHAIN + np.where(np.eye(3, k=2) + np.eye(3, k=-2), np.nan, 0), {}),
        (CHAIN[:2], {"ignore_shape": True}),
    ],
)
def test_make_dot_draws_the_same_nodes_and_edges(both, matrix, options):
    ours, theirs = (
        {line.strip() for line in graph.body} - {"{", "}", "rank=same"}
        for graph in both("make_dot", matrix, **options)
    )
    assert ours == theirs


@pytest.mark.parametrize(
    "call",
    [
        lambda lingam: lingam.utils.make_dot(CHAIN[:2]),
        lambda lingam: lingam.utils.make_dot(CHAIN, ["a"]),
        lambda lingam: lingam.utils.make_dot(CHAIN, path=(0, 7)),
        lambda lingam: lingam.utils.find_all_paths(LOOP, 0, 2),
        lambda lingam: lingam.utils.calculate_total_effect(LOOP, 0, 2),
        lambda lingam: lingam.utils.calculate_total_effect(CHAIN, 1, 1),
        lambda lingam: lingam.utils.calculate_total_effect(CHAIN, 0, 2, [True, False, True]),
        lambda lingam: lingam.DirectLiNGAM(prior_knowledge=CHAIN).fit(X),
        lambda lingam: lingam.DirectLiNGAM(prior_knowledge=1 - 2 * np.eye(6)).fit(X),
        lambda lingam: lingam.DirectLiNGAM().bootstrap(X, 0),
        lambda lingam: lingam.MultiGroupDirectLiNGAM().fit([X, X[:, :3]]),
        lambda lingam: lingam.MultiGroupDirectLiNGAM().fit(X),
        lambda lingam: lingam.VARLiNGAM(lingam_model="direct").fit(X),
    ],
)
def test_the_same_mistakes_raise_value_errors(peer, call):
    for lingam in (fl, peer):
        with pytest.raises(ValueError):  # noqa: PT011 - the wording is each library's own
            call(lingam)


def test_a_label_that_starts_with_a_percent_sign_is_drawn_as_typed():
    pygraphviz = pytest.importorskip("pygraphviz")
    dot = fl.utils.make_dot([[0, 0], [1, 0]], ["%fat", "weight"], prediction_feature_indices=[0])
    drawing = pygraphviz.AGraph(dot.source).draw(format="svg", prog="dot").decode()
    assert drawing.count(">%fat</text>") == 1
    assert drawing.count("<ellipse") == 3
