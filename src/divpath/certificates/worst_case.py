"""Check the proof of a worst case with nothing but Python's standard library.

    python -I -S worst_case.py [CLAIM.json [SECONDS]]

Exit status 0: the bound is proved. 1: the proof is false or incomplete. 2: the file is malformed
or past the limits below, so nothing is said about its claim.

The format is "divpath-worst-case/1". For each network the file holds the tree of an algorithm's
choices. The children of a choice cover all lengths, so the leaves do too. Each choice adds linear
inequalities in the lengths, and a leaf proves the bound against every rival solution by
nonnegative multiples of the inequalities above it. This program lists the networks and the rivals
for itself. All arithmetic is exact.

A *form* is a list of coefficients: one for the length of each link, and then a constant.
"""

import json
import math
import re
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import (
    combinations,
    combinations_with_replacement,
    pairwise,
    permutations,
    product,
)
from typing import Any, NamedTuple

FORMAT = "divpath-worst-case/1"

MOST_BYTES, MOST_LISTS = 64_000_000, 5_000_000  # in a file; an object counts as a list
MOST_NODES, MOST_LINKS, MOST_RISKS = 100, 200, 1_000  # in a network
MOST_LISTED_NODES, MOST_LISTED_RISKS = 10, 6  # where all networks of a size are claimed
MOST_PATHS = 20  # in a solution
MOST_RIVALS = 100_000  # paths, and solutions, of a network
MOST_RENAMED = 3_000_000  # networks of one size, with their renamings
MOST_INEQUALITIES = 100_000  # above a leaf
MOST_DIGITS = 300  # in a number
MOST_DEGREE = 20  # of a bound, in alpha
SECONDS = 600

OBJECTIVES = {
    "length": "the least total length of {k}",
    "longest": "the least length of the longest of {k}",
    "discount-shorter": "the least longer length + alpha * shorter length of {k}",
    "discount-longer": "the least shorter length + alpha * longer length of {k}",
    "risks": "the fewest risks touched by {k}",
    "routed": "the most routed of {k}",
    "paths": "the most disjoint paths",
    "cut": "the smallest cut",
    "stated": "the best of the solutions whose costs the file states",
}
SIGNS = {"<": {-1}, "<=": {-1, 0}, "=": {0}, ">=": {0, 1}, ">": {1}}
COUNTS = ("risks", "routed", "paths", "cut")  # objectives that ignore the lengths

Form = Sequence[Any]
Pairs = tuple[tuple[int, int], ...]
Route = tuple[int, ...]  # the links of a path, in order
Polynomial = Sequence[Any]  # the coefficients of 1, alpha, alpha^2 and so on
Ratio = tuple[tuple[int, ...], tuple[int, ...]]  # two polynomials: a numerator and a denominator


class FalseBound(Exception):
    """A step does not hold, or a case is missing."""


class MalformedClaim(Exception):
    """The file is malformed, or past a limit."""


class NoClaim(MalformedClaim):
    """The file is of another kind."""


def require(holds: object, reason: str) -> None:
    """Raise `FalseBound` unless the condition holds."""
    if not holds:
        raise FalseBound(reason)


def expect(holds: object, reason: str) -> None:
    """Raise `MalformedClaim` unless the condition holds."""
    if not holds:
        raise MalformedClaim(reason)


def integer(value: Any, least: float = -(10**MOST_DIGITS), most: float = 10**MOST_DIGITS) -> int:
    if type(value) is not int or not least <= value <= most:
        raise MalformedClaim(f"{value!a:.40} is not an integer in the range that is allowed there")
    return value


def typed(value: Any, kind: type) -> Any:
    if type(value) is not kind:
        raise MalformedClaim(f"{value!a:.40} is not of the type {kind.__name__}")
    return value


def fraction(text: Any) -> Fraction:
    is_short = len(typed(text, str)) <= 2 * MOST_DIGITS
    if not (is_short and re.fullmatch(r"-?[0-9]+(/[1-9][0-9]*)?", text)):
        raise MalformedClaim(f"{text!a:.40} is not a fraction such as 7/6")
    return Fraction(text)


def parsed_bound(text: Any) -> Ratio:
    """Read a fraction such as "7/6", "2/(1+alpha)" or "(1+3*alpha^2)/(2*alpha)"."""
    side = r"(-?[0-9]+|alpha|\([^()]+\))"
    parts = re.fullmatch(f"{side}(?:/{side})?", typed(text, str))
    if parts is None or len(text) > 2 * MOST_DIGITS:
        raise MalformedClaim(f"the bound {text!a:.40} is not a fraction such as 7/6 or 2/(1+alpha)")
    sides = []
    for part in parts[1], parts[2] or "1":
        coefficients: Counter[int] = Counter()
        for term in re.split(r"(?<=.)(?=[+-])", part.strip("()")):
            found = re.fullmatch(r"([+-]?)(?:([0-9]+)|(?:([0-9]+)\*)?alpha(?:\^([0-9]+))?)", term)
            if found is None:
                raise MalformedClaim(f"the bound has the term {term!a:.40}")
            power = 0 if found[2] else integer(int(found[4] or 1), 0, MOST_DEGREE)
            coefficients[power] += int(found[1] + (found[2] or found[3] or "1"))
        sides.append(tuple(coefficients[power] for power in range(max(coefficients) + 1)))
    expect(any(sides[1]), "the bound divides by 0")
    return sides[0], sides[1]


def bernstein(polynomial: Polynomial, degree: int, low: Fraction, high: Fraction) -> list[Fraction]:
    """Return coefficients of which the polynomial is a weighted mean at each point of
    [low, high].
    """
    shifted = [Fraction(0)] * (degree + 1)  # as a polynomial in x, for alpha = low + (high - low) x
    for power, coefficient in enumerate(polynomial):
        for j in range(power + 1):
            shifted[j] += coefficient * math.comb(power, j) * low ** (power - j) * (high - low) ** j
    return [
        sum(
            (shifted[j] * Fraction(math.comb(i, j), math.comb(degree, j)) for j in range(i + 1)),
            Fraction(0),
        )
        for i in range(degree + 1)
    ]


@lru_cache(maxsize=1_000)
def goal_weights(bound: Ratio, measure: str, low: Fraction, high: Fraction) -> list[Form]:
    """Return the claim for alpha in [low, high], cleared of its denominator, as linear
    inequalities.

    Each (a, b, c, d, e) says of a smaller and a larger cost that a * smaller.full +
    b * smaller.discounted + e is at least c * larger.full + d * larger.discounted.
    """
    size = sum(map(abs, bound[1]))  # dividing by it, multipliers also serve for a larger bound
    numerator, denominator = ([Fraction(term, size) for term in side] for side in bound)
    of_rival, constant = (numerator, [0]) if measure == "ratio" else (denominator, numerator)
    polynomials: list[Any] = [of_rival, [0, *of_rival], denominator, [0, *denominator], constant]
    degree = max(map(len, polynomials)) - 1
    columns = [bernstein(polynomial, degree, low, high) for polynomial in polynomials]
    return list(dict.fromkeys(zip(*columns, strict=True)))


def combined(terms: Iterable[tuple[Any, Form]], size: int) -> list[Any]:
    """Return the sum of these multiples of forms."""
    total: list[Any] = [0] * size
    for factor, form in terms:
        if factor:
            total = [a + factor * b if b else a for a, b in zip(total, form, strict=True)]
    return total


def minus(one: Form, other: Form) -> list[Any]:
    return [a - b for a, b in zip(one, other, strict=True)]


class CostPiece(NamedTuple):
    """A cost is ``full + alpha * discounted`` wherever all the ``conditions`` are 0 or more."""

    full: Form
    discounted: Form
    conditions: Sequence[Form]


def cost_pieces(objective: str, paths: Iterable[Route], links: int) -> list[CostPiece]:
    """Return the linear pieces of a solution's cost. Together they cover all lengths."""
    forms = sorted([int(link in path) for link in range(links)] + [0] for path in paths)
    zero = [0] * (links + 1)
    if objective == "length":
        return [CostPiece([sum(column) for column in zip(*forms, strict=True)], zero, [])]
    pieces = []
    for at, longest in enumerate(forms):
        others = forms[:at] + forms[at + 1 :]
        conditions = [minus(longest, other) for other in others]
        if objective == "longest":
            pieces.append(CostPiece(longest, zero, conditions))
        elif objective == "discount-shorter":
            pieces.append(CostPiece(longest, others[0], conditions))
        else:
            pieces.append(CostPiece(others[0], longest, conditions))
    return pieces


class CheckerClock:
    def __init__(self, seconds: float) -> None:
        self.seconds = seconds
        self.end = time.monotonic() + seconds

    def check(self) -> None:
        if time.monotonic() > self.end:
            raise MalformedClaim(f"its check takes more than {self.seconds:g} seconds")


@lru_cache(maxsize=200)
def simple_routes(
    links: Pairs, directed: bool, ends: tuple[int, int], clock: Any
) -> dict[Route, int]:
    """Return every simple path between two nodes, with a bit for each of its inner nodes."""
    leaving = defaultdict(list)
    for link, (u, v) in enumerate(links):
        leaving[u].append((link, v))
        if not directed:
            leaving[v].append((link, u))
    source, target = ends
    routes: dict[Route, int] = {}
    stack: list[tuple[int, Route, int]] = [(source, (), 0)]
    while stack:
        clock.check()
        node, route, inner = stack.pop()
        for link, head in leaving[node]:
            if head == target:
                routes[(*route, link)] = inner
            elif head != source and not inner >> head & 1:
                stack.append((head, (*route, link), inner | 1 << head))
        expect(len(routes) <= MOST_RIVALS, f"a network has more than {MOST_RIVALS:,} paths")
    return routes


class SmallInstance:
    """A network with its question. It lists the solutions, and counts their costs.

    A set of *items* (links, then nodes, then risks) is an integer with a bit for each.
    """

    def __init__(self, network: Any, case: Any, question: Any, clock: Any) -> None:
        self.objective = question["objective"]
        self.disjoint = case["disjoint"]
        self.clock = clock
        self.nodes = integer(network["nodes"], 2, MOST_NODES)
        self.links, self.demands = self._pairs(network["links"]), self._pairs(network["demands"])
        self.directed = typed(network["directed"], bool)
        expect(len(self.links) <= MOST_LINKS, f"a network has more than {MOST_LINKS} links")
        expect(0 < len(self.demands) <= MOST_PATHS, f"a network needs 1 to {MOST_PATHS} demands")
        expect(all(s != t for s, t in self.demands), "a demand joins a node to itself")
        self.risks = integer(len(typed(network["risks"], list)), 0, MOST_RISKS)
        self.marks = [0] * len(self.links)  # of each link, with a bit for each risk that hits it
        for risk, hit in enumerate(network["risks"]):
            for link in typed(hit, list):
                self.marks[integer(link, 0, len(self.links) - 1)] |= 1 << risk
        self.first_risk = len(self.links) + self.nodes
        self.slots = [demand for demand in self.demands for _ in range(question["paths"])]
        expect(len(self.slots) <= MOST_PATHS, f"a solution has more than {MOST_PATHS} paths")
        if self.objective.startswith("discount"):
            expect(len(self.slots) == 2, "a discount needs two paths")
        if self.objective in ("paths", "cut"):
            expect(len(self.slots) == 1, "a count of paths, or a cut, needs one demand")

    def _pairs(self, given: Any) -> Pairs:
        last = self.nodes - 1
        return tuple((integer(u, 0, last), integer(v, 0, last)) for u, v in typed(given, list))

    @cached_property
    def routes(self) -> dict[tuple[int, int], dict[Route, tuple[int, int]]]:
        """For each demand and each of its paths: the items that it owns, and those that it bars.

        Under node-disjointness it bars its two ends, which other paths may end at but not pass.
        """
        table: dict[tuple[int, int], dict[Route, tuple[int, int]]] = {}
        items_of = [mark << self.first_risk for mark in self.marks]
        if self.disjoint != "risk":
            items_of = [items | 1 << link for link, items in enumerate(items_of)]
        for s, t in self.demands:
            table[s, t] = {}
            routes = simple_routes(self.links, self.directed, (s, t), self.clock)
            for route, inner in routes.items():
                owned = ends = 0
                for link in route:
                    owned |= items_of[link]
                if self.disjoint == "node":
                    owned |= inner << len(self.links)
                    ends = (1 << s | 1 << t) << len(self.links)
                table[s, t][route] = owned, owned | ends
        return table

    @cached_property
    def solutions(self) -> list[tuple[Route, ...]]:
        """Every choice of disjoint paths. A path that is left out is empty."""
        may_leave_out = self.objective == "routed"
        found: list[tuple[tuple[Route, ...], int, int]] = [((), 0, 0)]
        for at, demand in enumerate(self.slots):
            options = self.routes[demand] | ({(): (0, 0)} if may_leave_out else {})
            repeats = at > 0 and self.slots[at - 1] == demand  # then one order of the two will do
            shorter = found
            found = []
            for chosen, owned, barred in shorter:
                self.clock.check()
                for route, (owns, bars) in options.items():
                    if not (owns & barred or bars & owned or (repeats and route < chosen[-1])):
                        found.append(((*chosen, route), owned | owns, barred | bars))
                expect(len(found) <= MOST_RIVALS, f"a network has over {MOST_RIVALS:,} solutions")
        return [chosen for chosen, _, _ in found]

    @cached_property
    def optimum(self) -> int | None:
        """The best value of an objective that counts. It is None if there is none."""
        if self.objective not in ("paths", "cut"):
            best = max if self.objective == "routed" else min
            return best(map(self.count, self.solutions), default=None)
        owned = {owns for owns, _ in self.routes[self.slots[0]].values()}
        if 0 in owned:  # a path that touches no item can be taken any number of times
            return None
        return self._packing(sorted(owned)) if self.objective == "paths" else self._cover(owned)

    def _packing(self, sets: list[int]) -> int:
        """Return the most of these sets that are pairwise disjoint."""
        self.clock.check()
        rests = ([other for other in sets[at:] if not other & own] for at, own in enumerate(sets))
        return max((1 + self._packing(rest) for rest in rests), default=0)

    def _cover(self, sets: set[int]) -> int:
        """Return the fewest items that hit all of these sets."""
        self.clock.check()
        if not sets:
            return 0
        first = min(sets, key=int.bit_count)
        items = [item for item in range(first.bit_length()) if first >> item & 1]
        return 1 + min(self._cover({own for own in sets if not own >> at & 1}) for at in items)

    def count(self, paths: Sequence[Route]) -> int:
        """Return the value of a solution: the risks that it touches, or else its number
        of paths.
        """
        if self.objective == "risks":
            touched = 0
            for path in paths:
                for link in path:
                    touched |= self.marks[link]
            return touched.bit_count()
        return sum(1 for path in paths if path)

    def require_feasible(self, paths: Sequence[Route]) -> None:
        slots = self.slots * len(paths) if self.objective == "paths" else self.slots
        require(len(paths) == len(slots), "an answer has the wrong number of paths")
        owned = barred = 0
        for demand, path in zip(slots, paths, strict=True):
            if path or self.objective != "routed":
                require(path in self.routes[demand], "an answer has links that are not a path")
                owns, bars = self.routes[demand][path]
                require(not (owns & barred or bars & owned), "an answer's paths are not disjoint")
                owned, barred = owned | owns, barred | bars

    def size_of_cut(self, cut: Any) -> int:
        items = 0
        kinds = ("links", len(self.links)), ("nodes", self.nodes), ("risks", self.risks)
        first = 0
        for kind, count in kinds:
            for item in typed(cut[kind], list):
                items |= 1 << first + integer(item, 0, count - 1)
            first += count
        paths = self.routes[self.slots[0]].values()
        require(all(owns & items for owns, _ in paths), "a cut leaves a path")
        return items.bit_count()


class TreeChecker:
    """Checks the tree of one network. ``rows`` are the inequalities above the current node."""

    def __init__(self, claim: "ClaimChecker", network: Any) -> None:
        self.claim = claim
        self.clock = claim.clock
        case = claim.cases[integer(network["case"], 0, len(claim.cases) - 1)]
        self.instance = SmallInstance(network, case, claim.question, claim.clock)
        self.size = len(self.instance.links) + 1
        self.alpha = case["alpha"]
        self.zero = [0] * self.size
        self.forms = [self.form(form, integer) for form in typed(network["forms"], list)]
        self.rows: list[tuple[Form, bool]] = []  # a form is 0 or more; if True, more than 0
        self.is_stated = self.instance.objective == "stated"
        self.network = network
        self.bound = claim.bound
        if "bound" in network:  # this network has a smaller one
            own = fraction(network["bound"])
            require(own <= claim.constant_bound(), "its bound is above that of the claim")
            self.bound = (own.numerator,), (own.denominator,)
        self.has_answer = False
        self.visit(network["tree"])

    def form(self, given: Any, read: Any) -> Form:
        expect(len(typed(given, list)) == self.size, "a form has the wrong number of terms")
        return [read(term) for term in given]

    def visit(self, node: Any) -> None:
        self.clock.check()
        expect(len(self.rows) <= MOST_INEQUALITIES, "a leaf lies under too many inequalities")
        kind = node["kind"]
        if kind in ("compare", "least", "any"):
            for rows, child in self.branches(kind, node):
                above = len(self.rows)
                self.rows += rows
                self.visit(child)
                del self.rows[above:]
        elif kind == "empty":
            self.require_empty(node["multipliers"])
        elif kind == "outside":
            self.claim.outside[typed(node["reason"], str)] += 1
        elif kind == "unsolvable":
            require(not self.rivals_at(node), "it is said to have no solution, but has one")
        else:
            expect(kind == "answer", f"a node is of the unknown kind {kind!a:.40}")
            self.require_bound(node)
            self.has_answer = True

    def branches(self, kind: str, node: Any) -> Iterator[tuple[list[tuple[Form, bool]], Any]]:
        """Yield each child with its inequalities. All lengths meet those of some child."""
        children = node["children"]
        last = len(self.forms) - 1
        require(len(children) > 0, "a choice has no outcome")
        if kind == "compare":
            form = self.forms[integer(node["form"], 0, last)]
            covered = set().union(*(SIGNS[relation] for relation in typed(children, dict)))
            require(len(covered) == 3, "a comparison lacks an outcome")
            for relation, child in children.items():
                signs = SIGNS[relation]
                sides = [side for side in (1, -1) if -side not in signs]
                yield [([side * term for term in form], 0 not in signs) for side in sides], child
        elif kind == "least":
            forms = [self.forms[integer(at, 0, last)] for at in typed(node["forms"], list)]
            require(len(typed(children, list)) == len(forms), "a candidate lacks its outcome")
            for least, child in zip(forms, children, strict=True):
                yield [(minus(form, least), False) for form in forms], child
        else:
            for child in typed(children, list):
                yield [], child

    def multiplied(self, multipliers: Any) -> tuple[list[Fraction], dict[int, Fraction], bool]:
        """Add up [divisor, row, factor, row, factor, ...]. Row -1 is a rival's first condition.

        Returns the sum over the rows, the factors of the conditions, and whether the sum is
        strictly positive.
        """
        divisor, *rest = map(integer, typed(multipliers, list))
        require(divisor > 0 and min(rest[1::2], default=1) > 0, "a multiplier is not positive")
        terms = []
        of_conditions = {}
        is_strict = False
        for row, factor in zip(rest[0::2], rest[1::2], strict=True):
            self.clock.check()
            require(row < len(self.rows), "a multiplier is for an inequality that is not there")
            if row < 0:
                of_conditions[-1 - row] = Fraction(factor, divisor)
            else:
                terms.append((factor, self.rows[row][0]))
                is_strict = is_strict or self.rows[row][1]
        total = [Fraction(term, divisor) for term in combined(terms, self.size)]
        return total, of_conditions, is_strict

    def require_empty(self, multipliers: Any) -> None:
        """Check by Farkas' lemma that a sum of the inequalities fails for all lengths
        in the range.
        """
        total, of_conditions, is_strict = self.multiplied(multipliers)
        margin = self.claim.minimum([-term for term in total])
        is_empty = margin > 0 or (margin == 0 and is_strict)
        require(is_empty and not of_conditions, "a branch is not shown to be empty")

    def rivals_at(self, leaf: Any) -> list[CostPiece]:
        """Return the rival solutions at a leaf.

        If the file states them, each leaf may have its own.
        """
        return self.stated(leaf["rivals"]) if self.is_stated and "rivals" in leaf else self.rivals

    @cached_property
    def rivals(self) -> list[CostPiece]:
        objective = self.instance.objective
        if self.is_stated:
            return self.stated(self.network["rivals"])
        if objective in COUNTS:
            optimum = self.instance.optimum
            return [] if optimum is None else [self.constant(optimum)]
        solutions = self.instance.solutions
        return [own for paths in solutions for own in cost_pieces(objective, paths, self.size - 1)]

    def stated(self, rivals: Any) -> list[CostPiece]:
        pieces = []
        for rival in typed(rivals, list):
            conditions = [self.form(form, integer) for form in typed(rival["conditions"], list)]
            pieces.append(CostPiece(self.form(rival["cost"], fraction), self.zero, conditions))
        return pieces

    def constant(self, value: int) -> CostPiece:
        return CostPiece([*self.zero[1:], value], self.zero, [])

    def cost(self, answer: Any) -> CostPiece:
        """Return the cost of an answer, which is checked. A number is its own cost."""
        instance = self.instance
        if "number" in answer or self.is_stated:
            given = answer["number"] if "number" in answer else answer["cost"]
            return CostPiece(self.form(given, fraction), self.zero, [])
        if instance.objective == "cut":
            return self.constant(instance.size_of_cut(answer["cut"]))
        paths = [tuple(map(integer, typed(path, list))) for path in typed(answer["paths"], list)]
        instance.require_feasible(paths)
        if instance.objective in COUNTS:
            return self.constant(instance.count(paths))
        pieces = cost_pieces(instance.objective, paths, self.size - 1)
        return pieces[integer(answer.get("piece", 0), 0, len(pieces) - 1)]

    def require_bound(self, leaf: Any) -> None:
        """Check that, at a leaf, the expected cost of the answers is within the bound of every
        rival.
        """
        answers = typed(leaf["answers"], list)
        chances = [fraction(answer.get("chance", "1")) for answer in answers]
        require(sum(chances) == 1 and min(chances) > 0, "the chances are not a distribution")
        costs = [self.cost(answer) for answer in answers]
        expected = CostPiece(
            combined(zip(chances, (cost.full for cost in costs), strict=True), self.size),
            combined(zip(chances, (cost.discounted for cost in costs), strict=True), self.size),
            [],
        )
        sums = [self.multiplied(own)[:2] for own in [[1], *typed(leaf["multipliers"], list)]]
        for cost in costs:
            self.require_conditions(cost, sums)
        rivals = self.rivals_at(leaf)
        maximise = self.claim.maximise
        require(rivals, "it has an answer, but no solution")
        self.require_within(expected, rivals, maximise, sums, leaf)
        if any("number" in answer for answer in answers):
            # A number may be better than the optimum. Some solution must come close to it.
            if self.is_stated or self.instance.objective in COUNTS:
                solution = rivals[integer(leaf["solution"], 0, len(rivals) - 1)]
            else:
                expect("number" not in leaf["solution"], "a number is no solution")
                solution = self.cost(leaf["solution"])
            self.require_conditions(solution, sums)
            self.require_within(expected, [solution], not maximise, sums, leaf)

    def require_conditions(self, cost: CostPiece, sums: Any) -> None:
        """Check that the piece's conditions follow from the sums, so that it holds in the whole
        cell.
        """
        for condition in cost.conditions:
            rests = (minus(condition, total) for total, of_conditions in sums if not of_conditions)
            holds = any(self.claim.minimum(rest) >= 0 for rest in rests)
            require(holds, "the longest path of an answer is not shown to be the longest")

    def require_within(
        self, cost: CostPiece, rivals: Any, is_below: bool, sums: Any, leaf: Any
    ) -> None:
        """Check that the cost is not too far above any rival or, if ``is_below``, not too far
        below.

        For each rival that is an inequality. Less one of the ``sums``, it must hold on the range.
        """
        for a, b, c, d, e in self.weights(leaf):
            of_rival, of_cost = ((-c, -d), (a, b)) if is_below else ((a, b), (-c, -d))
            own = combined(zip(of_cost, (cost.full, cost.discounted), strict=True), self.size)
            own[-1] += e
            left = rivals
            for total, of_conditions in sums:
                if left:
                    left = self.unproved(left, of_rival, minus(own, total), of_conditions)
            require(not left, "a leaf does not prove the bound against every rival solution")

    def unproved(self, rivals: Any, factors: Form, rest: Form, of_conditions: Any) -> list[Any]:
        """Return the rivals for which the inequality, less one sum of multiples, can be
        negative.
        """
        numbers = [*factors, *rest, *of_conditions.values()]
        unit = math.lcm(*(number.denominator for number in numbers))  # integers are much faster
        a, b, *rest = (int(number * unit) for number in [*factors, *rest])
        left = []
        for rival in rivals:
            self.clock.check()
            terms = zip(rival.full, rival.discounted, rest, strict=True)
            form = [a * full + b * discounted + own for full, discounted, own in terms]
            for at, condition in enumerate(rival.conditions):
                if factor := int(of_conditions.get(at, 0) * unit):
                    form = [x - factor * y for x, y in zip(form, condition, strict=True)]
            if self.claim.minimum(form) < 0:
                left.append(rival)
        return left

    def weights(self, leaf: Any) -> Iterator[Form]:
        """Yield the `goal_weights` of each interval of alpha. A single alpha is an interval too."""
        if self.alpha == "all":
            points = [Fraction(0), *map(fraction, typed(leaf.get("splits", []), list)), Fraction(1)]
            require(all(x < y for x, y in pairwise(points)), "the splits of alpha are not in order")
        else:
            points = [fraction(self.alpha or "0")] * 2
        for low, high in pairwise(points):
            self.clock.check()
            yield from goal_weights(self.bound, self.claim.measure, low, high)


class ClaimChecker:
    """Checks a whole file. Then `claim` and `trusted` say what it proves."""

    def __init__(self, document: Any, seconds: float) -> None:
        self.clock = CheckerClock(seconds)
        self.document = document
        self.read_claim()
        self.outside: Counter[str] = Counter()
        self.has_renamings = False
        self.answered = 0
        self.networks = typed(document["networks"], list)
        by_size = defaultdict(list)
        for number, network in enumerate(self.networks, 1):
            try:
                tree = TreeChecker(self, network)
            except (FalseBound, MalformedClaim) as reason:
                raise type(reason)(f"network {number}: {reason}") from None
            self.answered += tree.has_answer
            self.has_renamings |= typed(network["renamings"], bool)
            by_size[network["case"], network["nodes"], len(network["links"])].append(network)
        if "given" in self.scope:
            require(len(self.networks) == integer(self.scope["given"]), "a network is missing")
            cases = {network["case"] for network in self.networks}
            require(len(cases) == len(self.cases), "a case has no network")
        else:
            self.require_every_network(by_size)
        require(self.answered, "no network has an answer, so nothing is proved")

    def read_claim(self) -> None:
        """Read and check all fields except the networks."""
        document = self.document
        self.bound = parsed_bound(document["bound"])
        self.measure = document["measure"]
        expect(self.measure in ("ratio", "difference"), "the measure is unknown")
        self.scope = document["scope"]
        self.question = document["question"]
        expect(set(self.question) == {"objective", "paths", "maximise"}, "the question is unknown")
        objective = self.question["objective"]
        expect(objective in OBJECTIVES, "the objective is unknown")
        integer(self.question["paths"], 1, MOST_PATHS)
        self.maximise = typed(self.question["maximise"], bool)
        if objective != "stated":
            require(self.maximise == (objective in ("routed", "paths")), "the sense is wrong")
        self.cases = typed(document["cases"], list)
        for case in self.cases:
            expect(case["disjoint"] in ("link", "node", "risk"), "a disjointness is unknown")
            if case["alpha"] == "all":
                expect(objective.startswith("discount"), "only a discount has every alpha")
                coefficients = bernstein(self.bound[1], MOST_DEGREE, Fraction(0), Fraction(1))
                require(min(coefficients) >= 0, "the bound's denominator is not shown positive")
                continue
            require(self.constant_bound() >= 0, "the bound is negative")
            if case["alpha"] is not None or objective.startswith("discount"):
                expect(0 <= fraction(case["alpha"]) <= 1, "alpha is not between 0 and 1")
        self.notes = [typed(note, str) for note in typed(document["assumptions"], list)]
        least, most = typed(document["lengths"], list)
        self.least, self.most = fraction(least), None if most is None else fraction(most)
        expect(self.least >= 0, "the least length is negative")
        expect(self.most is None or self.least <= self.most, "the range of lengths is empty")
        self.unit = self.least.denominator * (self.most or 1).denominator
        self.low = int(self.least * self.unit)
        self.high = None if self.most is None else int(self.most * self.unit)

    def constant_bound(self) -> Fraction:
        numerator, denominator = self.bound
        expect(len(numerator) == len(denominator) == 1, "the bound must not depend on alpha here")
        expect(denominator[0] > 0, "the bound's denominator is negative")
        return Fraction(numerator[0], denominator[0])

    def minimum(self, form: Form) -> Any:
        """Return a positive multiple of the least value that a form takes on the range
        of lengths.
        """
        terms = form[:-1]
        negative = sum([term for term in terms if term < 0])
        if self.high is None and negative:
            return -1
        positive = sum(terms) - negative
        return positive * self.low + negative * (self.high or 0) + form[-1] * self.unit

    def require_every_network(self, by_size: Any) -> None:
        """Check that each network with numbered nodes is a renaming of one in the file."""
        scope = self.scope
        nodes = integer(scope["nodes"], 2, MOST_LISTED_NODES)
        most_links = MOST_LINKS if scope["links"] is None else integer(scope["links"], 1)
        risks = integer(scope["risks"], 0, MOST_LISTED_RISKS)
        labels = integer(scope["labels"], 0, 0 if risks else MOST_LISTED_RISKS)
        demands = integer(scope["demands"], 1, MOST_PATHS)
        parallel = typed(scope["parallel"], bool)
        expect(scope["links"] is not None or not parallel, "parallel links need a limit")
        # The mark of a link has a bit for each risk that hits it. With labels it has one bit.
        marks = [1 << label for label in range(labels)] or range(1 << risks)
        for (number, case), n in product(enumerate(self.cases), range(2, nodes + 1)):
            directed = typed(case["directed"], bool)
            onward = typed(case["onward"], bool)
            pairs = list(permutations(range(n), 2))
            slots = [(u, v) for u, v in pairs if directed or u < v]
            if onward:
                slots = [(u, v) for u, v in slots if v != 0 and u != n - 1]
            choose = combinations_with_replacement if parallel else combinations
            for m in range(n - 1, (most_links if parallel else min(most_links, len(slots))) + 1):
                covered = self.renamed(by_size[number, n, m], case, risks or labels)
                for links in choose(slots, m):
                    self.clock.check()
                    if not is_connected(links, n):
                        continue
                    for others in product(pairs, repeat=demands - 1):
                        for own in product(marks, repeat=m):
                            self.clock.check()
                            key = ((0, n - 1), *others), tuple(sorted(zip(links, own, strict=True)))
                            if key not in covered and not repeats_a_risk(own, risks):
                                raise FalseBound(f"the network with the links {links} is missing")

    def renamed(self, networks: list[Any], case: Any, risks: int) -> set[Any]:
        """Return all the networks that these stand for, with their risks in any order.

        The inner nodes are permuted too, if a network stands for its renamings.
        """
        covered = set()
        orders = list(permutations(range(risks)))
        new_marks = [
            [
                sum((mark >> at & 1) << to for at, to in enumerate(order))
                for mark in range(1 << risks)
            ]
            for order in orders
        ]
        for network in networks:
            instance = SmallInstance(network, case, self.question, self.clock)
            require(instance.directed == case["directed"], "a network has the wrong direction")
            require(instance.risks <= risks, "a network has more risks than are claimed")
            inner = range(1, instance.nodes - 1)
            for middle in permutations(inner) if network["renamings"] else [tuple(inner)]:
                self.clock.check()
                name = (0, *middle, instance.nodes - 1)
                links = [(name[u], name[v]) for u, v in instance.links]
                if not instance.directed:
                    links = [(min(link), max(link)) for link in links]
                demands = tuple((name[s], name[t]) for s, t in instance.demands)
                for new in new_marks:
                    marks = [new[mark] for mark in instance.marks]
                    covered.add((demands, tuple(sorted(map(shared_pair, links, marks)))))
                expect(len(covered) <= MOST_RENAMED, f"a size has over {MOST_RENAMED:,} networks")
        return covered

    @property
    def claim(self) -> list[str]:
        """What is proved, from the fields that were checked. The file's statement is a comment."""
        scope, paths = self.scope, self.question["paths"]
        wanted = "1 path" if paths == 1 else f"{paths} disjoint paths"
        if "given" in scope or scope["demands"] > 1:
            wanted = f"the paths, {paths} for each demand"
        optimum = OBJECTIVES[self.question["objective"]].format(k=wanted)
        lengths = (
            f"of {self.least} or more" if self.most is None else f"in [{self.least}, {self.most}]"
        )
        lines = [
            f"The {self.measure} between the algorithm's expected value and the optimum is at "
            f"most {self.document['bound']}.",
            f"Optimum: {optimum}.",
            f"Networks: {described_scope(scope)}, with all lengths {lengths}.",
        ]
        bounds = defaultdict(set)
        for network in self.networks:
            bounds[network["case"]].add(network.get("bound"))
        for number, case in enumerate(self.cases):
            words = [f"{case['disjoint']}-disjoint"]
            if "given" not in scope:
                words.insert(0, "directed" if case["directed"] else "undirected")
                if case["onward"]:
                    words.append("no link into the source or out of the target")
            if case["alpha"] is not None:
                is_every = case["alpha"] == "all"
                words.append("every alpha in [0, 1]" if is_every else f"alpha = {case['alpha']}")
            if bounds[number] and None not in bounds[number]:
                words.append(f"at most {max(map(fraction, bounds[number]))}")
            lines.append(f"Case: {', '.join(words)}.")
        return [
            *lines,
            f"Networks checked: {len(self.networks):,}, of which {self.answered:,} have answers.",
        ]

    @property
    def trusted(self) -> list[str]:
        lines = ["the trees are those of the algorithm, whatever the order of links and risks"]
        if self.has_renamings:
            lines.append("the algorithm and its class do not depend on the names of inner nodes")
        if "given" in self.scope:
            lines.append("the networks in the file are the ones that you mean")
        if self.question["objective"] == "stated":
            lines.append("the costs that the file states are those of the answers and all rivals")
        for reason, count in self.outside.most_common():
            lines.append(f"{count:,} networks or branches are outside the class: {reason!a:.200}")
        return lines + [f"the file adds: {note!a:.200}" for note in self.notes]


@lru_cache(maxsize=10_000)
def shared_pair(link: tuple[int, int], mark: int) -> tuple[tuple[int, int], int]:
    """Return one object for all equal pairs, to save memory."""
    return link, mark


def is_connected(links: Pairs, nodes: int) -> bool:
    reached, before = 1, 0
    while reached != before:
        before = reached
        for u, v in links:
            if reached >> u & 1 or reached >> v & 1:
                reached |= 1 << u | 1 << v
    return reached.bit_count() == nodes


def repeats_a_risk(marks: Sequence[int], risks: int) -> bool:
    """Return whether two risks hit the same links. A family has each set of links only once."""
    sets = [tuple(mark >> risk & 1 for mark in marks) for risk in range(risks)]
    sets = [own for own in sets if any(own)]
    return len(set(sets)) < len(sets)


def described_scope(scope: Any) -> str:
    if "given" in scope:
        return f"the {scope['given']:,} in the file"
    words = [f"every connected one of up to {scope['nodes']} nodes"]
    if scope["links"] is not None:
        words.append(f"up to {scope['links']} links")
    words.append("parallel links included" if scope["parallel"] else "no parallel links")
    if scope["labels"]:
        words.append(f"one of {scope['labels']} labels on each link")
    else:
        words.append(f"up to {scope['risks']} risks" if scope["risks"] else "no risks")
    if scope["demands"] > 1:
        words.append(f"{scope['demands']} demands in every placement")
    return ", ".join(words)


def check(name: str, seconds: float = SECONDS) -> ClaimChecker:
    """Check a file. Raises `FalseBound` or `MalformedClaim`."""
    try:
        with open(name, "rb") as file:
            content = file.read(MOST_BYTES + 1)
        expect(len(content) <= MOST_BYTES, f"it has more than {MOST_BYTES:,} bytes")
        lists = content.count(b"[") + content.count(b"{")
        expect(lists <= MOST_LISTS, f"it has more than {MOST_LISTS:,} lists and objects")
        if FORMAT.encode() not in content:
            raise NoClaim(f'it lacks "format": "{FORMAT}"')
        document = json.loads(content)
        del content
        expect(document["format"] == FORMAT, f'it lacks "format": "{FORMAT}"')
        if "verdict" in document and "networks" not in document:
            raise NoClaim("it is the report of a study. Run worst-case with --proof FILE")
        return ClaimChecker(document, seconds)
    except OSError as error:
        raise NoClaim(f"it cannot be read ({error.strerror})") from None
    except (MemoryError, RecursionError):
        raise MalformedClaim("it is too large, or nested too deeply") from None
    except KeyError as key:
        raise MalformedClaim(f"the key {key!s:.40} is missing or unknown") from None
    except (TypeError, ValueError, AttributeError, IndexError) as error:
        raise MalformedClaim(f"it is malformed ({error!s:.100})") from None


def main(arguments: list[str]) -> int:
    if len(arguments) > 2 or not all(map(str.isdecimal, arguments[1:])):
        print("usage: python -I -S worst_case.py [CLAIM.json [SECONDS]]")
        return 2
    name = arguments[0] if arguments else "claim.json"
    try:
        proof = check(name, float(arguments[1]) if arguments[1:] else SECONDS)
    except (FalseBound, MalformedClaim) as reason:
        print(f"{'FALSE' if isinstance(reason, FalseBound) else 'REFUSED'}: {reason}.")
        return 1 if isinstance(reason, FalseBound) else 2
    print("PROVED:", "\n  ".join(proof.claim))
    print("\n".join(f"Trusted: {text}." for text in proof.trusted))
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
