"""Read the solution of a student's model, so that a counterexample can show it.

The lessons and the pages call the variables of the arcs ``uses[path, link, tail, head]``. A model
with other names is judged in the same way, but its paths are not drawn.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

import pyomo.environ as pyo
from pyomo.core.expr import identify_variables

from divpath.backends.linear import sole_objective
from divpath.core.network import Network
from divpath.course.checks.answers import TOLERANCE


class Flow(NamedTuple):
    """The links that a model has chosen for one path. They need not form a path."""

    links: list[str]
    length: float


def paths_of(model: Any, net: Network) -> list[Flow]:
    """Return the paths of a solved model, or none if its variables do not tell."""
    uses = model.component("uses")
    if not isinstance(uses, pyo.Var):
        return []
    paths = []
    for flow in _by_path(uses.extract_values(), net):
        if links := [link for link, value in flow.items() if value > 0.5]:
            paths.append(Flow(links, sum(net.link_lengths[link] for link in links)))
    return paths


def flows_of(values: Mapping[str, Mapping[Any, float]], net: Network) -> dict[str, str]:
    """Return a label such as "0.5 + 0.5" for each link that carries flow in a
    fractional solution.
    """
    flows = _by_path(values.get("uses", {}), net)
    return {
        link: " + ".join(f"{round(abs(flow[link]), 3):g}" for flow in flows)
        for link in net.links
        if any(flow[link] > TOLERANCE for flow in flows)
    }


def cut_of(model: Any, net: Network) -> list[str] | None:
    """Return the risks, links and nodes that fail in a solved model, or None if it does not tell.

    It tells if the index of each variable of its objective ends in the name of one of them.
    """
    failed = []
    items = {*net.risks, *net.links, *net.nodes}
    for variable in identify_variables(sole_objective(model).expr):
        index = variable.index()
        name = index[-1] if isinstance(index, tuple) else index
        if name not in items:
            return None
        if (variable.value or 0) > 0.5:
            failed.append(name)
    return failed


def variables_at_one(model: Any) -> str:
    variables = model.component_data_objects(pyo.Var)
    return ", ".join(v.name for v in variables if (v.value or 0) > 1 - TOLERANCE) or "none"


def _by_path(uses: Mapping[Any, float | None], net: Network) -> list[dict[str, float]]:
    """Return, for each path, its flow on each link."""
    flows: dict[object, dict[str, float]] = defaultdict(lambda: dict.fromkeys(net.links, 0.0))
    for index, value in uses.items():
        if not isinstance(index, tuple) or index[1:] not in net.arcs:
            return []
        path, link = index[:2]
        flows[path][link] += value or 0
    return list(flows.values())
