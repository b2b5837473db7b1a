"""What a release found. The published estimators must find the same, and our searches as much."""

import warnings

import numpy as np

import fastlingam as fl
from released import cases, kinds

_SEARCHES = (fl.LiNGAM, fl.MultiGroupLiNGAM, fl.ConfoundedLiNGAM)
_MEMBERS = """causal_order_ causal_orders_ adjacency_matrix_ adjacency_matrices_ intercept_
    noise_variance_ unconstrained_matrix_ unconstrained_matrices_ feedback_score_ lags_ ar_coefs_
    ma_coefs_ order_"""
_EDGE_KEYS = """cause effect lag group weight standardized_weight unpruned_weight standard_error
    p_value total_effect"""


def published():
    """By name: an estimator that uses no search of ours, and its table."""
    tables = cases.tables()
    first = {name: (model, tables[table]) for name, (model, table) in cases.fits().items()}
    later = {f"kinds/{name}": fit for name, fit in kinds.fits().items()}
    return {
        name: (model, table)
        for name, (model, table) in (first | later).items()
        if not isinstance(model.get_params().get("lingam_model") or model, _SEARCHES)
    }


def answer(name):
    """Estimates and tests, but no verdict or advice: those are ours, and free to improve."""
    model, table = published()[name]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", fl.LiNGAMWarning)
        model.fit(table).diagnose(table)
        record, draws = model.to_dict(), model.bootstrap(table, 2)
        found = {key: getattr(model, key) for key in _MEMBERS.split() if hasattr(model, key)}
        if not name.startswith("kinds/"):
            found |= cases.view_of_model(model)
            del found["to_dict"]
    if hasattr(model, "ancestors_list_"):
        found["ancestors_list_"] = list(map(sorted, model.ancestors_list_))
    edges = [{key: e[key] for key in _EDGE_KEYS.split() if key in e} for e in record["edges"]]
    found["record"] = {
        "edges": edges,
        "model_fit": record["model_fit"],
        "confounded_pairs": record["confounded_pairs"],
        "findings": [finding["kind"] for finding in record["findings"]],
    }
    each = draws if isinstance(draws, list) else [draws]
    found["draws"] = [own.adjacency_matrices_ for own in each]
    return cases.plain(found)


def _table(seed, size, rows, **options):
    made = fl.datasets.make_lingam(size, 2 * rows, random_state=seed, **options)
    return made.X[:rows], made.X[rows:], made.adjacency_matrix


def _informed(seed):
    train, test, truth = _table(seed, 20, 200)
    effects, causes = np.nonzero(truth)
    known = fl.PriorKnowledge(required_edges=[(int(causes[0]), int(effects[0]))])
    return fl.LiNGAM(prior_knowledge=known), train, test, truth


def _dirty(seed):
    train, test, truth = _table(seed, 20, 500, noise="uniform")
    spoilt = np.random.default_rng(seed).random(train.shape) < 0.01
    return fl.LiNGAM(), train + 10 * train.std(axis=0) * spoilt, test, truth


def _groups(seed):
    train, test, truth = _table(seed, 15, 300)
    return fl.MultiGroupLiNGAM(), np.split(train, 3), np.split(test, 3), truth


def _series(seed):
    made = fl.datasets.make_var_lingam(10, 1000, random_state=seed)
    model = fl.VARLiNGAM(1, None, lingam_model=fl.LiNGAM())
    return model, made.X[:500], made.X[500:], made.adjacency_matrices


#: By name: from a seed, a search of ours, its table, more rows of that table, and the truth.
SEARCHED = {
    "plain": lambda seed: (fl.LiNGAM(), *_table(seed, 30, 300)),
    "weak": lambda seed: (fl.LiNGAM(), *_table(seed, 20, 500, weight_range=(0.05, 0.35))),
    "wide": lambda seed: (fl.LiNGAM(), *_table(seed, 150, 120)),
    "lasso": lambda seed: (fl.LiNGAM(pruning="adaptive_lasso"), *_table(seed, 20, 300)),
    "hidden": lambda seed: (fl.ConfoundedLiNGAM(), *_table(seed, 10, 1000, n_hidden=2)),
    "informed": _informed,
    "dirty": _dirty,
    "groups": _groups,
    "series": _series,
}


def merit(name):
    """Means over ten seeds: of the wrong edges, and of the held-out log-density of a cell."""
    wrong, scores = [], []
    for seed in range(10):
        model, train, test, truth = SEARCHED[name](seed)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", fl.LiNGAMWarning)
            model.fit(train)
        graphs = model.adjacency_matrices_ if name == "groups" else [model]
        wrong += [fl.metrics.structural_hamming_distance(truth, graph) for graph in graphs]
        if hasattr(model, "score"):
            scores.append(model.score(test) / model.n_features_in_)
    return {"wrong": float(np.mean(wrong)), "score": float(np.mean(scores)) if scores else None}
