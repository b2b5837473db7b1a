"""`MultiGroupLiNGAM`, and the kernel measure in the data's own units."""

import json

import numpy as np
import pandas as pd
import pytest

import fastlingam as fl
from fastlingam.cli.main import main
from fastlingam.datasets import make_lingam
from fastlingam.metrics import is_valid_order
from fastlingam.metrics import structural_hamming_distance as wrong_edges


def groups(size, rows, seed, kept=1.0):
    """The same edges, or a share of them, with new weights and signs in each group."""
    rng = np.random.default_rng(seed)
    edges = make_lingam(size, 2, random_state=seed).adjacency_matrix != 0
    truths, tables = [], []
    for count in rows:
        weights = rng.uniform(0.3, 1, edges.shape) * rng.choice([-1, 1], edges.shape)
        truths.append(edges * weights * (rng.random(edges.shape) < kept))
        noise = make_lingam(size, count, random_state=int(rng.integers(1 << 30))).noise
        tables.append(
            np.linalg.solve(np.eye(size) - truths[-1], noise.T).T + rng.normal(0, 5, size)
        )
    return tables, truths


@pytest.mark.parametrize(
    ("size", "rows"), [(15, [80, 100, 120, 60]), (20, [15] * 10), (150, [80] * 4)]
)
def test_groups_together_beat_groups_apart(size, rows):
    joint = apart = 0
    for seed in range(3):
        tables, truths = groups(size, rows, seed)
        joint += sum(
            map(wrong_edges, truths, fl.MultiGroupLiNGAM().fit(tables).adjacency_matrices_)
        )
        apart += sum(
            map(wrong_edges, truths, (fl.LiNGAM().fit(X).adjacency_matrix_ for X in tables))
        )
    assert joint < 0.5 * apart


def unrelated_groups(size, rows, seed):
    """One order, and edges drawn anew for each group."""
    sims = [
        make_lingam(size, count, causal_order=range(size), random_state=100 * seed + k)
        for k, count in enumerate(rows)
    ]
    return [sim.X for sim in sims], [sim.adjacency_matrix for sim in sims]


@pytest.mark.parametrize(
    ("size", "rows"), [(20, [500] * 4), (15, [300] * 12), (40, [1000, 200, 300])]
)
def test_groups_that_share_only_an_order_lose_little(size, rows):
    joint = apart = 0
    for seed in range(5):
        tables, truths = unrelated_groups(size, rows, seed)
        joint += sum(
            map(wrong_edges, truths, fl.MultiGroupLiNGAM().fit(tables).adjacency_matrices_)
        )
        apart += sum(
            map(wrong_edges, truths, (fl.LiNGAM().fit(X).adjacency_matrix_ for X in tables))
        )
    assert joint <= 1.5 * apart + 5


@pytest.mark.parametrize("claim", ["forbidden_edges", "forbidden_paths"])
def test_a_groups_own_edges_keep_to_the_knowledge(claim):
    tables, truths = unrelated_groups(10, [300] * 6, 0)
    pairs = [(int(cause), int(effect)) for effect, cause in np.argwhere(truths[0])[::3]]
    model = fl.MultiGroupLiNGAM(prior_knowledge=fl.PriorKnowledge(**{claim: pairs})).fit(tables)
    for B in model.adjacency_matrices_:
        ties = np.linalg.inv(np.eye(10) - (B != 0)) > 0.5 if claim == "forbidden_paths" else B
        assert not any(ties[effect, cause] for cause, effect in pairs)


def test_threads_change_no_groups_edges():
    tables, _ = unrelated_groups(30, [150] * 5, 0)
    one, three = (fl.MultiGroupLiNGAM(n_threads=count).fit(tables) for count in (1, 3))
    assert np.array_equal(one.adjacency_matrices_, three.adjacency_matrices_)


def test_each_group_has_its_own_edges_and_least_squares_weights():
    tables, truths = groups(8, [2000, 1500, 1000], 0, kept=0.7)
    model = fl.MultiGroupLiNGAM().fit(tables)
    assert sum(map(wrong_edges, truths, model.adjacency_matrices_)) <= 1
    for X, B, intercept in zip(tables, model.adjacency_matrices_, model.intercept_, strict=True):
        assert is_valid_order(B, model.causal_order_)
        for v, weights in enumerate(B):
            design = np.column_stack([X[:, weights != 0], np.ones(len(X))])
            expected = np.linalg.lstsq(design, X[:, v], rcond=None)[0]
            np.testing.assert_allclose([*weights[weights != 0], intercept[v]], expected, atol=1e-8)


def test_one_group_is_lingam():
    X = make_lingam(10, 300, random_state=0).X
    found = fl.MultiGroupLiNGAM().fit([X]).adjacency_matrices_[0]
    assert np.array_equal(found, fl.LiNGAM().fit(X).adjacency_matrix_)


@pytest.mark.parametrize("rows", [[200] * 3, [12] * 12, [400, 20]])
def test_pure_noise_has_few_edges(rows):
    rng = np.random.default_rng(0)
    fits = [fl.MultiGroupLiNGAM().fit([rng.laplace(size=(n, 10)) for n in rows]) for _ in range(20)]
    assert np.mean([np.any(fit.adjacency_matrices_, axis=0).sum() for fit in fits]) < 0.7


@pytest.mark.filterwarnings("ignore::fastlingam.AssumptionWarning")
def test_it_has_what_the_others_have(tmp_path):
    tables, _ = groups(5, [400, 300], 1)
    tables[1][5, 2] = 1e5
    tables[0][7, 1] = np.nan
    frames = {"a": pd.DataFrame(tables[0], columns=list("vwxyz"))}
    frames["b"] = pd.DataFrame(tables[1], columns=list("vwxyz")).iloc[:, ::-1]
    known = fl.PriorKnowledge(required_edges=[("v", "w")])
    model = fl.MultiGroupLiNGAM(missing="impute", prior_knowledge=known, random_state=0).fit(frames)
    assert all(B[1, 0] for B in model.adjacency_matrices_)
    assert [5, 2] in model.repaired_cells_[1].tolist()
    assert {("missing_cells", "a"), ("bad_cells", "b")} <= {
        (f.kind, f.group) for f in model.diagnose(frames)
    }
    draws = model.bootstrap(frames, 4)
    assert all("reversal_cost" in edge for edge in model.to_dict(bootstrap=draws)["edges"])
    model.save(tmp_path / "groups.npz")
    assert fl.load(tmp_path / "groups.npz").summary() == model.summary()
    with pytest.raises(ValueError, match="group 'b': column 'x' is constant"):
        model.fit({"a": frames["a"], "b": frames["b"].assign(x=1)})


def test_the_command(tmp_path, capsys):
    tables, _ = groups(4, [200, 200], 2)
    frame = pd.DataFrame(np.vstack(tables), columns=list("wxyz")).assign(
        site=["p"] * 200 + ["q"] * 200
    )
    frame.to_csv(path := tmp_path / "sites.csv", index=False)
    for flags, method in (
        (["--method", "lingam"], "MultiGroupLiNGAM"),
        ([], "MultiGroupDirectLiNGAM"),
    ):
        assert main(["fit", str(path), "--group", "site", "--format", "json", *flags]) == 0
        assert json.loads(capsys.readouterr().out)["method"] == method


def dense_kgv(x, y):
    """Bach and Jordan (2002), with a width of 1 and a regularisation of 0.02."""
    size = len(x)
    centring, ridge = np.eye(size) - 1 / size, 0.01 * size * np.eye(size)
    a, b = (centring @ np.exp(-(np.subtract.outer(v, v) ** 2) / 2) @ centring for v in (x, y))
    coupling = np.linalg.solve(a + ridge, a) @ np.linalg.solve(b + ridge, b)
    return -np.linalg.slogdet(np.eye(size) - coupling @ coupling.T)[1] / 2


def paper_order(tables):
    tables, left, order = [X - X.mean(axis=0) for X in tables], list(range(tables[0].shape[1])), []
    while left:

        def without(X, j):
            return X - np.outer(X[:, j], X[:, j] @ X) / (X[:, j] @ X[:, j])

        harms = [
            sum(
                len(X) * dense_kgv(X[:, j], without(X, j)[:, i])
                for X in tables
                for i in left
                if i != j
            )
            for j in left
        ]
        order.append(left.pop(int(np.argmin(harms))))
        tables = [without(X, order[-1]) for X in tables]
    return order


def test_the_unstandardized_kernel_measure_is_the_papers():
    differs = False
    for seed in range(6):
        tables = [X * [1, 3, 0.5, 2, 1] for X in groups(5, [40, 60], seed)[0]]
        options = {"measure": "kernel", "standardize": False}
        order = fl.MultiGroupDirectLiNGAM(**options).fit(tables).causal_order_
        assert order == paper_order(tables)
        assert fl.DirectLiNGAM(**options).fit(tables[0]).causal_order_ == paper_order(tables[:1])
        differs |= order != fl.MultiGroupDirectLiNGAM(measure="kernel").fit(tables).causal_order_
    assert differs
    with pytest.raises(ValueError, match="standardize=False needs measure='kernel'"):
        fl.DirectLiNGAM(standardize=False).fit(tables[0])
