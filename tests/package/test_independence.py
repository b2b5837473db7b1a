from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import reference.direct
import reference.kernels
from fastlingam import DirectLiNGAM, ICALiNGAM, independence
from fastlingam.datasets import make_lingam

# The bounds that the manual states.
KGV_BOUND = 2e-5
P_VALUE_BOUND = 1e-4

SHAPES = {
    "uniform": lambda rng, n: rng.uniform(size=n),
    "student_t": lambda rng, n: rng.standard_t(3, n),
    "cauchy": lambda rng, n: rng.standard_cauchy(n),
    "lognormal": lambda rng, n: rng.lognormal(0, 1.5, n),
    "rounded": lambda rng, n: np.round(rng.normal(size=n), 1),
    "binary": lambda rng, n: rng.permutation(n) % 2 * 1.0,
}


def pair(shape, rows, slope, seed=0):
    rng = np.random.default_rng(seed)
    x = SHAPES[shape](rng, rows)
    return x, slope * np.abs(x) + SHAPES[shape](rng, rows)


def assert_near_dense(x, y):
    assert independence.kgv(x, y) == pytest.approx(reference.kernels.kgv(x, y), abs=KGV_BOUND)
    statistic, p_value = reference.kernels.hsic(x, y)
    exact = independence.hsic(x, y, method="exact")
    assert exact.statistic == pytest.approx(statistic, abs=1e-9)
    # The reference has only the gamma law, and two columns that are mostly one value are shuffled.
    if all(2 * np.unique(v, return_counts=True)[1].max() > len(v) for v in (x, y)):
        p_value = exact.p_value
    assert exact.p_value == pytest.approx(p_value, abs=1e-9)
    low_rank = independence.hsic(x, y, method="low_rank")
    assert low_rank.statistic == pytest.approx(statistic, rel=1e-4)
    assert low_rank.p_value == pytest.approx(p_value, abs=P_VALUE_BOUND)


@given(
    st.sampled_from(list(SHAPES)), st.integers(8, 200), st.sampled_from([0, 0.5]), st.integers(0)
)
def test_small_samples_match_the_dense_references(shape, rows, slope, seed):
    assert_near_dense(*pair(shape, rows, slope, seed))


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("slope", [0, 1])
@pytest.mark.slow
def test_large_samples_match_the_dense_references(shape, slope):
    assert_near_dense(*pair(shape, 1101, slope))


@pytest.mark.slow
def test_few_valued_real_columns(read_data):
    X = read_data("tiers/airfoil/data.csv").sample(frac=1, random_state=0).to_numpy()
    for i, j in [(0, 1), (1, 2), (2, 3), (3, 5), (4, 5)]:
        assert_near_dense(X[:, i], X[:, j])


@pytest.mark.parametrize(
    ("shape", "rows"), [("uniform", 100), ("student_t", 300), ("rounded", 800), ("cauchy", 2000)]
)
@pytest.mark.slow
def test_hsic_rejects_five_percent_of_independent_pairs(shape, rows):
    rng = np.random.default_rng(0)
    X = np.column_stack([SHAPES[shape](rng, rows) for _ in range(46)])
    p_values = independence.pairwise_hsic(X).p_value[np.triu_indices(46, 1)]
    assert 0.03 < np.mean(p_values < 0.05) < 0.07


def test_dependence_without_correlation_in_sorted_rows():
    x = np.repeat([-1.0, 0, 1], 300)
    y = x**2 + np.random.default_rng(0).normal(size=900)
    assert independence.hsic(x, y).p_value < 1e-6
    assert independence.kgv(x, y) > 5 * independence.kgv(x, y - x**2)


def test_all_pairs_equal_single_pairs_on_any_threads():
    X = make_lingam(4, 2500, random_state=0).X
    ratios, kgvs = independence.pairwise_likelihood_ratio(X), independence.pairwise_kgv(X)
    p_values = independence.pairwise_hsic(X).p_value
    for i, j in combinations(range(4), 2):
        x, y = X[:, i], X[:, j]
        assert ratios[j, i] == pytest.approx(reference.direct.likelihood_ratio(x, y), abs=1e-12)
        assert -ratios[i, j] == pytest.approx(independence.likelihood_ratio(x, y), abs=1e-12)
        assert kgvs[j, i] == kgvs[i, j] == independence.kgv(x, y)
        assert p_values[j, i] == pytest.approx(independence.hsic(x, y).p_value)
    for count in (1, 5):
        assert_array_equal(independence.pairwise_kgv(X, n_threads=count), kgvs)
        assert_array_equal(independence.pairwise_hsic(X, n_threads=count).p_value, p_values)


@pytest.mark.parametrize("rows", [200, 1000])
def test_error_independence_equals_the_peers(peer, rows):
    X = make_lingam(5, rows, random_state=rows).X
    expected = peer.DirectLiNGAM().fit(X).get_error_independence_p_values(X)
    found = DirectLiNGAM().fit(X).get_error_independence_p_values(X)
    assert_allclose(found, expected, atol=P_VALUE_BOUND)


def test_a_curved_relation_shows_in_the_errors():
    X = np.random.default_rng(0).uniform(-1, 1, (1500, 3))
    X[:, 2] += X[:, 0] ** 2
    p_values = ICALiNGAM(0).fit(X).get_error_independence_p_values(X)
    assert p_values[0, 2] < 1e-6 < p_values[0, 1]


@pytest.mark.parametrize("seed", range(8))
def test_the_kernel_order_is_the_dense_references(seed):
    X = make_lingam(5, 90 + seed, noise="mixed", random_state=seed).X
    expected = reference.direct.direct_order([X], harm=reference.kernels.kernel_harm)
    assert DirectLiNGAM(measure="kernel").fit(X).causal_order_ == expected


@pytest.mark.parametrize("measure", ["likelihood_ratio", "kgv", "hsic"])
def test_bad_pairs(measure):
    measure, x = getattr(independence, measure), np.arange(9.0)
    with pytest.raises(ValueError, match="column 'y' is constant"):
        measure(x, np.ones(9))
    with pytest.raises(ValueError, match="column 'x' has 1 NaN"):
        measure(np.where(x == 3, np.nan, x), x)
    with pytest.raises(ValueError, match="equally long"):
        measure(x, x[1:])


def test_work_that_would_not_fit_is_refused():
    huge = np.broadcast_to(np.arange(30.0), (10**6, 30))
    with pytest.raises(ValueError, match=r"12 GB, and the limit is 8 GB.*'pwling'"):
        DirectLiNGAM(measure="kernel").fit(huge)
    with pytest.raises(ValueError, match="limited to 20000 rows"):
        independence.pairwise_hsic(huge, method="exact")


def test_a_masked_value_is_missing():
    x = np.ma.masked_greater(np.arange(50.0), 48)
    with pytest.raises(ValueError, match="column 'y' has 1 NaN"):
        independence.hsic(np.sin(x.data), x)
