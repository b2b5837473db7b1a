"""Verdicts keep a cause apart from a line."""

import numpy as np
import pytest

import fastlingam as fl
from fastlingam.stats._verdicts import NOT_A_LINE

pytestmark = pytest.mark.filterwarnings("ignore::fastlingam.LiNGAMWarning")
RANDOMIZED, ORDERED = fl.PriorKnowledge(randomized=[0]), fl.PriorKnowledge(tiers=[[0], [1]])


def only_edge(x, y, knowledge=None):
    (edge,) = fl.LiNGAM(prior_knowledge=knowledge).fit(np.column_stack([x, y])).to_dict()["edges"]
    return edge


@pytest.mark.parametrize("rows", [5000, 50_000, 200_000])
def test_more_rows_do_not_spoil_a_slight_curve(rows):
    rng = np.random.default_rng(rows)
    x = rng.uniform(-2, 2, rows)
    edge = only_edge(x, x + 0.05 * x**2 + rng.uniform(-1, 1, rows))
    assert (edge["cause"], edge["verdict"]) == ("x0", "supported")


@pytest.mark.parametrize("knowledge", [RANDOMIZED, ORDERED])
@pytest.mark.parametrize("seed", range(5))
def test_spread_and_yes_or_no_are_no_evidence_against_a_known_direction(knowledge, seed):
    rng = np.random.default_rng(seed)
    flag, x = rng.random(1000) < 0.5, rng.uniform(0, 2, 1000)
    for cause, effect in [
        (flag, rng.random(1000) < 0.1 + 0.3 * flag),
        (x, rng.logistic(size=1000) < 3 * x - 3),
        (flag, flag + rng.normal(size=1000) * (1 + 2 * flag)),
        (x, x + rng.normal(size=1000) * (0.2 + x)),
    ]:
        edge = only_edge(cause * 1.0, effect * 1.0, knowledge)
        assert edge["verdict"] == "supported"
        assert NOT_A_LINE in edge["reasons"]


def test_a_strong_curve_counts_unless_chance_set_the_cause():
    rng = np.random.default_rng(0)
    x = rng.uniform(0, 2, 2000)
    y = x**3 + rng.uniform(-1, 1, 2000)
    assert only_edge(x, y, RANDOMIZED)["verdict"] == "supported"
    assert only_edge(x, y, ORDERED)["verdict"] == "direction_open"


def test_a_wrong_order_or_a_hidden_cause_still_shows():
    rng = np.random.default_rng(0)
    first, second, third = rng.exponential(size=(3, 3000))
    assert only_edge(first + rng.uniform(-2, 2, 3000), first, ORDERED)["verdict"] != "supported"
    hidden = 2 * first**2
    assert only_edge(hidden + 8 * second, hidden + third, ORDERED)["verdict"] != "supported"


def kinds(X):
    return {finding.kind for finding in fl.LiNGAM().fit(X).diagnose(X)}


@pytest.mark.parametrize(("rows", "arms"), [(61, 2), (500, 3), (2049, 8)])
def test_a_table_sorted_by_arm_is_no_series(rows, arms):
    alarms = 0
    for seed in range(100):
        rng = np.random.default_rng(seed)
        arm = np.arange(rows) * arms // rows
        X = np.column_stack([arm, rng.laplace(size=(rows, 2)) + rng.normal(size=(arms, 2))[arm]])
        found = kinds(X)
        assert "autocorrelation" not in found
        alarms += "sorted_rows" in found
    assert alarms <= 5


def test_a_series_with_a_step_is_still_noticed():
    rng = np.random.default_rng(0)
    drift = np.convolve(rng.laplace(size=510), np.ones(11), "valid")
    assert "sorted_rows" in kinds(np.column_stack([np.arange(500) > 200, drift]))
    assert "autocorrelation" in kinds(np.column_stack([rng.random(500), drift]))


def test_tiers_do_not_pass_off_hidden_causes_as_a_change_of_spread():
    wrong = []
    for seed in range(100, 110):
        made = fl.datasets.make_lingam(10, 20000, noise="laplace", n_hidden=3, random_state=seed)
        known = fl.PriorKnowledge(tiers=[[v] for v in made.causal_order])
        truth = np.nan_to_num(made.adjacency_matrix)
        wrong += [
            not truth[int(edge["effect"][1:]), int(edge["cause"][1:])]
            for edge in fl.LiNGAM(prior_knowledge=known).fit(made.X).to_dict()["edges"]
            if edge["verdict"] == "supported"
        ]
    assert len(wrong) > 50
    assert np.mean(wrong) <= 0.1
