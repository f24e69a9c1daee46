"""A check for each exercise. It calls the answer on several instances, and raises a `Mistake`.

A check says what is wrong on one instance, and never how to solve the exercise.
"""

from collections.abc import Callable

from divpath.core.demand import Demand
from divpath.course.checks import bounds, constructions, methods, models
from divpath.course.checks.answers import Answer

CHECKS: dict[str, Callable[[Answer], None]] = {
    "1.1": methods.disjointness,
    "1.2": constructions.bad_for_greedy,
    "1.3": constructions.one_path_and_a_large_cut,
    "2.1": models.variant("k_paths", disjoint="node"),
    "2.2": models.stronger,
    "2.3": constructions.large_gap,
    "3.1": bounds.potentials_of_one_path,
    "3.2": bounds.potentials_of_a_pair,
    "3.3": bounds.list_of_floods,
    "4.1": methods.ratio_of_min_sum,
    "4.2": constructions.bad_for_min_sum,
    "4.3": bounds.guarantee,
    "5.1": constructions.independent_set,
    "5.2": constructions.vertex_cover,
    "5.3": constructions.hitting_set,
    "6.1": models.variant("min_cut"),
    "6.2": bounds.aggregated_bound,
    "7.1": bounds.knapsack_bound,
    "7.2": methods.branch_and_bound,
    "8.1": methods.separation,
    "8.2": models.lazy_owners,
    "9.1": bounds.multipliers,
    "9.2": bounds.prices_of_the_most_paths,
    "10.1": constructions.worst_four_lengths,
    "10.2": constructions.worst_lengths_for_greedy,
    # The exercise on each page of models/ asks for a variant of that page's model.
    "aggregated": models.variant("k_paths", k=3, capacities={"risks": dict.fromkeys("WXY", 2)}),
    "arc-flow": models.variant("k_paths", limits={"risks": 1}),
    "disjoint-paths": models.variant(
        "disjoint_paths", [Demand("s", "t", weight=3), Demand("a", "e")]
    ),
    "k-paths": models.variant("k_paths", limits={"hops": 3}),
    "max-paths": models.variant("max_paths", disjoint="node"),
    "min-cut": models.variant("min_cut", disjoint="node"),
    "pair": models.variant("pair", alpha=0.5, discount="longer"),
    "path-cover": models.variant("min_cut", weights={"risks": dict.fromkeys("WXY", 1.5)}),
    "paths": models.variant("k_paths", limits={"length": 14}),
    "survivable": models.variant("k_paths", disjoint="node"),
    "tension": models.variant("k_paths", risks=0, disjoint="node"),
}
