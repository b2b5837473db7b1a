"""A built fastlingam to measure: the installed one, a folder's, or a commit's."""

from __future__ import annotations

import hashlib
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from functools import cached_property
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

LAST_RELEASE = "530ee32"
ROOT = Path(__file__).parents[2]


@dataclass
class Package:
    name: str
    #: The folder that holds it, or None for the installed one.
    path: Path | None = None
    #: What to build it from, if `path` is not there yet.
    commit: str | None = None

    def folder(self) -> str | None:
        """A commit is built only now, so that a suite which skips compiles nothing."""
        if self.path is None:
            return None
        if self.commit and not self.path.exists():
            _build(self.commit, self.path)
        return str(self.path)

    @cached_property
    def digest(self) -> str | None:
        """It changes with any file of the package. The installed one has none."""
        if (folder := self.folder()) is None:
            return None
        digest = hashlib.sha256()
        for path in sorted(Path(folder, "fastlingam").rglob("*")):
            if path.is_file() and path.suffix != ".pyc":
                digest.update(path.read_bytes())
        return digest.hexdigest()


INSTALLED = Package("installed")


def find_package(against: str) -> Package:
    """`against` is a folder that holds a built package, or else a git revision."""
    if (package := Path(against, "fastlingam")).is_dir():
        if not any((package / f"_core{suffix}").exists() for suffix in EXTENSION_SUFFIXES):
            raise ValueError(f"{package} has no core that is compiled for this Python")
        return Package(against, package.parent.resolve())
    command = ["git", "rev-parse", "--verify", "--end-of-options", f"{against}^{{commit}}"]
    found = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    if found.returncode:
        raise ValueError(f"{against!r} is neither a commit here nor a folder that holds fastlingam")
    commit = found.stdout.strip()
    path = ROOT / "build/commits" / f"{commit}-{sys.implementation.cache_tag}"
    return Package(commit[:7], path, commit)


def _build(commit: str, path: Path) -> None:
    print(f"Compiling {commit[:7]}, once; this takes a few minutes.", file=sys.stderr)
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as work, tempfile.TemporaryDirectory(dir=path.parent) as out:
        archive, source, built = Path(work, "source.zip"), Path(work, "source"), Path(out, "built")
        subprocess.run(["git", "archive", "--output", archive, commit], cwd=ROOT, check=True)
        shutil.unpack_archive(archive, source)
        pip = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
        subprocess.run([*pip, "install", "--no-deps", "--target", built, source], check=True)
        # Last, so that a build which fails or is interrupted leaves nothing to reuse.
        built.rename(path)
