"""Matrices that name their variables apart from their cells: .h5ad and Matrix Market."""

from __future__ import annotations

import io
import os
import re
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import pyarrow as pa

from ..._input.memory import check_memory
from ..._input.naming import listing, prefixed
from ..._input.tables import shape_in_words
from .notices import note
from .options import Options
from .source import read_bytes, require_size
from .spelling import clean_name
from .table import Column, Table, made_unique

#: What follows a matrix's own prefix in the name of the file that names its genes.
_GENE_FILES = ("features.tsv", "genes.tsv", "features.txt", "genes.txt", ".mtx_rows")
_MATRIX_ENDING = re.compile(r"(matrix)?\.mtx(\.gz)?$", re.IGNORECASE)


def _require_room(shape: tuple[int, ...], options: Options) -> None:
    cells = shape[0] * shape[1]
    require_size(8 * cells, options.max_size, "with all its zeros, it expands to")
    check_memory(f"a table of {shape_in_words(*shape)}", 16 * cells, "use a smaller one")
    if not cells:
        raise ValueError("it is empty")


def _table(source: str, matrix: Any, names: list[str], labels: dict[str, Column]) -> Table:
    if matrix.dtype.kind not in "biuf":
        raise ValueError(f"it holds values of type {matrix.dtype}, and not real numbers")
    by_column = matrix.T.astype(np.float64)
    values = np.ascontiguousarray(by_column.toarray() if hasattr(matrix, "toarray") else by_column)
    unique = made_unique([*map(clean_name, names), *map(clean_name, labels)])
    cells = [*(Column(stored=own) for own in values), *labels.values()]
    return Table(
        source,
        dict(zip(unique, cells, strict=True)),
        np.arange(values.shape[1]),
        lambda row: f"row {row + 1}",
        labels=tuple(unique[len(names) :]),
        is_matrix=True,
    )


def _from_series(cells: Any) -> Column:
    if cells.dtype.kind in "iuf":
        return Column(stored=cells.to_numpy(dtype=np.float64, na_value=np.nan))
    text = [None if gap else str(cell) for cell, gap in zip(cells, cells.isna(), strict=True)]
    return Column(pa.chunked_array([text], pa.string()))


def _unless_damaged(kind: str, read: Callable[[], Any]) -> Any:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return read()
    except MemoryError:
        raise
    # Damage can make these readers raise nearly anything.
    except Exception as error:
        reason = str(error).partition("\n")[0]
        raise ValueError(f"the {kind} file is damaged or cut short ({reason})") from None


def read_h5ad(data: bytes, options: Options, source: str) -> Table:
    """It reads X, and obs for the flags that name its columns."""
    try:
        import h5py
        from anndata.io import read_elem
    except ModuleNotFoundError:
        raise ValueError("reading it needs anndata; install fastlingam's 'anndata' extra") from None
    with _unless_damaged("HDF5", lambda: h5py.File(io.BytesIO(data), "r")) as file:
        if not _unless_damaged("HDF5", lambda: all(key in file for key in ("X", "obs", "var"))):
            raise ValueError("it is HDF5, but no .h5ad file with X, obs and var")
        obs, var = _unless_damaged(
            ".h5ad", lambda: [read_elem(file[key]) for key in ("obs", "var")]
        )
        if not (hasattr(obs, "iloc") and hasattr(var, "iloc")):
            raise ValueError("it is in an old form of .h5ad; open and save it with anndata")
        _require_room((len(obs), len(var)), options)

        def checked_matrix() -> Any:
            stored = file["X"]
            if tuple(stored.attrs.get("shape", getattr(stored, "shape", ()))) != (
                len(obs),
                len(var),
            ):
                raise ValueError("the shape of X is not that of obs and var")
            matrix = read_elem(stored)
            if hasattr(matrix, "check_format"):
                matrix.check_format()
            return matrix

        matrix = _unless_damaged(".h5ad", checked_matrix)
    labels = {str(name): _from_series(cells) for name, cells in obs.items()}
    return _table(source, matrix, list(map(str, var.index)), labels)


def matrix_in(folder: str) -> str:
    """The path of the one Matrix Market file in a folder, as 10x Genomics leaves it; or else the
    folder's."""
    found = [name for name in os.listdir(folder) if _MATRIX_ENDING.search(name)]
    return os.path.join(folder, found[0]) if len(found) == 1 else folder


def _gene_file(path: str) -> str | None:
    prefix = _MATRIX_ENDING.sub("", path)
    starts = (
        prefix,
        f"{prefix}_",
        f"{prefix}.",
        f"{prefix}matrix",
        os.path.join(os.path.dirname(path), ""),
    )
    paths = (
        start + name + zipped for start in starts for name in _GENE_FILES for zipped in ("", ".gz")
    )
    return next(filter(os.path.isfile, paths), None) if path != "-" else None


def _gene_names(path: str, options: Options) -> list[str]:
    """10x Genomics has an identifier first, and then the symbol that lists of regulators use."""
    with prefixed(path):
        text = bytes(read_bytes(path, options.max_size)).decode("utf-8-sig", "replace")
    rows = [line.split("\t") for line in text.splitlines() if line.strip()]
    if len(kinds := {row[2] for row in rows if row[2:]}) > 1:
        note(f"{path}: all its kinds of feature are variables ({listing(sorted(kinds))})")
    return [(row[1].strip() if row[1:] else "") or row[0] for row in rows]


def read_matrix_market(data: bytes, options: Options, path: str, source: str) -> Table:
    """The variables are its columns, unless a file beside it names its rows."""
    from scipy.io import mminfo, mmread

    kind = "Matrix Market"
    rows, columns, entries, *_ = _unless_damaged(kind, lambda: mminfo(io.BytesIO(data)))
    _require_room((rows, columns), options)
    if entries > len(data):
        raise ValueError(f"the {kind} file is damaged or cut short (it promises {entries} entries)")
    # SciPy's reader needs the last line to end.
    matrix = _unless_damaged(kind, lambda: mmread(io.BytesIO(data + b"\n")))
    if (gene_file := _gene_file(path)) is None:
        if not options.transpose:
            note(
                f"{source}: no features.tsv or genes.tsv lies beside it, so its columns are the "
                "variables; if they are the rows, use --transpose"
            )
        matrix = matrix.T if options.transpose else matrix
        return _table(source, matrix, [f"x{j}" for j in range(matrix.shape[1])], {})
    names = _gene_names(gene_file, options)
    if len(names) not in (rows, columns):
        raise ValueError(
            f"it has {shape_in_words(rows, columns)}, but {gene_file} has {len(names)} names"
        )
    side = "rows" if len(names) == rows else "columns"
    note(f"{source}: its {side} are the variables, named by {gene_file}")
    return _table(source, matrix.T if side == "rows" else matrix, names, {})
