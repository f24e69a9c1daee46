"""Every formulation by name, and the choice among them."""

from divpath.core.errors import NotApplicableError, quoted, require_choice
from divpath.core.instance import Instance
from divpath.formulations.aggregated import Aggregated
from divpath.formulations.arc_flow import ArcFlow
from divpath.formulations.path_cover import PathCover
from divpath.formulations.paths import PathColumns
from divpath.formulations.potentials import CutPotentials
from divpath.formulations.program import Program
from divpath.formulations.survivable import Survivable
from divpath.formulations.tension import Tension

PROGRAMS: dict[str, type[Program]] = {
    program.name: program
    for program in (ArcFlow, Aggregated, Survivable, PathColumns, Tension, CutPotentials, PathCover)
}
SMALL = 150  # links times paths, up to which one solve of a complete model is the quickest


def applicable(instance: Instance) -> list[str]:
    """Return the names of the formulations that can model this question, the textbook one first."""
    return [name for name, program in PROGRAMS.items() if program.why_not(instance) is None]


def find(instance: Instance, name: str | None) -> type[Program]:
    """Return the formulation of this name; by default, the textbook model."""
    if name is None:
        name = "potentials" if instance.query.question.seeks_cut else "arc-flow"
    require_choice("formulation", name, PROGRAMS)
    reason = PROGRAMS[name].why_not(instance)
    if reason is not None:
        others = " or ".join(map(quoted, applicable(instance))) or "another method"
        raise NotApplicableError(
            f"the formulation {quoted(name)} does not apply: {reason}. Use {others}."
        )
    return PROGRAMS[name]


def best(instance: Instance, paths: int, may_be_infeasible: bool) -> type[Program]:
    """Return the formulation that is likely to solve this question soonest.

    Where the risks are scattered, one flow often survives the loss of each although no two paths
    are disjoint. If there may be no pair, the arc-flow model shows that much sooner.
    """
    if paths > 1 and paths * len(instance.net.links) > SMALL:
        for program in (Tension,) if paths == 2 and may_be_infeasible else (Tension, Survivable):
            if program.why_not(instance) is None:
                return program
    return find(instance, None)
