"""PARTITION to α⁻-MIN-SUM, in its four versions and planar.

Theorem 1 and Corollaries 1 and 2 of Yang, Zheng and Lu, "Finding Two Disjoint Paths in a Network
with Normalized α⁻-MIN-SUM Objective Function". Layer i has two links, ``a<i>-b<i>`` as long as
the i-th number and ``c<i>-d<i>`` of length 0. Two disjoint paths take one each, and may swap
between layers at no cost. So they split the numbers, and if the parts differ by d and add up to D,
the pair costs (1 + α)·D/2 + (1 − α)·d/2.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from itertools import combinations_with_replacement, pairwise, product
from random import Random
from typing import Any, ClassVar, Literal, Self

from divpath.core.arguments import whole
from divpath.core.errors import InputError, quoted, require_choice
from divpath.core.network import Network
from divpath.gadgets import shape
from divpath.gadgets.base import Claims, Gadget, Nodes
from divpath.gadgets.building import NetworkBuilder, require_alpha
from divpath.runtime.deadline import Deadline

LARGEST = 1_000_000  # beyond this, a difference of 1 nears the tolerances of the solvers

Side = frozenset[int]  # the positions of the numbers on one side


@dataclass(frozen=True)
class Partition(Gadget):
    """Splitting numbers into two equal sums, as a question for the best pair of paths.

    Parameters
    ----------
    numbers : tuple of int
        Each from 0 to 1,000,000.
    alpha : float
        The discount, at least 0 and below 1.
    directed : bool
        Whether the network is.
    disjoint : {"link", "node"}
        What the two paths may not share.

    Raises
    ------
    InputError
        If the instance or its version is not as described.

    Examples
    --------
    >>> from divpath.gadgets import crosscheck
    >>> crosscheck(Partition((1, 2, 3))).witness
    '1 + 2 = 3 against 3 = 3'
    """

    numbers: tuple[int, ...]
    _: KW_ONLY
    alpha: float = 0.5
    directed: bool = True
    disjoint: Literal["link", "node"] = "link"

    name = "partition"
    problem = "pair"
    default_size = 8
    versions: ClassVar = {"directed": (True, False), "disjoint": ("link", "node")}

    def __post_init__(self) -> None:
        require_alpha(self.alpha)
        require_choice("disjoint", self.disjoint, ("link", "node"))
        if not self.numbers:
            raise InputError("partition needs at least one number.")
        for number in self.numbers:
            whole("each number", number, 0, LARGEST)

    @classmethod
    def from_words(cls, words: Sequence[str], **version: Any) -> Self:
        for word in words:
            if not re.fullmatch(r"[0-9]{1,18}", word):
                raise InputError(f"{quoted(word)} is not a whole number from 0 to {LARGEST:,}.")
        return cls(tuple(map(int, words)), **version)

    @classmethod
    def random(cls, rng: Random, size: int, **version: Any) -> Self:
        """Draw numbers with an even sum and about ``size`` bits, where the problem is hardest."""
        numbers = [rng.randint(1, min(2**size, LARGEST - 1)) for _ in range(size)]
        numbers[-1] += sum(numbers) % 2
        return cls(tuple(numbers), **version)

    @classmethod
    def all_instances(cls, size: int, **version: Any) -> Iterator[Self]:
        """List the instances with up to ``size`` numbers from 0 to ``size``, in
        increasing order.
        """
        for count in range(1, size + 1):
            for numbers in combinations_with_replacement(range(size + 1), count):
                yield cls(numbers, **version)

    def words(self) -> list[str]:
        return list(map(str, self.numbers))

    def network(self) -> Network:
        """Build the gadget.

        Each layer is drawn around the previous one and rotated by a quarter turn, so no links
        cross.
        """
        builder = NetworkBuilder()
        ends = ["s"]
        builder.place("s", 0, 0)
        for at, number in enumerate(self.numbers):
            links = _link(at, taken=True), _link(at, taken=False)
            for end, (tail, _) in product(ends, links):
                builder.link(end, tail, 0)
            for link, length, side in zip(links, (number, 0), (1, -1), strict=True):
                builder.link(*link, length)
                for radius, node in enumerate(link, 2 * at + 1):
                    builder.place(node, *_on_axis(at, side * radius))
            ends = [head for _, head in links]
        for end in ends:
            builder.link(end, "t", 0)
        builder.place("t", *_on_axis(len(self.numbers), 2 * len(self.numbers) + 1))
        return builder.build(self.name, self.directed)

    def question(self) -> dict[str, Any]:
        return {"alpha": self.alpha, "discount": "shorter", "disjoint": self.disjoint}

    def solve(self, deadline: Deadline) -> Side:
        """Find the most even split. Bit v of row i says that the first i numbers can make v."""
        half = sum(self.numbers) // 2
        rows = [1]
        up_to_half = (2 << half) - 1
        for number in self.numbers:
            deadline.check()
            rows.append((rows[-1] | rows[-1] << number) & up_to_half)
        left = rows[-1].bit_length() - 1
        part = set()
        for at in reversed(range(len(self.numbers))):
            if not rows[at] >> left & 1:
                part.add(at)
                left -= self.numbers[at]
        return frozenset(part)

    def is_yes(self, witness: Side) -> bool:
        return not self._difference(witness)

    def optimum(self, witness: Side) -> float:
        total = sum(self.numbers)
        difference = self._difference(witness)
        return ((1 + self.alpha) * total + (1 - self.alpha) * difference) / 2

    def forward(self, witness: Side) -> list[Nodes]:
        layers = range(len(self.numbers))
        return [
            ["s", *(node for at in layers for node in _link(at, (at in witness) == side)), "t"]
            for side in (True, False)
        ]

    def backward(self, paths: Sequence[Nodes]) -> Side:
        steps = set(pairwise(paths[0]))
        return frozenset(at for at in range(len(self.numbers)) if _link(at, taken=True) in steps)

    def describe(self, witness: Side) -> str:
        sides = [
            [number for at, number in enumerate(self.numbers) if (at in witness) == side]
            for side in (True, False)
        ]
        sums = (f"{' + '.join(map(str, side)) or 0} = {sum(side)}" for side in sides)
        return " against ".join(sums)

    def claims(self, net: Network) -> Claims:
        return {
            **shape.simple(net),
            **shape.planar(net),
            **shape.acyclic_if(self.directed, net),
            "as long in all as the numbers": bool(net.lengths.sum() == sum(self.numbers)),
        }

    def _difference(self, part: Side) -> int:
        return abs(sum(self.numbers) - 2 * sum(self.numbers[at] for at in part))


def _link(layer: int, taken: bool) -> tuple[str, str]:
    tail, head = ("a", "b") if taken else ("c", "d")
    return f"{tail}{layer + 1}", f"{head}{layer + 1}"


def _on_axis(layer: int, radius: int) -> tuple[int, int]:
    return (0, radius) if layer % 2 else (radius, 0)
