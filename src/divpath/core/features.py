"""The objectives and constraints that a query can have.

A method or a formulation declares the features that it knows, and is never run on a query that
has any other.
"""

from enum import StrEnum


class Feature(StrEnum):
    """A query has exactly one of the objectives, and any number of the constraints."""

    # Objectives
    MOST_PATHS = "count"
    MIN_CUT = "cut"
    EXISTENCE = "existence"
    LENGTH = "length"
    LONGEST = "longest"
    RISKS = "risks"
    SHARED = "shared"
    UNROUTED = "unrouted"
    PAIR = "pair"
    SWEEP = "sweep"

    # Constraints
    SEVERAL_DEMANDS = "demands"
    DEMAND_WEIGHTS = "weights"
    OWN_AVOID = "own-avoid"
    VIA = "via"
    WAYPOINTS = "waypoints"  # in any order, or with a link among them
    UPPER_LIMIT = "most"
    LOWER_LIMIT = "least"
    RISK_LIMIT = "count-limit"
    SPREAD = "spread"
    EXISTING = "existing"
    NON_CROSSING = "non-crossing"
    ITEM_WEIGHTS = "item-weights"
    OVERLAP = "overlap"
    CAPACITIES = "capacities"
