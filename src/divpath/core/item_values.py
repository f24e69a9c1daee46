"""A number for each item, as ``weights`` and ``capacities`` give it. What is not named has 1."""

import math
from collections.abc import Iterator, Mapping
from numbers import Real
from typing import Any

import numpy as np

from divpath.core import items, limits
from divpath.core.arguments import real
from divpath.core.arrays import Floats, where
from divpath.core.errors import InputError, counted, listing, quoted
from divpath.core.network import Network

KINDS = ("risks", "links", "nodes")
MOST_CAPACITY = 2**31 - 1

ItemValues = str | Mapping[Any, Any]


def weights_of(net: Network, given: object) -> Floats | None:
    """Return the weight of each item, which may be infinite. Return None if all weights are 1."""
    values = _values(net, given, "weights")
    if values is not None:
        fit = (values >= 0) & ((values <= limits.MAGNITUDE) | (values == math.inf))
        _require(net, values, fit, "weight", "a number, 0 or more")
    return values


def capacities_of(net: Network, given: object) -> Floats | None:
    """Return the capacity of each item, which is an integer.

    Return None if all capacities are 1.
    """
    values = _values(net, given, "capacities")
    if values is not None:
        fit = (values >= 0) & (values == np.floor(values)) & (values <= MOST_CAPACITY)
        wanted = f"a whole number, 0 or more, up to the limit of {MOST_CAPACITY:,}"
        _require(net, values, fit, "capacity", wanted)
    return values


def empty_cell_notes(net: Network, given: object, what: str) -> Iterator[str]:
    """Yield a note for each column of ``given`` that leaves some items without a number."""
    columns: list[tuple[str, tuple[str, ...]]] = []
    if isinstance(given, str):
        columns = [(given, KINDS)]
    elif isinstance(given, Mapping):
        columns = [(given[kind], (kind,)) for kind in KINDS if _is_attribute(given.get(kind))]
    for name, kinds in columns:
        for kind, own in net.item_attribute(name, kinds).items():
            ids = getattr(net, kind).take(where(np.isnan(own)))
            if isinstance(given, Mapping):
                ids = [item for item in ids if item not in given]
            if ids:
                yield (
                    f"{quoted(name)} is empty for {counted(len(ids), kind[:-1])} "
                    f"({listing(ids, 3)}), so each counts as 1 in the {what}."
                )


def _is_attribute(value: object) -> bool:
    return isinstance(value, str) and value != "inf"


def record(net: Network, values: Floats) -> dict[str, Any]:
    """Return the values as a result records them. Infinity is written "inf".

    Each kind of item has one number for all, or else the numbers that are not 1, by id.
    """
    found: dict[str, Any] = {}
    for kind, own in _by_kind(net, values).items():
        other = where(own != 1)
        numbers = ["inf" if value == math.inf else value for value in own[other].tolist()]
        if len(other) == len(own) > 1 and len(set(numbers)) == 1:
            found[kind] = numbers[0]
        elif numbers:
            found[kind] = dict(zip(getattr(net, kind).take(other), numbers, strict=True))
    return found


def _values(net: Network, given: object, what: str) -> Floats | None:
    if given is None:
        return None
    values = np.ones(len(net.risks) + len(net.links) + len(net.nodes))
    kinds = _by_kind(net, values)  # views of it
    if isinstance(given, str):
        _from_attribute(net, given, kinds, what)
    elif not isinstance(given, Mapping):
        raise InputError(
            f'{what} must be a dictionary like {{"duct-4": 2}}, or the name of an attribute, not '
            f"{quoted(given)}."
        )
    else:
        for kind in (kind for kind in KINDS if kind in given):
            own = given[kind]
            if isinstance(own, Mapping):
                for name, value in own.items():
                    values[items.find(net, {kind: [name]}, what)] = _number(value, name, what)
            elif _is_attribute(own):
                _from_attribute(net, own, {kind: kinds[kind]}, what)
            else:
                kinds[kind][:] = _number(own, kind, what)
        for name in given.keys() - set(KINDS):
            values[items.find(net, [name], what)] = _number(given[name], name, what)
    return None if (values == 1).all() else values


def _from_attribute(net: Network, name: str, kinds: dict[str, Floats], what: str) -> None:
    for kind, own in net.item_attribute(name, list(kinds)).items():
        if what == "weights" and own is net.availability.get(kind):
            with np.errstate(divide="ignore"):
                own = -np.log(own) + 0.0
        kinds[kind][:] = np.where(np.isnan(own), 1, own)


def _number(value: object, name: object, what: str) -> float:
    value = math.inf if isinstance(value, str) and value == "inf" else value
    subject = f"{quoted(name)} in {what}"
    size: Any = abs(value) if isinstance(value, Real) else 0
    if limits.MAGNITUDE < size < math.inf:
        raise InputError(f"{subject} is past the limit of {limits.MAGNITUDE:g}.")
    return real(subject, value, 0, math.inf, "a number, 0 or more")


def _by_kind(net: Network, values: Floats) -> dict[str, Floats]:
    ends = len(net.risks), len(net.risks) + len(net.links)
    return dict(zip(KINDS, np.split(values, ends), strict=True))


def _require(net: Network, values: Floats, fit: Any, noun: str, wanted: str) -> None:
    for item in where(~fit).tolist():
        kind, name = items.describe(net, item)
        raise InputError(
            f"the {noun} of {kind} {quoted(name)} is {values[item]:g}, and must be {wanted}."
        )
