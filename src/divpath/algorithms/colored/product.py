"""The product graph, in which one path stands for several paths through an acyclic network.

Imagine a *pebble* at the end of each partial path. A state of the product graph says where all the
pebbles are, and the pebble that is earliest in topological order moves next. So all the pebbles
that visit a node are there before any of them leaves, and the star risks that are centred on the
node can be checked at that moment. This replaces the layers of Bermond, Coudert, D'Angelo and
Moataz ("Finding Disjoint Paths in Networks with Star Shared Risk Link Groups", Theorem 4).

A pebble remembers the items of the link by which it arrived. In effect it walks in the line graph,
in which links with the same head and the same items there are merged. The product graph is never
built in full: its arcs are generated when the search asks for them.
"""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from divpath.algorithms.colored.structure import Stars, usable_links
from divpath.algorithms.shortest import distances
from divpath.core.arrays import Floats, Ints, Mask, Sets, ints, where
from divpath.core.errors import quoted
from divpath.core.instance import Instance
from divpath.core.network import Arcs
from divpath.core.reach import UNREACHED, search
from divpath.runtime.compiled import kernel


class Pebble(NamedTuple):
    """The end of one partial path."""

    rank: int  # of its node, in topological order
    held: tuple[int, ...]  # the items centred on that node that it touched on arrival


class State(NamedTuple):
    """A node of the product graph: the ends of all the partial paths."""

    pebbles: tuple[Pebble, ...]
    spent: tuple[int, ...]  # what pebbles that have left the earliest occupied node touched there


class Step(NamedTuple):
    """A move of one pebble along a link."""

    link: int
    touched: frozenset[int]  # its items centred on the node it leaves
    arrival: Pebble


# The moves so far, last first: which pebble, along which link, and the moves before it.
Trail: TypeAlias = "tuple[int, int, Trail] | None"


def obstacle(instance: Instance) -> str | None:
    """Return the reason why the instance has no product graph, or None if it has one.

    Only links on a walk from the source to the target are considered.
    """
    net = instance.net
    if not net.directed:
        return "the network is undirected"
    useful = _useful_links(instance)
    stuck = np.ones(len(net.nodes), np.bool_)
    stuck[_order(instance, useful)] = False
    links = where(useful & stuck[net.tails])
    if len(links):
        # Every stuck node has a stuck node before it, so going back long enough ends on a cycle.
        before = np.arange(len(net.nodes))
        before[net.heads[links]] = net.tails[links]
        for _ in range(len(net.nodes).bit_length()):
            before = before[before]
        return f"node {quoted(net.label(before[net.tails[links[0]]]))} lies on a directed cycle"
    return Stars.of(net, instance.risks, useful).obstacle(net)


class Product:
    """The product graph of an acyclic instance, made as it is searched."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        net = instance.net
        self._useful = _useful_links(instance)
        self._order = _order(instance, self._useful)
        self._rank = np.zeros(len(net.nodes), np.int32)
        self._rank[self._order] = np.arange(len(self._order))
        stars = Stars.of(net, instance.risks, self._useful)
        # Per dart, its link's risks that are centred on the node it leaves.
        self.risks_at = Sets.grouped(stars.darts(net), stars.links.owners, len(net.ends))
        self._steps: dict[int, list[Step]] = {}

    def start(self, k: int) -> State:
        """Return the state in which all ``k`` pebbles are at the source."""
        return State((Pebble(0, ()),) * k, ())

    def is_final(self, state: State) -> bool:
        """Return whether all the pebbles have reached the target."""
        return min(state.pebbles).rank == len(self._order) - 1

    def remaining(self, costs: Floats) -> list[float]:
        """Return, for each rank, the least cost of a path from that node to the target."""
        instance = self._instance
        costs = np.where(self._useful, costs, np.inf)
        return list(distances(instance.net.incoming, costs, instance.target)[self._order].tolist())

    def moves(self, state: State) -> Iterator[tuple[int, Step, State]]:
        """Yield each allowed move: the pebble's index, its step, and the next state."""
        pebbles = state.pebbles
        pebble = min(pebbles)
        mover = pebbles.index(pebble)
        before = pebbles[:mover]
        after = pebbles[mover + 1 :]
        held: dict[int, set[int]] = {}  # By rank, the items that the other pebbles hold there.
        for other in before + after:
            held.setdefault(other.rank, set()).update(other.held)
        taken = {*state.spent, *held.get(pebble.rank, ())}
        for step in self._steps_from(pebble.rank):
            arrival = step.arrival
            if not taken.isdisjoint(step.touched):
                continue
            if arrival.rank in held and not held[arrival.rank].isdisjoint(arrival.held):
                continue
            # What this path touched at the node matters only while another pebble is still there.
            spent = step.touched.union(state.spent, pebble.held) if pebble.rank in held else ()
            yield mover, step, State((*before, arrival, *after), tuple(sorted(spent)))

    def _steps_from(self, rank: int) -> list[Step]:
        if rank not in self._steps:
            links = self._instance.net.links_at.row(self._order[rank])
            leaving = self._instance.net.tails[links] == self._order[rank]
            self._steps[rank] = list(map(self._step, links[leaving & self._useful[links]].tolist()))
        return self._steps[rank]

    def _step(self, link: int) -> Step:
        instance, head = self._instance, self._instance.net.heads[link]
        touched, held = (self.risks_at.row(2 * link + end).tolist() for end in (0, 1))
        if instance.disjoint == "node" and instance.inner[head]:
            held += instance.node_item(ints([head])).tolist()
        if instance.disjoint != "risk" and not (touched or held):
            touched += instance.link_item(ints([link])).tolist()
        return Step(link, frozenset(touched), Pebble(int(self._rank[head]), tuple(held)))


def paths_of(trail: Trail, k: int) -> list[Ints]:
    """Return the path of each of the ``k`` pebbles."""
    darts: list[list[int]] = [[] for _ in range(k)]
    while trail is not None:
        mover, link, trail = trail
        darts[mover].append(2 * link)
    return [ints(path[::-1]) for path in darts]


def _useful_links(instance: Instance) -> Mask:
    """Return, for each link, whether it is on a walk from the source to the target."""
    net = instance.net
    usable = usable_links(instance)
    reached = search(net.outgoing, instance.source, -1, ~usable) != UNREACHED
    reaching = search(net.incoming, instance.target, -1, ~usable) != UNREACHED
    useful: Mask = usable & reached[net.tails] & reaching[net.heads]
    return useful


def _order(instance: Instance, useful: Mask) -> Ints:
    """Sort the ends of the useful links topologically, omitting those on or after a cycle."""
    net = instance.net
    waiting = ints(np.bincount(net.heads[useful], minlength=len(net.nodes)))
    return _peel(net.outgoing, useful, waiting, instance.source)


@kernel
def _peel(arcs: Arcs, useful: Mask, waiting: Ints, source: int) -> Ints:
    """Run Kahn's topological sort. ``waiting`` counts the links that still enter each node."""
    order = np.empty(len(waiting), np.int32)
    order[0] = source
    done, size = 0, 1
    while done < size:
        node = order[done]
        done += 1
        for at in range(arcs.start[node], arcs.start[node + 1]):
            if useful[arcs.dart[at] >> 1]:
                waiting[arcs.to[at]] -= 1
                if waiting[arcs.to[at]] == 0:
                    order[size] = arcs.to[at]
                    size += 1
    return order[:size]
