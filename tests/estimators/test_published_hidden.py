"""`RCD`, `MultiGroupRCD` and `BottomUpParceLiNGAM`, beside the lingam package."""

import numpy as np
import pytest
from scipy import stats
from sklearn.linear_model import Ridge

import fastlingam as fl
from fastlingam.datasets import make_lingam
from fastlingam.utils import make_prior_knowledge

RCD_OPTIONS = [
    {},
    {"max_explanatory_num": 1, "cor_alpha": 0.1},
    {"max_explanatory_num": 3, "ind_alpha": 0.1, "shapiro_alpha": 0.2},
    {"bw_method": "scott"},
    {"bw_method": "silverman"},
    {"independence": "fcorr", "ind_corr": 0.25},
    {"MLHSICR": True},
]
NOISES = ("exponential", "power", "uniform", "mixed", "student_t")


@pytest.fixture
def lingam():
    return pytest.importorskip("lingam")


def table(seed, size=5, rows=200):
    return make_lingam(
        size, rows, noise=NOISES[seed % 5], density=0.5, n_hidden=seed % 3, random_state=seed
    ).X


def assert_same(ours, theirs):
    np.testing.assert_allclose(ours, theirs, atol=1e-7)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(35))
def test_rcd_gives_the_peers_graph(lingam, seed):
    X, options = table(seed), RCD_OPTIONS[seed % 7]
    ours, theirs = (library.RCD(**options).fit(X) for library in (fl, lingam))
    assert ours.ancestors_list_ == theirs.ancestors_list_
    assert_same(ours.adjacency_matrix_, theirs.adjacency_matrix_)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(30))
def test_multi_group_rcd_gives_the_peers_graph(lingam, seed):
    X = table(seed, 4, 300)
    # The peer's F-correlation judges only the last group.
    options = {"MLHSICR": False} | RCD_OPTIONS[(0, 1, 2, 3, 4, 6)[seed % 6]]
    groups = [X[:170], X[170:] * [1, 2, 3, 4]]
    ours, theirs = (library.MultiGroupRCD(**options).fit(groups) for library in (fl, lingam))
    assert ours.ancestors_list_ == theirs.ancestors_list_
    assert_same(ours.adjacency_matrices_, theirs.adjacency_matrices_)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(36))
def test_parce_gives_the_peers_graph(lingam, seed):
    options = [
        {},
        {"alpha": 0.001},
        {"alpha": 0.8},
        {"independence": "fcorr", "ind_corr": 0.3},
        {"regressor": Ridge(5)},
        {"prior_knowledge": make_prior_knowledge(5, [0], [4], [(1, 2)], [(3, 1)])},
    ][seed % 6]
    X = table(seed + seed // 6)
    ours, theirs = (library.BottomUpParceLiNGAM(**options).fit(X) for library in (fl, lingam))
    assert ours.causal_order_ == theirs.causal_order_
    assert_same(ours.adjacency_matrix_, theirs.adjacency_matrix_)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", ["RCD", "BottomUpParceLiNGAM"])
def test_the_other_members_are_the_peers(lingam, name):
    X = table(5, rows=400)
    ours, theirs = (getattr(library, name)().fit(X) for library in (fl, lingam))
    assert ours.confounded_pairs()
    for i, j in np.argwhere(~np.eye(5, dtype=bool)).tolist():
        assert_same(*(model.estimate_total_effect2(i, j) for model in (ours, theirs)))
        assert_same(*(model.estimate_total_effect(X, i, j) for model in (ours, theirs)))
    np.testing.assert_allclose(
        *(m.get_error_independence_p_values(X) for m in (ours, theirs)), atol=1e-6
    )


@pytest.mark.parametrize("rows", [50, 1200])
def test_the_utilities_are_the_peers(lingam, rows):
    X = table(rows, 3, rows)
    assert_same(*(library.utils.f_correlation(X[:, 0], X[:, 1]) for library in (fl, lingam)))
    if rows < 100:
        assert fl.utils.extract_ancestors(X) == lingam.utils.extract_ancestors(X)


@pytest.mark.parametrize("rows", [6, 11, 12, 300, 4000])
def test_the_tests_of_normality_and_correlation_are_scipys(rows):
    for seed in range(10):
        x, y = np.random.default_rng(seed).standard_t(10, (2, rows))
        y += 0.05 * seed * x
        assert fl._core.shapiro_wilk_p_value(sorted(x)) == pytest.approx(
            stats.shapiro(x)[1], rel=1e-4
        )
        correlation, p_value = stats.pearsonr(x, y)
        assert fl._core.correlation_p_value(correlation, rows) == pytest.approx(p_value, rel=1e-8)


def test_whole_numbers_are_not_truncated():
    X = np.round(3 * table(3, rows=500))
    assert_same(*(fl.RCD().fit(own).adjacency_matrix_ for own in (X, X.astype(int))))


def test_parce_orders_nothing_if_all_is_dependent():
    angle = np.random.default_rng(0).uniform(0, 2 * np.pi, 20000)
    X = np.column_stack([np.cos(angle), np.sin(angle), np.cos(2 * angle)])
    assert fl.BottomUpParceLiNGAM().fit(X).causal_order_ == [[0, 1, 2]]


def test_the_f_correlation_judges_every_group():
    x, e = np.random.default_rng(0).uniform(-1, 1, (2, 500))
    clean, curved = np.column_stack([x, x + e]), np.column_stack([x, x + 3 * x**2 + e])
    model = fl.MultiGroupRCD(independence="fcorr", ind_corr=0.2)
    assert model.fit([clean, clean]).ancestors_list_ == [set(), {0}]
    assert model.fit([curved, clean]).confounded_pairs() == [(0, 1)]
    with pytest.warns(fl.LiNGAMWarning, match="not determined"):
        assert np.isnan(model.estimate_total_effect2(0, 1)).tolist() == [True, True]


@pytest.mark.parametrize("kind", [fl.RCD, fl.BottomUpParceLiNGAM, fl.MultiGroupRCD])
def test_they_have_what_the_others_have(kind, tmp_path):
    X = make_lingam(8, 600, noise="exponential", n_hidden=3, random_state=2).X
    options = {"MLHSICR": False} if kind is fl.MultiGroupRCD else {}
    data = [X[:300], X[300:]] if options else X
    one, two = (kind(random_state=0, n_threads=n, **options).fit(data) for n in (1, 2))
    record = one.to_dict(data, bootstrap=one.bootstrap(data, 3))
    assert record == two.to_dict(data, bootstrap=two.bootstrap(data, 3))
    assert record["confounded_pairs"]
    one.save(tmp_path / "model.npz")
    opened = fl.load(tmp_path / "model.npz")
    assert opened.summary() == one.summary()
    assert getattr(opened, "ancestors_list_", None) == getattr(one, "ancestors_list_", None)
    one.report(tmp_path / "page.html")
    X[:, 3] = 1
    with pytest.raises(ValueError, match="column 3 is constant"):
        one.fit(data)


@pytest.mark.parametrize(
    "model",
    [
        fl.RCD(max_explanatory_num=0),
        fl.RCD(cor_alpha=-1),
        fl.RCD(bw_method="wide"),
        fl.RCD(independence="kgv"),
        fl.BottomUpParceLiNGAM(alpha=-1),
        fl.BottomUpParceLiNGAM(ind_corr=-1),
        fl.BottomUpParceLiNGAM(regressor=3),
    ],
    ids=repr,
)
def test_bad_options(model):
    with pytest.raises(ValueError, match=repr(model).partition("(")[2].partition("=")[0]):
        model.fit(table(0))
