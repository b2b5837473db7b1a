"""Formats other than plain text, the size limit, and the public data sets."""

import argparse
import gzip
import io
import subprocess
import sys

import numpy as np
import openpyxl
import pandas as pd
import pytest

from fastlingam.cli.file_flags import add_reading_arguments, tables_from

VALUES = np.random.default_rng(0).uniform(size=(40, 2)).round(6)
FRAME = pd.DataFrame(VALUES, columns=["a", "b"])
CSV = FRAME.to_csv(index=False).encode()


def read(*arguments):
    parser = argparse.ArgumentParser()
    add_reading_arguments(parser)
    tables = tables_from(parser.parse_args([str(argument) for argument in arguments]))
    (runs,) = tables.runs.values()
    return pd.DataFrame(np.vstack(runs), columns=list(tables.names))


def saved(write):
    buffer = io.BytesIO()
    write(buffer)
    return buffer.getvalue()


def npy(array):
    return saved(lambda file: np.save(file, array))


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


@pytest.fixture
def file(tmp_path):
    def write(content):
        (tmp_path / "table").write_bytes(content)
        return tmp_path / "table"

    return write


MIXED = FRAME.assign(day=pd.date_range("2020-01-01", periods=40), site="north", wet=FRAME.a > 0.5)
FORMATS = {
    "csv": CSV,
    "xlsx": saved(lambda file: MIXED.to_excel(file, startrow=2, startcol=1, engine="openpyxl")),
    "parquet": saved(MIXED.assign(tags=[[1]] * 40).set_axis(np.arange(40) ** 2).to_parquet),
    "npy with fields": npy(FRAME.to_records()),
}


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("name", FORMATS)
def test_formats_from_a_file_and_standard_input(file, monkeypatch, name, pack):
    content = pack(FORMATS[name])
    assert read(file(content)).equals(FRAME)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))
    assert read("-").equals(FRAME)


def test_npy(file):
    assert read(file(npy(VALUES))).equals(FRAME.set_axis(["x0", "x1"], axis=1))
    assert read(file(npy(VALUES[:, 0].astype(">f8")))).x0.tolist() == FRAME.a.tolist()


def test_sheets(file, capsys):
    data = [["a", "b"], *VALUES.tolist()]
    path = file(workbook(notes=[["Read me"]], data=data, more=[["c"], [1.234], ["2,5"]]))
    assert read(path).equals(FRAME)
    assert "read the sheet 'data', not 'notes', 'more'" in capsys.readouterr().err
    assert read(path, "--sheet", "more").c.tolist() == [1.234, 2.5]
    assert read(path, "--sheet", 3).equals(FRAME)
    with pytest.raises(ValueError, match=r"no sheet 'dta'; the sheets are .*'data'"):
        read(path, "--sheet", "dta")


FAULTS = {
    "row 4: column 'b' holds numbers, but has 'oops'": workbook(
        data=[[], ["a", "b"], [1, 5], [7, "oops"], [2, 3]]
    ),
    "1 in 'b'; the first is in row 2": saved(
        pd.DataFrame({"a": [1, 5, 2], "b": pd.array([4, None, 1])}).to_parquet
    ),
    "pickled objects": npy(np.array([{}], dtype=object)),
    "shape is (2, 2, 2)": npy(np.ones((2, 2, 2))),
    "shape is ()": npy(np.float64(1)),
    "it is empty": workbook(),
    ".npy file is damaged": npy(VALUES)[:-9],
    "gzip file is damaged": gzip.compress(CSV)[:-20] + bytes(4),
    "Parquet file is damaged": FORMATS["parquet"][:-20],
    "or is damaged": FORMATS["xlsx"][:-200],
    "not an Excel workbook": saved(lambda file: np.savez(file, VALUES)),
}


@pytest.mark.parametrize("message", FAULTS)
def test_faults_get_one_line(command, file, message):
    assert message in command("fit", file(FAULTS[message])).error


def test_size_limit(command, file, monkeypatch):
    large = CSV + CSV[4:] * 2000
    assert len(read(file(large), "--max-size", 2)) == 40 * 2001
    # The trailer of joined gzip files gives the size of the last one only.
    joined = gzip.compress(large) + gzip.compress(CSV[4:])
    zeros = saved(pd.DataFrame({"a": np.zeros(200_000)}).to_parquet)
    wordy = workbook(data=[[f"{i}" + "x" * 30_000] for i in range(40)])
    for content in large, gzip.compress(large), joined, zeros, wordy:
        assert "over the limit of 1 MB" in command("fit", file(content), "--max-size", 1).error
    stream = io.BytesIO(large * 5)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(stream))
    assert "standard input: it is over the limit" in command("fit", "-", "--max-size", 1).error
    assert stream.tell() <= 2_000_000


def test_the_readers_load_with_the_first_file():
    code = "import sys, fastlingam.cli; print({'pyarrow', 'python_calamine'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize(
    ("raw", "shape", "clean", "columns"),
    [
        ("1. cd3cd28.xls", (853, 11), "sachs/1_cd3cd28.csv", 11),
        ("data_kempten.csv", (1095, 3), "timeseries/rivers.csv", 1),
        ("storm_data_normal.csv", (991, 8), "timeseries/it_storm.csv", 8),
    ],
)
def test_raw_files_match_their_clean_copies(data_dir, read_data, raw, shape, clean, columns):
    values = read(data_dir / "raw" / raw).to_numpy()
    assert values.shape == shape
    np.testing.assert_allclose(values[:, :columns], read_data(clean).iloc[:, :columns], rtol=1e-9)


def test_other_raw_files_match_other_readers(data_dir):
    spaced, stocks = data_dir / "raw/res.txt", data_dir / "raw/sp500_5_columns.xlsx"
    assert read(spaced).shape == (2035, 4)
    np.testing.assert_array_equal(read(spaced), np.loadtxt(spaced))
    assert read(stocks).shape == (2604, 5)
    assert read(stocks).equals(pd.read_excel(stocks, engine="openpyxl"))


def test_clean_public_files(data_dir):
    indexes = {"us_macro": ["year", "quarter"], "co2_weekly": ["date"], "fires": ["month"]}
    # Its capital gains are capped at 99999, which looks like a code for a missing value.
    flags = {"adult": ["--missing-values", "none"]}
    knowledge = ("truth", "tiers", "forbidden", "required", "columns", "targets", "weights")
    paths = [path for path in data_dir.rglob("*.csv") if path.parent.name != "raw"]
    paths = [path for path in paths if not path.stem.endswith(knowledge)]
    assert len(paths) > 20
    for path in paths:
        name = path.parent.name if path.stem == "data" else path.stem
        expected = pd.read_csv(path).dropna(ignore_index=True)
        expected = expected.drop(columns=indexes.get(name, [])).astype(float)
        found = read(path, "--missing", "drop", *flags.get(name, []))
        assert list(found) == list(expected), path
        np.testing.assert_allclose(found, expected, rtol=1e-12, err_msg=str(path))
