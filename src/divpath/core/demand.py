"""A demand: as the user gives it (`Demand`), and as the algorithms see it (`Commodity`)."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from divpath.core import items, limits
from divpath.core.arguments import flag, real, whole
from divpath.core.arrays import Floats, Ints, ints
from divpath.core.counts import COUNTS, ON_EACH_LINK, is_count
from divpath.core.darts import link_of
from divpath.core.errors import InputError, quoted
from divpath.core.network import Network
from divpath.core.tolerance import LIMIT

MOST_PATHS = 10_000

Avoid = Iterable[object] | Mapping[str, Iterable[object]]
Limits = Mapping[str, float | tuple[float | None, float | None]]


@dataclass(frozen=True)
class Demand:
    """Paths wanted between two nodes, for `disjoint_paths`.

    Parameters
    ----------
    source, target
        The two ends, by id or label.
    count
        How many paths.
    weight
        What a unit of their length costs. At 0 they only have to exist.
    avoid
        Nodes, links and risks that these paths keep off: a list of ids or labels, or a dictionary
        of the lists "nodes", "links" and "risks".
    via
        Nodes and links that each of these paths passes. A name that could be either is a node;
        ``{"link": "e7"}`` is always a link.
    ordered
        Whether the paths pass ``via`` in the order given. Otherwise any order will do.
    limits
        For each of these paths: an attribute, "length" or "hops", with its greatest total or with
        (least, most).

    Raises
    ------
    InputError
        If the count is not an integer from 1 to 10,000, or the weight is negative. Names are
        looked up when the demand is put to a network.

    Examples
    --------
    >>> Demand("Gdansk", "Krakow", 2, avoid=["Lodz"], limits={"hops": 5}).count
    2
    """

    source: object
    target: object
    count: int = 1
    _: KW_ONLY
    weight: float = 1
    avoid: Avoid = ()
    via: Sequence[object] = ()
    ordered: bool = True
    limits: Limits | None = None

    def __post_init__(self) -> None:
        whole("count", self.count, 1, MOST_PATHS)
        real("weight", self.weight, 0, limits.MAGNITUDE, "a number, 0 or more")
        flag("ordered", self.ordered)


class Limit(NamedTuple):
    """A lower and an upper limit on a path's total of an attribute, or on one of its `COUNTS`."""

    name: str  # as the user wrote it
    values: Floats  # for each link, 0 or more; of a count, the count on that link alone
    least: float
    most: float
    counter: Callable[[Ints], int] | None = None

    def total(self, path: Ints) -> float:
        links = link_of(path)
        return float(self.values[links].sum() if self.counter is None else self.counter(links))

    def holds(self, path: Ints) -> bool:
        return self.least * (1 - LIMIT) <= self.total(path) <= self.most * (1 + LIMIT)

    def to_json(self) -> float | list[float | None]:
        if self.most == math.inf:
            return [self.least, None]
        return [self.least, self.most] if self.least else self.most


@dataclass(frozen=True, eq=False)
class Commodity:
    """A `Demand` in one network, by the positions of its nodes and the numbers of its items."""

    source: int
    target: int
    count: int = 1
    weight: float = 1.0
    avoided: Ints = field(default_factory=lambda: ints([]))
    via: tuple[int, ...] = ()
    limits: tuple[Limit, ...] = ()
    # Waypoints that are nodes in a fixed order are kept in ``via``. If one of them is a link, or if
    # the order is free, all of them are kept here instead, as items.
    waypoints: tuple[int, ...] = ()
    ordered: bool = True

    @classmethod
    def of(cls, net: Network, demand: Demand) -> "Commodity":
        source = _terminal(net, "source", demand.source)
        target = _terminal(net, "target", demand.target)
        if source == target:
            name = quoted(net.label(source))
            raise InputError(f"the source and the target are the same node, {name}.")
        waypoints = _waypoints(net, demand.via, (source, target))
        first_node = _first_node(net)
        via: tuple[int, ...] = ()
        if demand.ordered and all(item >= first_node for item in waypoints):
            via = tuple(item - first_node for item in waypoints)
            waypoints = ()
        avoided = items.find(net, demand.avoid, "avoid")
        ranges = limits_of(net, demand.limits)
        count = int(demand.count)
        weight = float(demand.weight)
        ordered = bool(demand.ordered) or not waypoints
        return cls(source, target, count, weight, avoided, via, ranges, waypoints, ordered)

    def require_unavoided(self, net: Network, avoided: Ints) -> None:
        """Refuse to avoid a node that the paths must visit, or a link that they must take."""
        item = next(iter(set(self.waypoints).intersection(avoided.tolist())), None)
        if item is not None:
            raise InputError(f"{quoted(_called(net, item))} is in via, and is also to be avoided.")
        roles = {self.source: "the source", self.target: "the target"}
        _, _, avoided_nodes = items.by_kind(net, avoided)
        for node in avoided_nodes.tolist():
            if node in roles or node in self.via:
                role = roles.get(node, "in via")
                raise InputError(f"{quoted(net.label(node))} is {role}, and is also to be avoided.")

    def to_dict(self, net: Network) -> dict[str, Any]:
        via: list[Any] = net.nodes.take(ints(self.via))
        for kind, name in (items.describe(net, item) for item in self.waypoints):
            via.append(name if kind == "node" else {"link": name})
        return {
            "source": net.nodes[self.source],
            "target": net.nodes[self.target],
            "count": self.count,
            "weight": self.weight,
            "via": via,
            **({} if self.ordered else {"ordered": False}),
            **restrictions(net, self.avoided, self.limits),
        }


def restrictions(net: Network, avoided: Ints, ranges: Sequence[Limit]) -> dict[str, Any]:
    """Return the keys ``avoid`` and ``limits`` of a result's query."""
    return {
        "avoid": items.named(net, avoided) if len(avoided) else None,
        "limits": {limit.name: limit.to_json() for limit in ranges} or None,
    }


def limits_of(net: Network, given: object, what: str = "limits") -> tuple[Limit, ...]:
    """Read the keyword ``limits``, or the keyword ``spread``, which has no lower limits."""
    if not isinstance(given, Mapping | None):
        raise InputError(f'{what} must be a dictionary like {{"delay": 12}}, not {quoted(given)}.')
    return tuple(_limit(net, str(name), span, what) for name, span in (given or {}).items())


def _limit(net: Network, name: str, span: object, what: str) -> Limit:
    if what == "limits" and is_count(net, name):
        return _count_limit(net, name, span)
    values = net.attribute(name)
    subject = f"{quoted(name)} in {what}"
    if len(values) and values.min() < 0:
        link = quoted(net.links[int(values.argmin())])
        raise InputError(f"{subject} is negative on link {link}; totals need 0 or more.")
    wanted = "a number, 0 or more"
    if what == "limits":
        wanted += ", or a pair (least, most)"
    if what == "limits" and isinstance(span, tuple | list | np.ndarray) and len(span) == 2:
        least = real(subject, 0 if span[0] is None else span[0], 0, 1e300, wanted)
        most = real(subject, math.inf if span[1] is None else span[1], 0, math.inf, wanted)
    else:
        least = 0.0
        most = real(subject, span, 0, math.inf if what == "limits" else 1e300, wanted)
    if least > most:
        raise InputError(f"{subject}: the least, {least:g}, is above the most, {most:g}.")
    return Limit(name, values, least, most)


def _count_limit(net: Network, name: str, span: object) -> Limit:
    if isinstance(span, tuple | list) and len(span) == 2 and not span[0]:
        span = math.inf if span[1] is None else span[1]
    most = real(
        f"{quoted(name)} in limits", span, 0, math.inf, "a number, 0 or more, with no least"
    )
    alone = np.asarray(ON_EACH_LINK[name](net), np.float64)
    return Limit(name, alone, 0.0, most, partial(COUNTS[name], net))


def _waypoints(net: Network, names: object, ends: tuple[int, int]) -> tuple[int, ...]:
    """Return the items that ``via`` names."""
    found: list[int] = []
    for name in [names] if isinstance(names, Mapping) else items.listed(names):
        item = _waypoint(net, name)
        if item in found or item - _first_node(net) in ends:
            fault = " twice" if item in found else ", which is an end of the path"
            raise InputError(f"via names {quoted(_called(net, item))}{fault}.")
        found.append(item)
    return tuple(found)


def _waypoint(net: Network, name: object) -> int:
    if isinstance(name, Mapping):
        if list(name) not in (["link"], ["node"]):
            raise InputError(f'a waypoint is a name, or like {{"link": "e7"}}, not {quoted(name)}.')
        ((kind, own),) = name.items()
        return items.find(net, {kind + "s": [own]}, "via").item(0)
    try:
        return _first_node(net) + net.find_node(name)
    except InputError as no_node:
        if str(name) in net.risks and str(name) not in net.links:
            fault = f"{quoted(name)} is a risk. A waypoint is a node or a link."
            raise InputError(fault) from no_node
        link = str(name) if str(name) in net.links else str(name).removeprefix("link:")
        if link == str(name) and link not in net.links:
            raise
        return _waypoint(net, {"link": link})


def _first_node(net: Network) -> int:
    """Return the number of the first item that is a node."""
    return len(net.risks) + len(net.links)


def _called(net: Network, item: int) -> str:
    kind, name = items.describe(net, item)
    return net.label(item - _first_node(net)) if kind == "node" else name


def _terminal(net: Network, role: str, name: object) -> int:
    name = getattr(net, role) if name is None else name
    if name is None:
        raise InputError(f"no {role} was given (-{role[0]}), and the network names none.")
    return net.find_node(name)
