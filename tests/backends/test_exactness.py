"""No wrong optimum, false bound, error or open gap, however the lengths strain an engine."""

from fractions import Fraction
from itertools import product
from random import Random

import pyomo.environ as pyo
import pytest
from pyomo.gdp import Disjunction

import divpath
from divpath import DivpathError, InputError, backends
from divpath.backends import highs
from divpath.backends.proofs.search import ProofSearch
from tests.backends import fractions_oracle as exact
from tests.support import ROOT, network, seeds

FAULTS = ROOT / "tests/faults/solvers"
ASIDE = {"ignore_unavoidable": True}


@pytest.mark.parametrize(
    ("name", "keywords", "right"),
    [
        ("wrong-optimal", {"alpha": 1e-9, **ASIDE}, 40000009.04),
        ("false-bound", {"alpha": 0.5}, 64.5),
        ("contradiction", {"alpha": 0.5, "disjoint": "node"}, 50.5),
        ("gap-left-open", {"alpha": 1e-9, **ASIDE}, 20000009),
        ("contradiction-cpsat", {"alpha": 0, "discount": "longer", **ASIDE}, 1),
    ],
)
def test_lengths_that_misled_an_engine(name, keywords, right, any_solver):
    net = divpath.read(FAULTS / f"{name}.json")
    result = divpath.pair(net, None, None, method="ilp", solver=any_solver, **keywords)
    assert (result.status, result.value) == ("optimal", pytest.approx(right, rel=1e-9))
    assert result.value == pytest.approx(divpath.pair(net, None, None, **keywords).value, rel=1e-12)


def test_every_bound_along_the_way_is_true(monkeypatch):
    """A time limit may strike after any of them."""
    bounds, bounded = [], highs.EngineProgress.bounded
    monkeypatch.setattr(
        highs.EngineProgress, "bounded", lambda p, b: (bounds.append(b), bounded(p, b))
    )
    program = divpath.formulate("pair", divpath.read(FAULTS / "false-bound.json"), alpha=0.5)
    for variable in program.model.uses.values():
        variable.value = 0
    assert program.solve().objective == 64.5
    assert all(bound <= 64.5 for bound in bounds)


def test_optima_and_bounds_agree_with_exact_fractions(any_solver):
    for seed in seeds(28 if any_solver in backends.ENGINES else 7):
        net, problem, keywords = exact.draw(seed)
        ask, best = getattr(divpath, problem), exact.optimum(net, keywords)
        result = ask(net, None, None, method="ilp", solver=any_solver, **keywords)
        assert result.status == ("infeasible" if best is None else "optimal"), seed
        if best is not None:
            found = exact.cost(net, [path.links for path in result.paths], keywords)
            assert found - best <= best / 10**10, seed
            assert result.lower_bound <= best + best / 10**10, seed


def test_rows_of_any_coefficients_keep_their_integer_solutions(any_solver):
    for seed in seeds(8):
        rng = Random(seed)
        sizes = [
            rng.choice([1, -1]) * (rng.choice([0, 10**12]) + rng.randint(1, 9)) for _ in "abcd"
        ]
        gains, points = [rng.randint(-5, 5) for _ in sizes], list(product(range(-1, 3), repeat=4))

        def dot(numbers, point):
            return sum(number * point[at] for at, number in enumerate(numbers))

        least = dot(sizes, rng.choice(points))
        most = least + rng.choice([0, 3])
        model = pyo.ConcreteModel()
        model.x = pyo.Var(range(4), domain=pyo.Integers, bounds=(-1, 2))
        model.row = pyo.Constraint(expr=(least, dot(sizes, model.x), most))
        model.gain = pyo.Objective(expr=dot(gains, model.x), sense=pyo.maximize)
        best = max(dot(gains, point) for point in points if least <= dot(sizes, point) <= most)
        outcome = backends.solve(model, any_solver)
        assert (outcome.proved, pyo.value(model.gain), outcome.bound) == (True, best, best), seed


@pytest.mark.parametrize("third", [0.1, 1 / 3])
def test_a_constraint_forgives_rounding_and_no_more(third, any_solver):
    net = network(f"s-a:{third} a-t:{2 * third}")
    for most, status in [
        (float(3 * Fraction(third)), "optimal"),
        (3 * third - 1e-11, "infeasible"),
    ]:
        program = divpath.formulate("k_paths", net, "s", "t", k=1)
        program.model.short = pyo.Constraint(expr=program.model.cost.expr <= most - 5e-17)
        assert program.solve(any_solver).status == status


def test_a_wide_variable_does_not_blur_its_row(solver):
    net = divpath.read("topohub:sndlib/germany50", length="coordinates")
    program = divpath.formulate("k_paths", net, "Hamburg", "Muenchen", k=1)
    model, best = program.model, program.solve().objective
    model.over = pyo.Var(domain=pyo.Integers, bounds=(0, 10**9))
    model.budget = pyo.Constraint(expr=model.cost.expr <= best - 0.01 + model.over)
    model.cost.expr = model.cost.expr + 1000 * model.over
    solution = program.solve(solver)
    assert (solution.status, round(solution.objective, 2)) == ("optimal", 1679.59)


@pytest.fixture
def program():
    return divpath.formulate("k_paths", network("s-t s-t':2 s-t'':4"), "s", "t", k=1)


def test_a_solution_that_breaks_the_model_is_not_believed(program, monkeypatch):
    def lie(matrix, deadline, progress, engine):
        progress.finish([0] * len(matrix.cost), 0)

    monkeypatch.setattr(highs, "run", lie)
    with pytest.raises(DivpathError, match=r"breaks .path_starts"):
        program.solve()


def test_where_a_row_is_beyond_the_engine_only_the_exact_tree_claims_an_optimum(
    program, monkeypatch
):
    model = program.model
    model.slack = pyo.Var(bounds=(0, 1))
    model.row = pyo.Constraint(expr=1e12 * model.uses[1, "s-t", "s", "t"] <= model.slack)
    solution = program.solve()
    assert (solution.status, solution.objective, solution.bound) == ("optimal", 2, 2)
    monkeypatch.setattr(ProofSearch, "_grow", lambda *_: None)
    solution = program.solve()
    assert (solution.status, solution.objective) == ("feasible", 2)
    assert solution.bound < 2


def test_a_wide_integer_gets_no_wrong_optimum(program, any_solver):
    model = program.model
    model.z = pyo.Var(domain=pyo.Integers, bounds=(0, 2**31))
    model.covered = pyo.Constraint(expr=model.z * 1e-7 / 3 >= 2.5 * model.cost.expr)
    model.cost.expr = model.z
    solution = program.solve(any_solver)
    assert solution.bound <= 75_000_000 <= solution.objective
    assert solution.status == "feasible" or solution.objective == 75_000_000


def test_parts_that_no_engine_is_given_are_refused(program, tmp_path):
    model, uses = program.model, list(program.model.uses.values())
    model.either = Disjunction(expr=[[uses[1] == 1], [uses[2] == 1]])
    for act in (program.solve, program.lp_bound, lambda: program.write(tmp_path / "model.lp")):
        with pytest.raises(InputError, match=r"gdp\.bigm"):
            act()
    pyo.TransformationFactory("gdp.bigm").apply_to(model)
    assert program.solve().objective == 2
    model.few = pyo.SOSConstraint(var=model.uses, sos=1)
    with pytest.raises(InputError, match='"few" is a SOSConstraint'):
        program.solve()
    model.few.deactivate()
    model.odd = pyo.Var(domain=pyo.Set(initialize=[1, 3, 7]))
    model.cost.expr += model.odd
    with pytest.raises(InputError, match='"odd" has holes'):
        program.solve()
