"""Paths: that each is one, and what they have in common."""

from itertools import chain
from typing import Any

import numpy as np

from divpath.certificates.claim import field, number, positions, same
from divpath.certificates.question import Question
from divpath.core.arrays import Ints, Mask, Sets, ints, where
from divpath.core.compiled import kernel
from divpath.core.errors import VerificationError, quoted

NOBODY, SEVERAL = -1, -2


class Paths:
    """Simple paths from the source to the target, with their lengths as stated."""

    def __init__(self, question: Question, records: list[Any]) -> None:
        self.question, net = question, question.net
        listed = [field(record, "links", list) for record in records]
        links = positions(net.links, [*chain(*listed)], "link", "a path")
        self.all = _follow(question, Sets.sized(list(map(len, listed)), links))
        sums = np.add.reduceat(net.lengths.take(links), self.all.start[:-1])
        self.lengths: list[float] = sums.tolist()

        reached, start = (
            net.nodes.take(net.ends.take(self.all.members ^ 1)),
            self.all.start.tolist(),
        )
        for at, (record, length) in enumerate(zip(records, self.lengths, strict=True)):
            passed = [net.nodes[question.source], *reached[start[at] : start[at + 1]]]
            if field(record, "nodes", list) != passed:
                raise VerificationError(f"path {at + 1} lists other nodes than its links pass.")
            if not same(stated := number(record, "length"), length):
                raise VerificationError(
                    f"path {at + 1} has length {length:.12g}, not {stated:.12g}."
                )

    def __len__(self) -> int:
        return self.all.rows

    def risks(self) -> tuple[Ints, Ints]:
        """The risks that count and that some path touches; and those that several do."""
        net, links = self.question.net, self.all.members >> 1
        user = np.full(len(net.links), NOBODY, np.int32)
        user[links] = self.all.owners
        user[links[user[links] != self.all.owners]] = SEVERAL
        users, counts = _users(net.risk_sets, user), ~self.question.ignored
        return where(counts & (users != NOBODY)), where(counts & (users == SEVERAL))

    def shared(self) -> dict[str, list[str]]:
        """The items that more than one path touches."""
        question, net, darts = self.question, self.question.net, self.all.members
        shared = {"risks": net.risks.take(self.risks()[1]), "links": [], "nodes": []}
        if question.disjoint != "risk":
            shared["links"] = net.links.take(where(np.bincount(darts >> 1) > 1))
        if question.disjoint == "node":
            shared["nodes"] = net.nodes.take(self.meeting_nodes())
        return shared

    def meeting_nodes(self) -> Ints:
        """The inner nodes that more than one path passes."""
        nodes = where(np.bincount(self.question.net.ends[self.all.members]) > 1)
        return ints(nodes[nodes != self.question.source])

    def claimed(self) -> Mask:
        """Per link, whether a further path would have to avoid it."""
        question, darts = self.question, self.all.members
        claimed = question.hit_by(self.risks()[0])
        claimed[darts >> 1] |= question.disjoint != "risk"
        if question.disjoint == "node":
            nodes = question.net.ends[darts]
            claimed[question.net.links_at.gather(nodes[question.inner[nodes]])] = True
        return claimed

    def check_disjoint(self) -> None:
        for kind, names in self.shared().items():
            if names:
                raise VerificationError(f"two paths share {kind[:-1]} {quoted(names[0])}.")


def _follow(question: Question, links: Sets) -> Sets:
    """The darts of each list of links, which must be a simple path between the terminals."""
    net, darts = question.net, 2 * links.members
    _refuse(links.sizes == 0, "has no links")
    # Exclusive or with a link's two ends turns one into the other, so a running one walks along.
    swaps = net.ends.take(darts) ^ net.ends.take(darts + 1)
    before = np.bitwise_xor.accumulate(swaps) ^ swaps
    here = before ^ np.repeat(before[links.start[:-1]], links.sizes) ^ question.source
    darts += (net.ends.take(darts) != here) & (not net.directed)
    for at in where(net.ends.take(darts) != here):
        link, node = quoted(net.links[darts[at] >> 1]), quoted(net.nodes[here[at]])
        raise VerificationError(
            f"path {links.owners[at] + 1}: {link} does not lead on from {node}."
        )

    _refuse((here ^ swaps)[links.start[1:] - 1] != question.target, "does not end at the target")
    repeats = Sets(links.start, here).distinct(len(net.nodes)).sizes < links.sizes
    repeats[links.owners[here == question.target]] = True
    _refuse(repeats, "visits a node twice")
    return Sets(links.start, darts)


def _refuse(faulty: Mask, fault: str) -> None:
    if faulty.any():
        raise VerificationError(f"path {faulty.argmax() + 1} {fault}.")


@kernel
def _users(risks: Sets, user: Ints) -> Ints:
    """Per risk, the path that touches it, `NOBODY` or `SEVERAL`; given the same per link."""
    users = np.full(len(risks.start) - 1, NOBODY, np.int32)
    for risk in range(len(users)):
        for at in range(risks.start[risk], risks.start[risk + 1]):
            path = user[risks.members[at]]
            if path != NOBODY:
                users[risk] = path if users[risk] == NOBODY or users[risk] == path else SEVERAL
    return users
