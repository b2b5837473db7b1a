import warnings

import numpy as np
import pandas as pd
import pytest
import sklearn.decomposition
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import fastlingam as fl
from fastlingam import ConvergenceWarning, FastICA
from fastlingam.datasets import make_lingam


def mixture(size, rows, seed, noise="power"):
    sources = make_lingam(size, rows, noise=noise, random_state=seed).noise
    return sources @ np.random.default_rng(seed).standard_normal((size, size)) + 3, sources


@pytest.mark.parametrize("algorithm", ["parallel", "deflation"])
@pytest.mark.parametrize("fun", ["logcosh", "exp", "cube"])
@pytest.mark.parametrize("seed", range(3))
def test_reaches_scikit_learns_components(algorithm, fun, seed):
    X, _ = mixture(7, 3001, seed)
    start = np.random.default_rng(seed).standard_normal((7, 7))
    options = {"algorithm": algorithm, "fun": fun, "w_init": start, "tol": 1e-10}
    ours, theirs = FastICA(**options).fit(X), sklearn.decomposition.FastICA(**options).fit(X)
    assert ours.n_iter_ == theirs.n_iter_
    for name in ("components_", "mixing_", "mean_", "whitening_"):
        assert_allclose(getattr(ours, name), getattr(theirs, name), rtol=1e-5, atol=1e-6)


@pytest.mark.parametrize(
    "options",
    [{}, {"whiten": "arbitrary-variance"}, {"fun_args": {"alpha": 1.7}}, {"whiten": False}],
    ids=str,
)
def test_other_options_equal_scikit_learns(options):
    X, sources = mixture(5, 2000, 4, "laplace")
    if options.get("whiten") is False:
        X = sources / sources.std(axis=0)
    ours = FastICA(random_state=1, **options)
    theirs = sklearn.decomposition.FastICA(random_state=1, **options)
    assert_allclose(ours.fit_transform(X), theirs.fit_transform(X), atol=1e-5)
    assert_allclose(ours.inverse_transform(ours.transform(X)), X, atol=1e-9)


@pytest.mark.parametrize("columns", [9, 150])
def test_fewer_components_than_columns(columns):
    sources = make_lingam(3, 120, noise="uniform", random_state=0).noise
    X = sources @ np.random.default_rng(0).standard_normal((3, columns))
    ours = FastICA(3, random_state=0).fit(X)
    theirs = sklearn.decomposition.FastICA(3, random_state=0).fit(X)
    assert_allclose(ours.components_, theirs.components_, atol=1e-6)
    assert_allclose(ours.inverse_transform(ours.transform(X)), X, atol=1e-9)
    with pytest.raises(ValueError, match="span only 3 dimensions"):
        FastICA(4).fit(X)


def test_sources_are_white_whatever_the_units():
    X, sources = mixture(5, 5000, 1, "uniform")
    found = FastICA(random_state=0).fit_transform(X * [1e5, 1e-4, 1, 1e-3, 1e3])
    assert_allclose(found.T @ found / 5000, np.eye(5), atol=1e-7)
    assert np.abs(np.corrcoef(found.T, sources.T)[:5, 5:]).max(axis=0).min() > 0.99


def test_damping_converges_where_the_plain_iteration_does_not():
    plain = damped = 0
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for seed in range(60):
            X, _ = mixture(4, 80, seed, "student_t")
            options = {"random_state": seed, "max_iter": 500}
            plain += sklearn.decomposition.FastICA(**options).fit(X).n_iter_ == 500
            damped += FastICA(**options).fit(X).n_iter_ == 500
    assert plain >= 8
    assert damped <= plain / 4


def test_warns_when_out_of_iterations():
    with pytest.warns(ConvergenceWarning, match="raise max_iter"):
        assert FastICA(max_iter=2, random_state=0).fit(mixture(6, 500, 0)[0]).n_iter_ == 2


def test_threads_change_no_bit():
    X, _ = mixture(40, 9000, 2)
    one, *others = (FastICA(random_state=0, n_threads=count).fit(X) for count in (1, 2, 5))
    for other in others:
        assert_array_equal(other.components_, one.components_)


@pytest.mark.parametrize(
    "options",
    [
        {"n_components": 9},
        {"algorithm": "other"},
        {"fun": np.tanh},
        {"whiten": True},
        {"tol": -1},
        {"max_iter": 0},
        {"w_init": np.eye(2)},
        {"w_init": np.zeros((3, 3))},
        {"w_init": np.zeros((3, 3)), "algorithm": "deflation"},
    ],
)
def test_bad_options_are_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        FastICA(**options).fit(mixture(3, 100, 0)[0])


def test_a_dead_channel_is_accepted_if_enough_others_are_left():
    X = np.insert(mixture(3, 500, 0, "uniform")[0], 1, 7.0, axis=1)
    ica = FastICA(3, random_state=0).fit(X)
    assert not ica.components_[:, 1].any()
    assert_allclose(ica.inverse_transform(ica.transform(X)), X, atol=1e-9)
    with pytest.raises(ValueError, match="column 1 is constant"):
        FastICA().fit(X)


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_a_pipeline_can_ask_for_frames(library):
    X = pd.DataFrame(np.random.default_rng(0).laplace(size=(300, 3)), range(5, 305), list("abc"))
    pipeline = make_pipeline(StandardScaler(), FastICA(2, random_state=0))
    expected = pipeline.fit_transform(X)
    found = clone(pipeline.set_output(transform=library)).fit_transform(X)
    assert type(found).__module__.startswith(library)
    assert list(found.columns) == ["fastica0", "fastica1"]
    assert library == "polars" or found.index.equals(X.index)
    np.testing.assert_allclose(found.to_numpy(), expected, atol=1e-6)


@pytest.mark.filterwarnings("ignore::fastlingam.ConvergenceWarning")
@pytest.mark.parametrize("decay", [0, 0.05, 1.5])
@pytest.mark.parametrize("shape", [(100, 2000), (600, 200), (12, 40), (40, 12), (50, 50)])
def test_whitening_finds_the_leading_axes_from_either_side(shape, decay):
    rng = np.random.default_rng(0)
    left, _, right = np.linalg.svd(rng.normal(size=shape), full_matrices=False)
    X = (
        left * np.exp(-decay * np.arange(len(right))) @ right
        + 3
        + (decay == 0) * rng.laplace(size=shape)
    )
    _, sizes, axes = np.linalg.svd(X - X.mean(axis=0), full_matrices=False)
    expected = axes[:10] * np.sign(axes[:10, :1])
    found = fl.FastICA(10, random_state=0, max_iter=3).fit(X).whitening_
    np.testing.assert_allclose(found * sizes[:10, None], expected, atol=1e-7)


def test_sixty_thousand_columns():
    rng = np.random.default_rng(0)
    sources = rng.uniform(size=(100, 3))
    found = fl.FastICA(3, random_state=0).fit_transform(sources @ rng.normal(size=(3, 60000)))
    assert np.abs(np.corrcoef(found.T, sources.T)[:3, 3:]).max(axis=0).min() > 0.95


def test_a_table_of_lower_rank_is_told_the_remedy():
    X = np.random.default_rng(0).uniform(size=(200, 2)) @ [[1, 2, 3], [1, 0, 1]]
    with pytest.raises(ValueError, match="set n_components"):
        fl.FastICA().fit(X)
