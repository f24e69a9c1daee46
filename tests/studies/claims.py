"""Small guarantees that the tests of worst cases share."""

from itertools import pairwise

import networkx as nx

from divpath.studies import Guarantee
from tests.support import network

DIAMOND = network("s-a s-b a-b a-t b-t", source="s", target="t")
FORK = network("s-t s-a a-t", source="s", target="t")


def claim(algorithm, bound=1, k=1, obstacle=lambda net: None, **members):
    """A guarantee about k shortest paths, unless the members say otherwise."""
    members = {"problem": "k_paths", "question": {"k": k}} | members
    members["algorithm"] = lambda _, trial: algorithm(trial)
    members["obstacle"] = lambda _, net: obstacle(net)
    members["bound"] = lambda _, trial: bound(trial) if callable(bound) else bound
    return type("Claim", (Guarantee,), {key: v for key, v in members.items() if v is not None})


def shortest(trial):
    path = trial.shortest_path()
    return path and [path]


def remove_and_find(trial):
    first = trial.shortest_path()
    second = trial.shortest_path(avoid=first)
    return second and [first, second]


def by_networkx(trial, k=2):
    graph, s, t, paths = trial.net.to_networkx(), trial.net.source, trial.net.target, []
    while len(paths) < k and nx.has_path(graph, s, t):
        paths.append([])
        for u, v in pairwise(nx.shortest_path(graph, s, t, "length")):
            link = min(graph[u][v], key=lambda key: graph[u][v][key]["length"])
            graph.remove_edge(u, v, link)
            paths[-1].append(link)
    return paths if len(paths) == k else None


def three_links_part(net):
    enough = nx.edge_connectivity(nx.Graph(net.to_networkx()), net.source, net.target) >= 3
    return None if enough else "two links part the terminals"


def shortest_first(trial):
    """The greedy algorithm for the most disjoint paths."""
    paths, used = [None] * len(trial.demands), []
    while True:
        waiting = [at for at, path in enumerate(paths) if path is None]
        routes = [(at, trial.shortest_path(used, between=trial.demands[at])) for at in waiting]
        best = trial.best([own for own in routes if own[1]], lambda own: trial.length(own[1]))
        if best is None:
            return paths
        paths[best[0]] = best[1]
        used += best[1]


def fewest_colours(trial):
    """Dijkstra's algorithm, with a node's set of colours in place of its distance."""
    net = trial.net
    offers, settled = [(set(), [], net.source)], set()
    while offers := [offer for offer in offers if offer[2] not in settled]:
        colours, path, node = trial.best(offers, lambda offer: len(offer[0]))
        if node == net.target:
            return [path]
        settled.add(node)
        for link, _, head in net.arcs_from[node]:
            offers.append((colours.union(net.risks_of[link]), [*path, link], head))
    return None


MOST_ROUTED = {"problem": "disjoint_paths", "question": {"minimize": "unrouted"}}
FEWEST_RISKS = {"question": {"k": 1, "minimize": "risks"}}
