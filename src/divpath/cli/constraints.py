"""The flags that constrain paths, and those that state demands."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from divpath.cli.output import complain
from divpath.core.errors import InputError, quoted

if TYPE_CHECKING:
    from divpath.core.demand import Demand
    from divpath.core.network import Network


def _repeatable(*flags: str, metavar: str, help: str) -> Any:
    return Option(*flags, metavar=metavar, help=f"{help} May be repeated.")


KINDS, VALUES = ("risks", "links", "nodes"), "NAME=NUMBER|ATTRIBUTE"
Weights = Annotated[
    list[str] | None,
    _repeatable(
        "--weights",
        "--weight",
        metavar=VALUES,
        help="What an item, or all risks, links or nodes, count for.",
    ),
]
Overlap = Annotated[
    float | None,
    Option(metavar="N", help="The paths may share N items, or with --weights that much weight."),
]
Best = Annotated[int | None, Option(metavar="N", help="Give the N best answers, in order.")]


@dataclass(frozen=True)
class Constraints:
    """The flags for constraints that apply to every path."""

    avoid: Annotated[
        list[str] | None, _repeatable(metavar="NAME", help="Keep off this node, link or risk.")
    ] = None
    limits: Annotated[
        list[str] | None,
        _repeatable(
            "--limits",
            "--limit",
            metavar="NAME=[LEAST:]MOST",
            help="Bound each path's total of an attribute, length or hops; or its risks.",
        ),
    ] = None

    def keywords(self, net: "Network") -> dict[str, Any]:
        """Return the library's keywords for the flags that were given."""
        if not (self.avoid or self.limits):
            return {}
        from divpath.io.demands import ranges
        from divpath.io.lists import avoided

        return {
            "avoid": avoided(net, [(None, text) for text in self.avoid or ()]),
            "limits": ranges(self.limits or (), net) or None,
        }


@dataclass(frozen=True)
class WithCapacities(Constraints):
    """The flags for constraints, and for how many paths may touch an item."""

    capacities: Annotated[
        list[str] | None,
        _repeatable(
            "--capacities", "--capacity", metavar=VALUES, help="Paths that may touch an item."
        ),
    ] = None

    def keywords(self, net: "Network") -> dict[str, Any]:
        return super().keywords(net) | item_values("capacities", self.capacities)


def item_values(keyword: str, texts: list[str] | None) -> dict[str, Any]:
    """Parse weights or capacities such as "duct-4=5", "links=inf" or "availability"."""
    if not texts:
        return {}
    if len(texts) == 1 and "=" not in texts[0]:
        return {keyword: texts[0]}
    given: dict[str, Any] = {}
    comma = r"(?<=[\df]),(?=[^,=]+=)|,(?=\s*(?:risks|links|nodes)\s*=)"
    for text in (part for own in texts for part in re.split(comma, own)):
        name, _, value = (part.strip() for part in text.rpartition("="))
        kind, _, own = name.partition(":")
        try:
            number: float | str = value if value == "inf" and name in KINDS else float(value)
        except ValueError:
            number = value  # the name of an attribute, which only a whole kind of item may have
            if name not in KINDS or not any(map(str.isalpha, value)):
                name = ""
        if not name:
            raise InputError(f"--{keyword} is NAME=NUMBER, or one attribute, not {quoted(text)}.")
        if own and kind + "s" in KINDS and isinstance(given.setdefault(kind + "s", {}), dict):
            given[kind + "s"][own] = number
        else:
            given[name] = number
    return {keyword: given}


@dataclass(frozen=True)
class Demands:
    """The flags that state the demands of `disjoint_paths`, and the constraints between them."""

    demand: Annotated[
        list[str] | None,
        _repeatable(
            "-d",
            "--demand",
            metavar="S,T[,KEY=VALUE...]",
            help="A demand. Its keys: count, weight, avoid, via, ordered, and the names of limits.",
        ),
    ] = None
    demands: Annotated[Path | None, Option(metavar="FILE", help="A table of demands.")] = None
    via: Annotated[
        list[str] | None,
        _repeatable(metavar="NAME", help="The paths from -s to -t pass this node or link."),
    ] = None
    ordered: Annotated[
        bool,
        Option(
            "--ordered/--no-ordered",
            " /--unordered",
            help="Whether each via is passed in its order.",
        ),
    ] = True
    spread: Annotated[
        list[str] | None,
        _repeatable(metavar="NAME=MOST", help="The paths' totals differ by this at most."),
    ] = None
    existing: Annotated[
        list[str] | None,
        _repeatable(metavar="A,B,C", help="A path in service, by nodes or link ids."),
    ] = None

    def listed(
        self, net: "Network", source: str | None, target: str | None, count: int | None = None
    ) -> list["Demand"]:
        """Return the demands of -s and -t, of each --demand, and of the table, in that order."""
        from divpath.core.demand import Demand
        from divpath.io.demands import demand_in, read_demands
        from divpath.io.lists import names_in

        demands = [demand_in(text, net) for text in self.demand or ()]
        if self.demands:
            services, summary = read_demands(self.demands, net)
            demands += [demand for service in services for demand in service.demands(1)]
            complain(summary)
        if not self.ordered:
            demands = [replace(demand, ordered=False) for demand in demands]
        if demands and source is None and target is None:
            if self.via or count is not None:
                raise InputError(
                    "--via and -k go with -s and -t. A --demand takes via= and count=."
                )
            return demands
        via = [name for text in self.via or () for name in names_in(net, text)]
        first = Demand(source, target, 1 if count is None else count, via=via, ordered=self.ordered)
        return [first, *demands]

    def keywords(self, net: "Network") -> dict[str, Any]:
        from divpath.io.demands import ranges
        from divpath.io.lists import path_in

        spread = ranges(self.spread or (), net)
        if any(least is not None for least, _ in spread.values()):
            raise InputError("a spread is written NAME=MOST.")
        return {
            "spread": {name: most for name, (_, most) in spread.items()} or None,
            "existing": [path_in(net, text) for text in self.existing or ()],
        }
