"""The sets of features that several methods declare."""

from divpath.core.features import Feature

ALL_FEATURES = frozenset(Feature)

# Objectives
MOST_PATHS = frozenset({Feature.MOST_PATHS})
MIN_CUT = frozenset({Feature.MIN_CUT})
EXISTENCE = frozenset({Feature.EXISTENCE})
LENGTH = frozenset({Feature.LENGTH})
RISKS = frozenset({Feature.RISKS})
SHARED = frozenset({Feature.SHARED})
PAIR = frozenset({Feature.PAIR})
PAIRS = PAIR | {Feature.SWEEP}
BY_LENGTHS = LENGTH | {Feature.LONGEST}
K_PATHS = EXISTENCE | LENGTH | RISKS  # each of these needs k disjoint paths first
ANY_COUNT = MOST_PATHS | K_PATHS  # what a bound on the number of paths may settle

# Constraints
NON_CROSSING = frozenset({Feature.NON_CROSSING})
CAPACITIES = frozenset({Feature.CAPACITIES})
ITEM_WEIGHTS = frozenset({Feature.ITEM_WEIGHTS})
RANGES = frozenset({Feature.UPPER_LIMIT, Feature.LOWER_LIMIT})
LIMITS = RANGES | {Feature.RISK_LIMIT}
PATH_CONSTRAINTS = LIMITS | {Feature.SPREAD, Feature.VIA, Feature.WAYPOINTS}
DEMANDS = frozenset(
    {Feature.SEVERAL_DEMANDS, Feature.DEMAND_WEIGHTS, Feature.OWN_AVOID, Feature.EXISTING}
)
SIDE_CONSTRAINTS = DEMANDS | PATH_CONSTRAINTS
