"""Columns that have types, and .npy files."""

from __future__ import annotations

import io
from tokenize import TokenError
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from .options import Options
from .spelling import clean_name
from .table import Column, Table, named


def read_npy(data: bytes, options: Options, source: str) -> Table:
    try:
        array = np.load(io.BytesIO(data), allow_pickle=False)
    except (ValueError, EOFError, SyntaxError, TokenError) as error:
        if "allow_pickle" in str(error):
            raise ValueError("it holds pickled objects; save an array of numbers") from None
        raise ValueError(f"the .npy file is damaged or cut short ({error})") from None
    if array.dtype.names:
        names, columns = list(array.dtype.names), [array[name] for name in array.dtype.names]
    else:
        columns = list(array.T) if array.ndim == 2 else [array]
        names = [f"x{index}" for index in range(len(columns))]
    if any(column.ndim != 1 for column in columns):
        raise ValueError(f"expected rows and columns, but the array's shape is {array.shape}")
    return typed_table(source, names, [_from_numpy(column) for column in columns], len(array))


def typed_table(source: str, names: list[str], columns: list[Column], n_rows: int) -> Table:
    if not n_rows or not columns:
        raise ValueError("it is empty")
    by_name = named([clean_name(name) for name in names], columns)
    return Table(source, by_name, np.arange(n_rows), lambda row: f"row {row + 1}")


def _from_numpy(values: NDArray[Any]) -> Column:
    if values.dtype.kind in "fiu":
        return Column(stored=values.astype(float))
    return Column(pa.chunked_array([values.astype(str).tolist()]))


def from_arrow(cells: pa.ChunkedArray) -> Column:
    if pa.types.is_floating(cells.type) or pa.types.is_integer(cells.type):
        return Column(stored=np.asarray(cells, dtype=float))
    if pa.types.is_decimal(cells.type):
        return Column(stored=np.asarray(cells.cast(pa.string()).cast(pa.float64())))
    if pa.types.is_timestamp(cells.type):
        cells = cells.cast(pa.timestamp(cells.type.unit))  # a zone would need a zone database
    if not pa.types.is_duration(cells.type):
        try:
            return Column(cells.cast(pa.string()))
        except pa.ArrowException:
            pass
    return Column(pa.chunked_array([[f"<{cells.type}>"] * len(cells)], pa.string()))
