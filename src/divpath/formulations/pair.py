"""Two disjoint paths with one length discounted. ``models/pair.md`` gives the mathematics."""

from collections.abc import Sequence
from typing import Any

import pyomo.environ as pyo

from divpath.core.arrays import Ints, Mask
from divpath.core.instance import Instance
from divpath.formulations import routing
from divpath.formulations.routing import Model, length, read_paths

__all__ = ["build", "read_paths", "start_from"]


def build(instance: Instance, alpha: float, discount: str, closed: Mask | None = None) -> Model:
    """Path 2 is the discounted one. No path uses a ``closed`` link."""
    model = routing.paths_model("pair", instance, 2, closed)
    model.discount = discount
    routing.start_every_path(model)
    routing.keep_disjoint(model)

    @model.Objective(sense=pyo.minimize)
    def cost(model: Model) -> Any:
        return length(model, 1) + alpha * length(model, 2)

    # Left to itself, the objective gives the discount to the longer path.
    if discount == "shorter":

        @model.Constraint()
        def discounted_path_is_shorter(model: Model) -> Any:
            return routing.relation(length(model, 2) <= length(model, 1))

    return model


def start_from(model: Model, paths: Sequence[Ints]) -> None:
    by_length = model.layout.instance.length
    routing.set_paths(model, sorted(paths, key=by_length, reverse=model.discount == "shorter"))
