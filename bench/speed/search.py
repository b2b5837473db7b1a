"""The likelihood search."""

from __future__ import annotations

from collections.abc import Iterator

import fastlingam as fl
from bench.harness import Figure, sooner, speedup, timed
from bench.speed.direct import peer_fit, simulation, wrong_edges


def run(full: bool) -> Iterator[Figure]:
    size = 50 if full else 20
    truth = simulation(size, 2000)
    ours, theirs = timed(lambda: fl.LiNGAM().fit(truth.X)), peer_fit(size, 2000)
    note = f"ours: {wrong_edges(ours.result, truth)}; lingam: {wrong_edges(theirs.result, truth)}"
    work = f"LiNGAM, {size} x 2000 (lingam's DirectLiNGAM)"
    yield speedup(work, ours, theirs, 50 if full else None, note)
    if full:
        large = simulation(500, 2000)
        ours = timed(lambda: fl.LiNGAM().fit(large.X))
        note = wrong_edges(ours.result, large)
        yield sooner("LiNGAM, 500 x 2000", ours, peer_fit(60, 5000), "lingam, 60 x 5000", note)
