"""The choice of columns, missing cells, groups and runs."""

import argparse

import pytest

from fastlingam.cli.file_flags import add_reading_arguments, tables_from

A, B = [1.5, 0.5, 4.5, 2.5, 3.5, 0.25], [7, 3, 9, 4, 4, 1]


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def read(*texts, flags=(), lags=None):
        files = [f"{index}.csv" for index in range(len(texts))]
        for file, text in zip(files, texts, strict=True):
            (tmp_path / file).write_text(text)
        parser = argparse.ArgumentParser()
        add_reading_arguments(parser)
        return tables_from(parser.parse_args([*files, *flags], argparse.Namespace(lags=lags)))

    return read


def beside(name, cells):
    return f"{name},a,b\n" + "".join(f"{c},{a},{b}\n" for c, a, b in zip(cells, A, B, strict=True))


def first_column(tables):
    return {label: [run[:, 0].tolist() for run in runs] for label, runs in tables.runs.items()}


@pytest.mark.parametrize(
    ("name", "cells", "reason"),
    [
        ("c", ["x", "y", "7", "z", "", "x"], "holds text"),
        ("c", [f"2020-01-0{day}" for day in range(1, 7)], "holds dates"),
        ("c", [20200131, 20200229, 20200331, 20191130, 20200531, 20200630], "holds dates"),
        ("date", [43831, 43835, 43832, 43850, 43851, 43900], "holds dates"),
        ("c", range(10, 16), "is a row index"),
        ("", [5, 2, 9, 14, 3, 0], "is a row index"),
        ("time", [0, 0.1, 0.2, 0.3, 0.4, 0.5], "is a time index"),
        ("quarter", [3, 4, 1, 2, 3, 4], "is a time index"),
        ("c", [2.5, 2.5, "NA", 2.5, 2.5, 2.5], "is constant"),
        ("c", ["", "NA", "", "", "", ""], "has no values"),
    ],
)
def test_set_aside_with_a_notice(read, capsys, name, cells, reason):
    tables = read(beside(name, cells))
    assert (tables.names, tables.grouped) == (("a", "b"), False)
    assert first_column(tables) == {"0.csv": [A]}
    assert f"column {name or 'unnamed 1'!r}, which {reason}" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("c", [70, 70, 71, 71, 72, 73]),
        ("time", [3, 9, 2, 14, 5, 6]),
        ("c", [20200131, 20204229, 20200331, 20191130, 20200531, 20200630]),
    ],
)
def test_look_alikes_are_variables(read, name, cells):
    assert first_column(read(beside(name, cells))) == {"0.csv": [cells]}


def test_columns_and_exclude(read):
    text = beside('"size, in m"', range(6))
    tables = read(text, flags=["--columns", "b,size, in m", "--columns", "a"])
    assert tables.names == ("b", "size, in m", "a")
    assert tables.runs["0.csv"][0].T.tolist() == [B, list(range(6)), A]
    assert read(beside("c", [1, 5, "oops", 2, 8, 3]), flags=["--exclude", "c, a"]).names == ("b",)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--columns", "a,site"], "line 2: column 'site' holds text, such as 'u', but --columns"),
        (["--exclude", "Sites"], "no column 'Sites'; did you mean 'site'"),
        (["--group", "q"], "no column 'q'; the columns are 'site', 'a', 'b'"),
        (["--columns", "a", "--exclude", "a"], "in both"),
        (["--exclude", "a,b"], "no column of numbers is left"),
    ],
)
def test_wrong_choices(read, flags, message):
    with pytest.raises(ValueError, match=message):
        read(beside("site", "uvwxyz"), flags=flags)


@pytest.mark.parametrize("gap", ["", "NA", "NaN", "n/a", "*", "?", "-inf", "1e999", "#DIV/0!"])
def test_missing_cells(read, capsys, gap):
    text = f"a,b\n1.5,7\n0.5,3\n{gap},9\n2.5,4\n{gap},{gap or 'NaN'}\n3.5,8\n"
    with pytest.raises(ValueError, match=r"2 in 'a', 1 in 'b'; the first is in line 4; --missing"):
        read(text)
    runs = first_column(read(text, flags=["--missing", "drop"]))
    assert runs == {"0.csv": [[1.5, 0.5], [2.5], [3.5]]}
    assert "dropped 2 of 6 rows" in capsys.readouterr().err


def test_a_late_row_of_nan_is_missing_and_not_empty(read):
    with pytest.raises(ValueError, match="1 in 'a', 1 in 'b'; the first is in line 402"):
        read("a,b\n" + "1.5,2\n0.5,7\n" * 200 + "nan,nan\n2.5,3\n")


def test_what_dropping_leaves(read, capsys):
    drop = ["--missing", "drop"]
    assert read("a,b,c\n1,5,0\n7,2,0\n,3,1\n3,9,0\n", flags=drop).names == ("a", "b")
    assert "'c', which is constant in the rows that are left" in capsys.readouterr().err
    with pytest.raises(ValueError, match="every row has a missing cell"):
        read("a,b\n1,\n,2\n5,\n,7\n", flags=drop)


def test_an_empty_row_splits_only_a_time_series(read, capsys):
    text, whole = "a,b\n1.5,7\n0.5,3\n\n4.5,9\n2.5,4\n\n", {"0.csv": [A[:4]]}
    assert first_column(read(text)) == whole
    assert first_column(read(text, flags=["--empty-rows", "skip"], lags=1)) == whole
    double_spaced = text.replace("\n\n", "\n").replace("\n", "\n\n")
    assert first_column(read(double_spaced, lags=1)) == whole
    assert not capsys.readouterr().err
    assert first_column(read(text, lags=1)) == {"0.csv": [A[:2], A[2:4]]}
    assert "in 1 place, first above line 5" in capsys.readouterr().err


@pytest.mark.parametrize(("u", "v"), [("treated", "none"), ("2", "1"), ("1.10", "1.1")])
def test_groups_by_column(read, u, v):
    tables = read(beside("g", [u, v, u, v, v, u]), flags=["--group", "g"])
    assert (tables.names, tables.grouped, list(tables.runs)) == (("a", "b"), True, [u, v])
    assert first_column(tables) == {u: [[1.5, 4.5, 0.25]], v: [[0.5, 2.5, 3.5]]}


@pytest.mark.parametrize("cells", [range(6), [0, 0, 1, 1, 2, 2], [5, 8, 5, 8, 5, 8]])
def test_counters_and_constants_of_groups(read, cells):
    text = beside("g,n", [f"{label},{cell}" for label, cell in zip("uvuvuv", cells, strict=True)])
    assert read(text, flags=["--group", "g"]).names == ("a", "b")


def test_a_dropped_row_ends_a_run_of_its_own_group(read):
    flags = ["--group", "g", "--missing", "drop"]
    tables = read(beside("g", "uvuvuv").replace("4.5", "NA"), flags=flags)
    assert first_column(tables) == {"u": [[1.5], [3.5]], "v": [[0.5, 2.5, 0.25]]}
    tables = read(beside("g", ["u", "v", "", "v", "u", "v"]), flags=flags)
    assert first_column(tables) == {"u": [[1.5], [3.5]], "v": [[0.5], [2.5, 0.25]]}


def test_files_are_matched_by_name(read):
    one, other = "a,b\n1,7\n5,3\n", "b;note;a\n2;x;8,5\n6;y;4\n"
    tables = read(one, other)
    assert (tables.names, tables.grouped) == (("a", "b"), True)
    assert first_column(tables) == {"0.csv": [[1, 5]], "1.csv": [[8.5, 4]]}
    with pytest.raises(ValueError, match=r"1\.csv has no column 'b', which 0\.csv has"):
        read(one, "a\n4\n2\n")
    with pytest.raises(ValueError, match=r"1\.csv: line 2: column 'b' holds text"):
        read(one, "a,b\n4,x\n2,y\n")


def test_a_group_in_two_files_has_a_run_in_each(read):
    tables = read("g,a\n1,5\n1,2\n2,7\n2,3\n", "g,a\n2.0,9\n2.0,4\n", flags=["--group", "g"])
    assert first_column(tables) == {"1": [[5, 2]], "2": [[7, 3], [9, 4]]}
