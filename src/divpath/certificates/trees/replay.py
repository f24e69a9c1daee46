"""Walks through a tree's steps with a stack of open cases, and checks the cores that they use."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from divpath.certificates import limits
from divpath.certificates.claim import field, known_keys, positions, require, shown
from divpath.certificates.paths import follow
from divpath.certificates.question import StatedQuery
from divpath.certificates.trees.cases import Case, PathSteps
from divpath.certificates.trees.completions import PrefixCompletions
from divpath.certificates.trees.enumeration import check_enumeration
from divpath.certificates.trees.goals import ProofGoal
from divpath.certificates.trees.items import QuestionItems, each
from divpath.certificates.trees.multipliers import LagrangeMultipliers
from divpath.certificates.trees.sets import SetSteps, VerifiedCore, members
from divpath.core.arrays import Sets, ints
from divpath.core.errors import VerificationError
from divpath.runtime import deadline

STEPS_BETWEEN_CLOCKS = 256  # or cores

Rules = dict[str, Callable[[Case, list[Any]], Iterable[Case]]]


class Trees:
    """Checks the trees of one result. They share their cores, and what their searches found."""

    def __init__(self, question: StatedQuery, existing: Sets) -> None:
        self._question = question
        self._items = QuestionItems(question, existing)
        self._completions = PrefixCompletions(question, self._items)
        self._tolls = LagrangeMultipliers(question.net, self._items)
        self._cores: list[VerifiedCore] = []
        self._steps = 0

    def replay(self, name: str, steps: Any, goal: ProofGoal, cores: Any = None) -> None:
        """Raise `VerificationError` unless the steps close every case of the goal."""
        paths = self._path_steps(goal)
        rules = {} if goal.counts == "cut" else _rules(paths)
        roots: Iterable[Case] = [paths.root]
        if goal.counts:
            for at, record in enumerate(field({"cores": cores}, "cores", list, [])):
                _look_at_clock(at + 1)
                try:
                    self._cores.append(self._core(record, goal))
                except VerificationError as error:
                    raise type(error)(f"core {at}: {error}") from None
            sets = SetSteps(self._items, goal, self._cores)
            rules = {**rules, "choose": sets.choose, "core": sets.core, "pack": sets.pack}
            rules["enumerate"] = partial(check_enumeration, self._question, self._items, goal)
            roots = sets.cases(paths.root)
        self._walk(name, steps, roots, rules)

    def cut_size(self, cut: dict[str, Any], apart: bool) -> int:
        """Return the number of items in a result's cut, which must close the root as a
        step would.
        """
        known_keys(cut, ("risks", "links", "nodes"), "the cut")
        named = [(key[:-1], name) for key in cut for name in field(cut, key, list, [])]
        items = self._items.listed([entry for item in named for entry in item])
        counts = [demand.paths for demand in self._question.demands]
        paths = self._path_steps(ProofGoal(counts, apart=apart))
        blocked = paths.blocked(paths.root, sum(items))
        require(blocked > len(items), "the cut does not cut: too few paths need its items.")
        return len(items)

    def _path_steps(self, goal: ProofGoal) -> PathSteps:
        return PathSteps(self._question, self._items, self._completions, self._tolls, goal)

    def _walk(self, name: str, steps: Any, roots: Iterable[Case], rules: Rules) -> None:
        require(isinstance(steps, list), f'"{name}" must be a list of steps.')
        limits.require_at_most(limits.MOST_STEPS, self._steps + len(steps), "steps")
        stack = [iter(roots)]
        taken = 0
        while stack:
            case = next(stack[-1], None)
            if case is None:
                stack.pop()
                continue
            if taken == len(steps):
                raise VerificationError(f'"{name}" ends while a case is still open.')
            limits.require_at_most(limits.MOST_DEPTH, len(stack), "steps from a root to a leaf")
            step = steps[taken]
            try:
                if not (isinstance(step, list) and step and isinstance(step[0], str)):
                    raise VerificationError("a step is a list that starts with the name of a rule.")
                if step[0] not in rules:
                    raise VerificationError(f"there is no rule {shown(step[0])} for such a tree.")
                stack.append(iter(rules[step[0]](case, step[1:])))
            except VerificationError as error:
                raise type(error)(f'step {taken} of "{name}": {error}') from None
            taken += 1
            self._steps += 1
            _look_at_clock(self._steps)
        require(taken == len(steps), f'"{name}" goes on after its last case is closed.')

    def _core(self, record: Any, goal: ProofGoal) -> VerifiedCore:
        if goal.counts == "cut":
            known_keys(record, ["path"], "the core of a cut")
            return self._path_core(field(record, "path", list))
        # Under an overlap, a core only has to hold for the solutions that the tree rules out.
        has_overlap = self._question.overlap is not None
        paths = self._path_steps(goal if has_overlap else ProofGoal(goal.paths, goal.counts))
        if goal.counts == "risks" and isinstance(record, dict) and "cut" in record:
            known_keys(record, ["cut"], "a core")
            items = self._items.listed(field(record, "cut", list))
            count = len(paths.root.paths)
            require(paths.blocked(paths.root, sum(items)) >= count, "a path can avoid its items.")
            risks = [item for item in items if item & self._items.risks]
            return VerifiedCore.of(risks, count - (len(items) - len(risks)))
        known_keys(record, ["items", "tree"], "a core")
        items = self._items.listed(field(record, "items", list))
        require(not sum(items) & ~members(self._items, goal), "one of its items does not count.")
        root = paths.root._replace(outside=sum(items))
        self._walk("tree", record.get("tree"), [root], _rules(paths))
        return VerifiedCore.of(items)

    def _path_core(self, names: list[Any]) -> VerifiedCore:
        question, net = self._question, self._question.net
        links = positions(net.links, names, "link", "its path")
        ends = ints([[question.source, question.target]])
        darts = follow(net, Sets.sized([len(links)], links), ends, "path").members
        return VerifiedCore.of(
            each(self._items.on(links, net.ends[darts[1:]]) & self._items.counted)
        )


def _look_at_clock(done: int) -> None:
    if done % STEPS_BETWEEN_CLOCKS == 0:
        deadline.current().check()


def _rules(paths: PathSteps) -> Rules:
    refutations = "clauses", "prices", "packing", "sums"
    rules = "avoid", "next", "bound", "tolls", "cut", "circulation", *refutations
    return {rule: getattr(paths, rule) for rule in rules}
