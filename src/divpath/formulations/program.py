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
from divpath.core.features import Feature
from divpath.core.instance import Instance
from divpath.formulations.layout import Model
from divpath.formulations.routing import relation


class Program(GrowingModel, ABC):
    """An integer program, which is built when the object is created.

    Its answer is a list of paths, or the items of a cut. No path uses a link that is ``closed``. If
    the number of paths is to be maximised, the model has variables for ``slots`` paths. An
    ``editable`` model is handed to a user, so it omits every reduction that a side constraint could
    make wrong.
    """

    name: ClassVar[str]
    features: ClassVar[frozenset[Feature]]  # the objectives and constraints that it can model
    branch_first: tuple[str, ...] = ("owns", "fails", "shared", "touched", "routed")

    def __init__(
        self,
        instance: Instance,
        closed: Mask | None = None,
        slots: int | None = None,
        editable: bool = False,
    ) -> None:
        self.instance = instance
        self.closed = closed
        self.editable = editable
        self.objective = instance.query.objective
        self.slots = self.most_columns = len(instance.slots) if slots is None else max(1, slots)
        with building():
            super().__init__(self.build())

    @classmethod
    def why_not(cls, instance: Instance) -> str | None:
        """Return the reason why it cannot model this question, or None if it can."""
        feature = min(instance.query.features - cls.features, default=None)
        if feature is not None:
            return f"it has no rows for {WORDS.get(feature) or quoted(feature)}"
        return None

    @abstractmethod
    def build(self) -> Model: ...

    @abstractmethod
    def start_from(self, answer: Any) -> bool: ...

    @abstractmethod
    def decode(self) -> Any: ...

    def length(self) -> Any:
        """Return the total length of the paths, in a model that lets them share."""
        raise NotImplementedError(self.name)

    def then_minimize_length(self, most: float) -> None:
        """Start the second stage of "shared": keep the sharing within ``most``, minimise length."""
        model = self.model
        model.sharing_stays_least = pyo.Constraint(expr=relation(model.cost.expr <= most))
        with building():
            model.cost.expr = self.length()


# How a refusal names a feature, where the feature's own name would not be understood.
WORDS = {
    Feature.MOST_PATHS: "the number of paths",
    Feature.MIN_CUT: "a cut",
    Feature.EXISTENCE: "paths",
    Feature.LENGTH: "the length of paths",
    Feature.PAIR: "a discounted pair",
    Feature.SWEEP: "the frontier of pairs",
    Feature.SEVERAL_DEMANDS: "several demands",
    Feature.DEMAND_WEIGHTS: "the weight of a demand",
    Feature.OWN_AVOID: "a demand's own things to avoid",
    Feature.UPPER_LIMIT: "limits",
    Feature.LOWER_LIMIT: "limits",
    Feature.RISK_LIMIT: "limits",
    Feature.ITEM_WEIGHTS: "weights",
}


def assign(values: Iterable[tuple[Any, float]]) -> bool:
    """Give the variables these values, and return whether their bounds allow that.

    A fixed variable keeps its value.
    """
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
    was_disabled = logger.disabled
    logger.disabled = True
    try:
        with PauseGC():  # it would search millions of new objects, and find no garbage
            yield
    finally:
        logger.disabled = was_disabled
