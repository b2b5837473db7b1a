"""The phrases of advice that differ between Python and the command line.

A message takes such a phrase from here, so that rewording it cannot lose its flag.
"""

#: Each phrase, with what the command shows in its place.
IN_FLAGS: dict[str, str] = {}


def _phrase(in_python: str, in_flags: str) -> str:
    IN_FLAGS[in_python] = in_flags
    return in_python


ANY_FACTORS = _phrase("n_factors='auto'", "--factors auto")
AS_COVARIATES = _phrase("as covariates", "with --covariates")
AS_CONFOUNDED_DOES = _phrase("as ConfoundedLiNGAM does", "as --method confounded does")
DIFFERENCING = _phrase("differencing the series", "--difference")
FIRST_FEW = _phrase("DirectLiNGAM's n_ordered=q", "--n-ordered q")
IN_THE_REPAIRS = _phrase(
    "in repaired_cells_ and dropped_rows_", 'under "repairs" with --format json'
)
LOGARITHMS = _phrase("taking logarithms", "--log")
NO_MIN_SHARE = _phrase("min_share=0", "--min-share 0")
NO_REPAIRS = _phrase("robust=False", "--no-robust")
RANK_EDGES = _phrase("rank_edges", "fastlingam rank")
TOTAL_AS_COVARIATE = _phrase("covariates=['total_counts']", "--covariates total_counts")
USE_LAGS = _phrase("use it in the lingam_model of VARLiNGAM", "use --lags")
USE_SEARCH = _phrase("use LiNGAM", "use --method lingam")
WITH_CURVES = _phrase("curves=True", "--curves")
USE_SEARCH_IN_SERIES = _phrase("use lingam_model=LiNGAM()", "use --method lingam")
