"""What the path models share: a unit flow for each path, and an owner for each risk."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

import pyomo.environ as pyo

from divpath.core import reach
from divpath.core.arrays import Floats, Ints, Mask, ints, mask_of
from divpath.core.darts import link_of
from divpath.core.demand import Commodity
from divpath.core.instance import Instance
from divpath.formulations.layout import Arc, Layout, Model, require_size

Values = Iterator[tuple[Any, float]]  # variables, each with a value


def paths_model(instance: Instance, demands: list[Commodity], closed: Mask | None = None) -> Model:
    """Return a model with a flow for each of ``demands``, which is conserved between its ends.

    The caller adds how much each flow sends, which risks it must own, and what may be shared.
    """
    require_size(len(demands) * (8 * len(instance.net.links) + 3 * len(instance.risks.members)))
    model: Model = pyo.ConcreteModel(instance.query.problem)
    layout = model.layout = Layout(instance, demands, closed)

    model.PATHS = pyo.RangeSet(len(demands))
    model.INNER_NODES = pyo.Set(initialize=layout.inner)
    model.LINKS = pyo.Set(initialize=list(layout.along))
    model.ARCS = pyo.Set(initialize=list(layout.darts), dimen=3)
    model.RISKS = pyo.Set(initialize=list(layout.risks))

    model.uses = pyo.Var(model.PATHS, model.ARCS, domain=pyo.Binary, dense=False)
    model.owns = pyo.Var(model.PATHS, model.RISKS, domain=pyo.Binary, dense=False)
    for path, demand in layout.demands.items():
        for arc in layout.barred[demand]:
            model.uses[(path, *arc)].fix(0)

    @model.Constraint(model.PATHS, model.INNER_NODES)
    def flow_is_conserved(model: Model, path: int, node: str) -> Any:
        if node in layout.terminals and node in layout.ends(path):
            return pyo.Constraint.Skip
        into, out = (flow(model, path, arcs[node]) for arcs in (layout.entering, layout.leaving))
        return relation(into == out)

    return model


def keep_disjoint(model: Model) -> None:
    """Keep each risk within its capacity, and each link and node too if they are items."""
    layout = model.layout

    @model.Constraint(model.RISKS)
    def risk_has_one_owner(model: Model, risk: str) -> Any:
        owners = pyo.quicksum(model.owns[path, risk] for path in model.PATHS)
        return owners <= layout.room("risk", risk)

    if layout.instance.disjoint != "risk":

        @model.Constraint(model.LINKS)
        def link_has_one_path(model: Model, link: str) -> Any:
            return all_flow(model, layout.along[link]) <= layout.room("link", link)

    if layout.instance.disjoint == "node":

        @model.Constraint(model.INNER_NODES)
        def node_has_one_path(model: Model, node: str) -> Any:
            if node in layout.terminals and layout.instance.query.capacities is None:
                return pyo.Constraint.Skip  # its arcs are barred to the paths that do not end there
            passing = (flow(model, path, layout.entering[node]) for path in layout.passing(node))
            return relation(pyo.quicksum(passing) <= layout.room("node", node))


def start_every_path(model: Model) -> None:
    """Let each flow send one unit."""

    @model.Constraint(model.PATHS)
    def path_starts(model: Model, path: int) -> Any:
        return relation(flow(model, path, first_arcs(model, path)) == 1)


def order_paths(model: Model) -> None:
    """Break the symmetry among the paths of a demand.

    They are sorted by the rank of their first arcs, and unrouted paths come last.
    """
    demands = model.layout.demands

    def rank(path: int) -> Any:
        ranked = enumerate(first_arcs(model, path), 1)
        return pyo.quicksum(at * model.uses[path, arc] for at, arc in ranked)

    @model.Constraint(model.PATHS)
    def paths_are_in_order(model: Model, path: int) -> Any:
        if demands.get(path - 1) is not demands[path] or not first_arcs(model, path):
            return pyo.Constraint.Skip
        return rank(path - 1) >= rank(path)


def first_arcs(model: Model, path: int) -> list[Arc]:
    return list(model.layout.leaving[model.layout.ends(path)[0]])


def flow(model: Model, path: int, arcs: Sequence[Arc]) -> Any:
    """Return how many of these arcs the path uses, as a linear expression."""
    model.layout.instance.deadline.check()
    return pyo.quicksum(model.uses[(path, *arc)] for arc in arcs)


def all_flow(model: Model, arcs: Sequence[Arc]) -> Any:
    return pyo.quicksum(flow(model, path, arcs) for path in model.PATHS)


def total(model: Model, path: int, per_link: Floats) -> Any:
    """Return the sum of an attribute along the path, as a linear expression."""
    values = per_link[link_of(ints(list(model.layout.darts.values())))].tolist()
    terms = zip(values, model.layout.darts, strict=True)
    return pyo.quicksum(value * flow(model, path, [arc]) for value, arc in terms)


def length(model: Model, path: int) -> Any:
    return total(model, path, model.layout.instance.net.lengths)


def relation(expression: Any) -> Any:
    """Return a comparison in the form that Pyomo accepts as a constraint.

    A comparison of empty sums is a plain truth value, which Pyomo would refuse.
    """
    if isinstance(expression, bool):
        return pyo.Constraint.Feasible if expression else pyo.Constraint.Infeasible
    return expression


def in_model_order(model: Model, paths: Sequence[Ints]) -> list[Ints]:
    """Sort the paths of each demand as the constraints of `order_paths` require."""
    routed = groupby(zip(model.layout.demands.values(), paths, strict=False), lambda pair: pair[0])
    groups = ([path for _, path in group] for _, group in routed)
    return [path for group in groups for path in sorted(group, key=_minus_first_dart)]


def _minus_first_dart(path: Ints) -> int:
    return -int(path[0]) if len(path) else 1


def sent(model: Model, path: int) -> Any:
    """Return the amount of a path's flow: 1, or a variable where paths may stay unrouted."""
    return 1 if model.component("routed") is None else model.routed[path]


def values(model: Model, paths: Sequence[Ints]) -> Values:
    """Yield the values of the variables of `paths_model`, given the paths."""
    layout = model.layout
    taken = {(at, *arc) for at, path in enumerate(paths, 1) for arc in layout.arcs(path)}
    links = {(path, link) for path, link, _, _ in taken}
    yield from ((variable, index in taken) for index, variable in model.uses.items())
    for (path, risk), variable in model.owns.items():
        yield variable, any((path, link) in links for link in layout.risks[risk])


def read_flows(model: Model) -> dict[int, list[Arc]]:
    """Return the arcs that each flow uses in the current solution, with those of any cycles."""
    flows: dict[int, list[Arc]] = {path: [] for path in model.PATHS}
    for index, variable in model.uses.items():
        if variable.value:
            flows[index[0]].append(index[1:])
    return flows


def route(model: Model, path: int, arcs: Sequence[Arc]) -> Ints | None:
    """Return a simple path between this path's ends on the links of these arcs, if they
    hold one.
    """
    layout, demand = model.layout, model.layout.demands[path]
    net = layout.instance.net
    links = link_of(ints([layout.darts[arc] for arc in arcs]))
    return reach.route(net, demand.source, demand.target, ~mask_of(links, len(net.links)))


def read_paths(model: Model) -> dict[int, Ints]:
    """Return a simple path from each flow that reaches its target, by the flow's number."""
    routes = {path: route(model, path, arcs) for path, arcs in read_flows(model).items()}
    return {path: darts for path, darts in routes.items() if darts is not None}


def excluded(model: Model) -> Any:
    """Return a no-good cut, which forbids the combination of paths in the current solution."""
    paths = read_paths(model)
    taken = (flow(model, path, model.layout.arcs(darts)) for path, darts in paths.items())
    return pyo.quicksum(taken) <= sum(map(len, paths.values())) - 1
