"""What a map shows, whether Matplotlib or TikZ draws it."""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from divpath.core.arrays import Floats
from divpath.core.errors import InputError
from divpath.core.geometry import circle
from divpath.core.network import Network
from divpath.display.wording import amount, demand_ends
from divpath.hazards import locate_disk

Labels = bool | str | Sequence[str] | Mapping[str, object]

NAMED_NODES = 60  # If there are at most this many nodes, all of them get their names.
KEYED = 8  # The most paths, or failures, that the legend lists one by one.
ALONG_A_LINK = (0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8)  # where its label may stand, the best first
LINE_WIDTH = 30  # A longer label of a link is broken into lines of this many characters.


@dataclass(frozen=True)
class Style:
    """What is written on a map. See `divpath.plots.draw`."""

    link_labels: Labels = False
    labels: bool | Literal["all"] = True
    title: bool | str = True
    legend: bool = True

    def title_or(self, usual: str) -> str:
        """Return the title to write, where ``usual`` is the one that the picture has by default."""
        if isinstance(self.title, str):
            return self.title
        return usual if self.title else ""


class Failure(NamedTuple):
    """A risk, a link or a node to highlight. A disk has its outline too."""

    name: str
    links: Sequence[int] = ()
    node: int | None = None
    outline: Floats | None = None


def terminals(net: Network, answer: Mapping[str, Any]) -> list[int]:
    """Return the ends of the answer's demands or, without an answer, the network's own."""
    ends = [end for pair in demand_ends(answer.get("query") or {}) for end in pair]
    ends = ends or [end for end in (net.source, net.target) if end is not None]
    return [net.nodes.position(end) for end in dict.fromkeys(ends)]


def named_nodes(net: Network, terminals: list[int], passed: list[str], style: Style) -> list[int]:
    """Return the nodes to name: the terminals, those that paths pass, and the others if they are
    few.
    """
    if not style.labels:
        return []
    nodes = [*terminals, *net.nodes.positions(passed).tolist()]
    if len(net.nodes) <= NAMED_NODES or style.labels == "all":
        nodes += range(len(net.nodes))
    return list(dict.fromkeys(nodes))


def path_name(net: Network, number: int, path: Mapping[str, Any]) -> str:
    """Return what the legend calls a path."""
    if "length" in path:
        return f"path {number}: {amount(net, path['length'])}"
    return f"path {number}"


def marked_items(answer: Mapping[str, Any]) -> tuple[str, Mapping[str, list[str]]]:
    """Return the items that the paths share, or else the cut, with the word for them."""
    role = "shared" if any((answer.get("shared") or {}).values()) else "cut"
    return role, answer.get(role) or {}


def failures(net: Network, named: Mapping[str, list[str]]) -> list[Failure]:
    """Return the risks, links and nodes of these ids, in that order."""
    risks = named.get("risks", [])
    found = []
    for risk in risks:
        links = net.risk_sets.row(net.risks.position(risk)).tolist()
        disk = locate_disk(net, risk) if len(risks) <= KEYED else None
        if disk:
            outline = circle(np.array(disk.centre), disk.radius, net.geographic)
            found.append(Failure(f"{risk}, near {disk.near}", links, outline=outline))
        else:
            found.append(Failure(f"risk {risk}", links))
    for link in named.get("links", ()):
        found.append(Failure(f"link {link}", [net.links.position(link)]))
    for node in map(net.nodes.position, named.get("nodes", ())):
        found.append(Failure(f"node {net.label(node)}", node=node))
    return found


def link_texts(net: Network, what: Labels) -> list[str]:
    """Return the label of each link; or no texts at all, if none are wanted."""
    if isinstance(what, Mapping):
        return [str(what.get(link, "")) for link in net.links]
    if not what:
        return []
    if isinstance(what, list | tuple):
        parts = zip(*(_column(net, name) for name in what), strict=True)
        return ["\n".join(filter(None, own)) for own in parts]
    return _column(net, what if isinstance(what, str) else "id")


def _column(net: Network, name: object) -> list[str]:
    if not isinstance(name, str):
        raise InputError(f'link_labels lists names, such as "length" and "risks", not {name!r}.')
    if name == "id":
        return list(net.links)
    if name == "risks":
        texts = (", ".join(risks) for risks in net.risks_of.values())
        return [textwrap.fill(text, LINE_WIDTH, break_on_hyphens=False) for text in texts]
    return [f"{value:.5g}" for value in net.attribute(name).tolist()]


def along(line: Floats, share: float) -> Floats:
    """Return the point of a line at this share of the way through its list of points."""
    steps = np.arange(len(line))
    return np.array([np.interp(share * steps[-1], steps, values) for values in line.T])
