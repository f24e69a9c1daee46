"""The side constraints of paths: limits, spread, waypoints and crossings.

``models/disjoint-paths.md`` gives the mathematics. A cycle beside a path would add to its totals.
Where a larger total can help, as under a lower limit, cycles are therefore forbidden.
"""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise, permutations
from typing import Any

import pyomo.environ as pyo

from divpath.core.arrays import Ints
from divpath.core.demand import Limit
from divpath.core.features import Feature
from divpath.formulations import waypoints
from divpath.formulations.layout import Arc, Model, require_size
from divpath.formulations.non_crossing import forbid_crossings
from divpath.formulations.routing import Values, flow, relation, sent, total


def restrict(model: Model) -> None:
    """Add whatever the query asks of paths besides being disjoint."""
    layout, instance = model.layout, model.layout.instance
    query = instance.query
    paths = len(layout.demands)
    limits = {path: query.limits_of(demand) for path, demand in layout.demands.items()}
    legs = sum(len(demand.via) for demand in layout.demands.values())
    stops = sum(len(demand.waypoints) for demand in layout.demands.values())
    terms_per_arc = 2 * sum(map(len, limits.values()))
    terms_per_arc += 2 * len(query.spread) * paths**2
    terms_per_arc += 8 * (legs + stops)
    require_size(terms_per_arc * len(layout.darts))
    if query.totalled:
        model.tolerance = pyo.Param(initialize=0.0, mutable=True)  # relative, on each limit
        _limit_totals(model)
    if Feature.RISK_LIMIT in query.features:
        _limit_counts(model)
    if query.spread:
        _limit_spread(model)
    # These paths could gain from a cycle, which would raise their totals.
    padded = [p for p, own in limits.items() if query.spread or any(limit.least for limit in own)]
    if legs or stops or padded or instance.rotation is not None:
        _visit_nodes_once(model)
    if legs:
        _pass_waypoints(model)
    if stops:
        waypoints.reach_waypoints(model)
    if padded:
        _forbid_cycles(model, padded)
    if instance.rotation is not None:
        forbid_crossings(model, instance.rotation)


def values(model: Model, paths: Sequence[Ints]) -> Values:
    """Yield the values that the variables of these constraints have for the given paths."""
    layout = model.layout
    legs = set()
    positions = {}
    for path, darts in enumerate(paths, 1):
        leg = 0
        stops = _stops(model, path)
        for place, arc in enumerate(layout.arcs(darts), 1):
            leg += arc[1] in stops
            legs.add((path, leg, *arc))
            positions[path, arc[2]] = place
    yield from waypoints.values(model, paths)
    for index, variable in (model.component("leg_uses") or {}).items():
        yield variable, index in legs
    for index, variable in (model.component("position") or {}).items():
        yield variable, min(positions.get(index, 1), variable.ub)


def _visit_nodes_once(model: Model) -> None:
    """Let each flow enter a node at most once.

    A flow is then one simple path, and perhaps cycles that do not touch it.
    """

    @model.Constraint(model.PATHS, model.INNER_NODES)
    def node_is_visited_once(model: Model, path: int, node: str) -> Any:
        return relation(flow(model, path, model.layout.entering[node]) <= 1)


def _limit_totals(model: Model) -> None:
    layout = model.layout
    ranges: dict[tuple[int, str], Limit] = {}
    for path, demand in layout.demands.items():
        for limit in layout.instance.query.limits_of(demand):
            known = ranges.get((path, limit.name), limit)
            least = max(known.least, limit.least)
            most = min(known.most, limit.most)
            ranges[path, limit.name] = limit._replace(least=least, most=most)
    model.LIMITS = pyo.Set(initialize=list(ranges), dimen=2)

    @model.Constraint(model.LIMITS)
    def total_is_at_most(model: Model, path: int, name: str) -> Any:
        _, values, _, most, _ = ranges[path, name]
        if most == math.inf:
            return pyo.Constraint.Skip
        return None, total(model, path, values), most * (1 + model.tolerance)

    @model.Constraint(model.LIMITS)
    def total_is_at_least(model: Model, path: int, name: str) -> Any:
        _, values, least, _, _ = ranges[path, name]
        if not least:
            return pyo.Constraint.Skip
        excused = least * (1 - sent(model, path))  # An unrouted path need not reach the limit.
        return least * (1 - model.tolerance), total(model, path, values) + excused, None


def _touched_risks(model: Model, path: int) -> Any:
    """Return the number of risks that a path touches, as a linear expression.

    Those are the risks that it owns. An ignored risk has no owner, so it gets a variable here.
    """
    layout, net = model.layout, model.layout.instance.query.net
    count = pyo.quicksum(model.owns[path, risk] for risk in model.RISKS)
    if model.component("meets_ignored") is None:
        model.meets_ignored = pyo.VarList(domain=pyo.Binary)
    for risk in layout.instance.ignored.tolist():
        met = model.meets_ignored.add()
        count += met
        for link in filter(layout.along.get, net.links.take(net.risk_sets.row(risk))):
            model.count_is_at_most.add(flow(model, path, layout.along[link]) <= met)
    return count


COUNTS: dict[str, Callable[[Model, int], Any]] = {"risks": _touched_risks}  # as in `core.counts`


def _limit_counts(model: Model) -> None:
    query = model.layout.instance.query
    model.count_is_at_most = pyo.ConstraintList()
    for path, demand in model.layout.demands.items():
        for limit in query.counts_of(demand):
            if limit.most < math.inf:
                count = COUNTS[limit.name](model, path)
                model.count_is_at_most.add(relation(count <= math.floor(limit.most)))


def _limit_spread(model: Model) -> None:
    spread = {limit.name: limit for limit in model.layout.instance.query.spread}
    rows = [(*pair, name) for pair in permutations(model.PATHS, 2) for name in spread]
    model.SPREADS = pyo.Set(initialize=rows, dimen=3)

    @model.Constraint(model.SPREADS)
    def totals_are_close(model: Model, one: int, other: int, name: str) -> Any:
        _, values, _, most, _ = spread[name]
        difference = total(model, one, values) - total(model, other, values)
        return None, difference, most + model.tolerance * float(values.sum())


def _stops(model: Model, path: int) -> list[str]:
    nodes, demand = model.layout.instance.net.nodes, model.layout.demands[path]
    return [nodes[node] for node in (demand.source, *demand.via, demand.target)]


def _pass_waypoints(model: Model) -> None:
    """Split each path into legs, each a unit flow from one of its stops to the next."""
    layout = model.layout
    guided = [path for path, demand in layout.demands.items() if demand.via]
    ends = {
        (path, leg): pair
        for path in guided
        for leg, pair in enumerate(pairwise(_stops(model, path)), 1)
    }
    model.LEGS = pyo.Set(initialize=list(ends), dimen=2)
    model.leg_uses = pyo.Var(model.LEGS, model.ARCS, domain=pyo.Binary, dense=False)

    def leg_flow(path: int, leg: int, arcs: list[Arc]) -> Any:
        layout.instance.deadline.check()
        return pyo.quicksum(model.leg_uses[(path, leg, *arc)] for arc in arcs)

    @model.Constraint(model.LEGS, list(layout.leaving))
    def leg_joins_its_stops(model: Model, path: int, leg: int, node: str) -> Any:
        leaving = leg_flow(path, leg, layout.leaving[node])
        entering = leg_flow(path, leg, layout.entering[node])
        supply = (node == ends[path, leg][0]) - (node == ends[path, leg][1])
        return relation(leaving - entering == supply * sent(model, path))

    @model.Constraint(guided, model.ARCS)
    def path_is_its_legs(model: Model, path: int, link: str, tail: str, head: str) -> Any:
        legs = range(1, len(layout.demands[path].via) + 2)
        arc = [(link, tail, head)]
        return flow(model, path, arc) == pyo.quicksum(leg_flow(path, leg, arc) for leg in legs)


def _forbid_cycles(model: Model, paths: list[int]) -> None:
    """Add the constraints of Miller, Tucker and Zemlin: a node's position grows along a path."""
    layout = model.layout
    steps: dict[tuple[str, str], list[Arc]] = {}
    inner = set(layout.inner)
    last = max(1, len(layout.inner))
    for arc in layout.darts:
        if inner.issuperset(arc[1:]):
            steps.setdefault(arc[1:], []).append(arc)
    model.STEPS = pyo.Set(initialize=list(steps), dimen=2)
    model.position = pyo.Var(paths, model.INNER_NODES, domain=pyo.Integers, bounds=(1, last))

    @model.Constraint(paths, model.STEPS)
    def position_grows(model: Model, path: int, tail: str, head: str) -> Any:
        if tail == layout.ends(path)[0]:
            return pyo.Constraint.Skip
        taken = flow(model, path, steps[tail, head])
        return model.position[path, head] >= model.position[path, tail] + 1 - last * (1 - taken)

    # A valid inequality: it keeps a fractional flow from using an arc and its reverse together.
    @model.Constraint(paths, model.STEPS)
    def step_is_not_undone(model: Model, path: int, tail: str, head: str) -> Any:
        if (head, tail) not in steps or tail == layout.ends(path)[0]:
            return pyo.Constraint.Skip
        both = flow(model, path, steps[tail, head] + steps[head, tail])
        return both <= flow(model, path, layout.entering[tail])
