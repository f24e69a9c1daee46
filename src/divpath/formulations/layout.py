"""The index sets of a model, by the ids of the network, and the limit on a model's size."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import pyomo.environ as pyo

from divpath.core.arrays import Ints, Mask, mask_of, where
from divpath.core.darts import link_of, reverse
from divpath.core.demand import Commodity
from divpath.core.errors import NotApplicableError
from divpath.core.instance import Instance

MOST_TERMS = 20_000_000  # in all the constraints of one model; about 8 GB in Pyomo

Model = Any  # a Pyomo model gains its attributes at run time
Arc = tuple[str, str, str]  # a link in one direction: its id, its tail and its head


def require_size(terms: int) -> None:
    if terms > MOST_TERMS:
        raise NotApplicableError(
            f"the integer program would have about {terms:,} terms, past its limit of "
            f"{MOST_TERMS:,}."
        )


class Layout:
    """The arcs that some simple path may use, grouped by node, by link and by risk.

    ``darts`` has every such arc, ``leaving`` and ``entering`` have those at each node, and
    ``along`` has the one or two of each link. Links that are ``closed`` are left out, and
    ``barred`` lists the arcs that only one demand may not use. ``demands`` gives the demand of each
    path by the path's number, which starts at 1. ``source`` and ``target`` are those of path 1.
    """

    def __init__(
        self, instance: Instance, demands: list[Commodity], closed: Mask | None = None
    ) -> None:
        self.instance = instance
        net = instance.net
        self.demands = dict(enumerate(demands, 1))
        self.source, self.target = self.ends(1)
        darts = np.sort(net.outgoing.dart)
        darts = darts if closed is None else darts[~closed[link_of(darts)]]
        usable = {demand: self._usable(demand, darts) for demand in instance.query.demands}
        kept = np.any(list(usable.values()), axis=0)
        self.barred = {demand: self.arcs(darts[kept & ~own]) for demand, own in usable.items()}
        darts = darts[kept]
        self.darts: dict[Arc, int] = {}
        for some in np.array_split(darts, len(darts) // 10_000 + 1):
            instance.deadline.check()
            self.darts.update(zip(self.arcs(some), some.tolist(), strict=True))

        named = [net.nodes[node] for d in usable for node in (d.source, *d.via, d.target)]
        self.leaving: dict[str, list[Arc]] = {node: [] for node in named}
        self.entering: dict[str, list[Arc]] = {node: [] for node in named}
        self.along: dict[str, list[Arc]] = {}
        for arc in self.darts:
            instance.deadline.check()
            link, tail, head = arc
            for node in (tail, head):
                self.leaving.setdefault(node, [])
                self.entering.setdefault(node, [])
            self.leaving[tail].append(arc)
            self.entering[head].append(arc)
            self.along.setdefault(link, []).append(arc)
        ends = [{net.nodes[demand.source], net.nodes[demand.target]} for demand in usable]
        self.terminals = set.union(*ends)
        common = set.intersection(*ends)
        self.inner = [node for node in self.leaving if node not in common]

        in_model = mask_of(link_of(darts), len(net.links))
        self.risks = {}
        for risk in where(instance.risks.sizes > 0).tolist():
            instance.deadline.check()
            links = instance.risks.row(risk)
            if in_model[links].any():
                self.risks[net.risks[risk]] = net.links.take(links[in_model[links]])

    @property
    def items(self) -> list[tuple[str, str]]:
        """The risks, links and nodes that paths may not share, each by its kind and id."""
        disjoint, passed = self.instance.disjoint, self.inner
        if self.instance.query.capacities is None:  # then no path may pass the end of another
            passed = [node for node in passed if node not in self.terminals]
        return [
            *(("risk", risk) for risk in self.risks),
            *(("link", link) for link in self.along if disjoint != "risk"),
            *(("node", node) for node in passed if disjoint == "node"),
        ]

    def room(self, kind: str, name: str) -> int:
        """Return the capacity that an item has left for the model's paths."""
        if self.instance.query.capacities is None:
            return 1
        return max(0, int(self.instance.room[self._number(kind, name)]))

    def weighted(self, variables: Iterable[tuple[tuple[str, str], Any]]) -> Any:
        """Return the weighted sum of these variables, each of which belongs to an item.

        The variable of an item of infinite weight is left out, and gets the upper bound 0.
        """
        terms = []
        for item, variable in variables:
            weight: float = 1
            if self.instance.is_weighted:
                weight = self.instance.weights.item(self._number(*item))
            if weight == math.inf:
                variable.setub(0)
            else:
                terms.append(weight * variable)
        return pyo.quicksum(terms)

    def _number(self, kind: str, name: str) -> int:
        net = self.instance.net
        first = {"risk": 0, "link": len(net.risks), "node": len(net.risks) + len(net.links)}
        return int(first[kind] + getattr(net, kind + "s").position(name))

    def passing(self, node: str) -> list[int]:
        """Return the paths that do not end at a node."""
        return [path for path in self.demands if node not in self.ends(path)]

    def ends(self, path: int) -> tuple[str, str]:
        nodes, demand = self.instance.net.nodes, self.demands[path]
        return nodes[demand.source], nodes[demand.target]

    def arcs(self, darts: Ints) -> list[Arc]:
        net = self.instance.net
        tails = net.nodes.take(net.ends[darts])
        heads = net.nodes.take(net.ends[reverse(darts)])
        return list(zip(net.links.take(link_of(darts)), tails, heads, strict=True))

    def _usable(self, demand: Commodity, darts: Ints) -> Mask:
        self.instance.deadline.check()
        ends = self.instance.net.ends
        closed = self.instance.closed(demand)
        onward = (ends[darts] != demand.target) & (ends[reverse(darts)] != demand.source)
        return np.asarray(onward & ~closed[link_of(darts)])
