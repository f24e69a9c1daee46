"""Label setting, for the cheapest walk under upper limits and over stops in order.

A *label* is a walk from the tip of a prefix, with its cost and totals. Labels are settled in the
order of cost plus estimate, as in A*, and one is dropped if another at the same node and stage is
no worse in anything. The time is pseudo-polynomial, and without limits that of Dijkstra's search.
"""

from typing import NamedTuple

import numpy as np

from divpath.algorithms.heap import pop, push
from divpath.algorithms.limited.estimates import Rates
from divpath.core.arrays import Floats, Ints, Longs, Mask
from divpath.core.network import Arcs
from divpath.core.tolerance import ROUNDING
from divpath.runtime.compiled import kernel, subroutine

FOUND, EXHAUSTED, PAUSED, FULL = range(4)
MADE, QUEUED, WORK = range(3)  # counts of labels; work is those settled, and some for comparing
# A label's fields. EARLIER is the one settled before it in its state, ENTERED its critical nodes.
STATE, PARENT, DART, EARLIER, ENTERED = range(5)


class Labels(NamedTuple):
    """The state of a search, which can be paused."""

    counts: Longs  # MADE, QUEUED, WORK
    totals: Floats  # (labels, 1 + limits) the cost, then the total of each limit
    fields: Longs  # (labels, 5)
    keys: Floats  # the heap
    queue: Ints
    latest: Ints  # (stages * nodes,) per state, the label settled last
    cheapest: Ints  # and the cheapest one made

    @classmethod
    def empty(cls, room: int, limits: int, states: int) -> "Labels":
        rows = np.empty((room, 1 + limits)), np.empty((room, 5), np.int64)
        heap = np.empty(room), np.empty(room, np.int32)
        per_state = np.empty(states, np.int32), np.empty(states, np.int32)
        return cls(np.zeros(3, np.int64), *rows, *heap, *per_state)

    def doubled(self) -> "Labels":
        return self._replace(
            totals=np.concatenate([self.totals, self.totals]),
            fields=np.concatenate([self.fields, self.fields]),
            keys=np.concatenate([self.keys, self.keys]),
            queue=np.concatenate([self.queue, self.queue]),
        )


@subroutine
def follow(
    ends: Ints, measures: Floats, source: int, stops: Ints, prefix: Ints, turn: Ints, totals: Floats
) -> tuple[int, int]:
    """Return the last node and the stage of a prefix. The stage is -1 if it skips a stop.

    It fills in the prefix's ``totals``, and each node's ``turn``: the one stage in which the node
    may be entered, -1 for any, or -2 for none.
    """
    turn[:], totals[:] = -1, 0.0
    for stage in range(len(stops)):
        turn[stops[stage]] = stage
    node, stage = source, 0
    turn[node] = -2
    for dart in prefix:
        node = ends[dart ^ 1]
        if turn[node] == stage:
            stage += 1
        elif turn[node] != -1:
            return node, -1
        turn[node] = -2
        for measure in range(len(totals)):
            totals[measure] += measures[measure, dart >> 1]
    return node, stage


@subroutine
def _covers(totals: Floats, fields: Longs, one: int, other: int) -> bool:
    """Return whether the label ``one`` dominates the label ``other``."""
    covers = fields[one, ENTERED] & ~fields[other, ENTERED] == 0
    for measure in range(totals.shape[1]):
        covers &= totals[one, measure] <= totals[other, measure]
    return bool(covers)


@kernel
def settle(
    arcs: Arcs,
    ends: Ints,
    measures: Floats,  # (1 + limits, links)
    ahead: Floats,  # (1 + limits, stages, nodes)
    rates: Rates,
    source: int,
    stops: Ints,
    closed: Mask,
    prefix: Ints,
    penalties: Floats,
    cutoff: float,
    most: Floats,
    bits: Longs,  # per node, its bit if it is critical; or empty
    labels: Labels,
    until: int,
) -> tuple[int, Ints]:
    """Go on until the work reaches ``until``. Returns why it stopped, and the walk if found."""
    start, darts, heads = arcs
    counts, totals, fields, keys, queue, latest, cheapest = labels
    per_unit, rated, _ = rates
    nodes, last, limits = len(start) - 1, len(stops) - 1, len(most)
    turn = np.empty(nodes, np.int32)
    tip, stage = follow(ends, measures, source, stops, prefix, turn, totals[0])
    if len(penalties):
        for dart in prefix:
            totals[0, 0] += penalties[dart >> 1]
    if stage < 0 or totals[0, 0] >= cutoff:
        return EXHAUSTED, prefix
    for limit in range(limits):
        if totals[0, limit + 1] > most[limit]:
            return EXHAUSTED, prefix
    if stage > last:
        return FOUND, prefix
    made, size, work = counts[MADE], counts[QUEUED], counts[WORK]
    if made == 0:
        latest[:], cheapest[:] = -1, -1
        fields[0, STATE], fields[0, ENTERED] = stage * nodes + tip, 0
        made, size = 1, push(keys, queue, 0, 0.0, 0)

    outcome, label = EXHAUSTED, 0
    while size:
        label = queue[0]
        state = fields[label, STATE]
        stage, node = state // nodes, state % nodes
        if node == stops[last]:
            outcome = FOUND
            break
        if work >= until or made + start[node + 1] - start[node] >= len(keys):
            outcome = PAUSED if work >= until else FULL
            break
        size = pop(keys, queue, size)
        rival, compared = latest[state], 0
        while rival >= 0 and not _covers(totals, fields, rival, label):
            # With one limit, the label settled last has the least total.
            rival = fields[rival, EARLIER] if limits > 1 or len(bits) else -1
            compared += 1
        work += compared >> 4
        if rival >= 0:
            continue
        fields[label, EARLIER], latest[state] = latest[state], label
        work += 1
        for at in range(start[node], start[node + 1]):
            dart, to = darts[at], heads[at]
            link, bit = dart >> 1, bits[to] if len(bits) else 0
            if closed[link] or (turn[to] != -1 and turn[to] != stage):
                continue
            if bit & fields[label, ENTERED] or ahead[0, stage, to] == np.inf:
                continue
            cost = totals[label, 0] + measures[0, link]
            totals[made, 0] = cost + penalties[link] if len(penalties) else cost
            key = totals[made, 0] + ahead[0, stage, to]
            fits = key < cutoff
            for measure in range(1, limits + 1):
                total = totals[label, measure] + measures[measure, link]
                fits &= total + ahead[measure, stage, to] <= most[measure - 1]
                totals[made, measure] = total if most[measure - 1] < np.inf else 0.0
            if fits and len(per_unit):
                paid, refund = totals[made, 0] + rated[stage, to], 0.0
                for limit in range(limits):
                    if per_unit[limit]:
                        paid += per_unit[limit] * totals[made, limit + 1]
                        refund += per_unit[limit] * most[limit]
                fits = paid * (1 - ROUNDING) < cutoff + refund
            if not fits:
                continue
            state = min(stage + (turn[to] == stage), last) * nodes + to
            fields[made, ENTERED], rival = fields[label, ENTERED] | bit, cheapest[state]
            if rival >= 0 and _covers(totals, fields, rival, made):
                continue
            if rival < 0 or totals[made, 0] <= totals[rival, 0]:
                cheapest[state] = made
            fields[made, STATE], fields[made, PARENT], fields[made, DART] = state, label, dart
            size = push(keys, queue, size, key, made)
            made += 1
    counts[MADE], counts[QUEUED], counts[WORK] = made, size, work
    if outcome != FOUND:
        return outcome, prefix

    hops, at = len(prefix), label
    while at:
        hops, at = hops + 1, fields[at, PARENT]
    walk = np.empty(hops, np.int32)
    for at in range(hops - 1, -1, -1):
        if at < len(prefix):
            walk[at] = prefix[at]
        else:
            walk[at], label = fields[label, DART], fields[label, PARENT]
    return FOUND, walk
