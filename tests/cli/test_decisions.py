"""--graph and --effects, and the reports on public tables."""

import json
import os
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def files(tmp_path):
    a, b, c = np.random.default_rng(0).uniform(-1, 1, (3, 2000))
    frame = pd.DataFrame({"rain": a, "mud": 2 * a + b, "slips": a + 0.5 * b + c})
    frame.to_csv(tmp_path / "data.csv", index=False)
    (tmp_path / "graph.csv").write_text("cause,effect\nrain,mud\nmud,slips\n")
    return tmp_path / "data.csv", tmp_path / "graph.csv"


def public(name):
    path = Path(os.environ.get("FASTLINGAM_DATA", "absent")) / name
    return path if path.exists() else pytest.skip("needs FASTLINGAM_DATA")


def test_effects_with_their_intervals(command, files):
    flags = "--effects", "rain,slips", "--bootstrap", 50
    effects = command("fit", files[0], *flags, "--format", "json").json["effects"]
    found = {(own["cause"], own["effect"], own["lag"]): own for own in effects}
    own = found["rain", "slips", 0]
    assert own["lower"] < 1 < own["upper"] < own["lower"] + 0.2
    assert found["slips", "rain", 0]["total_effect"] is None
    assert "other direction" in found["slips", "rain", 0]["reason"]
    assert re.search(
        r"Total effects of rain, slips:\n.*total", command("fit", files[0], *flags).out
    )
    assert "did you mean 'rain'" in command("fit", files[0], "--effects", "rian").error
    assert "shows only" in command("fit", files[0], "--effects", "rain", "--format", "csv").error


def test_a_given_graph(command, files, tmp_path):
    data, graph = files
    saved = tmp_path / "model.npz"
    record = command("fit", data, "--graph", graph, "--save", saved, "--format", "json").json
    assert record["method"] == "KnownGraph"
    assert [edge["weight"] for edge in record["edges"]] == pytest.approx([2, 0.5], abs=0.05)
    assert command("fit", data, "--graph", saved, "--format", "json").json == record
    assert (
        "does not take --method" in command("fit", data, "--graph", graph, "--method", "ica").error
    )
    assert "also an input" in command("fit", data, "--graph", graph, "--output", graph).error
    graph.write_text("cause,effect,lag\nrain,mud,0\nmud,slips,1\n")
    assert "use --lags" in command("fit", data, "--graph", graph).error
    record = command("fit", data, "--graph", graph, "--lags", 2, "--format", "json").json
    assert [(edge["cause"], edge["lag"]) for edge in record["edges"]] == [("rain", 0), ("mud", 1)]


def test_tiers_are_marked_and_the_advice_fits_them(command):
    folder = public("tiers/auto_mpg")
    tier = pd.read_csv(folder / "tiers.csv").set_index("variable").tier
    flags = "--tiers", folder / "tiers.csv", "--bootstrap", 20
    record = command("fit", folder / "data.csv", *flags, "--format", "json").json
    for edge in record["edges"]:
        assert bool(edge["assumed"]) == (tier[edge["cause"]] < tier[edge["effect"]])
    assert not any("as prior knowledge" in finding["advice"] for finding in record["findings"])


def test_a_crowded_series_is_led_by_what_is_best_supported(command, tmp_path):
    pytest.importorskip("pygraphviz")
    page = tmp_path / "page.html"
    command("fit", public("timeseries/us_macro.csv"), "--lags", 2, "--report", page)
    data = json.loads(re.search(r'application/json">(.*)</script>', page.read_text("utf-8"))[1])
    assert sum(bool(arrow["curve"]) for arrow in data["graph"]["arrows"]) <= 30
    assert "standard_error" not in data["columns"]
    for row in data["rows"][:5]:
        edge = dict(zip(data["fields"], row, strict=True))
        assert edge["verdict"] != "doubtful"
        assert abs(edge["weight"]) > 5 * edge["weight_error"]


def test_numbers_in_other_units_say_so(command, tmp_path):
    a, b = np.random.default_rng(0).uniform(size=(2, 500))
    pd.DataFrame({"-a": np.exp(a), "b": a + b}).to_csv(path := tmp_path / "data.csv", index=False)
    page, edges = tmp_path / "page.html", tmp_path / "edges.csv"
    assert "-a are logarithms" in command("fit", path, "--log=-a", "--report", page).out
    assert '"log(-a)"' in page.read_text("utf-8")
    command("fit", path, "--output", edges)
    assert command("fit", path, "--graph", edges).status == 0
