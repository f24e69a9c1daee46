"""Share the networks out among tasks, each of which makes its own and gives one row."""

import math
import time
import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice, permutations
from typing import Any, NamedTuple

from divpath.batch.journal import Row
from divpath.core.errors import InputError, quoted
from divpath.core.network import Network
from divpath.runtime.deadline import Deadline
from divpath.studies.gaps.cases import Given, PlannedTrial, Stage
from divpath.studies.gaps.judge import HOLDS, SKIPPED, UNDECIDED, VIOLATED, Judge
from divpath.studies.small import Shape, Sizes, families, with_risks
from divpath.studies.worst.network import Examination, with_lengths
from divpath.studies.worst.runs import AlgorithmRun, Range

TASK_SECONDS, MOST_PARTS = 2.0, 32  # a size is split into tasks of about so long, and so many
LINES = 50  # of graph6, in a task

COLUMNS: dict[str, type] = {
    **dict.fromkeys(("nodes", "links"), int),
    "alpha": float,
    "version": str,
    **dict.fromkeys(("networks", "skipped", "cells"), int),
    **dict.fromkeys(("gap", "bound", "verdict", "fault", "note", "traceback"), str),
    **dict.fromkeys(("attained", "finished", "by_order"), bool),
    "found": float,
    "lengths": list,
    "network": dict,
    "answer": dict,
}


class ShareOfNetworks(NamedTuple):
    """Every ``of``-th network of one size."""

    sizes: Sizes
    nodes: int
    links: int
    number: int
    of: int

    def networks(self) -> Iterator[Network]:
        graphs = enumerate(self.sizes.graphs(self.nodes, self.links))
        for number, ends in islice(graphs, self.number, None, self.of):
            name = f"small-{self.nodes}-{self.links}-{number}"
            shape = Shape(name, self.nodes, ends, self.sizes.directed)
            yield from map(Shape.network, with_risks(shape, self.sizes.risks))


class Listed(NamedTuple):
    """Networks that the user gave, or lines of graph6, with each choice of terminals."""

    given: Sequence[Network | str]
    nodes: int
    links: int
    risks: int

    def networks(self) -> Iterator[Network]:
        for given in self.given:
            if isinstance(given, str):
                nets: Iterable[Network] = map(Shape.network, with_risks(graph6(given), self.risks))
            else:
                nets = [given]
            for net in nets:
                named = not isinstance(given, str) and None not in (net.source, net.target)
                for s, t in [(net.source, net.target)] if named else permutations(net.nodes, 2):
                    yield replace(net, source=s, target=t)


def graph6(line: str) -> Shape:
    import networkx as nx

    try:
        graph = nx.from_graph6_bytes(line.encode("ascii"))
    except (ValueError, IndexError, nx.NetworkXError):
        raise InputError(f"{quoted(line)} is not a graph in graph6.") from None
    return Shape(line, len(graph), tuple(graph.edges))


def seconds_for(sizes: Sizes, nodes: int, links: int) -> float:
    """A rough, low estimate of the time that one size takes, from its number of paths."""
    density = min(1.0, links / math.comb(nodes, 2) / (1 + sizes.directed))
    paths = sum(math.perm(nodes - 2, inner) * density ** (inner + 1) for inner in range(nodes - 1))
    networks = min(sizes.estimate(nodes, links) * families(links, sizes.risks), 10**100)
    return networks * (0.003 + 0.0005 * paths**2)


def parts(sizes: Sizes) -> Iterator[ShareOfNetworks]:
    for nodes, links in sizes.levels():
        count = min(
            MOST_PARTS,
            sizes.estimate(nodes, links),
            seconds_for(sizes, nodes, links) / TASK_SECONDS,
        )
        yield from (
            ShareOfNetworks(sizes, nodes, links, at, math.ceil(count))
            for at in range(math.ceil(count))
        )


def number(text: str) -> Any:
    """A gap or a bound, from its spelling in a row."""
    return float(text) if text.endswith("inf") else Fraction(text)


def severity(row: Row) -> tuple[Any, ...]:
    """Orders rows by their witnesses: a violation first, then the gap, and then the plainest."""
    whole = all("/" not in length for length in row["lengths"])
    size = (
        -len(row["network"]["nodes"]),
        -len(row["lengths"]),
        -len(row["network"].get("risks", ())),
    )
    return row["verdict"] == VIOLATED, number(row["gap"]), row["attained"], *size, whole


@dataclass(frozen=True)
class WorstCaseWork:
    """``ends`` is the time of day at which all work stops."""

    judge: Judge
    span: Range
    ends: float

    def __call__(self, task: tuple[ShareOfNetworks | Listed, float | None, str | None]) -> Row:
        source, alpha, version = task
        deadline = Deadline(max(0, self.ends - time.time()))
        total: Row = {
            "nodes": source.nodes,
            "links": source.links,
            "alpha": alpha,
            "version": version,
        }
        total |= {"networks": 0, "skipped": 0, "cells": 0, "by_order": False, "finished": False}
        worst: Row | None = None
        stop: Row = {"note": "time ran out"}
        with warnings.catch_warnings(action="ignore"):  # about links that nobody read from a file
            for net in source.networks() if deadline.remaining else ():
                row = self._examined(net, alpha, version, deadline)
                total["skipped" if row["verdict"] == SKIPPED else "networks"] += 1
                total["cells"] += row["cells"]
                total["by_order"] |= row["by_order"]
                if "gap" in row and (worst is None or severity(row) > severity(worst)):
                    worst = row
                if row.get("note") and row.get("fault") in (None, "gap"):
                    stop = {key: row.get(key) for key in ("note", "traceback")}
                    break
                if not deadline.remaining:
                    break
            else:
                total["finished"] = bool(deadline.remaining)
        row = (worst or {}) | total
        if row.get("verdict") == VIOLATED:
            return row if total["finished"] or row.get("note") else row | stop
        return row | ({"verdict": HOLDS} if total["finished"] else {"verdict": UNDECIDED, **stop})

    def _examined(
        self, net: Network, alpha: float | None, version: str | None, deadline: Deadline
    ) -> Row:
        disjoint = self.judge.guarantee.question.get("disjoint", "link")
        plain = with_lengths(net, [self.span.least or self.span.width != 0] * len(net.links))
        case = PlannedTrial(Given(0, str(net.source), str(net.target)), alpha, version)
        trial = Stage([plain], disjoint=disjoint).trial(case)
        return Examination(self.judge, trial, AlgorithmRun(trial.net, self.span, deadline)).row()
