"""The cell of the gadget `SatFive`, and the locks of which it is made.

A *lock* is two *gates* that a double link joins. Each gate has two *outer links*, and a *side link*
that clashes with both. So a path that takes a side link is alone at that gate.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

from divpath.gadgets.building import NetworkBuilder, lanes
from divpath.gadgets.declared import PartClaim
from divpath.gadgets.part import Part
from divpath.gadgets.passage import Passage, ports_of, side_by_side
from divpath.gadgets.sat_variable import add_star

WIDTH = 16  # of a cell in the drawing
# The gates a1 to a4 form one rail and b1 to b4 the other. Where two paths take the rail a, two pass
# the lock y, and the lock x stays free for the plain occurrence.
PLACES = {
    **{f"a{n}": (x, 2) for n, x in enumerate((0, 3, 9, 12), 1)},
    **{f"b{n}": (x, -2) for n, x in enumerate((0, 3, 9, 12), 1)},
    "x1": (4.5, 5),
    "x2": (7.5, 5),
    "y1": (4.5, -5),
    "y2": (7.5, -5),
    "m": (5, 0),
    "n": (7, 0),
}
LOCKS = (("a1", "a2"), ("a3", "a4"), ("b1", "b2"), ("b3", "b4"), ("x1", "x2"), ("y1", "y2"))
LOCK_BESIDE = {"a": "x", "b": "y"}  # to which the side links of each rail lead
# For each value of a variable, the rail that two paths take, and the rail of the third.
RAILS = {True: ("a", "b"), False: ("b", "a")}


@dataclass(frozen=True)
class Cell:
    """One cell. ``before`` and ``after`` give each rail the middles of its first and last links.

    ``clauses`` gives the locks "x" and "y" their clauses, where they have one.
    """

    name: str
    before: Mapping[str, Sequence[str]]
    after: Mapping[str, Sequence[str]]
    clauses: Mapping[str, int]

    def node(self, role: str) -> str:
        return f"{role}.{self.name}"

    def middles(self, one: str, other: str) -> Sequence[str]:
        """Return the two middles of the double link between two of the cell's nodes."""
        return lanes(self.node(one + other))

    def outer_ends(self, gate: str) -> Sequence[str]:
        letter, number = gate[0], gate[1]
        if letter in "xy":
            rail = "a" if letter == "x" else "b"
            return [self.side_end(rail + n) for n in ("12" if number == "1" else "34")]
        if number in "23":
            return self.middles(gate, "m" if number == "2" else "n")
        return self.before[letter] if number == "1" else self.after[letter]

    def side_end(self, gate: str) -> str:
        """Return where a side link leads: to a middle, into a clause, or else to a dead end."""
        letter, number = gate[0], gate[1]
        if letter in self.clauses:
            return f"{'k' if number == '1' else 'l'}{self.clauses[letter]}"
        return self.node(f"{gate}side")

    def lock_nodes(self, first: str, second: str) -> list[str]:
        """Return a lock's gates, lanes, outer ends and side ends, in the order that `add_lock`
        takes.
        """
        return [
            *(self.node(first), self.node(second), *self.middles(first, second)),
            *(*self.outer_ends(first), *self.outer_ends(second)),
            *(self.side_end(first), self.side_end(second)),
        ]

    def through(self, first: str, second: str, lane: int) -> list[str]:
        return [self.node(first), self.middles(first, second)[lane], self.node(second)]

    def routes(self, value: bool) -> list[list[str]]:
        """Return the nodes of the three paths: the two that start on one rail, and the third."""
        pair, lone = RAILS[value]
        lock = LOCK_BESIDE[lone]

        def to_m(lane: int) -> list[str]:
            way = self.through(f"{pair}1", f"{pair}2", lane)
            return [*way, self.outer_ends(f"{pair}2")[lane], self.node("m")]

        def from_n(lane: int) -> list[str]:
            way = self.through(f"{pair}3", f"{pair}4", lane)
            return [self.node("n"), self.outer_ends(f"{pair}3")[lane], *way]

        def detour(leaving: str, returning: str, lane: int) -> list[str]:
            way = self.through(f"{lock}1", f"{lock}2", lane)
            sides = self.side_end(leaving), self.side_end(returning)
            return [self.node(leaving), sides[0], *way, sides[1], self.node(returning)]

        out, back = f"{lone}2", f"{lone}3"
        short_detour = [self.outer_ends(out)[0], *detour(out, back, 0), self.outer_ends(back)[0]]
        return [
            [*to_m(0), *from_n(0)],
            [*to_m(1), *short_detour, *from_n(1)],
            detour(f"{lone}1", f"{lone}4", 1),
        ]

    def add_to(self, builder: NetworkBuilder, left: float) -> None:
        """Add the cell's nodes and all their links, drawn from x = ``left`` onwards."""
        for lock in LOCKS:
            add_lock(builder, self.lock_nodes(*lock))
        for gate, hub in (("a2", "m"), ("b2", "m"), ("a3", "n"), ("b3", "n")):
            for middle in self.outer_ends(gate):
                builder.colored_link(self.node(hub), middle)
        builder.colored_link(self.node("m"), self.node("n"))
        self._place(builder, left)

    def _place(self, builder: NetworkBuilder, left: float) -> None:
        point = {role: complex(left + x, y) for role, (x, y) in PLACES.items()}
        places = {self.node(role): place for role, place in point.items()}
        for one, other in (*LOCKS, ("a2", "m"), ("b2", "m"), ("a3", "n"), ("b3", "n")):
            along = (point[other] - point[one]) / abs(point[other] - point[one])
            for middle, side in zip(self.middles(one, other), (0.3j, -0.3j), strict=True):
                places[middle] = (point[one] + point[other]) / 2 + side * along
        for rail, lock in LOCK_BESIDE.items():
            for number, gate in zip("1234", "1122", strict=True):
                halfway = (point[rail + number] + point[lock + gate]) / 2
                places[self.side_end(rail + number)] = halfway
            if lock not in self.clauses:
                for gate in (f"{lock}1", f"{lock}2"):
                    places[self.side_end(gate)] = complex(point[gate].real, 1.35 * point[gate].imag)
        for node, place in places.items():
            builder.place(node, round(place.real, 3), round(place.imag, 3))


def add_lock(builder: NetworkBuilder, nodes: Sequence[str]) -> None:
    gates = nodes[:2]
    middles = nodes[2:4]
    outer = (nodes[4:6], nodes[6:8])
    sides = nodes[8:]
    for gate, ends, side in zip(gates, outer, sides, strict=True):
        add_star(builder, gate, [*middles, *ends, side], [(ends, [side])])


E, F = lanes("e"), lanes("f")
LOCK_NODES = ("g", "h", *lanes("gh"), *E, *F, "p", "q")


@cache
def lock() -> Part:
    builder = NetworkBuilder()
    add_lock(builder, LOCK_NODES)
    xs, ys = (-2, 2, 0, 0, -4, -4, 4, 4, -2, 2), (0, 0, 0.6, -0.6, 1, -1, 1, -1, 2.5, 2.5)
    for node, x, y in zip(LOCK_NODES, xs, ys, strict=True):
        builder.place(node, x, y)
    return Part(builder.build("lock", directed=False, source=None, target=None), LOCK_NODES[4:])


def lock_claim(cells: Sequence[Cell]) -> PartClaim:
    nodes = (cell.lock_nodes(*gates) for cell in cells for gates in LOCKS)
    return PartClaim(
        "lock",
        "Two paths that enter by the outer links of one gate leave by those of the other. A path "
        "that takes a side link is alone at its gate.",
        lock(),
        [dict(zip(LOCK_NODES, own, strict=True)) for own in nodes],
        allowed=[side_by_side(E, F), [[("p", "q")]], [[("e", "p")], [("f", "q")]]],
        forbidden=_breaks_the_lock,
    )


def _breaks_the_lock(passage: Passage) -> bool:
    one, other = (set(ports_of([path])) for path in passage)
    for outer, side, far in ((set(E), "p", set(F)), (set(F), "q", set(E))):
        if (side in one and other & outer) or (side in other and one & outer):
            return True
        if one & outer and other & outer and one | other != outer | far:
            return True
    return False
