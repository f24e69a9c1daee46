"""The Lagrange multipliers of a step, which a certificate calls *tolls*.

Each multiplier prices a constraint that one path at most does a certain thing. So the paths' costs
with the multipliers added, less the sum of all multipliers, are a lower bound on their length.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from divpath.certificates.claim import not_negative, require, shown
from divpath.certificates.demands import StatedDemand
from divpath.certificates.trees.items import QuestionItems
from divpath.core.arrays import Floats
from divpath.core.errors import VerificationError
from divpath.core.network import Network

SIZES = {"link": 3, "node": 3, "risk": 4}
EPSILON = 2.0**-52


class PricedConstraint(NamedTuple):
    """The links on which a multiplier is paid, and which share of it."""

    needs: int  # one of these items must be binding
    links: list[int]
    node: int
    at_end: float  # the share for each link, if the path ends at the node
    passing: float  # the share for each link, if it does not


Multiplier = tuple[PricedConstraint, float]


class LagrangeMultipliers:
    """Reads the tolls of a step, and spreads them over the links."""

    def __init__(self, net: Network, items: QuestionItems) -> None:
        self._net = net
        self._items = items
        self._constraints: dict[tuple[Any, ...], PricedConstraint] = {}

    def read(self, entries: Sequence[Any], binding: int) -> list[Multiplier]:
        """Read the multipliers of a step, and check that each prices a binding constraint."""
        tolls = []
        for entry in entries:
            try:
                constraint = self._constraints[tuple(entry[:-1])]
            except (KeyError, TypeError):
                constraint = self._constraint(entry)
            if not constraint.needs & binding:
                raise VerificationError(f"two paths could pay the toll at {shown(entry[1])}.")
            tolls.append((constraint, not_negative(entry[-1], "price")))
        return tolls

    def prices(self, tolls: Sequence[Multiplier], demand: StatedDemand) -> Floats:
        """Return, for each link, what a path of this demand pays for it."""
        ends = demand.source, demand.target
        links, amounts = [], []
        for constraint, price in tolls:
            links += constraint.links
            share = constraint.at_end if constraint.node in ends else constraint.passing
            amounts += [share * price] * len(constraint.links)
        return np.bincount(np.array(links, np.intp), amounts, len(self._net.links)).astype(float)

    def surplus(self, tolls: Sequence[Multiplier], costs: Sequence[float], stages: int) -> float:
        """Return the Lagrangian bound.

        It is rounded down, so that rounding errors cannot raise it.
        """
        paid = sum(costs)
        # This bounds the number of floating-point operations that went into the costs.
        terms = 4 * stages * len(self._net.nodes) + 2 * len(tolls) + len(costs)
        return paid * (1 - terms * EPSILON) - sum(price for _, price in tolls)

    def _constraint(self, entry: Any) -> PricedConstraint:
        """Read the constraint that a multiplier prices: on a link, a node, or a risk at a node."""
        items = self._items
        formed = isinstance(entry, list) and entry and isinstance(entry[0], str)
        require(formed and len(entry) == SIZES.get(entry[0]), "a toll is malformed.")
        kind = entry[0]
        position = items.position(entry[0], entry[1])
        if kind == "link":
            constraint = PricedConstraint(items.with_link(position), [position], -1, 1.0, 1.0)
        elif kind == "node":
            links = self._net.links_at.row(position).tolist()
            # A path through the node takes two of its links. So it touches every risk that
            # contains all of these links, or all but one.
            missed_once = missed_twice = 0
            for link in links:
                missed = items.risks & ~items.holding(link)
                missed_twice |= missed_once & missed
                missed_once |= missed
            needs = items.node(position) | items.risks & ~missed_twice
            constraint = PricedConstraint(needs, links, position, 0.0, 0.5)
        else:
            node = items.position("node", entry[2])
            risk = 1 << position
            links = self._net.links_at.row(node).tolist()
            held = [link for link in links if items.holding(link) & risk]
            constraint = PricedConstraint(risk, held, node, 1.0, 0.5)
        if len(self._constraints) > items.cache_size:
            self._constraints.clear()
        self._constraints[tuple(entry[:-1])] = constraint
        return constraint
