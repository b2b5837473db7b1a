"""The bindings ignore no option."""

import dataclasses
import pickle
from types import SimpleNamespace

import pytest

import fastlingam as fl
from fastlingam._input.model import DirectOptions, IcaOptions, Model, PruneOptions, Settings

X = fl.datasets.make_lingam(3, 200, noise="uniform", random_state=0).X
SETTINGS = Settings(None, PruneOptions("wald"), 0)


def order_under(model):
    return fl._core.fit([X], model, (1, None))["order"]


def test_options_are_frozen_and_pickle():
    model = Model(DirectOptions(False, 2), SETTINGS)
    assert (
        order_under(pickle.loads(pickle.dumps(model))) == fl.DirectLiNGAM().fit(X).causal_order_[:2]
    )
    with pytest.raises(dataclasses.FrozenInstanceError):
        model.method = None


@pytest.mark.parametrize(
    "method",
    [
        "direkt",
        {"kernel": False, "n_ordered": 3},
        SimpleNamespace(kernel=False, n_ordered=3),
        dataclasses.make_dataclass("DirectOptions", ["kernel", "n_ordered", "standardize", "new"])(
            False, 3, True, 1
        ),
        dataclasses.make_dataclass("DirectOptions", ["kernel"])(False),
    ],
)
def test_anything_else_is_refused(method):
    with pytest.raises(TypeError, match="expected the core's"):
        order_under(Model(method, SETTINGS))


def test_a_misspelt_choice_is_refused():
    with pytest.raises(ValueError, match="unknown option 'exakt'"):
        order_under(Model(IcaOptions("exakt", 10), SETTINGS))
