"""Checks of the exercises that ask for a Pyomo model, or for its lazy constraints."""

import math
from collections.abc import Iterable
from typing import Any

import pyomo.environ as pyo

import divpath
from divpath.core.network import Network
from divpath.course.checks.answers import Answer, Mistake, ask, close, wrong_kind
from divpath.course.checks.instances import meshes, routes
from divpath.course.networks import network
from divpath.modelling.formulation import Formulation


def node_disjoint(answer: Answer) -> None:
    require_exact(answer, "k_paths", meshes(8), disjoint="node")


def stronger(answer: Answer) -> None:
    at_the_source = routes([2, 4, 10], {"duct": ["s-1", "s-2"]})
    at_the_target = routes([6, 2, 12, 8], {"duct": ["1-t", "2-t"], "bridge": ["2-t", "4-t"]})
    at_an_inner_node = network(
        {"s-m upper": 1, "s-m lower": 1, "m-a": 1, "a-t": 1, "m-b": 1, "b-t": 2, "m-t": 9},
        {"duct": ["m-a", "m-b"]},
        {"s": (0, 0), "m": (2, 0), "a": (4, 1.5), "b": (4, -1.5), "t": (6, 0)},
    )
    nets = [at_the_source, at_the_target, at_an_inner_node]
    require_exact(answer, "k_paths", [*nets, *meshes(6)])
    for net in nets:
        bound = _formulated(answer, "k_paths", net).lp_bound() or 0
        optimum = divpath.k_paths(net).value or 0
        if not close(bound, optimum):
            raise Mistake(
                f"Your model is correct, but on this network its LP bound is {bound:g}, and the "
                f"optimum is {optimum:g}.",
                net,
            )


def minimum_cut(answer: Answer) -> None:
    require_exact(answer, "min_cut", meshes(6))


def lazy_owners(answer: Answer) -> None:
    for net in meshes(8):
        program = divpath.formulate("k_paths", net)
        program.model.risk_has_one_owner.deactivate()

        def lazy(model: Any, net: Network = net) -> list[Any]:
            cuts = ask(answer, model, on=net)
            if not isinstance(cuts, list) or not all(map(_is_constraint, cuts)):
                raise wrong_kind(cuts, "a list of constraints on the model's variables")
            for cut in cuts:
                if pyo.value(cut):
                    raise Mistake(f"You return {cut}, which the solution does not violate.", net)
            return cuts

        solution = program.solve(lazy=lazy, check=False)
        if solution.violation:
            message = f"Your function accepts this solution, in which {solution.violation}"
            raise Mistake(message, net, solution.paths)
        _require_optimum(solution.objective, "k_paths", net, {})


def require_exact(answer: Answer, problem: str, nets: Iterable[Network], **question: Any) -> None:
    """The model that the answer builds must have the question's optimum on each network."""
    for net in nets:
        solution = _formulated(answer, problem, net, **question).solve(check=False)
        _require_optimum(solution.objective, problem, net, question)


def _is_constraint(expression: object) -> bool:
    return isinstance(expression, pyo.expr.relational_expr.RelationalExpression)


def _formulated(answer: Answer, problem: Any, net: Network, **question: Any) -> Formulation:
    model = ask(answer, net, net.source, net.target, on=net)
    return divpath.formulate(problem, net, formulation=lambda *_: model, **question)


def _require_optimum(
    found: float | None, problem: str, net: Network, question: dict[str, Any]
) -> None:
    result = getattr(divpath, problem)(net, **question)
    sign = -1 if problem == "max_paths" else 1
    costs = [math.inf if value is None else sign * value for value in (found, result.value)]
    if close(*costs):
        return
    own = "no solution" if found is None else f"the optimum {found:g}"
    if costs[0] < costs[1]:
        fault = "too loose: it admits a solution that it should not"
    else:
        fault = "too tight: it excludes a solution that it should admit"
    if result.value is None:
        right = "the problem has no solution"
    else:
        right = f"the true optimum, which is drawn, is {result.value:g}"
    failed = [*result.cut["risks"], *result.cut["links"]] if problem == "min_cut" else []
    message = f"Your model is {fault}. On this network it has {own}, and {right}."
    raise Mistake(message, net, [] if failed else result.paths, failed=failed)
