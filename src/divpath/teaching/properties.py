"""What an instructor may want every instance to show."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import divpath
from divpath.core.errors import InputError
from divpath.core.instance import Instance
from divpath.core.network import Network
from divpath.core.questions import QUESTIONS
from divpath.core.result import Result
from divpath.gadgets.contract import takes
from divpath.problems.valuation import checked_value, posed
from divpath.studies.crashes import user_code
from divpath.studies.gaps.trial import simple_paths
from divpath.studies.loading import named
from divpath.studies.watchdog import StillRunning, endless, watched

TOLERANCE = 1e-6  # of an LP bound

Facts = dict[str, Any]  # columns of the key


@dataclass(frozen=True)
class Exercise:
    """A question on one network."""

    net: Network
    problem: str
    question: Mapping[str, Any]

    @cached_property
    def optimum(self) -> float | None:
        """The optimal value, or None if there is no solution."""
        result = self.solve()
        if result.status not in ("optimal", "feasible"):
            return None
        return result.value or 0  # there is no value if nothing is minimised

    @cached_property
    def instance(self) -> Instance:
        return posed(self.net, self.problem, self.question)

    @property
    def disjoint(self) -> str:
        return str(self.question.get("disjoint", "link"))

    def solve(self, prove: bool = False) -> Result:
        result: Result = getattr(divpath, self.problem)(self.net, **self.question, prove=prove)
        return result

    def asking(self, problem: str) -> "Exercise":
        """Another question on the same network, with the same kind of disjointness."""
        return Exercise(self.net, problem, {"disjoint": self.disjoint})


Property = Callable[[Exercise], Facts | None]  # None if the exercise lacks the property


def has_integrality_gap(exercise: Exercise) -> Facts | None:
    """Return the LP bound of the default formulation if it differs from the optimum, else None."""
    problem: Any = exercise.problem
    bound = divpath.formulate(problem, exercise.net, **exercise.question).lp_bound()
    if bound is None or math.isclose(bound, exercise.optimum or 0, abs_tol=TOLERANCE):
        return None
    return {"lp_bound": round(bound, 6)}


def defeats_greedy(exercise: Exercise) -> Facts | None:
    """Test whether the greedy algorithm misses the optimum, however its ties are broken.

    That algorithm takes one shortest path after another.
    """
    maximises = QUESTIONS[exercise.problem].maximises
    wanted = math.inf if maximises else len(exercise.instance.slots)
    values = []
    for paths in _greedy_runs(exercise, simple_paths(exercise.net), wanted):
        if maximises or len(paths) == wanted:
            values.append(checked_value(exercise.instance, paths) or 0)
    if not values:
        return {"greedy": "too few paths"}
    best = max(values) if maximises else min(values)
    return None if math.isclose(best, exercise.optimum or 0) else {"greedy": best}


def has_cut_above_count(exercise: Exercise) -> Facts | None:
    """Return the number of paths and the minimum cut if Menger's theorem fails, and else None."""
    count, cut = (exercise.asking(problem).optimum for problem in ("max_paths", "min_cut"))
    if count is None or cut is None or cut <= count:
        return None
    return {"max_paths": count, "min_cut": cut}


PROPERTIES: dict[str, Property] = {
    "gap": has_integrality_gap,
    "greedy": defeats_greedy,
    "cut": has_cut_above_count,
}


def property_named(name: str, problem: str) -> Property:
    """Return one of our properties, or the instructor's ``module:name``."""
    test = named("a property", name, PROPERTIES)
    if test is defeats_greedy and QUESTIONS[problem].seeks_cut:
        raise InputError("the greedy algorithm finds paths, so it does not go with min-cut.")
    if name in PROPERTIES:
        return PROPERTIES[name]
    if not (takes(test, 3) or takes(test, 1)):
        raise InputError(f"{name} must be a function of (net, s, t) that returns True or False.")
    return partial(_passes, test, name)


def _passes(test: Callable[..., Any], name: str, exercise: Exercise) -> Facts | None:
    net = exercise.net
    arguments = (net, net.source, net.target) if takes(test, 3) else (net,)
    try:
        with user_code(test):
            return {} if watched(partial(test, *arguments), None) else None
    except StillRunning as stopped:
        raise endless(name, f"a network for {net.name}", stopped, has_limit=False) from None


def _greedy_runs(
    exercise: Exercise, candidates: list[list[str]], wanted: float
) -> Iterator[list[list[str]]]:
    """Yield the paths that the greedy algorithm ends with, for each way of breaking its ties."""
    if not candidates or not wanted:
        yield []
        return
    lengths = [sum(exercise.net.link_lengths[link] for link in path) for path in candidates]
    shortest = min(lengths)
    for path, length in zip(candidates, lengths, strict=True):
        if length == shortest:
            taken = _items(exercise, path)
            left = [other for other in candidates if taken.isdisjoint(_items(exercise, other))]
            for rest in _greedy_runs(exercise, left, wanted - 1):
                yield [path, *rest]


def _items(exercise: Exercise, path: list[str]) -> set[str]:
    """Return the items of a path, which no other path may touch.

    Here no link, node or risk has the name of another.
    """
    net = exercise.net
    items = {*path, *(risk for link in path for risk in net.risks_of[link])}
    if exercise.disjoint == "node":
        items |= {node for link in path for node in net.link_ends[link]} - {"s", "t"}
    return items
