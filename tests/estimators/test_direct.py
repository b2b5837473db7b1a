import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from fastlingam import DirectLiNGAM, Edge, LiNGAMWarning, NotFittedError
from fastlingam.datasets import make_lingam
from fastlingam.metrics import is_valid_order
from helpers import FIVE_NOISES
from reference.direct import full_graph

# The knowledge is true, but its absent paths form a ring, which the peer takes for a cycle.
PEER_FAILS = (6, 26, 42)


def true_knowledge(weights, share, rng):
    reach = np.abs(np.linalg.inv(np.eye(len(weights)) - (weights != 0))) > 0.5
    knowledge = np.where(rng.random(weights.shape) < share, reach, -1)
    np.fill_diagonal(knowledge, -1)
    return knowledge


def assert_same_as_peer(peer, X, **options):
    ours, theirs = DirectLiNGAM(**options).fit(X), peer.DirectLiNGAM(**options).fit(X)
    assert ours.causal_order_ == theirs.causal_order_
    assert_allclose(ours.adjacency_matrix_, theirs.adjacency_matrix_, rtol=0, atol=1e-7)
    return ours, theirs


@pytest.mark.parametrize("seed", range(45))
def test_simulations_equal_the_peer(peer, seed):
    rng = np.random.default_rng(seed)
    size = [2, 3, 4, 5, 6, 8, 10, 13, 25 if seed < 27 else 16][seed % 9]
    sim = make_lingam(size, 203 + 16 * seed, noise=FIVE_NOISES[seed % 5], random_state=seed)
    options = {}
    if seed % 4 >= 2:
        options["prior_knowledge"] = true_knowledge(sim.adjacency_matrix, rng.uniform(0.1, 1), rng)
        options["apply_prior_knowledge_softly"] = seed % 4 == 3
    if seed not in PEER_FAILS:
        assert_same_as_peer(peer, sim.X, **options)
        return
    with pytest.raises(ValueError, match="argmax of an empty sequence"):
        peer.DirectLiNGAM(**options).fit(sim.X)
    model = DirectLiNGAM(**options).fit(sim.X)
    assert is_valid_order(options["prior_knowledge"] == 1, model.causal_order_)
    assert not model.adjacency_matrix_[options["prior_knowledge"] == 0].any()


@pytest.mark.parametrize("condition", range(1, 10))
def test_sachs_equals_the_peer(peer, data_dir, condition):
    (path,) = data_dir.glob(f"sachs/{condition}_*.csv")
    assert_same_as_peer(peer, pd.read_csv(path))


@pytest.mark.parametrize("seed", range(4))
def test_dense_graphs_equal_the_peer(peer, seed):
    assert_same_as_peer(peer, make_lingam(14, 150, density=1, random_state=seed).X)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_total_effects_equal_the_peer(peer):
    X = make_lingam(6, 500, random_state=1).X
    ours, theirs = assert_same_as_peer(peer, X)
    for cause, effect in np.ndindex(6, 6):
        expected = theirs.estimate_total_effect(X, cause, effect)
        assert ours.estimate_total_effect(X, cause, effect) == pytest.approx(expected, abs=1e-9)


def test_recovers_a_known_model():
    sim = make_lingam(8, 50000, noise="uniform", random_state=2)
    model = DirectLiNGAM().fit(sim.X)
    assert_allclose(model.adjacency_matrix_, sim.adjacency_matrix, atol=0.03)
    assert_allclose(model.intercept_, sim.intercept, atol=0.1)
    residuals = sim.X - sim.X @ model.adjacency_matrix_.T - model.intercept_
    assert_allclose(model.noise_variance_, (residuals**2).mean(axis=0), rtol=1e-10)
    first, last = sim.causal_order[0], sim.causal_order[-1]
    total = np.linalg.inv(np.eye(8) - sim.adjacency_matrix)[last, first]
    assert model.estimate_total_effect(sim.X, first, last) == pytest.approx(total, abs=0.05)


@pytest.mark.parametrize("noise_size", [1, 1e-7])
def test_no_pruning_is_least_squares_even_when_badly_conditioned(noise_size):
    X = make_lingam(7, 4500, random_state=5).X
    X[:, 6] = X[:, 0] + X[:, 1] + noise_size * X[:, 6]
    model = DirectLiNGAM(pruning=None).fit(X)
    expected = full_graph(X, model.causal_order_)
    assert_allclose(model.adjacency_matrix_, expected, rtol=1e-5, atol=1e-7)
    assert len(model.edges()) == 21


def test_threads_change_no_bit():
    X = make_lingam(70, 2500, random_state=6).X
    one, *others = (DirectLiNGAM(n_threads=count).fit(X) for count in (1, 2, 5))
    for other in others:
        assert other.causal_order_ == one.causal_order_
        assert_array_equal(other.adjacency_matrix_, one.adjacency_matrix_)
        assert_array_equal(other.noise_variance_, one.noise_variance_)


def test_names_stand_in_for_indices():
    rng = np.random.default_rng(0)
    rain = rng.uniform(size=2000)
    frame = pd.DataFrame({"mud": 2 * rain + rng.uniform(size=2000), "rain": rain})
    model = DirectLiNGAM().fit(frame)
    assert list(model.feature_names_in_) == ["mud", "rain"]
    assert model.edges() == [Edge("rain", "mud", pytest.approx(2, abs=0.1))]
    assert "rain   mud" in model.summary()
    effect = model.estimate_total_effect(frame[["rain", "mud"]], "rain", "mud")
    assert effect == model.estimate_total_effect(frame.to_numpy(), 1, 0)
    with pytest.warns(LiNGAMWarning, match="'rain' comes before column 'mud'"):
        model.estimate_total_effect(frame, "mud", "rain")
    with pytest.raises(ValueError, match="no column 'snow'"):
        model.estimate_total_effect(frame, "snow", "mud")
    assert not hasattr(model.fit(frame.to_numpy()), "feature_names_in_")


def test_results_need_a_fit():
    with pytest.raises(NotFittedError, match="call fit"):
        DirectLiNGAM().edges()


def test_numbers_as_column_labels_are_names_unless_they_are_the_positions():
    X = make_lingam(3, 300, random_state=0).X
    assert not hasattr(DirectLiNGAM().fit(pd.DataFrame(X)), "feature_names_in_")
    model = DirectLiNGAM().fit(pd.DataFrame(X, columns=[2, 0, 5]))
    assert list(model.feature_names_in_) == ["2", "0", "5"]


def test_a_summary_owns_up_to_few_rows_and_refuses_anothers_bootstrap():
    X = make_lingam(3, 300, random_state=0).X
    model = DirectLiNGAM(0).fit(X)
    assert "too small" not in model.summary()
    assert "too small" in " ".join(DirectLiNGAM(pruning=None).fit(X[:12]).summary().split())
    with pytest.raises(ValueError, match="on the data of this fit"):
        model.summary(bootstrap=model.bootstrap(X[:50], 2))
