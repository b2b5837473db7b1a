"""The fits and objects that each release must reproduce, and what a user can see of them."""

import dataclasses
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import fastlingam as fl

SAMPLES = Path(__file__).parent / "samples"
NAMES = ["rain", "mud", "Höhe", 'say "hi"', "=sum"]


def tables():
    with np.load(SAMPLES / "tables.npz") as stored:
        plain = {name: stored[name].astype(np.float64) / 4096 for name in stored}
    frame = pd.DataFrame(plain["five"], columns=NAMES)
    return plain | {
        "frame": frame,
        "coarse": frame.assign(rain=(frame.rain > frame.rain.median()) * 1.0),
        "wide": plain["twelve"][:9],
        "groups": {"spring": frame[:250], 7: frame[250:]},
        "unnamed groups": [plain["five"][:300], plain["five"][300:]],
        "named series": pd.DataFrame(plain["series"], columns=NAMES[:3]),
        "runs": [plain["series"][:200], plain["series"][200:]],
    }


def fits():
    """By name: an estimator with no results yet, and the name of its table."""
    known = fl.PriorKnowledge(
        tiers=[["rain"], ["mud", "Höhe"]],
        no_edges_within=[1],
        forbidden_edges=[("rain", "=sum")],
        required_edges=[("rain", 'say "hi"')],
    )
    matrix = fl.utils.make_prior_knowledge(5, exogenous_variables=[1], paths=[(0, 2)])
    tiers = fl.PriorKnowledge(tiers=[["rain"], ["mud"]])
    direct, ica, var, groups = (
        fl.DirectLiNGAM,
        fl.ICALiNGAM,
        fl.VARLiNGAM,
        fl.MultiGroupDirectLiNGAM,
    )
    return {
        "direct": (direct(1), "five"),
        "direct-twelve": (direct(1, correction="benjamini_hochberg"), "twelve"),
        "direct-findings": (direct(1), "coarse"),
        "direct-kernel": (direct(1, measure="kernel"), "five"),
        "direct-unpruned": (direct(1, pruning=None), "five"),
        "direct-stepwise": (direct(1, pruning="stepwise"), "twelve"),
        "direct-wald": (direct(1, pruning="wald", alpha=0.2, correction="holm"), "frame"),
        "direct-model-fit": (direct(1, pruning="model_fit"), "five"),
        "direct-resampling": (direct(1, pruning="resampling"), "five"),
        "direct-knowledge": (direct(1, known), "frame"),
        "direct-matrix": (direct(1, matrix), "five"),
        "direct-soft": (direct(1, matrix, True), "five"),
        "direct-first": (direct(1, n_ordered=3), "frame"),
        "direct-wide": (direct(1, n_ordered=3), "wide"),
        "ica": (ica(1), "frame"),
        "ica-wald": (ica(2, pruning="wald", correction="bonferroni"), "five"),
        "ica-threshold": (ica(3, ordering="threshold"), "five"),
        "ica-mixing": (ica(4, ordering="mixing"), "five"),
        "lingam": (fl.LiNGAM(random_state=1), "frame"),
        "lingam-twelve": (fl.LiNGAM(random_state=1), "twelve"),
        "lingam-knowledge": (fl.LiNGAM(prior_knowledge=known, random_state=1), "frame"),
        "lingam-lasso": (fl.LiNGAM(pruning="adaptive_lasso", random_state=1), "five"),
        "groups": (groups(1, known), "groups"),
        "groups-kernel": (groups(1, measure="kernel"), "unnamed groups"),
        "groups-first": (groups(1, n_ordered=2), "unnamed groups"),
        "var": (var(3, random_state=1), "named series"),
        "var-runs": (var(2, None, random_state=1, correction="hochberg"), "runs"),
        "var-unpruned": (var(2, "aic", False, random_state=1), "series"),
        "var-given": (var(ar_coefs=0.3 * np.eye(3)[None], random_state=1), "series"),
        "var-no-lags": (var(0, random_state=1), "series"),
        "var-ica": (var(2, None, lingam_model=ica(3), random_state=1), "series"),
        "var-lingam": (
            var(2, lingam_model=fl.LiNGAM(prior_knowledge=tiers), random_state=1),
            "named series",
        ),
    }


#: The fits that are also kept as saved files and pickles, with their bootstraps.
STORED = [
    "direct-findings",
    "direct-knowledge",
    "direct-matrix",
    "direct-wide",
    "ica",
    "lingam-knowledge",
    "groups",
    "var",
    "var-ica",
    "var-lingam",
]
_MEMBERS = """causal_order_ n_features_in_ feature_names_in_ adjacency_matrix_ adjacency_matrices_
    intercept_ noise_variance_ reversal_costs_ unconstrained_matrix_ unconstrained_matrices_
    feedback_score_ lags_ ar_coefs_ components_ mixing_ mean_ whitening_"""
_QUESTIONS = "edges wald_tests fit_test granger_causality impulse_responses to_dict"


def plain(value):
    if dataclasses.is_dataclass(value):
        return {"type": type(value).__name__} | plain(vars(value))
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if hasattr(value, "get_params"):
        return {"type": type(value).__name__} | plain(value.get_params(deep=False))
    return value


def fitted(name):
    """The model, after its diagnosis, and its table."""
    model, table = fits()[name]
    table = tables()[table]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", fl.AssumptionWarning)
        model.fit(table).diagnose(table)
    return model, table


def view_of_model(model):
    view = {name: getattr(model, name) for name in _MEMBERS.split() if hasattr(model, name)}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "the graph is saturated")
        view |= {
            name: getattr(model, name)() for name in _QUESTIONS.split() if hasattr(model, name)
        }
    if hasattr(model, "residuals_"):
        view["residuals_"] = model.residuals_[::50]
    return plain(view | {"parameters": model})


def view_of_draws(draws):
    members = "n_sampling_ n_redrawn_ adjacency_matrices_ total_effects_"
    view = {name: getattr(draws, name) for name in members.split()}
    view["rows"] = [rows[:5] for rows in draws.resampled_indices_]
    return plain(view | {"type": type(draws).__name__, "edges": draws.edges()})


def results():
    """One of each small object that a function returns."""
    X = tables()["five"]
    model, series = fl.DirectLiNGAM().fit(X), fl.VARLiNGAM(2).fit(tables()["series"])
    return {
        "summary": model.summary(X),
        "edge": model.edges()[0],
        "finding": fitted("direct-findings")[0].diagnose(tables()["coarse"])[0],
        "wald": model.wald_tests(),
        "fit": model.fit_test(X),
        "granger": series.granger_causality(),
        "direction": fl.stats.direction_test(X[:, 0], X[:, 1]),
        "hsic": fl.independence.hsic(X[:, 0], X[:, 1]),
        "stability": fl.ICALiNGAM(1).stability(X, 3),
        "bootstrap edge": fl.DirectLiNGAM(1).bootstrap(X, 3).edges()[0],
        "knowledge": fits()["direct-knowledge"][0].prior_knowledge,
        "simulation": fl.datasets.make_lingam(3, 4, random_state=0),
        "series simulation": fl.datasets.make_var_lingam(2, 4, random_state=0),
        "error": fl.NotFittedError("call fit first"),
    }
