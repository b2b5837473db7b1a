"""Feeds mutated files to each parser. Every outcome must be a result or a ValueError.

Run it as ``python tests/fuzz.py SECONDS [PARSER ...]``. Files that fail are kept in build/fuzz.
"""

import io
import json
import random
import resource
import signal
import sys
import time
import traceback
import warnings
import zipfile
from contextlib import suppress
from pathlib import Path

import numpy as np

import fastlingam as fl
from fastlingam._input.prior import read_knowledge
from fastlingam.cli.reading import Options, read_records, read_tables

MOST_BYTES = 4 << 30
MOST_SECONDS = 5
SAVED = Path(__file__).parent / "released/samples"
X = fl.datasets.make_lingam(3, 40, random_state=0).X
TOKENS = [
    *(bytes([c]) for c in b",;\t|\"'\r\n #%$-+.:/eETZ()\x00\xff09"),
    *b"1e999 -1e-999 nan inf NA 1,234.5 1.234,5 99999999999999999999 0x1f TRUE sep=;".split(),
    *b"0000-00-00 9999-12-31 31/02/2020 24:00:61 +99:99 2020Q5 2020-W54 Jan PM".split(),
    *map(str.encode, "\ufeff\u2212\u0661\u00b2\u00bd\u20ac\u2028"),
]
ODD_VALUES = [None, -1, 0, 2**40, 1e308, "", "x", [], [[]], {"dict": {}}, {"tuple": [1]}, True]


def table(first, separator=",", style="{:.3f}"):
    rows = [[first(k), *map(style.format, row)] for k, row in enumerate(X[:12])]
    return "\n".join(map(separator.join, [["t", "a", "b", "c"], *rows])).encode()


def mutated(content, rng):
    content = bytearray(content)
    for _ in range(rng.choice([1, 1, 2, 4, 12])):
        at, span = rng.randrange(len(content) + 1), rng.choice([0, 1, 1, 3, 20])
        if rng.random() < 0.15 and content:
            # The same fault in every row.
            content = content.replace(content[at - 1 : at] or b",", rng.choice(TOKENS))
        else:
            other = rng.randrange(len(content) + 1)
            content[at : at + span] = rng.choice([*TOKENS, b"", content[other : other + 30]])
    return bytes(content)


def mutated_archive(content, rng):
    """Checksums would stop damage to the bytes, so this changes what the archive holds."""
    with np.load(io.BytesIO(content)) as archive:
        arrays = dict(archive)
    state = json.loads(arrays["state"].tobytes())
    slots, open_parts = [], [state]
    for part in open_parts:
        for key in part if isinstance(part, dict) else range(len(part)):
            slots.append((part, key))
            open_parts += [part[key]] * isinstance(part[key], dict | list)
    name = rng.choice(list(arrays))
    if name == "state" or rng.random() < 0.6:
        part, key = rng.choice(slots)
        part[key] = rng.choice(ODD_VALUES)
        arrays["state"] = np.frombuffer(json.dumps(state).encode(), np.uint8)
    else:
        own = np.atleast_1d(arrays[name])
        arrays[name] = rng.choice([own[1:], own[::-1], own.ravel(), own + 99, own.astype("U3")])
    np.savez(buffer := io.BytesIO(), **arrays)
    return buffer.getvalue()


def read_table(path):
    for runs in read_tables([str(path)], Options(missing="drop")).runs.values():
        assert all(np.isfinite(run).all() for run in runs)


def read_series(path):
    read_tables([str(path)], Options(missing="drop", is_series=True))


def read_prior(path):
    for kind in ("tiers", "forbidden", "required"):
        paths = dict.fromkeys(("tiers", "forbidden", "required")) | {kind: path}
        with suppress(ValueError):
            fl.PriorKnowledge.from_files(**paths)
        with suppress(ValueError):
            read_knowledge(lambda own: read_records(own)[0], *paths.values())


def open_saved(path):
    opened = fl.load(path)
    if hasattr(opened, "summary") and hasattr(opened, "n_features_in_"):
        opened.summary()
    elif hasattr(opened, "n_sampling_"):
        opened.edges()


PARSERS = {
    "tables": (read_table, [table(str, own) for own in (",", ";", "\t", "  ")]),
    "numbers": (
        read_table,
        [table(str, ";", s) for s in ("{:,.1%}", "${:.2f}", "{:.2e}", "({:.1f})")],
    ),
    "matrices": (
        read_table,
        [
            b"%%MatrixMarket matrix coordinate integer general\n% c\n4 3 3\n1 1 2\n2 2 1\n4 3 5\n",
            b"%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n1 1 2.5\n3 2 1e3\n",
            b"%%MatrixMarket matrix array real general\n2 2\n1\n2\n3\n5\n",
        ],
    ),
    "dates": (
        read_series,
        [
            table(lambda k, style=style: style.format(k + 1))
            for style in (
                "2020-01-{:02}",
                "{}/3/21 10:00",
                "2020-03-08T{:02}:30:00+01:00",
                "{} Jan 2020",
                "199{}Q1",
            )
        ],
    ),
    "knowledge": (
        read_prior,
        [
            b"variable,tier,no_edges_within_tier\na,1,0\nb,2,1\n",
            b"cause;effect;lag\na;b;0\nb;c;2\n",
        ],
    ),
    "saved": (open_saved, [path.read_bytes() for path in sorted(SAVED.glob("*/*.npz"))]),
}


def fuzz(name, seconds, folder):
    """Returns the number of trials, and a file for each place that failed."""
    (parse, seeds), rng, finds = PARSERS[name], random.Random(name), {}
    path = folder / f"{name}.{'npz' if name == 'saved' else 'csv'}"
    for seed in seeds:  # A parser that refuses everything must not pass.
        path.write_bytes(seed)
        parse(path)
    trials, end = 0, time.monotonic() + seconds
    while time.monotonic() < end:
        trials, seed = trials + 1, rng.choice(seeds)
        content = (mutated_archive if zipfile.is_zipfile(io.BytesIO(seed)) else mutated)(seed, rng)
        path.write_bytes(content)
        signal.alarm(MOST_SECONDS)
        try:
            parse(path)
        except ValueError:
            pass
        except Exception as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            place = f"{type(error).__name__} at {Path(frame.filename).name}:{frame.lineno}"
            if place not in finds:
                finds[place] = path.with_stem(f"{name}-{len(finds)}")
                finds[place].write_bytes(content)
        finally:
            signal.alarm(0)
    return trials, finds


def main(seconds, *names):
    def give_up(*_):
        raise TimeoutError

    signal.signal(signal.SIGALRM, give_up)
    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    warnings.simplefilter("ignore")
    (folder := Path("build/fuzz")).mkdir(parents=True, exist_ok=True)
    failed = False
    for name in names or PARSERS:
        trials, finds = fuzz(name, float(seconds), folder)
        print(f"{name}: {trials} files, {len(finds)} failures", flush=True)
        print("".join(f"  {place}: {path}\n" for place, path in finds.items()), end="")
        failed |= bool(finds)
    return failed


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
