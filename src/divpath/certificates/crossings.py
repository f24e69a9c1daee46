"""Checks that paths do not cross, and finds how much room a network has for paths that do."""

from collections import defaultdict
from itertools import combinations

import numpy as np

from divpath.certificates.paths import CheckedPaths
from divpath.certificates.planarisation import PlaneGraph
from divpath.certificates.question import StatedQuery
from divpath.core.arrays import Floats, Sets, mask_of, where
from divpath.core.darts import link_of
from divpath.core.errors import VerificationError, quoted
from divpath.runtime import deadline

CROWD = 256  # paths at one node, whose pairs are too many to compare without a clock

Passage = tuple[int, int]  # the darts by which a path leaves a node backwards, and onwards


def check_non_crossing(paths: CheckedPaths, rotation: Sets) -> None:
    """Check that no path crosses another, at a node or along the links that they share."""
    net = paths.question.net
    meeting = mask_of(paths.meeting_nodes(), len(net.nodes))
    passages: dict[int, dict[int, Passage]] = defaultdict(dict)
    darts = paths.all.members
    met = where(meeting.take(net.ends.take(darts)))
    visits = net.ends[darts[met]], paths.all.owners[met] + 1, darts[met - 1] ^ 1, darts[met]
    for node, path, back, onward in np.column_stack(visits).tolist():
        passages[node][path] = back, onward
    place = {dart: at for at, dart in enumerate(rotation.gather(list(passages)).tolist())}

    def on_left(dart: int, node: int, path: int) -> bool:
        """Return whether, clockwise, the dart comes after the path's way back and before its way
        on.
        """
        back, onward = passages[node][path]
        return (place[dart] - place[back]) % len(place) < (place[onward] - place[back]) % len(place)

    for start, here in passages.items():
        for one, other in combinations(here, 2):
            if len(here) >= CROWD:
                deadline.current().check()
            if here[one][0] in here[other]:
                continue  # they came here together
            node = start
            while node in passages and passages[node][one][1] in passages[node][other]:
                node = int(net.ends[passages[node][one][1] ^ 1])
            if node in passages and on_left(here[one][0], start, other) != on_left(
                passages[node][one][1], node, other
            ):
                name = quoted(net.nodes[node])
                raise VerificationError(f"paths {one} and {other} cross at node {name}.")


def room(question: StatedQuery, graph: PlaneGraph | None = None) -> Floats:
    """Return, for each node, the most paths that can cross one path there.

    The nodes are those of the network, or of a plane graph.

    One path at most touches an item. If that holds h of a node's d links, each other path needs
    two of the other d - h. Paths that may share a link need no links of their own.
    """
    net = question.net
    ends = net.ends
    link = np.arange(len(net.links), dtype=np.int32)
    nodes = len(net.nodes)
    if graph is not None:
        ends = graph.ends
        link = graph.link
        nodes = graph.nodes
    darts = where(np.repeat((net.tails != net.heads)[link], 2))
    degree = np.bincount(ends[darts], minlength=nodes)
    spare: Floats = np.maximum(degree // 2 - 1.0, 0)
    at_shareable = ends[darts[question.shareable[link[link_of(darts)]]]]
    spare[at_shareable[degree[at_shareable] > 2]] = np.inf
    spare[[question.source, question.target]] = 0

    families = [net.risk_sets.only(~question.ignored)]  # one link alone leaves all that room
    if question.binding_nodes.any():
        families.append(net.links_at.only(question.binding_nodes))
    items = Sets.joined(families)
    darts = darts[spare[ends[darts]] > 0]
    nodes_of = Sets.grouped(link[link_of(darts)], ends[darts], len(net.links))
    holders = np.repeat(items.owners, nodes_of.sizes[items.members]).astype(np.int64)
    pairs, held = np.unique(holders * nodes + nodes_of.gather(items.members), return_counts=True)
    at = pairs % nodes
    others = (degree[at] - held) // 2
    limits = (spare[at] < np.inf) | (others == 0)
    np.minimum.at(spare, at[limits], others[limits])
    return spare
