import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import fastlingam as fl
from fastlingam.datasets import make_lingam, make_var_lingam


def assert_same(ours, theirs):
    if isinstance(theirs, dict):
        assert list(ours) == list(theirs)
        ours, theirs = list(ours.values()), list(theirs.values())
    if isinstance(theirs, list):
        assert isinstance(ours, list)
        for mine, other in zip(ours, theirs, strict=True):
            assert_same(mine, other)
    else:
        assert_allclose(ours, theirs, rtol=1e-12)
        assert np.shape(ours) == np.shape(theirs)


@pytest.fixture(params=["table", "series"])
def results(request, peer):
    """Ours, and the peer's made from the same draws."""
    if request.param == "table":
        ours = fl.DirectLiNGAM(0).bootstrap(make_lingam(12, 120, random_state=0).X, 60)
        return ours, peer.BootstrapResult(ours.adjacency_matrices_, ours.total_effects_)
    X = make_var_lingam(3, 200, lags=2, random_state=1).X
    ours = fl.VARLiNGAM(2, None, random_state=0).bootstrap(X, 60)
    return ours, peer.var_lingam.VARBootstrapResult(ours.adjacency_matrices_, ours.total_effects_)


@pytest.mark.parametrize("least", [None, 0.3, 100])
def test_summaries_equal_the_peers(results, least):
    calls = [("get_probabilities", least), ("get_total_causal_effects", least)]
    for method in ("get_causal_direction_counts", "get_directed_acyclic_graph_counts"):
        calls += [(method, most, least, split) for most in (None, 4) for split in (False, True)]
    for name, *arguments in calls:
        assert_same(*(getattr(result, name)(*arguments) for result in results))


@pytest.mark.parametrize("least", [None, 0.3])
def test_paths_equal_the_peers(results, least):
    lagged = isinstance(results[0], fl.VARBootstrapResult)
    listed = 0
    for cause in range(3):
        for effect in range(3 if lagged else 12):
            for lags in [(0, 0), (2, 0), (2, 1)] if lagged else [()]:
                if cause != effect or lags in [(2, 0), (2, 1)]:
                    found = [result.get_paths(cause, effect, *lags, least) for result in results]
                    assert_same(*found)
                    listed += len(found[0]["path"])
    assert listed > 10


def test_the_same_arguments_are_refused(results):
    for result in results:
        for call in (
            lambda r: r.get_probabilities(0),
            lambda r: r.get_total_causal_effects(-1),
            lambda r: r.get_causal_direction_counts(0),
            lambda r: r.get_directed_acyclic_graph_counts(1.5),
        ):
            with pytest.raises(ValueError, match=r"min_causal_effect|n_directions|n_dags"):
                call(result)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_total_effects_equal_those_of_the_peers_own_bootstrap(peer):
    X = make_var_lingam(3, 300, random_state=0).X
    for theirs in (peer.DirectLiNGAM().bootstrap(X, 3), peer.VARLiNGAM().bootstrap(X, 3)):
        ours = getattr(fl, type(theirs).__name__)(theirs.adjacency_matrices_, None)
        assert_allclose(ours.total_effects_, theirs.total_effects_, atol=1e-12)


def test_the_edge_table_is_that_of_the_dense_draws():
    frame = pd.DataFrame(make_var_lingam(4, 80, random_state=0).X, columns=list("abcd"))
    result = fl.VARLiNGAM(random_state=0).bootstrap(frame, 75)
    edges = result.edges(confidence=0.8)
    assert len(edges) == result.adjacency_matrices_.any(axis=0).sum()
    for edge in edges:
        column = "abcd".index(edge.cause) + 4 * edge.lag
        weights = result.adjacency_matrices_[:, "abcd".index(edge.effect), column]
        assert edge.probability == np.mean(weights != 0)
        expected = np.quantile(weights, [0.1, 0.5, 0.9], method="weibull")
        assert_allclose([edge.lower, edge.median, edge.upper], expected, atol=1e-12)
    assert result.edges(0.5, confidence=0.8) == [edge for edge in edges if edge.probability >= 0.5]


def test_too_many_paths_are_refused_but_their_sum_is_not():
    result = fl.BootstrapResult([np.tri(60, k=-1)], None)
    assert result.total_effects_[0, 59, 0] == 2**58
    with pytest.raises(ValueError, match=r"2\.88e\+17 paths.*get_total_causal_effects"):
        result.get_paths(0, 59)
