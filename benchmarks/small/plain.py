"""What a user would write for CP-SAT: a unit of flow for each path, and one owner for each risk."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from ortools.sat.python import cp_model

from divpath import Network
from divpath.core.tables import Arc

Model = cp_model.CpModel
Flow = dict[Arc, cp_model.IntVar]
Pair = tuple[str, str]


def _path(
    model: Model, net: Network, source: str, target: str, used: int | cp_model.IntVar = 1
) -> Flow:
    flow = {arc: model.new_bool_var("") for arc in net.arcs}
    supply = {source: used, target: -used}
    for node in net.nodes:
        leaving = sum(flow[arc] for arc in net.arcs_from[node])
        entering = sum(flow[arc] for arc in net.arcs_to[node])
        model.add(leaving - entering == supply.get(node, 0))
    return flow


def _touched(model: Model, net: Network, flow: Flow) -> dict[str, cp_model.IntVar]:
    """A variable for each risk, which is true if the path touches it."""
    touched = {risk: model.new_bool_var("") for risk in net.risks}
    for arc, used in flow.items():
        for risk in net.risks_of[arc[0]]:
            model.add_implication(used, touched[risk])
    return touched


def _keep_disjoint(model: Model, net: Network, flows: Sequence[Flow]) -> None:
    for arcs in net.arcs_of.values():
        model.add_at_most_one(flow[arc] for flow in flows for arc in arcs)
    owners = [_touched(model, net, flow) for flow in flows]
    for risk in net.risks:
        model.add_at_most_one(touched[risk] for touched in owners)


def _total(flow: Flow, values: Mapping[str, float]) -> cp_model.LinearExpr:
    weights = [int(values[arc[0]]) for arc in flow]
    return cp_model.LinearExpr.weighted_sum(list(flow.values()), weights)


def two_paths(net: Network) -> Model:
    model = Model()
    _keep_disjoint(model, net, [_path(model, net, "s", "t") for _ in range(2)])
    return model


def most_paths(net: Network) -> Model:
    model = Model()
    most = min(len(net.arcs_from["s"]), len(net.arcs_to["t"]))
    used = [model.new_bool_var("") for _ in range(most)]
    for earlier, later in pairwise(used):
        model.add_implication(later, earlier)
    _keep_disjoint(model, net, [_path(model, net, "s", "t", is_used) for is_used in used])
    model.maximize(sum(used))
    return model


def balanced_pair(net: Network, alpha: float) -> Model:
    model = Model()
    flows = [_path(model, net, "s", "t") for _ in range(2)]
    _keep_disjoint(model, net, flows)
    longer, shorter = (_total(flow, net.link_lengths) for flow in flows)
    model.add(longer >= shorter)
    model.minimize(longer + alpha * shorter)
    return model


def few_colours(net: Network, source: str, target: str, most: int) -> Model:
    model = Model()
    flow = _path(model, net, source, target)
    model.add(sum(_touched(model, net, flow).values()) <= most)
    model.minimize(_total(flow, net.link_lengths))
    return model


def resource_limits(net: Network, source: str, target: str, most: Mapping[str, int]) -> Model:
    model = Model()
    flow = _path(model, net, source, target)
    for resource, limit in most.items():
        uses = dict(zip(net.links, net.attribute(resource), strict=True))
        model.add(_total(flow, uses) <= limit)
    model.minimize(_total(flow, net.link_lengths))
    return model


def numberlink(net: Network, pairs: Sequence[Pair]) -> Model:
    model = Model()
    flows = [_path(model, net, *pair) for pair in pairs]
    sources = {source for source, _ in pairs}
    for node, arcs in net.arcs_to.items():
        entries = sum(flow[arc] for flow in flows for arc in arcs)
        model.add(entries <= (0 if node in sources else 1))
    return model


def shortest_disjoint(net: Network, pairs: Sequence[Pair]) -> Model:
    model = Model()
    flows = [_path(model, net, *pair) for pair in pairs]
    _keep_disjoint(model, net, flows)
    model.minimize(sum(_total(flow, net.link_lengths) for flow in flows))
    return model
