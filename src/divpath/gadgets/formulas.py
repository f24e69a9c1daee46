"""Formulas in conjunctive normal form: solving them, and restricting their shape.

As in the DIMACS format, variables are numbered from 1, and the literal -3 is the negation of
variable 3. An assignment is the set of the variables that are true.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Sequence

from divpath.runtime.deadline import Deadline

Clause = tuple[int, ...]
Assignment = frozenset[int]

CONFLICTS = 2000  # that the SAT solver may meet between two looks at the clock


def is_satisfied(clause: Clause, true: Assignment) -> bool:
    return any((abs(literal) in true) == (literal > 0) for literal in clause)


def variables_of(clauses: Sequence[Clause]) -> list[int]:
    return sorted({abs(literal) for clause in clauses for literal in clause})


def satisfying_assignment(clauses: Sequence[Clause], deadline: Deadline) -> Assignment | None:
    """Return an assignment that satisfies all the clauses, or None if there is none."""
    from pysat.solvers import Minisat22

    # The solver keeps memory for every number up to the largest, so the gaps are closed.
    variables = variables_of(clauses)
    renumbered = {variable: number for number, variable in enumerate(variables, 1)}
    renumbered |= {-variable: -number for variable, number in renumbered.items()}
    with Minisat22() as solver:
        for clause in clauses:
            solver.add_clause([renumbered[literal] for literal in clause])
        satisfiable = None
        while satisfiable is None:
            deadline.check()
            solver.conf_budget(CONFLICTS)
            satisfiable = solver.solve_limited()
        if not satisfiable:
            return None
        return frozenset(variables[number - 1] for number in solver.get_model() if number > 0)


class RestrictedFormula:
    """A formula that is equisatisfiable with a given one, in the shape that the gadget needs.

    Each clause has at most three literals. Each variable occurs at most twice plain, and at most
    once negated.

    >>> RestrictedFormula([(1,), (1,), (-1,), (-1,)]).clauses
    [(1,), (2,), (3,), (4,), (-1, 2), (-2, -3), (3, -4), (4, 1)]

    Attributes
    ----------
    clauses
        The new clauses, over the new variables.
    meaning
        For each new variable, the original literals of which it is the disjunction.
    """

    def __init__(self, clauses: Sequence[Clause]) -> None:
        self.meaning: dict[int, Clause] = {}
        self.clauses: list[Clause] = []
        without_repeats = [tuple(dict.fromkeys(clause)) for clause in clauses]
        for clause in self._with_few_occurrences(without_repeats):
            self._add_in_short_pieces(clause)

    def extended(self, true: Assignment) -> Assignment:
        """Turn an assignment of the original variables into one of the new variables."""
        return frozenset(new for new, clause in self.meaning.items() if is_satisfied(clause, true))

    def original(self, true: Assignment) -> Assignment:
        """Turn a satisfying assignment of the new variables into one of the original variables."""
        copies = {new: clause[0] for new, clause in self.meaning.items() if len(clause) == 1}
        return frozenset(abs(old) for new, old in copies.items() if (new in true) == (old > 0))

    def _new_variable(self, meaning: Clause) -> int:
        variable = len(self.meaning) + 1
        self.meaning[variable] = meaning
        return variable

    def _with_few_occurrences(self, clauses: Sequence[Clause]) -> list[Clause]:
        """Give each occurrence of a frequent variable its own copy, and make the copies equal."""
        count = Counter(literal for clause in clauses for literal in clause)
        renamed: dict[int, int] = {}
        for variable in variables_of(clauses):
            commoner, rarer = sorted((variable, -variable), key=lambda literal: -count[literal])
            if count[commoner] <= 2 and count[rarer] <= 1:
                renamed[commoner] = self._new_variable((commoner,))
                renamed[rarer] = -renamed[commoner]

        # For each frequent variable, the new literals that must all have its value.
        equal: dict[int, list[int]] = defaultdict(list)

        def replacement(literal: int) -> int:
            if literal in renamed:
                return renamed[literal]
            copy = self._new_variable((literal,))
            equal[abs(literal)].append(copy if literal > 0 else -copy)
            return copy

        new_clauses = [tuple(map(replacement, clause)) for clause in clauses]
        for cycle in equal.values():
            for one, following in zip(cycle, [*cycle[1:], cycle[0]], strict=True):
                new_clauses.append((-one, following))
        return new_clauses

    def _add_in_short_pieces(self, clause: Clause) -> None:
        """While the clause is too long, replace two literals by a variable that implies either."""
        literals = deque(clause)
        while len(literals) > 3:
            one, other = literals.popleft(), literals.popleft()
            either = self._new_variable(self._meaning_of(one) + self._meaning_of(other))
            self.clauses.append((-either, one, other))
            literals.append(either)
        self.clauses.append(tuple(literals))

    def _meaning_of(self, literal: int) -> Clause:
        if literal > 0:
            return self.meaning[literal]
        (original,) = self.meaning[-literal]  # Only a renamed variable is negated in a long clause.
        return (-original,)
