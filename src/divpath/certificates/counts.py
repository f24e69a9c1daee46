"""The checker's own reading of the limits that are not sums along a path."""

from collections.abc import Callable

from divpath.core.arrays import Ints, mask_of
from divpath.core.network import Network


def _risks(net: Network, links: Ints) -> int:
    risks = net.risk_sets
    return len(set(risks.owners[mask_of(links, len(net.links))[risks.members]].tolist()))


# Each function takes the links of a path, and returns its count.
COUNTS: dict[str, Callable[[Network, Ints], int]] = {"risks": _risks}
