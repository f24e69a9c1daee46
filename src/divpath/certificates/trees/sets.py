"""The steps about sets of items: cuts, risks touched, and shared items."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from math import fsum
from typing import Any, NamedTuple

from divpath.certificates.claim import not_negative, require, shown
from divpath.certificates.trees.cases import Case
from divpath.certificates.trees.goals import ProofGoal
from divpath.certificates.trees.items import QuestionItems
from divpath.core.errors import VerificationError


class VerifiedCore(NamedTuple):
    """A core: the set must hold at least ``needed`` of these items."""

    order: list[int]  # the position of each item's bit, as listed
    items: int
    needed: int

    @classmethod
    def of(cls, items: Iterable[int], needed: int = 1) -> "VerifiedCore":
        order = [item.bit_length() - 1 for item in items]
        return cls(order, sum(1 << position for position in order), needed)

    def lacks(self, case: Case) -> int:
        return max(0, self.needed - (self.items & case.inside).bit_count())

    def undecided(self, case: Case) -> list[int]:
        free = self.items & ~(case.inside | case.outside)
        return [position for position in self.order if free >> position & 1] if free else []


class SetSteps:
    """Each step takes a case and the step's entries, and returns its cases."""

    def __init__(self, items: QuestionItems, goal: ProofGoal, cores: list[VerifiedCore]) -> None:
        self._items = items
        self._goal = goal
        self._cores = cores
        self._members = members(items, goal)

    def cases(self, case: Case, inside: int = 0, outside: int = 0) -> Iterator[Case]:
        """Yield the case with these further items in and out of the set, unless it is
        infeasible.
        """
        if self._goal.counts == "shared":
            for link in self._items.links_in(inside):
                inside |= self._items.with_link(link)
        inside, outside = case.inside | inside, case.outside | outside
        left = self._goal.budget - self._items.weight(inside)
        if left >= 0 and not inside & outside:
            yield Case(
                case.paths, inside, outside | self._members & self._items.heavier(left) & ~inside
            )

    def choose(self, case: Case, entries: list[Any]) -> Iterable[Case]:
        require(len(entries) == 2, "it takes an item.")
        item = self._items.named(*entries)
        if not item & self._members:
            raise VerificationError(f"{entries[0]} {shown(entries[1])} does not count.")
        return [*self.cases(case, inside=item), *self.cases(case, outside=item)]

    def core(self, case: Case, entries: list[Any]) -> Iterable[Case]:
        require(len(entries) == 1, "it takes the number of a core.")
        core = self._core(entries[0])
        require(core.lacks(case), "enough of the core is in the set already.")
        return self._each_first(case, core.undecided(case))

    def pack(self, case: Case, entries: list[Any]) -> Iterable[Case]:
        gains: list[float] = []
        loads: dict[int, list[float]] = defaultdict(list)
        for entry in entries:
            require(isinstance(entry, list) and len(entry) == 2, "it takes cores with weights.")
            core = self._core(entry[0])
            weight = not_negative(entry[1], "weight")
            gains.append(weight * core.lacks(case))
            for item in core.undecided(case):
                loads[item].append(weight)
        weights = {item: self._items.weight(1 << item) for item in loads}
        gain = fsum(gains)
        excess = fsum(max(0, fsum(load) - weights[item]) for item, load in loads.items())
        # Rounded down, so that the rounding errors of huge weights cannot pass for a bound.
        needed = gain - excess - 1e-14 * (gain + excess + fsum(weights.values()))
        left = self._goal.budget - self._items.weight(case.inside)
        require(needed > left, f"the cores need {needed:.6g} more items, and {left:g} are allowed.")
        return ()

    def _each_first(self, case: Case, undecided: list[int]) -> Iterator[Case]:
        before = 0
        for position in undecided:
            yield from self.cases(case, 1 << position, before)
            before |= 1 << position

    def _core(self, entry: Any) -> VerifiedCore:
        if type(entry) is not int or not 0 <= entry < len(self._cores):
            raise VerificationError(f"there is no core {shown(entry)}.")
        return self._cores[entry]


def members(items: QuestionItems, goal: ProofGoal) -> int:
    """Return the items that the goal's set can hold."""
    return items.counted & items.risks if goal.counts == "risks" else items.counted
