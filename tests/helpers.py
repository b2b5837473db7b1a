"""Helpers that several test files share."""

import inspect
import os
import subprocess
import sys
import textwrap
from pathlib import Path

from fastlingam._bootstrap.draws import Draws

FIVE_NOISES = ("power", "uniform", "laplace", "exponential", "student_t")


def python_command(code):
    return [sys.executable, "-c", textwrap.dedent(code)]


def run_python(code, **environment):
    """The output of a fresh interpreter, which can import from this folder."""
    environment = {**os.environ, "PYTHONPATH": str(Path(__file__).parent), **environment}
    done = subprocess.run(
        python_command(code), env=environment, capture_output=True, text=True, timeout=300
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def assert_takes_the_same_arguments(ours, theirs):
    mine, other = (list(inspect.signature(f).parameters.values()) for f in (ours, theirs))
    assert [(p.name, p.default) for p in mine[: len(other)]] == [(p.name, p.default) for p in other]
    assert all(p.default is not p.empty for p in mine[len(other) :])


def use_former_quantiles(monkeypatch):
    """Early releases took an edge's interval at Hyndman and Fan's positions 7, not at Weibull's.
    Asked for those positions, the draws that they stored must still give their numbers."""
    quantiles = Draws.quantiles

    def at_those_positions(draws, places, levels, *, zeros):
        moved = [(1 + level * (len(draws) - 1)) / (len(draws) + 1) for level in levels]
        return quantiles(draws, places, moved, zeros=zeros)

    monkeypatch.setattr(Draws, "quantiles", at_those_positions)
