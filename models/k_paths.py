"""The two shortest disaster-disjoint paths across Germany, if one must pass Frankfurt.

Run it as ``python models/k_paths.py [PICTURE]``. k-paths.md explains the model.
"""

import sys
from typing import Any

import pyomo.environ as pyo

import divpath

SOURCE, TARGET = "Hamburg", "Muenchen"
WAYPOINT = "Frankfurt"


def require_waypoint(model: Any) -> None:
    """Require at least one of the paths to enter the waypoint. Either path will do."""
    entering = [(link, tail, head) for link, tail, head in model.ARCS if head == WAYPOINT]
    visits = sum(model.uses[path, arc] for path in model.PATHS for arc in entering)
    model.waypoint_is_passed = pyo.Constraint(expr=visits >= 1)


def main(picture: str = "k-paths.png") -> None:
    net = divpath.read("topohub:sndlib/germany50")
    net = divpath.with_disks(net, 30, protect=[SOURCE, TARGET])
    program = divpath.formulate("k_paths", net, SOURCE, TARGET, k=2)
    print(f"plain: {program.solve().objective:g}, LP bound {program.lp_bound():g}")

    require_waypoint(program.model)
    for solver in ("highs", "cpsat"):
        solution = program.solve(solver)
        print(f"{solver}: {solution.objective:g}, {solution.status}")
    for path in solution.paths:
        print(f"{path.length:6.0f} km  {' - '.join(path.nodes)}")
    solution.draw(picture)


if __name__ == "__main__":
    main(*sys.argv[1:2])
