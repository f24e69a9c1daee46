"""The ``.grf`` files of the region-disjoint routing paper's program.

They hold numbers only: a count and "x y id" per node; the source and the target; a count and
"end end id" per link; a count and, one risk a line, its size, its link ids and perhaps a capacity.
Risks are called "1", "2" and so on. Capacities become their attribute "capacity", if any is not 1.
"""

import numpy as np

from divpath.core.arrays import Floats, Ints, Longs, Sets, ints
from divpath.core.errors import InputError, counted
from divpath.core.ids import Ids
from divpath.core.network import Network
from divpath.core.origin import Origin
from divpath.io.building.lengths import UNMEASURED
from divpath.io.building.numerals import Numerals
from divpath.io.files import File
from divpath.io.options import Options


class Numbering:
    """Integers that serve as the ids of nodes or links."""

    def __init__(self, kind: str, values: Floats, lines: Ints) -> None:
        self.kind = kind
        numbers = _integers(values, lines, f"the id of a {kind}")
        self._size = len(numbers)
        self._first = int(numbers[0]) if len(numbers) else 0
        self._order: Longs | None = None
        if (np.diff(numbers) == 1).all():
            self.ids = Ids(range(self._first, self._first + self._size))
            return
        self._order = np.argsort(numbers, kind="stable")
        self._sorted = numbers[self._order]
        repeats = self._order[1:][np.diff(self._sorted) == 0]
        if len(repeats):
            at = repeats.min()
            raise InputError(f'line {lines[at]}: two {kind}s have the id "{numbers[at]}".')
        self.ids = Ids(map(str, numbers.tolist()))

    def positions(self, values: Floats, lines: Ints) -> Ints:
        numbers = _integers(values, lines, f"the id of a {self.kind}")
        if self._order is None:
            found = numbers - self._first
            missing = (found < 0) | (found >= self._size)
        else:
            ranks = np.searchsorted(self._sorted, numbers).clip(max=self._size - 1)
            found = self._order[ranks]
            missing = self._sorted[ranks] != numbers
        if missing.any():
            line, name = lines[missing][0], numbers[missing][0]
            raise InputError(f'line {line}: there is no {self.kind} "{name}".')
        return ints(found)


def _integers(values: Floats, lines: Ints, what: str) -> Longs:
    numbers = values.clip(-1e15, 1e15).astype(np.int64)
    wrong = numbers != values
    if wrong.any():
        raise InputError(
            f"line {lines[wrong][0]}: {what} must be a whole number of up to 15 digits, "
            f"not {values[wrong][0]:g}."
        )
    return numbers


def read(file: File, options: Options) -> Network:
    values, lines = Numerals.of(file.text.encode())
    nodes, node_lines, at = _triples(values, lines, 0, "node")
    node_ids = Numbering("node", nodes[:, 2], node_lines[:, 2])
    links, link_lines, end = _triples(values, lines, at + 2, "link")
    source, target = node_ids.positions(values[at : at + 2], lines[at : at + 2]).tolist()
    link_ids = Numbering("link", links[:, 2], link_lines[:, 2])
    ends = np.empty(2 * len(links), np.int32)
    for side in (0, 1):
        ends[side::2] = node_ids.positions(links[:, side], link_lines[:, side])
    risks, capacities = _risks(values[end:], lines[end:], link_ids, file.warnings)
    return Network(
        nodes=node_ids.ids,
        links=link_ids.ids,
        risks=Ids(range(1, risks.rows + 1)),
        source=node_ids.ids[source],
        target=node_ids.ids[target],
        ends=ends,
        lengths=np.ones(len(links)),
        length_name=UNMEASURED,
        risk_links=risks,
        risk_nodes=Sets.empty(risks.rows),
        risk_attributes={"capacity": capacities} if (capacities != 1).any() else {},
        origin=Origin(format="grf"),
        xy=nodes[:, :2].copy(),
    )


def _triples(values: Floats, lines: Ints, at: int, kind: str) -> tuple[Floats, Ints, int]:
    """Return the rows of three numbers after the count at ``at``, their lines, and the next
    position.
    """
    if at >= len(values):
        raise InputError(f"the file ends before the number of {kind}s.")
    count = int(_integers(values[at : at + 1], lines[at : at + 1], f"the number of {kind}s")[0])
    end = at + 1 + 3 * count
    if count < 0 or end > len(values):
        raise InputError(
            f"line {lines[at]}: the file promises {counted(count, kind)}, but does not hold them."
        )
    rows = lines[at + 1 : end].reshape(-1, 3)
    split = rows[:, 0] != rows[:, 2]
    if split.any():
        raise InputError(
            f"line {rows[split][0, 0]}: expected a {kind}, as three numbers. "
            f"Is the count on line {lines[at]} right?"
        )
    return values[at + 1 : end].reshape(-1, 3), rows, end


def _risks(
    values: Floats, lines: Ints, links: Numbering, warnings: list[str]
) -> tuple[Sets, Floats]:
    """Return the links of each risk, and its capacity."""
    if not len(values):
        raise InputError("the file ends before the number of risks. Write 0 if there are none.")
    promised = values[0]
    count_line = lines[0]
    values = values[1:]
    lines = lines[1:]
    first = np.flatnonzero(np.diff(lines, prepend=0))
    if len(first) != promised:
        raise InputError(
            f"line {count_line}: the file promises {promised:g} risks, "
            f"but has {counted(len(first), 'line')} of them."
        )
    sizes = _integers(values[first], lines[first], "the size of a risk")
    spare = np.diff(first, append=len(values)) - 1 - sizes
    wrong = (sizes < 0) | (spare < 0) | (spare > 1)
    if wrong.any():
        at = int(wrong.argmax())
        raise InputError(
            f"line {lines[first[at]]}: the risk promises {counted(int(sizes[at]), 'link')}, "
            f"but lists {sizes[at] + spare[at]}."
        )
    capacities = (first + sizes + 1)[spare == 1]
    other = capacities[values[capacities] != 1]
    if len(other):
        warnings.append(
            f"capacities other than 1 ({counted(len(other), 'risk')}, first on line "
            f'{lines[other[0]]}) count only with capacities="capacity" (--capacities capacity).'
        )
    member = np.ones(len(values), np.bool_)
    member[first] = member[capacities] = False
    own = np.where(spare == 1, values[first + sizes + spare], 1.0)
    return Sets.sized(sizes, links.positions(values[member], lines[member])), own
