"""A limit on the work of a search that may be exponential, after which a solver takes over."""

from divpath.core.instance import Instance

FULL_BUDGET_LINKS = 10_000  # in a larger network each step costs more, so there are fewer


class GaveUp(Exception):
    """The search has spent its budget."""


class Budget:
    """A limit in steps, not seconds, so that the same question always takes the same route."""

    def __init__(self, instance: Instance, steps: float) -> None:
        self._deadline = instance.deadline
        self._left = steps / max(1.0, len(instance.net.links) / FULL_BUDGET_LINKS) ** 0.5

    def spend(self, steps: float = 1) -> None:
        self._deadline.check()
        self._left -= steps
        if self._left < 0:
            raise GaveUp
