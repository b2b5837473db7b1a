"""Spreads a bootstrap over a ``concurrent.futures`` executor or a Dask client."""

from __future__ import annotations

import asyncio
import os
import time
import uuid
from collections.abc import Generator
from concurrent import futures
from contextlib import closing, suppress
from dataclasses import replace
from typing import Any

from .._support.progress import Report
from .._support.types import Draw
from .._support.warn import warn
from .job import Job

Finished = Generator[tuple[range, list[Draw]], None, None]

_CHUNKS_PER_WORKER = 16
_DASK_ROUNDS = 3
# How long a cluster may be without workers before draws start to run here.
_PATIENCE_SECONDS = 5.0

# In a worker process: the jobs it was last sent, by token.
_received: dict[str, Job] = {}


def _run_remembered(token: str, job: Job | None, draws: range, threads: int) -> list[Draw] | None:
    """Returns None if this worker has not been sent the job yet."""
    if job is None:
        job = _received.get(token)
    else:
        for old in list(_received)[:-1]:
            _received.pop(old, None)
        _received[token] = job
    return None if job is None else job.run(draws, threads)


def _chunks(n_draws: int, n_workers: int) -> list[range]:
    size = max(1, n_draws // (_CHUNKS_PER_WORKER * n_workers))
    return [range(start, min(start + size, n_draws)) for start in range(0, n_draws, size)]


def _on_executor(executor: Any, job: Job, n_draws: int, threads: int) -> Finished:
    # A task cannot be addressed to a worker. So one task per worker is in flight, and only the
    # first ones carry the data; a worker that lacks it says so, and is the idle one for the retry.
    n_workers = getattr(executor, "_max_workers", None) or os.cpu_count() or 1
    waiting = _chunks(n_draws, n_workers)[::-1]
    token = uuid.uuid4().hex
    running: dict[futures.Future[Any], range] = {}

    def submit(draws: range, with_data: bool) -> None:
        if isinstance(executor, futures.ThreadPoolExecutor):
            future = executor.submit(job.run, draws, threads)
        else:
            future = executor.submit(
                _run_remembered, token, job if with_data else None, draws, threads
            )
        running[future] = draws

    try:
        while waiting and len(running) < n_workers:
            submit(waiting.pop(), with_data=True)
        while running:
            done = futures.wait(running, 0.2, futures.FIRST_COMPLETED).done
            # `wait` never reports a task that a shutdown took out of the queue.
            for future in done or [future for future in running if future.cancelled()]:
                draws, result = running.pop(future), future.result()
                if result is None:
                    submit(draws, with_data=True)
                    continue
                yield draws, result
                if waiting:
                    submit(waiting.pop(), with_data=False)
    except futures.BrokenExecutor:
        return
    finally:
        for future in running:
            future.cancel()


def _shared_with_workers(client: Any, job: Job) -> Any:
    if client.nthreads():
        with suppress(OSError, futures.TimeoutError, asyncio.TimeoutError):
            return client.scatter(job, broadcast=True, hash=False, timeout=_PATIENCE_SECONDS)
    # With no worker to take the data, it waits in a task, which an adaptive cluster scales up for.
    return client.submit(replace, job, pure=False)


def _on_dask(client: Any, job: Job, n_draws: int, threads: int) -> Finished:
    from distributed import KilledWorker, wait

    n_workers = sum(client.nthreads().values()) or os.cpu_count() or 1
    waiting, last_seen, warned = set(_chunks(n_draws, n_workers)), time.monotonic(), False
    # Dask reruns the tasks of a lost worker, unless the last copy of the data went with it.
    for _ in range(_DASK_ROUNDS):
        shared = _shared_with_workers(client, job)
        running = {
            client.submit(Job.run, shared, draws, threads, pure=False): draws
            for draws in sorted(waiting, key=lambda draws: draws.start)
        }
        try:
            while running:
                with suppress(futures.TimeoutError, asyncio.TimeoutError, futures.CancelledError):
                    wait(list(running), 0.2, "FIRST_COMPLETED")
                for future in [future for future in running if future.done()]:
                    draws = running.pop(future)
                    with suppress(futures.CancelledError, KilledWorker, futures.TimeoutError):
                        result = future.result(_PATIENCE_SECONDS)
                        waiting.remove(draws)
                        yield draws, result
                if client.nthreads():
                    last_seen = time.monotonic()
                elif running and time.monotonic() - last_seen > _PATIENCE_SECONDS:
                    if not warned:
                        message = "the cluster has no workers, so draws run here until it has"
                        warn(message)
                    warned, (future, draws) = True, running.popitem()
                    future.cancel()
                    waiting.remove(draws)
                    yield draws, job.run(draws, 0)
        finally:
            client.cancel([*running, shared])
        if not waiting:
            return


def run_remotely(
    executor: Any, job: Job, n_draws: int, threads: int, report: Report | None
) -> list[Draw]:
    """`threads` is per task. By default it is one, since the executor has a worker per core."""
    if not callable(getattr(executor, "submit", None)):
        raise ValueError(
            f"executor must be a concurrent.futures executor or a Dask client; got {executor!r}"
        )
    spread = _on_dask if hasattr(executor, "scatter") else _on_executor
    found: dict[int, Draw] = {}
    with closing(spread(executor, job, n_draws, threads or 1)) as finished:
        for draws, result in finished:
            found.update(zip(draws, result, strict=True))
            if report:
                report(len(found), n_draws)
    if len(found) < n_draws:
        warn(f"the executor lost its workers, so the last {n_draws - len(found)} draws run here")
    return [found.get(k) or job.run(range(k, k + 1), threads)[0] for k in range(n_draws)]
