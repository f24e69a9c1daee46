"""Two paths at degree 5 and the most paths at degree 4, against brute force."""

from collections import Counter
from itertools import chain, combinations, islice, permutations, product
from random import Random

import networkx as nx
import pytest

import divpath
from divpath import NotApplicableError
from divpath.algorithms.colored import node_splitting
from divpath.core.instance import pose
from tests.support import network, seeds


def brute_force(net):
    """The most disjoint paths, from the list of all simple paths."""
    graph = nx.MultiDiGraph([(tail, head, link) for link, tail, head in net.arcs])
    paths = nx.all_simple_edge_paths(graph, "s", "t") if "s" in graph and "t" in graph else ()
    taken = [items(net, [link for _, _, link in path]) for path in paths]

    def most(candidates):
        rests = ([b for b in candidates[:at] if not a & b] for at, a in enumerate(candidates))
        return max((1 + most(rest) for rest in rests), default=0)

    return most(taken)


def items(net, links):
    return {*links, *(risk for link in links for risk in net.risks_of[link])}


def require_disjoint_paths(net, paths):
    for darts in paths:
        tails, heads = net.nodes.take(net.ends[darts]), net.nodes.take(net.ends[darts ^ 1])
        assert ["s", *heads] == [*tails, "t"]
        assert len(set(tails)) == len(tails)
        assert not (net.directed and (darts % 2).any())
    for one, other in combinations(paths, 2):
        assert not items(net, net.links.take(one // 2)) & items(net, net.links.take(other // 2))


def check_two_paths(net):
    instance = pose(net, "s", "t")
    assert node_splitting.obstacle(instance, 2) is None
    paths = node_splitting.k_paths(instance, 2)
    assert (paths is not None) == (brute_force(net) >= 2), net.to_dict()
    require_disjoint_paths(net, paths or [])
    return paths is not None


def with_clashes(links, clashes, directed=False):
    risks = {f"r{number}": " ".join(pair) for number, pair in enumerate(clashes)}
    return network(" ".join(links), risks, directed=directed)


def chain_with_shortcuts(rng, degree, directed, width=2):
    """Parallel links along a line of nodes, and shortcuts past them: cut nodes come and go."""
    nodes = ["s", *(f"v{number}" for number in range(rng.randint(2, 6))), "t"]
    wanted = [(at, at + 1) for at in range(len(nodes) - 1) for _ in range(width)]
    wanted = [pair for pair in wanted if rng.random() < 0.96]
    for _ in range(12):
        at = rng.randrange(len(nodes) - 1)
        wanted.append((at, min(at + rng.choice([1, 2, 2, 3, 5]), len(nodes) - 1)))
    links, at_node, repeats = [], {node: [] for node in nodes}, Counter()
    for pair in wanted:
        tail, head = (nodes[at] for at in (pair if rng.random() < 0.95 else pair[::-1]))
        if max(len(at_node[tail]), len(at_node[head])) < degree:
            links.append(f"{tail}-{head}" + "'" * repeats[tail, head])
            repeats[tail, head] += 1
            at_node[tail].append(links[-1])
            at_node[head].append(links[-1])
    clashes = []
    for around in (around for around in at_node.values() if len(around) > 2):
        if rng.random() < 0.4:  # The last link, often a shortcut, is for a lone path only.
            clashes += [(around[-1], link) for link in around[:-1]]
        clashes += [rng.sample(around, 2) for _ in range(rng.choice([0, 0, 1, 1, 2]))]
    return with_clashes(links, clashes, directed) if at_node["s"] and at_node["t"] else None


@pytest.mark.parametrize("directed", [False, True])
def test_two_paths_agree_with_brute_force(directed):
    nets = (chain_with_shortcuts(Random(seed), 5, directed) for seed in seeds(40))
    assert set(map(check_two_paths, filter(None, nets))) == {True, False}


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.slow
def test_the_most_paths_agree_with_brute_force(directed):
    counts = set()
    drawn = seeds(300, may_shrink=False)
    nets = (chain_with_shortcuts(Random(seed), 4, directed, width=1) for seed in drawn)
    for net in filter(None, nets):
        paths = node_splitting.max_paths(pose(net, "s", "t"))
        assert len(paths) == brute_force(net), net.to_dict()
        require_disjoint_paths(net, paths)
        counts.add(len(paths))
    assert counts >= {1, 2, 3}


def small_graphs(inner):
    """Each multigraph of degree 5 at most with two links at each terminal, up to renaming."""
    nodes, seen = ["s", *"abcd"[:inner], "t"], set()
    pairs = list(combinations(nodes, 2))

    def grown(counts, degree):
        if len(counts) == len(pairs):
            yield counts, degree
            return
        pair = pairs[len(counts)]
        room = min((2 if node in "st" else 5) - degree[node] for node in pair)
        for count in range(room + 1):
            yield from grown([*counts, count], degree + Counter(dict.fromkeys(pair, count)))

    for counts, degree in grown([], Counter()):
        ends = [pair for pair, count in zip(pairs, counts, strict=True) for _ in range(count)]
        namings = (
            dict(zip(nodes, ["s", *order, "t"], strict=True)) for order in permutations(nodes[1:-1])
        )
        form = min(
            tuple(sorted(tuple(sorted(map(new.get, pair))) for pair in ends)) for new in namings
        )
        if min(degree[node] for node in nodes) >= 2 and form not in seen:
            seen.add(form)
            yield [
                "-".join(pair) + "'" * repeat
                for pair, count in zip(pairs, counts, strict=True)
                for repeat in range(count)
            ]


def different_clashes(links, renamings):
    """One set of clashes for each way in which a node can behave, up to these renamings."""
    pairs, found = list(combinations(links, 2)), {}
    meetings = [(one, other) for one, other in combinations(pairs, 2) if not {*one} & {*other}]
    for chosen in chain.from_iterable(combinations(pairs, size) for size in range(len(pairs) + 1)):
        clashing = {*chosen, *(pair[::-1] for pair in chosen)}
        possible = [two for two in meetings if clashing.isdisjoint(product(*two))]
        behaviours = (
            sorted(sorted(sorted(map(new.get, pair)) for pair in two) for two in possible)
            for new in renamings
        )
        found.setdefault(str(min(behaviours)), chosen)
    return list(found.values())


def small_networks(inner):
    """The graphs with every behaviour of each inner node. Each link gets a middle.

    At the first node, behaviours that differ only by exchanging parallel links count as one.
    """
    for links in small_graphs(inner):
        ends = {f"{end}-{at}": link[:3] for at, link in enumerate(links) for end in link[:3:2]}
        choices = []
        for node in "abcd"[:inner]:
            star = [half for half in ends if half[0] == node]
            orders = permutations(star) if node == "a" else [star]
            renamings = [dict(zip(star, order, strict=True)) for order in orders]
            parallel = [new for new in renamings if all(ends[e] == ends[new[e]] for e in star)]
            choices.append(different_clashes(star, parallel))
        for clashes in product(*choices):
            yield list(ends), list(chain(*clashes))


@pytest.mark.slow
def test_small_networks_with_every_behaviour_of_their_nodes():
    """``DIVPATH_TEST_SCALE=20`` takes them all; otherwise one in 20 of the larger ones."""
    step = max(1, 20 // len(seeds(1)))
    cases = chain(small_networks(1), islice(small_networks(2), 0, None, step))
    assert {check_two_paths(with_clashes(*case)) for case in cases} == {True, False}


@pytest.mark.parametrize("lost_at_a", [False, True])
@pytest.mark.parametrize("lost_at_b", [False, True])
def test_one_split_makes_the_next_node_a_cut_node(lost_at_a, lost_at_b):
    """If clashes at a rule out the shortcut past b, then both paths must pass b."""
    links = "s-a s-a' a-b a-b' a-t b-t b-t'"
    clashes = [("a-t", "a-b"), ("a-t", "a-b'")] if lost_at_a else []
    clashes += [("b-t", "b-t'"), ("a-b", "b-t"), ("a-b", "b-t'")] if lost_at_b else []
    assert check_two_paths(with_clashes(links.split(), clashes)) != (lost_at_a and lost_at_b)


def test_the_method_names_its_obstacle():
    net = network("s-v s-v' v-t v-t' v-t''", {"card": "s-v v-t"})
    assert divpath.k_paths(net, "s", "t", minimize=None, method="node-splitting").paths
    with pytest.raises(NotApplicableError, match='"v" has 5 links, more than 4'):
        divpath.max_paths(net, "s", "t", method="node-splitting")
