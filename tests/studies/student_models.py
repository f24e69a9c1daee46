"""Models as students write them: each is right, unless it is told to make one mistake."""

import pyomo.environ as pyo

K_PATHS_MISTAKES = [
    "forgets the risks",
    "lets paths share a link",
    "keeps paths apart at nodes",
    "allows one arc of each risk",
    "counts only arcs out of s and into t",
    "has continuous variables",
    "counts hops",
    "rounds the lengths",
    "sees only a link's first risk",
    "sees only two links of a risk",
    "has too small a big M",
    "limits the number of hops",
    "caps the total length",
    "mistakes the direction of links",
    "mistakes which arcs are one link",
    "pays for one path only",
    "lets flow arise anywhere",
    "gives each risk to the first path",
]


def k_paths(net, s, t, mistake=None, k=2):
    model, paths = _disjoint_paths(net, s, t, mistake, k, lambda model, path: 1)
    lengths = net.link_lengths
    if mistake == "counts hops":
        lengths = dict.fromkeys(lengths, 1)
    if mistake == "rounds the lengths":
        lengths = {link: round(length) for link, length in lengths.items()}
    if mistake == "pays for one path only":
        paths = paths[:1]
    total = sum(lengths[link] * x for (path, link, *_), x in model.x.items() if path in paths)
    if mistake == "caps the total length":
        model.rows.add(total <= 1000)
    model.length = pyo.Objective(expr=total)
    return model


def max_paths(net, s, t, mistake=None):
    def flow(model, path):
        return model.routed[path]

    slots = 4 if mistake == "has room for four paths" else max(1, len(net.arcs_from[s]))
    model, _ = _disjoint_paths(net, s, t, mistake, slots, flow)
    model.number = pyo.Objective(expr=sum(model.routed.values()), sense=pyo.maximize)
    return model


def min_cut(net, s, t, mistake=None):
    model = pyo.ConcreteModel()
    model.side = pyo.Var(list(net.nodes), domain=pyo.Binary)
    model.link_fails = pyo.Var(list(net.links), domain=pyo.Binary)
    model.risk_fails = pyo.Var(list(net.risks), domain=pyo.Binary)
    model.rows = pyo.ConstraintList()
    model.rows.add(model.side[s] == 0)
    model.rows.add(model.side[t] == 1)
    for link, tail, head in net.arcs:
        risks = [] if mistake == "forgets the risks" else net.risks_of[link]
        lost = model.link_fails[link] + sum(model.risk_fails[risk] for risk in risks)
        model.rows.add(model.side[head] - model.side[tail] <= lost)
    for node in net.nodes if mistake == "cuts only at the source" else ():
        if node != s:
            model.rows.add(model.side[node] == 1)
    failures = [*model.link_fails.values(), *model.risk_fails.values()]
    model.size = pyo.Objective(expr=sum(failures))
    return model


def _disjoint_paths(net, s, t, mistake, count, flow):
    paths, arcs = list(range(count)), net.arcs
    if mistake == "mistakes the direction of links":
        arcs = [(link, *ends) for link, ends in net.link_ends.items()]
        if net.directed:
            arcs += [(link, head, tail) for link, tail, head in arcs]
    domain = pyo.UnitInterval if mistake == "has continuous variables" else pyo.Binary
    model = pyo.ConcreteModel()
    model.x = pyo.Var(paths, arcs, domain=domain)
    model.owns = pyo.Var(paths, list(net.risks), domain=domain)
    model.routed = pyo.Var(paths, domain=domain)
    model.rows = pyo.ConstraintList()

    def use(chosen, by=paths):
        return sum(model.x[path, arc] for path in by for arc in chosen)

    def require(constraint):
        if constraint is not True:
            model.rows.add(pyo.Constraint.Infeasible if constraint is False else constraint)

    for path in paths:
        for node in net.nodes:
            leaving = use([arc for arc in arcs if arc[1] == node], [path])
            entering = use([arc for arc in arcs if arc[2] == node], [path])
            if mistake == "counts only arcs out of s and into t" and node in (s, t):
                require((leaving if node == s else entering) == 1)
            elif mistake == "lets flow arise anywhere" and node != t:
                require(leaving - entering >= 0)
            else:
                require(leaving - entering == flow(model, path) * ((node == s) - (node == t)))
        if mistake == "limits the number of hops":
            require(use(arcs, [path]) <= 10)
    for shared in _arcs_for_one_path(net, s, t, arcs, mistake):
        require(use(shared) <= 1)
    for risk, links in _risks(net, mistake).items():
        hit = [arc for arc in arcs if arc[0] in links]
        require(sum(model.owns[path, risk] for path in paths) <= 1)
        if mistake == "allows one arc of each risk":
            require(use(hit) <= 1)
        if mistake == "gives each risk to the first path":
            require(model.owns[0, risk] == 1)
        for path in paths:
            if mistake == "has too small a big M":
                require(use(hit, [path]) <= 1.5 * model.owns[path, risk])
            for arc in hit:
                require(model.x[path, arc] <= model.owns[path, risk])
    return model, paths


def _arcs_for_one_path(net, s, t, arcs, mistake):
    """The groups of arcs of which only one may be used."""
    if mistake == "lets paths share a link":
        return []
    if mistake == "mistakes which arcs are one link" and net.directed:
        return [[other for other in arcs if {*other[1:]} == {*arc[1:]}] for arc in arcs]
    if mistake == "mistakes which arcs are one link":
        return [[arc] for arc in arcs]
    groups = [[arc for arc in arcs if arc[0] == link] for link in net.links]
    if mistake == "keeps paths apart at nodes":
        groups += [net.arcs_to[node] for node in net.nodes if node not in (s, t)]
    return groups


def _risks(net, mistake):
    if mistake == "forgets the risks":
        return {}
    if mistake == "sees only two links of a risk":
        return {risk: links[:2] for risk, links in net.links_of.items()}
    if mistake == "sees only a link's first risk":
        return {
            risk: [link for link in links if net.risks_of[link][0] == risk]
            for risk, links in net.links_of.items()
        }
    return net.links_of


def by_node_pairs(net, s, t):
    """A shortest path, with variables by pairs of nodes. It cannot tell parallel links apart."""
    length = {(tail, head): net.link_lengths[link] for link, tail, head in net.arcs}
    model = pyo.ConcreteModel()
    model.x = pyo.Var(list(length), domain=pyo.NonNegativeReals)
    model.cost = pyo.Objective(expr=sum(length[arc] * model.x[arc] for arc in length))
    model.rows = pyo.ConstraintList()
    for node in net.nodes:
        leaving = sum(model.x[arc] for arc in length if arc[0] == node)
        entering = sum(model.x[arc] for arc in length if arc[1] == node)
        model.rows.add(leaving - entering == (node == s) - (node == t))
    return model


def by_potentials(net, s, t):
    """A shortest path by the dual of its LP, which maximises. It is unbounded if there is none."""
    model = pyo.ConcreteModel()
    model.potential = pyo.Var(list(net.nodes))
    model.rows = pyo.ConstraintList()
    for link, tail, head in net.arcs:
        model.rows.add(model.potential[head] - model.potential[tail] <= net.link_lengths[link])
    model.distance = pyo.Objective(expr=model.potential[t] - model.potential[s], sense=pyo.maximize)
    return model
