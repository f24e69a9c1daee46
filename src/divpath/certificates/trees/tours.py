"""The cheapest completion of a path whose waypoints come in any order, or are links.

Such a completion is a simple path. It is found as the cheapest walk that repeats none of some
watched nodes. The nodes that this walk repeats are then watched too, until it repeats none.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import count

from divpath.certificates import limits
from divpath.certificates.demands import StatedDemand
from divpath.core.arrays import Floats
from divpath.core.darts import link_of
from divpath.core.network import Network
from divpath.runtime import deadline

MOST_LABELS = 2_000_000  # in one search, and states in its guide
LABELS_BETWEEN_CLOCKS = 1_024

State = tuple[int, int]  # a node, and a bit for each waypoint that has been passed


class TourSearch:
    """The searches for one demand."""

    def __init__(self, net: Network, demand: StatedDemand, lengths: Floats) -> None:
        self._net = net
        self._demand = demand
        self._bits = {waypoint: 1 << at for at, waypoint in enumerate(demand.waypoints)}
        self._goal: State = demand.target, sum(self._bits.values())
        self._steps: dict[State, list[tuple[int, State]]] = {}
        self._ahead = self._distances(lengths)
        self._watched: set[int] = set()

    def passing(self, passed: int, link: int, node: int) -> int | None:
        """Return the waypoints passed after this link and its far end.

        Return None if either is out of turn.
        """
        for bit in filter(None, map(self._bits.get, [("link", link), ("node", node)])):
            if passed & bit or (self._demand.ordered and passed != bit - 1):
                return None
            passed |= bit
        return passed if node != self._goal[0] or passed == self._goal[1] else None

    def _links_from(self, state: State) -> Iterator[tuple[int, State]]:
        start, darts, heads = self._net.outgoing
        node, passed = state
        for arc in range(start[node], start[node + 1]):
            link = link_of(darts.item(arc))
            head = heads.item(arc)
            further = self.passing(passed, link, head)
            if further is not None and head != self._demand.source and state != self._goal:
                yield link, (head, further)

    def _distances(self, lengths: Floats) -> dict[State, float]:
        """List the states that a walk can reach, and give the distance of each from the goal."""
        queue: list[State] = [(self._demand.source, 0)]
        into = defaultdict[State, list[tuple[float, State]]](list)
        for state in queue:
            _count_work(len(self._steps))
            self._steps[state] = list(self._links_from(state))
            for link, onward in self._steps[state]:
                if onward not in into:
                    queue.append(onward)
                into[onward].append((lengths.item(link), state))
        ahead: dict[State, float] = {}
        heap = [(0.0, self._goal)]
        while heap:
            distance, state = heappop(heap)
            if state not in ahead:
                ahead[state] = distance
                for length, before in into[state]:
                    heappush(heap, (distance + length, before))
        return ahead

    def cheapest(
        self,
        start: State,
        costs: Sequence[float],
        weight: float,
        budgets: Sequence[tuple[Sequence[float], float, float]],
        cutoff: float,
    ) -> float:
        """Return the least cost of a simple way on from ``start``, or infinity if that reaches the
        cutoff.

        A link that may not be taken costs infinity, and none costs less than ``weight`` times its
        length. Each of ``budgets`` is an attribute by link, its total so far, and its upper limit.
        """
        while True:
            cost, nodes = self._cheapest_walk(start, costs, weight, budgets, cutoff)
            repeated = {node for node in nodes if nodes.count(node) > 1}
            if not repeated:
                return cost
            self._watched |= repeated

    def _cheapest_walk(
        self,
        start: State,
        costs: Sequence[float],
        weight: float,
        budgets: Sequence[tuple[Sequence[float], float, float]],
        cutoff: float,
    ) -> tuple[float, tuple[int, ...]]:
        """Return the cost and nodes of the cheapest walk that repeats no watched node, by A*.

        The cost is infinite if there is no such walk below the cutoff.
        """
        mosts = [most for _, _, most in budgets]
        order = count(1)
        so_far = [total for _, total, _ in budgets]
        heap: list[tuple[float, int, float, list[float], State, tuple[int, ...]]] = []
        heap.append((0.0, 0, 0.0, so_far, start, (start[0],)))
        settled = defaultdict[State, list[tuple[set[int], list[float]]]](list)
        while heap and heap[0][0] < cutoff:
            _, _, cost, totals, state, nodes = heappop(heap)
            if state == self._goal:
                return cost, nodes
            visited = self._watched.intersection(nodes)
            if any(
                fewer <= visited and all(map(float.__le__, less, totals))
                for fewer, less in settled[state]
            ):
                continue
            settled[state].append((visited, totals))
            for link, onward in self._steps[state]:
                if onward[0] in visited or onward not in self._ahead or costs[link] == math.inf:
                    continue
                further = [total + own[0][link] for total, own in zip(totals, budgets, strict=True)]
                if all(map(float.__le__, further, mosts)):
                    paid = cost + costs[link]
                    number = _count_work(next(order))
                    estimate = paid + weight * self._ahead[onward]
                    heappush(heap, (estimate, number, paid, further, onward, (*nodes, onward[0])))
        return math.inf, ()


def _count_work(done: int) -> int:
    if done % LABELS_BETWEEN_CLOCKS == 0:
        deadline.current().check()
        limits.require_at_most(MOST_LABELS, done, "partial paths through waypoints")
    return done
