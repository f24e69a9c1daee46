"""Checks of the exercises that ask for an algorithm."""

from collections.abc import Mapping
from itertools import combinations
from random import Random

import numpy as np
import pyomo.environ as pyo

from divpath.course.checks import instances
from divpath.course.checks.answers import (
    TOLERANCE,
    Answer,
    Mistake,
    ask,
    close,
    number,
    too,
    wrong_kind,
)
from divpath.course.checks.instances import disjoint_pairs, meshes
from divpath.course.networks import all_paths
from divpath.course.search import Search

MOST_RELAXATIONS = 100  # The complete tree of four binary variables has 31 nodes.


def disjointness(answer: Answer) -> None:
    """Check a function that tests whether two paths are disjoint."""
    for net in meshes(3):
        for pair in combinations(all_paths(net), 2):
            found = ask(answer, *pair, on=net)
            shared = pair[0].items & pair[1].items
            if not isinstance(found, bool | np.bool_):
                raise wrong_kind(found, "True or False")
            if found and shared:
                message = f"calls these two paths disjoint, but both need {min(shared)}."
                raise Mistake(f"Your function {message}", net, pair, labels={})
            if not found and not shared:
                message = "Your function rejects these two paths, but they are disjoint."
                raise Mistake(message, net, pair, labels={})


def ratio_of_min_sum(answer: Answer) -> None:
    """Check a function that computes the approximation ratio of MIN-SUM on a network."""
    nets = [instances.two_pairs((20, 2), (12, 12)), instances.two_pairs((4, 14), (11, 9))]
    for net in [*nets, *meshes(3)]:
        pairs = disjoint_pairs(net)
        least = min(map(instances.total, pairs), default=None)
        if sum(instances.total(pair) == least for pair in pairs) != 1:
            continue  # The exercise promises that MIN-SUM has one answer.
        for alpha in (0, 0.5):
            right, pair = instances.min_sum_against_best(pairs, alpha)
            found = number(ask(answer, net, alpha, on=net))
            if not close(found, right):
                raise Mistake(
                    f"For alpha = {alpha}, your ratio of {found:.4g} is {too(found, right)}. The "
                    "picture shows the MIN-SUM pair.",
                    net,
                    pair,
                )


def branch_and_bound(answer: Answer) -> None:
    """Check a branch and bound on small knapsack models."""
    for hours, savings, needed, _ in instances.knapsacks():
        model = pyo.ConcreteModel()
        model.y = pyo.Var(list(hours), domain=pyo.Binary)
        model.enough = pyo.Constraint(expr=sum(savings[r] * model.y[r] for r in hours) >= needed)
        model.cost = pyo.Objective(expr=sum(hours[r] * model.y[r] for r in hours))
        optimum = min(
            sum(hours[risk] for risk in chosen)
            for size in range(len(hours) + 1)
            for chosen in combinations(hours, size)
            if sum(savings[risk] for risk in chosen) >= needed
        )
        search = Search(model)
        try:
            _require_a_good_search(answer, search, optimum)
        except Mistake as mistake:
            explained = Mistake(
                f"{mistake} The instance is a model like the lesson's, with hours = {hours}, "
                f"savings = {savings} and needed = {needed}."
            )
            explained.draw = search.draw if search.solved else None
            raise explained from None


def _require_a_good_search(answer: Answer, search: Search, optimum: float) -> None:
    """Check that the search finds the optimum, and prunes exactly the nodes that it may."""
    calls = 0

    def relax(fixed: Mapping[str, int]) -> tuple[float, dict[str, float]]:
        nonlocal calls
        calls += 1
        if calls > MOST_RELAXATIONS:
            raise Mistake("Your search does not stop: it solves the same subproblems again.")
        return search.relax(fixed)

    found = number(ask(answer, relax))
    if not close(found, optimum):
        raise Mistake(f"Your search returns {found:g}, but the optimum is {optimum:g}.")
    if search.incumbent > optimum:
        raise Mistake(f"Your search returns {found:g}, but it has seen no solution of that cost.")
    for node in search.solved:
        has_no_better = node.bound >= node.incumbent - TOLERANCE
        if node.children and (has_no_better or node.is_integer):
            known = min(node.incumbent, node.bound)
            raise Mistake(
                f"Your search finds the optimum, but it wastes work. It branches on node "
                f"{node.number}, whose bound is {node.bound:.4g}, when it knows a solution of "
                f"cost {known:g}."
            )
        could_be_better = node.bound <= optimum - 1 + TOLERANCE  # all costs are integers
        if could_be_better and len(node.children) < 2:
            raise Mistake(
                f"Your search has not ruled out a better solution in node {node.number}. Its "
                f"bound is only {node.bound:.4g}, and you have not solved both its subproblems."
            )


def separation(answer: Answer) -> None:
    """Check a routine that finds the path whose constraint is most violated by the values z."""
    rng = Random(0)
    for net in meshes(12, risks=4):
        paths = all_paths(net)
        for _ in range(4):
            z = {risk: rng.choice([0.25, 0.5, 0.75, 1]) for risk in net.risks}
            weights = [sum(z[risk] for risk in path.risks) for path in paths]
            found = ask(answer, net, dict(z), on=net)
            lightest = min(weights)
            if found is not None and found not in paths:
                raise wrong_kind(found, "a path from `all_paths`, or None")
            if found is None:
                if lightest < 1:
                    message = (
                        f"For z = {z} you return None, but this path's constraint is violated."
                    )
                    raise Mistake(message, net, [paths[weights.index(lightest)]], labels={})
            elif (weight := weights[paths.index(found)]) >= 1:
                message = f"For z = {z} you return this path, but its constraint holds."
                raise Mistake(message, net, [found], labels={})
            elif weight > lightest:
                message = f"For z = {z} you return this path, but another is violated by more."
                raise Mistake(message, net, [found], labels={})
