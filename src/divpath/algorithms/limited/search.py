"""Any number of disjoint paths under any constraints, exactly, by branch and bound.

Each path of a case gets its shortest route, by itself. If two routes touch the same item, either
the one path avoids it or all the others do, as in conflict-based search for multi-agent paths. The
item is the one whose loss hurts most. Routes that share nothing and meet every constraint are the
best of their case. Cases are taken by least bound; the worst case is exponential.

The tree is a certificate as long as each route is a completion, which the checker can find again.
Where a completion falls short of a least limit or repeats a node, the search asks for a true path
instead, and where routes break the spread it halves the range of their totals. Then the bound rests
on its word. A *checkable* search splits such cases by a path's next link, which takes far longer.
"""

import math
from collections.abc import Sequence, Set
from functools import partial
from heapq import heappop, heappush
from itertools import chain, count

from divpath.algorithms.budget import Budget, GaveUp
from divpath.algorithms.incumbent import Frontier, Incumbent
from divpath.algorithms.limited.cases import NOTHING, Case, Cases
from divpath.algorithms.limited.pulse import Progress
from divpath.algorithms.limited.routes import Darts, Request, Route
from divpath.algorithms.proofs import ALGORITHM, Bound, Tree
from divpath.core.arrays import ints
from divpath.core.darts import link_of

CANDIDATES, LIMITED_CANDIDATES = 24, 4  # conflicts weighed at each split; if paths have limits
SPLITS_PER_TOLL = 6
MOST_QUEUED = 100_000  # cases; beyond that the search goes depth first


class CaseSearch:
    """The search for the paths of one incumbent, whose objective is a length, a pair or none."""

    def __init__(self, best: Incumbent) -> None:
        self.best, self.instance, self.cases = best, best.instance, Cases(best)
        self.goal = self.cases.goal
        self._tried: set[tuple[int, Darts]] = set()
        self._checkable = self._on_trust = False
        self._splits, self._guesses, self._toll_credit = 0, 0, SPLITS_PER_TOLL

    def run(self, budget: Budget, checkable: bool = False, most_steps: float = math.inf) -> None:
        """Close the incumbent, or raise `GaveUp` with its bound improved.

        With ``checkable`` it uses only what the checker can confirm. The proof is a tree if that
        was so, and if the tree has at most ``most_steps``.
        """
        self._checkable, self._on_trust = checkable, False
        best, cases, order, root = self.best, self.cases, count(), self.cases.root()
        for routes in cases.of_demands:
            routes.budget = budget
        only_for_proof = best.closed
        queue, stack, splits = [(0.0, 0, 0, root)], list[Case](), self._splits
        while queue or stack:
            if stack:
                case = stack.pop()
            else:
                bound, _, _, case = heappop(queue)
                if not isinstance(best, Frontier) and best.may_improve(bound):
                    best.prove(Bound(bound, ALGORITHM))
            budget.spend(len(case.paths) / 4)
            following = self._advance(case)
            if self._on_trust or self._splits - splits > 4 * most_steps:
                self._on_trust, root.children, case.children = True, (), ()  # no tree to keep
                if only_for_proof:
                    raise GaveUp
            if len(queue) > MOST_QUEUED:
                stack += sorted(following, key=cases.lower_bound, reverse=True)
                continue
            for child in following:
                bound = cases.lower_bound(child)
                if bound < math.inf:
                    heappush(queue, (bound, _overlap(child), -next(order), child))
        steps = [] if self._on_trust else list(cases.steps(root))
        best.prove(Bound(best.value, Tree(steps) if 0 < len(steps) <= most_steps else ALGORITHM))

    def _advance(self, case: Case) -> Sequence[Case]:
        """Do the next piece of work on a case, and return the cases that are left of it."""
        cases = self.cases
        if cases.is_closed(case):
            return ()
        if not case.is_routed:
            cases.route(case)
            return (case,)
        if not self._checkable and self._make_path(case):
            return (case,)
        self._look_for_paths(case)
        if cases.is_closed(case):
            return ()
        conflicts = self._conflicts(case)
        if conflicts:
            self._toll(case)
        if not cases.is_closed(case):
            self._splits += 1
            self._split(case, conflicts)
        return case.children

    def _make_path(self, case: Case) -> bool:
        """Replace a completion that is not a true path by the shortest that is, if there is one."""
        for at in self.cases.order:
            route, routes = case.routes[at], self.cases.routes[at]
            if routes.is_plain:
                continue
            request = self.cases.request(case, at)
            if route and not route.is_path(request.ranges):
                self._on_trust, report = True, self._report if len(case.paths) == 1 else None
                route = routes.path(request, self.goal.cutoffs(case.lengths)[at], report)
                case.routes[at], case.lengths[at] = route, route.length if route else math.inf
                return True
        return False

    def _report(self, progress: Progress) -> None:
        """The search for a single path is the whole search."""
        if progress.darts is not None:
            self.best.offer([progress.darts])
        bound = self.goal.lower_bound([progress.bound])
        if bound < math.inf:
            self.best.prove(Bound(bound, ALGORITHM))

    def _look_for_paths(self, case: Case) -> None:
        """Try the routes as they are; then keep one, and fit the others around it one by one."""
        routes, order = [route for route in case.routes if route], self.cases.order
        if not _overlap(case) and self._offer(routes):
            return
        for first in order[: 2 if self.goal.weights[order[:2][-1]] else 1]:
            own = self.cases.routes[first]
            key = id(own), routes[first].darts
            if key in self._tried or not routes[first].is_path(own.ranges):
                continue
            if self._guesses > 2 * (self._splits + len(routes)):
                return
            self._tried.add(key)
            placed, taken = {first: routes[first]}, routes[first].touched
            for at in (at for at in order if at != first):
                self._guesses += 1
                own = self.cases.routes[at]
                route = own.guess(Request((), taken, own.beside(list(placed.values()))))
                if route is None:
                    break
                placed[at], taken = route, taken | route.touched
            else:
                self._offer([placed[at] for at in range(len(routes))])

    def _offer(self, routes: Sequence[Route]) -> bool:
        """Whether these routes are feasible, or cost too much for that to matter."""
        lengths = [route.length for route in routes]
        if self.goal.lower_bound(sorted(lengths) if self.goal.is_pair else lengths) == math.inf:
            return True
        if self.cases.broken_spread(routes):
            return False
        return self.best.offer([ints(route.darts) for route in routes])

    def _conflicts(self, case: Case) -> list[int]:
        """Items that two routes touch. A path that costs nothing steps aside if it can."""
        shared = _shared(case)
        for at in self.cases.order:
            route = case.routes[at]
            if route and not self.goal.weights[at] and not route.touched.isdisjoint(shared):
                others = [r.touched for i, r in enumerate(case.routes) if r and i != at]
                request = self.cases.request(case, at).avoiding(*others)
                own = self.cases.routes[at]
                aside = own.completion(request) if self._checkable else own.guess(request)
                if aside:
                    case.routes[at] = aside
                    shared = _shared(case)
                if not shared:
                    self._offer([route for route in case.routes if route])
        found = dict[int, None]()
        for route in filter(None, case.routes):
            if len(found) < len(shared):
                items = self.instance.items_of.gather(link_of(ints(route.darts))).tolist()
                found.update(dict.fromkeys(filter(shared.__contains__, items)))
        return list(found)

    def _toll(self, case: Case) -> None:
        """Tolls cost about as much as a split, so try them seldom unless they close cases."""
        self._toll_credit += 1
        if self._toll_credit >= SPLITS_PER_TOLL:
            self.cases.toll(case)
            self._toll_credit -= -SPLITS_PER_TOLL if self.cases.is_closed(case) else SPLITS_PER_TOLL

    def _split(self, case: Case, conflicts: list[int]) -> None:
        cases = self.cases
        if conflicts:
            cases.split_by_item(case, *self._worst(case, conflicts))
            return
        broken = cases.broken_spread([route for route in case.routes if route])
        if broken and not self._checkable:
            self._on_trust = True
            cases.split_by_total(case, *broken)
            return
        unfinished = [at for at in cases.order if not case.paths[at].is_whole]
        if unfinished:
            cases.split_by_link(case, min(unfinished, key=partial(self._is_path, case)))
        else:  # within the tolerance of each limit, and yet refused
            case.lengths[0], self._on_trust = math.inf, True

    def _is_path(self, case: Case, at: int) -> bool:
        route = case.routes[at]
        return route is not None and route.is_path(self.cases.request(case, at).ranges)

    def _worst(self, case: Case, conflicts: list[int]) -> tuple[int, int]:
        """The path that needs it most, and the item that costs most to settle."""
        cases, goal = self.cases, self.goal
        most = CANDIDATES if all(r.is_plain for r in cases.of_demands) else LIMITED_CANDIDATES
        if len(conflicts) > most:  # those near the ends are the hardest to avoid
            conflicts = conflicts[: most // 2] + conflicts[-most // 2 :]
        users: dict[int, dict[int, float]] = {item: {} for item in conflicts}
        for at, cutoff in enumerate(goal.cutoffs(case.lengths)):
            route = case.routes[at]
            own = [item for item in conflicts if route and item in route.touched]
            if own:
                detours = cases.routes[at].detours(cases.request(case, at), own, cutoff)
                length = case.lengths[at]
                for item in own:
                    users[item][at] = detours[item] - length if detours[item] > length else 0.0
        sides: dict[int, list[list[int]]] = {}

        def weighed(item: int) -> tuple[tuple[float, ...], int, int]:
            added = users[item]
            keeper = max(added, key=added.__getitem__)
            if keeper not in sides:
                sides[keeper] = cases.sides(case, keeper)
            outcomes = []
            for side in sides[keeper]:
                lengths = list(case.lengths)
                for at in side:
                    lengths[at] += added.get(at, 0.0)
                outcomes.append((goal.lower_bound(lengths), sum(lengths)))
            left = sorted(outcome for outcome in outcomes if outcome[0] < math.inf)
            return (-len(left), *chain.from_iterable(left)), keeper, item

        unlike = {tuple(users[item].items()): item for item in reversed(conflicts)}.values()
        firsts = sorted(unlike, key=conflicts.index)  # items with the same detours weigh the same
        return max(map(weighed, firsts), key=lambda entry: entry[0])[1:]


def _shared(case: Case) -> Set[int]:
    touched = [route.touched for route in case.routes if route]
    if len(touched) == 2:
        return touched[0] & touched[1]
    seen, shared = set[int](), set[int]()
    for items in touched:
        shared |= seen & items
        seen |= items
    return shared


def _overlap(case: Case) -> int:
    """Of cases with the same bound, those go first whose routes share least."""
    touched = [route.touched for route in case.routes if route]
    if len(touched) == 2:
        return len(touched[0] & touched[1])
    return sum(map(len, touched)) - len(NOTHING.union(*touched))
