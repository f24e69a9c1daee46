"""The variables and constraints by which the paths of the arc-flow model may share items."""

from collections.abc import Sequence
from typing import Any

import pyomo.environ as pyo

from divpath.core.arrays import Ints
from divpath.formulations.layout import Model
from divpath.formulations.routing import Values, flow, relation


def allow_sharing(model: Model) -> None:
    """Add the constraints that let an item be on too many paths only if its ``shared`` is 1."""
    layout, instance = model.layout, model.layout.instance
    within_reach = {"risk": layout.risks, "link": layout.along, "node": layout.entering}
    reserved = [
        (path, kind, name)
        for path, demand in layout.demands.items()
        for kind, name in map(instance.describe, instance.reserved(demand).tolist())
        if name in within_reach[kind]
    ]
    items = dict.fromkeys([*layout.items, *(entry[1:] for entry in reserved)])
    model.ITEMS = pyo.Set(initialize=list(items), dimen=2)
    model.RESERVED = pyo.Set(initialize=reserved, dimen=3)
    model.shared = pyo.Var(model.ITEMS, domain=pyo.Binary)

    def touches(path: int, kind: str, name: str) -> Any:
        if kind == "risk":
            return model.owns[path, name]
        if kind == "link":
            return flow(model, path, layout.along[name])
        return 1 if name in layout.ends(path) else flow(model, path, layout.entering[name])

    @model.Constraint(model.ITEMS)
    def item_has_one_path_unless_shared(model: Model, kind: str, name: str) -> Any:
        if kind == "node" and name in layout.terminals and instance.query.capacities is None:
            return pyo.Constraint.Skip
        paths = layout.passing(name) if kind == "node" else model.PATHS
        room = layout.room(kind, name)
        users = pyo.quicksum(touches(path, kind, name) for path in paths)
        return relation(users <= room + max(0, len(paths) - room) * model.shared[kind, name])

    @model.Constraint(model.RESERVED)
    def reserved_item_is_shared(model: Model, path: int, kind: str, name: str) -> Any:
        return touches(path, kind, name) <= model.shared[kind, name]


def shared_weight(model: Model) -> Any:
    """Return the number of shared items, or their total weight."""
    return model.layout.weighted(model.shared.items())


def limit_overlap(model: Model) -> None:
    allow_sharing(model)
    most = model.layout.instance.query.most_shared
    model.overlap_is_limited = pyo.Constraint(expr=relation(shared_weight(model) <= most))


def values(model: Model, paths: Sequence[Ints]) -> Values:
    """Yield the values of ``shared``, if the model has it, given the paths."""
    if model.component("shared") is not None:
        instance = model.layout.instance
        shared = set(map(instance.describe, instance.shared(paths).tolist()))
        yield from ((variable, item in shared) for item, variable in model.shared.items())
