"""Everything that a result offers in its support, checked, and the bounds that follow from it."""

import math
from functools import cached_property
from typing import Any

from divpath.certificates.circulation import circulation_bound
from divpath.certificates.claim import Claim, field, known_keys, positive_count, require
from divpath.certificates.crossings import check_non_crossing, room
from divpath.certificates.ignored import check_ignored
from divpath.certificates.item_values import total
from divpath.certificates.paths import CheckedPaths
from divpath.certificates.potentials import length_bound
from divpath.certificates.question import StatedQuery
from divpath.certificates.report import Report
from divpath.certificates.trees.goals import ProofGoal
from divpath.certificates.trees.replay import Trees
from divpath.certificates.winding import walk_bound
from divpath.core.errors import VerificationError, counted, quoted
from divpath.core.rotation import rotation_of

CERTIFICATE_KEYS = (
    *("walk", "circulation", "rotation", "planarisation"),
    *("potentials", "tree", "length_tree", "alternatives_tree", "cores"),
    *("conflicts", "multipliers"),
)
OPTIONAL_KEYS = ("shared", "guarantee", "frontier", "alternatives", "unrouted")  # of a result


class Evidence:
    """The checked parts of a result, and the `Report` on them.

    ``ceiling`` is the most disjoint paths that a cut, a walk or a circulation allows. A part that
    only some results have is read through `take`, and one that nothing reads is refused.
    """

    def __init__(self, question: StatedQuery, claim: Claim) -> None:
        self.question = question
        self.claim = claim
        self.report = Report()
        known_keys(claim.certificate, CERTIFICATE_KEYS, "the certificate")
        parts = {key: claim.document.get(key) for key in OPTIONAL_KEYS} | claim.certificate
        self._unread = {key: part for key, part in parts.items() if part is not None}
        self.leaves_out = question.has_demands and claim.query.get("minimize") == "unrouted"
        apart = question.capacities is None or claim.problem == "min_cut" or self.leaves_out
        overlaps = question.overlap is not None
        of_sets = claim.query.get("minimize") in ("risks", "shared") or overlaps
        if overlaps:
            only_trees = claim.certificate.keys() <= {"tree", "cores"}
            require(only_trees and claim.document.get("cut") is None, "an overlap needs a tree.")
        known = apart or claim.certificate.keys() <= ({"walk"} if of_sets else {"walk", "tree"})
        require(known, "under capacities only a cut, a walk or a tree of paths is a certificate.")
        self.may_share = claim.query.get("minimize") == "shared"

        self.paths = self.paths_of({} if self.leaves_out else claim.document)
        count = len(self.paths)
        disjoint = count > 1 and not (self.may_share or overlaps) and question.capacities is None
        if count and claim.query.get("overlap") is not None:
            self.listed_shared()
        if count:
            kind = "disjoint " if disjoint else ""
            if question.non_crossing and count > 1:
                kind += "non-crossing "
            self.proves(f"{counted(count, kind + 'path')}, of the stated length")
            if question.constrained:
                self.proves("every constraint of the query is met")

        empty = claim.status == "unknown" and not claim.lower
        check_ignored(question, self.paths.existing, none_missed=empty or disjoint)
        if question.ignored.any():
            ignored = counted(int(question.ignored.sum()), "ignored risk")
            self.proves(f"{ignored}: the unavoidable ones")

        self.cut: float | None = None
        self.ceiling = min(self._cut(), self._walk(), self._refutation())

    def proves(self, fact: str) -> None:
        self.report.proved.append(fact)

    def take(self, key: str) -> Any:
        """Return a part of the certificate or an optional key, or None.

        The caller must check it.
        """
        return self._unread.pop(key, None)

    def check_all_read(self) -> None:
        if self._unread:
            key = next(iter(self._unread))
            raise VerificationError(f"{quoted(key)} has no meaning in a result of this kind.")

    def paths_of(self, record: Any) -> CheckedPaths:
        paths = CheckedPaths(self.question, field(record, "paths", list, []))
        if len(paths) and self.question.overlap is not None:
            weight = total(self.question.net, self.question.weights, paths.shared())
            require(weight <= self.question.overlap, "the paths share more than the overlap.")
        elif len(paths) and not self.may_share:
            paths.check_disjoint()
        if self.question.non_crossing:
            rotation = rotation_of(self.question.net)
            if rotation is None:
                raise VerificationError("crossing means nothing without coordinates or a rotation.")
            check_non_crossing(paths, rotation)
        return paths

    def listed_shared(self) -> dict[str, list[str]]:
        """Return the items that the paths share, which the result must list."""
        shared = self.paths.shared()
        listed = self.take("shared")
        known_keys(listed, shared, '"shared"')
        for kind, names in shared.items():
            stated = field(listed, kind, list, [])
            agree = all(isinstance(n, str) for n in stated) and sorted(names) == sorted(stated)
            require(agree, f"the list of shared {kind} is not what the paths share.")
        return shared

    def least_length(self, k: int) -> float:
        """Return the lower bound on the total length of k disjoint paths that needs no tree.

        It comes from the certificate's circulation or potentials, and is 0 if there is neither.
        """
        if "circulation" in self._unread:
            bound = self._circulation(k)
            self.proves(f"a circulation puts the total length at {bound:.10g} or more")
            return bound
        if self.take("potentials") is None:
            return 0.0
        self._require_one_pair("potentials")
        bound = length_bound(self.question, field(self.claim.certificate, "potentials", dict), k)
        self.proves(f"potentials put the total length at {bound:.10g} or more")
        return bound

    def tree_shows(self, goal: ProofGoal, key: str = "tree") -> bool:
        """Check that the tree under this key proves the goal.

        Return False if there is no such tree.
        """
        steps = self.take(key)
        if steps is None:
            return False
        if self.question.overlap is not None:
            goal.counts = "shared"
            goal.budget = self.question.overlap
        self._trees.replay(key, steps, goal, self.take("cores") if goal.counts else None)
        self.proves(f"every case of a proof tree of {counted(len(steps), 'step')} is closed")
        return True

    @cached_property
    def _trees(self) -> Trees:
        return Trees(self.question, self.paths.existing)

    def _require_one_pair(self, proof: str) -> None:
        require(self.question.one_pair, f"{proof} cannot serve demands with different ends.")

    def _cut(self) -> float:
        if self.claim.document.get("cut") is None:
            return math.inf
        cut = field(self.claim.document, "cut", dict)
        apart = not (self.may_share and self.claim.status == "infeasible")
        if self.question.has_demands and self.question.capacities is None:
            self.cut = self._trees.cut_size(cut, apart)
            items = counted(self.cut, "item")
            self.proves(f"a cut of {items} leaves too little room for paths that share nothing")
            return sum(demand.paths for demand in self.question.demands) - 1 if apart else 0
        question = self.question
        unless = " that the query allows" if question.constrained else ""
        require(len(question.demands) == 1, "a cut under capacities is about one demand.")
        self.proves(f"a cut of {counted(question.cut_size(cut), 'item')} leaves no path{unless}")
        self.cut = total(question.net, question.prices, cut)
        # Paths that may share can pass even an item of capacity 0.
        return total(question.net, question.capacities if apart else None, cut)

    def _circulation(self, k: int) -> float:
        self._require_one_pair("a circulation")
        for key in ("circulation", "rotation", "planarisation"):
            self.take(key)
        return circulation_bound(self.question, self.claim.certificate, k)

    def _refutation(self) -> float:
        record = field(self._unread, "circulation", dict, {})
        if record.get("refutes") is None:
            return math.inf
        k = positive_count(record, "refutes")
        require(self._circulation(k) == math.inf, f"the circulation does not refute {k} paths.")
        self.proves(f"a circulation allows {counted(k - 1, 'disjoint path')}")
        return k - 1

    def _walk(self) -> float:
        question, certificate = self.question, self.claim.certificate
        if self.take("walk") is None:
            return math.inf
        self._require_one_pair("a winding walk")
        redrawn = self.take("rotation") is not None
        path = self.paths.all.row(0) if len(self.paths) else question.way(question.no_links())
        bound = walk_bound(question, certificate, path)
        kind = "disjoint non-crossing path" if self.may_share else "non-crossing path"
        self.proves(f"a winding walk allows {counted(bound, kind)}")
        if redrawn or not question.non_crossing:
            crossers = room(question).sum() if question.capacities is None else math.inf
            require(crossers < bound, "the walk does not limit paths that cross.")
            self.proves(
                f"at most {counted(int(crossers), 'disjoint path')} can cross another here"
                if crossers
                else "no two disjoint paths can cross in this network"
            )
        return bound
