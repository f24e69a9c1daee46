"""The user's own guarantees and families, and what a report shows."""

import json
import shutil

import networkx as nx
import pytest

import divpath
from divpath.studies import Guarantee, generate, measure_gaps
from tests.batch.tasks import shortest_first
from tests.support import ROOT, network

QUESTIONS = [
    ("max_paths", {"disjoint": "node"}),
    ("max_paths", {"avoid": ["v2"], "limits": {"hops": (1, 4)}}),
    ("min_cut", {}),
    ("min_cut", {"disjoint": "node"}),
    ("k_paths", {"k": 2}),
    ("k_paths", {"k": 2, "minimize": "risks"}),
    ("k_paths", {"k": 4, "minimize": "shared", "disjoint": "node"}),
]


def claim(answer, most=1, **members):
    methods = {"algorithm": lambda _, trial: answer(trial.net), "bound": lambda _, trial: most}
    return type("Claim", (Guarantee,), {"families": ["braid"], **methods, **members})


def complete(rng, size):
    return divpath.Network.from_networkx(nx.complete_graph(["s", "t", *"abcde"[: size + 2]]))


@pytest.mark.parametrize(("problem", "question"), QUESTIONS)
def test_an_exact_algorithm_has_no_gap_in_any_question(problem, question):
    def exact(net):
        result = getattr(divpath, problem)(net, **question)
        return result.cut if problem == "min_cut" else [path.links for path in result.paths]

    own = claim(exact, 0, problem=problem, question=question, measure="difference")
    report = measure_gaps(own, count=3, size=1, exact="auto")
    assert report.verdict == "holds"
    assert {row["gap"] for row in report.rows if row["verdict"] == "holds"} == {0}


def test_a_cut_is_checked_and_its_violation_is_shrunk():
    def at_the_source(net):
        return {"links": net.links.take(net.links_at.row(net.nodes.position(net.source)))}

    found = measure_gaps(claim(at_the_source, problem="min_cut"), count=4, exact="auto").worst
    assert (found.row["fault"], found.row["found"]) == ("gap", found.row["optimum"] + 1)
    assert found.row["links"] <= 3
    nothing = claim(lambda net: {"links": []}, problem="min_cut")
    assert measure_gaps(nothing, count=1, exact="auto").rows[0]["fault"] == "paths"


@pytest.mark.slow
def test_a_question_with_limits_is_checked_and_shrunk_with_its_attributes():
    document = network("s-a a-t s-b b-t s-c c-t", source="s", target="t").to_dict()
    for link in document["links"]:
        link["attributes"] = {"delay": 9 if "c" in link["id"] else 1}
    net, question = divpath.Network.from_dict(document), {"limits": {"delay": 5}}
    exact = claim(lambda net: divpath.max_paths(net, **question), question=question)
    assert measure_gaps(exact, net, exact="auto").rows[0]["found"] == 2
    careless = measure_gaps(claim(divpath.max_paths, question=question), net, exact="auto").worst
    assert (careless.row["fault"], careless.row["links"]) == ("paths", 1)


@pytest.mark.parametrize("study", ["additive", "degree-4"])
def test_the_worst_trial_comes_with_the_results_of_its_optima(study):
    worst = measure_gaps(study, count=2, size=1, exact="exhaustive", prove=True).worst
    assert list(worst.proofs) == ["optimum", "cut"][: 1 + (study == "additive")]
    for column, result in worst.proofs.items():
        assert (result.status, result.value) == ("optimal", worst.row[column])
        assert divpath.verify(worst.network, result.to_dict()).proved


def test_only_the_claim_says_which_networks_are_skipped():
    options = {"families": complete, "count": 1, "exact": "auto"}
    assert measure_gaps("additive", **options).verdict == "skipped"
    for search in (0, 10):
        report = measure_gaps("additive", algorithm=shortest_first, search=search, **options)
        assert report.verdict == "holds"
    planar = claim(divpath.max_paths, obstacle=lambda _, net: "not planar")
    assert measure_gaps(planar, **options).rows[0]["note"] == "not planar"


@pytest.mark.slow
def test_a_bound_may_depend_on_the_network_and_a_local_class_reaches_the_workers():
    own = claim(lambda net: divpath.k_paths(net, k=1), bound=lambda _, trial: len(trial.net.nodes))
    rows = measure_gaps(own, count=2, exact="auto", workers=2).rows
    assert [row["bound"] for row in rows] == [row["nodes"] for row in rows]


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({"problem": "maxpaths"}, 'Did you mean "max_paths"'),
        ({"question": {"disjoin": "node"}}, 'Did you mean "disjoint"'),
        ({"problem": "pair", "question": {"alpha": 1}}, "alphas"),
        ({"problem": "k_paths", "question": {"minimize": None}}, "something to minimize"),
        ({"families": []}, "names no families"),
        ({"families": [lambda rng, size: nx.Graph()]}, "returned Graph"),
        ({"families": [lambda rng, size: network("a-b")]}, "source and target"),
        ({"bound": lambda _, trial: None}, "must be a number"),
    ],
)
def test_a_faulty_claim_is_refused(members, message):
    with pytest.raises(divpath.InputError, match=message):
        measure_gaps(claim(divpath.max_paths, **members), count=1)


def test_a_family_is_the_same_by_its_name():
    by_name = generate("tests.studies.test_protocol:complete", 3)
    assert by_name.to_dict() == generate(complete, 3).to_dict()
    assert (by_name.name, by_name.source) == ("complete-3", "s")


def test_the_rows_of_the_users_algorithm_are_reused_with_a_warning(tmp_path):
    options = {"algorithm": shortest_first, "exact": "auto", "output": tmp_path / "rows.csv"}
    rows = measure_gaps("degree-4", count=2, **options).rows
    with pytest.warns(divpath.InputWarning, match="reusing 2 rows"):
        assert measure_gaps("degree-4", count=3, **options).rows[:2] == rows


@pytest.mark.filterwarnings("ignore:reusing")
@pytest.mark.parametrize(
    ("file", "study", "options"),
    [
        ("alpha.csv", "alpha", {"alphas": [0, 0.5], "versions": "directed-node"}),
        ("greedy.csv", "additive", {"algorithm": shortest_first}),
        ("greedy.jsonl", "degree-4", {"algorithm": shortest_first}),
    ],
)
def test_the_rows_of_the_first_release_resume(tmp_path, file, study, options):
    """That release wrote these files. They are never regenerated."""
    output, told = shutil.copy(ROOT / "tests" / "studies" / "released" / file, tmp_path), []
    options = {"count": 3, "exact": "auto", **options}
    report = measure_gaps(study, output=output, progress=lambda *n: told.append(n), **options)
    assert 3 * told[0][0] == 2 * told[0][1]
    assert report.rows == measure_gaps(study, **options).rows


@pytest.mark.parametrize("study", ["additive", "alpha-plus"])
def test_a_report_shows_itself(study):
    net = network("s-a a-t s-t", source="s", target="t", name="<b>")
    report = measure_gaps(study, net, exact="auto")
    for page in (report._repr_html_(), report.worst._repr_html_()):
        assert all(part in page for part in ("<table>", "<img", "&lt;b&gt;"))
    assert report.to_frame()["gap"].tolist() == [row["gap"] for row in report.rows]
    assert json.dumps(report.to_dict(), allow_nan=False)


def test_the_directed_version_keeps_what_the_links_carry():
    graph = nx.cycle_graph("satb")
    nx.set_edge_attributes(graph, 2, "delay")
    nx.set_edge_attributes(graph, 0.9, "availability")
    question = {"limits": {"delay": 4}}

    def exact(net):
        assert [link["availability"] for link in net.to_dict()["links"]] == [0.9] * 8
        return divpath.pair(net, alpha=1, **question)

    own = claim(exact, problem="pair", question=question, alphas=[1], versions=["directed-link"])
    assert measure_gaps(own, [divpath.read(graph)], s="s", t="t", exact="auto").verdict == "holds"


@pytest.mark.filterwarnings("error")
def test_links_that_a_version_doubles_bring_no_warning():
    net = divpath.read("topohub:sndlib/janos-us-ca")
    options = {"alphas": [0], "versions": ["directed-link"], "exact": "auto"}
    assert measure_gaps("alpha", [net], s="Charlotte", t="Philadelphia", **options).counts["holds"]
