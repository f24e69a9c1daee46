"""The catalogue of the methods that a user can ask for by name.

It supplies ``method=``, ``divpath info``, the help text and the tests. It imports no method, so
that ``divpath --help`` stays quick. The order in which "auto" tries things is in `schedule`.
"""

from divpath.core.errors import require_choice
from divpath.core.features import Feature
from divpath.methods.groups import (
    ALL_FEATURES,
    ANY_COUNT,
    CAPACITIES,
    DEMANDS,
    EXISTENCE,
    LENGTH,
    MIN_CUT,
    MOST_PATHS,
    NON_CROSSING,
    PAIR,
    PAIRS,
    RANGES,
    RISKS,
)
from divpath.methods.method import Method

__all__ = ["ILP", "METHODS", "Method", "added", "find", "minimized", "named"]

_MINIMIZED = (Feature.EXISTENCE, Feature.LENGTH, Feature.LONGEST)
OBJECTIVES = {  # of each public question
    "max_paths": (Feature.MOST_PATHS,),
    "min_cut": (Feature.MIN_CUT,),
    "k_paths": (*_MINIMIZED, Feature.RISKS, Feature.SHARED),
    "disjoint_paths": (*_MINIMIZED, Feature.SHARED, Feature.UNROUTED),
    "pair": (Feature.PAIR,),
    "pair_sweep": (Feature.SWEEP,),
}

ILP = Method("ilp", "programs", exact=ALL_FEATURES)

_BUILT_IN = (
    Method("link-paths", "link_paths", exact=EXISTENCE, partial=LENGTH | RISKS),
    Method("flow", "flow", exact=MOST_PATHS | MIN_CUT | EXISTENCE | LENGTH, partial=RISKS),
    Method("regional-tension", "regional_tension", exact=NON_CROSSING, partial=ANY_COUNT | RANGES),
    Method(
        "regional-dual", "regional", exact=MIN_CUT | NON_CROSSING, partial=ANY_COUNT | CAPACITIES
    ),
    Method(
        "bounded-degree", "bounded_degree", exact=EXISTENCE, partial=MOST_PATHS | LENGTH | RISKS
    ),
    Method(
        "node-splitting", "node_splitting", exact=MOST_PATHS | EXISTENCE, partial=LENGTH | RISKS
    ),
    Method("min-sum", "min_sum", partial=PAIR | RANGES),
    Method("dag", "dag", exact=ANY_COUNT | PAIRS),
    Method("color-sets", "color_sets", exact=ANY_COUNT),
    Method(
        "clauses",
        "clauses",
        exact=MOST_PATHS | EXISTENCE | DEMANDS,
        partial=LENGTH | RISKS,
        climbs=True,
    ),
    ILP,
    Method("exhaustive", "exhaustive", exact=ALL_FEATURES),
)

METHODS = list(_BUILT_IN)  # a user's program may insert its own


def added() -> list[Method]:
    """List the methods that a user's program has put into the catalogue."""
    ours = set(map(id, _BUILT_IN))
    return [method for method in METHODS if id(method) not in ours]


def minimized(problem: str) -> str:
    """Say what ``--minimize`` takes in this question."""
    return "|".join([*OBJECTIVES[problem][1:], "none"])


def named(problem: str) -> dict[str, Method]:
    """Return the methods that know an objective of this question, by name."""
    objectives = OBJECTIVES[problem]
    return {method.name: method for method in METHODS if method.features.intersection(objectives)}


def find(problem: str, name: str) -> Method | None:
    """Return the method of this name, or None for "auto"."""
    if isinstance(name, str) and name == "auto":
        return None
    require_choice("method", name, ["auto", *named(problem)])
    return named(problem)[name]
