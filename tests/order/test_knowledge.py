import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fastlingam import DirectLiNGAM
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
def test_a_forbidden_edge_is_never_in_the_result(flags, soft, pruned):
    forbidden = np.reshape(flags, (4, 4))
    pruning = "adaptive_lasso" if pruned else None
    model = DirectLiNGAM(None, np.where(forbidden, 0, -1), soft, pruning=pruning).fit(FRAME)
    assert sorted(model.causal_order_) == [0, 1, 2, 3]
    assert not model.adjacency_matrix_[forbidden].any()
