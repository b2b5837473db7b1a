"""Picks a reader by a file's first bytes. Its name may mislead, and standard input has none."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from ..._input.naming import prefixed
from .arrays import read_npy, read_parquet
from .delimited import read_delimited
from .options import Options
from .source import read_bytes, source_name
from .table import Table

_WORKBOOK = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_files(paths: Sequence[str], options: Options) -> list[Table]:
    path, count = Counter(paths).most_common(1)[0]
    if count > 1:
        raise ValueError(f"{source_name(path)} is given more than once")
    return [_read_file(path, options) for path in paths]


def _read_file(path: str, options: Options) -> Table:
    source = source_name(path)
    with prefixed(source):
        data = read_bytes(path, options.max_size)
        if data[:4] in _WORKBOOK:
            from .workbook import read_workbook

            return read_workbook(bytes(data), options, source)
        if options.sheet is not None:
            raise ValueError("--sheet is for Excel workbooks, and this is not one")
        # A header may start with the name PAR1, but no control byte follows it there.
        if data[:5] == b"PAR1\x15" or data[:4] == data[-4:] == b"PAR1":
            return read_parquet(bytes(data), options, source)
        if data[:6] == b"\x93NUMPY":
            return read_npy(bytes(data), options, source)
        return read_delimited(data, options, source)
