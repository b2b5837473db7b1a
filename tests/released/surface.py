"""Every public name with its signature, and every flag of the command."""

import importlib
import inspect

from fastlingam.cli.arguments import build_parser

SUBMODULES = [
    "datasets",
    "exceptions",
    "independence",
    "metrics",
    "report",
    "stats",
    "utils",
    "cli",
]
#: Those that stand for lingam's.
STAND_INS = [
    "base",
    "bootstrap",
    "bottom_up_parce_lingam",
    "causal_effect",
    "direct_lingam",
    "high_dim_direct_lingam",
    "hsic",
    "ica_lingam",
    "longitudinal_lingam",
    "multi_group_direct_lingam",
    "multi_group_rcd",
    "rcd",
    "resit",
    "tools",
    "var_lingam",
    "varma_lingam",
]


def public_objects():
    for name in ["fastlingam", *(f"fastlingam.{name}" for name in SUBMODULES + STAND_INS)]:
        module = importlib.import_module(name)
        for member in getattr(module, "__all__", [m for m in dir(module) if m[0] != "_"]):
            yield f"{name}.{member}", getattr(module, member)


def _signature(function):
    """Each parameter's name, kind and default, or None for what cannot be called."""
    if not (inspect.isfunction(function) or inspect.ismethod(function)):
        return None
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def names():
    found = {}
    for path, value in public_objects():
        found[path] = _signature(value)
        if inspect.isclass(value):
            members = [m for m in dir(value) if m[0] != "_" and not hasattr(Exception, m)]
            found |= {f"{path}.{m}": _signature(getattr(value, m)) for m in [*members, "__init__"]}
    return found


def functions():
    """The public functions, methods included, as a pickle would name them."""
    found = {}
    for path, value in public_objects():
        members = inspect.getmembers(value) if inspect.isclass(value) else ()
        found |= {f"{path}.{m}": f for m, f in members if m[0] != "_" and inspect.isfunction(f)}
        if inspect.isfunction(value) or inspect.isclass(value):
            found[path] = value
    return found


def flags():
    def of(parser, command):
        for action in parser._actions:
            if isinstance(action.choices, dict) and not action.option_strings:
                for name, inner in action.choices.items():
                    yield from of(inner, name)
                continue
            for flag in action.option_strings or [action.dest]:
                choices = action.choices and list(action.choices)
                yield f"{command} {flag}".strip(), [action.nargs, action.default, choices]

    return dict(of(build_parser(), ""))
