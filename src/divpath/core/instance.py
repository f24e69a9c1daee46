"""A network with a question's terminals and disjointness settled."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from divpath.core import reach
from divpath.core.arrays import Ints, Mask, Sets, ints, mask_of, where
from divpath.core.deadline import Deadline
from divpath.core.errors import InputError, quoted, require_choice
from divpath.core.network import Network

DISJOINTNESS = ("link", "node", "risk")


@dataclass(frozen=True, eq=False)
class Instance:
    """What every algorithm and formulation reads.

    An *item* is a set of links that at most one path may touch, and what a cut is made of. Items
    are numbered risks first, then links, then nodes. A number stays in place, with an empty set,
    where it does not count: an ignored risk, a terminal, a link or node that paths may share.
    """

    net: Network
    source: int
    target: int
    disjoint: str = "link"
    ignored: Ints = field(default_factory=lambda: ints([]))
    deadline: Deadline = field(default_factory=Deadline)

    @cached_property
    def risks(self) -> Sets:
        """The links of each listed risk that counts."""
        sets = self.net.risk_sets
        return sets.only(~mask_of(self.ignored, sets.rows)) if len(self.ignored) else sets

    @cached_property
    def inner(self) -> Mask:
        """Per node, whether it is not a terminal."""
        return ~mask_of([self.source, self.target], len(self.net.nodes))

    @cached_property
    def all_items(self) -> Sets:
        return self._items(np.full(len(self.net.links), self.disjoint != "risk"))

    @cached_property
    def items(self) -> Sets:
        """The items that bind: a link's own item says nothing if another item holds the link."""
        own = np.full(len(self.net.links), self.disjoint != "risk")
        own[self.risks.members] = False
        if self.disjoint == "node":
            own &= ~(self.inner[self.net.tails] | self.inner[self.net.heads])
        return self._items(own)

    def _items(self, own: Mask) -> Sets:
        net = self.net
        links = Sets.sized(own, np.flatnonzero(own))
        if self.disjoint == "node":
            return Sets.joined([self.risks, links, net.links_at.only(self.inner)])
        return Sets.joined([self.risks, links, Sets.empty(len(net.nodes))])

    @cached_property
    def items_of(self) -> Sets:
        """Per link, the `items` that hold it."""
        return self.items.transposed(len(self.net.links))

    @cached_property
    def all_items_of(self) -> Sets:
        """Per link, the `all_items` that hold it."""
        return self.all_items.transposed(len(self.net.links))

    @cached_property
    def shareable(self) -> Mask:
        """Per link, whether no item holds it, so that any number of paths may use it."""
        if self.disjoint != "risk":
            return np.zeros(len(self.net.links), np.bool_)
        return ~mask_of(self.risks.members, len(self.net.links))

    def link_item(self, links: Ints) -> Ints:
        return links + len(self.net.risks)

    def node_item(self, nodes: Ints) -> Ints:
        return nodes + len(self.net.risks) + len(self.net.links)

    def describe(self, item: int) -> tuple[str, str]:
        """An item's kind ("risk", "link" or "node") and id."""
        for kind, ids in (("risk", self.net.risks), ("link", self.net.links)):
            if item < len(ids):
                return kind, ids[item]
            item -= len(ids)
        return "node", self.net.nodes[item]

    def named(self, items: Ints) -> dict[str, list[str]]:
        """Items by their ids, in the form of a result's ``cut``."""
        named: dict[str, list[str]] = {"risks": [], "links": [], "nodes": []}
        for kind, name in map(self.describe, sorted(items.tolist())):
            named[kind + "s"].append(name)
        return named

    def touched(self, path: Ints) -> Ints:
        """The `items` that a path touches, in increasing order."""
        return np.unique(self.items_of.gather(path >> 1))

    def shared(self, paths: Sequence[Ints]) -> Ints:
        """Those of `all_items` that two or more of these paths touch, in increasing order."""
        touched = [np.unique(self.all_items_of.gather(path >> 1)) for path in paths]
        return where(np.bincount(np.concatenate(touched)) > 1)

    def length(self, path: Ints) -> float:
        return float(self.net.lengths[path >> 1].sum())

    def route(self, blocked: Mask | None = None) -> Ints | None:
        """A path with the fewest links among those not ``blocked``, if there is one."""
        return reach.route(self.net, self.source, self.target, blocked)

    @cached_property
    def first_route(self) -> Ints | None:
        return self.route()


def pose(
    net: Network,
    s: object = None,
    t: object = None,
    *,
    disjoint: str = "link",
    ignore_unavoidable: bool = False,
    deadline: Deadline | None = None,
) -> Instance:
    """Find the terminals (None: the network's own) and set the unavoidable risks aside if asked."""
    if not isinstance(net, Network):
        raise InputError(
            f"expected a divpath.Network, not {type(net).__name__}. "
            "Get one from divpath.read, Network.from_dict or Network.from_networkx."
        )
    require_choice("disjoint", disjoint, DISJOINTNESS)
    source, target = _terminal(net, "source", s), _terminal(net, "target", t)
    if source == target:
        raise InputError(
            f"the source and the target are the same node, {quoted(net.label(source))}."
        )
    deadline = deadline or Deadline()
    ignored = []
    if ignore_unavoidable:
        ignored = sorted(reach.separators(net, source, target, net.risk_sets, deadline))
    return Instance(net, source, target, disjoint, ints(ignored), deadline)


def _terminal(net: Network, role: str, name: object) -> int:
    if name is None and (name := getattr(net, role)) is None:
        raise InputError(f"no {role} was given (-{role[0]}), and the network names none.")
    return net.find_node(name)
