"""`Part` and `find_risks`, against brute force; and the replacement theorem."""

from collections import defaultdict
from itertools import chain, combinations, pairwise, permutations, product
from random import Random

import networkx as nx
import pytest

import divpath
from benchmarks.parts import split_crossing
from divpath import InputError
from divpath.algorithms.colored.structure import structure
from divpath.gadgets import Part, find_risks, part_search
from divpath.gadgets.passage import other_exits, side_by_side
from tests.support import network, seeds

PORTS = ["a", "b", "c", "d"]
STAR = "x-a x-b x-c x-d"
STRAIGHT = [[("a", "b")], [("c", "d")]]


def random_part(rng, ports=PORTS, directed=False, disjoint="link", inner="xyz"):
    links = [
        f"{port}-{node}" if position % 2 == 0 else f"{node}-{port}"
        for position, (port, node) in enumerate(zip(ports, rng.choices(inner, k=9), strict=False))
    ]
    possible = [f"{u}-{v}" for u, v in permutations(inner, 2)]
    links += rng.sample(possible, rng.randint(1, min(4, len(possible))))
    risks = {f"r{n}": " ".join(rng.sample(links, 2)) for n in range(rng.randint(0, 3))}
    return Part(network(" ".join(links), risks, directed=directed), ports, disjoint=disjoint)


def unordered(passage):
    return frozenset(frozenset(map(frozenset, path)) for path in passage if path)


def brute_force(part, k):
    """Give each link to one path or to none. Each path's links must be lines between ports."""
    net, found = part.net, set()
    ways = []
    for size in range(len(net.links) + 1):
        for links in combinations(net.links, size):
            graph = nx.MultiDiGraph([net.link_ends[link] for link in links])
            if any(degree != (1 if n in part.ports else 2) for n, degree in graph.degree):
                continue
            if net.directed and any(
                degree > 1 for _, degree in [*graph.in_degree, *graph.out_degree]
            ):
                continue
            pairs = [set(part.ports) & nodes for nodes in nx.weakly_connected_components(graph)]
            items = {*links, *(risk for link in links for risk in net.risks_of[link])}
            if all(pairs):
                ways.append((pairs, items | (set(graph) if part.disjoint == "node" else set())))
    for chosen in product(ways, repeat=k):
        if all(one[1].isdisjoint(other[1]) for one, other in combinations(chosen, 2)):
            found.add(unordered(pairs for pairs, _ in chosen))
    return found


@pytest.mark.parametrize("directed", [pytest.param(False, marks=pytest.mark.slow), True])
@pytest.mark.parametrize("disjoint", ["link", "node"])
def test_passages_agree_with_brute_force(directed, disjoint):
    for seed in seeds(4):
        rng = Random(seed)
        ports, k = ("abcdef", 3) if seed % 2 else ("abcd", 2)
        part = random_part(rng, list(ports), directed, disjoint, "xy" if seed % 2 else "xyz")
        expected, listed = brute_force(part, k), part.passages(k)
        assert set(map(unordered, listed)) == expected
        assert len(listed) == len(expected)
        for _ in range(30):
            shuffled, passage = rng.sample(ports, len(ports)), [[] for _ in range(k)]
            for pair in list(zip(shuffled[::2], shuffled[1::2], strict=True))[: rng.randint(1, 3)]:
                rng.choice(passage).append(pair)
            assert part.allows(passage) == (passage in listed) == (unordered(passage) in expected)


def attached(part, outer_links, outer_risks, at):
    """The part, with each port identified with a node of an outer network."""
    document = network(outer_links, outer_risks, directed=part.net.directed).to_dict()
    own = part.net.to_dict()
    document["nodes"] += [node for node in own["nodes"] if node["id"] not in at]
    for link in own["links"]:
        ends = {end: at.get(link[end], link[end]) for end in ("source", "target")}
        document["links"].append(link | ends)
    return divpath.Network.from_dict(document | {"risks": document["risks"] + own["risks"]})


@pytest.mark.parametrize("directed", [False, True])
def test_parts_with_the_same_passages_can_replace_each_other(directed):
    rng, alike, answers = Random(1), defaultdict(list), set()
    for _ in seeds(120):
        part = random_part(rng, directed=directed)
        alike[tuple(part.passages(2))].append(part)
    for one, other in chain.from_iterable(pairwise(parts[:4]) for parts in alike.values()):
        links = ["s-p", "s-q", "u-t", "v-t", *rng.sample(["p-u", "v-p", "u-q", "p-q"], 1)]
        risks = {"outer": " ".join(rng.sample(links, 2))}
        at = dict(zip(PORTS, [rng.choice("ps"), "u", "q", rng.choice("vvu")], strict=True))
        nets = (attached(part, " ".join(links), risks, at) for part in (one, other))
        first, second = (
            divpath.k_paths(net, "s", "t", minimize=None, method="exhaustive").status
            for net in nets
        )
        assert first == second
        answers.add(first)
    assert answers == {"feasible", "infeasible"}


def test_one_path_passes_no_node_twice():
    part = Part(network(STAR), PORTS)
    assert part.allows(STRAIGHT)
    assert not part.allows([[("a", "b"), ("c", "d")]])
    assert not part.allows([[("a", "b")], [("a", "c")]])
    assert not part.allows([[("a", "a")]])
    assert part.allows([[], []])


def test_the_table_and_the_picture(tmp_path):
    found = Part(network("a-x c-x x-b x-d", {"r": "a-x x-b"}, directed=True), PORTS).passages()
    assert found.maximal == [
        ((("a", "d"),), ()),
        ((("c", "b"),), ()),
        ((("a", "b"),), (("c", "d"),)),
    ]
    assert found.to_frame()["path 2"].tolist() == [""] * 5 + ["c,d"]
    assert "a,b & c,d & yes" in found.to_latex()
    assert "<img" in found._repr_html_()
    assert len(found.draw(tmp_path / "part.svg").child_axes) == 3
    assert found == Part(found.part.net, PORTS[::-1]).passages()


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: Part(network(STAR), ["a", "x"]), '"x" has 4 links'),
        (lambda: Part(network(STAR), ["a", "a"]), "listed twice"),
        (lambda: Part(network(STAR), "ab"), "list of nodes"),
        (lambda: Part(network(STAR), PORTS).allows([[("a", "x")]]), '"x" is not a port'),
        (lambda: Part(network(STAR), PORTS).allows([("a", "b")]), "a list of pairs"),
        (lambda: Part(network(STAR), PORTS).passages(0), "k must be"),
        (lambda: find_risks(Part(network(STAR), PORTS), STRAIGHT, []), "a list of pairs"),
        (lambda: find_risks(network(STAR), [], []), "expected a divpath.gadgets.Part"),
        (lambda: find_risks(*split_crossing(20), links_per_risk=9), "far too large"),
    ],
)
def test_bad_input(action, message):
    with pytest.raises(InputError, match=message):
        action()


def test_a_large_part_is_asked_about_one_passage():
    graph = nx.grid_2d_graph(12, 12)
    graph.add_edges_from(zip(PORTS, [(0, 0), (0, 11), (11, 0), (11, 11)], strict=True))
    assert Part(divpath.read(graph), PORTS, disjoint="node").allows(STRAIGHT)


def test_a_large_part_is_refused(monkeypatch):
    monkeypatch.setattr(part_search, "MOST_STEPS", 100)
    with pytest.raises(InputError, match="too large to try every way"):
        split_crossing(3)[0].passages()


@pytest.mark.parametrize("star", [True, False])
def test_find_risks_agrees_with_trying_every_set_of_risks(star):
    """With one risk on a link at most, the sets of risks of two links are the matchings."""
    outcomes = set()
    for seed in {*seeds(6), 5}:  # Seed 5 asks the impossible, and is needed at every scale.
        rng, directed = Random(seed), seed % 3 == 0
        links = "a-x c-x x-y x-y' y-b y-d"
        bare = Part(network(links, directed=directed), PORTS)
        pairs = combinations(links.split(), 2)
        pairs = [(e, f) for e, f in pairs if not star or set(e) & set(f) & set("xy")]
        wanted = rng.sample([passage for passage in bare.passages() if passage[1]], 2)
        allowed, forbidden = wanted[: seed % 2], wanted[seed % 2 :]
        forbidden += [[[("a", "b")]]] if seed == 5 else []
        least = None
        for risks in chain.from_iterable(combinations(pairs, count) for count in range(4)):
            if least is None and len(set(chain(*risks))) == 2 * len(risks):
                named = {f"r{n}": " ".join(risk) for n, risk in enumerate(risks)}
                part = Part(network(links, named, directed=directed), PORTS)
                if all(map(part.allows, allowed)) and not any(map(part.allows, forbidden)):
                    least = 2 * len(risks)
        found = find_risks(bare, allowed, forbidden, star=star, risks_per_link=1)
        assert (found.status, found.memberships) == ("found" if least else "none", least or 0)
        outcomes.add(found.status)
    assert outcomes == {"found", "none"}


@pytest.mark.parametrize(("epc", "cpe"), [(2, 3), (3, 2)])
def test_the_crossing_at_degree_seven(epc, cpe):
    found = find_risks(*split_crossing(3), links_per_risk=epc, risks_per_link=cpe)
    shape = structure(found.part.net)
    assert (shape.star, shape.epc, shape.cpe, shape.max_degree) == (True, epc, cpe, 7)


def test_the_crossing_has_no_risks_with_epc_and_cpe_two():
    assert {find_risks(*split_crossing(count)).status for count in (3, 4, 5)} == {"none"}


def test_two_nodes_of_degree_five_make_no_switch():
    """At degree 6 one node does. Here each of two has three ports, and two links join them."""
    e, f, h = ("e1", "e2"), ("f1", "f2"), ("h1", "h2")
    ports, allowed = e + f + h, [side_by_side(h, e), side_by_side(h, f)]
    for at_x in combinations(ports, 3):
        links = [f"{'x' if port in at_x else 'y'}-{port}" for port in ports]
        part = Part(network(" ".join([*links, "x-y", "x-y'"])), ports)
        limits = {"links_per_risk": None, "risks_per_link": None}
        assert find_risks(part, allowed, other_exits(ports, h, [e, f]), **limits).status == "none"


def test_old_risks_are_replaced_and_no_time_is_unknown():
    part = Part(network(STAR, {"old": "x-a x-c"}), PORTS)
    assert find_risks(part, [STRAIGHT], []).part.net.links_of == {}
    assert find_risks(part, [STRAIGHT], [], time_limit=0).status == "unknown"
    assert find_risks(part, [STRAIGHT], [STRAIGHT]).status == "none"
