"""What a tree rules out, and when lower bounds on the paths' lengths are enough for that."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from divpath.core.network import Network
from divpath.core.tolerance import OPTIMALITY


class ProofGoal:
    """The claim that no solution has the given number of ``paths`` for each demand.

    With ``counts`` ("cut", "shared" or "risks"), that there is none whose set of such items is
    within the ``budget``. Unless the paths are to be kept ``apart``, no item is binding.
    """

    ordered = False  # whether path 0 is the shorter of two
    bound = math.inf  # a weighted length at which one path alone closes a case
    is_listed: Callable[[Any], bool] | None = None  # whether the result lists these whole paths

    def __init__(
        self, paths: list[int], counts: str = "", budget: float = 0, *, apart: bool = True
    ) -> None:
        self.paths = paths
        self.counts = counts
        self.budget = budget
        self.apart = apart

    def met(self, lengths: Sequence[float], total: float) -> bool:
        """Return whether these lower bounds, on each length and on the weighted total, close a
        case.
        """
        return False


class LengthGoal(ProofGoal):
    """The claim that no solution has a weighted length below the bound."""

    def __init__(
        self, paths: list[int], counts: str = "", budget: float = 0, *, bound: float
    ) -> None:
        super().__init__(paths, counts, budget)
        self.bound = bound * (1 - OPTIMALITY)

    def met(self, lengths: Sequence[float], total: float) -> bool:
        return total >= self.bound


class _TwoLengths(ProofGoal):
    """A goal about the shorter and the longer of two paths."""

    ordered = True

    def __init__(self, net: Network) -> None:
        super().__init__([2])
        self._net = net

    def longer(self, lengths: Sequence[float], total: float) -> float:
        half = total / 2
        unit = self._net.derived(_common_divisor)
        if unit:
            half = max(half, unit * math.ceil(half / unit * (1 - 1e-12)))
        return max(*lengths, half)


class Pair(_TwoLengths):
    """The claim that no pair has a discounted cost below the bound."""

    def __init__(self, net: Network, alpha: float, discount: str, bound: float) -> None:
        super().__init__(net)
        self.alpha = alpha
        self.discount = discount
        self.cost = bound * (1 - OPTIMALITY)

    def met(self, lengths: Sequence[float], total: float) -> bool:
        # If the total exceeds the two lengths, the rest is cheapest on the discounted path.
        shorter = lengths[0]
        longer = self.longer(lengths, total)
        if self.discount == "shorter":
            return longer + self.alpha * max(shorter, total - longer) >= self.cost
        return shorter + self.alpha * max(longer, total - shorter) >= self.cost


class Sweep(_TwoLengths):
    """The claim that every pair is dominated by one of these points, or equal to it.

    The points are sorted by their shorter length.
    """

    def __init__(self, net: Network, points: Sequence[Sequence[float]]) -> None:
        super().__init__(net)
        shorter, longer = ([point[at] * (1 - OPTIMALITY) for point in points] for at in (0, 1))
        self._corners = list(zip([*shorter, math.inf], [math.inf, *longer], strict=True))

    def met(self, lengths: Sequence[float], total: float) -> bool:
        # A pair that is not dominated is shorter than one point in x and than the previous in y.
        shorter = lengths[0]
        longer = self.longer(lengths, total)
        return not any(
            shorter < x and longer < y and total < min(x, y) + y for x, y in self._corners
        )


def _common_divisor(net: Network) -> int:
    """Return the greatest common divisor of the lengths, or 0 unless all are integers."""
    lengths = net.lengths[net.tails != net.heads]
    if not np.all((lengths % 1 == 0) & (lengths < 2**53)):
        return 0
    return int(np.gcd.reduce(lengths.astype(np.int64)))
