"""Networks whose answers are known from elsewhere."""

import csv
from functools import cache

import pytest

from divpath import formulate, k_paths, max_paths, min_cut, pair, read, with_disks
from tests.support import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::divpath.InputWarning")
opened = cache(read)


def rows(folder):
    with (folder / "answers.csv").open(newline="") as file:
        found = list(csv.DictReader(file))
    assert found
    return found


def optimum(result):
    assert result.status in ("optimal", "infeasible")
    return "" if result.value is None else f"{result.value:g}"


def test_backbones(shared_data):
    for row in rows(shared_data / "backbones"):
        net = opened(shared_data / "backbones" / row["file"], length="hops")
        question, common = (net, row["source"], row["target"]), {"ignore_unavoidable": True}
        apart = max_paths(*question, non_crossing=True, **common)
        assert row == row | {
            "unavoidable_risks": str(len(apart.ignored_risks)),
            "non_crossing": optimum(apart),
            "max_paths": optimum(max_paths(*question, **common)),
            "min_cut": optimum(min_cut(*question, **common)),
            "shortest_pair_hops": optimum(k_paths(*question, 2, **common)),
        }


def test_link_tables(shared_data):
    for row in rows(shared_data / "link-tables"):
        net = opened(shared_data / "link-tables" / row["file"], directed=True)
        question = net, row["source"], row["target"]
        assert optimum(k_paths(*question, 2)) == row["shortest_pair_cost"]
        assert row["max_paths"] in ("", optimum(max_paths(*question)))


def test_the_papers_own_format(shared_data):
    net = opened(shared_data / "formats" / "eu_network.grf")
    apart = max_paths(net, non_crossing=True, ignore_unavoidable=True)
    assert (optimum(apart), optimum(min_cut(net, ignore_unavoidable=True))) == ("1", "2")


def test_published_risks_that_are_not_regions(shared_data):
    net = opened(shared_data / "formats" / "us-24.scattered-risks.lgf")
    for s, t in zip(net.nodes[:6], net.nodes[-6:], strict=True):
        for solve in (max_paths, min_cut):
            results = [solve(net, s, t, ignore_unavoidable=True, method=m) for m in ("auto", "ilp")]
            assert optimum(results[0]) == optimum(results[1])


def named_instances():
    """The rows of the table in instances/README.md."""
    lines = (ROOT / "instances" / "README.md").read_text().splitlines()
    return [
        [cell.strip(" `") for cell in line.split("|")[1:6]] for line in lines if ".json` |" in line
    ]


@pytest.mark.parametrize("method", ["auto", "ilp", "exhaustive"])
@pytest.mark.parametrize("row", named_instances(), ids=lambda row: row[0])
def test_named_instances(row, method):
    net = read(ROOT / "instances" / row[0])
    results = [solve(net, method=method) for solve in (max_paths, min_cut, k_paths)]
    results.append(pair(net, None, None, 0, method=method))
    assert [float(cell) for cell in row[1:]] == pytest.approx([r.value for r in results], abs=0.005)


def test_every_named_instance_is_listed():
    files = sorted(path.name for path in (ROOT / "instances").glob("*.json"))
    assert sorted(row[0] for row in named_instances()) == files


def test_a_map_with_crossings(solver):
    net = opened("topohub:sndlib/germany50")
    for s, t in [("Hamburg", "Muenchen"), ("Koeln", "Berlin")]:
        question = with_disks(net, 25, protect=[s, t]), s, t
        for solve in (max_paths, min_cut, k_paths):
            program = solve(*question, method="ilp", solver=solver)
            assert optimum(solve(*question)) == optimum(program)


@pytest.mark.parametrize("disjoint", ["link", "node"])
@pytest.mark.slow
def test_pair_proves_optima_on_a_gabriel_graph_of_500_nodes(disjoint):
    net = opened("topohub:gabriel/500/0")
    for s, t in [(3, 400), (77, 250)]:
        question = net, net.nodes[s], net.nodes[t]
        results = [pair(*question, alpha, disjoint=disjoint) for alpha in (0, 0.5)]
        assert [result.status for result in results] == ["optimal"] * 2
    program = pair(*question, 0.5, disjoint=disjoint, method="ilp")
    assert program.value == pytest.approx(results[1].value)


def test_without_the_ordering_the_model_discounts_the_longer_path(solver):
    net = read(ROOT / "instances" / "alpha-tight.json")
    program = formulate("pair", net, alpha=0.25)
    assert program.solve(solver).objective == 52 + 0.25 * 52
    program.model.discounted_path_is_shorter.deactivate()
    longer = pair(net, "s", "t", 0.25, discount="longer")
    assert program.solve(solver).objective == longer.value == 3 + 0.25 * 100
