"""The estimators and results that format 1 cannot hold, and what a user can see of them."""

import numpy as np

import fastlingam as fl
from released.cases import plain, tables

_MEMBERS = """causal_order_ causal_orders_ feature_names_in_ adjacency_matrix_ adjacency_matrices_
    intercept_ noise_variance_ repaired_cells_ dropped_rows_ ancestors_list_ order_
    factor_loadings_"""


class Line:
    """A regressor whose pickle needs no other library."""

    def fit(self, X, y):
        self.slopes = np.linalg.lstsq(X - X.mean(axis=0), y, rcond=None)[0]
        self.level = y.mean() - X.mean(axis=0) @ self.slopes

    def predict(self, X):
        return self.level + X @ self.slopes


def fits():
    """By name: an estimator with no results yet, and its table."""
    given = tables()
    frame, groups = given["frame"], given["groups"]
    dirty = frame.copy()
    dirty.iloc[5::40, 1] += 30 * frame.mud.std()
    dirty.iloc[7::50, 2] = np.nan
    shared = given["twelve"][:, :1] / given["twelve"][:, 0].std()
    hidden = frame[:400] + 2 * shared * [0, 0, 1, 1, 0] * frame.std().to_numpy()
    echoing = (frame + 0.7 * frame.shift(1))[["rain", "mud"]][1:]
    pairs = [("rain", "mud"), ("mud", "=sum")]
    times = [frame[["rain", "mud"]][start : start + 150] for start in (0, 150, 300)]
    batches = frame.assign(batch=np.arange(len(frame)) % 3, flat=1.0)
    return {
        "repaired": (fl.LiNGAM(missing="impute", random_state=1), dirty),
        "wide": (fl.LiNGAM(random_state=1), np.hstack(np.split(given["twelve"][:120], 4))),
        "factors": (fl.LiNGAM(covariates=["batch"], n_factors=1, random_state=1), batches),
        "randomized": (
            fl.LiNGAM(prior_knowledge=fl.PriorKnowledge(randomized=["rain"]), random_state=1),
            frame,
        ),
        "curves": (
            fl.LiNGAM(curves=True, random_state=1),
            frame.assign(mud=frame.mud + frame.rain**2),
        ),
        "categories": (
            fl.LiNGAM(random_state=1),
            frame.assign(mud=np.where(frame.mud > frame.mud.median(), "wet", "dry")),
        ),
        "groups": (fl.MultiGroupLiNGAM(random_state=1), groups),
        "confounded": (fl.ConfoundedLiNGAM(random_state=1), hidden),
        "rcd": (fl.RCD(random_state=1), hidden),
        "rcd-groups": (fl.MultiGroupRCD(MLHSICR=False, random_state=1), groups),
        "parce": (fl.BottomUpParceLiNGAM(1), hidden),
        "known": (fl.KnownGraph(pairs, random_state=1), frame),
        "varma": (fl.VARMALiNGAM(criterion=None, random_state=1), echoing),
        "panel": (fl.LongitudinalLiNGAM(random_state=1), times),
        "high-dim": (fl.HighDimDirectLiNGAM(random_state=1), frame),
        "resit": (fl.RESIT(Line(), 1), frame),
    }


def view(model, draws, table):
    seen = {name: getattr(model, name) for name in _MEMBERS.split() if hasattr(model, name)}
    if "ancestors_list_" in seen:
        seen["ancestors_list_"] = list(map(sorted, seen["ancestors_list_"]))
    if hasattr(model, "score"):
        seen["score"] = model.score(table)
    seen["record"] = model.to_dict(bootstrap=draws)
    seen["draws"] = [
        {"type": type(own).__name__, "matrices": own.adjacency_matrices_, "edges": own.edges()}
        for own in draws
    ]
    return plain(seen)
