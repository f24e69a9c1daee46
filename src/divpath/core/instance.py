"""A network together with a query about it, in the form that the algorithms need."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate
from typing import Any, TypeVar

import numpy as np

from divpath.core import feasibility, reach
from divpath.core.arrays import Floats, Ints, Mask, Sets, ints, mask_of, where
from divpath.core.darts import link_of
from divpath.core.demand import Commodity, Demand
from divpath.core.errors import NotApplicableError
from divpath.core.features import Feature
from divpath.core.items import Items, Kind, describe, links_of, named
from divpath.core.network import Network
from divpath.core.objective import MostPaths, Objective
from divpath.core.query import Disjoint, Query
from divpath.core.rotation import rotation_of
from divpath.core.routes import nodes_of
from divpath.runtime.deadline import Deadline

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Instance:
    """The input of every algorithm and formulation.

    Links and items keep their numbers, whatever the query removes. In ``net``, a link that the
    query avoids has become a self-loop, which no path takes. An item that does not count has an
    empty set of links: that is an ignored risk, the end of a demand, or a link or node that paths
    may share. ``source`` and ``target`` are those of the first demand.
    """

    net: Network
    query: Query
    ignored: Ints = field(default_factory=lambda: ints([]))
    deadline: Deadline = field(default_factory=Deadline)

    @classmethod
    def of(cls, query: Query, deadline: Deadline | None = None) -> "Instance":
        """Take the avoided links out, and set the unavoidable risks aside if that is asked."""
        net = _without(query.net, query.avoided)
        deadline = deadline or Deadline()
        ignored = _unavoidable(net, query, deadline) if query.ignore_unavoidable else []
        return cls(net, query, ints(ignored), deadline)

    def asking(self, objective: Objective, k: int | None = None) -> "Instance":
        """Return this instance with another objective and, if given, ``k`` paths of its demand."""
        return self._changed(query=self.query.asking(objective, k))

    def until(self, deadline: Deadline) -> "Instance":
        """Return this instance with another deadline."""
        return self._changed(deadline=deadline)

    def _changed(self, **changes: Any) -> "Instance":
        other = replace(self, **changes)
        if other.is_weighted != self.is_weighted:
            return other  # then the items differ too
        vars(other).update({key: vars(self)[key] for key in _OF_ITEMS if key in vars(self)})
        return other

    def derived(self, compute: Callable[["Instance"], T]) -> T:
        """Return ``compute(self)``, which is computed once and then cached."""
        if compute not in self._derived:
            self._derived[compute] = compute(self)
        value: T = self._derived[compute]
        return value

    @cached_property
    def _derived(self) -> dict[object, Any]:
        return {}

    @property
    def source(self) -> int:
        return self.query.demands[0].source

    @property
    def target(self) -> int:
        return self.query.demands[0].target

    @property
    def disjoint(self) -> Disjoint:
        return self.query.disjoint

    @cached_property
    def slots(self) -> list[Commodity]:
        """The demand of each path that is to be found."""
        return [demand for demand in self.query.demands for _ in range(demand.count)]

    @cached_property
    def rotation(self) -> Sets | None:
        """The order of the links at each node, if paths may not cross."""
        if not self.query.non_crossing:
            return None
        rotation = rotation_of(self.net)
        if rotation is None:
            raise NotApplicableError(
                "non-crossing paths need coordinates for every node, or a rotation."
            )
        return rotation

    @cached_property
    def risks(self) -> Sets:
        """The links of each listed risk. An ignored risk has none."""
        sets = self.net.risk_sets
        return sets.only(~mask_of(self.ignored, sets.rows)) if len(self.ignored) else sets

    @cached_property
    def inner(self) -> Mask:
        """For each node, whether no demand ends there."""
        ends = [end for demand in self.query.demands for end in (demand.source, demand.target)]
        return ~mask_of(ends, len(self.net.nodes))

    @cached_property
    def all_items(self) -> Sets:
        """The links of each item, with the dominated items that `items` leaves out."""
        every = self._items(np.full(len(self.net.links), self.disjoint != "risk"))
        return every.only(np.isfinite(self.weights)) if self._is_weighted_cut else every

    @property
    def _is_weighted_cut(self) -> bool:
        """Whether a cut of least weight is sought. It can hold no item of infinite weight."""
        return self.query.objective.counts and self.query.weights is not None

    @cached_property
    def weights(self) -> Floats:
        """The cost of each item. In a cut without weights, an item costs its capacity."""
        query, net = self.query, self.net
        own = query.weights
        if own is None and query.objective.counts:
            own = query.capacities
        return np.ones(len(net.risks) + len(net.links) + len(net.nodes)) if own is None else own

    @property
    def is_weighted(self) -> bool:
        query = self.query
        return query.weights is not None or (
            query.objective.counts and query.capacities is not None
        )

    @cached_property
    def has_whole_costs(self) -> bool:
        """Whether every answer has an integer cost, so that a lower bound may be rounded up."""
        objective = self.query.objective
        if objective.by_lengths or objective.feature == Feature.SWEEP:
            return False
        return not objective.counts_items or self._has_integer_weights

    @cached_property
    def _has_integer_weights(self) -> bool:
        weights = self.query.weights
        if weights is None:
            return True
        finite = weights[np.isfinite(weights)]
        return bool((finite % 1 == 0).all() and finite.sum() < 2**40)

    def weight(self, some: Ints) -> float:
        """Return the total weight of these items, as an ``int`` if all weights are integers."""
        if not self.is_weighted:
            return len(some)
        total = math.fsum(self.weights[some].tolist())
        return int(total) if self._has_integer_weights and total < math.inf else total

    @cached_property
    def room(self) -> Floats:
        """The residual capacity of each item, after the existing paths and the paths' ends."""
        query = self.query
        room = np.ones(len(self.weights)) if query.capacities is None else query.capacities.copy()
        for path in query.existing:
            room[self._on(path)] -= 1
        for demand in query.demands:
            room[self.node_item(ints([demand.source, demand.target]))] -= demand.count
        return room

    def _on(self, path: Ints) -> Ints:
        """Return the items of a path: its risks that are not ignored, its links and its nodes."""
        links = link_of(path)
        nodes = nodes_of(self.query.net, path)
        risks = np.unique(self._risks_of.gather(links))
        return np.concatenate([risks, self.link_item(links), self.node_item(nodes)])

    @cached_property
    def items(self) -> Sets:
        """The links of each item that is not dominated.

        A link that belongs to a risk, or to an inner node that may not be shared, needs no item of
        its own: paths that shared the link would share that other item too.
        """
        if self.is_weighted or self.query.capacities is not None:
            return self.all_items
        return self._kept("items", self._binding)

    def _binding(self) -> Sets:
        own = np.full(len(self.net.links), self.disjoint != "risk")
        own[self.risks.members] = False
        if self.disjoint == "node":
            own &= ~(self.inner[self.net.tails] | self.inner[self.net.heads])
        return self._items(own)

    def _kept(self, name: str, compute: Callable[[], Sets]) -> Sets:
        """Compute sets of items, and cache them on the network if no query would change them."""
        special = (
            self.is_weighted or self.query.capacities is not None or type(self) is not Instance
        )
        if len(self.ignored) or self.disjoint == "node" or special:
            return compute()
        kept = self.net.derived(_kept_sets)
        if (name, self.disjoint) not in kept:
            kept[name, self.disjoint] = compute()
        return kept[name, self.disjoint]

    def _items(self, own: Mask) -> Sets:
        net = self.net
        links = Sets.sized(own, np.flatnonzero(own))
        if self.disjoint == "node":
            return Sets.joined([self.risks, links, net.links_at.only(self.inner)])
        return Sets.joined([self.risks, links, Sets.empty(len(net.nodes))])

    @cached_property
    def items_of(self) -> Sets:
        """For each link, the `items` that hold it."""
        return self._kept("items_of", lambda: self.items.transposed(len(self.net.links)))

    @cached_property
    def _risks_of(self) -> Sets:
        """For each link, the risks that count and hold it."""
        if len(self.ignored) or type(self) is not Instance:
            return self.risks.transposed(len(self.net.links))
        return self.net.derived(_listed_risks_of)

    @cached_property
    def all_items_of(self) -> Sets:
        """For each link, the `all_items` that hold it."""
        return self.all_items.transposed(len(self.net.links))

    @cached_property
    def shareable(self) -> Mask:
        """For each link, whether no item holds it, so that any number of paths may use it."""
        if self._is_weighted_cut:
            return ~mask_of(self.all_items.members, len(self.net.links))
        if self.disjoint != "risk":
            return np.zeros(len(self.net.links), np.bool_)
        return ~mask_of(self.risks.members, len(self.net.links))

    def link_item(self, links: Ints) -> Ints:
        return links + len(self.net.risks)

    def node_item(self, nodes: Ints) -> Ints:
        return nodes + len(self.net.risks) + len(self.net.links)

    def describe(self, item: int) -> tuple[Kind, str]:
        return describe(self.net, item)

    def named(self, some: Ints) -> Items:
        return named(self.net, some)

    def reserved(self, demand: Commodity) -> Ints:
        """Return the items that a path of this demand would share just by touching them.

        These are the items of the existing paths, and the nodes at which other paths end. One of
        the demand's own ends is among them only if an existing path passes through it. The ends of
        a path that may stay unrouted are not reserved.
        """
        query, net = self.query, self.query.net
        if not query.existing and self.disjoint != "node":
            return ints([])
        ends = set(where(~self.inner).tolist())
        passed: set[int] = set()
        reserved = [ints([])]
        if query.objective.leaves_out:
            ends = set()
        for path in query.existing:
            source, *inner, target = nodes_of(net, path).tolist()
            ends = ends | {source, target}
            passed = passed | set(inner)
            every_risk = np.arange(self.risks.rows, dtype=np.int32)
            reserved.append(
                reach.meeting(self.risks, mask_of(link_of(path), len(net.links)), every_risk)
            )
            if self.disjoint != "risk":
                reserved.append(self.link_item(link_of(path)))
        if self.disjoint == "node":
            nodes = passed | (ends - {demand.source, demand.target})
            reserved.append(self.node_item(ints(sorted(nodes))))
        found = np.unique(np.concatenate(reserved))
        if query.capacities is None:
            return found
        own = np.isin(found, self.node_item(ints([demand.source, demand.target])))
        return found[self.room[found] + own <= 0]

    def closed(self, demand: Commodity) -> Mask:
        """Mark the links that this demand avoids, and those that belong to a `reserved` item."""
        reserved = ints([]) if self.query.may_share else self.reserved(demand)
        return links_of(self.net, np.concatenate([demand.avoided, reserved]))

    def touched(self, path: Ints) -> Ints:
        """Return the `items` that a path touches, in increasing order."""
        return np.unique(self.items_of.gather(link_of(path)))

    def shared(self, paths: Sequence[Ints]) -> Ints:
        """Return the items that too many paths touch, in increasing order.

        The existing paths count too, but an item that only they touch is not listed.
        """
        if self.query.capacities is not None:
            return self._overloaded(paths, self.query.capacities)
        paths = _at_most_twice(paths)
        net = self.query.net
        every = _joined([*paths, *self.query.existing])
        first_link = len(net.risks)
        by_nodes = self.disjoint == "node"
        user = np.zeros(first_link + len(net.links) + (len(net.nodes) if by_nodes else 0), np.int32)
        found = feasibility.shared_items(
            every, len(paths), net.ends, self._risks_of, first_link, by_nodes, user
        )
        return np.sort(found[found < first_link] if self.disjoint == "risk" else found)

    def _overloaded(self, paths: Sequence[Ints], capacities: Floats) -> Ints:
        """Return the items that are on more paths than their capacity.

        A node counts only if some path passes through it.
        """
        query = self.query
        net = self.query.net
        size = len(self.weights)
        every = [*paths, *query.existing]
        on = [ints([]), *map(self._on, every)]
        counted = np.arange(size) < len(net.risks)
        if self.disjoint != "risk":
            counted[len(net.risks) : len(net.risks) + len(net.links)] = True
        if self.disjoint == "node":
            for path in every:
                counted[self.node_item(net.ends[path[1:]])] = True
        over = np.bincount(np.concatenate(on), minlength=size) > capacities
        return where(over & counted & mask_of(np.concatenate(on[: len(paths) + 1]), size))

    def feasible(self, paths: Sequence[Ints]) -> bool:
        """Return whether these are the paths that the query asks for, in the order of
        its demands.
        """
        if len(paths) != len(self.slots):
            return False
        if not self.query.objective.leaves_out:
            return self._meet(self.slots, paths)
        routed = [at for at, path in enumerate(paths) if len(path)]
        return not routed or self._meet(
            [self.slots[at] for at in routed], [paths[at] for at in routed]
        )

    def fit(self, paths: Sequence[Ints]) -> bool:
        """Return whether these paths of the one demand, however many, meet every constraint."""
        return self._meet([self.query.demands[0]] * len(paths), paths)

    def fitting(self, paths: Sequence[Ints]) -> list[Ints]:
        """Keep each of these paths of the one demand that can `fit` beside those kept so far."""
        if self.fit(paths):
            return list(paths)
        kept: list[Ints] = []
        for path in paths:
            if self.fit([*kept, path]):
                kept.append(path)
        return kept

    def _meet(self, demands: Sequence[Commodity], paths: Sequence[Ints]) -> bool:
        net = self.net
        query = self.query
        joined = _joined(paths)
        sources = ints([d.source for d in demands])
        targets = ints([d.target for d in demands])
        if net.directed and np.count_nonzero(joined.members & 1):  # an odd dart runs backwards
            return False
        visitor = np.zeros(len(net.nodes), np.int32)
        if not feasibility.are_simple(joined, net.ends, sources, targets, visitor):
            return False
        if not query.admits(list(zip(demands, paths, strict=True))):
            return False
        is_alone = len(paths) + len(query.existing) < 2 and query.capacities is None
        needs_test = not (query.objective.allows_sharing or is_alone)
        if needs_test and not self._within_overlap(self.shared(paths)):
            return False
        if self.rotation is None or len(paths) < 2:
            return True
        return not feasibility.any_cross(joined, net.ends, self.rotation)

    def _within_overlap(self, shared: Ints) -> bool:
        query = self.query
        return not len(shared) or (query.has_overlap and self.weight(shared) <= query.most_shared)

    def length(self, path: Ints) -> float:
        return float(self.net.lengths[link_of(path)].sum())

    def route(self, blocked: Mask | None = None) -> Ints | None:
        """Return a path with the fewest links among those not ``blocked``, if there is one."""
        return reach.route(self.net, self.source, self.target, blocked)

    @cached_property
    def first_route(self) -> Ints | None:
        return self.route()


# The cached properties that do not depend on the objective, the number of paths or the deadline.
_OF_ITEMS = (
    *("risks", "inner", "all_items", "items"),
    *("items_of", "all_items_of", "shareable", "first_route"),
)


def pose(
    net: Network,
    s: object = None,
    t: object = None,
    *,
    disjoint: Disjoint = "link",
    ignore_unavoidable: bool = False,
    deadline: Deadline | None = None,
) -> Instance:
    """Return an instance with two terminals and no constraints, to call an algorithm directly."""
    ask = Query.of(
        net,
        "max_paths",
        Demand(s, t),
        MostPaths(),
        disjoint=disjoint,
        ignore_unavoidable=ignore_unavoidable,
    )
    return Instance.of(ask, deadline)


def _listed_risks_of(net: Network) -> Sets:
    return net.risk_sets.transposed(len(net.links))


def _kept_sets(_: Network) -> dict[tuple[str, str], Sets]:
    return {}


def _at_most_twice(paths: Sequence[Ints]) -> list[Ints]:
    """Drop the third and later copies of a path, which share nothing that two do not."""
    copies = defaultdict[bytes, list[Ints]](list)
    for path in paths:
        copies[path.tobytes()].append(path)
    return [path for same in copies.values() for path in same[:2]]


def _joined(paths: Sequence[Ints]) -> Sets:
    return Sets(ints([0, *accumulate(map(len, paths))]), np.concatenate([ints([]), *paths]))


def _without(net: Network, avoided: Ints) -> Network:
    """Return the network in which the links of these items have become self-loops."""
    if not len(avoided):
        return net
    lost = links_of(net, avoided)
    ends = net.ends.copy()
    rotation = net.rotation
    ends[1::2][lost] = net.tails[lost]
    if rotation is not None:
        kept = ~lost[link_of(rotation.members)]
        rotation = Sets.grouped(rotation.owners[kept], rotation.members[kept], rotation.rows)
    no_nodes = Sets.empty(len(net.risks))
    return replace(net, ends=ends, rotation=rotation, risk_links=net.risk_sets, risk_nodes=no_nodes)


def _unavoidable(net: Network, query: Query, deadline: Deadline) -> list[int]:
    """Return the risks that lie on every path of a demand.

    For `disjoint_paths`, a risk is unavoidable only if at least two paths must touch it.
    """
    risks = net.risk_sets
    users: Counter[int] = Counter()
    for demand in query.demands:
        ends = _without(net, demand.avoided), demand.source, demand.target
        users.update(dict.fromkeys(reach.separators(*ends, risks, deadline), demand.count))
    if not query.question.has_demands:
        return sorted(risk for risk in users if risk < len(query.asked_net.risks))
    for path in query.existing:
        used = mask_of(link_of(path), len(net.links))
        users.update(reach.meeting(risks, used, ints(list(users))).tolist())
    return sorted(risk for risk, paths in users.items() if paths > 1)
