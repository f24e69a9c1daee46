"""The step `sums`: a pair passes small pieces in series, and no sum of their lengths costs less.

A table has two rows: the length of the path at the first node of a waist, and that of the other.
"""

from collections import defaultdict, deque
from itertools import product
from typing import Any

import numpy as np

from divpath.certificates import limits
from divpath.certificates.claim import require
from divpath.certificates.trees.goals import Pair
from divpath.certificates.trees.relaxed import RelaxedQuestion
from divpath.core.arrays import Floats
from divpath.runtime import deadline

Waist = tuple[int, int]
Passages = tuple[Floats, Floats]  # the tables of a piece: without a swap of the paths, and with one


def check_sums(relaxed: RelaxedQuestion, goal: Pair, names: list[Any]) -> None:
    """Raise `VerificationError` if a pair through the pieces could cost less than the goal.

    ``names`` lists the links of each piece but the last, which has all the other links.
    """
    piece_of = dict.fromkeys(relaxed.open_links(0), len(names))
    for at, links in enumerate(names):
        listed = relaxed.named_links(links, "a piece")
        piece_of.update({link: at for link in listed if link in piece_of})
    pieces: list[set[int]] = [set() for _ in range(len(names) + 1)]
    for link, at in piece_of.items():
        pieces[at].add(link)
    waists = _waists(relaxed, piece_of, len(pieces))
    waiting = deque(
        _passages(relaxed, links, waists[at], waists[at + 1]) for at, links in enumerate(pieces)
    )
    front = back = np.zeros((2, 1))
    while waiting:
        deadline.current().check()
        if front.shape[1] <= back.shape[1]:
            straight, swapped = waiting.popleft()
            front = _not_dominated(_sums(front, straight), _sums(front, swapped)[::-1])
        else:
            straight, swapped = waiting.pop()
            back = _not_dominated(_sums(back, straight), _sums(back[::-1], swapped))
    require(not _has_cheaper_sum(goal, front, back), "a sum of the tables costs less.")


def _waists(relaxed: RelaxedQuestion, piece_of: dict[int, int], count: int) -> list[Waist]:
    """Return the terminals, and between them the nodes with links both before and after
    a boundary.
    """
    source, target = relaxed.question.source, relaxed.question.target
    crossing = defaultdict[int, list[int]](list)
    for node, links in enumerate(relaxed.links_at):
        own = [piece_of[link] for link in links if link in piece_of]
        if node in (source, target):
            expected = 0 if node == source else count - 1
            require(set(own) <= {expected}, "a terminal has a link outside its own piece.")
        for boundary in range(min(own, default=0), max(own, default=0)):
            crossing[boundary].append(node)
            require(len(crossing[boundary]) <= 2, "more than two nodes join the pieces.")
    waists = [(source, source)]
    for boundary in range(count - 1):
        nodes = crossing[boundary]
        require(nodes, "no node joins the pieces.")
        for node in nodes if len(nodes) == 2 else ():
            behind = [e for e in relaxed.links_at[node] if piece_of.get(e, count) <= boundary]
            admits_one = relaxed.nodes[node] or (len(behind) == 1 and relaxed.touched(behind))
            require(admits_one, "both paths could pass one of the two nodes that join the pieces.")
        waists.append((nodes[0], nodes[-1]))
    return [*waists, (target, target)]


def _passages(relaxed: RelaxedQuestion, links: set[int], start: Waist, end: Waist) -> Passages:
    def segments(here: int, there: int) -> list[tuple[float, int]]:
        paths = relaxed.simple_paths(here, there, links)
        return [(sum(map(relaxed.net.lengths.item, path)), relaxed.touched(path)) for path in paths]

    def table(ends: Waist) -> Floats:
        firsts, seconds = map(segments, start, ends)
        relaxed.count_step(len(firsts) * len(seconds))
        pairs = [(x, y) for (x, one), (y, other) in product(firsts, seconds) if not one & other]
        return _not_dominated(np.array(pairs, np.float64).reshape(-1, 2).T)

    return table(end), table((end[1], end[0]))


def _sums(table: Floats, added: Floats) -> Floats:
    limits.require_at_most(limits.MOST_LABELS, table.shape[1] * added.shape[1], "sums in a table")
    return (added[:, :, None] + table[:, None, :]).reshape(2, -1)


def _not_dominated(*tables: Floats) -> Floats:
    """Return the entries that are not dominated. The first row rises, and the second falls."""
    table = np.hstack(tables)
    table = table[:, np.lexsort((table[1], table[0]))]
    least_before = np.minimum.accumulate(np.concatenate([[np.inf], table[1]]))[:-1]
    return table[:, table[1] < least_before]


def _has_cheaper_sum(goal: Pair, front: Floats, back: Floats) -> bool:
    """Return whether an entry of the front table and one of the back add up to a pair that costs
    less.

    Lengths x and y cost the larger of x + αy and y + αx, or the smaller if the longer is
    discounted. The tables hold each pair in both orders, so then it is enough to test the first.
    """
    front, back = (_not_dominated(table + goal.alpha * table[::-1]) for table in (front, back))
    # Of the back entries whose first term is small enough, the last has the least second term.
    fitting = np.searchsorted(back[0], goal.cost - front[0])
    second_terms = front[1, fitting > 0] + back[1, fitting[fitting > 0] - 1]
    return bool((second_terms < (goal.cost if goal.discount == "shorter" else np.inf)).any())
