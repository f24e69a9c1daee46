"""Checks on the arguments of public functions. Each returns the value, or raises `InputError`."""

import math
from fractions import Fraction
from numbers import Integral, Real

import numpy as np

from divpath.core.errors import InputError, quoted
from divpath.core.network import Network

LARGEST_INTEGER = 10**18  # so that it fits 64 bits
LARGEST_NUMBER = 1e300  # so that it fits a float


def flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False, not {quoted(value)}.")
    return bool(value)


def whole(name: str, value: object, least: int, most: int | None = None) -> int:
    """Check that the value is an integer from ``least`` to ``most``."""
    is_large_enough = (
        isinstance(value, Integral) and not isinstance(value, bool) and least <= int(value)
    )
    if most is None and not is_large_enough:
        raise InputError(f"{name} must be a whole number, {least} or more, not {value!r}.")
    most = LARGEST_INTEGER if most is None else most
    if not (is_large_enough and isinstance(value, Integral) and int(value) <= most):
        raise InputError(f"{name} must be a whole number from {least} to {most:,}, not {value!r}.")
    return int(value)


def real(name: str, value: object, least: float, most: float, wanted: str) -> float:
    """Check that the value is a number in this range, which ``wanted`` says in words."""
    if most > LARGEST_NUMBER:
        _require_float_size(name, value)
    if isinstance(value, bool) or not isinstance(value, Real) or value < least or not value <= most:
        raise InputError(f"{name} must be {wanted}, not {value!r}.")
    return float(value)


def _require_float_size(name: str, value: object) -> None:
    if isinstance(value, int | Fraction) and not -LARGEST_NUMBER <= value <= LARGEST_NUMBER:
        raise InputError(f"{name} is too large: the limit for a number is {LARGEST_NUMBER:g}.")


def seconds(name: str, limit: object) -> float | None:
    """Check a time limit, and return None if there is no limit."""
    if limit is None or limit == math.inf:
        return None
    return real(name, limit, 0, 1e300, "a number of seconds, zero or more")


def require_network(net: object) -> Network:
    if not isinstance(net, Network):
        raise InputError(
            f"expected a divpath.Network, not {type(net).__name__}. "
            "Get one from divpath.read, Network.from_dict or Network.from_networkx."
        )
    return net
