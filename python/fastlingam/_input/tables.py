"""The one place where tables of data are checked.

Some messages hold phrases that scikit-learn's checks of an estimator look for.
"""

from __future__ import annotations

import numbers
from collections import Counter
from collections.abc import Callable, Mapping, Sequence, Sized
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from .. import _core
from .._support.advice import FIRST_FEW, USE_SEARCH
from .._support.text import counted
from .._support.types import FloatArray, IntArray, Names, Variable
from .._support.warn import warn
from .caveats import Caveat
from .memory import check_memory
from .naming import ColumnLabels, column_label, listing, prefixed

_MIN_ROWS_FOR_HSIC = 6


@dataclass(frozen=True, eq=False)
class Dataset:
    """A float64 table, finite but for any NaN that is to be filled in.

    It may be a view of the caller's array, so it is never written to.
    """

    values: FloatArray
    names: Names = None
    #: Whether it was a frame labelled 0, 1, 2, ..., as another may be in another order.
    is_numbered: bool = False
    #: What was skipped, set aside or guessed on the way from a file to this table.
    notices: tuple[str, ...] = ()
    caveats: tuple[Caveat, ...] = ()
    #: The files that it was read from.
    sources: tuple[str, ...] = ()
    #: Which rows of the user's table these are, if they are not all, in order.
    rows: IntArray | None = None
    #: The columns beside the variables, such as covariates, with their cells as they came.
    annotations: Mapping[Variable, Any] = field(default_factory=dict)
    #: By position: the labels of a column of text, whose cells hold positions among them.
    labels: Mapping[int, tuple[str, ...]] = field(default_factory=dict)

    @property
    def n_rows(self) -> int:
        return self.values.shape[0]

    @property
    def n_columns(self) -> int:
        return self.values.shape[1]


def is_annotated(X: Any) -> bool:
    """Whether it is AnnData."""
    return hasattr(X, "obs") and hasattr(X, "var_names")


def as_dataset(X: Any, *, with_missing: bool = False) -> Dataset:
    """Checks an array, a frame or AnnData, copying it only if it is not dense, aligned float64."""
    if isinstance(X, Dataset):
        return X
    if is_annotated(X):
        dataset = _from_annotated(X)
    elif hasattr(X, "toarray"):
        dataset = _from_sparse(X)
    elif hasattr(X, "columns") and hasattr(X, "shape"):
        dataset = _from_frame(X)
        dataset = replace(dataset, is_numbered=dataset.names is None)
    else:
        dataset = _from_array(X)
    if dataset.values.size == 0:
        lack = "feature(s)" if dataset.n_rows else "sample(s)"
        raise ValueError(
            f"the table is empty: it has 0 {lack} (shape={dataset.values.shape}) while a minimum "
            "of 1 is required."
        )
    _require_finite(dataset, with_missing)
    return dataset


def as_pair(x: Any, y: Any) -> Dataset:
    """Two variables, each a sequence or a single column, as the columns "x" and "y"."""
    columns = [np.asarray(values) for values in (x, y)]
    columns = [column[:, 0] if column.shape[1:] == (1,) else column for column in columns]
    if columns[0].ndim != 1 or columns[0].shape != columns[1].shape or not columns[0].size:
        shapes = " and ".join(str(column.shape) for column in columns)
        raise ValueError(f"x and y must be 1-D and equally long, not of shapes {shapes}")
    dataset = _from_columns(columns, ("x", "y"), len(columns[0]))
    for j, values in enumerate((x, y)):
        dataset.values[np.ravel(_mask(values)).nonzero()[0], j] = np.nan
    _require_finite(dataset)
    return dataset


def by_label(tables: Any) -> dict[Variable, Any]:
    keyed = tables.items() if isinstance(tables, Mapping) else enumerate(tables)
    return {int(k) if isinstance(k, numbers.Integral) else str(k): table for k, table in keyed}


def as_datasets(
    tables: Any,
    noun: str,
    names: Names = None,
    n_columns: int | None = None,
    *,
    with_missing: bool = False,
    read: Callable[..., Dataset] = as_dataset,
) -> dict[Variable, Dataset]:
    """Checks a list or dictionary of tables, and lines their columns up with each other."""
    if (
        getattr(tables, "ndim", 3) != 3
        or hasattr(tables, "columns")
        or is_annotated(tables)
        or not isinstance(tables, Sized)
    ):
        raise ValueError(
            f"expected a list of tables, one per {noun}, not a {type(tables).__name__}"
        )
    if not len(tables):
        raise ValueError(f"expected at least one {noun}, but the list is empty")
    datasets = {}
    follows_numbered = False
    for label, table in by_label(tables).items():
        with prefixed(f"{noun} {label!r}"):
            dataset = read(table, with_missing=with_missing)
            if follows_numbered and names is None and _are_shuffled_numbers(dataset.names):
                size = dataset.n_columns
                dataset = replace(matching(dataset, _numbers(size), size), names=None)
            follows_numbered |= dataset.is_numbered
            if n_columns is not None:
                dataset = matching(dataset, names, n_columns)
        datasets[label] = dataset
        names, n_columns = dataset.names, dataset.n_columns
    return {
        label: replace(data, names=names, is_numbered=False)
        if data.is_numbered or data.names != names
        else data
        for label, data in datasets.items()
    }


def _from_array(X: Any) -> Dataset:
    try:
        array = np.asarray(X)
    except ValueError as error:
        raise ValueError("the rows of the table differ in length") from error
    if array.dtype.names and array.ndim == 1:
        fields = array.dtype.names
        return _from_columns([array[name] for name in fields], fields, len(array))
    if array.ndim != 2:
        hint = (
            ". Reshape your data: pass X.reshape(-1, 1) for one variable, or (1, -1) for one row"
            * (array.ndim == 1)
        )
        got = f"shape {array.shape}" if array.ndim else f"a {type(X).__name__}"
        raise ValueError(f"expected a 2-D table with one row per observation, got {got}{hint}")
    if array.dtype.kind in "biuf":
        values = np.require(array, np.float64, "A")
    else:
        # NumPy turns a whole list into text if one cell is, which would hide the guilty column.
        cells = array if isinstance(X, np.ndarray) else np.array(X, dtype=object)
        values = _from_columns(list(cells.T), None, len(cells)).values
    mask = _mask(X)
    return Dataset(np.where(mask, np.nan, values) if mask is not False and np.any(mask) else values)


def _check_dense_size(shape: tuple[int, ...]) -> None:
    if len(shape) == 2:
        work = f"a table of {shape_in_words(*shape)}"
        check_memory(work, 8.0 * shape[0] * shape[1], "use fewer rows or columns")


def _from_sparse(X: Any) -> Dataset:
    """Centring fills in every zero, so the core has no use for the sparse form."""
    _check_dense_size(X.shape)
    return _from_array((X.astype(np.float64) if X.dtype.kind in "biuf" else X).toarray())


def _from_annotated(X: Any) -> Dataset:
    if X.X is None:
        raise ValueError("the AnnData has no X; set it to the layer that is to be used")
    names = _unique(tuple(map(str, X.var_names)), "; var_names_make_unique() renames them")
    # It may be on disk.
    _check_dense_size(X.shape)
    matrix = X.X.to_memory() if hasattr(X.X, "to_memory") else X.X
    dense = _from_sparse(matrix) if hasattr(matrix, "toarray") else _from_array(matrix)
    return Dataset(dense.values, names)


def _unique(names: Names, advice: str = "") -> Names:
    if repeated := [repr(name) for name, count in Counter(names or ()).items() if count > 1]:
        raise ValueError(
            f"column names must be unique, but these repeat: {listing(repeated)}{advice}"
        )
    return names


def _mask(X: Any) -> Any:
    return getattr(X, "mask", False) if isinstance(X, np.ndarray) else False


def _from_frame(frame: Any) -> Dataset:
    labels = list(getattr(frame, "column_names", frame.columns))
    # Labels that are just the positions add nothing; any other numbers must not pass for positions.
    names = None if labels == list(range(len(labels))) else _unique(tuple(map(str, labels)))
    if not hasattr(frame, "iloc"):
        return _from_columns([np.asarray(frame[label]) for label in labels], names, frame.shape[0])
    if all(isinstance(dtype, np.dtype) and dtype.kind in "biuf" for dtype in frame.dtypes):
        return Dataset(np.require(frame.to_numpy(dtype=np.float64), requirements="A"), names)
    return _from_columns([np.asarray(column) for _, column in frame.items()], names, len(frame))


def from_cells(columns: Sequence[Any], names: Names, with_missing: bool) -> Dataset:
    dataset = _from_columns(columns, names and _unique(names), len(columns[0]))
    _require_finite(dataset, with_missing)
    return dataset


def _from_columns(columns: Sequence[Any], names: Names, n_rows: int) -> Dataset:
    values = np.empty((n_rows, len(columns)), order="F")
    for j, column in enumerate(columns):
        if column.dtype.kind in "biuf" and column.ndim == 1:
            values[:, j] = column
            continue
        for row, cell in enumerate(column):
            number = as_number(cell)
            if number is None:
                raise _not_numeric(column_label(names, j), row, cell)
            values[row, j] = number
    return Dataset(values, names)


class _NotNumericError(ValueError, TypeError):
    """Bad input is a ValueError here, and an object in a table a TypeError in scikit-learn."""


def _not_numeric(column: str, row: int, cell: Any) -> ValueError:
    shown = repr(str(cell)) if isinstance(cell, str) else str(cell)
    message = (
        f"column {column} is not numeric: row {row} holds {shown}; "
        "convert the column to real numbers or leave it out"
    )
    if isinstance(cell, complex | np.complexfloating):
        return ValueError(f"{message}. Complex data not supported")
    try:
        float(cell if isinstance(cell, Sized) and not isinstance(cell, str | bytes) else 0)  # type: ignore[arg-type]
    except (TypeError, ValueError) as error:
        return _NotNumericError(f"{message} ({error})")
    return ValueError(message)


def as_number(cell: Any) -> float | None:
    if cell is None or type(cell).__name__ == "NAType":
        return np.nan
    if isinstance(cell, str | bytes | np.complexfloating | np.datetime64 | np.timedelta64):
        return None
    try:
        return float(cell)
    except (TypeError, ValueError, OverflowError):
        return None


def _require_finite(dataset: Dataset, with_missing: bool = False) -> None:
    values = dataset.values
    # One thread, since the user may have asked for no more.
    if _core.is_finite(values, (1, None)):
        return
    is_faulty = np.isinf(values) if with_missing else ~np.isfinite(values)
    kind = "infinite" if with_missing else "NaN or infinite"
    faults = [
        f"column {column_label(dataset.names, j)} has {counted(count, f'{kind} value')} "
        f"(the first in row {is_faulty[:, j].argmax()})"
        for j, count in enumerate(is_faulty.sum(axis=0).tolist())
        if count
    ]
    if faults and with_missing:
        raise ValueError(f"{listing(faults)}; write NaN for a value that is missing")
    if faults:
        hint = ", as LiNGAM(missing='impute') does" * bool(np.isnan(values).any())
        raise ValueError(f"{listing(faults)}; drop those rows or fill them in{hint}")


def shape_in_words(rows: int, columns: int) -> str:
    return f"{'only 1 sample' if rows == 1 else f'{rows} rows'} and {columns} columns"


def require_more_rows(dataset: Dataset, advice: str = "") -> None:
    """Regressions on all the other columns need more rows than there are columns."""
    if dataset.n_rows <= dataset.n_columns:
        raise ValueError(
            f"the table has {shape_in_words(dataset.n_rows, dataset.n_columns)}, but needs more "
            f"rows than columns{advice}"
        )


def require_rows_for_hsic(dataset: Dataset) -> None:
    if dataset.n_rows < _MIN_ROWS_FOR_HSIC:
        shape = shape_in_words(dataset.n_rows, dataset.n_columns)
        raise ValueError(f"the table has {shape}, but the tests need {_MIN_ROWS_FOR_HSIC} rows")


def require_rows_for_full_order(dataset: Dataset) -> None:
    most = dataset.n_rows - 2
    ways = [f"for the whole graph, {USE_SEARCH}"] * (dataset.n_rows >= _core.MIN_ROWS_WHEN_WIDE)
    ways += [f"to find the first q variables, use {FIRST_FEW}, with q at most {most}"] * (most > 0)
    require_more_rows(dataset, "".join(f"; {way}" for way in ways))


def wrong_width(estimator: object, found: int, expected: int) -> ValueError:
    return ValueError(
        f"X has {found} features, but {type(estimator).__name__} is expecting {expected} features "
        "as input"
    )


def _numbers(count: int) -> tuple[str, ...]:
    return tuple(map(str, range(count)))


def _are_shuffled_numbers(names: Names) -> bool:
    numbers = _numbers(len(names or ()))
    return names is not None and names != numbers and set(names) == set(numbers)


def matching(dataset: Dataset, names: Names, n_columns: int) -> Dataset:
    """The dataset with the given columns: matched by name if both have names, else by position."""
    if dataset.is_numbered and _are_shuffled_numbers(names):
        dataset = Dataset(
            dataset.values, _numbers(dataset.n_columns), annotations=dataset.annotations
        )
    if names is None and _are_shuffled_numbers(dataset.names):
        warn(
            "the columns are labelled with numbers that are not their positions; they are matched "
            "by position, since the other data had no names"
        )
    if names is None or dataset.names is None:
        if dataset.n_columns != n_columns:
            raise ValueError(f"the table has {dataset.n_columns} columns instead of {n_columns}")
        return Dataset(dataset.values, names or dataset.names, annotations=dataset.annotations)
    if dataset.names == names:
        return dataset
    wanted, places = set(names), {name: j for j, name in enumerate(dataset.names)}
    missing = [repr(name) for name in names if name not in places]
    extra = [repr(name) for name in dataset.names if name not in wanted]
    if missing or extra:
        faults = [f"lacks {listing(missing)}"] * bool(missing)
        faults += [f"has the unexpected {listing(extra)}"] * bool(extra)
        raise ValueError(f"the columns do not match: the table {' and '.join(faults)}")
    values = dataset.values[:, [places[name] for name in names]]
    return Dataset(values, names, annotations=dataset.annotations)


def column_labels(dataset: Dataset) -> ColumnLabels:
    return ColumnLabels(dataset.names, dataset.n_columns)
