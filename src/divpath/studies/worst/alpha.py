"""A symbolic α, from which a bound such as ``2 / (1 + alpha)`` builds a rational function."""

import math
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import zip_longest
from numbers import Integral, Real
from typing import Any, NoReturn

from divpath.certificates.worst_case import MOST_DEGREE, bernstein
from divpath.studies.gaps.chance import exact
from divpath.studies.worst.following import Unfollowed, user_line

ALL: Any = "all"  # in place of a value of α

Polynomial = Sequence[Any]  # the coefficients of 1, α, α² and so on


def _give_up(*_: object) -> NoReturn:
    raise Unfollowed(f"the bound is not one quotient of polynomials in alpha{user_line()}")


def _comparing(holds: Callable[[Any, Any], bool]) -> Callable[["RationalFunction", Any], bool]:
    def compare(self: "RationalFunction", other: Any) -> bool:
        if isinstance(other, float) and math.isinf(other):
            return holds(0, other)
        difference = self - other
        return holds(_sign(difference.numerator) * _sign(difference.denominator), 0)

    return compare


class RationalFunction:
    """A quotient of two polynomials in α.

    A comparison is answered if it falls the same way for all α strictly between 0 and 1. The study
    tries those two values as plain numbers.

    >>> alpha = RationalFunction([0, 1])
    >>> ((1 + alpha) / (2 * alpha)).spelled(), (0.5 + alpha**2).spelled(), alpha < 1
    ('(1+alpha)/(2*alpha)', '(1+2*alpha^2)/2', True)
    """

    __array_ufunc__ = None  # so that a NumPy number leaves its sums and products to us

    def __init__(self, numerator: Polynomial, denominator: Polynomial = (1,)) -> None:
        self.numerator = _trimmed(numerator)
        self.denominator = _trimmed(denominator)
        if not any(self.denominator):
            raise ZeroDivisionError("division by zero")
        if max(len(self.numerator), len(self.denominator)) > MOST_DEGREE + 1:
            raise Unfollowed(f"the bound's degree in alpha is over {MOST_DEGREE}{user_line()}")

    @classmethod
    def of(cls, value: Any) -> "RationalFunction":
        if isinstance(value, RationalFunction):
            return value
        if not isinstance(value, Real) or not math.isfinite(value):
            _give_up()
        return cls([exact(value)])

    def spelled(self) -> str:
        """Write the function as a proof does: with integer coefficients and a nonnegative
        denominator.
        """
        terms = [Fraction(term) for term in (*self.numerator, *self.denominator)]
        unit = Fraction(math.lcm(*(term.denominator for term in terms)))
        unit *= Fraction(_sign(self.denominator), math.gcd(*(int(term * unit) for term in terms)))
        above, below = (_spelled(_product(side, [unit])) for side in vars(self).values())
        return above if below == "1" else f"{above}/{below}"

    def __add__(self, other: Any) -> "RationalFunction":
        other = self.of(other)
        if self.denominator == other.denominator:
            return RationalFunction(_sum(self.numerator, other.numerator), self.denominator)
        numerator = _sum(
            _product(self.numerator, other.denominator), _product(other.numerator, self.denominator)
        )
        return RationalFunction(numerator, _product(self.denominator, other.denominator))

    def __mul__(self, other: Any) -> "RationalFunction":
        other = self.of(other)
        return RationalFunction(
            _product(self.numerator, other.numerator), _product(self.denominator, other.denominator)
        )

    def __truediv__(self, other: Any) -> "RationalFunction":
        return self * self.of(other) ** -1

    def __rtruediv__(self, other: Any) -> "RationalFunction":
        return self**-1 * self.of(other)

    def __sub__(self, other: Any) -> "RationalFunction":
        return self + -self.of(other)

    def __rsub__(self, other: Any) -> "RationalFunction":
        return -self + self.of(other)

    def __neg__(self) -> "RationalFunction":
        return self * -1

    def __pow__(self, exponent: Any) -> "RationalFunction":
        if not isinstance(exponent, Integral):
            _give_up()
        base = self if int(exponent) >= 0 else RationalFunction(self.denominator, self.numerator)
        power = self.of(1)
        for _ in range(abs(int(exponent))):
            power *= base
        return power

    def __abs__(self) -> "RationalFunction":
        return -self if self < 0 else self

    def __bool__(self) -> bool:
        return any(self.numerator) and self != 0

    __radd__, __rmul__ = __add__, __mul__
    __lt__, __le__, __gt__ = map(_comparing, (operator.lt, operator.le, operator.gt))
    __ge__, __eq__, __ne__ = map(_comparing, (operator.ge, operator.eq, operator.ne))
    __float__ = __int__ = __round__ = __floor__ = __ceil__ = __hash__ = _give_up
    __rpow__ = __floordiv__ = __rfloordiv__ = __mod__ = __rmod__ = _give_up


@lru_cache(maxsize=100)
def _sign(polynomial: tuple[Any, ...]) -> int:
    """Return the polynomial's sign for all α strictly between 0 and 1.

    It is read from the Bernstein coefficients.
    """
    coefficients = bernstein(polynomial, MOST_DEGREE, Fraction(0), Fraction(1))
    if min(coefficients) < 0 < max(coefficients):
        what = "a comparison or a denominator in the bound may change its sign with alpha"
        raise Unfollowed(what + user_line())
    return (max(coefficients) > 0) - (min(coefficients) < 0)


def _sum(one: Polynomial, other: Polynomial) -> list[Any]:
    return [a + b for a, b in zip_longest(one, other, fillvalue=0)]


def _product(one: Polynomial, other: Polynomial) -> list[Any]:
    product = [0] * (len(one) + len(other) - 1)
    for i, a in enumerate(one):
        for j, b in enumerate(other):
            product[i + j] += a * b
    return product


def _trimmed(polynomial: Polynomial) -> tuple[Any, ...]:
    degree = max((power for power, term in enumerate(polynomial) if term), default=0)
    return tuple(polynomial[: degree + 1])


def _spelled(polynomial: Polynomial) -> str:
    if len(polynomial) == 1:
        return str(polynomial[0])
    text = f"{polynomial[0]}" if polynomial[0] else ""
    for power, term in enumerate(polynomial):
        if power and term:
            factor = "" if abs(term) == 1 else f"{abs(term)}*"
            variable = "alpha" if power == 1 else f"alpha^{power}"
            text += f"{'+' if term > 0 else '-'}{factor}{variable}"
    text = text.removeprefix("+")
    return text if text == "alpha" else f"({text})"
