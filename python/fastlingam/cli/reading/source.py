"""The bytes of a file or of standard input, unpacked and within the size limit."""

from __future__ import annotations

import gzip
import io
import mmap
import os
import sys
import zlib
from typing import IO

#: A large file is mapped, because copying it takes a third as long as parsing it.
Content = bytes | mmap.mmap

_MEGABYTE = 1_000_000
_BEST_GZIP_RATIO = 1032


def source_name(path: str) -> str:
    return "standard input" if path == "-" else path


def require_size(size: int, max_size: int, subject: str = "it is") -> None:
    if size > max_size * _MEGABYTE:
        raise ValueError(f"{subject} over the limit of {max_size} MB; --max-size raises the limit")


def read_bytes(path: str, max_size: int) -> Content:
    data: Content
    if path == "-":
        if sys.stdin is None or sys.stdin.isatty():
            raise ValueError("nothing is piped in")
        data = _read_stream(sys.stdin.buffer, max_size)
    else:
        with open(path, "rb") as file:
            size = os.fstat(file.fileno()).st_size
            require_size(size, max_size)
            data = (size > _MEGABYTE and _mapped(file)) or _read_stream(file, max_size)
    return _gunzip(bytes(data), max_size) if data[:2] == b"\x1f\x8b" else data


def _mapped(file: IO[bytes]) -> mmap.mmap | None:
    try:
        return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    except OSError:
        return None  # not every file system can


def _read_stream(stream: IO[bytes] | gzip.GzipFile, max_size: int, subject: str = "it is") -> bytes:
    gathered = io.BytesIO()
    while block := stream.read(_MEGABYTE):
        gathered.write(block)
        require_size(gathered.tell(), max_size, subject)
    return gathered.getvalue()


def _gunzip(data: bytes, max_size: int) -> bytes:
    # The trailer allows a refusal before any work. It can understate, so the stream is counted too.
    stated = int.from_bytes(data[-4:], "little")
    if stated <= _BEST_GZIP_RATIO * len(data):
        require_size(stated, max_size, "unless it is cut short, it expands to")
    try:
        return _read_stream(gzip.GzipFile(fileobj=io.BytesIO(data)), max_size, "it expands to")
    except (OSError, EOFError, zlib.error) as error:
        raise ValueError(f"the gzip file is damaged or cut short ({error})") from None
