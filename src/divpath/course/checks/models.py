"""Checks of the exercises that ask for a Pyomo model, or for its lazy constraints."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

import pyomo.environ as pyo

import divpath
from divpath.core.network import Network
from divpath.course.checks.answers import Answer, Mistake, ask, close, wrong_kind
from divpath.course.checks.instances import bow_tie, meshes, routes
from divpath.course.networks import network
from divpath.modelling.formulation import Formulation


@dataclass(frozen=True)
class Question:
    """The name of one of divpath's questions, with the arguments that follow the network."""

    problem: Any
    arguments: tuple[Any, ...] = ()
    keywords: dict[str, Any] = field(default_factory=dict)

    def formulated(self, answer: Answer, net: Network) -> Formulation:
        model = ask(answer, net, net.source, net.target, on=net)
        return divpath.formulate(
            self.problem, net, *self.arguments, formulation=lambda *_: model, **self.keywords
        )

    def require_exact(self, answer: Answer, nets: Iterable[Network]) -> None:
        """The model that the answer builds must have the right optimum on each network."""
        for net in nets:
            self.require_optimum(self.formulated(answer, net).solve(check=False).objective, net)

    def require_optimum(self, found: float | None, net: Network) -> None:
        result = getattr(divpath, self.problem)(net, *self.arguments, **self.keywords)
        sign = -1 if self.problem == "max_paths" else 1
        costs = [math.inf if value is None else sign * value for value in (found, result.value)]
        if close(*costs):
            return
        if costs[0] < costs[1]:
            fault = "too loose: it admits something that it should not, or charges too little"
        else:
            fault = "too tight: it excludes something that it should admit, or charges too much"
        own = "no solution" if found is None else f"the optimum {found:g}"
        right = "the problem has no solution"
        if result.value is not None:
            right = f"the true optimum, which is drawn, is {result.value:g}"
        message = f"Your model is {fault}. On this network it has {own}, and {right}."
        if self.problem == "min_cut":
            failed = [name for names in result.cut.values() for name in names]
            raise Mistake(message, net, failed=failed, labels={})
        raise Mistake(message, net, result.paths)


SHORTEST_PAIR = Question("k_paths")


def variant(
    problem: str, *arguments: Any, risks: int = 3, **keywords: Any
) -> Callable[[Answer], None]:
    """The check of a model of this question, on networks with so many risks."""
    question = Question(problem, arguments, keywords)

    def check(answer: Answer) -> None:
        question.require_exact(answer, [*meshes(8, risks), bow_tie(risks)])

    return check


def stronger(answer: Answer) -> None:
    at_the_source = routes([2, 4, 10], {"duct": ["s-1", "s-2"]})
    at_the_target = routes([6, 2, 12, 8], {"duct": ["1-t", "2-t"], "bridge": ["2-t", "4-t"]})
    at_an_inner_node = network(
        {"s-m upper": 1, "s-m lower": 1, "m-a": 1, "a-t": 1, "m-b": 1, "b-t": 2, "m-t": 9},
        {"duct": ["m-a", "m-b"]},
        {"s": (0, 0), "m": (2, 0), "a": (4, 1.5), "b": (4, -1.5), "t": (6, 0)},
    )
    nets = [at_the_source, at_the_target, at_an_inner_node]
    SHORTEST_PAIR.require_exact(answer, [*nets, *meshes(6)])
    for net in nets:
        bound = SHORTEST_PAIR.formulated(answer, net).lp_bound() or 0
        optimum = divpath.k_paths(net).value or 0
        if not close(bound, optimum):
            raise Mistake(
                f"Your model is correct, but on this network its LP bound is {bound:g}, and the "
                f"optimum is {optimum:g}.",
                net,
            )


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
        SHORTEST_PAIR.require_optimum(solution.objective, net)


def _is_constraint(expression: object) -> bool:
    return isinstance(expression, pyo.expr.relational_expr.RelationalExpression)
