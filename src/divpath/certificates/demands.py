"""What a query asks of each path: its ends, what it avoids and passes, and its limits."""

import math
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from divpath.certificates.claim import (
    field,
    finite,
    known_keys,
    not_negative,
    positions,
    positive_count,
    require,
    shown,
)
from divpath.certificates.counts import COUNTS
from divpath.core.arrays import Floats, Ints, Mask, mask_of
from divpath.core.errors import InputError, VerificationError
from divpath.core.network import Network

ACCEPTED = 1e-12  # a result's path may pass a limit by this share of it
DEMAND_KEYS = ("source", "target", "count", "weight", "avoid", "via", "ordered", "limits")


class StatedLimit(NamedTuple):
    """The range in which a path's total of one attribute must lie."""

    name: str
    least: float
    most: float

    def allows(self, total: float, tolerance: float = ACCEPTED) -> bool:
        return self.least * (1 - tolerance) <= total <= self.most * (1 + tolerance)


class StatedDemand(NamedTuple):
    """A group of paths with the same ends and constraints.

    A question between two terminals has one demand.
    """

    source: int
    target: int
    paths: int = 1  # of `disjoint_paths`; the other problems say how many themselves
    weight: float = 1.0
    avoided: Mask | None = None  # per link; those of the query are gone from the network
    via: tuple[int, ...] = ()  # without the ends
    limits: tuple[StatedLimit, ...] = ()  # those of the query too
    counts: tuple[StatedLimit, ...] = ()  # the limits on its `COUNTS`
    # A via that is not ordered, or holds a link, stands here: each entry as a kind and a position.
    waypoints: tuple[tuple[str, int], ...] = ()
    ordered: bool = True

    def counts_hold(self, net: Network, links: Ints) -> bool:
        """Return whether a path with these links meets the limits in ``counts``.

        Extending the path cannot lower a count.
        """
        return all(COUNTS[limit.name](net, links) <= limit.most for limit in self.counts)


class Attributes(dict[str, Floats]):
    """The value on each link of every attribute that the query names, by the name as asked."""

    def __init__(self, net: Network, query: dict[str, Any]) -> None:
        self._net = net
        self._stored = field(query, "attributes", dict, {})
        for name in self._stored:
            self.read(name)

    def is_count(self, name: str) -> bool:
        """Return whether the name is one of the `COUNTS`, and no attribute has the same name."""
        with suppress(InputError):
            return name in COUNTS and not self._net.attribute_name(name)
        return True

    def read(self, name: str) -> None:
        if name in self:
            return
        try:
            stored = self._net.attribute_name(name)
            self[name] = values_of(self._net, stored)
        except InputError as error:
            raise VerificationError(str(error)) from None
        agrees = self._stored.get(name, stored) == stored
        require(agrees, f"the query takes {shown(name)} for another attribute than it is here.")


def values_of(net: Network, stored: str) -> Floats:
    """Return an attribute's value on each link: the checker's own copy, checked once for each
    network.
    """
    known = net.derived(_known_values)
    if stored not in known:
        values = np.array(net.attribute(stored), np.float64)
        valid = np.all((values >= 0) & (values < math.inf))
        require(valid, f"the attribute {shown(stored)} is negative or infinite on some link.")
        known[stored] = values
    return known[stored]


def _known_values(net: Network) -> dict[str, Floats]:
    return {}


def read_demands(net: Network, query: dict[str, Any], attributes: Attributes) -> list[StatedDemand]:
    common = _limits(query, attributes)
    if "demands" not in query:
        return [_limited(StatedDemand(*_ends(net, query)), common, attributes)]
    demands = []
    for record in field(query, "demands", list):
        known_keys(record, DEMAND_KEYS, "a demand")
        source, target = _ends(net, record)
        waypoints = [_waypoint(net, entry) for entry in field(record, "via", list, [])]
        ordered = field(record, "ordered", bool, True)
        via = []
        if ordered and all(kind == "node" for kind, _ in waypoints):
            via = [node for _, node in waypoints]
            waypoints = []
            via = via[via[:1] == [source] : len(via) - (via[-1:] == [target])]
        stops = [*waypoints, ("node", source), ("node", target)]
        require(len(set(stops)) == len(stops), "a waypoint is repeated, or is an end of its path.")
        count = positive_count({"count": 1} | record, "count")
        weight = not_negative(record.get("weight", 1), "weight")
        demand = StatedDemand(source, target, count, weight, avoided_links(net, record), tuple(via))
        demand = demand._replace(waypoints=tuple(waypoints), ordered=ordered)
        demands.append(_limited(demand, common + _limits(record, attributes), attributes))
    require(demands, "the query has no demands.")
    return demands


def _waypoint(net: Network, entry: Any) -> tuple[str, int]:
    if not isinstance(entry, dict):
        return "node", positions(net.nodes, [entry], "node", "a demand").item(0)
    known_keys(entry, ["link"], "a waypoint")
    return "link", positions(net.links, [entry.get("link")], "link", "a demand").item(0)


def read_spread(query: dict[str, Any], attributes: Attributes) -> dict[str, float]:
    spread = field(query, "spread", dict, {})
    for name in spread:
        attributes.read(name)
    return {name: not_negative(most, "spread") for name, most in spread.items()}


def named_items(net: Network, record: Any, place: str) -> tuple[Ints, Ints, Ints]:
    """Return the risks, links and nodes of a cut, or of anything in that form."""
    known_keys(record, ("risks", "links", "nodes"), place)
    return (
        positions(net.risks, field(record, "risks", list, []), "risk", place),
        positions(net.links, field(record, "links", list, []), "link", place),
        positions(net.nodes, field(record, "nodes", list, []), "node", place),
    )


def links_of(net: Network, risks: Ints, links: Ints, nodes: Ints) -> Mask:
    """Return, for each link, whether it is lost with these items."""
    lost = mask_of(net.risk_sets.gather(risks), len(net.links))
    lost[links] = lost[net.links_at.gather(nodes)] = True
    return lost


def avoided_links(net: Network, record: dict[str, Any]) -> Mask | None:
    if record.get("avoid") is None:
        return None
    lost = links_of(net, *named_items(net, record["avoid"], '"avoid"'))
    return lost if lost.any() else None


def _ends(net: Network, record: dict[str, Any]) -> tuple[int, int]:
    names = [record.get("source"), record.get("target")]
    source, target = positions(net.nodes, names, "node", "the query").tolist()
    require(source != target, "the query's source and target are the same node.")
    return source, target


def _limited(
    demand: StatedDemand, limits: tuple[StatedLimit, ...], attributes: Attributes
) -> StatedDemand:
    counts = tuple(limit for limit in limits if attributes.is_count(limit.name))
    require(not any(limit.least for limit in counts), "a limit on a count has no least.")
    return demand._replace(limits=tuple(own for own in limits if own not in counts), counts=counts)


def _limits(record: dict[str, Any], attributes: Attributes) -> tuple[StatedLimit, ...]:
    limits = []
    for name, stated in field(record, "limits", dict, {}).items():
        if not attributes.is_count(name):
            attributes.read(name)
        ends = stated if isinstance(stated, list | tuple) else [None, stated]
        require(len(ends) == 2, f"the limit on {shown(name)} is a most, or a least and a most.")
        least = 0.0 if ends[0] is None else finite(ends[0], name)
        most = math.inf if ends[1] is None else finite(ends[1], name)
        limits.append(StatedLimit(name, float(least), float(most)))
    return tuple(limits)
