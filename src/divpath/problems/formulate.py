"""A question's integer program, handed to the user to read, extend, solve and export."""

from typing import Any, Literal

from divpath.core.arguments import whole
from divpath.core.demand import MOST_PATHS, Avoid, Demand, Limits
from divpath.core.errors import InputError, NotApplicableError, listing, quoted, require_choice
from divpath.core.instance import Instance
from divpath.core.network import Network
from divpath.core.objective import Discounted, LeastCut, MostPaths, Objective, minimized
from divpath.core.query import Disjoint, Query
from divpath.formulations import registry
from divpath.methods import programs
from divpath.methods.search import Search, Settings
from divpath.problems.formulation import Formulation
from divpath.problems.solutions import LpSolution, Solution
from divpath.runtime.deadline import Deadline

__all__ = ["Formulation", "LpSolution", "Solution", "formulate"]

KEYWORDS: dict[str, dict[str, Any]] = {  # each problem's own, with their defaults
    "max_paths": {"non_crossing": False},
    "min_cut": {},
    "k_paths": {"k": 2, "minimize": "length", "non_crossing": False},
    "pair": {"alpha": None, "discount": "shorter"},
    "disjoint_paths": {"demands": None, "minimize": "length", "spread": None, "existing": ()},
}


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
    formulation: str | None = None,
    **keywords: Any,
) -> Formulation:
    """The integer program of a question, built but not solved.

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
    **keywords
        The others that shape its question: ``non_crossing``; ``k`` and ``minimize``; ``alpha`` and
        ``discount``; ``demands``, ``spread`` and ``existing``. With ``minimize="shared"`` the model
        counts shared items and leaves length aside.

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
    require_choice("problem", problem, KEYWORDS)
    for name in keywords.keys() - KEYWORDS[problem].keys():
        known = [
            *KEYWORDS[problem],
            "disjoint",
            "ignore_unavoidable",
            "avoid",
            "limits",
            "formulation",
        ]
        raise InputError(
            f"{problem} takes no {quoted(name)}. It takes {listing(known, len(known))}."
        )
    if problem == "min_cut" and limits:
        raise InputError("min_cut takes no limits: a cut must leave no path, however long.")
    own = KEYWORDS[problem] | keywords
    query = Query.of(
        net,
        problem,
        _demands(problem, s, t, own),
        _objective(problem, own),
        disjoint=disjoint,
        ignore_unavoidable=ignore_unavoidable,
        avoid=avoid,
        limits=limits,
        **{key: own[key] for key in ("non_crossing", "spread", "existing") if key in own},
    )
    clock, instance = Deadline(), Instance.of(query)
    program = registry.find(instance, formulation)(instance, slots=_slots(instance), editable=True)
    return Formulation(program, clock.elapsed)


def _demands(problem: str, s: object, t: object, own: dict[str, Any]) -> object:
    if problem != "disjoint_paths":
        return Demand(s, t, whole("k", own.get("k", 2), 1, MOST_PATHS))
    if t is not None or (s is not None and own["demands"] is not None):
        raise InputError("disjoint_paths takes one list of divpath.Demand in place of s and t.")
    return own["demands"] if s is None else s


def _objective(problem: str, own: dict[str, Any]) -> Objective:
    if problem == "pair":
        return Discounted.checked(own["alpha"], own["discount"])
    if "minimize" in own:
        return minimized(own["minimize"], without="risks" if problem == "disjoint_paths" else "")
    return MostPaths() if problem == "max_paths" else LeastCut()


def _slots(instance: Instance) -> int | None:
    """The paths to make room for, where their number is sought."""
    if instance.query.problem != "max_paths":
        return None
    slots = programs.slots_for(Search(instance, Settings("ilp")))
    if slots is None:
        raise NotApplicableError(
            'a path touches no risk, so with disjoint="risk" the count is unbounded and has no '
            'integer program. Use "link" or "node".'
        )
    return slots
