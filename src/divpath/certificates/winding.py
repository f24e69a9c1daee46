"""The winding walk: a closed walk through the faces that limits the number of non-crossing paths.

k non-crossing paths divide the plane into k strips, and a walk that winds w times around the source
moves on by k*w strips. A step that crosses only the links of one item meets one path at most, so if
k > 1 it moves on by at most one strip. A step around an inner node crosses each simple path at most
once, net. So a walk of l item steps and a steps around nodes shows k <= max(1, l / (w - a)).

An item of capacity c < k is missed by some path, so no other can round the source between two of
its passages. Its step moves on by c strips at most, and counts c times; k may also be c or less.
"""

from itertools import pairwise
from typing import Any

import numpy as np

from divpath.certificates.claim import field, require
from divpath.certificates.item_values import total
from divpath.certificates.planarisation import Faces, PlaneGraph
from divpath.certificates.question import StatedQuery
from divpath.core.arrays import Ints, ints, mask_of
from divpath.core.darts import link_of, reverse
from divpath.core.errors import VerificationError, quoted
from divpath.core.ids import Ids


def walk_bound(question: StatedQuery, certificate: dict[str, Any], some_path: Ints) -> int:
    """Return the most non-crossing paths that the certificate's walk allows, in its embedding."""
    net = question.net
    faces = PlaneGraph(question.net, certificate.get("rotation")).faces
    steps = field(certificate, "walk", list)
    darts = ints([dart for step in steps for dart in _step(question, faces, step)])
    capacities = [_capacity(question, step) for step in steps if "around" not in step]
    require((faces.left[darts] >= 0).all(), "the winding walk crosses a self-loop.")
    joined = faces.left[reverse(darts)] == np.roll(faces.left[darts], -1)
    require(joined.all(), "the winding walk is not a closed walk through the faces.")
    on_path = mask_of(some_path, len(net.ends))
    winding = abs(int(on_path[darts].sum()) - int(on_path[reverse(darts)].sum()))
    arounds = len(steps) - len(capacities)
    require(winding > arounds, "the winding walk does not wind around the source.")
    return max(1, *capacities, sum(capacities) // (winding - arounds))


def _capacity(question: StatedQuery, step: dict[str, Any]) -> int:
    if question.capacities is None:
        return 1
    item = {f"{kind}s": [name] for kind, name in step.items() if kind != "crosses"}
    return int(total(question.net, question.capacities, item))


def _step(question: StatedQuery, faces: Faces, step: Any) -> list[int]:
    """Return the darts that one step crosses from left to right."""
    net = question.net
    crosses = field(step, "crosses", list)
    pairs = all(isinstance(c, list) and len(c) == 2 and c[1] in (1, -1) for c in crosses)
    require(pairs and len(step) == 2, "a step of the winding walk is malformed.")
    darts = [2 * _position(net.links, link) + (sign < 0) for link, sign in crosses]
    links = set(map(link_of, darts))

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
    position = ids.position(name) if isinstance(name, str) else -1
    if position < 0:
        raise VerificationError(f"the winding walk names {quoted(name)}, which does not exist.")
    return position
