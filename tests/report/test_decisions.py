"""Verdicts, conclusions, total effects and scatter plots, in every output."""

import csv
import io
import json
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import fastlingam as fl
from fastlingam.report import export_text, html_page
from fastlingam.report._conclusion import conclusion
from fastlingam.report._scatters import scatter_records
from report.examples import AWKWARD_NAMES, edge, result_of


def engine(names=("cylinders", "size", "power", "noise"), rows=3000):
    """The first lowers the third, yet raises it in total. Its edge to the last is not real."""
    a, b, c, d = np.random.default_rng(0).uniform(-1, 1, (4, rows))
    frame = pd.DataFrame(dict(zip(names, [a, 3 * a + b, 5 * a + 2 * b + c, d], strict=True)))
    graph = [(names[i], names[j]) for i, j in [(0, 1), (0, 2), (1, 2), (0, 3)]]
    return fl.KnownGraph(graph, random_state=0).fit(frame), frame


def page_record(model, X, **options):
    record = model.to_dict(X, **options)
    tables = model._tables_like_the_fit(X)
    return record | {"scatters": scatter_records(model._fitted, tables, record, (1, None))}


def texts(page, selector):
    return page.locator(selector).all_text_contents()


@pytest.mark.parametrize(("present", "shown"), [(179, "89%"), (180, "90%")])
def test_a_share_is_not_rounded_up_to_the_bar_that_it_misses(present, shown):
    frame = engine()[1].iloc[:, :2]
    model = fl.LiNGAM().fit(frame)
    matrices = model.adjacency_matrix_ * (np.arange(200) < present)[:, None, None]
    summary = model.summary(bootstrap=fl.BootstrapResult(matrices, matrices))
    (row,) = re.findall(r"^cylinders +size .*", summary, re.MULTILINE)
    assert re.findall(r"\d+%", row) == [shown] * 2
    assert ("doubtful" in row) == (shown == "89%")


def test_every_output_has_the_same_verdicts():
    model, frame = engine()
    draws = model.bootstrap(frame, 20)
    record = model.to_dict(bootstrap=draws)
    expected = {(e["cause"], e["effect"]): e["verdict"] for e in record["edges"]}
    assert sorted(expected.values()) == ["doubtful"] + ["supported"] * 3
    rows = list(csv.DictReader(io.StringIO(export_text(record, "csv"))))
    assert {(row["cause"], row["effect"]): row["verdict"] for row in rows} == expected
    assert [row["reasons"] for row in rows] == [" ".join(e["reasons"]) for e in record["edges"]]
    assert list(rows[0])[2:9] == (
        [
            "weight",
            "standardized_weight",
            "standard_error",
            "p_value",
            "probability",
            "lower",
            "upper",
        ]
    )
    for graph in model.to_networkx(), nx.parse_graphml(export_text(record, "graphml")):
        assert nx.get_edge_attributes(graph, "verdict") == expected
    assert re.search('"noise" .*color=gray70.*verdict="doubtful"', export_text(record, "dot"))
    summary = model.summary(frame, bootstrap=draws)
    assert summary.splitlines()[1].startswith("Conclusion: 3 of 4 edges are supported")
    assert re.search(r"cylinders +noise .* doubtful", summary)
    assert "3 of 4 edges are supported" in model._repr_html_()


def test_the_plot_draws_a_doubtful_edge_faintly():
    pytest.importorskip("pygraphviz")
    from matplotlib.figure import Figure

    ax = engine()[0].plot(Figure().subplots())
    assert [patch.get_linestyle() for patch in ax.patches].count(":") == 1
    assert [text.get_text() for text in ax.get_legend().texts] == ["supported", "doubtful"]


def test_the_next_step_follows_what_was_done():
    X = np.random.default_rng(1).normal(size=(500, 4)) @ np.triu(np.ones((4, 4)))

    def step(model, draws=0):
        model.fit(X)
        bootstrap = model.bootstrap(X, draws) if draws else None
        return conclusion(
            model.to_dict(bootstrap=bootstrap) | {"findings": [], "interface": "command"}
        )["Next"]

    assert "summary(X)" in conclusion(fl.LiNGAM().fit(X).to_dict())["Next"]
    assert "--bootstrap" in step(fl.LiNGAM())
    assert "--tiers" in step(fl.LiNGAM(random_state=0), 30)
    some = fl.PriorKnowledge(tiers=[[0, 1, 2], [3]])
    assert "--forbidden" in step(fl.LiNGAM(prior_knowledge=some, random_state=0), 30)
    whole = fl.PriorKnowledge(tiers=[[0], [1], [2], [3]])
    assert "--effects" in step(fl.LiNGAM(prior_knowledge=whole, random_state=0), 30)


def test_sorted_rows_get_advice_that_helps():
    X = fl.datasets.make_lingam(3, 1000, random_state=0).X
    X[500:] += 3 * X.std(axis=0)
    (advice,) = [
        f.advice for f in fl.DirectLiNGAM().fit(X).diagnose(X) if f.kind == "autocorrelation"
    ]
    assert "shuffle" not in advice
    assert "groups" in advice


def test_the_page_shows_the_total_beside_the_weight(open_report):
    model, frame = engine()
    page = open_report(page_record(model, frame))
    assert page.inner_text("#conclusion").startswith("Conclusion. 3 of 4 edges are supported")
    assert any(re.match(r"-\S+, total 5", label) for label in texts(page, ".arrow text"))
    assert page.get_attribute(".arrow.doubtful path", "stroke-dasharray") == "1 3"
    page.fill("#search", "cylinders")
    rows = {
        row[0]: row[1:]
        for row in map(str.split, page.locator("#totals tbody tr").all_inner_texts())
    }
    for name, total in zip(frame.columns[1:], model.total_effects("cylinders")[1:], strict=True):
        assert float(rows[name][0]) == pytest.approx(total, rel=0.005)
    assert (rows["power"][1], rows["noise"][1]) == ("supported", "doubtful")
    page.select_option("#least-verdict", "0")
    assert page.inner_text("#count") == "2 of 4 edges"


def test_the_pages_totals_of_a_series_are_the_models(open_report):
    X = fl.datasets.make_var_lingam(3, 2000, lags=2, random_state=0).X
    model = fl.VARLiNGAM(2, None, random_state=0).fit(X)
    record = model.to_dict(X, bootstrap=model.bootstrap(X, 20), effects=[0])
    page = open_report(record)
    page.click("#conclusion button")
    found = np.zeros((3, 3))
    found[0, 0] = 1
    for name, lag, total, *_ in map(str.split, page.locator("#totals tbody tr").all_inner_texts()):
        found[int(lag), int(name[1])] = float(total)
    expected = model.total_effects(0)
    for own in record["effects"]:
        expected[own["lag"], int(own["effect"][1])] = own["total_effect"]
    assert found == pytest.approx(expected, rel=0.005)
    assert found == pytest.approx(model.total_effects(0), abs=0.1)
    assert "Lower 95%" in page.inner_text("#totals")


def test_a_link_in_every_draw_stays_at_any_threshold(open_report):
    facts = {"probability": 0.48, "link_probability": 1.0, "verdict": "direction_open"}
    absent = edge("a", "c", 0, probability=0.57, link_probability=0.57, reversed=False)
    page = open_report(result_of("abc", [edge("a", "b", 1.0, **facts)], absent_edges=[absent]))
    page.fill("#probability", "95")
    assert texts(page, ".arrow text") == ["1 (100%, 48% this way)"]
    assert texts(page, "#absent li") == ["a → c: in 57% of resamples"]


def test_an_edge_shows_its_reasons_and_its_counts(open_report):
    model, frame = engine()
    page = open_report(page_record(model, frame))
    page.click("#edges tr.doubtful .badge")
    assert page.inner_text("#edge h2") == "cylinders → noise"
    assert "cannot be told from zero" in page.inner_text("#edge li >> nth=0")
    counts = [int(text.split()[0]) for text in texts(page, "#edge figure:first-child .bin title")]
    assert sum(counts) == len(frame)


def test_the_counts_are_a_histogram_and_the_page_holds_no_row(tmp_path):
    model, frame = engine()
    record = page_record(model, frame)
    for own, scatter in zip(record["edges"], record["scatters"], strict=True):
        limits = [low + step * np.r_[-np.inf, 1:20, np.inf] for low, step in scatter["axes"]]
        expected, *_ = np.histogram2d(frame[own["effect"]], frame[own["cause"]], limits[1::-1])
        assert scatter["counts"][0] == expected.ravel().tolist()
    assert "scatters" not in model.to_dict(frame)
    model.report(tmp_path / "page.html", frame)
    numbers = re.findall(r"-?\d+\.\d{4,}", (tmp_path / "page.html").read_text(encoding="utf-8"))
    assert len(numbers) < 100
    assert not np.isclose(
        np.array(numbers, float)[:, None], frame.to_numpy().ravel(), 1e-7, 0
    ).any()


@pytest.mark.parametrize("start", range(0, 12, 4))
def test_names_stay_text_in_the_new_parts(open_report, start):
    names = ["<img src=x>", *AWKWARD_NAMES][start : start + 4]
    model, frame = engine(names, 500)
    record = page_record(model, frame, effects=names[:1])
    absent = edge(names[2], names[3], 0, probability=0.6, link_probability=0.6, reversed=False)
    page = open_report(record | {"absent_edges": [absent]})
    assert f"{names[0]} → {names[1]}" in page.inner_text("#conclusion")
    assert f"{names[2]} → {names[3]}" in page.inner_text("#absent")
    page.click("#conclusion button")
    assert sorted(texts(page, "#totals button")) == sorted(names[1:])
    page.click("#edges tr.doubtful .badge")
    assert texts(page, "#edge h2 bdi") == [names[0], names[3]]
    assert {names[0], names[3]} <= set(texts(page, "#edge svg text"))
    assert page.locator("main img, header img, main b:text-is('bold')").count() == 0


def test_an_unrolled_series_is_acyclic():
    model = fl.VARLiNGAM(2, None).fit(
        fl.datasets.make_var_lingam(3, 2000, lags=2, random_state=0).X
    )
    assert not nx.is_directed_acyclic_graph(model.to_networkx())
    graph = model.to_networkx(unrolled=True)
    assert nx.is_directed_acyclic_graph(graph)
    assert nx.get_edge_attributes(graph, "weight") == {
        (f"x{e.cause}" + f"[t-{e.lag}]" * (e.lag > 0), f"x{e.effect}"): e.weight
        for e in model.edges()
    }


def test_graphml_has_no_subnormal_number(tmp_path):
    text = export_text(result_of("ab", [edge("a", "b", 1.0, p_value=3e-313)]), "graphml")
    (tmp_path / "graph.graphml").write_text(text)
    igraph = pytest.importorskip("igraph")
    assert igraph.Graph.Read_GraphML(str(tmp_path / "graph.graphml")).es["p_value"] == [0]


def test_a_json_export_makes_the_same_page():
    model, frame = engine()
    record = model.to_dict(frame, effects="size")
    assert html_page(json.loads(export_text(record, "json"))) == html_page(record)


def test_a_curved_edge_shows_no_weight(open_report):
    from sklearn.ensemble import GradientBoostingRegressor

    from compat.simulations import curved

    X = curved(300, 0)[:, :2]
    page = open_report(page_record(fl.RESIT(GradientBoostingRegressor(n_estimators=30)).fit(X), X))
    page.click("#edges .badge")
    page.fill("#search", "x0")
    assert "Weight" not in page.inner_text("#edges")
    assert not re.search("raises|lowers|undefined|false", page.inner_text("main"))
    assert page.locator("#edge figure").count() == 1


def test_the_page_draws_a_curve(open_report):
    rng = np.random.default_rng(0)
    x = rng.uniform(-2, 2, 1000)
    X = np.column_stack([x, x**2 + rng.uniform(-1, 1, 1000)])
    page = open_report(page_record(fl.LiNGAM(curves=True).fit(X), X))
    assert texts(page, ".arrow text") == ["curve"]
    page.click("#edges tbody tr td.number")
    points = page.get_attribute("#curve polyline", "points").split()
    heights = [float(point.split(",")[1]) for point in points]
    assert heights[len(heights) // 2] > max(heights[0], heights[-1]) + 150


def test_the_page_draws_each_level(open_report):
    import pandas as pd

    rng = np.random.default_rng(0)
    codes = rng.integers(3, size=600)
    X = pd.DataFrame({"soil": np.array(["clay", "loam", "sand"])[codes]})
    X["crop"] = np.array([0, 3, 1])[codes] + rng.laplace(size=600)
    known = fl.PriorKnowledge(tiers=[["soil"], ["crop"]])
    page = open_report(page_record(fl.LiNGAM(prior_knowledge=known).fit(X), X))
    page.click("#edges tbody tr td.number")
    assert [own.split(":")[0] for own in texts(page, "#curve circle title")] == [
        "clay",
        "loam",
        "sand",
    ]
