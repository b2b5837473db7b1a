"""Input that must give a clear error, or the right result, from every estimator."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import fastlingam as fl
from fastlingam.datasets import make_lingam

pytestmark = pytest.mark.filterwarnings("ignore::fastlingam.AssumptionWarning")

FITS = {
    "lingam": lambda X: fl.LiNGAM().fit(X).adjacency_matrix_,
    "var": lambda X: fl.VARLiNGAM().fit(X).adjacency_matrices_[0],
    "kernel": lambda X: fl.DirectLiNGAM(measure="kernel").fit(X).adjacency_matrix_,
    "groups": lambda X: fl.MultiGroupDirectLiNGAM().fit([X, X]).adjacency_matrices_[1],
    "ica": lambda X: fl.ICALiNGAM(0).fit(X).adjacency_matrix_,
    "direct": lambda X: fl.DirectLiNGAM().fit(X).adjacency_matrix_,
}


@pytest.fixture(params=FITS)
def fit(request):
    return FITS[request.param]


@pytest.fixture
def X():
    return make_lingam(4, 500, noise="uniform", random_state=0).X


def named(X):
    return pd.DataFrame(X, columns=list("abcd"))


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_a_multiple_of_another_column(fit, X, dtype):
    X[:, 3] = 10 * X[:, 1]
    with pytest.raises(ValueError, match="column 3 is an exact linear function of column 1,"):
        fit(X.astype(dtype))


def test_a_sum_of_other_columns(fit, X):
    X[:, 3] = 1e6 + X[:, 0] - 0.3 * X[:, 2]
    with pytest.raises(ValueError, match=r"column 'd' is an exact .* columns 'a', 'c',"):
        fit(named(X))


@pytest.mark.parametrize("values", [[0.1], [0], [0.3, 0.1 + 0.2]])
def test_a_constant_column(fit, X, values):
    X[:, 2] = np.resize(values, 500)
    with pytest.raises(ValueError, match="column 'c' is constant"):
        fit(named(X))


def test_more_columns_than_rows(fit, request):
    rows = 4 if request.node.callspec.id == "lingam" else 20
    with pytest.raises(ValueError, match=rf"{rows} rows and 30 columns"):
        fit(make_lingam(30, rows, random_state=0).X)


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
def test_values_that_are_not_finite(fit, X, bad):
    X[[7, 30, 31], 1] = bad
    with pytest.raises(ValueError, match=r"column 'b' has 3 NaN or infinite values .* row 7"):
        fit(named(X))


def test_missing_values_of_other_kinds(fit, X):
    frame = named(X).astype("Float64")
    frame.loc[4, "c"] = pd.NA
    for table in (frame, np.ma.masked_equal(X, X[4, 2]), pl.DataFrame(frame.to_dict("list"))):
        with pytest.raises(ValueError, match=r"column ('c'|2) has 1 NaN .* row 4"):
            fit(table)


@pytest.mark.parametrize("column", ["text", "1.5", pd.Timestamp("2020-01-01"), 1j])
def test_columns_that_are_not_numbers(fit, X, column):
    is_category = fit is FITS["lingam"] and column == "text"
    fault = "constant" if is_category else "not numeric"
    with pytest.raises(ValueError, match=f"column 'e' is {fault}"):
        fit(named(X).assign(e=column))


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (np.empty((0, 3)), "empty"),
        (np.empty((5, 0)), "empty"),
        (pd.DataFrame(), "empty"),
        (np.arange(9.0), "2-D"),
        (None, "2-D"),
        ([[1, 2], [3]], "differ in length"),
        ([[1, 2], [3, "x"], [5, 6]], "column 1 is not numeric: row 1"),
        (pd.DataFrame(np.eye(5, 2), columns=["a", "a"]), "repeat: 'a'"),
    ],
)
def test_things_that_are_not_tables(fit, table, message):
    with pytest.raises(ValueError, match=message):
        fit(table)


@pytest.mark.parametrize("size", [1e200, 1e-200])
def test_values_too_extreme_to_square(fit, X, size):
    X[:, 1] *= size
    with pytest.raises(ValueError, match="column 1 is too large or too small"):
        fit(X)


def test_one_column_has_no_edges(fit, X):
    assert_array_equal(fit(X[:, :1]), [[0]])


def test_every_layout_gives_the_result_of_the_float64_copy(fit, X, tmp_path):
    X = np.round(100 * X)
    expected = fit(X.copy())
    np.save(tmp_path / "X.npy", X)
    read_only = X.copy()
    read_only.flags.writeable = False
    unaligned = np.frombuffer(b"\0" + X.tobytes(), offset=1).reshape(X.shape)
    for table in (
        X.astype(np.int32),
        X.astype(np.float32),
        X.astype(">f8"),
        X.astype(object),
        X.tolist(),
        np.asfortranarray(X),
        np.repeat(np.repeat(X, 2, 0), 3, 1)[::2, ::3],
        X[::-1, ::-1].copy()[::-1, ::-1],
        read_only,
        unaligned,
        np.load(tmp_path / "X.npy", mmap_mode="r"),
        named(X),
        named(X).astype({"a": "Int64", "b": int}),
        pl.DataFrame(X),
    ):
        assert_array_equal(fit(table), expected)
        assert_array_equal(np.asarray(table, dtype=float), X)


def test_units_rescale_and_column_order_relabels(fit):
    X = make_lingam(6, 1000, noise="laplace", random_state=1).X
    expected = fit(X)
    units = np.array([1e3, -1e-2, 1, 1e4, 1e-3, 10])
    assert_allclose(fit(X * units + 5) * units / units[:, None], expected, rtol=1e-7)
    shuffled = [3, 0, 5, 1, 4, 2]
    assert_allclose(fit(X[:, shuffled]), expected[np.ix_(shuffled, shuffled)], rtol=1e-7)


@pytest.mark.parametrize(
    "options",
    [
        {"measure": "other"},
        {"pruning": "lasso"},
        {"n_threads": 0},
        {"n_threads": 1.5},
        {"n_ordered": 0},
        {"n_ordered": 5},
        {"random_state": "seed"},
        {"apply_prior_knowledge_softly": "yes"},
        {"prior_knowledge": np.zeros((3, 3))},
        {"prior_knowledge": np.full((4, 4), 2)},
        {"prior_knowledge": np.full((4, 4), np.nan)},
    ],
    ids=lambda options: next(iter(options)),
)
def test_bad_options_are_named(X, options):
    with pytest.raises(ValueError, match=next(iter(options))):
        fl.DirectLiNGAM(**options).fit(X)


def test_a_wide_table_points_to_n_ordered_and_is_still_checked():
    X = make_lingam(30, 20, random_state=0).X
    with pytest.raises(ValueError, match="n_ordered=q, with q at most 18"):
        fl.DirectLiNGAM(n_ordered=19).fit(X)
    X[:, 25] = -2 * X[:, 4]
    with pytest.raises(ValueError, match="column 25 is an exact linear function of column 4"):
        fl.DirectLiNGAM(n_ordered=3).fit(X)


def test_a_failed_fit_keeps_the_last_result(X):
    model = fl.DirectLiNGAM().fit(X)
    edges = model.edges()
    with pytest.raises(ValueError, match="constant"):
        model.fit(np.ones((9, 2)))
    assert model.edges() == edges
