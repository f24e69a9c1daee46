"""Helpers with which our gadgets read their command-line words and build their networks."""

import cmath
import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

from divpath.core.errors import InputError, quoted
from divpath.core.network import Network

LANES = (0, 1)  # A *double link* is two lanes, each with a node in its middle.


class NetworkBuilder:
    """Puts a gadget's network together. A link is called "tail-head"."""

    def __init__(self) -> None:
        self._nodes: dict[str, dict[str, Any]] = {}
        self._links: list[dict[str, Any]] = []
        self._risks: dict[str, list[str]] = {}

    def place(self, node: str, x: float, y: float) -> None:
        self._nodes[node] = {"id": node, "x": x, "y": y}

    def place_around(self, centre: str, nodes: Sequence[str]) -> None:
        """Place a node at the origin, and others on a circle around it, clockwise from the left."""
        self.place(centre, 0, 0)
        for position, node in enumerate(nodes):
            point = cmath.rect(1, math.pi - 2 * math.pi * (position - 0.5) / len(nodes))
            self.place(node, round(point.real, 3), round(point.imag, 3))

    def link(self, tail: str, head: str, length: float = 1) -> str:
        for node in (tail, head):
            self._nodes.setdefault(node, {"id": node})
        name = f"{tail}-{head}"
        self._links.append({"id": name, "source": tail, "target": head, "length": length})
        return name

    def colored_link(self, tail: str, head: str, colors: Iterable[str] = ()) -> None:
        """Add a link with these colours. If there are none, it gets a colour of its own."""
        name = self.link(tail, head)
        for color in list(colors) or [f"own-{name}"]:
            self._risks.setdefault(color, []).append(name)

    def build(
        self, name: str, directed: bool, source: str | None = "s", target: str | None = "t"
    ) -> Network:
        heading = {"name": name, "directed": directed, "source": source, "target": target}
        risks = [{"id": color, "links": links} for color, links in self._risks.items()]
        lists = {"nodes": list(self._nodes.values()), "links": self._links, "risks": risks}
        return Network.from_dict({"format": "divpath/1", **heading, **lists})


def lanes(name: str) -> tuple[str, str]:
    """Return the names of the two middle nodes of a double link."""
    return name, f"{name}'"


def names_in(word: str, what: str, sizes: Sequence[int] = ()) -> tuple[str, ...]:
    """Return the distinct names between a word's commas.

    Other punctuation is kept for our own ids.
    """
    names = tuple(word.split(","))
    plain = all(re.fullmatch(r"\w+", name) for name in names)
    if not plain or len(set(names)) < len(names) or (sizes and len(names) not in sizes):
        raise InputError(
            f"{quoted(word)} is not {what}: different names of letters and digits, "
            "with commas between them."
        )
    return names


def require_alpha(alpha: float) -> None:
    if not 0 <= alpha < 1:
        raise InputError(
            f"alpha must be at least 0 and below 1, not {alpha!r}. At 1 the problem is easy, and "
            "yes- and no-instances cost the same."
        )
