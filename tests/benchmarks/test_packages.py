"""Each side of a comparison runs its own package, and a commit is built once."""

import os
import shutil
import subprocess
import time
from importlib.machinery import EXTENSION_SUFFIXES
from pkgutil import resolve_name

import pytest
from bench.compare import package
from bench.compare.package import INSTALLED, Package, find_package
from bench.compare.worker import Worker, WorkerError

import fastlingam as fl

VERSION = "fastlingam:__version__"
# A build backend that needs no download. It fails while the project has a file named "broken".
BACKEND = """
import os, zipfile

def build_wheel(folder, *_, **__):
    assert not os.path.exists("broken")
    name, info = "fastlingam-1-py3-none-any.whl", "fastlingam-1.dist-info/"
    with zipfile.ZipFile(os.path.join(folder, name), "w") as wheel:
        wheel.write("fastlingam/__init__.py")
        wheel.writestr(info + "METADATA", "Metadata-Version: 2.1\\nName: fastlingam\\nVersion: 1")
        wheel.writestr(info + "WHEEL", "Wheel-Version: 1.0\\nRoot-Is-Purelib: true\\n")
        wheel.writestr(info + "RECORD", "")
    return name
"""


def write_package(folder, version):
    (folder / "fastlingam").mkdir(exist_ok=True)
    (folder / "fastlingam/__init__.py").write_text(f"__version__ = {version!r}")


def version_of(own):
    with Worker(own) as worker:
        return worker.call(resolve_name, VERSION)


def test_a_worker_imports_the_package_that_it_is_given(tmp_path):
    write_package(tmp_path, "other")
    assert version_of(Package("other", tmp_path)) == "other"
    assert version_of(INSTALLED) == fl.__version__


def test_a_worker_lives_on_after_an_error_and_is_replaced_after_a_timeout_or_a_crash():
    with Worker(INSTALLED) as worker:
        first = worker.call(os.getpid)
        with pytest.raises(WorkerError, match="ValueError: invalid literal"):
            worker.call(int, "x")
        assert worker.call(os.getpid) == first != os.getpid()
        with pytest.raises(TimeoutError):
            worker.call(time.sleep, 3600, limit=0.01)
        assert worker.call(os.getpid) != first
        with pytest.raises(WorkerError, match="died"):
            worker.call(os._exit, 1)
        assert worker.call(abs, -1) == 1


def test_a_folder_must_hold_a_compiled_core_and_its_digest_follows_its_files(tmp_path):
    write_package(tmp_path, "one")
    with pytest.raises(ValueError, match="no core"):
        find_package(str(tmp_path))
    (tmp_path / f"fastlingam/_core{EXTENSION_SUFFIXES[0]}").touch()
    before = find_package(str(tmp_path)).digest
    (tmp_path / "fastlingam/cached.pyc").write_text("bytecode")
    assert find_package(str(tmp_path)).digest == before
    write_package(tmp_path, "two")
    assert find_package(str(tmp_path)).digest != before


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_a_commit_is_built_once_from_its_own_files(tmp_path, monkeypatch):
    def git(*arguments):
        identity = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
        subprocess.run(["git", *identity, *arguments], cwd=tmp_path, check=True)

    def commit():
        git("add", ".")
        git("commit", "--no-gpg-sign", "-qm", "change")

    monkeypatch.setattr(package, "ROOT", tmp_path)
    git("init", "-q")
    (tmp_path / "backend.py").write_text(BACKEND)
    (tmp_path / "pyproject.toml").write_text(
        '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]\n'
    )
    write_package(tmp_path, "committed")
    commit()
    write_package(tmp_path, "later")
    (tmp_path / "broken").touch()
    commit()

    with pytest.raises(ValueError, match="neither a commit"):
        find_package("nowhere")
    with pytest.raises(subprocess.CalledProcessError):
        find_package("HEAD").folder()
    assert list((tmp_path / "build/commits").iterdir()) == []
    assert version_of(find_package("HEAD~")) == "committed"
    monkeypatch.setattr(package, "_build", lambda *_: pytest.fail("built again"))
    assert version_of(find_package("HEAD~")) == "committed"
