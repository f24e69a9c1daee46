"""What is known about the number of disjoint paths of one demand, and about the minimum cut."""

import math
from collections.abc import Sequence

from divpath.algorithms.incumbent import stronger
from divpath.algorithms.proofs import Bound, Cut
from divpath.core.arrays import Ints, ints
from divpath.core.instance import Instance


class Count:
    """Lower and upper bounds on the number of paths and on the minimum cut.

    The known ``paths`` bound their number from below, and ``most_paths`` bounds it from above. The
    known ``cut`` bounds the minimum cut from above, and ``least_cut`` bounds it from below.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.paths: list[Ints] = []
        self.cut: Ints | None = None
        self.most_paths = Bound(math.inf)
        self.least_cut = Bound(0)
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
                    self.paths = [path]
                    self.unbounded = True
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
        """Return a cut's weight if the cut is sought, and else how many paths it lets through."""
        instance, capacities = self.instance, self.instance.query.capacities
        if instance.query.objective.counts:
            return instance.weight(cut)
        return len(cut) if capacities is None else int(capacities[cut].sum())

    def bound_paths(self, bound: Bound) -> None:
        """Record an upper bound on the paths. Of two equal ones, the first certified is kept."""
        known = self.most_paths
        adds_a_certificate = bound.certified and not known.certified
        if bound.value < known.value or (bound.value == known.value and adds_a_certificate):
            self.most_paths = bound

    def bound_cut(self, bound: Bound) -> None:
        """Record a lower bound on the minimum cut."""
        self.least_cut = stronger(self.least_cut, bound)
