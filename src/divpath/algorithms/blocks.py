"""Split a network at its cut nodes into blocks, each of which is a question of its own.

A *cut node* is one that every path from the source to the target passes. If no item has links on
both sides of it, then disjoint paths up to it and disjoint paths from it can be joined in any way.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from divpath.algorithms.pairs.link_paths import cut_nodes
from divpath.core.arrays import Ints, Sets, ints, where
from divpath.core.instance import Instance


class Blocks:
    """The blocks of an instance with one demand, from its source to its target.

    ``sizes`` has the number of links in each. The instance must have a path.
    """

    def __init__(self, instance: Instance) -> None:
        assert instance.first_route is not None
        self._instance = instance
        net = instance.net
        inner = cut_nodes(net, instance.first_route, np.zeros(len(net.links), np.bool_))
        self._stops = [instance.source, *inner.tolist(), instance.target]
        self._stage = _stages(instance, self._stops)
        last = len(self._stops) - 1
        is_link = net.tails != net.heads
        of_link = np.minimum(self._stage[net.tails], self._stage[net.heads]).clip(max=last - 1)

        # An item spans the stops after its first stage, up to its last.
        items = instance.items
        real = is_link[items.members]
        owners, stages = items.owners[real], of_link[items.members[real]]
        earliest = np.full(items.rows, last)
        np.minimum.at(earliest, owners, stages)
        spans = np.bincount(earliest[owners] + 1, minlength=last + 1)
        spans -= np.bincount(stages + 1, minlength=last + 1)
        self._boundaries = where(np.cumsum(spans) == 0).tolist()
        in_stage = np.bincount(of_link[is_link], minlength=last)
        self.sizes: Ints = ints(np.add.reduceat(in_stage, self._boundaries[:-1]))

    def __iter__(self) -> Iterator[Instance]:
        """Yield each block as an instance in which links and items keep their numbers.

        All that lies before the block is merged into the source, and all after it into the target.
        """
        instance, net = self._instance, self._instance.net
        net = replace(net, risk_links=net.risk_sets, risk_nodes=Sets.empty(len(net.risks)))
        for first, last in zip(self._boundaries, self._boundaries[1:], strict=False):
            into = np.arange(len(net.nodes), dtype=np.int32)
            into[self._stage < first] = instance.source
            into[self._stops[first]] = instance.source
            into[self._stage >= last] = instance.target
            block = replace(net, ends=into[net.ends], xy=None, rotation=None)
            yield replace(instance, net=block, query=replace(instance.query, net=block))


def _stages(instance: Instance, stops: list[int]) -> Ints:
    """Return, for each node, the position of the last stop that every path to it must pass.

    A stop counts as passing itself.

    A node that cannot be reached before the target has the target's stage.
    """
    start, _, heads = (column.tolist() for column in instance.net.outgoing)
    stage = {stop: at for at, stop in enumerate(stops)}
    for at, stop in enumerate(stops[:-1]):
        instance.deadline.check()
        reached = [stop]
        for node in reached:
            for head in heads[start[node] : start[node + 1]]:
                if head not in stage:
                    stage[head] = at
                    reached.append(head)
    return ints([stage.get(node, len(stops) - 1) for node in range(len(instance.net.nodes))])
