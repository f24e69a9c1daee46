"""The question that a result answers, posed again; and what separates its terminals."""

from functools import cached_property
from typing import Any

import numpy as np

from divpath.certificates.claim import Claim, choice, field, positions, require
from divpath.core.arrays import Ints, Mask, mask_of, where
from divpath.core.compiled import kernel
from divpath.core.errors import VerificationError, quoted
from divpath.core.network import Arcs, Network


class Question:
    def __init__(self, net: Network, claim: Claim) -> None:
        self.net, query = net, claim.query
        terminals = [query.get("source"), query.get("target")]
        self.source, self.target = positions(net.nodes, terminals, "node", "the query").tolist()
        require(self.source != self.target, "the query's source and target are the same node.")
        self.disjoint = choice(query, "disjoint", ("link", "node", "risk"))
        self.ignores = field(query, "ignore_unavoidable", bool, False)
        ignored = field(claim.document, "ignored_risks", list, [])
        self.ignored = mask_of(positions(net.risks, ignored, "risk", "the result"), len(net.risks))

    @cached_property
    def inner(self) -> Mask:
        return ~mask_of([self.source, self.target], len(self.net.nodes))

    @cached_property
    def shareable(self) -> Mask:
        """Per link, whether two paths may both use it."""
        if self.disjoint != "risk":
            return np.zeros(len(self.net.links), np.bool_)
        return ~self.hit_by(where(~self.ignored))

    def hit_by(self, risks: Ints) -> Mask:
        return mask_of(self.net.risk_sets.gather(risks), len(self.net.links))

    def way(self, lost: Mask) -> Ints:
        """The darts of some path without the ``lost`` links, last first. Empty if there is none."""
        return _way(self.net.outgoing, self.net.ends, lost, self.source, self.target)

    def check_ignored(self, none_missed: bool) -> None:
        """The ignored risks must be the unavoidable ones, and only if the query says so.

        ``none_missed`` says that no other risk can be unavoidable, or that it would not matter.
        """
        names = self.net.risks
        if not self.ignores:
            require(not self.ignored.any(), "risks are ignored, but the query does not ask that.")
            return
        intact = self.way(np.zeros(len(self.net.links), np.bool_))
        for risk in where(self.ignored).reshape(-1, 1):
            if not len(intact) or len(self.way(self.hit_by(risk))):
                raise VerificationError(f"the ignored risk {quoted(names[risk[0]])} is avoidable.")
        if len(intact) and not none_missed and (missed := self._unavoidable(intact)) is not None:
            raise VerificationError(
                f"risk {quoted(names[missed])} is unavoidable, yet not ignored."
            )

    def _unavoidable(self, intact: Ints) -> int | None:
        """A risk that counts and lies on every path, if there is one."""
        risks, owners = self.net.risk_sets, self.net.risk_sets.owners

        def on(way: Ints) -> Mask:
            used = mask_of(way >> 1, len(self.net.links))
            return mask_of(owners[used[risks.members]], risks.rows)

        doubtful = on(intact) & ~self.ignored
        while len(group := where(doubtful)):
            while not len(way := self.way(self.hit_by(group))):
                if len(group) == 1:
                    return int(group[0])
                group = group[::2]
            doubtful &= on(way)
        return None

    def cut_size(self, cut: dict[str, Any]) -> int:
        """The number of items in a cut, which must leave no path."""
        lost, size = self._lost(cut)
        if len(way := self.way(lost)):
            passed = " - ".join(map(quoted, self.net.nodes.take(self.net.ends[way[::-1][:8]])))
            raise VerificationError(f"the cut does not cut: a path that starts {passed} avoids it.")
        return size

    def check_minimal(self, cut: dict[str, Any]) -> None:
        for kind in ("risks", "links", "nodes"):
            for name in cut.get(kind) or ():
                lost, _ = self._lost(cut | {kind: [other for other in cut[kind] if other != name]})
                require(len(self.way(lost)), f"the cut is not least: it can spare {quoted(name)}.")

    def _lost(self, cut: dict[str, Any]) -> tuple[Mask, int]:
        """The links that a cut takes away, and the number of its items."""
        net = self.net
        risks, links, nodes = (
            positions(ids, field(cut, kind + "s", list, []), kind, "the cut")
            for kind, ids in (("risk", net.risks), ("link", net.links), ("node", net.nodes))
        )
        require(not self.ignored[risks].any(), "the cut holds an ignored risk.")
        require(self.inner[nodes].all(), "the cut holds a terminal.")
        require(self.disjoint == "node" or not len(nodes), "the cut holds a node that paths share.")
        require(self.disjoint != "risk" or not len(links), "the cut holds a link, but no risk.")
        parts = risks, links, nodes
        require(all(len(set(p.tolist())) == len(p) for p in parts), "the cut repeats an item.")
        lost = self.hit_by(risks)
        lost[links] = lost[net.links_at.gather(nodes)] = True
        return lost, sum(map(len, parts))


@kernel
def _way(arcs: Arcs, ends: Ints, lost: Mask, source: int, target: int) -> Ints:
    entered = np.full(len(arcs.start) - 1, -1, np.int32)
    found, count = np.empty(len(entered), np.int32), 1
    found[0], entered[source] = source, len(ends)
    for turn in range(len(found)):
        if turn == count or entered[target] >= 0:
            break
        for arc in range(arcs.start[found[turn]], arcs.start[found[turn] + 1]):
            if entered[arcs.to[arc]] < 0 and not lost[arcs.dart[arc] >> 1]:
                entered[arcs.to[arc]], found[count] = arcs.dart[arc], arcs.to[arc]
                count += 1
    count, node = 0, target
    while node != source and entered[node] >= 0:
        found[count], node = entered[node], ends[entered[node]]
        count += 1
    return found[:count]
