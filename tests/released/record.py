"""Pins the installed release: ``cd tests; python -m released.record COMMIT``.

It never replaces a sample, since its worth is that an earlier release wrote it.
"""

import gzip
import json
import pickle
import sys
import warnings

import fastlingam as fl
from released import answers, cases, kinds, surface


def write_json(path, value):
    path.write_bytes(gzip.compress(json.dumps(value).encode(), mtime=0))


def store(thing, stem):
    thing.save(stem.with_suffix(".npz"))
    stem.with_suffix(".pickle").write_bytes(pickle.dumps(thing, 4))


def store_with_draws(model, draws, stem):
    store(model, stem)
    each = draws if isinstance(draws, list) else [draws]
    for group, result in enumerate(each):
        store(result, stem.with_name(f"{stem.name}-draws-{group}"))
    return each


def record_kind(name, folder):
    model, table = kinds.fits()[name]
    model.fit(table).diagnose(table)
    each = store_with_draws(model, model.bootstrap(table, 3), folder / name)
    write_json(folder / f"{name}.json.gz", kinds.view(model, each, table))


def record_format(folder):
    folder.mkdir()
    views = {}
    for name in cases.STORED:
        model, table = cases.fitted(name)
        draws = model.bootstrap(table, 4)
        each = store_with_draws(model, draws, folder / name)
        views[name] = {
            "model": cases.view_of_model(model),
            "draws": [cases.view_of_draws(result) for result in each],
            "record": model.to_dict(bootstrap=draws),
            "summary": model.summary(bootstrap=draws),
        }
    others = {
        "fastica": fl.FastICA(2, random_state=0).fit(cases.tables()["frame"]),
        "unfitted": cases.fits()["var-lingam"][0],
    }
    for name, model in others.items():
        store(model, folder / name)
    given = fl.BootstrapResult([[[0, 0], [1.5, 0]]], [[[0, 0], [2.5, 0]]], [[0, 0]])
    store(given, folder / "given-draws")
    views["fastica"] = cases.view_of_model(others["fastica"])
    views["unfitted"] = cases.plain(others["unfitted"])
    views["given-draws"] = cases.view_of_draws(given)

    results = cases.results()
    (folder / "results.pickle").write_bytes(pickle.dumps(results, 4))
    views["results"] = cases.plain(results | {"error": results["error"].args})
    (folder / "functions.pickle").write_bytes(pickle.dumps(surface.functions(), 4))
    write_json(folder / "views.json.gz", views)


def write_lines(path, entries):
    """JSON with an entry to a line, so that it can be searched."""
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def main(commit):
    warnings.simplefilter("ignore", fl.LiNGAMWarning)
    version = fl.DirectLiNGAM().__getstate__()["format_version"]
    folder = cases.SAMPLES / f"format-{version}-{commit}"
    record_format(folder)
    (folder / "kinds").mkdir()
    for name in kinds.fits():
        record_kind(name, folder / "kinds")
    write_lines(folder / "names.json", surface.names())
    write_lines(folder / "flags.json", surface.flags())
    write_lines(folder / "merits.json", {name: answers.merit(name) for name in answers.SEARCHED})
    frozen = {name: answers.answer(name) for name in answers.published()}
    write_json(folder / "answers.json.gz", frozen)


if __name__ == "__main__":
    main(*sys.argv[1:])
