"""The most disaster-disjoint paths across Germany, if none may be longer than 900 km.

Run it as ``python models/max_paths.py [PICTURE]``. max-paths.md explains the model.
"""

import sys
from typing import Any

import pyomo.environ as pyo

import divpath

SOURCE, TARGET = "Hamburg", "Muenchen"
REACH_KM = 900


def limit_reach(model: Any, net: divpath.Network) -> None:
    """Limit the length of every path. An arc is a tuple (link, tail, head)."""
    km = net.link_lengths

    def within_reach(model: Any, path: int) -> Any:
        return sum(km[arc[0]] * model.uses[path, arc] for arc in model.ARCS) <= REACH_KM

    model.path_is_within_reach = pyo.Constraint(model.PATHS, rule=within_reach)
    # The new constraint treats all paths alike, so breaking their symmetry loses no solution.
    model.paths_are_in_order.activate()


def main(picture: str = "max-paths.png") -> None:
    net = divpath.read("topohub:sndlib/germany50")
    net = divpath.with_disks(net, 30, protect=[SOURCE, TARGET])
    program = divpath.formulate("max_paths", net, SOURCE, TARGET)
    print(f"plain: {program.solve().objective:g}, LP bound {program.lp_bound():g}")

    limit_reach(program.model, net)
    for solver in ("highs", "cpsat"):
        solution = program.solve(solver)
        print(f"{solver}: {solution.objective:g}, {solution.status}")
    for path in solution.paths:
        print(f"{path.length:6.0f} km  {' - '.join(path.nodes)}")
    solution.draw(picture)


if __name__ == "__main__":
    main(*sys.argv[1:2])
