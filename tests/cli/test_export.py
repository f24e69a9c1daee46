import json
from pathlib import Path

import highspy
import pytest

from tests.support import network

TIGHT = "instances/alpha-tight.json"


def save(net):
    Path("net.json").write_text(json.dumps(net.to_dict()))
    return "net.json -s s -t t"


@pytest.mark.parametrize("file", ["model.lp", "model.mps"])
@pytest.mark.parametrize(
    "question",
    [
        "max-paths instances/tight-additive-gap.json --disjoint node",
        "min-cut instances/luo-wang-2.json",
        "k-paths instances/luo-wang-2.json -k 2",
        f"pair {TIGHT} --alpha 0.25",
    ],
)
def test_highs_reads_the_file_and_agrees_with_the_command(cli, question, file):
    said = cli(f"export {question} -o {file}").out
    negated = question.startswith("max") and file.endswith("mps")
    assert said.startswith(f"Wrote {file}")
    assert ("minus" in said) == negated
    engine = highspy.Highs()
    engine.setOptionValue("output_flag", False)
    assert engine.readModel(file) == highspy.HighsStatus.kOk
    engine.run()
    value = cli(f"{question} --json").json()["value"]
    assert engine.getObjectiveValue() == pytest.approx(-value if negated else value)


def test_without_a_file_the_lp_is_printed(cli):
    cli(f"export min-cut {TIGHT} -o model.lp")
    assert cli(f"export min-cut {TIGHT}").out == Path("model.lp").read_text()


def test_relax_reports_the_gap(cli):
    report = cli(f"export pair {TIGHT} --alpha 0 --relax --json").json()
    assert [report[key] for key in ("lp_bound", "optimum", "gap")] == pytest.approx([51.5, 52, 0.5])
    assert report["ratio"] == pytest.approx(52 / 51.5)
    assert "0.5 (a factor of 1.01)" in cli(f"export pair {TIGHT} --alpha 0 --relax").out


def test_relax_where_only_the_integer_program_is_infeasible(cli):
    risks = {"x": "s-a s-b", "y": "s-b s-c", "z": "s-a s-c"}
    net = save(network("s-a s-b s-c a-t b-t c-t", risks))
    done = cli(f"export k-paths {net} --relax --minimize none --json")
    report = done.json()
    assert (done.code, report["lp_bound"], report["status"]) == (0, 0, "infeasible")
    assert report["gap"] is None
    assert cli(f"export k-paths {net} -k 4 --relax --json").json()["lp_status"] == "infeasible"


def test_relax_out_of_time_exits_3(cli):
    done = cli(f"export pair {TIGHT} --alpha 0 --relax --time-limit 0 --json")
    assert (done.code, done.json()["lp_bound"], done.json()["gap"]) == (3, None, None)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"maxpaths {TIGHT}", 'Did you mean "max-paths"'),
        (f"pair {TIGHT}", "needs --alpha"),
        (f"min-cut {TIGHT} --alpha 0", "min-cut takes no --alpha"),
        (f"min-cut {TIGHT} -o model.txt", "must end in"),
        (f"min-cut {TIGHT} --json", "--json needs"),
        (f"min-cut {TIGHT} --solver highs", "only with --relax"),
        (f"max-paths {TIGHT} --disjoint risk", "unbounded"),
        ("min-cut missing.json", "no such file"),
    ],
)
def test_bad_input_exits_2(cli, line, message):
    done = cli(f"export {line}")
    assert (done.code, done.out) == (2, "")
    assert message in done.err


@pytest.mark.parametrize(
    "question",
    [
        "k-paths example:alpha-tight --avoid a-c --limits hops=3 --non-crossing",
        "disjoint-paths example:alpha-tight -s s -t t -k 2 --spread length=1",
        "disjoint-paths example:alpha-tight -d s,t,via=d,weight=2 -d a,c --limit hops=1:",
    ],
)
def test_constraints_and_demands_reach_the_file(cli, question, tmp_path):
    report = cli(f"export {question} -o model.lp --relax --plot lp.svg --json").json()
    engine = highspy.Highs()
    engine.setOptionValue("output_flag", False)
    engine.readModel("model.lp")
    engine.run()
    value = cli(f"{question} --method exhaustive --json").json()["value"]
    assert [engine.getObjectiveValue(), report["optimum"]] == pytest.approx([value, value])
    assert "<svg" in (tmp_path / "lp.svg").read_text()


def test_demands_are_not_dropped_in_silence(cli):
    code, _, err = cli("export k-paths example:alpha-tight --via a")
    assert (code, "takes no --via" in err) == (2, True)


def test_the_commands_say_that_a_file_lacks_or_assumes_constraints_made_on_demand(cli):
    question = "export k-paths instances/luo-wang-2.json"
    assert "not complete" in cli(f"{question} --formulation survivable -o model.lp").err
    assert "not complete" not in cli(f"{question} -o model.lp").err
    cli(f"{question} --formulation survivable --prove -o lazy.vipr")
    cli(f"{question} --prove -o whole.vipr")
    assert "made on demand" in cli("verify lazy.vipr").out
    assert "made on demand" not in cli("verify whole.vipr").out
