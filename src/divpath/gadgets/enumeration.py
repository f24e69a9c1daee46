"""List all small source instances: by every outcome of a random generator, or up to renaming."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import chain, groupby, permutations, product
from random import Random
from typing import Any, TypeVar

from divpath.core.errors import InputError

T = TypeVar("T")
Element = tuple[str, ...]  # a link, a transition or a set, by the names in it
Elements = tuple[Element, ...]

MOST = 200_000  # the most draws that are followed, and the most checks that are run
MOST_CHOICES = 1000  # in one draw; more are taken for a loop that rejects and draws again


class NotListable(InputError):
    """A random generator whose outcomes cannot be listed."""

    def __init__(self, why: str) -> None:
        super().__init__(
            f"the gadget's `random` {why}, so its instances cannot be listed. "
            "Define the classmethod `all_instances`."
        )


def every_draw(draw: Callable[[Random], T]) -> Iterator[T]:
    """Call ``draw`` once for each sequence of choices that its generator can make.

    >>> list(every_draw(lambda rng: rng.choice("ab") if rng.random() < 0.9 else "c"))
    ['a', 'b', 'c']
    """
    script: list[int] = []
    for _ in range(MOST):
        rng = _Scripted(script)
        yield draw(rng)
        if math.prod(rng.widths) > MOST:
            break
        # Backtrack to the last choice that has an option left, and take its next option.
        while script and script[-1] + 1 == rng.widths[len(script) - 1]:
            script.pop()
        if not script:
            return
        script[-1] += 1
    raise InputError(f"the gadget's `random` can make over {MOST:,} draws. Lower the size.")


class _Scripted(Random):
    """A random generator that follows a given list of choices, and then takes each first option."""

    def __new__(cls, script: list[int]) -> "_Scripted":
        return super().__new__(cls)

    def __init__(self, script: list[int]) -> None:
        super().__init__(0)
        self.script = script
        self.widths: list[int] = []

    def _randbelow(self, width: int) -> int:  # behind randint, choice, sample and shuffle
        if len(self.widths) == MOST_CHOICES:
            raise NotListable("can go on drawing for ever")
        if len(self.widths) == len(self.script):
            self.script.append(0)
        self.widths.append(width)
        return self.script[len(self.widths) - 1]

    def getrandbits(self, k: int) -> int:
        return self._randbelow(2**k)

    def random(self) -> Any:
        return _Uniform(self)


class _Uniform:
    """A number in (0, 1) that is never drawn. The script chooses how each comparison comes out."""

    def __init__(self, rng: _Scripted) -> None:
        self.rng = rng
        self.low = 0.0
        self.high = 1.0

    def __lt__(self, limit: Any) -> bool:
        if isinstance(limit, _Uniform):
            self._refuse()
        if self.low < limit < self.high:
            below = self.rng._randbelow(2) == 0
            self.low, self.high = (self.low, limit) if below else (limit, self.high)
        return bool(self.high <= limit)

    def __gt__(self, limit: Any) -> bool:
        return not self < limit

    def _refuse(self, *_: object) -> Any:
        raise NotListable("computes with a random real number")

    # A tie has probability 0, and any arithmetic would need the number's value.
    __le__, __ge__ = __lt__, __gt__
    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __pow__ = __rpow__ = _refuse
    __truediv__ = __rtruediv__ = __float__ = __round__ = __repr__ = __bool__ = _refuse


def canonical(
    elements: Iterable[Element], fixed: Collection[str], tidy: Callable[[Element], Element]
) -> Elements:
    """Return a canonical form of the elements, the same for all instances that differ by a
    renaming.

    Names outside ``fixed`` become v1, v2 and so on. ``tidy`` gives one of the equal ways to write
    an element, as `tuple` does for a directed link.

    >>> canonical([("b", "t"), ("s", "b")], "st", tuple)
    (('s', 'v1'), ('v1', 't'))
    """
    elements = list(elements)

    def role(name: str) -> list[Element]:
        """Describe a name in a way that no renaming changes. Only equal roles are permuted."""
        marks = {other: other for other in fixed} | {name: "!"}
        own = (element for element in elements if name in element)
        seen = (tuple(marks.get(other, "?") for other in element) for element in own)
        return sorted(map(tidy, seen))

    def renamed(order: Iterable[Sequence[str]]) -> Elements:
        new = {name: f"v{at}" for at, name in enumerate(chain(*order), 1)}
        return tuple(
            sorted(tidy(tuple(new.get(name, name) for name in element)) for element in elements)
        )

    free = sorted((role(name), name) for name in set(chain(*elements)) - set(fixed))
    alike = ([name for _, name in group] for _, group in groupby(free, key=lambda pair: pair[0]))
    return min(map(renamed, product(*map(permutations, alike))))


def grown(
    size: int,
    additions: Callable[[Elements], Iterable[Element]],
    fixed: Collection[str],
    tidy: Callable[[Element], Element],
) -> Iterator[Elements]:
    """Yield all instances of 1 to ``size`` elements that ``additions`` can build, smallest first.

    Each is yielded once, in its canonical form.
    """
    level: list[Elements] = [()]
    for _ in range(size):
        larger = ((*elements, element) for elements in level for element in additions(elements))
        level = sorted({canonical(elements, fixed, tidy) for elements in larger})
        yield from level
