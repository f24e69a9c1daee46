"""Separate the constraints of the survivable model. Arcs are numbered as in its layout."""

from collections.abc import Iterator

import numpy as np
from ortools.graph.python.max_flow import SimpleMaxFlow

from divpath.core.arrays import Floats, Ints, Mask, Sets, ints, mask_of, where
from divpath.core.darts import link_of, reverse
from divpath.formulations.layout import Layout
from divpath.runtime.deadline import Deadline

VIOLATION = 1e-6  # by how much a constraint must be violated to be added
UNIT = 2**40  # the capacity of one unit of flow, since maximum flows are computed in integers
CREEP = 2**8  # added to each capacity, so that a minimum cut with few arcs is found
CUTS_PER_ROUND = 100


class Separation:
    """Finds the constraints that a fractional flow violates.

    ``allowed`` says, for each risk, how much of the flow may touch it.
    """

    def __init__(self, layout: Layout) -> None:
        instance, net = layout.instance, layout.instance.net
        darts = ints(list(layout.darts.values()))
        self.source = instance.source
        self.target = instance.target
        self.nodes = len(net.nodes)
        self.tails = net.ends[darts]
        self.heads = net.ends[reverse(darts)]
        along = Sets.grouped(link_of(darts), np.arange(len(darts)), len(net.links))
        risks = net.risks.positions(list(layout.risks))
        links = Sets.sized(instance.risks.sizes[risks], instance.risks.gather(risks))
        owners = links.owners.repeat(along.sizes[links.members])
        self.arcs = Sets.grouped(owners, along.gather(links.members), len(risks))
        self.risks_of = self.arcs.transposed(len(darts))

    def crowded(self, flow: Floats, allowed: Floats) -> Iterator[tuple[int, Ints]]:
        """Yield each risk with its arcs into one node, or out of it, if they carry too much."""
        risks, arcs = self._in_use(flow)
        for ends in (self.heads, self.tails):
            places, at = np.unique(risks * self.nodes + ends[arcs], return_inverse=True)
            excess = np.bincount(at, flow[arcs], len(places)) - allowed[places // self.nodes]
            broken = where(excess > VIOLATION)
            seen = set()
            for place in places[broken[np.argsort(-excess[broken], kind="stable")]].tolist():
                risk, node = divmod(place, self.nodes)
                own = self.arcs.row(risk)
                own = own[ends[own] == node]
                key = own.tobytes() if allowed[risk] == 1 else risk
                if key not in seen:
                    seen.add(key)
                    yield risk, own

    def cuts(
        self, flow: Floats, routed: float, allowed: Floats, deadline: Deadline
    ) -> Iterator[tuple[int, Ints]]:
        """Yield each risk whose failure costs the flow more than is allowed, with a minimum cut.

        The cut is given by its arcs that do not belong to the risk.
        """
        excess = self._entries(flow) - allowed
        found = 0
        seen = set()
        suspects = where(excess > VIOLATION)
        sizes = self.arcs.sizes
        capacities = np.rint(np.maximum(flow, 0) * UNIT).astype(np.int64)
        used = flow > 0
        sparse = self._network(used)
        whole = self._network(np.ones_like(used))
        order = sorted(suspects.tolist(), key=lambda at: (-round(excess.item(at), 6), -sizes[at]))
        for risk in order:
            deadline.check()
            surviving = ~mask_of(self.arcs.row(risk), len(flow))
            key = where(used & ~surviving).tobytes(), allowed[risk] if allowed[risk] == 1 else risk
            if key in seen:
                continue
            seen.add(key)
            least = routed - allowed[risk] - VIOLATION
            if self._maximum_flow(sparse, (capacities * surviving)[used]) >= least:
                continue
            self._maximum_flow(whole, (capacities + CREEP) * surviving)
            source_side = mask_of(whole.get_source_side_min_cut(), self.nodes)
            largest_source_side = ~mask_of(whole.get_sink_side_min_cut(), self.nodes)
            for inside in (
                [source_side]
                if np.array_equal(source_side, largest_source_side)
                else [source_side, largest_source_side]
            ):
                cut = where(inside[self.tails] & ~inside[self.heads] & surviving)
                if flow[cut].sum() < least + VIOLATION / 2:
                    found += 1
                    yield risk, cut
            if found >= CUTS_PER_ROUND:
                return

    def _in_use(self, flow: Floats) -> tuple[Ints, Ints]:
        """Return the pairs of a risk and one of its arcs that has flow."""
        arcs = where(flow > 0)
        return self.risks_of.gather(arcs).astype(np.int64), arcs.repeat(self.risks_of.sizes[arcs])

    def _entries(self, flow: Floats) -> Floats:
        """Return the flow that enters the arcs of each risk from other arcs.

        That is an upper bound on the flow that is lost if the risk fails.
        """
        risks, arcs = self._in_use(flow)
        ends = np.append(
            risks * self.nodes + self.tails[arcs], risks * self.nodes + self.heads[arcs]
        )
        places, at = np.unique(ends, return_inverse=True)
        sent = np.bincount(at, np.append(flow[arcs], -flow[arcs]), len(places))
        return np.bincount(places // self.nodes, np.maximum(sent, 0), self.arcs.rows).astype(float)

    def _network(self, arcs: Mask) -> SimpleMaxFlow:
        network = SimpleMaxFlow()
        none = np.zeros(arcs.sum(), np.int64)
        network.add_arcs_with_capacity(self.tails[arcs], self.heads[arcs], none)
        network.add_arc_with_capacity(self.source, self.target, 0)  # so that both are nodes
        return network

    def _maximum_flow(self, network: SimpleMaxFlow, capacities: Ints) -> float:
        network.set_arcs_capacity(ints(np.arange(len(capacities))), capacities)
        network.solve(self.source, self.target)
        return float(network.optimal_flow() / UNIT)
