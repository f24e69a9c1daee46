"""The SAT solver behind ``method="clauses"``, beside others on the same clauses, in CPU time."""

import time
from collections.abc import Iterator
from random import Random

from pysat.solvers import Solver

from benchmarks.timing import Row, Setting, require_same, within
from divpath import Network
from divpath.algorithms.clauses.encoding import Clause, PathClauses
from divpath.core.instance import Instance
from divpath.gadgets import Sat, SetPacking, Transitions
from divpath.problems.posing import query_of
from divpath.studies import lattice

OURS = "glucose4"
OTHERS = {"cadical195": "CaDiCaL 1.9.5", "minisat22": "MiniSat 2.2"}


def engines(_: Setting) -> Iterator[Row]:
    for title, questions in _families().items():
        formulas = [_clauses(net, k) for net, k in questions]
        ours, answers = _solve(OURS, formulas)
        for name, label in OTHERS.items():
            theirs, same_answers = _solve(name, formulas)
            require_same(answers, same_answers)
            yield within(f"Glucose 4.1 on {len(formulas)} {title}", ours, label, theirs)


def _families() -> dict[str, list[tuple[Network, int]]]:
    """Each network with the number of paths that are asked for."""
    rng = Random(0)
    return {
        "networks of forbidden transitions": [
            (Transitions.random(rng, 80).network(), 2) for _ in range(6)
        ],
        "networks of formulas": [(Sat.random(rng, 6).network(), 2) for _ in range(4)],
        "set packings": [(SetPacking.random(rng, 20).network(), k) for k in (4, 5, 6, 7)],
        "lattices": [(lattice(side, side, 3), side // 3 + 1) for side in (11, 14, 17)],
    }


def _clauses(net: Network, k: int) -> list[Clause]:
    model = PathClauses(Instance.of(query_of("k_paths", net, k=k, minimize=None)))
    return model.selection + model.continuity


def _solve(name: str, formulas: list[list[Clause]]) -> tuple[float, list[bool]]:
    started, answers = time.process_time(), []
    for formula in formulas:
        with Solver(name=name, bootstrap_with=formula) as solver:
            answers.append(solver.solve())
    return time.process_time() - started, answers
