"""The best paths found and the best bound proven, while a cost is being minimised."""

import math
from collections.abc import Sequence
from itertools import pairwise

from divpath.algorithms.proofs import SOLVER, Bound
from divpath.core.arrays import Ints
from divpath.core.instance import Instance
from divpath.core.objective import Length
from divpath.core.tolerance import OPTIMALITY, below


class Incumbent:
    """The best paths and bounds so far. Methods report as they go, so a stop loses nothing.

    An infinite ``value`` means that no paths are known; an infinite ``bound``, that none exist. Of
    paths that cost the same the shortest are kept. Where the objective allows sharing that is part
    of the question, and ``length_bound`` bounds the length of the paths that cost least.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.objective = instance.query.objective
        self.paths: list[Ints] = []
        self.value = self.length = math.inf
        self.bound = self.length_bound = Bound(0)

    @property
    def value_is_least(self) -> bool:
        return _meets(self.bound, self.value)

    @property
    def closed(self) -> bool:
        tie_is_open = self.objective.allows_sharing and not _meets(self.length_bound, self.length)
        return self.value_is_least and not (tie_is_open and self.paths)

    @property
    def certified(self) -> bool:
        return self.bound.certified and self.length_bound.certified

    def offer(self, paths: Sequence[Ints]) -> bool:
        """Keep these paths if they are feasible and the best so far.

        Return whether they are feasible.
        """
        if not self.instance.feasible(paths):
            return False
        value = self.objective.cost(self.instance, paths)
        length = Length().cost(self.instance, paths)
        tie = self.objective.counts_items and not (
            below(value, self.value) or below(self.value, value)
        )
        is_better = length < self.length if tie else (value, length) < (self.value, self.length)
        if value < math.inf and is_better:
            self.paths = list(paths)
            self.value = value
            self.length = length
        return value < math.inf

    def is_already_ranked(self, paths: Sequence[Ints]) -> bool:
        """Return whether a tree may close these paths because the result lists them.

        See `Ranking`.
        """
        return False

    def prove(self, bound: Bound) -> None:
        """Record a lower bound on the cost."""
        self.bound = stronger(self.bound, bound)

    def prove_length(self, bound: Bound) -> None:
        """Record a lower bound on the length of the paths that cost least."""
        self.length_bound = stronger(self.length_bound, bound)

    def may_improve(self, bound: float) -> bool:
        return below(bound, self.value)


class Frontier(Incumbent):
    """The pairs that are not dominated in their two lengths, by increasing shorter length.

    It has no single value. An infinite bound says that there is no further pair.
    """

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        self.steps: list[tuple[float, float, list[Ints]]] = []

    def offer(self, paths: Sequence[Ints]) -> bool:
        if not self.instance.feasible(paths):
            return False
        pair = sorted(paths, key=self.instance.length)
        x, y = map(self.instance.length, pair)
        if all(below(x, shorter) or below(y, longer) for shorter, longer, _ in self.steps):
            kept = [step for step in self.steps if below(step[0], x) or below(step[1], y)]
            self.steps = sorted([*kept, (x, y, pair)], key=lambda step: step[0])
        self.paths = pair  # last, so that an interrupt never finds paths without steps
        return True

    def has_room(self, shorter: float, longer: float, total: float) -> bool:
        """Return whether a pair with these lower bounds could be one that no known pair
        dominates.
        """
        edge: tuple[float, float, list[Ints]] = (math.inf, math.inf, [])
        return any(
            below(shorter, x) and below(longer, y) and below(total, min(x, y) + y)
            for (_, y, _), (x, _, _) in pairwise([edge, *self.steps, edge])
        )

    def alpha_ranges(self, discount: str) -> dict[int, list[float]]:
        """Map each pair that is the cheapest for some α in [0, 1] to the range of those α."""
        lines = [(y, x) if discount == "shorter" else (x, y) for x, y, _ in self.steps]
        ranges: dict[int, list[float]] = {}
        best = min(range(len(lines)), key=lines.__getitem__)
        start = 0.0
        while start < 1:
            full, slope = lines[best]
            rivals = [
                ((f - full) / (slope - s), s, at) for at, (f, s) in enumerate(lines) if s < slope
            ]
            end, _, following = min([*rivals, (1.0, -math.inf, best)])
            if end > start:
                ranges[best] = [start, end]
            best = following
            start = max(start, end)
        return ranges


def _meets(bound: Bound, value: float) -> bool:
    """Return whether a lower bound reaches a value. A solver's bound has a wider tolerance."""
    return not below(bound.value, value) or (
        bound.proof == SOLVER and not below(bound.value, value, OPTIMALITY)
    )


def stronger(known: Bound, new: Bound) -> Bound:
    """Pick the higher bound; of two equal ones, the first that has a certificate."""
    equal = not below(new.value, known.value)
    better = below(known.value, new.value) or (equal and new.certified and not known.certified)
    return new if better else known
