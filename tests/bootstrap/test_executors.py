import multiprocessing
import os
import threading
import warnings
from concurrent import futures
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import fastlingam as fl
from fastlingam._bootstrap.job import Job

X = fl.datasets.make_lingam(25, 1500, random_state=0).X
DRAWS = 200


@pytest.fixture(scope="module")
def expected():
    return fl.DirectLiNGAM(7, n_threads=1).bootstrap(X, DRAWS).adjacency_matrices_


def draws_on(executor, progress=None):
    result = fl.DirectLiNGAM(7).bootstrap(X, DRAWS, executor=executor, progress=progress)
    return result.adjacency_matrices_


def once_under_way(action):
    """A progress function that acts once, in mid-run, and the list that records when."""
    acted = []

    def progress(done, total):
        if not acted and done < total:
            acted.append(done)
            action()

    return progress, acted


class CountingPool(ProcessPoolExecutor):
    def __init__(self):
        super().__init__(2, multiprocessing.get_context("spawn"))
        self.tasks = self.copies = 0

    def submit(self, function, *arguments):
        self.tasks += 1
        self.copies += any(isinstance(argument, Job) for argument in arguments)
        return super().submit(function, *arguments)


def test_threads(expected):
    assert_array_equal(
        fl.DirectLiNGAM(7, n_threads=2).bootstrap(X, DRAWS).adjacency_matrices_, expected
    )
    with ThreadPoolExecutor(3) as pool:
        assert_array_equal(draws_on(pool), expected)


def test_a_process_pool_gets_the_data_once_per_worker(expected):
    with CountingPool() as pool:
        started = set()
        while len(started) < 2:
            tasks = [pool.submit(fl.show_config, "dicts") for _ in range(20)]
            tasks += [pool.submit(os.getpid) for _ in range(20)]
            started.update([task.result() for task in tasks][20:])
        pool.tasks = 0
        assert_array_equal(draws_on(pool), expected)
        assert pool.tasks > 30
        # One more, if a worker woke so late that the other took both of the first tasks.
        assert pool.copies <= 3
        with pytest.raises(ValueError, match=r"too few distinct rows.*column \d+ is constant"):
            fl.DirectLiNGAM().bootstrap(np.eye(200, 40), 4, executor=pool)


def test_a_process_pool_that_loses_a_worker(expected):
    with CountingPool() as pool:
        progress, acted = once_under_way(lambda: pool.submit(os._exit, 1))
        with pytest.warns(fl.LiNGAMWarning, match="lost its workers"):
            assert_array_equal(draws_on(pool, progress), expected)
    assert acted


def test_a_dask_cluster_also_when_it_loses_a_worker(expected):
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_port": 0}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        distributed.Client(cluster) as client,
    ):
        assert_array_equal(draws_on(client), expected)
        victim = cluster.workers[0].pid
        progress, acted = once_under_way(lambda: os.kill(victim, 9))
        assert_array_equal(draws_on(client, progress), expected)
        assert acted
        assert victim not in client.run(os.getpid, on_error="ignore").values()


def test_something_else_is_refused():
    with pytest.raises(ValueError, match="executor must be"):
        draws_on(4)


def test_a_shutdown_that_cancels_queued_tasks_ends_the_bootstrap():
    release = threading.Event()
    pool = futures.ThreadPoolExecutor(1)
    pool.submit(release.wait)
    threading.Timer(0.5, pool.shutdown, [False], {"cancel_futures": True}).start()
    try:
        with pytest.raises(futures.CancelledError):
            draws_on(pool)
    finally:
        release.set()


@pytest.mark.slow
def test_a_dask_cluster_with_no_workers(expected, monkeypatch):
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_port": 0}
    with (
        distributed.LocalCluster(n_workers=0, threads_per_worker=1, **options) as cluster,
        distributed.Client(cluster) as client,
    ):
        monkeypatch.setattr("fastlingam._bootstrap.executors._PATIENCE_SECONDS", 60)
        adaptive = cluster.adapt(minimum=0, maximum=1, wait_count=1000)
        assert_array_equal(draws_on(client), expected)
        adaptive.stop()

        monkeypatch.setattr("fastlingam._bootstrap.executors._PATIENCE_SECONDS", 1)
        progress, acted = once_under_way(lambda: cluster.scale(0))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", fl.LiNGAMWarning)
            assert_array_equal(draws_on(client, progress), expected)
        assert acted
        with pytest.warns(fl.LiNGAMWarning, match="no workers"):
            assert_array_equal(draws_on(client), expected)
