"""HiGHS reads an exported file, and finds the optimum of the question."""

import re
from random import Random

import highspy
import pyomo.environ as pyo
import pytest

from divpath import InputError, Network
from divpath.backends.export import dumps
from divpath.modelling.formulate import formulate
from tests.formulations.cases import QUESTIONS, optimum, random_network
from tests.support import network, seeds

HOSTILE = [
    *("a b", "a_b", "a-b", "a~b", "a%20b", "a,b", "a)", "(a", "1", "1e5", "-1", "inf", "End"),
    *("x\nEnd\n", "x: y >= 1\r\nSubject To", "\\", "* $", "'MARKER'", "ENDATA"),
    *("é", "e\u0301", "東京"),
    *("long" * 200 + "1", "long" * 200 + "2", "a#1", "+[^]/<=>"),
]


@pytest.fixture(params=["lp", "mps"])
def path(request, tmp_path):
    return tmp_path / f"model.{request.param}"


def read_back(path):
    """The file's optimum, or None, and the model as HiGHS read it."""
    engine = highspy.Highs()
    engine.setOptionValue("output_flag", False)
    engine.setOptionValue("mip_rel_gap", 0.0)
    assert engine.readModel(str(path)) == highspy.HighsStatus.kOk
    engine.run()
    status, endings = engine.getModelStatus(), highspy.HighsModelStatus
    assert status in (endings.kOptimal, endings.kInfeasible)
    sign = -1 if "* The objective is negated" in path.read_text() else 1
    return sign * engine.getObjectiveValue() if status == endings.kOptimal else None, engine.getLp()


@pytest.mark.parametrize(("problem", "keywords"), QUESTIONS)
def test_highs_finds_the_same_optimum_in_the_file(problem, keywords, path):
    for seed in seeds(3):
        net = random_network(Random(f"{problem} {keywords} {path.suffix} {seed}"))
        asked = keywords | {"disjoint": ("link", "node", "risk")[seed % 3]}
        formulate(problem, net, **asked).write(path)
        assert read_back(path)[0] == pytest.approx(optimum(problem, net, asked), abs=1e-6)


def hostile_network(names=HOSTILE):
    nodes = [{"id": name} for name in ("s", "t", *names)]
    links = [
        {"id": link, "source": end, "target": name, "length": 1 + at}
        for at, name in enumerate(names)
        for end, link in (("s", name), ("t", f"{name}/t"))
    ]
    risks = [{"id": name, "links": names[at : at + 2]} for at, name in enumerate(names)]
    parts = {"name": names[13], "nodes": nodes, "links": links, "risks": risks[:6]}
    return Network.from_dict({"format": "divpath/1", **parts})


@pytest.mark.parametrize(("problem", "keywords"), QUESTIONS[1:5])
def test_no_id_breaks_the_file_or_collides(problem, keywords, path):
    def written(names):
        formulate(problem, hostile_network(names), "s", "t", **keywords).write(path)
        return read_back(path)

    value, model = written(HOSTILE)
    plain_value, plain = written([f"n{at}" for at in range(len(HOSTILE))])
    assert (value, model.num_col_, model.num_row_) == (plain_value, plain.num_col_, plain.num_row_)
    names = [*model.col_names_, *model.row_names_]
    assert len(set(names)) == len(names)
    assert all(re.fullmatch(r"[A-Za-z_][\w.,()~%#]{,99}", name) for name in names)


def test_names_are_readable(path):
    formulate("max_paths", network("s-a a-t s-t", {"duct 4": "s-a s-t"}), "s", "t").write(path)
    _, model = read_back(path)
    assert {"uses(1,s~a,s,a)", "owns(2,duct%204)", "routed(1)"} <= set(model.col_names_)
    assert "risk_has_one_owner(duct%204)" in model.row_names_


def every_kind_of_part():
    model = pyo.ConcreteModel()
    model.inflow = pyo.Var([1, "1"], bounds=(-2.5, None))
    model.e1 = pyo.Var(domain=pyo.Integers, bounds=(None, -3))
    model.part = pyo.Block()
    model.part.free = pyo.Var()
    model.end = pyo.Var(domain=pyo.NonNegativeIntegers)
    model.range = pyo.Constraint(expr=(-7, model.part.free + 1, -5))
    model.st = pyo.Constraint(expr=model.inflow["1"] + 2 * model.end <= 8.5)
    model.off = pyo.Constraint(expr=model.end <= 0)
    model.off.deactivate()
    gain = model.e1 + 3 * model.end - model.part.free - model.inflow[1] - 0.1 * model.inflow["1"]
    model.max = pyo.Objective(expr=gain + 100, sense=pyo.maximize)
    return model


def test_whatever_a_user_adds_is_written(path):
    path.write_text(dumps(every_kind_of_part(), path.suffix[1:]))
    assert read_back(path)[0] == pytest.approx(-3 + 3 * 5 + 8 + 2.5 + 0.25 + 100)


@pytest.mark.parametrize(("problem", "best"), [("max_paths", 0), ("min_cut", 0), ("k_paths", None)])
def test_a_model_with_empty_sums(problem, best, path):
    formulate(problem, network("a-s t-b", directed=True), "s", "t").write(path)
    assert read_back(path)[0] == best


def test_what_cannot_be_written_is_refused(tmp_path):
    program = formulate("max_paths", network("s-t s-t'"), "s", "t")
    with pytest.raises(InputError, match="does not tell the format"):
        program.write(tmp_path / "model.txt")
    with pytest.raises(InputError, match="cannot be written"):
        program.write(tmp_path / "missing" / "model.lp")
    program.model.both = pyo.Constraint(expr=program.model.routed[1] * program.model.routed[2] == 0)
    with pytest.raises(InputError, match='"both" is not linear'):
        program.write(tmp_path / "model.lp")
    assert not list(tmp_path.iterdir())
