"""One bootstrap's data and options, in a form that can be sent to another machine."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from .. import _core
from .._progress import Report
from .._types import Draw, FloatArray


@dataclass(frozen=True)
class Job:
    tables: list[FloatArray]
    options: dict[str, Any]
    #: For a time series: its weights, intercept and residuals.
    autoregression: tuple[FloatArray, FloatArray, FloatArray] | None = None

    @property
    def pool_sizes(self) -> list[int]:
        pools = self.tables if self.autoregression is None else [self.autoregression[2]]
        return [len(pool) for pool in pools]

    def run(self, draws: range, threads: int, report: Report | None = None) -> list[Draw]:
        if self.options["method"] == "external":
            threads = 1  # the user's own model is one Python object
        options = self.options | {"reversal_costs": False}  # a draw keeps only its weights
        return _core.bootstrap(
            self.tables,
            self.autoregression,
            options,
            draws.start,
            len(draws),
            (threads, report),
        )
