"""`formulate`: the plain models agree with enumeration, and side constraints are honoured."""

import math
from random import Random

import pyomo.environ as pyo
import pytest

import divpath
from divpath import InputError, NotApplicableError, VerificationError
from divpath.modelling.formulate import formulate
from tests.formulations.cases import QUESTIONS, optimum, random_network
from tests.support import ROOT, network, seeds

# The best pair stays off the triangle x, y, z, which only a detour from a to t can pass.
DETOUR = network("s-a a-t s-t a-x:5 x-y:0 y-z:0 z-x:0 z-t:5")


def visit(model, path, node):
    entering = [model.uses[path, arc] for arc in model.ARCS if arc[2] == node]
    model.visit = pyo.Constraint(expr=sum(entering) >= 1)


@pytest.mark.parametrize(("problem", "keywords"), QUESTIONS)
def test_the_plain_model_has_the_true_optimum(problem, keywords, solver):
    for seed in seeds(4):
        net = random_network(Random(f"{problem} {keywords} {seed}"))
        asked = keywords | {"disjoint": ("link", "node", "risk")[seed % 3]}
        best, program = optimum(problem, net, asked), formulate(problem, net, **asked)
        solution, bound = program.solve(solver), program.lp_bound()
        if best is None:
            assert (solution.status, solution.result, solution.paths) == ("infeasible", None, [])
            continue
        assert solution.status == "optimal"
        assert [solution.objective, solution.bound] == pytest.approx([best, best], abs=1e-6)
        assert (solution.result.value or 0) == pytest.approx(best)
        assert (bound - best) * (1 if problem == "max_paths" else -1) >= -1e-6


def test_an_answer_under_side_constraints_is_never_an_optimal_result(solver):
    program = formulate("k_paths", DETOUR, "s", "t")
    program.model.uses[1, "s-a", "s", "a"].fix(0)
    program.model.uses[2, "a-t", "a", "t"].fix(0)
    solution = program.solve(solver)
    result = solution.result
    assert (solution.status, solution.objective) == ("optimal", 12)
    assert (result.status, result.proof, result.lower_bound) == ("feasible", None, None)
    assert (result.value, result.solver) == (12, solver)
    assert divpath.verify(DETOUR, result.to_dict()).proved
    assert divpath.k_paths(DETOUR, "s", "t").value == 3
    with pytest.raises(VerificationError):
        divpath.verify(DETOUR, solution)


def test_a_cycle_off_the_path_does_not_count_as_a_visit(solver):
    program = formulate("pair", DETOUR, "s", "t", alpha=1)
    visit(program.model, 1, "y")
    before = program.model.nconstraints()
    solution = program.solve(solver)
    assert solution.paths[0].nodes == ["s", "a", "x", "y", "z", "t"]
    assert solution.objective == solution.result.value == 12
    assert program.model.nconstraints() == before


def test_a_fixed_arc_must_be_on_the_path(solver):
    program = formulate("k_paths", DETOUR, "s", "t", k=1)
    program.model.uses[1, "x-y", "y", "x"].fix(1)
    assert program.solve(solver).status == "infeasible"


def test_an_objective_gains_nothing_from_cycles(solver):
    program = formulate("k_paths", network("s-a a-t a-x x-y y-a s-t"), "s", "t", k=1)
    program.model.cost.sense = pyo.maximize
    solution = program.solve(solver)
    assert (solution.objective, solution.paths[0].nodes) == (2, ["s", "a", "t"])


def test_a_cut_under_a_side_constraint(solver):
    net = network("s-a a-t s-b b-t", {"duct": "s-a s-b"})
    program = formulate("min_cut", net, "s", "t")
    assert program.solve(solver).cut == {"risks": ["duct"], "links": [], "nodes": []}
    program.model.fails["risk", "duct"].fix(0)
    program.model.fails["link", "a-t"].fix(0)
    program.model.fails["link", "s-b"].fix(0)
    assert program.solve(solver).cut == {"risks": [], "links": ["s-a", "b-t"], "nodes": []}


def test_a_loosened_model_is_caught_by_the_checker():
    program = formulate("max_paths", network("s-a a-t s-t", {"duct": "s-a s-t"}), "s", "t")
    program.model.risk_has_one_owner.deactivate()
    with pytest.raises(VerificationError, match='share risk "duct"'):
        program.solve()


def test_unavoidable_risks_are_set_aside_if_asked():
    net = network("s-a a-t s-t", {"duct": "s-a s-t"})
    solution = formulate("max_paths", net, "s", "t", ignore_unavoidable=True).solve()
    assert (solution.objective, solution.result.ignored_risks) == (2, ["duct"])


def test_non_crossing_paths():
    net = divpath.read(ROOT / "instances/tight-additive-gap.json")
    assert formulate("max_paths", net, non_crossing=True).solve("cpsat").objective == 1


def test_terminals_that_nothing_joins(solver):
    net = network("s-a b-t")
    assert formulate("max_paths", net, "s", "t").solve(solver).objective == 0
    assert formulate("min_cut", net, "s", "t").solve(solver).objective == 0
    program = formulate("pair", net, "s", "t", alpha=0.5)
    assert (program.solve(solver).status, program.lp_bound()) == ("infeasible", math.inf)


def test_no_time_is_unknown(solver):
    program = formulate("k_paths", DETOUR, "s", "t")
    assert program.solve(solver, time_limit=0).status == "unknown"
    assert program.lp_bound(time_limit=0) is None
    assert program.solve(solver).objective == 3


@pytest.mark.parametrize(
    ("problem", "keywords", "error", "message"),
    [
        ("max-paths", {}, InputError, 'Did you mean "max_paths"'),
        ("min_cut", {"k": 2}, InputError, 'min_cut takes no "k"'),
        ("k_paths", {"k": 0}, InputError, "k must be"),
        ("k_paths", {"minimize": "hops"}, InputError, "minimize must be"),
        ("pair", {}, InputError, "alpha must be"),
        ("pair", {"alpha": 0, "discount": "both"}, InputError, "discount must be"),
        ("max_paths", {"disjoint": "risk"}, NotApplicableError, "unbounded"),
        ("max_paths", {"non_crossing": True}, NotApplicableError, "need coordinates"),
    ],
)
def test_bad_questions_are_refused(problem, keywords, error, message):
    with pytest.raises(error, match=message):
        formulate(problem, DETOUR, "s", "t", **keywords)


def test_a_loosened_model_gives_its_paths_by_the_keyword_that_the_error_names():
    program = formulate("k_paths", network("s-a a-t s-t", {"duct": "s-a s-t"}), "s", "t")
    program.model.risk_has_one_owner.deactivate()
    with pytest.raises(VerificationError, match=r"solve\(check=False\)"):
        program.solve()
    solution = program.solve(check=False)
    assert sorted(path.length for path in solution.paths) == [1, 2]
    assert (solution.status, solution.result) == ("optimal", None)
    assert 'share risk "duct"' in solution.violation


@pytest.mark.parametrize("problem", ["k_paths", "max_paths"])
@pytest.mark.parametrize("first", [("s-a", "s", "a"), ("s-t", "s", "t")])
def test_a_constraint_may_single_out_a_path(problem, first, solver):
    program = formulate(problem, DETOUR, "s", "t")
    program.model.uses[(1, *first)].fix(1)
    solution = program.solve(solver)
    assert (len(solution.paths), solution.paths[0].links[0]) == (2, first[0])


def test_the_optimum_of_a_model_is_not_titled_feasible():
    solution = formulate("k_paths", DETOUR, "s", "t").solve()
    for axes in (solution.draw(), divpath.plots.draw(DETOUR, solution.result)):
        assert "optimal" in axes.get_title()
        assert "feasible" not in axes.get_title()


def test_a_program_and_its_solutions_show_themselves_with_names_escaped():
    net = network("s-<b> <b>-t s-t s-t':5", {"<i>": "s-<b> s-t"})
    for problem in ("k_paths", "min_cut"):
        program = formulate(problem, net, "s", "t", disjoint="node")
        pages = [shown._repr_html_() for shown in (program, program.solve(), program.solve_lp())]
        assert all("<img" in page for page in pages)
        assert "&lt;b&gt;" in pages[0]
        assert not any("<i>" in page for page in pages)
    program = formulate("k_paths", net, "s", "t", k=4)
    for nothing in (program.solve(), program.solve_lp()):
        assert "infeasible" in nothing._repr_html_()
        with pytest.raises(InputError, match="no solution to draw"):
            nothing.draw()
