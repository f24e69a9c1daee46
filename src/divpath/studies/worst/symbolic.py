"""Lengths that are linear forms. Each comparison asks the current run which way it falls."""

import math
import operator
import sys
from collections.abc import Callable, Iterable
from contextvars import ContextVar
from fractions import Fraction
from numbers import Real
from typing import TYPE_CHECKING, Any, NoReturn

from divpath.studies.gaps.chance import exact
from divpath.studies.worst.following import is_users

if TYPE_CHECKING:
    from divpath.studies.worst.runs import AlgorithmRun

# A linear form: for each link the coefficient of its length less the least length, then a constant.
Terms = tuple[Any, ...]

STALE = "a length that was kept from an earlier run is used"
CURRENT_RUN: ContextVar["AlgorithmRun | None"] = ContextVar("current run", default=None)


def _refusing(what: str) -> Callable[..., NoReturn]:
    def refuse(self: "SymbolicLength", *_: object, **__: object) -> NoReturn:
        self._live_run().give_up(what)

    return refuse


def _comparing(holds: Callable[[Any, Any], bool]) -> Callable[["SymbolicLength", Any], Any]:
    def compare(self: "SymbolicLength", other: Any) -> Any:
        if type(other) is not SymbolicLength:
            if not isinstance(other, Real):
                return NotImplemented
            if isinstance(other, float) and not math.isfinite(other):
                return holds(0, other)
        difference = self - other
        return self._live_run().compare(difference._terms, holds)

    return compare


class SymbolicLength:
    """A linear form in the variables of a `Cell`. It passes for a float, but never becomes one.

    It belongs to one run of the algorithm. On numbers, a length that the code keeps for a later
    run would have the earlier run's value, which no form can express.
    """

    __slots__ = ("_number", "_run", "_terms")
    __array_ufunc__ = None  # so that a NumPy number leaves its sums and products to us

    def __init__(self, run: "AlgorithmRun", terms: Terms) -> None:
        self._run = run
        self._number = run.number
        self._terms = terms

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        self._run.expects_floats |= is_users(sys._getframe(1))
        return float

    def _live_run(self) -> "AlgorithmRun":
        """Return the run that this length belongs to, which must be going on still."""
        if self._number != self._run.number:
            if (current := CURRENT_RUN.get()) is None:
                raise ValueError("a symbolic length has no value outside its run of worst_case.")
            current.give_up(STALE)
        return self._run

    def _combined(self, other: "SymbolicLength", operation: Any) -> "SymbolicLength":
        other._live_run()
        return SymbolicLength(self._live_run(), tuple(map(operation, self._terms, other._terms)))

    def __add__(self, other: Any) -> Any:
        if type(other) is SymbolicLength:
            return self._combined(other, operator.add)
        run = self._live_run()
        if not isinstance(other, Real):
            run.give_up(f"a length is added to a {type(other).__name__}")
        if not other:
            return self
        constant = exact(other)
        if isinstance(constant, float):  # an infinity stays one
            return other
        return SymbolicLength(run, (*self._terms[:-1], self._terms[-1] + constant))

    def __sub__(self, other: Any) -> Any:
        if type(other) is SymbolicLength:
            return self._combined(other, operator.sub)
        return self + -other

    def __mul__(self, other: Any) -> "SymbolicLength":
        run = self._live_run()
        if not _is_finite_number(other):
            run.give_up("a length is multiplied by a length, or by no finite number")
        factor = exact(other)
        return SymbolicLength(run, tuple(term * factor for term in self._terms))

    def __truediv__(self, other: Any) -> "SymbolicLength":
        if not _is_finite_number(other):
            self._live_run().give_up("a length is divided by a length, or by no finite number")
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
        what = "a length goes into NumPy" if "array" in name else f"a length's .{name} is used"
        self._live_run().give_up(what)

    def __repr__(self) -> str:
        if CURRENT_RUN.get() is not None or self._number == self._run.number:
            self._live_run().give_up("a length is turned into text")
        return "<symbolic length>"

    __radd__, __rmul__ = __add__, __mul__
    __copy__ = __deepcopy__ = __pos__
    __lt__, __le__, __gt__ = map(_comparing, (operator.lt, operator.le, operator.gt))
    __ge__, __eq__, __ne__ = map(_comparing, (operator.ge, operator.eq, operator.ne))
    __float__ = __int__ = __index__ = __complex__ = _refusing("a length is turned into a number")
    __round__ = __floor__ = __ceil__ = __trunc__ = _refusing("a length is rounded")
    __rtruediv__ = __floordiv__ = __rfloordiv__ = _refusing("a length is in a division")
    __mod__ = __rmod__ = __divmod__ = __rdivmod__ = _refusing("a length is in a division")
    __pow__ = __rpow__ = _refusing("a length is in a power")
    __format__ = __reduce_ex__ = _refusing("a length is turned into text")
    __hash__ = _refusing("a length is a key, or in a set")


def length_terms(path: Iterable[int], links: int, least: Any) -> Terms:
    """Return the total length of the links at these positions, as a form."""
    terms = [0] * links
    for link in path:
        terms[link] += 1
    return (*terms, sum(terms) * least)


def terms_of(value: Any, links: int) -> Terms:
    """Return a symbolic length of the current run, or a finite number, as a form."""
    if type(value) is SymbolicLength:
        value._live_run()
        return value._terms
    return (*[0] * links, exact(value))


def is_linear(value: Any) -> bool:
    """Return whether a value is a symbolic length or a finite number, as `terms_of` requires."""
    return type(value) is SymbolicLength or _is_finite_number(value)


def _is_finite_number(value: Any) -> bool:
    return type(value) is not SymbolicLength and isinstance(value, Real) and math.isfinite(value)
