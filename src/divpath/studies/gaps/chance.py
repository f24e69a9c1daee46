"""The random draws of an algorithm: their exact probabilities, and every way they can fall."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from numbers import Real
from typing import Any, TypeVar

from divpath.core.errors import InputError, counted, quoted

T = TypeVar("T")
Draw = Callable[[Sequence[Fraction]], int]  # picks an index, given the probability of each

MOST_OUTCOMES = 10_000  # of an algorithm on one network
MOST_DRAWS = 1_000  # in one run


class TooManyOutcomes(BaseException):
    """The expectation is out of reach. It is no `Exception`, so user code seldom catches it."""


def exact(number: Any) -> Any:
    """Return a number as a fraction.

    A float is the simplest one that it may have been rounded from.

    >>> exact(1 / 3), exact(2.0)
    (Fraction(1, 3), 2)
    """
    if isinstance(number, int | Fraction):
        return number
    number = float(number)
    if not math.isfinite(number):
        return number
    simple = Fraction(number).limit_denominator(10**6)
    near = abs(simple - Fraction(number)) <= 2 * math.ulp(number)
    value = simple if near else Fraction(repr(number))
    return value.numerator if value.denominator == 1 else value


def probabilities(weights: Iterable[Any] | None, count: int) -> list[Fraction]:
    """Return the probabilities of the candidates, in proportion to their weights."""
    if weights is None:
        return [Fraction(1, count)] * count
    listed = list(weights)
    if len(listed) != count:
        raise InputError(
            f"trial.random got {counted(count, 'candidate')}, but {counted(len(listed), 'weight')}."
        )
    for weight in listed:
        if not isinstance(weight, Real) or not 0 <= float(weight) < math.inf:
            raise InputError(
                f"a weight of trial.random must be a number, 0 or more, not {quoted(weight)}."
            )
    fractions = [Fraction(exact(weight)) for weight in listed]
    total = sum(fractions)
    if total == 0:
        raise InputError("the weights of trial.random are all 0.")
    return [weight / total for weight in fractions]


def outcomes(run: Callable[[Draw], T]) -> Iterator[tuple[Fraction, T]]:
    """Run the code once for each way in which its draws can fall, depth first.

    Yields the probability of each run, and what it returned.

    >>> coin = [Fraction(1, 2), Fraction(1, 2)]
    >>> [(str(p), value) for p, value in outcomes(lambda draw: draw(coin) and 1 + draw(coin))]
    [('1/2', 0), ('1/4', 1), ('1/4', 2)]
    """
    script = _DrawScript()
    for _ in range(MOST_OUTCOMES):
        result = run(script.draw)
        yield script.probability(), result
        if not script.advance():
            return
    raise TooManyOutcomes(f"the algorithm's draws can fall in over {MOST_OUTCOMES:,} ways")


class _DrawScript:
    """The draws of the current run. Those that an earlier run has fixed are repeated."""

    def __init__(self) -> None:
        self.distributions: list[Sequence[Fraction]] = []
        self.drawn: list[int] = []
        self.made = 0

    def draw(self, distribution: Sequence[Fraction]) -> int:
        if self.made == MOST_DRAWS:
            raise TooManyOutcomes(f"a run of the algorithm can make over {MOST_DRAWS:,} draws")
        if self.made == len(self.drawn):
            self.distributions.append(distribution)
            self.drawn.append(0)
        elif self.distributions[self.made] != distribution:
            raise TooManyOutcomes("two runs of the algorithm differ, though their draws do not")
        self.made += 1
        return self.drawn[self.made - 1]

    def probability(self) -> Fraction:
        if self.made < len(self.drawn):
            raise TooManyOutcomes("two runs of the algorithm differ, though their draws do not")
        draws = zip(self.distributions, self.drawn, strict=True)
        return math.prod((distribution[at] for distribution, at in draws), start=Fraction(1))

    def advance(self) -> bool:
        """Prepare the next run. Return False if there is none."""
        while self.drawn and self.drawn[-1] == len(self.distributions[-1]) - 1:
            self.drawn.pop()
            self.distributions.pop()
        if self.drawn:
            self.drawn[-1] += 1
        self.made = 0
        return bool(self.drawn)
