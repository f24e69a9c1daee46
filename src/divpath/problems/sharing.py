"""k paths that share the fewest items, and of those the shortest: for when none are disjoint."""

from divpath.algorithms.exhaustive import Enumeration
from divpath.algorithms.heuristics import greedy, negotiate
from divpath.algorithms.shortest import Router
from divpath.core.incumbent import Incumbent
from divpath.problems import programs
from divpath.problems.call import Call, Findings
from divpath.problems.choice import Choice, cost_function


class Sharing:
    """``fewest`` counts shared items; ``shortest`` measures paths that share that few."""

    def __init__(self, call: Call, k: int) -> None:
        self.call, self.instance, self.k = call, call.instance, k
        self.disjoint = Choice(call, k, "length")
        self.fewest = Incumbent(lambda paths: len(self.instance.shared(paths)))
        self.shortest = Incumbent(cost_function(self.instance, "length"))
        if self.instance.first_route is not None:
            self.fewest.offer([self.instance.first_route] * k)

    def run(self) -> None:
        if not self.fewest.paths:
            return None
        if self.call.requested == "exhaustive":
            return self._exhaustive()
        if self.call.requested == "ilp":
            paths = greedy(self.instance, self.k)
            self.fewest.offer(paths + paths[:1] * (self.k - len(paths)))
            return self._program()
        self.disjoint.auto()
        if self.disjoint.refuted:
            self.fewest.prove(1, self.disjoint.bracket.ceiling_proof)
            self.call.note_unavoidable()
            self.fewest.offer(negotiate(self.instance, Router(self.instance), self.k))
            self.call.method = "ilp"
            self._program()
        return None

    def _program(self) -> None:
        from divpath.formulations import k_paths

        with programs.building():
            model = k_paths.build(self.instance, self.k, "shared")
        programs.least(self.call, self.fewest, model, k_paths.start_from)
        self.shortest.offer(self.fewest.paths)
        with programs.building():
            k_paths.then_minimize_length(model, int(self.fewest.value))
        programs.least(self.call, self.shortest, model, k_paths.start_from, [1.0] * self.k)

    def _exhaustive(self) -> None:
        sets = Enumeration(self.instance).all_sets(self.k)
        paths = min(sets, key=lambda paths: (self.fewest.cost(paths), self.shortest.cost(paths)))
        for best in (self.fewest, self.shortest):
            best.offer(paths)
            best.prove(best.value, "algorithm")

    def findings(self) -> Findings:
        if not self.fewest.paths:
            return self.disjoint.bracket.refutation()
        shortest = self.disjoint.best if self.disjoint.best.paths else self.shortest
        paths = shortest.paths or self.fewest.paths
        shared = self.instance.shared(paths)
        closed = shortest.closed and self.fewest.bound >= len(shared)
        reasons: Findings = {}
        if self.disjoint.best.paths:
            reasons = self.disjoint.findings()
        elif self.disjoint.refuted:
            reasons = self.disjoint.bracket.refutation()
        proofs = {self.fewest.proof, shortest.proof} | ({"algorithm"} if len(shared) else set())
        weakest = next(proof for proof in ("solver", "algorithm", "certificate") if proof in proofs)
        return reasons | {
            "status": "optimal" if closed else "feasible",
            "value": len(shared),
            "lower_bound": int(self.fewest.bound),
            "upper_bound": len(shared),
            "paths": self.call.paths(paths),
            "shared": self.instance.named(shared),
            "proof": weakest if closed else None,
        }
