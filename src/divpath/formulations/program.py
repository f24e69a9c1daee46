"""A formulation: a Pyomo model of a question, and what it takes to solve it and to read it."""

import logging
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, ClassVar

import pyomo.environ as pyo
from pyomo.common.gc_manager import PauseGC

from divpath.backends.growing import GrowingModel
from divpath.core.arrays import Mask
from divpath.core.errors import quoted
from divpath.core.instance import Instance
from divpath.formulations.layout import Model
from divpath.formulations.routing import relation


class Program(GrowingModel, ABC):
    """Built on creation. An answer is a list of paths, or the items of a cut.

    No path uses a ``closed`` link. Where the number of paths is sought, there is room for
    ``slots`` of them. An ``editable`` model goes to a user, so it leaves out every reduction that
    a side constraint could make wrong.
    """

    name: ClassVar[str]
    features: ClassVar[str]  # those of `Query.features` that it takes, as words
    branch_first: tuple[str, ...] = ("owns", "fails", "shared", "touched", "routed")

    def __init__(
        self,
        instance: Instance,
        closed: Mask | None = None,
        slots: int | None = None,
        editable: bool = False,
    ) -> None:
        self.instance, self.closed, self.editable = instance, closed, editable
        self.objective = instance.query.objective
        self.slots = self.most_columns = len(instance.slots) if slots is None else max(1, slots)
        with building():
            super().__init__(self.build())

    @classmethod
    def why_not(cls, instance: Instance) -> str | None:
        """The reason why it cannot model this question, if it cannot."""
        for feature in sorted(instance.query.features.difference(cls.features.split())):
            return f"it has no rows for {WORDS.get(feature) or quoted(feature)}"
        return None

    @abstractmethod
    def build(self) -> Model: ...

    @abstractmethod
    def start_from(self, answer: Any) -> bool: ...

    @abstractmethod
    def decode(self) -> Any: ...

    def length(self) -> Any:
        """The total length of the paths, in a model that lets them share."""
        raise NotImplementedError(self.name)

    def then_minimize_length(self, most: float) -> None:
        """The second stage of "shared": the least length among the paths that share so little."""
        model = self.model
        model.sharing_stays_least = pyo.Constraint(expr=relation(model.cost.expr <= most))
        with building():
            model.cost.expr = self.length()


WORDS = {
    "count": "the number of paths",
    "count-limit": "limits",
    "cut": "a cut",
    "demands": "several demands",
    "existence": "paths",
    "least": "limits",
    "item-weights": "weights",
    "length": "the length of paths",
    "most": "limits",
    "own-avoid": "a demand's own things to avoid",
    "pair": "a discounted pair",
    "sweep": "the frontier of pairs",
    "weights": "the weight of a demand",
}


def assign(values: Iterable[tuple[Any, float]]) -> bool:
    """Set these variables, but for the fixed ones. Say whether all may take their values."""
    allowed = True
    for variable, value in values:
        if variable.fixed:
            allowed &= variable.value == value
        else:
            least, most = variable.bounds
            allowed &= (least is None or least <= value) and (most is None or value <= most)
            variable.set_value(int(value), skip_validation=True)
    return allowed


@contextmanager
def building() -> Iterator[None]:
    """Keep Pyomo from logging a time limit or Ctrl-C that reaches it through a rule."""
    logger = logging.getLogger("pyomo.core")
    was_disabled, logger.disabled = logger.disabled, True
    try:
        with PauseGC():  # it would search millions of new objects, and find no garbage
            yield
    finally:
        logger.disabled = was_disabled
