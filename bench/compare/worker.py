"""A long-lived process that runs functions on one package. This module must not import any."""

from __future__ import annotations

import multiprocessing
import pickle
import signal
import traceback
import warnings
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

from bench.compare.package import Package
from bench.redirect import import_fastlingam_from


class WorkerError(Exception):
    """The function raised, or the process died."""


def _serve(connection: Connection, folder: str | None) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent hears Ctrl-C, and ends this process
    warnings.simplefilter("ignore")
    import_fastlingam_from(folder)
    with suppress(EOFError):
        while request := connection.recv_bytes():
            # The first reply starts the clock, so that a limit leaves out what unpickling imports.
            try:
                function, arguments = pickle.loads(request)
                connection.send(("started", None))
                connection.send(("returned", function(*arguments)))
            except Exception:
                connection.send(("raised", traceback.format_exc()))


class Worker:
    """Arguments and results must be plain data, since each process has another fastlingam."""

    def __init__(self, package: Package) -> None:
        self.package = package
        self._process: Any = None

    def __enter__(self) -> Worker:
        return self

    def __exit__(self, *_: object) -> None:
        self._stop()

    def call(
        self, function: Callable[..., Any], *arguments: Any, limit: float | None = None
    ) -> Any:
        """After `limit` seconds it raises TimeoutError, and the next call gets a new process."""
        if self._process is None:
            self._start()
        try:
            self._connection.send_bytes(pickle.dumps((function, arguments)))
            self._reply()
            if self._connection.poll(limit):
                return self._reply()
        except (EOFError, ConnectionError):
            self._stop()
            raise WorkerError(f"the process of {self.package.name} died") from None
        self._stop()
        raise TimeoutError(f"over {limit:g} s")

    def _reply(self) -> Any:
        state, value = self._connection.recv()
        if state == "raised":
            raise WorkerError(f"in the process of {self.package.name}:\n{value}")
        return value

    def _start(self) -> None:
        # A fork would inherit this process's fastlingam.
        context, folder = multiprocessing.get_context("spawn"), self.package.folder()
        self._connection, theirs = context.Pipe()
        process = context.Process(target=_serve, args=(theirs, folder))
        process.start()
        theirs.close()
        self._process = process

    def _stop(self) -> None:
        if self._process is not None:
            self._process.kill()
            self._process.join()
            self._connection.close()
            self._process = None
