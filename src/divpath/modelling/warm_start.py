"""An answer that a user gives a model to start from."""

from collections.abc import Mapping
from typing import Any

from divpath.core import items, reach
from divpath.core.errors import InputError
from divpath.core.instance import Instance
from divpath.core.objective import LeastCut
from divpath.core.result import Result
from divpath.core.routes import given_paths
from divpath.modelling.solutions import Solution


def given_answer(instance: Instance, start: object) -> Any:
    """Return the items of its cut, or the darts of its paths.

    They must answer the plain question.
    """
    objective, net = instance.query.objective, instance.query.net
    key = "cut" if isinstance(objective, LeastCut) else "paths"
    if isinstance(start, Result | Solution):
        start = getattr(start, key)
    elif isinstance(start, Mapping) and key in start:
        start = start[key]
    if key == "cut":
        cut = items.find(net, start, "warm_start")
        lost = items.links_of(net, cut)
        if reach.route(instance.net, instance.source, instance.target, lost) is None:
            return cut
        raise InputError("warm_start is no cut: a path is left.")
    paths = given_paths(net, start, "warm_start path")
    is_an_answer = instance.fit(paths) if objective.counts else instance.feasible(paths)
    if not is_an_answer:
        raise InputError(
            "warm_start does not answer this question: its paths have other ends, are too many or "
            "too few, share what they may not, or break a constraint."
        )
    return paths
