"""A question's integer program, handed to the user to read, extend, solve and export."""

import inspect
from collections.abc import Callable
from typing import Any, Literal

from divpath.core.demand import Avoid, Limits
from divpath.core.errors import InputError, NotApplicableError
from divpath.core.instance import Instance
from divpath.core.network import Network
from divpath.core.query import Disjoint
from divpath.formulations import registry
from divpath.io.files import PathLike
from divpath.methods import programs
from divpath.methods.search import Search, Settings
from divpath.modelling.formulation import Formulation
from divpath.modelling.own import OwnFormulation
from divpath.modelling.solutions import LpSolution, Solution
from divpath.problems.posing import query_of
from divpath.runtime import deadline
from divpath.runtime.deadline import Deadline

__all__ = ["Formulation", "LpSolution", "Solution", "formulate"]

Build = Callable[[Network, Any, Any], Any]  # the user's function of the network and its terminals


def formulate(
    problem: Literal["max_paths", "min_cut", "k_paths", "pair", "disjoint_paths"],
    net: Network,
    s: object = None,
    t: object = None,
    *,
    disjoint: Disjoint = "link",
    ignore_unavoidable: bool = False,
    avoid: Avoid = (),
    limits: Limits | None = None,
    formulation: str | PathLike | Build | None = None,
    **keywords: Any,
) -> Formulation:
    """Build the integer program of a question, without solving it.

    The pages under ``models/`` name each model's parts. The constraint ``paths_are_in_order``,
    which breaks the symmetry among a demand's paths, is left inactive, so that a side constraint
    may single out a path.

    Parameters
    ----------
    problem
        The name of the function that asks the question.
    net
        The network.
    s, t
        The source and the target; by default the network's own. For "disjoint_paths", ``s`` is the
        list of demands, and there is no ``t``.
    disjoint, ignore_unavoidable, avoid, limits
        As for that function. "min_cut" takes no ``limits``.
    formulation
        For paths: "arc-flow", the default; "aggregated", "survivable", "paths" or "tension".
        For a cut: "potentials", the default, or "path-cover".
        Or your own: a function ``build(net, s, t)`` that returns a Pyomo model, a pair
        ``(model, lazy)``, a PuLP problem, a gurobipy model, or the path of an LP or MPS file.
        Such a path may also be given by itself.
    **keywords
        The others that shape its question: ``non_crossing``; ``k`` and ``minimize``; ``alpha`` and
        ``discount``; ``demands``, ``spread`` and ``existing``; ``weights`` and ``capacities``.
        With ``minimize="shared"`` the model counts shared items and leaves length aside.

    Returns
    -------
    Formulation
        Its ``model`` is a Pyomo model, indexed by the network's ids.

    Raises
    ------
    InputError
        If an argument is wrong, or is not one of this problem's.
    NotApplicableError
        If the formulation cannot take the question, the model would be too large, or the number of
        paths is unbounded.

    Examples
    --------
    >>> import divpath
    >>> program = formulate("pair", divpath.read("example:alpha-tight"), alpha=0)
    >>> program.solve().objective
    52.0
    >>> program.model.uses[1, "a-c", "a", "c"].fix(1)
    >>> solution = program.solve("cpsat")
    >>> solution.status, solution.objective, solution.paths[0].nodes
    ('optimal', 100.0, ['s', 'a', 'c', 't'])
    """
    common = {"disjoint": disjoint, "ignore_unavoidable": ignore_unavoidable, "avoid": avoid}
    query = query_of(problem, net, s, t, **common, limits=limits, **keywords)
    clock = Deadline(deadline.current().remaining)  # a command's limit covers building the model
    instance = Instance.of(query, clock)
    if formulation is None or (isinstance(formulation, str) and not is_model_file(formulation)):
        kind = registry.find(instance, formulation)
        program = kind(instance, slots=_slots(instance), editable=True)
        clock.lift()
        return Formulation(program, instance, clock.elapsed)
    clock.lift()
    if not callable(formulation) or hasattr(formulation, "component"):  # a model is callable too
        return OwnFormulation(formulation, instance, clock)
    ends = (net.source if s is None else s), (net.target if t is None else t)
    if problem == "disjoint_paths" and s is not None:
        ends = s, None
    elif problem != "disjoint_paths" and query.end_sets is None:  # a label becomes an id
        ends = net.nodes[query.demands[0].source], net.nodes[query.demands[0].target]
    try:
        inspect.signature(formulation).bind(net, *ends)
    except TypeError:
        raise InputError("build must be a function of (net, s, t) that returns a model.") from None
    return OwnFormulation(formulation(net, *ends), instance, clock)


def is_model_file(name: str) -> bool:
    """Return whether this names an LP or MPS file, and not one of our formulations."""
    return name.lower().removesuffix(".gz").endswith((".lp", ".mps"))


def _slots(instance: Instance) -> int | None:
    """Return the number of paths that a model of "max_paths" provides for, and else None."""
    if instance.query.problem != "max_paths":
        return None
    slots = programs.slots_for(Search(instance, Settings("ilp")))
    if slots is None:
        raise NotApplicableError(
            'a path touches no risk, so with disjoint="risk" the count is unbounded and has no '
            'integer program. Use "link" or "node".'
        )
    return slots
