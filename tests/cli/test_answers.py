import io
import re

import numpy as np
import pandas as pd
import pytest

import fastlingam as fl
from fastlingam.report import html_page


@pytest.fixture
def trial(tmp_path):
    rng = np.random.default_rng(0)
    school = np.arange(600) // 15
    X = pd.DataFrame({"treated": 1 * (school >= 20), "age": rng.exponential(3, 600)})
    X["mark"] = 2 * X.treated - 0.9 * X.age + rng.normal(size=40)[school] + rng.laplace(size=600)
    X = X.assign(school=[f"s{k}" for k in school], share=rng.uniform(1, 2, 600))
    X.to_csv(tmp_path / "trial.csv", index=False)
    return tmp_path / "trial.csv"


ASKED = "--randomized", "treated", "--effects", "treated", "--outcome", "mark"


def one_line(text):
    return " ".join(text.split())


def test_the_text_and_the_page_open_with_the_answer(command, trial, tmp_path):
    flags = *ASKED, "--cluster", "school", "--weights", "share"
    record = command("fit", trial, *flags, "--format", "json").json
    X = pd.read_csv(trial)
    table = X[["treated", "age", "mark"]]
    model = fl.LiNGAM(prior_knowledge=fl.PriorKnowledge(randomized=["treated"])).fit(table)
    own = model.estimate_effect(table, "treated", "mark", clusters=X.school, weights=X.share)
    (effect,) = record["effects"]
    assert [effect[key] for key in ("total_effect", "lower", "upper")] == pytest.approx(
        [own.estimate, own.lower, own.upper]
    )
    said = (
        f"Setting treated to 1 rather than 0 raises mark by {own.estimate:.1f} "
        f"(95% interval {own.lower:.1f} to {own.upper:.1f})."
    )
    text = one_line(command("fit", trial, *flags, "--bootstrap", 20).out)
    assert text.startswith(f"Answer: {said}")
    assert "40 clusters" in text
    assert "Next: Stop here." in text
    assert "no decision" not in text
    assert " lags" not in text
    page = html_page(record)
    assert page.index(said) < page.index("<svg") < page.index("<h1>")


def test_with_no_cause_named_it_says_what_moves_the_outcome_most(command, trial):
    text = command("fit", trial, "--outcome", "mark", "--exclude", "school").out
    assert one_line(text).startswith(
        "Answer: What moves mark most is age, and then treated. One unit more of age lowers mark"
    )
    assert re.search(r"by 0\.\d{3} \(95% interval 0\.\d{3} to 0\.\d{3}\)", one_line(text))
    bars = [
        line for line in text.splitlines() if line.startswith(("age ", "treated ")) and "|" in line
    ]
    assert [line.rindex("o") < line.index("|") for line in bars] == [True, False]


def test_advice_knows_what_was_set_aside_and_speaks_the_readers_language(command, tmp_path):
    X = pd.DataFrame(fl.datasets.make_lingam(4, 500, random_state=0).X, columns=[*"abcd"])
    X.assign(region=np.tile(["north", "south"], 250)).to_csv(tmp_path / "data.csv", index=False)
    assert "(--kinds auto)" in one_line(command("fit", tmp_path / "data.csv").out)
    text = command("fit", tmp_path / "data.csv", "--covariates", "region").out
    assert "(--bootstrap 100)" in text
    in_python = fl.LiNGAM().fit(X).summary(X)
    assert "model.bootstrap(X, 100)" in in_python
    assert " --" not in in_python.partition("cause ")[0]
    assert len(in_python.splitlines()) <= 24


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (("--outcome", "marc"), "did you mean 'mark'"),
        (("--outcome", "mark", "--effects", "mark"), "both --effects and --outcome"),
        (("--weights", "share"), "needs --effects or --outcome"),
        (("--cluster", "school"), "needs --effects, --outcome or --bootstrap"),
        (("--outcome", "mark", "--weights", "school"), "weights has 600 missing, infinite or text"),
        (("--outcome", "mark", "--cluster", "school", "--lags", 1), "does not take --cluster"),
        (("--randomized", "treated", "--method", "ica"), "no prior knowledge"),
        (("--outcome", "mark", "--format", "dot"), "--outcome shows only"),
    ],
)
def test_a_question_that_cannot_be_asked_is_refused(command, trial, flags, words):
    outcome = command("fit", trial, *flags)
    assert outcome.status == 1
    assert words in outcome.err.splitlines()[-1]


def weather(seed, rows):
    X = pd.DataFrame(
        np.random.default_rng(seed).laplace(size=(rows, 3)), columns=["rain", "mud", "slips"]
    )
    X["mud"] += 2 * X.rain
    X["slips"] += 3 * X.mud
    return X


@pytest.mark.parametrize(
    "flags",
    [
        (),
        ("--method", "direct"),
        ("--lags", 1),
        ("--log",),
        ("--covariates", "site"),
        ("--group", "site"),
    ],
)
def test_explain_names_the_root_cause_of_each_odd_row(command, tmp_path, flags):
    old, new = weather(0, 3000), weather(1, 200)
    new.loc[40, ["mud", "slips"]] += [25, 75]
    new.loc[90, "rain"] += 25  # A wrong entry, which its effects do not follow.
    new.loc[10, "mud"] = np.nan
    for name, X in ("old", old), ("new", new[["slips", "rain", "mud"]]):
        table = np.exp(X / 10) if "--log" in flags else X
        table.assign(site=np.resize(["x", "y"], len(X))).to_csv(
            tmp_path / f"{name}.csv", index=False
        )
    assert (
        command("fit", tmp_path / "old.csv", "--save", tmp_path / "model.npz", *flags).status == 0
    )
    asked = (
        "explain",
        tmp_path / "model.npz",
        tmp_path / "new.csv",
        "--missing",
        "drop",
        *flags * ("--group" in flags),
    )
    rows = pd.read_csv(io.StringIO(command(*asked, "--format", "csv").out)).set_index("row")
    assert len(rows) == (197 if "--lags" in flags else 199)
    worst = rows.nlargest(2, "score").root_cause.to_dict()
    assert worst == {"line 42": "mud", "line 92": "rain"}
    assert rows.root_cause.count() <= 4
    assert "line 42  mud" in command(*asked).out


def test_explain_takes_one_row_and_names_a_column_that_is_lacking(command, tmp_path):
    fl.LiNGAM().fit(weather(0, 1000)).save(tmp_path / "model.npz")
    weather(1, 1).to_csv(tmp_path / "one.csv", index=False)
    assert command("explain", tmp_path / "model.npz", tmp_path / "one.csv").out.startswith(
        "0 of 1 row"
    )
    weather(1, 9).drop(columns="mud").to_csv(tmp_path / "less.csv", index=False)
    assert (
        "no column 'mud'" in command("explain", tmp_path / "model.npz", tmp_path / "less.csv").error
    )


def test_the_answer_counts_dropped_rows_and_a_treatment_of_labels_is_explained(command, trial):
    X = pd.read_csv(trial)
    X.assign(mark=X.mark.mask(X.index < 50)).to_csv(trial, index=False)
    text = one_line(command("fit", trial, *ASKED, "--missing", "drop").out)
    assert "It leaves out 50 rows with a missing cell" in text.partition("LiNGAM")[0]
    assert "that is cause and effect" not in text
    X.assign(treated=np.where(X.treated, "book", "none at all")).to_csv(trial, index=False)
    assert "'treated' holds labels; use --kinds auto" in command("fit", trial, *ASKED).error


def test_an_open_arrow_out_of_the_outcome_hides_no_cause():
    X = np.random.default_rng(0).normal(size=(300, 2)) @ [[1, 0.5], [0, 1]]
    model = fl.LiNGAM().fit(X)
    for outcome in (0, 1):
        text = one_line(model.summary(X, outcome=outcome))
        assert f"most is x{1 - outcome}" in text
        assert "assumes that the cause comes first" in text
        assert "Next: Say which variables come first" in text
