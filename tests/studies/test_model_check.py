"""`check_model` passes right models, and refutes the wrong ones that students write."""

from dataclasses import replace
from functools import cache, partial

import networkx as nx
import pyomo.environ as pyo
import pytest

import divpath
from divpath import InputError
from divpath.studies import check_model, small_networks, watchdog
from divpath.studies.model_check.check import ModelCheck
from divpath.studies.model_check.networks import CheckingNetworks
from tests.formulations import own_models
from tests.studies import student_models as students
from tests.support import network

NET = divpath.read("example:luo-wang-2")
slow = pytest.mark.slow

MISTAKES = [
    *(("k_paths", mistake) for mistake in students.K_PATHS_MISTAKES),
    ("max_paths", "has room for four paths"),
    ("max_paths", "allows one arc of each risk"),
    ("min_cut", "forgets the risks"),
    ("min_cut", "cuts only at the source"),
]


@cache
def default_check(problem, directed):
    """The trials of `check_model`, with their optima kept from one model to the next."""
    return ModelCheck.of(problem, {}, directed=directed)


def changed(problem, change=lambda model: None, **question):
    def build(net, s, t):
        model = divpath.formulate(problem, net, s, t, **question).model
        change(model)
        return model

    return build


@slow
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(("problem", "mistake"), MISTAKES)
def test_each_mistake_is_refuted_without_the_luck_of_a_seed(problem, mistake, directed):
    build = partial(getattr(students, problem), mistake=mistake)
    *_, last = default_check(problem, directed).with_build(build).rows()
    assert last["fault"] in ("loose", "tight", "paths")
    assert last["kind"] != "random"


@slow
@pytest.mark.parametrize(
    ("problem", "directed"), [("k_paths", True), ("max_paths", False), ("min_cut", True)]
)
def test_the_same_models_hold_without_a_mistake(problem, directed):
    report = check_model(getattr(students, problem), problem, directed=directed, count=10)
    assert (report.verdict, report.counterexample) == ("holds", None)
    assert "The model's solution was checked too" in str(report)
    assert {row["solution"] for row in report.rows if row["optimum"]} == {"valid"}


@pytest.mark.parametrize(("directed", "nodes"), [(False, 4), (True, 3)])
def test_all_the_smallest_networks_come_first(directed, nodes):
    def graph(net):
        graph = net.to_networkx()
        nx.set_node_attributes(graph, {"s": "s", "t": "t"}, "terminal")
        return graph

    def same_terminal(one, other):
        return one.get("terminal") == other.get("terminal")

    tried = CheckingNetworks(directed, parallel=False, paths=2, count=1, seed=0)
    for small, ours in zip(small_networks(nodes, directed=directed), tried, strict=False):
        assert nx.is_isomorphic(graph(small), graph(ours), same_terminal)


def test_cycles_through_the_terminals_are_found_and_written_out():
    build = partial(students.k_paths, mistake="counts only arcs out of s and into t", k=1)
    report = check_model(build, "k_paths", k=1, directed=True)
    assert (report.verdict, report.counterexample.row["fault"]) == ("violated", "loose")
    assert len(report.counterexample.network.links) == 4
    assert "The model is too loose: it has the optimum 4, and the question no" in str(report)
    assert "-> s, length 1" in str(report)
    assert "traps & 1 & 0 & 1" in report.to_latex()
    assert "from s to t" in report.draw().get_title()


@slow
def test_parallel_links_are_tried_on_request():
    report = check_model(students.by_node_pairs, "k_paths", k=1, count=1)
    assert report.verdict == "holds"
    assert "none had parallel links" in str(report)
    report = check_model(students.by_node_pairs, "k_paths", k=1, parallel=True)
    assert len(report.counterexample.network.links) == 2


@pytest.mark.parametrize(
    ("problem", "question"),
    [
        ("min_cut", {"disjoint": "node"}),
        ("max_paths", {}),
        ("pair", {"alpha": 0.5, "disjoint": "node"}),
        ("k_paths", {"minimize": None}),
        ("k_paths", {"minimize": "shared", "k": 3}),
        ("disjoint_paths", {"demands": [("s", "t", 2)]}),
    ],
)
def test_our_own_models_hold(problem, question):
    def build(net, s, t):
        return divpath.formulate(problem, net, **question)

    report = check_model(build, problem, networks=NET, **question)
    assert (report.verdict, report.counterexample) == ("holds", None)


@pytest.mark.parametrize("language", ["in_pyomo", "with_lazy", "in_pulp", "in_pulp_with_lazy"])
def test_a_model_may_be_in_any_form(language):
    report = check_model(f"{own_models.__name__}:{language}", "k_paths", networks=NET)
    assert (report.verdict, report.rows[0]["found"]) == ("holds", 13)
    assert "Only the optimum was checked" in str(report)


def test_a_right_optimum_does_not_excuse_a_wrong_solution():
    def paths_off_by_a_constant(net, s, t):
        model = students.k_paths(net, s, t, "forgets the risks")
        loose = divpath.k_paths(replace(net, **no_risks(net)))
        model.length.expr += (divpath.k_paths(net).value or 0) - (loose.value or 0)
        return model

    def any_links_as_a_cut(net, s, t):
        model = pyo.ConcreteModel()
        model.fails = pyo.Var(list(net.links), domain=pyo.Binary)
        for at, link in enumerate(net.links):
            model.fails[link].setlb(int(at % 3 == 0 and at < 3 * divpath.min_cut(net).value))
        model.size = pyo.Objective(expr=sum(model.fails.values()))
        return model

    def no_risks(net):
        bare = divpath.Network.from_dict(net.to_dict() | {"risks": []})
        return {name: getattr(bare, name) for name in ("risks", "risk_links", "risk_nodes")}

    for problem, build in [("k_paths", paths_off_by_a_constant), ("min_cut", any_links_as_a_cut)]:
        check = ModelCheck.of(problem, {}, NET).with_build(build)
        [row] = check.rows()
        assert row["fault"] == "paths"
        assert "optimum is right, but its solution is" in row["note"]


def test_a_variable_that_stands_nowhere_does_no_harm():
    def add_variable(model):
        model.express = pyo.Var(domain=pyo.Binary)
        next(model.component_data_objects(pyo.Objective, active=True)).expr += 0.0 * model.express

    assert check_model(changed("k_paths", add_variable), "k_paths", networks=NET).verdict == "holds"


def test_the_wrong_sense_is_named():
    def turn(model):
        next(model.component_data_objects(pyo.Objective, active=True)).sense = pyo.minimize

    row = check_model(changed("max_paths", turn), "max_paths").counterexample.row
    assert row["fault"] == "sense"
    assert "the model minimises, and max_paths maximises" in row["note"]


@slow
def test_the_dual_of_a_model_is_no_mistake_of_sense():
    assert check_model(students.by_potentials, "k_paths", k=1, count=1).verdict == "holds"


def test_an_unbounded_model_is_too_loose():
    def free_variables(net, s, t):
        model = students.by_node_pairs(net, s, t)
        model.x.domain = pyo.Reals
        return model

    row = check_model(free_variables, "k_paths", k=1).counterexample.row
    assert row["fault"] == "loose"
    assert "an unbounded objective" in row["note"]


@pytest.mark.parametrize(
    ("built", "message"),
    [
        (3, "not a Pyomo model"),
        (None, "return model"),
        (pyo.AbstractModel(), "AbstractModel"),
        (pyo.ConcreteModel(), "one active objective"),
    ],
)
def test_what_is_no_model_is_a_usage_error(built, message):
    with pytest.raises(InputError, match=message):
        check_model(lambda net, s, t: built, "max_paths")


@pytest.mark.parametrize(
    ("problem", "keywords", "message"),
    [
        ("disjoint_paths", {}, "needs its demands"),
        ("pair", {}, "alpha"),
        ("k_paths", {"k": 0}, "k must"),
        ("k_paths", {"disjoint": "edge"}, "disjoint must"),
        ("k_paths", {"avoid": ["Atlantis"]}, "Atlantis"),
    ],
)
def test_a_wrong_question_is_a_usage_error(problem, keywords, message):
    with pytest.raises(InputError, match=message):
        check_model(students.k_paths, problem, count=1, **keywords)


def test_a_crash_has_its_traceback():
    with pytest.warns(RuntimeWarning, match="build crashed"):
        report = check_model(lambda net, s, t: net.link_ends["nowhere"], "k_paths")
    assert (report.crashes, report.counterexample.row["fault"]) == (1, "KeyError")
    assert "in <lambda>" in str(report)


def test_a_build_that_loops_is_stopped(monkeypatch):
    def looping(net, s, t):
        while True:
            pass

    monkeypatch.setattr(watchdog, "PATIENCE", 0.1)
    with pytest.raises(InputError, match="on smallest-2-1-0, from s to t, build was stopped"):
        check_model(looping, "k_paths", count=1)


def test_a_crash_is_excused_only_where_there_is_no_path():
    def needs_a_path(net, s, t):
        nx.shortest_path(net.to_networkx(), s, t)
        return students.k_paths(net, s, t, k=1)

    apart = network("s-a t-b", source="s", target="t")
    report = check_model(needs_a_path, "k_paths", k=1, networks=[apart, NET])
    assert [row["verdict"] for row in report.rows] == ["skipped", "holds"]
    assert "1 skipped: build fails where no path" in str(report)
