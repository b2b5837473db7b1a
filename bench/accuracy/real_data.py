"""Public data sets with a known or partly known graph."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import lingam
import numpy as np
import pandas as pd

import fastlingam as fl
from bench.harness import Figure, error_ratio, public_data
from fastlingam.metrics import structural_hamming_distance

ESTIMATORS = fl.LiNGAM, lingam.DirectLiNGAM


def as_matrix(pairs: pd.DataFrame | None, columns: Any) -> Any:
    matrix = pd.DataFrame(False, index=columns, columns=columns)
    for cause, effect in () if pairs is None else pairs[["cause", "effect"]].to_numpy():
        matrix.loc[effect, cause] = True
    return matrix.to_numpy()


def against_truth(name: str, tables: list[Any], truth: str, limit: float | None) -> Figure:
    edges = as_matrix(public_data(truth), tables[0].columns)
    wrong = (
        sum(structural_hamming_distance(edges, cls().fit(X).adjacency_matrix_) for X in tables)
        for cls in ESTIMATORS
    )
    return error_ratio(name, *wrong, limit)


def against_tiers(name: str) -> Figure:
    X, tiers = (public_data(f"tiers/{name}/{part}.csv") for part in ("data", "tiers"))
    tiers = tiers.set_index("variable").reindex(X.columns)
    tier, closed = tiers.tier.to_numpy(), tiers.no_edges_within_tier.to_numpy() == 1
    barred = (tier[:, None] < tier) | ((tier[:, None] == tier) & closed)
    barred |= as_matrix(public_data(f"tiers/{name}/forbidden.csv"), X.columns)
    ours, theirs = (cls().fit(X).adjacency_matrix_ != 0 for cls in ESTIMATORS)
    mine, other = (f"{(edges & barred).sum()} of {edges.sum()}" for edges in (ours, theirs))
    return Figure(f"{name}, edges that break the known tiers", mine, detail=f"lingam: {other}")


def time_series(name: str) -> Figure:
    X = public_data(f"timeseries/{name}.csv")
    truth = as_matrix(public_data(f"timeseries/{name}_truth.csv"), X.columns)
    scores = []
    for model in (
        fl.VARLiNGAM(2),
        fl.VARLiNGAM(2, lingam_model=fl.LiNGAM(), pruning="stepwise"),
        lingam.VARLiNGAM(2),
    ):
        # The truth gives no lags, so an effect at any lag counts, and one's own past does not.
        found = model.fit(X).adjacency_matrices_.any(axis=0) > np.eye(len(truth))
        scores.append(f"{(found & truth).sum()} true, {(found > truth).sum()} false")
    detail = f"with LiNGAM inside: {scores[1]}; lingam: {scores[2]}"
    return Figure(f"{name}, VARLiNGAM, of {truth.sum()} true edges", scores[0], detail=detail)


def run(full: bool) -> Iterator[Figure]:
    fmri = public_data("netsim/sim2.csv")
    if fmri is None:
        return
    pooled = [fmri.drop(columns="subject")]
    yield against_truth("NetSim, subjects pooled", pooled, "netsim/sim2_truth.csv", 0.6)
    conditions = public_data("sachs/all.csv").groupby("condition", sort=False)
    tables = [table.drop(columns="condition") for _, table in conditions]
    yield against_truth("Sachs, first condition", tables[:1], "sachs/truth.csv", None)
    yield against_truth("Sachs, nine conditions, each alone", tables, "sachs/truth.csv", None)
    yield from map(against_tiers, ("airfoil", "auto_mpg", "abalone"))
    yield from map(time_series, ("rivers", "it_storm"))
