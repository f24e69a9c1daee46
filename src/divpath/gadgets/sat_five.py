"""Satisfiability to k-DCP for k of 3 or more, with the star property, degree 5, EPC 2 and CPE 2.

``docs/degree-five.md`` has the theorem and its proof. Three paths run along two rails, so one rail
carries two of them. That choice is a variable's value. It blocks one lock in each of the variable's
cells, and one path must later cross every clause by a lock that is still free.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from itertools import chain
from typing import ClassVar

from divpath.core.arguments import whole
from divpath.core.network import Network
from divpath.gadgets import shape
from divpath.gadgets.base import Claims, Nodes
from divpath.gadgets.building import NetworkBuilder, lanes
from divpath.gadgets.declared import PartClaim
from divpath.gadgets.formulas import Assignment
from divpath.gadgets.sat import Sat
from divpath.gadgets.sat_cell import RAILS, WIDTH, Cell, lock_claim

Middles = Mapping[str, Sequence[str]]  # for each rail, the middles of two links


@dataclass(frozen=True)
class SatFive(Sat):
    """Satisfying a formula, as a question for three or more disjoint paths at degree 5.

    Parameters
    ----------
    clauses : tuple of tuple of int
        As for `Sat`.
    k : int
        How many paths are asked for, 3 or more.

    Raises
    ------
    InputError
        If the instance or its version is not as described.

    Examples
    --------
    >>> gadget = SatFive(((1, 2), (-1,)))
    >>> gadget.claims(gadget.network())["degree <= 5"]
    True
    """

    _: KW_ONLY
    k: int = 3

    name = "sat-five"
    default_size = 2
    versions: ClassVar = {"k": (3, 4, 5)}
    written_steps = (
        "The formula is satisfiable just if its restricted form is.",
        "By induction, three paths pass all the cells. In each variable two keep to one rail.",
        "One of them then crosses every clause, so the locks that it takes satisfy them.",
    )

    def __post_init__(self) -> None:
        whole("k", self.k, 3, 1000)
        super().__post_init__()

    def network(self) -> Network:
        """Build the gadget: the chain of the variables' cells, followed by the chain of clauses."""
        builder = NetworkBuilder()
        cells = list(chain(*self._cells))
        end = WIDTH * len(cells)
        last = len(self._formula.clauses)
        places: dict[str, tuple[float, float]] = {
            "s": (-7, 0),
            "sa": (-4, 2),
            "sb": (-4, -2),
            "z": (end, 2),
            "r": (end, -2),
        }
        places |= {"t": (end + 3, -14), "ssa": (-6, 1.3), "ssa'": (-5, 0.7)}
        places |= {"zt": (end + 2, -3), "zt'": (end + 3.5, -3)}
        for node, (x, y) in places.items():
            builder.place(node, x, y)

        links = [("s", "sb")]
        for middle in lanes("ssa"):
            links += [("s", middle), (middle, "sa")]
        for middle in lanes("zt"):
            links += [("z", middle), (middle, "t")]
        for rail, start, finish in (("a", "sa", "z"), ("b", "sb", "r")):
            links += [(start, middle) for middle in _leaving(0)[rail]]
            links += [(middle, finish) for middle in _arriving(len(self._cells))[rail]]
        # Clause j is entered at k<j> and left at l<j>.
        exits = ["r", *(f"l{j}" for j in range(last))]
        entries = [f"k{j}" for j in range(last)]
        links += zip(exits, [*entries, "t"], strict=True)
        for position, node in enumerate(chain(*zip(entries, exits[1:], strict=True)), 1):
            builder.place(node, end * (1 - position / (2 * last + 1)), -11)
        for _, middle, _ in self._extra_paths():
            builder.place(middle, -4 - int(middle[1:]), -15)
            links += [("s", middle), (middle, "t")]
        for link in links:
            builder.colored_link(*link)

        for position, cell in enumerate(cells):
            cell.add_to(builder, left=WIDTH * position)
        for position, middles in enumerate([_leaving(0), *(cell.after for cell in cells)]):
            for middle, y in zip([*middles["a"], *middles["b"]], (2, 1, -1, -2), strict=True):
                builder.place(middle, WIDTH * position - 3, y)
        return builder.build(self.name, directed=False)

    def forward(self, witness: Assignment) -> list[Nodes]:
        true = self._formula.extended(witness)
        # The paths are kept in this order: the two on one rail, and then the third.
        paths = [["s", "ssa", "sa"], ["s", "ssa'", "sa"], ["s", "sb"]]
        rails = RAILS[True]
        free_lock: dict[int, list[str]] = {}
        for position, cells in enumerate(self._cells):
            value = position + 1 in true
            paths = _changed(paths, position, rails, RAILS[value])
            rails = RAILS[value]
            for cell in cells:
                if cell is not cells[0]:
                    middles = [*cell.before[rails[0]], cell.before[rails[1]][0]]
                    for path, middle in zip(paths, middles, strict=True):
                        path.append(middle)
                for path, route in zip(paths, cell.routes(value), strict=True):
                    path += route
                lock = "x" if value else "y"
                if lock in cell.clauses:
                    free_lock[cell.clauses[lock]] = cell.through(f"{lock}1", f"{lock}2", 0)
        one, other, third = _changed(paths, len(self._cells), rails, RAILS[True])
        third.append("r")
        for clause, way in sorted(free_lock.items()):
            third += [f"k{clause}", *way, f"l{clause}"]
        finished = [[*one, "z", "zt", "t"], [*other, "z", "zt'", "t"], [*third, "t"]]
        return [*finished, *self._extra_paths()]

    def claims(self, net: Network) -> Claims:
        limits = shape.colored(net, max_degree=max(5, self.k), cpe=2, epc=2)
        return {**shape.simple(net), **limits, "undirected": not net.directed}

    def parts(self) -> list[PartClaim]:
        return [lock_claim(list(chain(*self._cells)))]

    def _values(self, paths: Sequence[Nodes]) -> Assignment:
        """Return the true variables: those that two paths enter on the rail a."""
        visits = Counter(chain(*paths))
        firsts = enumerate((cells[0] for cells in self._cells), 1)
        return frozenset(number for number, cell in firsts if visits[cell.node("a1")] == 2)

    @cached_property
    def _cells(self) -> list[list[Cell]]:
        """The cells of each variable. A second plain occurrence takes a second cell."""
        cells = []
        for variable in self._variables:
            number, used = variable.number, variable.clauses
            first = {lock: used[role] for lock, role in (("x", "a"), ("y", "b")) if role in used}
            before = _arriving(number - 1)
            after = _leaving(number)
            if "c" not in used:
                cells.append([Cell(f"{number}", before, after, first)])
                continue
            between = {rail: lanes(f"{rail}.{number}+") for rail in "ab"}
            second = Cell(f"{number}+", between, after, {"x": used["c"]})
            cells.append([Cell(f"{number}", before, between, first), second])
        return cells

    def _extra_paths(self) -> list[Nodes]:
        return super()._extra_paths()[1:]


def _middle(number: int, leaves: str, arrives: str) -> str:
    """Name the middle node of the link after variable ``number``, between the two given rails."""
    return f"{leaves}{arrives}.{number}"


def _leaving(number: int) -> Middles:
    return {rail: [_middle(number, rail, other) for other in "ab"] for rail in "ab"}


def _arriving(number: int) -> Middles:
    return {rail: [_middle(number, other, rail) for other in "ab"] for rail in "ab"}


def _changed(
    paths: list[list[str]], number: int, old: Sequence[str], new: Sequence[str]
) -> list[list[str]]:
    """Take the paths from one variable to the next. ``old`` and ``new`` are as in `RAILS`."""
    one, other, third = paths
    one.append(_middle(number, old[0], new[0]))
    other.append(_middle(number, old[0], new[1]))
    third.append(_middle(number, old[1], new[0]))
    return [one, third, other]
