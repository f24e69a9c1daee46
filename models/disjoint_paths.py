"""A customer in Kassel, homed to two data centres by routes that no one disaster cuts.

Run it as ``python models/disjoint_paths.py [PICTURE]``. disjoint-paths.md explains the model.
"""

import sys
from typing import Any

import pyomo.environ as pyo

import divpath
from divpath import Demand

CUSTOMER, CENTRES = "Kassel", ["Hamburg", "Muenchen"]
LEASED, MOST_LEASED = ["Braunschweig", "Hannover", "Fulda", "Wuerzburg"], 2


def limit_leased_sites(model: Any) -> None:
    """Limit the visits to leased sites by all the paths together. No keyword expresses this."""
    entering = [(link, tail, head) for link, tail, head in model.ARCS if head in LEASED]
    visits = sum(model.uses[path, arc] for path in model.PATHS for arc in entering)
    model.few_sites_are_leased = pyo.Constraint(expr=visits <= MOST_LEASED)


def main(picture: str = "disjoint-paths.png") -> None:
    net = divpath.read("topohub:sndlib/germany50")
    net = divpath.with_disks(net, 30, protect=[CUSTOMER, *CENTRES])
    demands = [Demand(CUSTOMER, centre, limits={"hops": 6}) for centre in CENTRES]
    program = divpath.formulate("disjoint_paths", net, demands, disjoint="node")
    print(f"plain: {program.solve().objective:g}, LP bound {program.lp_bound():g}")

    limit_leased_sites(program.model)
    for solver in ("highs", "cpsat"):
        solution = program.solve(solver)
        print(f"{solver}: {solution.objective:g}, {solution.status}")
    for path in solution.paths:
        print(f"{path.length:6.0f} km  {' - '.join(path.nodes)}")
    solution.draw(picture)


if __name__ == "__main__":
    main(*sys.argv[1:2])
