"""A question about disjoint paths in which some items may be shared."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from divpath.core.arrays import Ints, Mask, Sets, ints, mask_of, where
from divpath.core.demand import Commodity
from divpath.core.instance import Instance
from divpath.core.objective import Objective


@dataclass(frozen=True, eq=False, kw_only=True)
class Freed(Instance):
    """The ``whole`` instance in which the ``free`` items may be shared. Items keep their numbers.

    Only code that learns what binds from `items`, `shareable`, `reserved` and `shared` may read it.
    Once a link or a node is free, ``disjoint`` is "risk", which promises nothing about them.
    """

    whole: Instance
    free: Mask

    @classmethod
    def posed(cls, whole: Instance, free: Mask, objective: Objective) -> "Freed":
        risks = len(whole.net.risks)
        query = replace(whole.query, overlap=None).asking(objective)
        if free[risks:].any():
            query = replace(query, disjoint="risk")
        ignored = np.union1d(whole.ignored, where(free[:risks]))
        return cls(whole.net, query, ignored, whole.deadline, whole=whole, free=free)

    @cached_property
    def all_items(self) -> Sets:
        return self.whole.all_items.only(~self.free)

    @cached_property
    def items(self) -> Sets:
        every = self.whole.all_items
        links = self.link_item(ints(range(len(self.net.links))))
        kept = ~self.free
        own = kept[links]
        kept[links] = False
        own[every.gather(where(kept))] = False
        kept[links] = own
        return every.only(kept)

    @cached_property
    def shareable(self) -> Mask:
        return ~mask_of(self.items.members, len(self.net.links))

    def reserved(self, demand: Commodity) -> Ints:
        return self._not_free(self.whole.reserved(demand))

    def shared(self, paths: Sequence[Ints]) -> Ints:
        return self._not_free(self.whole.shared(paths))

    def _not_free(self, items: Ints) -> Ints:
        return items[~self.free[items]]
