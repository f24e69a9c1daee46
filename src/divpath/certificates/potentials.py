"""Potentials: a lower bound on the total length of k disjoint paths, by linear-programming duality.

Give each node a height on arrival and one on departure. Every path climbs from the source's
departure to the target's arrival. Where a link climbs more than its length, or a node climbs at
all, the excess is free; but one path at most passes there, so each excess is subtracted once.
"""

from typing import Any

import numpy as np

from divpath.certificates.claim import field, require
from divpath.certificates.question import Question
from divpath.core.arrays import Floats
from divpath.core.errors import VerificationError


def length_bound(question: Question, potentials: dict[str, Any], k: int) -> float:
    net = question.net
    arrival = departure = _heights(potentials, "arrival", len(net.nodes))
    if potentials.get("departure") is not None:
        require(question.disjoint == "node", "only node-disjoint paths may be priced at nodes.")
        departure = _heights(potentials, "departure", len(net.nodes))
    climb = arrival.take(net.heads) - departure.take(net.tails)
    if not net.directed:
        climb = np.maximum(climb, arrival.take(net.tails) - departure.take(net.heads))
    excess = np.maximum(climb - net.lengths, 0)
    free = excess.sum() + (k - 1) * excess[question.shareable].sum()
    if departure is not arrival:
        free += np.maximum(departure - arrival, 0)[question.inner].sum()
    total = k * (arrival[question.target] - departure[question.source])
    # Huge heights that cancel would pass off their rounding errors as a bound.
    return max(0.0, float(total - free - 1e-14 * (abs(total) + free)))


def _heights(potentials: dict[str, Any], key: str, nodes: int) -> Floats:
    listed = field(potentials, key, list)
    try:
        heights = np.fromiter(listed, np.float64, len(listed))
    except (TypeError, ValueError, OverflowError):
        raise VerificationError("a potential is not a number.") from None
    valid = len(heights) == nodes and (np.abs(heights) < 1e300).all()
    require(valid, "the potentials must be one finite number for each node.")
    return heights
