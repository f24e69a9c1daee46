"""The plain Pyomo function on each page of ``models/`` is the package's model."""

import math
import random
from itertools import combinations, pairwise

import pyomo.environ as pyo
import pytest

import divpath
from tests.course.cells import function_source
from tests.support import ROOT, network, seeds
from tests.test_docs import blocks

# For each page: the question, the formulation, and the keywords that both sides are given.
PAGES = {
    "k-paths": ("k_paths", "arc-flow", [{"k": 2}, {"k": 3}, {"disjoint": "node"}]),
    "arc-flow": ("k_paths", "arc-flow", [{}, {"minimize": "risks"}]),
    "aggregated": ("k_paths", "aggregated", [{}, {"k": 1, "minimize": "risks"}]),
    "survivable": ("k_paths", "survivable", [{"k": 2}, {"k": 3}]),
    "paths": ("k_paths", "paths", [{"k": 2}, {"k": 3}]),
    "pair": ("pair", "arc-flow", [{"alpha": 0}, {"alpha": 0.5}]),
    "max-paths": ("max_paths", "arc-flow", [{}]),
    "min-cut": ("min_cut", "potentials", [{}]),
    "path-cover": ("min_cut", "path-cover", [{}]),
}


def function_on(page):
    source = function_source(page, "build")
    assert "divpath" not in source
    names = {}
    exec(source, names)
    return names["build"]


def optimum(model):
    solved = pyo.SolverFactory("highs").solve(model, load_solutions=False)
    if not pyo.check_optimal_termination(solved):
        return math.inf
    model.solutions.load_from(solved)
    return pyo.value(next(model.component_data_objects(pyo.Objective)))


def assert_same(model, program):
    theirs = program.solve().objective
    assert optimum(model) == pytest.approx(math.inf if theirs is None else theirs)
    pyo.TransformationFactory("core.relax_integer_vars").apply_to(model)
    assert optimum(model) == pytest.approx(program.lp_bound())


def random_network(seed):
    rng = random.Random(seed)
    ring = [*pairwise("sabtcds")]
    chords = [pair for pair in combinations("sabtcd", 2) if not {pair, pair[::-1]} & set(ring)]
    links = [f"{u}-{v}" for u, v in ring + rng.sample(chords, 5)]
    risks = {f"r{n}": " ".join(rng.sample(links, 3)) for n in range(3)}
    return network(" ".join(f"{link}:{rng.randint(1, 9)}" for link in links), risks)


def test_every_page_has_a_function():
    for page in (ROOT / "models").glob("[a-z]*.md"):
        assert "\ndef build(" in page.read_text(), page.name


@pytest.mark.parametrize("seed", seeds(1))
@pytest.mark.parametrize("page", PAGES)
def test_the_optimum_and_the_bound_are_the_packages(page, seed):
    problem, formulation, questions = PAGES[page]
    net = random_network(seed)
    for question in questions:
        program = divpath.formulate(problem, net, "s", "t", formulation=formulation, **question)
        assert_same(function_on(page)(net, "s", "t", **question), program)


@pytest.mark.parametrize("page", PAGES)
def test_they_agree_where_the_risks_change_the_optimum(page):
    """On a random network, a function that forgot the risks might pass."""
    links = "s-a:2 a-t:2 s-b:2 b-t:3 s-c:4 c-t:4 a-b:1"
    net = network(links, {"duct": "s-a s-b a-t", "bridge": "b-t c-t"})
    problem, formulation, (question, *_) = PAGES[page]
    build = function_on(page)
    assert optimum(build(net, "s", "t", **question)) != pytest.approx(
        optimum(build(network(links), "s", "t", **question))
    )
    program = divpath.formulate(problem, net, "s", "t", formulation=formulation, **question)
    assert_same(build(net, "s", "t", **question), program)


@pytest.mark.parametrize("page", ["k-paths", "max-paths", "min-cut"])
def test_the_overview_shows_how_to_run_a_function_whatever_its_objective(page, capsys):
    (source,) = [b for b in blocks(ROOT / "models" / "README.md", "python") if "= build(" in b]
    exec(source, {"build": function_on(page)})
    result = getattr(divpath, PAGES[page][0])(divpath.read("example:luo-wang-2"))
    assert float(capsys.readouterr().out.split()[-1]) == pytest.approx(result.value)


@pytest.mark.parametrize("seed", seeds(1))
@pytest.mark.parametrize(
    ("demands", "limits", "spread"),
    [
        (["st", "ac"], (0, 2), None),
        (["sbdt"], (0, None), None),
        (["sct", "ab"], (0, None), None),
        (["st"], (4, None), None),
        (["st", "sb"], (0, None), 0),
    ],
)
def test_several_demands(demands, limits, spread, seed):
    net = random_network(seed)
    model = function_on("disjoint-paths")(net, demands, dict.fromkeys(net.links, 1), limits, spread)
    program = divpath.formulate(
        "disjoint_paths",
        net,
        [divpath.Demand(s, t, via=via) for s, *via, t in demands],
        limits={"hops": limits},
        spread=None if spread is None else {"hops": spread},
    )
    assert_same(model, program)


@pytest.mark.parametrize("k", [2, 3])
@pytest.mark.parametrize("name", ["lattice", "luo-wang-2", "tight-additive-gap"])
def test_tension(name, k):
    net = divpath.studies.lattice(5, 5, 2) if name == "lattice" else divpath.read(f"example:{name}")
    program = divpath.formulate("k_paths", net, k=k, non_crossing=True, formulation="tension")
    assert_same(function_on("tension")(net, net.source, net.target, k), program)
