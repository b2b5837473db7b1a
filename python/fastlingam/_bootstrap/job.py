"""One bootstrap's data and options, in a form that can be sent to another machine."""

from __future__ import annotations

from dataclasses import dataclass

from .. import _core
from .._input.model import Model
from .._support.progress import Report
from .._support.types import Autoregression, Draw, FloatArray, IntArray


@dataclass(frozen=True, eq=False)
class Job:
    tables: list[FloatArray]
    model: Model
    #: For a time series.
    autoregression: Autoregression | None = None
    #: By table and row: its cluster, if whole clusters are drawn.
    clusters: list[IntArray] | None = None

    @property
    def pools(self) -> list[FloatArray]:
        """The tables whose rows are drawn."""
        return self.tables if self.autoregression is None else [self.autoregression[2]]

    @property
    def pool_sizes(self) -> list[int]:
        """How many rows or clusters each has."""
        if self.clusters:
            return [int(own.max()) + 1 for own in self.clusters]
        return [len(pool) for pool in self.pools]

    def run(self, draws: range, threads: int, report: Report | None = None) -> list[Draw]:
        if self.model.method.calls_python():
            threads = 1
        return _core.bootstrap(
            self.tables,
            self.autoregression,
            self.clusters,
            self.model,
            draws.start,
            len(draws),
            (threads, report),
        )
