"""Finds the columns that give each row's time."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from ..._input.naming import listing
from ..._input.time_order import DAY, Times
from ..._support.types import FloatArray
from .dates import NotDatesError, packed_dates, seconds_of, written_dates
from .names import find_columns
from .notices import note
from .numbers import NumberReader, Text, without_words
from .options import Options
from .roles import DATE_NAME, SPREADSHEET_DAYS, Reason, is_constant, reason_to_set_aside
from .spelling import MISSING, is_date
from .table import Table

_UNITS = {
    "year": r"years?|yr|yyyy|jahr|ann[ée]e|año|ano|anno|年|год",
    "quarter": r"quarter|qtr|quartal|trimestre",
    "month": r"month|mon|mo|mm|monat|mois|mes",
    "week": r"week|wk|woche|semaine",
    "day": r"day|dy|dd|tag|jour|d[ií]a",
    "doy": r"doy|day.?of.?year",
    "hour": r"hour|hr|hh|stunde|heure|hora",
    "minute": r"minute|mn",
}
_SECONDS_IN = {"week": 7 * DAY, "doy": DAY, "hour": 3600, "minute": 60}
_COUNTER_NAME = re.compile(r"time|t|period|step|time.?step|wave|week|day|month|quarter|hour")
_MONTH_NAMES = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_CLOCK = re.compile(r"\d\d?:\d\d.*|\d\d?\.\d\d\.00")
_SPREADSHEET_EPOCH = 25569


@dataclass(frozen=True)
class Clock:
    columns: tuple[str, ...]
    times: Times


def _unit_of(name: str) -> str | None:
    return next((unit for unit, names in _UNITS.items() if re.fullmatch(names, name.lower())), None)


def is_part_of_time(name: str) -> bool:
    return bool(_unit_of(name) or _COUNTER_NAME.fullmatch(name.lower()))


class _Finder:
    def __init__(
        self, table: Table, reader: NumberReader, options: Options, names: list[str]
    ) -> None:
        self._table, self._reader, self._options, self._names = table, reader, options, names
        self._units = {unit: name for name in reversed(names) if (unit := _unit_of(name))}

    def _example(self, name: str) -> str:
        """The first written cell, if the column has any text."""
        column = self._table.columns[name]
        if column.written is None:
            return ""
        cells = (column.cell(row) for row in range(min(20, len(column.written))))
        return next((cell for cell in cells if cell.lower() not in MISSING), "")

    def _numbers(self, name: str) -> FloatArray | None:
        values = self._reader.read(name)
        return None if isinstance(values, Text) else np.where(np.isfinite(values), values, np.nan)

    def _written(self, name: str, is_clock: bool = False) -> FloatArray:
        cells = without_words(self._table.columns[name].text, MISSING)
        if is_clock:
            cells = pc.replace_substring_regex(cells, r"^(\d\d?)\.(\d\d)\.", r"\1:\2:")
        return written_dates(cells, f"column {name!r}", self._options.dates)

    def _part(self, unit: str) -> FloatArray | None:
        """The column of months, say, as numbers."""
        if (name := self._units.get(unit)) is None:
            return None
        if (values := self._numbers(name)) is not None or unit not in ("month", "quarter"):
            return values
        words = _MONTH_NAMES if unit == "month" else ("q1", "q2", "q3", "q4")
        starts = pc.utf8_slice_codeunits(pc.utf8_lower(self._table.columns[name].text), 0, 3)
        values = np.asarray(pc.index_in(starts, pc.cast(list(words), starts.type)), dtype=float) + 1
        return values if np.isfinite(values).any() else None

    def _clock(self, columns: list[str], seconds: FloatArray, are_dates: bool = True) -> Clock:
        label = f"column{'s' * (len(columns) > 1)} {listing([repr(name) for name in columns])}"
        return Clock(tuple(columns), Times(seconds, are_dates, label))

    def _with_time_of_day(self, columns: list[str], seconds: FloatArray) -> Clock:
        if np.nansum(seconds % DAY) > 0 or len(np.unique(seconds)) == len(seconds):
            return self._clock(columns, seconds)
        for name in self._names:
            if name not in columns and _CLOCK.fullmatch(self._example(name)):
                return self._clock([*columns, name], seconds + self._written(name, is_clock=True))
        for unit in "hour", "minute":
            if (values := self._part(unit)) is not None:
                columns, seconds = (
                    [*columns, self._units[unit]],
                    seconds + _SECONDS_IN[unit] * values,
                )
        return self._clock(columns, seconds)

    def _from_dates(self, name: str) -> Clock | None:
        """A column of whole dates, as text or as numbers."""
        example = self._example(name)
        is_named = DATE_NAME.fullmatch(name.lower()) is not None
        if is_date(example) and not _CLOCK.fullmatch(example):
            return self._with_time_of_day([name], self._written(name))
        first = self._table.columns[name].cell(0)
        if not is_named and not re.fullmatch(r"[12]\d{5}(\d\d){0,2}(\.0)?", first):
            return None
        if (values := self._numbers(name)) is None:
            return (
                self._with_time_of_day([name], self._written(name))
                if re.search(r"\d", example)
                else None
            )
        if not np.isfinite(values).any():
            return None
        seconds, low, high = packed_dates(values), np.nanmin(values), np.nanmax(values)
        if seconds is None and is_named:
            if SPREADSHEET_DAYS[0] <= low <= high < SPREADSHEET_DAYS[1]:
                seconds = np.round((values - _SPREADSHEET_EPOCH) * DAY, 2)
            elif 1e8 < low <= high < 5e12:
                seconds = values / (1000 if low > 1e11 else 1)
            else:
                return self._clock([name], values, are_dates=False)
        return None if seconds is None else self._with_time_of_day([name], seconds)

    def _from_years(self, name: str) -> Clock | None:
        """Years, with any columns for their parts."""
        years = self._numbers(name)
        if years is None or not np.isfinite(years).any() or np.nanmin(years) < 0:
            return None
        if np.nansum(years % 1) > 0:
            return self._clock([name], years, are_dates=False)
        columns, ones = [name], np.ones_like(years)
        parts = {unit: self._part(unit) for unit in ("month", "quarter", "day", "doy", "week")}
        months, days, extra = ones, ones, 0 * ones
        unit = next(
            (u for u in ("month", "doy", "week", "quarter", "day") if parts[u] is not None), None
        )
        if unit is None or (part := parts[unit]) is None or len(np.unique(years)) == len(years):
            return self._clock(columns, years, are_dates=False)
        columns.append(self._units[unit])
        if unit in ("month", "quarter"):
            months = part if unit == "month" else 3 * part - 2
            if unit == "month" and (day := parts["day"]) is not None:
                columns, days = [*columns, self._units["day"]], day
        elif unit == "week":
            # A year has 52 weeks or 53, and either ends just before the next begins.
            weeks = np.bincount(np.nan_to_num(years - np.nanmin(years)).astype(int), part == 53) > 0
            before = np.append(0, np.cumsum(weeks))[
                np.nan_to_num(years - np.nanmin(years)).astype(int)
            ]
            return self._clock(columns, 52 * years + before + part, are_dates=False)
        else:
            extra = (part - 1) * DAY
        seconds = seconds_of(years, months, days)
        return None if seconds is None else self._with_time_of_day(columns, seconds + extra)

    def _from_counter(self, name: str) -> Clock | None:
        """Times that are plain numbers. A column that only cycles, as months do, tells no time."""
        lowered = name.lower()
        is_named = _COUNTER_NAME.fullmatch(lowered) is not None
        if not is_named and not re.fullmatch(
            r"(1[5-9]|2[01])\d\d(\.0)?", self._table.columns[name].cell(0)
        ):
            return None
        if (values := self._numbers(name)) is None:
            return None
        distinct = np.unique(values[np.isfinite(values)])
        if len(distinct) < 4 or (len(distinct) < len(values) and _unit_of(name)):
            return None
        steps = np.diff(distinct)
        is_even = np.mean(np.isclose(steps, np.median(steps), rtol=0.01)) > 0.7
        if (
            is_named
            and (is_even or (np.diff(values) > 0).all() or (np.diff(values) < 0).all())
            and (
                len(distinct) == len(values)
                or np.mean(np.isclose(np.abs(np.diff(values)), steps.min())) > 0.6
            )
        ):
            return self._clock([name], values, are_dates=False)
        if not is_named and reason_to_set_aside(name, [values]) is Reason.TIME_INDEX:
            return self._clock([name], values, are_dates=False)
        return None

    def clocks(self) -> Iterator[Clock]:
        """The likeliest first."""
        for name in self._names:
            try:
                if clock := self._from_dates(name):
                    yield clock
            except NotDatesError as error:
                if self._options.time:
                    raise ValueError(f"--time: column {name!r}: {error}") from None
                note(f"{self._table.source}: {error}, so column {name!r} does not order the rows")
        if "year" in self._units and (clock := self._from_years(self._units["year"])):
            yield clock
        yield from filter(None, map(self._from_counter, self._names))

    def plain(self) -> Clock:
        """The one column that the user has named, as whatever it holds."""
        name, *others = self._names
        if others:
            raise ValueError(
                "--time: several columns must be a date and a time, or named as year, month and "
                "day are"
            )
        if (values := self._numbers(name)) is not None:
            return self._clock([name], values, are_dates=False)
        try:
            return self._clock(
                [name], self._written(name), not _CLOCK.fullmatch(self._example(name))
            )
        except NotDatesError as error:
            raise ValueError(f"--time: column {name!r}: {error}") from None


def find_clock(
    table: Table, reader: NumberReader, options: Options, group: str | None
) -> Clock | None:
    if options.time is not None and (options.time != "none" or "none" in table.columns):
        named = find_columns([options.time], table.columns, "--time")
        finder = _Finder(table, reader, options, named)
        whole = (clock for clock in finder.clocks() if set(clock.columns) >= {named[0]})
        clock = next(whole, None) or finder.plain()
        return Clock(tuple(named), clock.times)
    if options.time or not options.is_series:
        return None
    names = [name for name in table.columns if name != group]
    first = None
    for clock in _Finder(table, reader, options, names).clocks():
        values = clock.times.values[np.isfinite(clock.times.values)]
        if 2 * len(values) <= len(clock.times.values) or is_constant(values):
            continue
        first = first or clock
        # A date of birth or of publication repeats, where the time of each row does not.
        if group is not None or len(np.unique(values)) > 0.9 * len(values):
            return clock
    return first
