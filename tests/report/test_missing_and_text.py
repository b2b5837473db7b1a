"""Every output takes an edge with no test, a model with no test of fit, and words on an edge."""

import csv
import io
import json
from dataclasses import replace

import networkx
import numpy as np
import pygraphviz
import pytest

import fastlingam as fl
from fastlingam._graph.graph import EditableGraph
from fastlingam.report import export_text, html_page, notebook_html

X = fl.datasets.make_lingam(3, 1000, noise="uniform", density=1, random_state=0).X
WORDS = ['<b>"sure"</b>, & so', "", "open"]


@pytest.fixture(params=[False, True], ids=["one table", "groups"])
def model(request, tmp_path):
    model = fl.MultiGroupDirectLiNGAM().fit([X, X]) if request.param else fl.DirectLiNGAM().fit(X)
    groups = [
        replace(
            group,
            triangle=None,
            weights=EditableGraph(replace(group.graph, statistics={"remark": np.array(WORDS)})),
        )
        for group in model._fitted.groups
    ]
    model._keep(replace(model._fitted, groups=groups))
    model.save(tmp_path / "model.npz")
    return fl.load(tmp_path / "model.npz")


def test_the_record_and_the_summary(model):
    record = model.to_dict()
    assert json.loads(export_text(record, "json")) == record
    assert {edge["p_value"] for edge in record["edges"]} == {None}
    assert {edge["remark"] for edge in record["edges"]} == {WORDS[0], None, "open"}
    assert record["model_fit"] in (None, [None, None])
    summary = model.summary()
    for words in (WORDS[0], "remark", "The edges have no tests", "not tested"):
        assert words in summary
    assert "p-value" not in summary
    with pytest.raises(ValueError, match="pass X"):
        model.fit_test()


def test_exports(model):
    record = model.to_dict()
    expected = sorted(edge["remark"] or "" for edge in record["edges"])
    rows = list(csv.DictReader(io.StringIO(export_text(record, "csv"))))
    assert sorted(row["remark"] for row in rows) == expected
    assert "p_value" not in rows[0]
    for graph in (model.to_networkx(), networkx.parse_graphml(export_text(record, "graphml"))):
        assert sorted(text for *_, text in graph.edges(data="remark", default="")) == expected
    dot = pygraphviz.AGraph(export_text(record, "dot"))
    assert sorted(edge.attr["remark"] or "" for edge in dot.edges()) == expected


def test_pages(model):
    record = model.to_dict()
    assert "&lt;b&gt;&quot;sure" in notebook_html(record)
    for html in (html_page(record), notebook_html(record)):
        assert "Remark" in html
        assert '<b>"' not in html
        assert "Model fit" not in html
