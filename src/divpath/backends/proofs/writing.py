"""Write a model and its branch-and-bound tree as a VIPR certificate."""

import math
from collections.abc import Iterator

from divpath.backends.export import Names
from divpath.backends.proofs.rational import Number, Vector, exact
from divpath.backends.proofs.search import Node, ProofSearch
from divpath.runtime.deadline import Deadline

Sides = dict[tuple[int, bool], int]  # the constraint for a row's or column's lower or upper side


class ViprCertificate:
    """``bound`` is the least cost that it proves, and ``text`` is the file."""

    def __init__(self, search: ProofSearch, deadline: Deadline) -> None:
        self.search = search
        self.model = search.model
        self.deadline = deadline
        matrix = self.matrix = search.driver.matrix
        self.sense = matrix.sense
        self.constant = exact(matrix.constant)
        self.names = Names()
        self.lines: list[str] = []
        variables = [*map(self.names, matrix.variables), "one"]
        self.one = len(variables) - 1  # a variable that is fixed at 1, for the constant term

        self.fixes_one = self._add(f"one E 1 1 {self.one} 1")
        self.ends: Sides = {}
        for column, ends in enumerate(self.model.ranges):
            self._add_sides(self.ends, column, variables[column], {column: 1}, *ends)
        bounds = len(self.lines)
        self.sides: Sides = {}
        written = search.driver.written.rows.rows
        for row, constraint in enumerate(matrix.constraints):
            name = self.names(constraint) if row < written else f"assumed#{row - written + 1}"
            self._add_sides(self.sides, row, name, self.model.rows[row], *self.model.sides[row])
        if not matrix.satisfiable:
            self._add("contradiction G 1 0")
        rows = len(self.lines)
        self.bound = self._derive()

        objective = {c: self.sense * cost for c, cost in self.model.cost.items()}
        integers = [str(column) for column, integer in enumerate(matrix.integer) if integer]
        solutions = [] if search.solution is None else [search.solution | {self.one: 1}]
        self.text = "\n".join(
            [
                *self._remarks(matrix.rows.rows - written),
                f"VER 1.0\nVAR {len(variables)}",
                *variables,
                f"INT {len(integers)}\n{' '.join(integers)}",
                f"OBJ {'min' if self.sense > 0 else 'max'}",
                _vector(objective | {self.one: self.constant}),
                f"CON {rows} {bounds}",
                *self.lines[:rows],
                self._claim(),
                f"SOL {len(solutions)}",
                *(f"best {_vector(solution)}" for solution in solutions),
                f"DER {len(self.lines) - rows}",
                *self.lines[rows:],
                "",
            ]
        )

    def _remarks(self, assumed: int) -> Iterator[str]:
        yield "% A branch-and-bound proof, written by divpath. Fixed variables are constants here."
        if assumed:
            yield f'% The {assumed} rows named "assumed#" were made on demand. It assumes them.'
        if not self.matrix.satisfiable:
            yield '% "contradiction" stands for a constraint or a domain that nothing can meet.'

    def _claim(self) -> str:
        if self.bound == math.inf:
            return "RTP infeas"
        ends = self._objective(self.bound), self._objective(self.search.value)
        return "RTP range {} {}".format(*ends[:: self.sense])

    def _objective(self, cost: Number) -> Number:
        return self.sense * cost + self.constant

    def _add(self, line: str) -> int:
        self.deadline.check()
        self.lines.append(line)
        return len(self.lines) - 1

    def _add_sides(
        self, sides: Sides, at: int, name: str, terms: Vector, least: Number, most: Number
    ) -> None:
        if least == most:
            sides[at, False] = sides[at, True] = self._add(f"{name} E {least} {_vector(terms)}")
            return
        if not isinstance(least, float):  # only an infinite side is a float
            sides[at, False] = self._add(f"{name}> G {least} {_vector(terms)}")
        if not isinstance(most, float):
            sides[at, True] = self._add(f"{name}< L {most} {_vector(terms)}")

    def _step(self, constraint: str, reason: str) -> int:
        return self._add(f"d{len(self.lines)} {constraint} {{ {reason} }} -1")

    def _at_least(self, cost: Number) -> str:
        """Write the VIPR constraint that every solution costs at least ``cost``."""
        if cost == math.inf:
            return "G 1 0"
        return f"{'G' if self.sense > 0 else 'L'} {self._objective(cost)} OBJ"

    def _derive(self) -> Number:
        """Write the steps from the leaves up, and round the root's bound to a possible cost."""
        if not self.matrix.satisfiable:
            self._step("G 1 0", f"lin 1 {len(self.lines) - 1} 1")
            return math.inf
        leaves = [node.dual.bound for node in self.search.nodes if node.dual is not None]
        if (bound := min(leaves)) == -math.inf:
            return bound
        ends: dict[Node, Sides] = {self.search.root: {}}
        branch, steps = dict[Node, int](), dict[Node, int]()
        for node in self.search.nodes:  # parents come before their children
            column, most = node.split
            cases = (True, f"L {most}"), (False, f"G {most + 1}")
            for (upper, side), child in zip(cases, node.children, strict=False):
                branch[child] = self._step(f"{side} 1 {column} 1", "asm")
                ends[child] = ends[node] | {(column, upper): branch[child]}
        for node in reversed(self.search.nodes):
            if node.children:
                reasons = " ".join(f"{steps[child]} {branch[child]}" for child in node.children)
                steps[node] = self._step(self._at_least(bound), f"uns {reasons}")
            else:
                steps[node] = self._leaf(node, ends[node], bound)
        rounded = min(self.model.rounded_up(bound), self.search.value)
        unit = self.model.unit
        if rounded > bound:
            in_units = _vector({column: cost / unit for column, cost in self.model.cost.items()})
            factors = {steps[self.search.root]: self.sense / unit}
            factors[self.fixes_one] = -self.sense * self.constant / unit
            step = self._step(f"G {rounded / unit} {in_units}", f"rnd {_vector(factors)}")
            factors = {step: self.sense * unit, self.fixes_one: self.constant}
            self._step(self._at_least(rounded), f"lin {_vector(factors)}")
        return rounded

    def _leaf(self, node: Node, branches: Sides, bound: Number) -> int:
        assert node.dual is not None
        _, rows, reduced, ray = node.dual
        factors = {self.sides[row, factor < 0]: factor for row, factor in rows.items()}
        for column, cost in reduced.items():
            end = column, cost < 0
            factors[branches[end] if end in branches else self.ends[end]] = cost
        if not ray:
            factors = {at: self.sense * factor for at, factor in factors.items()}
            factors[self.fixes_one] = self.constant
        return self._step(self._at_least(math.inf if ray else bound), f"lin {_vector(factors)}")


def _vector(terms: Vector) -> str:
    pairs = [f"{at} {value}" for at, value in sorted(terms.items()) if value]
    return " ".join([str(len(pairs)), *pairs])
