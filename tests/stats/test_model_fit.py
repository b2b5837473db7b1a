import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import fastlingam as fl
import reference.stats
from fastlingam.datasets import make_lingam, make_var_lingam
from fastlingam.stats import difference_test, fit_test

NOISES = ["uniform", "laplace", "exponential", "mixed"]


@pytest.mark.parametrize("method", ["t2", "t3"])
@pytest.mark.parametrize("seed", range(3))
def test_statistics_equal_the_references(method, seed):
    X = make_lingam(7, 501, density=0.4, random_state=seed).X
    model = fl.DirectLiNGAM().fit(X)
    order = model.causal_order_
    edges = model.adjacency_matrix_[np.ix_(order, order)] != 0
    expected = getattr(reference.stats, method)(X[:, order], edges)
    tests = [model.fit_test(X, method=method), fit_test(X, model, method=method)]
    for test in tests + [model.fit_test()] * (method == "t3"):
        assert test.statistic == pytest.approx(expected)
        assert test.df == 21 - edges.sum()


def without_an_edge(weights):
    smaller = weights.copy()
    smaller[tuple(np.argwhere(weights)[0])] = 0
    return smaller


@pytest.mark.parametrize("method", ["t2", "t3"])
@pytest.mark.parametrize("noise", NOISES)
@pytest.mark.slow
def test_size_and_power(method, noise):
    sound, spare, lacking, needed = [], [], [], []
    for seed in range(600):
        sim = make_lingam(6, 1000, noise=noise, density=0.5, random_state=seed)
        X, truth = sim.X, sim.adjacency_matrix
        if not 0 < np.count_nonzero(truth) < 15:
            continue
        place = np.argsort(sim.causal_order)
        sound.append(fit_test(X, truth, method=method).p_value)
        spare.append(difference_test(X, place < place[:, None], truth, method=method).p_value)
        if seed < 50:
            lacking.append(fit_test(X, without_an_edge(truth), method=method).p_value)
            needed.append(difference_test(X, truth, without_an_edge(truth), method=method).p_value)
    for null in (sound, spare):
        assert 0.03 <= np.mean(np.less(null, 0.05)) <= 0.08
    for alternative in (lacking, needed):
        assert np.mean(np.less(alternative, 0.05)) > 0.95


@pytest.mark.parametrize(("rows", "statistic"), [(150, "t3"), (1500, "t2")])
@pytest.mark.parametrize("seed", range(5))
def test_algorithm_d_equals_refitting_from_scratch(rows, statistic, seed):
    X = make_lingam(8, rows, weight_range=(0.02, 0.3), density=0.4, random_state=seed).X
    model = fl.DirectLiNGAM(pruning="model_fit").fit(X)
    by_place = np.ix_(model.causal_order_, model.causal_order_)
    wald = model.wald_tests().statistic[by_place]
    ordered = X[:, model.causal_order_]
    expected = reference.stats.algorithm_d(ordered, wald, getattr(reference.stats, statistic))
    assert_array_equal(model.adjacency_matrix_[by_place] != 0, expected)


def test_series_and_groups():
    X = make_var_lingam(4, 3000, noise="uniform", random_state=0).X
    series = fl.VARLiNGAM(random_state=0).fit(X)
    assert series.fit_test().df == 6 + 16 - len(series.edges())
    assert series.fit_test(X, method="t3").statistic == pytest.approx(series.fit_test().statistic)
    assert series.fit_test(X).p_value > 0.01 < series.independence_test(X).p_value
    halves = np.split(make_lingam(5, 2000, density=0.4, random_state=0).X, 2)
    joint = fl.MultiGroupDirectLiNGAM().fit(halves)
    assert len(joint.fit_test(halves)) == len(joint.wald_tests()) == 2


def test_refusals():
    X = make_lingam(30, 400, random_state=0).X
    empty, full = np.zeros((30, 30)), np.tri(30, k=-1)
    with pytest.raises(ValueError, match="400 rows and 435 omitted edges; use method='t3'"):
        fit_test(X, empty, method="t2")
    with pytest.warns(fl.LiNGAMWarning, match="saturated"):
        assert fit_test(X, full) == fl.stats.TestResult(0, 0, 1)
    assert "saturated" in fl.DirectLiNGAM(pruning=None).fit(X).summary()
    with pytest.raises(ValueError, match="graph: the graph has a cycle"):
        fit_test(X, full + full.T)
    with pytest.raises(ValueError, match=r"not nested.*from column 0 to column 1"):
        difference_test(X, empty, full)


def test_a_graph_is_matched_to_the_table_by_name():
    frame = pd.DataFrame(make_lingam(5, 500, density=0.4, random_state=0).X, columns=list("abcde"))
    model = fl.DirectLiNGAM().fit(frame)
    expected = fit_test(frame, model).statistic
    assert fit_test(frame[list("cdeab")], model).statistic == pytest.approx(expected)
    labelled = pd.DataFrame(model.adjacency_matrix_, frame.columns, frame.columns)
    shuffled = labelled.loc[list("edcba"), list("bdace")]
    assert fit_test(frame, shuffled, method="t3").statistic == pytest.approx(
        fit_test(frame, labelled, method="t3").statistic
    )
    with pytest.warns(fl.LiNGAMWarning, match="names 'e', which the data lack"):
        fit_test(frame.rename(columns={"e": "f"}), model)
    with pytest.raises(fl.NotFittedError):
        fit_test(frame, fl.DirectLiNGAM())
