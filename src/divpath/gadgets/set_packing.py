"""Set packing to MDCP, the most colour-disjoint paths, with the star property.

Theorems 5 and 6 of Bermond, Coudert, D'Angelo and Moataz, "Finding Disjoint Paths in Networks with
Star Shared Risk Link Groups". Each set is a path of two links, and two paths share a colour at s
exactly if their sets meet. The first colouring has a colour for each such pair of sets, the second
one for each element. Packings and disjoint paths then match one for one.
"""

from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from itertools import combinations
from random import Random
from typing import Any, ClassVar, Literal, Self

from divpath.core.arguments import whole
from divpath.core.errors import InputError, require_choice
from divpath.core.network import Network
from divpath.gadgets import shape
from divpath.gadgets.base import Claims, Gadget, Nodes
from divpath.gadgets.building import NetworkBuilder, names_in
from divpath.gadgets.enumeration import grown
from divpath.runtime.deadline import Deadline

Packing = Sequence[int]  # the positions of disjoint sets


@dataclass(frozen=True)
class SetPacking(Gadget):
    """Finding the most disjoint sets, as a question for the most disjoint paths.

    Parameters
    ----------
    sets : tuple of tuple of str
        At least one.
    coloring : {"first", "second"}
        A risk for each two sets that meet, or one for each element.
    directed : bool
        Whether the network is.
    k : int
        A yes-instance has this many disjoint sets. The network does not depend on it.

    Raises
    ------
    InputError
        If the instance or its version is not as described.

    Examples
    --------
    >>> SetPacking((("a", "b"), ("b", "c"), ("c", "d"))).forward([0, 2])
    [['s', 'set1', 't'], ['s', 'set3', 't']]
    """

    sets: tuple[tuple[str, ...], ...]
    _: KW_ONLY
    coloring: Literal["first", "second"] = "first"
    directed: bool = False
    k: int = 3

    name = "set-packing"
    problem = "max_paths"
    default_size = 8
    versions: ClassVar = {"coloring": ("first", "second"), "directed": (False, True)}

    def __post_init__(self) -> None:
        require_choice("coloring", self.coloring, ("first", "second"))
        whole("k", self.k, 1, 1000)
        if not self.sets:
            raise InputError("set-packing needs at least one set.")

    @classmethod
    def from_words(cls, words: Sequence[str], **version: Any) -> Self:
        return cls(tuple(names_in(word, "a set like a,b,c") for word in words), **version)

    @classmethod
    def random(cls, rng: Random, size: int, **version: Any) -> Self:
        """Draw ``size`` triples, from slightly more elements than k disjoint triples need."""
        k = whole("k", version.get("k", cls.k), 1, 1000)
        elements = range(1, rng.randint(3 * k - 1, 4 * k) + 2)
        sets = (tuple(map(str, sorted(rng.sample(elements, 3)))) for _ in range(size))
        return cls(tuple(sets), **version)

    @classmethod
    def all_instances(cls, size: int, **version: Any) -> Iterator[Self]:
        """List the families of up to ``size`` sets from ``size`` elements, up to renaming.

        A set may be repeated.
        """
        elements = [f"v{at + 1}" for at in range(whole("the size", size, 1, 5))]
        subsets = [part for count in range(size) for part in combinations(elements, count + 1)]
        for sets in grown(size, lambda _: subsets, (), lambda part: tuple(sorted(part))):
            yield cls(sets, **version)

    def words(self) -> list[str]:
        return list(map(",".join, self.sets))

    def network(self) -> Network:
        builder = NetworkBuilder()
        count = len(self.sets)
        builder.place("s", -count, 0)
        builder.place("t", count, 0)
        for at in range(count):
            builder.place(_node(at), 0, count - 1 - 2 * at)
            builder.colored_link("s", _node(at), self._colors(at))
            builder.colored_link(_node(at), "t")
        return builder.build(self.name, self.directed)

    def question(self) -> dict[str, Any]:
        return {"disjoint": "risk"}

    def solve(self, deadline: Deadline) -> Packing:
        """Return a largest packing, by branching on the first set that still fits."""
        best: list[int] = []
        stack = [(best, list(range(len(self.sets))))]
        while stack:
            deadline.check()
            taken, fitting = stack.pop()
            best = max(best, taken, key=len)
            if len(taken) + len(fitting) > len(best):
                first, *rest = fitting
                stack.append((taken, rest))
                stack.append(([*taken, first], [at for at in rest if not self._meet(first, at)]))
        return best

    def is_yes(self, witness: Packing) -> bool:
        return len(witness) >= self.k

    def optimum(self, witness: Packing) -> float:
        return len(witness)

    def forward(self, witness: Packing) -> list[Nodes]:
        return [["s", _node(at), "t"] for at in witness]

    def backward(self, paths: Sequence[Nodes]) -> Packing | None:
        passed = {node for path in paths for node in path}
        packing = [at for at in range(len(self.sets)) if _node(at) in passed]
        return None if any(self._meet(*pair) for pair in combinations(packing, 2)) else packing

    def describe(self, witness: Packing) -> str:
        return "a largest packing is " + " ".join(",".join(self.sets[at]) for at in witness)

    def claims(self, net: Network) -> Claims:
        largest = max(1, *map(len, self.sets))
        limit = {"epc": 2} if self.coloring == "first" else {"cpe": largest}
        colors = shape.colors_by_link(net)
        at_s = [colors.get(f"s-{_node(at)}", set()) for at in range(len(self.sets))]
        pairs = combinations(range(len(self.sets)), 2)
        faithful = all(at_s[i].isdisjoint(at_s[j]) != self._meet(i, j) for i, j in pairs)
        return {
            **shape.simple(net),
            **shape.planar(net),
            **shape.acyclic_if(self.directed, net),
            **shape.colored(net, max_degree=max(2, len(self.sets)), **limit),
            "a node for each set": len(net.nodes) == len(self.sets) + 2,
            "links clash just where their sets meet": faithful,
        }

    def _meet(self, one: int, other: int) -> bool:
        return not set(self.sets[one]).isdisjoint(self.sets[other])

    def _colors(self, at: int) -> Sequence[str]:
        if self.coloring == "second":
            return self.sets[at]
        rivals = [other for other in range(len(self.sets)) if other != at and self._meet(at, other)]
        return ["|".join(map(_node, sorted([at, other]))) for other in rivals]


def _node(position: int) -> str:
    return f"set{position + 1}"
