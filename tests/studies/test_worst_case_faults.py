"""Code and input on which `worst_case` could make a false claim, or would not end."""

import json
import math
import re
import sys
import time
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import pytest

from divpath import InputError, Network
from divpath.cli import run
from divpath.display.layout import places
from divpath.studies import watchdog, worst_case
from tests.studies.claims import DIAMOND, FEWEST_RISKS, FORK, claim, shortest


def depth_first(in_order):
    def algorithm(trial):
        graph = nx.Graph(trial.net.to_networkx())

        def extend(path):
            if "t" in graph[path[-1]]:
                return [*path, "t"]
            onward = (extend([*path, v]) for v in in_order(set(graph[path[-1]]) - set(path)))
            return next(filter(None, onward), None)

        return [extend(["s"])]

    return algorithm


@pytest.mark.parametrize("in_order", [list, sorted, lambda nodes: sorted(nodes, reverse=True)])
def test_every_naming_is_tried_for_code_that_sees_names(in_order):
    report = worst_case(claim(depth_first(in_order)), 4, 4, lengths=(1, 1))
    assert (report.verdict, report.gap) == ("violated", Fraction(3, 2))


@pytest.mark.parametrize("pick", [min, max])
def test_names_that_are_seen_only_in_a_path_count_too(pick):
    def by_name(trial):
        first = trial.shortest_path()
        second = trial.shortest_path(avoid=first)
        return [pick(first, second) if second else first]

    report = worst_case(claim(by_name, 9), 4, 4, lengths=(1, 1))
    assert "each naming" in str(report)
    assert "for one order" in report.headline


@pytest.mark.parametrize("by_name", [False, True])
def test_labelled_networks_are_renamed_in_a_sample_until_a_name_matters(by_name):
    def algorithm(trial):
        paths = trial.paths()
        return [trial.any([max(paths, key=sorted)] if by_name else paths)]

    four_cycle_with_a_tail = nx.Graph([(0, 1), (1, 2), (2, 3), (3, 0), (3, 4)])
    line = nx.to_graph6_bytes(four_cycle_with_a_tail)
    report = worst_case(claim(algorithm, 2, **FEWEST_RISKS), networks=line, labels=2)
    assert (report.verdict, report.gap) == ("proved", 2)
    assert ("each naming" in str(report)) == by_name
    assert ("one order of the nodes" in report.headline) == (not by_name)


def test_one_flat_list_is_one_path():
    assert worst_case(claim(lambda trial: trial.shortest_path()), 3).verdict == "proved"


@pytest.mark.parametrize("lengths", [(1, 1), (0, None)])
def test_a_proof_through_the_trial_holds_for_every_order(lengths):
    assert worst_case(claim(shortest), 3, lengths=lengths).headline.endswith(": proved")


@pytest.mark.parametrize("needs_a_float", [float.is_integer, float.hex, Decimal, json.dumps])
def test_a_type_error_that_the_code_catches_is_seen(needs_a_float):
    def algorithm(trial):
        try:
            needs_a_float(trial.length(["s-t"]))
        except TypeError:
            return shortest(trial)
        return [["s-t"] if trial.length(["s-t"]) == 77 else trial.shortest_path()]

    report = worst_case(claim(algorithm), networks=FORK)
    assert report.verdict == "undecided"
    assert "needs_a_float(trial.length" in str(report)


def test_a_type_error_that_numbers_raise_too_is_harmless():
    def algorithm(trial):
        try:
            len(trial.length(["s-t"]))
        except TypeError:
            return shortest(trial)

    assert worst_case(claim(algorithm), networks=FORK).verdict == "proved"


def is_a_float(length):
    return type(length) is float


def asks_in_place(trial):
    if type(trial.length(["s-t"])) is float and trial.length(["s-t"]) > 77:
        return [["s-t"]]
    return shortest(trial)


def asks_in_a_helper(trial):
    length = trial.net.link_lengths["s-t"]
    return [["s-t"]] if is_a_float(length) and length > 77 else shortest(trial)


@pytest.mark.parametrize(
    ("algorithm", "line"), [(asks_in_place, "if type(trial"), (asks_in_a_helper, "return type(")]
)
def test_a_test_of_a_type_is_seen_where_no_replay_would_show_it(algorithm, line):
    report = worst_case(claim(algorithm), networks=FORK)
    assert report.verdict == "undecided"
    assert line in str(report)


def test_a_use_of_type_that_meets_no_length_is_harmless():
    def algorithm(trial):
        assert type(trial.net.source) is str
        path = min(trial.paths(), key=trial.length)
        if not isinstance(trial.length(path), float):
            raise TypeError(type(path))
        return [path]

    assert worst_case(claim(algorithm), networks=FORK).verdict == "proved"


def test_a_pole_between_the_ends_of_alpha_is_named():
    def bound(alpha):
        return 3 + 1 / (10 * alpha - 3)

    report = worst_case("alpha", 3, bound=bound, alphas="all", versions=["undirected-link"])
    assert report.verdict == "undecided"
    assert "denominator in the bound may change its sign" in str(report)


def test_the_picture_for_every_alpha_has_the_true_bound_and_no_invented_gap():
    report = worst_case("alpha", 3, alphas="all", versions=["undirected-link"])
    *gaps, bound = report.draw().lines
    assert dict(bound.get_xydata())[0.5] == pytest.approx(4 / 3)
    assert {line.get_linestyle() for line in gaps} == {"None"}


@pytest.mark.parametrize("order", ["sabt", "satb", "stab"])
def test_a_witness_that_is_a_cycle_is_drawn_without_a_crossing(order):
    graph = nx.empty_graph(order)
    nx.add_cycle(graph, "satb")
    s, a, t, b = places(Network.from_networkx(graph))[[order.index(node) for node in "satb"]]
    assert (s + t) / 2 == pytest.approx((a + b) / 2, abs=0.01)


def test_the_line_that_is_named_is_the_users_own():
    @dataclass(frozen=True)
    class Label:
        length: float

    def hashed(trial):
        return {Label(trial.length(["s-t"]))}

    def by_numpy(trial):
        return nx.floyd_warshall_numpy(trial.net.to_networkx(), weight="length")

    for algorithm, line in (hashed, "return {Label("), (by_numpy, "return nx.floyd_warshall"):
        assert line in str(worst_case(claim(algorithm), networks=FORK))


@pytest.mark.parametrize("networks", [FORK, [FORK, DIAMOND]])
def test_a_length_that_is_kept_from_an_earlier_run_is_undecided(networks):
    kept = {}

    def algorithm(trial):
        def remembered(path):
            return sum(kept.setdefault(link, trial.length([link])) for link in path)

        return [trial.best(trial.paths(), remembered)]

    report = worst_case(claim(algorithm), networks=networks)
    assert report.verdict == "undecided"
    assert "kept from an earlier run" in str(report)
    assert "Traceback" not in str(report)
    assert "symbolic" in repr(kept)


def test_the_mapping_of_lengths_is_symbolic():
    def algorithm(trial):
        lengths = trial.net.link_lengths
        return [min(trial.paths(), key=lambda path: max(lengths[link] for link in path))]

    assert FORK.link_lengths  # now it is cached
    assert worst_case(claim(algorithm, 2), networks=FORK).gap == 2


def test_a_line_of_sparse6_is_read():
    report = worst_case(claim(shortest), networks=b"A_\n:Cda\n")
    assert [row["nodes"] for row in report.rows] == [2, 4]
    marked = worst_case(claim(shortest), networks=b"\xef\xbb\xbf>>sparse6<<:Cda\r\n")
    assert marked.rows[0]["links"] == report.rows[1]["links"]


@pytest.mark.parametrize("line", [b"C1", b"C", b"C~~", b"A~", b"&AO", b":", b":~~~~~~~~", b":A0"])
def test_a_line_that_is_no_graph_is_refused(line):
    with pytest.raises(InputError):
        worst_case(claim(shortest), networks=b"A_\n" + line)


def test_the_witness_of_a_cut_shows_cuts():
    def at_the_source(trial):
        return {"links": [link for link, _, _ in trial.net.arcs_from["s"]]}

    text = str(worst_case(claim(at_the_source, problem="min_cut", question={}), 3))
    assert "found: 2, by cutting s-a s-t" in text
    assert "optimum: 1, by cutting s-t" in text


def test_running_out_of_time_is_no_crash():
    report = worst_case("alpha", networks="topohub:sndlib/germany50", time_limit=0.3)
    assert report.verdict == "undecided"
    assert "crashed" not in str(report)


def test_too_many_paths_are_not_taken_to_be_outside_the_class(monkeypatch):
    monkeypatch.setattr("divpath.algorithms.exhaustive.MOST_PATHS", 3)
    for study in "alpha", claim(shortest):
        assert worst_case(study, networks=[FORK, DIAMOND]).verdict == "undecided"


@pytest.mark.parametrize(
    "words",
    [
        "--nodes 40 --time-limit 1",
        "--lengths 0:1e999999999",
        "--lengths 1e999999999:",
        "--risks 1000000",
        "--nodes 2 --parallel --links 1000000000",
        "--nodes 8 --labels 1000000",
    ],
)
def test_what_is_far_too_large_is_refused(words, capsys):
    assert run(["worst-case", "alpha", *words.split()]) == 2
    assert "too large" in capsys.readouterr().err


def test_tasks_out_of_reach_are_not_listed_and_are_undecided():
    report = worst_case("alpha", 3, 1000, parallel=True, time_limit=0)
    assert report.verdict == "undecided"
    assert len(report.rows) < 3000


def test_huge_capacities_are_refused_or_cost_no_time():
    question = {"capacities": {"links": 2**31 - 1}}
    with pytest.raises(InputError, match="capacities allow more than"):
        worst_case(claim(shortest, problem="max_paths", question=question), 3)

    def twice(trial):
        return 2 * shortest(trial)

    assert worst_case(claim(twice, question={"k": 2, **question}), 3).verdict == "proved"


def test_alpha_may_be_a_fraction(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    words = "worst-case alpha --nodes 3 --alpha 1/3 --version undirected-link --json"
    assert run(words.split()) == 0
    assert json.loads(capsys.readouterr().out)["sizes"][-1]["bound"] == "3/2"


@pytest.mark.parametrize("where", ["algorithm", "obstacle", "bound"])
def test_code_that_exits_proves_nothing(where):
    report = worst_case(claim(**{"algorithm": shortest, where: lambda _: sys.exit(0)}), 2)
    assert report.verdict == "undecided"
    assert "calls exit()" in str(report)


def test_the_traceback_of_a_crash_has_only_the_users_frames():
    trace = worst_case(claim(lambda trial: 1 / 0), 2).counterexample.row["traceback"]
    assert trace.count("Traceback") == 1
    assert re.findall(r'File ".*?(\w+\.py)"', trace) == ["claims.py", "test_worst_case_faults.py"]


def test_a_loop_with_endless_cells_is_undecided(monkeypatch):
    def counting_down(trial):
        left = trial.length(["s-t"])
        while not left < 1:
            left -= 1
        return shortest(trial)

    monkeypatch.setattr("divpath.studies.worst.runs.MOST_SPLITS", 20)
    assert worst_case(claim(counting_down), 2, lengths=(0, 10)).verdict == "proved"
    report = worst_case(claim(counting_down), 2)
    assert report.verdict == "undecided"
    assert "seem endless" in str(report)
    assert "small-2-1-0" in str(report)


@pytest.mark.parametrize("where", ["algorithm", "obstacle"])
def test_code_that_loops_is_stopped_and_its_network_is_named(where, monkeypatch):
    def endless(_):
        while math.isfinite(time.time()):
            pass

    monkeypatch.setattr(watchdog, "GRACE", 0)
    monkeypatch.setattr(watchdog, "PATIENCE", 0.05)
    study = claim(**{"algorithm": shortest, where: endless})
    report = worst_case(study, 2, time_limit=0.5)
    assert report.verdict == "undecided"
    assert "small-2-1-0" in str(report)
    assert "test_worst_case_faults.py, line" in str(report)
    with pytest.raises(InputError, match=r"on small-2-1-0, .* seems to loop"):
        worst_case(study, 2)
    # Code that reads a length is traced, which must still work after an interruption.
    traced = claim(lambda trial: [min(trial.paths(), key=lambda path: trial.length(path))])
    assert worst_case(traced, networks=FORK, time_limit=60).verdict == "proved"
