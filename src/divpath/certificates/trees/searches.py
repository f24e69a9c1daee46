"""The checker's own kernels: distances to a target, and the cheapest way on within limits."""

import math
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from divpath.core.arrays import Floats, Ints, Mask, Sets
from divpath.core.network import Arcs
from divpath.runtime.compiled import kernel, subroutine

GAVE_UP = -1.0

Bits = NDArray[np.uint8]


class Trip(NamedTuple):
    """Where one demand's paths go, and what each link uses of its r limited attributes."""

    source: int
    target: int
    via: Ints
    uses: Floats  # (r, links)


class Guide(NamedTuple):
    """Consistent lower bounds on the cost, and on each attribute, from each node to the target.

    ``blend`` bounds the cost plus each attribute times its rate. It is empty if there are no rates.
    """

    cost: Floats  # (nodes,)
    uses: Floats  # (r, nodes)
    rates: Floats  # (r,) or empty
    blend: Floats  # (nodes,) or empty


@kernel
def distances_to(
    incoming: Arcs, costs: Floats, lost: Mask, target: int, ball: int
) -> tuple[Floats, Ints]:
    """Return, for each node, the least cost to the target, and the dart that leads back to it on
    such a way.

    Only the ``ball`` nearest nodes are settled. The others get the ball's radius.
    """
    distance = np.full(len(incoming.start) - 1, math.inf)
    reached_by = np.full(len(distance), -1, np.int32)
    distance[target] = 0.0
    heap = [(0.0, np.int64(target))]
    while heap:
        reached, node = heappop(heap)
        if reached > distance[node]:
            continue
        if ball == 0:
            return np.minimum(distance, reached), reached_by
        ball -= 1
        for arc in range(incoming.start[node], incoming.start[node + 1]):
            link, tail = incoming.dart[arc] >> 1, incoming.to[arc]
            further = reached + costs[link]
            if further < distance[tail] and not lost[link]:
                distance[tail], reached_by[tail] = further, incoming.dart[arc]
                heappush(heap, (further, np.int64(tail)))
    return distance, reached_by


@kernel
def cheapest(
    arcs: Arcs,
    risks: Sets,
    trip: Trip,
    barred: Bits,
    costs: Floats,
    guide: Guide,
    tip: int,
    stage: int,
    totals: Floats,
    cutoff: float,
    most_labels: int,
    most_comparisons: int,
) -> float:
    """Return the least cost from the tip to the target; infinite if that is the cutoff or more.

    It is A* over *labels*: ways to a node that have passed ``stage`` nodes of the via. The rows of
    ``totals`` are what the prefix has used of each attribute, and its limit. Labels of one node and
    stage leave the heap in order of cost, so one is dropped if an earlier one has used no more of
    any attribute.
    """
    ahead, needs, rates, blend = guide
    nodes, limits = len(ahead), len(trip.uses)
    blend_cutoff = cutoff
    for limit in range(len(rates)):
        blend_cutoff += rates[limit] * totals[1, limit] * (1 + 1e-11)  # rounded up
    first_node = len(risks.start) - 1 + len(costs)
    lost = _lost_links(risks, barred, len(costs))
    turn = np.full(nodes, -1, np.int32)  # the stage at which a node may be entered, if only at one
    for at in range(len(trip.via) - 1, stage - 1, -1):
        turn[trip.via[at]] = at
    turn[trip.target] = len(trip.via)
    latest = np.full(nodes * (len(trip.via) + 1), -1, np.int32)  # per state, its last label kept
    least = np.full(len(latest) if limits == 0 else 0, math.inf)

    # Per label: its cost, its state, the label kept before it, and what it has used.
    cost, state, earlier = [0.0], [stage * nodes + tip], [-1]
    used = [totals[0, limit] for limit in range(limits)]
    new = totals[0].copy()
    heap, comparisons = [(0.0, 0.0, 0)], 0
    while heap:
        _, _, label = heappop(heap)
        passed, node = divmod(state[label], nodes)
        if node == trip.target:
            return cost[label]
        for limit in range(limits):
            new[limit] = used[label * limits + limit]
        beaten, count = _beaten(new, latest[state[label]], earlier, used)
        comparisons += count
        if len(cost) > most_labels or comparisons > most_comparisons:
            return GAVE_UP
        if beaten:
            continue
        earlier[label], latest[state[label]] = latest[state[label]], label

        for arc in range(arcs.start[node], arcs.start[node + 1]):
            link, to = arcs.dart[arc] >> 1, int(arcs.to[arc])
            further = cost[label] + costs[link]
            if lost[link] or to == trip.source or not further + ahead[to] < cutoff:
                continue
            if to != trip.target and _has(barred, first_node + to):
                continue
            if turn[to] >= 0 and turn[to] != passed:
                continue
            onward = (passed + (turn[to] >= 0 and to != trip.target)) * nodes + to
            fits = True
            for limit in range(limits):
                new[limit] = used[label * limits + limit] + trip.uses[limit, link]
                fits = fits and new[limit] + needs[limit, to] <= totals[1, limit]
            if limits == 0:
                fits = further < least[onward]
                least[onward] = min(least[onward], further)
            if fits and len(rates):
                blended = further + blend[to]
                for limit in range(limits):
                    blended += rates[limit] * new[limit]
                fits = blended < blend_cutoff
            if not fits:
                continue
            beaten, count = _beaten(new, latest[onward], earlier, used)
            comparisons += count
            if not beaten:
                tie = new[0] + needs[0, to] if limits else ahead[to]
                heappush(heap, (further + ahead[to], tie, len(cost)))
                cost.append(further)
                state.append(onward)
                earlier.append(-1)
                for limit in range(limits):
                    used.append(new[limit])
    return math.inf


@subroutine
def _beaten(new: Floats, label: int, earlier: list[int], used: list[float]) -> tuple[bool, int]:
    """Return whether this label or an earlier one dominates ``new``, and how many were tested."""
    count, other = 0, int(label)
    while other >= 0:
        count += 1
        limit = 0
        while limit < len(new) and used[other * len(new) + limit] <= new[limit]:
            limit += 1
        if limit == len(new):
            return True, count
        # With one attribute, the last label kept has used the least.
        other = earlier[other] if len(new) > 1 else -1
    return False, count


@kernel
def lost_links(risks: Sets, barred: Bits, links: int) -> Mask:
    """Return, for each link, whether it or one of its risks is barred."""
    return _lost_links(risks, barred, links)


@subroutine
def _lost_links(risks: Sets, barred: Bits, links: int) -> Mask:
    first_link = len(risks.start) - 1
    lost = np.zeros(links, np.bool_)
    for byte in range((first_link + links + 7) // 8):
        if barred[byte]:
            for item in range(8 * byte, min(8 * byte + 8, first_link + links)):
                if not _has(barred, item):
                    continue
                if item >= first_link:
                    lost[item - first_link] = True
                else:
                    for at in range(risks.start[item], risks.start[item + 1]):
                        lost[risks.members[at]] = True
    return lost


@subroutine
def _has(bits: Bits, item: int) -> bool:
    return bool(bits[item >> 3] >> (item & 7) & 1)
