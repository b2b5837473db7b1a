"""A fit knows the tables that it was fitted to."""

import pickle

import numpy as np
import pytest

import fastlingam as fl
from fastlingam import _core
from fastlingam._saving.schema import dump_fit, restore_fit

ONE_THREAD = (1, None)


def digest(table, threads=1):
    return _core.digest(table, (threads, None))


@pytest.mark.parametrize("shape", [(1, 1), (7, 3), (3, 70_000), (70_000, 3)])
def test_layout_and_threads_change_no_digest(shape):
    X = np.random.default_rng(0).normal(size=shape)
    forms = [X, np.asfortranarray(X), np.repeat(X, 2, axis=1)[:, ::2], X[::-1].copy()[::-1]]
    assert len({digest(form, threads) for form in forms for threads in (1, 3)}) == 1


def test_all_nans_are_one_value_and_so_are_both_zeros():
    assert digest(np.array([[np.nan, 0.0]])) == digest(np.array([[-np.nan, -0.0]]))
    assert digest(np.array([[np.nan, 0.0]])) != digest(np.array([[0.0, np.nan]]))


def test_each_small_table_of_flags_has_its_own_digest():
    flags = (np.arange(2**12)[:, None] >> np.arange(12) & 1).astype(float)
    tables = [own.reshape(shape) for own in flags for shape in [(4, 3), (3, 4), (12, 1)]]
    assert len(set(map(digest, tables))) == len(tables)


def test_the_digest_that_files_hold_never_changes():
    assert digest(np.arange(6.0).reshape(3, 2)) == 0x6ABE739A919FA2FD


def test_a_fit_knows_its_table_also_once_saved(tmp_path):
    X = fl.datasets.make_lingam(4, 200, random_state=0).X
    nudged = X.copy()
    nudged[5, 2] = np.nextafter(X[5, 2], np.inf)
    model = fl.DirectLiNGAM().fit(X)
    model.save(tmp_path / "model")
    for own in (model, pickle.loads(pickle.dumps(model)), fl.load(tmp_path / "model")):
        assert own._fitted.is_fitted_to([X], ONE_THREAD) is True
        for others in ([nudged], [X[::-1]], [X[:, ::-1]], [X[:10]], [X, X]):
            assert own._fitted.is_fitted_to(others, ONE_THREAD) is False


def test_an_older_file_cannot_tell():
    X = fl.datasets.make_lingam(4, 200, random_state=0).X
    state = dump_fit(fl.DirectLiNGAM().fit(X)._fitted)
    del state["digests"]
    assert restore_fit(state).is_fitted_to([X], ONE_THREAD) is None
