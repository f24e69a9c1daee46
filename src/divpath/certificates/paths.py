"""Paths: that each is one, and what they have in common."""

from itertools import chain
from typing import Any

import numpy as np

from divpath.certificates.claim import field, number, positions, same
from divpath.certificates.question import Question
from divpath.core.arrays import Ints, Mask, Sets, ints, where
from divpath.core.errors import VerificationError, quoted


class Paths:
    """Simple paths from the source to the target, with their lengths as stated."""

    def __init__(self, question: Question, records: list[Any]) -> None:
        self.question, net = question, question.net
        nodes, links = (
            Sets.sized(list(map(len, lists)), positions(ids, [*chain(*lists)], kind, "a path"))
            for kind, ids in (("node", net.nodes), ("link", net.links))
            for lists in [[field(record, kind + "s", list) for record in records]]
        )
        _refuse(nodes.sizes != links.sizes + 1, "must have one node more than it has links")
        first, last = nodes.start[:-1], nodes.start[1:] - 1
        elsewhere = (nodes.members[first] != question.source) | (
            nodes.members[last] != question.target
        )
        _refuse(elsewhere, "does not run from the source to the target")
        _refuse(nodes.distinct(len(net.nodes)).sizes < nodes.sizes, "visits a node twice")

        here, there = np.delete(nodes.members, last), np.delete(nodes.members, first)
        darts = 2 * links.members
        darts += (net.ends[darts] != here) & (not net.directed)
        for at in where((net.ends[darts] != here) | (net.ends[darts ^ 1] != there)):
            link, tail, head = net.links[darts[at] >> 1], net.nodes[here[at]], net.nodes[there[at]]
            raise VerificationError(
                f"path {links.owners[at] + 1}: link {quoted(link)} does not lead from "
                f"{quoted(tail)} to {quoted(head)}."
            )
        self._all = Sets(links.start, darts)
        self.darts = [self._all.row(path) for path in range(len(records))]
        self.lengths = [float(net.lengths.take(darts >> 1).sum()) for darts in self.darts]
        for path, (record, length) in enumerate(zip(records, self.lengths, strict=True), 1):
            if not same(stated := number(record, "length"), length):
                raise VerificationError(f"path {path} has length {length:.12g}, not {stated:.12g}.")

    def __len__(self) -> int:
        return len(self.darts)

    def risks(self) -> tuple[Ints, Ints]:
        """The risks that count and that some path touches; and those that several do."""
        sets, links = self.question.net.risk_sets, self._all.members >> 1
        first, last = _extremes(links, self._all.owners, len(self.question.net.links))
        used = where((last >= 0)[sets.members])
        owners, members = np.tile(sets.owners[used], 2), sets.members[used]
        first, last = _extremes(owners, np.concatenate([first[members], last[members]]), sets.rows)
        counts = ~self.question.ignored
        return where(counts & (last >= 0)), where(counts & (first < last))

    def shared(self) -> dict[str, list[str]]:
        """The items that more than one path touches."""
        question, net, darts = self.question, self.question.net, self._all.members
        shared = {"risks": net.risks.take(self.risks()[1]), "links": [], "nodes": []}
        if question.disjoint != "risk":
            shared["links"] = net.links.take(where(np.bincount(darts >> 1) > 1))
        if question.disjoint == "node":
            shared["nodes"] = net.nodes.take(self.meeting_nodes())
        return shared

    def meeting_nodes(self) -> Ints:
        """The inner nodes that more than one path passes."""
        nodes = where(np.bincount(self.question.net.ends[self._all.members]) > 1)
        return ints(nodes[nodes != self.question.source])

    def claimed(self) -> Mask:
        """Per link, whether a further path would have to avoid it."""
        question, darts = self.question, self._all.members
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


def _refuse(faulty: Mask, fault: str) -> None:
    if faulty.any():
        raise VerificationError(f"path {faulty.argmax() + 1} {fault}.")


def _extremes(keys: Ints, values: Ints, size: int) -> tuple[Ints, Ints]:
    """Per key, its least and its greatest value; the greatest is -1 if it has none."""
    least, greatest = np.full(size, 2**31 - 1, np.int32), np.full(size, -1, np.int32)
    np.minimum.at(least, keys, values)
    np.maximum.at(greatest, keys, values)
    return least, greatest
