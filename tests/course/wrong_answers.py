"""Typical wrong answers to each exercise.

Each is an edit of the exercise's solution: the text to replace, its replacement, and some words
that the check must then say.
"""

LOOSE, TIGHT = "too loose", "too tight"
ALL_NODES = ("if node not in (s, t)", "if node != s", TIGHT)
# No network refutes a claim that is true but weak, or a result of the wrong kind.
WITHOUT_A_COUNTEREXAMPLE = ("a smaller ratio can be proved", "compare the values of variables")

WRONG = {
    "1.1": [
        ("not shared_links and not shared_risks", "not shared_risks", "calls these two paths"),
        ("not shared_links and not shared_risks", "not shared_links", "calls these two paths"),
        ("first.links) & set(second.links", "first.nodes) & set(second.nodes", "rejects"),
    ],
    "1.2": [
        (', "s-t": 8 * factor', "", "finds no second one"),
        ("8 * factor", "factor", "times the optimum"),
    ],
    "1.3": [
        ("range(2 * n)", "range(n)", "has a cut of size"),
        ("combinations(routes, 2)", "zip(routes, routes[1:])", "disjoint paths, and not 1"),
    ],
    "2.1": [ALL_NODES, ("for p in model.PATHS", "for p in [1]", LOOSE)],
    "2.2": [
        ('["leaving", "entering"]', '["leaving"]', "its LP bound is"),
        ('if side == "leaving" else', 'if side == "leaving" or node != t else', "its LP bound is"),
        ('net.arcs_from[node] if side == "leaving" else', "net.arcs_from[node] +", TIGHT),
    ],
    "2.3": [
        (', "s-t": 4 * factor', "", "no two disjoint paths"),
        ('["s-a", "s-b"]', '["s-a", "a-t"]', "the optimum is only"),
    ],
    "3.1": [
        ('source="s"', 'source="t"', "prove the bound -"),
        (', weight="length"', "", "prove the bound"),
        ('weight="length")', 'weight="length") | {"t": 99}', "rises by more"),
    ],
    "3.2": [
        ('2 * model.pi["t"]', 'model.pi["t"]', "prove the bound"),
        ("for node in net.nodes}", 'for node in ("s", "t")}', "has no value for"),
    ],
    "3.3": [
        ("range(1, n + 1)", "range(1, n + 1, width)", "leaves room for 3"),
        ("range(1, n + 1)", "range(n)", 'there is no flood "0"'),
        ("range(1, n + 1)", "range(1, n // width + 1)", "no flood of your list meets"),
    ],
    "4.1": [
        ("shorter, longer = pair", "longer, shorter = pair", "too small"),
        ("cost(min(lengths, key=sum))", "min(map(sum, lengths))", "too large"),
        (" if p.items.isdisjoint(q.items)", "", "too small"),
    ],
    "4.2": [
        ('"s-u": factor', '"s-u": 2 * factor', "costs 1 times the optimum"),
        ('"s-u": factor', '"s-u": 1.9', "where 1.999 was asked for"),
    ],
    "4.3": [
        ("(1 + alpha) / (2 * alpha)", "2 / (1 + alpha)", "does worse"),
        ("(1 + alpha) / (2 * alpha)", "1 / alpha", "a smaller ratio can be proved"),
    ],
    "5.1": [
        ("network(links, risks)", "network(links)", "the answer is 2"),
        ("{u + v: [", "{u: [", "the answer is"),
    ],
    "5.2": [
        ("for vertex in (u, v)", "for vertex in (u,)", "the answer is"),
        ("setdefault(vertex", "setdefault(u + v + vertex", "the answer is"),
    ],
    "5.3": [
        ("{towns[i]}-{towns[i + 1]} {element}", "s-t {i}{element}", "has the optimum 1"),
        ("setdefault(element", "setdefault(link.replace('-', ' ')", "has the optimum 2"),
    ],
    "6.1": [
        ("model.side[u] - model.side[v] <= lost", "model.side[v] - model.side[u] <= lost", LOOSE),
        ("model.side[u] - model.side[v] <= lost", "model.side[v] - model.side[u] == lost", TIGHT),
    ],
    "6.2": [("max(", "min(", "too large"), ("1 / max", "0.5 / max", "too small")],
    "7.1": [
        ("hours[risk] / savings[risk]", "hours[risk]", "too large"),
        ("min(1, needed / savings[risk])", "needed > 0", "too large"),
        ("return cost", "return round(cost, 2)", "do not round it"),
        ("min(1, needed / savings[risk])", "needed / savings[risk]", "too small"),
    ],
    "7.2": [
        (
            (">= incumbent", "incumbent = bound"),
            ("== math.inf", "incumbent = min(incumbent, bound)"),
            "it wastes work",
        ),
        ("incumbent = bound", "return bound", "has not ruled out"),
        ("incumbent = bound", "incumbent = 0", "but the optimum is"),
        ("fixed | {fractional[0]: value}", "fixed", "does not stop"),
        ("{fractional[0]: value}", '{"B": value}', 'there is no variable "B"'),
    ],
    "8.1": [
        ("for risk in path.risks", "for e in path.links for risk in net.risks_of[e]", "For z ="),
        ("< 1 - 1e-6", "<= 1", "its constraint holds"),
        ("path = min(", "path = max(", "constraint is violated"),
    ],
    "8.2": [
        ("sum(owners) <= 1", "sum(owners) <= 0", "is not valid"),
        ("sum(owners) <= 1", "sum(owners) <= -1", "the solver finds no solution"),
        ("return violated", "return []", "accepts this solution"),
        (
            "sum(owners) <= 1",
            "sum(o.value for o in owners) <= 1",
            "compare the values of variables",
        ),
    ],
    "9.1": [
        ("third - first}", 'third - first, "ghost": -5}', 'no risk or link "ghost"'),
        ("third - first", "second - first", "They give the bound"),
        ("third - first", "first - third", "is negative"),
    ],
    "9.2": [
        ("min(costs) > 1 - 1e-6", "len(columns) == 2", "less than 1"),
        ("return prices\n", "return dict.fromkeys(net.links, 1)\n", "a smaller one"),
    ],
    "10.1": [
        ("alpha * a + b", "a + alpha * b + 1e-3 * (a - b)", "there is a larger one"),
        ("a + b <= c + d", "a + b <= 2 * (c + d)", "would not take"),
        ("model.rule.add(d <= c)", "model.rule.add(c == 0)", "must be the longer paths"),
    ],
    "10.2": [
        (" / model.m.value", "", "lie between 1 and"),
        ("(sa + at, sb + bt, sb + ab + at, st)", "(st,)", "Other lengths give a larger ratio"),
    ],
    "aggregated": [
        ("model.risk_has_one_owner.deactivate()", "pass", TIGHT),
        ("<= 2", "<= 3", LOOSE),
    ],
    "arc-flow": [
        (
            "model.owns[path, risk] for risk in net.risks",
            "model.uses[path, arc] for arc in net.arcs if net.risks_of[arc[0]]",
            TIGHT,
        ),
        ("@model.Constraint(model.PATHS)", "@model.Constraint([1])", LOOSE),
    ],
    "disjoint-paths": [("{1: 3, 2: 1}", "{1: 1, 2: 3}", "too"), ('"a", "e"', "s, t", "too")],
    "k-paths": [
        (
            "for arc in net.arcs) <= 3",
            "for arc in net.arcs for path in model.PATHS) <= 6",
            LOOSE,
        ),
        ("<= 3", "== 3", TIGHT),
    ],
    "max-paths": [ALL_NODES, ("for p in model.PATHS", "for p in [1]", LOOSE)],
    "min-cut": [
        ("model.node_fails[t].fix(0)", "pass", LOOSE),
        ("model.arc_across_is_lost.deactivate()", "pass", TIGHT),
    ],
    "pair": [
        ("model.discounted_path_is_shorter.deactivate()", "pass", TIGHT),
        ("alpha=0.5", "alpha=0", LOOSE),
    ],
    "path-cover": [('"risk": 1.5', '"risk": 1', LOOSE), ('"link": 1,', '"link": 1.5,', TIGHT)],
    "paths": [("net.link_lengths[link]", "1", LOOSE), ("> 14", "> 14 / 2", TIGHT)],
    "survivable": [ALL_NODES, ("<= 1", "<= 2", LOOSE)],
    "tension": [("0, 1", "0, 2", LOOSE), ("0, 1", "0, 0", TIGHT)],
}
