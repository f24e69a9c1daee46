"""Small cuts on any network. A cut is a set of items that meets every path."""

from collections.abc import Sequence

import numpy as np

from divpath.algorithms.budget import Budget
from divpath.algorithms.hitting.search import Core, HittingNode, HittingSearch
from divpath.algorithms.shortest import Router
from divpath.core import reach
from divpath.core.arrays import Ints, ints, mask_of
from divpath.core.darts import link_of
from divpath.core.instance import Instance


def terminal_cut(instance: Instance) -> Ints:
    """Find a small cut around the source or the target. Every path must touch some item."""
    net = instance.net
    cuts = []
    for arcs, terminal in ((net.outgoing, instance.source), (net.incoming, instance.target)):
        inside = reach.search(arcs, terminal, -1, ~instance.shareable) != reach.UNREACHED
        leaving = arcs.dart[inside[net.ends[arcs.dart]] & ~inside[arcs.to]]
        cuts.append(_cover(instance, link_of(leaving)))
    return min(cuts, key=instance.weight)


def _cover(instance: Instance, links: Ints) -> Ints:
    """Cover these links with items, by the greedy algorithm."""
    chosen: list[int] = []
    while len(links):
        items, held = np.unique(instance.items_of.gather(links), return_counts=True)
        worth = held / np.maximum(instance.weights[items], 1e-300) if instance.is_weighted else held
        if held.max() == 1 and not instance.is_weighted:
            holders = instance.items_of
            return ints([*chosen, *holders.members[holders.start[links]]])
        chosen.append(items[worth.argmax()])
        links = links[~mask_of(instance.items.row(chosen[-1]), len(instance.net.links))[links]]
    return ints(chosen)


class CutSearch(HittingSearch):
    """Finds a minimum cut as a hitting set of paths, in time exponential in its size.

    For a certificate, the search must branch on ``every`` item, in the network's order, and may
    record ``most_steps``. Otherwise the items that bind are enough, and the largest come first.
    """

    def __init__(
        self,
        instance: Instance,
        known: Sequence[Ints],
        budget: Budget,
        every: bool = False,
        most_steps: int = 0,
    ) -> None:
        super().__init__(instance, budget, most_steps)
        self._sets = instance.all_items if every else instance.items
        self._holders = instance.all_items_of if every else instance.items_of
        self._sizes = self._sets.sizes
        self._router = Router(instance, self._holders.sizes.astype(np.float64))
        for path in known:
            self.learn_path(path)

    def within(self, size: float, outside: int = 0) -> Ints | None:
        """Find a cut of at most this size without the items ``outside``, or return None."""
        return next(self.solutions(size, outside), None)

    def discover(self, node: HittingNode, missed: Sequence[Core]) -> None:
        """Learn paths that share no undecided item, up to as many as would close the node."""
        if missed:
            return
        blocked = np.zeros(len(self.instance.net.links), np.bool_)
        taken, needed = node.inside, 0.0
        while needed <= node.room:
            self.budget.spend()
            blocked[self._sets.gather(self.items(taken))] = True
            path = self._router.path(blocked)
            if path is None:
                return
            core = self.learn_path(path)
            taken = core.bits & ~node.outside
            needed = needed + self.least(core, node)
            if not taken:
                return

    def learn_path(self, path: Ints) -> Core:
        links = link_of(path)
        ids = self.instance.net.links
        ordered = sorted(set(self._holders.gather(links).tolist()))
        if not self.most_steps:
            ordered.sort(key=self._sizes.item, reverse=True)
        return self.learn(ordered, lambda: {"path": ids.take(links)})
