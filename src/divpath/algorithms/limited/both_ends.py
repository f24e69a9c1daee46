"""The shortest path under a limit on its risks, by depth-first searches from both of its ends.

A limit on risks prunes nothing until a path has used it up, so a depth-first search spends its time
on the first links of the paths. Divide the network into the half near the source and the half near
the target. A path that exceeds the least possible length by S has an excess of at most S/2 in one
of the halves. So it is enough to search forwards with that limit on the first half, and backwards
with that limit on the second. If the work grows with the d-th power of the excess, this divides it
by 2^(d-1).

The worst case is still exponential. Where the halves prune little, the plain search is the quicker
one, so it takes turns with these two.
"""

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np

from divpath.algorithms.limited import pulse
from divpath.algorithms.limited.completions import Completions
from divpath.algorithms.limited.estimates import Measures
from divpath.algorithms.limited.pulse import PathLimits, Pulse, PulseProgress, next_rise
from divpath.algorithms.limited.risk_limit import RiskLimit
from divpath.algorithms.shortest import distances
from divpath.core.arrays import Floats, Ints, Mask
from divpath.core.tolerance import below

PLAIN_SLICES = 8  # of the plain search, before the others start
SLICES_IN_A_TURN = 5  # of the searches from both ends, for each further slice of the plain one
LEAST_GROWTH = 1.2  # if a long round takes less than this times the last, the halves prune no more


class _HalfSearch:
    """The search from one end. Its last measure is the length within the half at that end."""

    def __init__(
        self, risk_limit: RiskLimit, measures: Floats, limits: PathLimits, half: Mask
    ) -> None:
        instance, demand = risk_limit.instance, risk_limit.demand
        own = Measures.of(instance.net, [*measures, np.where(half, measures[0], 0.0)])
        course = demand.source, [demand.target]
        search = Completions(instance.net, *course, own, limits.closed, instance.deadline)
        search.estimates.complete()
        self.least_length = float(search.estimates.ahead[-1, 0, demand.source])
        least = np.append(limits.least, 0.0)
        most = np.append(limits.most, math.inf)
        limits = limits._replace(least=least, most=most, risks=risk_limit.bounds)
        self.pulse = Pulse(search, limits, math.inf)


class BothEnds:
    """The search for a path shorter than the ``cutoff``, with no prefix, via or lower limit."""

    def __init__(
        self, search: Completions, limits: PathLimits, cutoff: float, risk_limit: RiskLimit
    ) -> None:
        self._search = search
        self._limits = limits
        self._risk_limit = risk_limit
        self._best: Ints | None = None
        self._cutoff = cutoff
        self._bound = 0.0

    def reports(self, bound: float) -> Iterator[PulseProgress]:
        """Report after each slice of work, as `Pulse.reports` does."""
        plain = Pulse(self._search, self._limits, self._cutoff)
        rounds = self._rounds()
        for slices, progress in enumerate(plain.reports(bound), 1):
            self._keep(plain.best, plain.cutoff)
            self._bound = max(self._bound, progress.bound)
            yield self._progress()
            if slices >= PLAIN_SLICES:
                for _ in islice(rounds, SLICES_IN_A_TURN):
                    yield self._progress()
            if self._is_closed:
                break
            plain.cutoff = self._cutoff
        yield PulseProgress(self._best, self._cutoff)

    @property
    def _is_closed(self) -> bool:
        return not below(self._bound, self._cutoff)

    def _progress(self) -> PulseProgress:
        return PulseProgress(self._best, min(self._bound, self._cutoff))

    def _keep(self, darts: Ints | None, cutoff: float) -> None:
        if darts is not None and cutoff < self._cutoff:
            self._best = darts
            self._cutoff = cutoff

    def _rounds(self) -> Iterator[None]:
        """Search from both ends under a rising threshold, and pause after each slice."""
        if self._is_closed:
            return
        forwards, backwards = self._half_searches()
        least_length = forwards.least_length + backwards.least_length
        rise = self._bound / 8
        former_steps = 0
        while not self._is_closed and 0 < rise < math.inf:
            threshold = min(self._bound + rise, self._cutoff)
            steps = 0
            for half in forwards, backwards:
                # Until a path is known, longer ones are welcome too.
                welcome = threshold if self._cutoff < math.inf else 2 * threshold
                one_pass = half.pulse.start_pass(welcome)
                while True:
                    excess = max(0.0, min(threshold, self._cutoff) - least_length)
                    half.pulse.cutoff = self._cutoff
                    half.pulse.set_upper_limit(-1, half.least_length + excess / 2)
                    half.pulse.advance(one_pass, one_pass.steps + pulse.SLICE)
                    found = half.pulse.best
                    if found is not None and half is backwards:
                        found = found[::-1].copy()
                    self._keep(found, half.pulse.cutoff)
                    yield
                    if one_pass.has_ended:
                        break
                steps += one_pass.steps
            self._bound = max(self._bound, threshold)
            if 10 * pulse.SLICE < steps < LEAST_GROWTH * former_steps:
                return
            rise = next_rise(rise, steps / former_steps) if former_steps else rise
            former_steps = steps

    def _half_searches(self) -> tuple[_HalfSearch, _HalfSearch]:
        """Assign each link to the end from which it is fewer hops away."""
        risk_limit = self._risk_limit
        measures = self._search.measures
        limits = self._limits
        net, demand = self._search.net, risk_limit.demand
        hops = np.where(limits.closed, np.inf, 1.0)
        from_source = distances(net.outgoing, hops, demand.source)[net.ends].reshape(-1, 2)
        to_target = distances(net.incoming, hops, demand.target)[net.ends].reshape(-1, 2)
        is_near_source = from_source.min(axis=1) <= to_target.min(axis=1)
        return (
            _HalfSearch(risk_limit, measures, limits, is_near_source),
            _HalfSearch(risk_limit.backwards(), measures, limits, ~is_near_source),
        )
