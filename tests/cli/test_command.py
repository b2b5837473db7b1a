import json
import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import fastlingam as fl
from fastlingam.cli.reading import Options, read_tables


@pytest.fixture
def weather(tmp_path):
    rng = np.random.default_rng(0)
    rain = rng.uniform(size=1000)
    path = tmp_path / "weather.csv"
    pd.DataFrame({"mud": 2 * rain + rng.uniform(size=1000), "rain": rain}).to_csv(path, index=False)
    return path


@pytest.mark.parametrize("method", ["lingam", "direct", "ica"])
def test_table_and_json(command, weather, method):
    assert "rain   mud" in command("fit", weather).out
    result = command("fit", weather, "--method", method, "--format", "json").json
    assert result["variables"] == ["mud", "rain"]
    assert result["n_samples"] == 1000
    assert result["causal_order"] == ["rain", "mud"]
    (edge,) = result["edges"]
    assert (edge["cause"], edge["effect"]) == ("rain", "mud")
    assert edge["weight"] == pytest.approx(2, abs=0.1)


def test_demo_runs_as_a_program():
    done = subprocess.run([sys.executable, "-m", "fastlingam", "demo"], capture_output=True)
    assert done.returncode == 0
    assert b"true weight" in done.stdout
    assert b"agrees with the true graph" in done.stdout


def test_mistakes_get_one_line(command, weather, tmp_path):
    assert "No such file" in command("fit", tmp_path / "absent.csv").error
    assert "directory" in command("fit", tmp_path).error
    assert "--threads" in command("fit", weather, "--threads", "0").error
    assert "--format" in command("fit", weather, "--format", "xml").error
    assert "required" in command().error
    frame = pd.read_csv(weather)
    frame.assign(twice=2 * frame.rain).to_csv(weather, index=False)
    assert "'twice' is an exact linear function of column 'rain'" in command("fit", weather).error


@pytest.mark.slow
def test_452_stocks(command, data_dir):
    stocks = data_dir / "highdim/sp500_logreturns.csv"
    result = command("fit", stocks, "--method", "direct", "--format", "json").json
    assert "outliers" in [finding["kind"] for finding in result["findings"]]
    assert len(set(result["causal_order"])) == 452
    assert len(result["edges"]) > 452
    assert np.isfinite([edge["weight"] for edge in result["edges"]]).all()


def test_800_genes_need_no_flag(command, data_dir):
    genes = data_dir / "highdim/arth800.csv"
    whole = command("fit", genes, "--format", "json", "--bootstrap", 3).json
    assert (whole["method"], len(whole["causal_order"])) == ("LiNGAM", 800)
    assert all(edge["p_value"] < 0.05 and "probability" in edge for edge in whole["edges"])
    refusal = command("fit", genes, "--method", "direct").error
    assert "use --method lingam" in refusal
    assert "use --n-ordered q, with q at most 20" in refusal
    result = command("fit", genes, "--n-ordered", 10, "--format", "json").json
    assert len(result["causal_order"]) == 10


@pytest.mark.parametrize(
    ("name", "column", "groups"),
    [("sachs/all.csv", "condition", 9), ("netsim/sim2.csv", "subject", 50)],
)
@pytest.mark.parametrize("measure", ["pwling", "kernel"])
def test_groups_by_column(command, data_dir, name, column, groups, measure):
    flags = "--group", column, "--measure", measure, "--format", "json"
    result = command("fit", data_dir / name, *flags).json
    assert len({edge["group"] for edge in result["edges"]}) == len(result["groups"]) == groups
    assert column not in result["variables"]


@pytest.mark.parametrize("name", ["rivers", "it_storm"])
def test_time_series(command, data_dir, name):
    result = command("fit", data_dir / f"timeseries/{name}.csv", "--lags", 2, "--format", "json")
    assert {edge["lag"] for edge in result.json["edges"]} == {0, 1, 2}


def test_bootstrap_and_tests(command, weather):
    flags = "--bootstrap", 30, "--pruning", "wald", "--alpha", 0.01, "--correction", "holm"
    result = command("fit", weather, *flags, "--format", "json").json
    (edge,) = result["edges"]
    assert (result["n_bootstrap"], result["correction"], edge["probability"]) == (30, "holm", 1)
    assert edge["lower"] < edge["weight"] < edge["upper"]
    assert "100%" in command("fit", weather, *flags).out
    assert "alpha must be" in command("fit", weather, "--alpha", 5).error


def test_outputs(command, weather, tmp_path):
    page, graph, saved = (tmp_path / name for name in ("page.html", "graph.dot", "model.npz"))
    done = command("fit", weather, "--report", page, "--output", graph, "--save", saved)
    assert (done.status, done.out) == (0, "")
    assert '"rain" -> "mud"' in graph.read_text()
    assert "rain" in page.read_text(encoding="utf-8")
    assert isinstance(fl.load(saved), fl.LiNGAM)
    assert command("fit", weather, "--format", "csv").out.splitlines()[1].startswith("rain,mud,")
    before = weather.read_bytes()
    assert "also an input" in command("fit", weather, "--output", weather).error
    assert weather.read_bytes() == before
    assert "must end in one of" in command("fit", weather, "--output", tmp_path / "a.xlsx").error
    assert "must end in .html" in command("fit", weather, "--report", tmp_path / "a.pdf").error
    assert "save it as CSV" in command("fit", weather, "--tiers", tmp_path / "a.xlsx").error
    assert "folder does not exist" in command("fit", weather, "--report", tmp_path / "a/b").error


def test_flags_choose_the_method(command, weather):
    def method(*flags):
        return command("fit", weather, *flags, "--format", "json").json["method"]

    assert (method(), method("--measure", "kernel")) == ("LiNGAM", "DirectLiNGAM")
    assert method("--lags", 2, "--criterion", "bic") == "VARLiNGAM"
    assert (
        "use --method direct" in command("fit", weather, "--method", "ica", "--n-ordered", 1).error
    )
    assert "--lags 997 needs at least" in command("fit", weather, "--lags", 997).error
    refusal = command("fit", weather, "--lags", 900, "--method", "direct").error
    assert "--lags 900 needs at least" in refusal


def test_knowledge_from_files(command, weather, tmp_path):
    known = tmp_path / "known.csv"
    known.write_text("Variable;Tier\nmud;1\nrain;2\n", encoding="utf-16")
    result = command("fit", weather, "--tiers", known, "--format", "json").json
    assert result["causal_order"] == ["mud", "rain"]
    assert "dependent_noise" in [finding["kind"] for finding in result["findings"]]
    known.write_text("cause,effect\nrain,snow\n")
    assert "no column 'snow'" in command("fit", weather, "--required", known).error


def test_a_table_too_large_to_diagnose_is_still_fitted(command, weather, monkeypatch):
    monkeypatch.setenv("FASTLINGAM_MEMORY_LIMIT", "30KB")
    outcome = command("fit", weather, "--format", "csv")
    assert outcome.status == 0
    assert "rain,mud" in outcome.out
    assert "the assumptions were not checked" in outcome.err


def test_warnings_name_their_group(command, weather, tmp_path):
    coarse = tmp_path / "coarse.csv"
    pd.read_csv(weather).round().to_csv(coarse, index=False)
    assert f"warning: ({coarse})" in command("fit", weather, coarse, "--format", "csv").err


def test_piped_exports_are_utf8_in_any_locale(weather):
    weather.write_text(weather.read_text().replace("mud", "Höhe"), encoding="utf-8")
    arguments = [sys.executable, "-m", "fastlingam", "fit", weather, "--format", "json"]
    piped = subprocess.check_output(arguments, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert json.loads(piped)["variables"] == ["Höhe", "rain"]


def test_notices_reach_the_record_and_the_saved_model(command, weather, tmp_path):
    pd.read_csv(weather).assign(site="north").to_csv(weather, index=False)
    for flags in ([], ["--lags", 1]):
        outcome = command("fit", weather, *flags, "--format", "json", "--save", tmp_path / "m.npz")
        (notice,) = outcome.json["notices"]
        assert "set aside column 'site'" in notice
        assert notice in outcome.err
        assert fl.load(tmp_path / "m.npz").to_dict()["notices"] == [notice]


def test_the_reader_prints_nothing_and_a_fault_keeps_its_notices(command, tmp_path, capsys):
    path = tmp_path / "gaps.csv"
    path.write_text("site,a,b\nx,1.5,2\ny,,3\nz,0.5,7\nw,4.5,1\n")
    tables = read_tables([str(path)], Options(missing="drop"))
    assert len(tables.notices) == 2
    assert capsys.readouterr() == ("", "")
    outcome = command("fit", path)
    assert "--missing drop" in outcome.error
    assert tables.notices[0] in outcome.err
