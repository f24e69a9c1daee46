"""Lengths that are linear forms, and a network that has them. Each comparison asks the run."""

import inspect
import linecache
import math
import operator
import sysconfig
import traceback
from collections.abc import Callable
from fractions import Fraction
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from divpath.core.network import Network

if TYPE_CHECKING:
    from divpath.studies.worst.runs import AlgorithmRun

LIBRARIES = (
    str(Path(__file__).parents[2]),
    *map(sysconfig.get_path, ("stdlib", "purelib")),
    "<frozen",
)


class Unfollowed(BaseException):
    """Ends a run that cannot be followed. It is no `Exception`, so user code seldom catches it."""


def exact(number: Any) -> Any:
    """A number as a fraction. A float is the simplest one that it may have been rounded from."""
    if isinstance(number, int | Fraction):
        return number
    number = float(number)
    if not math.isfinite(number):
        return number
    simple = Fraction(number).limit_denominator(10**6)
    near = abs(simple - Fraction(number)) <= 2 * math.ulp(number)
    value = simple if near else Fraction(repr(number))
    return value.numerator if value.denominator == 1 else value


def user_line() -> str:
    """The innermost line that is running in the user's own files."""
    frames = [frame for frame, _ in traceback.walk_stack(inspect.currentframe())]
    own = (
        f
        for skipped in (LIBRARIES, LIBRARIES[0])
        for f in frames
        if not f.f_code.co_filename.startswith(skipped)
    )
    frame = next(own, frames[0])
    file, number = frame.f_code.co_filename, frame.f_lineno
    text = linecache.getline(file, number).strip()
    return f" at {Path(file).name}, line {number}" + (f": {text}" if text else "")


def _refusing(what: str) -> Callable[..., NoReturn]:
    def refuse(self: "SymbolicLength", *_: object, **__: object) -> NoReturn:
        self._run.give_up(what)

    return refuse


def _comparing(holds: Callable[[Any, Any], bool]) -> Callable[["SymbolicLength", Any], Any]:
    def compare(self: "SymbolicLength", other: Any) -> Any:
        if (
            type(other) is not SymbolicLength
            and isinstance(other, float)
            and not math.isfinite(other)
        ):
            return holds(0, other)
        difference = self - other if isinstance(other, Real | SymbolicLength) else None
        if difference is None:
            return NotImplemented
        return self._run.compare(difference._terms, holds)

    return compare


class SymbolicLength:
    """A linear form in the variables of a `Cell`. It passes for a float, but never becomes one."""

    __slots__ = ("_run", "_terms")
    __array_ufunc__ = None  # so that a NumPy number leaves its sums and products to us

    def __init__(self, run: "AlgorithmRun", terms: tuple[Any, ...]) -> None:
        self._run, self._terms = run, terms

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        return float

    def __add__(self, other: Any) -> Any:
        if type(other) is SymbolicLength:
            return SymbolicLength(self._run, tuple(map(operator.add, self._terms, other._terms)))
        if not isinstance(other, Real):
            self._run.give_up(f"a length is added to a {type(other).__name__}")
        if not other or isinstance(number := exact(other), float):
            return other or self  # an infinity stays
        return SymbolicLength(self._run, (*self._terms[:-1], self._terms[-1] + number))

    def __sub__(self, other: Any) -> Any:
        if type(other) is SymbolicLength:
            return SymbolicLength(self._run, tuple(map(operator.sub, self._terms, other._terms)))
        return self + -other

    def __mul__(self, other: Any) -> "SymbolicLength":
        if type(other) is SymbolicLength or not isinstance(other, Real) or not math.isfinite(other):
            self._run.give_up("a length is multiplied by a length, or by no finite number")
        factor = exact(other)
        return SymbolicLength(self._run, tuple(term * factor for term in self._terms))

    def __truediv__(self, other: Any) -> "SymbolicLength":
        if type(other) is SymbolicLength or not isinstance(other, Real) or not math.isfinite(other):
            self._run.give_up("a length is divided by a length, or by no finite number")
        return self * (1 / Fraction(exact(other)))

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __neg__(self) -> "SymbolicLength":
        return self * -1

    def __abs__(self) -> "SymbolicLength":
        return -self if self < 0 else self

    def __bool__(self) -> bool:
        return bool(self != 0)

    def __pos__(self, *_: object) -> "SymbolicLength":
        return self

    def __getattr__(self, name: str) -> NoReturn:
        self._run.give_up(
            "a length goes into NumPy" if "array" in name else f"a length's .{name} is used"
        )

    __radd__, __rmul__ = __add__, __mul__
    __copy__ = __deepcopy__ = __pos__
    __lt__, __le__, __gt__ = map(_comparing, (operator.lt, operator.le, operator.gt))
    __ge__, __eq__, __ne__ = map(_comparing, (operator.ge, operator.eq, operator.ne))
    __float__ = __int__ = __index__ = __complex__ = _refusing("a length is turned into a number")
    __round__ = __floor__ = __ceil__ = __trunc__ = _refusing("a length is rounded")
    __rtruediv__ = __floordiv__ = __rfloordiv__ = _refusing("a length is in a division")
    __mod__ = __rmod__ = __divmod__ = __rdivmod__ = _refusing("a length is in a division")
    __pow__ = __rpow__ = _refusing("a length is in a power")
    __repr__ = __str__ = __format__ = __reduce_ex__ = _refusing("a length is turned into text")
    __hash__ = _refusing("a length is a key, or in a set")


class Veiled(Network):
    """A network whose lengths reach an algorithm only as those of its run."""

    _plain: Network
    _run: "AlgorithmRun"

    @classmethod
    def of(cls, net: Network, run: "AlgorithmRun") -> "Veiled":
        veiled = object.__new__(cls)
        vars(veiled).update(vars(net), _derived={}, _plain=net, _run=run, lengths=None)
        return veiled

    def __getattribute__(self, name: str) -> Any:
        if name in ("nodes", "links", "risks", "ends"):  # their order may decide a tie
            self._run.by_order = True
        return super().__getattribute__(name)

    @property
    def lengths(self) -> NoReturn:
        self._run.give_up("the network's own lengths are read")

    @lengths.setter
    def lengths(self, _: object) -> NoReturn:
        self._run.give_up("the network is rebuilt")

    def to_dict(self) -> dict[str, Any]:
        document, self._run.by_order = self._plain.to_dict(), True
        for link, length in zip(document["links"], self._run.lengths, strict=True):
            link["length"] = length
        return document

    def to_networkx(self) -> Any:
        graph, self._run.by_order = self._plain.to_networkx(), True
        for _, _, link, data in graph.edges(keys=True, data=True):
            data["length"] = self._run.lengths[self.links.position(link)]
        return graph
