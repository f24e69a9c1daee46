"""Where to draw a network's nodes, links and names."""

from collections import defaultdict

import numpy as np

from divpath.core.arrays import Floats
from divpath.core.errors import InputError
from divpath.core.network import Network

MOST_UNPLACED = 5_000  # nodes; a spring layout takes quadratic time
MOST_RESTARTED, STARTS = 12, 5  # a layout of up to so many nodes is the best of so many


def places(net: Network) -> Floats:
    """Return the position at which to draw each node.

    Nodes keep their coordinates. A node that has none is moved to the mean position of its
    neighbours. If the network has no coordinates at all, a layout is computed.
    """
    if net.xy is None:
        return _computed_layout(net)
    xy = net.xy.copy()
    unplaced = np.isnan(xy[:, 0])
    if unplaced.any():
        xy[unplaced] = np.nanmean(xy, axis=0)
        degree, arcs = net.links_at.sizes, net.incident
        unplaced &= degree > 0
        for _ in range(30):
            neighbour_sum = np.zeros_like(xy)
            np.add.at(neighbour_sum, net.ends[arcs.dart], xy[arcs.to])
            xy[unplaced] = neighbour_sum[unplaced] / degree[unplaced, None]
    return xy


def aspect(net: Network, xy: Floats) -> float:
    """Return the aspect ratio of the map: how much longer a unit of y is than a unit of x."""
    latitude = np.clip(xy[:, 1].mean(), -80, 80) if net.geographic else 0.0
    return float(1 / np.cos(np.radians(latitude)))


def _computed_layout(net: Network) -> Floats:
    """Return a spring layout, refined by Kamada and Kawai's method if small and connected."""
    if len(net.nodes) > MOST_UNPLACED:
        raise InputError(
            f"a network of over {MOST_UNPLACED:,} nodes needs coordinates to be drawn."
        )
    import networkx as nx

    graph = nx.empty_graph(len(net.nodes))
    graph.add_edges_from(net.ends.reshape(-1, 2).tolist())
    can_refine = 2 < len(graph) <= 500 and nx.is_connected(graph)

    def layout(seed: int) -> Floats:
        positions = nx.spring_layout(graph, seed=seed)
        if can_refine:
            positions = nx.kamada_kawai_layout(graph, pos=positions)
        return np.array([positions[node] for node in graph], np.float64)

    if not can_refine or len(graph) > MOST_RESTARTED:
        return layout(0)
    # One start can end in a local optimum, such as a cycle of four links that crosses itself.
    hops = nx.floyd_warshall_numpy(graph)
    return min(map(layout, range(STARTS)), key=lambda xy: _stress(xy, hops))


def _stress(xy: Floats, hops: Floats) -> float:
    """Return how far the drawn distances are from being proportional to the numbers of hops.

    It is rounded, so that the choice among equally good layouts does not depend on the machine.
    """
    one, other = np.triu_indices(len(xy), 1)
    stretch = np.linalg.norm(xy[one] - xy[other], axis=1) / hops[one, other]
    return round(float(stretch.std() / stretch.mean()), 2)


def lines(net: Network, xy: Floats) -> list[Floats]:
    """Return the points of each link, from its source to its target.

    A link follows its course if it has one. Parallel links without a course are drawn as parabolas,
    so that each can be seen.
    """
    drawn = list(xy[net.ends].reshape(-1, 2, 2))
    bundles = defaultdict(list)
    for link, (tail, head) in enumerate(net.ends.reshape(-1, 2).tolist()):
        if link in net.courses:
            drawn[link] = net.courses[link]
        else:
            bundles[min(tail, head), max(tail, head)].append(link)
    along = np.linspace(0, 1, 13)[:, None]
    for (low, high), links in bundles.items():
        if len(links) == 1:
            continue
        step = xy[high] - xy[low]
        perpendicular = step[::-1] * [-1, 1]
        spacing = min(0.5, 2 / len(links))
        for rank, link in enumerate(links):
            bow = (rank - (len(links) - 1) / 2) * spacing * perpendicular
            curve = xy[low] + along * step + along * (1 - along) * bow
            drawn[link] = curve if net.tails[link] == low else curve[::-1]
    return drawn
