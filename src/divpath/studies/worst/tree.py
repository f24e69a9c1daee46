"""The tree of an algorithm's choices on one network, as the format divpath-worst-case/1 has it.

A node is a dictionary. It is made empty with its parent, and filled when a run reaches it. The
inequalities above a node are numbered from the root down, and a `Cell` labels its rows likewise.
"""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from divpath.certificates.worst_case import SIGNS
from divpath.studies.worst.cells import Array, Multipliers, Range

Node = dict[str, Any]

RELATIONS = {frozenset(signs): relation for relation, signs in SIGNS.items()}


class ChoiceTree:
    """The nodes under ``root``, and the ``forms`` that they refer to by number.

    A cell measures each length from the least length, and the file measures it from 0. So that its
    forms have integer terms too, each is a cell's row times the denominator of the least length.
    """

    def __init__(self, span: Range) -> None:
        self.span = span
        self.scale = span.least.denominator
        self.root: Node = {}
        self.forms: dict[tuple[int, ...], int] = {}

    def comparison(self, node: Node, row: Array, outcomes: Sequence[set[int]]) -> list[Node]:
        """Make the node a comparison with 0. Return a child for each set of signs."""
        children: dict[str, Node] = {RELATIONS[frozenset(signs)]: {} for signs in outcomes}
        node.update(kind="compare", form=self._number(row), children=children)
        return list(children.values())

    def minimum(self, node: Node, rows: Array) -> list[Node]:
        """Make the node the choice of a least form. Return a child for each form."""
        children: list[Node] = [{} for _ in rows]
        node.update(kind="least", forms=list(map(self._number, rows)), children=children)
        return children

    def free_choice(self, node: Node, count: int) -> list[Node]:
        """Make the node a choice that does not depend on the lengths. Return its children."""
        children: list[Node] = [{} for _ in range(count)]
        node.update(kind="any", children=children)
        return children

    def dead_branch(self, node: Node, reason: Multipliers) -> None:
        node.update(kind="empty", multipliers=spelled_multipliers(1, reason.factors))

    def _number(self, row: Array) -> int:
        form = tuple(int(term * self.scale) for term in self.span.from_zero(row.tolist()))
        return self.forms.setdefault(form, len(self.forms))


def spelled_multipliers(divisor: int, factors: Mapping[int, int]) -> list[int]:
    """Return the list [divisor, row, factor, row, factor, ...], in lowest terms."""
    common = math.gcd(divisor, *factors.values())
    numbers = [divisor // common]
    for row, factor in factors.items():
        numbers += [row, factor // common]
    return numbers


def spelled_form(form: Sequence[Any]) -> list[str]:
    """Return a form whose terms may be fractions."""
    return [str(Fraction(term)) for term in form]
