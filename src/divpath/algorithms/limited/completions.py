"""The shortest way to complete a path under upper limits and an ordered via.

A completion may repeat a node in different stages. To get a simple path, each node that the best
walk repeats becomes *critical*, which no label may enter twice, and the search runs again. That is
known as decremental state-space relaxation.
"""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from divpath.algorithms.budget import GaveUp
from divpath.algorithms.limited.estimates import Estimates, Measures, Rates
from divpath.algorithms.limited.labels import EXHAUSTED, FOUND, FULL, WORK, Labels, follow, settle
from divpath.core.arrays import Floats, Ints, Longs, Mask, ints
from divpath.core.darts import link_of, reverse
from divpath.core.network import Network
from divpath.core.tolerance import LIMIT
from divpath.runtime.deadline import Deadline

SLICE = 5_000  # labels settled between two looks at the clock
MOST_LABELS = 8_000_000  # which take most of a gigabyte
MOST_CRITICAL = 62  # the bits of a label's set of critical nodes
WORK_BEFORE_RATES = 4  # labels per estimate
EXCESSES = 0.002, 0.008, 0.03, 0.1, 0.4  # of the cutoffs over a Lagrangian bound
NO_RATES = Rates(np.empty(0), np.empty((0, 0)), 0.0)
NO_DARTS, NO_PENALTIES, NO_BITS = ints([]), np.empty(0), np.empty(0, np.int64)


class Completions:
    """The completions of one demand's paths: set up once, and asked many times.

    A completion never enters a node of its prefix, the source included, nor a via or the target
    out of turn. ``stops`` are the via and then the target. ``closed`` links are closed for good.
    """

    def __init__(
        self,
        net: Network,
        source: int,
        stops: Sequence[int],
        measures: Measures,
        closed: Mask,
        deadline: Deadline | None = None,
    ) -> None:
        self.net = net
        self.source = source
        self.stops = ints(stops)
        self.measures = measures.of_link
        self.closed = closed
        self.pause: Callable[[], None] = lambda: None  # called between slices of work
        self.deadline = deadline or Deadline()
        self.estimates = Estimates(net.incoming, measures, closed, self.stops)
        self._labels = Labels.empty(4096, len(self.measures) - 1, len(stops) * len(net.nodes))

    def shortest(
        self,
        most: Floats,
        closed: Mask | None = None,
        *,
        prefix: Ints = NO_DARTS,
        penalties: Floats = NO_PENALTIES,
        cutoff: float = math.inf,
        simple: bool = False,
    ) -> Ints | None:
        """Find the cheapest completion below ``cutoff`` that takes no ``closed`` link.

        It includes the prefix. ``most`` has the limit of each measure but the length. The cost is
        the length plus the ``penalties``, which are per link and never negative.

        With ``simple`` the walk repeats no node, unless that takes more than `MOST_CRITICAL`
        critical nodes. Its cost bounds that of all paths either way.
        """
        closed = self.closed_with(closed)
        most = most * (1 + LIMIT)
        bits, critical = NO_BITS, 0
        while True:
            self.deadline.check()
            darts = self._search(closed, prefix, penalties, float(cutoff), most, bits)
            if darts is None:
                return None
            repeated = self.repeated(darts) if simple else NO_DARTS
            if not len(repeated) or critical + len(repeated) > MOST_CRITICAL:
                return darts
            bits = bits if critical else np.zeros(len(self.net.nodes), np.int64)
            bits[repeated] = 1 << np.arange(critical, critical + len(repeated))
            critical += len(repeated)

    def closed_with(self, links: Mask | None) -> Mask:
        return self.closed if links is None or links is self.closed else self.closed | links

    def repeated(self, walk: Ints) -> Ints:
        """Return the nodes that a completion enters more than once."""
        if len(self.stops) == 1:
            return NO_DARTS
        nodes, visits = np.unique(self.net.ends[reverse(walk)], return_counts=True)
        return ints(nodes[visits > 1])

    def _search(
        self,
        closed: Mask,
        prefix: Ints,
        penalties: Floats,
        cutoff: float,
        most: Floats,
        bits: Longs,
    ) -> Ints | None:
        """Run the label-setting search with ever better bounds, and return the darts
        found or None.
        """
        net, labels = self.net, self._labels
        for ahead, rates, ceiling, patience in self._attempts(
            closed, prefix, penalties, cutoff, most
        ):
            labels.counts[:] = 0
            while labels.counts[WORK] < patience:
                until = math.ceil(min(labels.counts[WORK] + SLICE, patience))
                outcome, darts = settle(
                    net.outgoing, net.ends, self.measures, ahead, rates, self.source, self.stops,
                    closed, prefix, penalties, ceiling, most, bits, labels, until,
                )  # fmt: skip
                if outcome == FOUND:
                    return darts
                if outcome == EXHAUSTED and ceiling == cutoff:
                    return None
                self.pause()
                if outcome == EXHAUSTED:
                    break
                if outcome == FULL:
                    if len(labels.keys) >= MOST_LABELS:
                        raise GaveUp
                    labels = self._labels = labels.doubled()
        raise AssertionError("the last attempt has no end")

    def _attempts(
        self, closed: Mask, prefix: Ints, penalties: Floats, cutoff: float, most: Floats
    ) -> Iterator[tuple[Floats, Rates, float, float]]:
        """Yield ever better bounds, each with a cutoff and the work that it is worth.

        A Lagrangian bound prunes well only under a cutoff near the optimum, so that rises by steps.
        """
        for ahead, work in self.estimates.rounds(closed):
            if work == math.inf:
                break
            yield ahead, NO_RATES, cutoff, work
        if not (most < math.inf).any():
            yield ahead, NO_RATES, cutoff, math.inf
        yield ahead, NO_RATES, cutoff, WORK_BEFORE_RATES * ahead.size
        turn = np.empty(len(self.net.nodes), np.int32)
        totals = np.empty(len(self.measures))
        tip, stage = follow(
            self.net.ends, self.measures, self.source, self.stops, prefix, turn, totals
        )
        room = most - totals[1:]
        rates = self.estimates.lagrangian(closed, penalties, (stage, tip), room, self.deadline)
        bound = rates.bound + totals[0]
        if len(penalties):
            bound += penalties[link_of(prefix)].sum()
        for excess in EXCESSES:
            yield ahead, rates, min(cutoff, float(bound) * (1 + excess)), math.inf
        yield ahead, rates, cutoff, math.inf
