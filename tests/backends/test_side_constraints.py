"""A model that the user has changed gets the care that ours get, on all three engines."""

import math
import re
from fractions import Fraction

import pyomo.environ as pyo
import pytest

from divpath import NotApplicableError
from divpath.certificates.vipr import ViprChecker
from tests.backends.side_constraints import Case, exact
from tests.support import seeds

ENGINES = ["highs", "cpsat", "scip"]


def check(case, program, x, engine, prove):
    """Hold the status, the solution, the bound and the proof against enumeration."""

    def point():
        return {at: exact(pyo.value(variable)) for at, variable in x.items()}

    def lazy(_):
        broken = (row for row in case.rows if row.lazy and not row.holds_but_for_rounding(point()))
        return [row.written(x) for row in broken]

    best, has_lazy_rows = case.optimum(), any(row.lazy for row in case.rows)
    try:
        solution = program.solve(engine, lazy=lazy if has_lazy_rows else None, prove=prove)
    except NotApplicableError as refusal:
        if not case.wild or not re.search(r'"(own|side|_on_demand)', str(refusal)):
            raise
        return "refused"
    assert solution.status in ("optimal", "infeasible")
    assert solution.proof == ("certificate" if prove else "solver")
    claim = re.search(r"^RTP (.*)", solution._proved.text, re.MULTILINE)[1].split() if prove else []
    if prove:
        ViprChecker(solution._proved.text, math.inf)
    if solution.status == "infeasible":
        assert best is None
        assert claim in ([], ["infeas"])
        return solution.status

    # A solution may miss a row by rounding, and then be better than the exact optimum.
    found, value = point(), case.value(point())
    assert all(row.holds_but_for_rounding(found) for row in case.rows)
    for at, own in case.variables.items():
        assert own.least <= float(found[at]) <= own.most or math.isclose(
            found[at], own.least, rel_tol=1e-13
        )
        assert not own.integer or found[at] % 1 == 0
    size = sum(abs(exact(cost) * found[at]) for at, cost in case.cost.items())
    assert abs(case.sense * exact(solution.objective) - value) <= size / 10**13
    for end in claim[1:]:
        assert abs(case.sense * Fraction(end) - value) <= size / 10**13
    if best is not None:
        is_discrete = all(own.integer for own in case.variables.values())
        assert case.sense * exact(solution.bound) <= best + size / 10**13
        assert value - best <= size / (10**13 if prove else 10**9 if is_discrete else 10**6)
    return solution.status


def check_seed(seed, engine):
    """Solve, change the model, and solve again from the values that it then holds."""
    case = Case.drawn(seed, continuous=engine != "cpsat")
    program, x = case.program()
    first = check(case, program, x, engine, prove=seed % 3 == 0)
    case.rows.append(case.row())
    program.model.side.add(case.rows[-1].written(x))
    return first, check(case, program, x, engine, prove=seed % 3 == 1)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("count", [12, pytest.param(120, marks=pytest.mark.slow)])
def test_random_side_constraints_agree_with_enumeration(engine, count):
    if engine == "scip":
        pytest.importorskip("pyscipopt")
    statuses = [status for seed in seeds(count) for status in check_seed(seed, engine)]
    assert {"optimal", "infeasible"} <= set(statuses)
    assert statuses.count("refused") <= len(statuses) / 10
