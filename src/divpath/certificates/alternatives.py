"""A list of the best answers: they are valid, different and in order, and none is missing."""

import math
from collections.abc import Callable

from divpath.certificates.claim import field, positive_count, require
from divpath.certificates.conclusions import conclude, reaches
from divpath.certificates.evidence import Evidence
from divpath.certificates.limits import TooLarge
from divpath.certificates.paths import CheckedPaths
from divpath.certificates.trees.goals import ProofGoal
from divpath.core.darts import link_of
from divpath.core.errors import counted
from divpath.runtime import deadline

Key = tuple[tuple[int, ...], ...]  # a set of paths, each a set of links


class PartlyChecked(TooLarge):
    """The time is up. The first ``count`` answers are valid, different and in order."""

    count = 0

    @classmethod
    def after(cls, count: int) -> "PartlyChecked":
        error = cls(
            f"the time for the check ran out after {counted(count, 'alternative')}. Nothing was "
            "found to be false, and the rest is not proved."
        )
        error.count = count
        return error


def check_alternatives(
    evidence: Evidence, cost: Callable[[CheckedPaths], float], below: Callable[[float], ProofGoal]
) -> None:
    """Check the list of the best answers, if the query asks for one.

    ``below(cost)`` gives the goal of proving that no answer costs less than ``cost``.
    """
    claim = evidence.claim
    if claim.query.get("best") is None:
        return
    size = positive_count(claim.query, "best")
    records = field({"alternatives": evidence.take("alternatives")}, "alternatives", list, [])
    require(
        records[:1] == [own for own in [claim.document.get("paths")] if own],
        "the first alternative is not the paths.",
    )
    require(len(records) <= size, "an alternative is repeated, or there are too many.")
    costs: dict[Key, float] = {}
    last = -math.inf
    for record in records:
        if costs and not deadline.current().remaining:
            raise PartlyChecked.after(len(costs))
        paths = evidence.paths_of({"paths": record})
        require(len(paths) == len(evidence.paths), "an alternative lacks paths.")
        require(_key(paths) not in costs, "an alternative is repeated, or there are too many.")
        previous = last
        last = cost(paths)
        require(not costs or reaches(last, previous), "the alternatives are out of order.")
        costs[_key(paths)] = last
    if not costs:
        return
    evidence.proves(f"{counted(len(costs), 'different answer')}, in order of cost")
    if claim.status == "optimal" and claim.document.get("stopped") is None:
        if len(costs) == size:
            words = "no other answer is better than the last"
            least_other = max(costs.values())
        else:
            words, least_other = "there is no other answer", math.inf
        goal = below(least_other)
        goal.is_listed = lambda paths: reaches(cost(paths), costs.get(_key(paths), math.inf))
        is_shown = evidence.tree_shows(goal, "alternatives_tree")
        conclude(evidence, words, is_shown or size == 1 or least_other == 0)


def _key(paths: CheckedPaths) -> Key:
    return tuple(
        sorted(tuple(sorted(link_of(paths.all.row(at)).tolist())) for at in range(len(paths)))
    )
