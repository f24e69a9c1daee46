"""Random side constraints on a small model, and their optimum by enumeration in exact fractions.

The model routes one path. Its length is variable 0 of a case, and the others are the user's own.
"""

from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations, product
from random import Random

import pyomo.environ as pyo

import divpath
from tests.support import network

NET = network("s-t:7 s-a:1 a-t:1 s-b:2 b-t:3 a-b:1")
LENGTHS = (2, 4, 5, 7)  # of its simple paths
ROUNDING = Fraction(1, 10**13)  # relative to a row's terms


def exact(number):
    """A float stands for its shortest decimal."""
    return Fraction(repr(float(number)))


@dataclass
class Variable:
    integer: bool
    least: float
    most: float
    fixed: float | None = None


@dataclass
class Row:
    terms: dict
    sense: str
    side: float
    lazy: bool = False

    def excess(self, point):
        total = sum(exact(value) * point[at] for at, value in self.terms.items()) - exact(self.side)
        return {"<=": total, ">=": -total, "==": abs(total)}[self.sense]

    def holds_but_for_rounding(self, point):
        size = sum(abs(exact(value) * point[at]) for at, value in self.terms.items())
        return self.excess(point) <= ROUNDING * (size + abs(exact(self.side)))

    def written(self, x):
        body = sum(value * x[at] for at, value in self.terms.items())
        if self.sense == "==":
            return body == self.side
        return body <= self.side if self.sense == "<=" else body >= self.side


@dataclass
class Case:
    rng: Random
    wild: float  # the chance that a number is of an extreme size
    variables: dict = field(default_factory=dict)
    rows: list = field(default_factory=list)
    cost: dict = field(default_factory=dict)
    sense: int = 1

    @classmethod
    def drawn(cls, seed, continuous):
        rng = Random(seed)
        case = cls(rng, rng.choice([0, 0.1, 0.3]), sense=rng.choice([1, 1, -1]))
        kinds = [True] * rng.randint(0, 2) + [False] * (rng.randint(0, 2) if continuous else 0)
        case.variables = {at: case._variable(kind) for at, kind in enumerate(kinds, 1)}
        case.cost = {at: case._number() for at in case.variables if rng.random() < 0.6}
        case.cost[0] = rng.choice([1, 1, case._number()])
        case.rows = [case.row(lazy=rng.random() < 0.25) for _ in range(rng.randint(1, 3))]
        return case

    def _number(self):
        rng = self.rng
        size = 10.0 ** rng.randint(-13, 20) if rng.random() < self.wild else 1
        return rng.choice([1, 1, -1]) * rng.choice([1, 1, 2, 3, 0.1, 0.7, 2.5, 1 / 3]) * size

    def _variable(self, integer):
        rng = self.rng
        if integer:
            least = rng.choice([0, 0, -1, -2, 10**9])
            variable = Variable(True, least, least + rng.choice([1, 2, 3.5]))
        else:
            variable = Variable(False, *sorted([rng.choice([0, self._number()]), self._number()]))
        if rng.random() < 0.15:
            variable.fixed = rng.choice([variable.least, variable.least, variable.least - 1])
        return variable

    def row(self, lazy=False):
        """A row that is nearly tight at some point within the bounds."""
        rng, point = self.rng, {0: self.rng.choice(LENGTHS)}
        for at, own in self.variables.items():
            point[at] = (
                own.least + 1 if own.integer else rng.choice([own.least, own.most / 2, own.most])
            )
        terms = {at: self._number() for at in point if at == 0 or rng.random() < 0.7}
        side = float(sum(exact(value) * exact(point[at]) for at, value in terms.items()))
        side += rng.choice([0, 0, 1, -1]) * 10.0 ** rng.choice([0, 0, -3, -6, -7, -9, -11])
        return Row(terms, rng.choice(["<=", "<=", ">=", ">=", "=="]), side, lazy)

    def program(self):
        """The formulation, and its variables by their numbers."""
        program = divpath.formulate("k_paths", NET, "s", "t", k=1)
        model = program.model
        model.own, model.side = pyo.Var(list(self.variables)), pyo.ConstraintList()
        for at, own in self.variables.items():
            model.own[at].domain = pyo.Integers if own.integer else pyo.Reals
            model.own[at].bounds = own.least, own.most
            if own.fixed is not None:
                model.own[at].fix(own.fixed, skip_validation=True)
        x = {0: model.cost.expr, **model.own}
        model.cost.expr = self.sense * sum(value * x[at] for at, value in self.cost.items())
        model.cost.sense = self.sense
        for row in self.rows:
            if not row.lazy:
                model.side.add(row.written(x))
        return program, x

    def value(self, point):
        return sum(exact(value) * point[at] for at, value in self.cost.items())

    def optimum(self):
        """The least cost, or None. It is found at a vertex, for some choice of the integers."""
        choices, free = {0: LENGTHS}, []
        for at, own in self.variables.items():
            if own.fixed is not None:
                choices[at] = [exact(own.fixed)] if own.least <= own.fixed <= own.most else []
            elif own.integer:
                choices[at] = range(own.least, int(own.most // 1) + 1)
            else:
                free.append(at)
        rows = list(self.rows)
        for at in free:
            own = self.variables[at]
            rows += [Row({at: 1}, ">=", own.least), Row({at: 1}, "<=", own.most)]
        costs = []
        for values in product(*choices.values()):
            known = dict(zip(choices, values, strict=True))
            for tight in combinations(rows, len(free)):
                point = _vertex(tight, free, known)
                if point is not None and all(row.excess(point) <= 0 for row in rows):
                    costs.append(self.value(point))
        return min(costs, default=None)


def _vertex(rows, free, known):
    """Where these rows are tight, by Cramer's rule. There are two unknowns at most."""
    matrix = [[exact(row.terms.get(at, 0)) for at in free] for row in rows]
    sides = [
        exact(row.side) - sum(exact(row.terms.get(at, 0)) * known[at] for at in known)
        for row in rows
    ]

    def determinant(m):
        return m[0][0] * m[1][1] - m[0][1] * m[1][0] if len(m) == 2 else m[0][0] if m else 1

    if not determinant(matrix):
        return None
    point = dict(known)
    for place, at in enumerate(free):
        replaced = [
            [*row[:place], side, *row[place + 1 :]] for row, side in zip(matrix, sides, strict=True)
        ]
        point[at] = determinant(replaced) / determinant(matrix)
    return point
