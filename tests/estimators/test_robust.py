"""Repairs of dirty tables: what they find, what they leave alone, and what they say."""

import pickle

import numpy as np
import pandas as pd
import pytest

import fastlingam as fl
from fastlingam.datasets import NOISES, make_lingam, make_var_lingam
from fastlingam.metrics import structural_hamming_distance as wrong_edges

pytestmark = pytest.mark.filterwarnings("ignore::fastlingam.AssumptionWarning")


def with_bad_cells(X, seed=0, share=0.01):
    rng = np.random.default_rng(seed)
    bad = rng.random(X.shape) < share
    errors = rng.uniform(5, 15, X.shape) * rng.choice([-1, 1], X.shape) * X.std(axis=0)
    return X + bad * errors, bad


def with_shared_scale(sim, seed=0):
    scales = np.exp(0.6 * np.random.default_rng(seed).standard_normal((len(sim.X), 1)))
    unmixing = np.eye(sim.X.shape[1]) - sim.adjacency_matrix
    return np.linalg.solve(unmixing, (sim.noise * scales + sim.intercept).T).T


def kinds(model, X):
    return [finding.kind for finding in model.diagnose(X)]


def total_wrong(spoil, seeds=range(5), **options):
    sims = [make_lingam(20, 500, noise="mixed", random_state=seed) for seed in seeds]
    fits = [fl.LiNGAM(**options).fit(spoil(sim)) for sim in sims]
    return sum(
        wrong_edges(a.adjacency_matrix, b.adjacency_matrix_)
        for a, b in zip(sims, fits, strict=True)
    )


def with_bad_rows(sim):
    X = sim.X.copy()
    X[::100] += 10 * X.std(axis=0) * np.random.default_rng(0).standard_normal((5, 20))
    return X


@pytest.mark.parametrize(
    "spoil", [lambda sim: with_bad_cells(sim.X)[0], with_bad_rows, with_shared_scale]
)
def test_a_repair_restores_the_graph(spoil):
    assert total_wrong(spoil) <= 15
    assert total_wrong(spoil, robust=False) >= 50


def test_the_cells_are_listed_and_the_data_are_untouched():
    sim = make_lingam(20, 500, noise="mixed", random_state=1)
    X, bad = with_bad_cells(sim.X)
    X.flags.writeable = False
    frame = pd.DataFrame(X, columns=[f"v{j}" for j in range(20)])
    model = fl.LiNGAM().fit(frame)
    rows, columns = model.repaired_cells_.T
    assert bad[rows, columns].sum() >= 0.9 * max(bad.sum(), len(rows))
    (finding,) = [own for own in model.diagnose(frame) if own.kind == "bad_cells"]
    assert f"{len(rows)} cells" in finding.message
    assert "robust=False" in finding.advice
    assert model.to_dict()["repairs"][0]["cells"][0] == [rows[0], f"v{columns[0]}"]
    assert "set aside" in fl.LiNGAM().fit(X).summary()
    assert fl.LiNGAM(robust=False).fit(X).repaired_cells_.shape == (0, 2)


def test_bad_rows_are_dropped_and_listed():
    X = with_bad_rows(make_lingam(20, 500, noise="mixed", random_state=2))
    model = fl.LiNGAM(random_state=0).fit(X)
    assert model.dropped_rows_.tolist() == [0, 100, 200, 300, 400]
    record = model.to_dict(bootstrap=model.bootstrap(X, 3))
    assert record["n_samples"] == 495


def test_bad_rows_make_no_edges_among_independent_columns():
    X = np.random.default_rng(0).uniform(-1, 1, (500, 12))
    X[:3] += np.random.default_rng(1).normal(0, 8, (3, 12))
    assert len(fl.LiNGAM(robust=False).fit(X).edges()) > 10
    assert not fl.LiNGAM().fit(X).edges()


@pytest.mark.parametrize("value", [300, 1e6, -1e30])
@pytest.mark.parametrize("place", [0, 3, 5])
def test_one_absurd_cell_changes_nothing(value, place):
    sim = make_lingam(6, 500, noise="uniform", random_state=3)
    X, column = sim.X.copy(), sim.causal_order[place]
    X[17, column] = value
    model = fl.LiNGAM().fit(X)
    assert model.repaired_cells_.tolist() == [[17, column]]
    assert wrong_edges(sim.adjacency_matrix, model.adjacency_matrix_) == 0
    assert np.abs(model.adjacency_matrix_ - sim.adjacency_matrix).max() < 0.2


def test_a_row_of_codes_does_not_make_the_columns_look_dependent():
    sim = make_lingam(6, 500, noise="uniform", random_state=3)
    X = sim.X.copy()
    X[4] = 1e30
    model = fl.LiNGAM().fit(X)
    assert model.dropped_rows_.tolist() == [4]
    assert wrong_edges(sim.adjacency_matrix, model.adjacency_matrix_) == 0


def test_a_true_shock_is_kept():
    sim = make_lingam(6, 500, noise="uniform", random_state=3)
    noise = sim.noise.copy()
    noise[9, sim.causal_order[0]] = 200
    X = np.linalg.solve(np.eye(6) - sim.adjacency_matrix, noise.T).T
    assert fl.LiNGAM().fit(X).to_dict()["repairs"] == []


def test_errors_in_one_column_do_not_turn_its_edges():
    wrong = 0
    for seed in range(10):
        sim = make_lingam(10, 1000, noise="uniform", random_state=seed)
        X, column = sim.X.copy(), sim.causal_order[2]
        X[:, [column]] = with_bad_cells(X[:, [column]], seed)[0]
        wrong += wrong_edges(sim.adjacency_matrix, fl.LiNGAM().fit(X).adjacency_matrix_)
    assert wrong <= 5


@pytest.mark.parametrize("noise", [*NOISES, 1, 2, 3])
@pytest.mark.parametrize("shape", [(4, 60), (12, 400), (40, 35)])
def test_clean_tables_are_seldom_repaired(noise, shape):
    repaired, trials = 0, 20 if shape[0] > shape[1] else 40
    for seed in range(trials):
        sim = make_lingam(*shape, noise=noise if noise in NOISES else "power", random_state=seed)
        X = sim.X
        if noise not in NOISES:
            errors = np.random.default_rng(seed).standard_t(noise, shape)
            X = np.linalg.solve(np.eye(shape[0]) - sim.adjacency_matrix, errors).T
        repaired += bool(fl.LiNGAM(n_threads=1).fit(X)._fitted.groups[0].repair)
    assert repaired <= 0.05 * trials


def test_true_looks_for_repairs_without_evidence():
    X = make_lingam(10, 2000, noise="student_t", random_state=0).X
    assert len(fl.LiNGAM().fit(X).repaired_cells_) == 0
    assert len(fl.LiNGAM(robust=True).fit(X).repaired_cells_) > 0


@pytest.mark.parametrize("option", [{"robust": "yes"}, {"robust": None}, {"missing": "drop"}])
def test_unknown_options(option):
    with pytest.raises(ValueError, match=f"{next(iter(option))} must be"):
        fl.LiNGAM(**option).fit(make_lingam(3, 50, random_state=0).X)


def test_the_checks_and_tests_see_the_repaired_table():
    sim = make_lingam(8, 2000, noise="uniform", random_state=4)
    for X, kind in (
        (with_bad_cells(sim.X)[0], "bad_cells"),
        (with_shared_scale(sim), "shared_scale"),
    ):
        model = fl.LiNGAM().fit(X)
        assert kind in kinds(model, X)
        assert "outliers" not in kinds(model, X)
        assert model.fit_test(X).p_value > 0.001
        effect, cause = np.argwhere(sim.adjacency_matrix)[0]
        total = np.linalg.inv(np.eye(8) - sim.adjacency_matrix)[effect, cause]
        assert model.estimate_total_effect(X, cause, effect) == pytest.approx(total, abs=0.1)


def test_each_draw_is_repaired():
    sim = make_lingam(10, 500, noise="mixed", random_state=5)
    X = with_bad_cells(sim.X)[0]
    clean, mended, plain = (
        np.mean([wrong_edges(sim.adjacency_matrix, B) for B in draws.adjacency_matrices_])
        for table, robust in ((sim.X, "auto"), (X, "auto"), (X, False))
        for draws in [fl.LiNGAM(robust=robust, random_state=0).bootstrap(table, 10)]
    )
    assert mended < clean + 0.15 * (plain - clean)


def test_a_wide_table_is_repaired():
    sim = make_lingam(300, 200, random_state=6)
    X = with_bad_cells(sim.X)[0]
    clean, mended, plain = (
        wrong_edges(sim.to_sparse(), fl.LiNGAM(robust=robust).fit(table).to_sparse())
        for table, robust in ((sim.X, "auto"), (X, "auto"), (X, False))
    )
    assert mended < clean + 0.15 * (plain - clean)


def test_a_series_is_repaired():
    sim = make_var_lingam(8, 1000, random_state=0)
    X, bad = with_bad_cells(sim.X)
    fits = [
        fl.VARLiNGAM(lingam_model=fl.LiNGAM(robust=robust), pruning="stepwise", random_state=0)
        for robust in ("auto", False)
    ]
    errors = [np.abs(m.fit(X).adjacency_matrices_ - sim.adjacency_matrices).max() for m in fits]
    assert errors[0] < 0.15 < 0.3 < errors[1]
    rows, columns = fits[0].repaired_cells_.T
    assert bad[rows, columns].sum() > 0.9 * bad.sum()
    assert "bad_cells" in kinds(fits[0], X)
    draws = fits[0].bootstrap(X, 5).adjacency_matrices_
    assert np.abs(np.mean(draws, axis=0) - np.hstack(sim.adjacency_matrices)).max() < 0.2


def test_the_same_bits_on_any_number_of_threads_and_after_saving(tmp_path):
    sim = make_lingam(20, 3000, noise="mixed", random_state=7)
    X = with_bad_cells(with_shared_scale(sim))[0]
    X[::7, 3] = np.nan
    one, two = (fl.LiNGAM(missing="impute", n_threads=n).fit(X) for n in (1, 2))
    assert {"bad_cells", "shared_scale", "missing_cells"} <= set(kinds(one, X))
    two.diagnose(X)
    one.save(tmp_path / "model.npz")
    for other in two, fl.load(tmp_path / "model.npz"), pickle.loads(pickle.dumps(one)):
        assert other.to_dict() == one.to_dict()
        assert np.array_equal(other.repaired_cells_, one.repaired_cells_)
        assert other.diagnose(X) == one.diagnose(X)


def curved(seed):
    sim = make_lingam(20, 500, noise="mixed", random_state=seed)
    X = np.zeros_like(sim.X)
    for v in sim.causal_order:
        X[:, v] = 2 * np.tanh(X + 0.5) @ sim.adjacency_matrix[v] + 0.6 * sim.noise[:, v]
    return X, sim.adjacency_matrix


def test_fewer_extra_edges_where_the_model_fails():
    wrong = {"auto": 0, False: 0}
    for X, truth in map(curved, range(4)):
        for robust in wrong:
            wrong[robust] += wrong_edges(truth, fl.LiNGAM(robust=robust).fit(X).adjacency_matrix_)
    assert wrong["auto"] < 0.6 * wrong[False]
    assert "model_fails" in kinds(fl.LiNGAM().fit(X), X)


def test_spiky_noise_is_not_taken_for_a_failing_model():
    for seed in range(10):
        truth = make_lingam(15, 2, random_state=seed).adjacency_matrix
        noise = np.random.default_rng(seed).standard_normal((15, 2000)) ** 3
        X = np.linalg.solve(np.eye(15) - truth, noise).T
        assert "model_fails" not in kinds(fl.LiNGAM().fit(X), X)


def test_weak_edges_stay_where_the_model_holds():
    for seed in range(5):
        X = make_lingam(20, 500, weight_range=(0.05, 0.3), noise="mixed", random_state=seed).X
        assert fl.LiNGAM().fit(X).edges() == fl.LiNGAM(robust=False).fit(X).edges()


@pytest.mark.parametrize("estimator", [fl.LiNGAM, fl.DirectLiNGAM])
def test_logarithms_are_advised_where_they_help_and_never_taken(estimator):
    sim = make_lingam(6, 1000, noise="uniform", random_state=8)
    X = sim.X.copy()
    X[:, :4] = np.exp(0.7 * X[:, :4] / X[:, :4].std(axis=0))
    model = estimator().fit(X)
    (finding,) = [own for own in model.diagnose(X) if own.kind == "logarithms"]
    assert finding.variables == (0, 1, 2, 3)
    assert "in log-likelihood" in finding.message
    assert not np.allclose(model.adjacency_matrix_, estimator().fit(sim.X).adjacency_matrix_)


def test_no_logarithms_are_advised_for_skewed_linear_data():
    for seed in range(10):
        X = make_lingam(6, 500, noise="exponential", random_state=seed).X
        X += 0.1 - X.min(axis=0)
        assert "logarithms" not in kinds(fl.LiNGAM().fit(X), X)


@pytest.mark.parametrize("from_lag", [0, 6])
def test_a_series_with_short_stretches_gets_its_own_repair_again(from_lag):
    X = fl.datasets.make_var_lingam(5, 1500, random_state=1).X
    dirty = X.copy()
    dirty[100::97, :] += 60 * np.eye(5)[np.arange(15) % 5] * X.std(axis=0)
    # The fit leaves out the first stretch. It keeps the second, which six more lags leave out.
    days = np.r_[0:3, 10:16, 30:1521].astype("M8[D]")
    slopes = []
    for values in (X, dirty):
        frame = pd.DataFrame(values, index=pd.DatetimeIndex(days))
        model = fl.VARLiNGAM(lags=4, lingam_model=fl.LiNGAM())
        with pytest.warns(fl.LiNGAMWarning):
            model.fit(frame)
        assert model.lags_ == 1
        first, *later = model.causal_order_
        slopes.append([model.estimate_total_effect(frame, first, v, from_lag) for v in later])
    assert len(model.repaired_cells_) >= 10
    np.testing.assert_allclose(*slopes, atol=0.03)
