"""DirectLiNGAM."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

import lingam

import fastlingam as fl
from bench import scale
from bench.harness import (
    Figure,
    Timed,
    agreement,
    at_most,
    duration,
    extra_memory,
    sooner,
    speedup,
    timed,
    timed_peer,
)


@cache
def simulation(size: int, rows: int) -> fl.datasets.Simulation:
    return scale.make_lingam(size, rows, random_state=0)


@cache
def peer_fit(size: int, rows: int) -> Timed:
    X = simulation(size, rows).X
    return timed_peer(
        lambda: lingam.DirectLiNGAM().fit(X), lambda: lingam.DirectLiNGAM().fit(X[:, :10])
    )


@cache
def our_fit(size: int, rows: int) -> Timed:
    X = simulation(size, rows).X
    return timed(lambda: fl.DirectLiNGAM().fit(X))


def wrong_edges(model: fl.DirectLiNGAM, truth: fl.datasets.Simulation) -> str:
    wrong = fl.metrics.structural_hamming_distance(truth.adjacency_matrix, model.adjacency_matrix_)
    return f"{wrong} wrong edges, of {(truth.adjacency_matrix != 0).sum()} true ones"


def largest_in_a_minute(rows: int = 10000, step: int = 200) -> Figure:
    size, minute = 1000, scale.seconds(60)
    while size > step and our_fit(size, rows).seconds > minute:
        size -= step
    while our_fit(size + step, rows).seconds <= minute:
        size += step
    fit, too_large = our_fit(size, rows), our_fit(size + step, rows)
    return Figure(
        f"DirectLiNGAM, the most variables in a minute, {rows} rows",
        str(size),
        detail=f"{duration(fit.seconds)}; {wrong_edges(fit.result, simulation(size, rows))}; "
        f"{size + step} take {duration(too_large.seconds)}",
        numbers={"variables": size, "seconds": fit.seconds},
    )


def run(full: bool) -> Iterator[Figure]:
    cases = [(10, 1000, 700), (20, 2000, None)]
    if full:
        cases += [(40, 5000, None), (50, 2000, 1000), (60, 5000, None), (100, 5000, 6000)]
    for size, rows, target in cases:
        ours, peer = our_fit(size, rows), peer_fit(size, rows)
        work = f"DirectLiNGAM, {size} x {rows}"
        yield speedup(work, ours, peer, target, agreement(ours.result, peer.result))
    if not full:
        return
    ours = our_fit(1000, 10000)
    quality = wrong_edges(ours.result, simulation(1000, 10000))
    yield sooner(
        "DirectLiNGAM, 1000 x 10000", ours, peer_fit(40, 5000), "lingam, 40 x 5000", quality
    )
    yield largest_in_a_minute()
    ratio = extra_memory("DirectLiNGAM()", 150, 300000) / (8 * 150 * 300000)
    yield at_most("DirectLiNGAM, 150 x 300000, memory beyond the input", ratio, 3)
