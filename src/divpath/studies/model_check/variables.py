"""Read the solution of a model that someone else wrote, from the indices of its variables.

A wrong reading would refute a right model, so anything in doubt is left unread.
"""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import pyomo.environ as pyo

from divpath.backends.linear import linear_form, sole_objective
from divpath.core.network import Network

ZERO = 1e-6  # a solver's tolerance


class _Place(NamedTuple):
    """What the index of a variable names: a link, and perhaps a direction on it."""

    link: str
    arc: tuple[str, str] | None


def used_links(model: Any, net: Network, paths: int, by_length: bool) -> set[str] | None:
    """Return the links that the solution's paths may take, or None if its variables do not tell.

    They tell if those indexed by arcs form a flow of ``paths`` units from s to t; or, if the
    question minimises ``by_length``, if the objective is the length of the links that they name.
    """
    families = [list(variable.values()) for variable in model.component_objects(pyo.Var)]
    on_links = [
        [(place, variable.value or 0) for variable in family for place in _places(variable, net)]
        for family in families
        if all(len(_places(variable, net)) == 1 for variable in family)
    ]
    if not any(_is_flow(family, net, paths) for family in on_links) and not (
        by_length and _objective_is_length(model, net)
    ):
        return None
    return {
        place.link
        for family in families
        for variable in family
        if (variable.value or 0) > ZERO
        for place in _places(variable, net)
    }


def failing_items(model: Any, net: Network, with_nodes: bool) -> dict[str, list[str]] | None:
    """Return the cut that the solution stands for, or None if its variables do not tell.

    They tell if each variable of the objective is 0 or 1, and names one risk, link or node.
    """
    cut: dict[str, list[str]] = {"risks": [], "links": [], "nodes": []}
    terms = list(_objective_terms(model))
    for cost, variable in terms:
        value = variable.value or 0
        names = _names(variable)
        places = _places(variable, net)
        if cost <= 0 or min(abs(value), abs(value - 1)) > ZERO:
            return None
        if len(places) == 1:
            kind, name = "links", places[0].link
        elif len(names) == 1 and names[0] in net.risks and names[0] not in net.nodes:
            kind, name = "risks", names[0]
        elif len(names) == 1 and names[0] in net.nodes and with_nodes:
            kind, name = "nodes", names[0]
        else:
            return None
        if value > ZERO:
            cut[kind].append(name)
    return cut if terms else None


def _names(variable: Any) -> list[str]:
    index = variable.index()
    parts = index if isinstance(index, tuple) else (index,)
    return [part for part in parts if isinstance(part, str)]


def _places(variable: Any, net: Network) -> list[_Place]:
    """Return the links that an index names, by their ids or else by the nodes that they join."""
    names = _names(variable)
    between = net.derived(_links_by_arc)
    arcs = [pair for pair in pairwise(names) if pair in between]
    links = [
        name
        for name in names
        if name in net.link_ends and name not in net.nodes and name not in net.risks
    ]
    if links:
        return [_Place(link, arcs[0] if len(arcs) == 1 else None) for link in links]
    return [_Place(link, arc) for arc in arcs for link in between[arc]]


def _links_by_arc(net: Network) -> dict[tuple[str, str], list[str]]:
    links: dict[tuple[str, str], list[str]] = {}
    for link, tail, head in net.arcs:
        links.setdefault((tail, head), []).append(link)
    return links


def _is_flow(family: list[tuple[_Place, float]], net: Network, paths: int) -> bool:
    surplus = Counter[Any]({net.source: paths, net.target: -paths})
    for place, value in family:
        if place.arc is None or value < -ZERO:
            return False
        tail, head = place.arc
        surplus[tail] -= value  # type: ignore[assignment]
        surplus[head] += value  # type: ignore[assignment]
    return paths > 0 and all(abs(left) <= ZERO for left in surplus.values())


def _objective_is_length(model: Any, net: Network) -> bool:
    terms = list(_objective_terms(model))
    for cost, variable in terms:
        places = _places(variable, net)
        if len(places) != 1 or (variable.value or 0) < -ZERO:
            return False
        if not math.isclose(cost, net.link_lengths[places[0].link]):
            return False
    return bool(terms)


def _objective_terms(model: Any) -> Iterator[tuple[float, Any]]:
    """Yield the coefficients and variables of an objective that is minimised and has no
    constant.
    """
    objective = sole_objective(model)
    form = linear_form(objective, objective.expr)
    if objective.is_minimizing() and form.constant == 0:
        yield from zip(form.linear_coefs, form.linear_vars, strict=True)
