"""Checks of the exercises that ask for an instance: a bad example, or a gadget."""

import math
from collections.abc import Callable, Iterator
from itertools import combinations
from typing import Any

import networkx as nx

from divpath.core.network import Network
from divpath.core.result import Result
from divpath.course.checks import instances
from divpath.course.checks.answers import (
    TOLERANCE,
    Answer,
    Mistake,
    a_network,
    ask,
    number,
    numbers_by_name,
    wrong_kind,
)
from divpath.course.checks.instances import Pair, disjoint_pairs, ratio, total
from divpath.course.networks import all_paths, network
from divpath.modelling.formulate import formulate
from divpath.problems.k_paths import k_paths
from divpath.problems.max_paths import max_paths
from divpath.problems.min_cut import min_cut

GRAPHS = ("ab bc", "ab bc ac", "ab ac ad", "ab bc cd de ae", "ab cd", "ab ac ad bc bd cd")
SET_SYSTEMS = ("ab bc", "ab bc ac", "abc cd de a", "a b c", "ab ac ad bd", "abc abd ab")


def bad_for_greedy(answer: Answer) -> None:
    for factor in (2, 10, 100):
        net = a_network(ask(answer, factor))
        best = min(map(total, _pairs_in(net)))
        found = min(_greedy_pairs(net), key=total, default=None)
        if found is None:
            message = "The greedy algorithm takes this path, and then finds no second one at all."
            raise Mistake(message, net, all_paths(net)[:1])
        _require_factor(ratio(total(found), best), factor, "The greedy pair", net, found)


def one_path_and_a_large_cut(answer: Answer) -> None:
    for n in (2, 3, 4):
        net = a_network(ask(answer, n))
        paths = max_paths(net)
        cut = min_cut(net)
        if paths.value != 1:
            message = f"For n = {n}, your network has {paths.value} disjoint paths, and not 1."
            raise Mistake(message, net, paths.paths, labels={})
        if cut.value is not None and cut.value < n:
            message = f"For n = {n}, your network has a cut of size {cut.value}."
            raise Mistake(message, net, failed=_failures(cut), labels={})


def large_gap(answer: Answer) -> None:
    for factor in (2, 10, 100):
        net = a_network(ask(answer, factor))
        best = min(_pairs_in(net), key=total)
        bound = formulate("k_paths", net).lp_bound() or 0
        if ratio(total(best), bound) < factor - TOLERANCE:
            raise Mistake(
                f"For the factor {factor}, your network has the LP bound {bound:g}, and the "
                f"optimum is only {total(best):g}.",
                net,
                best,
            )


def bad_for_min_sum(answer: Answer) -> None:
    for factor in (1.6, 1.9, 1.999):
        net = a_network(ask(answer, factor))
        reached, pair = instances.min_sum_against_best(_pairs_in(net), alpha=0)
        _require_factor(reached, factor, "The MIN-SUM pair", net, pair)


def independent_set(answer: Answer) -> None:
    for graph, described in _graphs():
        _require_match(answer, graph, described, _independence_number(graph), max_paths)


def vertex_cover(answer: Answer) -> None:
    for graph, described in _graphs():
        _require_match(answer, graph, described, len(graph) - _independence_number(graph), min_cut)


def hitting_set(answer: Answer) -> None:
    def fewest_risks(net: Network) -> Result:
        return k_paths(net, k=1, minimize="risks")

    for words in SET_SYSTEMS:
        sets = [set(word) for word in words.split()]
        elements = set.union(*sets)
        least = min(
            size
            for size in range(len(elements) + 1)
            for chosen in combinations(elements, size)
            if all(members.intersection(chosen) for members in sets)
        )
        described = "the sets " + ", ".join("{" + ", ".join(word) + "}" for word in words.split())
        _require_match(answer, sets, described, least, fewest_risks)


def worst_four_lengths(answer: Answer) -> None:
    for alpha in (0.5, 0.2, 0.9):
        result = ask(answer, alpha)
        if not hasattr(result, "__len__") or len(result) != 4:
            raise wrong_kind(result, "the four lengths a, b, c and d")
        a, b, c, d = (round(number(length), 9) for length in result)
        given = f"For alpha = {alpha}, you give a, b, c, d = {a:g}, {b:g}, {c:g}, {d:g}."
        if min(a, b, c, d) < 0 or max(a, b, c, d) == math.inf:
            raise Mistake(f"{given} A length must be finite, and 0 or more.")
        net = instances.two_pairs((a, b), (c, d))
        if a < b - TOLERANCE or c < d - TOLERANCE:
            raise Mistake(f"{given} But a and c must be the longer paths of their pairs.", net)
        if a + b > (c + d) * (1 + TOLERANCE):
            raise Mistake(f"{given} MIN-SUM would not take the pair of a and b.", net)
        reached = ratio(b + alpha * a, d + alpha * c)
        if reached < (1 + alpha) / (2 * alpha) - TOLERANCE:
            raise Mistake(f"{given} Their ratio is {reached:.4g}, and there is a larger one.", net)


def worst_lengths_for_greedy(answer: Answer) -> None:
    places = {"s": (0, 0), "a": (2, 2), "b": (3, 0.8), "t": (5, 0)}
    links = ["s-a", "a-b", "b-t", "s-b", "a-t", "s-t"]
    shape = network(dict.fromkeys(links, 1), places=places)
    for most in (4, 9, 30):
        lengths = numbers_by_name(ask(answer, most), links, "link", shape, complete=True)
        if not all(1 - TOLERANCE <= length <= most + TOLERANCE for length in lengths.values()):
            message = f"For U = {most}, not all your lengths lie between 1 and {most}."
            raise Mistake(message, shape, labels={e: f"{lengths[e]:g}" for e in links})
        net = network(lengths, places=places)
        found = max(_greedy_pairs(net), key=total)
        reached = total(found) / min(map(total, disjoint_pairs(net)))
        if reached < (3 + most) / 6 - TOLERANCE:
            raise Mistake(
                f"For U = {most}, the greedy algorithm takes this pair, with the ratio "
                f"{reached:.4g}. Other lengths give a larger ratio.",
                net,
                found,
            )


def _pairs_in(net: Network) -> list[Pair]:
    if pairs := disjoint_pairs(net):
        return pairs
    raise Mistake("Your network has no two disjoint paths, so there is no optimum.", net)


def _greedy_pairs(net: Network) -> Iterator[Pair]:
    """Yield the greedy algorithm's pair, for each shortest path with which it may start."""
    paths = all_paths(net)
    for first in paths:
        if first.length <= paths[0].length * (1 + 1e-8):
            partners = [path for path in paths if path.items.isdisjoint(first.items)]
            if partners:
                yield first, partners[0]


def _require_factor(reached: float, factor: float, name: str, net: Network, pair: Pair) -> None:
    if reached < factor - TOLERANCE:
        message = f"{name} costs {reached:.5g} times the optimum, where {factor} was asked for."
        raise Mistake(message, net, pair)


def _graphs() -> Iterator[tuple[nx.Graph, str]]:
    for edges in GRAPHS:
        graph = nx.Graph(tuple(edge) for edge in edges.split())
        yield graph, f"the graph with the edges {edges.replace(' ', ', ')}"


def _independence_number(graph: nx.Graph) -> int:
    return max(map(len, nx.find_cliques(nx.complement(graph))))


def _require_match(
    answer: Answer, instance: Any, described: str, right: int, solve: Callable[[Network], Result]
) -> None:
    """Check that a gadget has the same optimum as the instance for which it was built."""
    net = a_network(ask(answer, instance))
    result = solve(net)
    if result.value != right:
        found = "no solution" if result.value is None else f"the optimum {result.value:g}"
        message = f"For {described}, the answer is {right}, but your network has {found}."
        if solve is min_cut:
            raise Mistake(message, net, failed=_failures(result), labels={})
        raise Mistake(message, net, result.paths, labels={})


def _failures(result: Result) -> list[str]:
    return [*result.cut["risks"], *result.cut["links"]] if result.cut else []
