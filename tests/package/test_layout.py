"""The folders point one way, no modules form a circle, and estimators stay shallow and typed."""

import ast
import dataclasses
import graphlib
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
    ranking
    stats
    factors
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
    stats independence datasets metrics _assignment _config _ranking
    _bootstrap _compat/members
    _effects
    report
    _estimators
    _compat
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


def import_graph(package):
    """Each module's file, with those of the package that it imports."""
    files = {
        ".".join(path.relative_to(package.parent).with_suffix("").parts): path
        for path in package.rglob("*.py*")
        if path.suffix in (".py", ".pyi")
    }
    graph = {}
    for module, path in files.items():
        graph[path] = set()
        for node in imports_that_run(ast.parse(path.read_text(encoding="utf-8"))):
            names = [alias.name for alias in node.names]
            if isinstance(node, ast.ImportFrom):
                relative = "." * node.level + (node.module or "")
                source = resolve_name(relative, module.rpartition(".")[0])
                names = [f"{source}.{name}" for name in names]
            for name in names:
                # It names a module, or else a member of one.
                owners = name, name.rpartition(".")[0]
                found = (files.get(own) or files.get(f"{own}.__init__") for own in owners)
                graph[path] |= {next(filter(None, found), None)} - {None}
    # A stub's imports are for the type checker alone.
    return {path: used for path, used in graph.items() if path.suffix == ".py"}


def circle_in(package):
    try:
        graphlib.TopologicalSorter(import_graph(package)).prepare()
    except graphlib.CycleError as error:
        return {path.relative_to(package).as_posix() for path in error.args[1]}
    return None


def part_of(path):
    """The stand-ins for lingam's submodules are imported as if they lay at the top."""
    relative = path.relative_to(PACKAGE).with_suffix("")
    folder = relative.parent.as_posix()
    if folder == "_compat/modules":
        return "__init__"
    return folder if folder in heights(PYTHON) else relative.parts[0]


def test_each_folder_of_the_package_uses_only_those_before_it():
    height, graph = heights(PYTHON), import_graph(PACKAGE)
    uses = {(part_of(path), part_of(used)) for path in graph for used in graph[path]}
    assert ("_estimators", "report") in uses
    assert [(user, used) for user, used in uses if height[used] > height[user]] == []


def test_no_modules_import_each_other_in_a_circle():
    assert circle_in(PACKAGE) is None


@pytest.mark.parametrize(
    ("last", "is_circle"),
    [
        ("from ..a import name", True),
        ("import toy.a", True),
        ("def later():\n    from .. import a", True),
        ("if TYPE_CHECKING:\n    from .. import a", False),
        ("import a", False),
    ],
)
def test_a_circle_is_found_however_it_closes(tmp_path, last, is_circle):
    sources = {
        "a.py": "from .b import name",
        "b/__init__.py": "from .c import name",
        "b/c.py": last,
    }
    (tmp_path / "toy/b").mkdir(parents=True)
    for name, source in sources.items():
        (tmp_path / "toy" / name).write_text(source)
    assert circle_in(tmp_path / "toy") == (set(sources) if is_circle else None)


def test_the_base_of_the_estimators_reaches_nothing_of_lingams():
    graph, reached = import_graph(PACKAGE), [PACKAGE / "_estimators/parts/estimator.py"]
    for path in reached:
        # Only `bootstrap` loads this, for its result, which has lingam's get_ methods.
        reached += graph.get(path, set()) - {*reached, PACKAGE / "_bootstrap/run.py"}
    assert PACKAGE / "_graph/fitted.py" in reached
    assert [path for path in reached if "_compat" in path.parts] == []


def test_a_fit_loads_nothing_of_the_command_the_reports_or_lingams():
    code = """
        import sys, fastlingam as fl
        X = fl.datasets.make_lingam(4, 500, random_state=0).X
        fl.LiNGAM().fit(X), fl.MultiGroupLiNGAM().fit([X, X]), fl.VARLiNGAM().fit(X)
        folders = "fastlingam.cli", "fastlingam.report", "fastlingam._compat"
        print([name for name in sys.modules if name.startswith(folders)])
    """
    assert run_python(code) == "[]"


def test_each_public_name_has_a_typed_import():
    tree = ast.parse((PACKAGE / "__init__.py").read_text(encoding="utf-8"))
    aliases = (node for node in ast.walk(tree) if isinstance(node, ast.alias))
    assert {alias.name for alias in aliases if alias.name == alias.asname} == set(fl.__all__)


def test_few_private_modules_lie_loose():
    assert len(list(PACKAGE.glob("_[a-z]*.py*"))) <= 5


@pytest.mark.parametrize("name", [name for name in fl.__all__ if hasattr(getattr(fl, name), "fit")])
def test_base_classes_are_at_most_three_deep(name):
    def depth(kind):
        return max((1 + depth(base) for base in kind.__bases__ if base is not object), default=0)

    assert depth(getattr(fl, name)) <= 3


@pytest.mark.parametrize("name", [name for name in fl.__all__ if hasattr(getattr(fl, name), "fit")])
def test_no_estimator_passes_for_a_dataclass(name):
    """Caches would take it for its arguments alone, whatever it was fitted to."""
    kind = getattr(fl, name)
    assert not dataclasses.is_dataclass(kind)
    assert not hasattr(kind, "n_threads")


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
