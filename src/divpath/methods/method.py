"""A method: its name, its code, and the features of the queries that it knows."""

from collections.abc import Callable, Collection, Generator, Iterable
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any, TypeAlias

from divpath.algorithms.budget import Slices as Slices
from divpath.algorithms.budget import finish
from divpath.core.errors import InputError, NotApplicableError, quoted, require_choice
from divpath.core.features import Feature

if TYPE_CHECKING:
    from divpath.core.instance import Instance
    from divpath.methods.search import Search

Run = Callable[["Search"], Slices | None]  # a method that takes turns is a generator
MethodChoice: TypeAlias = "str | ModuleType | Run | Method"  # what ``method=`` takes
Features = Iterable[Feature] | str  # a string lists their values, separated by spaces

REFUSALS = {
    Feature.NON_CROSSING: "it cannot keep paths from crossing",
    Feature.SHARED: "it finds only disjoint paths",
    Feature.ITEM_WEIGHTS: "it takes no weights",
    Feature.CAPACITIES: "it takes no capacities",
    Feature.SEVERAL_DEMANDS: "it takes one demand only",
    Feature.OWN_AVOID: "it takes no demand with things to avoid",
    Feature.UPPER_LIMIT: "it takes no limits",
    Feature.LOWER_LIMIT: "it takes no limits",
    Feature.RISK_LIMIT: "it takes no such limit",
}


@dataclass(frozen=True)
class Method:
    """One way to answer a question. It is never run on a query with a feature that it lacks.

    Attributes
    ----------
    name
        What a result records as its ``method``.
    code
        A function ``run(search)``, or a module that has one. A string names a module of
        `divpath.methods`, or as "module:function" one function in it; it is imported on first use.
        Beside ``run``, a module may define ``obstacle(instance)`` and, for ``divpath info``,
        ``network_obstacle(net)``. Each returns the reason why the method does not apply, or None.
    exact
        The features that it solves exactly.
    partial
        The features for which it may give only a bound, or only paths.
    needs
        The features without which it is not run.
    auto
        For a method that a user adds to the catalogue, whether "auto" tries it first.
    proves
        Whether it looks for a certificate, once an answer is known without one.
    climbs
        Whether it finds the most paths by asking, again and again, if one more path exists.
    waits
        For a step of "auto" that cannot pause, the allowance that must be passed before it starts.
        A negative number is a head start.
    """

    name: str
    code: str | ModuleType | Run
    _: KW_ONLY
    exact: Features = ()
    partial: Features = ()
    needs: Features = ()
    auto: bool = True
    proves: bool = False
    climbs: bool = False
    waits: float = 0.0

    @cached_property
    def _needed(self) -> frozenset[Feature]:
        return _features(self.needs)

    @cached_property
    def features(self) -> frozenset[Feature]:
        """All the features that it declares."""
        return _features(self.exact) | _features(self.partial) | self._needed

    @cached_property
    def _parts(self) -> dict[str, Any]:
        """Its functions by name. A single function has no obstacle."""
        if isinstance(self.code, ModuleType):
            return vars(self.code)
        if not isinstance(self.code, str):
            return {"run": self.code}
        module_name, _, function = self.code.partition(":")
        module = import_module(f"divpath.methods.{module_name}")
        return {"run": getattr(module, function)} if function else vars(module)

    def part(self, name: str) -> Callable[..., Any] | None:
        """Return its function of this name, if it has one."""
        return self._parts.get(name)

    def knows(self, features: Collection[Feature]) -> bool:
        """Return whether a query with these features is of its kind. This imports nothing."""
        return self.features.issuperset(features) and self._needed.issubset(features)

    def obstacle(self, instance: "Instance") -> str | None:
        """Return the reason why it does not apply to this instance, or None if it does."""
        features = instance.query.features
        for feature in sorted(features - self.features):  # the first, if any
            return REFUSALS.get(feature, f"it does not know {quoted(feature.value)}")
        for feature in sorted(self._needed - features):  # the first, if any
            return f"it is for questions with {feature}"
        obstacle = self.part("obstacle")
        return obstacle(instance) if obstacle else None

    def require(self, instance: "Instance") -> None:
        """Raise `NotApplicableError` unless it applies to this instance."""
        obstacle = self.obstacle(instance)
        if obstacle is not None:
            raise NotApplicableError(f'{quoted(self.name)} does not apply: {obstacle}. Use "auto".')

    def slices(self, search: "Search") -> Slices:
        """Run the method one slice of work at a time.

        A method that is a plain function ends in its first slice.
        """
        if self.climbs and search.objective.counts:
            return search.climb(self._slices)
        return self._slices(search)

    def run(self, search: "Search") -> None:
        """Run the method to its end."""
        finish(self.slices(search))

    def _slices(self, search: "Search") -> Slices:
        outcome = self._parts["run"](search)
        if isinstance(outcome, Generator):
            yield from outcome
        elif isinstance(outcome, list | tuple):
            raise InputError(
                f"the method {quoted(self.name)} returned its paths. "
                "Call search.offer(paths), or search.solved(paths) if they are optimal."
            )


def _features(given: Features) -> frozenset[Feature]:
    words = given.split() if isinstance(given, str) else list(given)
    if words == ["*"]:
        return frozenset(Feature)
    for word in words:
        require_choice("a feature", word, [feature.value for feature in Feature])
    return frozenset(map(Feature, words))
