"""Runs a bootstrap, here or elsewhere, and packs its draws."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import numpy as np

from .. import _core
from .._graph.graph import Graph
from .._input.knowledge import require_lags_for_knowledge
from .._input.memory import check_memory
from .._input.model import KnownOptions
from .._input.options import check_count
from .._input.redundant import redundancy_notices
from .._input.shapes import check_fit_memory, requirements
from .._support.progress import reporting
from .._support.text import counted
from .._support.types import FloatArray, Names, Progress
from .._support.warn import warn
from ..exceptions import ConvergenceWarning
from .draws import Draws
from .job import Job
from .result import Origin, _Summaries

T = TypeVar("T", bound=_Summaries)

_MAX_RARE_ROWS = 3


def _require_rows(job: Job, distinct: int) -> None:
    """A resample holds 1 - 1/e of the rows. With fewer than a fit needs, the only draws to succeed
    would be near copies of the table, and would agree for that reason alone."""
    needed = math.ceil(distinct / (1 - 1 / math.e))
    if (fewest := min(map(len, job.pools))) < needed:
        raise ValueError(
            f"there are too few distinct rows to resample: the bootstrap needs {needed} rows, "
            f"not {fewest}"
        )


def _filled_roughly(table: FloatArray) -> FloatArray:
    if _core.is_finite(table, (1, None)):
        return table
    is_missing = np.isnan(table)
    means = np.nansum(table, axis=0) / np.maximum((~is_missing).sum(axis=0), 1)
    return np.where(is_missing, means, table)


@contextmanager
def _blaming_rare_columns(job: Job) -> Iterator[None]:
    """Says so if draws fail because some columns are constant but for a few rows."""
    try:
        yield
    except _core.DataError as error:
        group = error.args[2]
        table = job.pools[max(group, 0)]
        odd_rows = (table != np.nanmedian(table, axis=0)).sum(axis=0) - np.isnan(table).sum(axis=0)
        rare = np.flatnonzero(odd_rows <= min(_MAX_RARE_ROWS, len(table) // 10)).tolist()
        if not rare:
            raise
        pattern = (
            f"{error.fault.replace('{rest}', 'beside it')}; the cause is that column"
            f"{'s {rest} vary' if rare[1:] else ' {rest} varies'} in at most "
            f"{counted(int(odd_rows[rare].max()), 'row')}, so leave such columns out or merge them"
        )
        raise _core.DataError(pattern, [error.args[1][0], *rare], group) from None


def run_bootstrap(
    kind: type[T],
    job: Job,
    names: Names,
    digests: tuple[str, ...],
    n_sampling: int,
    threads: int,
    executor: Any,
    progress: Progress,
) -> list[T]:
    """One result per group."""
    n_sampling = check_count("n_sampling", n_sampling)
    covariates = getattr(job.model.method, "covariates", 0)
    size = job.tables[0].shape[1] - covariates
    require_lags_for_knowledge(job.model, size)
    settings, var = job.model.settings, job.model.var
    lags = var.lags if var else 0
    unpruned = ((var and var.pruning) or settings.pruning).method is None
    per_draw = len(job.pool_sizes) * (600 + 40 * size * (size * (lags + 0.5) if unpruned else 2))
    check_memory(f"{n_sampling} draws", n_sampling * per_draw, "use fewer")
    needs = requirements(job.tables, job.model)
    check_fit_memory(needs)
    # A fault in the data itself must be reported as such, and not as a run of bad draws.
    if needs.takes_redundant_columns:
        redundant = _core.redundant_columns(job.pools, covariates, (threads, None))
        for notice in redundancy_notices(redundant, names, covariates > 0, len(job.pools)):
            warn(notice)
    else:
        variables = [_filled_roughly(pool[:, :size]) for pool in job.pools]
        # A given graph may hold an exact formula.
        is_given = isinstance(job.model.method, KnownOptions)
        _core.check_tables(variables, not (needs.is_wide or is_given), (threads, None))
    _require_rows(job, needs.distinct_rows)

    with reporting(progress, "bootstrap", n_sampling) as report, _blaming_rare_columns(job):
        if executor is None:
            draws = job.run(range(n_sampling), threads, report)
        else:
            from .executors import run_remotely

            draws = run_remotely(executor, job, n_sampling, threads, report)
    by_draw, attempts, converged = zip(*draws, strict=True)

    if not all(converged):
        warn(
            f"{converged.count(False)} of {n_sampling} draws did not converge; raise max_iter",
            ConvergenceWarning,
        )
    results = []
    for pool, found in enumerate(zip(*by_draw, strict=True)):
        graphs = [Graph(*graph) for graph in found]
        own = digests if len(job.pools) == 1 else digests[pool : pool + 1]
        origin = Origin(settings.seed, job.pool_sizes, pool, list(attempts), own)
        origin.clusters = job.clusters[pool] if job.clusters else None
        results.append(kind._from_draws(Draws.from_graphs(graphs), names, origin))
        results[-1]._may_bend = bool(getattr(job.model.method, "kinds", ()))
        results[-1]._confounded = Draws.of_confounded(graphs)
    for message in results[0]._warnings():
        warn(message)
    return results
