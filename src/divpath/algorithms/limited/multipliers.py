"""Lagrange multipliers on the links and nodes that paths to one target compete for.

At most one path may use such a link or node. Relax that constraint, and add its multiplier to the
length of each path that uses it. Disjoint paths add each multiplier once at most, so their shortest
penalised lengths, less the sum of the multipliers, are a lower bound. With multipliers from the
potentials of a minimum-cost flow, that bound is as good as the flow's.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from divpath.algorithms.flows import UNLIMITED, Flow, FlowGraph
from divpath.algorithms.guards import NONE, guards
from divpath.algorithms.proofs import Step
from divpath.core.arrays import Floats, Ints, Mask, ints, where
from divpath.core.instance import Instance
from divpath.core.network import Network


class Multipliers(NamedTuple):
    """Lagrange multipliers on places: the links, and after them the nodes."""

    places: Ints
    prices: Floats

    def per_link(self, net: Network) -> Floats:
        """Spread the multipliers over the links: a node's goes half to each link that passes it."""
        prices = np.zeros(len(net.links) + len(net.nodes))
        prices[self.places] = self.prices
        at_ends = prices[len(net.links) :][net.ends]
        return np.asarray(prices[: len(net.links)] + (at_ends[0::2] + at_ends[1::2]) / 2)

    def listed(self, net: Network, weight: float) -> list[Step]:
        """Write the multipliers, times this weight, as they stand in a tree."""
        links = len(net.links)
        entries: list[Step] = []
        for place, price in zip(self.places.tolist(), weight * self.prices, strict=True):
            rounded = float(f"{price:.12g}")
            if place < links:
                entries.append(["link", net.links[place], rounded])
            else:
                entries.append(["node", net.nodes[place - links], rounded])
        return entries


class GuardedFlow:
    """The flow relaxation with a capacity of 1 on each link and node that an item guards."""

    def __init__(self, instance: Instance, to_target: Floats) -> None:
        net = self._net = instance.net
        self._target = instance.target
        self._graph = net.derived(_split)
        guarded = (instance.items.sizes[-len(net.nodes) :] > 0) | (guards(instance) != NONE)
        self._narrow = np.concatenate([instance.items_of.sizes > 0, guarded])
        room = np.where(self._narrow, 1, UNLIMITED)
        per_arc = np.concatenate([np.repeat(room[: len(net.links)], 2), room[len(net.links) :]])
        self._capacity = ints(self._graph.capacity * np.repeat(per_arc, 2))
        self._potentials = -np.repeat(np.minimum(to_target, to_target[to_target < np.inf].max()), 2)

    def multipliers(self, tips: Sequence[int], closed: Mask) -> Multipliers | None:
        """Derive multipliers from a shortest flow that starts at ``tips``.

        Return None if none helps.
        """
        net = self._net
        links = len(self._net.links)
        capacity = self._capacity.copy()
        capacity[: 4 * links].reshape(-1, 4)[closed] = 0
        for tip in tips:
            if self._narrow[links + tip]:  # the path that stands there has used it up
                capacity[4 * links + 2 * tip] = 0
        flow = Flow(self._graph._replace(capacity=capacity), 2 * self._target, self._potentials)
        if not all(flow.augment_cheaply(2 * tip + 1) for tip in tips):
            return None
        used = where(flow.along > 0)
        tails, heads = self._graph.ends.reshape(-1, 2)[used].T
        gains = flow.potentials[heads] - flow.potentials[tails] - self._graph.lengths[used]
        prices = np.zeros(links + len(net.nodes))
        prices[np.where(used < 2 * links, used // 2, used - links)] = gains
        places = where(self._narrow & (prices > 1e-12 * np.abs(flow.potentials[heads]).max()))
        return Multipliers(places, prices[places]) if len(places) else None


def _split(net: Network) -> FlowGraph:
    return net.derived(FlowGraph.unit).split(np.ones(len(net.nodes), np.int32))
