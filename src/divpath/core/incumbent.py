"""The best paths found and the best bound proven, while a cost is being minimised."""

import math
from collections.abc import Callable, Sequence

from divpath.core.arrays import Ints
from divpath.core.tolerance import OPTIMALITY, below


class Incumbent:
    """Methods report here as they go, so whatever stops them, nothing is lost.

    An infinite ``value`` means that no paths are known; an infinite ``bound``, that none exist.
    """

    def __init__(self, cost: Callable[[Sequence[Ints]], float]) -> None:
        self.cost = cost
        self.paths: list[Ints] = []
        self.value = math.inf
        self.bound = 0.0
        self.proof = "certificate"  # what the bound rests on; that no cost is negative needs none

    @property
    def closed(self) -> bool:
        return not below(self.bound, self.value) or (
            self.proof == "solver" and not below(self.bound, self.value, OPTIMALITY)
        )

    def offer(self, paths: Sequence[Ints]) -> None:
        """Keep these paths, which must be feasible, if they are the best so far."""
        if (value := self.cost(paths)) < self.value:
            self.paths, self.value = list(paths), value

    def prove(self, bound: float, proof: str) -> None:
        """No paths cost less than ``bound``. Of two equal bounds, a certificate is kept."""
        if below(self.bound, bound) or (proof == "certificate" and not below(bound, self.bound)):
            self.bound, self.proof = bound, proof

    def may_improve(self, bound: float) -> bool:
        return below(bound, self.value)
