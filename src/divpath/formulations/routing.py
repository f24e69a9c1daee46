"""What the three path models share: a unit flow for each path, and an owner for each risk."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyomo.environ as pyo

from divpath.core.arrays import Ints, Mask, ints, mask_of, where
from divpath.core.errors import NotApplicableError
from divpath.core.instance import Instance

MOST_TERMS = 20_000_000  # in all the constraints of one model; about 8 GB in Pyomo

Model = Any  # a Pyomo model gains its attributes at run time
Arc = tuple[str, str, str]  # a link, the node it is entered at, and the node it leads to


def require_size(terms: int) -> None:
    if terms > MOST_TERMS:
        raise NotApplicableError(
            f"the integer program would have about {terms:,} terms, past its limit of "
            f"{MOST_TERMS:,}."
        )


class Layout:
    """An instance by ids, without the arcs that no simple path can use, or that are ``closed``."""

    def __init__(self, instance: Instance, closed: Mask | None = None) -> None:
        self.instance, net = instance, instance.net
        self.source, self.target = net.nodes[instance.source], net.nodes[instance.target]
        darts = np.sort(net.outgoing.dart)
        kept = (net.ends[darts] != instance.target) & (net.ends[darts ^ 1] != instance.source)
        darts = darts[kept if closed is None else kept & ~closed[darts >> 1]]
        self.darts: dict[Arc, int] = {}
        for some in np.array_split(darts, len(darts) // 10_000 + 1):
            instance.deadline.check()
            self.darts.update(zip(self.arcs(some), some.tolist(), strict=True))

        self.leaving: dict[str, list[Arc]] = {self.source: []}
        self.entering: dict[str, list[Arc]] = {self.source: []}
        self.along: dict[str, list[Arc]] = {}
        for arc in self.darts:
            instance.deadline.check()
            link, tail, head = arc
            for node in (tail, head):
                self.leaving.setdefault(node, [])
                self.entering.setdefault(node, [])
            self.leaving[tail].append(arc)
            self.entering[head].append(arc)
            self.along.setdefault(link, []).append(arc)
        self.inner = [node for node in self.leaving if node not in (self.source, self.target)]

        usable, self.risks = mask_of(darts >> 1, len(net.links)), {}
        for risk in where(instance.risks.sizes > 0).tolist():
            instance.deadline.check()
            links = instance.risks.row(risk)
            if usable[links].any():
                self.risks[net.risks[risk]] = net.links.take(links[usable[links]])

    def arcs(self, darts: Ints) -> list[Arc]:
        net = self.instance.net
        tails, heads = net.nodes.take(net.ends[darts]), net.nodes.take(net.ends[darts ^ 1])
        return list(zip(net.links.take(darts >> 1), tails, heads, strict=True))


def paths_model(name: str, instance: Instance, count: int, closed: Mask | None = None) -> Model:
    """``count`` flows that start at the source and stop only at the target.

    The caller says how much each sends, and what they may share.
    """
    require_size(count * (8 * len(instance.net.links) + 3 * len(instance.risks.members)))
    model: Model = pyo.ConcreteModel(name)
    layout = model.layout = Layout(instance, closed)

    model.PATHS = pyo.RangeSet(count)
    model.INNER_NODES = pyo.Set(initialize=layout.inner)
    model.LINKS = pyo.Set(initialize=list(layout.along))
    model.ARCS = pyo.Set(initialize=list(layout.darts), dimen=3)
    model.RISKS = pyo.Set(initialize=list(layout.risks))
    exposed = [(risk, link) for risk, links in layout.risks.items() for link in links]
    model.EXPOSED = pyo.Set(initialize=exposed, dimen=2)

    model.uses = pyo.Var(model.PATHS, model.ARCS, domain=pyo.Binary, dense=False)
    model.owns = pyo.Var(model.PATHS, model.RISKS, domain=pyo.Binary, dense=False)

    @model.Constraint(model.PATHS, model.INNER_NODES)
    def flow_is_conserved(model: Model, path: int, node: str) -> Any:
        return flow(model, path, layout.entering[node]) == flow(model, path, layout.leaving[node])

    @model.Constraint(model.PATHS, model.EXPOSED)
    def link_needs_its_risks(model: Model, path: int, risk: str, link: str) -> Any:
        return flow(model, path, layout.along[link]) <= model.owns[path, risk]

    return model


def keep_disjoint(model: Model) -> None:
    """No risk, and as the instance says no link or inner node, is on two paths."""
    layout = model.layout

    @model.Constraint(model.RISKS)
    def risk_has_one_owner(model: Model, risk: str) -> Any:
        return pyo.quicksum(model.owns[path, risk] for path in model.PATHS) <= 1

    if layout.instance.disjoint != "risk":

        @model.Constraint(model.LINKS)
        def link_has_one_path(model: Model, link: str) -> Any:
            return all_flow(model, layout.along[link]) <= 1

    if layout.instance.disjoint == "node":

        @model.Constraint(model.INNER_NODES)
        def node_has_one_path(model: Model, node: str) -> Any:
            return relation(all_flow(model, layout.entering[node]) <= 1)


def start_every_path(model: Model) -> None:
    @model.Constraint(model.PATHS)
    def path_starts(model: Model, path: int) -> Any:
        return relation(flow(model, path, model.layout.leaving[model.layout.source]) == 1)


def order_paths(model: Model) -> None:
    """Break the symmetry between paths: number them by their first arcs, and unused ones last."""
    first = model.layout.leaving[model.layout.source]

    def rank(path: int) -> Any:
        return pyo.quicksum(at * model.uses[path, arc] for at, arc in enumerate(first, 1))

    @model.Constraint(model.PATHS)
    def paths_are_in_order(model: Model, path: int) -> Any:
        return rank(path - 1) >= rank(path) if first and path > 1 else pyo.Constraint.Skip


def flow(model: Model, path: int, arcs: Sequence[Arc]) -> Any:
    """How many of these arcs the path uses."""
    model.layout.instance.deadline.check()
    return pyo.quicksum(model.uses[(path, *arc)] for arc in arcs)


def all_flow(model: Model, arcs: Sequence[Arc]) -> Any:
    return pyo.quicksum(flow(model, path, arcs) for path in model.PATHS)


def length(model: Model, path: int) -> Any:
    lengths, arcs = model.layout.instance.net.lengths.tolist(), model.layout.darts.items()
    return pyo.quicksum(lengths[dart >> 1] * flow(model, path, [arc]) for arc, dart in arcs)


def relation(expression: Any) -> Any:
    """Empty sums compare to a plain truth value, which Pyomo wants spelled its own way."""
    if isinstance(expression, bool):
        return pyo.Constraint.Feasible if expression else pyo.Constraint.Infeasible
    return expression


def in_model_order(paths: Sequence[Ints]) -> list[Ints]:
    """The order that `order_paths` asks for."""
    return sorted(paths, key=lambda path: -path[0])


def set_paths(model: Model, paths: Sequence[Ints]) -> None:
    """Give the variables of `paths_model` the values of these paths."""
    layout = model.layout
    taken = {(at, *arc) for at, path in enumerate(paths, 1) for arc in layout.arcs(path)}
    links = {(path, link) for path, link, _, _ in taken}
    for index, variable in model.uses.items():
        variable.value = int(index in taken)
    for (path, risk), variable in model.owns.items():
        variable.value = int(any((path, link) in links for link in layout.risks[risk]))


def read_paths(model: Model) -> list[Ints]:
    """A simple path out of each flow that reaches the target. Flows may carry cycles too."""
    instance, used = model.layout.instance, dict[int, list[int]]()
    for (path, *arc), variable in model.uses.items():
        if variable.value:
            used.setdefault(path, []).append(model.layout.darts[tuple(arc)] >> 1)
    links = len(instance.net.links)
    routes = (instance.route(~mask_of(ints(used[path]), links)) for path in sorted(used))
    return [route for route in routes if route is not None]


def close_dearer(model: Model, weights: Sequence[float], cost: float) -> bool:
    """Keep each path off the arcs that alone would cost it more. Say whether any was open."""
    lengths, closed = model.layout.instance.net.lengths.tolist(), False
    for (path, *arc), variable in model.uses.items():
        dear = weights[path - 1] * lengths[model.layout.darts[tuple(arc)] >> 1] > cost
        if dear and not variable.fixed:
            variable.fix(0)
            closed = True
    return closed
