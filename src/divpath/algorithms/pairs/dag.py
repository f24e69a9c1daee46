"""All Pareto-optimal pairs of disjoint paths in an acyclic network.

A pair is Pareto-optimal if no other pair improves one of its two lengths without being worse in the
other. For every α, some such pair is optimal. The algorithm is exact. It is the pseudo-polynomial
one of Yang, Zheng and Lu, "Finding Two Disjoint Paths in a Network with Normalized α⁻-MIN-SUM
Objective Function", section 4.

A pair of paths is one path in a product graph. Each state of that graph carries *labels*, which are
the two lengths so far. Taking the product of the line graph gives link-disjoint pairs, and respects
star risks too.

If the lengths are integers that sum to L, a state has at most L + 1 labels that are not dominated,
so node-disjoint pairs take O(n³L) heap operations. With fractional lengths the answer is still
exact, but that bound does not apply. The search gives up at `MOST_LABELS`.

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
    """Return the reason why this algorithm does not apply, or None if it does."""
    return product.obstacle(instance)


def frontier(instance: Instance) -> list[tuple[Ints, Ints]]:
    """Return one pair of paths, the shorter first, for each Pareto-optimal pair of lengths.

    Along the list the shorter length grows and the longer shrinks. It is empty if no pair exists.
    """
    if len(Relaxation(instance).route(2).paths) < 2:
        return []
    pairs = [sorted(paths_of(trail, 2), key=instance.length) for trail in _search(instance)]
    # The search adds lengths in another order, so rounding may have let a dominated pair through.
    pairs.sort(key=lambda pair: [instance.length(path) for path in pair])
    kept: list[tuple[Ints, Ints]] = []
    for shorter, longer in pairs:
        if not kept or instance.length(longer) < instance.length(kept[-1][1]):
            kept.append((shorter, longer))
    return kept


def _search(instance: Instance) -> Iterator[Trail]:
    """Yield the complete pairs, taking labels in order of a lower bound on their first length.

    In that order, an earlier label of the same state is no worse in the first length. So a new
    label is dominated unless its second length is the least yet seen in its state. It is also
    dropped if it cannot improve on the last complete pair.
    """
    graph = Product(instance)
    lengths = instance.net.lengths.tolist()
    remaining = graph.remaining(instance.net.lengths)
    least_second: dict[State, float] = {}
    to_beat, queued = inf, 0
    # An entry has lower bounds on the first and on the longer length, a tie-breaker, the two
    # lengths so far, the state, and the moves that led to it.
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
