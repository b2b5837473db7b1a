"""Many threads, and the process around them. FASTLINGAM_CORES lets any machine run 32 at once."""

import sys

import numpy as np
import pytest

import fastlingam as fl
from helpers import run_python

linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")

WORKS = """
        import warnings, numpy as np, fastlingam as fl
        from fastlingam.datasets import make_lingam, make_var_lingam
        warnings.simplefilter("ignore")
        X, wide = make_lingam(40, 3000, random_state=0).X, make_lingam(300, 100, random_state=0).X
        series = make_var_lingam(20, 2000, random_state=0).X
        few, groups = X[:300, :7], np.split(X, 3)
        works = [
            lambda n: fl.DirectLiNGAM(n_threads=n).fit(X).adjacency_matrix_,
            lambda n: fl.DirectLiNGAM(measure="kernel", n_threads=n).fit(few).adjacency_matrix_,
            lambda n: fl.LiNGAM(n_threads=n).fit(X).reversal_costs_,
            lambda n: fl.LiNGAM(n_threads=n).fit(wide).reversal_costs_,
            lambda n: fl.ICALiNGAM(0, n_threads=n).fit(X).unconstrained_matrix_,
            lambda n: fl.FastICA(random_state=0, n_threads=n).fit(X).components_,
            lambda n: fl.FastICA(8, random_state=0, n_threads=n).fit(wide).components_,
            lambda n: fl.VARLiNGAM(2, n_threads=n).fit(series).adjacency_matrices_,
            lambda n: fl.MultiGroupDirectLiNGAM(n_threads=n).fit(groups).adjacency_matrices_,
            lambda n: fl.LiNGAM(random_state=0, n_threads=n).bootstrap(few, 40).total_effects_,
            lambda n: np.array(fl.DirectLiNGAM(n_threads=n).fit(X**2).summary(X**2)),
        ]
"""


def test_the_same_bits_on_any_number_of_threads():
    code = """
        results = [{np.asarray(work(n)).tobytes() for n in (1, 2, 5, 32)} for work in works]
        print([k for k, found in enumerate(results) if len(found) > 1])
    """
    assert run_python(WORKS + code, FASTLINGAM_CORES="32") == "[]"


@linux
def test_a_warm_fit_starts_no_thread():
    code = """
        import os, time
        def threads():
            time.sleep(0.1)  # a thread is listed for a moment after it has ended
            return set(os.listdir("/proc/self/task"))
        import scipy.special  # its BLAS starts threads of its own
        cold = threads()
        works[0](32)
        warm = threads()
        for count in (2, 32, 5):
            for work in works:
                work(count)
        print(len(warm - cold), threads() == warm)
    """
    assert run_python(WORKS + code, FASTLINGAM_CORES="32") == "32 True"


def test_a_trace_changes_no_result_and_accounts_for_the_loops():
    X, found = fl.datasets.make_lingam(40, 3000, random_state=0).X, []
    loops = fl._core.traced(lambda: found.append(fl.DirectLiNGAM().fit(X).edges()), 16)
    assert found == [fl.DirectLiNGAM().fit(X).edges()]
    assert max(team for _, _, team, _, _ in loops) == 16
    assert all(serial >= 0 and len(tasks) and tasks.min() >= 0 for *_, serial, tasks in loops)
    assert fl._core.traced(lambda: None, 16) == []


@pytest.mark.parametrize(
    "work",
    [
        "fl.LiNGAM().fit(X[:300])",
        "fl.DirectLiNGAM(progress=lambda *_: time.sleep(0.01)).fit(X)",
        "fl.DirectLiNGAM().fit(X[:, :4])",
    ],
)
def test_the_process_can_end_while_a_daemon_thread_fits(work):
    code = f"""
        import threading, time, numpy as np, fastlingam as fl
        X = np.random.default_rng(0).uniform(size=(2000, 400))
        def fit():
            while True:
                {work}
        class Slow:
            def __del__(self, sleep=time.sleep):
                sleep(0.3)
        lingers = Slow()
        threading.Thread(target=fit, daemon=True).start()
        time.sleep(0.5)
        print("ended")
    """
    assert run_python(code) == "ended"


@linux
@pytest.mark.parametrize("model", ["DirectLiNGAM", "ICALiNGAM", "VARLiNGAM"])
def test_a_bootstrap_takes_a_few_tables_of_memory(model):
    code = f"""
        import fastlingam as fl
        def peak():
            return int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) * 1024
        X = fl.datasets.make_lingam(10, 10000, random_state=0).X
        model = fl.{model}(random_state=0, n_threads=2)
        model.bootstrap(X, 1)
        before = peak()
        model.bootstrap(X, 300)
        print(peak() - before)
    """
    assert int(run_python(code)) < 30e6


def test_a_partial_order_of_a_wide_table_is_reported_by_its_edges():
    import tracemalloc

    X = np.random.default_rng(0).laplace(size=(60, 3000))
    model = fl.DirectLiNGAM(n_ordered=3).fit(X)
    tracemalloc.start()
    model.to_dict()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 3000**2 / 2
