"""What this build is, and what it uses on this machine."""

from __future__ import annotations

from typing import Any

from . import _core
from ._input.options import check_choice
from ._support.public import public


@public
def show_config(mode: str = "stdout") -> dict[str, Any] | None:
    """Prints the version, instruction set, default thread count, compiler and Eigen version.

    With ``mode="dicts"`` it returns them instead, as NumPy's function of this name does.
    """
    config = {"version": _core.__version__, **_core.configuration()}
    if check_choice("mode", mode, ("stdout", "dicts")) == "dicts":
        return config
    available = ", ".join(config["available_instruction_sets"])
    print(f"fastlingam       {config['version']}")
    print(f"instruction set  {config['instruction_set']} (available: {available})")
    remark = " (built without OpenMP, so threadpoolctl sets no limit)" * (not config["openmp"])
    print(f"threads          {config['threads']}{remark}")
    print(f"compiler         {config['compiler']}")
    print(f"Eigen            {config['eigen']}")
    return None
