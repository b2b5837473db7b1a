"""Puts the rows of a series in time order, and finds where rows are missing from it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .._support.text import counted
from .._support.types import BoolArray, FloatArray, IntArray
from .caveats import Caveat

DAY = 86400.0
# Months differ by a tenth and a holiday shifts a weekly row, but a lost row doubles a step.
_LONGEST_STEP = 1.5
_LONGEST_UNEVEN_STEP = 5
# Exchanges close on up to about 8% of working days, and for at most about a week and a half.
_SHARE_OF_HOLIDAYS = 0.08
_MAX_HOLIDAYS_IN_A_ROW = 7
_MAX_SHARE_REPEATED = 0.05


class RepeatedTimesError(ValueError):
    """Time starts again, as it does from one unit of a panel to the next."""

    def __init__(self, row: int) -> None:
        super().__init__(row)
        #: The first row whose time came before.
        self.row = row


@dataclass(frozen=True)
class Times:
    """Each row's time. Dates are in seconds since 1970."""

    values: FloatArray
    are_dates: bool
    #: For messages, such as "column 'date'" or "the index".
    label: str

    def take(self, rows: IntArray) -> Times:
        return Times(self.values[rows], self.are_dates, self.label)

    def shown(self, value: float) -> str:
        if not self.are_dates:
            return f"{value:.10g}"
        return str(np.datetime64(round(value), "s")).removesuffix("T00:00:00").replace("T", " ")


@dataclass(frozen=True)
class Arrangement:
    #: The rows in time order, and for each but the first, whether rows are missing before it.
    rows: IntArray
    breaks: BoolArray
    was_sorted: bool = True
    is_uneven: bool = False
    #: Rows left out, because a few times came twice.
    n_repeated: int = 0
    #: Whether whole runs of rows have one time, so that only their own order tells them apart.
    is_coarse: bool = False

    @property
    def is_regular(self) -> bool:
        return not (self.breaks.any() or self.is_uneven or self.is_coarse or self.n_repeated)


def _working_day_breaks(seconds: FloatArray) -> BoolArray | None:
    """For daily rows that skip the same days of every week; otherwise None."""
    days = np.round((seconds - seconds[0]) / DAY).astype(np.int64)
    counts = np.bincount(days % 7, minlength=7)
    is_open = counts > 0.15 * counts.max()
    if is_open.all() or is_open.sum() < 4:
        return None
    open_so_far = days // 7 * is_open.sum() + np.cumsum(is_open)[days % 7]
    missed = np.diff(open_so_far) - is_open[days[1:] % 7]
    short = missed <= _MAX_HOLIDAYS_IN_A_ROW
    are_holidays = missed[short].sum() <= 3 + _SHARE_OF_HOLIDAYS * len(days)
    return ~short if are_holidays else missed > 0


def _breaks(times: FloatArray, are_dates: bool) -> tuple[BoolArray, bool]:
    """Where increasing times skip a step, and whether they have no common step at all."""
    steps = np.diff(times)
    if len(steps) < 2:
        return np.zeros(len(steps), dtype=bool), False
    # A low quantile is still one step where half of the rows are lost.
    low = np.quantile(steps, 0.2, method="lower")
    step = np.median(steps[steps < _LONGEST_STEP * low])
    is_daily = are_dates and 0.9 * DAY < step < 1.1 * DAY
    if is_daily and (breaks := _working_day_breaks(times)) is not None:
        return breaks, False
    multiples = steps / step
    if np.mean(np.abs(multiples - np.maximum(1, np.round(multiples))) > 0.3) > 0.2:
        return steps > _LONGEST_UNEVEN_STEP * np.median(steps), True
    return multiples > _LONGEST_STEP, False


def arrange(times: Times) -> Arrangement:
    values = times.values
    rows = np.argsort(values, kind="stable")
    ties = np.diff(values[rows]) == 0
    steps = np.diff(values)
    was_sorted = bool((steps >= 0).all())
    repeated = np.append(ties, False) | np.append(False, ties)
    if ties.sum() > max(1, _MAX_SHARE_REPEATED * len(values)) or repeated.all():
        if not was_sorted and not (steps <= 0).all():
            raise RepeatedTimesError(int(rows[1:][ties].min()))
        rows = np.arange(len(values))[:: 1 if was_sorted else -1]
        breaks = np.zeros(len(steps), dtype=bool)
        breaks[~ties] = _breaks(np.unique(values), times.are_dates)[0]
        return Arrangement(rows, breaks, was_sorted, is_coarse=True)
    # Such as the hour that comes twice when clocks go back. Nothing tells which row is first.
    kept = np.flatnonzero(~repeated)
    breaks, is_uneven = _breaks(values[rows[kept]], times.are_dates)
    return Arrangement(
        rows[kept], breaks | (np.diff(kept) > 1), was_sorted, is_uneven, int(repeated.sum())
    )


def describe(
    arranged: list[tuple[Times, Arrangement]], note: Callable[[str], None], to_ignore: str
) -> list[Caveat]:
    """Tells `note` what was done to some series. `to_ignore` is the way to keep rows as they
    are."""
    label = arranged[0][0].label
    if not all(own.was_sorted for _, own in arranged):
        note(f"sorted the rows by {label}, oldest first; to keep their order, {to_ignore}")
    if any(own.is_coarse for _, own in arranged):
        note(f"several rows have the same time in {label}, so their own order is taken for time")
    if count := sum(own.n_repeated for _, own in arranged):
        note(f"left out {counted(count, 'row')} whose time in {label} is not unique")
    caveats = []
    if broken := [(times, own) for times, own in arranged if own.breaks.any()]:
        times, first = broken[0]
        where = times.shown(times.values[first.rows[first.breaks.argmax()]])
        gaps = counted(sum(int(own.breaks.sum()) for _, own in broken), "gap")
        message = (
            f"{label} has {gaps} in time, the first after {where}, so the series was split there"
        )
        advice = f"no lag spans a gap; if the rows are consecutive after all, {to_ignore}"
        caveats.append(Caveat("time_gaps", message, advice))
    if any(own.is_uneven for _, own in arranged):
        message = f"the steps of {label} are uneven, so a lag is not a fixed time"
        caveats.append(Caveat("uneven_time", message, "resample the series at even steps"))
    return caveats
