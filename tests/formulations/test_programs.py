"""Every formulation against enumeration, with and without side constraints."""

import math
import random
from itertools import combinations_with_replacement

import pyomo.environ as pyo
import pytest

import divpath
from divpath import NotApplicableError
from divpath.formulations import single_flow
from tests.formulations.cases import QUESTIONS, optimum, random_network
from tests.plane import random_plane
from tests.support import network, seeds

PATHS = ["arc-flow", "aggregated", "survivable", "paths"]
ENGINES = ["highs", "cpsat", "scip"]


def formulations(problem):
    return {"min_cut": ["potentials", "path-cover"], "pair": [*PATHS[:2], "paths"]}.get(
        problem, PATHS
    )


def cases():
    for problem, keywords in QUESTIONS:
        for name in formulations(problem):
            if (name, keywords.get("minimize")) != ("paths", "shared"):
                yield pytest.param(problem, keywords, name, id=f"{problem}{keywords}-{name}")


def solved(program, solver="highs", **keywords):
    solution = program.solve(solver, **keywords)
    assert solution.status in ("optimal", "infeasible")
    return solution.objective


@pytest.mark.parametrize(("problem", "keywords", "name"), list(cases()))
def test_each_formulation_finds_the_optimum(problem, keywords, name):
    for seed in seeds(6):
        rng = random.Random(f"{problem} {keywords} {seed}")
        net, asked = (
            random_network(rng),
            keywords | {"disjoint": ["link", "node", "risk"][seed % 3]},
        )
        right = optimum(problem, net, asked)
        program = divpath.formulate(problem, net, formulation=name, **asked)
        bound = program.lp_bound()
        assert solved(program, ENGINES[seed // 2 % 3]) == pytest.approx(right)
        sign = -1 if problem == "max_paths" else 1
        assert right is None or sign * bound <= sign * right + 1e-7
        result = getattr(divpath, problem)(net, method="ilp", formulation=name, **asked)
        assert (None if result.status == "infeasible" else result.value or 0) == pytest.approx(
            right
        )


def carried(model, link):
    """The flow on a link, in any model of paths."""
    flows = model.uses if model.component("uses") else model.flow
    return pyo.quicksum(flow for index, flow in flows.items() if index[-3] == link)


def shortest_through(net, link, disjoint):
    """The least length of two disjoint paths, one of which takes the link, by enumeration."""
    graph, risks = net.to_dict(), {r["id"]: set(r["links"]) for r in net.to_dict()["risks"]}

    def walks(node, seen):
        if node == "t":
            yield []
        for own in graph["links"] if node != "t" else ():
            ends = [(own["source"], own["target"]), (own["target"], own["source"])]
            for tail, head in ends[: 1 if net.directed else 2]:
                if tail == node and head not in seen:
                    yield from ([(own, head), *rest] for rest in walks(head, seen | {head}))

    def items(path):
        links = {own["id"] for own, _ in path}
        touched = {("risk", risk) for risk, members in risks.items() if members & links}
        nodes = {("node", head) for _, head in path[:-1] if disjoint == "node"}
        return touched | nodes | (links if disjoint != "risk" else set())

    return min(
        (
            sum(own["length"] for own, _ in a + b)
            for a, b in combinations_with_replacement(list(walks("s", {"s"})), 2)
            if not items(a) & items(b) and any(own["id"] == link for own, _ in a + b)
        ),
        default=None,
    )


@pytest.mark.parametrize("name", PATHS)
def test_a_link_that_must_be_used_is_on_a_path_and_not_on_a_cycle(name):
    for seed in seeds(18):
        rng = random.Random(seed)
        net, disjoint = random_network(rng), ["link", "node", "risk"][seed // 3 % 3]
        program = divpath.formulate("k_paths", net, formulation=name, disjoint=disjoint)
        link = rng.choice(sorted({arc[0] for arc in program.model.ARCS}))
        program.model.side = pyo.Constraint(expr=carried(program.model, link) >= 1)
        right = shortest_through(net, link, disjoint)
        assert solved(program, ENGINES[seed % 3]) == pytest.approx(right)


@pytest.fixture
def unsplittable():
    """Each two of three stages can be matched up, but not all three. The detour is disjoint."""
    stages = "s-a s-a' a-b a-b' b-t b-t' s-t:10"
    risks = {"x": "s-a a-b", "y": "a-b b-t", "z": "s-a b-t'"}
    return network(stages, risks, source="s", target="t")


@pytest.mark.parametrize("failures", [0, 10])
@pytest.mark.parametrize("solver", ENGINES)
def test_a_flow_that_does_not_split_is_not_called_optimal(
    unsplittable, solver, failures, monkeypatch
):
    monkeypatch.setattr(single_flow, "MOST_FAILURES", failures)
    program = divpath.formulate("k_paths", unsplittable, formulation="survivable")
    assert program.lp_bound() == 6
    for _ in range(2):  # what was added for one solve is gone in the next
        assert solved(program, solver) == 13 == optimum("k_paths", unsplittable, {})
    assert program.lp_bound() == 6


@pytest.mark.parametrize("name", [*PATHS, "path-cover"])
@pytest.mark.parametrize("solver", ENGINES[:2])
def test_lengths_from_tiny_to_huge(name, solver):
    problem = "min_cut" if name == "path-cover" else "k_paths"
    for seed in seeds(4):
        rng = random.Random(seed)
        document = random_network(rng).to_dict()
        for link in document["links"]:
            link["length"] = rng.choice([1e-7, 0.1, 1, 1e6, 1e12]) * rng.choice([1, 1 + 1e-8, 3])
        net = divpath.Network.from_dict(document)
        program = divpath.formulate(problem, net, formulation=name)
        right = optimum(problem, net, {})
        assert solved(program, solver) == (right and pytest.approx(right, rel=1e-9))


@pytest.mark.filterwarnings("ignore::divpath.InputWarning")
def test_the_tension_is_whole_and_exact():
    for seed in seeds(12):
        rng = random.Random(seed)
        net = random_plane(rng, rng.randint(3, 8), rng.randint(9, 16), rng.randint(0, 4))
        asked = {"non_crossing": True, "disjoint": rng.choice(["link", "node"])}
        most = divpath.max_paths(net, **asked).value
        program = divpath.formulate("max_paths", net, formulation="tension", **asked)
        assert solved(program, ENGINES[seed % 3]) == most
        for k in (1, max(2, most), most + 1):
            right = divpath.k_paths(net, k=k, **asked).value
            program = divpath.formulate("k_paths", net, k=k, formulation="tension", **asked)
            assert program.lp_bound() == pytest.approx(math.inf if right is None else right)
            assert solved(program, ENGINES[seed % 3]) == pytest.approx(right)


@pytest.mark.parametrize(
    ("problem", "keywords", "refusal"),
    [
        ("k_paths", {"formulation": "survivable", "limits": {"hops": 3}}, 'limits. Use "arc-flow"'),
        ("k_paths", {"formulation": "tension"}, "non_crossing=True"),
        ("pair", {"formulation": "survivable", "alpha": 0}, 'or "paths"'),
        ("min_cut", {"formulation": "paths"}, 'Use "potentials" or "path-cover"'),
        ("max_paths", {"formulation": "potentials"}, "the number of paths"),
    ],
)
def test_a_formulation_that_cannot_take_a_question_names_one_that_can(problem, keywords, refusal):
    net = divpath.read("example:luo-wang-2")
    with pytest.raises(NotApplicableError, match=refusal):
        divpath.formulate(problem, net, **keywords)
    with pytest.raises(NotApplicableError, match=refusal):
        getattr(divpath, problem)(net, **keywords)
