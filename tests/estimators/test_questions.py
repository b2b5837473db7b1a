"""Effects, interventions and likelihoods, against the simulator's truth and DoWhy."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import fastlingam as fl

SIM = fl.datasets.make_lingam(6, 20_000, noise="laplace", density=0.5, random_state=3)
NAMES = list("abcdef")
FRAME = pd.DataFrame(SIM.X + np.arange(6), columns=NAMES, index=np.arange(20_000)[::-1])
MODEL = fl.LiNGAM().fit(FRAME)
MIDDLE, LAST = SIM.causal_order[2], SIM.causal_order[-1]


def mixing(weights, held=()):
    cut = weights.copy()
    cut[list(held)] = 0
    return np.linalg.inv(np.eye(len(cut)) - cut)


@pytest.mark.parametrize("kind", [fl.LiNGAM, fl.DirectLiNGAM, fl.ICALiNGAM, fl.ConfoundedLiNGAM])
def test_total_effects_are_the_true_ones(kind):
    model = kind(random_state=0).fit(FRAME)
    found = np.column_stack([model.total_effects(name) for name in NAMES])
    assert_allclose(found, mixing(SIM.adjacency_matrix), atol=0.05)
    assert_allclose(found, mixing(model.adjacency_matrix_), atol=1e-12)
    for edge in model.to_dict()["edges"]:
        place = NAMES.index(edge["effect"]), NAMES.index(edge["cause"])
        assert edge["total_effect"] == pytest.approx(found[place])


def test_interventions_and_counterfactuals_are_the_true_ones():
    X, held = FRAME.to_numpy(), {SIM.causal_order[0]: 2.0, MIDDLE: -1.0}
    inputs = X - X @ SIM.adjacency_matrix.T
    inputs[:, list(held)] = list(held.values())
    truth = inputs @ mixing(SIM.adjacency_matrix, held).T
    do = {NAMES[v]: value for v, value in held.items()}
    assert_allclose(MODEL.intervene(do)[NAMES], truth.mean(axis=0), atol=0.1)
    found = MODEL.intervene(do, FRAME)
    assert np.abs(found.to_numpy() - truth).mean() < 0.03
    assert (found[NAMES[MIDDLE]] == -1).all()
    assert_array_equal(MODEL.intervene({}, FRAME), FRAME)
    one_more = MODEL.intervene({MIDDLE: X[:, MIDDLE] + 1}, X) - X
    assert_allclose(one_more, np.tile(MODEL.total_effects(MIDDLE), (len(X), 1)), atol=1e-12)


@pytest.mark.filterwarnings("ignore")
def test_dowhys_gcm_agrees_on_the_same_graph():
    gcm = pytest.importorskip("dowhy.gcm")
    gcm.config.disable_progress_bars()
    theirs = gcm.InvertibleStructuralCausalModel(MODEL.to_networkx())
    for name in NAMES:
        linear = gcm.AdditiveNoiseModel(gcm.ml.create_linear_regressor())
        is_root = not theirs.graph.in_degree(name)
        theirs.set_causal_mechanism(name, gcm.EmpiricalDistribution() if is_root else linear)
    gcm.fit(theirs, FRAME)
    name, rows = NAMES[MIDDLE], FRAME[:200]
    do = {name: lambda _: 3.0}
    expected = gcm.counterfactual_samples(theirs, do, observed_data=rows)[NAMES]
    assert_allclose(MODEL.intervene({name: 3}, rows), expected, atol=1e-8)
    means = gcm.counterfactual_samples(theirs, do, observed_data=FRAME)[NAMES].mean()
    assert_allclose(MODEL.intervene({name: 3}), means, atol=1e-8)


def test_a_frame_keeps_its_labels_in_any_order():
    import polars as pl

    shuffled = FRAME[NAMES[::-1]][:50]
    noise = MODEL.residuals(shuffled)
    assert list(noise) == NAMES[::-1]
    assert noise.index.equals(shuffled.index)
    X = FRAME.to_numpy()[:50]
    assert_allclose(noise[NAMES], X - X @ MODEL.adjacency_matrix_.T - MODEL.intercept_, atol=1e-12)
    assert MODEL.score_samples(shuffled).index.equals(shuffled.index)
    other = MODEL.residuals(pl.DataFrame({name: shuffled[name].to_numpy() for name in shuffled}))
    assert_array_equal(other["a"], noise["a"])
    assert isinstance(MODEL.residuals(X), np.ndarray)
    assert list(MODEL.sample(2)) == NAMES


def test_contributions_add_up_and_find_a_planted_fault():
    cause = int(np.argsort(np.abs(mixing(SIM.adjacency_matrix)[LAST] - np.eye(6)[LAST]))[-1])
    rows = FRAME[:100].copy()
    rows.iloc[7] += 30 * mixing(SIM.adjacency_matrix)[:, cause]
    shares = MODEL.contributions(rows, NAMES[LAST])
    assert_allclose(shares.sum(axis=1), rows[NAMES[LAST]] - FRAME[NAMES[LAST]].mean(), atol=1e-9)
    assert shares.iloc[7].abs().idxmax() == NAMES[cause]
    assert MODEL.score_samples(rows).argmin() == 7


@pytest.mark.filterwarnings("ignore::fastlingam.AssumptionWarning")
def test_residuals_show_a_cell_that_the_fit_repaired():
    dirty = SIM.X[:2000].copy()
    dirty[5, LAST] += 500
    model = fl.LiNGAM().fit(dirty)
    assert [5, LAST] in model.repaired_cells_.tolist()
    assert model.residuals(dirty)[5, LAST] == pytest.approx(500, abs=20)


def test_a_missing_cell_is_its_conditional_mean_whatever_the_other_rows():
    model = fl.LiNGAM(missing="impute").fit(SIM.X)
    rows = SIM.X[:30].copy()
    rows[np.random.default_rng(0).random(rows.shape) < 0.4] = np.nan
    spread = mixing(model.adjacency_matrix_) * np.sqrt(model.noise_variance_)
    covariance, mean = spread @ spread.T, model.intervene({})
    for row, found in zip(rows, model.intervene({}, rows), strict=True):
        seen = ~np.isnan(row)
        pull = np.linalg.solve(covariance[np.ix_(seen, seen)], (row - mean)[seen])
        assert_allclose(found, mean + covariance[:, seen] @ pull, atol=1e-8)
    assert model.score_samples(rows[:1]) == model.score_samples(rows)[0]


def test_a_series_of_values_goes_by_its_index():
    assert_array_equal(MODEL.intervene({"a": FRAME.a.sort_values()}, FRAME), FRAME)
    with pytest.raises(ValueError, match="index of the values for column 'a'"):
        MODEL.intervene({"a": FRAME.a[1:]}, FRAME)


LAWS = [stats.uniform(), stats.expon(), stats.norm(5, 1e-3), stats.t(5), stats.lognorm(0.7)]


@pytest.mark.parametrize("law", LAWS, ids=lambda law: law.dist.name)
@pytest.mark.parametrize(("rows", "loss"), [(200, 0.15), (3000, 0.025), (40_000, 0.01)])
def test_the_density_is_one_and_is_near_the_true_one(law, rows, loss):
    model = fl.KnownGraph([]).fit(law.rvs((rows, 1), random_state=rows))
    grid = np.linspace(*law.mean() + law.std() * np.array([-60, 60]), 600_001)
    assert np.exp(model.score_samples(grid[:, None])).sum() * (grid[1] - grid[0]) == pytest.approx(
        1, abs=2e-3
    )
    fresh = law.rvs((50_000, 1), random_state=1)
    assert 0 < law.logpdf(fresh).mean() - model.score(fresh) < loss
    drawn = model.sample(200_000, random_state=0)[:, 0]
    assert stats.kstest(drawn, law.cdf).statistic < 0.01 + 1.7 / np.sqrt(rows)
    assert drawn.mean() == pytest.approx(model.intercept_[0], abs=0.01 * law.std())


def test_samples_follow_the_model_and_the_seed():
    drawn = MODEL.sample(50_000, random_state=0)
    assert_allclose(drawn.corr(), FRAME.corr(), atol=0.02)
    assert_allclose(drawn.std(), FRAME.std(), rtol=0.03)
    assert fl.metrics.structural_hamming_distance(MODEL, fl.LiNGAM().fit(drawn)) == 0
    assert_array_equal(drawn, fl.LiNGAM(n_threads=1).fit(FRAME).sample(50_000, random_state=0))
    do = {NAMES[MIDDLE]: 4}
    forced = MODEL.sample(50_000, do=do, random_state=1)
    assert (forced[NAMES[MIDDLE]] == 4).all()
    assert_allclose(forced.mean(), MODEL.intervene(do), atol=0.02 * FRAME.std().max())


def test_a_saved_model_answers_alike(tmp_path):
    MODEL.save(tmp_path / "model.npz")
    opened = fl.load(tmp_path / "model.npz")
    assert opened.score(FRAME) == MODEL.score(FRAME)
    assert opened.to_dict() == MODEL.to_dict()


@pytest.mark.parametrize(
    ("do", "message"),
    [
        ({"z": 1}, "no column 'z'"),
        ({"a": np.nan}, "column 'a' to a finite number"),
        ({"a": "high"}, "column 'a' to a finite number"),
        ({"a": [1, 2]}, "column 'a' to one number"),
        ({"a": 1, 0: 2}, "column 'a' twice"),
        (["a"], "must map variables"),
    ],
)
def test_a_bad_intervention_is_refused(do, message):
    with pytest.raises(ValueError, match=message):
        MODEL.intervene(do)


def test_each_group_gets_its_own_answer():
    groups = {"plain": FRAME[:3000], "scaled": FRAME[3000:5000] * np.arange(1, 7)}
    model = fl.MultiGroupLiNGAM().fit(groups)
    for effects, weights in zip(
        model.total_effects(MIDDLE), model.adjacency_matrices_, strict=True
    ):
        assert_allclose(effects, mixing(weights)[:, MIDDLE], atol=1e-12)
    turned = dict(reversed(groups.items()))
    with pytest.raises(ValueError, match="the groups must be 'plain', 'scaled'"):
        model.residuals({"a": FRAME, "b": FRAME})
    for noise, table in zip(model.residuals(turned), turned.values(), strict=True):
        assert noise.index.equals(table.index)
        assert_allclose(noise.mean(), 0, atol=1e-9)
    assert_allclose(model.intervene({})[1], groups["scaled"].mean())
    assert [len(own) for own in model.score_samples(groups)] == [3000, 2000]
    assert_allclose(
        model.sample(20_000, random_state=0)[1].std(), groups["scaled"].std(), rtol=0.06
    )


def test_what_the_graph_leaves_open_is_nan_and_is_said():
    sim = fl.datasets.make_lingam(4, 3000, noise="exponential", n_hidden=1, random_state=1)
    model = fl.ConfoundedLiNGAM(random_state=0).fit(sim.X)
    a, b = sorted(model.confounded_pairs()[0], key=model.causal_order_.index)
    with pytest.warns(fl.LiNGAMWarning, match="not determined.*hidden causes"):
        assert np.isnan(model.total_effects(a)[b])
    with pytest.warns(fl.LiNGAMWarning, match="not determined"):
        assert np.isnan(model.intervene({a: 1}, sim.X)[:, b]).all()
    assert {"cause": f"x{a}", "effect": f"x{b}", "total_effect": None}.items() <= next(
        own for own in model.to_dict(effects=a)["effects"] if own["effect"] == f"x{b}"
    ).items()
    partial = fl.DirectLiNGAM(n_ordered=2).fit(SIM.X)
    with pytest.warns(fl.LiNGAMWarning, match="n_ordered"):
        assert np.isnan(partial.total_effects(partial.causal_order_[0])).sum() == 4


class TestSeries:
    sim = fl.datasets.make_var_lingam(3, 5000, lags=2, random_state=0)
    X = sim.X + np.array([1.0, 2.0, 3.0])
    model = fl.VARLiNGAM(2, None).fit(X)

    def replay(self, noise, start, held):
        weights, rows = self.model.adjacency_matrices_, list(start)
        for own in noise:
            inputs = own + self.model.intercept_ + weights[1] @ rows[-1] + weights[2] @ rows[-2]
            inputs[list(held)] = list(held.values())
            rows.append(mixing(weights[0], held) @ inputs)
        return np.array(rows[2:])

    def test_effects_follow_one_push(self):
        calm = np.zeros((6, self.X.shape[1]))
        push = calm.copy()
        push[0, 1] = 1
        change = self.replay(push, self.X[:2], {}) - self.replay(calm, self.X[:2], {})
        assert_allclose(self.model.impulse_responses(5)[:, :, 1], change, atol=1e-12)
        assert_allclose(self.model.total_effects(1), change[:3], atol=1e-12)

    def test_a_counterfactual_replays_the_noises(self):
        X, noise = self.X[:40], self.model.residuals(self.X[:40])
        assert_allclose(self.replay(noise, X[:2], {}), X[2:])
        values = np.r_[X[:2, 0], np.full(38, 5.0)]
        assert_allclose(self.model.intervene({0: values}, X)[2:], self.replay(noise, X[:2], {0: 5}))
        shares = self.model.contributions(X, 2).sum(axis=1)
        assert_allclose(shares, noise @ mixing(self.model.adjacency_matrices_[0])[2])

    def test_it_settles_where_the_equations_lead(self):
        settled = self.replay(np.zeros((3000, 3)), self.X[:2], {0: 5})[-1]
        assert_allclose(self.model.intervene({0: 5}), settled, atol=1e-9)

    def test_a_sample_has_the_same_dynamics(self):
        again = fl.VARLiNGAM(2, None).fit(self.model.sample(20_000, random_state=0))
        assert_allclose(again.adjacency_matrices_, self.model.adjacency_matrices_, atol=0.04)
        assert self.model.score(self.X) > self.model.score(self.X[::-1])

    def test_dated_rows_keep_their_dates(self):
        frame = pd.DataFrame(self.X[:30], pd.date_range("2020-01-01", periods=30))
        broken = frame.drop(frame.index[10])[::-1]
        noise, whole = self.model.residuals(broken), self.model.residuals(frame)
        assert list(noise.index) == [*frame.index[:12:-1], *frame.index[9:1:-1]]
        assert_allclose(noise, whole.loc[noise.index])
        assert [len(own) for own in self.model.residuals([self.X[:9], self.X[:5]])] == [7, 3]

    def test_a_missing_step_is_filled_from_both_sides(self):
        model = fl.VARLiNGAM(2, None, lingam_model=fl.LiNGAM(missing="impute")).fit(self.X)
        rows = self.X[:12].copy()
        rows[5] = np.nan
        found = model.intervene({}, rows)

        def misfit(nudge):
            return np.sum(model.residuals(found + nudge) ** 2 / model.noise_variance_)

        for nudge in 1e-3 * np.eye(36)[15:18].reshape(3, 12, 3):
            assert misfit(0) < min(misfit(nudge), misfit(-nudge))

    def test_a_series_that_never_settles_is_refused(self):
        model = fl.VARLiNGAM(2, None).fit(self.X)
        model.adjacency_matrices_[1] = 1.5 * np.eye(3)
        with pytest.raises(ValueError, match="does not settle"):
            model.intervene({})
