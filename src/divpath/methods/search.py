"""The state of one search: what a method reads, and where it reports what it finds."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from divpath.algorithms.budget import Budget
from divpath.algorithms.incumbent import Frontier, Incumbent
from divpath.algorithms.proofs import ALGORITHM, Bound, Cut, Potentials, Proof
from divpath.algorithms.ranking import Ranking
from divpath.core.arrays import Ints
from divpath.core.instance import Instance
from divpath.core.objective import Existence, LeastCut, TradeOffs
from divpath.core.tolerance import OPTIMALITY, below
from divpath.methods.count import Count
from divpath.methods.method import Method, Slices


@dataclass(frozen=True)
class Settings:
    """How a question is to be answered. None of this changes its optimum."""

    method: str = "auto"
    solver: str | None = None
    time_limit: float | None = None
    prove: bool = False
    formulation: str | None = None
    subroutine: str = "queue"
    own_method: Method | None = None  # the user's; ``method`` is then its name


@dataclass
class Log:
    """What the result will say about how it was found."""

    method: str  # the one that is running, or that ran last
    engine: str | None = None
    notes: list[str] = field(default_factory=list)


class Search:
    """Methods report here as they go, so whatever stops them, nothing is lost.

    Where the number of paths is given, ``best`` holds the answer. Where it is sought, ``count``
    does. With one demand, what is learnt about the count reaches ``best`` too.
    """

    def __init__(self, instance: Instance, settings: Settings, log: Log | None = None) -> None:
        self.instance = instance
        self.settings = settings
        self.log = log or Log(settings.method)
        self.objective = instance.query.objective
        self.k = len(instance.slots)  # meaningless if the objective counts
        self.best = (Frontier if isinstance(self.objective, TradeOffs) else Incumbent)(instance)
        self.certifying = False  # the answer is known, and only its certificate is wanted
        self.tree_is_too_large = False  # for a certificate that nobody asked for
        self.potentials: Potentials | None = None  # of the shortest flow, once there is one
        self.guarantee: float | None = None  # an approximation ratio, if the method has one
        self.ranking: Ranking | None = None  # of the best answers, if several are wanted
        self._count: Count | None = None

    @property
    def count(self) -> Count:
        if self._count is None:
            self._count = Count(self.instance)
            self._take_count()
        return self._count

    @property
    def closed(self) -> bool:
        """Whether the bounds have met, with or without a certificate."""
        if not self.objective.counts:
            return self.best.closed
        count = self.count
        if count.unbounded:
            return True
        if isinstance(self.objective, LeastCut):
            return count.cut is not None and not below(
                count.least_cut.value, count.cut_size, OPTIMALITY
            )
        return len(count.paths) >= count.most_paths.value

    @property
    def certified(self) -> bool:
        if not self.objective.counts:
            return self.best.certified
        count = self.count
        bound = count.least_cut if isinstance(self.objective, LeastCut) else count.most_paths
        return count.unbounded or bound.certified

    @property
    def settled(self) -> bool:
        """Whether the bounds have met, and there is a certificate if one is sought."""
        return self.closed and (self.certified or not self.certifying)

    @property
    def refuted(self) -> bool:
        """Whether the k paths are known not to exist."""
        return self.best.bound.value == math.inf and not self.best.paths

    @property
    def counted(self) -> bool:
        """Whether the number of paths is no longer in question: k paths are found, or refuted."""
        if self.objective.counts:
            return self.settled
        _ = self.count  # its first use offers the trivial paths and cuts
        return bool(self.best.paths) or self.settled

    @property
    def next_count(self) -> int:
        """The number of paths whose existence is in question."""
        return len(self.count.paths) + 1 if self.objective.counts else self.k

    def budget(self, steps: float) -> Budget:
        """Limit the work of an exponential search. Only ``prove`` lifts the limit."""
        return Budget(self.instance, math.inf if self.certifying and self.settings.prove else steps)

    def offer(self, paths: Sequence[Ints]) -> None:
        """Report paths.

        If they do not answer the question, a feasible subset may still raise the lower bound on the
        number of paths.
        """
        if not self.objective.counts and self.best.offer(paths):
            return
        if len(self.instance.query.demands) == 1 and not self.instance.query.may_share:
            self.count.offer(paths)
            self._take_count()

    def offer_cut(self, cut: Ints | None) -> None:
        """Report items whose loss leaves the one demand no path."""
        self.count.offer_cut(cut)
        self._take_count()

    def bound_paths(self, bound: Bound) -> None:
        """Report an upper bound on the number of disjoint paths of the one demand."""
        self.count.bound_paths(bound)
        self._take_count()

    def solved(self, paths: Sequence[Ints] | None, proof: Proof = ALGORITHM) -> None:
        """Report the optimum of the question or of a relaxation, or None if it is infeasible."""
        if paths is None:
            return self.best.prove(Bound(math.inf, proof))
        self.offer(paths)
        if self.objective.counts:
            return self.bound_paths(Bound(len(paths), proof))
        return self.best.prove(Bound(self.objective.cost(self.instance, paths), proof))

    def settle_claims(self) -> None:
        """Check what a user's method has claimed. Our own methods need no such check."""

    def within(self, instance: Instance) -> "Search":
        """Start a search for a subproblem, with the same settings and the same log."""
        return Search(instance, self.settings, self.log)

    def climb(self, run: Callable[["Search"], Slices]) -> Slices:
        """Ask whether `next_count` paths exist, repeatedly, until they are refuted or undecided."""
        while not self.counted:
            k = self.next_count
            inner = self.within(self.instance.asking(Existence(), k))
            inner.certifying = self.certifying
            for work in run(inner):
                yield work
                if self.next_count > k:  # another method has found them in its turn
                    break
            if inner.refuted:
                self._take_refutation(k, inner.best.bound.proof)
            if inner.best.paths:
                self.offer(inner.best.paths)
            elif self.next_count == k:
                return

    def _take_refutation(self, k: int, proof: Proof) -> None:
        """Record that there are no k disjoint paths."""
        if not self.objective.counts:
            self.solved(None, proof)
            return
        if isinstance(proof, Cut):
            self.offer_cut(proof.items)
        self.bound_paths(Bound(k - 1, proof))

    def _take_count(self) -> None:
        """Pass what is known about the number of paths on to the question about k paths."""
        count = self.count
        if self.objective.counts:
            return
        if count.unbounded:
            self.best.offer(count.paths * self.k)
        elif len(count.paths) >= self.k:
            self.best.offer(sorted(count.paths, key=self.instance.length)[: self.k])
        elif count.most_paths.value < (1 if self.instance.query.may_share else self.k):
            self.solved(None, count.most_paths.proof)
