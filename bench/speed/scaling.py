"""How the time grows with threads, instruction sets, rows and variables."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

import fastlingam as fl
from bench.harness import (
    Figure,
    at_most,
    duration,
    extra_memory,
    in_child,
    public_data,
    speedup,
    timed,
)
from bench.speed.direct import simulation, wrong_edges


def threads(model: fl.DirectLiNGAM | fl.LiNGAM, size: int, rows: int) -> Figure:
    X = simulation(size, rows).X
    one, two = (
        timed(lambda n=n: model.set_params(n_threads=n).fit(X).adjacency_matrix_, 6) for n in (1, 2)
    )
    note = "the same bits" if np.array_equal(one.result, two.result) else "OTHER bits"
    work = f"{type(model).__name__}, {size} x {rows}, two threads against one"
    return speedup(work, two, one, 1.8, note)


def instruction_sets() -> Iterator[Figure]:
    code = """
        import fastlingam as fl
        from bench.harness import timed
        X = fl.datasets.make_lingam(100, 5000, random_state=0).X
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


def hard_cases() -> Iterator[Figure]:
    dense = fl.datasets.make_lingam(100, 5000, density=0.3, random_state=0)
    stocks = public_data("highdim/sp500_logreturns.csv")
    for model in (fl.DirectLiNGAM(), fl.LiNGAM()):
        name = type(model).__name__
        done = timed(lambda model=model: model.fit(dense.X))
        yield Figure(
            f"{name}, 100 x 5000, dense", duration(done.seconds), detail=wrong_edges(model, dense)
        )
        if stocks is not None:
            done = timed(lambda model=model: model.fit(stocks))
            note = f"{len(model.edges())} edges"
            yield Figure(f"{name}, 452 stocks x 1257", duration(done.seconds), detail=note)


def import_time() -> Figure:
    code = """
        import time, numpy
        start = time.perf_counter()
        import fastlingam
        print(time.perf_counter() - start)
    """
    milliseconds = 1000 * float(np.median([float(in_child(code)) for _ in range(7)]))
    return at_most("import fastlingam, beyond NumPy", milliseconds, 50, unit=" ms")


def run(full: bool) -> Iterator[Figure]:
    yield import_time()
    yield threads(fl.DirectLiNGAM(), 200, 10000)
    yield from instruction_sets()
    yield from more_rows()
    if full:
        yield threads(fl.LiNGAM(), 300, 2000)
        yield from hard_cases()
