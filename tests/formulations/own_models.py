"""One model of two risk-disjoint paths, as a user would write it in each modelling language."""

import pyomo.environ as pyo

PATHS = (0, 1)


def state(net, s, t, variable, require, risks=True):
    """State the model through these two functions. Return its objective, and its arc variables."""
    uses = {(p, *arc): variable(f"uses_{p}_{at}") for p in PATHS for at, arc in enumerate(net.arcs)}
    for p in PATHS:
        for node in net.nodes:
            leaving = sum(uses[p, *arc] for arc in net.arcs_from[node])
            entering = sum(uses[p, *arc] for arc in net.arcs_to[node])
            if net.arcs_from[node] or net.arcs_to[node]:
                require(leaving - entering == (node == s) - (node == t))
    for link in net.links:
        require(sum(uses[p, *arc] for p in PATHS for arc in net.arcs_of[link]) <= 1)
    for left, right in clashes(net) if risks else ():
        require(uses[0, *left] + uses[1, *right] <= 1)
    return sum(net.link_lengths[link] * x for (_, link, _, _), x in uses.items()), uses


def clashes(net):
    """The pairs of arcs that have a risk in common."""
    for links in net.links_of.values():
        arcs = [arc for link in links for arc in net.arcs_of[link]]
        yield from ((left, right) for left in arcs for right in arcs)


def _pyomo(net, s, t, risks):
    model = pyo.ConcreteModel()
    model.flow = pyo.VarList(domain=pyo.Binary)
    model.rows = pyo.ConstraintList()
    cost, uses = state(net, s, t, lambda _: model.flow.add(), model.rows.add, risks)
    model.length = pyo.Objective(expr=cost)
    return model, uses


def _broken(net, uses, value):
    pairs = [(uses[0, *left], uses[1, *right]) for left, right in clashes(net)]
    return [x + y <= 1 for x, y in pairs if value(x) + value(y) > 1]


def in_pyomo(net, s, t):
    return _pyomo(net, s, t, risks=True)[0]


def without_risks(net, s, t):
    return _pyomo(net, s, t, risks=False)[0]


def with_lazy(net, s, t):
    model, uses = _pyomo(net, s, t, risks=False)
    return model, lambda _: _broken(net, uses, pyo.value)


def with_fractional_cuts(net, s, t):
    model, lazy = with_lazy(net, s, t)
    lazy.fractional = True
    return model, lazy


def _pulp(net, s, t, risks):
    import pulp

    problem = pulp.LpProblem("pair")
    cost, uses = state(
        net,
        s,
        t,
        lambda name: problem.add_variable(name, cat="Binary"),
        problem.addConstraint,
        risks,
    )
    problem += cost
    return problem, uses


def in_pulp(net, s, t):
    return _pulp(net, s, t, risks=True)[0]


def in_pulp_with_lazy(net, s, t):
    problem, uses = _pulp(net, s, t, risks=False)
    return problem, lambda _: _broken(net, uses, lambda x: x.value())


def in_gurobi(net, s, t):
    import gurobipy

    model = gurobipy.Model(env=gurobipy.Env(params={"OutputFlag": 0}))
    cost, _ = state(net, s, t, lambda name: model.addVar(vtype="B", name=name), model.addConstr)
    model.setObjective(cost)
    return model
