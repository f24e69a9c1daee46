"""Paths: that each is one, and what they have in common."""

from typing import Any

import numpy as np

from divpath.certificates.claim import field, number, positions, require, same
from divpath.certificates.question import Question
from divpath.core.arrays import Ints, Sets, ints, where
from divpath.core.errors import VerificationError, quoted


class Paths:
    """Simple paths from the source to the target, with their lengths as stated."""

    def __init__(self, question: Question, records: list[Any]) -> None:
        self.question = question
        self.lengths: list[float] = []
        self.darts = [self._darts(record, f"path {at}") for at, record in enumerate(records, 1)]
        self._all = Sets.sized(list(map(len, self.darts)), np.concatenate([ints([]), *self.darts]))

    def __len__(self) -> int:
        return len(self.darts)

    def _darts(self, record: Any, name: str) -> Ints:
        question, net = self.question, self.question.net
        nodes = positions(net.nodes, field(record, "nodes", list), "node", name)
        links = positions(net.links, field(record, "links", list), "link", name)
        require(len(nodes) == len(links) + 1, f"{name} must have one node more than it has links.")
        joins = nodes[0] == question.source and nodes[-1] == question.target
        require(joins, f"{name} does not run from the source to the target.")
        require(len(set(nodes.tolist())) == len(nodes), f"{name} visits a node twice.")
        darts = 2 * links if net.directed else 2 * links + (net.ends[2 * links] != nodes[:-1])
        astray = (net.ends[darts] != nodes[:-1]) | (net.ends[darts ^ 1] != nodes[1:])
        if astray.any():
            at = astray.argmax()
            link, (here, there) = net.links[links[at]], net.nodes.take(nodes[at : at + 2])
            raise VerificationError(
                f"{name}: link {quoted(link)} does not lead from {quoted(here)} to {quoted(there)}."
            )
        length, stated = float(net.lengths[links].sum()), number(record, "length")
        require(same(stated, length), f"{name} has length {length:.12g}, not {stated:.12g}.")
        self.lengths.append(length)
        return ints(darts)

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

    def check_disjoint(self) -> None:
        for kind, names in self.shared().items():
            if names:
                raise VerificationError(f"two paths share {kind[:-1]} {quoted(names[0])}.")


def _extremes(keys: Ints, values: Ints, size: int) -> tuple[Ints, Ints]:
    """Per key, its least and its greatest value; the greatest is -1 if it has none."""
    least, greatest = np.full(size, 2**31 - 1, np.int32), np.full(size, -1, np.int32)
    np.minimum.at(least, keys, values)
    np.maximum.at(greatest, keys, values)
    return least, greatest
