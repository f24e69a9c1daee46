"""Failures that need no coordinates: of single nodes, and of everything within some hops of one."""

from collections.abc import Iterable, Sequence

from divpath.core.arguments import whole
from divpath.core.arrays import Sets, ints
from divpath.core.errors import InputError, counted
from divpath.core.network import Network
from divpath.hazards.records import fresh, named, protected_nodes, recorded

MOST_MEMBERS = 50_000_000  # nodes in all neighbourhoods together


def with_node_failures(net: Network, *, protect: Iterable[object] = ()) -> Network:
    """Add a risk for each node that has links, so that any one node may fail.

    Parameters
    ----------
    net
        The network.
    protect
        Nodes, by id or label, that do not fail. Give the terminals.

    Returns
    -------
    Network
        A copy with the risks "node-ID" after its own, and a record of this in ``hazards``.

    Raises
    ------
    InputError
        If ``protect`` names no node.

    Examples
    --------
    >>> import divpath
    >>> with_node_failures(divpath.read("topohub:sndlib/polska"), protect=["Gdansk", "Krakow"])
    <Network "sndlib/polska": 12 nodes, 18 links, 10 risks>
    """
    protected = protected_nodes(net, protect)
    centres = _linked(net, set(protected))
    exception = f" other than {named(net, protected)}" if protected else ", the terminals included,"
    return recorded(
        net,
        fresh(net, (f"node-{net.nodes[node]}" for node in centres)),
        Sets.empty(len(centres)),
        Sets.of([node] for node in centres),
        kind="node-failures",
        protect=net.nodes.take(ints(protected)),
        note=f"Any one node{exception} may fail.",
    )


def with_neighbourhoods(net: Network, hops: int, *, protect: Iterable[object] = ()) -> Network:
    """Add risks that keep disjoint paths more than ``hops`` links apart: d-separated, for that d.

    Each risk, "near-ID", is a neighbourhood ``hops`` links across: around a node if that is even,
    else around a link. Direction is ignored.

    Parameters
    ----------
    net
        The network.
    hops
        The width of a neighbourhood, in links. With 0, these are the failures of single nodes.
    protect
        Nodes, by id or label. A neighbourhood that holds one is left out. Give the terminals.

    Returns
    -------
    Network
        A copy with the new risks after its own, and a record of this in ``hazards``.

    Raises
    ------
    InputError
        If ``hops`` is negative, ``protect`` names no node, or the neighbourhoods are too large.

    Examples
    --------
    >>> import divpath
    >>> with_neighbourhoods(divpath.read("topohub:sndlib/polska"), 2).hazards[0]["note"]
    'Any neighbourhood 2 hops across may fail, the terminals included.'
    """
    protected = protected_nodes(net, protect)
    if type(hops) is not int or hops < 0:  # A nonnegative int is accepted, however large.
        hops = whole("hops", hops, 0)
    radius, around_links = divmod(hops, 2)
    neighbours = Sets(net.incident.start, net.incident.to).lists()
    centres = _centres(net, set(_within(neighbours, protected, radius)), bool(around_links))
    balls = []
    members = 0
    for centre in centres:
        balls.append(ints(_within(neighbours, centre, radius)))
        members += len(balls[-1])
        if members > MOST_MEMBERS:
            raise InputError(
                f"the neighbourhoods hold more than the limit of {MOST_MEMBERS:,} nodes in all. "
                "Use fewer hops."
            )
    exception = (
        f"unless that takes in {named(net, protected)}" if protected else "the terminals included"
    )
    return recorded(
        net,
        fresh(net, (f"near-{name}" for name in centres.values())),
        Sets.empty(len(centres)),
        Sets.of(ball.tolist() for ball in balls),
        kind="neighbourhoods",
        hops=hops,
        protect=net.nodes.take(ints(protected)),
        note=f"Any neighbourhood {counted(hops, 'hop')} across may fail, {exception}.",
    )


def _centres(net: Network, excluded: set[int], links: bool) -> dict[tuple[int, ...], str]:
    """Map the centre of each neighbourhood, one node or the two ends of a link, to its name.

    If ``links`` is true, a node is a centre by itself only if none of its links is one.
    """
    centres: dict[tuple[int, ...], str] = {}
    if links:
        for name, (u, v) in zip(net.links, net.ends.reshape(-1, 2).tolist(), strict=True):
            if u != v and excluded.isdisjoint((u, v)):
                centres.setdefault((min(u, v), max(u, v)), name)
    covered = excluded.union(*centres)
    return centres | {(node,): net.nodes[node] for node in _linked(net, covered)}


def _linked(net: Network, excluded: set[int]) -> list[int]:
    """Return the nodes that have links and are not excluded."""
    degrees = net.links_at.sizes.tolist()
    return [node for node, degree in enumerate(degrees) if degree and node not in excluded]


def _within(neighbours: list[list[int]], origins: Sequence[int], hops: int) -> list[int]:
    """Return the nodes that are at most ``hops`` links away from one of the ``origins``."""
    reached, frontier = set(origins), set(origins)
    while frontier and hops:
        frontier = {other for node in frontier for other in neighbours[node]} - reached
        reached |= frontier
        hops -= 1
    return sorted(reached)
