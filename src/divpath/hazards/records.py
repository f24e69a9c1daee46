"""Helpers for all hazard generators: protected nodes, unused risk ids, and hazard records."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from divpath.core.arguments import require_network
from divpath.core.arrays import Sets
from divpath.core.network import Network


def protected_nodes(net: Network, protect: Any) -> list[int]:
    """Return the positions of the nodes that ``protect`` names by id or label, without repeats.

    A single name need not be in a list.
    """
    require_network(net)
    if isinstance(protect, str) or not isinstance(protect, Iterable):
        protect = [] if protect is None else [protect]
    return list(dict.fromkeys(map(net.find_node, protect)))


def named(net: Network, nodes: Sequence[int]) -> str:
    """List the nodes for a note, as in "Madrid or Stockholm"."""
    names = [net.label(node) for node in nodes[:6]]
    if len(nodes) > len(names):
        names.append(f"{len(nodes) - len(names):,} more")
    return " or ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def fresh(net: Network, names: Iterable[str]) -> list[str]:
    """Return the names as unused risk ids, adding "#2", "#3" and so on to those that are taken."""
    taken = set(net.risks)
    ids = []
    for stem in names:
        name, copy = stem, 1
        while name in taken:
            copy += 1
            name = f"{stem}#{copy}"
        taken.add(name)
        ids.append(name)
    return ids


def recorded(
    net: Network, ids: Sequence[str], links: Sets, nodes: Sets | None, **record: Any
) -> Network:
    """Return a copy of ``net`` with the new risks, and with the record of how they were made."""
    return replace(net.with_risks(ids, links, nodes), hazards=(*net.hazards, record))
