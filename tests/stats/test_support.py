"""Edges that a search is sure of and should not be, and what may change a verdict."""

import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.stats import binom

import fastlingam as fl
from fastlingam._saving.schema import dump_fit, restore_fit
from fastlingam.datasets import make_lingam, make_var_lingam
from fastlingam.report import html_page
from fastlingam.report._conclusion import conclusion
from fastlingam.stats import _verdicts
from reference.edge_support import edge_support

pytestmark = pytest.mark.filterwarnings("ignore::fastlingam.AssumptionWarning")


def table(weights, noise):
    return np.linalg.solve(np.eye(len(weights)) - weights, noise.T).T


def signed(rng, low, high, shape):
    return rng.uniform(low, high, shape) * rng.choice([-1, 1], shape)


def supported(model, *data, **options):
    edges = model.to_dict(*data, **options)["edges"]
    return [(e["cause"], e["effect"]) for e in edges if e["verdict"] == "supported"]


def right_and_wrong(cases):
    marks = [
        weights[int(effect[1:]), int(cause[1:])] != 0
        for X, weights in cases
        for cause, effect in supported(fl.LiNGAM().fit(X))
    ]
    return sum(marks), len(marks) - sum(marks)


def support_of(model):
    return np.array(list(vars(model._fitted.groups[0].checks.support).values())).T


@pytest.mark.parametrize(("size", "rows", "density"), [(9, 77, 0.7), (14, 1025, 0.25), (3, 15, 1)])
def test_the_support_is_that_of_the_plain_version(size, rows, density):
    made = make_lingam(size, rows, density=density, weight_range=(0.5, 2.5), random_state=0)
    X = made.X * np.geomspace(1e-3, 1e3, size) + 100
    model = fl.LiNGAM(robust=False).fit(X)
    expected = np.array(list(edge_support(X, model.adjacency_matrix_)))
    assert_allclose(support_of(model)[:, :4], expected[:, :4], atol=1e-7)
    # The entropies are summed in single precision.
    assert_allclose(support_of(model)[:, 4], expected[:, 4], atol=1e-4 * rows)


def test_threads_change_no_support_and_nor_does_the_order_of_rows():
    X = make_lingam(30, 3000, density=0.3, random_state=0).X
    one, three = (fl.LiNGAM(n_threads=threads).fit(X) for threads in (1, 3))
    before = support_of(one)
    assert np.array_equal(before, support_of(three), equal_nan=True)
    one._check_edges(one._tables_like_the_fit(X[::-1]))
    assert_allclose(support_of(one), before, rtol=1e-4, atol=1e-2)


def test_units_change_no_support():
    X = make_lingam(8, 300, density=0.8, random_state=0).X
    expected = support_of(fl.LiNGAM().fit(X))
    for units in (1e-100, 1e100, np.geomspace(1e-100, 1e100, 8)):
        assert_allclose(support_of(fl.LiNGAM().fit(X * units)), expected, rtol=1e-4, atol=1e-2)


def test_a_dense_module_has_few_wrong_arrows():
    rng, weights = np.random.default_rng(11), np.zeros((4, 200, 200))
    weights[:, :20, :20] = np.tril(signed(rng, 0.2, 0.5, (4, 20, 20)), -1)
    right, wrong = right_and_wrong(
        (table(own, rng.laplace(size=(300, 200))), own) for own in weights
    )
    assert right > 0
    assert wrong <= max(0.1 * (right + wrong), 2 * len(weights))


def test_a_tight_chain_has_few_wrong_arrows():
    rng = np.random.default_rng(12)
    chains = [np.diag(signed(rng, 0.95, 1, 199), -1) for _ in range(3)]
    right, wrong = right_and_wrong(
        (table(own, rng.laplace(size=(300, 200))), own) for own in chains
    )
    assert wrong <= 0.1 * (right + wrong)
    assert right > 100


@pytest.mark.parametrize("law", ["t", "log-normal", "counts"])
def test_large_values_that_meet_by_chance_are_no_link(law):
    rng, shape = np.random.default_rng(13), (100, 500)
    X = {
        "t": rng.standard_t(2, shape),
        "log-normal": rng.lognormal(size=shape),
        "counts": rng.negative_binomial(0.3, 0.1, shape),
    }[law]
    model = fl.LiNGAM(robust=False).fit(X)
    assert sum(edge["verdict"] != "doubtful" for edge in model.to_dict()["edges"]) <= 2


def test_a_near_copy_is_in_no_supported_edge_by_mistake():
    def cases():
        for seed in range(20, 26):
            made, rng = make_lingam(10, 1000, random_state=seed), np.random.default_rng(seed)
            first, weights = made.causal_order[:3], np.pad(made.adjacency_matrix, (0, 3))
            weights[[10, 11, 12], first] = 1
            copies = made.X[:, first] + 1e-3 * made.X[:, first].std(0) * rng.laplace(size=(1000, 3))
            yield np.c_[made.X, copies], weights

    right, wrong = right_and_wrong(cases())
    assert wrong <= 1 < right


def test_near_copies_that_are_both_causes_are_no_rivals():
    a, b, c = np.random.default_rng(0).uniform(-1, 1, (3, 2000))
    known = fl.PriorKnowledge(tiers=[[0], [1], [2]])
    model = fl.LiNGAM(prior_knowledge=known).fit(np.c_[a, a + 0.02 * b, 0.02 * b + 0.05 * c])
    assert {("x0", "x2"), ("x1", "x2")} <= set(supported(model))


def test_a_bootstrap_does_not_vouch_for_edges_that_nothing_prunes():
    rng = np.random.default_rng(14)
    panel, series = list(rng.laplace(size=(3, 300, 15))), rng.laplace(size=(600, 25))
    for model, X in [
        (fl.LongitudinalLiNGAM(random_state=0), panel),
        (fl.VARLiNGAM(prune=False, random_state=0), series),
    ]:
        assert len(supported(model.fit(X), X, bootstrap=model.bootstrap(X, 20))) <= 1


@pytest.mark.parametrize("checked", [3, 8, 17, 100, 3000])
def test_the_failures_are_counted_by_the_binomial_law(checked):
    for failing in range(checked // 10 + 1, checked + 1):
        tail = binom.sf(failing - 1, checked, 0.05)
        if not 0.0009 < tail < 0.001:
            assert _verdicts._is_beyond_chance(failing, checked) == (tail < 0.001)


def mostly_curved():
    """Six curved pairs, and then a straight one."""
    x, e = np.random.default_rng(0).uniform(-1.7, 1.7, (2, 1000, 7))
    return np.dstack([x, x + 0.3 * x**2 * (np.arange(7) < 6) + e]).reshape(1000, 14)


def test_where_the_model_fails_widely_the_conclusion_leads_with_the_links():
    X = mostly_curved()
    assert supported(fl.LiNGAM().fit(X[:, 10:])) == [("x2", "x3")]
    model = fl.LiNGAM(robust=False, random_state=0).fit(X)
    record = model.to_dict(X, bootstrap=model.bootstrap(X, 20))
    assert {edge["verdict"] for edge in record["edges"]} <= {"direction_open", "doubtful"}
    lead = conclusion(record)["Conclusion"]
    assert lead.startswith("What can be believed is 7 stable links, led by x")
    assert "->" not in lead
    for text in (model.summary(), html_page(record), model._repr_html_()):
        assert "the model fails for too many of its variables" in " ".join(text.split())


def test_that_spares_the_directions_that_knowledge_sets():
    known = fl.PriorKnowledge(forbidden_edges=[(13, 12)])
    model = fl.LiNGAM(prior_knowledge=known, robust=False).fit(mostly_curved())
    assert supported(model) == [("x12", "x13")]
    lead = conclusion(model.to_dict())["Conclusion"]
    assert "is supported: x12 -> x13" in lead
    assert "fails for too many" in lead


def test_the_conclusion_names_the_group_that_fails():
    x, e = np.random.default_rng(1).uniform(-1.7, 1.7, (2, 1000, 7))
    groups = {"bent": mostly_curved(), "straight": np.dstack([x, x + e]).reshape(1000, 14)}
    model = fl.MultiGroupDirectLiNGAM(random_state=0).fit(groups)
    record = model.to_dict(groups, bootstrap=model.bootstrap(groups, 10))
    assert "group bent" in conclusion(record)["Conclusion"]
    assert {e["group"] for e in record["edges"] if e["verdict"] == "supported"} == {"straight"}


def test_gaussian_noise_is_given_as_the_reason():
    x, e = np.random.default_rng(1).normal(size=(2, 500))
    lead = conclusion(fl.LiNGAM().fit(np.c_[x, x + e]).to_dict())["Conclusion"]
    assert lead.startswith("What can be believed is 1 strong link: x")
    assert "nearly Gaussian" in lead


@pytest.mark.parametrize("is_older", [False, True])
@pytest.mark.parametrize("kind", [fl.LiNGAM, fl.DirectLiNGAM])
def test_other_data_change_no_verdict(kind, is_older):
    X = mostly_curved()[:, 10:]
    model = kind(random_state=0).fit(X)
    draws = model.bootstrap(X, 10)
    if is_older:
        model._keep(restore_fit(dump_fit(model._fitted) | {"digests": ()}))
    unchecked = model.to_dict(bootstrap=draws)["edges"]
    assert model.to_dict(X[:10], bootstrap=draws)["edges"] == unchecked
    if kind is fl.DirectLiNGAM:
        assert "the very table that was fitted" in conclusion(model.to_dict())["Next"]
    checked = model.to_dict(X, bootstrap=draws)["edges"]
    assert supported(model, bootstrap=draws) == [("x2", "x3")]
    for other in (X[:10], mostly_curved()[:, :4]):
        assert model.to_dict(other, bootstrap=draws)["edges"] == checked


@pytest.mark.filterwarnings("ignore::fastlingam.LiNGAMWarning")
def test_a_fit_knows_its_data_in_any_form():
    frame = pd.DataFrame(make_lingam(3, 300, random_state=0).X, columns=list("abc"))
    # The middle stretch is too short for three lags, but not for the one that is chosen.
    days = pd.to_datetime(np.r_[:200, 210:213, 220:417], unit="D")
    runs = pd.DataFrame(make_var_lingam(3, 400, random_state=0).X, days)
    for model, X, again in [
        (fl.DirectLiNGAM(), frame, frame[["c", "a", "b"]]),
        (fl.MultiGroupDirectLiNGAM(), {1: frame, 2: frame[:99]}, {2: frame[:99], 1: frame}),
        (fl.VARLiNGAM(3), runs, runs),
    ]:
        model.fit(X).diagnose(again)
        assert all(group.current_checks for group in model._fitted.groups)


def test_the_support_is_saved(tmp_path):
    model = fl.LiNGAM().fit(make_lingam(8, 150, density=0.8, random_state=0).X)
    model.save(tmp_path / "model")
    assert fl.load(tmp_path / "model").to_dict()["edges"] == model.to_dict()["edges"]


def test_draws_of_another_table_get_a_warning():
    X, other = (make_lingam(4, 500, random_state=seed).X for seed in (0, 5))
    for model, own, others in [
        (fl.LiNGAM(random_state=0), X, other),
        (fl.VARLiNGAM(1, None, random_state=0), [X, other], [X, X]),
        (fl.MultiGroupDirectLiNGAM(random_state=0), [X, other], [other, X]),
    ]:
        model.fit(own)
        draws = pickle.loads(pickle.dumps(model.bootstrap(others, 3)))
        with pytest.warns(fl.LiNGAMWarning, match="another table"):
            assert "another table" in model.to_dict(bootstrap=draws)["warnings"][-1]
        draws = model.bootstrap(own, 3)
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            model.to_dict(bootstrap=draws)


def test_an_edge_and_its_total_effect_have_one_interval():
    x, e = np.random.default_rng(0).exponential(size=(2, 500))
    X = np.c_[x, x + e]
    model = fl.LiNGAM(random_state=0).fit(X)
    draws = model.bootstrap(X, 50)
    record, (listed,) = model.to_dict(bootstrap=draws, effects=[0]), draws.edges()
    for own in (record["edges"][0], record["effects"][0]):
        assert_allclose([own["lower"], own["upper"]], [listed.lower, listed.upper])
