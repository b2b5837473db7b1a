"""Every public data set with a truth, as the tables to fit and what is known of each."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from bench import data, scale
from bench.compare.fits import Method, fit_table, fit_var, fit_var_with_search
from bench.compare.truths import Graph, Pair, PartialGraph, Tiers, Truth

PARTIAL_TRUTHS = {"genes/subtilis"}


@dataclass
class RealSet:
    name: str
    #: Each table is fitted alone, and the counts are added. It has no names to give a cause away.
    cases: list[tuple[Any, Truth]]
    method: Method = fit_table
    #: The target for wrong edges, as a share of lingam's.
    limit: float | None = None


def _with_graph(
    name: str, tables: Sequence[pd.DataFrame], truth: str, kind: type[Graph] = Graph
) -> RealSet:
    graph = kind(data.edges(truth, tables[0].columns))
    return RealSet(name, [(table.to_numpy(float), graph) for table in tables])


def _grouped() -> Iterator[RealSet]:
    for file in data.find("sachs/all.csv"):
        tables, truth = data.groups(file, "condition"), "sachs/truth.csv"
        yield _with_graph("sachs, first condition", tables[:1], truth)
        yield _with_graph(f"sachs, {len(tables)} conditions, each alone", tables, truth)
    for file in data.find("netsim/sim2.csv"):
        tables, truth = data.groups(file, "subject"), "netsim/sim2_truth.csv"
        together = _with_graph("netsim, subjects pooled", [data.pooled(file, "subject")], truth)
        yield replace(together, limit=0.6)
        yield _with_graph(f"netsim, {len(tables)} subjects, each alone", tables, truth)


def _beside_their_truths(folder: str) -> Iterator[RealSet]:
    for truth in data.find(f"{folder}/*_truth.csv"):
        name = truth.removesuffix("_truth.csv")
        kind = PartialGraph if name in PARTIAL_TRUTHS else Graph
        for file in data.find(f"{name}.csv*"):
            yield _with_graph(name, [data.table(file)], truth, kind)


def _series() -> Iterator[RealSet]:
    for series in _beside_their_truths("timeseries"):
        yield replace(series, name=f"{series.name}, VARLiNGAM", method=fit_var)
        yield replace(series, name=f"{series.name}, LiNGAM inside", method=fit_var_with_search)


def _tiered(pattern: str) -> Iterator[RealSet]:
    for file in data.find(pattern):
        name = file.rpartition("/")[0]
        table, forbidden = data.table(f"{name}/data.csv"), f"{name}/forbidden.csv"
        known = data.read(file).set_index("variable")
        known = known.reindex(index=table.columns, columns=["tier", "no_edges_within_tier"])
        tiers = Tiers(
            known.tier.to_numpy(float),
            known.no_edges_within_tier.to_numpy() == 1,
            data.edges(forbidden, table.columns) if data.exists(forbidden) else set(),
        )
        yield RealSet(name, [(table.to_numpy(float), tiers)])


def _trial() -> Iterator[RealSet]:
    """The treatment was drawn at random, so of all the columns only the outcome is tied to it."""
    for file in data.find("trials/nsw.csv"):
        table = data.read(file)
        treatment, outcome = map(table.columns.get_loc, ("treat", "re78"))
        places = np.arange(table.shape[1])
        unrelated = {(treatment, k) for k in places.tolist() if k not in (treatment, outcome)}
        tiers = Tiers(
            places == outcome,
            np.zeros(len(places), dtype=bool),
            unrelated | {edge[::-1] for edge in unrelated},
        )
        yield RealSet(file.removesuffix(".csv"), [(table.to_numpy(float), tiers)])


def _pairs() -> Iterator[RealSet]:
    for listing in data.find("pairs/weights.csv"):
        pairs = scale.few(data.read(listing)[["file", "weight"]].to_numpy())
        total = 2 * sum(weight for _, weight in pairs)
        cases: list[tuple[Any, Truth]] = []
        for file, weight in pairs:
            X, percent = data.table(f"pairs/{file}").to_numpy(float), 100 * weight / total
            cases += [(X, Pair({(0, 1)}, percent)), (np.fliplr(X), Pair({(1, 0)}, percent))]
        yield RealSet(f"pairs, {len(pairs)} in both orders", cases)


def real_sets() -> Iterator[RealSet]:
    yield from _grouped()
    for folder in ("graphs", "loops", "highdim", "genes"):
        yield from _beside_their_truths(folder)
    yield from _series()
    yield from _tiered("tiers/*/tiers.csv")
    yield from _tiered("mixed/*/columns.csv")
    yield from _trial()
    yield from _pairs()
