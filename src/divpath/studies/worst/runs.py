"""Run an algorithm once for each sequence of choices that some lengths allow."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple, NoReturn, TypeVar

from divpath.runtime.deadline import Deadline
from divpath.studies.gaps import chance
from divpath.studies.worst.cells import Cell, Range, scaled
from divpath.studies.worst.following import DIFFERS, TypeErrorWatch, Unfollowed, user_line
from divpath.studies.worst.symbolic import (
    CURRENT_RUN,
    SymbolicLength,
    Terms,
    is_linear,
    length_terms,
    terms_of,
)
from divpath.studies.worst.tree import ChoiceTree

T = TypeVar("T")

MOST_CHOICES = 100_000  # in one run
MOST_SPLITS = 200  # choices in one run that are known to have another outcome too
ALL_SIGNS = {-1, 0, 1}


class Place(NamedTuple):
    """Where a run stands in the tree of choices."""

    cell: Cell  # the lengths that lead here
    inequalities: int  # how many a written proof has above this place
    node: Any  # of the `ChoiceTree`, if one is written


Outcomes = Iterator[tuple[Any, Place]]


@dataclass
class _Choice:
    """A choice on the way to the current cell, with its outcomes that are still to come."""

    question: Any
    outcome: Any
    place: Place
    others: Outcomes
    splits: int  # how many choices up to this one are past their first outcome


class AlgorithmRun:
    """A depth-first search over the runs of an algorithm on one network.

    Each run starts the code afresh. It repeats the choices that lead to the next unexplored
    outcome, and takes the first outcome of each choice after that.

    Attributes
    ----------
    place : Place
        Where the current run stands.
    script : list of int
        The outcomes of its choices through the trial, from which a `Replay` can repeat it.
    questions : int
        How many comparisons and choices all runs have asked for, counting those already settled.
    sees_order : bool
        Whether some run could see the order or the names of the nodes and links.
    expects_floats : bool
        Whether the user's code has asked for a length's class, and was told that it is a float.
    has_picked : bool
        Whether some run has made a choice through the trial.
    """

    def __init__(
        self, links: int, span: Range, deadline: Deadline, tree: ChoiceTree | None = None
    ) -> None:
        self.links = links
        self.span = span
        self.deadline = deadline
        self.tree = tree
        self.root = Place(Cell.box(links, span.width), 0, tree and tree.root)
        self.place = self.root
        self.number = 0  # it changes when a run ends, and that run's lengths are then stale
        self.script: list[int] = []
        self.questions = 0
        self.sees_order = False
        self.expects_floats = False
        self.has_picked = False
        self.type_errors = TypeErrorWatch()
        self._failure: Unfollowed | None = None
        self._choices: list[_Choice] = []
        self._made = 0  # choices, in this run so far
        self._signs: dict[Terms, set[int]] = {}  # those that a form may still have
        self._history: tuple[Any, ...] = ()  # the draws and picks since the algorithm began
        self._picked: dict[tuple[Any, ...], int] = {}  # by the history before the pick

    def every(self, code: Callable[[], T]) -> Iterator[T]:
        """Yield what the code returns on each of its runs. ``place`` is then that run's leaf."""
        yield self.once(code)
        while self._choices:
            last = self._choices.pop()
            following = next(last.others, None)
            if following is not None:
                last.outcome, last.place = following
                last.splits = self._splits + 1
                self._choices.append(last)
                yield self.once(code)

    @property
    def _splits(self) -> int:
        return self._choices[-1].splits if self._choices else 0

    def once(self, code: Callable[[], T]) -> T:
        """Run the code along the known choices, and then by the first outcome of each new one."""
        self.deadline.check()
        self.place = self.root
        self.script = []
        self._made = 0
        self._signs = {}
        self._picked = {}
        self._history = ()
        self.type_errors.lines.clear()
        token = CURRENT_RUN.set(self)
        try:
            result = code()
        except SystemExit:  # it would end the study, perhaps with the exit code of "proved"
            raise Unfollowed("the code calls exit()") from None
        finally:
            self.type_errors.stop()
            self.number += 1
            CURRENT_RUN.reset(token)
        self.require_no_failure()
        if self._made < len(self._choices):
            raise Unfollowed(DIFFERS)
        return result

    def over_all_draws(self, code: Callable[[chance.Draw], T]) -> list[tuple[Any, T]]:
        """Return the probability and the result of the code, for each way in which its draws can
        fall.

        They all take place within one run, since they share the lengths. A tie that comes before a
        draw falls in the same way for all its outcomes: ties cannot know the draws to come.
        """

        def from_the_start(draw: chance.Draw) -> T:
            def noted_draw(probabilities: Any) -> int:
                drawn = draw(probabilities)
                self._history += (drawn,)
                return drawn

            self._history = ("algorithm",)
            return code(noted_draw)

        try:
            return list(chance.outcomes(from_the_start))
        except chance.TooManyOutcomes as reason:
            raise Unfollowed(str(reason)) from None
        finally:
            self._history = ("afterwards",)

    def give_up(self, what: str) -> NoReturn:
        """End the run. It has failed even if the code catches the exception."""
        self._failure = self._failure or Unfollowed(what + user_line())
        raise self._failure

    def require_no_failure(self) -> None:
        """Raise again what the code may have caught: a failure, or the end of the time."""
        if self._failure is not None:
            raise self._failure
        self.deadline.check()

    @contextmanager
    def apart_from_algorithm(self) -> Iterator[None]:
        """Within this block, seeing the order of the network does not count."""
        sees_order = self.sees_order
        try:
            yield
        finally:
            self.sees_order = sees_order

    def has_asked_since(self, questions: int) -> bool:
        """Return whether the code has asked the run anything since it had asked ``questions``
        times.

        If so, what it has computed may differ from cell to cell.
        """
        return self.questions != questions

    def total(self, links: Iterable[int]) -> Any:
        """Return the sum of these links' lengths."""
        return SymbolicLength(self, length_terms(links, self.links, self.span.least))

    def value(self, terms: Terms) -> Any:
        """Return a form as a length of the current run."""
        return SymbolicLength(self, terms)

    def compare(self, terms: Terms, holds: Callable[[Any, Any], bool]) -> bool:
        """Decide how a form compares with 0. Only the outcomes that differ are told apart."""
        if not any(terms[:-1]):
            return holds(terms[-1], 0)
        self.sees_order = True
        if self.span.width == 0:
            return holds(terms[-1], 0)
        self.questions += 1
        signs = self._signs.get(terms, ALL_SIGNS)
        if_true = {sign for sign in signs if holds(sign, 0)}
        if if_true and if_true != signs:
            # Both answers are still open, so the comparison is a choice.
            parts = [*_intervals(if_true), *_intervals(signs - if_true)]
            signs = self.choose((terms, holds), self._sides(self.place, terms, parts))
            self._signs[terms] = signs
            self._signs[tuple(-term for term in terms)] = {-sign for sign in signs}
        return holds(min(signs), 0)

    def pick(self, count: int, keys: Sequence[Any] | None = None) -> int:
        """Return the index of a candidate that the trial chooses: any one, or one with
        a least key.
        """
        self.questions += 1
        self.has_picked = True
        before = self._history
        if before not in self._picked:
            self._picked[before] = self._new_pick(count, keys)
            self.script.append(self._picked[before])
        picked = self._picked[before]
        if picked >= count:
            self.give_up(DIFFERS)
        self._history = (*before, None)
        return picked

    def _new_pick(self, count: int, keys: Sequence[Any] | None) -> int:
        return self._any_of(range(count)) if keys is None else self.least(keys)

    def least(self, keys: Sequence[Any]) -> int:
        """Return the index of a least key. Each index that can be one gets a run of its own."""
        if SymbolicLength in map(type, keys) and all(map(is_linear, keys)):
            forms = [terms_of(key, self.links) for key in keys]
            if self.span.width != 0:
                return int(self.choose(forms, self._minima(self.place, forms)))
            keys = [form[-1] for form in forms]
        sees_order = self.sees_order  # the keys may be tuples with lengths in them
        least = min(keys)
        ties = [at for at, key in enumerate(keys) if key is least or key == least]
        self.sees_order = sees_order
        return self._any_of(ties)

    def choose(self, question: Any, outcomes: Outcomes) -> Any:
        """Return the outcome of the next choice.

        ``outcomes`` is only consulted if the choice is new.
        """
        if self._made == len(self._choices):
            if self._made == MOST_CHOICES:
                self.give_up(f"a run makes over {MOST_CHOICES:,} choices")
            if self._splits > MOST_SPLITS:
                # A loop that counts a length down ends on every number, but has endless cells.
                self.give_up(f"the cells seem endless: a run is split over {MOST_SPLITS} times")
            self.deadline.check()
            outcome, place = next(outcomes)
            self._choices.append(_Choice(question, outcome, place, outcomes, self._splits))
        choice = self._choices[self._made]
        if choice.question != question:
            self.give_up(DIFFERS)
        self._made += 1
        self.place = choice.place
        return choice.outcome

    def _any_of(self, indexes: Sequence[int]) -> int:
        if len(indexes) == 1:
            return indexes[0]
        return int(self.choose(indexes, self._free_outcomes(self.place, indexes)))

    def _free_outcomes(self, place: Place, indexes: Sequence[int]) -> Outcomes:
        nodes = self.tree and self.tree.free_choice(place.node, len(indexes))
        for at, index in enumerate(indexes):
            yield index, Place(place.cell, place.inequalities, nodes and nodes[at])

    def _sides(self, place: Place, terms: Terms, parts: list[set[int]]) -> Outcomes:
        """Yield each set of signs that the linear form can take in the cell, with its part of the
        cell.
        """
        (form,) = scaled([terms])
        if self.tree and (ruled_out := ALL_SIGNS.difference(*parts)):
            parts = [ruled_out, *parts]  # a proof must say why it cannot occur
        nodes = self.tree and self.tree.comparison(place.node, form, parts)
        are_all_empty = True
        for at, signs in enumerate(parts):
            # The form is at least 0 unless it may be negative, and at most 0 unless positive.
            rows = [side * form for side in (1, -1) if -side not in signs]
            labels = range(place.inequalities, place.inequalities + len(rows))
            if are_all_empty and at == len(parts) - 1:
                part: Any = place.cell
            else:
                part = place.cell.labelled_cut(rows, 0 not in signs, labels)
            if isinstance(part, Cell):
                are_all_empty = False
                yield signs, Place(part, labels.stop, nodes and nodes[at])
            elif self.tree and nodes:
                self.tree.dead_branch(nodes[at], part)

    def _minima(self, place: Place, forms: list[Terms]) -> Outcomes:
        """Yield each linear form that is minimal somewhere in the cell, with that part
        of the cell.
        """
        matrix = scaled(forms)
        nodes = self.tree and self.tree.minimum(place.node, matrix)
        for at, form in enumerate(matrix):
            excess = matrix - form
            # The range of the lengths implies some of the inequalities. The cell gets the others.
            (needed,) = (~self.span.negative_or_zero(-excess)).nonzero()
            labels = (place.inequalities + needed).tolist()
            part = place.cell.labelled_cut(excess[needed], 0, labels) if labels else place.cell
            if isinstance(part, Cell):
                yield at, Place(part, place.inequalities + len(forms), nodes and nodes[at])
            elif self.tree and nodes:
                self.tree.dead_branch(nodes[at], part)


class Replay(AlgorithmRun):
    """One run on plain numbers. The trial's choices fall as they did in a symbolic run."""

    def __init__(self, span: Range, lengths: Sequence[Any], script: Iterable[int]) -> None:
        super().__init__(len(lengths), span, Deadline())
        self.lengths = lengths
        self._outcomes = iter(script)
        self.has_met_a_tie = False

    def has_asked_since(self, questions: int) -> bool:
        return True  # comparisons of numbers go unseen

    def total(self, links: Iterable[int]) -> Any:
        return sum(self.lengths[link] for link in links)

    def value(self, terms: Terms) -> Any:
        *coefficients, constant = self.span.from_zero(terms)
        return constant + sum(a * x for a, x in zip(coefficients, self.lengths, strict=True))

    def least(self, keys: Sequence[Any]) -> int:
        return min(range(len(keys)), key=keys.__getitem__)

    def _new_pick(self, count: int, keys: Sequence[Any] | None) -> int:
        picked = next(self._outcomes, count)
        if keys is not None and picked < count:
            least = min(keys)
            self.has_met_a_tie |= sum(key == least for key in keys) > 1
            if least < keys[picked] and not _rounded_alike(least, keys[picked]):
                self.give_up(DIFFERS)
        return picked


class Traced(AlgorithmRun):
    """One symbolic run, along the choices that are made at the given lengths."""

    def __init__(self, lengths: Sequence[float]) -> None:
        super().__init__(len(lengths), Range(0, None), Deadline())
        self.point = [*map(chance.exact, lengths), 1]

    def choose(self, question: Any, outcomes: Outcomes) -> Any:
        here = ((outcome, place) for outcome, place in outcomes if place.cell.holds(self.point))
        return super().choose(question, islice(here, 1))


def _intervals(signs: set[int]) -> list[set[int]]:
    """Return the signs in sets that are intervals, since a cell must be convex."""
    return [{-1}, {1}] if signs == {-1, 1} else [signs]


def _rounded_alike(a: Any, b: Any) -> bool:
    return isinstance(a, float) and isinstance(b, float) and math.isclose(a, b, rel_tol=1e-12)
