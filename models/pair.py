"""The cheapest disaster-disjoint pair across Germany, if the two differ by 50 km at most.

Run it as ``python models/pair.py [PICTURE]``. pair.md explains the model.
"""

import sys
from typing import Any

import pyomo.environ as pyo

import divpath

SOURCE, TARGET = "Hamburg", "Muenchen"
SKEW_KM = 50


def limit_skew(model: Any, net: divpath.Network) -> None:
    """Limit the difference between the two lengths. In this model, path 1 is the longer one."""
    km = net.link_lengths
    skew = sum(km[arc[0]] * (model.uses[1, arc] - model.uses[2, arc]) for arc in model.ARCS)
    model.skew_is_small = pyo.Constraint(expr=skew <= SKEW_KM)


def main(picture: str = "pair.png") -> None:
    net = divpath.read("topohub:sndlib/germany50")
    net = divpath.with_disks(net, 30, protect=[SOURCE, TARGET])
    program = divpath.formulate("pair", net, SOURCE, TARGET, alpha=0.25)
    print(f"plain: {program.solve().objective:g}, LP bound {program.lp_bound():g}")

    limit_skew(program.model, net)
    for solver in ("highs", "cpsat"):
        solution = program.solve(solver)
        print(f"{solver}: {solution.objective:g}, {solution.status}")
    for path in solution.paths:
        print(f"{path.length:6.0f} km  {' - '.join(path.nodes)}")
    solution.draw(picture)


if __name__ == "__main__":
    main(*sys.argv[1:2])
