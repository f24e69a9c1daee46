"""The objectives. These classes are the only code that computes the cost of an answer."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Literal

import numpy as np

from divpath.core.arguments import real
from divpath.core.arrays import Ints
from divpath.core.errors import InputError, require_choice
from divpath.core.features import Feature

if TYPE_CHECKING:
    from divpath.core.instance import Instance

Minimize = Literal["length", "longest", "risks", "shared", "unrouted"] | None
Discount = Literal["shorter", "longer"]


class Objective:
    """An objective. Methods declare by its ``feature`` that they can optimise it."""

    feature: ClassVar[Feature]
    counts: ClassVar[bool] = False  # the number of paths is sought, not given
    counts_items: ClassVar[bool] = False  # the cost is a number of items, or their weight
    allows_sharing: ClassVar[bool] = False  # paths need not be disjoint; ties go to the shortest
    leaves_out: ClassVar[bool] = False  # a path may stay unrouted, and is then an empty array
    by_lengths: ClassVar[bool] = False  # the cost follows from the paths' lengths
    cost_words: ClassVar[str] = ""  # in a headline: the value as a {length}, {risks} or {items}
    optimal_words: ClassVar[str] = ""  # the sentence that says that an answer is optimal

    def cost(self, instance: "Instance", paths: Sequence[Ints]) -> float:
        return float(self.of_lengths(instance, list(map(instance.length, paths))))

    def of_lengths(self, instance: "Instance", lengths: Sequence[Any]) -> Any:
        """Return the cost of paths with these lengths, which may be symbolic.

        Only an objective whose ``by_lengths`` is true has this method.
        """
        raise NotImplementedError(self.feature)

    def least_cost(self, weighted: Sequence[float], total: float) -> float:
        """Return a lower bound, from bounds on each path's weighted length and on their sum."""
        return total

    def to_dict(self) -> dict[str, Any]:
        """Return its keywords in a result's query."""
        return dict(vars(self))


class MostPaths(Objective):
    """The maximum number of disjoint paths."""

    feature, counts = Feature.MOST_PATHS, True

    def cost(self, instance: "Instance", paths: Sequence[Ints]) -> int:
        return len(paths)


class LeastCut(MostPaths):
    """The minimum cut. The number of disjoint paths is a lower bound on it."""

    feature, counts_items = Feature.MIN_CUT, True


class Existence(Objective):
    """Any paths at all."""

    feature = Feature.EXISTENCE

    def cost(self, instance: "Instance", paths: Sequence[Ints]) -> int:
        return 0

    def to_dict(self) -> dict[str, Any]:
        return {"minimize": None}


class _Minimized(Objective):
    """An objective that ``minimize`` names."""

    def to_dict(self) -> dict[str, Any]:
        return {"minimize": self.feature.value}


class Length(_Minimized):
    """The sum of the paths' lengths, each times the weight of its demand."""

    feature, by_lengths = Feature.LENGTH, True
    cost_words = "{length} in total"
    optimal_words = "No such paths are shorter in total."

    def of_lengths(self, instance: "Instance", lengths: Sequence[Any]) -> Any:
        routed = zip(instance.slots, lengths, strict=True)
        return sum(demand.weight * length for demand, length in routed)


class Longest(_Minimized):
    """The greatest of the paths' lengths, each times the weight of its demand."""

    feature, by_lengths = Feature.LONGEST, True
    cost_words = "the longest {length}"
    optimal_words = "In no such paths is the longest shorter."

    def of_lengths(self, instance: "Instance", lengths: Sequence[Any]) -> Any:
        routed = zip(instance.slots, lengths, strict=True)
        return max(demand.weight * length for demand, length in routed)

    def least_cost(self, weighted: Sequence[float], total: float) -> float:
        return max(*weighted, total / len(weighted))


class Risks(_Minimized):
    """The number of listed risks that the paths touch."""

    feature, counts_items = Feature.RISKS, True
    cost_words = "touching {risks}"
    optimal_words = "No such paths touch fewer risks."

    def cost(self, instance: "Instance", paths: Sequence[Ints]) -> float:
        touched = instance.touched(np.concatenate(paths))
        return instance.weight(touched[touched < len(instance.net.risks)])


class Shared(_Minimized):
    """The number of items that two or more paths touch."""

    feature, counts_items, allows_sharing = Feature.SHARED, True, True
    cost_words = "sharing {items}"
    optimal_words = "No paths share less, or as little at less length."

    def cost(self, instance: "Instance", paths: Sequence[Ints]) -> float:
        return instance.weight(instance.shared(paths))


class Unrouted(_Minimized):
    """The number of paths that are left out."""

    feature, leaves_out = Feature.UNROUTED, True
    optimal_words = "No answer routes more."

    def cost(self, instance: "Instance", paths: Sequence[Ints]) -> int:
        return sum(1 for path in paths if not len(path))


@dataclass(frozen=True)
class Discounted(Objective):
    """One path's length in full, plus α times that of the other: the "shorter" or the "longer"."""

    feature, by_lengths = Feature.PAIR, True
    alpha: float
    discount: Discount

    @classmethod
    def checked(cls, alpha: object, discount: Discount) -> "Discounted":
        alpha = real("alpha", alpha, 0, 1, "a number from 0 to 1")
        require_choice("discount", discount, ("shorter", "longer"))
        return cls(alpha, discount)

    def of_lengths(self, instance: "Instance", lengths: Sequence[Any]) -> Any:
        return self.of(*sorted(lengths))

    def of(self, shorter: float, longer: float) -> float:
        if self.discount == "shorter":
            return longer + self.alpha * shorter
        return shorter + self.alpha * longer

    @property
    def share_of_total(self) -> float:
        """No pair costs less than this factor times its total length.

        That is the inequality behind the ratio 2/(1+α) of the MIN-SUM pair.
        """
        return (1 + self.alpha) / 2 if self.discount == "shorter" else self.alpha

    def lower_bound(self, shorter: float, longer: float, total: float) -> float:
        """Return a lower bound on the cost, from lower bounds on the two lengths and their sum.

        The cost is linear, so it is least where the total is split most evenly or most unevenly.
        """
        even = self.of(max(shorter, total - longer), longer)
        return min(even, self.of(shorter, max(longer, total - shorter)))


@dataclass(frozen=True)
class TradeOffs(Objective):
    """All pairs that are not dominated in their two lengths. A pair costs its total length."""

    feature = Feature.SWEEP
    discount: Discount

    def __post_init__(self) -> None:
        require_choice("discount", self.discount, ("shorter", "longer"))

    def cost(self, instance: "Instance", paths: Sequence[Ints]) -> float:
        return sum(map(instance.length, paths))


MINIMIZED: dict[str | None, Objective] = {
    "length": Length(),
    "longest": Longest(),
    "risks": Risks(),
    "shared": Shared(),
    "unrouted": Unrouted(),
    None: Existence(),
}


def minimized(minimize: Minimize, allowed: Collection[str | None] = MINIMIZED) -> Objective:
    if minimize == "unrouted" and minimize not in allowed:
        raise InputError(
            'minimize="unrouted" is for disjoint_paths. '
            "For the most paths between two nodes, ask max_paths."
        )
    require_choice("minimize", minimize, allowed)
    return MINIMIZED[minimize]
