import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fastlingam import DirectLiNGAM, _core, show_config
from fastlingam.datasets import NOISES, make_lingam
from helpers import run_python
from reference.direct import direct_order, likelihood_harm

seeds = st.integers(0, 2**32)


@given(st.integers(1, 9), st.integers(12, 300), st.sampled_from(NOISES), st.floats(0, 1), seeds)
def test_order_is_the_references(size, rows, noise, density, seed):
    X = make_lingam(size, rows, noise=noise, density=density, random_state=seed).X
    assert DirectLiNGAM().fit(X).causal_order_ == direct_order([X])


@pytest.mark.parametrize("seed", range(3))
def test_close_calls_among_many_gaussian_roots(seed):
    X = np.random.default_rng(seed).standard_normal((3001, 16))
    assert DirectLiNGAM().fit(X).causal_order_ == direct_order([X])


@pytest.mark.parametrize("seed", range(6))
def test_a_call_too_close_for_single_precision(seed):
    # The second column is the first with its halves swapped, so the pair is an exact tie until one
    # cell moves by less than single precision can show.
    half = make_lingam(2, 500, random_state=seed).X
    X = np.vstack([half, half[:, ::-1]])
    X[0, 0] *= 1 + 1e-8 * (-1) ** seed
    assert DirectLiNGAM().fit(X).causal_order_ == direct_order([X])


@pytest.mark.parametrize("noise", NOISES)
def test_many_roots_whose_pairs_are_screened_together(noise):
    X = make_lingam(24, 2500, noise=noise, density=0.04, random_state=5).X
    assert DirectLiNGAM().fit(X).causal_order_ == direct_order([X])


def test_few_valued_columns_and_outliers():
    X = make_lingam(8, 700, noise="student_t", random_state=3).X
    X[:, :4] = np.round(X[:, :4] / 2)
    X[5, 6], X[9, 7] = 1e6, -3e4
    assert DirectLiNGAM().fit(X).causal_order_ == direct_order([X])


def test_nearly_dependent_columns():
    X = make_lingam(6, 500, noise="uniform", random_state=4).X
    X[:, 5] = X[:, 0] - X[:, 1] + 1e-7 * X[:, 5]
    X[:, 4] = X[:, 2] + 1e-5 * X[:, 4]
    assert DirectLiNGAM().fit(X).causal_order_ == direct_order([X])


@pytest.mark.parametrize("rows", [7, 40, 1001, 30011])
@pytest.mark.parametrize("noise", NOISES)
def test_single_precision_bounds_hold(rows, noise):
    for seed in range(24):
        x, e = make_lingam(2, rows, noise=noise, density=0, random_state=seed).X.T
        if seed % 3 == 0 and rows > 7:
            x, e = np.round(x), np.round(2 * e)
        y = e + [0, 0.01, 0.2, 1, 10, 300][seed // 4] * x
        for pair in ((x, y), (y, x)):
            low, exact, high = _core.screened_harm(np.column_stack(pair))
            assert low <= exact <= high
            assert np.sqrt(exact) == pytest.approx(np.sqrt(likelihood_harm(*pair)), abs=1e-9)


@pytest.mark.parametrize("isa", show_config("dicts")["available_instruction_sets"])
def test_every_instruction_set_gives_the_references_order(isa):
    used = run_python(
        """
        import fastlingam as fl
        from reference.direct import direct_order
        for seed, noise in enumerate(fl.datasets.NOISES):
            X = fl.datasets.make_lingam(12, 301 + 97 * seed, noise=noise, random_state=seed).X
            assert fl.DirectLiNGAM().fit(X).causal_order_ == direct_order([X])
        print(fl.show_config("dicts")["instruction_set"])
        """,
        FASTLINGAM_ISA=isa,
    )
    assert used == isa


def test_more_columns_than_rows():
    X = make_lingam(30, 20, random_state=0).X
    model = DirectLiNGAM(n_ordered=6).fit(X)
    assert model.causal_order_ == direct_order([X], 6)
    unordered = [v for v in range(30) if v not in model.causal_order_]
    assert not model.adjacency_matrix_[unordered].any()
    assert not model.adjacency_matrix_[:, unordered].any()
    assert len(DirectLiNGAM(n_ordered=18).fit(X).causal_order_) == 18
