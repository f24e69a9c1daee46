"""The multicommodity flow relaxation of disjoint paths, and the inequality that its duals give.

Put a Lagrange multiplier on each link and each node that one path at most may use. Call the least
sum of multipliers along a path of a demand its *price*. Disjoint paths pay each multiplier once at
most, so the prices of the routed paths add up to no more than all the multipliers together.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from divpath.algorithms.shortest import distances
from divpath.core.arrays import Floats, where
from divpath.core.darts import link_of
from divpath.core.instance import Instance

UNIT = 10_000  # The duals, which are at most 1, are scaled by this and rounded to integers.
MOST_VARIABLES = 100_000


@dataclass(frozen=True, eq=False)
class PriceInequality:
    """The inequality that the routed paths cost at most ``total``.

    A path of demand d costs ``prices[d]``.
    """

    of_links: Floats
    of_nodes: Floats
    prices: list[float]
    total: float

    def paths_too_many(self, counts: Sequence[int]) -> int:
        """Return the least number of these paths that must be left out to satisfy the
        inequality.
        """
        pairs = zip(self.prices, counts, strict=True)
        prices = sorted(price for price, count in pairs for _ in range(count))
        return int(np.count_nonzero(np.cumsum(prices) > self.total))

    def record(self, instance: Instance) -> dict[str, Any]:
        """Return its multipliers, as a certificate lists them."""
        net = instance.net
        return {
            key: {ids[at]: int(values[at]) for at in where(values > 0).tolist()}
            for key, ids, values in [
                ("links", net.links, self.of_links),
                ("nodes", net.nodes, self.of_nodes),
            ]
        }


def violated_inequality(instance: Instance, counts: Sequence[int]) -> PriceInequality | None:
    """Find an inequality that routing ``counts[d]`` paths of each demand d would violate.

    Return None if the LP finds none.
    """
    net, query = instance.net, instance.query
    size = np.count_nonzero(counts) * len(net.outgoing.dart)
    if query.capacities is not None or query.disjoint == "risk" or not 0 < size <= MOST_VARIABLES:
        return None
    duals = np.rint(UNIT * _duals(instance, counts).clip(0, 1))
    of_links, of_nodes = duals[: len(net.links)], duals[len(net.links) :]
    # Half of a node's multiplier goes to each of its links. A path does not pay for its own ends.
    costs = of_links + (of_nodes[net.tails] + of_nodes[net.heads]) / 2
    prices = []
    for demand in query.demands:
        distance = distances(net.outgoing, costs, demand.source)[demand.target]
        prices.append(float(distance - (of_nodes[demand.source] + of_nodes[demand.target]) / 2))
    inequality = PriceInequality(of_links, of_nodes, prices, float(duals.sum()))
    return inequality if inequality.paths_too_many(counts) else None


def _duals(instance: Instance, counts: Sequence[int]) -> Floats:
    """Route as much flow as possible, and return the duals of the links and then of the nodes."""
    from scipy import sparse
    from scipy.optimize import linprog

    net, darts = instance.net, instance.net.outgoing.dart
    tails, heads = net.ends[darts], net.outgoing.to
    nodes = len(net.nodes)
    links = len(net.links)
    arcs = np.arange(len(darts))

    def marks(rows: Any, columns: Any, height: int) -> Any:
        """Return a 0-1 matrix for one demand.

        Its columns are the arcs, and then the amount routed.
        """
        entries = np.ones(len(rows)), (rows, columns)
        return sparse.coo_array(entries, shape=(height, len(arcs) + 1))

    conservation = []
    capacity = []
    upper = []
    for demand, count in zip(instance.query.demands, counts, strict=True):
        if count:
            # The amount routed flows back from the target to the source.
            columns = [*arcs, len(arcs)]
            leaving = marks([*tails, demand.target], columns, nodes)
            conservation.append(leaving - marks([*heads, demand.source], columns, nodes))
            passing = (heads != demand.target) & (instance.disjoint == "node")
            rows = [*link_of(darts), *(links + heads[passing])]
            capacity.append(marks(rows, [*arcs, *arcs[passing]], links + nodes))
            upper += [1] * len(arcs) + [count]
    solution = linprog(
        np.tile([0] * len(arcs) + [-1], len(capacity)),
        A_ub=sparse.hstack(capacity),
        b_ub=np.ones(links + nodes),
        A_eq=sparse.block_diag(conservation),
        b_eq=np.zeros(len(capacity) * nodes),
        bounds=np.column_stack([np.zeros(len(upper)), upper]),
        options={"time_limit": max(instance.deadline.remaining, 1e-3)},
    )
    instance.deadline.check()
    return np.asarray(-solution.ineqlin.marginals) if solution.success else np.zeros(links + nodes)
