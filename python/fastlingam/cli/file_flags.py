"""The flags that say how to read a file, and the tables that they lead to."""

from __future__ import annotations

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from dataclasses import fields
from typing import Any

from .._input.delimited import SEPARATORS
from .messages import tell_notices
from .reading import DEFAULT_MAX_SIZE, Options, Tables, UnreadableError, read_tables


def whole_number(least: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not text.isdecimal() or int(text) < least:
            raise ArgumentTypeError(f"expected a whole number from {least}, got {text!r}")
        return int(text)

    return parse


def _separator(text: str) -> str:
    character = {**SEPARATORS, "\\t": "\t"}.get(text, text)
    if len(character) != 1 or not character.isascii() or character in '"\r\n':
        raise ArgumentTypeError(f"expected {', '.join(SEPARATORS)} or one character, got {text!r}")
    return character


def _decimal(text: str) -> str:
    return {".": "point", ",": "comma"}.get(text, text)


def _encoding(text: str) -> str:
    try:
        "a".encode(text)
    except (LookupError, UnicodeError):
        raise ArgumentTypeError(f"unknown encoding {text!r}; one example is cp1251") from None
    return text


def add_reading_arguments(
    parser: ArgumentParser, *, one_table: bool = False, for_a_model: bool = False
) -> None:
    """A saved model settles the columns, the covariates and the transforms itself."""
    takes_several = not (one_table or for_a_model)
    parser.add_argument(
        "files",
        nargs="+" if takes_several else 1,
        metavar="FILE",
        help="a table with one column per variable: CSV or other text, Excel, Parquet, Stata, "
        "SPSS, .npy, .h5ad or Matrix Market, gzipped or not; - is standard input"
        + "; several files are groups"
        * takes_several,
    )

    add = parser.add_argument_group("columns and rows").add_argument
    if not one_table:
        add("--group", metavar="COLUMN", help="the column that names each row's group")
    if not for_a_model:
        for flag, purpose in ("--columns", "use only"), ("--exclude", "leave out"):
            explanation = f"{purpose} these columns; may be repeated"
            add(flag, action="append", default=[], metavar="A,B", help=explanation)
        add(
            "--covariates",
            action="append",
            default=[],
            metavar="A,B",
            help="columns of numbers or labels, such as batches, to allow for; total_counts "
            "stands for sequencing depth",
        )
    add(
        "--missing",
        choices=["error", "drop", *["impute"] * (not one_table)],
        default="error",
        help="what to do with missing cells: refuse them (the default), drop their rows"
        + ", or fill them in" * (not one_table),
    )
    add(
        "--empty-rows",
        choices=["split", "skip"],
        help="whether an empty row interrupts a time series (default with --lags: split)",
    )

    add(
        "--missing-values",
        action="append",
        default=[],
        metavar="A,B",
        help="codes that stand for a missing cell, such as -999; or none",
    )
    # argparse would take a list such as -999,-99 for a flag.
    parser._negative_number_matcher = re.compile(r"-[\d.]")
    add("--transpose", action="store_true", help="the variables are in rows")

    add = parser.add_argument_group("time and transforms").add_argument
    add("--time", metavar="COLUMN", help="each row's time, or none (detected for a time series)")
    add("--dates", choices=["day-first", "month-first", "year-first"], help="how to read 01/02/03")
    transforms = ("--log", "logarithms"), ("--difference", "changes from row to row")
    for flag, purpose in () if for_a_model else transforms:
        explanation = f"fit the {purpose} of all columns, or of these"
        add(flag, action="append", nargs="?", const="", default=[], metavar="A,B", help=explanation)

    add = parser.add_argument_group("the file's form (detected unless given)").add_argument
    add("--sheet", metavar="NAME", help="a workbook's sheet, by name or by number from 1")
    add("--header", choices=["yes", "no"], help="whether the first row holds the names")
    add(
        "--skip-rows", type=whole_number(0), metavar="N", help="the number of lines above the table"
    )
    add("--separator", type=_separator, metavar="SEP", help=f"{', '.join(SEPARATORS)} or a sign")
    add("--decimal", type=_decimal, choices=["point", "comma"], help="the decimal mark")
    add("--encoding", type=_encoding, metavar="NAME", help="such as cp1251 or shift_jis")
    add(
        "--max-size",
        type=whole_number(0),
        default=DEFAULT_MAX_SIZE,
        metavar="MB",
        help=f"refuse a file that is larger, or expands to more (default: {DEFAULT_MAX_SIZE})",
    )


def add_regulators(add: Callable[..., object]) -> None:
    add("--regulators", metavar="FILE", help="the only possible causes, one name to a line")


def tables_from(args: Namespace) -> Tables:
    """Reads the files that the flags name, and tells the notices."""
    given: dict[str, Any] = {
        field.name: getattr(args, field.name, field.default) for field in fields(Options)
    }
    is_series = given["is_series"] = getattr(args, "lags", None) is not None or bool(
        args.difference
    )
    given["empty_rows"] = args.empty_rows or ("split" if is_series else "skip")
    try:
        tables = read_tables(args.files, Options(**given))
    except UnreadableError as error:
        tell_notices(error.notices)
        raise
    tell_notices(tables.notices)
    return tables
