"""How cells spell numbers, dates and gaps. The patterns suit both Python's re and Arrow's RE2."""

from __future__ import annotations

import re
import unicodedata

#: In lower case. A group may well be called "none" or "-", so labels have a shorter list.
MISSING_LABELS = ("", "na", "n/a", "#n/a", "<na>", "nan", "null", "\\n")
MISSING = (
    *MISSING_LABELS,
    *("n.a.", "#na", "-nan", "nat", "none", "nil", "missing"),
    *("*", "?", ".", "..", "...", "-", "--", "---", "\N{EN DASH}", "\N{EM DASH}"),
    *("#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!"),
    *(sign + word for sign in ("", "+", "-") for word in ("inf", "infinity", "\N{INFINITY}")),
)

FLAGS = {"true": 1.0, "false": 0.0, "yes": 1.0, "no": 0.0, "wahr": 1.0, "falsch": 0.0}
#: The powers of ten that a suffix stands for.
MAGNITUDES = {"[kK]": 3, "M|m[nl]n?|[Mm]io": 6, "B|bn": 9, "T|tn": 12}


def _number(decimal: str, thousands: str) -> str:
    whole = rf"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{thousands} '][0-9]{{3}})+)"
    return (
        rf"[+-]?(?:{whole}(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)(?:[eEdD][+-][0-9]+|[eE][0-9]+)?"
    )


NUMBER = {"point": _number(".", ","), "comma": _number(",", ".")}
ANY_NUMBER = f"(?:{NUMBER['point']}|{NUMBER['comma']})"

#: Other ways to write a sign or a thousands mark, and their plain forms.
RESPELLINGS = (
    ("[\N{MINUS SIGN}\N{EN DASH}]", "-"),
    ("\N{RIGHT SINGLE QUOTATION MARK}", "'"),
    (r"^\((.*[0-9].*)\)$", r"-\1"),
    (r"^([0-9][0-9., ']*)-$", r"-\1"),
    (r"^-([$€£¥]) ?", r"\1-"),
)
_WITH_UNIT = re.compile(
    rf"([$€£¥] ?)?{ANY_NUMBER}( ?[%$€£¥]| ?°[CF]?| [^\W\d][^\s,;|]{{0,9}}|[kcm]?[gm]|m?[sl])?"
)
_SCALED = re.compile(r"[+-]?[$€£¥]?\d+[.,]\d+[kKMBT]")

_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_DATE_FORMS = (
    r"\d{1,4}([-/.]) ?\d\d?\1 ?\d{1,4}\.?",
    r"\d{4}[-/ :]?[qmwh]\d\d?|q\d[-/ ]?\d{4}",
    r"\d{4}[-/]\d\d|\d\d?[-/]\d{4}|\d{4}[年년] ?\d\d?[月월].*",
    rf"\d{{4}}[-/ ]{_MONTH}(?:[-/ ]\d\d?)?",
    rf"(?:[a-z]{{3,9}},? )?(?:\d\d?[-./ ]*{_MONTH}[-./ ]*|{_MONTH}[-./ ]+)\d[\d, ]*",
    r"\d\d?:\d\d[:.\d]*",
)
_DATE = re.compile(f"(?:{'|'.join(_DATE_FORMS)})(?:[ t,_].*)?", re.IGNORECASE)


def clean_name(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).split())


def is_missing(cell: str) -> bool:
    return cell.lower() in MISSING


def is_comment(cells: list[str]) -> bool:
    """Unlike a row that starts with #N/A or with a label such as #12."""
    return re.match(r"[#%]+(\s|$)", cells[0]) is not None


def is_date(cell: str) -> bool:
    return _DATE.fullmatch(cell) is not None


def unit_of(cell: str) -> tuple[str, str] | None:
    """What stands before and after the number in a cell, or None if it is no number."""
    match = _WITH_UNIT.fullmatch(cell)
    if not match and (not cell.isascii() or cell.startswith(("(", "-")) or cell.endswith("-")):
        cell = unicodedata.normalize("NFKC", cell)
        for pattern, plain in RESPELLINGS:
            cell = re.sub(pattern, plain, cell)
        match = _WITH_UNIT.fullmatch(cell)
    return (match[1] or "", match[2] or "") if match else None


def is_number(cell: str) -> bool:
    # Without its decimals, a cell such as 3M is as likely to be a name.
    return unit_of(cell) is not None or _SCALED.fullmatch(cell) is not None


def is_word(cell: str) -> bool:
    return not is_missing(cell) and not is_number(cell)


def quoted(cell: str) -> str:
    return repr(cell if len(cell) <= 40 else f"{cell[:37]}...")
