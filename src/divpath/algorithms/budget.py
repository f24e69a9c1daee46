"""A limit on the work of a search that may be exponential, after which a solver takes over."""

from collections.abc import Generator
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # the catalogue of methods imports this module, and must load quickly
    from divpath.core.instance import Instance

FULL_BUDGET_LINKS = 10_000  # in a larger network each step costs more, so there are fewer

# A search that can pause is a generator. After each slice of work it yields an estimate of that
# work in milliseconds, which is computed from counts and never read from a clock.
Slices = Generator[float, None, None]


class GaveUp(Exception):
    """The search has spent its budget."""


class Budget:
    """A limit in steps, not seconds, so that the same question always takes the same route.

    A step is about one shortest-path search of the network.
    """

    def __init__(self, instance: "Instance", steps: float) -> None:
        links = len(instance.net.links)
        self._deadline = instance.deadline
        self._most = steps / max(1.0, links / FULL_BUDGET_LINKS) ** 0.5
        self._milliseconds_per_step = 0.06 + links / 100_000
        self.spent = self._reported = 0.0

    def spend(self, steps: float = 1) -> None:
        self._deadline.check()
        self.spent += steps
        if self.spent > self._most:
            raise GaveUp

    def lap(self) -> float:
        """Estimate the milliseconds that the steps since the last call have taken."""
        steps = self.spent - self._reported
        self._reported = self.spent
        return steps * self._milliseconds_per_step


class NestedBudget(Budget):
    """A budget whose steps count against a larger one too."""

    def __init__(self, whole: Budget, instance: "Instance", steps: float) -> None:
        super().__init__(instance, steps)
        self._whole = whole

    def spend(self, steps: float = 1) -> None:
        self._whole.spend(steps)
        super().spend(steps)


def finish(slices: Slices) -> None:
    """Do all the slices of a search, without a pause."""
    for _ in slices:
        pass
