"""The command's flags."""

from __future__ import annotations

import argparse
import re
from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn

from .. import __version__
from .._input.kinds import KINDS
from .._input.options import CORRECTIONS, CRITERIA, EXPORT_FORMATS, PRUNINGS
from ..datasets import NOISES
from .demo import run_demo
from .explain import run_explain
from .file_flags import add_reading_arguments, add_regulators, whole_number
from .fit import run_fit
from .messages import tell
from .models import METHODS
from .rank import PURPOSE, run_rank


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        tell("error", f"{message} (see '{self.prog} --help')")
        self.exit(2)


def _share(text: str) -> float | str:
    with suppress(ValueError):
        if text == "auto" or 0 <= float(text) < 1:
            return text if text == "auto" else float(text)
    raise argparse.ArgumentTypeError(f"expected auto, or a number from 0 to under 1, got {text!r}")


def _kinds(text: str) -> dict[str, str] | str:
    if text == "auto":
        return text
    pair = rf"(.+?)=({'|'.join(KINDS)})(?:,|$)"
    found = re.findall(pair, text)
    if not found or re.sub(pair, "", text):
        raise argparse.ArgumentTypeError(
            f"expected auto, or pairs such as a=nominal,b=count; got {text!r}"
        )
    return dict(found)


def _count_or(word: str, least: int) -> Callable[[str], int | str]:
    def parse(text: str) -> int | str:
        if text != word and not (text.isdecimal() and int(text) >= least):
            raise argparse.ArgumentTypeError(
                f"expected {word}, or a whole number from {least}, got {text!r}"
            )
        return text if text == word else int(text)

    return parse


def _add_fit(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=run_fit)
    add_reading_arguments(parser)

    model = parser.add_argument_group("the model")
    model.add_argument(
        "--method",
        choices=METHODS,
        help="default: lingam, or direct for groups and where other flags need it",
    )
    model.add_argument("--measure", choices=["pwling", "kernel"], help="for --method direct")
    model.add_argument("--lags", type=whole_number(0), metavar="K", help="fit a time series")
    model.add_argument(
        "--criterion",
        choices=[name for name in CRITERIA if name],
        help="choose from 1 to K lags by this",
    )
    model.add_argument(
        "--no-robust",
        dest="robust",
        action="store_false",
        help="fit the linear model to the table as it is, with no repair and no ranks",
    )
    model.add_argument(
        "--min-share",
        type=_share,
        metavar="SHARE",
        help="for --method lingam: drop edges that explain less of their effect's variance; "
        "default: auto, which is 0.02 where the model fails, and else 0",
    )
    model.add_argument(
        "--factors",
        type=_count_or("auto", 0),
        metavar="K",
        help="for --method lingam: the number of hidden factors that drive most columns; default: "
        "auto, which tests for them among 100 variables or more",
    )
    model.add_argument(
        "--kinds",
        type=_kinds,
        metavar="A=KIND,B=KIND",
        help=f"for --method lingam: {', '.join(KINDS)}; or auto, which takes text and columns of "
        "two values as nominal",
    )
    model.add_argument(
        "--curves",
        action="store_true",
        help="for --method lingam: let effects bend, and the size of the noise follow its causes",
    )
    model.add_argument("--seed", type=whole_number(0), default=0, help="default: 0")
    model.add_argument(
        "--pruning",
        choices=[pruning or "none" for pruning in PRUNINGS],
        help="how to drop weak edges",
    )
    model.add_argument(
        "--n-ordered",
        type=whole_number(1),
        metavar="Q",
        help="for --method direct: find only the first Q variables",
    )
    model.add_argument(
        "--alpha", type=float, default=0.05, help="the level of tests; default: 0.05"
    )
    model.add_argument(
        "--correction",
        choices=[name for name in CORRECTIONS if name],
        help="for the number of tests",
    )
    model.add_argument(
        "--bootstrap",
        type=whole_number(1),
        metavar="N",
        help="refit N resamples, to see how sure each edge is",
    )
    model.add_argument("--threads", type=whole_number(1), metavar="N", help="default: all cores")

    knowledge = parser.add_argument_group("prior knowledge")
    knowledge.add_argument(
        "--tiers", metavar="FILE", help="columns: variable, tier, no_edges_within_tier"
    )
    knowledge.add_argument(
        "--forbidden", metavar="FILE", help="absent edges; columns: cause, effect, lag"
    )
    knowledge.add_argument(
        "--required", metavar="FILE", help="present edges; columns: cause, effect, lag"
    )
    add_regulators(knowledge.add_argument)
    knowledge.add_argument(
        "--randomized",
        action="append",
        default=[],
        metavar="A,B",
        help="chance set these, so they have no cause",
    )
    knowledge.add_argument(
        "--graph", metavar="FILE", help="fit just these edges; columns: cause, effect, lag"
    )

    question = parser.add_argument_group("the question")
    question.add_argument(
        "--effects",
        action="append",
        default=[],
        metavar="A,B",
        help="estimate the total effects of these variables",
    )
    question.add_argument(
        "--outcome",
        metavar="COLUMN",
        help="open with the effects on this: those of --effects, or else what moves it most",
    )
    question.add_argument(
        "--cluster",
        metavar="COLUMN",
        help="rows with one label are alike; for the effects and the bootstrap",
    )
    question.add_argument(
        "--weights", metavar="COLUMN", help="how much each row counts in the effects"
    )

    output = parser.add_argument_group("output")
    output.add_argument(
        "--format", choices=["table", *EXPORT_FORMATS], help="default: table, or as --output ends"
    )
    output.add_argument("--output", metavar="FILE", help="write there instead of printing")
    output.add_argument("--report", metavar="FILE", help="also write an interactive HTML page")
    output.add_argument("--save", metavar="FILE", help="also save the model, for fastlingam.load")


def _add_rank(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=run_rank)
    add_reading_arguments(parser, one_table=True)
    add = parser.add_argument_group("the ranking").add_argument
    add_regulators(add)
    add(
        "--top",
        type=_count_or("all", 1),
        default=100_000,
        metavar="N",
        help="how many pairs to keep, or all; default: 100000",
    )
    add("--threads", type=whole_number(1), metavar="N", help="default: all cores")
    add(
        "--format",
        choices=["table", "csv", "tsv"],
        help="default: table, which shows the first few, or as --output ends",
    )
    add("--output", metavar="FILE", help="write there instead of printing")


def _add_explain(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=run_explain)
    parser.add_argument("model", metavar="MODEL", help="a model that fit --save wrote")
    add_reading_arguments(parser, for_a_model=True)
    add = parser.add_argument_group("output").add_argument
    add("--threads", type=whole_number(1), metavar="N", help="default: all cores")
    add(
        "--format",
        choices=["table", "csv"],
        help="default: table, which shows the odd rows; csv has every row",
    )
    add("--output", metavar="FILE", help="write there instead of printing")


def _add_demo(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=run_demo)
    parser.add_argument("--variables", type=whole_number(1), default=6, metavar="M")
    parser.add_argument("--rows", type=whole_number(2), default=2000, metavar="N")
    parser.add_argument("--noise", choices=NOISES, default="power")
    parser.add_argument("--seed", type=whole_number(0), default=0)


def build_parser() -> argparse.ArgumentParser:
    # No abbreviations: a later flag would make one that worked ambiguous.
    parser = _Parser(
        prog="fastlingam", description="Find cause and effect in a table.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"fastlingam {__version__}")
    commands = parser.add_subparsers(required=True, metavar="{fit,rank,explain,demo}")
    for name, purpose, add_arguments in (
        ("fit", "find the causal graph of a file", _add_fit),
        ("rank", PURPOSE, _add_rank),
        (
            "explain",
            "score new rows with a saved model, and name the root cause of each odd one",
            _add_explain,
        ),
        ("demo", "simulate a graph, recover it, and show both", _add_demo),
    ):
        add_arguments(
            commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        )
    return parser
