"""A ranking of all pairs, for tables on which LiNGAM's directions cannot be trusted."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _core
from ._input.covariates import (
    beside_covariates,
    covariate_notices,
    design_width,
    find_covariates,
    read_with,
    with_levels,
)
from ._input.memory import check_memory
from ._input.naming import naming_columns
from ._input.options import check_count, check_progress, thread_count
from ._input.redundant import redundancy_notices
from ._input.regulators import find_regulators
from ._input.tables import Dataset, column_labels, shape_in_words
from ._support.progress import reporting
from ._support.public import public
from ._support.types import FloatArray, IntArray, Names, Progress
from ._support.warn import warn
from .exceptions import AssumptionWarning
from .stats._diagnostics import DEPTH_TEXTS

if TYPE_CHECKING:
    from pandas import DataFrame

_MIN_ROWS = 3


@public
@dataclass(frozen=True, eq=False, repr=False)
class EdgeRanking:
    """Pairs of variables, best first. A score orders them, and is no probability."""

    #: Positions among the variables.
    cause: IntArray
    effect: IntArray
    score: FloatArray
    n_variables: int
    #: None if the table had none.
    names: Names
    #: What was left out or assumed.
    notices: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.score)

    def __repr__(self) -> str:
        return f"<EdgeRanking of {len(self)} pairs among {self.n_variables} variables>"

    def to_frame(self) -> DataFrame:
        """A pandas frame with the columns ``cause``, ``effect`` and ``score``, and with names if
        the table had them."""
        import pandas as pd

        labels = np.array(self.names, dtype=object) if self.names else np.arange(self.n_variables)
        return pd.DataFrame(
            {"cause": labels[self.cause], "effect": labels[self.effect], "score": self.score}
        )


def _check_size(data: Dataset, count: int) -> None:
    rows, columns = data.n_rows, data.n_columns
    shape = shape_in_words(rows, columns)
    if rows < _MIN_ROWS or columns < 2:
        raise ValueError(
            f"the table has {shape}, but a ranking needs {_MIN_ROWS} rows and 2 columns"
        )
    table = 20 * rows * columns + 32 * min(rows, columns) ** 2 + 1200 * columns
    check_memory(f"a ranking for {shape}", table, "use fewer")
    check_memory(f"a ranking of {count} pairs", table + 60 * count, "ask for fewer, with top")


@public
def rank_edges(
    X: Any,
    *,
    regulators: Any = None,
    covariates: Any = None,
    top: int | None = 100_000,
    progress: Progress = False,
    n_threads: int | None = None,
) -> EdgeRanking:
    """Ranks pairs of a cause and an effect by damped correlations.

    It is for tables on which `LiNGAM`'s directions cannot be trusted, such as measured gene
    expression. It reads no direction from the noise, so give the `regulators` if you know them. A
    pair may be listed both ways. Where LiNGAM's model holds, its graph is far better.

    Args:
        X: A table, as for `LiNGAM`, with no missing cell.
        regulators: The only variables that may be causes. Names that the table lacks are counted
            in a notice.
        covariates: As in `LiNGAM`. They are regressed out first.
        top: How many pairs to keep. None keeps all.
        progress: As in `DirectLiNGAM`.
        n_threads: As in `DirectLiNGAM`.
    """
    found = find_covariates(covariates, X)
    data = read_with(found, X)
    found, size = with_levels(found, [data]), data.n_columns
    causes: list[int] = []
    notices = data.notices + covariate_notices(found)
    if regulators is not None:
        causes, absent = find_regulators(regulators, data.names, size)
        notices += absent
    count = (len(causes) or size) * (size - 1)
    count = count if top is None else min(count, check_count("top", top))
    _check_size(data, count)
    table, width, threads = (
        beside_covariates(found, data),
        design_width(found),
        thread_count(n_threads),
    )
    with naming_columns(column_labels(data)), reporting(check_progress(progress), "rank") as report:
        cause, effect, score, redundant = _core.rank_edges(
            table, causes, width, count, (threads, report)
        )
        has_depth = _core.has_uneven_depth(table, width, (threads, None))
    for notice in redundancy_notices(redundant, data.names, bool(found)):
        warn(notice)
        notices += (notice,)
    if has_depth:
        warn(" ".join(DEPTH_TEXTS), AssumptionWarning)
        notices += (" ".join(DEPTH_TEXTS),)
    return EdgeRanking(cause, effect, score, size, data.names, notices)
