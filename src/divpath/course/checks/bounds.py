"""Checks of the exercises that ask for a bound, or for the dual solution that proves one."""

from divpath.core.errors import quoted
from divpath.core.network import Network
from divpath.course.checks import instances
from divpath.course.checks.answers import (
    TOLERANCE,
    Answer,
    Mistake,
    ask,
    close,
    number,
    numbers_by_name,
    too,
    wrong_kind,
)
from divpath.course.checks.instances import disjoint_pairs, meshes, routes, total
from divpath.course.networks import all_paths
from divpath.modelling.formulate import formulate


def potentials_of_one_path(answer: Answer) -> None:
    for net in meshes(5, risks=0):
        pi, labels = _potentials(answer, net)
        for link, u, v in net.arcs:
            if pi[v] - pi[u] > net.link_lengths[link] + TOLERANCE:
                message = f"From {u} to {v}, the potential rises by more than the link's length."
                raise Mistake(message, net, labels=labels)
        _require_proof(pi["t"] - pi["s"], all_paths(net)[0].length, net, labels)


def potentials_of_a_pair(answer: Answer) -> None:
    for net in meshes(5, risks=0):
        pi, labels = _potentials(answer, net)
        excess = sum(max(0, pi[v] - pi[u] - net.link_lengths[link]) for link, u, v in net.arcs)
        optimum = min(map(total, disjoint_pairs(net)))
        _require_proof(2 * (pi["t"] - pi["s"]) - excess, optimum, net, labels)


def list_of_floods(answer: Answer) -> None:
    for n, width in [(6, 2), (5, 2), (7, 3), (7, 2), (8, 3)]:
        floods = {
            str(first): [f"s-{(first - 1 + step) % n + 1}" for step in range(width)]
            for first in range(1, n + 1)
        }
        net = routes([2] * n, floods)
        result = ask(answer, n, width, on=net)
        given = f"For n = {n} and width = {width}"
        if not isinstance(result, list | tuple | range):
            raise wrong_kind(result, "a list of the numbers of floods")
        for flood in result:
            if str(flood) not in floods:
                raise Mistake(f"{given}, there is no flood {quoted(flood)}.", net, labels={})
        met = [(sum(str(flood) in path.risks for flood in result), path) for path in all_paths(net)]
        times, path = min(met, key=lambda entry: entry[0])
        if times == 0:
            raise Mistake(
                f"{given}, no flood of your list meets this path.", net, [path], labels={}
            )
        if len(result) // times > n // width:
            raise Mistake(
                f"{given}, your list has l = {len(result)}, and this path shows that w = {times}. "
                f"That leaves room for {len(result) // times} paths, but there are fewer.",
                net,
                [path],
                labels={},
            )


def guarantee(answer: Answer) -> None:
    net = instances.two_pairs((10, 10), (20, 0))
    for alpha in (0.5, 0.1, 0.8, 1):
        claimed = number(ask(answer, alpha))
        worst = (10 + alpha * 10) / (alpha * 20)
        given = f"For alpha = {alpha}, you claim the ratio {claimed:.4g}."
        if claimed < worst - TOLERANCE:
            pair = [path for path in all_paths(net) if path.length == 10]
            raise Mistake(f"{given} MIN-SUM may take this pair, and then does worse.", net, pair)
        if not close(claimed, worst):
            raise Mistake(f"{given} That is true, but a smaller ratio can be proved.")


def aggregated_bound(answer: Answer) -> None:
    for words in ("AB AC BD", "AB AC AD", "AB CD", "AB BC AC AD AE", "AB BC CD BD DE"):
        sections = [(first, second) for first, second in map(list, words.split())]
        net = instances.corridor([dict.fromkeys(section, 1) for section in sections])
        found = number(ask(answer, sections, on=net))
        program = formulate("k_paths", net, k=1, minimize="risks", formulation="aggregated")
        right = program.lp_bound() or 0
        if not close(found, right):
            message = f"For the sections {sections}, your {found:.4g} is {too(found, right)}."
            raise Mistake(message, net, labels={})


def knapsack_bound(answer: Answer) -> None:
    for hours, savings, needed, net in instances.knapsacks():
        found = number(ask(answer, dict(hours), dict(savings), needed, on=net))
        # By LP duality: the best price of a unit of saving is that of one of the risks.
        right = max(
            price * needed - sum(max(0, price * savings[r] - hours[r]) for r in hours)
            for price in (hours[risk] / savings[risk] for risk in hours)
        )
        if not close(found, right):
            raise Mistake(
                f"For hours = {hours}, savings = {savings} and needed = {needed}, your "
                f"{found:.4g} is {too(found, right)}.",
                net,
            )


def multipliers(answer: Answer) -> None:
    for lengths in [(4, 6, 10), (2, 2, 12), (6, 8, 8), (3, 9, 20)]:
        net = routes(lengths, {"duct": ["s-1", "s-2"]})
        prices = _prices(ask(answer, *lengths, on=net), net)
        cost = {repr(p): p.length + sum(prices[item] for item in p.items) for p in all_paths(net)}
        cheapest = min(all_paths(net), key=lambda path: cost[repr(path)])
        bound = 2 * cost[repr(cheapest)] - sum(prices.values())
        optimum = min(map(total, disjoint_pairs(net)))
        if not close(bound, optimum):
            raise Mistake(
                f"For the lengths {lengths}, this path is the cheapest at your multipliers. "
                f"They give the bound {bound:g}, and the optimum is {optimum:g}.",
                net,
                [cheapest],
            )


def prices_of_the_most_paths(answer: Answer) -> None:
    ring = {"X": ["s-1", "s-2"], "Y": ["s-2", "s-3"], "Z": ["s-3", "s-1"]}
    for net in [routes([2, 2, 2], ring), *meshes(4, risks=4)]:
        prices = _prices(ask(answer, net, on=net), net)
        for path in all_paths(net):
            cost = sum(prices[item] for item in path.items)
            if cost < 1 - TOLERANCE:
                message = f"At your prices this path costs {cost:.4g}, which is less than 1."
                raise Mistake(message, net, [path], labels={})
        least = formulate("max_paths", net, formulation="paths").lp_bound() or 0
        if not close(sum(prices.values()), least):
            raise Mistake(
                f"Your prices prove the bound {sum(prices.values()):.4g}, but others prove a "
                "smaller one.",
                net,
                labels={},
            )


def _potentials(answer: Answer, net: Network) -> tuple[dict[str, float], dict[str, str]]:
    """Return the answer's potentials, and labels that show them beside the lengths."""
    pi = numbers_by_name(ask(answer, net, on=net), net.nodes, "node", net, complete=True)
    return pi, {name: f"{value:g}" for name, value in (net.link_lengths | pi).items()}


def _require_proof(bound: float, optimum: float, net: Network, labels: dict[str, str]) -> None:
    if not close(bound, optimum):
        message = f"Your potentials prove the bound {bound:g}, but the optimum is {optimum:g}."
        raise Mistake(message, net, labels=labels)


def _prices(result: object, net: Network) -> dict[str, float]:
    prices = numbers_by_name(result, [*net.risks, *net.links], "risk or link", net)
    for item, price in prices.items():
        if price < -TOLERANCE:
            raise Mistake(f"The value of {item} is negative, so it proves no bound.", net)
    return prices
