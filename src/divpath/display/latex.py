"""Text and tables for LaTeX."""

import re
from collections.abc import Sequence
from typing import Any

SPELLINGS = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<=": r"$\leq$",
    ">=": r"$\geq$",
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
    "[": "{[}",  # at the start of a line, LaTeX would read these two as part of the line break
    "*": "{*}",
    "\n": " ",
    "α": r"$\alpha$",
    "≤": r"$\leq$",
    "≥": r"$\geq$",
    "−": "$-$",
    "×": r"$\times$",
    "→": r"$\to$",
    "∞": r"$\infty$",
    **{special: "\\" + special for special in "&%$#_{}"},
}
_SPECIAL = re.compile("|".join(map(re.escape, SPELLINGS)))
_NUMBER = re.compile(r"(<|>=)?[-+]?(inf|\d[\d,.]*(e[-+]?\d+|/\d+)?)%?")


def escaped(text: object) -> str:
    r"""The text as LaTeX must be given it. None is the empty text.

    >>> print(escaped("root_gap <= 5%"))
    root\_gap $\leq$ 5\%
    """
    if text is None:
        return ""
    return _SPECIAL.sub(lambda match: SPELLINGS[match.group()], str(text))


def tabular(cells: Sequence[Sequence[Any]]) -> str:
    """Return a table whose first line is its header, with the rules of the package booktabs.

    Columns of numbers are aligned on the right.
    """
    width = max(map(len, cells))
    header, *body = [[*line, *[None] * (width - len(line))] for line in cells]
    alignment = "".join(_alignment([line[at] for line in body]) for at in range(width))
    lines = [
        rf"\begin{{tabular}}{{{alignment}}}",
        r"\toprule",
        _line(header),
        r"\midrule",
        *map(_line, body),
        r"\bottomrule",
        r"\end{tabular}",
    ]
    return "\n".join(lines) + "\n"


def _line(cells: Sequence[Any]) -> str:
    return " & ".join(map(escaped, cells)) + r" \\"


def _alignment(column: Sequence[Any]) -> str:
    texts = [str(cell) for cell in column if cell not in (None, "")]
    return "r" if all(_NUMBER.fullmatch(text) for text in texts) else "l"
