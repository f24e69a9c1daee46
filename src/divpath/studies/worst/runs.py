"""Run an algorithm once for each sequence of choices that some lengths allow."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import islice
from typing import Any, NamedTuple, NoReturn, TypeVar

import numpy as np

from divpath.core.ids import Ids
from divpath.core.network import Network
from divpath.runtime.deadline import Deadline
from divpath.studies.gaps.trial import Trial, simple_paths
from divpath.studies.worst.cells import Array, Cell, whole
from divpath.studies.worst.symbolic import SymbolicLength, Unfollowed, Veiled, exact, user_line

T = TypeVar("T")
Terms = tuple[Any, ...]
Outcomes = Iterator[tuple[Any, Cell]]  # each with the part of the cell that gives it

MOST_CHOICES = 100_000  # in one run
DIFFERS = "two runs on the same lengths differ"


class Range(NamedTuple):
    """Where every length lies. ``width`` is None if there is no upper end."""

    least: Any
    width: Fraction | None

    def negative_or_zero(self, forms: Array) -> Array:
        """Per form, whether the range alone keeps it from being positive."""
        if self.width is None:
            return (forms <= 0).all(axis=-1)
        above, below = whole([self.width.numerator, self.width.denominator])[:, None]
        return np.maximum(forms[..., :-1], 0).sum(axis=-1) * above + forms[..., -1] * below <= 0


@dataclass
class _Choice:
    """A choice on the way to the current cell, with its outcomes that are still to come."""

    question: Any
    outcome: Any
    cell: Cell
    others: Outcomes
    by_trial: bool


class AlgorithmRun:
    """The state of a depth-first search over an algorithm's runs. It replays the known choices."""

    def __init__(self, net: Network, span: Range, deadline: Deadline) -> None:
        self.net, self.span, self.deadline, links = net, span, deadline, len(net.links)
        self.root = self.cell = Cell.box(links, span.width)
        units = np.eye(links, dtype=int).tolist()
        self.lengths: list[Any] = [SymbolicLength(self, (*unit, span.least)) for unit in units]
        self.choices: list[_Choice] = []
        self.made = 0  # choices, in this run so far
        self.signs: dict[Terms, set[int]] = {}  # those that a form may still have
        self.failure: str | None = None
        self.by_order = self.by_trial = self.by_lengths = False  # how some run has made a choice
        self.sums: dict[tuple[str, ...], Any] = {}

    def trial(self, plain: Trial, solutions: Callable[[], Any]) -> "Exploring":
        fixed = self.span.width == 0  # then the code may read the lengths in any way
        net, self.by_order = plain.net if fixed else Veiled.of(plain.net, self), fixed
        return Exploring(net, plain.alpha, plain.disjoint, None, None, self, solutions)

    def every(self, code: Callable[[], T]) -> Iterator[T]:
        """Yield what the code returns on each of its runs. ``cell`` is then that run's."""
        while True:
            yield self.once(code)
            while self.choices and not (following := next(self.choices[-1].others, None)):
                self.choices.pop()
            if not self.choices or following is None:
                return
            self.choices[-1].outcome, self.choices[-1].cell = following

    def once(self, code: Callable[[], T]) -> T:
        """Run the code along the known choices, and then by the first outcome of each new one."""
        self.deadline.check()
        self.made, self.cell, self.signs = 0, self.root, {}
        result = code()
        if self.failure is not None or self.made < len(self.choices):
            raise Unfollowed(self.failure or DIFFERS)
        return result

    @property
    def script(self) -> list[int]:
        """The outcomes of the choices that went through the trial, for a `Replay`."""
        return [choice.outcome for choice in self.choices if choice.by_trial]

    def give_up(self, what: str) -> NoReturn:
        self.failure = self.failure or what + user_line()
        raise Unfollowed(self.failure)

    def compare(self, terms: Terms, holds: Callable[[Any, Any], bool]) -> bool:
        """Decide how a form compares with 0. Only the outcomes that differ are told apart."""
        if not any(terms):
            return holds(0, 0)
        self.by_order = True
        signs = self.signs.get(terms, {-1, 0, 1})
        yes = {sign for sign in signs if holds(sign, 0)}
        if yes and yes != signs:
            parts = [part for both in (yes, signs - yes) for part in _convex(both)]
            signs = self.choose((terms, holds), self._sides(self.cell, terms, parts), False)
            self.signs[terms] = signs
            self.signs[tuple(-term for term in terms)] = {-sign for sign in signs}
        return holds(min(signs), 0)

    def least(self, keys: Sequence[Any]) -> int:
        """The place of a least key."""
        if all(type(key) is SymbolicLength or isinstance(key, int | Fraction) for key in keys):
            none = [0] * len(self.lengths)
            forms = [key._terms if type(key) is SymbolicLength else (*none, key) for key in keys]
            return int(self.choose(forms, self._minima(self.cell, forms), True))
        by_order, least = self.by_order, min(keys)
        ties = [at for at, key in enumerate(keys) if key == least]
        self.by_order, cell = by_order, self.cell
        return int(self.choose(ties, ((at, cell) for at in ties), True))

    def any(self, count: int) -> int:
        cell = self.cell
        return int(self.choose(count, ((at, cell) for at in range(count)), True))

    def choose(self, question: Any, outcomes: Outcomes, by_trial: bool) -> Any:
        self.by_trial |= by_trial
        if self.made == len(self.choices):
            if self.made == MOST_CHOICES:
                self.give_up(f"a run makes over {MOST_CHOICES:,} choices")
            if not self.deadline.remaining:
                self.failure = "time ran out"
                raise Unfollowed(self.failure)
            self.choices.append(_Choice(question, *next(outcomes), outcomes, by_trial))
        choice = self.choices[self.made]
        if choice.question != question:
            self.give_up(DIFFERS)
        self.made, self.cell = self.made + 1, choice.cell
        self.by_lengths |= choice.cell is not self.root
        return choice.outcome

    def _sides(self, cell: Cell, terms: Terms, parts: list[set[int]]) -> Outcomes:
        (form,), found = scaled([terms]), False
        for at, signs in enumerate(parts, 1):
            if at == len(parts) and not found:  # the others are empty, so this is the whole cell
                yield signs, cell
                return
            rows = [side * form for side in (1, -1) if -side not in signs]
            if (part := cell.cut(rows, 0 not in signs)) is not None:
                found = True
                yield signs, part

    def _minima(self, cell: Cell, forms: list[Terms]) -> Outcomes:
        matrix = scaled(forms)
        for at, form in enumerate(matrix):
            excess = matrix - form
            excess = excess[~self.span.negative_or_zero(-excess)]
            if (part := cell.cut(excess, 0) if len(excess) else cell) is not None:
                yield at, part


class Replay(AlgorithmRun):
    """One run on plain numbers. The trial's choices fall as they did in a symbolic run."""

    def __init__(self, run: AlgorithmRun, lengths: Sequence[Any], script: Iterable[int]) -> None:
        self.net, self.span, self.lengths, self.outcomes = (
            run.net,
            run.span,
            [*lengths],
            iter(script),
        )
        self.failure, self.by_order, self.sums = None, False, {}

    def least(self, keys: Sequence[Any]) -> int:
        at = self.any(len(keys))
        if min(keys) < keys[at] and not _rounded_alike(min(keys), keys[at]):
            self.give_up(DIFFERS)
        return at

    def any(self, count: int) -> int:
        at = next(self.outcomes, count)
        return at if at < count else self.give_up(DIFFERS)


class Traced(AlgorithmRun):
    """One symbolic run, along the choices that are made at the network's own lengths."""

    def __init__(self, net: Network, deadline: Deadline) -> None:
        super().__init__(net, Range(0, None), deadline)
        self.point = [*map(exact, net.lengths.tolist()), 1]

    def choose(self, question: Any, outcomes: Outcomes, by_trial: bool) -> Any:
        here = (outcome for outcome in outcomes if outcome[1].holds(self.point))
        return super().choose(question, islice(here, 1), by_trial)


@dataclass(frozen=True)
class Exploring(Trial):
    """A trial whose choices are made by a run."""

    _run: Any = None
    _solutions: Callable[[], Any] = field(default=list)  # every answer to the question

    def length(self, path: Iterable[str]) -> Any:
        sums, path = self._run.sums, tuple(path)
        if path not in sums:
            links = self._links.positions(self._known(path)).tolist()
            sums[path] = sum(self._run.lengths[link] for link in links)
        return sums[path]

    def shortest_path(self, avoid: Iterable[str] = ()) -> list[str] | None:
        return self.best(super().paths(avoid))

    def paths(self, avoid: Iterable[str] = ()) -> list[list[str]]:
        self._run.by_order = True  # the code may now take the first of several
        return super().paths(avoid)

    def best(self, candidates: Iterable[T], key: Callable[[T], Any] | None = None) -> T | None:
        candidates, measure = list(candidates), key or self.length
        keys = [measure(candidate) for candidate in candidates]  # type: ignore[arg-type]
        return candidates[self._run.least(keys)] if candidates else None

    def any(self, candidates: Iterable[T]) -> T | None:
        candidates = list(candidates)
        return candidates[self._run.any(len(candidates))] if candidates else None

    @property
    def _links(self) -> Ids:
        links: Ids = self._run.net.links
        return links

    def _paths(self) -> list[list[str]]:
        paths: list[list[str]] = self._run.net.derived(simple_paths)
        return paths


def scaled(forms: Sequence[Terms]) -> Array:
    """Forms times one positive number that makes them whole."""
    if np.asarray(forms).dtype == np.int64:
        return whole(forms)
    scale = math.lcm(*(term.denominator for form in forms for term in form))
    return whole([[int(term * scale) for term in form] for form in forms])


def _convex(signs: set[int]) -> list[set[int]]:
    return [{-1}, {1}] if signs == {-1, 1} else [signs]


def _rounded_alike(a: Any, b: Any) -> bool:
    return isinstance(a, float) and isinstance(b, float) and math.isclose(a, b, rel_tol=1e-12)
