"""The answers after the best one, by the method that was asked for."""

import math
from contextlib import suppress

from divpath.algorithms.budget import GaveUp
from divpath.algorithms.exhaustive import Enumeration
from divpath.algorithms.limited.search import BranchAndBound
from divpath.algorithms.proofs import ALGORITHM, Bound
from divpath.algorithms.ranking import Ranking, shortest_paths
from divpath.methods import conflict_search, programs
from divpath.methods.search import Search

METHODS = ("auto", "ilp", "exhaustive")
BUDGET = 20_000  # searches of the network, for each answer
PROVED = 20  # answers; a longer list gets a tree only under ``prove``
STEPS = 20_000  # in that tree


def rank(search: Search, ranking: Ranking) -> None:
    """Close the ranking, once the search has its best answer."""
    method, prove, features = (
        search.settings.method,
        search.settings.prove,
        search.instance.query.features,
    )
    checkable = prove or ranking.size <= PROVED
    if method == "exhaustive":
        for paths in Enumeration(search.instance).choices():
            ranking.offer(paths)
        ranking.prove(Bound(ranking.value, ALGORITHM))
    if method == "auto" and not checkable and search.k == 1 and features == {"length"}:
        with suppress(GaveUp):
            shortest_paths(ranking, search.budget(20 * ranking.size))
    if method == "auto" and not ranking.closed and "capacities" not in features:
        with suppress(GaveUp):
            budget = search.budget(math.inf if prove else BUDGET * ranking.size)
            steps = conflict_search.MOST_STEPS if prove else STEPS * checkable
            BranchAndBound(ranking).run(budget, checkable=prove, most_steps=steps)
    if not ranking.closed:
        programs.rank(search, ranking)
