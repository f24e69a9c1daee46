"""Where to draw a network's nodes, links and names."""

from collections import defaultdict

import numpy as np

from divpath.core.arrays import Floats
from divpath.core.errors import InputError
from divpath.core.network import Network

MOST_UNPLACED = 5_000  # nodes; a spring layout takes quadratic time


def places(net: Network) -> Floats:
    """The coordinates. A node without any goes among its neighbours."""
    if net.xy is None:
        return _invented(net)
    xy = net.xy.copy()
    if (lost := np.isnan(xy[:, 0])).any():
        xy[lost] = np.nanmean(xy, axis=0)
        degree, arcs = net.links_at.sizes, net.incident
        lost &= degree > 0
        for _ in range(30):
            pull = np.zeros_like(xy)
            np.add.at(pull, net.ends[arcs.dart], xy[arcs.to])
            xy[lost] = pull[lost] / degree[lost, None]
    return xy


def aspect(net: Network, xy: Floats) -> float:
    """How much longer a unit of y is than one of x."""
    latitude = np.clip(xy[:, 1].mean(), -80, 80) if net.geographic else 0.0
    return float(1 / np.cos(np.radians(latitude)))


def _invented(net: Network) -> Floats:
    if len(net.nodes) > MOST_UNPLACED:
        raise InputError(
            f"a network of over {MOST_UNPLACED:,} nodes needs coordinates to be drawn."
        )
    import networkx as nx

    graph = nx.empty_graph(len(net.nodes))
    graph.add_edges_from(net.ends.reshape(-1, 2).tolist())
    tidy = 2 < len(graph) <= 500 and nx.is_connected(graph)
    found = nx.spring_layout(graph, seed=0)
    if tidy:
        found = nx.kamada_kawai_layout(graph, pos=found)
    return np.array([found[node] for node in graph], np.float64)


def lines(net: Network, xy: Floats) -> list[Floats]:
    """Per link, its points from source to target. Parallel links bow apart."""
    drawn = list(xy[net.ends].reshape(-1, 2, 2))
    bundles = defaultdict(list)
    for link, (tail, head) in enumerate(net.ends.reshape(-1, 2).tolist()):
        if link in net.courses:
            drawn[link] = net.courses[link]
        else:
            bundles[min(tail, head), max(tail, head)].append(link)
    along = np.linspace(0, 1, 13)[:, None]
    for (low, high), links in bundles.items():
        step = xy[high] - xy[low]
        for rank, link in enumerate(links if len(links) > 1 else ()):
            bow = (rank - (len(links) - 1) / 2) * min(0.5, 2 / len(links)) * step[::-1] * [-1, 1]
            curve = xy[low] + along * step + along * (1 - along) * bow
            drawn[link] = curve if net.tails[link] == low else curve[::-1]
    return drawn
