"""Random networks that are small enough to solve by hand, and can be drawn without crossings."""

from itertools import pairwise
from random import Random
from string import ascii_lowercase, ascii_uppercase

import networkx as nx

from divpath.core.network import Network

NODE_NAMES = [letter for letter in ascii_lowercase if letter not in "st"]


def grid_network(rng: Random, name: str, rows: int, columns: int, directed: bool) -> Network:
    """Return part of a grid with diagonals, between s on its left and t on its right.

    The lengths are 1 to 9, and each risk holds two or three links.
    """
    grid = [NODE_NAMES[column * rows : (column + 1) * rows] for column in range(columns)]
    middle = (rows - 1) / 2
    places = {"s": (0, middle), "t": (1.5 * (columns + 1), middle)}
    for x, column in enumerate(grid, 1):
        places |= {node: (1.5 * x, rows - 1 - y) for y, node in enumerate(column)}

    pairs = [("s", node) for node in grid[0]] + [(node, "t") for node in grid[-1]]
    for column in grid:
        for upper, lower in pairwise(column):
            if rng.random() < 0.5:
                pairs.append(rng.choice([(upper, lower), (lower, upper)]))
    for left, right in pairwise(grid):
        pairs += zip(left, right, strict=True)
        for y in range(rows - 1):
            if rng.random() < 0.6:
                pairs.append(rng.choice([(left[y], right[y + 1]), (left[y + 1], right[y])]))

    links = [f"{tail}-{head}" for tail, head in pairs]
    risks = ascii_uppercase[: rng.randint(3, 2 + columns) if columns > 1 else 3]
    return Network.from_dict(
        {
            "format": "divpath/1",
            "name": name,
            "directed": directed,
            "source": "s",
            "target": "t",
            "nodes": [{"id": node, "x": x, "y": y} for node, (x, y) in places.items()],
            "links": [
                {"id": link, "source": tail, "target": head, "length": rng.randint(1, 9)}
                for link, (tail, head) in zip(links, pairs, strict=True)
            ],
            "risks": [
                {"id": risk, "links": rng.sample(links, rng.choice([2, 2, 3]))} for risk in risks
            ],
        }
    )


def fingerprint(net: Network, with_lengths: bool) -> str:
    """Return a text that two networks share if one is the other with new names, or mirrored."""
    graph = nx.Graph()
    for node in net.nodes:
        graph.add_node(("node", node), kind="end" if node in ("s", "t") else "node")
    for link, ends in net.link_ends.items():
        graph.add_node(("link", link), kind=str(net.link_lengths[link]) if with_lengths else "link")
        graph.add_edges_from((("link", link), ("node", node)) for node in ends)
    for risk, links in net.links_of.items():
        graph.add_node(("risk", risk), kind="risk")
        graph.add_edges_from((("risk", risk), ("link", link)) for link in links)
    return str(nx.weisfeiler_lehman_graph_hash(graph, node_attr="kind", iterations=6))
