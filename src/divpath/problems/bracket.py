"""What is known about the number of disjoint paths, and about the smallest cut."""

import math
from typing import Any

from divpath.algorithms.heuristics import compatible
from divpath.core.arrays import Ints, Sets, ints
from divpath.core.instance import Instance
from divpath.problems.call import Findings


class Bracket:
    """``len(paths) <= the most paths <= ceiling``, and ``floor <= the least cut <= len(cut)``.

    The question is how many paths there are, or whether there are as many as ``wanted``. With a
    ``rotation`` they may not cross.
    """

    def __init__(
        self, instance: Instance, wanted: int | None = None, rotation: Sets | None = None
    ) -> None:
        self.instance, self.wanted, self.rotation = instance, wanted, rotation
        self.paths: list[Ints] = []
        self.cut: Ints | None = None
        self.walk: dict[str, Any] | None = None  # the certificate of the ceiling, if no cut is
        self.ceiling, self.ceiling_proof = math.inf, "certificate"
        self.floor, self.floor_proof = 0, "certificate"

        free = instance.route(~instance.shareable) if instance.disjoint == "risk" else None
        self.unbounded = free is not None
        if free is not None:
            self.offer([free] * (wanted or 1))
        elif instance.first_route is not None:
            self.offer([instance.first_route])
        else:
            self.offer_cut(ints([]))

    @property
    def refuted(self) -> bool:
        return self.wanted is not None and self.ceiling < self.wanted

    def counted(self) -> bool:
        return self.unbounded or self.refuted or len(self.paths) >= (self.wanted or self.ceiling)

    def cut_is_least(self) -> bool:
        return self.unbounded or (self.cut is not None and len(self.cut) <= self.floor)

    @property
    def next_count(self) -> int:
        return self.wanted or len(self.paths) + 1

    @property
    def useful_ceiling(self) -> int:
        """A ceiling this low would settle the question."""
        return self.next_count - 1

    def offer(self, paths: list[Ints]) -> None:
        if len(paths) > len(self.paths):
            self.paths = paths
        if len(paths) >= self.floor:
            self.floor, self.floor_proof = len(paths), "certificate"

    def admit(self, candidates: list[Ints]) -> None:
        """Offer as many of these as fit together."""
        self.offer(compatible(self.instance, candidates, self.rotation))

    def offer_cut(self, cut: Ints | None) -> None:
        if cut is not None and (self.cut is None or len(cut) < len(self.cut)):
            self.cut = cut
            self.limit(len(cut), "certificate")

    def limit(self, ceiling: float, proof: str, walk: dict[str, Any] | None = None) -> None:
        if ceiling < self.ceiling or (ceiling == self.ceiling and proof == "certificate"):
            self.ceiling, self.ceiling_proof, self.walk = ceiling, proof, walk or self.walk

    def raise_floor(self, floor: int, proof: str) -> None:
        if floor > self.floor:
            self.floor, self.floor_proof = floor, proof

    def reasons(self) -> Findings:
        """The cut and the walk, in the form of a result."""
        cut = None if self.cut is None else self.instance.named(self.cut)
        return {"cut": cut, "certificate": self.walk}

    def refutation(self) -> Findings:
        """Why there are not as many paths as wanted."""
        shown = self.cut is not None and len(self.cut) <= self.useful_ceiling
        reasons = self.reasons() | ({} if shown else {"cut": None})
        return {
            "status": "infeasible",
            "proof": "certificate" if shown else self.ceiling_proof,
            **reasons,
        }
