"""DirectLiNGAM."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Any

from .._input.knowledge import checked_knowledge
from .._input.memory import check_memory
from .._input.model import DirectOptions, Model
from .._input.options import check_choice, check_count, check_flag
from .._input.tables import Dataset, require_rows_for_full_order
from .._saving.params import constructor_only
from .._support.public import public
from .._support.types import Progress, RandomState
from ..stats._results import TestResult, WaldResult
from .layouts.table import OneTable
from .parts.layout import Layout
from .parts.linear import LinearModel

if TYPE_CHECKING:
    from .multi_group import MultiGroupDirectLiNGAM

MEASURES = ("pwling", "pwling_fast", "kernel")


def _ordered_count(n_ordered: int | None, data: Dataset) -> int:
    """How many variables to order, once it is clear that the table has the rows for it."""
    count = data.n_columns if n_ordered is None else check_count("n_ordered", n_ordered)
    if count > data.n_columns:
        raise ValueError(f"n_ordered is {count}, but the table has only {data.n_columns} columns")
    if count > data.n_rows - 2:
        require_rows_for_full_order(data)
    return count


def direct_options(
    layout: Layout, measure: str, n_ordered: int | None, standardize: bool = True
) -> DirectOptions:
    """The options of the direct search, which one table and many have in common."""
    with layout.shortest() as data:
        count = _ordered_count(n_ordered, data)
    size, tables = data.n_columns, layout.tables.values()
    check_memory(f"comparing {size} columns", 24 * size**2 * len(tables), "use fewer columns")
    kernel = check_choice("measure", measure, MEASURES) == "kernel"
    if kernel:
        cells = sum(table.values.size for table in tables)
        check_memory("measure='kernel'", 400 * cells, "use fewer rows, or measure='pwling'")
    if not check_flag("standardize", standardize) and not kernel:
        raise ValueError("standardize=False needs measure='kernel': the others have no units")
    return DirectOptions(kernel, count, bool(standardize))


def direct_model(estimator: DirectLiNGAM | MultiGroupDirectLiNGAM, layout: Layout) -> Model:
    method = direct_options(layout, estimator.measure, estimator.n_ordered, estimator.standardize)
    data, softly = layout.first, estimator.apply_prior_knowledge_softly
    knowledge = checked_knowledge(estimator.prior_knowledge, softly, data.names, data.n_columns)
    return Model(method, estimator._settings(data.n_columns, knowledge))


@public
@constructor_only
@dataclass(eq=False, repr=False)
class DirectLiNGAM(OneTable, LinearModel[WaldResult, TestResult[float]]):
    """Finds the causal order one variable at a time (Shimizu et al. 2011).

    Args:
        random_state: The seed of any resampling. The order itself involves no chance.
        prior_knowledge: A `PriorKnowledge`, or a matrix whose entry ``[i, j]`` is 1 if variable
            ``j`` has a directed path to variable ``i``, 0 if it has none, and -1 if unknown.
        apply_prior_knowledge_softly: Use the knowledge to narrow each step's candidates, instead
            of as a constraint on the order. A forbidden edge is left out either way.
        measure: ``"pwling"``, the pairwise likelihood ratio; ``"pwling_fast"`` is the same.
            ``"kernel"`` is the kernel generalised variance, which is slower and sees more.
        pruning: How to drop weak edges: ``"adaptive_lasso"`` or ``"stepwise"``; by tests, with
            ``"wald"``, ``"model_fit"`` or ``"resampling"``; or None to keep them all.
        n_ordered: Find only the first so many variables, and the edges among them. This works with
            more columns than rows.
        standardize: If False, the kernel measure sees the columns in their own units, as in Shimizu
            (2012). The order then depends on those units.
        alpha: The level of the tests, in pruning and in `wald_tests`.
        correction: For the number of tests: ``"bonferroni"``, ``"holm"``, ``"hochberg"``,
            ``"benjamini_hochberg"`` or None.
        progress: True shows a bar on long work. A function is called with (done, total) instead.
        n_threads: None uses every core that the process may use. It never changes the result.
    """

    random_state: RandomState = None
    prior_knowledge: Any = None
    apply_prior_knowledge_softly: bool = False
    measure: str = "pwling"
    _: KW_ONLY
    pruning: str | None = "adaptive_lasso"
    n_ordered: int | None = None
    standardize: bool = True
    alpha: float = 0.05
    correction: str | None = None
    progress: Progress = False
    n_threads: int | None = None

    def _model(self, layout: Layout) -> Model:
        return direct_model(self, layout)
