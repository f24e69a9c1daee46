"""What lower bounds on the lengths of the paths say about an objective."""

import math
from collections.abc import Sequence
from operator import mul

import numpy as np

from divpath.algorithms.incumbent import Frontier, Incumbent
from divpath.core.objective import Discounted, Existence, Length, TradeOffs
from divpath.core.tolerance import OPTIMALITY, ROUNDING


class SearchGoal:
    """The objective of a search: a cost by lengths, mere existence, or a sweep.

    In a pair, path 0 is the shorter one.
    """

    def __init__(self, best: Incumbent) -> None:
        self.best = best
        objective = best.objective
        lengths = best.instance.net.lengths
        self.is_pair = isinstance(objective, Discounted | TradeOffs)
        self._is_total = isinstance(objective, Length | Existence)
        self._is_free = isinstance(objective, Existence)
        self.weights = [0.0 if self._is_free else demand.weight for demand in best.instance.slots]
        are_integers = self.is_pair and (lengths % 1 == 0).all() and lengths.sum() < 2**53
        # Every length is a multiple of this, so the longer of a pair can be rounded up to one.
        self._grain = float(np.gcd.reduce(lengths.astype(np.int64))) if are_integers else 0.0

    def lower_bound(self, lengths: Sequence[float], total: float = 0.0) -> float:
        """Bound the cost from below; infinity if such paths are no better than those known.

        ``total`` is another bound on the sum of weight × length.
        """
        if total == math.inf or math.inf in lengths:
            return math.inf
        if self._is_free:
            return 0.0 if self.best.may_improve(0.0) else math.inf
        best = self.best
        total = max(total, sum(map(mul, self.weights, lengths)))
        bound = total
        if not (self._is_total or self.is_pair):
            bound = best.objective.least_cost(list(map(mul, self.weights, lengths)), total)
        if self.is_pair:
            half = total / 2
            if self._grain:
                half = self._grain * math.ceil(half / self._grain * (1 - OPTIMALITY))
            bounds = lengths[0], max(*lengths, half), total
            if isinstance(best, Frontier):
                return total if best.has_room(*bounds) else math.inf
            assert isinstance(best.objective, Discounted)
            bound = best.objective.lower_bound(*bounds)
        return bound if best.may_improve(bound) else math.inf

    def cutoffs(self, lengths: Sequence[float]) -> list[float]:
        """For each path, return the length at which it alone would rule out an improvement."""
        if not self._is_total or self.best.value == math.inf:
            return [math.inf] * len(lengths)
        room = self.best.value * (1 - ROUNDING / 2) - sum(map(mul, self.weights, lengths))
        pairs = zip(self.weights, lengths, strict=True)
        return [length + room / weight if weight else math.inf for weight, length in pairs]
