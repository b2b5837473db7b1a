"""Picks a reader by a file's first bytes. Its name may mislead, and standard input has none."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Sequence

from ..._input.naming import prefixed
from .arrays import read_npy
from .delimited import read_delimited
from .matrices import matrix_in, read_h5ad, read_matrix_market
from .options import Options
from .source import read_bytes, source_name
from .table import Table
from .transposing import hint_at_transposing, transposed

# Before its release 13, Stata starts with its version, the byte order, and then 1 and 0.
_STATA = re.compile(rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01\x00")
_SPSS = re.compile(rb"\$FL[23]@\(#\)")
_WORKBOOK = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_files(paths: Sequence[str], options: Options) -> list[Table]:
    path, count = Counter(paths).most_common(1)[0]
    if count > 1:
        raise ValueError(f"{source_name(path)} is given more than once")
    tables = []
    for path in paths:
        with prefixed(source_name(path)):
            table = _read_file(matrix_in(path) if os.path.isdir(path) else path, options)
            if not table.is_matrix and options.transpose:
                table = transposed(table, options)
            elif not table.is_matrix:
                hint_at_transposing(table)
            tables.append(table)
    return tables


def _read_file(path: str, options: Options) -> Table:
    source = source_name(path)
    data = read_bytes(path, options.max_size)
    if data[:4] in _WORKBOOK:
        from .workbook import read_workbook

        return read_workbook(bytes(data), options, source)
    if options.sheet is not None:
        raise ValueError("--sheet is for Excel workbooks, and this is not one")
    # A header may start with the name PAR1, but no control byte follows it there.
    if data[:5] == b"PAR1\x15" or data[:4] == data[-4:] == b"PAR1":
        from .parquet import read_parquet

        return read_parquet(bytes(data), options, source)
    if data[:8] == b"\x89HDF\r\n\x1a\n":
        if options.transpose:
            raise ValueError(
                "--transpose is not for .h5ad files, which say what their variables are"
            )
        return read_h5ad(bytes(data), options, source)
    if data[:14].lower() == b"%%matrixmarket":
        return read_matrix_market(bytes(data), options, path, source)
    if data[:6] == b"\x93NUMPY":
        return read_npy(bytes(data), options, source)
    if _STATA.match(data[:20]) or _SPSS.match(data[:20]):
        from .statistical import read_statistical

        return read_statistical(
            bytes(data), "SPSS" if data[:1] == b"$" else "Stata", options, source
        )
    return read_delimited(data, options, source)
