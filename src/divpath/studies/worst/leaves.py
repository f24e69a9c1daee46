"""The multipliers that prove a bound in one cell, against every rival solution.

For a single α the claim against one rival is one linear inequality. For all α it is a polynomial
in α whose coefficients are linear in the lengths. That holds on an interval if its Bernstein
coefficients do, which are again linear inequalities. Where they do not, the interval is split.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from divpath.certificates.worst_case import CostPiece, Ratio, goal_weights
from divpath.studies.worst.cells import Array, Cell, Multipliers, Range, integers
from divpath.studies.worst.following import Unfollowed
from divpath.studies.worst.tree import spelled_multipliers

NARROWEST = Fraction(1, 2**15)  # An interval of α that is narrower is not split again.
SIMPLE_ALPHAS = sorted({Fraction(top, bottom) for bottom in range(1, 13) for top in range(bottom)})


class BoundFails(Exception):
    """Some lengths in the cell break the bound at this α."""

    def __init__(self, alpha: Fraction) -> None:
        self.alpha = alpha


class Costs:
    """The linear pieces of some costs, as forms of a cell.

    ``parts`` has the full and the discounted part of each piece. They are multiplied by ``unit``,
    which makes them integers.
    """

    def __init__(self, pieces: Sequence[CostPiece], span: Range) -> None:
        parts = [[piece.full, piece.discounted] for piece in pieces]
        unit = math.lcm(*(term.denominator for both in parts for form in both for term in form))
        rows = [[[int(term * unit) for term in form] for form in both] for both in parts]
        self.parts = span.from_least(integers(rows))  # (pieces, 2, links + 1)
        self.unit = unit * span.least.denominator
        most = max(len(piece.conditions) for piece in pieces)
        zeros = [[0] * self.parts.shape[-1]] * most
        conditions = integers([[*piece.conditions, *zeros][:most] for piece in pieces])
        shape = len(pieces), most, self.parts.shape[-1]
        self.conditions = span.from_least(conditions.reshape(shape))


class _Sum(NamedTuple):
    """A sum of multiples of inequalities, over ``divisor``. It may serve against many rivals."""

    divisor: int
    of_cell: Array  # the sum of the multiples of the cell's rows
    factors: dict[int, int]  # by label. A rival's first condition is -1, its second -2, and so on


class LeafProof:
    """Collects multipliers for one cell. An LP is solved only if earlier ones do not serve."""

    def __init__(self, cell: Cell, span: Range, bound: Ratio, measure: str) -> None:
        # Costs are continuous, so the bound holds on the boundary if it holds within.
        self.cell = cell.closure()
        self.span = span
        self.bound = bound
        self.measure = measure
        self.splits: set[Fraction] = set()
        self._sums: list[_Sum] = []
        self._parts: dict[tuple[Costs, int], Cell | Multipliers] = {}  # where a piece applies

    def spelled(self) -> dict[str, Any]:
        """Return the fields of the leaf."""
        scale = self.span.least.denominator
        lists = []
        for divisor, _, factors in self._sums:
            # The file has a cell's rows times the scale, and the conditions over the scale.
            rescaled = {row: f * scale**2 if row < 0 else f for row, f in factors.items()}
            lists.append(spelled_multipliers(divisor * scale, rescaled))
        if self.splits:
            return {"multipliers": lists, "splits": list(map(str, sorted(self.splits)))}
        return {"multipliers": lists}

    def applies(self, piece: CostPiece) -> bool:
        """Return whether the piece's conditions hold in the whole cell, and record the
        proof if so.
        """
        for condition in piece.conditions:
            row = self.span.from_least(integers(condition))
            if not self.span.negative_or_zero(-row):
                found = self.cell.proof_of(row)
                if found is None:
                    return False
                divisor = found.divisor * self.span.least.denominator
                self._sums.append(_Sum(divisor, found.total, found.factors))
        return True

    def prove(
        self, cost: Costs, rivals: Costs, is_below: bool, alphas: tuple[Fraction, Fraction]
    ) -> None:
        """Show that the cost is not too far above any rival; or, if ``is_below``, below.

        The claim is for all α between the two that are given. Raises `BoundFails`.
        """
        low, high = alphas
        for weights in goal_weights(self.bound, self.measure, low, high):
            failure = self._first_failure(*_goals(weights, cost, rivals, is_below), rivals)
            if failure is None:
                continue
            if low == high:
                raise BoundFails(low)
            split = self._split(cost, rivals, is_below, alphas, *failure)
            self.splits.add(split)
            self.prove(cost, rivals, is_below, (low, split))
            self.prove(cost, rivals, is_below, (split, high))
            return

    def _split(
        self, cost: Costs, rivals: Costs, is_below: bool, alphas: Any, rival: int, part: Cell
    ) -> Fraction:
        """Return where to split an interval, given the vertex at which a coefficient is negative.

        Halving would never reach an α such as 1/3 at which the bound is tight, so we look for it.
        """
        low, high = alphas
        split: Fraction = (low + high) / 2
        for alpha in [low, high, split, *_simple_between(low, high)]:
            (weights,) = goal_weights(self.bound, self.measure, alpha, alpha)
            goals, _ = _goals(weights, cost, rivals, is_below)
            slack = part.at_vertex(goals[rival : rival + 1])[0]
            if slack < 0:
                raise BoundFails(alpha)
            if slack == 0 and low < alpha < high:
                split = alpha
        if high - low < NARROWEST:
            raise Unfollowed(
                f"the bound is neither proved nor broken near alpha = {float(low):.4f}"
            )
        return split

    def _first_failure(self, goals: Array, unit: int, rivals: Costs) -> tuple[int, Cell] | None:
        """Prove that no goal is negative. Else return a rival, and a vertex where one is."""
        left = np.flatnonzero(~self.span.negative_or_zero(-goals))
        for known in self._sums:
            left = self._unserved(left, goals, unit, rivals, known)
        while len(left):
            rival = int(left[0])
            part = self._part(rivals, rival)
            if isinstance(part, Cell):
                found = part.proof_of(goals[rival])
                if found is None:
                    return rival, part
            else:  # the piece never applies here, and a large multiple of that outweighs the goal
                times = int(np.abs(goals[rival]).max())
                factors = {row: times * factor for row, factor in part.factors.items()}
                found = Multipliers(1, factors, integers(part.total * integers([times])))
            of_cell = integers(found.total - _of_conditions(found.factors, rivals, [rival])[0])
            self._sums.append(_Sum(found.divisor * unit, of_cell, found.factors))
            left = self._unserved(left[1:], goals, unit, rivals, self._sums[-1])
        return None

    def _part(self, rivals: Costs, rival: int) -> Cell | Multipliers:
        """Return the part of the cell in which a rival's piece applies, or a proof that it is
        empty.
        """
        conditions = rivals.conditions[rival]
        if not len(conditions):
            return self.cell
        if (rivals, rival) not in self._parts:
            labels = range(-1, -1 - len(conditions), -1)
            self._parts[rivals, rival] = self.cell.labelled_cut(conditions, 0, labels)
        return self._parts[rivals, rival]

    def _unserved(self, left: Array, goals: Array, unit: int, rivals: Costs, known: _Sum) -> Array:
        """Return the rivals whose goal minus the ``known`` sum may be negative for some lengths."""
        if not len(left):
            return left
        common = math.gcd(unit, known.divisor)
        of_sum, of_goal = integers([unit // common, known.divisor // common])[:, None]
        total = integers(known.of_cell + _of_conditions(known.factors, rivals, left))
        return left[~self.span.negative_or_zero(integers(total * of_sum - goals[left] * of_goal))]


def _of_conditions(factors: dict[int, int], rivals: Costs, which: Any) -> Array:
    """Return, for each of these rivals, the sum of the multiples of its conditions."""
    conditions = rivals.conditions[which]
    own = [factors.get(-1 - at, 0) for at in range(conditions.shape[1])]
    return integers(integers(own) @ conditions)


def _goals(weights: Sequence[Any], cost: Costs, rivals: Costs, is_below: bool) -> tuple[Array, int]:
    """Return, for each rival, the linear form that must be nonnegative, and the common scale."""
    a, b, c, d, constant = weights
    of_rival, of_cost = ((-c, -d), (a, b)) if is_below else ((a, b), (-c, -d))
    unit = math.lcm(*(weight.denominator for weight in weights)) * math.lcm(cost.unit, rivals.unit)

    def weighted(costs: Costs, factors: Sequence[Fraction]) -> Array:
        times = unit // costs.unit
        return integers([f.numerator * times // f.denominator for f in factors]) @ costs.parts

    constants = [0] * (cost.parts.shape[-1] - 1) + [int(constant * unit)]
    goals = weighted(rivals, of_rival) + weighted(cost, of_cost) + integers(constants)
    return integers(goals), unit


def _simple_between(low: Fraction, high: Fraction) -> Iterator[Fraction]:
    return (alpha for alpha in SIMPLE_ALPHAS if low < alpha < high)
