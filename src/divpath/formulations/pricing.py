"""List simple paths by increasing cost, where each arc has a cost and each item a fixed charge.

A path pays for an item once, however many of its links it uses. This is the pricing problem of
"paths" and the separation problem of "path-cover", and it is NP-hard. A labelling algorithm that
starts at the target gives the exact cost of completing a path, and a best-first search then lists
the paths. The sum of all negative costs enters the lower bounds as a constant, so that they stay
valid, though they become weak.
"""

import heapq
import math
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from itertools import count

from divpath.core.arrays import Ints, Sets, ints
from divpath.core.darts import link_of, reverse
from divpath.core.errors import NotApplicableError
from divpath.core.tolerance import ROUNDING
from divpath.formulations.layout import Layout
from divpath.runtime.deadline import Deadline

MOST_LABELS = 2_000_000  # in one search; about 500 MB

Label = tuple[float, int]  # a cost, and the items paid for, as bits
Step = tuple[int, int, float, int]  # a dart, the node at its other end, its cost and its items


class PathPricer:
    """Lists paths on the arcs of a layout. ``holders`` gives the items that contain each link."""

    def __init__(self, layout: Layout, holders: Sets) -> None:
        instance = layout.instance
        self.darts = list(layout.darts.values())
        self.ends = instance.net.ends.tolist()
        self.nodes = len(instance.net.nodes)
        self.source = instance.source
        self.target = instance.target
        self.holders = holders.lists()

    def paths(
        self,
        costs: Mapping[int, float],
        prices: Mapping[int, float],
        below: float,
        deadline: Deadline,
    ) -> Iterator[tuple[float, Ints]]:
        """Yield the paths that cost less than ``below``, cheapest first. Costs are by dart."""
        negative_total = sum(min(0, number) for number in (*costs.values(), *prices.values()))
        priced = [item for item, price in prices.items() if price > 0]
        bits = {item: 1 << at for at, item in enumerate(priced)}

        @cache
        def price(items: int) -> float:
            total = 0.0
            while items:
                last = items.bit_length() - 1
                total += prices[priced[last]]
                items ^= 1 << last
            return total

        leaving: list[list[Step]] = [[] for _ in range(self.nodes)]
        entering: list[list[Step]] = [[] for _ in range(self.nodes)]
        for dart in self.darts:
            tail = self.ends[dart]
            head = self.ends[reverse(dart)]
            items = sum(bits.get(item, 0) for item in self.holders[link_of(dart)])
            leaving[tail].append((dart, head, max(0.0, costs.get(dart, 0.0)), items))
            entering[head].append((dart, tail, max(0.0, costs.get(dart, 0.0)), items))
        room = below - negative_total
        completions = self._completions(entering, price, room, deadline)

        # Among equal bounds the path with the fewest arcs to go is first, so ties are not explored.
        order = count()
        heap: list[tuple[float, int, int, int, Label, tuple[int, ...]]]
        heap = [(0.0, 0, 0, self.source, (0.0, 0), ())]
        while heap:
            _check(deadline, len(heap))
            bound, _, _, node, (cost, paid), darts = heapq.heappop(heap)
            if node == self.target:
                yield bound + negative_total, ints(darts)
                continue
            visited = {node, *(self.ends[dart] for dart in darts)}
            for dart, head, step, items in leaving[node]:
                if head in visited or not completions[head]:
                    continue
                label = (cost + step + price(items & ~paid), paid | items)
                longer = (*darts, dart)
                rest, hops = min(
                    (to_go - price(own & label[1]), hops) for to_go, own, hops in completions[head]
                )
                least = label[0] + rest
                if head == self.target:
                    least = self._cost(longer, costs, prices) - negative_total
                elif least <= bound * (1 + ROUNDING):
                    least = bound
                if least < room:
                    heapq.heappush(heap, (least, hops, -next(order), head, label, longer))

    def _completions(
        self,
        entering: list[list[Step]],
        price: Callable[[int], float],
        room: float,
        deadline: Deadline,
    ) -> list[list[tuple[float, int, int]]]:
        """Return, for each node, its paths to the target that are not dominated.

        Each is given by its cost, its items as bits, and its number of arcs. One path dominates
        another if it costs no more even after it has paid for the other's items.
        """
        kept: list[list[tuple[float, int, int]]] = [[] for _ in range(self.nodes)]
        heap = [(0.0, 0, self.target, 0)]
        while heap:
            _check(deadline, len(heap))
            cost, hops, node, paid = heapq.heappop(heap)
            if all(known + price(paid & ~own) > cost for known, own, _ in kept[node]):
                kept[node].append((cost, paid, hops))
                for _, tail, step, items in entering[node]:
                    if (extended_cost := cost + step + price(items & ~paid)) < room:
                        heapq.heappush(heap, (extended_cost, hops + 1, tail, paid | items))
        return kept

    def _cost(
        self, darts: tuple[int, ...], costs: Mapping[int, float], prices: Mapping[int, float]
    ) -> float:
        items = {item for dart in darts for item in self.holders[link_of(dart)]}
        paid = [prices.get(item, 0.0) for item in items]
        return math.fsum([*paid, *(costs.get(dart, 0.0) for dart in darts)])


def _check(deadline: Deadline, labels: int) -> None:
    deadline.check()
    if labels > MOST_LABELS:
        raise NotApplicableError(
            f"pricing the paths needs over {MOST_LABELS:,} labels. Use another formulation."
        )
