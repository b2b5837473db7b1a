"""Programs written for a release keep working, and what it stored opens whole."""

import gzip
import json
import math
import pickle
import re

import pytest

import fastlingam as fl
from fastlingam._saving.schema import SAVED_CLASSES
from fastlingam.report import FORMATS, export_text, html_page
from helpers import use_former_quantiles
from released import answers, cases, kinds, surface
from released.cases import SAMPLES

FOLDERS = sorted(SAMPLES.glob("format-*"))
KINDS = sorted(path.with_name(path.name.split(".")[0]) for path in SAMPLES.glob("*/kinds/*.gz"))
each_format = pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
each_suffix = pytest.mark.parametrize("suffix", [".npz", ".pickle"])


def read_json(path):
    content = path.read_bytes()
    return json.loads(gzip.decompress(content) if path.suffix == ".gz" else content)


def each_pin(name):
    paths = sorted(SAMPLES.glob(f"*/{name}"))
    assert paths
    return pytest.mark.parametrize("pin", paths, ids=lambda path: path.parent.name)


def load(stem, suffix):
    path = stem.with_suffix(suffix)
    return fl.load(path) if suffix == ".npz" else pickle.loads(path.read_bytes())


def use_its_quantiles(folder, monkeypatch):
    if folder.name in ("format-1", "format-2", "format-2-530ee32"):
        use_former_quantiles(monkeypatch)


def assert_holds(found, pinned, tolerance=1e-9, where=""):
    """Everything that was pinned is still there. A dictionary may have gained keys."""
    if isinstance(pinned, dict):
        assert pinned.keys() <= found.keys(), where
        for key in pinned:
            assert_holds(found[key], pinned[key], tolerance, f"{where}/{key}")
    elif isinstance(pinned, list):
        assert len(found) == len(pinned), where
        for k, item in enumerate(pinned):
            assert_holds(found[k], item, tolerance, f"{where}/{k}")
    elif isinstance(pinned, float) and math.isfinite(pinned):
        assert found == pytest.approx(pinned, rel=tolerance, abs=tolerance / 1000), where
    else:
        assert repr(found) == repr(pinned), where


def assert_says_all(summary, pinned):
    """It may have gained columns and paragraphs, and its edges may be in another order. Its advice
    and its legends may be worded anew: the record holds what they are made from."""
    lines = [line.split() for line in summary.splitlines()]
    for paragraph in pinned.split("\n\n"):
        if paragraph.startswith("a: "):
            continue
        if "\n---" not in paragraph:
            said = re.split(" Reversal| A weight is| Edges: ", " ".join(paragraph.split()))[0]
            assert said in " ".join(summary.split())
            continue
        has_letters = paragraph.partition("\n")[0].endswith("why")
        for row in paragraph.splitlines()[2:]:
            cells = row.split()[: -1 if has_letters else None]
            assert any(all(cell in rest for cell in cells) for rest in map(iter, lines)), row


@each_pin("names.json")
def test_names_and_signatures(pin):
    found = surface.names()
    for name, pinned in read_json(pin).items():
        assert name in found
        if pinned is None:
            continue
        positional = [p for p in pinned if p[1] != "KEYWORD_ONLY"]
        assert found[name][: len(positional)] == positional, name
        assert all(parameter in found[name] for parameter in pinned), name
        added = [parameter for parameter in found[name] if parameter not in pinned]
        assert all(kind == "KEYWORD_ONLY" and default for _, kind, default in added), name


@each_pin("flags.json")
def test_flags(pin):
    found = surface.flags()
    for flag, (count, default, choices) in read_json(pin).items():
        assert found[flag][:2] == [count, default], flag
        assert found[flag][2] is None or set(choices) <= set(found[flag][2]), flag


@each_pin("answers.json.gz")
@pytest.mark.parametrize("name", answers.published())
def test_published_estimators_give_the_same_answers(pin, name):
    # Another instruction set rounds differently, and ICA and VARMA stop at a tolerance.
    tolerance = 1e-3 if "ica" in name or "varma" in name else 1e-7
    assert_holds(answers.answer(name), read_json(pin)[name], tolerance)


@each_pin("merits.json")
@pytest.mark.parametrize("name", answers.SEARCHED)
def test_our_searches_do_no_worse(pin, name):
    """The margins allow for other graphs that are as good."""
    found, pinned = answers.merit(name), read_json(pin)[name]
    assert found["wrong"] <= max(pinned["wrong"] + 0.3, 1.1 * pinned["wrong"])
    if pinned["score"] is not None:
        assert found["score"] >= pinned["score"] - 0.005


@each_format
@each_suffix
@pytest.mark.parametrize("name", cases.STORED)
def test_models_and_bootstraps_open_whole(folder, suffix, name, tmp_path, monkeypatch):
    use_its_quantiles(folder, monkeypatch)
    pinned = read_json(folder / "views.json.gz")[name]
    model = load(folder / name, suffix)
    each = [load(folder / f"{name}-draws-{k}", suffix) for k in range(len(pinned["draws"]))]
    draws = each if len(each) > 1 else each[0]
    assert_holds([cases.view_of_draws(result) for result in each], pinned["draws"])
    assert_holds(cases.plain(model.to_dict(bootstrap=draws)), pinned["record"])
    assert_says_all(model.summary(bootstrap=draws), pinned["summary"])
    model.save(tmp_path / "again.npz")
    for opened in (model, fl.load(tmp_path / "again.npz")):
        assert_holds(cases.view_of_model(opened), pinned["model"])


@each_suffix
@pytest.mark.parametrize("stem", KINDS, ids=lambda stem: f"{stem.parts[-3]}-{stem.name}")
def test_later_kinds_open_whole(stem, suffix, monkeypatch):
    use_its_quantiles(stem.parents[1], monkeypatch)
    pinned = read_json(stem.with_suffix(".json.gz"))
    draws = [stem.with_name(f"{stem.name}-draws-{k}") for k in range(len(pinned["draws"]))]
    table = kinds.fits()[stem.name][1]
    assert_holds(
        kinds.view(load(stem, suffix), [load(own, suffix) for own in draws], table), pinned
    )


def test_every_class_that_can_be_saved_has_a_sample():
    stored = {type(fl.load(path)).__name__ for path in SAMPLES.glob("format-*/**/*.npz")}
    assert stored == set(SAVED_CLASSES)


@each_format
@each_suffix
def test_other_saved_objects_open_whole(folder, suffix):
    pinned = read_json(folder / "views.json.gz")
    assert_holds(cases.view_of_model(load(folder / "fastica", suffix)), pinned["fastica"])
    assert_holds(cases.view_of_draws(load(folder / "given-draws", suffix)), pinned["given-draws"])
    unfitted = load(folder / "unfitted", suffix)
    assert_holds(cases.plain(unfitted), pinned["unfitted"])
    assert not hasattr(unfitted, "causal_order_")


@each_format
def test_pickled_results_open(folder):
    pinned = read_json(folder / "views.json.gz")["results"]
    results = load(folder / "results", ".pickle")
    assert repr(results["summary"]) == pinned.pop("summary")
    assert isinstance(results["error"], fl.NotFittedError)
    assert_holds(cases.plain(results | {"error": results["error"].args}), pinned)


@each_format
def test_pickled_functions_and_classes_are_todays(folder):
    current = surface.functions()
    for path, function in load(folder / "functions", ".pickle").items():
        assert function is current[path], path


@each_format
def test_stored_records_still_make_every_output(folder):
    views = read_json(folder / "views.json.gz")
    for record in (views[name]["record"] for name in cases.STORED):
        assert record["method"] in html_page(record)
        for format in FORMATS:
            assert len(export_text(record, format).splitlines()) > len(record["edges"])
        assert json.loads(export_text(record, "json")) == record
