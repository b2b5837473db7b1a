"""Categories and curves: wrong edges, verdicts, real tables, and time beside lingam's."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import redirect_stdout
from io import StringIO
from typing import Any

import lingam
import numpy as np

import fastlingam as fl
from bench import data, scale
from bench.compare.real_sets import real_sets
from bench.harness import Figure, Timed, at_most, duration, speedup, timed, timed_in_turn
from bench.shaped_tables import MIXED, simulate
from fastlingam.metrics import structural_hamming_distance

FIRST_SEED = 1000
MOST_WRONG = {
    "logit": 2.5,
    "threshold": 3,
    "groups": 3,
    "half": 1.5,
    "curved": 1.5,
    "saturating": 1.5,
    "spread": 2,
}


def wrong(truth: Any, weights: Any) -> int:
    return structural_hamming_distance(truth.astype(float), np.nan_to_num(weights))


def simulations(seeds: range) -> Iterator[Figure]:
    verdicts: Counter[str] = Counter()
    for name, most in MOST_WRONG.items():
        counts = []
        for seed in seeds:
            X, truth, kinds = simulate(name, 10, 500, seed)
            model = fl.LiNGAM(kinds=kinds, curves=name not in MIXED).fit(X)
            counts.append(
                [wrong(truth, own.adjacency_matrix_) for own in (model, fl.LiNGAM().fit(X))]
            )
            for edge in model.to_dict()["edges"]:
                j, i = (int(edge[end][1:]) for end in ("cause", "effect"))
                side = "curves" if name not in MIXED else "discrete"
                if name not in MIXED or {kinds[i], kinds[j]} != {"continuous"}:
                    is_supported = edge["verdict"] == "supported"
                    verdicts.update({side: 1, f"{side} supported": is_supported})
                    verdicts[f"{side} wrong"] += is_supported and bool(
                        truth[j, i] if name in MIXED else not truth[i, j]
                    )
        ours, linear = np.mean(counts, axis=0)
        yield Figure(
            f"{name}, 10 x 500",
            f"{ours:.2f} wrong",
            f"at most {most}",
            bool(ours <= most),
            f"the linear fit has {linear:.1f}",
        )
    for side, fault, most in ("discrete", "reversed", 0.03), ("curves", "wrong", 0.1):
        share = verdicts[f"{side} supported"] / max(1, verdicts[side])
        rate = verdicts[f"{side} wrong"] / max(1, verdicts[f"{side} supported"])
        yield Figure(
            f"{side}: edges supported; {fault} of those",
            f"{share:.0%}; {rate:.1%}",
            f"at least 35%; at most {most:.0%}",
            share >= 0.35 and rate <= most,
        )


def straight_tables(seeds: range) -> Figure:
    extra, shapes = [], []
    for seed in seeds:
        X, truth, _ = simulate("linear", 10, 500, seed)
        model = fl.LiNGAM(curves=True).fit(X)
        extra.append(
            wrong(truth, model.adjacency_matrix_)
            - wrong(truth, fl.LiNGAM().fit(X).adjacency_matrix_)
        )
        shapes += [own.get("curved", False) for own in model.to_dict()["edges"]]
    more, bent = np.mean(extra), np.mean(shapes)
    return Figure(
        "linear tables with curves: more wrong edges; edges curved",
        f"{more:.2f}; {bent:.1%}",
        "at most 0.3; under 1%",
        bool(more <= 0.3 and bent < 0.01),
    )


def found_in(model: Any) -> data.Edges:
    return {(j, i) for i, j in np.argwhere(model.adjacency_matrix_).tolist()}


def real_tables() -> Iterator[Figure]:
    for own in real_sets():
        if own.name.startswith("pairs"):
            ours, linear = (
                sum(
                    truth.count(found_in(fl.LiNGAM(curves=curves).fit(X)))["% right"]
                    for X, truth in own.cases
                )
                for curves in (True, False)
            )
            yield Figure(
                own.name,
                f"{ours:.1f}% right",
                "at least 70%",
                ours >= 70,
                f"the linear fit has {linear:.1f}%",
            )
        if own.name.startswith("mixed"):
            ((X, tiers),), columns = own.cases, data.table(f"{own.name}/data.csv").columns
            stated = data.read(f"{own.name}/columns.csv").set_index("variable").kind[columns]
            kinds = {v: kind for v, kind in enumerate(stated) if np.ptp(X[:, v])}
            mixed, plain = (found_in(fl.LiNGAM(kinds=given).fit(X)) for given in (kinds, None))
            told = [
                "{with the tiers}; {against the tiers}".format_map(tiers.count(edges))
                for edges in (mixed, plain)
            ]
            yield Figure(
                f"{own.name}: edges with the tiers; against",
                told[0],
                detail=f"as numbers: {told[1]}",
            )
            if own.name.endswith("cars") and not scale.is_tiny():
                count = sum(effect == X.shape[1] - 1 for _, effect in mixed)
                yield Figure(
                    f"{own.name}: causes of the rating", f"{count} of 6", "at least 5", count >= 5
                )


def errors(truth: Any, *fits: Timed) -> str:
    return "wrong edges: " + " against ".join(str(wrong(truth, own.result)) for own in fits)


def fit_lim(X: Any, is_continuous: Any) -> Any:
    model = lingam.LiM(max_iter=scale.trials(150))
    with redirect_stdout(StringIO()):
        model.fit(X, is_continuous)
    # Its rows are the causes.
    return model.adjacency_matrix_.T


def times() -> Iterator[Figure]:
    X, truth, _ = simulate("linear", 5, 500, FIRST_SEED)
    X[:, :2] = X[:, :2] > np.median(X[:, :2], axis=0)
    is_continuous = np.array([np.arange(X.shape[1]) >= 2], dtype=float)
    ours = timed(lambda: fl.LiNGAM(kinds="auto").fit(X).adjacency_matrix_)
    theirs = timed(lambda: fit_lim(X, is_continuous))
    yield speedup(
        "5 x 500 with two flags (lingam's LiM)", ours, theirs, 100, errors(truth, ours, theirs)
    )
    X, truth, _ = simulate("curved", 5, 500, FIRST_SEED)
    ours, theirs = (
        timed(lambda: fl.LiNGAM(curves=True).fit(X).adjacency_matrix_),
        timed(lambda: lingam.CAMUV().fit(X).adjacency_matrix_),
    )
    yield speedup(
        "5 x 500, curved (lingam's CAMUV)", ours, theirs, 100, errors(truth, ours, theirs)
    )
    (X, truth, _), straight = (
        simulate("curved", 1000, 1000, FIRST_SEED),
        simulate("linear", 1000, 1000, FIRST_SEED)[0],
    )
    ours, linear = timed_in_turn(
        [lambda: fl.LiNGAM(curves=True).fit(X), lambda: fl.LiNGAM().fit(straight)], 3
    )
    detail = f"{duration(ours.seconds)} against {duration(linear.seconds)}"
    yield at_most(
        "curved 1000 x 1000, time over a linear table's", ours.seconds / linear.seconds, 20, detail
    )
    share = wrong(truth, ours.result.adjacency_matrix_) / truth.sum()
    yield Figure(
        "curved 1000 x 1000, edges wrong", f"{share:.1%}", "at most 5%", bool(share <= 0.05)
    )


def run(full: bool) -> Iterator[Figure]:
    seeds = range(FIRST_SEED, FIRST_SEED + scale.trials(100 if full else 20))
    yield from simulations(seeds)
    yield straight_tables(seeds)
    yield from real_tables()
    yield from times()
