"""How the commands name a gadget, its source instance and its version."""

import ast
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from divpath.core.errors import InputError, listing, quoted

if TYPE_CHECKING:
    from divpath.gadgets import Gadget

Name = Annotated[
    str,
    Argument(
        metavar="NAME", help="partition, two-paths, transitions, set-packing, sat or module:name."
    ),
]
Words = Annotated[
    list[str] | None,
    Argument(
        metavar="[SOURCE]...",
        help="The source instance: numbers for partition, links like s1,a for two-paths, links "
        "like s,a and transitions like s,a,b for transitions, sets like a,b,c for set-packing, "
        "a DIMACS CNF file or clauses like 1,not2,3 for sat. Without it, a random one.",
    ),
]
Size = Annotated[
    int | None,
    Option(metavar="N", help="Numbers, inner nodes, sets or variables in a random instance."),
]


@dataclass(frozen=True)
class Version:
    """The keywords of the gadgets. Each takes only some."""

    alpha: Annotated[
        float | None, Option(metavar="A", help="For partition and two-paths [0.5].")
    ] = None
    disjoint: Annotated[
        str | None, Option(metavar="link|node", help="For partition and two-paths.")
    ] = None
    directed: Annotated[
        bool | None, Option("--directed/--undirected", help="For partition and set-packing.")
    ] = None
    coloring: Annotated[
        str | None,
        Option(
            metavar="first|second", help="For set-packing and transitions; there also repaired."
        ),
    ] = None
    k: Annotated[
        int | None,
        Option(
            "-k", "--k", metavar="K", help="Paths for transitions and sat; sets for set-packing."
        ),
    ] = None

    others: Annotated[
        list[str] | None,
        Option("--set", metavar="FIELD=VALUE", help="For your own gadget. May be repeated."),
    ] = None

    def of(self, name: str) -> tuple[type["Gadget"], dict[str, Any]]:
        from divpath.gadgets import GADGETS
        from divpath.gadgets.base import require_kind
        from divpath.studies.loading import named

        kind = require_kind(named("the gadget", name, GADGETS))
        given = {key: v for key, v in vars(self).items() if v is not None and key != "others"}
        given |= map(_assignment, self.others or ())
        for key in given:
            if key not in kind.options():
                known = listing([_flag(key) for key in kind.options()]) or "no options"
                raise InputError(f"{name} takes no {_flag(key)}. It takes {known}.")
        return kind, given


def version_flags(version: Mapping[str, Any]) -> list[str]:
    """
    >>> version_flags({"k": 3, "directed": False, "width": 2})
    ['--k', '3', '--undirected', '--set', 'width=2']
    """
    flags = []
    for key, value in version.items():
        if key == "directed":
            flags.append("--directed" if value else "--undirected")
        elif key in vars(Version()):
            flags += [f"--{key}", str(value)]
        else:
            flags += ["--set", f"{key}={value!r}"]
    return flags


def _flag(key: str) -> str:
    return f"--{key}" if key in vars(Version()) else f"--set {key}"


def _assignment(text: str) -> tuple[str, Any]:
    key, equals, value = text.partition("=")
    if not equals:
        raise InputError(f"--set takes FIELD=VALUE, not {quoted(text)}.")
    try:
        return key, ast.literal_eval(value)
    except (ValueError, SyntaxError):
        return key, value
