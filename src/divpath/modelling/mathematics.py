"""A whole Pyomo model as mathematics, in HTML that every notebook can show without a script."""

from collections.abc import Callable
from html import escape
from typing import Any

import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from divpath.display import html

OPEN = 12  # A family of more members than this is folded, and opens on a click.
MOST_MEMBERS = 2_000  # of one family; a browser would stall on many more


def written_out(model: Any) -> str:
    """Return the objective, each family of constraints with all its members, and the variables."""
    parts = []
    for objective in model.component_data_objects(pyo.Objective, active=True):
        sense = "minimise" if objective.is_minimizing() else "maximise"
        parts += [html.paragraph(sense, strong=True), _line(_sum(objective.expr))]
    parts.append(html.paragraph("subject to", strong=True))
    parts += [_family(part, _relation) for part in model.component_objects(pyo.Constraint)]
    parts.append(html.paragraph("with the variables", strong=True))
    parts += [_family(part, _domain) for part in model.component_objects(pyo.Var)]
    return "".join(parts)


def _family(part: Any, write: Callable[[Any], str]) -> str:
    members = [member for member in part.values() if member.active]
    name = f"<code>{escape(part.name)}</code>"
    if not members:
        return f"<div>{name}: {'inactive' if len(part) else 'none so far'}</div>"
    lines = [_line(write(member)) for member in members[:MOST_MEMBERS]]
    if len(members) > MOST_MEMBERS:
        lines.append(_line(f"and {len(members) - MOST_MEMBERS:,} more, which write() saves"))
    if len(members) <= OPEN:
        return f"<details open><summary>{name}</summary>{''.join(lines)}</details>"
    summary = f"{name}: {len(members):,} in all, such as &nbsp;{write(members[0])}"
    return f"<details><summary>{summary}</summary>{''.join(lines)}</details>"


def _line(text: str) -> str:
    return f'<div style="margin-left:2em;font-family:serif;line-height:1.7">{text}</div>'


def _relation(constraint: Any) -> str:
    """Write a constraint with its sides in their original order. Pyomo has turned each ≥ around."""
    sides = [_sum(side) for side in constraint.expr.args]
    if constraint.equality:
        return " = ".join(sides)
    if pyo.is_fixed(constraint.expr.args[0]) and len(sides) == 2:
        return " ≥ ".join(reversed(sides))
    return " ≤ ".join(sides)


def _domain(variable: Any) -> str:
    symbol = _symbol(variable)
    if variable.fixed:
        return f"{symbol} = {_number(variable.value)}"
    if variable.is_integer() and variable.bounds == (0, 1):
        return f"{symbol} ∈ {{0, 1}}"
    lower = "(−∞" if variable.lb is None else f"[{_number(variable.lb)}"
    upper = "∞)" if variable.ub is None else f"{_number(variable.ub)}]"
    interval = f"{symbol} ∈ {lower}, {upper}"
    return f"{interval}, integer" if variable.is_integer() else interval


def _sum(expression: Any) -> str:
    """Return a linear expression, in which a fixed variable is replaced by its value."""
    form = generate_standard_repn(expression, quadratic=False)
    if not form.is_linear():
        return escape(str(expression))
    terms = list(zip(form.linear_coefs, map(_symbol, form.linear_vars), strict=True))
    if form.constant or not terms:
        terms.append((form.constant, ""))
    text = ""
    for coefficient, symbol in terms:
        factor = "" if symbol and abs(coefficient) == 1 else _number(abs(coefficient))
        text += f" {'−' if coefficient < 0 else '+'} {factor} {symbol}"
    return " ".join(text.removeprefix(" +").split())


def _symbol(variable: Any) -> str:
    name = f"<em>{escape(variable.parent_component().name)}</em>"
    index = variable.index()
    if index is None:
        return name
    keys = index if isinstance(index, tuple) else [index]
    return f"{name}<sub>{escape(','.join(map(str, keys)))}</sub>"


def _number(value: float) -> str:
    return f"{value:.12g}".replace("-", "−")
