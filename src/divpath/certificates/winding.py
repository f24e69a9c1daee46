"""The winding walk: a closed walk through the faces that limits the number of non-crossing paths.

k non-crossing paths divide the plane into k strips, and a walk that winds w times around the source
moves on by k*w strips. A step that crosses only the links of one item meets one path at most, so if
k > 1 it moves on by at most one strip. A step around an inner node crosses each simple path at most
once, net. So a walk of l item steps and a steps around nodes shows k <= max(1, l / (w - a)).
"""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from divpath.certificates.claim import field, positions, require
from divpath.certificates.question import Question
from divpath.core.arrays import Ints, Sets, ints, mask_of
from divpath.core.compiled import kernel
from divpath.core.errors import VerificationError, quoted
from divpath.core.ids import Ids
from divpath.core.network import Network
from divpath.core.rotation import rotation_of


class Faces(NamedTuple):
    clockwise: Ints  # per dart, the next at its node
    left: Ints  # per dart, the least dart of the face on its left
    plane: bool


def walk_bound(question: Question, certificate: dict[str, Any], some_path: Ints) -> int:
    """The most non-crossing paths that the certificate's walk allows, in its embedding."""
    net = question.net
    if certificate.get("rotation") is None:
        faces = net.derived(_own_faces)
    else:
        faces = _faces(net, _rotation(net, field(certificate, "rotation", dict)))
    if faces is None or not faces.plane:
        raise VerificationError("the winding walk needs a plane embedding, and has none.")

    steps = field(certificate, "walk", list)
    darts = ints([dart for step in steps for dart in _step(question, faces, step)])
    require((faces.left[darts] >= 0).all(), "the winding walk crosses a self-loop.")
    joined = faces.left[darts ^ 1] == np.roll(faces.left[darts], -1)
    require(joined.all(), "the winding walk is not a closed walk through the faces.")
    on_path = mask_of(some_path, len(net.ends))
    winding = abs(int(on_path[darts].sum()) - int(on_path[darts ^ 1].sum()))
    arounds = sum("around" in step for step in steps)
    require(winding > arounds, "the winding walk does not wind around the source.")
    return max(1, (len(steps) - arounds) // (winding - arounds))


def _step(question: Question, faces: Faces, step: Any) -> list[int]:
    """The darts that one step crosses from left to right."""
    net, crosses = question.net, field(step, "crosses", list)
    pairs = all(isinstance(c, list) and len(c) == 2 and c[1] in (1, -1) for c in crosses)
    require(pairs and len(step) == 2, "a step of the winding walk is malformed.")
    darts = [2 * _position(net.links, link) + (sign < 0) for link, sign in crosses]
    links = {dart >> 1 for dart in darts}

    kind = next(key for key in step if key != "crosses")
    subject = _position({"risk": net.risks, "link": net.links}.get(kind, net.nodes), step[kind])
    if kind == "around":
        swings = all(faces.clockwise[dart] == after for dart, after in pairwise(darts))
        valid = question.inner[subject] and swings and all(net.ends[d] == subject for d in darts)
    elif kind == "risk":
        valid = not question.ignored[subject] and links <= set(net.risk_sets.row(subject).tolist())
    elif kind == "link":
        valid = question.disjoint != "risk" and links <= {subject}
    else:
        counts = kind == "node" and question.disjoint == "node" and question.inner[subject]
        valid = counts and links <= set(net.links_at.row(subject).tolist())
    require(valid, "a step of the winding walk crosses a link that its item does not hold.")
    return darts


def _position(ids: Ids, name: Any) -> int:
    if not isinstance(name, str) or (position := ids.position(name)) < 0:
        raise VerificationError(f"the winding walk names {quoted(name)}, which does not exist.")
    return position


def _rotation(net: Network, lists: dict[str, Any]) -> Sets:
    rows = []
    for node, name in enumerate(net.nodes):
        links = positions(net.links, field(lists, name, list, []), "link", "the rotation")
        complete = sorted(links.tolist()) == sorted(net.links_at.row(node).tolist())
        require(complete, "the certificate's rotation must list each node's links, each once.")
        rows.append((2 * links + (net.tails[links] != node)).tolist())
    return Sets.of(rows)


def _own_faces(net: Network) -> Faces | None:
    rotation = rotation_of(net)
    return None if rotation is None else _faces(net, rotation)


def _faces(net: Network, rotation: Sets) -> Faces:
    start, darts = rotation
    after, busy = np.arange(1, len(darts) + 1), start[1:] > start[:-1]
    after[start[1:][busy] - 1] = start[:-1][busy]
    clockwise = np.full(len(net.ends), -1, np.int32)
    clockwise[darts] = darts[after]
    left, faces = _orbits(clockwise)
    # Euler: nodes - links + faces is 2 for each plane component, and less for any other.
    spanning = _forest_size(net.ends, len(net.nodes))
    components = int(busy.sum()) - spanning
    return Faces(clockwise, left, int(busy.sum()) - len(darts) // 2 + faces == 2 * components)


@kernel
def _orbits(clockwise: Ints) -> tuple[Ints, int]:
    least, count = np.full(len(clockwise), -1, np.int32), 0
    for first in range(len(clockwise)):
        if clockwise[first] >= 0 and least[first] < 0:
            least[first], dart, count = first, clockwise[first ^ 1], count + 1
            while dart != first:
                least[dart], dart = first, clockwise[dart ^ 1]
    return least, count


@kernel
def _forest_size(ends: Ints, nodes: int) -> int:
    leader, size = np.arange(nodes, dtype=np.int32), 0
    for dart in range(0, len(ends), 2):
        a, b = ends[dart], ends[dart + 1]
        while leader[a] != leader[b]:  # Rem's union-find
            if leader[a] < leader[b]:
                a, b = b, a
            size += leader[a] == a
            above, leader[a] = leader[a], leader[b]
            a = above
    return size
