"""A limit on the number of risks that one path touches: three lower bounds, and a heuristic.

This is the shortest path with at most k colours, which is NP-hard. The bounds are these.

*Shares.* If a path can take m links of a risk at most, each of them carries 1/m of that risk. The
shares along a path add up to no more than its risks. That is an ordinary resource limit, which
label setting solves, and it is exact where each risk has one link.

*Disjoint cuts.* A path touches a risk in each cut. So if the cuts have no risk in common, the limit
less their number is all that the path can spend on risks that are not its first in some cut.

*Layers.* A layer is the cut of the links that lead from some distance to the target to the next
smaller one. A risk *opens* the layers in which it has a link. The path must open every layer that
lies ahead, and a table says whether that takes no further risk, one, or more.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from divpath.algorithms.entry_prices import cheapest_walk
from divpath.algorithms.shortest import distances, without_loops
from divpath.core import reach
from divpath.core.arrays import Floats, Ints, Mask, Sets, ints, mask_of
from divpath.core.counts import risks_of_links
from divpath.core.darts import link_of, reverse
from divpath.core.demand import Commodity
from divpath.core.instance import Instance

PRICE_ROUNDS = 7  # of the bisection on the price of a risk
MOST_LAYERS = 16  # a table has an entry for each set of them


class RiskBounds(NamedTuple):
    """The limit, its cuts and its layers, as the depth-first search reads them.

    A last, extra risk stands for "no risk", and a last, extra cut holds the risks of no other.
    A set of layers is written as the bits of an integer.
    """

    most: int
    risks_of: Sets  # per link
    rarest: Ints  # per link, its risk with the fewest links
    cuts: int
    cut_of: Ints  # per risk
    layers_ahead: Ints  # per node, the layers between it and the target
    layers_opened: Ints  # per link, the layers that its risks open
    risks_needed: NDArray[np.int8]  # per set of layers, 0, 1 or 2: no fewer risks open them all


_NONE = ints([])
NO_RISK_LIMIT = RiskBounds(0, Sets.empty(0), _NONE, 0, _NONE, _NONE, _NONE, np.empty(0, np.int8))


class RiskLimit:
    """The limit of one demand. All listed risks count, those that are set aside included."""

    def __init__(self, instance: Instance, demand: Commodity, most: float) -> None:
        self.instance = instance
        self.demand = demand
        self._risks = instance.query.asked_net.risk_sets
        self._risks_of = instance.query.asked_net.derived(risks_of_links)
        self.most = int(min(most, self._risks.rows))

    def backwards(self) -> "RiskLimit":
        """Return the same limit from the target to the source, with every link turned round.

        A path there has the same darts as here, in the opposite order.
        """
        net, demand = self.instance.net, self.demand
        ends = net.ends.reshape(-1, 2)[:, ::-1].flatten()
        instance = replace(self.instance, net=replace(net, ends=ends, xy=None, rotation=None))
        demand = replace(demand, source=demand.target, target=demand.source)
        return RiskLimit(instance, demand, self.most)

    def holds(self, path: Ints) -> bool:
        return len(set(self._risks_of.gather(link_of(path)).tolist())) <= self.most

    def shares(self) -> Floats:
        """Compute each link's shares of its risks."""
        net, risks = self.instance.net, self._risks
        ends = net.ends.reshape(-1, 2)[risks.members]
        pairs = risks.owners.astype(np.int64)[:, None] * len(net.nodes) + ends
        incidences, degrees = np.unique(pairs, return_counts=True)
        risk_at = incidences // len(net.nodes)
        # Within a risk, a path has fewer links than nodes, and at most two links at each node.
        nodes = np.bincount(risk_at, minlength=risks.rows)
        link_ends = np.bincount(risk_at, np.minimum(degrees, 2), risks.rows)
        most_links = np.minimum(nodes - 1, link_ends // 2).clip(1)
        shares = np.bincount(risks.members, 1 / most_links[risks.owners], len(net.links))
        return np.asarray(shares, np.float64)

    @cached_property
    def bounds(self) -> RiskBounds:
        """Find the cuts and the layers."""
        risks_of = self._risks_of
        closed = self.instance.closed(self.demand)
        rarest = np.full(len(closed), self._risks.rows, np.int32)
        by_size = np.argsort(self._risks.sizes[risks_of.members], kind="stable")
        links, firsts = np.unique(risks_of.owners[by_size], return_index=True)
        rarest[links] = risks_of.members[by_size[firsts]]
        cuts, cut_of = self._disjoint_cuts(closed)
        return RiskBounds(self.most, risks_of, rarest, cuts, cut_of, *self._layers(closed, rarest))

    def _disjoint_cuts(self, closed: Mask) -> tuple[int, Ints]:
        """Grow cuts from the target by dual ascent. Return their number, and each risk's cut."""
        net, arcs = self.instance.net, self.instance.net.incoming
        risks_of, extra = self._risks_of, self._risks.rows
        cut_of = np.full(extra + 1, extra, np.int32)
        found = 0
        links = risks_of.owners
        while found <= self.most:
            self.instance.deadline.check()
            is_unused = cut_of == extra
            blocked = closed | mask_of(links[is_unused[risks_of.members]], len(closed))
            inside = reach.search(arcs, self.demand.target, -1, blocked) != reach.UNREACHED
            if inside[self.demand.source]:
                break
            entering = link_of(arcs.dart[inside[net.ends[arcs.dart]] & ~inside[arcs.to]])
            cut_of[self._cover(entering[~closed[entering]], is_unused)] = found
            found += 1
        return found, cut_of

    def _layers(self, closed: Mask, rarest: Ints) -> tuple[Ints, Ints, NDArray[np.int8]]:
        """Return the last three fields of `RiskBounds`.

        Distances count only links with a risk, so that every link of a layer has one. A link needs
        all its risks, so it is enough to say that the rarest opens its layer.
        """
        net, extra = self.instance.net, self._risks.rows
        steps = np.where(closed, np.inf, rarest != extra)
        to_target = distances(net.incoming, steps, self.demand.target)
        layers = int(min(MOST_LAYERS, to_target[self.demand.source]))
        distance = ints(np.minimum(to_target, layers))
        darts = net.outgoing.dart[~closed[link_of(net.outgoing.dart)]]
        before = distance[net.ends[darts]]
        after = distance[net.ends[reverse(darts)]]
        descends = after < before
        of_risk = np.zeros(extra + 1, np.int32)
        np.bitwise_or.at(of_risk, rarest[link_of(darts[descends])], 1 << after[descends])
        of_link = np.zeros(len(closed), np.int32)
        np.bitwise_or.at(of_link, self._risks_of.owners, of_risk[self._risks_of.members])

        needed = np.full(1 << layers, 2, np.int8)
        needed[of_risk] = 1
        for layer in range(layers):  # a risk that opens a set of layers opens its subsets too
            halves = needed.reshape(-1, 2, 1 << layer)
            halves[:, 0] = halves.min(axis=1)
        needed[0] = 0
        return ints((1 << distance) - 1), of_link, needed

    def _cover(self, links: Ints, is_unused: Mask) -> list[int]:
        """Choose a few unused risks that together hold these links, greedily."""
        risks_of = self._risks_of
        held = np.bincount(risks_of.gather(links), minlength=len(is_unused)) * is_unused
        chosen: set[int] = set()
        for link in links.tolist():
            own = risks_of.row(link).tolist()
            if chosen.isdisjoint(own):
                chosen.add(max(own, key=held.item))
        return sorted(chosen)

    def guesses(self, lengths: Floats, closed: Mask) -> Iterator[Ints]:
        """Yield paths within the limit. Each is short at some price that it pays for a risk."""
        net, demand = self.instance.net, self.demand
        typical = float(lengths.mean()) or 1.0
        low = -6.0
        high = 10.0
        exponent = 10.0
        for _ in range(PRICE_ROUNDS):
            self.instance.deadline.check()
            prices = np.full(self._risks.rows, typical * 2**exponent)
            graph = net.outgoing, net.ends, self._risks_of, closed
            walk = cheapest_walk(*graph, prices, lengths, demand.source, demand.target)
            path = without_loops(walk, net.ends) if len(walk) else None
            if path is not None and self.holds(path):
                yield path
                high = exponent
            elif exponent == high:
                return
            else:
                low = exponent
            exponent = (low + high) / 2
