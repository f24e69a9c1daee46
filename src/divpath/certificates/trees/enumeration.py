"""The step `enumerate`: the checker grows all the paths link by link, and finds no better ones.

The step records nothing, so its check is a second search, which shares no code with the first.
Limits, waypoints and existing paths are left out, which can only add solutions.
"""

import math
from collections import deque
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from divpath.certificates import limits
from divpath.certificates.claim import require
from divpath.certificates.question import StatedQuery
from divpath.certificates.trees.cases import Case
from divpath.certificates.trees.goals import ProofGoal
from divpath.certificates.trees.items import QuestionItems, each
from divpath.core.arrays import Floats, Ints, Longs, Mask, Sets, ints
from divpath.core.darts import link_of
from divpath.runtime import deadline
from divpath.runtime.compiled import kernel

MOVES_IN_A_SLICE = 100_000  # between two looks at the clock
GOING, EXHAUSTED, FOUND = range(3)


class MoveGraph(NamedTuple):
    """The arcs that lead on to the target. The last arc leads into the source, from nowhere."""

    start: Ints  # per node, its first arc
    heads: Ints
    lengths: Floats
    charges: Sets  # per arc, the items that a path is bound to touch once it takes it
    ahead: Floats  # per node, its distance from the target
    target: int


class Prefixes(NamedTuple):
    """The paths so far. Each starts with the arc into the source."""

    arcs: Ints  # per path and position
    lengths: Floats  # per path and position, up to the end of that arc
    hops: Ints  # per path, its number of arcs
    visited: Mask  # per path and node
    charged: Ints  # per path and item, how many of its arcs charge it
    users: Ints  # per item, how many paths touch it
    sizes: Ints  # per path, how many counted items it touches
    movers: Ints  # per depth of the search, the path that moves
    tried: Ints  # per depth, the arc that it took last, or -1
    totals: Longs  # the depth, and the number of shared items


def check_enumeration(
    question: StatedQuery, items: QuestionItems, goal: ProofGoal, case: Case, entries: list[Any]
) -> Iterable[Case]:
    """Raise `VerificationError` unless no paths are within both the goal's budget and its bound."""
    require(not entries, "it takes no entry.")
    require(goal.counts != "cut" and len(goal.paths) == 1, "it is about the paths of one demand.")
    is_plain = question.weights is None and question.overlap is None
    require(is_plain, "it takes no weights and no overlap.")
    graph = _graph(question, items)
    k = len(case.paths)
    nodes = len(question.net.nodes)
    limits.require_at_most(limits.MOST_LABELS, k * items.size, "items in all the paths")
    prefixes = Prefixes(
        arcs=np.zeros((k, nodes), np.int32),
        lengths=np.zeros((k, nodes)),
        hops=np.zeros(k, np.int32),
        visited=np.zeros((k, nodes), np.bool_),
        charged=np.zeros((k, items.size), np.int32),
        users=np.zeros(items.size, np.int32),
        sizes=np.zeros(k, np.int32),
        movers=np.zeros(k * nodes, np.int32),
        tried=np.full(k * nodes, -1, np.int32),
        totals=np.zeros(2, np.int64),
    )
    risks = items.first_link if goal.counts == "risks" else -1
    weight = question.demands[0].weight
    outcome, moves = GOING, 0
    while outcome == GOING:
        deadline.current().check()
        limits.require_at_most(limits.MOST_MOVES, moves, "moves in an enumeration")
        outcome = _search(graph, prefixes, risks, float(goal.budget), weight, goal.bound)
        moves += MOVES_IN_A_SLICE
    require(outcome == EXHAUSTED, "the enumeration finds a better answer.")
    return ()


def _graph(question: StatedQuery, items: QuestionItems) -> MoveGraph:
    """Build the graph of the arcs that lead to the target, with the items that each arc forces."""
    net = question.net
    source = question.source
    target = question.target
    counted = items.counted & ~items.ends
    tails = net.ends[net.outgoing.dart].tolist()
    arcs = [
        (tail, head, link)
        for tail, head, link in zip(
            tails, net.outgoing.to.tolist(), link_of(net.outgoing.dart).tolist(), strict=True
        )
        if tail not in (head, target) and head != source
    ]
    entering: list[list[tuple[int, int]]] = [[] for _ in net.nodes]
    for tail, head, link in arcs:
        entering[head].append((tail, link))

    def touched(head: int, link: int) -> int:
        return (items.holding(link) | items.node(head)) & counted

    # Per node, the items that every way on from it touches, and the length of the shortest.
    forced = {target: 0}
    ahead = [math.inf] * len(net.nodes)
    ahead[target], queue = 0.0, deque([target])
    while queue:
        deadline.current().check()
        head = queue.popleft()
        for tail, link in entering[head]:
            common = forced.get(tail, counted) & (touched(head, link) | forced[head])
            shortest = min(ahead[tail], ahead[head] + net.lengths.item(link))
            if (common, shortest) != (forced.get(tail), ahead[tail]):
                forced[tail] = common
                ahead[tail] = shortest
                queue.append(tail)

    arcs = [arc for arc in arcs if arc[1] in forced]
    charges = [(touched(head, link) | forced[head]) & ~forced[tail] for tail, head, link in arcs]
    charges.append(forced.get(source, 0))
    return MoveGraph(
        start=ints(np.searchsorted([tail for tail, _, _ in arcs], range(len(net.nodes) + 1))),
        heads=ints([*(head for _, head, _ in arcs), source]),
        lengths=np.append(net.lengths[[link for _, _, link in arcs]], 0.0),
        charges=Sets.of([item.bit_length() - 1 for item in each(own)] for own in charges),
        ahead=np.array(ahead),
        target=target,
    )


@kernel
def _search(
    graph: MoveGraph, prefixes: Prefixes, risks: int, budget: float, weight: float, bound: float
) -> int:
    """Go on with the depth-first search for one slice.

    The items below ``risks`` count, and the paths are numbered by how many they touch. If ``risks``
    is -1, the shared items count, and the paths are numbered in the order of their arcs.
    """
    start, heads, arc_lengths, charges, ahead, target = graph
    arcs, lengths, hops, visited, charged, users, sizes, movers, tried, totals = prefixes
    depth, shared = totals[0], totals[1]
    counted = len(users) if risks < 0 else risks
    for _ in range(MOVES_IN_A_SLICE):
        path, arc = movers[depth], tried[depth]
        if arc >= 0:  # take back the last move at this depth
            hops[path] -= 1
            visited[path, heads[arc]] = False
            for at in range(charges.start[arc], charges.start[arc + 1]):
                item = charges.members[at]
                charged[path, item] -= 1
                if charged[path, item] == 0:
                    users[item] -= 1
                    shared -= users[item] == 1
                    sizes[path] -= item < counted

        hop = hops[path]
        first, last = len(heads) - 1, len(heads)
        if hop > 0:
            tip = heads[arcs[path, hop - 1]]
            first, last = start[tip], start[tip + 1]
        if arc < 0 and risks < 0 and path > 0 and hops[path - 1] > hop:
            same = 0
            while same < hop and arcs[path, same] == arcs[path - 1, same]:
                same += 1
            if same == hop:
                first = arcs[path - 1, hop]
        arc = max(arc + 1, first)
        while arc < last and visited[path, heads[arc]]:
            arc += 1
        if arc == last:
            if depth == 0:
                return EXHAUSTED
            depth -= 1
            continue

        tried[depth], arcs[path, hop] = arc, arc
        lengths[path, hop] = arc_lengths[arc] + (lengths[path, hop - 1] if hop > 0 else 0.0)
        hops[path] += 1
        visited[path, heads[arc]] = True
        for at in range(charges.start[arc], charges.start[arc + 1]):
            item = charges.members[at]
            if charged[path, item] == 0:
                shared += users[item] == 1
                users[item] += 1
                sizes[path] += item < counted
            charged[path, item] += 1
        if shared > (budget if risks < 0 else 0):
            continue

        # Bound the solutions below this move, and choose the path that moves next.
        least_risks, largest, least_length, mover = 0, 0, 0.0, -1
        for other in range(len(hops)):
            largest = max(largest, sizes[other])
            least_risks += largest
            tip = -1
            if hops[other] > 0:
                tip = heads[arcs[other, hops[other] - 1]]
                least_length += lengths[other, hops[other] - 1] + ahead[tip]
            if tip != target and (mover < 0 or (risks < 0 and sizes[other] < sizes[mover])):
                mover = other
        if (risks >= 0 and least_risks > budget) or weight * least_length >= bound:
            continue
        if mover < 0:
            return FOUND
        depth += 1
        movers[depth], tried[depth] = mover, -1
    totals[0], totals[1] = depth, shared
    return GOING
