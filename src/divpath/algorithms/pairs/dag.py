"""Every best trade-off between the lengths of two disjoint paths in an acyclic network.

This is the pseudo-polynomial algorithm of Yang, Zheng and Lu, "Finding Two Disjoint Paths in a
Network with Normalized α⁻-MIN-SUM Objective Function", section 4. A pair of paths is one path in a
product graph, whose states carry *labels*: the two lengths so far. The product of the line graph
gives link-disjoint pairs, and honours star risks too. With whole lengths that sum to L a state has
at most L + 1 labels worth keeping, so node-disjoint pairs take O(n³L) steps of a heap. Fractional
lengths are as exact, without that bound. The search gives up at `MOST_LABELS`.

The paper starts at the label (1, 1), and scales one length by α both on the way and at the end.
Labels here start at (0, 0) and are never scaled, so one run serves every α.

>>> from divpath.core.instance import pose
>>> from divpath.core.network import Network
>>> lengths = {"sa": 5, "sb": 1, "ac": 0, "ad": 1, "bc": 1, "bd": 1, "ct": 5, "dt": 1}
>>> net = Network.from_dict({
...     "format": "divpath/1", "directed": True, "nodes": [{"id": name} for name in "sabcdt"],
...     "links": [{"id": e, "source": e[0], "target": e[1], "length": lengths[e]} for e in lengths],
... })
>>> instance = pose(net, "s", "t", disjoint="node")
>>> [(instance.length(shorter), instance.length(longer)) for shorter, longer in frontier(instance)]
[(3.0, 10.0), (7.0, 7.0)]
"""

from collections.abc import Iterator
from heapq import heappop, heappush
from math import inf

from divpath.algorithms.colored import product
from divpath.algorithms.colored.product import Product, State, Trail, paths_of
from divpath.algorithms.relaxation import Relaxation
from divpath.core.arrays import Ints
from divpath.core.errors import NotApplicableError
from divpath.core.instance import Instance

MOST_LABELS = 2_000_000  # queued in one search


def obstacle(instance: Instance) -> str | None:
    """Why the method does not apply, if it does not."""
    return product.obstacle(instance)


def frontier(instance: Instance) -> list[tuple[Ints, Ints]]:
    """A (shorter, longer) pair of paths for each pair of lengths that no other beats in both.

    Along the list the shorter length grows and the longer shrinks. It is empty if no pair exists.
    """
    if len(Relaxation(instance).route(2).paths) < 2:
        return []
    pairs = [sorted(paths_of(trail, 2), key=instance.length) for trail in _search(instance)]
    # The search adds lengths in another order, so rounding may have let a beaten pair through.
    pairs.sort(key=lambda pair: [instance.length(path) for path in pair])
    kept: list[tuple[Ints, Ints]] = []
    for shorter, longer in pairs:
        if not kept or instance.length(longer) < instance.length(kept[-1][1]):
            kept.append((shorter, longer))
    return kept


def _search(instance: Instance) -> Iterator[Trail]:
    """Take labels by their least possible first length.

    An earlier label is then no worse in the first length, so a new one is worth keeping only if its
    second length is the least yet seen in its state, and could beat the last complete pair.
    """
    graph, lengths = Product(instance), instance.net.lengths.tolist()
    remaining = graph.remaining(instance.net.lengths)
    least_second: dict[State, float] = {}
    to_beat, queued = inf, 0
    queue: list[tuple[float, float, int, float, float, State, Trail]]
    queue = [(0.0, 0.0, 0, 0.0, 0.0, graph.start(2), None)]
    while queue:
        instance.deadline.check()
        _, longer, _, first, second, state, trail = heappop(queue)
        if longer >= to_beat or second >= least_second.get(state, inf):
            continue
        least_second[state] = second
        if graph.is_final(state):
            to_beat = longer
            yield trail
            continue
        for mover, step, after in graph.moves(state):
            length = lengths[step.link]
            label = (first, second + length) if mover else (first + length, second)
            ahead = label[0] + remaining[after.pebbles[0].rank]
            longer = max(ahead, label[1] + remaining[after.pebbles[1].rank])
            if longer < to_beat and label[1] < least_second.get(after, inf):
                queued += 1
                moves: Trail = mover, step.link, trail
                heappush(queue, (ahead, longer, -queued, label[0], label[1], after, moves))
        if queued > MOST_LABELS:
            raise NotApplicableError(f"the search passed its limit of {MOST_LABELS:,} labels")
