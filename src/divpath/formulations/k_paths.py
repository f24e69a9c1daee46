"""k disjoint paths (k-DCP), with each objective. ``models/k-paths.md`` gives the mathematics."""

from collections.abc import Sequence
from typing import Any

import pyomo.environ as pyo

from divpath.core.arrays import Ints, Mask
from divpath.core.instance import Instance
from divpath.formulations import routing
from divpath.formulations.routing import Model, all_flow, read_paths

__all__ = ["build", "read_paths", "start_from", "then_minimize_length"]


def build(instance: Instance, k: int, minimize: str | None, closed: Mask | None = None) -> Model:
    """``minimize`` is "length", "risks", "shared" or None. No path uses a ``closed`` link."""
    model = routing.paths_model("k_paths", instance, k, closed)
    routing.start_every_path(model)
    routing.order_paths(model)
    if minimize == "shared":
        _allow_sharing(model)
    else:
        routing.keep_disjoint(model)

    @model.Objective(sense=pyo.minimize)
    def cost(model: Model) -> Any:
        if minimize == "length":
            return _total_length(model)
        if minimize == "risks":
            return pyo.quicksum(model.owns.values())
        return pyo.quicksum(model.shared.values()) if minimize == "shared" else 0

    return model


def then_minimize_length(model: Model, shared: int) -> None:
    """The second stage of "shared": the least length among the paths that share so few items."""
    sharing = pyo.quicksum(model.shared.values())
    model.sharing_stays_least = pyo.Constraint(expr=routing.relation(sharing <= shared))
    model.cost.expr = _total_length(model)


def start_from(model: Model, paths: Sequence[Ints]) -> None:
    routing.set_paths(model, routing.in_model_order(paths))
    for item, variable in getattr(model, "shared", {}).items():
        variable.value = int(pyo.value(_users(model, *item)) > 1)


def _allow_sharing(model: Model) -> None:
    disjoint = model.layout.instance.disjoint
    items = [("risk", risk) for risk in model.RISKS]
    items += [("link", link) for link in model.LINKS if disjoint != "risk"]
    items += [("node", node) for node in model.INNER_NODES if disjoint == "node"]
    model.ITEMS = pyo.Set(initialize=items, dimen=2)
    model.shared = pyo.Var(model.ITEMS, domain=pyo.Binary)

    @model.Constraint(model.ITEMS)
    def item_has_one_path_unless_shared(model: Model, kind: str, name: str) -> Any:
        others = len(model.PATHS) - 1
        return _users(model, kind, name) <= 1 + others * model.shared[kind, name]


def _users(model: Model, kind: str, name: str) -> Any:
    if kind == "risk":
        return pyo.quicksum(model.owns[path, name] for path in model.PATHS)
    return all_flow(model, (model.layout.along if kind == "link" else model.layout.entering)[name])


def _total_length(model: Model) -> Any:
    return pyo.quicksum(routing.length(model, path) for path in model.PATHS)
