"""Small cuts on any network. A cut is a set of items that meets every path."""

from collections.abc import Iterator

import numpy as np

from divpath.algorithms.budget import Budget
from divpath.algorithms.shortest import Router
from divpath.core import reach
from divpath.core.arrays import Ints, ints, mask_of, where
from divpath.core.instance import Instance


def terminal_cut(instance: Instance) -> Ints:
    """A few items that shut the source in, or the target off. Every path must touch an item."""
    net, cuts = instance.net, []
    for arcs, terminal in ((net.outgoing, instance.source), (net.incoming, instance.target)):
        inside = reach.search(arcs, terminal, -1, ~instance.shareable) != reach.UNREACHED
        leaving = arcs.dart[inside[net.ends[arcs.dart]] & ~inside[arcs.to]]
        cuts.append(_cover(instance, leaving >> 1))
    return min(cuts, key=len)


def _cover(instance: Instance, links: Ints) -> Ints:
    """Items that hold all these links, the most useful first."""
    chosen: list[int] = []
    while len(links):
        items, held = np.unique(instance.items_of.gather(links), return_counts=True)
        if held.max() == 1:
            holders = instance.items_of
            return ints([*chosen, *holders.members[holders.start[links]]])
        chosen.append(items[held.argmax()])
        links = links[~mask_of(instance.items.row(chosen[-1]), len(instance.net.links))[links]]
    return ints(chosen)


class CutSearch:
    """Exact, and exponential in the size of the cut.

    It branches on the items of one path that the cut has missed so far. Every path it meets is
    remembered as a bit set of items, so most candidates fail without a search of the network.
    """

    def __init__(self, instance: Instance, known: list[Ints], budget: Budget) -> None:
        self._instance, self._budget = instance, budget
        self._router = Router(instance, instance.items_of.sizes.astype(np.float64))
        self._bit: dict[int, int] = {}
        self._paths = list(map(self._bits, known))

    def within(self, size: int) -> Ints | None:
        """A cut of at most this many items, or None if there is none."""
        found = self._extend(0, 0, size)
        return None if found is None else self._items(found)

    def _extend(self, chosen: int, barred: int, room: int) -> int | None:
        self._budget.spend(0.05 + len(self._paths) / 500)
        missed = [path for path in self._paths if not path & chosen] or self._discover(chosen, room)
        if not missed:
            return chosen
        missed = sorted((path & ~barred for path in missed), key=int.bit_count)
        needed, taken, candidates = 0, 0, missed[0]
        for path in missed:
            if not path & taken:
                needed, taken = needed + 1, taken | path
            if room == 1:
                candidates &= path
        for item in _ones(candidates if needed <= room else 0):
            if (found := self._extend(chosen | item, barred, room - 1)) is not None:
                return found
            barred |= item
        return None

    def _discover(self, chosen: int, room: int) -> list[int]:
        """Disjoint paths that the chosen items miss, up to as many as would rule them out."""
        items, found = self._instance.items, list[int]()
        while len(found) <= room:
            self._budget.spend()
            lost = mask_of(items.gather(self._items(chosen)), len(self._instance.net.links))
            if (path := self._router.path(lost)) is None:
                break
            found.append(self._bits(path))
            chosen |= found[-1]
        self._paths += found
        return found

    def _bits(self, path: Ints) -> int:
        touched = self._instance.touched(path).tolist()
        return sum(1 << self._bit.setdefault(item, len(self._bit)) for item in touched)

    def _items(self, bits: int) -> Ints:
        octets = np.frombuffer(bits.to_bytes(len(self._bit) // 8 + 1, "little"), np.uint8)
        return ints(list(self._bit))[where(np.unpackbits(octets, bitorder="little") > 0)]


def _ones(bits: int) -> Iterator[int]:
    while bits:
        yield (lowest := bits & -bits)
        bits ^= lowest
