import pickle

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.special import expit

import fastlingam as fl
from fastlingam.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::fastlingam.LiNGAMWarning")
PAY = {"east": 0.0, "north": 2.0, "west": -1.0}
TIERS = fl.PriorKnowledge(tiers=[["region", "age"], ["pay"], ["owns", "cars"]])
EDGES = {("region", "pay"), ("age", "pay"), ("pay", "owns"), ("pay", "cars")}


def survey(seed=0, rows=2000):
    rng = np.random.default_rng(seed)
    X = pd.DataFrame({"region": rng.choice(list(PAY), rows), "age": rng.uniform(-2, 2, rows)})
    X["pay"] = X.region.map(PAY) + 0.5 * X.age + rng.laplace(0, 0.7, rows)
    X["owns"] = np.where(rng.random(rows) < expit(X.pay - 1), "yes", "no")
    X["cars"] = rng.poisson(np.exp(0.25 * X.pay))
    return X


def pairs(model):
    return {(own.cause, own.effect) for own in model.edges()}


@pytest.fixture(scope="module")
def model():
    return fl.LiNGAM(kinds={"cars": "count"}, prior_knowledge=TIERS, random_state=0).fit(survey())


def test_a_category_is_one_node_with_an_effect_for_each_level(model):
    assert model.kinds_ == {
        "region": "nominal",
        "age": "continuous",
        "pay": "continuous",
        "owns": "nominal",
        "cars": "count",
    }
    record = model.to_dict(survey())
    assert {(e["cause"], e["effect"]): e["shape"] for e in record["edges"]} == {
        ("region", "pay"): "levels",
        ("age", "pay"): "line",
        ("pay", "owns"): "odds",
        ("pay", "cars"): "odds",
    }
    levels, added = model.curve("region", "pay")
    assert list(levels) == list(PAY)
    assert_allclose(added - added[0], list(PAY.values()), atol=0.15)
    assert "'owns' as nominal ('yes' against 'no')" in record["notices"][0]


@pytest.mark.parametrize(
    "convert",
    [
        lambda X: X.astype({"region": "category"}),
        pl.from_pandas,
        pa.Table.from_pandas,
        lambda X: X[::-1].iloc[:, ::-1],
    ],
)
def test_every_kind_of_frame_gives_the_same_fit(convert):
    X = survey()
    ours, theirs = fl.LiNGAM().fit(X), fl.LiNGAM(n_threads=3).fit(convert(X))
    assert pairs(ours) == pairs(theirs)
    assert {frozenset(own) for own in pairs(ours)} == set(map(frozenset, EDGES))
    assert ours.score(convert(X)) == pytest.approx(theirs.score(X))


def test_an_ordered_category_keeps_its_order_and_numbers_stay_numbers():
    X, sizes = survey().drop(columns=["region", "owns"]), ["small", "mid", "large"]
    assert set(fl.LiNGAM().fit(X.assign(flag=X.age > 0)).kinds_.values()) == {"continuous"}
    assert fl.LiNGAM(kinds="auto").fit(X.assign(flag=X.age > 0)).kinds_["flag"] == "nominal"
    X["size"] = pd.cut(
        X.pay + np.random.default_rng(0).logistic(size=2000), [-99, 0, 1, 99], labels=sizes
    )
    enum = pl.from_pandas(X.astype({"size": str})).with_columns(pl.col("size").cast(pl.Enum(sizes)))
    for table in X, enum, pa.Table.from_pandas(X):
        model = fl.LiNGAM().fit(table)
        assert (model.kinds_["size"], list(model._fitted.categories[0].labels)) == (
            "ordered",
            sizes,
        )


def test_samples_hold_real_levels_and_what_ifs_are_risks(model):
    X, drawn = survey(), model.sample(20000, random_state=0)
    assert set(drawn.region) == set(PAY)
    assert set(drawn.cars) <= set(X.cars)
    assert (drawn.owns == "yes").mean() == pytest.approx((X.owns == "yes").mean(), abs=0.02)
    for pay in (-3, 1, 4):
        assert model.intervene({"pay": pay}).owns == pytest.approx(expit(pay - 1), abs=0.04)
    assert model.intervene({"region": "north"}).pay == pytest.approx(2, abs=0.1)
    assert set(model.sample(9, do={"region": "west"}).region) == {"west"}
    risks = model.intervene({"pay": X.pay + 1}, X).owns
    assert risks.between(0, 1).all()
    assert (risks[X.owns == "yes"] == 1).all()
    assert risks.mean() == pytest.approx(expit(X.pay).mean(), abs=0.03)


def test_the_score_is_the_true_log_likelihood(model):
    new = survey(1)
    truth = stats.laplace.logpdf(new.pay - new.region.map(PAY) - 0.5 * new.age, 0, 0.7) - np.log(12)
    truth += stats.bernoulli.logpmf(new.owns == "yes", expit(new.pay - 1))
    truth += stats.poisson.logpmf(new.cars, np.exp(0.25 * new.pay))
    assert truth.mean() - 0.12 < model.score(new) < truth.mean()
    west = new[new.region == "west"]
    assert_allclose(model.score_samples(west), model.score_samples(new)[west.index])
    assert model.residuals(new).isna().all().tolist() == [True, False, False, True, True]


def test_effects_hold_each_level_fixed_and_compare_two_labels():
    rng = np.random.default_rng(0)
    site = rng.integers(4, size=3000)
    takes = rng.random(3000) < np.array([0.2, 0.8, 0.3, 0.6])[site]
    X = pd.DataFrame({"site": np.array([*"abcd"])[site], "arm": np.where(takes, "drug", "control")})
    X["health"] = 0.5 * takes + np.array([0, 3, -1, 1])[site] + rng.laplace(size=3000)
    model = fl.LiNGAM(prior_knowledge=fl.PriorKnowledge(tiers=[["site"], ["arm"], ["health"]])).fit(
        X
    )
    found = model.estimate_effect(X, "arm", "health")
    theirs = np.linalg.lstsq(np.column_stack([takes, np.eye(4)[site]]), X.health, rcond=None)[0][0]
    assert (found.estimate, found.adjusted_for) == (pytest.approx(theirs), ("site",))
    assert model.summary(X, effects=["arm"], outcome="health").startswith(
        "Answer: Setting arm to drug rather than control raises"
    )
    assert "nominal" in model.estimate_effect(X, "site", "health").reason
    tiers = fl.PriorKnowledge(tiers=[["health"], ["site", "arm"]])
    backwards = fl.LiNGAM(prior_knowledge=tiers).fit(X)
    with pytest.warns(fl.LiNGAMWarning, match="has no mean"):
        assert np.isnan(backwards.intervene({"health": 0}).site)


def test_shape_alone_settles_no_direction_with_a_discrete_end():
    for seed in range(20):
        rng = np.random.default_rng(seed)
        x = rng.normal(size=500)
        X = np.column_stack([x, rng.poisson(np.exp(0.5 + 0.6 * x))])
        model = fl.LiNGAM(kinds={1: "count"}, random_state=0).fit(X)
        draws = model.bootstrap(X, 10) if seed < 3 else None
        assert [own["verdict"] for own in model.to_dict(bootstrap=draws)["edges"]] == [
            "direction_open"
        ]


def test_it_is_saved_resampled_and_exported(model, tmp_path):
    X = survey()
    model.save(tmp_path / "model.npz")
    for opened in fl.load(tmp_path / "model.npz"), pickle.loads(pickle.dumps(model)):
        assert opened.to_dict() == model.to_dict()
        assert opened.sample(50, random_state=0).equals(model.sample(50, random_state=0))
    draws = model.bootstrap(X, 10)
    assert {(own.cause, own.effect) for own in draws.edges(0.9)} == EDGES
    model.export(tmp_path / "edges.csv", bootstrap=draws)
    assert set(pd.read_csv(tmp_path / "edges.csv")["shape"]) == {"levels", "line", "odds"}


def test_a_wide_table_keeps_each_kind_with_its_column():
    made = fl.datasets.make_mixed(150, 1000, density=0.01, random_state=0)
    made.X[:, 0], made.adjacency_matrix[0], made.adjacency_matrix[:, 0] = 1, 0, 0
    model = fl.LiNGAM(kinds=made.kinds).fit(made.X)
    links = (model.adjacency_matrix_ != 0) | (model.adjacency_matrix_ != 0).T
    assert links[made.adjacency_matrix != 0].mean() > 0.9
    drawn = model.sample(100, random_state=0)
    assert all(
        np.isin(drawn[:, v], made.X[:, v]).all()
        for v in range(1, 150)
        if made.kinds[v] != "continuous"
    )


def test_rare_levels_and_separation_are_told():
    X = survey(rows=500).assign(rich=lambda X: np.where(X.pay > 1, "yes", "no"))
    X.loc[:1, "region"] = "south"
    record = (
        fl.LiNGAM(prior_knowledge=fl.PriorKnowledge(tiers=[["pay"], ["rich"]])).fit(X).to_dict(X)
    )
    assert "under 5 rows have 'south' of 'region'" in record["notices"][1]
    assert [own["variables"] for own in record["findings"] if own["kind"] == "separation"] == [
        ["rich"]
    ]


@pytest.mark.parametrize(
    ("change", "options", "words"),
    [
        ({"id": [f"p{k}" for k in range(500)]}, {}, "column 'id' is not numeric"),
        (
            {"id": [f"p{k}" for k in range(500)]},
            {"kinds": {"id": "nominal"}},
            "'id' has 500 levels",
        ),
        ({"age": ["oops", *range(499)]}, {}, "column 'age' is not numeric: row 0 holds 'oops'"),
        (
            {"region": [None, *["a", "b"] * 249, "a"]},
            {"missing": "impute"},
            "'region' is nominal and has 1 missing",
        ),
        ({}, {"kinds": {"age": "count"}}, "'age' is a count, but row 0"),
        ({}, {"kinds": {"region": "ordered"}}, "no stated order"),
        ({}, {"kinds": {"age": "binary"}}, "kinds: .*'age'"),
        ({}, {"kinds": ["age"]}, "kinds must be"),
        ({}, {"pruning": "wald"}, "discrete variable does not go with pruning"),
    ],
)
def test_bad_input_is_named(change, options, words):
    with pytest.raises(ValueError, match=words):
        fl.LiNGAM(**options).fit(survey(rows=500).assign(**change))


def test_a_level_that_the_fit_never_saw_is_named(model):
    with pytest.raises(ValueError, match="'region' has 'south', which the fit never saw"):
        model.score(survey(rows=20).assign(region="south"))
    with pytest.raises(ValueError, match="no level 'south'"):
        model.intervene({"region": "south"})


def test_the_command_takes_text_only_if_told(tmp_path, capsys):
    old, new, saved = (str(tmp_path / name) for name in ("old.csv", "new.csv", "model.npz"))
    survey().to_csv(old, index=False)
    assert main(["fit", old]) == 0
    text = " ".join(capsys.readouterr().out.split())
    assert "set aside: region, owns. --kinds auto takes in such text" in text
    assert main(["fit", old, "--kinds", "region=nominal,cars=count"]) == 0
    assert "4 variables" in capsys.readouterr().out
    assert main(["fit", old, "--kinds", "auto", "--save", saved]) == 0
    assert "5 variables" in capsys.readouterr().out
    pd.DataFrame(
        [["west", 0, -1, "no", 1], ["west", 30, 14, "yes", 9]], columns=survey().columns
    ).to_csv(new, index=False)
    assert main(["explain", saved, new]) == 0
    assert capsys.readouterr().out.startswith("1 of 2 rows")


def test_numbers_with_a_stray_mark_are_no_category():
    X = survey()
    X["cars"] = X.cars.astype(str).where(X.index != 3, "n/a")
    with pytest.raises(ValueError, match="column 'cars' is not numeric"):
        fl.LiNGAM().fit(X)
    assert fl.LiNGAM(kinds={"cars": "nominal"}).fit(X).kinds_["cars"] == "nominal"


def test_a_missing_label_gets_advice_that_works():
    X = survey()
    X.loc[3, "region"] = None
    with pytest.raises(ValueError, match=r"'region' holds labels and has 1 missing.*a level of"):
        fl.LiNGAM().fit(X)


@pytest.mark.parametrize("spelling", ["East", "east.", "east ", "\uff45ast"])
def test_labels_that_are_spelt_alike_get_a_notice(spelling):
    X = survey()
    X.loc[:20, "region"] = spelling
    (notice,) = (own for own in fl.LiNGAM().fit(X).to_dict()["notices"] if "spell" in own)
    assert repr(spelling) in notice
    assert "'east'" in notice
