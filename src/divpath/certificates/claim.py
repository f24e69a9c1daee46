"""A result as the checker reads it: nothing is assumed about its shape."""

import math
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from divpath.core.arrays import Ints
from divpath.core.errors import VerificationError, quoted
from divpath.core.ids import Ids
from divpath.core.result import FORMAT
from divpath.core.tolerance import OPTIMALITY

T = TypeVar("T")
_RECORDS = dict, Mapping  # the first is quick to test for

STATUSES = ("optimal", "feasible", "infeasible", "unbounded", "unknown")
PROOFS = ("certificate", "solver", "algorithm", None)
STOPS = ("time_limit", "interrupt", "size_limit", None)

RESULT_KEYS = {
    *("format", "problem", "query", "status", "value", "lower_bound", "upper_bound", "paths"),
    *("cut", "method", "solver", "proof", "certificate", "ignored_risks", "notes", "stopped"),
    *("seconds", "shared", "guarantee", "frontier", "alternatives", "unrouted"),
}
_COMMON = {
    *("disjoint", "ignore_unavoidable", "avoid", "limits", "attributes", "network", "capacities"),
    *("method", "solver", "time_limit", "prove", "formulation"),
}
_TWO_ENDS = {*_COMMON, "source", "target"}
_RANKED = {"weights", "best", "overlap"}  # of the questions that ask for a fixed number of paths
QUERY_KEYS = {
    "max_paths": {*_TWO_ENDS, "non_crossing", "shorten", "subroutine"},
    "min_cut": {*_TWO_ENDS, "weights"},
    "k_paths": {*_TWO_ENDS, "k", "minimize", "non_crossing", *_RANKED},
    "pair": {*_TWO_ENDS, "alpha", "discount", *_RANKED},
    "pair_sweep": {*_TWO_ENDS, "discount"},
    "disjoint_paths": {*_COMMON, "demands", "minimize", "spread", "existing", *_RANKED},
}


@dataclass(frozen=True)
class Claim:
    """What a result says. Its parts have the right types, and nothing more is known of them."""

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
    def of(cls, document: Mapping[str, Any]) -> "Claim":
        choice(document, "format", [FORMAT])
        problem = choice(document, "problem", QUERY_KEYS)
        query = field(document, "query", dict)
        known_keys(query, QUERY_KEYS[problem], f"the query of {problem}")
        choice(document, "stopped", STOPS)
        for key, kind in (("method", str), ("solver", str), ("notes", list)):
            field(document, key, kind, kind())
        value, lower, upper = (
            optional_number(document, key) for key in ("value", "lower_bound", "upper_bound")
        )
        return cls(
            problem=problem,
            query=query,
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


def shown(value: object) -> str:
    """Return a value of unknown type, as a message shows it."""
    try:
        return quoted(value)
    except (ValueError, RecursionError):
        return "too large to show"


def known_keys(record: Any, keys: Collection[str], place: str) -> None:
    """Refuse any other key, because ignoring it could change what the result means."""
    if not isinstance(record, dict):
        raise VerificationError(f"{place} must be an object.")
    for key in record:
        if key not in keys:
            raise VerificationError(f"{place} has the key {shown(key)}, which is not known.")


def field(record: Any, key: str, kind: type[T], default: T | None = None) -> T:
    """Return ``record[key]``, which must be of this kind.

    With a default, it may be absent or null.
    """
    value = record.get(key) if isinstance(record, _RECORDS) else NotImplemented
    value = default if value is None else value
    if not isinstance(value, kind):
        raise VerificationError(f"{shown(key)} is missing, or is not a {kind.__name__}.")
    return value


def choice(record: Mapping[str, Any], key: str, choices: Collection[T]) -> T:
    for known in choices:
        if known == record.get(key):
            return known
    raise VerificationError(f"{quoted(key)} cannot be {shown(record.get(key))}.")


def number(record: Mapping[str, Any], key: str) -> float:
    return finite(record.get(key), key)


def optional_number(record: Mapping[str, Any], key: str) -> float | None:
    return None if record.get(key) is None else number(record, key)


def finite(value: Any, name: str) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e308:
        raise VerificationError(f"{shown(name)} is {shown(value)}, which is not a finite number.")
    return value


def not_negative(value: Any, name: str) -> float:
    """Check that a price or a weight is nonnegative, and small enough for sums to stay finite."""
    if not 0 <= finite(value, name) <= 1e150:
        raise VerificationError(f"{shown(name)} is {value:g}, and must lie between 0 and 1e150.")
    return float(value)


def positive_count(record: Mapping[str, Any], key: str) -> int:
    count = field(record, key, int)
    require(1 <= count < 2**31 and count is not True, f"{key} must be a positive number.")
    return count


def positions(ids: Ids, names: list[Any], kind: str, place: str) -> Ints:
    """Return the position of each name among the network's ids, and refuse an unknown name."""
    if not names:
        return np.empty(0, np.int32)
    with suppress(TypeError, OverflowError):
        found = ids.positions(names)
        if found[found.argmin()] >= 0:
            return found
    missing = next(name for name in names if name not in ids)
    if not isinstance(missing, str):
        raise VerificationError(f"{place} has a {kind} id that is not a string.")
    raise VerificationError(f"{place} names {kind} {quoted(missing)}, which does not exist.")


def same(claimed: float | None, actual: float) -> bool:
    return claimed is not None and math.isclose(claimed, actual, rel_tol=OPTIMALITY)
