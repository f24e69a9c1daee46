"""A question given by the name of its function and its keywords, as a `Query`."""

from typing import Any

from divpath.core.arguments import whole
from divpath.core.demand import MOST_PATHS, Demand
from divpath.core.errors import InputError, listing, quoted, require_choice
from divpath.core.network import Network
from divpath.core.objective import Discounted, LeastCut, MostPaths, Objective, minimized
from divpath.core.query import Query

COMMON = ("disjoint", "ignore_unavoidable", "avoid", "limits", "capacities")
KEYWORDS: dict[str, dict[str, Any]] = {  # each problem's own, with their defaults
    "max_paths": {"non_crossing": False},
    "min_cut": {"weights": None},
    "k_paths": {"k": 2, "minimize": "length", "non_crossing": False, "weights": None},
    "pair": {"alpha": None, "discount": "shorter"},
    "disjoint_paths": {
        "demands": None,
        "minimize": "length",
        "spread": None,
        "existing": (),
        "weights": None,
    },
}


def query_of(
    problem: str, net: Network, s: object = None, t: object = None, **keywords: Any
) -> Query:
    """For "disjoint_paths", ``s`` may be the list of demands."""
    require_choice("problem", problem, KEYWORDS)
    known = [*KEYWORDS[problem], *COMMON]
    for name in keywords.keys() - set(known):
        raise InputError(
            f"{problem} takes no {quoted(name)}. It takes {listing(known, len(known))}."
        )
    if problem == "min_cut" and keywords.get("limits"):
        raise InputError("min_cut takes no limits: a cut must leave no path, however long.")
    own = KEYWORDS[problem] | keywords
    rest = {
        key: own[key]
        for key in (*COMMON, "non_crossing", "spread", "existing", "weights")
        if key in own
    }
    return Query.of(net, problem, _demands(problem, s, t, own), _objective(problem, own), **rest)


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
