"""What "auto" tries, and in which order. ``docs/auto.md`` tells the same in words.

A step is run only on a query whose every feature it declares. Its name is the ``method`` of the
result if it closes the gap. The integer program comes after all of these.
"""

from dataclasses import dataclass
from functools import lru_cache

from divpath.core.features import Feature
from divpath.methods.groups import (
    ANY_COUNT,
    BY_LENGTHS,
    CAPACITIES,
    DEMANDS,
    EXISTENCE,
    ITEM_WEIGHTS,
    K_PATHS,
    LENGTH,
    LIMITS,
    MIN_CUT,
    MOST_PATHS,
    NON_CROSSING,
    PAIR,
    PAIRS,
    PATH_CONSTRAINTS,
    RANGES,
    RISKS,
    SHARED,
    SIDE_CONSTRAINTS,
)
from divpath.methods.method import Method


@dataclass(frozen=True, eq=False)
class Stage:
    """Steps with one purpose. They run one after another, unless they take turns."""

    steps: tuple[Method, ...]
    take_turns: bool = False

    def groups(self, features: frozenset[Feature]) -> list[list[Method]]:
        """List the steps that know these features, in the groups that run together."""
        return _groups(self, features)


@lru_cache(maxsize=1024)
def _groups(stage: Stage, features: frozenset[Feature]) -> list[list[Method]]:
    steps = [step for step in stage.steps if step.knows(features)]
    if stage.take_turns and steps:
        return [steps]
    return [[step] for step in steps]


def _in_order(*steps: Method) -> Stage:
    return Stage(steps)


def _in_turns(*steps: Method) -> Stage:
    return Stage(steps, take_turns=True)


SHORT_WAIT, LONG_WAIT = 100.0, 1_000.0  # estimated milliseconds
ONE_TURN = 20.0  # likewise
HEAD_START = 150.0  # likewise
COUNTS_AND_CUTS = ANY_COUNT | MIN_CUT | NON_CROSSING

# 1. Polynomial methods, which are exact where the risks have the right structure.
POLYNOMIAL = _in_order(
    Method("link-paths", "link_paths:if_it_applies", exact=EXISTENCE),
    Method("flow", "flow:shortest", partial=LENGTH | NON_CROSSING),
    Method(
        "flow",
        "conflict_search:unconstrained_flow",
        partial=LENGTH | PATH_CONSTRAINTS | NON_CROSSING,
    ),
    Method("flow", "flow", exact=MOST_PATHS | MIN_CUT | EXISTENCE | LENGTH, partial=RISKS),
    Method("regional-tension", "regional_tension:plane", partial=LENGTH | NON_CROSSING | RANGES),
    Method("regional-dual", "regional:drawn", partial=COUNTS_AND_CUTS | CAPACITIES),
)

# 2. Bounds on the number of paths: relaxations and cuts from above, and a heuristic from below.
BOUNDS = _in_order(
    Method("flow", "flow:relaxed", partial=COUNTS_AND_CUTS),
    Method("flow", "flow:guarded", partial=COUNTS_AND_CUTS),
    Method("flow", "flow:relaxed_without_limits", partial=MOST_PATHS | LIMITS | NON_CROSSING),
    Method("cut-search", "cut_search:single_item", partial=COUNTS_AND_CUTS),
    Method("bounded-degree", "bounded_degree:if_it_applies", partial=ANY_COUNT | NON_CROSSING),
    Method("negotiation", "negotiation:run", partial=COUNTS_AND_CUTS),
    Method("cut-search", "cut_search:run", exact=MIN_CUT, partial=COUNTS_AND_CUTS, proves=True),
    Method("regional-dual", "regional:redrawn", partial=COUNTS_AND_CUTS),
    Method("regional-tension", "regional_tension:drawn", partial=ANY_COUNT | NON_CROSSING | RANGES),
    Method("ilp", "bottleneck:run", partial=ANY_COUNT),
)

# 3. Good paths, for the exact searches to start from.
INCUMBENTS = _in_order(
    Method("min-sum", "min_sum:run", partial=PAIRS),
    Method("exchange", "exchange:run", partial=PAIRS),
    Method("local-search", "local_search:run", partial=LENGTH | NON_CROSSING),
)

# 4. Exact searches. Nothing tells beforehand which will be the quickest, so they take turns.
EXACT_SEARCHES = _in_turns(
    # Most pairs close in the first turn of the conflict search, so the tables sit that turn out.
    Method("sums", "sums:run", exact=PAIR, proves=True, waits=ONE_TURN),
    Method(
        "conflict-search",
        "conflict_search:run",
        exact=MOST_PATHS | EXISTENCE | BY_LENGTHS | SIDE_CONSTRAINTS | NON_CROSSING,
        partial=RISKS,
        climbs=True,
        proves=True,
    ),
    Method("prefix-search", "conflict_search:run", exact=PAIRS | LIMITS, proves=True),
    Method(
        "set-packing",
        "set_packing:run",
        exact=MOST_PATHS | EXISTENCE | {Feature.OWN_AVOID, Feature.EXISTING},
        partial=BY_LENGTHS | RISKS | PAIRS,
        proves=True,
    ),
    # If the first turn has not decided existence, clause learning mostly does so soonest.
    Method("clauses", "clauses:run", exact=EXISTENCE | DEMANDS, proves=True, waits=-HEAD_START),
    Method(
        "clauses",
        "clauses:run",
        exact=MOST_PATHS | DEMANDS,
        partial=BY_LENGTHS | RISKS | PAIRS,
        climbs=True,
        proves=True,
    ),
    # These cannot pause, so they wait until the others have had a fair chance.
    Method(
        "regional-dual", "regional:redrawn_late", partial=ANY_COUNT | NON_CROSSING, waits=LONG_WAIT
    ),
    Method(
        "regional-tension",
        "regional_tension:elsewhere",
        partial=ANY_COUNT | NON_CROSSING | RANGES,
        waits=LONG_WAIT,
    ),
    Method("dag", "dag", exact=ANY_COUNT | PAIRS, waits=LONG_WAIT),
    Method("color-sets", "color_sets:if_few", exact=K_PATHS, waits=LONG_WAIT),
    Method("ilp", "linear_relaxation:run", partial=ANY_COUNT, climbs=True, waits=LONG_WAIT),
    # Blocks give no certificate, so the searches that do go first.
    Method("blocks", "blocks:run", exact=LENGTH | PAIR, waits=SHORT_WAIT),
    Method("blocks", "blocks:run", exact=MOST_PATHS | EXISTENCE, climbs=True, waits=LONG_WAIT),
)

# 5. The fewest shared items: any paths, then disjoint ones, and then the hitting set.
SHARING = _in_order(
    Method(
        "local-search",
        "sharing:any_paths",
        partial=SHARED | SIDE_CONSTRAINTS | NON_CROSSING | ITEM_WEIGHTS | CAPACITIES,
    ),
    Method(
        "conflict-search",
        "sharing:disjoint_first",
        partial=SHARED | SIDE_CONSTRAINTS | NON_CROSSING | ITEM_WEIGHTS,
    ),
    Method(
        "hitting-set", "sharing:run", exact=SHARED | SIDE_CONSTRAINTS | NON_CROSSING, proves=True
    ),
)

# 6. The fewest risks, and the questions with weights, capacities, unrouted paths or an overlap.
SETS_OF_ITEMS = _in_order(
    Method("hitting-set", "fewest_risks:run", exact=RISKS | LIMITS | NON_CROSSING, proves=True),
    Method(
        "hitting-set",
        "weighted:run",
        exact=MIN_CUT | RISKS | SHARED | SIDE_CONSTRAINTS | NON_CROSSING,
        needs=ITEM_WEIGHTS,
        proves=True,
    ),
    Method(
        "cut-search",
        "weighted:cut",
        exact=MIN_CUT,
        partial=MOST_PATHS | SIDE_CONSTRAINTS | NON_CROSSING,
        needs=CAPACITIES,
    ),
    Method(
        "conflict-search",
        "conflict_search:without_roomy_items",
        partial=MOST_PATHS | EXISTENCE | BY_LENGTHS | PAIR | SIDE_CONSTRAINTS | NON_CROSSING,
        needs=CAPACITIES,
        climbs=True,
        proves=True,
    ),
    Method(
        "hitting-set",
        "unrouted:run",
        exact=SIDE_CONSTRAINTS | CAPACITIES | {Feature.UNROUTED},
        proves=True,
    ),
    Method(
        "hitting-set",
        "overlap:run",
        exact=EXISTENCE | BY_LENGTHS | PAIR | SIDE_CONSTRAINTS | NON_CROSSING | ITEM_WEIGHTS,
        needs={Feature.OVERLAP},
        proves=True,
    ),
)

STAGES = [POLYNOMIAL, BOUNDS, INCUMBENTS, EXACT_SEARCHES, SHARING, SETS_OF_ITEMS]
