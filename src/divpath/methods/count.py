"""What is known about the number of disjoint paths of one demand, and about the least cut."""

import math
from collections.abc import Sequence

from divpath.algorithms.incumbent import stronger
from divpath.algorithms.proofs import Bound, Cut
from divpath.core.arrays import Ints, ints
from divpath.core.instance import Instance


class Count:
    """The ``paths`` and ``most_paths`` enclose the count; ``least_cut`` and ``cut``, the cut."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.paths: list[Ints] = []
        self.cut: Ints | None = None
        self.most_paths, self.least_cut = Bound(math.inf), Bound(0)
        self.unbounded = False  # a path touches no item, so it can be taken again and again

        free = instance.route(~instance.shareable) if instance.shareable.any() else None
        if free is not None:
            self.offer([free])
        if instance.first_route is None:
            self.offer_cut(ints([]))
        elif not self.paths:
            self.offer([instance.first_route])

    def offer(self, paths: Sequence[Ints]) -> None:
        """Keep these paths, or as many of them as are feasible together, if they are the most."""
        instance = self.instance
        if instance.shareable.any():
            for path in paths:
                if not len(instance.touched(path)) and instance.fit([path]):
                    self.paths, self.unbounded = [path], True
        if instance.query.weights is not None and instance.query.objective.counts:
            return  # paths do not bound a weighted cut
        if len(paths) > len(self.paths) and not self.unbounded:
            self.paths = max(self.paths, instance.fitting(paths), key=len)
        self.bound_cut(Bound(len(self.paths)))

    @property
    def cut_size(self) -> float:
        return math.inf if self.cut is None else self._size(self.cut)

    def offer_cut(self, cut: Ints | None) -> None:
        if cut is not None and self._size(cut) < self.cut_size:
            self.cut = cut
            self.bound_paths(Bound(self.cut_size, Cut(cut)))

    def _size(self, cut: Ints) -> float:
        """Its weight, where the cut is sought; and else how many paths it lets through."""
        instance, capacities = self.instance, self.instance.query.capacities
        if instance.query.objective.counts:
            return instance.weight(cut)
        return len(cut) if capacities is None else int(capacities[cut].sum())

    def bound_paths(self, bound: Bound) -> None:
        """There are no more paths than this. Of two equal bounds, the first certificate is kept."""
        known = self.most_paths
        if (bound.value, not bound.certified) < (known.value, not known.certified):
            self.most_paths = bound

    def bound_cut(self, bound: Bound) -> None:
        """No cut is smaller than this."""
        self.least_cut = stronger(self.least_cut, bound)
