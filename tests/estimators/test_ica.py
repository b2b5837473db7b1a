import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from fastlingam import AssumptionWarning, ConvergenceWarning, ICALiNGAM, metrics
from fastlingam.datasets import make_lingam
from helpers import FIVE_NOISES

ORDERINGS = ["auto", "exact", "threshold", "unmixing", "mixing"]
quiet = pytest.mark.filterwarnings("ignore::fastlingam.LiNGAMWarning")


def data_from(weights, rows=20000):
    noise = np.random.default_rng(0).uniform(-1, 1, (rows, len(weights)))
    return noise @ np.linalg.inv(np.eye(len(weights)) - weights).T


@pytest.mark.parametrize("ordering", ORDERINGS)
def test_recovers_a_known_model(ordering):
    sim = make_lingam(7, 20000, noise="uniform", random_state=1)
    model = ICALiNGAM(0, ordering=ordering).fit(sim.X)
    assert metrics.is_valid_order(sim.adjacency_matrix, model.causal_order_)
    assert_allclose(model.adjacency_matrix_, sim.adjacency_matrix, atol=0.05)
    assert_allclose(model.unconstrained_matrix_, sim.adjacency_matrix, atol=0.08)
    assert model.feedback_score_ == 0


def test_many_variables():
    sim = make_lingam(40, 10000, noise="laplace", random_state=2)
    assert metrics.is_valid_order(sim.adjacency_matrix, ICALiNGAM(0).fit(sim.X).causal_order_)
    with pytest.raises(ValueError, match="its limit is 24, not 40; use ordering='auto'"):
        ICALiNGAM(ordering="exact").fit(sim.X)


@pytest.mark.parametrize("ordering", ORDERINGS)
@pytest.mark.parametrize("shortcut", [0, 0.06], ids=["chain", "effects that cancel"])
def test_the_forerunners_examples(ordering, shortcut):
    # Its section 4.5 prints 0.6 for the shortcut, but 0.06 is what cancels.
    weights = np.array([[0, 0, 0], [0.3, 0, 0], [shortcut, -0.2, 0]])
    model = ICALiNGAM(0, ordering=ordering).fit(data_from(weights)[:, ::-1])
    assert model.causal_order_ == [2, 1, 0]
    assert_allclose(model.adjacency_matrix_[::-1, ::-1], weights, atol=0.02)


@quiet
@pytest.mark.parametrize("ordering", ORDERINGS)
@pytest.mark.parametrize("size", [2, 3, 6])
def test_layout_and_units_do_not_matter_even_with_few_rows(ordering, size):
    for seed in range(10):
        rng = np.random.default_rng(seed)
        X = make_lingam(size, 200, noise=FIVE_NOISES[seed % 5], random_state=seed).X
        units = rng.choice([-1, 1], size) * 10 ** rng.uniform(-4, 4, size)
        shuffled = np.roll(np.arange(size), 1)
        model = ICALiNGAM(seed, ordering=ordering)
        expected = model.fit(X).adjacency_matrix_ * units[:, None] / units
        found = model.fit((X * units)[:, shuffled]).adjacency_matrix_
        assert_allclose(found, expected[np.ix_(shuffled, shuffled)], rtol=1e-7)


def test_threads_change_no_bit():
    X = make_lingam(30, 8000, noise="uniform", random_state=3).X
    one, *others = (ICALiNGAM(7, n_threads=count) for count in (1, 2, 5))
    for other in others:
        assert_array_equal(other.fit(X).unconstrained_matrix_, one.fit(X).unconstrained_matrix_)
        assert other.edges() == one.edges()
        assert other.stability(X, 3).order_frequencies == one.stability(X, 3).order_frequencies


def share_warned(noise, size, rows, trials=40):
    warned = 0
    for seed in range(trials):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            ICALiNGAM(seed).fit(make_lingam(size, rows, noise=noise, random_state=seed).X)
        warned += any(warning.category is AssumptionWarning for warning in caught)
    return warned / trials


@pytest.mark.parametrize(("size", "rows"), [(2, 500), (5, 1000), (15, 2000)])
def test_gaussian_data_get_a_warning_and_clean_data_do_not(size, rows):
    assert share_warned("gaussian", size, rows) >= 0.95
    assert share_warned("uniform", size, rows) <= 0.05
    assert share_warned("laplace", size, 2 * rows) <= 0.05


def test_a_feedback_loop_shows():
    weights = np.array([[0, 0, 0.5], [0.6, 0, 0], [0, 0.7, 0]])
    with pytest.warns(AssumptionWarning, match="feedback loop"):
        model = ICALiNGAM(0).fit(data_from(weights))
    assert model.feedback_score_ > 0.3
    assert_allclose(model.unconstrained_matrix_, weights, atol=0.03)


@pytest.mark.filterwarnings("ignore::fastlingam.AssumptionWarning")
def test_warns_when_out_of_iterations():
    with pytest.warns(ConvergenceWarning, match="raise max_iter"):
        ICALiNGAM(0, 1).fit(make_lingam(5, 1000, random_state=0).X)


@quiet
def test_stability_tells_a_sound_model_from_a_gaussian_one():
    sound = make_lingam(6, 3000, noise="uniform", density=1, random_state=0)
    model = ICALiNGAM(0).fit(sound.X)
    result = model.stability(sound.X, 20)
    assert result.order_frequencies == {tuple(sound.causal_order): 1}
    assert_array_equal(result.edge_frequencies, model.adjacency_matrix_ != 0)
    assert (result.n_starts, result.n_converged) == (20, 20)
    result = model.stability(make_lingam(8, 3000, noise="gaussian", random_state=0).X, 20)
    assert max(result.order_frequencies.values()) < 0.7
    assert ((result.edge_frequencies > 0) & (result.edge_frequencies < 1)).any()
