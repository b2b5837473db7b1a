from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from fastlingam import DirectLiNGAM, LiNGAMWarning, MultiGroupDirectLiNGAM, metrics
from fastlingam.datasets import make_lingam
from reference.direct import direct_order
from reference.kernels import kernel_harm


def simulate(size, sizes, seed=0):
    order = np.random.default_rng(seed).permutation(size)
    return [
        make_lingam(size, rows, noise="mixed", causal_order=order, random_state=100 * seed + g)
        for g, rows in enumerate(sizes)
    ]


def tables(*arguments):
    return [sim.X for sim in simulate(*arguments)]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("seed", range(6))
def test_equals_the_peer(peer, seed):
    groups = tables(5, [40, 333, 75], seed)
    knowledge = peer.utils.make_prior_knowledge(5, sink_variables=[1], paths=[(0, 3)])
    options = [(), (None, knowledge), (None, knowledge, True)][seed % 3]
    ours = MultiGroupDirectLiNGAM(*options).fit(groups)
    theirs = peer.MultiGroupDirectLiNGAM(*options).fit(groups)
    assert ours.causal_order_ == theirs.causal_order_
    assert type(ours.adjacency_matrices_) is type(theirs.adjacency_matrices_)
    assert_allclose(ours.adjacency_matrices_, theirs.adjacency_matrices_, atol=1e-7)
    assert_allclose(ours.adjacency_matrix_, theirs.adjacency_matrix_, atol=1e-7)
    for ends in permutations(range(5), 2):
        found, expected = (model.estimate_total_effect(groups, *ends) for model in (ours, theirs))
        assert_allclose(found, expected, atol=1e-7)
        found, expected = (model.estimate_total_effect2(*ends) for model in (ours, theirs))
        assert_allclose(found, expected, atol=1e-7)
    found, expected = (model.get_error_independence_p_values(groups) for model in (ours, theirs))
    assert_allclose(found, expected, atol=1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_orders_equal_the_references(seed):
    groups = tables(5, [30, 70, 51], seed)
    model = MultiGroupDirectLiNGAM(measure="kernel")
    assert model.fit(groups).causal_order_ == direct_order(groups, harm=kernel_harm)
    wide = tables(25, [10, 20, 12], seed)
    assert MultiGroupDirectLiNGAM(n_ordered=5).fit(wide).causal_order_ == direct_order(wide, 5)


@pytest.mark.parametrize("measure", ["pwling", "kernel"])
def test_one_group_is_direct_lingam(measure):
    (X,) = tables(8, [500])
    joint, single = MultiGroupDirectLiNGAM(measure=measure), DirectLiNGAM(measure=measure)
    assert_array_equal(joint.fit([X]).adjacency_matrices_[0], single.fit(X).adjacency_matrix_)
    assert joint.causal_order_ == single.causal_order_


def test_small_groups_find_together_what_they_miss_alone():
    sims = simulate(6, [80] * 20)
    one, many = (MultiGroupDirectLiNGAM(n_threads=n).fit([s.X for s in sims]) for n in (1, 5))
    assert one.edges() == many.edges()
    assert all(metrics.is_valid_order(s.adjacency_matrix, one.causal_order_) for s in sims)
    alone = [DirectLiNGAM().fit(s.X).causal_order_ for s in sims]
    assert not all(map(metrics.is_valid_order, [s.adjacency_matrix for s in sims], alone))


def test_frames_are_matched_by_name_and_errors_name_the_group():
    young, old = (pd.DataFrame(X, columns=list("abc")) for X in tables(3, [200, 300]))
    model = MultiGroupDirectLiNGAM()
    expected = model.fit({"young": young, "old": old}).edges()
    assert {edge.group for edge in expected} == {"young", "old"}
    assert model.fit({"young": young, "old": old[list("cab")]}).edges() == expected
    assert model.intercept_.shape == model.noise_variance_.shape == (2, 3)
    for bad, message in [
        (old.assign(b=1.5), "column 'b' is constant"),
        (old.assign(b=np.nan), "column 'b' has 300 NaN"),
        (old.assign(c=old.a), "column 'c' is an exact linear function of column 'a'"),
        (old.drop(columns="b"), "the columns do not match: the table lacks 'b'"),
        (old[:3], "the table has 3 rows and 3 columns"),
    ]:
        with pytest.raises(ValueError, match=f"group 'old': {message}"):
            model.fit({"young": young, "old": bad})
    for bad in (young, young.to_numpy(), [], None):
        with pytest.raises(ValueError, match="expected"):
            model.fit(bad)


def test_numbers_as_labels_are_matched_like_names():
    frame = pd.DataFrame(simulate(3, [300])[0].X)
    for tables in ([frame, frame[[2, 0, 1]]], [frame[[2, 0, 1]], frame]):
        assert_allclose(*MultiGroupDirectLiNGAM().fit(tables).adjacency_matrices_)
    with pytest.warns(LiNGAMWarning, match="matched by position"):
        MultiGroupDirectLiNGAM().fit([frame.to_numpy(), frame[[2, 0, 1]]])


def test_bootstrap_results_go_to_their_own_groups():
    p, q = (simulation.X for simulation in simulate(4, [300, 300]))
    model = MultiGroupDirectLiNGAM(random_state=0).fit({"p": p, "q": q})
    of_q, of_p = model.bootstrap({"q": q, "p": p}, 20)
    record = model.to_dict(bootstrap=[of_q, of_p])
    assert record == model.to_dict(bootstrap=[of_p, of_q])
    inside = [edge["lower"] <= edge["weight"] <= edge["upper"] for edge in record["edges"]]
    assert np.mean(inside) > 0.9
