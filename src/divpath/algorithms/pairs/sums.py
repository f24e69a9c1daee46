"""The best pair in a network of small pieces in series, by tables of sums.

A table lists the two lengths with which the paths can reach a waist, without those that are
dominated. One table grows from the source and one from the target until they meet, as in Horowitz
and Sahni, "Computing Partitions with Applications to the Knapsack Problem". So n pieces with two
passages each need tables of 2^(n/2) entries.
"""

from collections.abc import Generator, Sequence
from typing import NamedTuple

import numpy as np

from divpath.algorithms.budget import Budget
from divpath.algorithms.listing import PathLister
from divpath.algorithms.series import Piece
from divpath.core.arrays import Floats, Ints, Longs, ints
from divpath.core.darts import link_of
from divpath.core.instance import Instance
from divpath.core.objective import Discounted

ENTRIES_IN_A_MILLISECOND = 5_000


class Passage(NamedTuple):
    """Disjoint paths through a piece, from the first and from the second node of its start."""

    paths: tuple[list[int], list[int]]
    lengths: tuple[float, float]
    swaps: bool  # whether the first path ends at the second node of the piece's end


def passages(instance: Instance, piece: Piece, budget: Budget) -> list[Passage]:
    """List the ways through a piece, without those that are dominated."""
    lister = PathLister(instance.net, piece.links, budget)
    lengths = instance.net.lengths

    def segments(start: int, end: int) -> list[tuple[list[int], float, set[int]]]:
        found = []
        for darts in lister.paths(start, end):
            links = [link_of(dart) for dart in darts]
            items = {item for link in links for item in instance.items_of.row(link).tolist()}
            found.append((darts, sum(map(lengths.item, links)), items))
        return found

    kept: list[Passage] = []
    for swaps in False, True:
        first_end, second_end = piece.end[::-1] if swaps else piece.end
        firsts = segments(piece.start[0], first_end)
        seconds = segments(piece.start[1], second_end)
        budget.spend(len(firsts) * len(seconds) / 4)
        found = [
            Passage((first, second), (x, y), swaps)
            for first, x, first_items in firsts
            for second, y, second_items in seconds
            if first_items.isdisjoint(second_items)
        ]
        table = np.array([passage.lengths for passage in found]).reshape(-1, 2).T
        kept += [found[at] for at in _not_dominated(table)]
    return kept


class SumTable:
    """The ``lengths`` of both paths, in two rows, between a terminal and a waist."""

    def __init__(self, from_source: bool) -> None:
        self._from_source = from_source
        self.lengths: Floats = np.zeros((2, 1))
        self.is_complete = True
        # For each piece: its passages, the size of the table before it, and each entry's origin.
        self._history: list[tuple[Sequence[Passage], int, Ints]] = []

    def __len__(self) -> int:
        return len(self.lengths[0])

    def extend(self, options: Sequence[Passage], most: int) -> None:
        """Pass one more piece. Of more than ``most`` entries, keep an evenly spaced sample."""
        blocks = []
        for passage in options:
            rows = [1, 0] if passage.swaps else [0, 1]
            added = np.array(passage.lengths)[:, None]
            if self._from_source:
                blocks.append((self.lengths + added)[rows])
            else:
                blocks.append(self.lengths[rows] + added)
        sums = np.hstack(blocks)
        kept = _not_dominated(sums)
        if len(kept) > most:
            kept = kept[np.linspace(0, len(kept) - 1, most).astype(int)]
            self.is_complete = False
        self._history.append((options, len(self), ints(kept)))
        self.lengths = sums[:, kept]

    def passages_of(self, entry: int) -> list[Passage]:
        """Return the passages that make up an entry, in the order from the source to the target."""
        found = []
        for options, size, origins in reversed(self._history):
            option, entry = divmod(origins.item(entry), size)
            found.append(options[option])
        return found[::-1] if self._from_source else found


def best_pair(
    instance: Instance, objective: Discounted, options: Sequence[Sequence[Passage]], most: int
) -> Generator[float, None, tuple[list[Ints], bool]]:
    """Return the best pair in tables of ``most`` entries, and whether they were complete.

    It yields the estimated milliseconds of each extension of a table.
    """
    front, back = SumTable(from_source=True), SumTable(from_source=False)
    first = 0
    last = len(options) - 1
    while first <= last:
        if len(front) <= len(back):
            table = front
            own = options[first]
            first = first + 1
        else:
            table = back
            own = options[last]
            last = last - 1
        yield 0.05 + len(table) * len(own) / ENTRIES_IN_A_MILLISECOND
        instance.deadline.check()
        table.extend(own, min(most, 4 * most // len(own)))  # many passages leave less room
    a, b = _best_entries(objective, front.lengths, back.lengths)
    at_first: list[int] = []  # the path that is at the first node of the waist
    at_second: list[int] = []
    for passage in front.passages_of(a) + back.passages_of(b):
        at_first += passage.paths[0]
        at_second += passage.paths[1]
        if passage.swaps:
            at_first, at_second = at_second, at_first
    return [ints(at_first), ints(at_second)], front.is_complete and back.is_complete


def _best_entries(objective: Discounted, front: Floats, back: Floats) -> tuple[int, int]:
    """Return the entries of two tables whose sum costs least.

    Lengths x and y cost the larger of x + αy and y + αx if the shorter is discounted, and else the
    smaller. Both terms add up over the tables.
    """
    front, back = (table + objective.alpha * table[::-1] for table in (front, back))
    if objective.discount == "longer":
        return int(front[0].argmin()), int(back[0].argmin())  # either path may be called the first
    order = _not_dominated(back)
    back = back[:, order]
    # Along the back table the first term rises and the second falls. The best is where they cross.
    crossing = np.searchsorted(back[0] - back[1], front[1] - front[0])
    partners = np.clip([crossing - 1, crossing], 0, len(order) - 1)
    costs = np.maximum(front[0] + back[0][partners], front[1] + back[1][partners])
    side, entry = np.unravel_index(costs.argmin(), costs.shape)
    return int(entry), int(order[partners[side, entry]])


def _not_dominated(table: Floats) -> Longs:
    """Return the positions of the columns that are not dominated, sorted by the first row."""
    order = np.lexsort(table[::-1])
    second = table[1, order]
    least_before = np.minimum.accumulate(np.concatenate([[np.inf], second[:-1]]))
    kept: Longs = order[second < least_before]
    return kept
