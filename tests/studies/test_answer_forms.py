"""An answer in another usual form is read, or is a usage error. It never refutes a claim."""

import networkx as nx
import pytest

import divpath
from divpath.studies import measure_gaps, worst_case
from tests.studies.test_own_problems import (
    SQUARE,
    claim,
    lightest_tree,
    one_path,
    row_of,
    spanning_trees,
)
from tests.support import network

UPPER = [
    [("s", "a"), ("a", "t")],
    [["s", "a"], ["a", "t"]],
    {("t", "a"), ("a", "s")},
    [("s", "a", "s-a"), ("a", "t", "a-t")],
    [("s", "a", 0), ("a", "t", {"length": 2})],
    [("s-a", "s", "a"), ("a-t", "a", "t")],
    ["a-t", "s-a"],
    {"a-t", "s-a"},
    ["t", "a", "s"],
    nx.path_graph("sat"),
]


def two_paths(answer):
    return claim(lambda trial: answer, problem="k_paths", question={"k": 2})


@pytest.mark.parametrize("path", UPPER)
def test_a_path_is_read_in_any_usual_form(path):
    report = measure_gaps(two_paths([path, ["s", "b", "t"]]), SQUARE, exact="auto")
    assert (report.verdict, report.rows[0]["found"]) == ("holds", 10)


@pytest.mark.parametrize("path", [UPPER[0], *UPPER[2:]])
def test_so_is_one_path_that_stands_alone(path):
    row = row_of(one_path(lambda trial: path), SQUARE)
    assert (row["verdict"], row["found"]) == ("holds", 3)


@pytest.mark.parametrize(
    "path",
    [
        [("s", "t")],
        [("s", "a")],
        [("s", "a"), ("b", "t")],
        [("s", "b"), ("b", "t")],
        [("s", "a"), ("a", "t"), ("a", "b")],
    ],
)
def test_a_wrong_path_stays_wrong(path):
    assert row_of(two_paths([path, ["s", "b", "t"]]), SQUARE)["fault"] == "paths"


def test_an_arc_cannot_be_taken_backwards():
    net = network("s-a t-a s-t:9", source="s", target="t", directed=True)
    for path in ([("s", "a"), ("t", "a")], [("s-a", "s", "a"), ("t-a", "a", "t")]):
        assert row_of(one_path(lambda trial, path=path: [path], 9), net)["fault"] == "paths"


@pytest.mark.parametrize(
    "answer",
    [
        (3, ["s", "a", "t"]),
        ([["s", "a", "t"]], 3),
        [[1, 1, 0, 0, 0]],
        [{"s", "a", "t"}],
        [["s", "s-a", "a", "a-t", "t"]],
        ["s-a", "a-t", "t-b", "b-s"],
        [("s", "a"), ("a", "t"), ("s", "b"), ("b", "t")],
    ],
)
def test_a_form_that_cannot_be_read_is_a_usage_error(answer):
    with pytest.raises(divpath.InputError):
        row_of(one_path(lambda trial: answer), SQUARE)


def test_pairs_that_parallel_links_join_skip_the_trial():
    net = network("s-a s-a' a-t", source="s", target="t")
    assert row_of(one_path(lambda trial: [UPPER[0]]), net)["verdict"] == "skipped"


def test_a_cut_may_give_its_links_as_pairs():
    cut = claim(lambda trial: {"links": [("s", "a"), ("s", "b")]}, problem="min_cut")
    assert row_of(cut, SQUARE)["verdict"] == "holds"


def test_paths_are_matched_to_their_demands():
    question = {"demands": [("s", "a"), ("b", "t")]}
    own = claim(lambda trial: [["t", "b"], ["s-a"]], problem="disjoint_paths", question=question)
    assert row_of(own, SQUARE)["verdict"] == "holds"


def trees_as_pairs(_, trial):
    return [[trial.net.link_ends[link] for link in tree] for tree in spanning_trees(_, trial)]


@pytest.mark.parametrize(
    "side",
    [{"solutions": spanning_trees}, {"solutions": trees_as_pairs}, {"optimum": lightest_tree}],
)
@pytest.mark.parametrize(
    "tree", [["s-a", "a-t", "b-s"], [("s", "a"), ("a", "t"), ("s", "b")], nx.path_graph("bsat")]
)
def test_a_set_of_links_is_read_in_any_usual_form(side, tree):
    row = row_of(claim(lambda trial: tree, 2, **side), SQUARE)
    assert (row["verdict"], row["found"], row["optimum"]) == ("holds", 7, 6)


def test_a_worst_case_reads_the_same_forms():
    def as_arcs(trial):
        path = trial.shortest_path()
        return path and [[(link, *trial.net.link_ends[link]) for link in reversed(path)]]

    assert worst_case(one_path(as_arcs), nodes=3).verdict == "proved"
