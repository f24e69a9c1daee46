"""Exact worst cases: writing and checking their proofs, every α at once, and labelled links."""

from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import pairwise
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, ClassVar

import networkx as nx

from benchmarks.timing import Row, Setting, once, peak_bytes, seconds, within
from divpath import Network
from divpath.certificates.worst_case import check
from divpath.studies import Guarantee, Trial, WorstCase, worst_case


class ThroughTrial(Guarantee):
    """Remove-and-find, where three links are needed to separate the terminals."""

    problem = "k_paths"
    question: ClassVar = {"k": 2}

    def obstacle(self, net: Network) -> str | None:
        links = nx.edge_connectivity(nx.Graph(net.to_networkx()), net.source, net.target)
        return None if links >= 3 else "two links separate the terminals"

    def algorithm(self, trial: Trial) -> Any:
        first = trial.shortest_path()
        return [first, trial.shortest_path(avoid=first or ())]

    def bound(self, trial: Trial) -> float:
        return 7 / 6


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


class FewestColours(Guarantee):
    """Dijkstra's algorithm, with a node's set of colours in place of its distance."""

    problem = "k_paths"
    question: ClassVar = {"k": 1, "minimize": "risks"}

    def algorithm(self, trial: Trial) -> Any:
        net = trial.net
        colours: dict[Any, set[str]] = {net.source: set()}
        paths: dict[Any, list[str]] = {net.source: []}
        waiting: list[Any] = [net.source]
        while (node := trial.best(waiting, lambda v: len(colours[v]))) != net.target:
            assert node is not None  # the network is connected
            waiting.remove(node)
            for link, _, head in net.arcs_from[node]:
                offered = colours[node].union(net.risks_of[link])
                if head not in colours:
                    waiting.append(head)
                elif len(offered) >= len(colours[head]):
                    continue
                colours[head], paths[head] = offered, [*paths[node], link]
        return [paths[net.target]]

    def bound(self, trial: Trial) -> float:
        return 2


def remove_and_find(_: Setting) -> Iterator[Row]:
    yield from _with_peak_memory("remove-and-find on 5 nodes", partial(_proof_rows, 5, 2))
    # On 6 nodes, lengths of 1 and 2 can trap the first path, and then there is no bound to prove.
    yield from _with_peak_memory("remove-and-find on 6 nodes", partial(_proof_rows, 6, 1.9))
    time, report = once(partial(worst_case, InNetworkX, 5, 7, lengths=(1, 2), workers=2))
    yield Row("remove-and-find in NetworkX, 5 nodes, 7 links", _found(time, report))


def every_alpha(_: Setting) -> Iterator[Row]:
    yield from _with_peak_memory("MIN-SUM on 5 nodes", _every_alpha_rows)


def fewest_colours(_: Setting) -> Iterator[Row]:
    time, report = once(partial(worst_case, FewestColours, 5, labels=3, workers=2))
    yield Row("Dijkstra for the fewest colours, 5 nodes, 3 labels", _found(time, report))


def _proof_rows(nodes: int, longest: float) -> list[Row]:
    """Find the worst ratio for lengths from 1 to ``longest``, and then prove that very bound."""
    study = partial(worst_case, ThroughTrial, lengths=(1, longest))
    study(4)  # to warm up
    alone, report = once(partial(study, nodes))
    with TemporaryDirectory() as folder:
        file = Path(folder, "claim.json")
        writing, _report = once(partial(study, nodes, bound=report.gap, proof=file))
        checking, _claim = once(partial(check, str(file)))
        megabytes = file.stat().st_size / 1e6
    work = f"remove-and-find through `trial`, {nodes} nodes, lengths in [1, {longest}], one core"
    return [
        Row(work, _found(alone, report)),
        within("the same, writing its proof", writing, "without", alone),
        Row("checking that proof", f"{seconds(checking)}: {megabytes:.2f} MB"),
    ]


def _every_alpha_rows() -> list[Row]:
    study = partial(worst_case, "alpha", versions=["undirected-link"])
    study(4, alphas=[0.5])  # to warm up
    one, _report = once(partial(study, 5, alphas=[0.5]))
    every, report = once(partial(study, 5, alphas="all"))
    return [within(f"MIN-SUM on 5 nodes, every α: {report.verdict}", every, "α = 1/2", one)]


def _with_peak_memory(work: str, rows: Callable[[], list[Row]]) -> list[Row]:
    """Measure the rows in a process of their own, so that its peak memory is theirs."""
    with ProcessPoolExecutor(1, get_context("forkserver")) as process:
        measured = process.submit(rows).result()
        peak = process.submit(peak_bytes).result()
    return [*measured, Row(f"{work}: peak memory", f"{peak / 1e9:.2f} GB")]


def _found(time: float, report: WorstCase) -> str:
    networks, cells = (sum(row[key] for row in report.rows) for key in ("networks", "cells"))
    return f"{seconds(time)}: {networks:,} networks, {cells:,} cells, ratio {report.gap}"
