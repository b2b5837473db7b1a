"""How the time grows with threads, instruction sets, rows and variables."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

import fastlingam as fl
from bench import data, scale
from bench.harness import (
    Figure,
    at_most,
    duration,
    extra_memory,
    import_seconds,
    in_child,
    speedup,
    timed,
    timed_in_turn,
)
from bench.speed.direct import simulation, wrong_edges


def threads(work: str, run: Callable[[int], Any], rounds: int) -> Figure:
    """`run` takes the number of threads. Two separate runs at once show what the cores can give."""
    with ThreadPoolExecutor(2) as pool:
        one, two, both = timed_in_turn(
            [lambda: run(1), lambda: run(2), lambda: list(pool.map(run, [1, 1]))], rounds
        )
    bits = "the same bits" if np.array_equal(one.result, two.result) else "OTHER bits"
    possible = 2 * one.seconds / both.seconds
    note = f"{bits}; two separate runs at once gain {possible:.2f}x"
    target = round(min(1.8, 0.95 * possible), 2)
    return speedup(f"{work}, two threads against one", two, one, target, note)


def fit_threads(
    model: type[fl.DirectLiNGAM | fl.LiNGAM], size: int, rows: int, rounds: int
) -> Figure:
    X = simulation(size, rows).X
    work = f"{model.__name__}, {size} x {rows}"
    return threads(work, lambda count: model(n_threads=count).fit(X).adjacency_matrix_, rounds)


def bootstrap_threads(rounds: int) -> Figure:
    X = simulation(10, 1000).X

    def probabilities(count: int) -> Any:
        return (
            fl.DirectLiNGAM(0, n_threads=count).bootstrap(X, scale.trials(8000)).get_probabilities()
        )

    return threads("DirectLiNGAM.bootstrap, 10 x 1000, 8000 draws", probabilities, rounds)


def instruction_sets() -> Iterator[Figure]:
    code = """
        import fastlingam as fl
        from bench import scale
        from bench.harness import timed
        X = scale.make_lingam(100, 5000, random_state=0).X
        print(timed(lambda: fl.DirectLiNGAM().fit(X)).seconds)
    """
    names = fl.show_config("dicts")["available_instruction_sets"]
    seconds = {name: float(in_child(code, FASTLINGAM_ISA=name)) for name in names}
    note = ", ".join(f"{name} {duration(time)}" for name, time in seconds.items())
    work = "DirectLiNGAM, 100 x 5000, AVX2 against AVX-512"
    if "avx512" in seconds:
        yield at_most(work, seconds["avx2"] / seconds["avx512"], 2, note)
    else:
        yield Figure(work, "this CPU has no AVX-512", "at most 2x", detail=note)


def more_rows() -> Iterator[Figure]:
    sizes = 10000, 100000
    tables = [simulation(50, rows).X for rows in sizes]
    short, long = (timed(lambda X=X: fl.DirectLiNGAM().fit(X), 3).seconds for X in tables)
    work = "DirectLiNGAM, 50 x 100000 against 50 x 10000"
    yield at_most(f"{work}, time", long / short, 13, f"{duration(long)} against {duration(short)}")
    less, more = (extra_memory("DirectLiNGAM()", 50, rows) for rows in sizes)
    note = f"{more / 1e6:.0f} MB against {less / 1e6:.0f} MB"
    yield at_most(f"{work}, memory", more / less, 11, note)


def memory() -> Iterator[Figure]:
    size, rows = 10, 200000
    for estimator in ("LiNGAM()", "ICALiNGAM()", "DirectLiNGAM(measure='kernel')"):
        ratio = extra_memory(estimator, size, rows) / (8 * size * rows)
        work = f"{estimator.removesuffix('()')}, {size} x {rows}, memory beyond the input"
        yield Figure(work, f"{ratio:.3g}x")


def bootstrap_memory() -> Figure:
    used = extra_memory("DirectLiNGAM()", 10, 10000, ".bootstrap(X, 4000)", plain_heap=True)
    return at_most(
        "DirectLiNGAM.bootstrap, 10 x 10000, 4000 draws, memory", used / 1e6, 40, unit=" MB"
    )


def surplus_threads(rounds: int) -> Figure:
    X = simulation(20, 2000).X
    few, many = timed_in_turn(
        [lambda count=count: fl.DirectLiNGAM(n_threads=count).fit(X) for count in (2, 64)], rounds
    )
    return at_most(
        "DirectLiNGAM, 20 x 2000, n_threads=64 against 2, time", many.seconds / few.seconds, 1.1
    )


def many_groups(rounds: int) -> Figure:
    groups = [
        scale.make_lingam(10, 200, causal_order=range(scale.variables(10)), random_state=k).X
        for k in range(scale.trials(1000))
    ]
    model = fl.MultiGroupDirectLiNGAM().fit(groups)
    fit, check = timed_in_turn([lambda: model.fit(groups), lambda: model.diagnose(groups)], rounds)
    return at_most(
        "diagnose, 1000 groups of 10 x 200, time over the fit's", check.seconds / fit.seconds, 1.5
    )


def hard_cases() -> Iterator[Figure]:
    dense = scale.make_lingam(100, 5000, density=0.3, random_state=0)
    done = timed(lambda: fl.DirectLiNGAM().fit(dense.X))
    note = wrong_edges(done.result, dense)
    yield Figure("DirectLiNGAM, 100 x 5000, dense", duration(done.seconds), detail=note)
    if data.find(file := "highdim/sp500_logreturns.csv"):
        stocks = data.table(file)
        done = timed(lambda: fl.DirectLiNGAM().fit(stocks))
        note = f"{len(done.result.edges())} edges"
        yield Figure("DirectLiNGAM, 452 stocks x 1257", duration(done.seconds), detail=note)


def import_time(statement: str) -> Figure:
    with tempfile.TemporaryDirectory() as bytecode:
        _, *seconds = (import_seconds(statement, bytecode) for _ in range(scale.trials(10)))
    milliseconds = 1000 * float(np.median(seconds))
    return at_most(f"{statement}, beyond NumPy", milliseconds, 50, unit=" ms")


def run(full: bool) -> Iterator[Figure]:
    yield import_time("import fastlingam")
    yield import_time("from fastlingam import LiNGAM")
    rounds = 7 if full else 2
    yield fit_threads(fl.DirectLiNGAM, 300, 10000, rounds)
    yield bootstrap_threads(rounds)
    yield surplus_threads(rounds)
    yield many_groups(rounds)
    yield bootstrap_memory()
    yield from instruction_sets()
    yield from more_rows()
    if full:
        yield fit_threads(fl.LiNGAM, 500, 2000, rounds)
        yield from memory()
        yield from hard_cases()
