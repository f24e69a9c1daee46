"""Studies of models: formulations compared, a user's model checked, and integrality gaps."""

import json

import pyomo.environ as pyo
import pytest

import divpath
from divpath import InputError, VerificationError
from divpath.cli import run
from divpath.formulations.aggregated import Aggregated
from divpath.studies import Guarantee, check_model, compare, measure_gaps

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


def changed(problem, change=lambda model: None, **question):
    def build(net, s, t):
        model = divpath.formulate(problem, net, s, t, **question).model
        change(model)
        return model

    return build


def one_risk_each(model):
    rule = lambda m, p: sum(m.owns[p, r] for r in m.RISKS) <= 1 if m.RISKS else pyo.Constraint.Skip  # noqa: E731
    model.few = pyo.Constraint(model.PATHS, rule=rule)


@pytest.mark.parametrize(
    ("problem", "question"),
    [
        ("min_cut", {}),
        ("pair", {"alpha": 0.5, "disjoint": "node"}),
        ("k_paths", {"minimize": None}),
    ],
)
def test_a_right_model_holds(problem, question):
    report = check_model(changed(problem, **question), problem, count=8, **question)
    assert (report.verdict, report.counterexample) == ("holds", None)


@pytest.mark.parametrize(
    ("problem", "build", "fault", "links"),
    [
        ("k_paths", changed("k_paths", lambda m: m.risk_has_one_owner.deactivate()), "loose", 4),
        ("k_paths", changed("k_paths", disjoint="node"), "tight", 7),
        ("max_paths", changed("max_paths", one_risk_each), "tight", 2),
        ("min_cut", changed("min_cut", lambda m: m.arc_across_is_lost.deactivate()), "loose", 1),
    ],
)
def test_a_wrong_model_gets_a_small_counterexample(problem, build, fault, links):
    report = check_model(build, problem, count=20)
    assert (report.verdict, report.counterexample.row["fault"]) == ("violated", fault)
    assert len(report.counterexample.network.links) <= links
    assert f"too {fault}" in str(report)


def test_what_is_no_model_is_a_usage_error():
    with pytest.raises(InputError, match="not a Pyomo model"):
        check_model(lambda net, s, t: 3, "max_paths")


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
