"""Find a minimum hitting set of cores that are too many to list (an implicit hitting set).

The search branches on the items of a core that the set still misses, and closes a node once
disjoint cores need more items than are left. Each core is remembered as a bit set, so most nodes
close without a look at the network. The steps are those of ``docs/trees.md``.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import and_
from typing import Any, Literal, NamedTuple

import numpy as np

from divpath.algorithms.budget import Budget
from divpath.algorithms.proofs import ALGORITHM, Proof, SearchTree, Step
from divpath.core.arrays import Ints, ints
from divpath.core.instance import Instance
from divpath.core.tolerance import OPTIMALITY

# A packing must exceed the weight to spare by this fraction, so that the checker's rounding agrees.
MARGIN = 1e-11

Record = Callable[[], dict[str, Any]]


@dataclass(eq=False, slots=True)
class Core:
    """A set of items, of which every solution must hold at least ``needed``."""

    items: list[int]
    bits: int
    record: Record | None  # writes it for the checker; None if the checker could not confirm it
    needed: int = 1

    def lacks(self, inside: int) -> int:
        """Count the items that the set ``inside`` still needs in order to hit this core."""
        return self.needed - (self.bits & inside).bit_count()


class HittingNode(NamedTuple):
    """A branch-and-bound node.

    ``inside`` and ``outside`` are bit sets of the items that are fixed in the set and out of it.
    ``room`` is the weight that may still be added.
    """

    inside: int
    outside: int
    room: float


class HittingSearch(ABC):
    """Branch and bound for an implicit hitting set. A subclass finds the cores, by `discover`.

    Items get their bits in the order in which they turn up, so that bit sets stay short.
    """

    def __init__(self, instance: Instance, budget: Budget, most_steps: int = 0) -> None:
        self.instance = instance
        self.budget = budget
        self.cores: list[Core] = []
        self.most_steps = most_steps  # the limit on the total size of its proof trees
        self.steps: list[Step] | None = None  # the tree of the last search, if it was kept
        self.unchecked: Proof = ALGORITHM  # what a bound without a tree rests on
        self.forget_trees()
        self._place: dict[int, int] = {}
        self._items = ints([])
        self._weights: list[float] | None = (
            instance.weights.tolist() if instance.is_weighted else None
        )

    @abstractmethod
    def discover(self, node: HittingNode, missed: Sequence[Core]) -> None:
        """Look for further cores that the node's set misses, and `learn` them.

        If no core is ``missed`` and none is learnt, the items inside are a solution.
        """

    def entailed(self, item: int) -> int:
        """Return the bit set of this item and the items that must join the set with it."""
        return 1 << self._place[item]

    def learn(self, items: list[int], record: Record | None, needed: int = 1) -> Core:
        """Add a core, of which a solution must contain ``needed`` items, and return it."""
        self.cores.append(Core(items, self.bits(items), record, needed))
        return self.cores[-1]

    def bits(self, items: Iterable[int]) -> int:
        """Convert items to a bit set."""
        place, bits = self._place, 0
        for item in items:
            bits |= 1 << place.setdefault(item, len(place))
        return bits

    def items(self, bits: int) -> Ints:
        """Convert a bit set to items."""
        if len(self._items) < len(self._place):
            self._items = ints(list(self._place))
        octets = np.frombuffer(bits.to_bytes(len(self._items) // 8 + 1, "little"), np.uint8)
        return self._items[np.unpackbits(octets, bitorder="little").nonzero()[0]]

    def weight(self, bits: int) -> float:
        """Return the total weight of a bit set of items, or its size if there are no weights."""
        return bits.bit_count() if self._weights is None else self.instance.weight(self.items(bits))

    def budget_below(self, value: float) -> float:
        """Return the greatest weight of a set that is better than this value."""
        if self._weights is None:
            return int(value) - 1
        finite = sum(weight for weight in self._weights if weight < math.inf)
        return cheaper_than(value) if value < math.inf else 2 * finite

    def least(self, core: Core, node: HittingNode) -> float:
        """Return the least weight that hitting this core adds to the node's set."""
        lacking = core.lacks(node.inside)
        if self._weights is None:
            return lacking
        undecided = self.items(core.bits & ~(node.inside | node.outside))
        # The infinite weight is reached only if too few items are undecided.
        weights = sorted([*self.instance.weights[undecided].tolist(), math.inf])
        return sum(weights[:lacking])

    def solutions(self, size: float, outside: int = 0) -> Iterator[Ints]:
        """Yield sets within this size that hit all cores. Every such set contains one of them.

        To go on after one, and still get a `proof`, `splice` in the steps that close its node.
        """
        self.steps = [] if self.most_steps else None
        self._size_limit = size
        stack = [self._children(HittingNode(0, outside, size), [], 0)] if size >= 0 else []
        while stack:
            following = next(stack[-1], None)
            if following is None:
                stack.pop()
            elif isinstance(following, int):
                yield np.sort(self.items(following))
            else:
                stack.append(self._children(*following))

    def splice(self, steps: Sequence[Step] | None) -> None:
        """Append steps to the proof tree.

        None means that a node was pruned without a proof, so the tree is dropped.
        """
        if self.steps is not None and steps and len(self.steps) + len(steps) <= self.most_steps:
            self.steps += steps
        else:
            self.steps = None

    def forget_trees(self) -> None:
        """Let the next `proof` start a new list of cores."""
        self._numbers, self._records, self._written = dict[Core, int](), list[dict[str, Any]](), 0

    def proof(self, kept: list[Step] | None, key: Literal["tree", "length_tree"] = "tree") -> Proof:
        """Write the `steps` of a finished search as a proof. Its trees share one list of cores."""
        if kept is None:
            return self.unchecked
        numbers = dict(self._numbers)
        steps: list[Step] = []
        for rule, *entries in kept:
            if rule == "core":
                entries = [numbers.setdefault(entries[0], len(numbers))]
            elif rule == "pack":
                entries = [[numbers.setdefault(core, len(numbers)), w] for core, w in entries]
            steps.append([rule, *entries])
        new = list(numbers)[len(self._numbers) :]
        records = [core.record() for core in new if core.record]
        size = len(steps) + sum(len(record.get("tree", ())) for record in records)
        if len(records) < len(new) or self._written + size > self.most_steps:
            return self.unchecked
        self._numbers, self._written = numbers, self._written + size
        self._records += records
        return SearchTree(steps, self._records, key)

    def _children(
        self, node: HittingNode, missed: list[Core], seen: int
    ) -> Iterator[int | tuple[HittingNode, list[Core], int]]:
        """Yield the children of a node, or else its set of items if that is a solution.

        Each child comes with the ``missed`` and ``seen`` to pass on.

        Of the first ``seen`` cores, only those in ``missed`` can matter.
        """
        inside, outside, room = node
        first_step = len(self.steps or ())

        def closes() -> bool:
            """Take in the new cores, and say whether a packing of cores prunes this node."""
            nonlocal missed, seen
            self.budget.spend(0.05 + (len(missed) + len(self.cores) - seen) / 500)
            missed = [core for core in (*missed, *self.cores[seen:]) if core.lacks(inside) > 0]
            seen = len(self.cores)
            pack = (
                _packing(missed, node) if self._weights is None else self._dual_ascent(missed, node)
            )
            if pack and self.steps is not None:
                del self.steps[first_step:]
                self.splice([["pack", *pack]])
            return bool(pack)

        if closes():
            return
        self.discover(node, missed)
        if seen < len(self.cores) and closes():
            return
        if not missed:
            yield inside
            return
        free = ~(inside | outside)
        core = min(missed, key=lambda core: (core.bits & free).bit_count() - core.lacks(inside))
        self.splice([["core", core]])
        if room == 1 and self.steps is None and self._weights is None:
            # Only one more item fits, so it must lie in every core that is missed.
            free = reduce(and_, (other.bits for other in missed), free)
        for item in core.items:
            bit = 1 << self._place[item]
            if not bit & free:
                continue
            added = self.entailed(item) & ~inside
            left = self._size_limit - self.weight(inside | added)
            if left >= 0 and not added & outside:
                yield HittingNode(inside | added, outside, left), missed, seen
                if seen < len(self.cores) and closes():  # the child's cores may prune its siblings
                    return
            outside |= bit

    def _dual_ascent(self, missed: list[Core], node: HittingNode) -> list[list[Any]] | None:
        """Find a weighted packing of cores that prunes the node, by dual ascent.

        Each core takes the residual weight of its cheapest items.
        """
        assert self._weights is not None
        free = ~(node.inside | node.outside)
        left: dict[int, float] = {}
        place = self._place
        packed: list[list[Any]] = []
        needed = 0.0
        used_up = 0
        for core in sorted(missed, key=lambda core: (core.bits & free).bit_count()):
            lacking = core.lacks(node.inside)
            if (core.bits & used_up).bit_count() >= lacking:
                continue
            own = [i for i in core.items if free >> place[i] & 1 and self._weights[i] <= node.room]
            if len(own) < lacking:
                # The core cannot be hit, so any large weight on it prunes the node.
                return [[core, 2 * node.room + 1]]
            cheapest = sorted(left.setdefault(item, self._weights[item]) for item in own)[:lacking]
            if cheapest[-1] > 0:
                left |= {item: max(0.0, left[item] - cheapest[-1]) for item in own}
                used_up |= self.bits(item for item in own if not left[item])
                packed.append([core, cheapest[-1]])
                needed += sum(cheapest)
                if needed > node.room + MARGIN * (needed + self._size_limit):
                    return packed
        return None


def cheaper_than(value: float) -> float:
    """Return the greatest weight that counts as better than this one, as the checkers define it."""
    return value * (1 - OPTIMALITY) if value else -1


def _packing(missed: list[Core], node: HittingNode) -> list[list[Any]] | None:
    """Look greedily for a packing of cores that needs more items than the node may still add."""
    inside, outside, room = node
    if not missed:
        return None
    if not room:
        return [[missed[0], 1]]
    free = ~(inside | outside)
    ranked = sorted(missed, key=lambda core: (core.bits & free).bit_count())
    packed: list[list[Any]] = []
    taken, needed = 0, 0
    for core in ranked:
        undecided = core.bits & free
        lacking = core.lacks(inside)
        if undecided.bit_count() < lacking:
            return [[core, room + 2]]  # it cannot be hit, so any large weight prunes the node
        if not undecided & taken:
            packed.append([core, 1])
            taken = taken | undecided
            needed = needed + lacking
            if needed > room:
                return packed
    if room > 1:
        return None
    common = free
    narrowing = []
    for core in ranked:  # there is room for one more item, which must then be in every core
        if common & ~core.bits:
            common &= core.bits
            narrowing.append(core)
            if not common:
                return [[core, 1 / (len(narrowing) - 1)] for core in narrowing]
    return None
