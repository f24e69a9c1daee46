"""Disjoint paths under star risks, in linear time, if no node has more than four links.

This is section 5.2 of Bermond, Coudert, D'Angelo and Moataz, "Finding Disjoint Paths in Networks
with Star Shared Risk Link Groups". Two paths can share a star only at its centre, so it is enough
to look at the terminals and at the inner nodes that two paths can pass.

At each terminal, the algorithm tries every *admissible* set of links: a maximal set in which no two
links share a risk. If no node has more than three links, nothing else matters, and a flow gives the
exact answer for any k.

A node with four links may be a *fork*: its risks let two paths through, but only if they pair up
its links in one particular way. Two paths need to meet at a fork only if it is a cut node, and
there their continuations can be swapped to fit the pairing (Theorem 3). So the answer for k = 2 is
exact too.

More than two paths through forks are an open problem. `max_paths` then gives a lower and an upper
bound, which differ by at most a factor of 2 unless a terminal has a shareable link. All of this
holds in directed networks too.

>>> from divpath.core.instance import pose
>>> from divpath.core.network import Network
>>> pairs = ["sa", "sb", "av", "bv", "vc", "vd", "ct", "dt"]
>>> net = Network.from_dict({
...     "format": "divpath/1", "nodes": [{"id": name} for name in "sabvcdt"],
...     "links": [{"id": u + v, "source": u, "target": v} for u, v in pairs],
...     "risks": [{"id": "card", "links": ["av", "vd"]}],
... })
>>> sorted(net.links.take(path >> 1) for path in k_paths(pose(net, "s", "t"), 2))
[['sa', 'av', 'vd', 'dt'], ['sb', 'bv', 'vc', 'ct']]
"""

from collections.abc import Iterator
from itertools import combinations, product

import numpy as np

from divpath.algorithms.colored.node_flow import node_flow
from divpath.algorithms.colored.structure import NO_CENTRE, Stars, binding, degrees, junctions
from divpath.algorithms.flows import UNLIMITED, with_closed
from divpath.algorithms.pairs.link_paths import cut_nodes
from divpath.algorithms.relaxation import Relaxation
from divpath.core.arrays import Ints, Mask, ints, mask_of, where
from divpath.core.darts import reverse
from divpath.core.errors import quoted
from divpath.core.instance import Instance

MOST_LINKS = 4  # at a node where paths can meet


def obstacle(instance: Instance, k: int | None = None) -> str | None:
    """Return the reason why `k_paths` does not apply, or None. Without ``k``, for `max_paths`."""
    net = instance.net
    stars = binding(instance)
    reason = stars.obstacle(net)
    if reason:
        return reason
    rules = _NodeRules(instance, stars)
    degree = degrees(net)
    nodes = where(junctions(instance) & ~rules.single & (degree > MOST_LINKS))
    if len(nodes):
        name = quoted(net.label(nodes[0]))
        return f"node {name} has {degree[nodes[0]]:,} links, more than {MOST_LINKS}"
    nodes = where(rules.forks & rules.has_shareable)
    if k != 1 and len(nodes):
        name = quoted(net.label(nodes[0]))
        return f"node {name} has 4 links, and paths may share one of them since no risk holds it"
    nodes = where(rules.forks)
    if k is not None and k > 2 and len(nodes):
        name = quoted(net.label(nodes[0]))
        return f"node {name} has 4 links and a risk on two of them, which limits k to 2"
    return None


def k_paths(instance: Instance, k: int) -> list[Ints] | None:
    """Return ``k`` disjoint paths, or None if there are none."""
    first = instance.first_route
    if first is None:
        return None
    if k == 1:
        return [first]
    rules = _NodeRules(instance, binding(instance))
    for closed in rules.admissible():
        paths = rules.pair(closed) if k == 2 else rules.flow(closed, rules.single, k)
        if len(paths) == k:
            return paths
    return None


def max_paths(instance: Instance) -> tuple[list[Ints], int]:
    """Return disjoint paths and an upper bound on their number. Without forks, the two agree."""
    first = instance.first_route
    if first is None:
        return [], 0
    rules = _NodeRules(instance, binding(instance))
    best = [first]
    bound = 1
    for closed in rules.admissible():
        paths = rules.flow(closed, rules.single, UNLIMITED)
        most = len(paths)
        if most > len(best) and not rules.fit(paths):
            paths = rules.flow(closed, rules.single | rules.forks, most)
            if len(paths) < 2:
                paths = rules.pair(closed)
            if len(paths) < 2:
                most = 1
        best = max(best, paths, key=len)
        bound = max(bound, most)
    return best, bound


class _NodeRules:
    """What the risks allow at each node.

    ``single`` marks the nodes that at most one path can pass, and ``forks`` those that two paths
    can pass in one ``pairing`` only.

    The links of a node are numbered from 0, and these numbers are their *slots*. The exclusive or
    of two of the four slots equals that of the other two, so it identifies a pairing: 1, 2 or 3.
    """

    def __init__(self, instance: Instance, stars: Stars) -> None:
        self.instance = instance
        self.stars = stars
        net = instance.net
        arcs = net.incident
        degree = degrees(net)
        nodes = len(net.nodes)
        self.slots = np.zeros(len(net.ends), np.int32)
        self.slots[arcs.dart] = np.arange(len(arcs.dart)) - np.repeat(arcs.start[:-1], degree)
        self.has_shareable = mask_of(net.ends[np.repeat(instance.shareable, 2)], nodes)

        risks = where((stars.centres != NO_CENTRE) & instance.inner[stars.centres])
        centres, sizes = stars.centres[risks], stars.links.sizes[risks]
        # Every path through a node touches a risk that holds all its links but one.
        self.single = mask_of(centres[sizes >= degree[centres] - 1], nodes)
        self.single |= instance.inner & (instance.disjoint == "node")

        # Any other risk at degree 4 holds two links, which must then lie on the same path.
        slots = self.slots[stars.darts(net)]
        first = stars.links.start[risks]
        pairings = slots[first] ^ slots[first + 1]
        self.pairing = np.zeros(nodes, np.int32)
        self.pairing[centres] = pairings
        # If two risks require different pairings, no two paths can pass.
        conflicting = mask_of(centres[self.pairing[centres] != pairings], nodes)
        self.single |= conflicting & (degree == 4) & ~self.has_shareable
        self.forks = (self.pairing > 0) & ~self.single

    def admissible(self) -> Iterator[Mask]:
        """Yield the links to close, for each choice of an admissible set at both terminals."""
        instance = self.instance
        for spare in product(self._spare(instance.source), self._spare(instance.target)):
            instance.deadline.check()
            yield mask_of([*spare[0], *spare[1]], len(instance.net.links))

    def _spare(self, terminal: int) -> list[set[int]]:
        """Return the minimal sets of a terminal's links whose removal leaves no two in one risk."""
        links = self.instance.net.links_at.row(terminal).tolist()
        held = self.stars.links.only(self.stars.centres == terminal)
        stars = {frozenset(held.row(risk).tolist()) for risk in where(held.sizes > 0)}
        found: list[set[int]] = []
        for size in range(len(links)):
            for spare in map(set, combinations(links, size)):
                enough = all(len(star - spare) <= 1 for star in stars)
                if enough and not any(smaller < spare for smaller in found):
                    found.append(spare)
        return found

    def flow(self, closed: Mask, single: Mask, most: int) -> list[Ints]:
        """Find up to ``most`` paths that avoid ``closed`` links and share no ``single`` node."""
        graph = with_closed(Relaxation(self.instance).plain, np.repeat(closed, 2))
        return node_flow(self.instance, graph, single, most).paths

    def fit(self, paths: list[Ints]) -> bool:
        """Return whether the paths follow the pairing at every fork where two of them meet."""
        arriving = np.concatenate([reverse(path[:-1]) for path in paths])
        leaving = np.concatenate([path[1:] for path in paths])
        nodes = self.instance.net.ends[leaving]
        astray = self.slots[arriving] ^ self.slots[leaving] != self.pairing[nodes]
        return not (astray & self.forks[nodes] & (np.bincount(nodes)[nodes] > 1)).any()

    def pair(self, closed: Mask) -> list[Ints]:
        """Return two disjoint paths without the ``closed`` links, or else an empty list."""
        net = self.instance.net
        spine = self.instance.route(closed)
        if spine is None:
            return []
        # The paths may meet only at those forks that every path must pass.
        shared = self.forks & mask_of(cut_nodes(net, spine, closed), len(net.nodes))
        paths = self.flow(closed, self.single | (self.forks & ~shared), 2)
        if len(paths) < 2:
            return []
        one, other = paths
        starts = [shared[net.ends[path]] for path in paths]  # both meet these in the same order
        arriving = reverse(one[where(starts[0]) - 1])
        onward = self.slots[arriving] ^ self.pairing[net.ends[arriving]]
        swaps = self.slots[other[starts[1]]] == onward
        if not (swaps | (self.slots[one[starts[0]]] == onward)).all():
            return []  # a risk ties the two links that enter a cut node, or the two that leave it
        # The shared forks divide the paths into stretches. Each swap exchanges all later ones.
        stretches = np.concatenate([np.cumsum(start) for start in starts])
        swapped = np.concatenate([[False], np.logical_xor.accumulate(swaps)])
        second = swapped[stretches] ^ (np.arange(len(stretches)) >= len(one))
        order = np.argsort(stretches, kind="stable")  # merges two sorted runs, in linear time
        darts = np.concatenate(paths)[order]
        second = second[order]
        return [ints(darts[~second]), ints(darts[second])]
