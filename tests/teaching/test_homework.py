"""`divpath homework`: every student's instance differs, has the property, and has a proved key."""

import csv
import json
from pathlib import Path

import networkx as nx
import pytest

import divpath
from divpath.cli import run
from divpath.teaching import homework


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def no_figures(monkeypatch):
    """They take most of the time."""
    monkeypatch.setattr(homework, "_draw", lambda net, path: None)


def made(*words, folder="week"):
    """The rows of the key, each with its network."""
    assert run(["homework", *words, "-o", folder]) == 0
    rows = list(csv.DictReader(Path(folder, "key/key.csv").read_text().splitlines()))
    return [(row, divpath.read(f"{folder}/handout/{row['instance']}.json")) for row in rows]


def test_each_instance_has_a_gap_a_figure_and_a_certificate():
    instances = made("k-paths", "--count", "2", "--with", "gap")
    assert len(instances) == 2
    for row, net in instances:
        optimum = divpath.k_paths(net, method="exhaustive").value
        assert float(row["optimum"]) == optimum > float(row["lp_bound"])
        assert divpath.formulate("k_paths", net).lp_bound() == pytest.approx(float(row["lp_bound"]))
        assert Path(f"week/handout/{net.name}.png").read_bytes().startswith(b"\x89PNG")
        key = json.loads(Path(f"week/key/{net.name}.json").read_text())
        assert key["value"] == optimum
        assert not divpath.verify(net, key).trusted


def greedy_lengths(net):
    graph, lengths = nx.Graph(), []
    for link, ends in net.link_ends.items():
        graph.add_edge(*ends, link=link, length=net.link_lengths[link])
    while nx.has_path(graph, "s", "t"):
        length, nodes = nx.single_source_dijkstra(graph, "s", "t", weight="length")
        links = {graph.edges[pair]["link"] for pair in nx.utils.pairwise(nodes)}
        lost = links.union(*(net.links_of[risk] for link in links for risk in net.risks_of[link]))
        graph.remove_edges_from(net.link_ends[link] for link in lost)
        lengths.append(length)
    return lengths


@pytest.mark.usefixtures("no_figures")
def test_the_greedy_algorithm_fails_on_each():
    for row, net in made("k-paths", "--count", "3", "--with", "greedy"):
        lengths = greedy_lengths(net)
        assert len(lengths) < 2 or sum(lengths[:2]) > float(row["optimum"])
    for row, net in made("max-paths", "--count", "2", "--with", "greedy", folder="other"):
        assert len(greedy_lengths(net)) <= int(row["greedy"]) < int(row["optimum"])


@pytest.mark.usefixtures("no_figures")
def test_a_cut_above_the_count_comes_with_both_proofs():
    [(row, net)] = made("min-cut", "--count", "1", "--with", "cut", "--directed")
    assert net.directed
    count, cut = (
        json.loads(Path(f"week/key/001{end}.json").read_text()) for end in (".max-paths", "")
    )
    assert int(row["max_paths"]) == count["value"] < cut["value"] == int(row["optimum"])
    assert not divpath.verify(net, count).trusted + divpath.verify(net, cut).trusted


@pytest.mark.usefixtures("no_figures")
def test_the_instructors_own_test():
    Path("few_links.py").write_text("def test(net, s, t):\n    return len(net.links) == 11\n")
    instances = made("pair", "--alpha", "1/2", "--count", "2", "--with", "few_links.py:test")
    assert [len(net.links) for _, net in instances] == [11, 11]


@pytest.mark.usefixtures("no_figures")
def test_a_repeated_instance_is_drawn_again(monkeypatch):
    monkeypatch.setattr(homework, "fingerprint", lambda net, with_lengths: str(len(net.links)))
    assert len({len(net.links) for _, net in made("k-paths", "--count", "4")}) == 4


@pytest.mark.usefixtures("no_figures")
def test_a_larger_count_extends_the_folder_and_other_homework_is_kept(capsys):
    [(_, first)] = made("k-paths", "--count", "1")
    assert made("k-paths", "--count", "2")[0][1].to_dict() == first.to_dict()
    assert run(["homework", "k-paths", "--count", "2", "--seed", "1", "-o", "week"]) == 2
    assert "belongs to other homework" in capsys.readouterr().err
    assert divpath.read("week/handout/001.json").to_dict() == first.to_dict()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["k-paths", "--with", "gaps"], 'Did you mean "gap"'),
        (["min-cut", "--with", "greedy"], "does not go with min-cut"),
        (["k-paths", "--with", "never.py:test"], "none of 3 networks"),
        (["k-paths", "--count", "0"], "count"),
        (["k-paths", "--size", "9"], "size"),
        (["max-paths", "-k", "3"], "takes no --k"),
        (["pair"], "needs --alpha"),
    ],
)
def test_bad_input_leaves_nothing_behind(words, message, monkeypatch, capsys):
    monkeypatch.setattr(homework, "MOST_TRIES", 3)
    Path("never.py").write_text("def test(net):\n    return False\n")
    assert run(["homework", *words, "-o", "week"]) == 2
    assert message in capsys.readouterr().err
    assert not Path("week").exists()
