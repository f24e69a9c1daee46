"""Written proofs, every α at once, random draws, own problems, labels, demands and witnesses."""

import json
import math
import random
import subprocess
import sys
from fractions import Fraction
from functools import cache
from itertools import combinations, permutations, product

import networkx as nx
import pytest

from divpath import InputError
from divpath.certificates import worst_case as checker
from divpath.cli import run
from divpath.runtime.deadline import Deadline
from divpath.studies import Trial, measure_gaps, worst_case
from divpath.studies.gaps.judge import Judge
from divpath.studies.gaps.trial import TerminalPair
from divpath.studies.small import Shape, Sizes
from divpath.studies.worst.problems import PosedProblem, SmallCount, plain_question
from divpath.studies.worst.symmetry import Extras, placements
from tests.studies.claims import (
    DIAMOND,
    FEWEST_RISKS,
    FORK,
    MOST_ROUTED,
    claim,
    fewest_colours,
    remove_and_find,
    shortest,
    shortest_first,
)
from tests.support import network

ONE_VERSION = {"versions": ["undirected-link"]}
TWO_STAGES = network("s-a s-a' a-t a-t'", source="s", target="t")


@pytest.fixture
def proved(tmp_path):
    """Run a study whose bound is tight. Its proof must hold, and fail for a smaller bound."""

    def study(*arguments, **keywords):
        file = tmp_path / "claim.json"
        report = worst_case(*arguments, proof=file, **keywords)
        assert report.verdict == "proved", report
        checker.check(file)
        document = json.loads(file.read_text())
        smaller = "1" if "alpha" in document["bound"] else Fraction(document["bound"]) * 99 / 100
        with pytest.raises(checker.FalseBound):
            checker.ClaimChecker(document | {"bound": str(smaller)}, 60)
        return report

    return study


def by_longest_link(trial):
    return [trial.best(trial.paths(), lambda path: max(trial.length([link]) for link in path))]


def two_of_least_total(trial):
    pairs = [pair for pair in combinations(trial.paths(), 2) if not set(pair[0]) & set(pair[1])]
    return trial.best(pairs, lambda pair: trial.length(pair[0] + pair[1]))


@pytest.mark.parametrize(
    ("lengths", "measure", "gap"),
    [
        ((0, None), "ratio", 2),
        ((1 / 3, 0.5), "ratio", 2),
        ((1, 1), "ratio", 2),
        ((1.5, 4), "difference", 4),
    ],
)
def test_proofs_in_each_kind_of_range(proved, lengths, measure, gap):
    assert proved(claim(by_longest_link, gap, measure=measure), 3, lengths=lengths).gap == gap


@pytest.mark.parametrize(("lengths", "gap"), [((0, None), 2), ((0.5, 1.5), 1.5)])
def test_a_proof_where_the_cost_has_pieces(proved, lengths, gap):
    study = claim(two_of_least_total, gap, question={"k": 2, "minimize": "longest"})
    assert proved(study, networks=TWO_STAGES, lengths=lengths).gap == gap


def test_a_proof_with_several_alphas_and_versions(proved):
    versions = ["undirected-node", "directed-link"]
    assert proved("alpha", 3, 4, parallel=True, alphas=[0, 1 / 3], versions=versions).gap == 2


def test_a_question_with_constraints_states_its_rivals(proved):
    def within_two_links(trial):
        return by_longest_link(trial) if len(trial.net.links) == 3 else shortest(trial)

    study = claim(within_two_links, 2, question={"k": 1, "limits": {"hops": 2}})
    assert proved(study, 3).gap == 2


def at_the_source(trial):
    return {"links": [link for link, _, _ in trial.net.arcs_from["s"]]}


def test_proofs_of_counts(proved):
    assert proved(claim(at_the_source, 2, problem="min_cut", question={}), 3).gap == 2
    assert proved(claim(shortest, 2, problem="max_paths", question={}), 3, risks=1).gap == 2


def test_the_gap_of_a_report_can_be_given_as_the_bound(proved):
    keywords = {"networks": TWO_STAGES, "alphas": [0.5], **ONE_VERSION}
    assert proved("alpha", bound=worst_case("alpha", **keywords).gap, **keywords).gap == Fraction(
        4, 3
    )
    assert proved(claim(by_longest_link), 3, bound=Fraction(2)).gap == 2
    assert (
        measure_gaps(claim(shortest), FORK, bound=Fraction(7, 6), exact="auto").rows[0]["gap"] == 1
    )


def test_no_proof_is_written_for_a_bound_that_fails(tmp_path):
    report = worst_case(claim(by_longest_link, 1.9), 3, proof=tmp_path / "claim.json")
    assert report.verdict == "violated"
    assert not list(tmp_path.iterdir())


def test_a_proof_is_the_same_on_workers_and_after_resuming(tmp_path):
    files = [tmp_path / "one.json", tmp_path / "two.json"]
    for file in files:
        keywords = {"proof": file, "output": tmp_path / "rows.csv", **ONE_VERSION}
        worst_case("alpha", 3, alphas=[0.5], **keywords)
    assert files[0].read_text() == files[1].read_text()


@pytest.mark.parametrize(("study", "gap"), [("alpha", 2), ("alpha-plus", math.inf)])
def test_the_published_bounds_hold_for_every_alpha(proved, study, gap):
    assert proved(study, networks=TWO_STAGES, alphas="all", **ONE_VERSION).gap == gap


def test_a_bound_that_is_tight_at_one_third_only(proved):
    def bound(alpha):
        return 2 / (1 + alpha) + (3 * alpha - 1) ** 2

    proved("alpha", networks=TWO_STAGES, alphas="all", bound=bound, **ONE_VERSION)


@pytest.mark.parametrize("dent", [0.5, 0.37])
def test_a_bound_that_fails_only_between_the_ends(dent):
    def bound(alpha):
        return 2 / (1 + alpha) + (alpha - dent) ** 2 - 0.0001

    report = worst_case("alpha", networks=TWO_STAGES, alphas="all", bound=bound, **ONE_VERSION)
    row = report.counterexample.row
    assert abs(row["alpha"] - dent) < 0.01
    assert row["found"] / row["optimum"] > bound(row["alpha"])


@pytest.mark.parametrize("bound", [lambda a: 2 + math.sqrt(a), lambda a: 3 if a < 0.3 else 2])
def test_a_bound_that_is_no_rational_function_is_undecided(bound):
    report = worst_case("alpha", networks=FORK, alphas="all", bound=bound, **ONE_VERSION)
    assert report.verdict == "undecided"
    assert "test_worst_case_proofs.py" in str(report)


def test_an_algorithm_that_reads_alpha_is_undecided_for_all():
    def algorithm(trial):
        return None if 0.2 < trial.alpha < 0.3 else remove_and_find(trial)

    study = claim(algorithm, problem="pair", question={})
    assert worst_case(study, networks=FORK, alphas="all", **ONE_VERSION).verdict == "undecided"


def test_the_expected_ratio_of_a_random_path(proved):
    def draws(trial):
        return [trial.random(trial.paths(), [3, 1])]

    study = claim(draws, 9 / 4)  # the direct link has length 1, and the other two have 3
    report = proved(study, networks=FORK, lengths=(1, 3))
    assert (report.gap, report.worst.row["found"]) == (Fraction(9, 4), 2.25)
    assert measure_gaps(study, report.worst.network, exact="auto").rows[0]["gap"] == 2.25


def test_a_tie_does_not_know_the_draws_that_follow_it(proved):
    def guessing(trial):
        guess = trial.any([0, 1])
        return [trial.paths()[guess == trial.random([0, 1])]]

    assert proved(claim(guessing, 1.5), networks=FORK, lengths=(1, 1)).gap == 1.5


def test_comparisons_after_a_draw_refine_one_cell(proved):
    def best_of_two_draws(trial):
        return [trial.best([trial.random(trial.paths()), trial.random(trial.paths())])]

    assert proved(claim(best_of_two_draws, 9 / 4), networks=FORK, lengths=(1, 3)).gap == 2.25


@pytest.mark.parametrize(("factor", "gap"), [(0.5, 2), (3, 3)])
def test_a_number_may_lie_on_either_side_of_the_optimum(proved, factor, gap):
    def estimate(trial):
        return factor * trial.length(trial.shortest_path())

    assert proved(claim(estimate, gap), 3).gap == gap


def spanning_trees(_, trial):
    ends = trial.net.link_ends
    for links in combinations(ends, len(trial.net.nodes) - 1):
        graph = nx.MultiGraph([ends[link] for link in links])
        if len(graph) == len(trial.net.nodes) and nx.is_tree(graph):
            yield list(links)


def lightest_tree(_, trial):
    return min(map(trial.length, spanning_trees(None, trial)))


def tree_of_shortest_paths(trial):
    others = [node for node in trial.net.nodes if node != "s"]
    return {trial.shortest_path(between=("s", node))[-1] for node in others}


@pytest.mark.parametrize("side", [{"solutions": spanning_trees}, {"optimum": lightest_tree}])
def test_a_problem_of_ones_own(proved, side):
    study = claim(tree_of_shortest_paths, 5 / 3, problem=None, question=None, **side)
    report = proved(study, networks=FORK, lengths=(1, 3))
    assert report.gap == Fraction(5, 3)
    assert f"Trusted: Claim.{next(iter(side))} " in str(report)


def test_an_own_problem_may_maximise_and_its_answers_are_looked_up(proved):
    own = {"problem": None, "question": None, "solutions": spanning_trees, "sense": "max"}
    study = claim(lambda trial: ["s-a", "s-t"], 2, **own)
    assert proved(study, networks=FORK, lengths=(1, 3)).gap == 2
    wrong = worst_case(claim(lambda trial: ["s-a"], 9, **own), networks=FORK)
    assert wrong.counterexample.row["fault"] == "paths"


@pytest.mark.slow
def test_the_greedy_algorithm_for_the_most_disjoint_paths(proved):
    report = proved(claim(shortest_first, 3, **MOST_ROUTED), 3, demands=3)
    assert len(report.worst.row["demands"]) == 3
    assert report.worst.row["optimum"] == 3 * report.worst.row["found"]


def test_the_greedy_algorithm_loses_half_with_two_demands_and_unit_lengths(proved):
    cycle_with_a_tail = nx.to_graph6_bytes(nx.Graph([(0, 1), (1, 2), (2, 3), (3, 0), (3, 4)]))
    study = claim(shortest_first, 2, **MOST_ROUTED)
    assert proved(study, networks=cycle_with_a_tail, demands=2, lengths=(1, 1)).gap == 2


def test_dijkstra_for_the_fewest_colours(proved):
    report = proved(claim(fewest_colours, 2, **FEWEST_RISKS), 4, 4, labels=2)
    assert report.gap == 2
    assert {len(risks) for risks in report.worst.network.risks_of.values()} == {1}


@pytest.mark.parametrize("extras", [Extras(risks=2), Extras(labels=3), Extras(risks=1, demands=2)])
@pytest.mark.parametrize("ends", ["01 02 13 23", "01 01 01 12 23"])
def test_of_symmetric_placements_exactly_one_is_run(extras, ends):
    graph = Shape("", 4, tuple((int(u), int(v)) for u, v in ends.split()))
    links = range(len(graph.ends))

    def canonical(risks, demands):
        forms = []
        for name, order in product([(0, 1, 2, 3), (0, 2, 1, 3)], permutations(risks)):
            marked = [
                (sorted([name[u], name[v]]), [risk >> link & 1 for risk in order])
                for link, (u, v) in enumerate(graph.ends)
            ]
            forms.append(repr((sorted(marked), [(name[s], name[t]) for s, t in demands])))
        return min(forms)

    if extras.labels:
        colourings = product(range(extras.labels), repeat=len(links))
        families = [
            [sum(1 << e for e in links if own[e] == c) for c in set(own)] for own in colourings
        ]
    else:
        sets = range(1, 2 ** len(links))
        families = [own for size in range(extras.risks + 1) for own in combinations(sets, size)]
    demands = list(product(permutations(range(4), 2), repeat=extras.demands - 1))
    found = [
        canonical(own.shape.risks, own.demands) for own in placements(graph, extras, Deadline())
    ]
    assert sorted(found) == sorted({canonical(*own) for own in product(families, demands)})


@cache
def some_small_networks():
    shapes = [*Sizes.of(4, None, False, False, 2), *Sizes.of(4, 4, True, True, 1)]
    return [shape.network() for shape in random.Random(0).sample(shapes, 20)]


@pytest.mark.parametrize("disjoint", ["link", "node", "risk"])
@pytest.mark.parametrize(
    ("problem", "question"),
    [
        ("max_paths", {}),
        ("min_cut", {}),
        ("k_paths", {"k": 2, "minimize": "risks"}),
        ("disjoint_paths", {"minimize": "unrouted"}),
    ],
)
@pytest.mark.slow
def test_the_checkers_counts_agree_with_the_solvers(problem, question, disjoint):
    judge = Judge(claim(shortest, problem=problem, question=question)())
    for at, net in enumerate(some_small_networks()):
        pairs = [TerminalPair(*pair) for pair in permutations(net.nodes, 2)]
        demands = (pairs[at % len(pairs)], pairs[at // 3 % len(pairs)])
        trial = Trial(net, None, disjoint, demands=demands if judge.places_demands else ())
        listed = SmallCount(judge, trial, Deadline(), plain_question(judge))
        assert listed.solutions == PosedProblem(judge, trial, Deadline()).solutions, net.name


@pytest.mark.parametrize("wrong", [{"labels": 2, "risks": 1}, {"demands": 2}, {"alphas": "all"}])
def test_options_that_do_not_apply_are_refused(wrong):
    with pytest.raises(InputError):
        worst_case(claim(shortest), 3, **wrong)


def by_links_squared(trial):
    return [trial.best(trial.paths(), lambda path: len(path) ** 2 * trial.length(path))]


@pytest.mark.parametrize("lengths", [(0, None), (0, 1), (1 / 3, 2)])
def test_a_witness_without_zeros_and_ties(lengths):
    keywords = {"networks": DIAMOND, "lengths": lengths, "generic": 0.001}
    report = worst_case(claim(by_links_squared, 3), **keywords)
    assert "no zero length and no tie" in str(report)
    trial, row = Trial(report.worst.network), report.worst.row
    totals = [*map(trial.length, trial.paths()), *trial.net.lengths]
    assert len(set(totals)) == len(totals)
    assert min(totals) > lengths[0]
    found = trial.length(by_links_squared(trial)[0])
    assert found == pytest.approx(row["found"])
    assert found / row["optimum"] > report.gap - 0.001


def test_a_gap_that_needs_a_tie_says_so():
    def wrong_on_a_tie(trial):
        return [["s-t"]] if trial.length(["s-a"]) == trial.length(["a-t"]) else shortest(trial)

    keywords = {"networks": FORK, "lengths": (1, 3), "generic": 0.01}
    assert "such lengths is 1." in str(worst_case(claim(wrong_on_a_tie, 2), **keywords))
    assert "It has a zero length or a tie" in str(worst_case(claim(wrong_on_a_tie), **keywords))
    report = worst_case(claim(by_longest_link, 3), networks=DIAMOND, generic=0.01)
    assert "only ties that no change of the lengths can break" in str(report)


def test_the_command_writes_what_a_paper_and_its_referee_need(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    words = "worst-case alpha --nodes 3 --links 4 --parallel --alpha all --version undirected-link"
    files = "--proof claim.json --latex table.tex --plot gaps.svg --plot-witness witness.tex"
    assert run([*words.split(), *files.split(), "--workers", "1"]) == 0
    assert "2/(1+alpha)" in (tmp_path / "table.tex").read_text()
    assert "tikzpicture" in (tmp_path / "witness.tex").read_text()
    assert run(["verify", "claim.json", "--bundle", "referee"]) == 0
    assert "every alpha in [0, 1]" in capsys.readouterr().out
    command = [sys.executable, "-I", "-S", "worst_case.py", "claim.json"]
    printed = subprocess.run(command, cwd="referee", capture_output=True, text=True, check=True)
    assert printed.stdout.startswith("PROVED")
    assert "Trusted: " in printed.stdout
