"""Models with a side constraint: two formulations side by side, and proofs."""

import random
import statistics
import tempfile
from collections.abc import Iterator
from functools import partial
from typing import Any

import pyomo.environ as pyo

import divpath
from benchmarks.timing import Row, Setting, faster, once, require_same, seconds
from divpath.certificates import vipr

BACKBONES = {"nobel-eu": 100, "janos-us": 100, "germany50": 30}  # with the radius of their disks
QUESTIONS: dict[Any, dict[str, Any]] = {
    "max_paths": {},
    "min_cut": {},
    "k_paths": {},
    "pair": {"alpha": 0.5},
}
PAIRS, LIMIT = 100, 10


def pairs(name: str, radius: float, count: int) -> Iterator[tuple[divpath.Network, str, str]]:
    """Random pairs of nodes, each in the network with the disks that spare it."""
    net, rng = divpath.read(f"topohub:{name}"), random.Random(0)
    for _ in range(count):
        s, t = rng.sample(list(net.nodes), 2)
        yield divpath.with_disks(net, radius, protect=[s, t]), s, t


def side_constraint(_: Setting) -> Iterator[Row]:
    """The most paths, as short as can be, with one link fewer in all than the shortest have."""
    times = {"survivable": 0.0, "arc-flow": 0.0}
    posed = [one for graph in range(3) for one in pairs(f"gabriel/500/{graph}", 30, 2)]
    for net, s, t in posed:
        k = max(2, divpath.max_paths(net, s, t).value)
        links = sum(len(path.links) for path in divpath.k_paths(net, s, t, k).paths) - 1
        found = {name: once(partial(_with_few_links, name, net, s, t, k, links)) for name in times}
        times = {name: times[name] + found[name][0] for name in times}
        closed = [
            round(own.objective or 0, 6)
            for _, own in found.values()
            if own.status in ("optimal", "infeasible")
        ]
        require_same(min(closed), max(closed))
    work = f"survivable with a side constraint, {len(posed)} questions on Gabriel maps of 500 nodes"
    yield faster(work, times["survivable"], "arc-flow, stopped at 60 s", times["arc-flow"])


def _with_few_links(name: str, net: divpath.Network, s: str, t: str, k: int, links: int) -> Any:
    program = divpath.formulate("k_paths", net, s, t, k=k, formulation=name)
    flows = program.model.flow if name == "survivable" else program.model.uses
    program.model.few_links = pyo.Constraint(expr=pyo.quicksum(flows.values()) <= links)
    return program.solve(time_limit=60)


def proofs(_: Setting) -> Iterator[Row]:
    """Path 1 has seven links at most; a cut has one link at most."""
    proved, checks = 0, []
    with tempfile.TemporaryDirectory() as folder:
        for name, radius in BACKBONES.items():
            for net, s, t in pairs(f"sndlib/{name}", radius, PAIRS):
                for problem, keywords in QUESTIONS.items():
                    program = divpath.formulate(problem, net, s, t, **keywords)
                    model = program.model
                    if problem == "min_cut":
                        side = sum(v for (kind, _), v in model.fails.items() if kind == "link") <= 1
                    else:
                        side = sum(model.uses[1, arc] for arc in model.ARCS) <= 7
                    model.side = pyo.Constraint(expr=side)
                    solution = program.solve(time_limit=LIMIT, prove=True)
                    closed = solution.status in ("optimal", "infeasible")
                    proved += closed and solution.proof == "certificate"
                    solution.write_proof(file := f"{folder}/proof.vipr")
                    checks.append(once(partial(vipr.check, file))[0])
    median = seconds(statistics.median(checks))
    figure = f"{proved / len(checks):.1%} in {LIMIT} s; median check {median}"
    yield Row(f"proofs of {len(checks):,} models with a side constraint", figure)
