"""The core's tails, widths, quantiles and least squares, against SciPy's and NumPy's."""

import numpy as np
import pytest
from fastlingam.hsic import get_gram_matrix, hsic_test_gamma, hsic_teststat
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special

import fastlingam as fl
from fastlingam import _core

ONE_THREAD = (1, None)
DEGREES = [1, 2, 3, 7, 63, 64, 65, 1000, 10**6]


@pytest.mark.parametrize("df", DEGREES)
def test_students_p_values_equal_scipys(df):
    scores = np.array([1e-3, 0.3, 1, 1.999, 2, 2.001, 3, 6, 15, 30])
    # Older SciPy's tail is itself less exact for many degrees of freedom.
    tolerance = 1e-12 if df <= 1000 else 1e-9
    expected = 2 * special.stdtr(df, -scores)
    assert_allclose(_core.student_p_value(scores, df), expected, rtol=tolerance)
    assert_allclose(_core.student_p_value(-scores, df), expected, rtol=tolerance)


def test_students_p_values_at_the_ends():
    found = _core.student_p_value([0, np.inf, 1e200, np.nan, 1], [5, 5, 5, 5, 0])
    assert_array_equal(found, [1, 0, 0, np.nan, np.nan])


@pytest.mark.parametrize("df", DEGREES)
def test_students_critical_values_invert_the_p_values(df):
    levels = np.array([1e-12, 1e-3, 0.05, 0.5, 0.99])
    scores = _core.student_critical_value(levels, df)
    assert_allclose(_core.student_p_value(scores, df), levels, rtol=1e-12)


@pytest.mark.parametrize(("rule", "factor"), [("scott", 1.059), ("silverman", 0.9)])
def test_rules_of_thumb_set_each_columns_width(rule, factor):
    rng = np.random.default_rng(0)
    x, flags = rng.laplace(size=(80, 1)), (rng.random((80, 1)) < 0.1) * 1.0
    spread = np.subtract(*np.percentile(x, [75, 25])) / 1.349
    scales = min(x.std(ddof=1), spread), flags.std(ddof=1)
    K, L = (
        get_gram_matrix(own, factor * scale * 80**-0.2)[1]
        for own, scale in zip((x, flags), scales, strict=True)
    )
    statistic, _ = hsic_test_gamma(np.c_[x, np.ones(80)], flags, rule)
    assert statistic == pytest.approx(hsic_teststat(K, L, 80), rel=1e-12)


@pytest.mark.parametrize("zeros", [True, False])
def test_quantiles_of_sparse_draws_equal_numpys(zeros):
    rng = np.random.default_rng(0)
    dense = rng.normal(size=(23, 40)) * (rng.random((23, 40)) < np.linspace(0.3, 1, 40))
    draws, keys = np.nonzero(dense)
    wanted, levels = [39, 0, 7, 7, 20], [0, 0.025, 0.5, 0.9, 1]
    found = _core.keyed_quantiles(keys, dense[draws, keys], wanted, levels, 23 * zeros, ONE_THREAD)
    values = dense if zeros else np.where(dense == 0, np.nan, dense)
    assert_allclose(
        found, np.nanquantile(values[:, wanted], levels, axis=0, method="weibull"), atol=1e-14
    )


@pytest.mark.parametrize("rows", [3, 200])
@pytest.mark.parametrize("removed", [[], [0], [0, 0], [5], [0, 5], [0, 1, 6], [0, 1, 2, 3]])
def test_remove_effect_takes_constant_and_dependent_columns(rows, removed):
    X = np.random.default_rng(0).laplace(size=(rows, 5))
    X = np.c_[X, np.ones(rows), X[:, 0] - X[:, 1]]
    centred = X - X.mean(axis=0)
    slopes = np.linalg.lstsq(centred[:, removed], centred[:, 4], rcond=None)[0]
    result, found = fl.utils.remove_effect(X, removed, True)
    assert_allclose(found[4], slopes, atol=1e-12)
    assert_allclose(result[:, 4], centred[:, 4] - centred[:, removed] @ slopes, atol=1e-12)
    assert_array_equal(result[:, removed], X[:, removed])
