"""Sets of items as the bits of an integer: risks first, then links, then nodes."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from divpath.certificates.claim import require, shown
from divpath.certificates.paths import risks_of_links, visits
from divpath.certificates.question import StatedQuery
from divpath.core.arrays import Ints, Mask, Sets, where
from divpath.core.darts import link_of
from divpath.core.errors import VerificationError

CACHED_BITS = 2**30  # in one cache of sets


class QuestionItems:
    """The items of a question.

    ``counted`` holds those that count, ``single`` those of them with room for one path at most, and
    ``ends`` the nodes at which new paths end. ``old`` is what the existing paths touch or pass, and
    ``old_ends`` where they end.
    """

    def __init__(self, question: StatedQuery, existing: Sets) -> None:
        net = self._net = question.net
        self.first_link = len(net.risks)
        self.first_node = self.first_link + len(net.links)
        self.size = self.first_node + len(net.nodes)
        self.cache_size = min(200_000, CACHED_BITS // self.size)
        self._kinds = {
            "risk": (net.risks, 0),
            "link": (net.links, self.first_link),
            "node": (net.nodes, self.first_node),
        }
        self._risks_of = question.whole.derived(risks_of_links)
        self._prices = question.prices
        self._holding: dict[int, int] = {}

        self.risks = (1 << self.first_link) - 1
        self.links = (1 << self.first_node) - 1 - self.risks
        self.nodes = (1 << self.size) - (1 << self.first_node)
        self.counted = _packed(~question.ignored)
        self.counted |= self.links if question.disjoint != "risk" else 0
        self.counted |= self.nodes if question.disjoint == "node" else 0
        capacities = question.capacities
        self.single = self.counted & (-1 if capacities is None else _packed(capacities <= 1))

        self.ends = self.old = self.old_ends = 0
        for demand in question.demands:
            self.ends |= self.node(demand.source) | self.node(demand.target)
        if existing.rows:
            passes, ends = visits(question.whole, existing)
            self.old = self.on(link_of(existing.members), where(passes > 0))
            self.old_ends = _packed(ends > 0) << self.first_node

    def weight(self, items: int) -> float:
        if self._prices is None:
            return items.bit_count()
        return math.fsum(self._prices.item(item.bit_length() - 1) for item in each(items))

    def heavier(self, weight: float) -> int:
        """Return the items that weigh more than ``weight``."""
        if self._prices is None:  # every item weighs 1
            return -1 if weight < 1 else 0  # -1 has every bit set
        return _packed(self._prices > weight)

    def node(self, node: int) -> int:
        return 1 << (self.first_node + node)

    def link_set(self, mask: ArrayLike) -> int:
        return _packed(mask) << self.first_link

    def on(self, links: Ints, nodes: Ints) -> int:
        """Return the set of these links, their risks and these nodes."""
        mask = np.zeros(self.size, np.bool_)
        mask[self._risks_of.gather(links)] = True
        mask[links + self.first_link] = mask[nodes + self.first_node] = True
        return _packed(mask)

    def holding(self, link: int) -> int:
        """Return the set of this link and its risks."""
        if link not in self._holding:
            if len(self._holding) > self.cache_size:
                self._holding.clear()
            risks = sum(1 << risk for risk in self._risks_of.row(link).tolist())
            self._holding[link] = risks | 1 << (self.first_link + link)
        return self._holding[link]

    def with_link(self, link: int) -> int:
        """Return all the items that two paths share if they share this link."""
        tail, head = self._net.ends[2 * link : 2 * link + 2].tolist()
        inner = (self.node(tail) | self.node(head)) & ~(self.ends | self.old_ends)
        return (self.holding(link) | inner) & self.counted

    def position(self, kind: Any, name: Any) -> int:
        """Return where an id stands among the network's ids of its kind."""
        if type(kind) is not str or kind not in self._kinds:
            raise VerificationError(f'an item is a "risk", "link" or "node", not {shown(kind)}.')
        position = self._kinds[kind][0].position(name) if isinstance(name, str) else -1
        if position < 0:
            raise VerificationError(f"there is no {kind} {shown(name)}.")
        return position

    def named(self, kind: Any, name: Any) -> int:
        """Return the set of one item."""
        return 1 << (self.position(kind, name) + self._kinds[kind][1])

    def listed(self, entries: Sequence[Any]) -> list[int]:
        """Return the set of each item in ``[kind, id, kind, id, ...]``."""
        require(len(entries) % 2 == 0, "each item is a kind and an id.")
        items = list(map(self.named, entries[::2], entries[1::2]))
        require(len(set(items)) == len(items), "an item is listed twice.")
        return items

    def links_in(self, items: int) -> list[int]:
        return [item.bit_length() - 1 for item in each((items & self.links) >> self.first_link)]

    def as_mask(self, items: int) -> Mask:
        return np.unpackbits(self.as_bytes(items), count=self.size, bitorder="little") > 0

    def as_bytes(self, items: int) -> NDArray[np.uint8]:
        return np.frombuffer(items.to_bytes(self.size // 8 + 1, "little"), np.uint8)


def each(items: int) -> Iterator[int]:
    """Yield the set of each single item, in the network's order."""
    while items:
        lowest = items & -items
        yield lowest
        items ^= lowest


def _packed(mask: ArrayLike) -> int:
    return int.from_bytes(np.packbits(np.asarray(mask), bitorder="little").tobytes(), "little")
