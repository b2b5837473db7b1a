from xml.etree import ElementTree

import pytest

from fastlingam.report import notebook_html
from report.examples import AWKWARD_NAMES, chain, finding, garden, large


def rows_and_text(result):
    root = ElementTree.fromstring(notebook_html(result))
    return [[cell.text for cell in row] for row in root.iter("tr")], "".join(root.itertext())


def test_it_shows_the_order_the_edges_and_the_findings():
    rows, text = rows_and_text(garden())
    assert rows[:2] == [
        ["Cause", "Effect", "Weight", "Standardized", "Probability", "Reversal cost"],
        ["sun", "soil", "-2", "-0.5", "90%", "1.5"],
    ]
    assert "5 variables, 500 rows, 3 edges, 200 bootstrap samples" in text
    assert "Causal order: sun, rain, soil, growth, moon" in text
    assert "The direction of 1 edge is open" in text
    assert "sun and rain are dependent" in text


def test_a_large_result_is_cut_to_its_strongest_edges():
    findings = [finding(f"problem {k}") for k in range(8)]
    rows, text = rows_and_text(large() | {"findings": findings})
    assert [row[0] for row in rows[1:]] == [f"v{k}" for k in range(448, 433, -1)]
    assert "15 largest of 4445" in text
    assert "v29 and 420 more" in text
    assert text.endswith("problem 4Look for a hidden cause.and 3 more")


@pytest.mark.parametrize(("findings", "words"), [(None, "not checked"), ([], "no violation")])
def test_unchecked_is_not_the_same_as_passed(findings, words):
    assert words in rows_and_text(garden() | {"findings": findings})[1]


def test_a_partial_order_says_so():
    assert "(the first 1): sun" in rows_and_text(garden() | {"causal_order": ["sun"]})[1]


def test_names_stay_text():
    rows, _ = rows_and_text(chain([*AWKWARD_NAMES, "end"]))
    assert [row[0] for row in rows[1:]] == AWKWARD_NAMES
