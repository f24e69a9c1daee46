"""Grows a tree from random steps, keeping each that the checker lets through.

It fills a result's empty trees. If the checker is sound, that fails for every false claim, whatever
the guesses. As it ends by listing every path, it succeeds for every true one.
"""

from contextlib import suppress
from unittest.mock import patch

from divpath import Network, VerificationError, verify
from divpath.certificates.claim import Claim
from divpath.certificates.paths import existing_paths
from divpath.certificates.question import StatedQuery
from divpath.certificates.trees.goals import ProofGoal
from divpath.certificates.trees.replay import Trees


class Guesser:
    def __init__(self, network, result, rng):
        self.net, self.result, self.rng = Network.from_dict(network), result, rng
        kinds = {"risk": self.net.risks, "link": self.net.links, "node": self.net.nodes}
        self.items = [[kind, name] for kind, ids in kinds.items() for name in ids]

    def fill(self):
        """Whether a tree was found. If so, the result now holds it."""

        def grow(trees, name, steps, roots, rules):
            steps[:] = [step for root in roots for step in self._close(trees, root, rules, 0)]

        with patch.object(Trees, "_walk", grow):
            counts = self.result["query"].get("minimize")
            if counts in ("risks", "shared") and self.result["status"] == "optimal":
                self.result["certificate"]["cores"] = list(self._cores(counts))
            try:
                verify(self.net, self.result)
            except VerificationError:
                return False
        return True

    def _cores(self, counts):
        question = StatedQuery(self.net, Claim.of(self.result))
        paths = [demand.paths for demand in question.demands] if question.has_demands else [2]
        trees = Trees(question, existing_paths(question))
        for _ in range(4):
            risks = {"items": self._some(3, among=self.items[:3]), "tree": []}
            for core in {"cut": self._some(5)}, {"items": self._some(3), "tree": []}, risks:
                with suppress(VerificationError):
                    trees._core(core, ProofGoal(paths, counts))
                    yield core

    def _some(self, most, among=None):
        chosen = self.rng.sample(among or self.items, self.rng.randint(1, most))
        return [entry for item in chosen for entry in item]

    def _toll(self):
        kind, name = self.rng.choice(self.items)
        node, price = self.rng.choice(self.net.nodes), self.rng.choice([0.5, 1, 2, 5, 2.0**55])
        return [kind, name, node, price] if kind == "risk" else [kind, name, price]

    def _guesses(self, trees, case, rules, depth):
        rng, cores = self.rng, range(len(trees._cores))
        yield ["bound"]
        yield [rng.choice(["bound", "tolls"]), *(self._toll() for _ in range(rng.randint(1, 2)))]
        yield ["cut", *self._some(2)]
        yield ["pack", *([core, rng.choice([0, 0.5, 1, 2])] for core in cores)]
        if depth < 2:
            yield ["avoid", rng.randrange(len(case.paths)), *rng.choice(self.items)]
        for core in rng.sample(cores, len(cores)) if "next" not in rules or depth < 3 else ():
            yield ["core", core]
        open_paths = [at for at, path in enumerate(case.paths) if not path.whole]
        if open_paths and "next" in rules:
            at = rng.choice(open_paths)
            links = [self.net.links[link] for link in trees._completions.exits(case.paths[at])]
            yield ["next", at, *rng.sample(links, len(links) // 2)]
            yield ["next", at, *links]
        once = trees._items.old
        twice = trees._items.ends | trees._items.old_ends
        for path in case.paths:
            once, twice = once | path.touched, twice | once & path.touched
        for items in once & twice, once & trees._items.risks:
            for item in self.items:
                if trees._items.named(*item) & items & ~(case.inside | case.outside):
                    yield ["choose", *item]

    def _close(self, trees, case, rules, depth):
        for step in self._guesses(trees, case, rules, depth):
            try:
                cases = rules[step[0]](case, step[1:])
            except (KeyError, VerificationError):
                continue
            below = (self._close(trees, each, rules, depth + 1) for each in cases)
            return [step, *(later for subtree in below for later in subtree)]
        raise VerificationError("no step is left to try.")
