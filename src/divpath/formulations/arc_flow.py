"""The textbook model: a flow for each path, and an owner for each risk.

``models/arc-flow.md`` leads to the mathematics for each question.
"""

from collections.abc import Sequence
from typing import Any

import networkx as nx
import pyomo.environ as pyo

from divpath.backends.growing import Point
from divpath.core.arrays import Ints
from divpath.core.features import Feature
from divpath.formulations import restrictions, routing, sharing
from divpath.formulations.layout import Model
from divpath.formulations.objectives import OBJECTIVES
from divpath.formulations.program import Program, assign
from divpath.formulations.routing import flow
from divpath.runtime.deadline import Deadline


class ArcFlow(Program):
    """This formulation can model every question about paths."""

    name = "arc-flow"
    features = frozenset(Feature) - {Feature.MIN_CUT}

    def build(self) -> Model:
        instance = self.instance
        demands = instance.slots[:1] * self.slots if self.objective.counts else instance.slots
        model = routing.paths_model(instance, demands, self.closed)
        self.link_flows_to_risks(model)
        self.objective_model = OBJECTIVES[self.objective.feature]
        self.objective_model.add(model)
        if self.objective.feature == Feature.PAIR:  # a proof's tree is then several times smaller
            self.branch_first = ("uses",)
        if self.objective_model.symmetric:
            routing.order_paths(model)
            if self.editable:
                model.paths_are_in_order.deactivate()
        restrictions.restrict(model)
        self._cycles: list[set[str]] = []
        return model

    def link_flows_to_risks(self, model: Model) -> None:
        """Add the constraints that let a path use a link only if it owns the link's risks."""
        layout = model.layout
        exposed = [(risk, link) for risk, links in layout.risks.items() for link in links]
        model.EXPOSED = pyo.Set(initialize=exposed, dimen=2)

        @model.Constraint(model.PATHS, model.EXPOSED)
        def link_needs_its_risks(model: Model, path: int, risk: str, link: str) -> Any:
            return flow(model, path, layout.along[link]) <= model.owns[path, risk]

    def length(self) -> Any:
        return OBJECTIVES[Feature.LENGTH].cost(self.model)

    def start_from(self, answer: Sequence[Ints]) -> bool:
        paths = self.objective_model.ordered(self.model, answer)
        parts = routing.values, restrictions.values, sharing.values, self.objective_model.values
        return assign([pair for values in parts for pair in values(self.model, paths)])

    def decode(self) -> list[Ints]:
        return self.objective_model.answer(self.model, routing.read_paths(self.model))

    def repair(self, deadline: Deadline) -> bool:
        """Remove the cycles from each flow, and return whether the variables' bounds allow that.

        A cycle beside a path could otherwise satisfy a side constraint that the path does not.
        """
        model = self.model
        off_the_path = []
        self._cycles = []
        for path, arcs in routing.read_flows(model).items():
            graph = nx.DiGraph(arc[1:] for arc in arcs)
            if not nx.is_directed_acyclic_graph(graph):
                self._cycles += [c for c in nx.strongly_connected_components(graph) if len(c) > 1]
                route = routing.route(model, path, arcs)
                kept = [] if route is None else model.layout.arcs(route)
                off_the_path += [(model.uses[(path, *arc)], 0) for arc in arcs if arc not in kept]
        return assign(off_the_path)

    def cut_off(self, point: Point, scratch: Any) -> list[Any]:
        """Add a subtour elimination constraint for each cycle that `repair` has found."""
        model = self.model
        rows = []
        for nodes in self._cycles:
            inside = [arc for arc in model.ARCS if nodes.issuperset(arc[1:])]
            rows += [flow(model, path, inside) <= len(nodes) - 1 for path in model.PATHS]
        return list(map(scratch.rows.add, rows))
