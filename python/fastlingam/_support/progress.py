"""Progress reports: a bar, or the user's own function."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from .types import Progress

Report = Callable[[int, int], object]

_QUIET_SECONDS = 0.5


class _Bar:
    """Appears only once the work has proved long. Without tqdm it is a plain counter."""

    def __init__(self, label: str) -> None:
        self._label = label
        self._start = time.monotonic()
        self._shown = False
        self._bar: Any = None

    def __call__(self, done: int, total: int) -> None:
        if not self._shown:
            if time.monotonic() - self._start < _QUIET_SECONDS:
                return
            self._shown = True
            try:
                from tqdm.auto import tqdm
            except ImportError:
                pass
            else:
                self._bar = tqdm(desc=self._label, total=total, initial=done, leave=False)
        if self._bar is None:
            print(f"\r{self._label}: {done}/{total}", end="", file=sys.stderr, flush=True)
        else:
            self._bar.total = total
            self._bar.update(done - self._bar.n)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
        elif self._shown:
            print(file=sys.stderr)


@contextmanager
def reporting(progress: Progress, label: str, total: int = 1) -> Iterator[Report | None]:
    """The function to call with (done, total), or None. Finished work always gets a last call."""
    if not callable(progress) and not progress:
        yield None
        return
    bar = _Bar(label)
    receiver = progress if callable(progress) else bar

    def report(done: int, new_total: int) -> None:
        nonlocal total
        total = new_total
        if done < total:
            receiver(done, total)

    try:
        yield report
        receiver(total, total)
    finally:
        bar.close()
