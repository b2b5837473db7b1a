"""`python -m bench`, and its tiny scale."""

import sys
from pathlib import Path

import pytest
from bench import __main__ as command
from bench import scale
from bench.papers import ordering


@pytest.fixture
def bench(monkeypatch, tmp_path):
    monkeypatch.setenv(scale.TINY, "")  # so that it is restored
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["bench", *arguments])
        command.main()

    return run


def test_every_suite_is_listed_so_that_ci_runs_it():
    sources = Path(command.__file__).parent.glob("*/*.py")
    suites = [path for path in sources if "\ndef run(" in path.read_text(encoding="utf-8")]
    assert {f"{path.parent.name}.{path.stem}" for path in suites} == set(command.SUITES)


def test_only_the_tiny_scale_caps_the_work(monkeypatch):
    def work():
        return scale.make_lingam(30, 500).X.shape, scale.few(range(9)), scale.seconds(5)

    monkeypatch.delenv(scale.TINY, raising=False)
    assert work() == ((500, 30), range(9), 5)
    monkeypatch.setenv(scale.TINY, "1")
    assert work() == ((scale.MOST_ROWS, scale.MOST_VARIABLES), range(scale.MOST_TRIALS), 0)


def test_a_tiny_run_shows_and_keeps_no_figure(bench, tmp_path, capsys):
    bench("--tiny", "papers.ordering")
    printed = capsys.readouterr().out
    assert "papers.ordering: 6 figures" in printed
    assert "|" not in printed
    assert list(tmp_path.iterdir()) == []


def test_a_tiny_run_fails_with_its_suite(bench, monkeypatch):
    monkeypatch.delattr(ordering, "right_order")
    with pytest.raises(NameError):
        bench("--tiny", "papers.ordering")


@pytest.mark.parametrize("flag", ["--against", "--only"])
def test_the_flags_of_compare_are_refused_where_no_suite_would_use_them(bench, capsys, flag):
    with pytest.raises(SystemExit):
        bench("papers", flag, "HEAD")
    assert "are for the suites of compare" in capsys.readouterr().err


@pytest.mark.slow
def test_only_the_jobs_with_the_whole_words_run(bench, capsys):
    bench("--tiny", "compare.speed", "--only", "lingam, 20 x 500", "--only", "ICALiNGAM")
    assert "compare.speed: 2 figures" in capsys.readouterr().out


def test_words_that_match_no_job_are_an_error_that_lists_the_jobs(bench):
    with pytest.raises(SystemExit, match=r"(?s)nowhere.*LiNGAM, 20 x 500"):
        bench("--tiny", "compare.speed", "--only", "nowhere")
