import copy
import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import fastlingam as fl
from fastlingam.report import html_page
from helpers import use_former_quantiles

SAMPLES = Path(__file__).parent / "formats"
X = pd.DataFrame(
    fl.datasets.make_lingam(3, 500, noise="uniform", random_state=0).X,
    columns=["α", 'b"', "=c"],  # noqa: RUF001
)
KNOWN = fl.PriorKnowledge(tiers=[['b"'], ["=c"]], forbidden_edges=[(0, 1)])
MODELS = [
    fl.LiNGAM(prior_knowledge=KNOWN, random_state=1),
    fl.DirectLiNGAM(
        1, pd.DataFrame(-np.tri(3), columns=X.columns[::-1]), pruning="wald", alpha=0.2
    ),
    fl.ICALiNGAM(2**63 + 5),
    fl.VARLiNGAM(2, None, lingam_model=fl.ICALiNGAM(3), random_state=1),
    fl.MultiGroupDirectLiNGAM(1, -np.ones((3, 3))),
]


@pytest.fixture(params=["save", "pickle", "deepcopy"])
def round_trip(request, tmp_path):
    def through_a_file(thing):
        thing.save(tmp_path / "saved")
        return fl.load(tmp_path / "saved")

    return {
        "save": through_a_file,
        "pickle": lambda thing: pickle.loads(pickle.dumps(thing)),
        "deepcopy": copy.deepcopy,
    }[request.param]


@pytest.mark.parametrize("model", MODELS, ids=lambda model: type(model).__name__)
@pytest.mark.filterwarnings("ignore::fastlingam.AssumptionWarning")
def test_models_and_bootstraps_come_back_whole(round_trip, model):
    grouped = isinstance(model, fl.MultiGroupDirectLiNGAM)
    data = {"one": X[:250], 2: X[250:]} if grouped else X
    model = round_trip(model).fit(data)
    draws = model.bootstrap(data, 5)
    expected = model.to_dict(data, bootstrap=draws)
    assert json.loads(json.dumps(expected, allow_nan=False)) == expected

    loaded = round_trip(model)
    loaded_draws = list(map(round_trip, draws)) if grouped else round_trip(draws)
    assert type(loaded) is type(model)
    assert loaded.to_dict(bootstrap=loaded_draws) == expected
    assert loaded.fit(data).edges() == model.edges()
    before, after = (result[1] if grouped else result for result in (draws, loaded_draws))
    assert after.resampled_indices_ == before.resampled_indices_
    assert after.edges() == before.edges()


def test_fastica_and_given_draws(round_trip):
    ica = fl.FastICA(random_state=0).fit(X)
    assert_array_equal(round_trip(ica).transform(X), ica.transform(X))
    given = round_trip(fl.BootstrapResult([np.eye(2, k=1)], [2 * np.eye(2, k=1)], [[0, 0]]))
    assert (given.total_effects_[0, 0, 1], given.resampled_indices_) == (2, [[0, 0]])


def test_what_cannot_be_saved_is_said(tmp_path):
    model = fl.LiNGAM(progress=lambda done, total: None).fit(X)
    with pytest.warns(fl.LiNGAMWarning, match="function cannot be saved"):
        model.save(tmp_path / "saved")
    assert fl.load(tmp_path / "saved").edges() == model.edges()


def test_other_files_are_refused(tmp_path, monkeypatch):
    path = tmp_path / "saved"
    fl.LiNGAM().fit(X).save(path)
    whole = path.read_bytes()
    for content in (b"", whole[:300], whole[:100] + bytes(50) + whole[150:], pickle.dumps(1)):
        path.write_bytes(content)
        with pytest.raises(ValueError, match="damaged, or is not a file"):
            fl.load(path)
    with monkeypatch.context() as later:
        later.setattr("fastlingam._saving.storable.FORMAT_VERSION", 99)
        fl.LiNGAM().save(path)
    with pytest.raises(ValueError, match=r"format 99.*upgrade"):
        fl.load(path)


@pytest.mark.parametrize("suffix", ["npz", "pickle"])
def test_format_1_still_opens(suffix, monkeypatch):
    use_former_quantiles(monkeypatch)

    def load(name):
        path = SAMPLES / f"1-{name}.{suffix}"
        return fl.load(path) if suffix == "npz" else pickle.loads(path.read_bytes())

    stored = json.loads((SAMPLES / "1-result.json").read_text(encoding="utf-8"))
    model, draws = load("model"), load("bootstrap")
    found = model.to_dict(bootstrap=draws)
    for key in stored.keys() - {"edges", "model_fit"}:
        assert found[key] == stored[key]
    for edge, expected in zip(found["edges"], stored["edges"], strict=True):
        assert {key: edge[key] for key in expected} == pytest.approx(expected)
    assert model.lingam_model.prior_knowledge.tiers == [["rain"], ["mud"]]
    assert draws.resampled_indices_[1][:5] == [58, 12, 27, 41, 54]
    assert "rain" in html_page(stored)


def test_attributes_that_a_user_adds_are_kept(round_trip):
    model = fl.DirectLiNGAM().fit(X)
    model.note = "first run"
    assert round_trip(model).note == "first run"


def test_a_file_holds_edges_and_no_square_of_the_variables(tmp_path):
    wide = fl.datasets.make_lingam(300, 20, random_state=0).X
    model = fl.DirectLiNGAM(n_ordered=4).fit(wide)
    assert model.adjacency_matrix_.shape == (300, 300)
    model.save(tmp_path / "saved")
    with np.load(tmp_path / "saved") as archive:
        assert max(archive[key].size for key in archive if key != "state") == 300


def test_a_subclass_is_saved_as_its_nearest_class_of_ours(tmp_path):
    class LiNGAM(fl.DirectLiNGAM):
        pass

    LiNGAM().fit(X).save(tmp_path / "saved")
    assert type(fl.load(tmp_path / "saved")) is fl.DirectLiNGAM


@pytest.mark.parametrize(
    ("kind", "keys", "value"),
    [
        ("model", ("fit", "order"), [0, 1, 7]),
        ("model", ("fit", "order"), [0, 1, 1]),
        ("model", ("fit", "names"), ("a",)),
        ("model", ("fit", "notices"), 3),
        ("model", ("fit", "groups", 0, "n_samples"), "x"),
        ("model", ("fit", "groups", 0, "scale"), np.ones(2)),
        ("model", ("fit", "groups", 0, "intercept"), np.array(["a", "b", "c"])),
        ("model", ("fit", "groups", 0, "graph", "shape"), (3, 2**40)),
        ("model", ("fit", "groups", 0, "graph", "weights"), np.ones(9)),
        ("model", ("findings",), [{"kind": "k", "message": "", "advice": "", "variables": [9]}]),
        ("draws", ("draws", "shape"), (0, 3)),
        ("draws", ("draws", "starts"), np.array([0, 99])),
        ("draws", ("draws", "values"), None),
        ("draws", ("names",), ("a",)),
    ],
)
def test_an_edited_file_is_refused_when_it_is_opened(kind, keys, value, tmp_path, monkeypatch):
    model = fl.DirectLiNGAM(random_state=0).fit(X)
    thing = model if kind == "model" else model.bootstrap(X, 3)
    part = state = thing._dump()
    for key in keys[:-1]:
        part = part[key]
    part[keys[-1]] = value
    monkeypatch.setattr(type(thing), "_dump", lambda _: state)
    thing.save(tmp_path / "edited.npz")
    with pytest.raises(ValueError, match=r"edited\.npz is damaged") as caught:
        fl.load(tmp_path / "edited.npz")
    assert "unsound" in str(caught.value.__cause__)


def test_any_damage_is_an_error_that_names_the_file(tmp_path):
    path = tmp_path / "model.npz"
    model = fl.DirectLiNGAM().fit(fl.datasets.make_lingam(3, 100, random_state=0).X)
    model.save(path)
    whole, refused = path.read_bytes(), 0
    for place in range(0, len(whole), 3):
        path.write_bytes(whole[:place] + bytes([whole[place] ^ 0x5A]) + whole[place + 1 :])
        try:
            assert fl.load(path).edges() == model.edges()
        except ValueError as error:
            refused += str(path) in str(error) or -np.inf
    assert refused > len(whole) / 6
    for state in (b"\xff\xfe\x00", b"[1]", b"[" * 100_000, b'{"class": "LiNGAM", "state": 1}'):
        np.savez(path, state=np.frombuffer(state, np.uint8))
        with pytest.raises(ValueError, match=r"model\.npz is damaged"):
            fl.load(path)
