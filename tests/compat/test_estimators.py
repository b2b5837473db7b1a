"""VARMA, longitudinal and high-dimensional LiNGAM and RESIT, beside lingam and the truth."""

import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.linear_model import LinearRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import SplineTransformer

import fastlingam as fl
from compat import simulations
from fastlingam.datasets import make_lingam

pytestmark = pytest.mark.filterwarnings("ignore:there are no more rows")
SERIES, PSIS, OMEGAS = simulations.varma(3, 3000, 0, clarity=0.5)
TABLES, WEIGHTS = simulations.panel(3, 1000, 4, 0)
CURVED = simulations.curved(500, 0)


def splines():
    return make_pipeline(SplineTransformer(7, extrapolation="linear"), LinearRegression())


def assert_same(ours, theirs, tolerance=1e-9):
    """The same nesting, keys and numbers."""
    if isinstance(theirs, dict):
        assert list(ours) == list(theirs)
        assert_same(list(ours.values()), list(theirs.values()), tolerance)
    elif isinstance(theirs, list | tuple):
        assert len(ours) == len(theirs)
        for mine, other in zip(ours, theirs, strict=True):
            assert_same(mine, other, tolerance)
    else:
        assert np.shape(ours) == np.shape(theirs)
        assert_allclose(ours, theirs, atol=tolerance)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("options", [{}, {"J": 5, "K": 3, "alpha": 0.1}, {"alpha": 1}])
def test_high_dim_has_the_published_order(peer, seed, options):
    X = make_lingam(12 + 5 * seed, 120, random_state=seed).X + seed % 2
    options = options | {"estimate_adj_mat": False}
    if "J" in options:
        X = X[:, :20]  # lingam lists all subsets of that size.
    ours, theirs = (library.HighDimDirectLiNGAM(**options).fit(X) for library in (fl, peer))
    assert ours.causal_order_ == theirs.causal_order_
    assert ours.adjacency_matrix_ is None
    with pytest.warns(fl.LiNGAMWarning, match="order alone"):
        assert np.isnan(ours.total_effects(ours.causal_order_[0])).sum() == X.shape[1] - 1


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("size", "rows"), [(10, 200), (24, 24), (35, 23)])
def test_high_dim_has_the_published_weights(peer, size, rows):
    X = make_lingam(size, rows, random_state=size).X
    ours, theirs = (
        library.HighDimDirectLiNGAM().fit(X).adjacency_matrix_ for library in (fl, peer)
    )
    # An equation has one parent fewer here if lingam fits it exactly, or keeps a weight that the
    # lasso's path had just brought to zero but for rounding.
    same = ((ours != 0) == (theirs != 0)).all(axis=1)
    assert same.mean() > (0.9 if rows <= size else 0.999)
    assert_allclose(ours[same], theirs[same], atol=1e-7)
    assert (np.count_nonzero(theirs[~same], 1) == np.count_nonzero(ours[~same], 1) + 1).all()


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("with_knowledge", [False, True])
def test_resit_has_the_published_graph(peer, seed, with_knowledge):
    X = make_lingam(5, 300, density=0.5, random_state=seed).X
    known = fl.utils.make_prior_knowledge(5, [2], paths=[(0, 1)], no_paths=[(3, 4)])
    options = {"prior_knowledge": known if with_knowledge else None, "alpha": 0.01 + 0.1 * seed}
    ours, theirs = (own.RESIT(LinearRegression(), **options).fit(X) for own in (fl, peer))
    assert ours.causal_order_ == theirs.causal_order_
    assert_array_equal(ours.adjacency_matrix_, theirs.adjacency_matrix_)


def test_resit_follows_curves():
    model = fl.RESIT(splines(), 0).fit(CURVED)
    assert [(edge.cause, edge.effect) for edge in model.edges()] == [(0, 1), (1, 2)]
    assert model.residuals(CURVED)[:, 1].std() == pytest.approx(0.4 / np.sqrt(3), rel=0.1)
    assert model.get_error_independence_p_values(CURVED)[np.triu_indices(4, 1)].min() > 0.001
    truth = np.mean(np.sin(2 * CURVED[:, 1] + 2) - np.sin(2 * CURVED[:, 1]))
    assert model.estimate_total_effect(CURVED, 1, 2) == pytest.approx(truth, abs=0.1)
    edges = model.to_dict(CURVED, bootstrap=model.bootstrap(CURVED, 10))["edges"]
    assert [edge["verdict"] for edge in edges] == ["supported"] * 2
    assert "has no weight" in " ".join(model.summary().split())


@pytest.mark.parametrize("with_knowledge", [False, True])
def test_longitudinal_has_the_published_answer(peer, with_knowledge):
    known = np.full((4, 2, 3, 3), -1)
    known[2, 1, 0, 1] = 0
    options = {"prior_knowledge": known if with_knowledge else None}
    ours, theirs = (library.LongitudinalLiNGAM(**options).fit(TABLES) for library in (fl, peer))
    for member in ["causal_orders_", "adjacency_matrices_"] + ["residuals_"] * (not with_knowledge):
        assert_same(getattr(ours, member), getattr(theirs, member))
    first, *_, last = ours.causal_orders_[1]
    for ends in (1, first, 1, last), (1, 0, 3, 2), (2, 1, 3, 1):
        assert_same(ours.estimate_total_effect2(*ends), theirs.estimate_total_effect2(*ends))
        assert_same(*(own.estimate_total_effect(TABLES, *ends) for own in (ours, theirs)))
    if not with_knowledge:
        assert_same(*(own.get_error_independence_p_values() for own in (ours, theirs)), 1e-3)


def test_longitudinal_puts_each_lag_in_its_place():
    tables, weights = simulations.panel(3, 20_000, 4, 1, lags=2)
    frames = [pd.DataFrame(table, columns=list("abc")) for table in tables]
    frames[2] = frames[2][list("cab")]
    model = fl.LongitudinalLiNGAM(2).fit(frames)
    assert_allclose(model.adjacency_matrices_[2:], weights[2:], atol=0.05)
    assert np.isnan(model.adjacency_matrices_[:2]).all()
    effect = model.total_effects("a[2]")[list(model.feature_names_in_).index("b[3]")]
    assert effect == pytest.approx(model.estimate_total_effect2(2, "a", 3, "b"))
    assert model.residuals(frames)["c[3]"].std() == pytest.approx(12**-0.5, rel=0.02)
    assert not [own for own in model.diagnose(frames) if own.kind == "dependent_noise"]


def test_varma_finds_the_truth_and_its_order():
    model = fl.VARMALiNGAM((2, 2)).fit(SERIES + 7)
    assert model.order_ == model._order == (1, 1)
    assert_same(model.adjacency_matrices_, (PSIS, OMEGAS), 0.08)
    unpruned = fl.VARMALiNGAM(criterion=None, prune=False).fit(SERIES)
    assert_same(unpruned.adjacency_matrices_, (PSIS, OMEGAS), 0.15)
    noise = model.residuals(SERIES + 7)
    assert_allclose(noise.std(axis=0), 3**-0.5, rtol=0.03)
    assert np.abs(np.corrcoef(noise[1:].T, noise[:-1].T) - np.eye(6)).max() < 0.06
    mixing = np.linalg.inv(np.eye(3) - PSIS[0])
    shock = mixing @ (PSIS[1] @ mixing + OMEGAS[0])
    for cause, effect in np.ndindex(3, 3):
        found = model.estimate_total_effect(SERIES, noise, cause, effect, 1)
        assert found == pytest.approx(shock[effect, cause], abs=0.12)
    plain = fl.datasets.make_var_lingam(3, 3000, random_state=0).X
    assert fl.VARMALiNGAM().fit(plain).adjacency_matrices_[1].shape == (0, 3, 3)


@pytest.mark.filterwarnings("ignore")
def test_varma_has_the_likelihood_and_the_shapes_of_lingams(peer):
    X = SERIES[:300, :2]
    ours, theirs = (library.VARMALiNGAM(criterion=None).fit(X) for library in (fl, peer))
    spreads = [np.linalg.slogdet(np.cov(own.residuals_[1:].T))[1] for own in (ours, theirs)]
    assert spreads[0] == pytest.approx(spreads[1], abs=0.01)
    given = {"ar_coefs": 0.3 * np.eye(2)[None], "ma_coefs": 0.2 * np.eye(2)[None], "prune": False}
    for mine, other in (ours, theirs), [own.VARMALiNGAM(**given).fit(X) for own in (fl, peer)]:
        for member in ("adjacency_matrices_", "residuals_", "causal_order_"):
            assert_same(getattr(mine, member), getattr(other, member), np.inf)
        assert mine.get_error_independence_p_values().shape == (2, 2)
    theirs._adjacency_matrices = ours.adjacency_matrices_
    assert_same(*(own.estimate_total_effect2(2, 0, 1, 1) for own in (ours, theirs)))


def test_varma_says_when_it_stops_early():
    with pytest.warns(fl.ConvergenceWarning, match="max_iter=1"):
        fl.VARMALiNGAM(criterion=None, max_iter=1).fit(SERIES[:300])


def test_a_varma_bootstrap_keeps_the_moving_average():
    draws = fl.VARMALiNGAM(random_state=0).bootstrap(SERIES, 20)
    assert_allclose(np.median(draws.adjacency_matrices_, 0), np.hstack([*PSIS, *OMEGAS]), atol=0.08)
    assert draws.total_effects_.shape == (20, 3, 6)


@pytest.mark.parametrize("kind", ["VARMA", "Longitudinal"])
def test_results_answer_as_lingams_do(peer, kind):
    if kind == "VARMA":
        ours, ends = fl.VARMALiNGAM(random_state=0).bootstrap(SERIES[:300], 12), (0, 1, 1, 0)
        arguments = ours.adjacency_matrices_, ours.total_effects_, (1, 1)
    else:
        ours, ends = fl.LongitudinalLiNGAM(random_state=0).bootstrap(TABLES, 12, 2), (0, 1, 1, 2)
        arguments = 4, ours.adjacency_matrices_, ours.total_effects_
        assert not ours.total_effects_[:, :, :6].any()
        assert ours.total_effects_[:, :, 6:9].any()
    theirs, rebuilt = (getattr(own, f"{kind}BootstrapResult")(*arguments) for own in (peer, fl))
    for method, options in [
        ("get_causal_direction_counts", ()),
        ("get_causal_direction_counts", (3, 0.1, True)),
        ("get_directed_acyclic_graph_counts", (3, 0.1, True)),
        ("get_probabilities", (0.05,)),
        ("get_total_causal_effects", (0.05,)),
        ("get_paths", ends),
    ]:
        for own in (ours, rebuilt):
            assert_same(getattr(own, method)(*options), getattr(theirs, method)(*options))


FRAME = pd.DataFrame(CURVED, columns=["<a>", "b", "c", "d"])
NAMED = {
    "varma": (fl.VARMALiNGAM(random_state=0), pd.DataFrame(SERIES, columns=FRAME.columns[:3])),
    "varma by search": (fl.VARMALiNGAM(lingam_model=fl.LiNGAM(), random_state=0), SERIES),
    "panel": (
        fl.LongitudinalLiNGAM(random_state=0),
        [pd.DataFrame(table, columns=FRAME.columns[:3]) for table in TABLES],
    ),
    "high-dim": (fl.HighDimDirectLiNGAM(random_state=0), make_lingam(5, 300, random_state=0).X),
    "wide": (fl.HighDimDirectLiNGAM(random_state=0), make_lingam(30, 25, random_state=0).X),
    "resit": (fl.RESIT(splines(), 0), FRAME[:200]),
}


@pytest.mark.parametrize("name", NAMED)
def test_each_has_the_outputs_and_is_saved(name, tmp_path):
    model, X = NAMED[name]
    draws = model.fit(X).bootstrap(X, 10)
    record = model.to_dict(X, bootstrap=draws)
    assert len(record["edges"]) == len(model.edges()) > 0
    assert all(edge["link_probability"] is not None for edge in record["edges"])
    assert "Conclusion:" in model.summary(bootstrap=draws)
    assert ("Moving average" in model.summary()) == ("varma" in name)
    model.report(tmp_path / "page.html", X, bootstrap=draws)
    assert model.to_networkx().number_of_edges() == len(record["edges"])
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "an argument of type Pipeline")
        model.save(tmp_path / "model.npz")
    draws.save(tmp_path / "draws.npz")
    saved = fl.load(tmp_path / "model.npz"), fl.load(tmp_path / "draws.npz")
    for opened, again in saved, pickle.loads(pickle.dumps((model, draws))):
        assert opened.to_dict(bootstrap=again) == record
        assert_array_equal(again.adjacency_matrices_, draws.adjacency_matrices_)
    if name != "resit":
        assert_same(*(np.asarray(own.residuals(X)) for own in (saved[0], model)))
    single = type(model)(**model.get_params(deep=False) | {"n_threads": 1})
    assert single.fit(X).edges() == model.edges()


def spoilt(table, value):
    copy = np.array(table, dtype=object if isinstance(value, str) else float)
    copy[..., 3, 1] = value
    return copy


@pytest.mark.parametrize(
    "call",
    [
        lambda own: own.HighDimDirectLiNGAM(J=2),
        lambda own: own.HighDimDirectLiNGAM(J=4.0),
        lambda own: own.HighDimDirectLiNGAM(K=0),
        lambda own: own.HighDimDirectLiNGAM(K="4"),
        lambda own: own.HighDimDirectLiNGAM(alpha=1.5),
        lambda own: own.HighDimDirectLiNGAM(estimate_adj_mat=1),
        lambda own: own.HighDimDirectLiNGAM().fit(1),
        lambda own: own.HighDimDirectLiNGAM().fit(spoilt(CURVED, "x")),
        lambda own: own.RESIT(None),
        lambda own: own.RESIT(len),
        lambda own: own.RESIT(LinearRegression(), alpha=-1),
        lambda own: own.RESIT(LinearRegression(), prior_knowledge=np.eye(2)).fit(CURVED),
        lambda own: own.RESIT(LinearRegression(), prior_knowledge=1 - np.eye(4)).fit(CURVED),
        lambda own: own.RESIT(LinearRegression()).fit(spoilt(CURVED, np.inf)),
        lambda own: own.VARMALiNGAM(lingam_model=1).fit(SERIES),
        lambda own: own.VARMALiNGAM().fit(spoilt(SERIES, np.nan)),
        lambda own: own.VARMALiNGAM((0, 0), None).fit(SERIES),
        lambda own: own.VARMALiNGAM(ar_coefs=[[[np.nan]]], ma_coefs=[[[0]]]).fit(SERIES[:, :1]),
        lambda own: own.LongitudinalLiNGAM(prior_knowledge=np.eye(3)),
        lambda own: own.LongitudinalLiNGAM(prior_knowledge=np.zeros((2, 2, 3, 3))).fit(TABLES),
        lambda own: own.LongitudinalLiNGAM().fit(1),
        lambda own: own.LongitudinalLiNGAM().fit(TABLES[:1]),
        lambda own: own.LongitudinalLiNGAM().fit([TABLES[0], TABLES[1][1:]]),
        lambda own: own.LongitudinalLiNGAM().fit([TABLES[0], TABLES[1][:, 1:]]),
        lambda own: own.LongitudinalLiNGAM().fit(spoilt(TABLES, np.nan)),
        lambda own: own.LongitudinalLiNGAM().bootstrap(TABLES, 1, start_from_t=0),
        lambda own: own.LongitudinalLiNGAM().bootstrap(TABLES, 1).get_paths(0, 1, 2, 1),
        lambda own: own.LongitudinalLiNGAM().bootstrap(TABLES, 1).get_paths(0, 0, 1, 1),
        lambda own: own.LongitudinalLiNGAM().bootstrap(TABLES, 1).get_probabilities(-1),
    ],
)
def test_wrong_input_is_the_same_kind_of_error(peer, call):
    with pytest.raises((ValueError, TypeError)) as theirs:
        call(peer)
    with pytest.raises(ValueError if isinstance(theirs.value, ValueError) else TypeError):
        call(fl)


def test_errors_name_the_column():
    twice = FRAME.assign(d=FRAME.b)
    for model, X in [
        (fl.VARMALiNGAM(), twice),
        (fl.HighDimDirectLiNGAM(), twice),
        (fl.RESIT(LinearRegression()), twice),
        (fl.LongitudinalLiNGAM(), [FRAME[::-1], twice]),
    ]:
        with pytest.raises(ValueError, match=r"'d(\[1\])?'"):
            model.fit(X)
