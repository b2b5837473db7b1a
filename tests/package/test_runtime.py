import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from threadpoolctl import threadpool_limits

import fastlingam as fl
from helpers import python_command, run_python

posix = pytest.mark.skipif(os.name != "posix", reason="needs fork and POSIX signals")
THREADS = 'import fastlingam as fl; print(fl.show_config("dicts")["threads"])'

# Each would run for many seconds.
LONG_WORK = {
    "search": "fl.LiNGAM().fit(rng.laplace(size=(1000, 300)) @ rng.uniform(size=(300, 300)) ** 20)",
    "wide search": "fl.LiNGAM().fit(rng.uniform(size=(500, 60000)))",
    "many lags": "[fl.VARLiNGAM(48, None).fit(rng.uniform(size=(2600, 50))) for _ in range(99)]",
    "bootstrap": "fl.DirectLiNGAM().bootstrap(rng.uniform(size=(1000, 10)), 10**6)",
    "uneven draws": "fl.DirectLiNGAM().bootstrap(rng.uniform(size=(10000, 600)), 2)",
    "kernel": "fl.DirectLiNGAM(measure='kernel').fit(rng.laplace(size=(50000, 40)))",
    "ica": "fl.ICALiNGAM(0, 10**6).fit(rng.normal(size=(20000, 300)))",
    "assignment": "fl.linear_sum_assignment(np.outer(np.arange(4000.0), np.arange(4001)))",
    "direct": "fl.DirectLiNGAM().fit(rng.uniform(size=(10000, 900)))",
}


@posix
@pytest.mark.parametrize("work", LONG_WORK)
@pytest.mark.slow
def test_ctrl_c_stops_long_work_within_a_second(work):
    code = f"""
        import signal, numpy as np, fastlingam as fl
        signal.signal(signal.SIGINT, signal.default_int_handler)
        rng = np.random.default_rng(0)
        print("started", flush=True)
        try:
            {LONG_WORK[work]}
        except KeyboardInterrupt:
            print("stopped", flush=True)
        print(len(fl.DirectLiNGAM().fit(rng.uniform(size=(2000, 20))).causal_order_))
    """
    with subprocess.Popen(python_command(code), stdout=subprocess.PIPE, text=True) as child:
        assert child.stdout.readline() == "started\n"
        time.sleep(1)
        child.send_signal(signal.SIGINT)
        sent = time.monotonic()
        assert child.stdout.readline() == "stopped\n"
        assert time.monotonic() - sent < 1
        assert child.stdout.readline() == "20\n"


def test_fits_run_at_once_from_python_threads():
    tables = [fl.datasets.make_lingam(25, 2000, random_state=seed).X for seed in range(8)]
    expected = [fl.DirectLiNGAM().fit(X).edges() for X in tables]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda X: fl.DirectLiNGAM().fit(X).edges(), tables)) == expected


def test_a_fit_releases_the_gil():
    X = np.random.default_rng(0).uniform(size=(5000, 120))
    worker = threading.Thread(target=fl.DirectLiNGAM(n_threads=1).fit, args=(X,))
    worker.start()
    turns = 0
    while worker.is_alive():
        turns += 1
        time.sleep(0.001)
    assert turns > 20


def test_the_default_thread_count_respects_limits():
    assert run_python(THREADS, OMP_NUM_THREADS="1") == "1"
    with threadpool_limits(1):
        assert fl.show_config("dicts")["threads"] == 1
    if sys.platform == "linux":
        pin = "import os; os.sched_setaffinity(0, {min(os.sched_getaffinity(0))}); "
        assert run_python(pin + THREADS) == "1"


def test_an_unknown_instruction_set_is_refused():
    with pytest.raises(AssertionError, match=r"FASTLINGAM_ISA is 'mmx'.*baseline"):
        run_python(THREADS, FASTLINGAM_ISA="mmx")


def test_show_config(capsys):
    fl.show_config()
    printed = capsys.readouterr().out
    for word in (fl.__version__, "instruction set", "threads", "compiler", "Eigen"):
        assert word in printed
