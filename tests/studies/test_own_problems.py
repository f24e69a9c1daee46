"""Guarantees with their own exact side, random draws, several demands, and endless loops."""

import random
import threading
from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import divpath
from divpath.studies import Guarantee, Trial, measure_gaps, watchdog
from tests.support import network

TWO_WAYS = network("s-t:1 s-a:1 a-t:2", source="s", target="t", name="two-ways")
SQUARE = network("s-a:1 a-t:2 t-b:3 b-s:4 a-b:9", source="s", target="t")


def claim(algorithm, most=1, **members):
    methods = {"algorithm": lambda _, trial: algorithm(trial), "bound": lambda _, trial: most}
    return type("Claim", (Guarantee,), methods | members)


def one_path(algorithm, most=1, **members):
    return claim(algorithm, most, problem="k_paths", question={"k": 1}, **members)


def row_of(guarantee, net=TWO_WAYS, **options):
    return measure_gaps(guarantee, net, exact="auto", **options).rows[0]


def spanning_trees(_, trial):
    ends = trial.net.link_ends
    for links in combinations(ends, len(trial.net.nodes) - 1):
        graph = nx.MultiGraph([ends[link] for link in links])
        if len(graph) == len(trial.net.nodes) and nx.is_tree(graph):
            yield list(links)


def lightest_tree(_, trial):
    return nx.minimum_spanning_tree(trial.net.to_networkx(), "length").size("length")


@pytest.mark.parametrize("side", [{"solutions": spanning_trees}, {"optimum": lightest_tree}])
@pytest.mark.parametrize("answer", [["s-a", "a-t", "b-s"], 7])
def test_a_problem_of_ones_own_is_measured_against_its_own_exact_side(side, answer):
    report = measure_gaps(claim(lambda trial: answer, 2, **side), SQUARE, prove=True)
    assert (report.rows[0]["found"], report.rows[0]["optimum"]) == (7, 6)
    assert f"Trusted: Claim.{next(iter(side))} " in str(report)
    assert report.to_dict()["trusted"]
    assert report.verdict == "holds"


def test_an_answer_must_be_among_the_solutions_and_a_violation_is_shrunk():
    cycle = claim(lambda trial: ["s-a", "a-b", "b-s"], 9, solutions=spanning_trees)
    assert row_of(cycle, SQUARE)["fault"] == "paths"

    def heaviest(trial):
        return max(spanning_trees(None, trial), key=trial.length, default=None)

    found = measure_gaps(claim(heaviest, solutions=spanning_trees), SQUARE).counterexample
    assert (found.row["fault"], found.row["links"]) == ("gap", 2)


def test_the_sense_says_which_solution_is_best():
    greatest = claim(lambda trial: 8, 2, solutions=spanning_trees, sense="max")
    assert row_of(greatest, SQUARE)["optimum"] == 16
    with pytest.raises(divpath.InputError, match="sense goes with"):
        row_of(claim(lambda trial: 8, sense="max"))


def test_listed_paths_are_valued_as_the_question_values_them():
    def detours(_, trial):
        return [[path] for path in trial.paths() if len(path) > 1]

    row = row_of(one_path(lambda trial: [["s", "a", "t"]], solutions=detours))
    assert (row["found"], row["optimum"], row["verdict"]) == (3, 3, "holds")


@pytest.mark.parametrize(
    ("weights", "mean"), [(None, 2), ([3, 1], 1.5), ([1 / 3, 2 / 3], 7 / 3), ([1, 0], 1)]
)
def test_the_gap_of_a_random_algorithm_is_that_of_its_expected_cost(weights, mean):
    def draws(trial):
        return [trial.random(trial.paths(), weights)]

    row = row_of(one_path(draws, mean))
    assert (row["found"], row["verdict"]) == (mean, "holds")  # though one draw costs 3
    assert row_of(one_path(draws, mean - 0.01))["verdict"] == "violated"


def test_later_draws_may_depend_on_earlier_ones():
    def best_of_two(trial):
        first = trial.random(trial.paths())
        return [first if len(first) == 1 else trial.random(trial.paths())]

    report = measure_gaps(one_path(best_of_two, 2), TWO_WAYS, exact="auto")
    assert (report.rows[0]["found"], report.rows[0]["outcomes"]) == (Fraction(3, 2), 3)
    assert "exact expected value" in str(report)
    assert report.worst.answer is None


def test_any_outcome_that_is_invalid_or_missing_is_a_violation():
    invalid = row_of(one_path(lambda trial: [trial.random([["s-t"], ["s-a"]], [999, 1])], 9))
    missing = row_of(one_path(lambda trial: [trial.random([["s-t"], None])], 9))
    assert invalid["fault"] == "paths"
    assert "with positive probability" in missing["note"]


def test_an_expectation_that_is_out_of_reach_is_undecided():
    def until_lucky(trial):
        while trial.random([True, False]):
            pass
        return [["s-t"]]

    def unseen_draw(trial):
        return [random.choice([["s-a", "a-t"], ["s-a", "a-t"]])]

    assert row_of(one_path(until_lucky))["verdict"] == "undecided"
    row = row_of(one_path(unseen_draw))
    assert row["verdict"] == "undecided"
    assert "trial.random" in row["note"]


def test_an_unlucky_draw_from_ones_own_generator_is_no_violation():
    def drawing(*candidates):
        rng = random.Random(1)
        assert random.Random(1).choice([0, 1]) == 0  # the first run takes the first candidate
        return lambda trial: rng.choice(candidates)

    assert row_of(one_path(drawing([["s-a", "a-t"]], [["s-t"]]), 2))["verdict"] == "undecided"
    assert row_of(claim(drawing([], [["s-t"], ["s-a", "a-t"]]), 2))["verdict"] == "undecided"
    assert row_of(one_path(lambda trial: [["s-a", "a-t"]], 2))["verdict"] == "violated"


@pytest.mark.parametrize("weights", [[1], [0, 0], [-1, 2], [float("nan"), 1], ["a", 1]])
def test_wrong_weights_are_refused(weights):
    with pytest.raises(divpath.InputError, match=r"trial\.random"):
        Trial(TWO_WAYS).random("ab", weights)


def in_order(trial):
    used, paths = [], []
    for demand in trial.demands:
        paths.append(trial.shortest_path(avoid=used, between=demand))
        used += paths[-1] or []
    return paths


def test_the_most_disjoint_paths_are_measured_by_those_that_are_routed():
    line = network("a-b b-c c-d")
    demands = [("a", "d"), ("a", "b"), ("b", "c"), ("c", "d")]
    question = {"minimize": "unrouted"}
    placed = claim(in_order, 3, problem="disjoint_paths", question=question)
    listed = claim(in_order, 3, problem="disjoint_paths", question=question | {"demands": demands})
    for row in (row_of(placed, line, demands=demands, prove=True), row_of(listed, line)):
        assert (row["found"], row["optimum"], row["gap"], row["verdict"]) == (1, 3, 3, "holds")
    report = measure_gaps(placed, line, demands=3, count=8, exact="auto")
    assert len({str(row["demands"]) for row in report.rows}) == 8
    assert report.verdict == "holds"


def test_a_path_of_nodes_over_parallel_links_refutes_nothing():
    def by_nodes(trial):
        net = trial.net
        if nx.has_path(graph := net.to_networkx(), net.source, net.target):
            return [nx.shortest_path(graph, net.source, net.target, "length")]
        return None

    twins = network("s-t:1 s-t':2", source="s", target="t")
    assert row_of(one_path(by_nodes), twins)["verdict"] == "skipped"
    assert measure_gaps(one_path(by_nodes), SQUARE, search=60, count=1).verdict == "holds"


@pytest.mark.parametrize(
    "spelt",
    [
        lambda nodes: nodes,
        lambda nodes: {tuple(nodes)},
        lambda nodes: [iter(nodes)],
        lambda nodes: np.array([nodes]),
    ],
    ids=["alone", "set", "generator", "array"],
)
def test_a_path_of_nodes_may_be_any_sequence(spelt):
    guarantee = one_path(lambda trial: spelt(["s", "t"]))
    assert row_of(guarantee)["verdict"] == "holds"
    twins = network("s-t:1 s-t':2", source="s", target="t")
    assert row_of(guarantee, twins)["verdict"] == "skipped"


def endless(trial):
    while True:
        try:
            sum(range(100))
        except Exception:
            continue


def test_an_algorithm_that_loops_is_stopped_and_its_network_is_named(monkeypatch):
    monkeypatch.setattr(watchdog, "GRACE", 0)
    monkeypatch.setattr(watchdog, "PATIENCE", 0.05)
    row = row_of(one_path(endless), time_limit=0.05)
    assert row["verdict"] == "undecided"
    assert "two-ways" in row["note"]
    assert "test_own_problems.py, line" in row["note"]
    with pytest.raises(divpath.InputError, match=r"on two-ways, .* seems to loop"):
        row_of(one_path(endless))


@pytest.mark.parametrize(
    "member",
    [
        {"bound": lambda _, trial: endless(trial)},
        {"obstacle": lambda _, net: endless(net)},
        {"algorithm": lambda _, trial: [map(endless, [trial])]},
    ],
    ids=["bound", "obstacle", "lazy path"],
)
def test_a_loop_is_stopped_in_any_part_of_a_guarantee(member, monkeypatch):
    monkeypatch.setattr(watchdog, "GRACE", 0)
    guarantee = type("Looping", (one_path(lambda trial: [["s-t"]]),), member)
    row = row_of(guarantee, time_limit=0.05)
    assert row["verdict"] == "undecided"
    assert "on two-ways" in row["note"]


def test_a_loop_is_stopped_in_any_thread(monkeypatch):
    monkeypatch.setattr(watchdog, "GRACE", 0)
    rows = []
    thread = threading.Thread(
        target=lambda: rows.append(row_of(one_path(endless), time_limit=0.05)), daemon=True
    )
    thread.start()
    thread.join(30)
    assert rows[0]["verdict"] == "undecided"
