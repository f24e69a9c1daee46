"""The fewest failures that separate Hamburg from Munich, with one disaster and hardened ends.

Run it as ``python models/min_cut.py [PICTURE]``. min-cut.md explains the model.
"""

import sys
from typing import Any

import pyomo.environ as pyo

import divpath

SOURCE, TARGET = "Hamburg", "Muenchen"
DISASTERS = 1  # disks that strike at one time


def limit_disasters(model: Any) -> None:
    """Limit the number of risks in the cut. Each risk is a disk in which a disaster may strike."""
    disasters = sum(model.fails[kind, name] for kind, name in model.ITEMS if kind == "risk")
    model.disasters_are_rare = pyo.Constraint(expr=disasters <= DISASTERS)


def harden_terminals(model: Any) -> None:
    """Keep the links at the source and the target from failing, except in a disaster."""
    for link, tail, head in model.ARCS:
        if tail == SOURCE or head == TARGET:
            model.fails["link", link].fix(0)


def main(picture: str = "min-cut.png") -> None:
    net = divpath.read("topohub:sndlib/germany50")
    net = divpath.with_disks(net, 30, protect=[SOURCE, TARGET])
    program = divpath.formulate("min_cut", net, SOURCE, TARGET)
    print(f"plain: {program.solve().objective:g}, LP bound {program.lp_bound():g}")

    limit_disasters(program.model)
    harden_terminals(program.model)
    for solver in ("highs", "cpsat"):
        solution = program.solve(solver)
        print(f"{solver}: {solution.objective:g}, {solution.status}")
    print(solution.cut)
    solution.draw(picture)


if __name__ == "__main__":
    main(*sys.argv[1:2])
