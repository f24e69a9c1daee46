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
LONGEST_PROVED_LIST = 20  # answers; a longer list gets a tree only under ``prove``
TREE_STEPS = 20_000  # in that tree


def rank(search: Search, ranking: Ranking) -> None:
    """Complete the ranking, once the search has its best answer. Raises `OutOfTime`."""
    if search.settings.method == "exhaustive":
        for paths in Enumeration(search.instance).choices():
            ranking.offer(paths)
        ranking.prove(Bound(ranking.value, ALGORITHM))
    elif search.settings.method == "auto":
        _search(search, ranking)
    if not ranking.closed:
        search.log.method = "ilp"
        programs.rank(search, ranking)


def _search(search: Search, ranking: Ranking) -> None:
    """Try the combinatorial searches, each within a budget of steps."""
    prove, features = search.settings.prove, search.instance.query.features
    wants_a_tree = prove or ranking.size <= LONGEST_PROVED_LIST
    if not wants_a_tree and search.k == 1 and features == {"length"}:
        with suppress(GaveUp):
            shortest_paths(ranking, search.budget(20 * ranking.size))
    if ranking.closed or "capacities" in features:
        return
    if prove:
        budget = search.budget(math.inf)
        steps = conflict_search.MOST_STEPS
    else:
        budget = search.budget(BUDGET * ranking.size)
        steps = TREE_STEPS if wants_a_tree else 0
    with suppress(GaveUp):
        BranchAndBound(ranking).run(budget, checkable=prove, most_steps=steps)
