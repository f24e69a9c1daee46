"""What a search for a pair is after: the least discounted cost, or every best trade-off.

A goal is offered pairs, and is asked what *promise* a part of the search holds, given lower bounds
on its pairs' shorter length, longer length and total. No promise is infinite; less is better.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

from divpath.core.arrays import Ints
from divpath.core.incumbent import Incumbent
from divpath.core.instance import Instance
from divpath.core.tolerance import below


class Discounted(Incumbent):
    """One path's length in full, plus α times that of the other: the "shorter" or the "longer"."""

    def __init__(self, instance: Instance, alpha: float, discount: str) -> None:
        super().__init__(lambda paths: self.of(*sorted(map(instance.length, paths))))
        self.alpha, self.discount = alpha, discount

    def of(self, shorter: float, longer: float) -> float:
        if self.discount == "shorter":
            return longer + self.alpha * shorter
        return shorter + self.alpha * longer

    @property
    def share_of_total(self) -> float:
        """No pair costs less than this times its total length (the proof of Theorem 2)."""
        return (1 + self.alpha) / 2 if self.discount == "shorter" else self.alpha

    def floor(self, shorter: float, longer: float, total: float) -> float:
        """The cost is linear, so it is least at the most even split or at the most uneven."""
        even, uneven = (
            (max(shorter, total - longer), longer),
            (shorter, max(longer, total - shorter)),
        )
        return min(self.of(*even), self.of(*uneven))

    def promise(self, shorter: float, longer: float, total: float) -> float:
        floor = self.floor(shorter, longer, total)
        return floor if not self.closed and self.may_improve(floor) else math.inf


class Frontier:
    """The pairs that no other beats in both lengths, by increasing shorter length."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self.steps: list[tuple[float, float, list[Ints]]] = []

    def offer(self, paths: Sequence[Ints]) -> None:
        pair = sorted(paths, key=self._instance.length)
        x, y = map(self._instance.length, pair)
        if all(below(x, shorter) or below(y, longer) for shorter, longer, _ in self.steps):
            kept = [step for step in self.steps if below(step[0], x) or below(step[1], y)]
            self.steps = sorted([*kept, (x, y, pair)], key=lambda step: step[0])

    def promise(self, shorter: float, longer: float, total: float) -> float:
        """A new pair must lie under one of the staircase's inner corners."""
        edge: tuple[float, float, list[Ints]] = (math.inf, math.inf, [])
        for (_, y, _), (x, _, _) in pairwise([edge, *self.steps, edge]):
            if below(shorter, x) and below(longer, y) and below(total, min(x, y) + y):
                return total
        return math.inf

    def alpha_ranges(self, discount: str) -> dict[int, list[float]]:
        """Per step that is the cheapest for some range of α in [0, 1], that range."""
        lines = [(y, x) if discount == "shorter" else (x, y) for x, y, _ in self.steps]
        ranges: dict[int, list[float]] = {}
        best, start = min(range(len(lines)), key=lines.__getitem__), 0.0
        while start < 1:
            full, slope = lines[best]
            rivals = [
                ((f - full) / (slope - s), s, at) for at, (f, s) in enumerate(lines) if s < slope
            ]
            end, _, following = min([*rivals, (1.0, -math.inf, best)])
            if end > start:
                ranges[best] = [start, end]
            best, start = following, max(start, end)
        return ranges
