"""Few risks of any shape: pick disjoint sets of them, each with a path that stays within it."""

import numpy as np

from divpath.algorithms.colored import color_sets
from divpath.core.network import Network
from divpath.methods.search import Search

FEW_RISKS = 12  # up to here this is quicker than a solver

obstacle = color_sets.obstacle


def network_obstacle(net: Network) -> str | None:
    return color_sets.too_many(len(net.risks))


def run(search: Search) -> None:
    instance, objective = search.instance, search.objective
    if objective.counts:
        search.solved(color_sets.max_paths(instance))
    else:
        search.solved(color_sets.k_paths(instance, search.k, objective.to_dict()["minimize"]))


def if_few(search: Search) -> None:
    """Run this method as a step of "auto", if the risks are few enough for it to be quick."""
    if np.count_nonzero(search.instance.risks.sizes) <= FEW_RISKS:
        run(search)
