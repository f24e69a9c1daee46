"""The shortest simple path under lower limits or a limit on its risks, by depth-first search.

Under such limits no partial path dominates another, so label setting does not apply. This is a
pulse search, as in Zhao, Liu, Zhu and Wang, "Pulse+: DetNet Routing Under Delay-Diff Constraint",
with iterative deepening: each pass tries the paths up to a threshold on length plus estimate, and
one that finds none proves a lower bound. Until a path is known, the passes take turns with a
*dive*, which has no threshold and so soon finds some path if there are many.

The worst case is exponential, but the memory is linear.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from divpath.algorithms.limited.collecting import (
    NO_WALKS,
    CollectingWalks,
    collecting_walks,
    levels_for,
)
from divpath.algorithms.limited.completions import Completions
from divpath.algorithms.limited.labels import follow
from divpath.algorithms.limited.risk_limit import NO_RISK_LIMIT, RiskBounds
from divpath.core.arrays import Floats, Ints, Longs, Mask
from divpath.core.network import Arcs
from divpath.core.tolerance import LIMIT, ROUNDING, below
from divpath.runtime.compiled import kernel, subroutine

SLICE = 100_000  # links tried between two reports
NEAR = 2.0  # seconds before the deadline, from which on a slice is cut into ten
FIRST_DIVES = 300, 3_000, 30_000  # links tried, between looks at whether the dive has found a path
GROWTH = 8.0  # the work of a pass, as a multiple of that of the last one, at which we aim
STEPS_PER_NODE = 40  # links tried in the time that the estimates take for a node
THRESHOLD, CUTOFF, BEYOND = range(3)  # BEYOND: the least estimate above the threshold
DEPTH, STEPS, FOUND, TRAIL = range(4)  # the last two are the sizes of ``best`` and of ``trail``
NODE, STAGE, NEXT_ARC, FORMER_TURN, TOUCHED, MISSED_CUTS, OPEN_LAYERS = range(7)  # of a frame


class PulseProgress(NamedTuple):
    """The shortest path so far, if any, and a length below which there is none."""

    darts: Ints | None
    bound: float


class PathLimits(NamedTuple):
    """What the path must meet."""

    prefix: Ints
    closed: Mask  # per link
    least: Floats  # per measure but the length
    most: Floats
    risks: RiskBounds = NO_RISK_LIMIT


class PassState(NamedTuple):
    """The state of a pass, which can be paused."""

    lengths: Floats  # THRESHOLD, CUTOFF, BEYOND
    counts: Longs  # DEPTH, STEPS, FOUND, TRAIL
    turn: Ints  # per node, as in `follow`
    frames: Ints  # (nodes, 7) one for each node of the path so far
    totals: Floats  # (nodes, 1 + limits)
    best: Ints  # the darts of a new best path, after the prefix
    is_touched: Mask  # per risk
    trail: Ints  # the risks that the path touches, in the order in which it met them
    in_cut: Ints  # per cut, how many of its risks the path touches

    @property
    def has_ended(self) -> bool:
        return bool(self.counts[DEPTH] < 0)

    @property
    def steps(self) -> int:
        return int(self.counts[STEPS])

    def restart(self, threshold: float) -> None:
        self.counts[DEPTH] = -1
        self.counts[STEPS] = 0
        self.lengths[THRESHOLD] = threshold


class Pulse:
    """The search for one path that is shorter than the ``cutoff``.

    The cutoff falls with each new ``best`` path. A caller may lower it between two slices.
    """

    def __init__(self, search: Completions, limits: PathLimits, cutoff: float) -> None:
        self._search = search
        self.cutoff = cutoff
        least = limits.least * (1 - LIMIT)
        most = limits.most * (1 + LIMIT)
        self._limits = PathLimits(limits.prefix, limits.closed, least, most, limits.risks)
        self.best: Ints | None = None
        self._dive: PassState | None = None
        self._guides = self._ever_better_guides()
        self._ahead, self._walks, self._patience = next(self._guides)

    def reports(self, bound: float, dive_first: bool = False) -> Iterator[PulseProgress]:
        """Report after each slice of work. The last report has the shortest path, if there is one.

        ``bound`` is a length that no path is below.
        """
        if dive_first:
            for until in FIRST_DIVES:
                if self._dive_to_the_end(until):
                    yield PulseProgress(self.best, self.cutoff)
                    return
                if self.best is not None:
                    yield PulseProgress(self.best, bound)
                    break
        stack = self.start_pass(bound)
        rise = bound / 32
        former_steps = 0
        while True:
            self.advance(stack, min(stack.steps + SLICE, self._patience))
            if stack.has_ended:
                bound = float(stack.lengths[BEYOND])
            if not below(bound, self.cutoff):
                break
            is_long = stack.steps >= SLICE
            if stack.has_ended:
                threshold = float(stack.lengths[THRESHOLD])
                rise = next_rise(max(rise, bound - threshold), stack.steps / max(former_steps, 1))
                former_steps = stack.steps
                stack.restart(max(bound, threshold + rise))
                if not is_long:
                    continue
            elif stack.steps >= self._patience:
                self._ahead, self._walks, self._patience = next(self._guides)
                stack.restart(float(stack.lengths[THRESHOLD]))
                former_steps = 0
            if is_long and self.cutoff == math.inf:
                yield PulseProgress(self.best, bound)
                if self._dive_to_the_end((self._dive.steps if self._dive else 0) + SLICE):
                    break
            yield PulseProgress(self.best, bound)
        yield PulseProgress(self.best, self.cutoff)

    def _dive_to_the_end(self, until: int) -> bool:
        """Go on with the dive. Return whether it has now tried every path."""
        if self._dive is None:
            self._dive = self.start_pass(math.inf)
        self.advance(self._dive, until)
        return self._dive.has_ended

    def set_upper_limit(self, limit: int, most: float) -> None:
        """Change the upper limit at this index. During a pass it may only fall."""
        self._limits.most[limit] = most * (1 + LIMIT)

    def start_pass(self, threshold: float) -> PassState:
        """Return the state of a new pass, which `advance` carries out."""
        nodes = len(self._search.net.nodes)
        limits = self._limits
        risks = len(limits.risks.cut_of)
        return PassState(
            lengths=np.array([threshold, self.cutoff, math.inf]),
            counts=np.array([-1, 0, 0, 0], np.int64),
            turn=np.empty(nodes, np.int32),
            frames=np.empty((nodes, 7), np.int32),
            totals=np.empty((nodes, 1 + len(limits.most))),
            best=np.empty(nodes, np.int32),
            is_touched=np.empty(risks, np.bool_),
            trail=np.empty(risks, np.int32),
            in_cut=np.empty(risks, np.int32),
        )

    def advance(self, stack: PassState, until: float) -> None:
        """Go on with a pass until it reaches the given number of links tried, or ends, or time is
        up.
        """
        search = self._search
        net = self._search.net
        deadline = self._search.deadline
        stack.lengths[CUTOFF] = self.cutoff
        while True:  # an interpreted slice is long, so near the deadline it is cut up
            pause = min(until, stack.steps + SLICE // 10) if deadline.remaining < NEAR else until
            _pass(
                net.outgoing, net.ends, search.measures, self._ahead, self._walks, search.source,
                search.stops, self._limits, stack, math.ceil(pause),
            )  # fmt: skip
            if stack.has_ended or stack.steps >= until or not deadline.remaining:
                break
        if stack.counts[FOUND]:
            self.best = np.concatenate([self._limits.prefix, stack.best[: stack.counts[FOUND]]])
            self.cutoff = float(stack.lengths[CUTOFF])
            stack.counts[FOUND] = 0

    def _ever_better_guides(self) -> Iterator[tuple[Floats, CollectingWalks, float]]:
        """Yield estimates, each with the steps that it is worth spending before the next."""
        search, limits = self._search, self._limits
        for ahead, work in search.estimates.rounds(limits.closed):
            if work == math.inf:
                break
            yield ahead, NO_WALKS, STEPS_PER_NODE * work
        walks, arcs = NO_WALKS, search.net.outgoing
        if limits.least.any():
            yield ahead, walks, levels_for(arcs) * len(arcs.to)
            walks = collecting_walks(search, limits.closed, limits.least, ahead)
        yield ahead, walks, math.inf


def next_rise(rise: float, growth: float) -> float:
    """Adapt the rise of the threshold, on the assumption that the work is exponential in it."""
    factor = math.log(GROWTH) / math.log(max(growth, 1.01))
    return rise * min(max(factor, 0.5), 3.0)


@subroutine
def _touch(risk: int, cut_of: Ints, is_touched: Mask, in_cut: Ints) -> int:
    """Record a new risk of the path. Return 1 if it is the first in its cut, and else 0."""
    is_touched[risk] = True
    in_cut[cut_of[risk]] += 1
    return int(in_cut[cut_of[risk]] == 1)


@kernel
def _pass(
    arcs: Arcs,
    ends: Ints,
    measures: Floats,  # (1 + limits, links)
    ahead: Floats,  # (1 + limits, stages, nodes)
    walks: CollectingWalks,
    source: int,
    stops: Ints,
    limits: PathLimits,
    stack: PassState,
    until: int,
) -> None:
    """Go on until ``until`` links have been tried. A depth of -1 starts a pass, and ends one."""
    start, darts, heads = arcs
    prefix, closed, least, most, risks = limits
    most_risks, risks_of, rarest, cuts, cut_of, layers_ahead, layers_opened, risks_needed = risks
    first_risk, listed_risks = risks_of
    lengths, counts, turn, frames, totals, best, is_touched, trail, in_cut = stack
    collected, unit, table, following = walks
    depth, steps, touched = counts[DEPTH], counts[STEPS], counts[TRAIL]
    last, counts_risks = len(stops) - 1, len(rarest) > 0
    if depth < 0:
        tip, stage = follow(ends, measures, source, stops, prefix, turn, totals[0])
        touched, missed, opened = 0, cuts, 0
        if counts_risks:
            is_touched[:], in_cut[:] = False, 0
            is_touched[-1], in_cut[-1] = True, 1
            for dart in prefix:
                opened |= layers_opened[dart >> 1]
                for at in range(first_risk[dart >> 1], first_risk[(dart >> 1) + 1]):
                    if not is_touched[listed_risks[at]]:
                        missed -= _touch(listed_risks[at], cut_of, is_touched, in_cut)
                        trail[touched] = listed_risks[at]
                        touched += 1
        frames[0, NODE], frames[0, STAGE], frames[0, NEXT_ARC] = tip, stage, start[tip]
        frames[0, FORMER_TURN], frames[0, TOUCHED] = -2, touched
        frames[0, MISSED_CUTS], frames[0, OPEN_LAYERS] = missed, opened
        depth = 0 if 0 <= stage <= last and touched + missed <= most_risks else -1
        lengths[BEYOND] = np.inf
    threshold, cutoff, beyond = lengths[THRESHOLD], lengths[CUTOFF], lengths[BEYOND]
    while depth >= 0 and steps < until:
        node, stage, at = frames[depth, NODE], frames[depth, STAGE], frames[depth, NEXT_ARC]
        missed, opened = frames[depth, MISSED_CUTS], frames[depth, OPEN_LAYERS]
        while touched > frames[depth, TOUCHED]:  # forget the risks of the last link tried
            touched -= 1
            is_touched[trail[touched]] = False
            in_cut[cut_of[trail[touched]]] -= 1

        # Most links fail one of two quick tests. Unsigned indices speed the compiled loop.
        end, so_far, risks_left = start[node + 1], totals[depth, 0], most_risks - touched
        link, to, length, estimate = np.uint32(0), np.uint32(0), 0.0, 0.0
        while at < end:
            steps += 1
            link, to = np.uint32(darts[np.uint32(at)] >> 1), np.uint32(heads[np.uint32(at)])
            if counts_risks:
                shut = np.uint32(layers_ahead[to] & ~(opened | layers_opened[link]))
                is_new = not is_touched[np.uint32(rarest[link])]
                if int(risks_needed[shut]) + is_new > risks_left:
                    at += 1
                    continue
            length = so_far + measures[0, link]
            estimate = length + ahead[0, stage, to]
            if estimate < cutoff and (estimate <= threshold or estimate < beyond):
                break
            at += 1
        if at == end:
            turn[node] = frames[depth, FORMER_TURN]
            depth -= 1
            continue
        frames[depth, NEXT_ARC] = at + 1

        if closed[link] or (turn[to] != -1 and turn[to] != stage):
            continue
        fits, arrived = True, to == stops[last]
        for measure in range(1, len(most) + 1):
            total = totals[depth + 1, measure] = totals[depth, measure] + measures[measure, link]
            fits &= total + ahead[measure, stage, to] <= most[measure - 1]
            fits &= not arrived or total >= least[measure - 1]
        if fits and collected:
            lacking = least[collected - 1] - totals[depth + 1, collected]
            level = int(max(0.0, np.ceil(lacking / unit - 1e-6)))
            turns_back = int(following[level, to] == node)
            estimate = max(estimate, length + table[level, to, turns_back])
        if fits and counts_risks:
            opened |= layers_opened[link]
            for place in range(first_risk[link], first_risk[link + 1]):
                if not is_touched[listed_risks[place]]:
                    missed -= _touch(listed_risks[place], cut_of, is_touched, in_cut)
                    trail[touched] = listed_risks[place]
                    touched += 1
            fits = touched + missed <= most_risks
        if not fits or estimate >= cutoff:
            continue

        if arrived:
            for hop in range(depth + 1):
                best[hop] = darts[frames[hop, NEXT_ARC] - 1]
            counts[FOUND], cutoff = depth + 1, length * (1 - ROUNDING / 4)
        elif estimate > threshold:
            beyond = min(beyond, estimate)
        else:
            depth += 1
            frames[depth, NODE], frames[depth, STAGE] = to, stage + (turn[to] == stage)
            frames[depth, NEXT_ARC], frames[depth, FORMER_TURN] = start[to], turn[to]
            frames[depth, TOUCHED], frames[depth, MISSED_CUTS] = touched, missed
            frames[depth, OPEN_LAYERS], totals[depth, 0], turn[to] = opened, length, -2
    counts[DEPTH], counts[STEPS], counts[TRAIL] = depth, steps, touched
    lengths[CUTOFF], lengths[BEYOND] = cutoff, beyond
