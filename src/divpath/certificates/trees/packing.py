"""The steps `prices` and `packing`, which list all the paths, and show that too few of them fit.

A set of listed paths is written as the bits of an integer.
"""

from collections import defaultdict
from typing import Any

from divpath.certificates import limits
from divpath.certificates.claim import field, known_keys, require
from divpath.certificates.trees.items import each
from divpath.certificates.trees.relaxed import RelaxedQuestion
from divpath.core.errors import VerificationError

UNIT = 1_000_000  # the weight that covers a path in full


def check_prices(relaxed: RelaxedQuestion, record: Any) -> None:
    """Raise `VerificationError` unless the paths would pay more than all the items cost."""
    known_keys(record, ("bottleneck", "prices"), "the prices")
    require(len(relaxed.barred) == 1, "prices are about one demand.")
    relaxed = relaxed.merged(record.get("bottleneck"))
    prices: dict[int, int] = {}
    for entry in field(record, "prices", list):
        require(isinstance(entry, list) and len(entry) == 3, "a price follows a kind and an id.")
        require(type(entry[2]) is int and entry[2] >= 0, "a price is an integer of 0 or more.")
        prices[relaxed.items.named(entry[0], entry[1]).bit_length()] = entry[2]
    links = relaxed.open_links(0)
    demand = relaxed.question.demands[0]
    priced = {
        link: prices.keys() & map(int.bit_length, each(relaxed.touched([link]))) for link in links
    }
    total = sum(prices.values())
    for path in relaxed.simple_paths(demand.source, demand.target, links):
        paid = sum(prices[item] for item in set[int]().union(*map(priced.__getitem__, path)))
        require(paid * len(relaxed.demand_of) > total, "a path pays too little of the prices.")


def check_packing(relaxed: RelaxedQuestion, record: Any) -> None:
    """Raise `VerificationError` unless the record shows that the paths cannot all be disjoint."""
    known_keys(record, ("paths", "cliques", "branches"), "a packing")
    require(len(relaxed.barred) == 1, "a packing is about one demand.")
    conflicts = _conflicts(relaxed, field(record, "paths", list))
    cliques = []
    for members in field(record, "cliques", list):
        require(isinstance(members, list), "a clique is a list of paths.")
        cliques.append({_position(path, conflicts) for path in members})
        clique = sum(1 << path for path in cliques[-1])
        relaxed.count_step(len(members))
        in_conflict = all(clique & conflicts[path] == clique for path in members)
        require(in_conflict, "two paths of a clique share no binding item.")

    # Each open case has the number of paths that it still needs, and its candidates.
    stack = [(len(relaxed.demand_of), (1 << len(conflicts)) - 1)]
    for branch in field(record, "branches", list):
        require(stack, "the branches go on after their last case is closed.")
        needed, candidates = stack.pop()
        if isinstance(branch, list):
            bound = _dual_bound(relaxed, candidates, cliques, branch)
            require(bound < needed * UNIT, "the weights of the cliques leave room for the paths.")
        else:
            path = _position(branch, conflicts)
            stack.append((needed, candidates & ~(1 << path)))
            stack.append((needed - 1, candidates & ~conflicts[path]))
    require(not stack, "the branches end while a case is still open.")


def _conflicts(relaxed: RelaxedQuestion, names: list[Any]) -> list[int]:
    """Check that no path is missing. For each, return those that share an item with it."""
    limits.require_at_most(limits.MOST_PATHS, len(names), "paths in a packing")
    paths = [tuple(relaxed.named_links(links, "a path of a packing")) for links in names]
    demand = relaxed.question.demands[0]
    listed = set(paths)
    for path in relaxed.simple_paths(demand.source, demand.target, relaxed.open_links(0)):
        require(tuple(path) in listed, "a path is missing from the list.")
    touched = [[item.bit_length() for item in each(relaxed.touched(path))] for path in paths]
    require(all(touched), "a path touches no binding item, so it can be taken again and again.")
    users = defaultdict[int, int](int)
    for at, items in enumerate(touched):
        for item in items:
            users[item] |= 1 << at
    conflicts = [0] * len(paths)
    for at, items in enumerate(touched):
        for item in items:
            conflicts[at] |= users[item]
    return conflicts


def _dual_bound(
    relaxed: RelaxedQuestion, candidates: int, cliques: list[set[int]], weights: list[Any]
) -> int:
    """Return the dual bound: the cliques' weights, plus the uncovered part of each candidate."""
    lacking = {path.bit_length() - 1: UNIT for path in each(candidates)}
    total = 0
    for entry in weights:
        require(isinstance(entry, list) and len(entry) == 2, "a leaf has cliques with weights.")
        clique = cliques[_position(entry[0], cliques)]
        weight = entry[1]
        require(type(weight) is int and weight >= 0, "a weight is an integer of 0 or more.")
        total += weight
        for path in clique.intersection(lacking):
            lacking[path] = max(0, lacking[path] - weight)
    relaxed.count_step(1 + len(lacking) // 10)
    return total + sum(lacking.values())


def _position(entry: Any, entries: list[Any]) -> int:
    if type(entry) is not int or not 0 <= entry < len(entries):
        raise VerificationError("a packing names a path or a clique that it does not list.")
    return entry
