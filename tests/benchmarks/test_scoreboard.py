"""The scoreboard's counts, its cache, and its reading of a folder of data sets."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from bench.compare import fits, scoreboard
from bench.compare.choice import Choice
from bench.compare.package import INSTALLED, Package
from bench.compare.real_sets import RealSet
from bench.compare.truths import Graph, Pair, PartialGraph, Tiers, count_with_verdicts
from bench.compare.worker import Worker

import fastlingam as fl


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setattr(fits, "CACHE", tmp_path / "fits")


def edges_of(matrix):
    return {(cause, effect) for effect, cause in np.argwhere(matrix).tolist()}


def test_wrong_edges_are_the_structural_hamming_distance_with_loops_too():
    for truth, found in np.random.default_rng(0).random((50, 2, 6, 6)) * (1 - np.eye(6)) > 0.7:
        wrong = Graph(edges_of(truth)).count(edges_of(found))["wrong"]
        assert wrong == fl.metrics.structural_hamming_distance(truth, found)


def test_a_graph_counts_each_kind_of_edge():
    truth, found = Graph({(0, 1), (1, 2), (2, 3)}), {(0, 1), (2, 1), (0, 3)}
    assert count_with_verdicts(truth, found, {(0, 1), (2, 1)}) == {
        "wrong": 3,
        "edges": 3,
        "right": 1,
        "reversed": 1,
        "supported": 2,
        "supported and wrong": 1,
    }


def test_a_partial_truth_judges_only_what_it_knows_of():
    truth, unknown = PartialGraph({(0, 1), (0, 2), (3, 4)}), {(0, 5), (5, 1), (1, 2)}
    found = {(0, 1), (2, 0), (3, 1)} | unknown
    assert truth.count(found) == {"wrong": 3, "edges": 3, "right": 1, "reversed": 1}
    assert count_with_verdicts(truth, found, unknown)["supported"] == 0


def test_tiers_bar_edges_that_run_back_lie_in_a_closed_tier_or_are_forbidden():
    tiers = Tiers(np.array([1, 1, 2, 2, np.nan]), np.array([1, 1, 0, 0, 0], bool), {(4, 0)})
    barred, unjudged = {(2, 0), (0, 1), (4, 0)}, {(2, 3), (4, 2)}
    found = barred | unjudged | {(1, 3)}
    assert count_with_verdicts(tiers, found, found) == {
        "against the tiers": 3,
        "edges": 6,
        "with the tiers": 1,
        "supported": 4,
        "supported and wrong": 3,
    }


@pytest.mark.parametrize(("found", "share"), [({(0, 1)}, 10), (set(), 5), ({(1, 0)}, 0)])
def test_a_pair_with_no_edge_counts_a_half(found, share):
    assert Pair({(0, 1)}, 10).count(found)["% right"] == share


def test_a_baselines_timeout_stands_until_the_package_table_or_method_changes_or_the_limit_grows():
    calls = []

    def too_slow(*_, limit):
        calls.append(limit)
        raise TimeoutError

    def is_fitted(digest="a", method=fits.fit_table, cell=0.0, limit=1):
        calls.clear()
        worker = SimpleNamespace(package=SimpleNamespace(digest=digest), call=too_slow)
        assert fits.fit_or_recall(worker, method, np.full((3, 2), cell), limit) is None
        return calls == [limit]

    for change in ({}, {"digest": "b"}, {"method": fits.fit_var}, {"cell": 1.0}, {"limit": 2}):
        assert [is_fitted(**change), is_fitted(**change)] == [True, False]
    assert [is_fitted(None), is_fitted(None)] == [True, True]


def test_a_finished_fit_is_recalled_under_any_limit():
    answers = iter([fits.Fit({(0, 1)}, set(), 0.5)])
    worker = SimpleNamespace(
        package=SimpleNamespace(digest="a"), call=lambda *_, limit: next(answers)
    )
    for limit in (2, 1, 3):
        assert fits.fit_or_recall(worker, fits.fit_table, np.eye(2), limit).edges == {(0, 1)}


def test_the_peers_edges_are_recalled(peer, monkeypatch):
    X = np.random.default_rng(0).uniform(size=(500, 2)).cumsum(axis=1)
    assert fits.peer_edges(fits.fit_table, X) == {(0, 1)}
    monkeypatch.delattr(peer, "DirectLiNGAM")
    assert fits.peer_edges(fits.fit_table, X) == {(0, 1)}


def test_a_fit_over_the_limit_says_so_and_has_no_counts():
    real_set = RealSet(
        "slow", [(fl.datasets.make_lingam(500, 500, random_state=0).X, Graph(set()))]
    )
    with Worker(INSTALLED) as worker:
        unfinished = scoreboard.score(worker, real_set, 0)
    columns = scoreboard.row(real_set, unfinished, unfinished, None).columns
    assert (columns["wrong"], columns["time"]) == ("- (-)", "over 0 s (over 0 s)")


def test_without_the_data_it_skips_and_builds_nothing(monkeypatch, capsys, tmp_path):
    monkeypatch.delenv("FASTLINGAM_DATA", raising=False)
    unbuilt = Package("old", tmp_path / "unbuilt", "no commit")
    assert list(scoreboard.run(False, unbuilt, Choice())) == []
    assert "set FASTLINGAM_DATA" in capsys.readouterr().err


@pytest.mark.slow
def test_a_folder_of_easy_tables_is_scored_as_right(tmp_path, monkeypatch, peer):
    def write(name, table, **options):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        pd.DataFrame(table, **options).to_csv(tmp_path / name, index=False)

    a, b, c = np.random.default_rng(0).uniform(-1, 1, (3, 2000))
    chain = {"c": a + b + c, "a": a, "b": a + b}
    for name in ("graphs/chain", "timeseries/chain"):
        write(f"{name}.csv", chain)
        write(f"{name}_truth.csv", [("a", "b"), ("b", "c")], columns=["cause", "effect"])
    write("mixed/chain/data.csv", chain)
    write("mixed/chain/columns.csv", {"variable": list("abc"), "tier": [1, 3, 2]})
    write("trials/nsw.csv", {"age": a, "treat": a + b, "re78": a + b + c})
    write("pairs/right.csv", {"cause": a, "effect": a + b})
    write("pairs/backward.csv", {"cause": a + b, "effect": a})
    write("pairs/weights.csv", {"file": ["right.csv", "backward.csv"], "weight": [3, 1]})
    monkeypatch.setenv("FASTLINGAM_DATA", str(tmp_path))

    rows = {figure.work: figure.numbers for figure in scoreboard.run(False, INSTALLED, Choice())}
    for side in ("", "baseline ", "peer "):
        assert rows["graphs/chain"][f"{side}wrong"] == 0
        assert rows["timeseries/chain, VARLiNGAM"][f"{side}right"] == 2
        assert rows["mixed/chain"][f"{side}against the tiers"] == 1
        assert rows["trials/nsw"][f"{side}against the tiers"] == 1
        assert rows["pairs, 2 in both orders"][f"{side}% right"] == 75
    assert rows["graphs/chain"]["empty wrong"] == 2
    assert rows["pairs, 2 in both orders"]["empty % right"] == 50
    chosen = scoreboard.run(False, INSTALLED, Choice(["graphs"]))
    assert [figure.work for figure in chosen] == ["graphs/chain"]
