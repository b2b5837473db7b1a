"""Kernel measures and several groups."""

from __future__ import annotations

from collections.abc import Iterator

import lingam
import numpy as np

import fastlingam as fl
from bench import scale
from bench.harness import (
    Figure,
    agreement,
    at_most,
    duration,
    extra_memory,
    speedup,
    timed,
    timed_peer,
)
from bench.speed.direct import simulation, wrong_edges


def run(full: bool) -> Iterator[Figure]:
    rows = 500 if full else 200
    truth = simulation(5, rows)
    ours = timed(lambda: fl.DirectLiNGAM(measure="kernel").fit(truth.X))
    theirs = timed_peer(lambda: lingam.DirectLiNGAM(measure="kernel").fit(truth.X))
    note = f"ours: {wrong_edges(ours.result, truth)}; lingam: {wrong_edges(theirs.result, truth)}"
    yield speedup(f"Kernel measure, 5 x {rows}", ours, theirs, 1000 if full else None, note)

    model = fl.DirectLiNGAM(measure="kernel")
    tables = [simulation(5, rows).X for rows in (10000, 100000)]
    short, long = (timed(lambda X=X: model.fit(X)).seconds for X in tables)
    work = "Kernel measure, 5 x 100000 against 5 x 10000"
    yield at_most(f"{work}, time", long / short, 20, f"{duration(long)} against {duration(short)}")
    less, more = (extra_memory(repr(model), 5, rows) for rows in (10000, 100000))
    yield Figure(
        f"{work}, memory",
        f"{more / less:.3g}x",
        "linear",
        detail=f"{more / 1e6:.0f} MB against {less / 1e6:.0f} MB",
    )

    X = simulation(10, 1000).X
    mine, other = fl.DirectLiNGAM().fit(X), lingam.DirectLiNGAM().fit(X)
    mine.get_error_independence_p_values(X)  # imports SciPy's special functions, as the peer has
    ours = timed(lambda: mine.get_error_independence_p_values(X))
    theirs = timed_peer(lambda: other.get_error_independence_p_values(X))
    note = f"p-values within {np.abs(ours.result - theirs.result).max():.0e}"
    yield speedup("get_error_independence_p_values, 10 x 1000", ours, theirs, 100, note)

    groups = [
        scale.make_lingam(10, 100, causal_order=range(scale.variables(10)), random_state=seed).X
        for seed in range(10)
    ]
    ours = timed(lambda: fl.MultiGroupDirectLiNGAM().fit(groups))
    theirs = timed_peer(lambda: lingam.MultiGroupDirectLiNGAM().fit(groups))
    note = agreement(ours.result, theirs.result)
    yield speedup("MultiGroupDirectLiNGAM, 10 groups of 10 x 100", ours, theirs, 300, note)
