"""Expression tables at the command line: their formats, covariates, regulators and the ranking."""

import gzip
import io

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.io import mmwrite

import fastlingam as fl
from fastlingam.datasets import make_lingam

GENES = ["T", "BID", "g2", "g3", "g4", "g5", "g6", "g7"]


@pytest.fixture(scope="module")
def frame():
    batch = np.random.default_rng(0).integers(0, 3, 300)
    X = make_lingam(8, 300, random_state=0).X + 2 * batch[:, None] ** 2
    return pd.DataFrame(X, columns=GENES).assign(batch=np.array(["a", "b", "c"])[batch])


@pytest.fixture
def csv(frame, tmp_path):
    frame.to_csv(tmp_path / "genes.csv", index=False)
    return tmp_path / "genes.csv"


def pairs(edges):
    return [(edge["cause"], edge["effect"]) for edge in edges]


def write_h5ad(frame, path, genes=GENES, form=sparse.csr_matrix):
    data = pytest.importorskip("anndata").AnnData(
        form(frame[genes].to_numpy()), obs=frame.drop(columns=genes).rename(index=str)
    )
    data.var_names = genes
    data.write_h5ad(path)
    return path


def matrix_market(values):
    file = io.BytesIO()
    mmwrite(file, sparse.coo_array(values))
    return file.getvalue()


@pytest.mark.parametrize("form", [None, sparse.csr_matrix, sparse.csc_matrix, np.array])
def test_covariates_are_as_in_python(command, frame, csv, form):
    path = (
        csv if form is None else write_h5ad(frame.assign(n=5), csv.with_suffix(".h5ad"), form=form)
    )
    record = command("fit", path, "--covariates", "batch", "--format", "json").json
    expected = fl.LiNGAM(covariates="batch").fit(frame).to_dict()
    assert (record["variables"], record["covariates"]) == (GENES, ["batch"])
    assert pairs(record["edges"]) == pairs(expected["edges"])


def test_covariates_follow_their_rows_and_are_not_transformed(command, frame, csv):
    gappy = frame.assign(dose=np.linspace(-1, 1, 300), arm=np.arange(300) % 2)
    gappy.loc[[3, 8], "batch"] = None
    gappy[GENES] = np.exp(gappy[GENES] / 10)
    gappy.to_csv(csv, index=False)
    flags = "--covariates", "batch,dose", "--log", "--group", "arm", "--format", "json"
    assert "2 in 'batch'" in command("fit", csv, *flags, "--missing", "error").err
    record = command("fit", csv, *flags, "--missing", "drop").json
    whole = frame.assign(dose=gappy.dose).drop(index=[3, 8])
    model = fl.MultiGroupLiNGAM(covariates=["batch", "dose"])
    expected = model.fit([whole[whole.index % 2 == arm] for arm in (0, 1)]).to_dict()
    assert (record["n_samples"], pairs(record["edges"])) == (298, pairs(expected["edges"]))


@pytest.mark.parametrize(
    ("matrix", "genes", "target"),
    [
        ("matrix.mtx.gz", "features.tsv.gz", ""),
        ("s1_matrix.mtx", "s1_genes.tsv", "s1_matrix.mtx"),
        ("atlas.mtx", "atlas.mtx_rows", "atlas.mtx"),
    ],
)
def test_matrix_market_with_its_names(command, frame, csv, matrix, genes, target):
    folder = csv.parent / "sample"
    folder.mkdir()
    names = "".join(f"ENSG{k}\t{name}\tGene Expression\n" for k, name in enumerate(GENES))
    for name, content in ((matrix, matrix_market(frame[GENES].T)), (genes, names.encode())):
        (folder / name).write_bytes(gzip.compress(content) if name.endswith(".gz") else content)
    outcome = command("rank", folder / target, "--format", "csv")
    assert "its rows are the variables" in outcome.err
    assert outcome.out == command("rank", csv, "--format", "csv").out


def test_matrix_market_alone_keeps_its_shape(command, frame, tmp_path):
    (path := tmp_path / "counts.mtx").write_bytes(matrix_market(frame[GENES][:6]))
    for flags, shape in [((), (6, 8)), (("--transpose",), (8, 6))]:
        record = command("fit", path, "--format", "json", *flags).json
        assert (record["n_samples"], len(record["variables"])) == shape


def test_damaged_and_huge_matrices_are_refused(command, frame, tmp_path):
    head, path = b"%%MatrixMarket matrix coordinate real general\n", tmp_path / "matrix.mtx"
    whole = write_h5ad(frame, tmp_path / "whole.h5ad").read_bytes()
    for content, message in [
        (head + b"30000 900000 1\n1 1 1\n", "--max-size raises the limit"),
        (head + b"3 3 99999999999\n1 1 1\n", "damaged or cut short"),
        (head + b"3 3 2\n1 1 1\n", "damaged or cut short"),
        (head + b"3 3 1\n4 1 1\n", "damaged or cut short"),
        (head.replace(b"real", b"complex") + b"3 3 1\n1 1 1 1\n", "not real numbers"),
        (whole[: len(whole) // 2], "damaged or cut short"),
    ]:
        path.write_bytes(content)
        assert message in command("fit", path).error
    path.write_bytes(head + b"3 3 1\n1 1 1\n")
    (tmp_path / "genes.tsv").write_text("a\nb\n")
    assert "has 2 names" in command("fit", path).error


def test_rank_is_as_in_python(command, frame, csv):
    (listed := csv.with_name("regulators.txt")).write_text("gene\nT\ng2\ng5\nlost\n")
    out = csv.with_name("pairs.tsv")
    flags = "--regulators", listed, "--covariates", "batch", "--top"
    outcome = command("rank", csv, *flags, "all", "--output", out)
    assert "lacks 1 of the 4 regulators ('lost')" in outcome.err
    expected = fl.rank_edges(frame, regulators=["T", "g2", "g5"], covariates="batch").to_frame()
    pd.testing.assert_frame_equal(pd.read_csv(out, sep="\t"), expected, rtol=1e-5)
    assert command("rank", csv, *flags, 2).out.startswith("2 pairs among 8 variables")
    assert "cannot be trusted" in " ".join(command("rank", "--help").out.split())
    record = command("fit", csv, "--regulators", listed, "--format", "json").json
    assert {edge["cause"] for edge in record["edges"]} == {"T", "g2", "g5"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("fit", "--covariates", "bach"), "did you mean 'batch'"),
        (("fit", "--covariates", "batch", "--group", "batch"), "both --covariates and --group"),
        (("fit", "--covariates", "batch", "--method", "direct"), "needs --method lingam"),
        (("fit", "--covariates", "batch", "--lags", "1"), "--lags does not take --covariates"),
        (("fit", "--factors", "some"), "expected auto, or a whole number"),
        (("fit", "--factors", "5"), "can show at most 2"),
        (("rank", "--columns", "T,g2", "--covariates", "total_counts"), "sum of only the columns"),
        (("rank", "--output", "pairs.json"), "must end in .csv or .tsv"),
    ],
)
def test_mistakes(command, csv, arguments, message):
    assert message in command(arguments[0], csv, *arguments[1:]).error


@pytest.mark.slow
def test_single_cells_as_they_were_counted(command, data_dir, read_data, tmp_path):
    cells = read_data("genes/yeast_cells.csv.gz")
    paths = (
        data_dir / "genes/yeast_cells.csv.gz",
        write_h5ad(cells, tmp_path / "cells.h5ad", list(cells)),
    )
    outcomes = [
        command("fit", path, "--format", "json", "--report", tmp_path / "out.html")
        for path in paths
    ]
    first, second = (outcome.json for outcome in outcomes)
    assert pairs(first["edges"]) == pairs(second["edges"])
    assert "sequencing_depth" in {finding["kind"] for finding in first["findings"]}
    assert all(len(outcome.err.splitlines()) < 6 for outcome in outcomes)
    assert (tmp_path / "out.html").stat().st_size > 1e5
