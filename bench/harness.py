"""Timing, and the record of one measured figure."""

from __future__ import annotations

import os
import statistics
import subprocess
import sys
import textwrap
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from bench import scale

FIVE_NOISES = ("power", "uniform", "laplace", "exponential", "student_t")


@dataclass
class Figure:
    work: str
    measured: str
    target: str = ""
    met: bool | None = None
    #: The times behind a ratio, and how the results compare.
    detail: str = ""
    numbers: dict[str, float] = field(default_factory=dict)
    #: True and estimated weights, for a scatter plot.
    points: list[list[float]] | None = None
    #: Cells by their headings, to print in place of `measured`.
    columns: dict[str, str] = field(default_factory=dict)

    @classmethod
    def scatter(cls, work: str, true: Any, found: Any, target: str) -> Figure:
        points = np.array([true, found])
        shown = np.random.default_rng(0).permutation(points.shape[1])[:1000]
        measured = f"median error {np.median(np.abs(points[0] - points[1])[points[0] != 0]):.3f}"
        return cls(work, measured, target, points=points[:, shown].round(4).tolist())


@dataclass
class Timed:
    seconds: float
    result: Any


def timed(work: Callable[[], Any], budget: float = 1.5, pause: float = 0.3) -> Timed:
    """The median time of as many runs as start within the budget. Every library gets this rule."""
    time.sleep(scale.seconds(pause))  # lets the last library's threads stop spinning
    times: list[float] = []
    while not times or sum(times) < scale.seconds(budget):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return Timed(statistics.median(times), result)


def timed_peer(work: Callable[[], Any], probe: Callable[[], Any] | None = None) -> Timed:
    """On one BLAS thread or all, whichever is quicker. A smaller `probe` chooses for long work."""

    def run(task: Callable[[], Any], limit: int | None) -> Timed:
        with threadpool_limits(limit, "blas"):
            return timed(task)

    trials = {limit: run(probe or work, limit) for limit in (1, None)}
    best = min(trials, key=lambda limit: trials[limit].seconds)
    return trials[best] if probe is None else run(work, best)


def timed_in_turn(works: Sequence[Callable[[], Any]], rounds: int) -> list[Timed]:
    """Median times of short works whose ratio is near 1, which a drifting machine would swamp."""
    runs = [[timed(work, 0.5) for work in works] for _ in range(scale.trials(rounds))]
    return [
        Timed(statistics.median(run.seconds for run in own), own[-1].result)
        for own in zip(*runs, strict=True)
    ]


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"


def speedup(work: str, ours: Timed, peer: Timed, target: float | None, agreement: str) -> Figure:
    ratio = peer.seconds / ours.seconds
    return Figure(
        work,
        f"{ratio:.0f}x" if ratio >= 100 else f"{ratio:.3g}x",
        "" if target is None else f"{target:g}x",
        None if target is None else ratio >= target,
        f"{duration(ours.seconds)} against {duration(peer.seconds)}; {agreement}",
        {"ratio": ratio, "seconds": ours.seconds, "peer_seconds": peer.seconds},
    )


def sooner(work: str, ours: Timed, peer: Timed, peer_work: str, quality: str) -> Figure:
    return Figure(
        work,
        duration(ours.seconds),
        f"under {duration(peer.seconds)} ({peer_work})",
        ours.seconds < peer.seconds,
        quality,
        {"seconds": ours.seconds, "peer_seconds": peer.seconds},
    )


def at_most(work: str, value: float, limit: float, detail: str = "", unit: str = "x") -> Figure:
    measured, target = f"{value:.3g}{unit}", f"at most {limit:g}{unit}"
    return Figure(work, measured, target, value <= limit, detail, {"value": value})


def error_ratio(work: str, ours: int, peer: int, limit: float | None) -> Figure:
    return Figure(
        work,
        f"{ours / peer:.0%}" if peer else "-",
        "" if limit is None else f"at most {limit:.0%}",
        None if limit is None else ours <= limit * peer,
        f"{ours} wrong edges against {peer}",
        {"wrong": ours, "peer_wrong": peer},
    )


def agreement(ours: Any, peer: Any) -> str:
    """How two fitted models' orders and weights compare."""
    name = "adjacency_matrices_" if hasattr(ours, "adjacency_matrices_") else "adjacency_matrix_"
    gap = np.abs(np.asarray(getattr(ours, name)) - getattr(peer, name)).max()
    same = list(ours.causal_order_) == list(peer.causal_order_)
    return f"{'same order' if same else 'ANOTHER order'}, weights within {gap:.0e}"


def in_child(code: str, **environment: str) -> str:
    """The output of a fresh interpreter."""
    command = [sys.executable, "-c", textwrap.dedent(code)]
    return subprocess.check_output(command, env={**os.environ, **environment}, text=True)


def extra_memory(
    estimator: str, size: int, rows: int, then: str = "", plain_heap: bool = False
) -> int:
    """The peak resident bytes that a fit and `then` a call add to the input (Linux only)."""
    size, rows = scale.shape(size, rows)
    code = f"""
        import re, fastlingam as fl
        def resident(kind):
            return 1024 * int(re.search(kind + r":\\s*(\\d+)", open("/proc/self/status").read())[1])
        fl.{estimator}.fit(fl.datasets.make_lingam(3, 100, random_state=0).X)
        X = fl.datasets.make_lingam({size}, {rows}, random_state=0).X
        with open("/proc/self/clear_refs", "w") as file:
            file.write("5")
        before = resident("VmRSS")
        fl.{estimator}.fit(X){then}
        print(resident("VmHWM") - before)
    """
    # A fixed threshold makes freed arrays go back to the system, so none is reused unseen.
    heap = {} if plain_heap else {"MALLOC_MMAP_THRESHOLD_": "65536"}
    # A small fit may need no new page, and callers divide by this.
    return max(1, int(in_child(code, PYTHONWARNINGS="ignore", **heap)))


def import_seconds(statement: str, bytecode: str, package: str | None = None) -> float:
    """Beyond NumPy. An install has its bytecode cached; here the first call fills that folder."""
    code = f"""
        import time, numpy, bench.redirect
        bench.redirect.import_fastlingam_from({package!r})
        start = time.perf_counter()
        {statement}
        print(time.perf_counter() - start)
    """
    return float(in_child(code, PYTHONPYCACHEPREFIX=bytecode, PYTHONDONTWRITEBYTECODE=""))
