"""The report in headless Chromium."""

import sys

import numpy as np
import pandas as pd
import pytest

import fastlingam as fl
from report.examples import (
    AWKWARD_NAMES,
    chain,
    edge,
    finding,
    garden,
    grouped,
    lagged,
    large,
    result_of,
)


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def column(page, number, table="#edges"):
    return texts(page, f"{table} td:nth-child({number})")


def arrow_labels(page):
    return sorted(texts(page, ".arrow text"))


def sort_by(page, heading):
    page.click(f"#edges th button:text-is('{heading}')")


def test_the_graph_shows_weights_probabilities_and_open_directions(open_report):
    page = open_report(garden())
    assert texts(page, ".box text") == ["sun", "rain", "soil", "growth", "moon"]
    assert arrow_labels(page) == ["-2 (90%)", "0.25 (100%)", "30 (40%)"]
    assert texts(page, ".arrow:has(polygon[fill=white]) title") == [
        "Cause: sun\nEffect: soil\nweight -2, standardized -0.5, probability 90%, direction open"
    ]


def test_the_thresholds_filter_the_graph_and_the_table(open_report):
    page = open_report(garden())
    page.fill("#threshold", "50")
    assert page.input_value("#threshold-value") == "0.2"
    assert column(page, 1) == ["soil", "sun"]
    assert arrow_labels(page) == ["-2 (90%)", "0.25 (100%)"]
    assert page.inner_text("#count") == "2 of 3 edges"

    page.fill("#threshold-value", "0.8")
    assert (page.input_value("#threshold"), column(page, 1)) == ("100", ["soil"])
    page.press("#threshold", "Home")
    assert column(page, 1) == ["soil", "sun", "rain"]
    page.fill("#probability", "90")
    assert column(page, 1) == ["soil", "sun"]


def test_the_table_sorts(open_report):
    page = open_report(garden())
    sort_by(page, "Weight")
    assert column(page, 3) == ["30", "-2", "0.25"]
    sort_by(page, "Weight")
    assert column(page, 3) == ["0.25", "-2", "30"]
    sort_by(page, "Cause")
    assert column(page, 1) == ["rain", "soil", "sun"]
    sort_by(page, "Reversal cost")
    assert column(page, 6) == ["open 1.5", "12", ""]
    sort_by(page, "Reversal cost")
    assert column(page, 6) == ["12", "open 1.5", ""]


def test_a_search_shows_a_variables_neighbours(open_report):
    page = open_report(garden())
    page.fill("#search", "SOI")
    assert (column(page, 1, "#causes"), column(page, 2, "#effects")) == (
        ["sun", "rain"],
        ["growth"],
    )
    page.click("#causes button:text-is('rain')")
    assert page.inner_text("#neighbours h2") == "Neighbours of rain"
    assert texts(page, ".arrow:not(.faded) text") == ["30 (40%)"]
    page.fill("#search", "s")
    assert page.inner_text("#neighbours") == "2 variables match: sun, soil"
    page.fill("#search", "snow")
    assert (page.inner_text("#rows-shown"), column(page, 1)) == ("No edges", [])


def test_lags(open_report):
    page = open_report(lagged())
    assert arrow_labels(page) == ["-0.5", "lag 1: 0.2", "lag 2: 0.7", "own lag 1: 0.9"]
    page.select_option("#lag", "0")
    assert arrow_labels(page) == ["-0.5"]
    page.select_option("#lag", "1")
    assert (column(page, 1), column(page, 2)) == (["price", "sales"], ["price", "price"])


def test_many_lags_keep_the_strongest_in_the_label(open_report):
    edges = [edge("a", "b", weight, lag) for lag, weight in enumerate([0.1, 0.4, 0.2, -0.9, 0.3])]
    page = open_report(result_of(["a", "b"], edges, lags=4))
    assert texts(page, ".arrow text") == ["lag 1: 0.4", "lag 3: -0.9", "3 more lags"]


def test_groups(open_report):
    fits = [
        {"statistic": 1.5, "df": 2, "p_value": 0.47},
        {"statistic": 0, "df": 0, "p_value": None},
    ]
    page = open_report(grouped() | {"model_fit": fits, "findings": [finding("skewed", group=0)]})
    assert arrow_labels(page) == ["1 of 2", "2 of 2"]
    page.select_option("#group", label="7")
    assert (arrow_labels(page), column(page, 3)) == (["-0.4", "2.5"], ["7", "7"])
    assert texts(page, "#model-fit td") == ["0", "1.5", "2", "0.47", "7", "0.0", "0", ""]
    assert "Group 0: skewed" in page.inner_text("#diagnostics")


def test_many_findings_fold_and_share_their_advice(open_report):
    page = open_report(garden() | {"findings": [finding(f"problem {k}") for k in range(7)]})
    assert "7 warnings" in page.inner_text("#verdict")
    assert "problem 6" not in page.inner_text("#diagnostics")
    page.click("summary:text-is('2 more')")
    assert page.inner_text(".findings").endswith("problem 6\nLook for a hidden cause.")
    assert page.inner_text(".findings").count("hidden cause") == 1


def test_a_large_result_has_a_heat_map_and_a_paged_table(open_report):
    page = open_report(large())
    assert page.is_visible("#overview")
    assert page.is_hidden("#graph")
    sort_by(page, "Cause")
    page.click("#next")
    assert page.inner_text("#rows-shown") == "26 to 50 of 4445"
    assert column(page, 1) == ["v2"] * 5 + ["v3"] * 10 + ["v4"] * 10

    page.fill("#search", "v20")
    assert column(page, 1, "#causes") == [f"v{k}" for k in range(19, 9, -1)]
    assert column(page, 2, "#effects") == [f"v{k}" for k in range(21, 31)]
    page.click("#show-graph")
    assert page.locator(".arrow").count() == 80
    assert "Only the strongest" in page.inner_text("#graph-note")


def test_the_heat_map_has_causes_in_columns_and_enlarges_where_it_is_clicked(open_report):
    page = open_report(large())
    side = page.locator("#overview").bounding_box()["width"]
    page.click("#overview", position={"x": side - 5, "y": side - 5})
    # The middle of the last row's last cell but one.
    side = page.locator("#detail").bounding_box()["width"]
    spot = {"x": side - 27, "y": side - 10}
    page.hover("#detail", position=spot)
    assert page.inner_text("#tooltip") == "Cause: v448\nEffect: v449\nweight 1.04"

    # Chromium logs a warning when one canvas is read twice, so this reads a copy.
    pixel = """(canvas, {x, y}) => {
        const copy = new OffscreenCanvas(1, 1).getContext("2d");
        copy.drawImage(canvas, -x, -y);
        return [...copy.getImageData(0, 0, 1, 1).data];
    }"""
    assert page.locator("#detail").evaluate(pixel, spot) == [0x1F, 0x66, 0xAD, 255]
    page.fill("#threshold-value", "2")
    assert page.locator("#detail").evaluate(pixel, spot) == [0, 0, 0, 0]


def test_names_stay_text(open_report):
    names = [*AWKWARD_NAMES, "__proto__", "<img src=x>"]
    result = chain(names) | {"groups": ["</select>"], "findings": [finding("<u>", "<s>")]}
    result["edges"] = [edge | {"group": "</select>"} for edge in result["edges"]]
    page = open_report(result)
    assert texts(page, ".box text") == texts(page, "#order li") == names
    assert column(page, 1) == names[:-1]
    assert texts(page, "#group option") == ["All", "</select>"]
    assert texts(page, ".findings div") == ["<u>", "<s>"]
    for name in names:
        page.fill("#search", name)
        assert texts(page, "#neighbours h2") == [f"Neighbours of {name}"]


@pytest.mark.parametrize("count", [1, 100])
def test_a_result_with_no_edges(open_report, count):
    page = open_report(large(count, reach=0) | {"causal_order": ["v0"]})
    page.fill("#threshold", "50")
    assert page.inner_text("#count") == "0 of 0 edges"


def test_without_graphviz_the_page_says_so_and_shows_the_heat_map(open_report, monkeypatch):
    monkeypatch.setitem(sys.modules, "pygraphviz", None)
    page = open_report(garden())
    assert "pip install pygraphviz" in page.inner_text("#why-no-graph")
    assert page.is_visible("#detail")
    assert column(page, 1) == ["soil", "sun", "rain"]


def test_a_fitted_model(open_report):
    heat, noise = np.random.default_rng(0).uniform(-1, 1, (2, 5000))
    frame = pd.DataFrame({"ice": noise - 3 * heat, "heat": heat})
    page = open_report(fl.DirectLiNGAM().fit(frame).to_dict())
    assert (column(page, 1), column(page, 2)) == (["heat"], ["ice"])
    assert float(column(page, 3)[0]) == pytest.approx(-3, abs=0.05)


def test_words_on_an_edge_stay_text_and_sort(open_report):
    edges = [
        edge("a", "b", 1.0, remark="weak"),
        edge("a", "c", 3.0),
        edge("b", "c", 2.0, remark="<b>odd</b>"),
    ]
    page = open_report(result_of("abc", edges, model_fit=None))
    sort_by(page, "Remark")
    assert column(page, 4) == ["<b>odd</b>", "weak", ""]


def test_a_confounded_pair_is_a_dashed_arrow_with_two_heads(open_report):
    sim = fl.datasets.make_lingam(4, 3000, noise="exponential", n_hidden=1, random_state=1)
    model = fl.ConfoundedLiNGAM(random_state=0).fit(sim.X)
    count = len(model.confounded_pairs())
    page = open_report(model.to_dict(bootstrap=model.bootstrap(sim.X, 5)))
    assert (
        count
        == page.locator("#graph .confounded").count()
        == len(texts(page, "#confounded li"))
        > 0
    )
    assert page.locator("#graph .confounded polygon").count() == 2 * count
    assert page.locator("#graph .confounded path").first.get_attribute("stroke-dasharray") != "none"
    assert all(label.startswith("hidden (") for label in texts(page, ".confounded text"))
    assert len(column(page, 1)) == len(model.edges())
