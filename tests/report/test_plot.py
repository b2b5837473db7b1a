import io
import sys

import numpy as np
import pytest

from fastlingam.report import plot
from report.examples import AWKWARD_NAMES, chain, garden, grouped, lagged, large, result_of

matplotlib = pytest.importorskip("matplotlib")
pyplot = pytest.importorskip("matplotlib.pyplot")
pytest.importorskip("pygraphviz")


@pytest.fixture(autouse=True)
def _no_windows():
    matplotlib.use("Agg")
    yield
    pyplot.close("all")


def labels(ax, result):
    return {text.get_text() for text in ax.texts} - set(result["variables"])


def test_a_small_result_is_a_graph_with_causes_above_effects():
    ax = plot(garden())
    height = {t.get_text(): ax.transData.transform(t.get_position())[1] for t in ax.texts}
    assert height["sun"] > height["-2 (90%)"] > height["soil"] > height["growth"]
    assert labels(ax, garden()) == {"-2 (90%)", "30 (40%)", "0.25 (100%)"}
    assert "moon" in height


def test_the_threshold_applies_to_standardized_weights_if_there_are_any():
    assert labels(plot(garden(), min_weight=0.5), garden()) == {"-2 (90%)", "0.25 (100%)"}
    assert labels(plot(lagged(), min_weight=0.6), lagged()) == {"own lag 1: 0.9", "lag 2: 0.7"}


def test_lags_share_an_arrow():
    assert labels(plot(lagged()), lagged()) == {"-0.5\nlag 2: 0.7", "lag 1: 0.2", "own lag 1: 0.9"}


@pytest.mark.parametrize(
    ("group", "expected"), [(None, {"2 of 2", "1 of 2"}), (0, {"1.5"}), (7, {"2.5", "-0.4"})]
)
def test_groups(group, expected):
    assert labels(plot(grouped(), group=group), grouped()) == expected


def test_it_draws_on_the_given_axes():
    left, right = pyplot.subplots(1, 2)[1]
    assert plot(result_of(["a", "b"], []), right) is right
    assert ([text.get_text() for text in right.texts], len(left.texts)) == (["a", "b"], 0)
    assert len(pyplot.get_fignums()) == 1


def test_the_heat_map_has_causes_in_columns_in_causal_order():
    ax = plot(large(40, reach=1))
    assert [label.get_text() for label in ax.get_xticklabels()] == [f"v{k}" for k in range(40)]
    np.testing.assert_array_equal(ax.images[0].get_array(), np.diag(1 + np.arange(39) / 10000, -1))


def test_a_very_large_heat_map_marks_every_edge():
    (cells,) = plot(large(), min_weight=0.9).collections
    assert cells.get_offsets().tolist() == [[k, k + 1] for k in range(449)]
    np.testing.assert_array_equal(cells.get_array(), 1 + np.arange(449) / 10000)


@pytest.mark.filterwarnings("ignore:Glyph")
@pytest.mark.parametrize("padding", [0, 30])
def test_names_are_not_read_as_formulas(padding):
    ax = plot(chain(AWKWARD_NAMES + [f"x{k}" for k in range(padding)]))
    # Drawing raises if "$x^$" is parsed.
    ax.figure.savefig(io.BytesIO(), format="png", dpi=30)
    assert set(AWKWARD_NAMES) <= {text.get_text() for text in [*ax.texts, *ax.get_yticklabels()]}


def test_without_graphviz_it_warns_and_draws_the_heat_map(monkeypatch):
    monkeypatch.setitem(sys.modules, "pygraphviz", None)
    with pytest.warns(UserWarning, match="pip install pygraphviz"):
        ax = plot(lagged())
    assert ax.images[0].get_array().tolist() == [[0.9, 0.2], [0.7, 0]]


@pytest.mark.parametrize(
    ("result", "options", "message"),
    [
        (grouped(), {"group": "7"}, "no group '7'; the groups are 0, 7"),
        (garden(), {"group": 0}, "the fit has none"),
        (garden(), {"min_weight": float("nan")}, "min_weight must be zero or more"),
    ],
)
def test_bad_options(result, options, message):
    with pytest.raises(ValueError, match=message):
        plot(result, **options)
