"""The shortest simple path whose totals lie in given ranges, by depth-first search.

Under a least limit no partial path dominates another, so label setting does not apply. This is a
pulse search, as in Zhao, Liu, Zhu and Wang, "Pulse+: DetNet Routing Under Delay-Diff Constraint",
with iterative deepening: each pass tries the paths up to a threshold on length plus estimate, and
one that finds none proves a lower bound. The worst case is exponential, but memory is linear.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from divpath.algorithms.limited.completions import Completions
from divpath.algorithms.limited.labels import follow
from divpath.core.arrays import Floats, Ints, Longs, Mask
from divpath.core.network import Arcs
from divpath.core.tolerance import LIMIT, ROUNDING, below
from divpath.runtime.compiled import kernel

SLICE = 100_000  # links tried between two reports
NEAR = 2.0  # seconds
PLUNGES = 300, 3_000, 30_000  # links tried, between looks at whether a plunge has found a path
STEPS_PER_NODE = 40  # links tried in the time that the estimates take for a node
MOST_LEVELS, MOST_DETOUR_WORK = 1024, 4_000_000
THRESHOLD, CUTOFF, BEYOND = range(3)  # BEYOND: the least estimate above the threshold
DEPTH, STEPS, FOUND = range(3)  # FOUND: the links of the best path, after the prefix


class PulseProgress(NamedTuple):
    """The shortest path so far, if any, and a length below which there is none."""

    darts: Ints | None
    bound: float


class _Stack(NamedTuple):
    """The state of a pass, which can be paused."""

    lengths: Floats  # THRESHOLD, CUTOFF, BEYOND
    counts: Longs  # DEPTH, STEPS, FOUND
    turn: Ints  # per node, as in `follow`
    frames: Ints  # (nodes, 4) the node, its stage, its next arc and its former turn
    totals: Floats  # (nodes, 1 + limits)
    best: Ints


class _Detours(NamedTuple):
    """The least length of a walk to the target that still collects so much of one measure.

    Walks do not turn straight back, so each node keeps the best two with different next nodes.
    """

    measure: int
    unit: float  # of the measure, per level
    lengths: Floats  # (levels, nodes, 2)
    following: Ints  # (levels, nodes) the next node of the best


_NO_DETOURS = _Detours(0, 1.0, np.empty((0, 0, 2)), np.empty((0, 0), np.int32))


def pulse(
    search: Completions,
    closed: Mask | None,
    prefix: Ints,
    least: Floats,
    most: Floats,
    bound: float,
    cutoff: float,
    hasty: bool = False,
) -> Iterator[PulseProgress]:
    """Report after each slice of work. The last report has the shortest path below the cutoff.

    ``bound`` is a length that no path is below. If ``hasty``, it first plunges without a threshold,
    which soon finds some path if there are many.
    """
    net, nodes, closed = search.net, len(search.net.nodes), search.closed_with(closed)
    least, most = least * (1 - LIMIT), most * (1 + LIMIT)
    per_node = np.empty(nodes, np.int32), np.empty((nodes, 4), np.int32)
    rows = np.empty((nodes, 1 + len(most))), np.empty(nodes, np.int32)
    stack = _Stack(np.array([bound, cutoff, math.inf]), np.zeros(3, np.int64), *per_node, *rows)
    lengths, counts = stack.lengths, stack.counts
    guides = _guides(search, closed, least)
    ahead, detours, patience = next(guides)
    best, rise, before = None, bound / 32, 0

    def go_on(until: float) -> None:
        while True:  # an interpreted slice is long, so near the deadline it is cut up
            part = counts[STEPS] + SLICE // 10 if search.deadline.remaining < NEAR else math.inf
            _pass(
                net.outgoing, net.ends, search.measures, ahead, detours, search.source,
                search.stops, closed, prefix, least, most, stack, math.ceil(min(until, part)),
            )  # fmt: skip
            if counts[DEPTH] < 0 or counts[STEPS] >= until or not search.deadline.remaining:
                return

    counts[DEPTH], lengths[THRESHOLD] = -1, math.inf
    for until in PLUNGES if hasty else ():
        go_on(until)
        if counts[FOUND] or counts[DEPTH] < 0:
            break
    if counts[FOUND]:
        yield PulseProgress(np.concatenate([prefix, stack.best[: counts[FOUND]]]), bound)
    counts[DEPTH], counts[STEPS], lengths[THRESHOLD] = -1, 0, bound
    while True:
        go_on(min(counts[STEPS] + SLICE, patience))
        if counts[FOUND]:
            best = np.concatenate([prefix, stack.best[: counts[FOUND]]])
        if counts[DEPTH] < 0:
            bound = min(lengths[BEYOND], lengths[CUTOFF])
        if not below(bound, lengths[CUTOFF]):
            yield PulseProgress(best, float(lengths[CUTOFF]))
            return
        if counts[DEPTH] < 0:  # aim at a next pass that takes three times the work of this one
            growth, before = counts[STEPS] / max(before, 1), counts[STEPS]
            rise = max(rise, bound - lengths[THRESHOLD]) * (2 if growth < 2 else 1)
            rise /= 2 if growth > 5 else 1
            lengths[THRESHOLD], counts[STEPS] = max(bound, lengths[THRESHOLD] + rise), 0
            if before < SLICE:
                continue
        elif counts[STEPS] >= patience:
            ahead, detours, patience = next(guides)
            counts[DEPTH], counts[STEPS], before = -1, 0, 0
        yield PulseProgress(best, float(bound))


def _guides(
    search: Completions, closed: Mask, least: Floats
) -> Iterator[tuple[Floats, _Detours, float]]:
    """Ever better estimates, each with the steps that it is worth spending before the next."""
    arcs = search.net.outgoing
    for ahead, work in search.estimates.rounds(closed):
        if work == math.inf:
            break
        yield ahead, _NO_DETOURS, STEPS_PER_NODE * work
    levels = max(8, min(MOST_LEVELS, MOST_DETOUR_WORK // max(1, len(arcs.to))))
    detours = _NO_DETOURS
    if least.any():
        yield ahead, detours, levels * len(arcs.to)
        asked = np.flatnonzero(least)  # the one that the shortest way falls furthest short of
        measure = 1 + int(asked[np.argmin(ahead[1 + asked, 0, search.source] / least[asked])])
        amounts, needed = search.measures[measure], float(least[measure - 1])
        is_whole = needed < levels - 1 and not (amounts % 1).any()
        unit = 1.0 if is_whole else max(needed / (levels - 2), 1e-300)
        # Rounding up only lets a walk collect sooner, so the lengths stay lower bounds.
        gains = np.ceil(np.minimum(amounts, unit * levels) / unit).clip(1).astype(np.int32)
        graph = arcs, search.measures[0], gains, closed, int(search.stops[-1])
        levels, nodes = math.ceil(needed / unit) + 1, ahead.shape[2]
        table = np.full((levels, nodes, 2), np.inf), np.full((levels, nodes), -1, np.int32)
        detours, at_once = _Detours(measure, unit, *table), 1 + SLICE // (2 * len(arcs.to))
        detours.lengths[0, :, 0] = ahead[0, -1]
        for level in range(1, levels, at_once):
            search.deadline.check()
            _detours(*graph, detours, level, min(level + at_once, levels))
    yield ahead, detours, math.inf


@kernel
def _detours(
    arcs: Arcs,
    lengths: Floats,
    gains: Ints,
    closed: Mask,
    target: int,
    detours: _Detours,
    first: int,
    until: int,
) -> None:
    """Fill in these levels, given those below."""
    start, darts, heads = arcs
    _, _, table, following = detours
    for level in range(first, until):
        for node in range(len(start) - 1):
            best, second, chosen = np.inf, np.inf, -1
            for at in range(start[node], start[node + 1]):
                link, to = darts[at] >> 1, heads[at]
                if closed[link] or node == target:
                    continue
                left = max(0, level - gains[link])
                length = lengths[link] + table[left, to, int(following[left, to] == node)]
                if length < best:
                    best, second, chosen = length, second if to == chosen else best, to
                elif to != chosen:
                    second = min(second, length)
            table[level, node, 0], table[level, node, 1] = best, second
            following[level, node] = chosen


@kernel
def _pass(
    arcs: Arcs,
    ends: Ints,
    measures: Floats,
    ahead: Floats,
    detours: _Detours,
    source: int,
    stops: Ints,
    closed: Mask,
    prefix: Ints,
    least: Floats,
    most: Floats,
    stack: _Stack,
    until: int,
) -> None:
    """Go on until ``until`` links have been tried. A depth of -1 starts a pass, and ends one."""
    start, darts, heads = arcs
    lengths, counts, turn, frames, totals, best = stack
    needed, unit, table, following = detours
    depth, steps, last = counts[DEPTH], counts[STEPS], len(stops) - 1
    if depth < 0:
        tip, stage = follow(ends, measures, source, stops, prefix, turn, totals[0])
        frames[0, 0], frames[0, 1], frames[0, 2], frames[0, 3] = tip, stage, start[tip], -2
        depth, lengths[BEYOND] = 0 if 0 <= stage <= last else -1, np.inf
    threshold, cutoff, beyond = lengths[THRESHOLD], lengths[CUTOFF], lengths[BEYOND]
    while depth >= 0 and steps < until:
        node, stage, at = frames[depth, 0], frames[depth, 1], frames[depth, 2]
        if at == start[node + 1]:
            turn[node] = frames[depth, 3]
            depth -= 1
            continue
        frames[depth, 2] += 1
        steps += 1
        link, to = darts[at] >> 1, heads[at]
        length = totals[depth, 0] + measures[0, link]
        estimate = length + ahead[0, stage, to]
        if estimate >= cutoff or (estimate > threshold and estimate >= beyond):
            continue
        if closed[link] or (turn[to] != -1 and turn[to] != stage):
            continue
        fits, arrived = True, to == stops[last]
        for measure in range(1, len(most) + 1):
            total = totals[depth + 1, measure] = totals[depth, measure] + measures[measure, link]
            fits &= total + ahead[measure, stage, to] <= most[measure - 1]
            fits &= not arrived or total >= least[measure - 1]
        if fits and needed:
            level = max(0.0, np.ceil((least[needed - 1] - totals[depth + 1, needed]) / unit - 1e-6))
            back = int(following[int(level), to] == node)
            estimate = max(estimate, length + table[int(level), to, back])
        if not fits or estimate >= cutoff:
            continue
        if arrived:
            for below_it in range(depth + 1):
                best[below_it] = darts[frames[below_it, 2] - 1]
            counts[FOUND], cutoff = depth + 1, length * (1 - ROUNDING / 4)
        elif estimate > threshold:
            beyond = min(beyond, estimate)
        else:
            depth += 1
            frames[depth, 0], frames[depth, 1] = to, stage + (turn[to] == stage)
            frames[depth, 2], frames[depth, 3] = start[to], turn[to]
            totals[depth, 0], turn[to] = length, -2
    counts[DEPTH], counts[STEPS], lengths[CUTOFF], lengths[BEYOND] = depth, steps, cutoff, beyond
