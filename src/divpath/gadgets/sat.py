"""Satisfiability to k-DCP with the star property, degree 6, EPC 2 and CPE 2.

``docs/degree-six.md`` has the theorem and its proof. Two paths run side by side through a chain of
variables, and in each they pass the occurrences that are false. One path must then cross every
clause by an occurrence that it has not visited. `divpath.gadgets.sat_variable` builds a variable.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from itertools import chain, combinations_with_replacement, product
from random import Random
from typing import Any, ClassVar, Self

from divpath.core.arguments import whole
from divpath.core.errors import InputError, quoted
from divpath.core.network import Network
from divpath.gadgets import shape
from divpath.gadgets.base import Claims, Gadget, Nodes
from divpath.gadgets.building import LANES, NetworkBuilder
from divpath.gadgets.declared import PartClaim
from divpath.gadgets.dimacs import read_dimacs
from divpath.gadgets.formulas import (
    Assignment,
    Clause,
    RestrictedFormula,
    is_satisfied,
    satisfying_assignment,
    variables_of,
)
from divpath.gadgets.sat_parts import claims_about
from divpath.gadgets.sat_variable import OCCURRENCES, WIDTH, Variable
from divpath.runtime.deadline import Deadline

MOST_LITERALS = 50_000
CLAUSE = re.compile(r"(-|not)?[1-9][0-9]{0,17}(,(-|not)?[1-9][0-9]{0,17})*")


@dataclass(frozen=True)
class Sat(Gadget):
    """Satisfying a formula, as a question for k disjoint paths under star risks.

    Parameters
    ----------
    clauses : tuple of tuple of int
        Any formula in conjunctive normal form. The literal -3 is the negation of variable 3.
    k : int
        How many paths are asked for, 2 or more.

    Raises
    ------
    InputError
        If the instance or its version is not as described, or has over 50,000 literals.

    Examples
    --------
    >>> from divpath.gadgets import crosscheck
    >>> crosscheck(Sat(((1, 2), (-1,)))).witness
    'x1 = 0, x2 = 1'
    """

    clauses: tuple[tuple[int, ...], ...]
    _: KW_ONLY
    k: int = 2

    name = "sat"
    problem = "k_paths"
    method = "clauses"
    default_size = 3
    versions: ClassVar = {"k": (2, 3, 4)}
    written_steps = (
        "The formula is satisfiable just if its restricted form is.",
        "Two of the paths leave s as a pair, and by induction they pass all the variables.",
        "One of them then crosses every clause, so the occurrences that it takes satisfy them.",
    )

    def __post_init__(self) -> None:
        whole("k", self.k, 2, 1000)
        for clause in self.clauses:
            if not isinstance(clause, tuple | list) or not all(map(_is_literal, clause)):
                raise InputError(f"{quoted(clause)} is not a clause: integers other than 0.")
        literals = sum(map(len, self.clauses))
        if literals > MOST_LITERALS:
            raise InputError(
                f"the formula has {literals:,} literals. The limit is {MOST_LITERALS:,}, since "
                "each becomes dozens of nodes."
            )

    @classmethod
    def from_words(cls, words: Sequence[str], **version: Any) -> Self:
        """Read the clauses from a DIMACS CNF file, or from words like ``1,not2,3``.

        The word "false" is the empty clause, and "true" alone is the formula without clauses.
        """
        if list(words) == ["true"]:
            return cls((), **version)
        if len(words) == 1 and words[0] != "false" and not re.fullmatch(r"(not|[-\d,])+", words[0]):
            return cls(read_dimacs(words[0]), **version)
        return cls(tuple(map(_clause, words)), **version)

    @classmethod
    def random(cls, rng: Random, size: int, **version: Any) -> Self:
        """Draw a formula of ``size`` variables, which is about as likely to be satisfiable as not.

        From 10 variables on, this is 3-SAT with 4.3 clauses for each variable. A smaller formula
        has twice as many clauses as variables, of one to three literals.
        """
        if size >= 10:
            widths = [3] * round(4.3 * size)
        else:
            widths = [min(size, rng.randint(1, 3)) for _ in range(2 * size)]
        clauses = []
        for width in widths:
            variables = sorted(rng.sample(range(1, size + 1), width))
            clauses.append(tuple(rng.choice((variable, -variable)) for variable in variables))
        return cls(tuple(clauses), **version)

    @classmethod
    def all_instances(cls, size: int, **version: Any) -> Iterator[Self]:
        """List the formulas of up to ``size`` clauses over the variables 1 and 2.

        Empty and repeated clauses are included.
        """
        choices = product((1, -1, 0), (2, -2, 0))
        possible = [tuple(literal for literal in choice if literal) for choice in choices]
        for count in range(1, whole("the size", size, 1, 6) + 1):
            for clauses in combinations_with_replacement(possible, count):
                yield cls(clauses, **version)

    def words(self) -> list[str]:
        """Spell the clauses for the command line.

        A negation is spelt "not", since a word that starts with "-" would be a flag.
        """
        clauses = (",".join(map(str, clause)).replace("-", "not") for clause in self.clauses)
        return [clause or "false" for clause in clauses] or ["true"]

    def network(self) -> Network:
        builder = NetworkBuilder()
        end = WIDTH * len(self._variables)
        builder.place("s", -2, 0)
        for lane in LANES:
            builder.colored_link("s", self._chain_middles(0)[lane])
        for position, variable in enumerate(self._variables):
            variable.add_to(builder, left=WIDTH * position)
        for lane, middle in zip(LANES, self._chain_middles(len(self._variables)), strict=True):
            builder.place(middle, end - 1, 0.25 - 0.5 * lane)
            builder.colored_link(middle, "z")
        builder.place("z", end, 0)
        builder.place("t", end + 2, -10)

        last = len(self._formula.clauses)
        for number in range(last + 1):
            builder.place(f"k{number}", end * (1 - number / (last + 1)), -7)
        for tail, head in (("z", "t"), ("z", "k0"), (f"k{last}", "t")):
            builder.colored_link(tail, head)
        for _, middle, _ in self._extra_paths():
            builder.place(middle, -int(middle[1:]), -11)
            builder.colored_link("s", middle)
            builder.colored_link(middle, "t")
        return builder.build(self.name, directed=False)

    def question(self) -> dict[str, Any]:
        return {"k": self.k, "minimize": None, "disjoint": "risk"}

    def solve(self, deadline: Deadline) -> Assignment | None:
        return satisfying_assignment(self.clauses, deadline)

    def optimum(self, witness: Assignment | None) -> float | None:
        return None if witness is None else 0  # Nothing is minimised.

    def forward(self, witness: Assignment) -> list[Nodes]:
        true = self._formula.extended(witness)
        paths = [["s", middle] for middle in self._chain_middles(0)]
        free_occurrence: dict[int, str] = {}  # for each clause, one that the pair leaves out
        for variable in self._variables:
            value = variable.number in true
            for lane in LANES:
                paths[lane] += variable.route(value, lane)
            for role, clause in variable.clauses.items():
                if OCCURRENCES[role] == value:
                    free_occurrence[clause] = variable.node(role)
        through_clauses = ["k0"]
        for clause, occurrence in sorted(free_occurrence.items()):
            through_clauses += [occurrence, f"k{clause + 1}"]
        return [
            [*paths[0], "z", "t"],
            [*paths[1], "z", *through_clauses, "t"],
            *self._extra_paths(),
        ]

    def backward(self, paths: Sequence[Nodes]) -> Assignment | None:
        true = self._formula.original(self._values(paths))
        return true if all(is_satisfied(clause, true) for clause in self.clauses) else None

    def describe(self, witness: Assignment | None) -> str:
        if witness is None:
            return "no assignment satisfies it"
        values = (f"x{number} = {int(number in witness)}" for number in variables_of(self.clauses))
        return ", ".join(values) or "there is no clause to satisfy"

    def claims(self, net: Network) -> Claims:
        degrees = {"max_degree": max(6, self.k), "colored_degree": max(12, self.k)}
        return {
            **shape.simple(net),
            **shape.colored(net, cpe=2, epc=2, **degrees),
            "undirected": not net.directed,
        }

    def parts(self) -> list[PartClaim]:
        return claims_about(self._variables)

    def _values(self, paths: Sequence[Nodes]) -> Assignment:
        """Return the true variables: those whose negated occurrence is on both paths of
        the pair.
        """
        visits = Counter(chain(*paths))
        return frozenset(one.number for one in self._variables if visits[one.node("b")] == 2)

    @cached_property
    def _formula(self) -> RestrictedFormula:
        return RestrictedFormula(self.clauses)

    @cached_property
    def _variables(self) -> list[Variable]:
        """The variables of the restricted formula, each with the clauses of its occurrences."""
        clauses: dict[int, dict[str, int]] = {number: {} for number in self._formula.meaning}
        for position, clause in enumerate(self._formula.clauses):
            for literal in clause:
                roles = clauses[abs(literal)]
                if literal < 0:
                    roles["b"] = position
                else:
                    roles["c" if "a" in roles else "a"] = position
        return [Variable(number, roles) for number, roles in clauses.items()]

    @staticmethod
    def _chain_middles(before: int) -> Sequence[str]:
        """Return the middle nodes of the double link that follows the first ``before``
        variables.
        """
        return Variable(before, {}).exits

    def _extra_paths(self) -> list[Nodes]:
        return [["s", f"w{number}", "t"] for number in range(3, self.k + 1)]


def _is_literal(value: object) -> bool:
    return isinstance(value, int) and not isinstance(value, bool) and value != 0


def _clause(word: str) -> Clause:
    if word == "false":
        return ()
    if not CLAUSE.fullmatch(word):
        raise InputError(
            f"{quoted(word)} is not a clause like 1,not2,3. Give clauses, or one DIMACS CNF file."
        )
    return tuple(map(int, word.replace("not", "-").split(",")))
