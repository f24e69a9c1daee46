"""Lower bounds, called *guides*, for the A* search for a completion.

A better guide takes longer to compute and makes the search quicker. None changes its answer.
"""

import math
from collections.abc import Iterator

import numpy as np

from divpath.certificates.trees.searches import Bits, Guide, Trip, distances_to, lost_links
from divpath.core.arrays import Floats, Mask
from divpath.core.darts import link_of
from divpath.core.network import Network

CACHED_DISTANCES = 20_000_000  # numbers, for one network
SMALLEST_BALL, GROWTH = 256, 4
RATE_ROUNDS = 12
NOTHING = np.empty(0)


def first_ball(net: Network) -> int:
    """Return how many nodes around the target get exact distances at first.

    That is mostly enough.
    """
    return _capped(net, max(SMALLEST_BALL, 3 * math.isqrt(len(net.nodes))))


def distances(net: Network, target: int, name: str, values: Floats) -> Floats:
    """Return, for each node, a lower bound on the named attribute's total from there.

    It is cached.
    """
    known = net.derived(_known_distances)
    found = known.get((target, name))
    if found is None:
        if len(known) * len(net.nodes) > CACHED_DISTANCES:
            known.clear()
        nothing_lost = np.zeros(len(net.links), np.bool_)
        found, _ = distances_to(net.incoming, values, nothing_lost, target, first_ball(net))
        known[target, name] = found
    return found


def better_guides(
    net: Network, trip: Trip, barred: Bits, costs: Floats, tip: int, room: Floats
) -> Iterator[tuple[Guide, float, float]]:
    """Yield guides that avoid what is barred, each with a limit on labels and a known cost.

    Their balls grow until they hold the network. The last guide adds Lagrange multipliers, the
    ``rates``, for the ``room`` that is left of each attribute, and has no limit. Finding the rates
    may turn up a completion; until then the known cost is infinite.
    """
    lost = lost_links(net.risk_sets, barred, len(net.links))
    first = len(net.risks) + len(net.links)
    nodes = np.unpackbits(barred, bitorder="little")[first : first + len(net.nodes)].view(np.bool_)
    nodes[trip.source] = True
    nodes[[tip, trip.target]] = False
    lost[net.links_at.gather(np.flatnonzero(nodes))] = True

    ball = first_ball(net)
    known = math.inf
    while True:
        ball = _capped(net, GROWTH * ball)
        rows = [
            distances_to(net.incoming, values, lost, trip.target, ball)[0]
            for values in (costs, *trip.uses)
        ]
        guide = Guide(rows[0], np.array(rows)[1:], NOTHING, NOTHING)
        if ball == len(net.nodes):
            break
        yield guide, labels_worth(net, ball, trip), known
    if len(room) and guide.cost[tip] < math.inf:
        yield guide, labels_worth(net, ball, trip) / 2, known
        rates, known = _rates(net, trip, lost, costs, tip, room)
        blend, _ = distances_to(net.incoming, costs + rates @ trip.uses, lost, trip.target, ball)
        guide = guide._replace(rates=rates, blend=blend)
    yield guide, math.inf, known


def labels_worth(net: Network, ball: int, trip: Trip) -> int:
    """Return the number of labels that take about as long as finding the distances in
    such a ball.
    """
    degree = len(net.outgoing.to) // len(net.nodes)
    return max(SMALLEST_BALL, ball) * (1 + len(trip.uses)) * (2 + degree // 4)


def _rates(
    net: Network, trip: Trip, lost: Mask, costs: Floats, tip: int, room: Floats
) -> tuple[Floats, float]:
    """Find Lagrange multipliers that give a high bound, one attribute at a time.

    Also return the least cost of a completion that was seen on the way.
    """
    rates = np.zeros(len(room))
    seen = [math.inf]

    def best_way(values: Floats) -> list[int]:
        _, reached_by = distances_to(net.incoming, values, lost, trip.target, len(net.nodes))
        links = []
        node = tip
        while node != trip.target:
            links.append(link_of(reached_by.item(node)))
            node = net.ends.item(reached_by[node])
        if not len(trip.via) and np.all(trip.uses[:, links].sum(axis=1) <= room):
            seen.append(float(costs[links].sum()))
        return links

    for at, uses in enumerate(trip.uses):
        priced = costs + rates @ trip.uses
        cheap, frugal = best_way(priced), best_way(uses)
        for _ in range(RATE_ROUNDS):
            if not uses[frugal].sum() <= room[at] < uses[cheap].sum():
                break
            dearer = priced[frugal].sum() - priced[cheap].sum()
            rates[at] = np.clip(dearer / (uses[cheap].sum() - uses[frugal].sum()), 0, 1e50)
            way = best_way(priced + rates[at] * uses)
            if way in (cheap, frugal):
                break
            cheap, frugal = (cheap, way) if uses[way].sum() <= room[at] else (way, frugal)
    return rates, min(seen)


def _capped(net: Network, ball: int) -> int:
    return ball if 2 * ball < len(net.nodes) else len(net.nodes)


def _known_distances(net: Network) -> dict[tuple[int, str], Floats]:
    return {}
