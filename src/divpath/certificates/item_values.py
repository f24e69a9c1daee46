"""The checker's own reading of ``weights`` and ``capacities``: a number for each item."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from divpath.certificates.claim import known_keys, not_negative, positions, require
from divpath.certificates.demands import named_items
from divpath.core.arrays import Floats
from divpath.core.network import Network

KINDS = ("risks", "links", "nodes")


def read_values(net: Network, query: Mapping[str, Any], key: str) -> Floats | None:
    """For the risks, then the links, then the nodes. Return None if the query has none."""
    if query.get(key) is None:
        return None
    known_keys(query[key], KINDS, f'"{key}"')
    parts = []
    for kind in KINDS:
        ids = getattr(net, kind)
        given = query[key].get(kind, {})
        if isinstance(given, dict):
            part = np.ones(len(ids))
            named = positions(ids, list(given), kind[:-1], f'"{key}"')
            part[named] = [_number(value, key) for value in given.values()]
        else:
            part = np.full(len(ids), _number(given, key))
        parts.append(part)
    values = np.concatenate(parts)
    if key == "capacities":
        are_integers = np.isfinite(values).all() and (values % 1 == 0).all()
        require(are_integers, "a capacity is a whole number.")
    return values


def total(net: Network, values: Floats | None, named: Mapping[str, Any]) -> float:
    """Return the sum over some items, given as in a cut. Without values, their number."""
    risks, links, nodes = named_items(net, named, "a list of items")
    if values is None:
        return len(risks) + len(links) + len(nodes)
    first_link = len(net.risks)
    first_node = len(net.risks) + len(net.links)
    return math.fsum(
        values[np.concatenate([risks, links + first_link, nodes + first_node])].tolist()
    )


def _number(value: Any, key: str) -> float:
    return math.inf if value == "inf" else not_negative(value, key)
