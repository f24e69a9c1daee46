"""Studies of models: formulations compared, and integrality gaps."""

import json

import pytest

import divpath
from divpath import InputError, VerificationError
from divpath.cli import run
from divpath.formulations.aggregated import Aggregated
from divpath.studies import Guarantee, compare, measure_gaps

NET = divpath.read("example:luo-wang-2")


def test_a_comparison_has_every_formulation_on_every_engine():
    report = compare("k_paths", [NET, "braid"], solvers=["highs", "cpsat"], count=1, size=2)
    frame = report.to_frame()
    assert len(frame) == 2 * 4 * 2
    own = frame[frame.instance == NET.name].groupby("formulation").root_gap.max()
    assert own["aggregated"] >= own["arc-flow"] == pytest.approx(3 / 13)
    assert own["survivable"] == own["paths"] == 0
    assert r"arc-flow & cpsat & 2 &" in report.to_latex()
    assert len(report.draw().lines) == 8


def test_optima_that_disagree_are_an_error(monkeypatch, capsys):
    expose = Aggregated.expose

    def too_tight(program, model):
        expose(program, model)
        model.uses[(1, *next(iter(model.ARCS)))].fix(2)

    monkeypatch.setattr(Aggregated, "expose", too_tight)
    with pytest.raises(VerificationError, match="aggregated on highs gives infeasible"):
        compare("k_paths", NET)
    assert run(["compare", "k-paths", "example:luo-wang-2"]) == 1


def test_the_command(tmp_path, capsys):
    files = ["--latex", str(tmp_path / "t.tex"), "--plot", str(tmp_path / "p.pdf")]
    words = ["compare", "min-cut", "--family", "necklace", "--count", "2", "--warm-start"]
    assert run([*words, "--json", *files, "-o", str(tmp_path / "rows.csv")]) == 0
    assert [row["closed"] for row in json.loads(capsys.readouterr().out)["summary"]] == [2, 2]
    assert b"/Type3" not in (tmp_path / "p.pdf").read_bytes()


def guarantee(algorithm, problem="k_paths"):
    members = {"problem": problem, "algorithm": lambda _, trial: algorithm(trial.net)}
    return type("Claim", (Guarantee,), members | {"bound": lambda *_: 1.2})


def test_a_guarantee_may_return_a_number():
    report = measure_gaps(guarantee(lambda net: divpath.formulate("k_paths", net).lp_bound()), NET)
    assert (report.verdict, report.rows[0]["gap"]) == ("violated", pytest.approx(1.3))


def test_solutions_and_lists_of_nodes_are_answers():
    assert (
        measure_gaps(guarantee(lambda net: divpath.formulate("k_paths", net).solve()), NET).verdict
        == "holds"
    )
    by_nodes = guarantee(lambda net: [path.nodes for path in divpath.k_paths(net).paths])
    assert measure_gaps(by_nodes, NET).verdict == "holds"
    with pytest.raises(InputError, match="not a list of paths"):
        measure_gaps(guarantee(lambda net: "two paths"), NET)
    assert (
        "finds no solution" in str(measure_gaps(guarantee(lambda net: None), NET)).split("Worst")[0]
    )
