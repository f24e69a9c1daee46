"""The paths or the cut in a solution of one of our formulations, measured as an answer."""

from typing import Any

from divpath.core.arrays import Ints
from divpath.core.instance import Instance
from divpath.core.objective import Existence, LeastCut
from divpath.core.result import labelled
from divpath.problems.findings import Findings, sharing_and_gaps


def findings_of(instance: Instance, answer: Any) -> Findings:
    """Return the fields of a result, for the items of a cut or the darts of paths."""
    if isinstance(instance.query.objective, LeastCut):
        cost = _with_cost(instance.weight(answer))
        return {"status": "feasible", "cut": instance.named(answer), **cost}
    routed = [path for path in answer if len(path)]
    named = labelled(instance.net, routed, list(instance.query.totalled))
    return {"status": "feasible", "paths": named, **_measured(instance, answer)}


def _measured(instance: Instance, paths: list[Ints]) -> Findings:
    """Return the value of these paths as an answer to the question without side constraints."""
    objective = instance.query.objective
    if objective.counts:
        return {"value": len(paths), "lower_bound": len(paths)}
    if len(paths) != len(instance.slots):
        return {}
    if isinstance(objective, Existence):
        return sharing_and_gaps(instance, paths)
    return _with_cost(objective.cost(instance, paths)) | sharing_and_gaps(instance, paths)


def _with_cost(value: float) -> Findings:
    return {"value": value, "upper_bound": value}
