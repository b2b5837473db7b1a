"""Wald tests and Algorithm D."""

from __future__ import annotations

from collections.abc import Iterator

import lingam

import fastlingam as fl
from bench.harness import Figure, sooner, speedup, timed, timed_peer
from bench.speed.direct import simulation, wrong_edges


def run(full: bool) -> Iterator[Figure]:
    X = simulation(100, 10000).X
    for model in (fl.DirectLiNGAM(), fl.ICALiNGAM(0)):
        fit = timed(lambda model=model: model.fit(X))
        work = f"{type(model).__name__}.wald_tests, 100 x 10000"
        yield sooner(work, timed(model.wald_tests), fit, "the fit", "")

    # The whole fit is timed, so Algorithm D alone takes less.
    truth = simulation(20, 5000)
    ours = timed(lambda: fl.ICALiNGAM(0, pruning="model_fit").fit(truth.X))
    theirs = timed_peer(lambda: lingam.ICALiNGAM(0).fit(truth.X))
    note = f"ours: {wrong_edges(ours.result, truth)}; lingam: {wrong_edges(theirs.result, truth)}"
    yield speedup("ICALiNGAM with Algorithm D, 20 x 5000 (lingam's fit)", ours, theirs, 10, note)
