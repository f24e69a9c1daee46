"""Read a formula in the DIMACS CNF format."""

import re

from divpath.core.errors import InputError, counted, quoted
from divpath.gadgets.formulas import Clause
from divpath.io.files import File, PathLike, naming

HEADER = re.compile(r"p\s+cnf\s+([0-9]{1,18})\s+([0-9]{1,18})(\s+[c#](\s.*)?)?", re.IGNORECASE)
LITERAL = re.compile(r"[-+]?[0-9]{1,18}")
EXAMPLE = '"p cnf 3 2", for 3 variables and 2 clauses'


def read_dimacs(path: PathLike) -> tuple[Clause, ...]:
    """Return the clauses of a file.

    A clause ends at a 0, wherever the lines break. The last 0 of the file may be missing. A line
    "%" ends the formula, as in the files of SATLIB. The header's counts must fit the clauses,
    since a file that is cut short would otherwise be read as an easier formula.
    """
    with naming(path):
        lines = File(path).lines(comment=("c", "C", "#"))
        variables, announced = _header(*next(lines, (1, "")))
        clauses: list[Clause] = []
        unfinished: list[int] = []
        for number, line in lines:
            if line.startswith("%"):
                break
            for word in line.split():
                if word in ("c", "#"):  # The rest of the line is a comment.
                    break
                literal = _literal(word, number, variables)
                if literal:
                    unfinished.append(literal)
                else:
                    clauses.append(tuple(unfinished))
                    unfinished = []
        if unfinished:
            clauses.append(tuple(unfinished))
        if len(clauses) == announced + 1 and not clauses[-1]:
            raise InputError(
                f"the header announces {counted(announced, 'clause')}, but a further 0 follows, "
                "which would be an empty clause. Delete that 0, or correct the header."
            )
        if len(clauses) != announced:
            raise InputError(
                f"the header announces {counted(announced, 'clause')}, but the file has "
                f"{len(clauses):,}. End each clause with 0, or correct the header."
            )
    return tuple(clauses)


def _header(number: int, line: str) -> tuple[int, int]:
    """Return the numbers of variables and of clauses."""
    match = HEADER.fullmatch(line)
    if match is None:
        found = quoted(line) if line else "nothing"
        raise InputError(f"line {number}: expected a header like {EXAMPLE}, but found {found}.")
    return int(match[1]), int(match[2])


def _literal(word: str, number: int, variables: int) -> int:
    word = word.replace("\N{MINUS SIGN}", "-")
    if not LITERAL.fullmatch(word):
        raise InputError(
            f'line {number}: {quoted(word)} is not a literal. Write a clause like "1 -2 3 0".'
        )
    if abs(int(word)) > variables:
        raise InputError(
            f"line {number}: there is no variable {abs(int(word))}, since the header announces "
            f"{counted(variables, 'variable')}. Correct the literal or the header."
        )
    return int(word)
