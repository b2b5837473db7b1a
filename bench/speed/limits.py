"""Each hot loop's share of one core's arithmetic peak or memory bandwidth."""

from __future__ import annotations

import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import fastlingam as fl
from bench import scale
from bench.harness import Figure

# As in cmake/kernels.cmake.
FLAGS = "-O3 -ffp-contract=fast -fno-math-errno -fschedule-insns -fsched-pressure -fno-tree-ter"
WIDTHS = {
    "avx2": "-mavx2 -mfma -DFASTLINGAM_VECTOR_BYTES=32",
    "avx512": "-mavx512f -mavx512dq -mfma -DFASTLINGAM_VECTOR_BYTES=64",
}


def run(full: bool) -> Iterator[Figure]:
    config = fl.show_config("dicts")
    if config["instruction_set"] not in WIDTHS or not config["compiler"].startswith("GNU"):
        yield Figure("Hot loops", "not run", detail="it needs GCC and AVX2")
        return
    source = Path(__file__).with_suffix(".cpp")
    flags = f"-std=c++17 {FLAGS} {WIDTHS[config['instruction_set']]}".split()
    flags += ["-DFASTLINGAM_KERNELS_GETTER=table", '-DFASTLINGAM_KERNELS_NAME=""']
    command = ["g++", *flags, "-I", source.parents[2] / "cpp", source]
    if scale.is_tiny():
        # Optimising the kernels is slow, and what breaks this program is a change of their names.
        subprocess.run([*command, "-fsyntax-only"], check=True)
        yield Figure("Hot loops", "not run", detail="its source is checked")
        return
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder) / "limits"
        subprocess.run([*command, "-o", program], check=True)
        lines = subprocess.check_output([program], text=True).splitlines()
    for name, share, nanoseconds, limit in (line.split("\t") for line in lines):
        yield Figure(name, f"{float(share):.0%} of {limit}", detail=f"{nanoseconds} ns per element")
