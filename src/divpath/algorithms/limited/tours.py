"""The shortest simple path through waypoints that come in any order, or that are links.

A label is a partial walk, with the waypoints that it has passed. Labels are taken in the order of
A*, guided by the exact length of the shortest walk through the remaining waypoints (the recursion
of Held and Karp). A walk may repeat nodes, so each node that the best walk repeats becomes
*critical*, which no label may enter twice, and the search runs again. That is known as decremental
state-space relaxation. The work grows exponentially with the number of waypoints.
"""

import math
from collections import defaultdict
from heapq import heapify, heappop, heappush
from itertools import count
from operator import add, le
from typing import NamedTuple

from divpath.algorithms.budget import GaveUp
from divpath.algorithms.limited.completions import NO_DARTS, NO_PENALTIES, Completions
from divpath.algorithms.limited.estimates import Measures
from divpath.core.arrays import Floats, Ints, Mask, ints
from divpath.core.darts import link_of, reverse
from divpath.core.demand import Commodity
from divpath.core.instance import Instance
from divpath.core.tolerance import LIMIT

MOST_STATES = 2_000_000  # the links times the sets of waypoints
MOST_LABELS = 1_000_000
SLICE = 500  # labels between two looks at the budget


class _Label(NamedTuple):
    cost: float
    totals: tuple[float, ...]
    node: int
    passed: int  # a bit for each waypoint
    visited: int  # a bit for each critical node
    dart: int
    parent: "_Label | None"


class Tours(Completions):
    """The completions of a demand with `Commodity.waypoints`. They are always simple paths."""

    def __init__(self, instance: Instance, demand: Commodity, measures: Measures) -> None:
        net = instance.net
        closed = instance.closed(demand)
        super().__init__(net, demand.source, [demand.target], measures, closed, instance.deadline)
        self.estimates.complete()
        self._demand = demand
        self._all = (1 << len(demand.waypoints)) - 1
        sets = len(demand.waypoints) + 1 if demand.ordered else self._all + 1
        if sets * len(net.links) > MOST_STATES:
            raise GaveUp
        bits = {item: 1 << at for at, item in enumerate(demand.waypoints)}
        first_link = len(net.risks)
        first_node = len(net.risks) + len(net.links)
        # Per node: each dart that leaves it, its head, and the bits of the waypoints that it meets.
        self._arcs: list[list[tuple[int, int, list[int]]]] = [[] for _ in range(len(net.nodes))]
        for dart in net.outgoing.dart[~closed[link_of(net.outgoing.dart)]].tolist():
            tail = net.ends.item(dart)
            head = net.ends.item(reverse(dart))
            met = first_link + link_of(dart), first_node + head
            self._arcs[tail].append((dart, head, [bits[item] for item in met if item in bits]))
        self._ahead: dict[int, list[float]] = {}
        self._critical = [0] * len(net.nodes)  # per node, its bit if it is critical

    def shortest(
        self,
        most: Floats,
        closed: Mask | None = None,
        *,
        prefix: Ints = NO_DARTS,
        penalties: Floats = NO_PENALTIES,
        cutoff: float = math.inf,
        simple: bool = False,
    ) -> Ints | None:
        costs = self.measures[0] + penalties if len(penalties) else self.measures[0]
        closed = self.closed_with(closed).copy()
        start = self._after(prefix, costs)
        if start is None or closed[link_of(prefix)].any():
            return None
        closed[self.net.links_at.gather(self.net.ends[prefix])] = True
        limits = tuple((most * (1 + LIMIT)).tolist())
        while True:
            rest = self._cheapest_walk(start, costs.tolist(), closed.tolist(), limits, cutoff)
            if rest is None:
                return None
            nodes = [start.node, *self.net.ends[reverse(ints(rest))].tolist()]
            repeated = {node for node in nodes if nodes.count(node) > 1}
            if not repeated:
                return ints([*prefix.tolist(), *rest])
            for node in sorted(repeated):
                self._critical[node] = 2 * max(self._critical) or 1

    def _passing(self, passed: int, head: int, met: list[int]) -> int | None:
        """Return the waypoints passed after one more arc, or None if it may not be taken now."""
        for bit in met:
            if passed & bit or (self._demand.ordered and passed != bit - 1):
                return None
            passed |= bit
        return None if head == self._demand.target and passed != self._all else passed

    def _after(self, prefix: Ints, costs: Floats) -> _Label | None:
        """Return the label of a prefix, unless it has met a waypoint or the target out of turn."""
        node, passed = self.source, 0
        for dart in prefix.tolist():
            arc = next((arc for arc in self._arcs[node] if arc[0] == dart), None)
            further = None if arc is None else self._passing(passed, *arc[1:])
            if arc is None or further is None:
                return None
            node, passed = arc[1], further
        totals = self.measures[1:, link_of(prefix)].sum(axis=1).tolist()
        return _Label(float(costs[link_of(prefix)].sum()), tuple(totals), node, passed, 0, -1, None)

    def _lengths_ahead(self, passed: int) -> list[float]:
        """Return each node's distance to the target, by a walk through the other waypoints."""
        if passed in self._ahead:
            return self._ahead[passed]
        self.pause()
        lengths = self.measures[0].tolist()
        target = self._demand.target
        heap = [(0.0, target)] if passed == self._all else []
        into = defaultdict(list)
        for tail, arcs in enumerate(self._arcs):
            for dart, head, met in arcs:
                further = self._passing(passed, head, met)
                if further == passed:
                    into[head].append((lengths[link_of(dart)], tail))
                elif further is not None:
                    heap.append((lengths[link_of(dart)] + self._lengths_ahead(further)[head], tail))
        ahead = self._ahead[passed] = [math.inf] * len(self._arcs)
        heapify(heap)
        while heap:
            distance, node = heappop(heap)
            if distance < ahead[node]:
                ahead[node] = distance
                for length, tail in into[node]:
                    heappush(heap, (distance + length, tail))
        return ahead

    def _cheapest_walk(
        self,
        start: _Label,
        costs: list[float],
        closed: list[bool],
        most: tuple[float, ...],
        cutoff: float,
    ) -> list[int] | None:
        """Find the cheapest walk on from ``start`` that enters no critical node twice."""
        amounts = self.measures[1:].T.tolist()
        order = count()
        heap = [(start.cost, next(order), start)] if all(map(le, start.totals, most)) else []
        settled: dict[tuple[int, int], list[_Label]] = defaultdict(list)
        while heap:
            estimate, _, label = heappop(heap)
            if estimate >= cutoff:
                break
            if label.node == self._demand.target:
                return _darts_of(label)
            rivals = settled[label.node, label.passed]
            if any(_dominates(rival, label) for rival in rivals):
                continue
            rivals.append(label)
            for dart, head, met in self._arcs[label.node]:
                link = link_of(dart)
                critical = self._critical[head]
                if closed[link] or head == start.node or label.visited & critical:
                    continue
                passed = self._passing(label.passed, head, met)
                totals = tuple(map(add, label.totals, amounts[link]))
                if passed is None or not all(map(le, totals, most)):
                    continue
                cost = label.cost + costs[link]
                number = next(order)
                longer = _Label(cost, totals, head, passed, label.visited | critical, dart, label)
                heappush(heap, (cost + self._lengths_ahead(passed)[head], number, longer))
                if number % SLICE == 0:
                    self.pause()
                if number > MOST_LABELS:
                    raise GaveUp
        return None


def _dominates(cheaper: _Label, label: _Label) -> bool:
    return not cheaper.visited & ~label.visited and all(map(le, cheaper.totals, label.totals))


def _darts_of(label: _Label) -> list[int]:
    darts = []
    while label.parent is not None:
        darts.append(label.dart)
        label = label.parent
    return darts[::-1]
