"""Potentials: a lower bound on the total length of k disjoint paths, by linear-programming duality.

Give each node a potential on arrival and one on departure. Along every path the potential rises
from the source's departure to the target's arrival. Where it rises by more than a link's length, or
within a node, the excess is free; but one path at most passes there, so each excess is subtracted
once.
"""

from typing import Any

import numpy as np

from divpath.certificates.claim import field, known_keys, require
from divpath.certificates.question import StatedQuery
from divpath.core.arrays import Floats
from divpath.core.errors import VerificationError


def length_bound(question: StatedQuery, potentials: dict[str, Any], k: int) -> float:
    net = question.net
    known_keys(potentials, ("arrival", "departure"), '"potentials"')
    arrival = departure = _read(potentials, "arrival", len(net.nodes))
    if potentials.get("departure") is not None:
        require(question.disjoint == "node", "only node-disjoint paths may be priced at nodes.")
        departure = _read(potentials, "departure", len(net.nodes))
    rise = arrival.take(net.heads) - departure.take(net.tails)
    if not net.directed:
        rise = np.maximum(rise, arrival.take(net.tails) - departure.take(net.heads))
    excess = np.maximum(rise - net.lengths, 0)
    excess[net.tails == net.heads] = 0
    free = excess.sum() + (k - 1) * excess[question.shareable].sum()
    if departure is not arrival:
        free += np.maximum(departure - arrival, 0)[question.inner].sum()
    total = k * (arrival[question.target] - departure[question.source])
    # Huge potentials that cancel would pass off their rounding errors as a bound.
    return max(0.0, float(total - free - 1e-14 * (abs(total) + free)))


def _read(potentials: dict[str, Any], key: str, nodes: int) -> Floats:
    listed = field(potentials, key, list)
    try:
        values = np.fromiter(listed, np.float64, len(listed))
    except (TypeError, ValueError, OverflowError):
        raise VerificationError("a potential is not a number.") from None
    valid = len(values) == nodes and (np.abs(values) < 1e280).all()
    require(valid, "the potentials must be one finite number for each node.")
    return values
