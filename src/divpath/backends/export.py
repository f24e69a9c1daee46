"""A linear Pyomo model as the text of an LP or free MPS file.

Names read like the model's own: ``uses[1, "a-b", "a", "b"]`` is ``uses(1,a~b,a,b)``. Both formats
give most punctuation a meaning, so a hyphen becomes ``~``, and all but ASCII letters, digits, ``_``
and ``.`` is percent-encoded. A name that is too long, or taken, ends in ``#`` and its position.

Only what HiGHS, cbc and glpsol all read alike is written. So the objective's constant is the cost
of a column that is fixed at 1, and in MPS, which cannot maximise, such an objective is negated.
"""

import math
import re
import textwrap
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import pyomo.environ as pyo

from divpath.backends import linear
from divpath.core.errors import require_choice
from divpath.runtime.deadline import Deadline

FORMATS = ("lp", "mps")
NEGATED = "* The objective is negated: the model's maximum is minus this minimum."
LONGEST_NAME = 90
LINE = 100  # where a long sum is wrapped
LIKE_A_NUMBER = re.compile(r"[\d.%]|e\d|inf|nan", re.IGNORECASE)

Terms = dict[str, float]  # a coefficient for each column's name


class FileVariable(NamedTuple):
    """A variable, as a file names it."""

    name: str
    lower: float
    upper: float
    integer: bool


class Row(NamedTuple):
    """One side of a constraint."""

    name: str
    terms: Terms
    relation: str  # "<=", "=" or ">="
    side: float


# Stands in an empty sum, which readers of LP files refuse.
ZERO = FileVariable("zero", 0, 0, integer=False)
ONE = FileVariable("one", 1, 1, integer=False)


def dumps(model: Any, format: str, remark: str = "") -> str:
    """Return the model's active parts as "lp" or "mps". Fixed variables have become constants."""
    require_choice("the format", format, FORMATS)
    lines = _lp if format == "lp" else _mps
    mark = "\\" if format == "lp" else "*"
    comment = [f"{mark} {line}" for line in textwrap.wrap(remark, 76)]
    return "\n".join([*comment, *lines(_Program(model))]) + "\n"


def escaped(text: object) -> str:
    """
    >>> escaped("duct-4"), escaped("São Paulo"), escaped("a~b")
    ('duct~4', 'S%C3%A3o%20Paulo', 'a%7Eb')
    """

    def encoded(match: re.Match[str]) -> str:
        return "".join(f"%{byte:02X}" for byte in match[0].encode(errors="surrogatepass"))

    return re.sub(r"[^A-Za-z0-9_.-]", encoded, str(text)).replace("-", "~")


class Names:
    """Gives each part of a model a name of its own, without spaces."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def __call__(self, data: Any) -> str:
        """Return a new name for a part of the model.

        Every name has brackets or a ``#``, so none is a keyword of either format.
        """
        index = data.index()
        if index is None:
            index = ()
        parts = index if isinstance(index, tuple) else (index,)
        name = f"{escaped(data.parent_component().name)}({','.join(map(escaped, parts))})"
        if LIKE_A_NUMBER.match(name):
            name = f"_{name}"
        if len(name) > LONGEST_NAME or name in self._taken:
            name = f"{name[:LONGEST_NAME]}#{len(self._taken)}"
        self._taken.add(name)
        return name


class _Program:
    """A model's objective, rows and columns, each with a name of its own."""

    def __init__(self, model: Any) -> None:
        self.name = escaped(model.local_name)[:LONGEST_NAME]
        self.columns: dict[int, FileVariable] = {}
        self._name = Names()

        objective = linear.sole_objective(model)
        self.objective = self._name(objective)
        self.maximize = objective.sense == pyo.maximize
        self.cost, constant = self._terms(linear.linear_form(objective, objective.expr))
        if constant:
            self.columns[id(ONE)] = ONE
            self.cost[ONE.name] = constant
        self.rows = [row for own in linear.constraints(model) for row in self._rows(own)]
        if not linear.settle_other_variables(model, self.columns, Deadline()):
            # A variable that the file leaves out has no value in its domain: there is no solution.
            self.columns[id(ZERO)] = ZERO
            self.rows.append(Row("outside_its_domain", {ZERO.name: 1}, "=", 1))
        if not self.rows:
            self.columns[id(ZERO)] = ZERO
            self.rows = [Row("nothing", {ZERO.name: 1}, "=", 0)]

    def _rows(self, constraint: Any) -> Iterator[Row]:
        least, form, most = linear.bounded_form(constraint)
        terms, constant = self._terms(form)
        sides = {"=": most} if least == most else {">=": least, "<=": most}
        for relation, side in sides.items():
            if math.isfinite(side):
                yield Row(self._name(constraint), terms, relation, side - constant)

    def _terms(self, form: Any) -> tuple[Terms, float]:
        names = map(self._column, form.linear_vars)
        terms = dict(zip(names, form.linear_coefs, strict=True))
        if not terms:
            self.columns[id(ZERO)], terms = ZERO, {ZERO.name: 1}
        return terms, form.constant

    def _column(self, variable: Any) -> str:
        if id(variable) not in self.columns:
            self.columns[id(variable)] = FileVariable(
                self._name(variable), *linear.domain(variable)
            )
        return self.columns[id(variable)].name


def _lp(program: _Program) -> Iterator[str]:
    yield f"\\ {program.name}, written by divpath"
    yield "Maximize" if program.maximize else "Minimize"
    yield from _wrapped([f"{program.objective}:", *_sum(program.cost)])
    yield "Subject To"
    for name, terms, relation, side in program.rows:
        yield from _wrapped([f"{name}:", *_sum(terms), f"{relation} {_numeral(side)}"])

    columns = program.columns.values()
    sections = {
        "Bounds": [
            f" {_numeral(c.lower)} <= {c.name} <= {_numeral(c.upper)}"
            for c in columns
            if not _binary(c)
        ],
        "Binary": [f" {c.name}" for c in columns if _binary(c)],
        "General": [f" {c.name}" for c in columns if c.integer and not _binary(c)],
    }
    for heading, lines in sections.items():
        if lines:
            yield from (heading, *lines)
    yield "End"


def _mps(program: _Program) -> Iterator[str]:
    """Yield the lines of the program in the free MPS format."""
    yield f"NAME {program.name} FREE"
    cost = program.cost
    if program.maximize:
        yield NEGATED
        cost = {name: -coefficient for name, coefficient in cost.items()}
    yield from ("ROWS", f" N {program.objective}")
    letters = {"<=": "L", "=": "E", ">=": "G"}
    yield from (f" {letters[row.relation]} {row.name}" for row in program.rows)

    rows = [Row(program.objective, cost, "=", 0), *program.rows]
    entries: dict[str, list[str]] = {column.name: [] for column in program.columns.values()}
    for row in rows:
        for name, coefficient in row.terms.items():
            entries[name].append(f" {name} {row.name} {_numeral(coefficient)}")
    yield "COLUMNS"
    for integer in (True, False):
        names = [column.name for column in program.columns.values() if column.integer == integer]
        lines = [line for name in names for line in entries[name]]
        if integer and lines:
            lines = [" MARKER 'MARKER' 'INTORG'", *lines, " MARKER 'MARKER' 'INTEND'"]
        yield from lines

    yield "RHS"
    yield from (f" RHS {row.name} {_numeral(row.side)}" for row in rows if row.side)
    yield "BOUNDS"
    for column in program.columns.values():
        name, lower, upper, _ = column
        if _binary(column):
            yield f" BV BOUND {name}"
            continue
        if lower == -math.inf:
            yield f" MI BOUND {name}"
        else:
            yield f" LO BOUND {name} {_numeral(lower)}"
        if upper == math.inf:
            yield f" PL BOUND {name}"
        else:
            yield f" UP BOUND {name} {_numeral(upper)}"
    yield "ENDATA"


def _binary(column: FileVariable) -> bool:
    return column.integer and (column.lower, column.upper) == (0, 1)


def _sum(terms: Terms) -> Iterator[str]:
    for name, coefficient in terms.items():
        yield f"{_signed(coefficient)} {name}".replace(" 1 ", " ")


def _signed(value: float) -> str:
    return f"{'-' if value < 0 else '+'} {_numeral(abs(value))}"


def _numeral(value: float) -> str:
    """Return the shortest text that reads back as the same float."""
    return "+inf" if value == math.inf else repr(float(value) + 0.0).removesuffix(".0")


def _wrapped(words: Iterable[str]) -> Iterator[str]:
    line = ""
    for word in words:
        if line and len(line) + len(word) >= LINE:
            yield line
            line = "  "
        line += " " + word
    yield line
