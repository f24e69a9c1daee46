"""Models, options and limits for which a solver's answer was once reported wrongly."""

import math
import random
import threading

import pyomo.environ as pyo
import pytest

import divpath
from divpath import InputError, NotApplicableError
from divpath.backends import Unbounded, highs, watch
from divpath.certificates import alternatives
from divpath.runtime.deadline import Deadline
from tests.support import network

NET = divpath.read("example:luo-wang-2")  # the optimum of two paths is 13, and the LP bound 10


@pytest.fixture
def program():
    return divpath.formulate("k_paths", NET)


def verdict(solution):
    return solution.status, solution.objective


def test_sums_beyond_32_bits_do_not_mislead_cpsat():
    rng = random.Random(0)
    program = divpath.formulate("k_paths", divpath.read("example:alpha-tight"))
    m = program.model
    m.sign, m.option = pyo.Var(range(300), domain=pyo.Binary), pyo.Var([1, 2, 3], domain=pyo.Binary)
    m.one_option = pyo.Constraint(expr=sum(m.option.values()) <= 1)
    worth = sum(rng.randint(400_000_000, 600_000_000) * x for x in m.sign.values())
    m.target = pyo.Constraint(expr=worth + 10**9 * m.option[1] >= 10**9)
    m.cost.expr += 10 * m.option[1] - 3 * m.option[2] - 2 * m.option[3]
    m.cost.expr += sum(rng.randint(20, 60) * x for x in m.sign.values())
    assert verdict(program.solve("cpsat")) == ("optimal", 113)


def test_a_continuous_variable_without_a_cost_leaves_no_gap(program):
    m = program.model
    m.total = pyo.Var(bounds=(0, 1e6))
    m.row = pyo.Constraint(expr=m.total >= m.cost.expr)
    assert verdict(program.solve()) == ("optimal", 13)


@pytest.mark.parametrize(("short", "prove"), [(5e-7, True), (5e-7, False), (1e-10, True)])
def test_a_miss_within_a_solvers_tolerance_is_infeasible(program, short, prove):
    m = program.model
    m.total = pyo.Var(bounds=(0, 13 - short))
    m.row = pyo.Constraint(expr=m.total == m.cost.expr)
    assert program.solve(prove=prove).status == "infeasible"


def test_the_last_solution_is_not_kept_once_it_is_cut_off(program):
    m = program.model
    m.total = pyo.Var(bounds=(0, 1e9))
    m.row = pyo.Constraint(expr=m.total == 100_000 * m.cost.expr)
    assert verdict(program.solve()) == ("optimal", 13)
    m.budget = pyo.Constraint(expr=m.total <= 1_299_999)
    assert program.solve().status == "infeasible"


def test_cpsat_refuses_a_continuous_variable_in_a_lazy_row(program):
    m = program.model
    m.slack = pyo.Var(bounds=(0, 1.5))
    with pytest.raises(NotApplicableError, match='"slack" is not'):
        program.solve("cpsat", lazy=lambda m: m.cost.expr <= 11.6 + m.slack)


def test_a_bound_has_the_tolerance_of_a_row(program):
    m = program.model
    m.n = pyo.Var(domain=pyo.Integers, bounds=(0, 0.3 / 0.1))
    m.y = pyo.Var(bounds=(0.1 + 0.2, 0.3))
    m.cost.expr -= m.n
    assert verdict(program.solve()) == ("optimal", 10)


@pytest.mark.parametrize("domain", [pyo.Reals, pytest.param(pyo.Integers, marks=pytest.mark.slow)])
def test_a_bound_that_solvers_take_for_infinity(program, domain):
    m, length = program.model, program.model.cost.expr
    m.y = pyo.Var(domain=domain, bounds=(0, 1e20))
    m.cost.expr = length + m.y
    assert verdict(program.solve()) == ("optimal", 13)
    m.cost.expr = length - m.y
    for solve in (program.solve, program.solve_lp):
        with pytest.raises(NotApplicableError, match='"y" reaches 1e'):
            solve()
    m.y.setub(None)
    with pytest.raises(Unbounded, match='"y" can improve'):
        program.solve()


@pytest.mark.slow
def test_a_coefficient_that_highs_drops(program):
    m = program.model
    m.y, m.z = pyo.Var(bounds=(0, 1e14)), pyo.Var(bounds=(0, 0))
    m.row = pyo.Constraint(expr=m.z + 1e-13 * m.y >= 1)
    assert verdict(program.solve_lp()) == ("optimal", 10)
    solution = program.solve()
    assert (*verdict(solution), solution.stats["root_bound"]) == ("optimal", 13, 10)


@pytest.mark.parametrize("value", [6, 0.5, -1])
def test_a_variable_fixed_outside_its_domain_is_infeasible(program, value, tmp_path):
    program.model.n = pyo.Var(domain=pyo.Integers, bounds=(0, 5))
    program.model.n.fix(value, skip_validation=True)
    assert program.solve(prove=True).status == program.solve_lp().status == "infeasible"
    for file in tmp_path / "model.lp", tmp_path / "model.mps":
        program.write(file)
        written = divpath.formulate("k_paths", NET, formulation=file)
        assert written.solve(check=False).status == "infeasible"


def test_a_variable_that_no_engine_sees_gets_a_value(program):
    m = program.model
    m.free, m.toll = (
        pyo.Var(domain=pyo.Integers, bounds=(2, 5)),
        pyo.Param(initialize=0, mutable=True),
    )
    m.cost.expr += m.toll * m.free
    assert (*verdict(program.solve()), m.free.value) == ("optimal", 13, 2)
    weightless = divpath.formulate("k_paths", NET, k=1, minimize="shared", weights={"links": 0})
    assert verdict(weightless.solve()) == ("optimal", 0)


@pytest.mark.parametrize("value", [None, math.nan, 10**400])
@pytest.mark.parametrize("place", ["cost", "coefficient", "side", "bound"])
def test_a_param_that_is_no_number_is_named(program, value, place, tmp_path):
    m = program.model
    m.price, m.y = pyo.Param(mutable=True, within=pyo.Any), pyo.Var(bounds=(0, 1))
    m.cost.expr += (m.price if place == "cost" else 1) * m.y
    factor, side = (m.price if place == own else 1 for own in ("coefficient", "side"))
    m.row = pyo.Constraint(expr=factor * m.y <= side)
    if place == "bound":
        m.y.setub(m.price)
    if value is not None:
        m.price = value
    for act in (program.solve, program.solve_lp, lambda: program.write(tmp_path / "model.lp")):
        with pytest.raises(InputError, match=r'"price" (has no value|is not a finite number)'):
            act()


@pytest.mark.parametrize(
    ("solver", "option", "value"),
    [
        ("highs", "user_objective_scale", 2),
        ("highs", "user_bound_scale", 2),
        ("highs", "infinite_cost", 1e15),
        ("highs", "small_matrix_value", 0.1),
        ("highs", "mip_feasibility_tolerance", 0.4),
        ("highs", "dual_feasibility_tolerance", "1"),
        ("cpsat", "fix_variables_to_their_hinted_value", True),
        ("scip", "constraints/countsols/active", True),
        ("scip", "numerics/epsilon", 1e-3),
        ("scip", "numerics/infinity", 1e10),
    ],
)
def test_an_option_that_changes_what_a_bound_means_is_refused(program, solver, option, value):
    with pytest.raises(InputError, match="what the status or the bound means"):
        program.solve(solver, options={option: value})


def test_a_narrower_tolerance_is_taken(program):
    assert verdict(program.solve(options={"mip_feasibility_tolerance": 1e-8})) == ("optimal", 13)


def test_the_tree_leaves_alone_an_engine_that_is_winding_down(monkeypatch):
    """The first LP does not stop when it is told to."""
    release, running, search = threading.Event(), [], highs.search

    def stubborn(engine, matrix, deadline):
        assert engine not in running
        if not running:
            running.append(engine)
            watch.watched(release.wait, lambda: None, Deadline(0))
        return search(engine, matrix, deadline)

    monkeypatch.setattr(watch, "GRACE_SECONDS", 0.01)
    monkeypatch.setattr(highs, "search", stubborn)
    try:
        solution = divpath.formulate("k_paths", NET, formulation="survivable").solve(prove=True)
    finally:
        release.set()
    assert (*verdict(solution), solution.proof) == ("optimal", 13, "certificate")


def test_a_list_that_only_a_solver_vouches_for_says_so():
    net = network("s-a:1 a-t:1 s-t:3 s-t':4")
    result = divpath.k_paths(net, "s", "t", capacities={"links": 2}, best=3, prove=True)
    assert [sum(path.length for path in paths) for paths in result.alternatives] == [4, 5, 6]
    assert (result.method, result.proof, result.stopped) == ("ilp", "solver", "size_limit")
    assert any("No certificate" in note for note in result.notes)


def test_a_list_is_cut_to_what_the_checker_has_time_for(monkeypatch):
    class TwoMoreAnswers:
        times = iter([1, 1])
        remaining = property(lambda self: next(self.times, 0))
        current = classmethod(lambda cls: cls())

    monkeypatch.setattr(alternatives, "deadline", TwoMoreAnswers)
    result = divpath.k_paths(NET, k=1, best=6)
    assert (len(result.alternatives), result.stopped) == (3, "time_limit")
    assert "in all" not in str(result)
