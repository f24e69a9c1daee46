"""That given paths do not cross, and that in some networks no disjoint paths can."""

from collections import defaultdict
from itertools import combinations

import numpy as np

from divpath.certificates.paths import Paths
from divpath.certificates.question import Question
from divpath.core.arrays import Sets, mask_of, where
from divpath.core.errors import VerificationError, quoted

Passage = tuple[int, int]  # the darts by which a path leaves a node backwards, and onwards


def check_non_crossing(paths: Paths, rotation: Sets) -> None:
    """Wherever two paths meet, and along the links they go on to share, one keeps to one side."""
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
        """Whether, clockwise, the dart comes after the path's way back and before its way on."""
        back, onward = passages[node][path]
        return (place[dart] - place[back]) % len(place) < (place[onward] - place[back]) % len(place)

    for start, here in passages.items():
        for one, other in combinations(here, 2):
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


def crossing_is_impossible(question: Question) -> bool:
    """Whether each inner node is too small, or too well covered, for two paths to meet and part."""
    if question.disjoint == "node":
        return True
    net, risks = question.net, question.net.risk_sets
    degree = np.diff(net.incident.start)
    with_shareable = mask_of(net.ends.reshape(-1, 2)[question.shareable], len(net.nodes))
    harmless = ~question.inner | (degree <= 2) | ((degree == 3) & ~with_shareable)
    # Any path through a node touches a risk that holds all the node's links but one.
    counts = ~question.ignored[risks.owners] & (net.tails != net.heads)[risks.members]
    owners, ends = risks.owners[counts], net.ends.reshape(-1, 2)[risks.members[counts]]
    pairs, held = np.unique(owners[:, None] * np.int64(len(degree)) + ends, return_counts=True)
    nodes = pairs % len(degree)
    harmless[nodes[held >= degree[nodes] - 1]] = True
    return bool(harmless.all())
