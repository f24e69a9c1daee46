"""What `solve` takes and gives: starts, options, logs, lazy rows, statistics and proofs."""

import math
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pyomo.environ as pyo
import pytest

import divpath
from divpath import InputError, InputWarning, NotApplicableError
from divpath.backends import engines, other
from divpath.backends.proofs import search
from divpath.certificates import vipr
from divpath.cli import run
from tests.formulations.cases import QUESTIONS, optimum, random_network
from tests.formulations.test_programs import ENGINES, PATHS, carried, formulations
from tests.problems.test_stopping import hard_partition
from tests.support import network, seeds

NET = divpath.read("example:luo-wang-2")


@pytest.mark.parametrize("name", PATHS)
def test_statistics(name):
    program = divpath.formulate("k_paths", NET, formulation=name)
    stats = program.solve().stats
    assert stats["root_bound"] == pytest.approx(program.lp_bound())
    assert 0 < stats["variables"] < stats["nonzeros"] > stats["constraints"] > stats["cuts"]
    assert (stats["cuts"] > 0) == (name == "survivable")
    assert min(stats["build_seconds"], stats["solve_seconds"], stats["nodes"] + 1) > 0


@pytest.mark.parametrize("solver", ENGINES)
@pytest.mark.parametrize("name", PATHS)
def test_lazy_constraints_hold_for_one_solve(name, solver):
    net = network("s-a a-t s-b:2 b-t:2 s-c:3 c-t:3 s-t:9", source="s", target="t")
    program = divpath.formulate("k_paths", net, formulation=name)

    def not_both(model):
        for other_link in ("s-b", "s-c"):
            both = carried(model, "s-a") + carried(model, other_link)
            if pyo.value(both) > 1:
                yield both <= 1

    assert program.solve(solver, lazy=not_both).objective == 10
    assert program.solve(solver).objective == 6
    with pytest.raises(InputError, match="constraints that the solution meets"):
        program.solve(solver, lazy=lambda model: carried(model, "s-a") <= 2)
    with pytest.raises(InputError, match="no constraint"):
        program.solve(solver, lazy=lambda model: [False])


@pytest.mark.parametrize("name", PATHS)
def test_a_warm_start_is_the_answer_if_nothing_is_better(name):
    net = network("s-a a-t s-b b-t s-c c-t", source="s", target="t")
    for middle in "ab", "bc":
        program = divpath.formulate("k_paths", net, formulation=name)
        solution = program.solve(warm_start=[["s", node, "t"] for node in middle])
        assert sorted(path.nodes[1] for path in solution.paths) == list(middle)
    with pytest.raises(InputError, match="does not answer this question"):
        program.solve(warm_start=[["s", "a", "t"]] * 2)


def test_a_warm_start_leaves_fixed_variables_alone():
    net = divpath.read("example:alpha-tight")
    program = divpath.formulate("pair", net, alpha=0)
    program.model.uses[1, "a-c", "a", "c"].fix(1)
    assert program.solve(warm_start=divpath.pair(net, alpha=0)).objective == 100
    cut = divpath.formulate("min_cut", net, formulation="path-cover")
    assert cut.solve(warm_start=divpath.min_cut(net)).objective == 2
    with pytest.raises(InputError, match="no cut"):
        cut.solve(warm_start={"links": ["a-c"]})


@pytest.mark.parametrize(
    ("solver", "gap"),
    [("highs", "mip_rel_gap"), ("cpsat", "relative_gap_limit"), ("scip", "limits/gap")],
)
def test_an_option_that_stops_early_makes_no_false_optimum(solver, gap, capfd):
    program = divpath.formulate("pair", hard_partition(), 0, 45, alpha=0)
    solution = program.solve(solver, options={gap: 0.5}, log=True)
    assert solution.status == "feasible"
    assert solution.bound < solution.objective
    assert capfd.readouterr().out
    for option, refusal in (
        ("no_such", "refused the option"),
        ("objective_bound", "what the status"),
    ):
        with pytest.raises(InputError, match=refusal):
            program.solve(solver, options={option: 1})


def test_scip_that_is_missing_gets_the_install_command(monkeypatch):
    monkeypatch.setattr(engines, "find_spec", lambda name: None)
    monkeypatch.setattr(other.pyo.SolverFactory("scip").__class__, "available", lambda *_, **__: 0)
    with pytest.raises(InputError, match=r'pip install "divpath\[scip\]"'):
        divpath.formulate("k_paths", NET).solve("scip")


def test_pyomo_solvers_answer_from_two_threads():
    def solve(_):
        return divpath.k_paths(NET, method="ilp", solver="appsi_highs").value

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(solve, range(4))) == [13] * 4


def test_a_file_says_when_the_model_is_not_complete(tmp_path):
    for name, suffix in ("survivable", "lp"), ("paths", "mps"), ("arc-flow", "lp"):
        divpath.formulate("k_paths", NET, formulation=name).write(file := tmp_path / f"m.{suffix}")
        assert ("not complete" in file.read_text()) == (name != "arc-flow")


def test_a_loosened_count_says_when_it_is_full():
    net = network("s-a a-t s-b b-t", {"x": "s-a", "y": "s-b"}, source="s", target="t")
    program = divpath.formulate("max_paths", net, disjoint="risk")
    assert "not decided" not in str(program.solve().result)
    program.model.risk_has_one_owner.deactivate()
    with pytest.warns(InputWarning, match="room for 2 paths alone"):
        program.solve(check=False)
    assert "not decided" not in str(divpath.formulate("min_cut", NET).solve().result)


def checked(solution, tmp_path):
    solution.write_proof(tmp_path / "p.vipr")
    return vipr.check(str(tmp_path / "p.vipr"))


@pytest.mark.parametrize(("problem", "keywords"), QUESTIONS)
def test_the_proof_shows_the_optimum(problem, keywords, tmp_path):
    names = [name for name in formulations(problem) if name != "paths"]
    for seed in seeds(6):
        rng = random.Random(f"proof {seed}")
        document = random_network(rng).to_dict()
        for link in document["links"] * (seed % 2):  # no common unit, so ties need exact duals
            link["length"] *= rng.choice([math.pi, 1e-5, 1e6 / 3])
        net = divpath.Network.from_dict(document)
        program = divpath.formulate(problem, net, formulation=names[seed % len(names)], **keywords)
        solution, right = program.solve(prove=True), optimum(problem, net, keywords)
        proof = checked(solution, tmp_path)
        assert (solution.proof, proof.infeasible) == ("certificate", right is None)
        assert right is None or proof.lower == proof.upper == pytest.approx(right)
        reasons = [node.reason for node in solution.tree]
        assert (reasons.count("optimal"), reasons.count("open")) == (right is not None, 0)
        assert len(reasons) == 2 * reasons.count("branched") + 1


def test_a_proof_with_continuous_variables_and_a_constant(tmp_path):
    program = divpath.formulate("k_paths", NET)
    model = program.model
    model.third = pyo.Var()
    model.side = pyo.Constraint(expr=3 * model.third >= model.cost.expr)
    model.cost.expr = model.third + 0.5
    solution = program.solve(prove=True)
    assert solution.proof == "certificate"
    assert checked(solution, tmp_path).lower == Fraction(13, 3) + Fraction(1, 2)


def test_rows_on_demand_are_listed_as_assumed(tmp_path):
    solution = divpath.formulate("k_paths", NET, formulation="survivable").solve(prove=True)
    solution.write_proof(tmp_path / "p.vipr")
    assert (
        f'The {solution.stats["cuts"]} rows named "assumed#"' in (tmp_path / "p.vipr").read_text()
    )
    with pytest.raises(NotApplicableError, match="every column"):
        divpath.formulate("k_paths", NET, formulation="paths").solve(prove=True)


def test_a_tree_that_is_cut_short_proves_only_its_bound(tmp_path, monkeypatch):
    monkeypatch.setattr(search, "MOST_NODES", 1)
    solution = divpath.formulate("k_paths", NET).solve(prove=True)
    assert (solution.status, solution.proof, solution.tree[0].reason) == (
        "optimal",
        "solver",
        "open",
    )
    assert checked(solution, tmp_path).claim == "the minimum lies in [10, 13]"
    plain = divpath.formulate("k_paths", NET).solve()
    assert (plain.proof, plain.tree) == ("solver", None)
    with pytest.raises(InputError, match="prove=True"):
        plain.write_proof(tmp_path / "none.vipr")


def test_the_bound_of_an_open_tree_is_the_proved_one(tmp_path, monkeypatch):
    monkeypatch.setattr("divpath.backends.proofs.search.MOST_NODES", 7)
    program = divpath.formulate("pair", hard_partition(), 0, 45, alpha=0)
    solution = program.solve("highs", options={"mip_max_improving_sols": 1}, prove=True)
    assert solution.status == "feasible"
    assert float(checked(solution, tmp_path).lower) == pytest.approx(solution.bound, rel=1e-12)


@pytest.mark.slow
def test_the_commands(tmp_path, capsys):
    file, folder = tmp_path / "p.vipr", tmp_path / "bundle"
    plot = ["--plot", str(tmp_path / "tree.png")]
    assert run(["export", "k-paths", "example:luo-wang-2", "--prove", "-o", str(file), *plot]) == 0
    assert run(["verify", str(file), "--bundle", str(folder)]) == 0
    assert "the minimum is 13" in capsys.readouterr().out
    alone = [sys.executable, "-I", "-S", "vipr.py", "proof.vipr"]
    assert subprocess.run(alone, cwd=folder, capture_output=True, check=False).returncode == 0
    text = file.read_text()
    for forged, status in (text.replace("range 13", "range 14"), 1), (text[: len(text) // 2], 2):
        file.write_text(forged)
        assert run(["verify", str(file)]) == status
