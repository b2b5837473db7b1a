from collections import Counter

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binom

import fastlingam as fl
from fastlingam.datasets import make_lingam, make_var_lingam
from helpers import FIVE_NOISES

pytestmark = pytest.mark.filterwarnings("ignore::fastlingam.LiNGAMWarning")


def broken(fault, seed):
    """a -> b -> c, and d alone, with one assumption broken."""
    rng = np.random.default_rng(seed)
    a, b, c, d, hidden = rng.uniform(-1, 1, (5, 2000))
    if fault == "gaussian":
        a, b = rng.normal(size=(2, 2000))
    elif fault == "hidden cause":
        c, d = c + hidden, d + hidden
    elif fault == "curve":
        b += 2 * a**2
    elif fault == "few values":
        a = np.round(2 * a)
    elif fault == "outliers":
        d[[5, 50]] = 80, -60
    elif fault == "autocorrelation":
        d[1:] += 0.4 * d[:-1]
    return pd.DataFrame({"a": a, "b": a + b, "c": a + b + c, "d": d})


@pytest.mark.parametrize(
    ("fault", "kind", "culprits"),
    [
        ("gaussian", "gaussian_noise", "ab"),
        ("hidden cause", "dependent_noise", "cd"),
        ("curve", "dependent_noise", "ab"),
        ("few values", "few_values", "a"),
        ("outliers", "outliers", "d"),
        ("autocorrelation", "autocorrelation", "d"),
    ],
)
@pytest.mark.parametrize("estimator", [fl.LiNGAM, fl.DirectLiNGAM])
def test_each_fault_is_found_and_pinned_on_its_variables(estimator, fault, kind, culprits):
    hits = 0
    for seed in range(20):
        X = broken(fault, seed)
        findings = estimator().fit(X).diagnose(X)
        hits += any(f.kind == kind and set(culprits) <= set(f.variables) for f in findings)
    assert hits >= 18


@pytest.mark.parametrize("noise", FIVE_NOISES)
@pytest.mark.parametrize(("size", "rows"), [(4, 500), (12, 2000)])
@pytest.mark.slow
def test_clean_data_seldom_raise_anything(noise, size, rows):
    tables = [make_lingam(size, rows, noise=noise, random_state=seed).X for seed in range(100)]
    assert np.mean([bool(fl.LiNGAM().fit(X).diagnose(X)) for X in tables]) <= 0.1


@pytest.mark.parametrize(("size", "rows"), [(3, 61), (8, 700)])
def test_each_check_holds_its_own_level(size, rows):
    """Each count must be one that the level in the manual gives in 998 runs of 1000."""
    trials, alarms = 2000, Counter()
    for seed in range(trials):
        sim = make_lingam(size, rows, noise=FIVE_NOISES[seed % 5], random_state=seed)
        findings = fl.KnownGraph(sim.adjacency_matrix).fit(sim.X).diagnose(sim.X)
        alarms.update({finding.kind for finding in findings})
    for kind, level in {"autocorrelation": 0.01, "dependent_noise": 0.005}.items():
        assert alarms[kind] <= binom.ppf(0.999, trials, level), kind
        # These are bounds over all columns or pairs, so they may be cautious, but not idle.
        assert alarms[kind] >= (rows > 100) * binom.ppf(0.001, trials, level / 2), kind
    for kind in ("few_values", "few_rows", "identity", "logarithms"):
        assert alarms[kind] == 0, kind
    assert alarms["outliers"] <= 0.005 * trials


def test_every_estimator_shows_its_findings():
    clean, faulty = broken(None, 0), broken("few values", 0)
    for model in (fl.LiNGAM(), fl.ICALiNGAM(0), fl.VARLiNGAM(), fl.DirectLiNGAM(n_ordered=2)):
        assert "not checked" in model.fit(faulty).summary()
        (finding,) = [f for f in model.diagnose(faulty) if f.kind == "few_values"]
        assert "column 'a'" in finding.message
        assert finding.message in model.summary()
    assert "no check found a fault" in fl.LiNGAM().fit(clean).summary(clean)
    groups = {"clean": clean, "faulty": faulty}
    findings = fl.MultiGroupDirectLiNGAM().fit(groups).diagnose(groups)
    assert [(f.group, f.kind) for f in findings] == [("faulty", "few_values")]


def test_lags_cure_autocorrelation_and_few_rows_are_owned_up_to():
    X = make_var_lingam(4, 2000, noise="uniform", random_state=0).X
    assert "autocorrelation" in [finding.kind for finding in fl.LiNGAM().fit(X).diagnose(X)]
    assert fl.VARLiNGAM().fit(X).diagnose(X) == []
    assert [finding.kind for finding in fl.LiNGAM().fit(X[:12]).diagnose(X[:12])] == ["few_rows"]


FLAGS_AND_COUNTS = {
    "even flags": lambda rng, shape: rng.random(shape) < 0.5,
    "rare flags": lambda rng, shape: rng.random(shape) < 0.1,
    "rare counts": lambda rng, shape: rng.poisson(0.05, shape),
    "counts": lambda rng, shape: rng.poisson(1, shape),
    "spread counts": lambda rng, shape: rng.negative_binomial(0.3, 0.1, shape),
    "counts that add up": lambda rng, shape: rng.poisson(0.5, shape).cumsum(axis=1),
}


@pytest.mark.parametrize("law", FLAGS_AND_COUNTS)
def test_flags_and_counts_keep_the_levels(law):
    trials, alarms = 300, Counter()
    for seed in range(trials):
        shape = [(101, 4), (257, 7), (500, 10)][seed % 3]
        X = FLAGS_AND_COUNTS[law](np.random.default_rng(seed), shape)
        X = X[:, X.std(axis=0) > 0]
        chain = [(j, j + 1) for j in range(shape[1] - 1)]
        model = fl.KnownGraph(chain) if law == "counts that add up" else fl.LiNGAM()
        alarms.update({finding.kind for finding in model.fit(X).diagnose(X)})
    for kind, level in {"autocorrelation": 0.01, "dependent_noise": 0.005, "identity": 0}.items():
        assert alarms[kind] <= binom.ppf(0.999, trials, level), kind


def test_faults_in_counts_are_still_found():
    rng = np.random.default_rng(0)
    shared = rng.poisson(rng.exponential(size=(1000, 1)), (1000, 3))
    bursts = rng.poisson(0.1 * np.repeat(rng.gamma(0.3, 3, (200, 3)), 10, axis=0))
    for X, kind in (shared, "dependent_noise"), (bursts, "autocorrelation"):
        assert kind in {finding.kind for finding in fl.LiNGAM().fit(X).diagnose(X)}
