"""Running out of time is never taken for having finished.

A mock clock stands still until it strikes, and is then past every limit. Each question is asked
once for each reading of the clock, with the clock striking at that reading.
"""

import math
import re
from itertools import count
from pathlib import Path

import pyomo.environ as pyo
import pytest

import divpath
from divpath.runtime import deadline
from divpath.runtime.deadline import Attempt, Deadline, OutOfTime
from divpath.studies import compare, worst_case
from tests.support import network

LIMIT = 1000  # seconds
NET = network("s-a:1 a-t:1 s-b:2 b-t:3 a-b:1 s-t:7", {"r": "s-a b-t"}, source="s", target="t")
SMALL = network("s-a:1 a-t:1 s-t:3 s-t':4", source="s", target="t")


class StrikingClock:
    """When it strikes it jumps past the limit. If ``relentless``, it jumps at each later reading
    too, so that no period of grace is left either.
    """

    def __init__(self, strike, relentless):
        self.readings, self.strike, self.relentless = 0, strike, relentless

    def perf_counter(self):
        self.readings += 1
        jumps = max(0, self.readings - self.strike)
        return 2.0 * LIMIT * (jumps if self.relentless else min(jumps, 1))


@pytest.fixture(params=[pytest.param(1, marks=pytest.mark.slow, id="every reading"), 23])
def strikes(request, monkeypatch):
    """Gives the answer for each moment of the strike. The last has had all the time it needs."""

    def strikes(ask):
        for strike in count(1, request.param):
            for relentless in (False, True) if request.param > 1 or strike % 3 == 0 else (False,):
                monkeypatch.setattr(deadline, "time", clock := StrikingClock(strike, relentless))
                yield ask(time_limit=LIMIT)
            if clock.readings <= strike:
                return

    return strikes


def with_continuous_variable(program):
    model = program.model
    model.over = pyo.Var(bounds=(0, 1e9))
    model.budget = pyo.Constraint(expr=model.cost.expr <= 8.5 + model.over)
    model.cost.expr += 2 * model.over
    return {}


def with_lazy_row(program):
    length = program.model.cost.expr
    return {"lazy": lambda _: [length >= 10] if pyo.value(length) < 10 else []}


@pytest.mark.parametrize(
    ("formulation", "change", "keywords", "optimum"),
    [
        ("arc-flow", with_lazy_row, {"solver": "highs"}, 11),
        ("arc-flow", with_continuous_variable, {"prove": True}, 10),
        ("arc-flow", None, {"solver": "cpsat"}, 9),
        ("survivable", None, {"solver": "scip"}, 9),
        ("paths", None, {}, 9),
    ],
)
def test_the_driver(strikes, formulation, change, keywords, optimum):
    def ask(time_limit):
        program = divpath.formulate("k_paths", NET, formulation=formulation)
        return program.solve(
            time_limit=time_limit, **keywords, **(change(program) if change else {})
        )

    for solution in strikes(ask):
        assert solution.status != "infeasible"
        assert solution.bound is None or solution.bound <= optimum + 1e-9
        assert solution.objective is None or solution.objective >= optimum
        assert solution.status != "optimal" or solution.objective == optimum
    assert solution.status == "optimal"


@pytest.mark.parametrize(
    "keywords", [{}, {"prove": True}, {"k": 1, "best": 25}, {"capacities": {"s-t": 2}}]
)
def test_the_best_answers(strikes, keywords):
    def costs(result):
        return [sum(path.length for path in paths) for paths in result.alternatives]

    keywords = {"k": 2, "best": 9} | keywords
    right = costs(divpath.k_paths(SMALL, **keywords, method="exhaustive"))
    for result in strikes(
        lambda time_limit: divpath.k_paths(SMALL, **keywords, time_limit=time_limit)
    ):
        assert result.status != "infeasible"
        assert result.status != "optimal" or result.value == right[0]
        if result.stopped is None:
            assert costs(result) == right
        else:
            assert "in all" not in str(result)
    assert result.stopped is None


def test_a_comparison(strikes):
    def ask(time_limit):
        return compare("k_paths", SMALL, ["survivable"], time_limit=time_limit)

    for report in strikes(ask):
        (row,) = report.rows
        assert row["status"] in ("optimal", "feasible", "unknown")
        assert row["status"] != "optimal" or row["objective"] == 5
        assert all(row[key] is None or row[key] <= 5 + 1e-9 for key in ("bound", "root_bound"))
        assert row["status"] == "optimal" or "agree" not in report.headline
    assert row["status"] == "optimal"


@pytest.mark.slow
def test_a_worst_case(strikes):
    def ask(time_limit):
        return worst_case("alpha", 3, alphas=[0], time_limit=time_limit)

    right = ask(None)
    for report in strikes(ask):
        assert report.verdict in (right.verdict, "undecided")
        assert report.verdict == "undecided" or report.rows == right.rows
    assert report.verdict == right.verdict


def test_an_attempt_has_not_finished_if_the_time_out_was_swallowed():
    with Attempt() as outer:
        with Attempt() as inner:
            try:  # noqa: SIM105
                Deadline(0).check()
            except BaseException:
                pass
        Deadline(math.inf).check()
    assert (outer.finished, inner.finished) == (True, False)
    assert not issubclass(OutOfTime, Exception)


def test_nothing_else_catches_a_time_out():
    catching = re.compile(r"^\s*(except\b|with .*suppress\().*\bOutOfTime\b", re.MULTILINE)
    modules = Path(divpath.__file__).parent.rglob("*.py")
    assert [path.name for path in modules if catching.search(path.read_text("utf-8"))] == []
