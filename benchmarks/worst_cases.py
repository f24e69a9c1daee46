"""The exact worst case of remove-and-find, where three links are needed to part the terminals."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import Any, ClassVar

import networkx as nx

from benchmarks.timing import Row, Setting, once, seconds
from divpath import Network
from divpath.studies import Guarantee, Trial, worst_case


class ThroughTrial(Guarantee):
    problem = "k_paths"
    question: ClassVar = {"k": 2}

    def obstacle(self, net: Network) -> str | None:
        links = nx.edge_connectivity(nx.Graph(net.to_networkx()), net.source, net.target)
        return None if links >= 3 else "two links part the terminals"

    def algorithm(self, trial: Trial) -> Any:
        first = trial.shortest_path()
        return [first, trial.shortest_path(avoid=first or ())]

    def bound(self, trial: Trial) -> float:
        return 5 / 4


class InNetworkX(ThroughTrial):
    def algorithm(self, trial: Trial) -> Any:
        graph, s, t, paths = trial.net.to_networkx(), trial.net.source, trial.net.target, []
        while len(paths) < 2 and nx.has_path(graph, s, t):
            paths.append([])
            for u, v in pairwise(nx.shortest_path(graph, s, t, "length")):
                link = min(graph[u][v], key=lambda key: graph[u][v][key]["length"])
                graph.remove_edge(u, v, link)
                paths[-1].append(link)
        return paths if len(paths) == 2 else None


def remove_and_find(_: Setting) -> Iterator[Row]:
    for work, study in {
        "through `trial`, 5 nodes, lengths in [1, 2]": partial(
            worst_case, ThroughTrial, 5, lengths=(1, 2)
        ),
        "through `trial`, 6 nodes, lengths in [1, 2]": partial(
            worst_case, ThroughTrial, 6, lengths=(1, 2)
        ),
        "in NetworkX, 7 links, any lengths": partial(worst_case, InNetworkX, 8, 7),
    }.items():
        time, report = once(partial(study, workers=2))
        cells = sum(row["cells"] for row in report.rows)
        yield Row(
            f"remove-and-find {work}", f"{seconds(time)}: {cells:,} cells, ratio {report.gap}"
        )
