"""Tolls: prices that one path at most can pay, so that they may be added and taken off again."""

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
    """Where a toll is paid."""

    needs: int  # one of these items must be binding
    links: list[int]
    node: int  # a path that ends here pays `at_end` of the price for a link; any other, `passing`
    at_end: float
    passing: float


Toll = tuple[PricedConstraint, float]


class LagrangeMultipliers:
    """Reads the tolls of a step, and spreads them over the links."""

    def __init__(self, net: Network, items: QuestionItems) -> None:
        self._net, self._items = net, items
        self._booths: dict[tuple[Any, ...], PricedConstraint] = {}

    def read(self, entries: Sequence[Any], binding: int) -> list[Toll]:
        tolls = []
        for entry in entries:
            try:
                booth = self._booths[tuple(entry[:-1])]
            except (KeyError, TypeError):
                booth = self._booth(entry)
            if not booth.needs & binding:
                raise VerificationError(f"two paths could pay the toll at {shown(entry[1])}.")
            tolls.append((booth, not_negative(entry[-1], "price")))
        return tolls

    def prices(self, tolls: Sequence[Toll], demand: StatedDemand) -> Floats:
        """Per link, what a path of this demand pays for it."""
        ends = demand.source, demand.target
        links, amounts = [], []
        for booth, price in tolls:
            links += booth.links
            share = booth.at_end if booth.node in ends else booth.passing
            amounts += [share * price] * len(booth.links)
        return np.bincount(np.array(links, np.intp), amounts, len(self._net.links)).astype(float)

    def surplus(self, tolls: Sequence[Toll], costs: Sequence[float], stages: int) -> float:
        """The paths' costs less all the tolls, rounded down so that huge tolls fake nothing."""
        paid = sum(costs)
        terms = 4 * stages * len(self._net.nodes) + 2 * len(tolls) + len(costs)
        return paid * (1 - terms * EPSILON) - sum(price for _, price in tolls)

    def _booth(self, entry: Any) -> PricedConstraint:
        items = self._items
        formed = isinstance(entry, list) and entry and isinstance(entry[0], str)
        require(formed and len(entry) == SIZES.get(entry[0]), "a toll is malformed.")
        kind, position = entry[0], items.position(entry[0], entry[1])
        if kind == "link":
            booth = PricedConstraint(items.with_link(position), [position], -1, 1.0, 1.0)
        elif kind == "node":
            links = self._net.links_at.row(position).tolist()
            missed_once = missed_twice = 0
            for link in links:
                missed = items.risks & ~items.holding(link)
                missed_twice |= missed_once & missed
                missed_once |= missed
            needs = items.node(position) | items.risks & ~missed_twice
            booth = PricedConstraint(needs, links, position, 0.0, 0.5)
        else:
            node, risk = items.position("node", entry[2]), 1 << position
            links = self._net.links_at.row(node).tolist()
            held = [link for link in links if items.holding(link) & risk]
            booth = PricedConstraint(risk, held, node, 1.0, 0.5)
        if len(self._booths) > items.cache_size:
            self._booths.clear()
        self._booths[tuple(entry[:-1])] = booth
        return booth
