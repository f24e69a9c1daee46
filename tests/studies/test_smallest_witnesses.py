"""The smallest networks that attain the factor 2 at degree 4, and the additive 2."""

from functools import cache
from itertools import combinations, permutations, product

import networkx as nx
import pytest

import divpath
from divpath.studies import measure_gaps, small_networks, worst_case


def network(ends, risks, rotation=None):
    nodes = dict.fromkeys(node for pair in ends for node in pair)
    return divpath.Network.from_dict(
        {
            "format": "divpath/1",
            "source": "s",
            "target": "t",
            "nodes": [
                {"id": v} | ({"rotation": [str(e) for e in rotation[v]]} if rotation else {})
                for v in nodes
            ],
            "links": [{"id": str(e), "source": u, "target": v} for e, (u, v) in enumerate(ends)],
            "risks": [{"id": f"r{n}", "links": [str(e) for e in r]} for n, r in enumerate(risks)],
        }
    )


def test_two_forks_attain_the_factor_2():
    ends = 2 * ["sa"] + 2 * ["at"] + 2 * ["sb"] + 2 * ["bt"]
    forks = [network(ends, [(0, a), (4, b)]) for a in (2, 3) for b in (6, 7)]
    assert worst_case("degree-4", networks=forks).gap == 2


def embeddings(ends):
    """Each plane rotation system, but for renaming parallel links; with each link's two faces."""
    nodes, rings = sorted({node for pair in ends for node in pair}), []
    for v in nodes:
        first, *rest = [e for e, pair in enumerate(ends) if v in pair]
        rings.append(
            [
                (first, *order)
                for order in permutations(rest)
                if all(
                    a < b
                    for a, b in combinations(order, 2)
                    if ends[a] == ends[b] and ends[a][0] == v
                )
            ]
        )
    for chosen in product(*rings):
        ring, face = dict(zip(nodes, chosen, strict=True)), {}
        for start in ((e, v) for e, pair in enumerate(ends) for v in pair):
            e, v = start
            while (e, v) not in face:
                face[e, v] = start
                v = ends[e][ends[e][0] == v]
                e = ring[v][ring[v].index(e) - 1]
        if len(set(face.values())) == len(ends) - len(nodes) + 2:
            yield ring, [[face[e, v] for v in pair] for e, pair in enumerate(ends)]


def cross(one, other, ring):
    for v in one.keys() & other.keys():
        low, high = sorted(ring[v].index(e) for e in one[v])
        if sum(low < ring[v].index(e) < high for e in other[v]) == 1:
            return True
    return False


def is_connected(pairs):
    reached = set(pairs[0])
    for pair in pairs * len(pairs):
        if not reached.isdisjoint(pair):
            reached.update(pair)
    return all(reached.issuperset(pair) for pair in pairs)


def regions_with_a_gap_of_2(ends, ring, faces, count):
    """Regions that leave fewer than `count` non-crossing paths, and no cut of `count` items.

    Some region must join two paths of each such set, and it may as well be a path of the dual.
    """
    graph = nx.MultiGraph([(u, v, e, {}) for e, (u, v) in enumerate(ends)])
    paths = {
        frozenset(e for *_, e in path): {a[1]: (a[2], b[2]) for a, b in nx.utils.pairwise(path)}
        for path in nx.all_simple_edge_paths(graph, "s", "t")
    }
    sets = [
        chosen
        for chosen in combinations(paths, count)
        if not any(p & q or cross(paths[p], paths[q], ring) for p, q in combinations(chosen, 2))
    ]
    regions = [
        frozenset(links)
        for size in range(2, len({face for pair in faces for face in pair}) + 1)
        for links in combinations(range(len(ends)), size)
        if is_connected([faces[e] for e in links])
    ]
    singles = [frozenset([e]) for e in range(len(ends))]

    def joins(region, chosen):
        return sum(bool(region & path) for path in chosen) > 1

    @cache
    def extend(family):
        for items in combinations([*family, *singles], count):
            if all(path & frozenset().union(*items) for path in paths):
                return None
        for chosen in sets:
            if not any(joins(region, chosen) for region in family):
                joining = [region for region in regions if joins(region, chosen)]
                least = [r for r in joining if not any(other < r for other in joining)]
                return next(filter(None, (extend(family | {region}) for region in least)), None)
        return family

    return extend(frozenset())


def gaps_of_2(net):
    ends = sorted(tuple(sorted(pair)) for pair in net.to_networkx().edges())
    for count in range(2, divpath.max_paths(net).value):
        for ring, faces in embeddings(ends):
            if family := regions_with_a_gap_of_2(ends, ring, faces, count):
                yield network(ends, family, ring)


@pytest.mark.slow
def test_no_regions_on_8_links_attain_the_additive_2():
    # A node of two links can be contracted, and 8 links have at most 5 nodes of three.
    for net in small_networks(5, 8, parallel=True):
        if min(degree for _, degree in net.to_networkx().degree) >= 3:
            assert not list(gaps_of_2(net)), net.name


def test_9_links_attain_it():
    found = next(gaps_of_2(network(3 * ["sa", "ab", "bt"], [])))
    (row,) = measure_gaps("additive", found).rows
    assert (row["found"], row["optimum"], row["cut"]) == (1, 3, 3)
