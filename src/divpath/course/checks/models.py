"""Checks of the exercises that ask for a Pyomo model, or for its lazy constraints."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

import pyomo.environ as pyo

import divpath
from divpath.core.network import Network
from divpath.course.checks.answers import Answer, Mistake, ask, close, wrong_kind
from divpath.course.checks.instances import bow_tie, disjoint_pairs, meshes, routes, total
from divpath.course.checks.solutions import cut_of, flows_of, paths_of, variables_at_one
from divpath.course.networks import all_paths, network
from divpath.modelling.formulation import Formulation

OWN_SOLUTION = "The picture shows your model's solution."
TRUE_OPTIMUM = "The picture shows a true optimum."


@dataclass(frozen=True)
class Question:
    """The name of one of divpath's questions, with the arguments that follow the network."""

    problem: Any
    arguments: tuple[Any, ...] = ()
    keywords: dict[str, Any] = field(default_factory=dict)

    def formulated(self, answer: Answer, net: Network) -> Formulation:
        model = ask(answer, net, net.source, net.target, on=net)
        if not isinstance(model, pyo.Block | Formulation):
            raise wrong_kind(model, "a Pyomo model")
        return divpath.formulate(
            self.problem, net, *self.arguments, formulation=lambda *_: model, **self.keywords
        )

    def require_exact(self, answer: Answer, nets: Iterable[Network]) -> None:
        """Check that the model which the answer builds has the right optimum on each network."""
        for net in nets:
            self.require_optimum(self.formulated(answer, net), net)

    def require_optimum(self, program: Formulation, net: Network) -> None:
        """Check a model's optimum.

        A loose model is shown its own solution, and a tight one the solution that it misses.
        """
        found = program.solve(check=False).objective
        result = getattr(divpath, self.problem)(net, *self.arguments, **self.keywords)
        sign = -1 if self.problem == "max_paths" else 1
        costs = [math.inf if value is None else sign * value for value in (found, result.value)]
        if close(*costs):
            return
        is_loose = costs[0] < costs[1]
        if is_loose:
            fault = "too loose: it admits something that it should not, or charges too little"
        else:
            fault = "too tight: it excludes something that it should admit, or charges too much"
        own = "no solution" if found is None else f"the optimum {found:g}"
        right = "the problem has no solution"
        if result.value is not None:
            right = f"the true optimum is {result.value:g}"
        message = f"Your model is {fault}. On this network it has {own}, and {right}."
        if self.problem == "min_cut":
            if is_loose and (failed := cut_of(program.model, net)) is not None:
                raise _false_cut(message, program.model, net, failed)
            failed = [name for names in result.cut.values() for name in names]
            raise Mistake(f"{message} {TRUE_OPTIMUM}", net, failed=failed, labels={})
        if is_loose and (paths := paths_of(program.model, net)):
            raise Mistake(f"{message} {OWN_SOLUTION}", net, paths)
        if result.paths:
            message = f"{message} {TRUE_OPTIMUM}"
        raise Mistake(message, net, result.paths)


def _false_cut(message: str, model: Any, net: Network, failed: list[str]) -> Mistake:
    """Show the failures that a model chose, and a path that survives them if there is one."""
    surviving = [path for path in all_paths(net) if path.items.union(path.nodes).isdisjoint(failed)]
    message += f" Your model's solution has these variables at 1: {variables_at_one(model)}."
    message += " The picture crosses out the links that it loses"
    message += ", and shows a path that survives." if surviving else "."
    return Mistake(
        message, net, surviving[:1], failed=failed, labels={link: link for link in net.links}
    )


SHORTEST_PAIR = Question("k_paths")


def variant(
    problem: str, *arguments: Any, risks: int = 3, **keywords: Any
) -> Callable[[Answer], None]:
    """Return the check for a model of this question, on networks that have ``risks`` risks."""
    question = Question(problem, arguments, keywords)

    def check(answer: Answer) -> None:
        question.require_exact(answer, [*meshes(8, risks), bow_tie(risks)])

    return check


def stronger(answer: Answer) -> None:
    at_the_source = routes([2, 4, 10], {"duct": ["s-1", "s-2"]})
    at_the_target = routes([6, 2, 12, 8], {"duct": ["1-t", "2-t"], "bridge": ["2-t", "4-t"]})
    leaving_an_inner_node = network(
        {"s-m upper": 1, "s-m lower": 1, "m-a": 1, "a-t": 1, "m-b": 1, "b-t": 2, "m-t": 9},
        {"duct": ["m-a", "m-b"]},
        {"s": (0, 0), "m": (2, 0), "a": (4, 1.5), "b": (4, -1.5), "t": (6, 0)},
    )
    entering_an_inner_node = network(
        {"s-a": 1, "a-m": 1, "s-b": 2, "b-m": 1, "s-m": 9, "m-t upper": 1, "m-t lower": 1},
        {"duct": ["a-m", "b-m"]},
        {"s": (0, 0), "a": (2, 1.5), "b": (2, -1.5), "m": (4, 0), "t": (6, 0)},
    )
    nets = [at_the_source, at_the_target, leaving_an_inner_node, entering_an_inner_node]
    SHORTEST_PAIR.require_exact(answer, [*nets, *meshes(6)])
    for net in nets:
        relaxation = SHORTEST_PAIR.formulated(answer, net).solve_lp()
        bound = relaxation.objective or 0
        optimum = min(map(total, disjoint_pairs(net)))
        if not close(bound, optimum):
            message = (
                f"Your model is correct, but on this network its LP bound is {bound:g}, and the "
                f"optimum is {optimum:g}."
            )
            flows = flows_of(relaxation.values, net)
            if flows:
                message += " The picture shows the LP's flows of path 1 + path 2."
            raise Mistake(message, net, labels=flows or None)


def lazy_owners(answer: Answer) -> None:
    """Check a routine that adds the constraints "a risk has one owner" lazily."""
    for net in meshes(8):
        program = divpath.formulate("k_paths", net)
        program.model.risk_has_one_owner.deactivate()

        def lazy(model: Any, net: Network = net) -> list[Any]:
            cuts = ask(answer, model, on=net)
            if isinstance(cuts, list) and any(isinstance(cut, bool) for cut in cuts):
                raise Mistake(
                    "Your list holds True or False, and not a constraint. That happens when you "
                    "compare the values of variables, and not the variables themselves."
                )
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
        best = min(disjoint_pairs(net), key=total, default=None)
        if best and (solution.objective is None or not close(solution.objective, total(best))):
            own = "no solution" if solution.objective is None else f"only {solution.objective:g}"
            raise Mistake(
                f"One of your constraints is not valid: with them, the solver finds {own}. They "
                f"cut off these two disjoint paths, whose total length is {total(best):g}.",
                net,
                best,
            )


def _is_constraint(expression: object) -> bool:
    return isinstance(expression, pyo.expr.relational_expr.RelationalExpression)
