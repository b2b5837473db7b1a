"""Between column numbers and the names that users give and that messages show."""

from __future__ import annotations

import numbers
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, SupportsIndex

from .. import _core
from .._support.types import Names, Variable
from .._support.warn import warn

_MAX_LISTED = 8


def column_label(names: Names, index: SupportsIndex) -> str:
    """A column as messages show it: its quoted name, or its number."""
    return str(index) if names is None else repr(names[index])


def listing(items: Sequence[str]) -> str:
    """The first few items, and how many more there are."""
    hidden = len(items) - _MAX_LISTED
    return ", ".join(items[:_MAX_LISTED]) + (f" and {hidden} more" if hidden > 0 else "")


@contextmanager
def prefixed(subject: str) -> Iterator[None]:
    """Says which of several inputs an error is about."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{subject}: {error}") from None


def variable_index(variable: Variable, names: Names, n_variables: int) -> int:
    """The position of a variable that is given by position or by name."""
    if isinstance(variable, str):
        if names is None:
            raise ValueError(f"cannot find {variable!r}: the data had no column names")
        if variable not in names:
            known = listing([repr(name) for name in names])
            raise ValueError(f"there is no column {variable!r}; the columns are {known}")
        return names.index(variable)
    if not isinstance(variable, numbers.Integral) or not 0 <= variable < n_variables:
        raise ValueError(f"{variable!r} is not a column number from 0 to {n_variables - 1}")
    return int(variable)


class VariableFinder:
    """`variable_index` for many variables of a wide table."""

    def __init__(self, names: Names, size: int) -> None:
        self._names, self._size = names, size
        self._places = {name: j for j, name in enumerate(names or ())}

    def __call__(self, variable: Variable) -> int:
        if isinstance(variable, str) and variable in self._places:
            return self._places[variable]
        return variable_index(variable, self._names, self._size)


def rows_like_columns(matrix: Any) -> Any:
    """A data frame whose rows bear its columns' labels, with both in the same order."""
    if not hasattr(matrix, "iloc") or not hasattr(matrix, "columns"):
        return matrix
    rows, columns = list(matrix.index), list(matrix.columns)
    is_square = len(rows) == len(columns) == len(set(rows)) and set(rows) == set(columns)
    return matrix.loc[columns] if is_square else matrix


def places_by_name(own: Names, names: Names, size: int) -> list[int]:
    """Where each of the data's variables is in a square matrix that has its `own` names."""
    if own and names and set(own) == set(names):
        return list(map(VariableFinder(own, size), names))
    if own and names and set(own) & set(names):
        unknown = listing([repr(name) for name in sorted(set(own) - set(names), key=own.index)])
        warn(f"a matrix names {unknown}, which the data lack, so it is matched by position")
    return list(range(size))


@contextmanager
def naming_columns(
    labels: Sequence[str] | ColumnLabels, groups: Sequence[str] = ()
) -> Iterator[None]:
    """Rewrites the core's complaints about numbered columns with the given labels."""
    try:
        yield
    except _core.DataError as error:
        pattern, columns, group = error.args
        shown = [labels[j] for j in columns]
        slots = {"{first}": shown[0], "{rest}": listing(shown[1:])}
        message = re.sub(r"\{first\}|\{rest\}", lambda slot: slots[slot[0]], pattern)
        raise ValueError(f"{groups[group]}: {message}" if group >= 0 else message) from None


class ColumnLabels:
    """Labels for the columns, and then for their values at each lag. Only errors ask for any."""

    def __init__(self, names: Names, size: int) -> None:
        self._names, self._size = names, size

    def __getitem__(self, column: SupportsIndex) -> str:
        lag, variable = divmod(int(column), self._size)
        return column_label(self._names, variable) + f" at lag {lag}" * (lag > 0)
