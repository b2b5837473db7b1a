import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import fastlingam as fl
from fastlingam.datasets import make_lingam, make_var_lingam

X = make_lingam(5, 400, noise="uniform", random_state=0).X
quiet = pytest.mark.filterwarnings("ignore::fastlingam.AssumptionWarning")


@quiet
@pytest.mark.parametrize(
    "model",
    [
        fl.DirectLiNGAM(1),
        fl.DirectLiNGAM(1, measure="kernel", pruning="wald"),
        fl.DirectLiNGAM(1, n_ordered=3, pruning="resampling"),
        fl.ICALiNGAM(1),
        fl.LiNGAM(random_state=1),
        fl.ICALiNGAM(1, pruning="model_fit", correction="holm"),
    ],
    ids=repr,
)
def test_each_draw_is_a_plain_fit_on_its_rows(model):
    result = model.bootstrap(X, 6)
    assert len({tuple(rows) for rows in result.resampled_indices_}) == 6
    for rows, weights in zip(result.resampled_indices_, result.adjacency_matrices_, strict=True):
        if not isinstance(model, fl.LiNGAM):
            assert_array_equal(model.fit(X[rows]).adjacency_matrix_, weights)
            continue
        assert_array_equal(model.fit(X[np.unique(rows)]).adjacency_matrix_ != 0, weights != 0)
        centred = X[rows] - X[rows].mean(axis=0)
        for column, own in zip(centred.T, weights, strict=True):
            assert_allclose(own[own != 0], np.linalg.lstsq(centred[:, own != 0], column, None)[0])
    totals = np.linalg.inv(np.eye(5) - result.adjacency_matrices_) - np.eye(5)
    assert_allclose(result.total_effects_, totals, atol=1e-12)


def test_rows_are_drawn_within_each_group():
    groups, model = [X[:150], X[150:]], fl.MultiGroupDirectLiNGAM(2)
    results = model.bootstrap(groups, 4)
    for k in range(4):
        tables = [g[r.resampled_indices_[k]] for g, r in zip(groups, results, strict=True)]
        assert list(map(len, tables)) == [150, 250]
        expected = model.fit(tables).adjacency_matrices_
        assert_array_equal([result.adjacency_matrices_[k] for result in results], expected)


@quiet
def test_a_series_is_rebuilt_from_drawn_residuals():
    whole = make_var_lingam(3, 900, lags=2, random_state=2).X
    runs = [whole[:400], whole[400:]]
    model = fl.VARLiNGAM(3, random_state=0).fit(runs)
    assert model.lags_ == 2
    first, second = model.ar_coefs_
    intercept = whole[2] - first @ whole[1] - second @ whole[0] - model.residuals_[0]
    result = model.bootstrap(runs, 3)
    for rows, weights in zip(result.resampled_indices_, result.adjacency_matrices_, strict=True):
        shocks, rebuilt = iter(model.residuals_[rows]), [run.copy() for run in runs]
        for run in rebuilt:
            for t in range(2, len(run)):
                run[t] = intercept + first @ run[t - 1] + second @ run[t - 2] + next(shocks)
        expected = fl.VARLiNGAM(2, None).fit(rebuilt).adjacency_matrices_
        assert_allclose(weights, np.hstack(list(expected)), atol=1e-9)


def test_rows_are_uniform():
    rows = np.ravel(fl.DirectLiNGAM(0).bootstrap(X[:40, :2], 2000).resampled_indices_)
    counts = np.bincount(rows, minlength=40)
    assert 15 < ((counts - 2000) ** 2 / 2000).sum() < 75  # chi-square, 39 degrees of freedom


@pytest.mark.parametrize("estimator", [fl.DirectLiNGAM, fl.ICALiNGAM, fl.VARLiNGAM])
def test_a_seed_fixes_the_draws_and_the_fit_is_untouched(estimator):
    model = estimator(random_state=3).fit(X)
    edges = model.edges()
    first = model.bootstrap(X, 8).adjacency_matrices_
    assert model.edges() == edges
    for threads, count in [(1, 8), (2, 1), (5, 3), (5, 8)]:
        again = model.set_params(n_threads=threads).bootstrap(X, count)
        assert_array_equal(again.adjacency_matrices_, first[:count])
    assert (model.set_params(random_state=4).bootstrap(X, 8).adjacency_matrices_ != first).any()


def test_degenerate_draws_are_redrawn_and_reported():
    frame = pd.DataFrame(X[:, :2], columns=["a", "b"]).assign(rare=np.arange(400) == 7)
    with pytest.warns(fl.LiNGAMWarning, match="drawn again") as caught:
        result = fl.DirectLiNGAM(0).bootstrap(frame, 200)
    # A resample misses one row with probability 1 / e, so each draw is redone 0.58 times.
    assert 80 < result.n_redrawn_ < 160
    assert str(caught[0].message).startswith(f"{result.n_redrawn_} resamples")
    assert all(7 in rows for rows in result.resampled_indices_)


def test_hopeless_data_get_an_error():
    with pytest.raises(ValueError, match=r"^column 1 is constant"):
        fl.DirectLiNGAM().bootstrap(X * [1, 0, 1, 1, 1], 5)
    with pytest.raises(ValueError, match="the bootstrap needs 51 rows, not 32"):
        fl.DirectLiNGAM().bootstrap(make_lingam(30, 32, random_state=0).X, 5)
    for count in (0, 2.5, 10**12):
        with pytest.raises(ValueError, match=r"n_sampling|the limit is"):
            fl.DirectLiNGAM().bootstrap(X, count)


def test_draws_that_do_not_converge_are_counted():
    with pytest.warns(fl.ConvergenceWarning, match="4 of 4 draws"):
        fl.ICALiNGAM(0, 1).bootstrap(X, 4)


@pytest.mark.slow
def test_intervals_cover_the_true_weights():
    covered = []
    for seed in range(80):
        sim = make_lingam(5, 1000, noise="uniform", density=0.5, random_state=seed)
        for edge in fl.DirectLiNGAM(seed).bootstrap(sim.X, 200).edges():
            if truth := sim.adjacency_matrix[edge.effect, edge.cause]:
                covered.append(edge.lower <= truth <= edge.upper)
    assert len(covered) > 350
    assert 0.92 <= np.mean(covered) <= 0.98


def test_progress(capsys):
    calls = []
    big = make_lingam(30, 2000, random_state=0).X
    fl.DirectLiNGAM(progress=lambda *call: calls.append(call)).bootstrap(big, 150)
    assert calls[-1] == (150, 150)
    assert len(calls) > 1
    assert calls == sorted(calls)
    with pytest.raises(ZeroDivisionError):
        fl.DirectLiNGAM().bootstrap(big, 10**5, progress=lambda done, total: 1 / 0)
    fl.DirectLiNGAM(progress=True).fit(X)
    assert not capsys.readouterr().err


def test_the_bar_appears_on_long_work(capsys, monkeypatch):
    monkeypatch.setattr("fastlingam._support.progress._QUIET_SECONDS", 0)
    fl.DirectLiNGAM(progress=True).bootstrap(X, 50)
    assert "/50" in capsys.readouterr().err
