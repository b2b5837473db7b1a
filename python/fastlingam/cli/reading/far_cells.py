"""Stray cells far from a sheet's table. The reader makes room for every cell in between."""

from __future__ import annotations

import io
import re
import zipfile
from functools import cache

import numpy as np

from ..._support.text import counted
from ..._support.types import IntArray
from .notices import note
from .source import require_size

_CELL = re.compile(
    rb'<(\w+:|)c\s[^>]*?\br=["\']([A-Z]{1,3})(\d{1,7})["\'][^>]*?(?:(?<!/)>.*?</\1c>|/>)', re.DOTALL
)
_FILLED = re.compile(rb'<(?:\w+:)?c\s[^>]*?\br=["\']([A-Z]{1,3})(\d{1,7})["\'][^>]*(?<!/)>')
_DIMENSION = re.compile(rb"<(\w+:)?dimension\s[^>]*/>")
_HARMLESS_AREA = 100_000
_MIN_GAPS = 500, 50
_BYTES_PER_CELL = 40


@cache
def _column_number(letters: bytes) -> int:
    return (26 * _column_number(letters[:-1]) if letters[:-1] else 0) + letters[-1] - 64


def _reach(places: IntArray, least_gap: int) -> int:
    """The last row or column before a wide gap that nearly no cell lies beyond."""
    places = np.sort(places)
    gaps = np.flatnonzero(np.diff(places) > least_gap)
    gaps = gaps[len(places) - gaps - 1 <= max(3, 0.01 * len(places))]
    return int(places[gaps[0] if gaps.size else -1])


def _trimmed(sheet: bytes, max_size: int, source: str) -> bytes:
    found = _FILLED.findall(sheet)
    rows = np.array([int(row) for _, row in found], dtype=np.int64)
    columns = np.array([_column_number(letters) for letters, _ in found], dtype=np.int64)
    if not found or rows.max() * columns.max() <= max(_HARMLESS_AREA, 4 * len(found)):
        return sheet
    height, width = map(_reach, (rows, columns), _MIN_GAPS)
    require_size(_BYTES_PER_CELL * height * width, max_size, "its sheet spans cells that take")
    if not (far := np.flatnonzero((rows > height) | (columns > width))).size:
        return sheet
    example = b"".join(found[far[0]]).decode()
    note(f"{source}: skipped {counted(len(far), 'cell')} far from the table, such as {example}")

    def kept(cell: re.Match[bytes]) -> bytes:
        return cell[0] if int(cell[3]) <= height and _column_number(cell[2]) <= width else b""

    return _DIMENSION.sub(b"", _CELL.sub(kept, sheet), 1)


def without_far_cells(data: bytes, max_size: int, source: str) -> bytes:
    """An .xlsx file without them."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        require_size(size, max_size, "it expands to")
        changed = {}
        for name in archive.namelist():
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                sheet = archive.read(name)
                if (trimmed := _trimmed(sheet, max_size, source)) is not sheet:
                    changed[name] = trimmed
        if not changed:
            return data
        result = io.BytesIO()
        with zipfile.ZipFile(result, "w") as copy:
            for name in archive.namelist():
                copy.writestr(name, changed.get(name) or archive.read(name))
    return result.getvalue()
