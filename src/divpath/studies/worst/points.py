"""Lengths within a cell, for a witness. A solver proposes them, and the cell checks them."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import product
from random import Random
from typing import Any

import numpy as np

from divpath.studies.worst.cells import Cell, Range

SCALES = [10**power for power in range(10)]  # lengths with 0 to 9 decimals are tried in turn
ROOMS = [4**power for power in range(1, 10)]  # how far a length may be moved, in its last digit
DRAWS = 50  # of such moves, for each scale and room


def small_lengths(cell: Cell, span: Range, try_integers: bool) -> list[Fraction]:
    """Return some lengths in the cell.

    With ``try_integers`` they are the least integers there, or else halves, quarters or twelfths.
    """
    if cell.is_whole_range:
        return [Fraction(span.plain_length)] * cell.links
    if try_integers and span.least.denominator == 1:
        for scale in (1, 2, 4, 12):
            point = _least_point(cell, scale, cell.strict, is_integer=True)
            if point is not None and cell.holds([*point, scale]):
                return _lengths(span, point, scale)
    *inside, divisor = cell.point()
    return _lengths(span, inside, divisor)


def distinct_lengths(
    cell: Cell, span: Range, paths: Sequence[Sequence[int]]
) -> list[Fraction] | None:
    """Return short decimal lengths in an open cell, under which all links and these
    paths differ.
    """
    sums = {frozenset(path) for path in paths} | {frozenset([link]) for link in range(cell.links)}
    slopes = np.abs(cell.rows[:, :-1]).sum(axis=1)
    rng = Random(0)
    for scale, room in product(SCALES, ROOMS):
        middle = _least_point(cell, scale, cell.strict + (room + 1.0) * slopes, is_integer=False)
        for _ in range(DRAWS if middle else 0):
            point = [own + rng.randint(-room, room) for own in middle or ()]
            lengths = _lengths(span, point, scale)
            totals = {sum(lengths[link] for link in links) for links in sums}
            if len(totals) == len(sums) and cell.holds([*point, scale]):
                return lengths
    return None


def _lengths(span: Range, point: Sequence[Any], scale: Any) -> list[Fraction]:
    return [span.least + Fraction(own) / scale for own in point]


def _least_point(cell: Cell, scale: int, slacks: Any, is_integer: bool) -> list[int] | None:
    """Find a point of least sum at which each row of the cell has the given slack, and round it."""
    from scipy.optimize import LinearConstraint, milp

    rows = cell.rows.astype(np.float64)
    inside = LinearConstraint(rows[:, :-1], slacks.astype(np.float64) - scale * rows[:, -1])
    ones = np.ones(cell.links)
    options = {"node_limit": 200, "presolve": False}  # undoing a presolve, HiGHS may print
    found = milp(ones, constraints=inside, integrality=ones * is_integer, options=options).x
    return None if found is None else [round(value) for value in found]
