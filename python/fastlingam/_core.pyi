from collections.abc import Callable
from typing import Any, TypeAlias

from ._graph.curves import Shapes
from ._graph.graph import Graph
from ._input.model import FastIcaOptions, Model, PruneOptions
from ._support.types import Autoregression, BoolArray, CoreGraph, Draw, FloatArray, IntArray

#: The thread count (0 for the default) and the function that receives progress reports.
Resources: TypeAlias = tuple[int, Callable[[int, int], object] | None]

__version__: str

class DataError(ValueError):
    #: Its pattern without the advice.
    fault: str

def configuration() -> dict[str, Any]: ...
def traced(
    work: Callable[[], object], cores: int, /
) -> list[tuple[str, int, int, float, FloatArray]]: ...
def is_finite(table: FloatArray, resources: Resources, /) -> bool: ...
def digest(table: FloatArray, resources: Resources, /) -> int: ...
def fit(tables: list[FloatArray], model: Model, resources: Resources, /) -> dict[str, Any]: ...
def regress_first(
    table: FloatArray, options: PruneOptions, resources: Resources, /
) -> FloatArray: ...
def partial_out(
    predictors: FloatArray, targets: FloatArray, resources: Resources, /
) -> tuple[FloatArray, FloatArray]: ...
def likelihood_ratios(table: FloatArray, resources: Resources, /) -> FloatArray: ...
def screened_harm(pair: FloatArray, /) -> list[float]: ...
def non_gaussianity_by_chance(size: int, /) -> float: ...
def requirements(
    model: Model, rows: list[int], columns: int, /
) -> tuple[int, int, bool, int, bool]: ...
def adjusted(table: FloatArray, covariates: int, resources: Resources, /) -> FloatArray: ...
def redundant_columns(
    tables: list[FloatArray], covariates: int, resources: Resources, /
) -> dict[str, list[int]]: ...
def has_uneven_depth(table: FloatArray, covariates: int, resources: Resources, /) -> bool: ...
def rank_edges(
    table: FloatArray, regulators: list[int], covariates: int, top: int, resources: Resources, /
) -> tuple[IntArray, IntArray, FloatArray, dict[str, list[int]]]: ...
def infer_factors(
    residuals: FloatArray,
    loadings: FloatArray,
    variances: FloatArray,
    drawn: bool,
    resources: Resources,
    /,
) -> FloatArray: ...
def marginal_log_densities(
    levels: FloatArray,
    knots: FloatArray,
    residuals: FloatArray,
    loadings: FloatArray,
    variances: FloatArray,
    resources: Resources,
    /,
) -> FloatArray: ...

MIN_ROWS_WHEN_WIDE: int
MAX_FOR_EXACT_ORDER: int

def fast_ica(
    table: FloatArray,
    start: FloatArray,
    whiten: bool,
    options: FastIcaOptions,
    resources: Resources,
    /,
) -> dict[str, Any]: ...
def ica_stability(
    table: FloatArray, starts: int, model: Model, resources: Resources, /
) -> tuple[list[list[int]], IntArray, int]: ...
def triangular_orders(cost: FloatArray, /) -> dict[str, list[int]]: ...
def solve_assignment(
    costs: FloatArray, maximize: bool, resources: Resources, /
) -> tuple[IntArray, IntArray]: ...
def pairwise_kgv(table: FloatArray, resources: Resources, /) -> FloatArray: ...
def pairwise_hsic(
    table: FloatArray, exact: bool, resources: Resources, /
) -> tuple[FloatArray, FloatArray]: ...
def joint_kernel_width(table: FloatArray, /) -> float: ...
def joint_hsic_test(
    x: FloatArray, y: FloatArray, bandwidth: str, resources: Resources, /
) -> tuple[float, float]: ...
def innovations(
    series: FloatArray,
    autoregression: FloatArray,
    moving_average: FloatArray,
    intercept: FloatArray,
    resources: Resources,
    /,
) -> FloatArray: ...
def growth_rate(graph: Graph, resources: Resources, /) -> float: ...
def total_effects(graph: Graph, most_edges: int, resources: Resources, /) -> CoreGraph | None: ...
def effects_of(graph: Graph, cause: int, /) -> FloatArray: ...
def effects_on(graph: Graph, effect: int, /) -> FloatArray: ...
def edge_totals(graph: Graph, resources: Resources, /) -> FloatArray: ...
def acyclic_subset(edges: list[list[int]], size: int, resources: Resources, /) -> list[int]: ...
def propagate(graph: Graph, inputs: FloatArray, resources: Resources, /) -> FloatArray: ...
def steady_state(graph: Graph, inputs: FloatArray, resources: Resources, /) -> FloatArray: ...
def steps_to_forget(graph: Graph, share: float, resources: Resources, /) -> int: ...
def check_edges(
    table: FloatArray, graph: Graph, with_directions: bool, resources: Resources, /
) -> tuple[Any, ...]: ...
def noise_densities(
    table: FloatArray, graph: Graph, resources: Resources, /
) -> tuple[FloatArray, FloatArray]: ...
def log_densities(
    levels: FloatArray, knots: FloatArray, noises: FloatArray, resources: Resources, /
) -> FloatArray: ...
def draw_noises(
    levels: FloatArray, knots: FloatArray, rows: int, seed: int, resources: Resources, /
) -> FloatArray: ...
def with_likeliest_cells(
    table: FloatArray,
    graph: Graph,
    intercept: FloatArray,
    variances: FloatArray,
    resources: Resources,
    /,
) -> FloatArray: ...
def scatters(
    table: FloatArray, graph: Graph, edges: list[int], bins: int, resources: Resources, /
) -> list[dict[str, Any]]: ...
def weight_errors(
    triangle: FloatArray, rows: int, by_place: Graph, resources: Resources, /
) -> FloatArray: ...
def undetermined_effects(graph: Graph, causes: list[int], /) -> list[list[int]]: ...
def f_correlation(pair: FloatArray, resources: Resources, /) -> float: ...
def correlation_p_value(correlation: Any, rows: Any, /) -> Any: ...
def student_p_value(score: Any, df: Any, /) -> Any: ...
def student_critical_value(p_value: Any, df: Any, /) -> Any: ...
def shapiro_wilk_p_value(increasing: list[float], /) -> float: ...
def topological_order(graph: Graph, /) -> list[int]: ...
def residuals(
    table: FloatArray, graph: Graph, intercept: FloatArray, resources: Resources, /
) -> FloatArray: ...
def with_lags(
    series: list[FloatArray], scales: FloatArray, lags: int, resources: Resources, /
) -> FloatArray: ...
def imputed(
    runs: list[FloatArray],
    is_series: bool,
    graph: Graph,
    errors: bool,
    shared_scale: bool,
    resources: Resources,
    /,
) -> tuple[FloatArray, FloatArray]: ...
def advise_logarithms(
    table: FloatArray, graph: Graph, resources: Resources, /
) -> tuple[list[int], float]: ...
def granger(
    triangle: FloatArray,
    rows: int,
    order: list[int],
    inflation: FloatArray | None,
    resources: Resources,
    /,
) -> tuple[FloatArray, FloatArray]: ...
def chi_square_tail(statistic: Any, df: Any, /) -> Any: ...
def unpruned_estimates(
    triangle: FloatArray,
    rows: int,
    given: int,
    scale: FloatArray,
    forbidden: BoolArray | None,
    inflation: FloatArray | None,
    resources: Resources,
    /,
) -> tuple[FloatArray, FloatArray]: ...
def wald_tests(
    weights: FloatArray, errors: FloatArray, correction: str | None, /
) -> tuple[FloatArray, FloatArray]: ...
def stored_fit_statistic(
    triangle: FloatArray,
    rows: int,
    edges: BoolArray,
    given: int,
    inflation: FloatArray | None,
    resources: Resources,
    /,
) -> float: ...
def fit_statistic(
    table: FloatArray,
    edges: BoolArray,
    given: int,
    by_moments: bool,
    for_difference: bool,
    resources: Resources,
    /,
) -> float: ...
def moment_fit_is_practical(rows: int, df: int, /) -> bool: ...
def moment_test(
    table: FloatArray, full: bool, shuffles: int, seed: int, resources: Resources, /
) -> tuple[float, int, int]: ...
def adjust_p_values(
    p_values: FloatArray, correction: str | None, unlisted: int, /
) -> FloatArray: ...
def bootstrap(
    tables: list[FloatArray],
    autoregression: Autoregression | None,
    clusters: list[IntArray] | None,
    model: Model,
    first: int,
    count: int,
    resources: Resources,
    /,
) -> list[Draw]: ...
def drawn_rows(seed: int, draw: int, attempt: int, pool_sizes: list[int], pool: int, /) -> Any: ...
def keyed_quantiles(
    keys: IntArray,
    values: FloatArray,
    wanted: IntArray,
    levels: list[float],
    draws: int,
    resources: Resources,
    /,
) -> FloatArray: ...

Slope: TypeAlias = tuple[float, float, float]

def estimate_effect(
    table: FloatArray,
    cause: int,
    effect: int,
    needed: IntArray,
    optional: IntArray,
    weights: FloatArray,
    clusters: IntArray,
    resources: Resources,
    /,
) -> tuple[Slope, int, list[int], int]: ...
def stored_slope(
    upper: FloatArray, rows: int, cause: int, effect: int, held: IntArray, resources: Resources, /
) -> Slope: ...
def first_block_cost(
    table: FloatArray, kinds: list[str], curves: bool, trust: float, resources: Resources, /
) -> float: ...
def shifts_and_sizes(
    shapes: Shapes, table: FloatArray, resources: Resources, /
) -> tuple[FloatArray, FloatArray]: ...
def run_equations(
    graph: Graph,
    intercept: FloatArray,
    shapes: Shapes,
    noises: FloatArray,
    held: list[int],
    resources: Resources,
    /,
) -> FloatArray: ...
def mixture_quantile(slopes: list[Slope], level: float, /) -> float: ...
def log_tails(
    levels: FloatArray, knots: FloatArray, noises: FloatArray, resources: Resources, /
) -> FloatArray: ...
def check_tables(
    tables: list[FloatArray], with_correlations: bool, resources: Resources, /
) -> None: ...
def negative_log_likelihood(values: FloatArray, /) -> float: ...

#: The variables with few values and with outliers, whether there are enough rows, those with
#: autocorrelated and with Gaussian noise, the dependent pairs, and the near identities.
Diagnosis: TypeAlias = tuple[
    list[int], list[int], bool, list[int], list[int], list[tuple[int, int]], list[list[int]], bool
]

def diagnose(
    tables: list[FloatArray],
    unrepaired: list[FloatArray],
    graphs: list[Graph],
    order: list[int],
    resources: Resources,
    /,
) -> list[Diagnosis]: ...
