"""Projections of the speed-up on many cores, from the times of the tasks on one.

Each parallel loop's tasks are dealt greedily to as many cores as the code's own rule gives it, and
the loop costs 2 microseconds, and 0.1 for each core. Everything else, Python included, stays
serial. Memory bandwidth is left out, so a projection is an upper bound.

``python -m bench.speed.many_cores NAME`` lists the loops and serial stretches that hold one back.
"""

from __future__ import annotations

import heapq
import statistics
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

import fastlingam as fl
from bench import data, scale
from bench.harness import Figure, duration, timed_in_turn

#: It takes the number of threads.
Work = Callable[[int | None], Any]


@dataclass
class Projection:
    one_core: float
    #: The projected seconds, by place in the source.
    parts: Counter[str]

    @property
    def seconds(self) -> float:
        return sum(self.parts.values())


def loop_time(tasks: list[float], team: int) -> float:
    finish = [0.0] * team
    for seconds in tasks:
        heapq.heapreplace(finish, finish[0] + seconds)
    return max(finish) + 2e-6 + 1e-7 * team


def project(work: Work, cores: int) -> Projection:
    times = []

    def run() -> None:
        start = time.perf_counter()
        work(None)
        times.append(time.perf_counter() - start)

    parts: Counter[str] = Counter()
    traced = 0.0
    for file, line, team, serial, tasks in fl._core.traced(run, cores):
        place = f"{Path(file).name}:{line}"
        parts[place] += loop_time(tasks.tolist(), team)
        parts[f"before {place}"] += serial
        traced += serial + tasks.sum()
    parts["outside the loops' calls"] = times[0] - traced
    return Projection(times[0], parts)


def projected_gain(work: Work, cores: int, alone: float, rounds: int) -> float:
    """Planning for many cores can add work, so the gain is over the quicker of the two ways."""
    runs = [project(work, cores) for _ in range(rounds)]
    traced = statistics.median(run.one_core for run in runs)
    return min(1, alone / traced) * statistics.median(run.one_core / run.seconds for run in runs)


def cases() -> Iterator[tuple[str, float | None, Callable[[], Work]]]:
    """Each one's name, its target on 32 cores, and a function that sets it up."""

    def fit(model: Any, X: Any, **options: Any) -> Work:
        return lambda threads: model(n_threads=threads, **options).fit(X)

    def table(size: int, rows: int) -> Any:
        return scale.make_lingam(size, rows, random_state=0).X

    def mixed() -> Any:
        noise = scale.make_lingam(100, 10000, random_state=0).noise
        size = noise.shape[1]
        return noise / noise.std(axis=0) @ np.random.default_rng(0).standard_normal((size, size))

    def summary() -> Work:
        X = table(300, 2000)
        model = fl.DirectLiNGAM().fit(X)
        return lambda threads: model.set_params(n_threads=threads).summary(X)

    def draws() -> Work:
        X = table(10, 1000)
        return lambda threads: fl.DirectLiNGAM(0, n_threads=threads).bootstrap(X, 1000)

    yield "DirectLiNGAM, 100 x 5000", None, lambda: fit(fl.DirectLiNGAM, table(100, 5000))
    yield "DirectLiNGAM, 500 x 5000", 14, lambda: fit(fl.DirectLiNGAM, table(500, 5000))
    yield "LiNGAM, 5000 x 1000", 20, lambda: fit(fl.LiNGAM, table(5000, 1000))
    if data.find(stocks := "highdim/sp500_logreturns.csv"):
        yield "LiNGAM, 452 stocks", 14, lambda: fit(fl.LiNGAM, data.table(stocks).to_numpy())
    yield "FastICA, 100 x 10000", 12, lambda: fit(fl.FastICA, mixed(), random_state=0)
    yield (
        "ICALiNGAM, 100 x 10000",
        None,
        lambda: fit(fl.ICALiNGAM, table(100, 10000), random_state=0),
    )
    yield (
        "Kernel measure, 20 x 5000",
        18,
        lambda: fit(fl.DirectLiNGAM, table(20, 5000), measure="kernel"),
    )
    yield (
        "VARLiNGAM, 100 x 10000",
        12,
        lambda: fit(fl.VARLiNGAM, scale.make_var_lingam(100, 10000, random_state=0).X),
    )
    yield "summary(X), 300 x 2000", None, summary
    yield "Bootstrap, 10 x 1000, 1000 draws", None, draws


def run(full: bool) -> Iterator[Figure]:
    for name, target, set_up in cases():
        work, rounds = set_up(), 3 if full else 1
        work(2)
        one, two = timed_in_turn([lambda work=work: work(1), lambda work=work: work(2)], rounds)
        gains = {
            cores: projected_gain(work, cores, one.seconds, rounds if cores == 32 else 1)
            for cores in (2, 8, 32, 64)
        }
        yield Figure(
            f"{name}, projected on 32 cores",
            f"{gains[32]:.1f}x",
            f"{target}x" if target else "",
            target and gains[32] >= target,
            f"projected {gains[8]:.1f}x on 8 and {gains[64]:.1f}x on 64; on two, projected "
            f"{gains[2]:.2f}x and measured {one.seconds / two.seconds:.2f}x",
            {f"projected_on_{cores}": gain for cores, gain in gains.items()},
        )


def explain(wanted: str, cores: int = 32) -> None:
    for name, _, set_up in cases():
        if wanted in name:
            work = set_up()
            work(None)
            found = project(work, cores)
            gain = found.one_core / found.seconds
            print(f"{name}: {duration(found.one_core)} on one core, projected {gain:.1f}x")
            for place, seconds in found.parts.most_common(12):
                print(f"  {seconds / found.seconds:4.0%}  {place}")


if __name__ == "__main__":
    for argument in sys.argv[1:]:
        explain(argument)
