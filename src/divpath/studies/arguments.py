"""Checks on the arguments of studies, made before any work starts."""

from numbers import Integral

from divpath.backends import require_solver
from divpath.core.errors import InputError
from divpath.core.network import Network
from divpath.problems.call import real, seconds


def whole(name: str, value: object, least: int, most: int = 10**18) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number, {least} or more, not {value!r}.")
    if int(value) > most:
        raise InputError(f"{name} can be {most:,} at most.")
    return int(value)


def require_network(net: object) -> None:
    if not isinstance(net, Network):
        raise InputError(
            f"expected a divpath.Network, not {type(net).__name__}. Get one from divpath.read."
        )


def require_solving(solver: str | None, time_limit: float | None) -> None:
    require_solver(solver)
    seconds("time_limit", time_limit)


def require_disks(disks: float | None, clearance: float | None) -> None:
    if disks is not None:
        real("the radius of the disks", disks, 5e-324, 1e100, "a number greater than 0")
    if clearance is not None:
        real("the clearance", clearance, 0, 1e100, "a number, 0 or more")
        if disks is None:
            raise InputError("a clearance applies to disks. Give their radius too (--disks).")
