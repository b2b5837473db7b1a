"""The forms of a text file."""

import argparse
import codecs
import re

import numpy as np
import pytest

from fastlingam.cli.file_flags import add_reading_arguments, tables_from
from fastlingam.cli.reading import read_records

NAMES = ("Höhe", "rain mm", "count")
ROWS = [[1250.5, -0.25, 7], [980.25, 3.5, 1200], [2100.75, 1.75, 3], [15.5, -12.5, 40]]
CLEAN = "Höhe,rain mm,count\n1250.5,-0.25,7\n980.25,3.5,1200\n2100.75,1.75,3\n15.5,-12.5,40\n"
HEADER, BODY = CLEAN.split("\n", 1)
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "table.csv"


@pytest.fixture
def read(path):
    def read(content, *flags):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        parser = argparse.ArgumentParser()
        add_reading_arguments(parser)
        tables = tables_from(parser.parse_args([str(path), *flags]))
        ((run,),) = tables.runs.values()
        return tables.names, run.tolist()

    return read


FORMS = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    "cp1252": CLEAN.encode("cp1252"),
    "decomposed accent": CLEAN.replace("ö", "o\N{COMBINING DIAERESIS}"),
    **{f"line end {end!r}": CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n")},
    **{f"separator {sign!r}": CLEAN.replace(",", sign) for sign in (";", "\t", "|", " , ")},
    "dashes for units": f"{HEADER}\n,-,-\n{BODY}",
    "no last line end": CLEAN.strip(),
    "spaces": '  Höhe  "rain mm" count\n' + BODY.replace(",", "   ").replace("\n", " \n "),
    "spaces and decimal commas": 'Höhe "rain mm" count\n'
    + BODY.replace(",", " ").replace(".", ","),
    "quotes": "".join('"' + line.replace(",", '", "') + '"\n' for line in CLEAN.splitlines()),
    "decimal comma": GERMAN,
    "thousands points": GERMAN.replace("1250", "1.250").replace("1200", "1.200"),
    "thousands spaces": GERMAN.replace("1250", "1\N{NO-BREAK SPACE}250"),
    "thousands commas": CLEAN.replace("1250.5", '"1,250.5"').replace("1200", '"1,200"'),
    "minus signs": CLEAN.replace("-0.25", "\N{MINUS SIGN}0.25").replace("-12.5", "(12.5)"),
    "exponents": CLEAN.replace("1250.5", "1.2505D+003").replace("3.5", "+35e-1"),
    "units in cells": HEADER + "\n" + BODY.replace("\n", " kg\n"),
    "declared separator": "sep=;\n" + GERMAN,
    "empty rows": "\n" + CLEAN.replace("7\n", "7\n\n  \n,,\n") + ",,\n\n",
    "title": "Weather, by station\n\n" + CLEAN,
    "padded preamble": "Weather,,\nRows:,4,\nFrom,the office,\n,,\n" + CLEAN,
    "long preamble": "# a remark; with, signs 1\n" * 120 + CLEAN,
    "names over names": "place,weather,weather\n" + CLEAN,
    "units row": f"{HEADER}\nm,mm,pieces\n{BODY}",
    "rule": f"{HEADER}\n--,--,--\n{BODY}",
    "commented header": "# " + CLEAN,
    "separator after each row": f"{HEADER}\n" + BODY.replace("\n", ",\n"),
    "row names from R": f"{HEADER}\n"
    + "".join(f'"{i}",{line}\n' for i, line in enumerate(BODY.splitlines(), 1)),
    "totals": CLEAN + "Total,-7.5,1250\n",
    "footer": CLEAN + "\nSource: the office,,\nAll rights reserved\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_result(read, form):
    assert read(FORMS[form]) == (NAMES, ROWS)


@pytest.mark.parametrize(
    ("form", "notice"),
    [
        ("cp1252", "line 1 is not UTF-8; read with the encoding cp1252, it has 'Höhe'"),
        ("title", "the table starts at line 3"),
        ("units row", "skipped line 2"),
        ("totals", "skipped line 6 ('Total')"),
        ("thousands points", "took the point in '1.200' (column 'count') to mark thousands"),
        ("units in cells", "column 'count' without its unit 'kg'"),
    ],
)
def test_guesses_are_told(read, capsys, form, notice):
    read(CLEAN)
    assert not capsys.readouterr().err
    read(FORMS[form])
    assert notice in capsys.readouterr().err


@pytest.mark.parametrize(
    ("header", "separator", "encoding"),
    [("a,b", ",", "ascii"), ("ä,b", ",", "utf-8"), ("a,b", ",", "utf-16"), ("a,b", "  ", "ascii")],
)
def test_a_file_of_several_blocks(read, header, separator, encoding):
    rows = np.random.default_rng(0).normal(size=(120_000, 2)).tolist()
    text = header + "\n" + "".join(f"{a!r},{b!r}\n" for a, b in rows)
    assert read(text.replace(",", separator).encode(encoding)) == (tuple(header.split(",")), rows)


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\n\n"])
def test_a_file_that_is_parsed_in_pieces(read, end):
    values = np.random.default_rng(0).laplace(size=(1000, 3)).tolist()
    body = "".join(",".join(map(repr, row)) + end for row in values)
    assert read(f"a,b,c{end}{body * 160}")[1] == values * 160


def test_totals_without_a_label_are_told(read, capsys):
    assert read(CLEAN + "4347,-7.5,1250\n")[1] == [*ROWS, [4347, -7.5, 1250]]
    assert "line 6 is the sum of the rows above" in capsys.readouterr().err


def test_no_header(read, capsys):
    assert read(BODY) == (("x0", "x1", "x2"), ROWS)
    assert "--header yes" in capsys.readouterr().err
    assert read("Weather\n" + BODY)[1] == ROWS
    assert read(GERMAN.split("\n", 1)[1])[1] == ROWS


@pytest.mark.parametrize("first", ["0,1,2", "2019,2020,2021", "400,450,500"])
def test_a_header_of_numbers_needs_a_flag(read, first):
    text = f"{first}\n1.5,2.5,0.1\n0.5,3.5,0.7\n2.5,1.5,0.2\n"
    with pytest.raises(ValueError, match=r"line 1 .* use --header yes or --header no"):
        read(text)
    names, rows = read(text, "--header", "yes")
    assert (",".join(names), len(rows)) == (first, 3)
    assert read(text, "--header", "no")[1][0] == [float(cell) for cell in first.split(",")]


@pytest.mark.parametrize(
    ("mark", "name", "other"), [(".", "point", "comma"), (",", "comma", "point")]
)
def test_decimals_or_thousands_need_a_flag(read, mark, name, other):
    text = f"a;b\n12;3\n1{mark}234;5\n"
    with pytest.raises(
        ValueError, match=r"line 3: in '1.234' .* --decimal point or --decimal comma"
    ):
        read(text)
    assert read(text, "--decimal", name)[1] == [[12, 3], [1.234, 5]]
    assert read(text, "--decimal", other)[1] == [[12, 3], [1234, 5]]


def test_one_column(read):
    assert read("rain mm\n1,5\n2,25\n0\n7,5\n") == (("rain mm",), [[1.5], [2.25], [0], [7.5]])
    assert read("rain mm\n1.5\n\n2\n") == (("rain mm",), [[1.5], [2]])
    assert read("1,5\n7,25\n3,3\n")[1] == [[1, 5], [7, 25], [3, 3]]


def test_flags_settle_the_form(read):
    assert read("высота,b\n1,5\n3,2\n".encode("cp1251"), "--encoding", "cp1251")[0][0] == "высота"
    assert read(CLEAN.replace(",", ":"), "--separator", ":") == (NAMES, ROWS)
    assert read("a,b,c\n1,2,3\n" + CLEAN, "--skip-rows", "2") == (NAMES, ROWS)


@pytest.mark.parametrize("form", [str, lambda text: text.replace(",", ";").replace(".", ",")])
def test_values_are_exact(read, form):
    rng = np.random.default_rng(0)
    rows = (rng.normal(size=(500, 2)) * 10.0 ** rng.integers(-30, 30, size=(500, 2))).tolist()
    assert read(form("a,b\n" + "".join(f"{a!r},{b!r}\n" for a, b in rows)))[1] == rows


@pytest.mark.parametrize("row", [0, 1, 60_000])
def test_a_stray_word_is_found_on_its_line(read, row):
    lines = [f"{i * 7 % 11}.5,{i * 5 % 13}.125,plain" for i in range(60_010)]
    lines[row] = "1.5,oops,plain"
    with pytest.raises(ValueError, match=rf"line {row + 4}: column 'b' .* 'oops'"):
        read("A title\n\na,b,c\n" + "\n".join(lines))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('a,b\n1,"two\nlines"\n\n \n5,x\noops,y\n7,z\n', "line 7: column 'a' .* 'oops'"),
        ("a;b\n1,5;2\n2.5;3\n3,5;9\n", "line 3: column 'a' holds numbers with a decimal comma"),
        (CLEAN.replace("3.5,", ""), "line 3 has 2 cells, but the other rows have 3"),
        (CLEAN.replace("-0.25", "-0,25"), "line 2 has 4 cells, but the other rows have 3"),
        (CLEAN + "17.5,2", "line 6 has 2 cells"),
        (CLEAN.replace(".", ","), "line 1 has 3 names, but the rows below have 5 cells"),
        ('a,b\n1,x\n5,y\n2,"z\n7,w\n9,v\n', "line 4 has a quote that is never closed"),
        ('a,b\nx,1\ny,5\n"z,2\nw,7\n', "line 4 has a quote that is never closed"),
        ("", "it is empty"),
        (" \n\n", "it is empty"),
        (HEADER, "no rows of numbers"),
        (bytes(range(256)) * 4, "binary"),
        (codecs.BOM_UTF16_LE + b"a\0b", "not valid utf-16"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_faults_get_one_line(command, path, content, message):
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    line = command("fit", path).error
    assert line.startswith(f"fastlingam: error: {path}: ")
    assert re.search(message, line), line


@pytest.mark.parametrize("separator", [",", ";", "\t", " , "])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_records(path, separator, encoding):
    records = [["cause", "effect"], ["PC 1", "Höhe 2"], ["PC 2", "NA"]]
    path.write_bytes("\r\n\r\n".join(map(separator.join, records)).encode(encoding))
    assert read_records(path)[0] == records
