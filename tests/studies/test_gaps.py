from dataclasses import replace

import pytest

import divpath
from divpath.cli import run
from divpath.studies import guarantees, measure_gaps
from tests.batch.tasks import shortest_first
from tests.support import ROOT, network

TIGHT = divpath.read(ROOT / "instances" / "tight-additive-gap.json")
SQUARE = network("s-a a-t s-b b-t s-t", {"duct": "s-a s-b"}, source="s", target="t")


def values(report):
    return [(row["found"], row["optimum"], row.get("cut")) for row in report.rows]


@pytest.mark.parametrize("study", ["additive", "alpha", "alpha-plus", "degree-4"])
def test_the_three_exact_sides_agree(study):
    few = {"alphas": 0.5, "versions": "undirected-node"} if "alpha" in study else {}
    reports = [
        measure_gaps(study, count=4, size=1, seed=1, exact=exact, **few)
        for exact in ("ilp", "exhaustive", "auto")
    ]
    assert values(reports[0]) == values(reports[1]) == values(reports[2])
    assert all(report.counts["holds"] == 4 for report in reports)
    assert reports[0].counterexample is None


def test_a_wrong_algorithm_gets_a_shrunken_counterexample():
    report = measure_gaps("additive", algorithm=shortest_first, bound=0, count=8, exact="auto")
    net, row = report.counterexample.network, report.counterexample.row
    assert (report.verdict, row["fault"]) == ("violated", "gap")
    assert len(net.links) < report.rows[row["task"]]["links"]

    def fails(net):
        return (
            len(shortest_first(net, "s", "t")) < divpath.max_paths(net, method="exhaustive").value
        )

    assert fails(net)
    document = net.to_dict()
    for at in range(len(net.risks)):
        fewer = document | {"risks": document["risks"][:at] + document["risks"][at + 1 :]}
        smaller = divpath.Network.from_dict(fewer)
        assert guarantees.Additive().obstacle(smaller) or not fails(smaller)


def test_a_search_finds_the_trap_that_the_start_does_not_hold():
    options = {"algorithm": shortest_first, "bound": 1, "exact": "auto"}
    start = network("s-a s-b a-b a-t b-t", source="s", target="t")
    assert measure_gaps("degree-4", start, **options).verdict == "holds"
    found = measure_gaps("degree-4", start, search=150, count=2, **options).counterexample
    assert found.row["found"] < found.row["optimum"]
    assert measure_gaps("degree-4", found.network, **options).verdict == "violated"


@pytest.mark.slow
def test_a_search_climbs_to_the_bound_and_shrinks():
    options = {"families": "mesh", "alphas": 0, "versions": "directed-link", "count": 2}
    start, end = (measure_gaps("alpha", search=n, exact="auto", **options) for n in (0, 100))
    assert start.worst.row["gap"] < 1.9 < end.worst.row["gap"] <= 2
    assert len(end.worst.network.links) < len(start.worst.network.links)


def test_climbs_start_from_every_network_and_one_without_a_gap_is_not_shrunk():
    nets = [network("a-b b-c a-c", name=name) for name in ("one", "other")]
    rows = measure_gaps("degree-4", nets, search=1, count=2, exact="auto").rows
    assert [(row["instance"].removesuffix("-edited"), row["optimum"] >= 2) for row in rows] == [
        ("one", True),
        ("other", True),
    ]


def test_a_right_algorithm_holds_with_a_bound_of_its_own():
    def exact(net, s, t, alpha, disjoint):
        return divpath.pair(net, s, t, alpha, disjoint=disjoint)

    report = measure_gaps("alpha", algorithm=exact, bound=lambda a: 1 + a, count=1, exact="auto")
    assert {(row["gap"], row["bound"] - row["alpha"]) for row in report.rows} == {(1, 1)}


@pytest.mark.parametrize(
    ("answer", "note"),
    [
        ([["s-a", "a-t"], ["s-b", "b-t"]], 'share risk "duct"'),
        ([["s-t"], ["s-t"]], 'share link "s-t"'),
        ([["s-a"]], "does not end at the target"),
        ([["s-a", "b-t"]], '"b-t" does not lead on from "a"'),
        ([["s-z"]], "not the id of a link"),
        ([["s", "a", "s"]], "visits"),
        ([[]], "is empty"),
    ],
)
def test_paths_are_checked(answer, note):
    [row] = measure_gaps("degree-4", SQUARE, algorithm=lambda *_: answer, exact="auto").rows
    assert (row["verdict"], row["fault"]) == ("violated", "paths")
    assert note in row["note"]


def test_paths_are_checked_in_the_version_that_is_asked():
    def by_links(net, s, t, alpha, disjoint):
        return divpath.pair(net, s, t, alpha).paths

    net = network("s-a s-a' a-t a-t' s-t:9", source="s", target="t")
    rows = measure_gaps("alpha", net, algorithm=by_links, alphas=1, exact="auto").rows
    assert {row["version"] for row in rows if row["fault"]} == {"directed-node", "undirected-node"}


@pytest.mark.parametrize(("answer", "fault"), [(None, "gap"), ([["s-t"]], "paths")])
def test_less_than_a_pair_is_a_violation(answer, fault):
    options = {"alphas": 0, "versions": "undirected-link", "exact": "auto"}
    report = measure_gaps("alpha", SQUARE, algorithm=lambda *_: answer, **options)
    assert report.counterexample.row["fault"] == fault


def test_a_crash_is_a_violation_and_is_shrunk():
    def fragile(net, s, t):
        return [][len(net.risks) - 1] if net.risks else divpath.max_paths(net)

    with pytest.warns(RuntimeWarning, match="(?s)crashed in 1 trial.*Traceback.*in fragile"):
        report = measure_gaps("additive", TIGHT, algorithm=fragile)
    assert repr(report) == "<GapReport additive: 1 crashed>"
    found = report.counterexample
    assert (found.row["fault"], found.row["links"], found.row["risks"]) == ("IndexError", 1, 1)


def test_an_algorithm_may_decline():
    def declining(net, s, t):
        raise divpath.NotApplicableError("not for me.")

    report = measure_gaps("additive", TIGHT, algorithm=declining)
    assert (report.verdict, report.worst, report.rows[0]["note"]) == ("skipped", None, "not for me")


def test_an_exact_side_that_is_beaten_is_a_violation(monkeypatch):
    def low(net, min_cut=divpath.min_cut, **options):
        return replace(min_cut(net, **options), value=0)

    monkeypatch.setitem(vars(divpath), "min_cut", low)
    assert measure_gaps("additive", TIGHT, exact="auto").rows[0]["fault"] == "optimum"


def test_out_of_time_is_undecided_and_is_tried_again(tmp_path):
    options = {"algorithm": shortest_first, "output": tmp_path / "rows.csv"}
    report = measure_gaps("additive", TIGHT, time_limit=0, **options)
    assert (report.verdict, report.counts["holds"], report.worst) == ("undecided", 0, None)
    assert measure_gaps("additive", TIGHT, **options).verdict == "holds"
    with pytest.raises(divpath.InputError, match="other input or options"):
        measure_gaps("additive", TIGHT, output=options["output"])


def test_pairs_are_sampled_and_disks_spare_them():
    net = divpath.read("topohub:sndlib/polska")
    report = measure_gaps("additive", net, disks=60, count=4, exact="auto")
    assert len({(row["source"], row["target"]) for row in report.rows}) == 4
    for row in report.rows:
        ends = row["source"], row["target"]
        assert row["cut"] == divpath.min_cut(divpath.with_disks(net, 60, protect=ends), *ends).value


def test_unavoidable_risks_can_be_set_aside():
    net = network("s-a a-t s-t", {"all": "s-a s-t"}, source="s", target="t")
    assert values(measure_gaps("additive", net)) == [(1, 1, 1)]
    assert values(measure_gaps("additive", net, ignore_unavoidable=True)) == [(2, 2, 2)]


def test_the_directed_version_has_both_arcs_under_the_same_risks():
    net = network("a-s t-a s-b b-t s-t:9", {"duct": "a-s b-t"}, source="s", target="t")
    rows = measure_gaps("alpha", net, alphas=1, exact="exhaustive").rows
    assert {(row["links"], row["optimum"]) for row in rows} == {(10, 11), (5, 11)}


@pytest.mark.parametrize(
    "keywords",
    [
        *({"count": 0}, {"seed": -1}, {"bound": -1}, {"exact": "flow"}, {"time_limit": -1}),
        *({"families": "mesh"}, {"alphas": 0.5}, {"disks": 5}, {"solver": "no-such-solver"}),
        *({"algorithm": lambda net: []}, {"algorithm": "greedy"}, {"networks": "file.json"}),
        *({"networks": TIGHT, "size": 3}, {"networks": TIGHT, "s": "nowhere"}),
    ],
    ids=lambda keywords: "-".join(keywords),
)
def test_bad_arguments_are_refused(keywords):
    with pytest.raises(divpath.InputError):
        measure_gaps("additive", **keywords)


@pytest.mark.slow
def test_a_report_goes_into_a_paper(tmp_path, capsys):
    table, figure = tmp_path / "gaps.tex", tmp_path / "gaps.pdf"
    study = ["gaps", "alpha", "--count", "1", "--alpha", "1/3", "--exact", "auto"]
    files = ["--latex", str(table), "--plot", str(figure), "--worst", str(tmp_path / "worst.json")]
    assert run([*study, "--version", "directed-link", *files]) == 0
    assert "0.333333 & 1.5000 &" in table.read_text()
    assert figure.read_bytes().startswith(b"%PDF")
