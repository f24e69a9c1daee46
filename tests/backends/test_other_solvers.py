"""cbc and glpsol for real, where they are installed, and a stand-in for what they may do."""

import math
import os
import re
import shutil
import subprocess
from random import Random
from types import SimpleNamespace

import pyomo.environ as pyo
import pytest
from pyomo.opt import SolverResults
from pyomo.opt import TerminationCondition as Ending

import divpath
from divpath import DivpathError
from divpath.backends import other
from divpath.backends.export import dumps
from tests.formulations.cases import QUESTIONS, optimum, random_network
from tests.formulations.test_files import every_kind_of_part, hostile_network
from tests.problems.test_stopping import hard_partition
from tests.support import network

installed = pytest.mark.parametrize("any_solver", ["cbc", "glpk"], indirect=True)


@installed
@pytest.mark.parametrize(("problem", "keywords"), QUESTIONS)
def test_every_question(problem, keywords, any_solver):
    net = random_network(Random(f"{problem} {keywords}"))
    solution = divpath.formulate(problem, net, **keywords).solve(any_solver)
    assert solution.objective == pytest.approx(optimum(problem, net, keywords))
    assert solution.status == ("infeasible" if solution.objective is None else "optimal")


@installed
def test_a_time_out_keeps_the_best_paths(any_solver):
    result = divpath.pair(hard_partition(), 0, 45, 0, method="ilp", solver=any_solver, time_limit=1)
    assert (result.status, result.stopped, len(result.paths)) == ("feasible", "time_limit", 2)
    # The numbers have no even split, so the optimum is at least half their sum, rounded up.
    assert result.lower_bound <= math.ceil(sum(path.length for path in result.paths) / 2)


@pytest.fixture
def gurobi(monkeypatch):
    """It prints, as Gurobi does, and then ends as the test tells it to."""

    def solve(model, **keywords):
        mock.keywords = keywords
        print("a banner from Python")
        os.write(1, b"a banner from C")
        if isinstance(mock.ending, Exception):
            raise mock.ending
        results = SolverResults()
        results.solver.termination_condition = mock.ending
        return results

    mock = SimpleNamespace(solve=solve, late=False)
    monkeypatch.setattr(other, "find", lambda name: mock)
    monkeypatch.setattr(other, "Deadline", lambda _: SimpleNamespace(remaining=1 - mock.late))
    return mock


def ask():
    net = network("s-a a-t s-t:3 s-t':4")
    return divpath.pair(net, "s", "t", 0.5, method="ilp", solver="gurobi", time_limit=60)


@pytest.mark.parametrize(
    "ending",
    [
        *(Ending.maxTimeLimit, Ending.infeasible, Ending.intermediateNonInteger, Ending.other),
        *(subprocess.TimeoutExpired("cbc", 61), ValueError("half a solution file")),
    ],
)
def test_every_way_to_run_out_of_time(gurobi, ending, capfd):
    gurobi.ending, gurobi.late = ending, True
    result = ask()
    assert (result.status, result.stopped, result.value) == ("feasible", "time_limit", 4)
    assert 0 < gurobi.keywords["options"]["TimeLimit"] <= 60
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("ending", "message"),
    [
        (RuntimeError("Model too large for size-limited license"), "failed: Model too large"),
        (Ending.error, "ended with: error"),
        (Ending.infeasible, "contradicts a known solution"),
    ],
)
def test_a_failure_is_an_error_that_names_it(gurobi, ending, message):
    gurobi.ending = ending
    with pytest.raises(DivpathError, match=message):
        ask()


def solved_file(program, path):
    """The optimum that a command finds in a file, or None if it finds no solution."""
    answer = path.with_suffix(".out")
    if program == "cbc":
        words = [path, "solve", "solu", answer]
    else:
        words = ["--lp" if path.suffix == ".lp" else "--freemps", path, "-o", answer]
    log = subprocess.run([program, *words], capture_output=True, text=True, check=True).stdout
    assert not re.search("###|[1-9] errors", log), log
    text = answer.read_text()
    if re.search("Infeasible|infeasible -|EMPTY|UNDEFINED", text):
        return None
    return float(re.search(r"(?:Optimal - objective value|Objective:.* =) (\S+)", text)[1])


@pytest.mark.parametrize("format", ["lp", "mps"])
@pytest.mark.parametrize("program", ["cbc", "glpsol"])
@pytest.mark.slow
def test_exported_files_have_the_same_optimum(program, format, tmp_path):
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")
    questions = [(p, random_network(Random(at)), k) for at, (p, k) in enumerate(QUESTIONS)]
    questions += [(p, network("a-s t-b", directed=True), k) for p, k in QUESTIONS[:3]]
    questions.append(("k_paths", hostile_network(), {}))
    models = [divpath.formulate(p, net, "s", "t", **k).model for p, net, k in questions]
    path = tmp_path / f"model.{format}"
    for model in [*models, every_kind_of_part()]:
        path.write_text(dumps(model, format))
        (objective,) = model.component_data_objects(pyo.Objective)
        best = pyo.value(objective) if divpath.backends.solve(model, "highs").solved else None
        if best and format == "mps":
            best *= objective.sense
        assert solved_file(program, path) == pytest.approx(best), model.name
