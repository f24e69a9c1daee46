"""Measures of the shape of a network's risks, computed in linear time.

A risk is a *star* if all its links meet at one node, its *centre*. Two paths can then share it only
by both passing the centre, which is what makes the polynomial cases local. The terms are those of
Bermond, Coudert, D'Angelo and Moataz, "Finding Disjoint Paths in Networks with Star Shared Risk
Link Groups". Self-loops lie on no path and are left out of everything here.
"""

from typing import NamedTuple

import numpy as np

from divpath.core.arrays import Ints, Mask, Sets, ints, where
from divpath.core.errors import quoted
from divpath.core.instance import Instance
from divpath.core.network import Network
from divpath.runtime.compiled import kernel

NO_CENTRE = -1


class Structure(NamedTuple):
    """The measures of a network's risks that decide which polynomial algorithm applies."""

    star: bool  # whether every risk is a star
    non_star: int | None  # the first risk that is not
    centres: Ints  # per risk; `NO_CENTRE` if it is no star or has no links
    cpe: int  # colours per edge: the most risks on one link
    epc: int  # edges per colour: the most links in one risk
    max_degree: int
    colored_degree: int  # the most risks on the links of one node

    def obstacle(self, net: Network) -> str | None:
        """Return the reason why a method that needs stars does not apply, or None if it does."""
        if self.non_star is None:
            return None
        return f"risk {quoted(net.risks[self.non_star])} is not a star"


class Stars(NamedTuple):
    """Risks, each with its centre where it has one."""

    links: Sets
    centres: Ints

    @classmethod
    def of(cls, net: Network, risks: Sets, usable: Mask, preferred: Mask | None = None) -> "Stars":
        """Restrict the risks to their ``usable`` links, and find their centres.

        A risk whose links all join the same two nodes has two centres. It gets the source of its
        first link, unless the other end is ``preferred``.
        """
        preferred = np.zeros(len(net.nodes), np.bool_) if preferred is None else preferred
        start, members, centres = _stars(risks, net.ends, usable, preferred)
        return cls(Sets(start, members), centres)

    @property
    def non_star(self) -> int | None:
        """The first risk that has links but no centre, or None if all are stars."""
        offenders = where((self.centres == NO_CENTRE) & (self.links.sizes > 0))
        return int(offenders[0]) if len(offenders) else None

    def obstacle(self, net: Network) -> str | None:
        """Return the reason why a method that needs stars does not apply, or None if it does."""
        risk = self.non_star
        if risk is None:
            return None
        return f"risk {quoted(net.risks[risk])} is not a star: its links share no node"

    def darts(self, net: Network) -> Ints:
        """Return, for each entry of ``links.members``, the dart that leaves its star's centre."""
        members = self.links.members
        return ints(2 * members + (net.tails[members] != self.centres[self.links.owners]))


@kernel
def _stars(risks: Sets, ends: Ints, usable: Mask, preferred: Mask) -> tuple[Ints, Ints, Ints]:
    """Return the usable links of each risk, as ``start`` and ``members``, and its centre.

    The two ends of a risk's first link are the candidates for its centre. A candidate is dropped
    when a later link does not meet it.
    """
    start, members = np.zeros(len(risks.start), np.int32), np.empty(len(risks.members), np.int32)
    centres, size = np.empty(len(start) - 1, np.int32), 0
    for risk in range(len(centres)):
        one = other = NO_CENTRE
        for at in range(risks.start[risk], risks.start[risk + 1]):
            link = risks.members[at]
            if usable[link]:
                tail, head = ends[2 * link], ends[2 * link + 1]
                if size == start[risk]:
                    one, other = tail, head
                one = one if one == tail or one == head else NO_CENTRE  # noqa: SIM109
                other = other if other == tail or other == head else NO_CENTRE  # noqa: SIM109
                members[size] = link
                size += 1
        start[risk + 1] = size
        switch = one == NO_CENTRE or (other != NO_CENTRE and preferred[other])
        centres[risk] = other if switch else one
    return start, members[:size], centres


def structure(net: Network) -> Structure:
    """Return the measures that decide which polynomial case a network's listed risks fall under.

    >>> links = [{"id": u + v, "source": u, "target": v} for u, v in ["sa", "sb", "at", "bt"]]
    >>> net = Network.from_dict({
    ...     "format": "divpath/1", "nodes": [{"id": name} for name in "sabt"], "links": links,
    ...     "risks": [{"id": "card", "links": ["at", "bt"]}, {"id": "dig", "links": ["sa", "bt"]}],
    ... })
    >>> found = structure(net)
    >>> net.nodes[found.centres[0]], net.risks[found.non_star], found.cpe, found.epc
    ('t', 'dig', 2, 2)
    """
    stars = Stars.of(net, net.risk_sets, net.tails != net.heads)
    links, non_star = stars.links, stars.non_star
    ends = Sets.sized(2 * links.sizes, net.ends.reshape(-1, 2)[links.members].ravel())
    return Structure(
        star=non_star is None,
        non_star=non_star,
        centres=stars.centres,
        cpe=int(np.bincount(links.members).max(initial=0)),
        epc=int(links.sizes.max(initial=0)),
        max_degree=int(degrees(net).max(initial=0)),
        colored_degree=int(np.bincount(ends.distinct(len(net.nodes)).members).max(initial=0)),
    )


def degrees(net: Network) -> Ints:
    return np.diff(net.incident.start)


def components(net: Network, connection: str) -> int:
    """Return the number of connected components. ``connection`` is "weak" or "strong"."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    size = len(net.nodes)
    matrix = coo_array((np.ones(len(net.links)), (net.tails, net.heads)), shape=(size, size))
    return int(connected_components(matrix, connection=connection)[0])


def usable_links(instance: Instance) -> Mask:
    """Mark the links that a path can use.

    That excludes self-loops, and one-way links into the source or out of the target.
    """
    net = instance.net
    usable: Mask = net.tails != net.heads
    if net.directed:
        usable &= (net.heads != instance.source) & (net.tails != instance.target)
    return usable


def junctions(instance: Instance) -> Mask:
    """Mark the *junctions*: the nodes at which two disjoint paths could meet.

    These are the terminals and, unless paths must be node-disjoint, the nodes that have enough
    links for two paths to enter and leave.
    """
    net, terminals = instance.net, ~instance.inner
    if instance.disjoint == "node":
        return terminals
    room = usable_links(instance) * (1 + instance.shareable)
    leaving = np.bincount(net.tails, room, len(net.nodes))
    entering = np.bincount(net.heads, room, len(net.nodes))
    roomy: Mask = np.minimum(leaving, entering) >= 2 if net.directed else leaving + entering >= 4
    return roomy | terminals


def binding(instance: Instance) -> Stars:
    """Return the risks that the paths of a flow might share. The other risks are made empty.

    A flow already keeps its paths apart on each link that is not shareable, and in "node" mode on
    each inner node. So its paths cannot share a risk of one link, or a star whose centre is not a
    junction.
    """
    return instance.derived(_binding)


def _binding(instance: Instance) -> Stars:
    risks = instance.risks
    if not len(risks.members):
        return Stars(risks, np.full(risks.rows, NO_CENTRE, np.int32))
    meeting = junctions(instance)
    links, centres = Stars.of(instance.net, risks, usable_links(instance), preferred=~meeting)
    binds = (links.sizes > 1) & ((centres == NO_CENTRE) | meeting[centres])
    return Stars(links.only(binds), np.where(binds, centres, np.int32(NO_CENTRE)))
