"""Parquet files. A column is decoded only if it is needed."""

from __future__ import annotations

import json
from contextlib import suppress
from dataclasses import replace

import pyarrow as pa
import pyarrow.parquet

from .arrays import from_arrow, typed_table
from .names import find_columns
from .options import Options
from .source import require_size
from .spelling import clean_name, is_missing, is_word
from .table import Table

_PROBED_ROWS = 20
_BATCH_ROWS = 1024
_LONGEST_LABEL = 64


def _index_columns(schema: pa.Schema) -> list[str]:
    """Those that pandas made of a frame's index."""
    with suppress(ValueError, KeyError, TypeError):
        listed = json.loads((schema.metadata or {})[b"pandas"])["index_columns"]
        return [clean_name(name) for name in listed if isinstance(name, str)]
    return []


def _is_flat(kind: pa.DataType) -> bool:
    """Whether each cell has a small, fixed size."""
    return bool(pa.types.is_primitive(kind) or pa.types.is_decimal(kind))


def _first_words(file: pyarrow.parquet.ParquetFile, field: pa.Field) -> list[str] | None:
    """The first filled cells, if they are all text."""
    if pa.types.is_nested(field.type):
        return [f"<{field.type}>" + " " * _LONGEST_LABEL]
    batch = next(file.iter_batches(_PROBED_ROWS, columns=[field.name], use_threads=False))
    cells = [str(cell)[: 2 * _LONGEST_LABEL] for cell in batch.column(0).to_pylist()]
    filled = [cell for cell in cells if not is_missing(cell.strip())]
    return (
        filled
        if filled and all(is_word(cell.strip()) and not cell[0].isdigit() for cell in filled)
        else None
    )


def _read(file: pyarrow.parquet.ParquetFile, options: Options, source: str) -> Table:
    schema = file.schema_arrow
    fields = dict(zip(map(clean_name, schema.names), schema, strict=True))
    n_rows = file.metadata.num_rows
    if not n_rows or not fields:
        raise ValueError("it is empty")

    def named_in(*lists: str | None) -> set[str]:
        # A name that this file lacks is reported later, with those of all the files in view.
        found: set[str] = set()
        for text in filter(None, lists):
            with suppress(ValueError):
                found.update(find_columns([text], fields, ""))
        return found

    needed = named_in(*options.columns, *options.covariates, options.group, options.time)
    excluded = named_in(*options.exclude)
    is_chosen = bool(named_in(*options.columns)) and not options.transpose
    wanted, unread = [], {}
    for name, field in fields.items():
        is_unused = name in excluded or is_chosen
        words = None if name in needed or _is_flat(field.type) else _first_words(file, field)
        # Any short column may tell the time, or the unit of a panel.
        is_clue = options.transpose or (options.is_series and not pa.types.is_floating(field.type))
        if (
            name not in needed
            and (is_unused or words)
            and not (is_clue and len(max(words or [""], key=len)) <= _LONGEST_LABEL)
        ):
            unread[name] = words[0].strip() if words else ""
        else:
            wanted.append(field)

    require_size(8 * n_rows * len(wanted), options.max_size, "it expands to")
    asked = [field.name for field in wanted]
    if all(_is_flat(field.type) for field in wanted):
        cells = file.read(asked)
    else:
        batches, size = [], 0
        for batch in file.iter_batches(_BATCH_ROWS, columns=asked):
            batches.append(batch)
            require_size(size := size + batch.nbytes, options.max_size, "it expands to")
        cells = pa.Table.from_batches(batches)
    if not cells.num_columns:
        raise ValueError("no column of numbers is left to fit")
    own_names = [clean_name(name) for name in cells.column_names]
    table = typed_table(source, own_names, list(map(from_arrow, cells.columns)), n_rows)
    return replace(table, labels=tuple(_index_columns(schema)), unread=unread)


def read_parquet(data: bytes, options: Options, source: str) -> Table:
    try:
        return _read(pyarrow.parquet.ParquetFile(pa.BufferReader(data)), options, source)
    except MemoryError:
        raise
    except (pa.ArrowException, OSError, StopIteration) as error:
        raise ValueError(f"the Parquet file is damaged or cut short ({error})") from None
