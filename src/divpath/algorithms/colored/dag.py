"""Any number of disjoint paths in an acyclic network with star risks, exactly.

This is Theorem 4 of Bermond, Coudert, D'Angelo and Moataz, "Finding Disjoint Paths in Networks
with Star Shared Risk Link Groups", with its remarks on least length and fewest risks: k paths are
one path in a product graph, found here by A* search. That graph has O(m^k) states for a fixed k, so
the time is polynomial for each k but exponential in it, and the search gives up at `MOST_PEBBLES`.

>>> from divpath.core.instance import pose
>>> from divpath.core.network import Network
>>> lengths = {"sa": 1, "sb": 2, "sc": 5, "at": 1, "bt": 1, "ct": 1}
>>> net = Network.from_dict({
...     "format": "divpath/1", "directed": True, "nodes": [{"id": name} for name in "sabct"],
...     "links": [{"id": e, "source": e[0], "target": e[1], "length": lengths[e]} for e in lengths],
...     "risks": [{"id": "card", "links": ["at", "bt"]}],
... })
>>> sorted(net.links.take(path >> 1) for path in k_paths(pose(net, "s", "t"), 2, "length"))
[['sa', 'at'], ['sc', 'ct']]
"""

from heapq import heappop, heappush

import numpy as np

from divpath.algorithms.colored import product
from divpath.algorithms.colored.product import Product, State, Trail, paths_of
from divpath.algorithms.flows import UNLIMITED
from divpath.algorithms.relaxation import Relaxation
from divpath.core.arrays import Ints
from divpath.core.errors import NotApplicableError
from divpath.core.instance import Instance

MOST_PEBBLES = 3_000_000  # k times the states queued in one search


def obstacle(instance: Instance) -> str | None:
    """Return the reason why this algorithm does not apply, or None if it does."""
    return product.obstacle(instance)


def k_paths(instance: Instance, k: int, minimize: str | None = None) -> list[Ints] | None:
    """Return ``k`` disjoint paths, or None if there are none.

    ``minimize`` may be "length" or "risks", for the paths with the least total of that kind.
    """
    if len(Relaxation(instance).route(k).paths) < k:
        return None
    return _search(instance, Product(instance), k, minimize)


def max_paths(instance: Instance) -> list[Ints]:
    """Return as many disjoint paths as possible. Their number must be finite."""
    graph = Product(instance)
    best: list[Ints] = []
    for k in range(1, len(Relaxation(instance).route(UNLIMITED).paths) + 1):
        paths = _search(instance, graph, k, None)
        if paths is None:
            break
        best = paths
    return best


def _search(instance: Instance, graph: Product, k: int, minimize: str | None) -> list[Ints] | None:
    """Find a cheapest path through the product graph by A* search, and return its k paths."""
    net = instance.net
    # The part of each link's cost that is certain. A risk that is centred on the link's tail may
    # have been counted on arrival there, so it is left out here and added during the search.
    if minimize == "risks":
        certain = graph.risks_at.sizes[1::2].astype(np.float64)
    elif minimize == "length":
        certain = net.lengths.copy()
    else:
        certain = np.zeros(len(net.links))
    costs = certain.tolist()
    remaining = graph.remaining(certain)
    risks = len(net.risks)  # The items with lower numbers are the risks.

    start = graph.start(k)
    cheapest = {start: 0.0}
    queued = 0
    # Ties go to the state that is farthest ahead, so without an objective this is depth first.
    queue: list[tuple[float, int, int, float, State, Trail]] = [(0.0, 0, 0, 0.0, start, None)]
    while queue:
        instance.deadline.check()
        *_, cost, state, trail = heappop(queue)
        if cost > cheapest[_unordered(state)]:
            continue
        if graph.is_final(state):
            return paths_of(trail, k)
        for mover, step, after in graph.moves(state):
            total = cost + costs[step.link]
            if minimize == "risks":
                total += sum(item < risks for item in step.touched - {*state.pebbles[mover].held})
            key = _unordered(after)
            if total < cheapest.get(key, np.inf):
                cheapest[key] = total
                queued += 1
                ranks = [pebble.rank for pebble in after.pebbles]
                estimate = total + sum(remaining[rank] for rank in ranks)
                moves = mover, step.link, trail
                heappush(queue, (estimate, -sum(ranks), queued, total, after, moves))
        if queued * k > MOST_PEBBLES:
            raise NotApplicableError(
                f"the search for {k:,} paths passed its limit of {MOST_PEBBLES // k:,} states"
            )
    return None


def _unordered(state: State) -> State:
    """Return one key for all the states that differ only in the order of their pebbles."""
    return State(tuple(sorted(state.pebbles)), state.spent)
