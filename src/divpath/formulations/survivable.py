"""One flow that survives the loss of each risk. ``models/survivable.md`` gives the mathematics."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pyomo.environ as pyo

from divpath.backends.growing import Point
from divpath.core.arrays import Ints, ints
from divpath.core.features import Feature
from divpath.formulations.layout import Model
from divpath.formulations.routing import Values, relation
from divpath.formulations.separation import Separation
from divpath.formulations.single_flow import SingleFlow


class Survivable(SingleFlow):
    """One flow stands for all the paths, so there is no symmetry among them.

    Its cut constraints are exponentially many, and are separated when they are violated.
    """

    name = "survivable"
    features = frozenset(
        {
            Feature.MOST_PATHS,
            Feature.EXISTENCE,
            Feature.LENGTH,
            Feature.RISKS,
            Feature.SHARED,
            Feature.ITEM_WEIGHTS,
            Feature.CAPACITIES,
        }
    )

    def build(self) -> Model:
        model = super().build()
        layout = self.layout
        instance = self.instance
        sharing = self.objective.allows_sharing
        if sharing:
            model.ITEMS = pyo.Set(initialize=layout.items, dimen=2)
            model.shared = pyo.Var(model.ITEMS, domain=pyo.Binary)
            model.cost.expr = layout.weighted(model.shared.items())
            self.per_risk = [model.shared["risk", risk] for risk in model.RISKS]
        else:
            model.touched = pyo.Var(model.RISKS, domain=pyo.Binary)
            self.per_risk = list(model.touched.values())
        if self.objective.feature == Feature.RISKS:
            model.cost.expr = layout.weighted(
                (("risk", r), own) for r, own in model.touched.items()
            )

        def users(kind: str, name: str) -> Any:
            room = layout.room(kind, name)
            if not sharing:
                return room
            return room + max(0, self.slots - room) * model.shared[kind, name]

        if instance.disjoint != "risk":

            @model.Constraint(model.LINKS)
            def link_has_one_path(model: Model, link: str) -> Any:
                return self.through(layout.along[link]) <= users("link", link)

        if instance.disjoint == "node":

            @model.Constraint(model.INNER_NODES)
            def node_has_one_path(model: Model, node: str) -> Any:
                return relation(self.through(layout.entering[node]) <= users("node", node))

        model.flow_survives = pyo.ConstraintList()
        model.risk_passes_node_once = pyo.ConstraintList()
        self.room = np.array([layout.room("risk", risk) for risk in model.RISKS])
        self.separation = Separation(layout)
        return model

    def separate(self, point: Point) -> list[Any]:
        """Add the node and cut constraints that this point violates, and return them."""
        model = self.model
        flow = point.of(self.flows)
        (routed,) = point.of([model.routed])
        values = point.of(self.per_risk)
        sharing = self.objective.allows_sharing
        spare = np.maximum(0, self.slots - self.room)
        allowed = self.room + spare * values if sharing else self.room * values

        def users(risk: int) -> Any:
            """Return how many paths may touch the risk.

            If no constraint has its variable yet, and that is 1, the constant stands for it.
            """
            variable = self.per_risk[risk]
            room = self.room.item(risk)
            if sharing:
                return room + spare.item(risk) * variable
            mentioned = id(variable) in point.matrix.column or values[risk] < 1
            return room * variable if mentioned else room

        def on(arcs: Ints) -> Any:
            return pyo.quicksum(self.flows[arc] for arc in arcs.tolist())

        rows = [
            model.risk_passes_node_once.add(relation(on(arcs) <= users(risk)))
            for risk, arcs in self.separation.crowded(flow, allowed)
        ]
        return rows + [
            model.flow_survives.add(on(arcs) + users(risk) >= model.routed)
            for risk, arcs in self.separation.cuts(flow, routed, allowed, point.deadline)
        ]

    def values(self, paths: Sequence[Ints]) -> Values:
        instance = self.instance
        yield from super().values(paths)
        sharing = self.objective.allows_sharing
        if sharing:
            items = instance.shared(paths)
        else:
            items = instance.touched(np.concatenate([ints([]), *paths]))
        marked = set(map(instance.describe, items.tolist()))
        if sharing:
            yield from ((v, item in marked) for item, v in self.model.shared.items())
        else:
            yield from ((v, ("risk", risk) in marked) for risk, v in self.model.touched.items())

    def _pays_for(self, paths: Sequence[Ints]) -> bool:
        if not self.objective.allows_sharing:
            return True
        shared = map(self.instance.describe, self.instance.shared(paths).tolist())
        return all(self.model.shared[item].value for item in shared)

    def linking_constraints(self, block: Model) -> Iterable[Any]:
        model = self.model
        if self.objective.allows_sharing:
            return [block.shared[item] == model.shared[item] for item in model.ITEMS]
        return [
            pyo.quicksum(block.owns[path, risk] for path in block.PATHS)
            <= self.layout.room("risk", risk) * model.touched[risk]
            for risk in model.RISKS
        ]
