"""The fewest shared items or risks, by growing all the paths link by link, depth first.

Where risks are scattered, any two paths share some, and cores say little. But the count only grows
with the paths, so a branch ends as soon as it reaches the best count known. A link is charged at
once for the items that every way on from it must touch. It needs one demand with no constraint.
"""

from collections import deque
from typing import NamedTuple

import numpy as np

from divpath.algorithms.budget import Budget, GaveUp
from divpath.algorithms.incumbent import Incumbent
from divpath.algorithms.shortest import distances
from divpath.core.arrays import Floats, Ints, Longs, Mask, Sets, ints, where
from divpath.core.darts import link_of
from divpath.core.instance import Instance
from divpath.core.network import Arcs
from divpath.core.tolerance import ROUNDING
from divpath.runtime.compiled import kernel

SLICE, MOVES_PER_STEP = 50_000, 1_000  # moves in one call of the kernel; in a step of the budget
MOST_FORCED = 2_000_000  # items, over all nodes
MOST_COUNTERS = 1_000_000  # paths times items
EXHAUSTED, PAUSED, FOUND = range(3)


class _Graph(NamedTuple):
    """The arcs that lead on to the target."""

    arcs: Arcs
    charged: Sets  # per arc, the items that it adds to a path
    added: Floats  # per arc, what it adds to the least length of a path
    source: int
    target: int
    risks: int  # the items below this number are counted; -1 if shared items are


class _State(NamedTuple):
    """Where the search stands, so that it can pause."""

    mover: Ints  # per depth, the path that moves there
    tried: Ints  # per depth, its arc; -1 before the first
    length: Floats  # per depth, the least total length before its move
    taken: Ints  # (paths, nodes) the arcs of each path
    hops: Ints  # per path
    tied: Ints  # per path, how many first arcs it has in common with the one before it
    size: Ints  # per path, the counted items that it touches
    visited: Mask  # (paths, nodes)
    held: Ints  # (paths, items) how often a path was charged an item
    users: Ints  # per item
    totals: Longs  # the depth, and the number of shared items


def fits(instance: Instance) -> bool:
    """Return whether the enumeration takes this instance."""
    counters = instance.all_items.rows * len(instance.slots)
    return len(instance.query.features) == 1 and counters <= MOST_COUNTERS


def enumerate_paths(best: Incumbent, budget: Budget) -> None:
    """Improve an incumbent that has paths until they are optimal, or raise `GaveUp`."""
    instance = best.instance
    k = len(best.instance.slots)
    graph, forced, shortest = _graph(instance)
    nodes = len(instance.net.nodes)
    items = instance.all_items.rows
    mover = np.zeros(k * nodes + 1, np.int32)
    tried = np.full(k * nodes + 1, -1, np.int32)
    state = _State(
        mover,
        tried,
        np.full(len(mover), k * shortest),
        np.zeros((k, nodes), np.int32),
        np.zeros(k, np.int32),
        np.zeros(k, np.int32),
        np.zeros(k, np.int32),
        np.zeros((k, nodes), np.bool_),
        np.zeros((k, items), np.int32),
        np.zeros(items, np.int32),
        np.array([0, len(forced) if k > 1 else 0], np.int64),
    )
    state.visited[:, graph.source] = True
    state.held[:, forced] = 1
    state.users[forced] = k
    state.size[:] = (forced < graph.risks).sum()
    outcome = PAUSED
    while outcome != EXHAUSTED:
        outcome = _advance(graph, state, int(best.value), best.length * (1 - ROUNDING), SLICE)
        if outcome == FOUND:
            best.offer([graph.arcs.dart[state.taken[at, : state.hops[at]]] for at in range(k)])
        budget.spend(SLICE / MOVES_PER_STEP if outcome == PAUSED else 1)


def _graph(instance: Instance) -> tuple[_Graph, Ints, float]:
    """Build the graph. Also return the items that every path touches, and the least length."""
    net, sharing = instance.net, instance.query.objective.allows_sharing
    holders = instance.all_items_of if sharing else instance.items_of
    on_link = [frozenset(items) for items in holders.lists()]
    entering = Sets(net.incoming.start, net.incoming.dart).lists()
    ends = net.ends.reshape(-1, 2)[:, ::-1].ravel().tolist()
    forced = {instance.target: frozenset[int]()}
    queue = deque([instance.target])
    stored = 0
    while queue:
        instance.deadline.check()
        node = queue.popleft()
        stored += len(forced[node])
        if stored > MOST_FORCED:
            raise GaveUp
        if node != instance.source:
            for dart in entering[node]:
                onward = forced[node] | on_link[link_of(dart)]
                known = forced.get(ends[dart])
                if known is None or not known <= onward:
                    forced[ends[dart]] = onward if known is None else known & onward
                    queue.append(ends[dart])

    ahead = distances(net.incoming, net.lengths.copy(), instance.target)
    darts, heads = net.outgoing.dart, net.outgoing.to
    leads_on = np.isin(heads, list(forced)) & (heads != instance.source)
    darts = darts[where(leads_on & (net.ends[darts] != instance.target))]
    arcs = Arcs.of(net.ends, darts, len(net.nodes))
    tails = net.ends[arcs.dart]
    steps = zip(link_of(arcs.dart).tolist(), tails.tolist(), arcs.to.tolist(), strict=True)
    charged = Sets.of(sorted((on_link[link] | forced[to]) - forced[at]) for link, at, to in steps)
    added = net.lengths[link_of(arcs.dart)] + ahead[arcs.to] - ahead[tails]
    counted = -1 if sharing else len(net.risks)
    graph = _Graph(arcs, charged, added, instance.source, instance.target, counted)
    return graph, ints(sorted(forced[instance.source])), float(ahead[instance.source])


@kernel
def _advance(graph: _Graph, state: _State, value: int, length: float, moves: int) -> int:
    """Search until paths beat this value and length, or until ``moves`` moves have been made.

    For shared items the path that touches least moves, and paths are in the order of their arcs.
    For risks they move one after the other, and are in the order of their counts.
    """
    mover, tried, so_far, taken, hops, tied, size, visited, held, users, totals = state
    start, to = graph.arcs.start, graph.arcs.to
    first, charged = graph.charged.start, graph.charged.members
    k, sharing, outcome = len(hops), graph.risks < 0, PAUSED
    depth, shared, counted = totals[0], totals[1], len(users) if sharing else graph.risks
    for _ in range(moves):
        path, arc = mover[depth], tried[depth]
        row = np.uint32(path)  # unsigned indices and sums in place of tests speed the compiled loop
        if arc >= 0:  # take the last move back
            hops[path] -= 1
            visited[path, to[arc]], tied[path] = False, min(tied[path], hops[path])
            for at in range(np.uint32(first[arc]), np.uint32(first[arc + 1])):
                item = np.uint32(charged[at])
                held[row, item] -= 1
                lost = held[row, item] == 0
                users[item] -= lost
                shared -= lost & (users[item] == 1)
                size[row] -= lost & (item < counted)
        hop = hops[path]
        node = to[taken[path, hop - 1]] if hop else graph.source
        follows = sharing and path > 0 and tied[path] == hop and hops[path - 1] > hop
        if arc >= 0:
            arc += 1
        elif follows:  # to break symmetry, it takes no earlier arc than the path before it
            arc = taken[path - 1, hop]
        else:
            arc = start[node]
        while arc < start[node + 1] and visited[path, to[arc]]:
            arc += 1
        if arc == start[node + 1]:
            depth -= 1
            if depth < 0:
                return EXHAUSTED
            continue

        tried[depth], taken[path, hop], visited[path, to[arc]] = arc, arc, True
        hops[path] += 1
        tied[path] += follows and arc == taken[path - 1, hop]
        for at in range(np.uint32(first[arc]), np.uint32(first[arc + 1])):
            item = np.uint32(charged[at])
            new = held[row, item] == 0
            shared += new & (users[item] == 1)
            users[item] += new
            size[row] += new & (item < counted)
            held[row, item] += 1
        total = so_far[depth] + graph.added[arc]
        if sharing and (shared > value or (shared == value and total >= length)):
            continue
        least, most, following = 0, 0, -1
        for other in range(k):
            most = max(most, size[other])
            least += most
            whole = hops[other] > 0 and to[taken[other, hops[other] - 1]] == graph.target
            if not whole and (following < 0 or (sharing and size[other] < size[following])):
                following = other
        if not sharing and (shared or least >= value):
            continue
        if following < 0:
            outcome = FOUND
            break
        depth += 1
        mover[depth], tried[depth], so_far[depth] = following, -1, total
    totals[0], totals[1] = depth, shared
    return outcome
