"""Check a VIPR certificate of an integer program with nothing but Python's standard library.

    python -I -S vipr.py PROOF.vipr [SECONDS]

Exit status 0: the claim is proved. 1: the proof is false. 2: the file is malformed, past the limits
below, or has incomplete steps, so nothing is said about its claim.

The format is that of Cheung, Gleixner and Steffy, "Verifying Integer Programming Results", in
versions 1.0 and 1.1. All arithmetic is exact.
"""

import math
import re
import sys
import time
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

MOST_BYTES = 200_000_000  # in a file
MOST_CHARACTERS = 4_000  # in a number
MOST_HELD = 50_000_000  # assumptions, over all the derived constraints
SECONDS = 600

NUMBER = re.compile(r"[+-]?(\d+/0*[1-9]\d*|(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?)", re.ASCII)
UNSHOWN = "no constraint shows the claim without an assumption"
SENSES = {"G": 1, "E": 0, "L": -1}

Number = int | Fraction
Vector = dict[int, Number]  # by variable, without zeros


class FalseProof(Exception):
    """A step does not hold, or the steps do not show the claim."""


class Unreadable(Exception):
    """The file is malformed, too large or unsupported."""


class TooSlow(Unreadable):
    """The time limit has ended the check."""


class LinearConstraint(NamedTuple):
    """``terms`` is at least ``side`` if ``sense`` is 1, at most if it is -1, and equal if 0."""

    terms: Vector
    sense: int
    side: Number
    assumes: frozenset[int] = frozenset()

    def allows(self, value: Number) -> bool:
        return value == self.side or (value - self.side) * self.sense > 0

    @property
    def is_absurd(self) -> bool:
        return not self.terms and not self.allows(0)

    def dominates(self, other: "LinearConstraint") -> bool:
        alike = self.terms == other.terms and self.sense in (0, other.sense)
        return self.is_absurd or (alike and other.allows(self.side))


@lru_cache(100_000)
def number(word: str) -> Number:
    if len(word) > MOST_CHARACTERS or not NUMBER.fullmatch(word):
        raise ValueError(word)
    value = Fraction(word)
    return value.numerator if value.denominator == 1 else value


class Reader:
    """The words of a file, each with the number of its line."""

    def __init__(self, text: str, seconds: float) -> None:
        self.line = 0
        self.seconds = seconds
        self.end = time.monotonic() + seconds
        self.words = self.split(text)

    def split(self, text: str) -> Iterator[str]:
        for self.line, line in enumerate(text.split("\n"), 1):
            self.look_at_clock()
            words = f" {line}".partition(" %")[0].split()
            marked = words[-3:-2] == ["}"] and words[-1] == "global"  # a remark of SCIP's
            yield from words[:-1] if marked else words

    def look_at_clock(self) -> None:
        if time.monotonic() > self.end:
            raise TooSlow(f"the check takes more than its limit of {self.seconds:g} s")

    def refuse(self, word: str, expected: str) -> Unreadable:
        found = repr(word[:40]) if word else "the end of the file"
        if word == "incomplete":
            return Unreadable(f"line {self.line}: a step is incomplete. Complete it with viprcomp")
        return Unreadable(f"line {self.line}: {expected} is expected, not {found}")

    def word(self, *choices: str) -> str:
        word = next(self.words, "")
        if not word or (choices and word not in choices):
            raise self.refuse(word, " or ".join(choices) or "more")
        return word

    def value(self, word: str = "") -> Number:
        word = word or next(self.words, "")
        try:
            return number(word)
        except ValueError:
            raise self.refuse(word, f"a number of up to {MOST_CHARACTERS} characters") from None

    def index(self, below: int = MOST_BYTES, word: str = "") -> int:
        word = word or next(self.words, "")
        if not (word.isascii() and word.isdigit() and len(word) < 20 and int(word) < below):
            raise self.refuse(word, f"a whole number below {below:,}")
        return int(word)

    def vector(self, variables: int, word: str = "") -> Vector:
        size = self.index(word=word)
        vector = {self.index(variables): self.value() for _ in range(size)}
        if len(vector) < size:
            raise Unreadable(f"line {self.line}: a variable is listed twice")
        return {variable: value for variable, value in vector.items() if value}


class ViprChecker:
    """Reads and checks a certificate. ``claim`` then says what it has proved."""

    def __init__(self, text: str, seconds: float = SECONDS) -> None:
        self.read = read = Reader(text, seconds)
        read.word("VER")
        read.word("1.0", "1.1")
        self.variables = len([read.word() for _ in self.section("VAR")])
        self.integers = {read.index(self.variables) for _ in self.section("INT")}
        read.word("OBJ")
        self.sense = 1 if read.word("min", "max") == "min" else -1
        self.objective = read.vector(self.variables)
        rows = self.section("CON")
        _ = read.index()
        self.rows = len(rows)
        self.held = 0
        self.constraints: list[LinearConstraint] = []
        # The tightest bound that is known, by variable and sense.
        self.bounds: dict[tuple[int, int], LinearConstraint] = {}
        for _ in rows:
            self.keep(self.constraint())
        read.word("RTP")
        self.infeasible = read.word("infeas", "range") == "infeas"
        self.lower = -math.inf if self.infeasible else self.end("-inf")
        self.upper = math.inf if self.infeasible else self.end("inf")
        values = [self.solution() for _ in self.section("SOL")]
        self.best = min(values, key=lambda value: self.sense * value, default=None)
        for _ in self.section("DER"):
            self.derive()
        if extra := next(read.words, ""):
            raise read.refuse(extra, "the end of the file")
        self.conclude()

    @property
    def claim(self) -> str:
        if self.infeasible:
            return "the program has no solution"
        lower, upper = shown(self.lower), shown(self.upper)
        where = f"is {lower}" if self.lower == self.upper else f"lies in [{lower}, {upper}]"
        return f"the {'minimum' if self.sense > 0 else 'maximum'} {where}"

    def require(self, holds: object, otherwise: str) -> None:
        if not holds:
            raise FalseProof(f"line {self.read.line}: {otherwise}")

    def section(self, name: str) -> range:
        self.read.word(name)
        return range(self.read.index())

    def end(self, unbounded: str) -> Number | float:
        word = self.read.word()
        return float(word) if word == unbounded else self.read.value(word)

    def constraint(self) -> LinearConstraint:
        read = self.read
        _ = read.word()
        sense = SENSES[read.word(*SENSES)]
        side = read.value()
        size = read.word()
        terms = self.objective if size == "OBJ" else read.vector(self.variables, size)
        return LinearConstraint(terms, sense, side)

    def solution(self) -> Number:
        """Check a solution, and return its value."""
        _ = self.read.word()
        x = self.read.vector(self.variables)

        def at_x(terms: Vector) -> Number:
            self.read.look_at_clock()
            return sum(a * x[variable] for variable, a in terms.items() if variable in x)

        integral = all(x[variable].denominator == 1 for variable in self.integers & x.keys())
        self.require(integral, "an integer variable has a fractional value")
        for at, row in enumerate(self.constraints):
            self.require(row.allows(at_x(row.terms)), f"the solution breaks constraint {at}")
        return at_x(self.objective)

    def is_integral(self, terms: Vector) -> bool:
        """Return whether a sum is an integer in every solution."""
        return all(v in self.integers and a.denominator == 1 for v, a in terms.items())

    def derive(self) -> None:
        read = self.read
        stated = self.constraint()
        read.word("{")
        premise = getattr(self, "by_" + read.word("asm", "lin", "rnd", "uns", "sol"))(stated)
        self.require(premise.dominates(stated), "the constraint does not follow from its reason")
        read.word("}")
        read.value()  # the last use, which only lets a checker free memory
        self.keep(stated._replace(assumes=premise.assumes))

    def keep(self, row: LinearConstraint) -> None:
        self.constraints.append(row)
        if not row.assumes:
            note_bound(self.bounds, row)
        self.held += len(row.assumes)
        if self.held > MOST_HELD:
            raise Unreadable(f"its steps hold over {MOST_HELD:,} assumptions")

    def earlier(self) -> int:
        at = self.read.index()
        self.require(at < len(self.constraints), f"constraint {at} has not been derived yet")
        return at

    def by_asm(self, stated: LinearConstraint) -> LinearConstraint:
        return stated._replace(assumes=frozenset([len(self.constraints)]))

    def by_lin(self, stated: LinearConstraint) -> LinearConstraint:
        """Derive a constraint as a linear combination of earlier ones.

        In a "weak" step, the bounds of the variables make up any difference from the stated
        constraint.
        """
        read = self.read
        word = self.read.word()
        local = self.local_bounds() if word == "weak" else {}
        size = read.index(word="" if word == "weak" else word)
        row = self.added([(self.constraints[self.earlier()], read.value()) for _ in range(size)])
        if word != "weak" or row.dominates(stated):
            return row
        parts: list[tuple[LinearConstraint, Number]] = [(row, 1)]
        for variable in row.terms.keys() | stated.terms.keys():
            lack = stated.terms.get(variable, 0) - row.terms.get(variable, 0)
            end = variable, stated.sense if lack > 0 else -stated.sense
            if bound := local.get(end) or self.bounds.get(end):
                parts.append((bound, lack))
        return self.added(parts)

    def local_bounds(self) -> dict[tuple[int, int], LinearConstraint]:
        read = self.read
        bounds: dict[tuple[int, int], LinearConstraint] = {}
        read.word("{")
        for _ in range(read.index()):
            _ = read.word("L", "U")
            _ = read.index()
            at = self.earlier()
            _ = read.value()
            note_bound(bounds, self.constraints[at])
        read.word("}")
        return bounds

    def added(self, parts: list[tuple[LinearConstraint, Number]]) -> LinearConstraint:
        terms: Vector = {}
        side: Number = 0
        senses = set()
        assumes: set[int] = set()
        for row, factor in parts:
            if factor:
                self.read.look_at_clock()
                senses.add(row.sense if factor > 0 else -row.sense)
                assumes |= row.assumes
                side += factor * row.side
                for variable, a in row.terms.items():
                    terms[variable] = terms.get(variable, 0) + factor * a
        self.require(not {1, -1} <= senses, "it adds inequalities of opposite senses")
        terms = {variable: a for variable, a in terms.items() if a}
        return LinearConstraint(terms, sum(senses), side, frozenset(assumes))

    def by_rnd(self, stated: LinearConstraint) -> LinearConstraint:
        row = self.by_lin(stated)
        self.require(self.is_integral(row.terms), "it rounds a sum that need not be whole")
        return row._replace(side=row.sense * math.ceil(row.sense * row.side)) if row.sense else row

    def by_uns(self, stated: LinearConstraint) -> LinearConstraint:
        assumes = frozenset[int]()
        sides = []
        for _ in "ab":
            row = self.constraints[self.earlier()]
            side = self.earlier()
            self.require(row.dominates(stated), "a branch does not give the constraint")
            assumes |= row.assumes - {side}
            sides.append(self.constraints[side])
        down, up = sorted(sides, key=lambda side: side.sense)
        split = (down.sense, up.sense) == (-1, 1) and down.terms == up.terms
        split = split and down.side.denominator == 1 and up.side == down.side + 1
        self.require(split and self.is_integral(up.terms), "the branches leave a solution out")
        return stated._replace(assumes=assumes)

    def by_sol(self, stated: LinearConstraint) -> LinearConstraint:
        """Derive the objective cutoff from the best solution.

        This is sound because `conclude` does not let the bound pass the value of that solution.
        """
        if self.best is None:
            raise FalseProof(f"line {self.read.line}: there is no solution to cut off by")
        step = self.sense * self.is_integral(self.objective)
        return LinearConstraint(self.objective, -self.sense, self.best - step)

    def conclude(self) -> None:
        bound, attained = (self.lower, self.upper) if self.sense > 0 else (self.upper, self.lower)
        if self.best is None:
            self.require(attained in (-math.inf, math.inf), "no solution attains the stated value")
        else:
            self.require(not self.infeasible, "it shows a solution, and says that there is none")
            self.require(self.lower <= self.best <= self.upper, "the best solution is out of range")
        facts = [row for row in self.constraints if not row.assumes]
        if self.infeasible:
            self.require(any(row.is_absurd for row in facts), UNSHOWN)
        elif not isinstance(bound, float):
            goal = LinearConstraint(self.objective, self.sense, bound)
            self.require(any(row.dominates(goal) for row in facts), UNSHOWN)


def note_bound(bounds: dict[tuple[int, int], LinearConstraint], row: LinearConstraint) -> None:
    """If this constraint is about one variable, keep it where it is the tightest."""
    if len(row.terms) == 1:
        for variable, a in row.terms.items():
            for sense in [row.sense if a > 0 else -row.sense] if row.sense else [1, -1]:
                bound = LinearConstraint({variable: 1}, sense, Fraction(row.side) / a, row.assumes)
                if (variable, sense) not in bounds or bound.dominates(bounds[variable, sense]):
                    bounds[variable, sense] = bound


def shown(value: Number | float) -> str:
    return f"{float(value):.15g}" if -1e300 < value < 1e300 else str(value)[:40]


def check(name: str, seconds: float = SECONDS) -> ViprChecker:
    """Check a file. Raises `FalseProof` or `Unreadable`."""
    try:
        with open(name, "rb") as file:
            content = file.read(MOST_BYTES + 1)
        if len(content) > MOST_BYTES:
            raise Unreadable(f"it has more than {MOST_BYTES:,} bytes")
        return ViprChecker(content.decode("utf-8-sig", "replace"), seconds)
    except (OSError, MemoryError) as error:
        raise Unreadable(f"it cannot be read ({error or 'out of memory'})") from None


def main(arguments: list[str]) -> int:
    if len(arguments) not in (1, 2) or not all(map(str.isdecimal, arguments[1:])):
        print("usage: python -I -S vipr.py PROOF.vipr [SECONDS]")
        return 2
    try:
        proof = check(arguments[0], float(arguments[1]) if arguments[1:] else SECONDS)
    except (FalseProof, Unreadable) as reason:
        print(f"{'FALSE' if isinstance(reason, FalseProof) else 'REFUSED'}: {reason}.")
        return 1 if isinstance(reason, FalseProof) else 2
    print(f"PROVED: {proof.claim}.")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
