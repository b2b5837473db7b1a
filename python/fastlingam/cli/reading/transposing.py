"""Tables with their variables in rows."""

from __future__ import annotations

import re

import numpy as np
import pyarrow as pa

from .codes import Codes
from .notices import note
from .numbers import NumberReader, Text
from .options import Options
from .spelling import clean_name, is_word
from .table import Column, Table, made_unique

_NAMES_VARIABLES = re.compile(
    r"(.*[_ .])?(genes?|probe(set)?|feature|variable|indicator|series|metabolite|protein|transcript"
    r"|otu|asv|taxon|symbol)([_ .]?(id|name|symbol))?|id_ref|ensembl.*"
)
_SAMPLE = re.compile(
    r"(s|sample|patient|subject|rep|cell|gsm|[sed]rr)[_ .-]?\d+|tcga-.*|(19|20)\d\d"
)
_LABEL = "sample"


def hint_at_transposing(table: Table) -> None:
    name, *others = table.columns
    column, n_rows = table.columns[name], len(table.positions)
    if len(others) < 3 or column.written is None:
        return
    has_sample_names = all(_SAMPLE.fullmatch(other.lower()) for other in others[-20:])
    if not has_sample_names and not _NAMES_VARIABLES.fullmatch(name.lower()):
        return
    cells = [column.cell(row) for row in range(min(n_rows, 200))]
    if len(set(cells)) == len(cells) and all(
        is_word(cell) and cell[0].isalpha() for cell in cells[:20]
    ):
        note(
            f"{table.source}: each column is taken for a variable; if the variables are the rows, "
            f"which column {name!r} names, use --transpose"
        )


def transposed(table: Table, options: Options) -> Table:
    """The first column of text gives the names, and the old names label the new rows."""
    reader = NumberReader(table, options, Codes.declared(options.missing_values).words)
    read = {name: reader.read(name) for name in table.columns}
    texts = [name for name, values in read.items() if isinstance(values, Text)]
    corner = next(iter(read))
    if not texts and (corner == "unnamed 1" or _NAMES_VARIABLES.fullmatch(corner.lower())):
        texts = [corner]  # names that are numbers, as those of probes may be
    samples = {name: v for name, v in read.items() if name not in texts and not isinstance(v, Text)}
    if not samples:
        raise ValueError("--transpose found no column of numbers")
    rows = range(len(table.positions))
    options_of_names = [
        [clean_name(table.columns[name].cell(row)) for row in rows] for name in texts
    ]
    names = max(
        options_of_names, key=lambda own: len(set(own)), default=[f"x{row}" for row in rows]
    )
    source_of_names = texts[options_of_names.index(names)] if texts else None
    names = [name or f"unnamed {row + 1}" for row, name in enumerate(names)]
    *names, label = made_unique([*names, _LABEL])
    values = np.stack(list(samples.values()), axis=1)
    columns = {label: Column(pa.chunked_array([list(samples)]))}
    columns |= {name: Column(stored=own) for name, own in zip(names, values, strict=True)}
    naming = f", named by column {source_of_names!r}" if texts else ""
    note(f"{table.source}: transposed the table, so its rows are the variables{naming}")
    for name in texts:
        if name != source_of_names:
            note(f"set aside column {name!r}, which holds text")
    headings = list(samples)
    return Table(
        table.source,
        columns,
        np.arange(len(samples)),
        lambda row: f"column {headings[row]!r}",
        labels=(label,),
    )
