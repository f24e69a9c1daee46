"""Call a student's function, and refuse a result of the wrong kind."""

import math
import reprlib
import traceback
from collections.abc import Callable, Collection, Iterable, Mapping
from functools import partial
from numbers import Real
from typing import Any

from matplotlib.axes import Axes

from divpath.core.errors import listing, printable, quoted
from divpath.core.network import Network
from divpath.course.pictures import show

Answer = Callable[..., Any]

TOLERANCE = 1e-6


class Mistake(Exception):
    """What is wrong with an answer. The other arguments are those of `show`."""

    def __init__(
        self, message: str, net: Network | None = None, paths: Iterable[Any] = (), **style: Any
    ) -> None:
        super().__init__(message)
        self.net = net
        self.draw: Callable[[], Axes] | None = None
        if net is not None:
            self.draw = partial(show, net, list(paths), **style)


def ask(answer: Answer, *arguments: Any, on: Network | None = None) -> Any:
    """Call the answer. If it crashes, the mistake names the line, and shows the instance."""
    try:
        return answer(*arguments)
    except (NotImplementedError, Mistake):
        raise
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)[1:]
        own = [frame for frame in frames if frame.filename == frames[0].filename]
        where = f", at the line `{own[-1].line}`" if own and own[-1].line else ""
        subject = "Your function"
        if on is None and all(isinstance(argument, Real) for argument in arguments):
            subject = f"Called with {', '.join(map(str, arguments))}, your function"
        raise Mistake(f"{subject} raised {type(error).__name__}{where}: {error}", on) from None


def wrong_kind(result: object, expected: str) -> Mistake:
    advice = " Does it end with `return`?" if result is None else ""
    shown = printable(reprlib.repr(result))
    return Mistake(f"Your function returned {shown}, and not {expected}.{advice}")


def number(result: Any) -> float:
    if not isinstance(result, Real) or math.isnan(result):
        raise wrong_kind(result, "a number")
    return float(result)


def a_network(result: object) -> Network:
    if not isinstance(result, Network) or result.source is None or result.target is None:
        raise wrong_kind(result, "a network from `network`")
    return result


def numbers_by_name(
    result: object, names: Collection[str], noun: str, net: Network, complete: bool = False
) -> dict[str, float]:
    """Return a finite number for each name. Unless it must be ``complete``, a missing one is 0."""
    if not isinstance(result, Mapping):
        raise wrong_kind(result, "a dictionary")
    for name, value in result.items():
        if name not in names:
            raise Mistake(f"This network has no {noun} {quoted(name)}.", net)
        if not isinstance(value, Real) or not math.isfinite(value):
            raise Mistake(f"The value of {name} is {quoted(value)}, and not a finite number.", net)
    missing = [name for name in names if name not in result]
    if complete and missing:
        raise Mistake(f"Your dictionary has no value for {listing(missing)}.", net)
    return {name: float(result.get(name, 0)) for name in names}


def close(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=TOLERANCE, abs_tol=TOLERANCE)


def too(found: float, right: float) -> str:
    """Say whether a number is too large or too small.

    One that is nearly right has probably been rounded.
    """
    fault = "too large" if found > right else "too small"
    if math.isclose(found, right, rel_tol=0.005):
        return f"slightly {fault} (do not round it)"
    return fault
