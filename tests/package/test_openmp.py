"""The threads are OpenMP's, follow its settings, and survive forks."""

import os
import subprocess
import sys

import pytest

import fastlingam as fl
from helpers import python_command, run_python

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or not fl.show_config("dicts")["openmp"],
    reason="needs /proc, fork and OpenMP",
)

SETUP = """
        import ctypes, os, signal, threading, time, numpy as np
        X = np.random.default_rng(0).uniform(size=(3000, 30)).cumsum(axis=1)
        def fit(n=None):
            import fastlingam as fl
            return fl.DirectLiNGAM(n_threads=n).fit(X).adjacency_matrix_.tobytes()
        def threads():
            time.sleep(0.1)  # a thread is listed for a moment after it has ended
            return set(map(int, os.listdir("/proc/self/task")))
        def started_by(work):
            fit(1)
            before = threads()
            work()
            return sorted(threads() - before)
        def in_child(check):
            if os.fork() == 0:
                signal.alarm(60)
                os._exit(0 if check() else 1)
            return os.wait()[1]
        def fits_on_a_team():
            return len(started_by(lambda: fit(2))) == 2 and fit(2) == fit(1)
        def other_library():
            members = []
            region = ctypes.CFUNCTYPE(None, ctypes.c_void_p)(members.append)
            ctypes.CDLL("libgomp.so.1").GOMP_parallel(region, None, 2, 0)
            return len(members) == 2
"""


def run(code, **environment):
    return run_python(SETUP + 8 * " " + code.strip(), **{"FASTLINGAM_CORES": "8"} | environment)


@pytest.mark.parametrize("work", ["fit(3)", "fl.DirectLiNGAM(n_threads=3).bootstrap(X, 6)"])
def test_openmp_shows_the_team(work):
    settings = {"OMP_DISPLAY_AFFINITY": "true", "OMP_AFFINITY_FORMAT": "member %n of %N"}
    done = subprocess.run(
        python_command(f"{SETUP}        import fastlingam as fl; {work}"),
        env=os.environ | settings | {"FASTLINGAM_CORES": "8"},
        capture_output=True,
        text=True,
        check=True,
    )
    assert sorted((done.stdout + done.stderr).splitlines()) == [
        f"member {k} of 3" for k in range(3)
    ]


@pytest.mark.parametrize(
    ("environment", "asked", "size"),
    [
        ({}, None, None),
        ({"OMP_NUM_THREADS": "3"}, None, 3),
        ({"OMP_NUM_THREADS": "3"}, 5, 5),
        ({"OMP_NUM_THREADS": "6", "OMP_THREAD_LIMIT": "4"}, None, 4),
        ({"OMP_THREAD_LIMIT": "4"}, 7, 4),
        ({"OMP_THREAD_LIMIT": "1"}, 7, 0),
        ({"OMP_DYNAMIC": "true"}, 7, 7),
    ],
)
def test_the_team_has_the_size_that_openmp_allows(environment, asked, size):
    code = f"""
        import fastlingam as fl
        default = fl.show_config("dicts")["threads"]
        print(len(started_by(lambda: fit({asked}))), default * (default > 1))
    """
    found, default = map(int, run(code, **environment).split())
    assert found == (default if size is None else size)


def test_threadpoolctl_limits_the_team():
    code = """
        from threadpoolctl import threadpool_limits
        fit(1)
        for limit in (1, 3):
            with threadpool_limits(limit, "openmp"):
                print(len(started_by(fit)))
    """
    assert run(code, OMP_NUM_THREADS="6").split() == ["0", "3"]


def test_a_larger_team_takes_the_place_of_a_smaller():
    code = "print(len(started_by(lambda: [fit(n) for n in (2, 5, 3, 8)])), fit(8) == fit(1))"
    assert run(code) == "8 True"


def test_members_are_bound_to_the_places():
    cores = sorted(os.sched_getaffinity(0))[:2]
    if len(cores) < 2:
        pytest.skip("needs two cores")
    code = """
        member = started_by(lambda: fit(2))[1]
        is_gnu = "libgomp" in open("/proc/self/maps").read()
        print(is_gnu, *os.sched_getaffinity(0), "/", *os.sched_getaffinity(member))
    """
    for first, second in (cores, cores[::-1]):
        found = run(code, OMP_PROC_BIND="close", OMP_PLACES=f"{{{first}}},{{{second}}}")
        if found.startswith("False"):
            pytest.skip("LLVM's runtime confines members to the places, and binds none")
        assert found == f"True {first} / {second}"


def test_a_limit_on_processes_makes_the_team_smaller_and_ends_nothing():
    code = """
        import resource
        alone = fit(1)
        if os.getuid() == 0:
            os.setuid(65534)  # no limit holds for root
        resource.setrlimit(resource.RLIMIT_NPROC, (12, 12))
        print(len(started_by(lambda: fit(32))) < 12, fit(32) == alone)
    """
    assert run(code, FASTLINGAM_CORES="32") == "True True"


def test_a_child_forked_after_a_fit_can_fit():
    assert run("fit(2); print(in_child(fits_on_a_team), fit(2) == fit(1))") == "0 True"


def test_a_child_forked_during_a_fit_can_fit():
    code = """
        expected, found, is_over = fit(2), set(), threading.Event()
        def keep_fitting():
            while not is_over.is_set():
                found.add(fit(2))
        worker = threading.Thread(target=keep_fitting)
        worker.start()
        print({in_child(fits_on_a_team) for _ in range(5)})
        is_over.set()
        worker.join()
        print(found == {expected})
    """
    assert run(code).split() == ["{0}", "True"]


@pytest.mark.parametrize("first", ["pass", "fit(2)"], ids=["imported in the child", "used before"])
def test_a_child_forked_after_another_library_used_openmp_can_fit(first):
    assert run(f"{first}; print(other_library(), in_child(fits_on_a_team))") == "True 0"


def test_another_library_can_use_openmp_in_a_child_forked_after_a_fit():
    assert run("fit(2); print(in_child(other_library))") == "0"
