"""Everything that a result offers in its support, checked, and the bounds that follow from it."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from divpath.certificates import claim as parse
from divpath.certificates.claim import Claim, require
from divpath.certificates.crossings import check_non_crossing, crossing_is_impossible
from divpath.certificates.paths import Paths
from divpath.certificates.potentials import length_bound
from divpath.certificates.question import Question
from divpath.certificates.winding import walk_bound
from divpath.core.errors import VerificationError, counted
from divpath.core.rotation import rotation_of


@dataclass(frozen=True)
class Report:
    """What `verify` established itself, and what it had to take on someone's word."""

    proved: list[str] = field(default_factory=list)
    trusted: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        lines = [f"proved: {fact}" for fact in self.proved]
        return "\n".join(lines + [f"not proved: {statement}" for statement in self.trusted])


class Evidence:
    """``ceiling`` is the most disjoint paths that the cut and the walk leave possible."""

    def __init__(self, question: Question, claim: Claim, may_share: bool = False) -> None:
        self.question, self.claim, self.report = question, claim, Report()
        self.non_crossing = claim.problem == "max_paths" and parse.field(
            claim.query, "non_crossing", bool, False
        )
        self.paths = self.paths_of(claim.document, may_share)
        if count := len(self.paths):
            kind = "" if may_share or count == 1 else "disjoint "
            kind += "non-crossing " * (self.non_crossing and count > 1)
            self.report.proved.append(f"{counted(count, kind + 'path')}, of the stated length")

        empty = claim.status == "unknown" and not claim.lower and claim.upper is None
        question.check_ignored(none_missed=empty or (count > 1 and not may_share))
        if ignored := int(question.ignored.sum()):
            self.report.proved.append(f"{counted(ignored, 'ignored risk')}: the unavoidable ones")

        self.cut: int | None = None
        if claim.document.get("cut") is not None:
            self.cut = question.cut_size(parse.field(claim.document, "cut", dict))
            self.report.proved.append(f"a cut of {counted(self.cut, 'item')} leaves no path")
        self.ceiling = min(math.inf if self.cut is None else self.cut, self._walk())

    def paths_of(self, record: Any, may_share: bool = False) -> Paths:
        paths = Paths(self.question, parse.field(record, "paths", list, []))
        if not may_share:
            paths.check_disjoint()
        if self.non_crossing:
            if (rotation := rotation_of(self.question.net)) is None:
                raise VerificationError("crossing means nothing without coordinates or a rotation.")
            check_non_crossing(paths, rotation)
        return paths

    def least_length(self, k: int) -> float:
        """What the potentials, if there are any, prove about the total length of k paths."""
        if self.claim.certificate.get("potentials") is None:
            return 0.0
        potentials = parse.field(self.claim.certificate, "potentials", dict)
        bound = length_bound(self.question, potentials, k)
        self.report.proved.append(f"potentials put the total length at {bound:.10g} or more")
        return bound

    def _walk(self) -> float:
        question, certificate = self.question, self.claim.certificate
        if certificate.get("walk") is None:
            return math.inf
        nothing = np.zeros(len(question.net.links), np.bool_)
        path = self.paths.all.row(0) if len(self.paths) else question.way(nothing)
        bound = walk_bound(question, certificate, path)
        self.report.proved.append(f"a winding walk allows {counted(bound, 'non-crossing path')}")
        if not (self.non_crossing and certificate.get("rotation") is None):
            require(crossing_is_impossible(question), "the walk does not limit paths that cross.")
            self.report.proved.append("no two disjoint paths can cross in this network")
        return bound
