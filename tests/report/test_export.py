import csv
import io
import json
import sys
from xml.etree import ElementTree

import numpy as np
import pytest

from fastlingam.report import FORMATS, export_text, notebook_html, to_networkx
from report.examples import AWKWARD_NAMES, chain, edge, garden, grouped, lagged, result_of


@pytest.fixture
def networkx():
    return pytest.importorskip("networkx")


@pytest.fixture
def pygraphviz():
    return pytest.importorskip("pygraphviz")


def test_json_is_the_dictionary():
    for result in (garden(), lagged(), grouped(), chain(AWKWARD_NAMES)):
        assert json.loads(export_text(result, "json")) == result


def test_numpy_numbers_are_plain_and_nan_is_missing():
    first = edge("a", "b", np.float64(0.1), group=np.int64(3), p_value=np.nan, lower=-np.inf)
    result = result_of(["a", "b"], [first], groups=[np.int64(3)])
    written = json.loads(export_text(result, "json"))["edges"]
    assert written == [edge("a", "b", 0.1, group=3, p_value=None, lower=None)]
    assert export_text(result, "csv") == "cause,effect,group,weight\na,b,3,0.1\n"


def test_csv_has_the_columns_that_apply():
    assert export_text(garden(), "csv").splitlines() == [
        "cause,effect,weight,standardized_weight,probability,reversal_cost",
        "sun,soil,-2.0,-0.5,0.9,1.5",
        "rain,soil,30.0,0.1,0.4,12.0",
        "soil,growth,0.25,0.8,1.0,",
    ]
    assert export_text(lagged(), "csv").startswith("cause,effect,lag,weight\nprice,sales,0,-0.5\n")
    assert export_text(result_of(["a"], []), "csv") == "cause,effect,weight\n"


def test_csv_keeps_names_and_defuses_formulas():
    ordinary = [name for name in AWKWARD_NAMES if name != "=1+1"] + ["two\nlines", "a\rb", "a-b"]
    formulas = ["=1+1", "+1", "-x", "@SUM(A1)", " =1", "\t1"]
    text = export_text(chain([*ordinary, *formulas, "end"]), "csv")
    rows = list(csv.DictReader(io.StringIO(text, newline="")))
    assert [row["cause"] for row in rows] == ordinary + [f"'{name}" for name in formulas]
    assert {row["weight"] for row in rows} == {"-0.5"}


def test_csv_defuses_a_text_label_but_not_a_negative_one():
    lines = export_text(grouped((-1, "=A1")), "csv").splitlines()
    assert lines[1:3] == ["dose,level,-1,1.5", "dose,level,'=A1,2.5"]


def test_graphviz_reads_the_dot_file(pygraphviz):
    graph = pygraphviz.AGraph(string=export_text(lagged(), "dot"))
    read = [(*e, int(e.attr["lag"]), float(e.attr["coefficient"])) for e in graph.edges()]
    assert sorted(read) == [
        ("price", "price", 1, 0.9),
        ("price", "sales", 0, -0.5),
        ("price", "sales", 2, 0.7),
        ("sales", "price", 1, 0.2),
    ]


def test_graphviz_draws_the_names_as_they_are(pygraphviz):
    graph = pygraphviz.AGraph(string=export_text(chain(AWKWARD_NAMES), "dot"))
    drawing = ElementTree.fromstring(graph.draw(format="svg", prog="dot"))
    texts = [node.text for node in drawing.findall(".//{*}text")]
    assert sorted(texts) == sorted(AWKWARD_NAMES + ["-0.5"] * (len(AWKWARD_NAMES) - 1))


@pytest.mark.parametrize(
    "result",
    [garden(), lagged(), grouped(), grouped(("<a>", "b")), chain([*AWKWARD_NAMES, "a\n\tb"])],
)
def test_graphml_holds_the_same_graph_as_networkx(networkx, result):
    read, built = networkx.parse_graphml(export_text(result, "graphml")), to_networkx(result)
    assert list(read.nodes(data=True)) == list(built.nodes(data=True))
    assert list(read.edges(data=True)) == list(built.edges(data=True))


def test_graphml_spells_out_what_xml_cannot_hold(networkx):
    graph = networkx.parse_graphml(export_text(chain(["bell\a", "b"]), "graphml"))
    assert list(graph.edges) == [("bell\\x07", "b")]


def test_networkx_edges_run_from_cause_to_effect(networkx):
    graph = to_networkx(garden() | {"causal_order": ["sun", "rain", "soil", "growth"]})
    assert type(graph) is networkx.DiGraph
    assert set(graph.edges) == {("sun", "soil"), ("rain", "soil"), ("soil", "growth")}
    assert graph["soil"]["growth"] == {"weight": 0.25, "standardized_weight": 0.8, "probability": 1}
    assert (graph.nodes["soil"], graph.nodes["moon"]) == ({"order": 2}, {})


def test_networkx_keeps_parallel_edges(networkx):
    by_lag = to_networkx(lagged())["price"]["sales"]
    assert list(by_lag.values()) == [{"lag": 0, "weight": -0.5}, {"lag": 2, "weight": 0.7}]
    by_group = to_networkx(grouped())["dose"]["level"]
    assert list(by_group.values()) == [{"group": 0, "weight": 1.5}, {"group": 7, "weight": 2.5}]


def test_text_needs_no_other_library(monkeypatch):
    for library in ("networkx", "pygraphviz", "pandas", "matplotlib"):
        monkeypatch.setitem(sys.modules, library, None)
    assert all("growth" in export_text(garden(), format) for format in FORMATS)
    assert "growth" in notebook_html(garden())
    with pytest.raises(ImportError, match="pip install networkx"):
        to_networkx(garden())


def test_an_unknown_format_lists_the_known_ones():
    with pytest.raises(ValueError, match="json, csv, dot, graphml, not 'gml'"):
        export_text(garden(), "gml")
