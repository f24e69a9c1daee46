"""Waypoints in any order, and waypoints that are links.

Each waypoint has a unit flow of its own, from the source along the path's arcs. A path enters no
node twice, so that flow is the part of the path up to the waypoint, and no cycle can stand in.
"""

from collections.abc import Sequence
from typing import Any

import pyomo.environ as pyo

from divpath.core.arrays import Ints
from divpath.formulations.layout import Arc, Model
from divpath.formulations.routing import Values, relation, sent


def reach_waypoints(model: Model) -> None:
    """Add a flow from the source to each waypoint, which may use only the arcs of its path."""
    layout = model.layout
    last_arcs = _last_arcs(model)
    model.WAYPOINTS = pyo.Set(initialize=list(last_arcs), dimen=2)
    model.reaches = pyo.Var(model.WAYPOINTS, model.ARCS, domain=pyo.Binary, dense=False)

    def reaching(path: int, waypoint: int, arcs: Sequence[Arc]) -> Any:
        layout.instance.deadline.check()
        return pyo.quicksum(model.reaches[(path, waypoint, *arc)] for arc in arcs)

    @model.Constraint(model.WAYPOINTS)
    def waypoint_is_reached(model: Model, path: int, waypoint: int) -> Any:
        return relation(reaching(path, waypoint, last_arcs[path, waypoint]) == sent(model, path))

    @model.Constraint(model.WAYPOINTS, list(layout.leaving))
    def flow_leads_to_waypoint(model: Model, path: int, waypoint: int, node: str) -> Any:
        """Conserve the flow from the source, except on the arcs that reach the waypoint."""
        onward = [arc for arc in layout.entering[node] if arc not in last_arcs[path, waypoint]]
        supply = sent(model, path) if node == layout.ends(path)[0] else 0
        leaving = reaching(path, waypoint, layout.leaving[node])
        return relation(leaving == reaching(path, waypoint, onward) + supply)

    @model.Constraint(model.WAYPOINTS, model.ARCS)
    def flow_follows_path(model: Model, path: int, waypoint: int, *arc: str) -> Any:
        return model.reaches[(path, waypoint, *arc)] <= model.uses[(path, *arc)]

    @model.Constraint(model.WAYPOINTS)
    def waypoints_are_in_order(model: Model, path: int, waypoint: int) -> Any:
        """Keep the flow to the previous waypoint from passing this one.

        A link counts as coming before its head.
        """
        demand = layout.demands[path]
        if not demand.ordered or waypoint == 1:
            return pyo.Constraint.Skip
        too_early = last_arcs[path, waypoint]
        if layout.instance.describe(demand.waypoints[waypoint - 1])[0] == "node":
            too_early = [arc for arc in too_early if arc not in last_arcs[path, waypoint - 1]]
        return relation(reaching(path, waypoint - 1, too_early) == 0)


def values(model: Model, paths: Sequence[Ints]) -> Values:
    """Yield the values of ``reaches``, if the model has it, given the paths."""
    if model.component("reaches") is None:
        return
    taken = set()
    for (path, waypoint), last in _last_arcs(model).items():
        for arc in model.layout.arcs(paths[path - 1]):
            taken.add((path, waypoint, *arc))
            if arc in last:
                break
    yield from ((variable, index in taken) for index, variable in model.reaches.items())


def _last_arcs(model: Model) -> dict[tuple[int, int], list[Arc]]:
    """Map the numbers of a path and of its waypoint to the arcs by which it can reach that."""
    layout = model.layout
    found = {}
    for path, demand in layout.demands.items():
        for number, item in enumerate(demand.waypoints, 1):
            kind, name = layout.instance.describe(item)
            found[path, number] = (layout.along if kind == "link" else layout.entering).get(
                name, []
            )
    return found
