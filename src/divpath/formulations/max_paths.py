"""The most disjoint paths. ``models/max-paths.md`` gives the mathematics."""

from collections.abc import Sequence
from typing import Any

import pyomo.environ as pyo

from divpath.core.arrays import Ints, Sets
from divpath.core.instance import Instance
from divpath.formulations import routing
from divpath.formulations.non_crossing import forbid_crossings
from divpath.formulations.routing import Model, flow, read_paths

__all__ = ["build", "read_paths", "start_from"]


def build(instance: Instance, slots: int, rotation: Sets | None = None) -> Model:
    """Room for ``slots`` paths. With a ``rotation``, they may not cross."""
    model = routing.paths_model("max_paths", instance, slots)
    layout = model.layout
    model.routed = pyo.Var(model.PATHS, domain=pyo.Binary)

    @model.Objective(sense=pyo.maximize)
    def number_of_paths(model: Model) -> Any:
        return pyo.quicksum(model.routed.values())

    @model.Constraint(model.PATHS)
    def routed_path_starts(model: Model, path: int) -> Any:
        return flow(model, path, layout.leaving[layout.source]) == model.routed[path]

    routing.keep_disjoint(model)
    routing.order_paths(model)
    if rotation is not None:
        forbid_crossings(model, rotation)
    return model


def start_from(model: Model, paths: Sequence[Ints]) -> None:
    routing.set_paths(model, routing.in_model_order(paths))
    for path in model.PATHS:
        model.routed[path].value = int(path <= len(paths))
