"""An *item* is a risk, a link or a node: what paths may not share, and what a cut is made of.

Items are numbered risks first, then links, then nodes.
"""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Literal, TypedDict

import numpy as np

from divpath.core.arrays import Ints, Mask, ints, mask_of
from divpath.core.errors import InputError, listing, quoted, require_choice, suggestion
from divpath.core.network import Network

Kind = Literal["risk", "link", "node"]


class Items(TypedDict):
    """Items by their ids: a cut, or what paths share or avoid."""

    risks: list[str]
    links: list[str]
    nodes: list[str]


def describe(net: Network, item: int) -> tuple[Kind, str]:
    """Return an item's kind and id."""
    risks, links = len(net.risks), len(net.links)
    if item < risks:
        return "risk", net.risks[item]
    if item < risks + links:
        return "link", net.links[item - risks]
    return "node", net.nodes[item - risks - links]


def by_kind(net: Network, items: Ints) -> tuple[Ints, Ints, Ints]:
    """Return the positions of the risks, of the links and of the nodes among these items."""
    items = np.sort(items)
    first_link = len(net.risks)
    first_node = len(net.risks) + len(net.links)
    a, b = items.searchsorted([first_link, first_node]).tolist()
    return ints(items[:a]), ints(items[a:b] - first_link), ints(items[b:] - first_node)


def named(net: Network, items: Ints) -> Items:
    risks, links, nodes = by_kind(net, items)
    return Items(
        risks=net.risks.take(risks), links=net.links.take(links), nodes=net.nodes.take(nodes)
    )


def links_of(net: Network, items: Ints) -> Mask:
    """Mark the links that fail if these items do."""
    if not len(items):
        return np.zeros(len(net.links), np.bool_)
    risks, links, nodes = by_kind(net, items)
    lost = net.risk_sets.gather(risks), links, net.links_at.gather(nodes)
    return mask_of(np.concatenate(lost), len(net.links))


def find(net: Network, names: object, what: str) -> Ints:
    """Return the items that a user names: a list of ids or labels, or lists by kind as in a cut."""
    if names is None or (isinstance(names, tuple) and not names):
        return ints([])
    if not isinstance(names, Mapping):
        return np.unique(ints([_of_any_kind(net, name, what) for name in listed(names)]))
    found = []
    for key, some in names.items():
        require_choice(f"a key of {what}", key, ("nodes", "links", "risks"))
        found += [_of_kind(net, key[:-1], name) for name in listed(some)]
    return np.unique(ints(found))


def listed(names: object) -> list[object]:
    """Return the names as a list. A single name becomes a list of one."""
    if isinstance(names, Iterable) and not isinstance(names, str):
        return list(names)
    return [] if names is None else [names]


def _of_kind(net: Network, kind: str, name: object) -> int:
    if kind == "node":
        return len(net.risks) + len(net.links) + net.find_node(name)
    ids, first = (net.risks, 0) if kind == "risk" else (net.links, len(net.risks))
    if (position := ids.position(str(name))) >= 0:
        return first + position
    folded = str(name).strip().casefold()
    found = [position for position, own in enumerate(ids) if own.casefold() == folded]
    if len(found) != 1:
        raise InputError(f"there is no {kind} {quoted(name)}.{suggestion(name, ids)}")
    return first + found[0]


def _of_any_kind(net: Network, name: object, what: str) -> int:
    """Find an item by its exact id or label or, failing that, in another letter case.

    A name that fits items of two kinds is an error.
    """
    text = str(name)
    labels = [label for label in net.labels or () if label]
    kinds = {"node": net.nodes, "link": net.links, "risk": net.risks}
    fitting = [k for k, ids in kinds.items() if text in ids or (k == "node" and text in labels)]
    if not fitting:
        for kind in kinds:
            with suppress(InputError):
                _of_kind(net, kind, name)
                fitting.append(kind)
    if len(fitting) > 1:
        raise InputError(
            f"{what} names {quoted(name)}, which is {' and '.join('a ' + k for k in fitting)}. "
            f'Say which, as in "{fitting[0]}:{text}"; '
            f'in Python, {{"{fitting[0]}s": [{quoted(name)}]}}.'
        )
    if not fitting:
        known = [*labels[:6000], *(own for ids in kinds.values() for own in ids[:4500])]
        hint = suggestion(name, known) or f" The nodes are {listing(net.nodes)}."
        raise InputError(f"{what} names {quoted(name)}, which is no node, link or risk.{hint}")
    return _of_kind(net, fitting[0], name)
