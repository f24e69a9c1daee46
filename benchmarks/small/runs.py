"""One question, answered by divpath or by a peer."""

import csv
import subprocess
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import networkx as nx
import numpy as np
from ortools.sat.python import cp_model

from benchmarks.small.cases import Case


class Run(NamedTuple):
    """``answer`` is the optimum, or says whether paths exist. It counts only if ``closed``."""

    seconds: float
    closed: bool
    answer: float | bool
    certified: bool = False


def ours(case: Case, limit: float) -> Run:
    started = time.process_time()
    result = case.ask(time_limit=limit)
    spent = time.process_time() - started
    closed = result.status != "unknown" and not result.stopped
    answer = bool(result.paths) if result.value is None else result.value
    return Run(spent, closed, answer, closed and result.proof == "certificate")


def plain_cpsat(case: Case, limit: float) -> Run:
    """On one worker, as divpath runs. The time includes building the model."""
    started = time.process_time()
    model, solver = case.model(), cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = max(0, limit - (time.process_time() - started))
    status = solver.solve(model)
    answer: float | bool = status == cp_model.OPTIMAL
    if answer and model.has_objective():
        answer = solver.objective_value
    closed = status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    return Run(time.process_time() - started, closed, answer)


def cspy(case: Case, limit: float) -> Run:
    """Its bidirectional labelling. The time leaves out building the NetworkX graph."""
    from cspy import BiDirectional

    net, source, target, most = case.data
    names = {source: "Source", target: "Sink"}
    uses = np.column_stack([net.attribute(resource) for resource in most])
    graph = nx.DiGraph(n_res=len(most))
    for (link, (tail, head)), used in zip(net.link_ends.items(), uses, strict=True):
        if head != source and tail != target:  # it refuses such arcs
            ends = names.get(tail, tail), names.get(head, head)
            graph.add_edge(*ends, weight=net.link_lengths[link], res_cost=used)
    started = time.process_time()
    search = BiDirectional(graph, list(most.values()), [0] * len(most), time_limit=limit)
    search.run()
    spent = time.process_time() - started
    found = search.path is not None and search.path[0] == "Source" and search.path[-1] == "Sink"
    return Run(spent, spent < limit, search.total_cost if found else False)


def cbs(program: Path, case: Case, limit: float) -> Run:
    """CBSH2-RTC with its defaults, by the CPU time that it reports, which leaves out reading."""
    height, width, free, trips = case.data
    rows = [
        "".join("." if (row, column) in free else "@" for column in range(width))
        for row in range(height)
    ]
    journeys = [",".join(map(str, (*start, *goal))) for start, goal in trips]
    with tempfile.TemporaryDirectory() as name:
        grid, agents, results = (Path(name, file) for file in ("grid", "agents", "results"))
        grid.write_text("\n".join([f"{height},{width}", *rows, ""]))
        agents.write_text("\n".join([str(len(trips)), *journeys, ""]))
        command = [program, "-m", grid, "-a", agents, "-o", results, "-t", str(limit)]
        subprocess.run(command, check=True, capture_output=True)
        (row,) = csv.DictReader(results.read_text().splitlines())
    spent = float(row["runtime"]) + float(row["preprocessing runtime"])
    cost = int(row["solution cost"])
    return Run(spent, cost >= 0, cost)
