import itertools
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy import stats

import fastlingam as fl
from fastlingam import _core
from fastlingam._effects.adjustment import Surroundings
from fastlingam._graph.graph import Graph

pytestmark = pytest.mark.filterwarnings("ignore::fastlingam.LiNGAMWarning")
TIERS = fl.PriorKnowledge(tiers=[["a", "b"], ["t"], ["m"], ["y"], ["after"]])


def study(seed=0, rows=500, size=0.1):
    """The total effect of t on y is size + 0.05, half a weak step through m."""
    rng = np.random.default_rng(seed)
    X = pd.DataFrame(rng.laplace(size=(rows, 6)), columns=["a", "b", "t", "m", "y", "after"])
    X["t"] += 0.8 * X.a + 0.05 * X.b
    X["m"] += 0.05 * X.t
    X["y"] += size * X.t + X.m + 0.7 * X.a + 0.5 * X.b
    X["after"] += X.t + X.y
    return X


def known(X, knowledge=TIERS, **options):
    return fl.LiNGAM(prior_knowledge=knowledge, random_state=0, **options).fit(X)


@pytest.mark.parametrize("has_clusters", [False, True])
@pytest.mark.parametrize("has_weights", [False, True])
def test_it_equals_statsmodels(has_clusters, has_weights):
    X, rng = study(rows=333), np.random.default_rng(1)
    weights = rng.exponential(size=333) if has_weights else None
    labels = rng.integers(30, size=333) if has_clusters else None
    found = known(X).estimate_effect(X, "t", "y", clusters=labels, weights=weights)
    assert found.adjusted_for == ("a", "b")
    assert (found.cause, found.effect, found.reason, found.basis) == ("t", "y", "", "rows")
    theirs = sm.WLS(X.y, sm.add_constant(X[["t", "a", "b"]]), weights if has_weights else 1.0)
    how = (
        {"cov_type": "cluster", "cov_kwds": {"groups": labels}}
        if has_clusters
        else {"cov_type": "HC2"}
    )
    theirs = theirs.fit(**how)
    assert_allclose([found.estimate, found.standard_error], [theirs.params.t, theirs.bse.t])
    assert 1.96 < (found.upper - found.estimate) / found.standard_error < 2.3


@pytest.mark.parametrize(("rows", "clusters"), [(31, 0), (257, 0), (301, 23)])
def test_intervals_keep_their_level(rows, clusters):
    misses = 0
    for seed in range(300):
        rng = np.random.default_rng(seed)
        labels = np.arange(rows) % (clusters or rows)
        t = (rng.permutation(clusters or rows) % 3 == 0)[labels]
        y = rng.normal(size=rows)[labels] * (1 + t) + rng.laplace(size=rows)
        X = np.column_stack([t, y])
        model = fl.DirectLiNGAM(prior_knowledge=fl.PriorKnowledge(randomized=[0])).fit(X)
        found = model.estimate_effect(X, 0, 1, clusters=labels if clusters else None)
        misses += not found.lower < 0 < found.upper
    assert stats.binom.ppf(0.001, 300, 0.05) <= misses <= stats.binom.ppf(0.999, 300, 0.05)


def test_an_effect_too_weak_for_an_edge_gets_its_figure():
    estimates, pruned = [], []
    for seed in range(60):
        X = study(seed, size=0.05)
        model = known(X)
        estimates.append(model.estimate_effect(X, "t", "y").estimate)
        pruned.append(model.total_effects("t")[4])
    assert np.median(pruned) == 0
    assert np.mean(estimates) == pytest.approx(0.1, abs=0.025)


def test_among_many_columns_the_confounders_are_selected():
    rng = np.random.default_rng(0)
    X = rng.laplace(size=(200, 400))
    X[:, 0] += X[:, 2] + X[:, 3]
    X[:, 1] += 0.5 * X[:, 0] + X[:, 2] - X[:, 4]
    # The graph knows of none of them.
    found = fl.KnownGraph([(0, 1)]).fit(X).estimate_effect(X, 0, 1)
    assert {2, 3, 4} <= set(found.adjusted_for)
    assert len(found.adjusted_for) < 10
    assert found.lower < 0.5 < found.upper


def test_each_chosen_set_is_right_and_none_is_missed():
    """Judged by the exact covariances of random graphs with hidden causes."""
    rng, outcomes = np.random.default_rng(0), set()
    for _ in range(150):
        B = np.tril(rng.uniform(0.5, 1.5, (5, 5)) * (rng.random((5, 5)) < 0.4), -1)
        pairs = [
            (i, j)
            for i, j in itertools.combinations(range(5), 2)
            if not B[j, i] and rng.random() < 0.25
        ]
        noise = np.eye(5) * 3
        for i, j in pairs:
            noise[i, j] = noise[j, i] = rng.uniform(0.3, 0.7)
        total = np.linalg.inv(np.eye(5) - B)
        covariance = total @ noise @ total.T
        plain = Graph.from_dense(B)
        graph = Graph(plain.shape, plain.places, plain.weights, tuple(pairs))
        for cause, effect in itertools.combinations(range(5), 2):
            place = Surroundings(graph, cause)
            if effect in place.undetermined:
                continue

            def is_right(held, cause=cause, effect=effect, covariance=covariance, total=total):
                used = [cause, *held]
                slope = np.linalg.solve(covariance[np.ix_(used, used)], covariance[used, effect])[0]
                return abs(slope - total[effect, cause]) < 1e-9

            choice = place.choose(effect, 0, np.ones(5, bool), 10)
            outcomes.add(choice is None)
            if choice is None:
                others = sorted({*range(5)} - {cause, effect})
                assert not any(
                    is_right(own) for k in range(4) for own in itertools.combinations(others, k)
                )
            else:
                assert is_right(np.concatenate(choice))
    assert outcomes == {False, True}


def test_the_other_direction_gets_no_figure():
    X = study(rows=2000)
    for model, words in (known(X), "rules out"), (known(X, None), "other direction"):
        found = model.estimate_effect(X, "after", "y")
        assert np.isnan([found.estimate, found.standard_error, found.lower, found.upper]).all()
        assert words in found.reason
        assert found.basis is None


def test_an_open_direction_is_assumed_either_way():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(300, 2)) @ [[1, 0.5], [0, 1]]
    model = fl.LiNGAM().fit(X)
    for cause in (0, 1):
        found = model.estimate_effect(X, cause, 1 - cause)
        assert found.estimate == pytest.approx(stats.linregress(X[:, cause], X[:, 1 - cause]).slope)
        assert "assumes that the cause comes first" in found.reason


def test_a_hidden_cause_leaves_no_figure_unless_the_cause_was_randomized():
    rng = np.random.default_rng(0)
    X = rng.exponential(size=(3000, 2)) + 1.5 * rng.exponential(size=(3000, 1))
    found = fl.ConfoundedLiNGAM().fit(X).estimate_effect(X, 0, 1)
    assert np.isnan(found.estimate)
    assert "not identified" in found.reason
    model = fl.ConfoundedLiNGAM(prior_knowledge=fl.PriorKnowledge(randomized=[0])).fit(X)
    assert not model.confounded_pairs()
    assert model.estimate_effect(X, 0, 1).basis == "rows"


def test_a_set_of_ones_own_is_used_and_a_mediator_in_it_is_named():
    X = study()
    model = known(X)
    assert model.estimate_effect(X, "t", "y", adjust=[]).estimate == pytest.approx(
        stats.linregress(X.t, X.y).slope
    )
    found = model.estimate_effect(X, "t", "y", adjust=["m", "a"])
    assert found.adjusted_for == ("a", "m")
    assert "may itself affect 'm'" in found.reason


def test_draws_that_disagree_on_the_set_widen_the_interval():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(400, 3)) @ [[1, 1, 1.5], [0, 1, 0.5], [0, 0, 1]]
    model = known(X, fl.PriorKnowledge(tiers=[[0, 1], [2]]))
    alone = model.estimate_effect(X, 1, 2)
    found = model.estimate_effect(X, 1, 2, bootstrap=model.bootstrap(X, 40))
    ends = [model.estimate_effect(X, 1, 2, adjust=own).estimate for own in ([0], [])]
    assert found.estimate == alone.estimate
    assert found.lower < ends[0] < ends[1] < found.upper
    assert found.standard_error > 2 * alone.standard_error


def test_a_mixtures_quantile():
    slopes = [(0.0, 1.0, 5.0), (3.0, 0.5, 40.0), (1.0, np.nan, np.nan)]
    for level in (0.025, 0.975):
        at = _core.mixture_quantile(slopes, level)
        below = stats.t.cdf(at, 5) + stats.t.cdf(at, 40, 3, 0.5) + (at >= 1)
        assert below / 3 == pytest.approx(level)
    assert np.isnan(_core.mixture_quantile([*slopes, (np.nan,) * 3], 0.025))


def test_without_the_data_it_uses_moments_or_says_that_it_is_the_graphs():
    X = study()
    found = pickle.loads(pickle.dumps(known(X))).estimate_effect(None, "t", "y")
    theirs = sm.OLS(X.y, sm.add_constant(X[["t", "a", "b"]])).fit()
    assert_allclose([found.lower, found.upper], theirs.conf_int().loc["t"])
    assert found.basis == "moments"
    wide = fl.datasets.make_lingam(80, 60, random_state=0)
    model = fl.LiNGAM().fit(wide.X)
    edge = model.edges()[0]
    found = model.estimate_effect(None, edge.cause, edge.effect)
    assert found.estimate == model.total_effects(edge.cause)[edge.effect]
    assert found.basis == "graph"
    assert "pruned graph" in found.reason
    assert np.isnan(found.lower)


def test_missing_and_bad_cells_are_left_out_and_counted():
    X = study(rows=2000, size=0.5)
    X.loc[:99, "y"], X.loc[100:399, "a"], X.loc[500, "t"], X.loc[600] = np.nan, np.nan, 1e4, np.nan
    found = known(X, missing="impute").estimate_effect(X, "t", "y")
    assert found.lower < 0.55 < found.upper < 0.65
    assert int(found.reason.split()[3]) in range(102, 130)


def test_what_chance_set_is_compared_as_it_is():
    rng = np.random.default_rng(0)
    t = rng.random(600) < 0.4
    X = pd.DataFrame(
        {"t": t * 1.0, "y": np.exp(2 * rng.normal(size=600) + t), "z": rng.random(600)}
    )
    model = known(X, fl.PriorKnowledge(randomized=["t"]))
    found = model.estimate_effect(X, "t", "y")
    assert found.estimate == pytest.approx(X.y[t].mean() - X.y[~t].mean())
    assert (found.adjusted_for, found.reason) == ((), "")
    assert "randomized" in model.estimate_effect(X, "y", "t").reason


def test_covariates_are_held_fixed():
    X = study(size=0.5).assign(site=np.tile(["x", "y"], 250))
    X.loc[X.site == "x", ["t", "y"]] += 5
    found = known(X, covariates=["site"], robust=False).estimate_effect(X, "t", "y")
    assert found.adjusted_for == ("a", "b", "site")
    assert found.lower < 0.55 < found.upper


def test_each_group_gets_its_own():
    groups = {"low": study(1, 800, 0.2), "high": study(2, 600, 1.0)}
    model = fl.MultiGroupLiNGAM(prior_knowledge=TIERS).fit(groups)
    labels = {"high": np.arange(600) % 50, "low": np.arange(800) % 60}
    draws = model.bootstrap(groups, 10, clusters=labels)
    low, high = model.estimate_effect(groups, "t", "y", bootstrap=draws)
    assert (low.group, high.group) == ("low", "high")
    assert low.lower < 0.25 < low.upper < high.lower < 1.05 < high.upper
    assert [low, high] == model.estimate_effect(groups, "t", "y", bootstrap=draws, clusters=labels)


def test_a_series_has_an_effect_at_each_lag():
    series = fl.datasets.make_var_lingam(4, 20000, random_state=0)
    model = fl.VARLiNGAM(lingam_model=fl.LiNGAM()).fit(series.X)
    cause, *_, effect = model.causal_order_
    for lag in range(3):
        found = model.estimate_effect(series.X, cause, effect, lag=lag)
        truth = model.impulse_responses(2)[lag, effect, cause]
        assert abs(found.estimate - truth) < 4 * found.standard_error < 0.2
        assert (cause, lag + 1) in found.adjusted_for
    with pytest.raises(ValueError, match="takes no clusters"):
        model.estimate_effect(series.X, cause, effect, clusters=np.arange(20000))


def test_no_interval_has_zero_width():
    X = study()[["a", "b"]].eval("total = a + b")
    found = fl.KnownGraph([("a", "total"), ("b", "total")]).fit(X).estimate_effect(X, "a", "total")
    assert found.lower < found.estimate < found.upper
    assert found.estimate == pytest.approx(1)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"clusters": [1, 2]}, "a value for each of the 500 rows"),
        ({"clusters": "site"}, "a value for each of the 500 rows; got 'site'"),
        ({"clusters": ["x"] * 500}, "only one label"),
        ({"clusters": [None, *"ab" * 249, "c"]}, r"1 missing label \(the first in row 0"),
        ({"weights": np.r_[np.ones(499), -1]}, r"1 negative value \(the first in row 499"),
        ({"weights": np.r_[np.nan, np.ones(499)]}, "1 missing"),
        ({"weights": np.zeros(500)}, "all zero"),
        ({"adjust": ["y"]}, "must not have the cause or the effect"),
        ({"adjust": ["nope"]}, "adjust: .*nope"),
        ({"lag": 1}, "needs a time series"),
    ],
)
def test_bad_arguments_are_named(options, words):
    X = study()
    with pytest.raises(ValueError, match=words):
        known(X).estimate_effect(X, "t", "y", **options)


def test_a_bootstrap_draws_whole_clusters_and_keeps_them(tmp_path):
    X, labels = study(rows=200), np.random.default_rng(0).integers(25, size=200)
    model = fl.DirectLiNGAM(random_state=0).fit(X)
    model.bootstrap(X, 3, clusters=pd.Series(labels).sample(frac=1, random_state=0)).save(
        tmp_path / "draws.npz"
    )
    draws = fl.load(tmp_path / "draws.npz")
    for rows, weights in zip(draws.resampled_indices_, draws.adjacency_matrices_, strict=True):
        counts = pd.Series(np.bincount(rows, minlength=200)).groupby(labels)
        assert (counts.nunique() == 1).all()
        assert counts.first().sum() == 25
        assert_allclose(weights, fl.DirectLiNGAM().fit(X.iloc[rows]).adjacency_matrix_, atol=1e-9)
    assert model.to_dict(X, bootstrap=draws, outcome="y")["n_clusters"] == 25


class Line:
    def fit(self, X, y):
        self.fitted = np.linalg.lstsq(sm.add_constant(X, has_constant="add"), y, rcond=None)[0]

    def predict(self, X):
        return self.fitted[0] + X @ self.fitted[1:]


TAKERS = {
    "lingam": lambda k, X: fl.LiNGAM(prior_knowledge=k).fit(X),
    "wide": lambda k, X: fl.LiNGAM(prior_knowledge=k).fit(np.hstack(np.split(X, 10))),
    "soft": lambda k, X: fl.DirectLiNGAM(0, k, True).fit(X),
    "direct": lambda k, X: fl.DirectLiNGAM(prior_knowledge=k).fit(X),
    "groups": lambda k, X: fl.MultiGroupLiNGAM(prior_knowledge=k).fit(np.split(X, 2)),
    "direct groups": lambda k, X: fl.MultiGroupDirectLiNGAM(prior_knowledge=k).fit(np.split(X, 2)),
    "confounded": lambda k, X: fl.ConfoundedLiNGAM(prior_knowledge=k).fit(X),
    "parce": lambda k, X: fl.BottomUpParceLiNGAM(prior_knowledge=k).fit(X),
    "resit": lambda k, X: fl.RESIT(Line(), prior_knowledge=k).fit(X),
    "var": lambda k, X: fl.VARLiNGAM(lingam_model=fl.DirectLiNGAM(prior_knowledge=k)).fit(X),
    "var search": lambda k, X: fl.VARLiNGAM(lingam_model=fl.LiNGAM(prior_knowledge=k)).fit(X),
    "wide var": lambda k, X: fl.VARLiNGAM(lingam_model=fl.LiNGAM(prior_knowledge=k)).fit(
        np.hstack(np.split(X, 6))
    ),
    "varma": lambda k, X: fl.VARMALiNGAM(lingam_model=fl.DirectLiNGAM(prior_knowledge=k)).fit(X),
}


@pytest.mark.parametrize("name", TAKERS)
@pytest.mark.parametrize("tiers", [(), ([0, 1], [2, 3])])
def test_every_estimator_gives_a_randomized_variable_no_cause(name, tiers):
    for seed in range(3):
        # In truth they have causes of every kind.
        X = fl.datasets.make_lingam(5, 300, density=0.8, n_hidden=1, random_state=seed).X
        X[1:] += 0.6 * X[:-1]
        model = TAKERS[name](fl.PriorKnowledge(tiers=tiers, randomized=[2, 4]), X)
        assert model.edges()
        assert not [edge for edge in model.edges() if edge.effect in (2, 4)]
        assert not [pair for pair in getattr(model, "confounded_pairs", list)() if {2, 4} & {*pair}]
        assert nx.is_directed_acyclic_graph(
            nx.DiGraph((e.cause, e.effect) for e in model.edges() if not e.lag)
        )


def test_a_required_cause_of_a_randomized_variable_is_a_contradiction():
    with pytest.raises(ValueError, match="contradictory"):
        known(study(), fl.PriorKnowledge(randomized=["t"], required_edges=[("a", "t")]))


def test_what_could_undo_a_randomization_is_said():
    X = study().assign(t=lambda X: 1.0 * (X.t > 0))
    knowledge = fl.PriorKnowledge(randomized=["t"], tiers=[["a", "b"], ["t"]])
    assert "follows 'a' more than chance" in known(X, knowledge).estimate_effect(X, "t", "y").reason
    model = known(X, fl.PriorKnowledge(randomized=["t"]), covariates=["m"])
    assert "does not affect the covariates" in model.estimate_effect(X, "t", "y").reason
    text = " ".join(model.summary(X, effects=["t"], outcome="y").split())
    assert text.startswith("Answer: Setting t to 1")
    assert "that is cause and effect" not in text
    assert model.summary(X, outcome="t").startswith("Answer: Nothing moves t")


def test_a_set_that_leaves_out_a_confounder_is_named():
    X = study()
    assert "has 'a' act on both" in known(X).estimate_effect(X, "t", "y", adjust=["b"]).reason
    assert not known(X).estimate_effect(X, "t", "y", adjust=["a", "b"]).reason


def test_a_factor_that_carries_a_randomized_effect_is_not_held_fixed():
    rng = np.random.default_rng(0)
    t = rng.random((1000, 1)) < 0.5
    X = np.hstack([t, 2 * t + rng.laplace(size=(1000, 1)) + rng.laplace(size=(1000, 30))])
    model = known(X, fl.PriorKnowledge(randomized=[0]), n_factors=1)
    assert model.estimate_effect(X, 0, 1).estimate == pytest.approx(2, abs=0.4)
    assert "needs the data" in model.estimate_effect(None, 0, 1).reason


def test_the_knowledge_is_that_of_the_fit(tmp_path):
    X = study()
    model = known(X)
    before = model.estimate_effect(X, "t", "y")
    model.set_params(prior_knowledge=fl.PriorKnowledge(tiers=[["y"], ["t"]])).save(
        tmp_path / "m.npz"
    )
    assert fl.load(tmp_path / "m.npz").estimate_effect(X, "t", "y") == before


def test_without_the_data_a_record_follows_edited_weights():
    X = study()[["a", "t"]]
    model = fl.LiNGAM().fit(X)
    model.adjacency_matrix_[1, 0] = 5
    (effect,) = model.to_dict(effects=["a"])["effects"]
    assert (effect["total_effect"], effect["basis"]) == (5, "graph")
    assert "edited graph" in model.estimate_effect(X, "a", "t").reason
    model.adjacency_matrix_[0, 1] = 0.1
    with pytest.raises(ValueError, match="cycle"):
        model.to_dict(effects=["a"])


def test_only_clusters_with_some_weight_count():
    X, labels = study(), np.arange(500) % 50
    record = known(X).to_dict(X, effects=["t"], outcome="y", clusters=labels, weights=labels < 3)
    assert record["n_clusters"] == 3
    assert "only 3 clusters" in record["effects"][0]["reason"]
