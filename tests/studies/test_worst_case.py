"""The exact worst case: known answers, an exhaustive grid, planted faults, and what is refused."""

import contextlib
import json
import math
import random
from fractions import Fraction
from itertools import product

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linprog

import divpath
from divpath import InputError
from divpath.cli import run
from divpath.studies import Trial, measure_gaps, small_networks, worst_case
from divpath.studies.gaps.judge import Judge
from divpath.studies.worst.cells import Cell, integers
from divpath.studies.worst.jump import jumped
from divpath.studies.worst.replays import with_lengths
from tests.studies.claims import (
    DIAMOND,
    FORK,
    by_networkx,
    claim,
    remove_and_find,
    three_links_part,
)
from tests.support import network, seeds


@pytest.mark.slow
def test_remove_and_find_on_well_connected_networks():
    study = claim(remove_and_find, 7 / 6, 2, three_links_part)
    report = worst_case(study, 5, lengths=(1, 2))
    assert (report.verdict, report.gap, report.attained) == ("proved", Fraction(7, 6), True)
    assert [size["gap"] for size in report.to_dict()["sizes"]] == [None, None, "1", "7/6"]
    assert set(report.worst.network.lengths) == {1, 2}
    assert report.worst.row["found"] / report.worst.proofs["optimum"].value == 7 / 6
    assert "order" not in str(report)
    assert worst_case(study, 5, 7, lengths=(1, 2), bound=1.16).verdict == "violated"


@pytest.mark.parametrize(
    "algorithm", [remove_and_find, pytest.param(by_networkx, marks=pytest.mark.slow)]
)
def test_a_missed_answer_is_an_infinite_gap(algorithm):
    report = worst_case(claim(algorithm, 100, 2), 4, 5)
    assert (report.verdict, report.gap, len(report.worst.network.links)) == (
        "violated",
        math.inf,
        5,
    )
    assert ("order" in str(report)) == (algorithm is by_networkx)


@pytest.mark.parametrize(("longest", "is_trapped"), [(2, True), (1.9, False)])
def test_a_trap_of_six_nodes_needs_a_link_twice_as_long_as_another(longest, is_trapped):
    trap = network("s-a a-b b-t s-b s-x x-b a-t a-y y-t", source="s", target="t")
    study = claim(remove_and_find, 2, 2, three_links_part)
    assert (worst_case(study, networks=trap, lengths=(1, longest)).gap == math.inf) == is_trapped


def test_the_bounds_of_min_sum():
    alphas, versions = [0, 0.25, 1 / 3], ["undirected-link", "directed-node"]
    report = worst_case("alpha", 4, alphas=alphas, versions=versions)
    worst = {(s["alpha"], s["version"]): s["gap"] for s in report.to_dict()["sizes"]}
    assert [worst[alpha, versions[0]] for alpha in alphas] == ["2", "8/5", "3/2"]
    assert report.verdict == "proved"


def fewest_links_then_shortest(trial):
    return [trial.best(trial.paths(), lambda path: (len(path), trial.length(path)))]


def by_longest_link(trial):
    return [trial.best(trial.paths(), lambda path: max(trial.length([link]) for link in path))]


def with_a_toll(trial):
    return [trial.best(trial.paths(), lambda path: trial.length(path) / 2 + 1.5 * len(path))]


class Scripted(Trial):
    """Makes every choice in turn, on plain numbers."""

    def best(self, candidates, key=None):
        keys = list(map(key or self.length, candidates))
        return self.any([c for c, own in zip(candidates, keys, strict=True) if own == min(keys)])

    def shortest_path(self, avoid=()):
        return self.best(self.paths(avoid))

    def any(self, candidates):
        return candidates[next(self.solver) % len(candidates)] if candidates else None


@pytest.mark.parametrize("measure", ["ratio", pytest.param("difference", marks=pytest.mark.slow)])
@pytest.mark.parametrize("algorithm", [fewest_links_then_shortest, by_longest_link, with_a_toll])
def test_against_a_grid_of_whole_lengths(algorithm, measure):
    for net in FORK, DIAMOND, network("s-a s-a' a-t s-t", source="s", target="t"):
        worst = 0
        for lengths, tie in product(product([1, 2, 3], repeat=len(net.links)), range(4)):
            trial = Scripted(with_lengths(net, lengths), solver=iter([tie]))
            found, least = trial.length(algorithm(trial)[0]), min(map(trial.length, trial.paths()))
            worst = max(
                worst, Fraction(found) / int(least) if measure == "ratio" else found - least
            )
        report = worst_case(claim(algorithm, 9, measure=measure), networks=net, lengths=(1, 3))
        assert report.gap >= worst
        if report.attained and not (report.worst.network.lengths % 1).any():
            assert report.gap == worst


def test_a_fault_in_one_thin_cell_is_found():
    def wrong_at_one_point(trial):
        a, b, c = (trial.length([link]) for link in ("s-t", "s-a", "a-t"))
        return [["s-t"] if a == 1000 * b and 7 * c == b + 3 else trial.shortest_path()]

    report = worst_case(claim(wrong_at_one_point), networks=FORK)
    assert (report.verdict, report.gap, report.attained) == ("violated", 875, False)
    a, b, c = report.worst.network.lengths
    assert (a, 7 * c) == (1000 * b, b + 3)


def test_a_fault_on_one_tie_is_found():
    def wrong_on_a_tie(trial):
        path = trial.any(trial.paths())
        return [path if trial.shortest_path() != trial.shortest_path() else trial.shortest_path()]

    assert worst_case(claim(wrong_on_a_tie), 4, 5, lengths=(1, 5)).verdict == "violated"


def test_a_supremum_that_is_only_approached():
    def nearly(trial):
        direct, around = trial.paths()
        return [direct if trial.length(direct) < 2 * trial.length(around) else around]

    report = worst_case(claim(nearly, 2, obstacle=is_direct_longer), networks=FORK)
    assert (report.verdict, report.gap, report.attained) == ("proved", 2, False)
    lengths = worst_case(
        claim(nearly, 1.9999, obstacle=is_direct_longer), networks=FORK
    ).worst.network.lengths
    assert 1.9999 < lengths[0] / lengths[1:].sum() < 2


def is_direct_longer(net):
    direct, *around = (link["length"] for link in net.to_dict()["links"])
    return None if direct >= sum(around) else "the direct link is shorter"


def swallowed(length, _):
    with contextlib.suppress(BaseException):
        float(length)


@pytest.mark.parametrize(
    ("leak", "words"),
    [
        (lambda x, trial: float(x), "turned into a number"),
        (lambda x, trial: math.sqrt(x), "turned into a number"),
        (lambda x, trial: np.array([x, x]), "NumPy"),
        (lambda x, trial: x * x, "multiplied"),
        (lambda x, trial: 1 / x, "division"),
        (lambda x, trial: round(x), "rounded"),
        (lambda x, trial: {x}, "in a set"),
        (lambda x, trial: f"{x}", "text"),
        (lambda x, trial: trial.net.lengths, "own lengths"),
        (lambda x, trial: trial.net.attribute("length"), "own lengths"),
        (lambda x, trial: divpath.k_paths(trial.net, k=1), "own lengths"),
        (swallowed, "float(length)"),
    ],
)
def test_what_cannot_be_followed_is_undecided(leak, words):
    def leaky(trial):
        leak(trial.length(trial.paths()[0]), trial)
        return [trial.shortest_path()]

    report = worst_case(claim(leaky), 3)
    assert report.verdict == "undecided"
    assert words in str(report)
    assert "test_worst_case.py, line" in str(report)


def test_runs_that_differ_are_undecided():
    calls = iter(range(10**6))
    for choose in random.choice, lambda paths: paths[next(calls) % len(paths)]:
        study = claim(lambda trial, choose=choose: [choose(trial.paths())], 100)
        assert worst_case(study, networks=FORK, lengths=(1, 2)).verdict == "undecided"


def test_invalid_answers_and_crashes_are_violations():
    twice = worst_case(claim(lambda trial: [trial.shortest_path()] * 2, k=2), 3)
    assert (twice.verdict, twice.worst.row["fault"]) == ("violated", "paths")
    crash = worst_case(claim(lambda trial: [trial.paths()[1]]), 3, lengths=(1, 1))
    assert (crash.verdict, crash.worst.row["fault"]) == ("violated", "IndexError")


def test_counts_under_every_family_of_risks():
    def greedy(trial):
        risks, lost = [set(risk["links"]) for risk in trial.net.to_dict()["risks"]], set()
        while path := trial.any(trial.paths(lost)):
            lost = lost.union(path, *(risk for risk in risks if risk & set(path)))
            yield path

    study = claim(greedy, problem="max_paths", question={})
    assert worst_case(study, 3, 3, parallel=True).gap == 1
    assert worst_case(study, 2, 3, parallel=True, risks=2).gap == 2
    assert worst_case("degree-4", 3, 3, parallel=True, risks=1).verdict == "proved"


def test_several_demands():
    demands = {"demands": [divpath.Demand("s", "t", weight=3), ("s", "t")]}
    study = claim(remove_and_find, 2, problem="disjoint_paths", question=demands)
    assert worst_case(study, 3).gap == 1
    assert measure_gaps(study, FORK).verdict == "holds"
    with pytest.raises(InputError, match="Give networks"):
        worst_case(claim(remove_and_find, question={"avoid": ["a"]}))


def test_limits_of_time_and_size(tmp_path):
    study, rows = claim(lambda trial: [trial.shortest_path()]), tmp_path / "rows.csv"
    assert "time ran out" in str(worst_case(study, 4, time_limit=0, output=rows))
    assert worst_case(study, 4, output=rows, workers=2).verdict == "proved"
    with pytest.warns(divpath.InputWarning, match="reusing"):
        assert worst_case(study, 4, output=rows).gap == 1
    with pytest.raises(InputError, match=r"estimate is \d\.\de\+\d+ networks"):
        worst_case(study, 12)


@pytest.mark.slow
def test_the_command_on_graph6(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "k4.g6").write_bytes(nx.to_graph6_bytes(nx.complete_graph(4)))
    words = ["worst-case", "alpha", "k4.g6", "--alpha", "0.25", "--version", "undirected-link"]
    assert run([*words, "--json", "--plot", "gaps.png"]) == 0
    summary = json.loads(capsys.readouterr().out)
    assert summary["gap"] == "8/5"
    assert [run(command.split()[1:]) for command in summary["verify"].values()] == [0, 0]
    assert run([*words, "--bound", "1.5"]) == 1


def test_a_search_jumps_to_the_worst_lengths_of_its_cell():
    study = claim(lambda trial: [by_longest_link(trial)[0]], 9)()
    start = Trial(with_lengths(FORK, [5, 4, 0]))
    assert Judge(study)(start)["gap"] == 1
    a, b, c = jumped(Judge(study), start).net.lengths
    assert (b + c) / a == 2


def test_the_simplex_method_agrees_with_scipy():
    for seed in seeds(60):
        rng = random.Random(seed)
        size, scale = rng.randint(2, 5), rng.choice([1, 10**9])
        rows = [
            [rng.randint(-3, 3) * scale + rng.randint(0, 1) for _ in range(size + 1)]
            for _ in range(4)
        ]
        form = [rng.randint(-3, 3) for _ in range(size + 1)]
        cell = Cell.box(size, None).cut(rows, 0)
        closure = {
            "A_ub": -np.array(rows) / scale,
            "b_ub": [0] * 4,
            "A_eq": [[1] * (size + 1)],
            "b_eq": [1],
        }
        widest = linprog([0] * size + [-1], **closure)
        if widest.status == 0 and -widest.fun > 1e-6:
            assert cell.holds(cell.point())
            most = -linprog(-np.array(form), **closure).fun
            assert abs(most) < 1e-6 or cell.rises(integers(form)) == (most > 0)
        elif scale == 1:
            assert cell is None


@pytest.mark.slow
def test_every_small_network_is_examined():
    report = worst_case(claim(lambda trial: [trial.shortest_path()]), 4, 4, directed=True)
    examined = sum(row["networks"] + row["skipped"] for row in report.rows)
    assert examined == sum(1 for _ in small_networks(4, 4, directed=True))


@pytest.mark.parametrize("question", [{"weights": "Length"}, {"capacities": {"links": "length"}}])
def test_items_whose_numbers_may_be_the_lengths_are_refused(question):
    with pytest.raises(InputError, match="may be the lengths"):
        worst_case(claim(remove_and_find, problem="min_cut", question=question), 3)


@pytest.mark.parametrize(
    ("algorithm", "by_order"),
    [
        (lambda trial: [trial.shortest_path()], False),
        (lambda trial: [trial.shortest_path(avoid=min(trial.paths(), key=len))], True),
        (lambda trial: [trial.shortest_path(avoid=trial.net.links[:1])], True),
    ],
)
def test_a_choice_beside_the_trial_is_proved_for_one_order(algorithm, by_order):
    report = worst_case(claim(algorithm, 2), networks=[DIAMOND], lengths=(1, 2))
    assert report.verdict == "proved"
    assert any("one order" in text for text in report.trusted) == by_order


def test_an_empty_class_proves_nothing():
    assert worst_case(claim(remove_and_find, obstacle=lambda net: "no"), 3).verdict == "undecided"


def test_a_bound_may_not_depend_on_the_lengths():
    class Scaled(claim(lambda trial: [trial.shortest_path()])):
        def bound(self, trial):
            return trial.length(trial.paths()[0])

    with pytest.raises(InputError, match="depends on the lengths"):
        worst_case(Scaled, 3)
