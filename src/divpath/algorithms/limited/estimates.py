"""Lower bounds on what is left of a path, which guide and prune the searches."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from divpath.algorithms.heap import pop, push
from divpath.core.arrays import Floats, Ints, Mask
from divpath.core.darts import link_of
from divpath.core.network import Arcs, Network
from divpath.runtime.compiled import kernel
from divpath.runtime.deadline import Deadline

RATE_ROUNDS = 9
MOST_KEPT = 8  # sets of measures, per network


class Measures(NamedTuple):
    """What a path adds up: in row 0 its length, and in each other row the attribute of a limit."""

    of_link: Floats
    of_incoming: Floats  # in the order of ``net.incoming``, which a search backwards reads in turn

    @classmethod
    def of(cls, net: Network, rows: Sequence[Floats]) -> "Measures":
        of_link = np.array(rows, np.float64)
        return cls(of_link, np.ascontiguousarray(of_link[:, link_of(net.incoming.dart)]))

    @classmethod
    def named(cls, net: Network, names: tuple[str, ...]) -> "Measures":
        """Return the measures of these attributes. The network keeps them for the next query."""
        kept = net.derived(_kept)
        if names not in kept:
            if len(kept) >= MOST_KEPT:
                kept.clear()
            kept[names] = cls.of(net, [net.attribute(name) for name in names])
        return kept[names]


class Rates(NamedTuple):
    """A Lagrangian relaxation of the upper limits. A *rate* is the multiplier of one limit.

    The bound is the least of length + Σ rate × (total − limit) over all walks.
    """

    rates: Floats  # per limit
    ahead: Floats  # (stages, nodes) the least cost from there, at these rates
    bound: float  # on the cost of the rest of the path


def _kept(_: Network) -> dict[tuple[str, ...], Measures]:
    return {}


def first_ball(nodes: int) -> int:
    """Return the ball size at which two balls meet, if the network is like a random one."""
    return max(128, 3 * math.isqrt(nodes))


class Estimates:
    """For each measure, stage and node, the least total from there over the remaining stops.

    A path is at *stage* i while it heads for ``stops[i]``. Distances are exact in a ball around
    each stop, and outside it are its radius. The balls grow only when a search has worked as hard
    as they did, so the two meet halfway, and most of a large network is never visited.
    """

    def __init__(self, incoming: Arcs, measures: Measures, closed: Mask, stops: Ints) -> None:
        self._incoming = incoming
        self._measures = measures.of_incoming
        self._closed = closed
        self._stops = stops
        self._nodes = len(incoming.start) - 1
        self._ball = self._first = self._capped(first_ball(self._nodes))
        self.ahead = self._within(self._ball, closed)

    def rounds(self, closed: Mask) -> Iterator[tuple[Floats, float]]:
        """Yield ever better estimates for a search without these links, each with its cost.

        The cost counts the nodes of the balls, and is infinite for the last estimates, which are
        exact. All but the first know of the closed links, and so can tell at once if the target
        cannot be reached.
        """
        ball = self._first
        same = closed is self._closed
        if same:
            ball = self._ball
        else:
            yield self.ahead, ball * len(self._measures)
        while True:
            if ball > self._ball:
                self._ball, self.ahead = ball, self._within(ball, self._closed)
            ahead = self.ahead if same else np.maximum(self.ahead, self._within(ball, closed))
            yield ahead, ball * len(self._measures) if ball < self._nodes else math.inf
            ball = self._capped(3 * ball)

    def lagrangian(
        self,
        closed: Mask,
        penalties: Floats,
        state: tuple[int, int],
        room: Floats,
        deadline: Deadline,
    ) -> "Rates":
        """Find good multipliers for a path at this stage and node, with ``room`` in each limit.

        The bound is concave in each rate, so a ternary search finds them one after another.
        """
        lengths, amounts = self._measures[0], self._measures[1:]
        lengths = lengths + penalties[link_of(self._incoming.dart)] if len(penalties) else lengths
        room = np.where(room < math.inf, room, 0.0)

        def at(rates: Floats) -> Rates:
            deadline.check()
            ahead = np.empty(self.ahead.shape[1:])
            _fill(
                self._incoming, lengths + rates @ amounts, closed, self._stops, self._nodes, ahead
            )
            return Rates(rates, ahead, float(ahead[state] - rates @ room))

        best = at(np.zeros(len(room)))
        if 0 < best.bound < math.inf:
            for limit in np.flatnonzero(room):
                low = -8.0
                high = 8.0
                scale = best.bound / room[limit]
                own = np.arange(len(room)) == limit
                for _ in range(RATE_ROUNDS):
                    powers = 0.55 * low + 0.45 * high, 0.45 * low + 0.55 * high
                    left, right = (
                        at(np.where(own, scale * 2**power, best.rates)) for power in powers
                    )
                    low, high = (powers[0], high) if left.bound < right.bound else (low, powers[1])
                    best = max(best, left, right, key=lambda rates: rates.bound)
        return best

    def complete(self) -> None:
        """Make `ahead` exact everywhere."""
        if self._ball < self._nodes:
            self._ball, self.ahead = self._nodes, self._within(self._nodes, self._closed)

    def _capped(self, ball: int) -> int:
        return ball if 2 * ball < self._nodes else self._nodes

    def _within(self, ball: int, closed: Mask) -> Floats:
        ahead = np.empty((len(self._measures), len(self._stops), self._nodes))
        for measure, rows in zip(self._measures, ahead, strict=True):
            _fill(self._incoming, measure, closed, self._stops, ball, rows)
        return ahead


@kernel
def _fill(
    incoming: Arcs, measure: Floats, closed: Mask, stops: Ints, ball: int, ahead: Floats
) -> None:
    start, darts, tails = incoming
    keys, nodes = np.empty(len(tails) + 2), np.empty(len(tails) + 2, np.int32)
    for stage in range(len(stops) - 1, -1, -1):
        distance, stop = ahead[stage], stops[stage]
        distance[:] = np.inf
        distance[stop] = ahead[stage + 1, stop] if stage + 1 < len(stops) else 0.0
        size, settled = push(keys, nodes, 0, distance[stop], stop), 0
        while size and settled < ball:
            key, node = keys[0], nodes[0]
            size = pop(keys, nodes, size)
            if key > distance[node]:
                continue
            settled += 1
            for at in range(start[node], start[node + 1]):
                tail, reached = tails[at], key + measure[at]
                if reached < distance[tail] and not closed[darts[at] >> 1]:
                    distance[tail] = reached
                    size = push(keys, nodes, size, reached, tail)
        if size and settled < len(distance):
            radius = keys[0]
            for node in range(len(distance)):
                distance[node] = min(distance[node], radius)
