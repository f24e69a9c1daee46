"""How the commands name a gadget, its source instance and its version."""

import ast
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from divpath.core.errors import InputError, listing, quoted

if TYPE_CHECKING:
    from divpath.core.demand import Demand
    from divpath.gadgets import Gadget

Name = Annotated[
    str,
    Argument(
        metavar="NAME",
        help="partition, two-paths, transitions, set-packing, sat, sat-five or module:name.",
    ),
]
Words = Annotated[
    list[str] | None,
    Argument(
        metavar="[SOURCE]...",
        help="The source instance: numbers for partition, links like s1,a for two-paths, links "
        "like s,a and transitions like s,a,b for transitions, sets like a,b,c for set-packing, "
        "a DIMACS CNF file or clauses like 1,not2,3 for sat and sat-five. Without it, "
        "a random one.",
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
            "-k",
            "--k",
            metavar="K",
            help="Paths for transitions, sat and sat-five; sets for set-packing.",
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


def question_flags(keywords: Mapping[str, Any]) -> list[str]:
    """Spell the keywords of a question as the flags of its command.

    >>> question_flags({"k": 3, "minimize": None, "non_crossing": True})
    ['--k', '3', '--minimize', 'none', '--non-crossing']
    """
    flags = []
    for key, value in keywords.items():
        flag = f"--{key.replace('_', '-')}"
        if key == "demands":
            for demand in value:
                flags += ["--demand", _demand_word(demand)]
        elif value is True:
            flags.append(flag)
        elif value is not False:
            flags += [flag, "none" if value is None else str(value)]
    return flags


def demand_fields(demand: "Demand") -> dict[str, Any]:
    """Return the ends of a demand, and those of its fields that are not the default, for JSON."""
    given = {
        field.name: getattr(demand, field.name)
        for field in fields(demand)
        if getattr(demand, field.name) != field.default
    }
    return {key: list(value) if isinstance(value, set) else value for key, value in given.items()}


def _demand_word(demand: "Demand") -> str:
    """Return a demand as ``--demand`` takes it, such as "s,t,count=2,via=a;b,hops=0:5"."""
    given = demand_fields(demand)
    words = [str(given.pop("source")), str(given.pop("target"))]
    limits = given.pop("limits", None) or {}
    for key, value in given.items():
        words.append(f"{key}={';'.join(_names(value))}")
    for name, span in limits.items():
        least, most = span if isinstance(span, tuple | list) else (None, span)
        words.append(f"{name}={least or 0}:{'inf' if most is None else most}")
    return ",".join(words)


def _names(value: Any) -> list[str]:
    """Flatten a value to words. Names that are listed by kind get it in front, as in "link:e7"."""
    if isinstance(value, Mapping):
        kinds = {kind.removesuffix("s"): _names(names) for kind, names in value.items()}
        return [f"{kind}:{name}" for kind, names in kinds.items() for name in names]
    if isinstance(value, list | tuple):
        return [name for member in value for name in _names(member)]
    return [str(value)]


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
