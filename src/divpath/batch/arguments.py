"""Checks on the arguments of studies, made before any work starts."""

from divpath.backends import require_solver
from divpath.core.arguments import real, seconds
from divpath.core.errors import InputError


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
