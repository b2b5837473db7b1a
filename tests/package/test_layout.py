"""The folders point one way, and the estimators stay shallow and typed."""

import ast
import inspect
import re
from importlib.util import resolve_name
from pathlib import Path

import pytest

import fastlingam as fl
from helpers import run_python
from released import surface

ROOT = Path(__file__).parents[2]
PACKAGE = ROOT / "python/fastlingam"

# Each may use its own line and those above it.
CORE = """
    kernels
    runtime
    linalg
    graph
    regression
    independence
    ica
    order
    direct
    score
    search
    stats
    prune
    repair
    confounding
    ancestry
    models
    bootstrap
"""
PYTHON = """
    exceptions _core _support
    _input
    _graph
    _saving
    stats independence datasets metrics _assignment _config
    report _bootstrap
    _estimators _compat
    utils
    __init__
    cli __main__
"""


def heights(layout):
    return {name: k for k, line in enumerate(layout.splitlines()) for name in line.split()}


def test_each_folder_of_the_core_uses_only_those_before_it():
    height = heights(CORE)
    sources = list((ROOT / "cpp/fastlingam").rglob("*pp"))
    assert {path.parent.name for path in sources} == set(height)
    for path in sources:
        text = path.read_text(encoding="utf-8")
        assert "pybind" not in text
        for used in re.findall(r'#include "fastlingam/(\w+)/', text):
            assert height[used] <= height[path.parent.name], path


def imports_that_run(node):
    """Those inside functions too, but not those that only a type checker follows."""
    if isinstance(node, ast.Import | ast.ImportFrom):
        yield node
    elif not (isinstance(node, ast.If) and "TYPE_CHECKING" in ast.unparse(node.test)):
        for child in ast.iter_child_nodes(node):
            yield from imports_that_run(child)


def parts_used_by(path):
    package = ".".join(path.relative_to(PACKAGE.parent).parts[:-1])
    for node in imports_that_run(ast.parse(path.read_text(encoding="utf-8"))):
        names = [alias.name for alias in node.names]
        if isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            names = [f"{source}.{name}" for name in names]
        for top, part, *_ in (f"{name}.__init__".split(".") for name in names):
            if top == "fastlingam":
                yield part if part in heights(PYTHON) else "__init__"


def part_of(path):
    """The stand-ins for lingam's submodules are imported as if they lay at the top."""
    is_stand_in = path.parent == PACKAGE / "_compat/modules"
    return "__init__" if is_stand_in else path.relative_to(PACKAGE).parts[0].removesuffix(".py")


def test_each_folder_of_the_package_uses_only_those_before_it():
    height = heights(PYTHON)
    uses = {(part_of(path), used) for path in PACKAGE.rglob("*.py") for used in parts_used_by(path)}
    assert ("_estimators", "report") in uses
    assert [(user, used) for user, used in uses if height[used] > height[user]] == []


def test_few_private_modules_lie_loose():
    assert len(list(PACKAGE.glob("_[a-z]*.py*"))) <= 5


@pytest.mark.parametrize("name", [name for name in fl.__all__ if hasattr(getattr(fl, name), "fit")])
def test_base_classes_are_at_most_three_deep(name):
    def depth(kind):
        return max((1 + depth(base) for base in kind.__bases__ if base is not object), default=0)

    assert depth(getattr(fl, name)) <= 3


def test_only_results_of_optional_libraries_are_untyped():
    ours = [f for at, f in surface.functions().items() if at.split(".")[1] not in surface.STAND_INS]
    functions = filter(inspect.isfunction, ours)
    untyped = {f.__name__ for f in functions if f.__annotations__.get("return", "Any") == "Any"}
    assert untyped <= {"plot", "to_networkx", "make_dot", "transform", "fit_transform"}


def test_public_names_go_by_the_package_and_load_in_any_order():
    for name in fl.__all__:
        member = getattr(fl, name)
        assert not callable(member) or member.__module__ == "fastlingam", name
    code = """
        import sys, fastlingam as fl
        for name in fl.__all__:
            for loaded in list(sys.modules):
                if loaded.startswith("fastlingam") and loaded != "fastlingam._core":
                    del sys.modules[loaded]
            getattr(__import__("fastlingam"), name)
        print(set(fl.__all__) <= set(dir(fl)))
    """
    assert run_python(code) == "True"
