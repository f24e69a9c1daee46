"""What given paths share, and the probability that at least one of them is up."""

from collections import defaultdict
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from divpath.core import items
from divpath.core.arrays import Floats, Ints, ints, mask_of, where
from divpath.core.darts import link_of
from divpath.core.network import Network
from divpath.core.result import Path, labelled
from divpath.core.routes import nodes_of
from divpath.runtime.deadline import Deadline

FEW_STATES, MOST_STATES = 2**12, 2**20  # sets of paths that can be down together
STATES_PER_SECOND = 3e6


@dataclass(frozen=True)
class Exposure:
    """What some paths depend on."""

    paths: list[Path]
    risks: list[list[str]]  # per path, those that it passes
    shared: items.Items
    single_points: items.Items
    availability: float | None
    availability_bounds: tuple[float, float] | None = field(default=None, kw_only=True)

    @classmethod
    def of(cls, net: Network, paths: Sequence[Ints], seconds: float | None = None) -> "Exposure":
        """Examine these paths, spending at most ``seconds`` on their availability."""
        users: dict[int, int] = defaultdict(int)  # per item, its paths: one bit each
        passed: set[int] = set()
        first_node = len(net.risks) + len(net.links)
        risks = []
        for at, path in enumerate(paths):
            on_path = mask_of(link_of(path), len(net.links))[net.risk_sets.members]
            risks.append(np.unique(net.risk_sets.owners[on_path]))
            nodes = first_node + nodes_of(net, path)
            passed.update(nodes[1:-1].tolist())
            for item in np.concatenate([risks[-1], len(net.risks) + link_of(path), nodes]).tolist():
                users[item] |= 1 << at
        # A node at which paths only end is not held against them.
        counted = {i: bits for i, bits in users.items() if i < first_node or i in passed}
        everyone = (1 << len(paths)) - 1
        bounds = _availability(net, users, len(paths), seconds) if net.availability else None
        exact = bounds[0] if bounds and bounds[0] == bounds[1] else None
        return cls(
            [_totalled(net, path) for path in paths],
            [net.risks.take(some) for some in risks],
            items.named(net, ints([i for i, bits in counted.items() if bits.bit_count() > 1])),
            items.named(net, ints([i for i, bits in counted.items() if bits == everyone])),
            exact,
            availability_bounds=bounds if exact is None else None,
        )

    @property
    def _named_risks(self) -> list[str]:
        """The shared risks or, if there are none, the risks that are single points of failure."""
        return self.shared["risks"] or self.single_points["risks"]

    def to_dict(self) -> dict[str, Any]:
        routes = zip(self.paths, self.risks, strict=True)
        record: dict[str, Any] = {
            "paths": [path.to_dict() | {"risks": list(risks)} for path, risks in routes],
            "shared": deepcopy(self.shared),
            "single_points": deepcopy(self.single_points),
            "availability": self.availability,
        }
        if self.availability_bounds:
            record["availability_bounds"] = list(self.availability_bounds)
        return record


def _totalled(net: Network, path: Ints) -> Path:
    sums = {name: float(values[link_of(path)].sum()) for name, values in net.attributes.items()}
    (named,) = labelled(net, [path], ["length", "hops"])
    return replace(
        named, totals=named.totals | {n: total for n, total in sums.items() if np.isfinite(total)}
    )


def _availability(
    net: Network, users: dict[int, int], count: int, seconds: float | None
) -> tuple[float, float]:
    """Return a lower and an upper bound on the availability, which are equal if it is exact.

    Items that lie on the same paths act as one group. The groups are taken in turn, keeping the
    probability of each set of paths being down. If time or memory is short, the least likely sets
    are dropped, and the bounds then differ by their probability.
    """
    deadline = Deadline(seconds)
    sizes = {"risks": len(net.risks), "links": len(net.links), "nodes": len(net.nodes)}
    up: Floats = np.concatenate(
        [net.availability.get(kind, np.ones(n)) for kind, n in sizes.items()]
    )
    groups: dict[int, float] = defaultdict(lambda: 1.0)
    for item in where(up < 1).tolist():
        if item in users:
            groups[users[item]] *= float(up[item])
    kind, pace = (np.int64, STATES_PER_SECOND) if count < 64 else (object, STATES_PER_SECOND / 20)
    down: Any = np.zeros(1, kind)  # each state is a set of paths that are down, as bits
    probabilities: Any = np.ones(1)
    dropped = 0.0
    common = sorted((paths for paths in groups if paths.bit_count() > 1), key=int.bit_count)
    while common:
        paths = common.pop()
        down, merged = np.unique(np.concatenate([down, down | paths]), return_inverse=True)
        probabilities = np.bincount(
            merged, np.outer([groups[paths], 1 - groups[paths]], probabilities).ravel()
        )
        steps_left = len(common) + count / 8
        room = int(np.clip(deadline.remaining * pace / steps_left, FEW_STATES, MOST_STATES))
        if len(down) > room:
            unlikely, kept = np.split(np.argpartition(probabilities, -room), [-room])
            down, probabilities, dropped = (
                down[kept],
                probabilities[kept],
                dropped + probabilities[unlikely].sum(),
            )
    for at in range(count):  # what only one path depends on is independent of all else
        probabilities[(down & (1 << at)) == 0] *= 1 - groups[1 << at]
    outage = probabilities.sum()
    least = 0.0
    few = FEW_STATES.bit_length() - 1
    if dropped and count > few:  # the availability of a few of the paths is a lower bound too
        least, _ = _availability(net, {i: bits % 2**few for i, bits in users.items()}, few, None)
    return max(least, float(1 - outage - dropped)), max(least, float(1 - outage))
