"""A result as the checker reads it: nothing is assumed about its shape."""

import math
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeVar

from divpath.core.arrays import Ints
from divpath.core.errors import VerificationError, quoted
from divpath.core.ids import Ids
from divpath.core.result import FORMAT
from divpath.core.tolerance import OPTIMALITY

T = TypeVar("T")

PROBLEMS = ("max_paths", "min_cut", "k_paths", "pair", "pair_sweep")
STATUSES = ("optimal", "feasible", "infeasible", "unbounded", "unknown")
PROOFS = ("certificate", "solver", "algorithm", None)


@dataclass(frozen=True)
class Claim:
    problem: str
    query: dict[str, Any]
    status: str
    proof: str | None
    value: float | None
    lower: float | None
    upper: float | None
    certificate: dict[str, Any]
    document: Mapping[str, Any]

    @classmethod
    def of(cls, document: Any) -> "Claim":
        require(isinstance(document, Mapping), "a result is a JSON object.")
        choice(document, "format", [FORMAT])
        value, lower, upper = (
            None if document.get(key) is None else number(document, key)
            for key in ("value", "lower_bound", "upper_bound")
        )
        return cls(
            problem=choice(document, "problem", PROBLEMS),
            query=field(document, "query", dict),
            status=choice(document, "status", STATUSES),
            proof=choice(document, "proof", PROOFS),
            value=value,
            lower=lower,
            upper=upper,
            certificate=field(document, "certificate", dict, {}),
            document=document,
        )


def require(holds: object, otherwise: str) -> None:
    if not holds:
        raise VerificationError(otherwise)


def field(record: Any, key: str, kind: type[T], default: T | None = None) -> T:
    """``record[key]``, which must be of this kind. With a default, it may be absent or null."""
    value = record.get(key) if isinstance(record, Mapping) else NotImplemented
    value = default if value is None else value
    if not isinstance(value, kind):
        raise VerificationError(f"{quoted(key)} is missing, or is not a {kind.__name__}.")
    return value


def choice(record: Mapping[str, Any], key: str, choices: Collection[T]) -> T:
    for known in choices:
        if known == record.get(key):
            return known
    raise VerificationError(f"{quoted(key)} cannot be {quoted(record.get(key))}.")


def number(record: Mapping[str, Any], key: str) -> float:
    value = record.get(key)
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e308:
        raise VerificationError(f"{quoted(key)} is {quoted(value)}, which is not a finite number.")
    return value


def positions(ids: Ids, names: list[Any], kind: str, place: str) -> Ints:
    """Where each name stands among the network's ids."""
    with suppress(TypeError, OverflowError):
        if (found := ids.positions(names)).min(initial=0) >= 0:
            return found
    missing = next(name for name in names if name not in ids)
    if not isinstance(missing, str):
        raise VerificationError(f"{place} has a {kind} id that is not a string.")
    raise VerificationError(f"{place} names {kind} {quoted(missing)}, which does not exist.")


def same(claimed: float | None, actual: float) -> bool:
    return claimed is not None and math.isclose(claimed, actual, rel_tol=OPTIMALITY)
