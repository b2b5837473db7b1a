"""Our own searches give one answer for any order of a table's columns and rows."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import fastlingam as fl
from fastlingam.datasets import make_lingam, make_var_lingam

pytestmark = pytest.mark.filterwarnings("ignore::fastlingam.AssumptionWarning")

SPOILS = {
    "clean": lambda X, rng: X,
    "missing": lambda X, rng: np.where(rng.random(X.shape) < 0.2, np.nan, X),
    "bad cells": lambda X, rng: X + 10 * X.std(axis=0) * (rng.random(X.shape) < 0.02),
    "shared scale": lambda X, rng: (X - X.mean(axis=0)) * rng.lognormal(0, 0.6, (len(X), 1)),
    "curved": lambda X, rng: np.tanh(2 * (X - X.mean(axis=0)) / X.std(axis=0)),
    "ranks": lambda X, rng: X.argsort(axis=0).argsort(axis=0).astype(float),
    "flags": lambda X, rng: 1.0 * (np.quantile(X, 0.8, axis=0) < X),
}


def spoilt(kind, size, rows, **options):
    rng = np.random.default_rng(size)
    X = SPOILS[kind](make_lingam(size, rows, random_state=size, **options).X, rng)
    return X, rng.permutation(rows), rng.permutation(size)


@pytest.mark.parametrize("kind", SPOILS)
@pytest.mark.parametrize("shape", [(12, 6000), (30, 300), (140, 100)])
def test_a_table(kind, shape):
    X, rows, columns = spoilt(kind, *shape)
    one, other = (fl.LiNGAM(missing="impute").fit(own) for own in (X, X[np.ix_(rows, columns)]))
    for name in "adjacency_matrix_", "reversal_costs_":
        assert np.array_equal(
            getattr(one, name)[np.ix_(columns, columns)], getattr(other, name), equal_nan=True
        )
    assert columns[other.causal_order_].tolist() == one.causal_order_
    assert sorted([rows[r], columns[j]] for r, j in other.repaired_cells_) == (
        one.repaired_cells_.tolist()
    )
    assert sorted(rows[other.dropped_rows_]) == one.dropped_rows_.tolist()


@pytest.mark.parametrize("kind", SPOILS)
def test_units_change_no_edge(kind):
    X, _, _ = spoilt(kind, 15, 400)
    units = np.random.default_rng(0).lognormal(0, 3, 15)
    one, other = (fl.LiNGAM(missing="impute").fit(own) for own in (X, (X + 3) * units))
    assert np.array_equal(one.adjacency_matrix_ != 0, other.adjacency_matrix_ != 0)


@pytest.mark.parametrize("kind", ["clean", "missing", "bad cells"])
def test_hidden_causes_and_groups(kind):
    X, rows, columns = spoilt(kind, 10, 1000, n_hidden=2, noise="exponential")
    model = fl.ConfoundedLiNGAM(missing="impute")
    expected = model.fit(X).adjacency_matrix_[np.ix_(columns, columns)]
    found = model.fit(X[np.ix_(rows, columns)]).adjacency_matrix_
    assert np.isnan(expected).any()
    assert np.array_equal(found, expected, equal_nan=True)

    model, groups = fl.MultiGroupLiNGAM(missing="impute"), np.split(X, 2)
    expected = np.array(model.fit(groups).adjacency_matrices_)[:, columns][:, :, columns]
    assert np.array_equal(
        model.fit([g[::-1, columns] for g in groups]).adjacency_matrices_, expected
    )


def test_prior_knowledge_follows_its_columns():
    X, _, columns = spoilt("missing", 8, 500)

    def fitted(table, new):
        known = fl.PriorKnowledge(
            tiers=[[new[5]], [new[2], new[0]]],
            required_edges=[(new[6], new[1])],
            forbidden_edges=[(new[3], new[4]), (new[4], new[3])],
        )
        return fl.LiNGAM(prior_knowledge=known, missing="impute").fit(table).adjacency_matrix_

    B = fitted(X, range(8))
    assert B[1, 6] != 0 == B[3, 4] == B[4, 3] == B[5, 2] == B[5, 0]
    assert np.array_equal(
        fitted(X[:, columns], columns.argsort().tolist()), B[np.ix_(columns, columns)]
    )


@pytest.mark.parametrize("kind", ["clean", "missing", "bad cells"])
@pytest.mark.parametrize("shape", [(6, 800), (30, 60)])
def test_a_series_and_its_tests(kind, shape):
    rng = np.random.default_rng(0)
    X = SPOILS[kind](make_var_lingam(*shape, random_state=1).X, rng)
    columns = rng.permutation(shape[0])
    one, other = (
        fl.VARLiNGAM(2, None, lingam_model=fl.LiNGAM(missing="impute"), random_state=0).fit(own)
        for own in (X, X[:, columns])
    )

    def moved(matrices):
        return np.asarray(matrices)[:, columns][:, :, columns]

    assert np.array_equal(moved(one.adjacency_matrices_), other.adjacency_matrices_)
    assert np.array_equal(one.residuals_[:, columns], other.residuals_)
    assert_allclose(moved(one.wald_tests().standard_error), other.wald_tests().standard_error)


def test_a_real_table(data_dir):
    X = np.loadtxt(data_dir / "graphs/assembly.csv", delimiter=",", skiprows=1)
    expected = fl.LiNGAM().fit(X).adjacency_matrix_[::-1, ::-1]
    assert np.array_equal(fl.LiNGAM().fit(X[::-1, ::-1]).adjacency_matrix_, expected)
