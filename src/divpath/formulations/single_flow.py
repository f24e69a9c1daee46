"""The base of "survivable" and "tension": one flow for all the paths, and its decomposition.

An integer flow need not decompose into paths that answer the question, so these models are
relaxations. ``models/survivable.md`` says how such a flow is cut off.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import networkx as nx
import pyomo.environ as pyo

from divpath.backends import Engine
from divpath.backends.driver import Driver
from divpath.backends.growing import Point
from divpath.core.arrays import Ints, ints, mask_of
from divpath.core.darts import link_of
from divpath.core.features import Feature
from divpath.formulations import routing
from divpath.formulations.arc_flow import ArcFlow
from divpath.formulations.layout import Arc, Layout, Model, require_size
from divpath.formulations.program import Program, assign
from divpath.formulations.routing import Values, relation
from divpath.runtime.deadline import Deadline

MOST_FAILURES = 10  # flows that cannot be decomposed, before each path gets a flow of its own


class SingleFlow(Program):
    """A model with one integer ``flow``, which carries ``routed`` units from source to target."""

    separates = True

    def build(self) -> Model:
        instance, k = self.instance, self.slots
        require_size(12 * len(instance.net.links) + len(instance.risks.members))
        model: Model = pyo.ConcreteModel(instance.query.problem)
        layout = self.layout = model.layout = Layout(instance, instance.slots[:1], self.closed)
        self.model, self.paths = model, list[Ints]()
        self._failures = 0
        self._by_path: ArcFlow | None = None

        model.INNER_NODES = pyo.Set(initialize=layout.inner)
        model.LINKS = pyo.Set(initialize=list(layout.along))
        model.ARCS = pyo.Set(initialize=list(layout.darts), dimen=3)
        model.RISKS = pyo.Set(initialize=list(layout.risks))
        model.flow = pyo.Var(model.ARCS, domain=pyo.Integers, bounds=(0, k))
        model.routed = pyo.Var(domain=pyo.Integers, bounds=(0, k))
        self.flows = list(model.flow.values())
        if not self.objective.counts:
            model.routed.fix(k)
        model.paths_start = pyo.Constraint(
            expr=self.through(layout.leaving[layout.source]) == model.routed
        )

        @model.Constraint(model.INNER_NODES)
        def flow_is_conserved(model: Model, node: str) -> Any:
            return relation(
                self.through(layout.entering[node]) == self.through(layout.leaving[node])
            )

        if not self.objective.allows_sharing and instance.query.capacities is None:
            for arcs in layout.along.values():
                if not instance.shareable[link_of(layout.darts[arcs[0]])]:
                    for arc in arcs:
                        model.flow[arc].setub(1)
        if self.objective.counts:
            model.number_of_paths = pyo.Objective(expr=model.routed, sense=pyo.maximize)
        else:
            seeks_length = self.objective.feature == Feature.LENGTH
            model.cost = pyo.Objective(expr=self.length() if seeks_length else 0)
        return model

    def through(self, arcs: Iterable[Arc]) -> Any:
        """Return the flow on these arcs."""
        self.instance.deadline.check()
        return pyo.quicksum(self.model.flow[arc] for arc in arcs)

    def length(self) -> Any:
        """Return the total length of the paths."""
        lengths = self.instance.net.lengths[link_of(ints(list(self.layout.darts.values())))]
        return pyo.quicksum(a * x for a, x in zip(lengths.tolist(), self.flows, strict=True))

    def values(self, paths: Sequence[Ints]) -> Values:
        """Yield the values of its variables, given the paths."""
        flows = Counter(arc for path in paths for arc in self.layout.arcs(path))
        yield self.model.routed, len(paths)
        yield from ((variable, flows[arc]) for arc, variable in self.model.flow.items())

    def start_from(self, answer: Sequence[Ints]) -> bool:
        self.paths = list(answer)
        by_path = self._each_path()
        flow_fits = assign(self.values(answer))
        paths_fit = by_path is None or by_path.start_from(answer)
        return flow_fits and paths_fit

    def decode(self) -> list[Ints]:
        return self.paths

    def repair(self, deadline: Deadline) -> bool:
        """Decompose the flow into paths: greedily, or else by the arc-flow model on its links."""
        if (by_path := self._each_path()) is not None:
            self.paths = by_path.decode()
            return by_path.repair(deadline) and self._trim(by_path)
        self._split = self._greedy_decomposition() or self._exact_decomposition(deadline)
        return self._split is not None and self.start_from(self._split)

    def cut_off(self, point: Point, scratch: Any) -> list[Any]:
        if (by_path := self._each_path()) is not None:
            return by_path.cut_off(point, scratch)
        flow = dict(zip(self.layout.darts, point.of(self.flows).tolist(), strict=True))
        self._failures += 1
        rows = self._connectivity_cuts(flow) or self._cuts_for_other_links(flow, point)
        if rows and self._failures <= MOST_FAILURES:
            return [scratch.rows.add(relation(row)) for row in rows]
        return self._add_paths(scratch, point.deadline)

    def _greedy_decomposition(self) -> list[Ints] | None:
        """Follow any arcs that have flow left. Return the paths if they answer the question."""
        layout = self.layout
        paths = []
        left = {arc: x.value for arc, x in zip(layout.darts, self.flows, strict=True)}
        for _ in range(round(self.model.routed.value)):
            path = []
            node = layout.source
            while node != layout.target:
                arc = next((arc for arc in layout.leaving[node] if left[arc]), None)
                if arc is None:
                    return None
                left[arc] -= 1
                _, _, node = arc  # an arc is (link, tail, head)
                path.append(layout.darts[arc])
            paths.append(ints(path))
        return paths if self.instance.fit(paths) and self._pays_for(paths) else None

    def _pays_for(self, paths: Sequence[Ints]) -> bool:
        """Return whether the current values of the variables account for what these paths share."""
        return True

    def _exact_decomposition(self, deadline: Deadline) -> list[Ints] | None:
        """Return the best answer that uses only the links that carry flow."""
        darts = [d for d, x in zip(self.layout.darts.values(), self.flows, strict=True) if x.value]
        closed = ~mask_of(link_of(ints(darts)), len(self.instance.net.links))
        program = ArcFlow(self.instance.until(deadline), closed, round(self.model.routed.value))
        driver = Driver(program, deadline)
        with driver.running() as outcome:
            driver.solve(Engine("highs"))
        paths: list[Ints] | None = outcome.answer
        return paths

    def _connectivity_cuts(self, flow: dict[Arc, float]) -> list[Any]:
        """Cut off cycles that no path touches: flow inside a set of nodes must have entered it."""
        graph = nx.Graph(arc[1:] for arc, value in flow.items() if value)
        rows = []
        for nodes in nx.connected_components(graph):
            if self.layout.source not in nodes:
                into = [arc for arc in flow if arc[2] in nodes and arc[1] not in nodes]
                inside = [arc for arc, value in flow.items() if value and arc[1] in nodes]
                rows += [self.through(into) >= self.model.flow[arc] for arc in inside]
        return rows

    def _cuts_for_other_links(self, flow: dict[Arc, float], point: Point) -> list[Any]:
        """If the flow's links hold too few paths, require that some flow uses other links."""
        held = len(self._split or ())
        (routed,) = point.of([self.model.routed])
        if held >= routed:
            return []
        used = {arc[0] for arc, value in flow.items() if value}
        others = self.through(arc for arc in flow if arc[0] not in used)
        return [others >= (self.model.routed - held if self.objective.counts else 1)]

    def _add_paths(self, scratch: Any, deadline: Deadline) -> list[Any]:
        """Add the arc-flow model, whose flows must sum to this one. The model is then exact."""
        self._by_path = ArcFlow(self.instance.until(deadline), self.closed, self.slots)
        block = scratch.by_path = self._by_path.model
        block.layout.instance = self.instance  # its values are set even when the time is up
        for objective in block.component_objects(pyo.Objective):
            objective.deactivate()
        sums = [routing.all_flow(block, [arc]) == flow for arc, flow in self.model.flow.items()]
        linking_constraints = map(scratch.rows.add, [*sums, *self.linking_constraints(block)])
        return [*block.component_data_objects(pyo.Constraint, active=True), *linking_constraints]

    def linking_constraints(self, block: Model) -> Iterable[Any]:
        """Return the constraints that link its other variables to those of the arc-flow model."""
        return ()

    def _each_path(self) -> ArcFlow | None:
        """Return the arc-flow model if `_add_paths` has added it in this solve, and else None."""
        if self._by_path is not None and self._by_path.model.model() is not self.model:
            self._failures = 0
            self._by_path = None
        return self._by_path

    def _trim(self, by_path: ArcFlow) -> bool:
        """Set ``flow`` to the sum of the arc-flow model's flows.

        Return whether its bounds allow it.
        """
        flows = Counter(arc for arcs in routing.read_flows(by_path.model).values() for arc in arcs)
        return assign((variable, flows[arc]) for arc, variable in self.model.flow.items())
