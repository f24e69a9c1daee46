"""Failures that need no coordinates: of single nodes, and of everything within some hops of one."""

from collections.abc import Iterable, Sequence
from numbers import Integral

from divpath.core.arrays import Sets, ints
from divpath.core.errors import InputError, counted, quoted
from divpath.core.network import Network
from divpath.hazards.records import fresh, named, protected_nodes, recorded

MOST_MEMBERS = 50_000_000  # nodes in all neighbourhoods together


def with_node_failures(net: Network, *, protect: Iterable[object] = ()) -> Network:
    """Add the risk "node-ID" for each node that has links and is not in ``protect``."""
    spared = protected_nodes(net, protect)
    centres = _linked(net, set(spared))
    but = f" other than {named(net, spared)}" if spared else ", the terminals included,"
    return recorded(
        net,
        fresh(net, (f"node-{net.nodes[node]}" for node in centres)),
        Sets.empty(len(centres)),
        Sets.of([node] for node in centres),
        kind="node-failures",
        protect=net.nodes.take(ints(spared)),
        note=f"Any one node{but} may fail.",
    )


def with_neighbourhoods(net: Network, hops: int, *, protect: Iterable[object] = ()) -> Network:
    """Add the risk "near-ID" for each node: it fails with all nodes within ``hops`` links of it.

    Hops ignore direction. A neighbourhood that holds a node in ``protect`` is left out. So two
    paths that share no such risk are more than ``2 * hops`` links apart, away from those nodes.
    """
    spared = protected_nodes(net, protect)
    if isinstance(hops, bool) or not isinstance(hops, Integral) or hops < 0:
        raise InputError(f"hops must be a whole number, 0 or more, not {quoted(hops)}.")
    hops = int(hops)
    neighbours = Sets(net.incident.start, net.incident.to).lists()
    centres = _linked(net, set(_within(neighbours, spared, hops)))
    balls, members = [], 0
    for centre in centres:
        balls.append(ints(_within(neighbours, [centre], hops)))
        if (members := members + len(balls[-1])) > MOST_MEMBERS:
            raise InputError(
                f"the neighbourhoods of {counted(hops, 'hop')} hold more than the limit of "
                f"{MOST_MEMBERS:,} nodes in all. Use fewer hops."
            )
    reach = counted(hops, "hop")
    but = f"unless that takes in {named(net, spared)}" if spared else "the terminals included"
    return recorded(
        net,
        fresh(net, (f"near-{net.nodes[node]}" for node in centres)),
        Sets.empty(len(centres)),
        Sets.of(ball.tolist() for ball in balls),
        kind="neighbourhoods",
        hops=hops,
        protect=net.nodes.take(ints(spared)),
        note=f"Any one node may fail together with all nodes within {reach} of it, {but}.",
    )


def _linked(net: Network, excluded: set[int]) -> list[int]:
    degrees = net.links_at.sizes.tolist()
    return [node for node, degree in enumerate(degrees) if degree and node not in excluded]


def _within(neighbours: list[list[int]], origins: Sequence[int], hops: int) -> list[int]:
    reached, rim = set(origins), set(origins)
    while rim and hops:
        rim = {other for node in rim for other in neighbours[node]} - reached
        reached |= rim
        hops -= 1
    return sorted(reached)
