import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fastlingam import DirectLiNGAM, LiNGAM, PriorKnowledge, VARLiNGAM, load
from fastlingam.datasets import make_lingam

FRAME = pd.DataFrame(make_lingam(4, 300, density=1, random_state=0).X, columns=list("abcd"))


def claims(present=(), absent=()):
    matrix = np.full((4, 4), -1)
    for value, pairs in ((1, present), (0, absent)):
        for cause, effect in pairs:
            matrix[effect, cause] = value
    return matrix


@pytest.mark.parametrize("soft", [False, True])
def test_a_cycle_is_named(soft):
    with pytest.raises(ValueError, match="cycle 'a' -> 'b' -> 'd' -> 'a'"):
        DirectLiNGAM(None, claims([(0, 1), (1, 3), (3, 0)]), soft).fit(FRAME)


def test_a_required_chain_cannot_be_ruled_out():
    with pytest.raises(ValueError, match="requires 'a' -> 'b' -> 'c' but rules out"):
        DirectLiNGAM(None, claims([(0, 1), (1, 2)], [(0, 2)])).fit(FRAME)


def test_required_paths_fix_the_order():
    model = DirectLiNGAM(None, claims([(2, 0), (0, 3), (3, 1)])).fit(FRAME)
    assert model.causal_order_ == [2, 0, 3, 1]


@given(st.lists(st.booleans(), min_size=16, max_size=16), st.booleans(), st.booleans())
@pytest.mark.filterwarnings("ignore::fastlingam.AssumptionWarning")
def test_a_forbidden_edge_is_never_in_the_result(flags, soft, pruned):
    forbidden = np.reshape(flags, (4, 4))
    pruning = "adaptive_lasso" if pruned else None
    options = {"prior_knowledge": np.where(forbidden, 0, -1), "apply_prior_knowledge_softly": soft}
    for model in (DirectLiNGAM(pruning=pruning, **options), LiNGAM(**options)):
        assert sorted(model.fit(FRAME).causal_order_) == [0, 1, 2, 3]
        assert not model.adjacency_matrix_[forbidden].any()


@pytest.fixture(params=[DirectLiNGAM, LiNGAM])
def fit_chain(request):
    """Fits a -> b -> c, beside an unrelated d."""
    X = np.random.default_rng(0).uniform(size=(3000, 4))
    X[:, :3] = X[:, :3].cumsum(axis=1)

    def fit(**known):
        model = request.param(prior_knowledge=PriorKnowledge(**known))
        edges = model.fit(pd.DataFrame(X, columns=list("abcd"))).edges()
        return {edge.cause + edge.effect for edge in edges}

    return fit


def test_a_forbidden_edge_is_not_a_forbidden_path(fit_chain):
    assert fit_chain(forbidden_edges=[("a", "c")]) == {"ab", "bc"}
    assert not fit_chain(forbidden_paths=[("a", "c")]) >= {"ab", "bc"}


@pytest.mark.filterwarnings("ignore::fastlingam.AssumptionWarning")
def test_required_edges_and_tiers(fit_chain):
    assert fit_chain(required_edges=[("d", "a")]) == {"ab", "bc", "da"}
    assert fit_chain(tiers=[["c"], ["a", 1]]) >= {"cb"}
    assert not fit_chain(tiers=[["a", "b"], ["c"]], no_edges_within=[0]) & {"ab", "ba"}


@pytest.mark.parametrize(
    ("known", "message"),
    [
        ({"required_edges": [("a", "b"), ("b", "a")]}, "cycle 'a' -> 'b' -> 'a'"),
        ({"required_edges": [("b", "a")], "tiers": [["a"], ["b"]]}, "requires 'b' -> 'a'"),
        ({"required_edges": [("a", "b")], "forbidden_edges": [("a", "b")]}, "both required and"),
        ({"tiers": [["a"], ["a"]]}, "'a' is in two tiers"),
        ({"tiers": ["a", "b"]}, "list of variables"),
        ({"tiers": [["z"]]}, "no column 'z'"),
        ({"no_edges_within": [0]}, "there are 0 tiers"),
    ],
)
def test_faulty_named_knowledge(fit_chain, known, message):
    with pytest.raises(ValueError, match=message):
        fit_chain(**known)


@pytest.mark.filterwarnings("ignore::fastlingam.AssumptionWarning")
@pytest.mark.parametrize("name", ["abalone", "airfoil", "auto_mpg"])
def test_real_knowledge_is_kept_to(data_dir, read_data, name):
    files = {path.stem: path for path in (data_dir / "tiers" / name).glob("*.csv")}
    frame = pd.read_csv(files.pop("data"))
    known = PriorKnowledge.from_files(**files)
    tiers = pd.read_csv(files["tiers"], index_col="variable")
    inner = LiNGAM(prior_knowledge=known)
    for model in (inner, DirectLiNGAM(prior_knowledge=known), VARLiNGAM(lingam_model=inner)):
        edges = [(edge.cause, edge.effect) for edge in model.fit(frame).edges() if not edge.lag]
        assert edges
        assert not set(edges) & set(known.forbidden_edges)
        for cause, effect in edges:
            if {cause, effect} <= set(tiers.index):
                assert tiers.tier[cause] + tiers.no_edges_within_tier[cause] <= tiers.tier[effect]


def test_iterators_sets_and_indexes_last_and_can_be_saved(tmp_path):
    backwards = FRAME.columns[DirectLiNGAM().fit(FRAME).causal_order_[::-1]]
    knowledge = PriorKnowledge(
        tiers=(backwards[k : k + 1] for k in range(4)), forbidden_edges={tuple(backwards[:2])}
    )
    model = DirectLiNGAM(prior_knowledge=knowledge).fit(FRAME)
    model.save(tmp_path / "model.npz")
    for again in (model, load(tmp_path / "model.npz")):
        assert list(FRAME.columns[again.fit(FRAME).causal_order_]) == list(backwards)


def test_the_rows_of_a_labelled_matrix_go_by_name(tmp_path):
    first, *_, last = DirectLiNGAM().fit(FRAME).causal_order_
    matrix = claims(present=[(last, first)])
    expected = DirectLiNGAM(prior_knowledge=matrix).fit(FRAME).causal_order_
    labelled = pd.DataFrame(matrix, FRAME.columns, FRAME.columns).loc[list("bcda"), list("dcba")]
    model = DirectLiNGAM(prior_knowledge=labelled).fit(FRAME)
    assert model.causal_order_ == expected
    model.save(tmp_path / "model.npz")
    assert load(tmp_path / "model.npz").fit(FRAME).causal_order_ == expected


@pytest.mark.parametrize("separator", ",;\t")
def test_files_with_any_usual_separator(tmp_path, separator):
    path = tmp_path / "required.csv"
    path.write_text(f'cause{separator}effect\n"a,;"{separator}b\n')
    assert PriorKnowledge.from_files(required=path).required_edges == [("a,;", "b")]
