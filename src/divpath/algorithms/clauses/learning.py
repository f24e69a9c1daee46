"""Runs the SAT solver Glucose on the clauses, a slice of conflicts at a time."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from divpath.algorithms.clauses.encoding import Clause, PathClauses
from divpath.algorithms.proofs import ALGORITHM, Proof, SearchTree
from divpath.core import reach
from divpath.core.arrays import Ints
from divpath.core.instance import Instance

PROPAGATIONS_IN_A_SLICE = 200_000  # about 30 ms
CONFLICTS_IN_A_SLICE = 500  # long learnt clauses make each propagation slow
PROPAGATIONS_IN_A_MILLISECOND = 7_000
CLAUSES_IN_A_BATCH = 20_000  # between two looks at the clock
RELAXED_CONFLICTS = 20_000  # before the clauses of continuity are added in any case
MOST_PROVED_CONFLICTS = 400_000  # a longer proof would be too large for the checker
MOST_PROOF_LITERALS = 10_000_000


class ClauseLearning:
    """A search for the paths of an instance, which can be stopped and resumed.

    The solver first gets the clauses without those of continuity. That relaxation is much smaller,
    and in a narrow network its cuts alone often force the chosen links to form paths.
    """

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._model = PathClauses(instance)
        self._number = _contracted(self._model)
        self._shortened: list[Clause] = []
        self.paths: list[Ints] | None = None
        self._start(with_proof=True)

    def _start(self, with_proof: bool) -> None:
        from pysat.solvers import Glucose4

        self._solver = Glucose4(with_proof=with_proof)
        self._has_proof = with_proof
        self._waiting = list(self._model.selection)
        self._is_relaxed = True
        self._added: set[tuple[int, ...]] = set()
        self._conflicts = self._propagations = 0
        if not (self._model.cuts and with_proof):
            self._add_continuity()

    def _add_continuity(self) -> None:
        self._waiting += self._model.continuity
        self._is_relaxed = False

    def slices(self) -> Iterator[float]:
        """Set ``paths``, unless there are none. Yield the estimated milliseconds of each slice."""
        while True:
            self._instance.deadline.check()
            while self._waiting:
                self._instance.deadline.check()
                self._add(self._waiting[:CLAUSES_IN_A_BATCH])
                del self._waiting[:CLAUSES_IN_A_BATCH]
            satisfiable, cost = self._run_a_slice()
            if satisfiable is False:
                return
            self.paths = self._chosen_paths() if satisfiable else None
            if self.paths is not None:
                return
            if self._is_relaxed and (satisfiable or self._conflicts > RELAXED_CONFLICTS):
                self._add_continuity()
            elif satisfiable:
                raise AssertionError("an assignment satisfies the clauses, but holds no paths")
            elif self._has_proof and self._conflicts > MOST_PROVED_CONFLICTS:
                self._solver.delete()  # or its file of learnt clauses would grow without end
                self._start(with_proof=False)
            yield cost

    def _run_a_slice(self) -> tuple[bool | None, float]:
        """Run until the first restart after a budget is spent. Glucose stops nowhere else."""
        self._solver.prop_budget(PROPAGATIONS_IN_A_SLICE)
        self._solver.conf_budget(CONFLICTS_IN_A_SLICE)
        # With this argument the solver leaves Ctrl-C to Python.
        satisfiable = self._solver.solve_limited(expect_interrupt=True)
        statistics = self._solver.accum_stats()
        before = self._propagations
        self._conflicts = statistics["conflicts"]
        self._propagations = statistics["propagations"]
        return satisfiable, (self._propagations - before) / PROPAGATIONS_IN_A_MILLISECOND

    def _add(self, clauses: Iterable[Clause]) -> None:
        number, add_clause = self._number, self._solver.add_clause
        for clause in clauses:
            literals = tuple(dict.fromkeys([number[literal] for literal in clause]))
            if literals not in self._added:
                self._added.add(literals)
                add_clause(literals)
                if len(literals) < len(clause):
                    self._shortened.append(list(literals))

    def _chosen_paths(self) -> list[Ints] | None:
        """Return a path of each demand among the links that the assignment gives it, if there is
        one.
        """
        true = set(self._solver.get_model())
        net = self._instance.net
        paths = []
        for demand, takes in zip(self._instance.slots, self._model.takes, strict=True):
            blocked = np.ones(len(net.links), np.bool_)
            blocked[[link for link, x in takes.items() if self._number[x] in true]] = False
            path = reach.route(net, demand.source, demand.target, blocked)
            if path is None:
                return None
            paths.append(path)
        return paths

    def refutation(self, bottleneck: list[str] | None = None) -> Proof:
        """Return the proof that there are no paths, once the `slices` have ended without any.

        If the instance is the part of a network around a ``bottleneck``, the proof names its links.
        """
        if not self._has_proof:
            return ALGORITHM
        # A clause that the contraction shortened propagates more than the checker's own does.
        lemmas: list[Clause | int] = list(self._shortened)
        position: dict[frozenset[int], int] = {}
        size = 0
        for line in self._solver.get_proof():
            is_deletion = line.startswith("d")
            clause = list(map(int, line.removeprefix("d").split()[:-1]))
            if is_deletion:
                if (forgotten := position.pop(frozenset(clause), None)) is not None:
                    lemmas.append(forgotten)
            elif clause:
                position[frozenset(clause)] = len(lemmas)
                lemmas.append(clause)
                size += len(clause)
                if size > MOST_PROOF_LITERALS:
                    return ALGORITHM
        record = self._named(lemmas)
        if bottleneck is not None:
            record["bottleneck"] = bottleneck
        return SearchTree([["clauses", record]])

    def _named(self, lemmas: list[Clause | int]) -> dict[str, Any]:
        """Return the proof as it is stored: it names the variables that its lemmas use, and no
        others.
        """
        used = {abs(x) for lemma in lemmas if isinstance(lemma, list) for x in lemma}
        renumbered: dict[int, int] = {}
        names = []
        for variable, name in enumerate(self._model.names, 1):
            own = self._number[variable]
            if own in used and own not in renumbered:
                names.append(list(name))
                renumbered[own], renumbered[-own] = len(names), -len(names)
        links = self._instance.net.links
        return {
            "cuts": [[demand, *(links[link] for link in cut)] for demand, cut in self._model.cuts],
            "variables": names,
            "lemmas": [
                [renumbered[x] for x in lemma] if isinstance(lemma, list) else lemma
                for lemma in lemmas
            ],
        }


def _contracted(model: PathClauses) -> list[int]:
    """Map each literal of the model to the solver's. A negative literal indexes from the end.

    A path takes both links at an inner node of degree 2 or neither, so a chain of links needs only
    one variable for each path.
    """
    net = model.instance.net
    inner = model.instance.inner.tolist()
    chains: dict[int, list[int]] = {}  # per link, all the links of its chain
    for node, links in enumerate(model.links_at):
        if len(links) != 2 or not inner[node]:
            continue
        if net.directed and (net.tails[links[0]] == node) == (net.tails[links[1]] == node):
            continue  # no path can pass here
        shorter, longer = sorted((chains.setdefault(link, [link]) for link in links), key=len)
        if shorter is not longer:
            longer += shorter
            chains.update(dict.fromkeys(shorter, longer))
    leader = {takes[link]: takes[chains[link][0]] for takes in model.takes for link in chains}
    numbers: dict[int, int] = {}
    positive = [
        numbers.setdefault(leader.get(variable, variable), len(numbers) + 1)
        for variable in range(1, len(model.names) + 1)
    ]
    return [0, *positive, *(-number for number in reversed(positive))]
