"""A bound on the optimum, and the kinds of proof that it can have."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from divpath.core.arrays import Floats, Ints

if TYPE_CHECKING:
    from divpath.core.instance import Instance

Step = list[Any]  # of a tree; ``docs/trees.md`` gives the rules
Kind = Literal["certificate", "algorithm", "solver"]


class Proof:
    """Why a bound holds. The base class needs nothing beyond the paths: no cost is negative."""

    @property
    def kind(self) -> Kind:
        return "certificate"

    def certificate(self, instance: "Instance") -> dict[str, Any]:
        """Return what it adds to a result's ``certificate``."""
        return {}


@dataclass(frozen=True)
class UncheckedBound(Proof):
    """A bound that is taken on trust from an exact algorithm or a solver."""

    whose: Kind

    @property
    def kind(self) -> Kind:
        return self.whose


@dataclass(frozen=True, eq=False)
class Cut(Proof):
    """Items that the paths cannot avoid: fewer of them than there are paths to find."""

    items: Ints


@dataclass(frozen=True, eq=False)
class Walk(Proof):
    """A winding walk, with the embedding that it lives in if that is not the network's own."""

    record: dict[str, Any]

    def certificate(self, instance: "Instance") -> dict[str, Any]:
        return self.record


@dataclass(frozen=True, eq=False)
class Potentials(Proof):
    """The proof that a flow is shortest: a potential on arriving at a node, and on leaving it."""

    arrival: Floats
    departure: Floats

    def certificate(self, instance: "Instance") -> dict[str, Any]:
        potentials = {"arrival": self.arrival.tolist()}
        if instance.disjoint == "node":
            potentials["departure"] = self.departure.tolist()
        return {"potentials": potentials}


@dataclass(frozen=True, eq=False)
class SearchTree(Proof):
    """The branch-and-bound tree of a search. It proves the bound for that question alone."""

    steps: list[Step]
    cores: list[dict[str, Any]] = field(default_factory=list)
    key: Literal["tree", "length_tree", "alternatives_tree"] = "tree"

    def certificate(self, instance: "Instance") -> dict[str, Any]:
        return {self.key: self.steps, **({"cores": self.cores} if self.cores else {})}


EVIDENT, ALGORITHM, SOLVER = Proof(), UncheckedBound("algorithm"), UncheckedBound("solver")
ENUMERATED = SearchTree([["enumerate"]])  # the checker lists the paths again, with its own code


class Bound(NamedTuple):
    """A lower or upper bound on the optimum, with its proof."""

    value: float
    proof: Proof = EVIDENT

    @property
    def certified(self) -> bool:
        return self.proof.kind == "certificate"
