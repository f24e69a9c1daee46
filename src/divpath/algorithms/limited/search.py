"""Any number of disjoint paths under any constraints, exactly, by branch and bound.

At a search node each path gets its shortest route, by itself. If two routes touch the same item,
either the one path avoids it or all the others do, as in conflict-based search for multi-agent
paths. Strong branching picks the item. Routes that share nothing and meet every constraint are
optimal for their node. Nodes are taken by least bound; the worst case is exponential.

The tree is a certificate as long as each route is a completion, which the checker can find again.
Where a completion falls short of a lower limit, touches too many risks or repeats a node, the
search asks for a true path instead, and where routes break the spread it halves the range of their
totals. Then the bound is unchecked. A *checkable* search branches there on a path's next link,
which takes far longer.
"""

import math
from collections.abc import Sequence, Set
from contextlib import suppress
from functools import partial
from heapq import heappop, heappush
from itertools import chain, count

from divpath.algorithms.budget import Budget, GaveUp, NestedBudget, Slices, finish
from divpath.algorithms.incumbent import Frontier, Incumbent
from divpath.algorithms.limited.branching import NOTHING, Branching, ConflictNode
from divpath.algorithms.limited.pulse import PulseProgress
from divpath.algorithms.limited.routes import Darts, Request, Route
from divpath.algorithms.proofs import ALGORITHM, Bound, SearchTree
from divpath.core.arrays import ints
from divpath.core.darts import link_of

CANDIDATES = 24  # conflicts that strong branching weighs
LIMITED_CANDIDATES = 4  # the same, if the paths have limits
SPLITS_PER_RELAXATION = 6
STEPS_FOR_A_TREE = 200  # of the budget, for a checkable search under a limit on risks
MOST_QUEUED = 100_000  # search nodes; beyond that the search goes depth first


class BranchAndBound:
    """The search for the paths of one incumbent, whose objective is a length, a pair or none."""

    def __init__(self, best: Incumbent) -> None:
        self.best = best
        self.instance = best.instance
        self.branching = Branching(best)
        self.goal = self.branching.goal
        self._tried: set[tuple[int, Darts]] = set()
        self._checkable = self._has_no_tree = False
        self._splits = self._guesses = 0
        self._relaxation_credit = SPLITS_PER_RELAXATION

    def run(self, budget: Budget, checkable: bool = False, most_steps: float = math.inf) -> None:
        """Solve to optimality, or raise `GaveUp` after improving the incumbent's bound.

        With ``checkable`` it uses only what the checker can confirm. The proof is a tree if that
        was so, and if the tree has at most ``most_steps``.
        """
        finish(self.slices(budget, checkable, most_steps))

    def slices(
        self, budget: Budget, checkable: bool = False, most_steps: float = math.inf
    ) -> Slices:
        """Do the same as `run`, with a pause before each search node."""
        is_one_path = len(self.instance.slots) == 1 and self.instance.query.best is None
        limits_risks = any(routes.risk_limit for routes in self.branching.of_demands)
        if limits_risks and not (checkable or is_one_path):
            with suppress(GaveUp):  # a small question gets its certificate at once
                short = NestedBudget(budget, self.instance, STEPS_FOR_A_TREE)
                yield from self._explore(short, True, most_steps)
                return
        yield from self._explore(budget, checkable, most_steps)

    def _explore(self, budget: Budget, checkable: bool, most_steps: float) -> Slices:
        """Explore the tree best first, and depth first while the queue is full."""
        # The search for a path that reaches a lower limit does not know `Commodity.waypoints`.
        has_waypoints = any(demand.waypoints for demand in self.instance.query.demands)
        self._checkable = checkable or has_waypoints
        self._has_no_tree = False
        best, branching = self.best, self.branching
        root = branching.root()
        order = count()
        for routes in branching.of_demands:
            routes.budget = budget
        only_for_proof = best.closed
        queue = [(0.0, 0, 0, root)]  # by bound, then by overlap, and then the newest first
        stack: list[ConflictNode] = []  # for the depth-first search, once the queue is full
        splits_before = self._splits
        while queue or stack:
            yield budget.lap()
            if stack:
                node = stack.pop()
            else:
                bound, _, _, node = heappop(queue)
                if not isinstance(best, Frontier) and best.may_improve(bound):
                    best.prove(Bound(bound, ALGORITHM))
            budget.spend(len(node.paths) / 4)
            following = self._advance(node)
            if self._has_no_tree or self._splits - splits_before > 4 * most_steps:
                self._has_no_tree = True
                root.children = node.children = ()  # there is no tree to keep
                if only_for_proof:
                    raise GaveUp
            if len(queue) > MOST_QUEUED:
                stack += sorted(following, key=branching.lower_bound, reverse=True)
                continue
            for child in following:
                bound = branching.lower_bound(child)
                if bound < math.inf:
                    heappush(queue, (bound, _overlap(child), -next(order), child))
        steps = [] if self._has_no_tree else list(branching.steps(root))
        proof = SearchTree(steps) if 0 < len(steps) <= most_steps else ALGORITHM
        best.prove(Bound(best.value, proof))

    def _advance(self, node: ConflictNode) -> Sequence[ConflictNode]:
        """Do the next piece of work on a search node, and return the nodes that replace it."""
        branching = self.branching
        if branching.is_closed(node):
            return ()
        if not node.is_routed:
            branching.route(node)
            return (node,)
        if not self._checkable and self._make_path(node):
            return (node,)
        self._look_for_paths(node)
        if branching.is_closed(node):
            return ()
        conflicts = self._conflicts(node)
        if conflicts:
            self._relax(node)
        if not branching.is_closed(node):
            self._splits += 1
            self._split(node, conflicts)
        return node.children

    def _make_path(self, node: ConflictNode) -> bool:
        """Replace a completion that is not a true path by the shortest that is, if there is one."""
        for at in self.branching.order:
            route, routes = node.routes[at], self.branching.routes[at]
            if routes.is_plain and not routes.risk_limit:
                continue
            request = self.branching.request(node, at)
            if route and not route.is_path(request.ranges):
                self._has_no_tree = True
                report = self._report if len(node.paths) == 1 else None
                route = routes.path(request, self.goal.cutoffs(node.lengths)[at], report)
                node.routes[at], node.lengths[at] = route, route.length if route else math.inf
                return True
        return False

    def _report(self, progress: PulseProgress) -> None:
        """Pass on the progress of the search for a path, when the question has only that one."""
        if progress.darts is not None:
            self.best.offer([progress.darts])
        bound = self.goal.lower_bound([progress.bound])
        if bound < math.inf:
            self.best.prove(Bound(bound, ALGORITHM))

    def _look_for_paths(self, node: ConflictNode) -> None:
        """Try the routes as they are; then keep one, and fit the others around it one by one."""
        routes = [route for route in node.routes if route]
        order = self.branching.order
        if not _overlap(node) and self._offer(routes):
            return
        second_costs = len(order) > 1 and self.goal.weights[order[1]] > 0
        for first in order[:2] if second_costs else order[:1]:
            own = self.branching.routes[first]
            key = id(own), routes[first].darts
            if key in self._tried or not routes[first].is_path(own.ranges):
                continue
            if self._guesses > 2 * (self._splits + len(routes)):
                return
            self._tried.add(key)
            placed = {first: routes[first]}
            taken = routes[first].touched
            for at in (at for at in order if at != first):
                self._guesses += 1
                own = self.branching.routes[at]
                route = own.guess(Request((), taken, own.beside(list(placed.values()))))
                if route is None:
                    break
                placed[at], taken = route, taken | route.touched
            else:
                self._offer([placed[at] for at in range(len(routes))])

    def _offer(self, routes: Sequence[Route]) -> bool:
        """Offer the routes.

        Return True if they are feasible, or cost too much for that to matter.
        """
        lengths = [route.length for route in routes]
        if self.goal.lower_bound(sorted(lengths) if self.goal.is_pair else lengths) == math.inf:
            return True
        if self.branching.broken_spread(routes):
            return False
        return self.best.offer([ints(route.darts) for route in routes])

    def _conflicts(self, node: ConflictNode) -> list[int]:
        """List the items that two routes touch.

        A path whose length costs nothing is first rerouted around the others, if it can be.
        """
        shared = _shared(node)
        for at in self.branching.order:
            route = node.routes[at]
            if route and not self.goal.weights[at] and not route.touched.isdisjoint(shared):
                others = [r.touched for i, r in enumerate(node.routes) if r and i != at]
                request = self.branching.request(node, at).avoiding(*others)
                own = self.branching.routes[at]
                aside = own.completion(request) if self._checkable else own.guess(request)
                if aside:
                    node.routes[at] = aside
                    shared = _shared(node)
                if not shared:
                    self._offer([route for route in node.routes if route])
        found: dict[int, None] = {}
        for route in filter(None, node.routes):
            if len(found) < len(shared):
                items = self.instance.items_of.gather(link_of(ints(route.darts))).tolist()
                found.update(dict.fromkeys(filter(shared.__contains__, items)))
        return list(found)

    def _relax(self, node: ConflictNode) -> None:
        """Try the Lagrangian bound.

        It costs as much as a branching, so it is tried seldom unless it prunes nodes.
        """
        self._relaxation_credit += 1
        if self._relaxation_credit >= SPLITS_PER_RELAXATION:
            self.branching.relax(node)
            if self.branching.is_closed(node):
                self._relaxation_credit += SPLITS_PER_RELAXATION
            else:
                self._relaxation_credit -= SPLITS_PER_RELAXATION

    def _split(self, node: ConflictNode, conflicts: list[int]) -> None:
        branching = self.branching
        if conflicts:
            branching.split_by_item(node, *self._worst(node, conflicts))
            return
        broken = branching.broken_spread([route for route in node.routes if route])
        if broken and not self._checkable:
            self._has_no_tree = True
            branching.split_by_total(node, *broken)
            return
        unfinished = [at for at in branching.order if not node.paths[at].is_whole]
        if unfinished:
            branching.split_by_link(node, min(unfinished, key=partial(self._is_path, node)))
        else:  # listed already; or within the tolerance of each limit, and yet refused
            node.lengths[0] = math.inf
            self._has_no_tree |= not self.best.is_already_ranked(
                [ints(path.prefix) for path in node.paths]
            )

    def _is_path(self, node: ConflictNode, at: int) -> bool:
        route = node.routes[at]
        if route is None or not route.is_path(self.branching.request(node, at).ranges):
            return False
        counts = self.instance.query.counts_of(self.instance.slots[at])
        return all(limit.holds(ints(route.darts)) for limit in counts)

    def _worst(self, node: ConflictNode, conflicts: list[int]) -> tuple[int, int]:
        """Strong branching: pick the path and the conflict whose children's bounds rise most."""
        branching, goal = self.branching, self.goal
        most = CANDIDATES if all(r.is_plain for r in branching.of_demands) else LIMITED_CANDIDATES
        if len(conflicts) > most:  # those near the ends are the hardest to avoid
            conflicts = conflicts[: most // 2] + conflicts[-most // 2 :]
        users: dict[int, dict[int, float]] = {item: {} for item in conflicts}
        for at, cutoff in enumerate(goal.cutoffs(node.lengths)):
            route = node.routes[at]
            own = [item for item in conflicts if route and item in route.touched]
            if own:
                detours = branching.routes[at].detours(branching.request(node, at), own, cutoff)
                length = node.lengths[at]
                for item in own:
                    users[item][at] = detours[item] - length if detours[item] > length else 0.0
        sides: dict[int, list[list[int]]] = {}

        def weighed(item: int) -> tuple[tuple[float, ...], int, int]:
            """Score a branching: few open children are best, and then high bounds."""
            added = users[item]
            keeper = max(added, key=added.__getitem__)
            if keeper not in sides:
                sides[keeper] = branching.sides(node, keeper)
            outcomes = []
            for side in sides[keeper]:
                lengths = list(node.lengths)
                for at in side:
                    lengths[at] += added.get(at, 0.0)
                outcomes.append((goal.lower_bound(lengths), sum(lengths)))
            left = sorted(outcome for outcome in outcomes if outcome[0] < math.inf)
            return (-len(left), *chain.from_iterable(left)), keeper, item

        unlike = {tuple(users[item].items()): item for item in reversed(conflicts)}.values()
        firsts = sorted(unlike, key=conflicts.index)  # items with the same detours weigh the same
        _, keeper, item = max(map(weighed, firsts), key=lambda entry: entry[0])
        return keeper, item


def _shared(node: ConflictNode) -> Set[int]:
    touched = [route.touched for route in node.routes if route]
    if len(touched) == 2:
        return touched[0] & touched[1]
    seen, shared = set[int](), set[int]()
    for items in touched:
        shared |= seen & items
        seen |= items
    return shared


def _overlap(node: ConflictNode) -> int:
    """Count the repeated uses of items, which breaks ties between nodes of equal bound."""
    touched = [route.touched for route in node.routes if route]
    if len(touched) == 2:
        return len(touched[0] & touched[1])
    return sum(map(len, touched)) - len(NOTHING.union(*touched))
