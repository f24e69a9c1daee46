"""A list of the best answers: they are valid, different and in order, and none is missing."""

import math
from collections.abc import Callable
from itertools import pairwise

from divpath.certificates.claim import field, positive_count, require
from divpath.certificates.conclusions import conclude, reaches
from divpath.certificates.evidence import Evidence
from divpath.certificates.paths import CheckedPaths
from divpath.certificates.trees.goals import ProofGoal
from divpath.core.darts import link_of
from divpath.core.errors import counted


def check_alternatives(
    evidence: Evidence, cost: Callable[[CheckedPaths], float], below: Callable[[float], ProofGoal]
) -> None:
    """``below`` gives the goal that no answer costs less than a number."""
    claim = evidence.claim
    if claim.query.get("best") is None:
        return
    size = positive_count(claim.query, "best")
    records = field({"alternatives": evidence.take("alternatives")}, "alternatives", list, [])
    require(
        records[:1] == [own for own in [claim.document.get("paths")] if own],
        "the first alternative is not the paths.",
    )
    answers = [evidence.paths_of({"paths": record}) for record in records]
    require(
        all(len(paths) == len(evidence.paths) for paths in answers), "an alternative lacks paths."
    )
    costs = {_key(paths): cost(paths) for paths in answers}
    require(
        len(costs) == len(answers) <= size, "an alternative is repeated, or there are too many."
    )
    require(
        all(reaches(b, a) for a, b in pairwise(costs.values())),
        "the alternatives are out of order.",
    )
    if not answers:
        return
    evidence.proves(f"{counted(len(answers), 'different answer')}, in order of cost")
    if claim.status == "optimal" and claim.document.get("stopped") is None:
        last = max(costs.values()) if len(answers) == size else math.inf
        goal = below(last)
        goal.is_listed = lambda paths: reaches(cost(paths), costs.get(_key(paths), math.inf))
        words = (
            "no other answer is better than the last"
            if len(answers) == size
            else "there is no other answer"
        )
        conclude(
            evidence, words, evidence.tree_shows(goal, "alternatives_tree") or size == 1 or not last
        )


def _key(paths: CheckedPaths) -> tuple[tuple[int, ...], ...]:
    return tuple(
        sorted(tuple(sorted(link_of(paths.all.row(at)).tolist())) for at in range(len(paths)))
    )
