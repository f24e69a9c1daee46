"""The cases of a tree, and the steps about paths."""

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from divpath.certificates.circulation import circulation_bound
from divpath.certificates.claim import known_keys, require, shown
from divpath.certificates.crossings import check_non_crossing
from divpath.certificates.limits import MOST_PATHS, require_at_most
from divpath.certificates.paths import CheckedPaths
from divpath.certificates.question import StatedQuery
from divpath.certificates.trees.clauses import check_refutation
from divpath.certificates.trees.completions import Partial, PrefixCompletions
from divpath.certificates.trees.goals import Pair, ProofGoal
from divpath.certificates.trees.items import QuestionItems
from divpath.certificates.trees.multipliers import LagrangeMultipliers, Multiplier
from divpath.certificates.trees.packing import check_packing, check_prices
from divpath.certificates.trees.relaxed import RelaxedQuestion
from divpath.certificates.trees.sums import check_sums
from divpath.core.arrays import ints
from divpath.core.errors import VerificationError, counted
from divpath.core.rotation import rotation_of
from divpath.runtime import deadline

CLEARLY_SHORTER = 1 - 5e-13


class Case(NamedTuple):
    """A part of the question: its paths, and the items that are in and out of the counted set."""

    paths: tuple[Partial, ...]
    inside: int = 0
    outside: int = 0

    def having(self, at: int, path: Partial) -> "Case":
        return Case((*self.paths[:at], path, *self.paths[at + 1 :]), self.inside, self.outside)


class PathSteps:
    """The steps about paths. Each takes a case and the step's entries, and returns its cases."""

    def __init__(
        self,
        question: StatedQuery,
        items: QuestionItems,
        completions: PrefixCompletions,
        tolls: LagrangeMultipliers,
        goal: ProofGoal,
    ) -> None:
        self._question = question
        self._items = items
        self._goal = goal
        self._completions = completions
        self._tolls = tolls
        require_at_most(MOST_PATHS, sum(goal.paths), "paths in a tree")
        demands = [at for at, count in enumerate(goal.paths) for _ in range(count)]
        self.root = Case(tuple(map(completions.start, demands)))
        self._weights = [completions.weights[at] for at in demands]
        self._heaviest_first = sorted(range(len(demands)), key=lambda at: -self._weights[at])

    def avoid(self, case: Case, entries: list[Any]) -> Iterable[Case]:
        require(len(entries) == 3, "it takes a path and an item.")
        at = _path_number(case, entries[0])
        item = self._items.named(*entries[1:])
        if not item & self._binding(case):
            raise VerificationError(f"{entries[1]} {shown(entries[2])} is not binding.")
        paths = case.paths
        others = [other != at for other in range(len(paths))]
        if self._goal.ordered:
            twins = [not other for other in others]
        else:
            twins = [path == paths[at] for path in paths]
        sides = [others] if len(paths) > 1 and all(twins) else [twins, others]
        return [Case(_avoiding(paths, side, item), case.inside, case.outside) for side in sides]

    def next(self, case: Case, entries: list[Any]) -> Iterable[Case]:
        require(entries, "it takes a path, and links.")
        at = _path_number(case, entries[0])
        completions = self._completions
        path = case.paths[at]
        require(not path.whole, "the path is whole already.")
        exits = completions.exits(path)
        listed = []
        for name in entries[1:]:
            link = self._items.position("link", name)
            if link not in exits:
                raise VerificationError(f"{shown(name)} is repeated, or cannot extend the prefix.")
            listed.append((link, exits.pop(link)))
        if exits:
            self._close_exits(case, at, exits)
        return (case.having(at, completions.extended(path, *exit)) for exit in listed)

    def bound(self, case: Case, entries: list[Any]) -> Iterable[Case]:
        tolls = self._tolls.read(entries, self._binding(case)) if entries else []
        require(self._closed(case, tolls), "its bounds leave room for a better answer.")
        return ()

    def tolls(self, case: Case, entries: list[Any]) -> Iterable[Case]:
        tolls = self._tolls.read(entries, self._binding(case))
        barred = self._barred(case)
        overpaid = barred is None or self._surplus(case, barred, tolls, weighted=False) > 0
        require(overpaid, "the paths need not pay more than the tolls.")
        return ()

    def cut(self, case: Case, entries: list[Any]) -> Iterable[Case]:
        items = self._items.listed(entries)
        blocked = self.blocked(case, sum(items))
        require(blocked > len(items), f"only {counted(blocked, 'path')} cannot avoid the cut.")
        return ()

    def circulation(self, case: Case, entries: list[Any]) -> Iterable[Case]:
        require(len(entries) == 1 and isinstance(entries[0], dict), "it takes one certificate.")
        known_keys(entries[0], ("circulation", "rotation", "planarisation"), "its certificate")
        require(self._question.one_pair, "it cannot serve demands with different ends.")
        deadline.current().check()
        question = self._question.binding_only(self._items.as_mask(self._binding(case)))
        total = circulation_bound(question, entries[0], len(case.paths))
        met = total == math.inf or self._goal.met(
            [0.0] * len(case.paths), total * min(self._weights)
        )
        require(met, "the circulation leaves room for a better answer.")
        return ()

    def clauses(self, case: Case, entries: list[Any]) -> Iterable[Case]:
        require(len(entries) == 1, "it takes one refutation.")
        if (relaxed := self._relaxed(case)) is not None:
            check_refutation(relaxed, entries[0])
        return ()

    def packing(self, case: Case, entries: list[Any]) -> Iterable[Case]:
        require(len(entries) == 1, "it takes one packing.")
        if (relaxed := self._relaxed(case)) is not None:
            check_packing(relaxed, entries[0])
        return ()

    def prices(self, case: Case, entries: list[Any]) -> Iterable[Case]:
        require(len(entries) == 1, "it takes one set of prices.")
        if (relaxed := self._relaxed(case)) is not None:
            check_prices(relaxed, entries[0])
        return ()

    def sums(self, case: Case, entries: list[Any]) -> Iterable[Case]:
        if not isinstance(self._goal, Pair):
            raise VerificationError("tables of sums bound only the cost of a pair.")
        if (relaxed := self._relaxed(case)) is not None:
            check_sums(relaxed, self._goal, entries)
        return ()

    def _relaxed(self, case: Case) -> RelaxedQuestion | None:
        """Return the question with this case's binding items.

        Return None if one of them is shared already.
        """
        barred = self._barred(case._replace(paths=self.root.paths))
        if barred is None:
            return None
        demands = [path.demand for path in case.paths]
        return RelaxedQuestion(self._question, self._items, demands, self._binding(case), barred)

    def blocked(self, case: Case, items: int) -> int:
        """Return how many paths have no completion that avoids these items, which must
        be binding.
        """
        require(not items & ~self._binding(case), "the cut holds an item that is not binding.")
        barred = self._barred(case)
        if barred is None:
            return len(case.paths) + items.bit_count()  # nothing is possible here at all
        return sum(
            self._shortest(case, at, own | items, math.inf) == math.inf
            for at, own in enumerate(barred)
        )

    def _binding(self, case: Case) -> int:
        if self._goal.counts == "shared":
            return case.outside
        return self._items.single if self._goal.apart else 0

    def _barred(self, case: Case) -> list[int] | None:
        """Return, for each path, the items that it must avoid.

        Return None if a binding item is already shared.
        """
        items = self._items
        binding = self._binding(case)
        touched = items.old
        shared = touched & items.ends
        for path in case.paths:
            shared |= touched & path.touched
            touched |= path.touched
        if shared & binding:
            return None
        common = (items.ends | items.old_ends) & binding
        if self._goal.counts == "risks":
            common |= case.outside
        avoided = self._completions.avoided
        taken = touched & binding
        return [p.avoids | avoided[p.demand] | common | taken & ~p.touched for p in case.paths]

    def _shortest(self, case: Case, at: int, barred: int, bound: float) -> float:
        """Return the length of a path's shortest completion, or infinity if it reaches
        the bound.
        """
        path = case.paths[at]
        weight = self._weights[at]
        completions = self._completions
        cutoff = bound / weight if weight else math.inf
        return completions.shortest(path, barred, completions.most(path, case.paths), cutoff)

    def _lengths(self, case: Case, barred: list[int]) -> list[float] | None:
        """Return each path's shortest completion.

        None as soon as their sum reaches the goal's bound.
        """
        lengths = [0.0] * len(barred)
        left = self._goal.bound
        for at in self._heaviest_first:
            lengths[at] = self._shortest(case, at, barred[at], left)
            if lengths[at] == math.inf:
                return None
            left -= self._weights[at] * lengths[at]
            if left <= 0:
                return None
        return lengths

    def _enough(self, case: Case, lengths: list[float], total: float = 0.0) -> bool:
        """Return whether these lower bounds, on each length and on the weighted total, close the
        case.
        """
        if math.inf in lengths:
            return True
        if self._goal.ordered:
            longer = case.paths[1]
            if longer.whole and longer.length < lengths[0] * CLEARLY_SHORTER:
                return True
        weighted = sum(map(float.__mul__, self._weights, lengths))
        return self._goal.met(lengths, max(total, weighted))

    def _closed(self, case: Case, tolls: Sequence[Multiplier] = ()) -> bool:
        if not all(map(self._counts_hold, case.paths)):
            return True
        barred = self._barred(case)
        lengths = None if barred is None else self._lengths(case, barred)
        if barred is None or lengths is None or self._enough(case, lengths):
            return True
        if tolls and self._enough(case, lengths, self._surplus(case, barred, tolls, weighted=True)):
            return True
        if self._goal.is_listed and all(path.whole for path in case.paths):
            with suppress(VerificationError):
                if self._goal.is_listed(
                    CheckedPaths(self._question, list(map(self._record, case.paths)))
                ):
                    return True
        return self._question.non_crossing and self._cross(case)

    def _counts_hold(self, path: Partial) -> bool:
        demand, net = self._question.demands[path.demand], self._question.whole
        return not demand.counts or demand.counts_hold(
            net, ints(self._items.links_in(path.touched))
        )

    def _close_exits(self, case: Case, at: int, exits: dict[int, int]) -> None:
        """Close the links that a "next" leaves out. The parent's bounds hold for each of them."""
        barred = self._barred(case)
        completions = self._completions
        if barred is None:
            return
        path, lengths = case.paths[at], None
        ahead = completions.ahead(path.demand)
        for link, node in exits.items():
            longer = completions.extended(path, link, node)
            if longer.touched & barred[at]:
                continue
            if lengths is None:
                lengths = [
                    0.0 if other == at else self._shortest(case, other, own, self._goal.bound)
                    for other, own in enumerate(barred)
                ]
            lengths[at] = longer.length + ahead.item(node)
            if not self._enough(case, lengths) and not self._closed(case.having(at, longer)):
                name = shown(self._question.net.links[link])
                raise VerificationError(
                    f"link {name} is left out, and may lead to a better answer."
                )

    def _surplus(
        self, case: Case, barred: list[int], tolls: Sequence[Multiplier], weighted: bool
    ) -> float:
        """Return the Lagrangian bound of a case.

        It is the cost of the cheapest completions with the multipliers added, minus the sum of the
        multipliers.
        """
        completions, demands = self._completions, self._question.demands
        prices = {at: self._tolls.prices(tolls, demands[at]) for at in range(len(self._goal.paths))}
        costs: dict[Partial, float] = {}
        for path, own, weight in zip(case.paths, barred, self._weights, strict=True):
            if path not in costs:
                most = completions.most(path, case.paths)
                costs[path] = completions.cheapest(
                    path, own, most, prices[path.demand], weight if weighted else 0.0
                )
        stages = 1 + max(len(demand.via) + len(demand.waypoints) for demand in demands)
        return self._tolls.surplus(tolls, [costs[path] for path in case.paths], stages)

    def _cross(self, case: Case) -> bool:
        """Return whether two whole paths cross.

        Each of them has a completion, so it is a valid path.
        """
        rotation = rotation_of(self._question.net)
        whole = [path for path in case.paths if path.whole]
        paths = CheckedPaths(self._question, list(map(self._record, whole)))
        try:
            if rotation is not None:
                check_non_crossing(paths, rotation)
        except VerificationError:
            return True
        return False

    def _record(self, whole: Partial) -> dict[str, Any]:
        net, completions = self._question.net, self._completions
        own = set(self._items.links_in(whole.touched))
        path = completions.start(whole.demand)
        nodes = [net.nodes[path.tip]]
        links = []
        while not path.whole:
            exits = completions.exits(path)
            (link,) = own.intersection(exits)
            path = completions.extended(path, link, exits[link])
            nodes.append(net.nodes[path.tip])
            links.append(net.links[link])
        return {"nodes": nodes, "links": links, "length": path.length}


def _path_number(case: Case, entry: Any) -> int:
    if type(entry) is not int or not 0 <= entry < len(case.paths):
        raise VerificationError(f"there is no path {shown(entry)}.")
    return entry


def _avoiding(paths: tuple[Partial, ...], chosen: list[bool], item: int) -> tuple[Partial, ...]:
    return tuple(
        Partial(path.demand, path.avoids | item, *path[2:]) if avoids else path
        for path, avoids in zip(paths, chosen, strict=True)
    )
