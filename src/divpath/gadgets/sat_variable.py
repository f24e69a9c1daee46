"""The variable of the gadget `Sat`, and the switches and occurrences of which it is made.

A *double link* is two *lanes*, each with a node in its middle. Two sets of links *clash* if each
link of one has a risk in common with each link of the other.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise, product

from divpath.gadgets.building import NetworkBuilder, lanes

Clash = tuple[Sequence[str], Sequence[str]]  # two sets of links at a node, by their other ends

WIDTH = 10  # of a variable in the drawing
PLACES = {
    "in": (0, 0),
    "a": (2, 2),
    "b": (2, -2),
    "u": (4, 2),
    "v": (4, -2),
    "c": (6, -2),
    "out": (8, 0),
}
# For each node, where its double links lead. At a switch, the first two clash. At an occurrence,
# each clashes with one of the two single links.
NEIGHBOURS = {
    "in": ("a", "b", "before"),
    "u": ("a", "out", "v"),
    "v": ("b", "c", "u"),
    "out": ("c", "u", "after"),
    "a": ("in", "u"),
    "b": ("in", "v"),
    "c": ("v", "out"),
}
OCCURRENCES = {"a": True, "b": False, "c": True}  # the value that makes each one true
ROUTES = {True: ("in", "b", "v", "u", "out"), False: ("in", "a", "u", "v", "c", "out")}


@dataclass(frozen=True)
class Variable:
    """One variable in the chain. ``clauses`` gives the clause of each occurrence that is in use."""

    number: int
    clauses: Mapping[str, int]

    def node(self, role: str) -> str:
        return f"{role}{self.number}"

    @property
    def entries(self) -> Sequence[str]:
        return lanes(f"chain{self.number - 1}")

    @property
    def exits(self) -> Sequence[str]:
        return lanes(f"chain{self.number}")

    def middles(self, role: str, other: str) -> Sequence[str]:
        """Return the two middles of the double link between two of the variable's nodes."""
        if other == "before":
            return self.entries
        if other == "after":
            return self.exits
        return lanes(".".join(sorted([self.node(role), self.node(other)])))

    def single_ends(self, role: str) -> list[str]:
        """Return where the single links of an occurrence lead: into its clause, or else to dead
        ends.
        """
        if role in self.clauses:
            return [f"k{self.clauses[role]}", f"k{self.clauses[role] + 1}"]
        return [f"{self.node(role)}.{side}" for side in "pq"]

    def doubles(self, role: str) -> list[Sequence[str]]:
        """Return the middles of each double link at one of the variable's nodes."""
        return [self.middles(role, other) for other in NEIGHBOURS[role]]

    def star(self, role: str) -> list[str]:
        """Return one of the variable's nodes, followed by all its neighbours."""
        singles = self.single_ends(role) if role in OCCURRENCES else []
        return [self.node(role), *chain(*self.doubles(role)), *singles]

    def route(self, value: bool, lane: int) -> list[str]:
        """Return the nodes of one path of the pair, from ``in`` to the middle that
        follows ``out``.
        """
        nodes = []
        for role, following in pairwise([*ROUTES[value], "after"]):
            nodes += [self.node(role), self.middles(role, following)[lane]]
        return nodes

    def add_to(self, builder: NetworkBuilder, left: float) -> None:
        """Add the variable's nodes and all their links, drawn from x = ``left`` onwards."""
        for role in NEIGHBOURS:
            doubles = self.doubles(role)
            if role in OCCURRENCES:
                add_occurrence(builder, self.node(role), doubles, self.single_ends(role))
            else:
                add_switch(builder, self.node(role), doubles)
            self._place(builder, role, left)

    def _place(self, builder: NetworkBuilder, role: str, left: float) -> None:
        places = {"before": (-2, 0), "after": (WIDTH, 0), **PLACES}
        here = complex(*places[role]) + left
        points = {self.node(role): here}
        for other in NEIGHBOURS[role]:
            there = complex(*places[other]) + left
            along = (there - here) / abs(there - here)
            if (along.real, along.imag) < (0, 0):
                along = -along
            for middle, side in zip(self.middles(role, other), (0.25j, -0.25j), strict=True):
                points[middle] = (here + there) / 2 + side * along
        if role in OCCURRENCES and role not in self.clauses:
            for end, shift in zip(self.single_ends(role), (-0.6, 0.6), strict=True):
                points[end] = complex(here.real + shift, 1.6 * here.imag)
        for node, point in points.items():
            builder.place(node, round(point.real, 3), round(point.imag, 3))


def add_switch(builder: NetworkBuilder, node: str, doubles: Sequence[Sequence[str]]) -> None:
    """Join a node to three double links, of which the first two clash."""
    one, other, stem = doubles
    add_star(builder, node, [*one, *other, *stem], [(one, other)])


def add_occurrence(
    builder: NetworkBuilder, node: str, doubles: Sequence[Sequence[str]], singles: Sequence[str]
) -> None:
    """Join a node to two double links and two single ones. Each single clashes with one double."""
    clashes = [(double, [single]) for double, single in zip(doubles, singles, strict=True)]
    add_star(builder, node, [*doubles[0], *doubles[1], *singles], clashes)


def add_star(builder: NetworkBuilder, node: str, ends: list[str], clashes: Sequence[Clash]) -> None:
    """Join a node to these ends. Each two links that must clash get a risk of their own."""
    risks = defaultdict(list)
    pairs = (pair for one, other in clashes for pair in product(one, other))
    for number, pair in enumerate(pairs, 1):
        for end in pair:
            risks[end].append(f"{node}:{number}")
    for end in ends:
        builder.colored_link(node, end, risks[end])
