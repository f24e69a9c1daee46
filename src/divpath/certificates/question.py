"""The checker's own reading of a result's question, with its searches for paths and cuts."""

import math
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from divpath.certificates.claim import Claim, choice, field, not_negative, positions, require
from divpath.certificates.demands import (
    Attributes,
    StatedDemand,
    avoided_links,
    links_of,
    named_items,
    read_demands,
    read_spread,
)
from divpath.certificates.item_values import read_values
from divpath.core.arrays import Ints, Mask, Sets, mask_of, where
from divpath.core.darts import link_of
from divpath.core.errors import VerificationError, quoted
from divpath.core.network import Arcs, Network
from divpath.core.tolerance import ROUNDING
from divpath.runtime.compiled import kernel


class StatedQuery:
    """A query as the checker reads it.

    ``net`` lacks the links that the query avoids, and ``whole`` has them. ``source`` and ``target``
    are the first demand's, and serve for cuts, walks and potentials only if ``one_pair`` holds.
    """

    def __init__(self, net: Network, claim: Claim, listed_risks: int | None = None) -> None:
        query = claim.query
        # Any further risks stand for nodes in a list of ends, and are never ignored.
        self.listed_risks = len(net.risks) if listed_risks is None else listed_risks
        self.whole = net
        self.avoided = avoided_links(net, query)
        self.net = net if self.avoided is None else _without(net, self.avoided)
        self.attributes = Attributes(net, query)
        self.has_demands = claim.problem == "disjoint_paths"
        self.demands = read_demands(net, query, self.attributes)
        self.source, self.target = self.demands[0][:2]
        self.one_pair = all(demand[:2] == self.demands[0][:2] for demand in self.demands)
        self.spread = read_spread(query, self.attributes)
        self.existing_records = field(query, "existing", list, [])
        self.non_crossing = field(query, "non_crossing", bool, False)
        self.disjoint = choice(query, "disjoint", ("link", "node", "risk"))
        self.ignores = field(query, "ignore_unavoidable", bool, False)
        ignored = field(claim.document, "ignored_risks", list, [])
        self.ignored = mask_of(positions(net.risks, ignored, "risk", "the result"), len(net.risks))
        self.capacities = read_values(net, query, "capacities")
        self.weights = read_values(net, query, "weights")
        is_cut = claim.problem == "min_cut"
        weighs = query.get("minimize") in ("risks", "shared") or (
            is_cut and self.capacities is None
        )
        self.overlap = _overlap(query, self.weights is not None)
        weighs |= self.overlap is not None
        require(self.weights is None or weighs, "the query has weights, but nothing to weigh.")
        self.prices = self.capacities if is_cut and self.weights is None else self.weights

    @property
    def is_plain(self) -> bool:
        """Whether there are no capacities and no infinite weights.

        One search can then show that paths exist.
        """
        return self.capacities is None and bool(self.weights is None or self.weights.max() < np.inf)

    @cached_property
    def constrained(self) -> bool:
        """Whether the query asks more of its paths than their ends and their disjointness."""
        own = any(d.limits or d.counts or d.via or d.avoided is not None for d in self.demands)
        own |= self.overlap is not None or any(demand.waypoints for demand in self.demands)
        return own or self.avoided is not None or bool(self.spread or self.existing_records)

    @cached_property
    def inner(self) -> Mask:
        return ~mask_of([self.source, self.target], len(self.net.nodes))

    @cached_property
    def binding_links(self) -> Mask:
        return np.full(len(self.net.links), self.disjoint != "risk")

    @cached_property
    def binding_nodes(self) -> Mask:
        return self.inner & (self.disjoint == "node")

    @cached_property
    def shareable(self) -> Mask:
        """For each link, whether two paths may both use it."""
        if self.binding_links.all():
            return self.no_links()
        return ~self.binding_links & ~self.hit_by(where(~self.ignored))

    def binding_only(self, items: Mask) -> "StatedQuery":
        """Return a copy of the query in which only these items are binding, to check a
        circulation.
        """
        risks, links, nodes = np.split(items, [len(self.net.risks), -len(self.net.nodes)])
        loose = copy(self)
        vars(loose).pop("shareable", None)
        loose.ignored = ~risks
        loose.binding_links = links
        loose.binding_nodes = nodes & self.inner
        return loose

    def no_links(self) -> Mask:
        return np.zeros(len(self.net.links), np.bool_)

    def hit_by(self, risks: Ints) -> Mask:
        return mask_of(self.net.risk_sets.gather(risks), len(self.net.links))

    def way(self, lost: Mask, demand: StatedDemand | None = None) -> Ints:
        """Return the darts of some path without the ``lost`` links, last first.

        It is empty if there is none.

        The path keeps to what the demand avoids, but need not meet its limits or pass its `via`.
        """
        demand = demand or StatedDemand(self.source, self.target)
        if demand.avoided is not None:
            lost = lost | demand.avoided
        return _way(self.net.outgoing, self.net.ends, lost, demand.source, demand.target)

    def finds_path(self, lost: Mask) -> bool:
        """Return whether one search finds a path without the ``lost`` links that is within the
        limits.
        """
        links = link_of(self.way(lost))
        demand = self.demands[0]
        totals = ((limit, self.attributes[limit.name][links].sum()) for limit in demand.limits)
        within = all(limit.allows(total, tolerance=0) for limit, total in totals)
        return len(links) > 0 and within and demand.counts_hold(self.whole, links)

    def cut_size(self, cut: dict[str, Any]) -> int:
        """Return the number of items in a cut, which must leave no path."""
        lost, size = self._lost(cut)
        way = self.way(lost)
        if len(way):
            passed = " - ".join(map(quoted, self.net.nodes.take(self.net.ends[way[::-1][:8]])))
            raise VerificationError(f"the cut does not cut: a path that starts {passed} avoids it.")
        return size

    def check_minimal(self, cut: dict[str, Any]) -> None:
        for kind in ("risks", "links", "nodes"):
            for name in cut.get(kind) or ():
                lost, _ = self._lost(cut | {kind: [other for other in cut[kind] if other != name]})
                require(len(self.way(lost)), f"the cut is not least: it can spare {quoted(name)}.")

    def _lost(self, cut: dict[str, Any]) -> tuple[Mask, int]:
        """Return the links that a cut takes away, and the number of its items."""
        risks, links, nodes = parts = named_items(self.net, cut, "the cut")
        require(not self.ignored[risks].any(), "the cut holds an ignored risk.")
        require(self.inner[nodes].all(), "the cut holds a terminal.")
        require(self.disjoint == "node" or not len(nodes), "the cut holds a node that paths share.")
        require(self.disjoint != "risk" or not len(links), "the cut holds a link, but no risk.")
        require(all(len(set(p.tolist())) == len(p) for p in parts), "the cut repeats an item.")
        return links_of(self.net, *parts), sum(map(len, parts))


def _overlap(query: dict[str, Any], is_weighted: bool) -> float | None:
    """Return the number or the weight of the items that the paths may share.

    Return None if they share none.
    """
    if query.get("overlap") is None:
        return None
    by_lengths = query.get("minimize") in (None, "length", "longest")
    require(by_lengths and query.get("best") is None, "an overlap has no meaning in this query.")
    most = not_negative(query["overlap"], "overlap")
    if is_weighted:
        return most * (1 + ROUNDING)
    return math.floor(most) or None


def _without(net: Network, links: Mask) -> Network:
    """Return the network with these links made self-loops, which no path takes and no face has.

    So every link keeps its number. The risks stay as they were, for paths already in service.
    """
    ends = net.ends.copy()
    rotation = net.rotation
    ends[1::2][links] = ends[0::2][links]
    if rotation is not None:
        kept = ~links[link_of(rotation.members)]
        rotation = Sets.grouped(rotation.owners[kept], rotation.members[kept], rotation.rows)
    no_nodes = Sets.empty(len(net.risks))
    return replace(net, ends=ends, rotation=rotation, risk_links=net.risk_sets, risk_nodes=no_nodes)


@kernel
def _way(arcs: Arcs, ends: Ints, lost: Mask, source: int, target: int) -> Ints:
    entered = np.full(len(arcs.start) - 1, -1, np.int32)
    found, count = np.empty(len(entered), np.int32), 1
    found[0], entered[source] = source, len(ends)
    for turn in range(len(found)):
        if turn == count or entered[target] >= 0:
            break
        for arc in range(arcs.start[found[turn]], arcs.start[found[turn] + 1]):
            if entered[arcs.to[arc]] < 0 and not lost[arcs.dart[arc] >> 1]:
                entered[arcs.to[arc]], found[count] = arcs.dart[arc], arcs.to[arc]
                count += 1
    count, node = 0, target
    while node != source and entered[node] >= 0:
        found[count], node = entered[node], ends[entered[node]]
        count += 1
    return found[:count]
