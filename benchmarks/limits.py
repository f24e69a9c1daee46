"""Paths under a range of delays, beside the C++ of Zhao, Liu, Zhu and Wang, on their own data.

Their paper is "Pulse+: DetNet Routing Under Delay-Diff Constraint".
"""

import csv
import re
import subprocess
import time
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import divpath
from benchmarks.timing import Row, Setting, faster, require_same, within
from divpath import Demand, Network

PULSE, COSE_PULSE = "1", "6"
KINDS = {"tunnel": "single paths", "tunnel_nontrap": "plain pairs", "tunnel_trap": "trap pairs"}
SMALL, LARGE = 1000, 4000  # nodes


class Question(NamedTuple):
    demands: list[Demand]
    spread: dict[str, float] | None
    optimum: float  # 0 where none is published

    def ask(self, net: Network) -> float | None:
        return divpath.disjoint_paths(net, self.demands, spread=self.spread).value


def network(folder: Path) -> Network:
    links, risks = [], defaultdict(list)
    for name, source, target, _, cost, _, delay, _, groups in _rows(folder / "topo.csv"):
        ends = {"id": name, "source": source, "target": target}
        links.append(ends | {"length": float(cost), "attributes": {"delay": float(delay)}})
        for group in dict.fromkeys(filter(None, groups.split("|"))):
            risks[group].append(name)
    nodes = dict.fromkeys(link[end] for link in links for end in ("source", "target"))
    return Network.from_dict(
        {
            "format": "divpath/1",
            "directed": True,
            "nodes": [{"id": node} for node in nodes],
            "links": links,
            "risks": [{"id": group, "links": members} for group, members in risks.items()],
        }
    )


def questions(table: Path) -> list[Question]:
    """A pair is a working path, and a backup of nearly the same delay whose cost does not count."""
    asked = []
    for _, source, target, least, most, _, paired, spread, _, optimum, *_ in _rows(table):
        weights, limits = (1, 0) if paired == "1" else (1,), {"delay": (float(least), float(most))}
        demands = [Demand(source, target, weight=weight, limits=limits) for weight in weights]
        apart = {"delay": float(spread)} if paired == "1" else None
        asked.append(Question(demands, apart, float(optimum)))
    return asked


def _rows(table: Path) -> list[list[str]]:
    with table.open(newline="") as lines:
        return list(filter(None, csv.reader(lines)))[1:]


def _their_seconds(program: Path, table: Path) -> float:
    """The sum of the CPU times that the program reports, which leave out reading."""
    method = PULSE if table.stem == "tunnel" else COSE_PULSE
    command = [program, table.with_name("topo.csv"), table, method, "0"]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return sum(map(float, re.findall(r"Pulse takes: (\S+?)\(ms\)", output))) / 1000


def delay_ranges(setting: Setting) -> Iterator[Row]:
    """The first network of each size and density. Both sides count CPU time."""
    if not (setting.drcr and setting.drcr_data):
        return
    firsts = {}
    for topology in sorted(setting.drcr_data.glob("**/node*/k*/Case*/topo.csv")):
        nodes = int(topology.parts[-4].removeprefix("node"))
        if nodes == SMALL or nodes >= LARGE:
            size = f"{SMALL:,} nodes" if nodes == SMALL else f"{LARGE:,} nodes or more"
            firsts.setdefault(topology.parents[1], (topology.parent, size))
    for folder in setting.drcr_data.glob("**/node1000/k1/Case0"):  # loads the kernels
        net = network(folder)
        for table in folder.glob("tunnel*.csv"):
            for question in questions(table):
                question.ask(net)
    ours, theirs, counts = defaultdict(float), defaultdict(float), defaultdict(int)
    for folder, size in firsts.values():
        net = network(folder)
        for table in sorted(folder.glob("tunnel*.csv")):
            row, asked = (KINDS[table.stem], size), questions(table)
            for question in asked[:1]:  # lets the network build its arrays
                question.ask(net)
            started = time.process_time()
            values = [question.ask(net) for question in asked]
            ours[row] += time.process_time() - started
            require_same(values, [question.optimum for question in asked])
            theirs[row] += _their_seconds(setting.drcr, table) if asked else 0
            counts[row] += len(asked)
    for (kind, size), spent in sorted(ours.items()):
        beside = "Pulse+" if kind == KINDS["tunnel"] else "CoSE-Pulse+"
        work = f"{counts[kind, size]} {kind} under delay limits, {size}"
        compare = faster if spent < theirs[kind, size] else within
        yield compare(work, spent, beside, theirs[kind, size])
