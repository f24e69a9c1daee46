"""The user's own model, through `formulate` and `divpath export`."""

import gzip
import json
import random

import pulp
import pyomo.environ as pyo
import pytest

import divpath
from divpath.cli import run
from divpath.core.errors import InputError, InputWarning, NotApplicableError
from tests.formulations import own_models as own
from tests.formulations.cases import optimum, random_network

NET = divpath.read("example:luo-wang-2")
BUILDS = [
    own.in_pyomo,
    own.with_lazy,
    own.with_fractional_cuts,
    own.in_pulp,
    own.in_pulp_with_lazy,
    own.in_gurobi,
]
pytestmark = pytest.mark.filterwarnings("error::divpath.core.errors.InputWarning")


def formulated(build, net=NET, problem="k_paths", **keywords):
    if build is own.in_gurobi:
        pytest.importorskip("gurobipy")
    return divpath.formulate(problem, net, formulation=build, **keywords)


@pytest.mark.parametrize("build", BUILDS)
@pytest.mark.slow
def test_it_is_solved_relaxed_and_proved(build, tmp_path):
    program = formulated(build)
    solution = program.solve(prove=True)
    assert (solution.status, solution.objective, solution.proof) == ("optimal", 13, "certificate")
    assert (solution.paths, solution.result, solution.violation) == ([], None, None)
    assert solution.stats["variables"] == 2 * len(NET.arcs)
    assert (solution.stats["cuts"] > 0) == isinstance(build(NET, NET.source, NET.target), tuple)
    assert solution.tree[0].bound <= 13
    lp = program.solve_lp()
    assert 10 <= lp.objective <= 13
    assert "optimal" in lp._repr_html_() + solution._repr_html_() + program._repr_html_()
    solution.write_proof(tmp_path / "own.vipr")
    assert run(["verify", str(tmp_path / "own.vipr")]) == 0


@pytest.mark.parametrize("build", BUILDS)
def test_its_optimum_is_that_of_enumeration(build):
    for seed in range(3):
        net = random_network(random.Random(seed))
        solution = formulated(build, net).solve(["highs", "cpsat", "highs"][seed])
        assert solution.objective == optimum("k_paths", net, {"k": 2})


def test_fractional_cuts_give_the_bound_of_the_whole_model():
    for seed in range(3):
        net = random_network(random.Random(seed))
        whole = formulated(own.in_pyomo, net).lp_bound()
        assert formulated(own.with_fractional_cuts, net).lp_bound() == pytest.approx(whole)


def test_an_optimum_that_differs_is_reported():
    program = formulated(own.without_risks)
    with pytest.warns(InputWarning, match="too loose: it has the optimum 10, .* the optimum 13"):
        assert "too loose" in program.solve().violation
    assert program.solve(check=False).violation is None
    program.model.budget = pyo.Constraint(expr=program.model.length.expr <= 5)
    with pytest.warns(InputWarning, match="too tight: it has no solution"):
        assert program.solve().status == "infeasible"


def test_a_question_of_existence_compares_only_feasibility():
    def build(net, s, t):
        model = own.in_pyomo(net, s, t)
        model.del_component("length")
        return model

    assert formulated(build, minimize=None).solve().violation is None
    with pytest.warns(InputWarning, match="it has a solution, and the question has no solution"):
        formulated(own.in_pyomo, k=9, minimize=None).solve()


@pytest.mark.parametrize("problem", ["k_paths", "max_paths", "min_cut"])
@pytest.mark.parametrize("name", ["model.lp", "model.mps", "MODEL.LP"])
def test_a_file_that_we_wrote_has_the_same_optimum(problem, name, tmp_path):
    ours = divpath.formulate(problem, NET)
    ours.write(tmp_path / name)
    program = formulated(lambda net, s, t: str(tmp_path / name), problem=problem)
    assert program.solve().objective == ours.solve().objective
    assert program.lp_bound() == pytest.approx(ours.lp_bound())


def test_files_that_pulp_wrote_however_they_were_saved(tmp_path):
    problem = own.in_pulp(NET, NET.source, NET.target)
    problem.writeLP(tmp_path / "a.lp")
    problem.writeMPS(tmp_path / "a.mps")
    text = (tmp_path / "a.lp").read_text()
    (tmp_path / "b.lp").write_bytes(text.replace("\n", "\r\n").encode("utf-16"))
    (tmp_path / "c.lp.gz").write_bytes(gzip.compress(text.encode()))
    for file in tmp_path.iterdir():
        assert formulated(file).solve().objective == 13


def test_a_pulp_problem_that_maximises_or_has_no_objective(tmp_path):
    problem = pulp.LpProblem("count", pulp.LpMaximize)
    paths = problem.add_variable("paths", 0, None, "Integer")
    problem += 2 * paths <= 2 * divpath.max_paths(NET).value + 1
    assert formulated(problem, minimize=None).solve().status == "optimal"
    problem.setObjective(1 * paths)
    problem.writeMPS(tmp_path / "count.mps")
    for given in problem, tmp_path / "count.mps":
        assert formulated(given, problem="max_paths").solve().violation is None


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Minimize\n obj: x\nSubject To\n c: x >= 1\n", '"End" is missing'),
        ("hello\nEnd\n", "cannot be read"),
        ("Minimize\n obj: x\nSubject To\n c: 2 (x + y) >= 1\nEnd\n", "no brackets around sums"),
        ("Minimize\n obj: x\nSubject To\n c: x + 3 >= 5\nEnd\n", r"\(line 4: a constant [^|]*$"),
        ("Minimize\n obj: x + [ x^2 ] / 2\nSubject To\n c: x >= 1\nEnd\n", "quadratic"),
        ("Minimize\n obj: x\nSubject To\n c: x + 1e-14 y >= 1\nEnd\n", "cannot be read"),
        ("Minimize\n obj: x\nBounds\n 1 <= x <= 2\nSemi-continuous\n x\nEnd\n", "semi-continuous"),
    ],
)
def test_a_file_that_would_be_misread_is_refused(text, message, tmp_path):
    (tmp_path / "model.lp").write_text(text)
    with pytest.raises(InputError, match=message):
        formulated(tmp_path / "model.lp")


def test_what_is_no_model_is_refused_with_the_reason():
    def maximising(net, s, t):
        model = own.in_pyomo(net, s, t)
        model.length.sense = pyo.maximize
        return model

    for build, message in [
        (lambda net: None, "function of"),
        (lambda net, s, t: None, "return model"),
        (lambda net, s, t: pyo.AbstractModel(), "AbstractModel"),
        (lambda net, s, t: (own.in_pyomo(net, s, t), 3), "lazy must be a function"),
        (lambda net, s, t: "missing.lp", "no such file"),
        (maximising, "wrong sense"),
    ]:
        with pytest.raises(InputError, match=message):
            formulated(build)
    with pytest.raises(NotApplicableError, match="warm start"):
        formulated(own.in_pyomo).solve(warm_start=divpath.k_paths(NET))


def small_pulp_problem():
    problem = pulp.LpProblem("small")
    x = problem.add_variable("x", 0, 9, "Integer")
    problem += x
    return problem, x


@pytest.mark.parametrize(("side", "status"), [(0, "optimal"), (1, "infeasible")])
def test_a_constraint_without_variables(side, status, tmp_path):
    """The flow at a node without links is one."""
    problem, _ = small_pulp_problem()
    problem += pulp.lpSum([]) == side
    (tmp_path / "a.lp").write_text(f"Minimize\n x\nSubject To\n c: 0 x >= {side}\nEnd\n")
    for given in problem, tmp_path / "a.lp":
        program = formulated(given)
        assert program.solve(check=False, prove=True).status == status
        program.write(tmp_path / "b.mps")
        assert formulated(tmp_path / "b.mps").solve(check=False).status == status


def test_a_gurobi_constraint_with_an_infinite_side():
    pytest.importorskip("gurobipy")
    model = own.in_gurobi(NET, NET.source, NET.target)
    x = model.addVar()
    model.addConstr(x <= 1e30)
    assert formulated(model).solve().objective == 13
    model.addConstr(x >= 1e30)
    assert formulated(model).solve(check=False).status == "infeasible"


@pytest.mark.parametrize("fractional", [False, True])
def test_a_lazy_that_adds_its_constraints_to_the_model_is_refused(fractional):
    model = own.without_risks(NET, NET.source, NET.target)
    problem, x = small_pulp_problem()

    def in_pyomo(model):
        model.rows.add(model.length.expr >= 13)

    def in_pulp(problem):
        problem += x >= 3
        return []

    in_pyomo.fractional = in_pulp.fractional = fractional
    for built, lazy in [((model, in_pyomo), None), ((problem, in_pulp), None), (model, in_pyomo)]:
        with pytest.raises(InputError, match="Return the constraint instead"):
            formulated(built).solve(check=False, lazy=lazy)


def test_a_pulp_lazy_may_bring_a_new_variable():
    problem, x = small_pulp_problem()
    y = problem.add_variable("y", 0, 5)

    def lazy(_):
        return x + y >= 7 if x.value() + (y.value() or 0) < 7 else None

    assert formulated((problem, lazy)).solve(check=False).objective == 2


def test_a_gurobi_model_with_an_indicator_is_refused():
    pytest.importorskip("gurobipy")
    model = own.in_gurobi(NET, NET.source, NET.target)
    x = model.addVar(vtype="B")
    model.addConstr((x == 1) >> (x <= 0))
    with pytest.raises(InputError, match="indicators"):
        formulated(model)


def test_the_command_takes_a_function(capsys, tmp_path):
    def export(build, *flags):
        given = f"tests.formulations.own_models:{build}"
        return run(["export", "k-paths", "example:luo-wang-2", "--formulation", given, *flags])

    assert export("in_pulp", "--relax", "--json") == 0
    assert json.loads(capsys.readouterr().out)["optimum"] == 13
    assert export("without_risks", "--relax") == 1
    assert "too loose" in capsys.readouterr().err
    assert export("with_lazy", "--prove", "-o", str(tmp_path / "own.vipr")) == 0
    assert export("without_risks", "--prove", "-o", str(tmp_path / "own.vipr")) == 1
    assert export("with_lazy", "-o", str(tmp_path / "own.lp")) == 0
    assert "not complete" in (tmp_path / "own.lp").read_text()
