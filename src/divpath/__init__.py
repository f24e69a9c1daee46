"""Disjoint and risk-diverse routing, with every answer checked.

The names are imported on first use, so that ``divpath --help`` loads no numerical library.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from divpath.core.errors import (
    DivpathError,
    InputError,
    InputWarning,
    NotApplicableError,
    VerificationError,
)

if TYPE_CHECKING:
    from divpath import gadgets, hazards, io, plots, studies
    from divpath.certificates import verify
    from divpath.core.demand import Demand
    from divpath.core.network import Network
    from divpath.core.result import Result
    from divpath.hazards import with_disks, with_neighbourhoods, with_node_failures
    from divpath.io import read, write
    from divpath.modelling.formulate import formulate
    from divpath.problems.assess import assess
    from divpath.problems.disjoint_paths import disjoint_paths
    from divpath.problems.k_paths import k_paths
    from divpath.problems.max_paths import max_paths
    from divpath.problems.min_cut import min_cut
    from divpath.problems.pair import pair
    from divpath.problems.sweep import pair_sweep

__version__ = "0.1.0"

__all__ = [
    "Demand",
    "DivpathError",
    "InputError",
    "InputWarning",
    "Network",
    "NotApplicableError",
    "Result",
    "VerificationError",
    "assess",
    "disjoint_paths",
    "formulate",
    "gadgets",
    "hazards",
    "io",
    "k_paths",
    "max_paths",
    "min_cut",
    "pair",
    "pair_sweep",
    "plots",
    "read",
    "studies",
    "verify",
    "with_disks",
    "with_neighbourhoods",
    "with_node_failures",
    "write",
]

_HOMES = {
    "core.network": ("Network",),
    "core.demand": ("Demand",),
    "problems.disjoint_paths": ("disjoint_paths",),
    "problems.assess": ("assess",),
    "core.result": ("Result",),
    "io": ("read", "write"),
    "hazards": ("with_disks", "with_neighbourhoods", "with_node_failures"),
    "modelling.formulate": ("formulate",),
    "problems.k_paths": ("k_paths",),
    "problems.max_paths": ("max_paths",),
    "problems.min_cut": ("min_cut",),
    "problems.pair": ("pair",),
    "problems.sweep": ("pair_sweep",),
    "certificates": ("verify",),
}


def __getattr__(name: str) -> Any:
    if name in ("gadgets", "hazards", "io", "plots", "studies"):
        return import_module(f"divpath.{name}")
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"divpath.{home}"), name)
    raise AttributeError(f"module 'divpath' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
