from random import Random

import networkx as nx
import pytest

import divpath
from divpath.studies import audit
from tests.plane import random_plane
from tests.support import network, seeds

RING = network("a-b b-c c-d d-a d-e", {"duct": "a-b d-a"})


@pytest.mark.parametrize("seed", seeds(3))
@pytest.mark.slow
def test_counts_and_culprits_are_those_of_brute_force(seed):
    net = random_plane(Random(seed), 6, 9, 3)
    graph, report = net.to_networkx(), audit(net)
    failures = {("risks", risk["id"]): risk["links"] for risk in net.to_dict()["risks"]}
    failures |= {("links", link): [link] for link in net.links}
    assert len(report.rows) == 15
    for row in report.rows:
        ends = row["source"], row["target"]
        assert row["paths"] == divpath.max_paths(net, *ends, method="exhaustive").value
        for (kind, name), lost in failures.items():
            left = nx.subgraph_view(graph, filter_edge=lambda u, v, k, lost=lost: k not in lost)
            assert (name in row[kind]) == (not nx.has_path(left, *ends))


def test_culprits_are_ranked():
    report = audit(RING, disjoint="node")
    assert [tuple(culprit.values()) for culprit in report.culprits] == [
        ("risk", "duct", 4),
        ("link", "d-e", 4),
        ("node", "d", 3),
    ]
    assert len(report.unprotected) == 7


def test_ignored_risks_are_listed_and_not_blamed():
    [row] = audit(RING, [("a", "c")], ignore_unavoidable=True).rows
    assert (row["paths"], row["risks"], row["ignored_risks"]) == (2, [], ["duct"])


def test_a_directed_network_has_ordered_pairs_and_may_have_no_path():
    report = audit(network("a-b a-b'", directed=True))
    assert [(row["source"], row["paths"]) for row in report.rows] == [("a", 2), ("b", 0)]
    assert report.unprotected == report.rows[1:]


def test_unbounded_and_undecided_pairs_are_not_called_unprotected():
    free = audit(RING, [("b", "e")], disjoint="risk")
    late = audit(RING, [("b", "d")], time_limit=0)
    assert (free.to_dict()["unbounded"], free.unprotected, free.undecided) == (1, [], [])
    assert (late.unprotected, late.undecided) == ([], late.rows)


def test_a_disk_has_one_name_for_all_pairs():
    xy = {"a": (0, 0), "b": (0, 9), "m": (9, 5), "c": (18, 0), "d": (18, 9)}
    report = audit(network("a-b a-m b-m m-c m-d c-d", xy=xy), disks=1)
    assert report.culprits[0] == {"kind": "risk", "id": "disk on all links of m", "pairs": 4}
    assert "within 3 of the pair's nodes" in report.notes[0]


def test_an_audit_of_a_changed_network_does_not_resume(tmp_path):
    first = audit(RING, output=tmp_path / "rows.csv")
    assert audit(RING, output=tmp_path / "rows.csv").rows == first.rows
    with pytest.raises(divpath.InputError, match="other input or options"):
        audit(network("a-b b-c c-d d-a d-e"), output=tmp_path / "rows.csv")


@pytest.mark.parametrize(
    ("demands", "message"),
    [
        ([("a", "b"), ("a", "z")], 'demand 2: there is no node "z"'),
        ([("a", "a")], "demand 1: the source and the target are the same"),
        (["ab"], "not a source and a target"),
        ([], "no pair"),
    ],
)
def test_bad_demands_are_refused(demands, message):
    with pytest.raises(divpath.InputError, match=message):
        audit(RING, demands)


def test_the_frame_has_a_row_for_each_pair():
    report = audit(RING, [("a", "c"), ("b", "d")])
    frame = report.to_frame()
    assert frame[["source", "paths", "risks"]].values.tolist() == [["a", 1, ["duct"]], ["b", 2, []]]


def test_an_audit_warns_of_disks_that_hit_nothing():
    with pytest.warns(divpath.InputWarning, match="hit none of the 18 links"):
        audit(divpath.read("topohub:sndlib/polska"), [("Gdansk", "Krakow")], disks=5000)


def test_a_report_shows_itself_and_needs_routes_for_a_page(tmp_path):
    report = audit(RING, [("a", "c")])
    shown = report._repr_html_()
    assert all(part in shown for part in ("1 of 1 pair unprotected", "risk duct", "image/png"))
    with pytest.raises(divpath.InputError, match="routes=True"):
        report.write_html(tmp_path / "audit.html")


def test_the_notes_say_what_the_clearance_shields_and_how_to_compare_radii():
    net, pair = divpath.read("topohub:sndlib/nobel-eu"), ("Paris", "Berlin")
    risks = divpath.hazards.with_disks(net, 300, protect=pair).to_dict()["risks"]
    shielded = 1 - len({link for risk in risks for link in risk["links"]}) / len(net.links)
    first, second = audit(net, [pair], disks=300).notes
    assert first.endswith(f"shields about {shielded:.0%} of the links.")
    assert "To compare radii" in second
    assert len(audit(net, [pair], disks=300, clearance=900).notes) == 1


@pytest.mark.parametrize("non_crossing", [False, True])
def test_several_radii_have_one_clearance_and_give_the_stretch(tmp_path, non_crossing):
    net = divpath.read("topohub:sndlib/polska")
    pairs = [("Gdansk", other) for other in ("Krakow", "Wroclaw", "Rzeszow", "Poznan")]
    asked = {"disks": [60, 20], "non_crossing": non_crossing, "output": tmp_path / "rows.csv"}
    report = audit(net, pairs, **asked)
    assert [row["radius"] for row in report.rows] == [20] * 4 + [60] * 4
    for row in report.rows:
        ends = row["source"], row["target"]
        shaken = divpath.hazards.with_disks(net, row["radius"], protect=ends, clearance=180)
        assert row["paths"] == divpath.max_paths(shaken, *ends, non_crossing=non_crossing).value
        assert row["shortest"] == pytest.approx(divpath.k_paths(net, *ends, 1).value)
        assert row["stretch"] == pytest.approx(sum(row["lengths"]) / row["paths"] / row["shortest"])
    means = report.to_frame().groupby("radius").stretch.mean().tolist()
    assert [one["stretch"] for one in report.by_radius] == pytest.approx(means)
    assert audit(net, pairs, **asked).rows == report.rows


@pytest.mark.parametrize("disks", [[], [10, None], [10, -1], [10, "20"], "10"])
def test_radii_must_be_numbers(disks):
    with pytest.raises(divpath.InputError, match="radius"):
        audit(divpath.read("topohub:sndlib/polska"), disks=disks)


@pytest.mark.parametrize("disks", [60, [20, 60]])
def test_a_plot_fits_a_column(disks):
    report = audit(divpath.read("topohub:sndlib/polska"), disks=disks, clearance=100)
    figure = report.draw(width=3.5).get_figure(root=True)
    figure.draw_without_rendering()
    assert figure.get_tightbbox().width <= 3.5
