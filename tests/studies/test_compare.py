"""Formulations side by side: ours, and the user's own."""

import json
from functools import partial
from pathlib import Path

import pytest

import divpath
from divpath import InputError, VerificationError
from divpath.cli import run
from divpath.formulations.aggregated import Aggregated
from divpath.studies import Comparison, compare
from tests.formulations import own_models
from tests.studies import student_models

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
    link_flows_to_risks = Aggregated.link_flows_to_risks

    def too_tight(program, model):
        link_flows_to_risks(program, model)
        model.uses[(1, *next(iter(model.ARCS)))].fix(2)

    monkeypatch.setattr(Aggregated, "link_flows_to_risks", too_tight)
    with pytest.raises(VerificationError, match="aggregated on highs gives infeasible"):
        compare("k_paths", NET)
    assert run(["compare", "k-paths", "example:luo-wang-2"]) == 1


@pytest.mark.slow
def test_the_command(tmp_path, capsys):
    files = ["--latex", str(tmp_path / "t.tex"), "--plot", str(tmp_path / "p.pdf")]
    words = ["compare", "min-cut", "--family", "necklace", "--count", "2", "--warm-start"]
    assert run([*words, "--json", *files, "-o", str(tmp_path / "rows.csv")]) == 0
    assert [row["closed"] for row in json.loads(capsys.readouterr().out)["summary"]] == [2, 2]
    assert b"/Type3" not in (tmp_path / "p.pdf").read_bytes()


def test_own_models_are_measured_like_ours():
    formulations = {"mine": own_models.in_pulp, "cuts": own_models.with_lazy, "ours": "survivable"}
    report = compare("k_paths", NET, formulations, warm_start=True)
    mine, cuts, ours = report.rows
    assert [row["formulation"] for row in report.rows] == list(formulations)
    assert mine["objective"] == cuts["objective"] == ours["objective"] == 13
    assert (mine["root_bound"], mine["root_gap"]) == pytest.approx((10, 3 / 13))
    assert (mine["variables"], mine["cuts"]) == (2 * len(NET.arcs), 0)
    assert cuts["cuts"] > 0
    assert report.headline.endswith("all optima agree")
    assert "Only our formulations had a warm start" in str(report)


def test_a_function_goes_by_its_name_and_a_file_by_its_path(tmp_path):
    file = tmp_path / "model.lp"
    divpath.formulate("k_paths", NET).write(file)
    report = compare("k_paths", NET, [own_models.in_pyomo, file])
    assert [row["formulation"] for row in report.rows] == ["in_pyomo", str(file)]
    assert [row["objective"] for row in report.rows] == [13, 13]


@pytest.mark.parametrize("others", [[], ["arc-flow"], [own_models.without_risks]])
def test_a_wrong_model_is_an_error_whatever_it_is_compared_with(others):
    wrong = partial(student_models.k_paths, mistake="forgets the risks")
    with pytest.raises(VerificationError, match=r"k_paths on highs gives optimal, 10, but .* 13"):
        compare("k_paths", NET, [wrong, *others])


def test_where_only_existence_is_asked_any_objective_will_do():
    report = compare("k_paths", NET, [own_models.in_pyomo], minimize=None)
    assert report.headline.endswith("all optima agree")


@pytest.mark.parametrize(
    ("formulations", "message"),
    [
        ([lambda net, s, t: 1, lambda net, s, t: 2], "two formulations are called"),
        ([lambda net: 1], "function of \\(net, s, t\\)"),
        ({"mine": lambda net, s, t: None}, "mine, on luo-wang-2: build returned"),
        (["arcflow"], 'Did you mean "arc-flow"'),
        (["missing.lp"], "no file"),
    ],
)
def test_what_is_no_formulation_is_refused(formulations, message):
    with pytest.raises(InputError, match=message):
        compare("k_paths", NET, formulations)


@pytest.mark.slow
def test_the_command_takes_a_file_and_sends_it_to_workers(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("my_models.py").write_text(Path(own_models.__file__).read_text())
    words = ["compare", "k-paths", "example:luo-wang-2", "--formulation", "arc-flow"]
    assert run([*words, "--formulation", "my_models.py:with_lazy", "--workers", "2"]) == 0
    assert "my_models.py:with_lazy  highs" in capsys.readouterr().out
    assert run([*words, "--formulation", "my_models.py:without_risks"]) == 1
    assert "the optima disagree" in capsys.readouterr().err


def test_rows_of_an_edited_model_are_not_resumed(tmp_path):
    rows = tmp_path / "rows.csv"
    compare("k_paths", NET, {"mine": own_models.in_pyomo}, output=rows)
    with pytest.raises(InputError, match="other input or options"):
        compare("k_paths", NET, {"mine": own_models.with_lazy}, output=rows)


def test_a_build_that_outlasts_the_limit_is_stopped():
    def looping(net, s, t):
        while True:
            pass

    report = compare("k_paths", NET, [looping], time_limit=0.01)
    assert report.headline == "k_paths on 1 instance: 1 not closed"
    assert "The time ran out while building the model" in str(report)


def test_the_headline_says_what_happened():
    assert compare("k_paths", NET, ["tension"]).headline.endswith("every solve was refused")
    one = compare("k_paths", NET, ["tension", "arc-flow"])
    assert one.headline.endswith("1 closed by one solve only")
    rows = [one.rows[1], one.rows[1] | {"formulation": "other", "objective": 14.0}]
    assert Comparison("k_paths", rows).headline.endswith("the optima DISAGREE on 1")
    assert "other on highs gives optimal, 14" in str(Comparison("k_paths", rows))
    assert Comparison("k_paths", []).headline.endswith("nothing was solved")


def test_the_report_says_when_the_means_are_over_different_instances():
    [solved] = compare("k_paths", NET, ["arc-flow"]).rows
    other = solved | {"formulation": "other"}
    refused = other | {"status": "refused", "objective": None}
    assert "different instances" in str(Comparison("k_paths", [solved, solved, other, refused]))
    assert "different instances" not in str(Comparison("k_paths", [solved, solved, other, other]))
