"""A small network that can be edited: what families build, searches vary and shrinking trims.

Nothing here iterates over a set of names, whose order would differ from process to process.
"""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any

from divpath.core.darts import link_of
from divpath.core.faces import some_plane
from divpath.core.network import Network

Corner = tuple[str, str]  # at a node, the gap just before a link in its ring


@dataclass
class Sketch:
    """A network in plain dictionaries, to be edited.

    The *ring* of a node lists its links. If the sketch is ``plane``, each ring is in clockwise
    order, and all edits but `join` keep the sketch plane.
    """

    directed: bool = False
    plane: bool = False
    source: str = "s"
    target: str = "t"
    rings: dict[str, list[str]] = field(default_factory=dict)  # the links of each node
    ends: dict[str, tuple[str, str]] = field(default_factory=dict)  # the two nodes of each link
    lengths: dict[str, float] = field(default_factory=dict)
    risks: dict[str, list[str]] = field(default_factory=dict)
    attributes: dict[str, Any] = field(default_factory=dict)  # never edited, so copies share them

    @classmethod
    def of(cls, net: Network, plane: bool) -> "Sketch":
        """Return the network between its own terminals, without self-loops and coordinates."""
        sketch = cls(net.directed, plane, str(net.source), str(net.target))
        embedding = net.derived(some_plane) if plane else None
        for node, name in enumerate(net.nodes):
            links = link_of(embedding.rotation.row(node)) if embedding else net.links_at.row(node)
            sketch.rings[name] = net.links.take(links)
        tails, heads = net.nodes.take(net.tails), net.nodes.take(net.heads)
        for link, u, v, length in zip(net.links, tails, heads, net.lengths.tolist(), strict=True):
            if u != v:
                sketch.ends[link] = (u, v)
                sketch.lengths[link] = length
        for at, risk in enumerate(net.risks):
            hit = net.links.take(net.risk_sets.row(at))
            sketch.risks[risk] = [link for link in hit if link in sketch.ends]
        links = net.to_dict()["links"]
        sketch.attributes = {row["id"]: row["attributes"] for row in links if "attributes" in row}
        return sketch

    def network(self, name: str) -> Network:
        """Build the network. A link that an edit added gets the attributes of the first link."""
        first = next(iter(self.attributes.values()), None)
        rings: dict[str, list[str]] = {self.source: [], self.target: []}
        rings |= {node: ring for node, ring in self.rings.items() if ring}
        document: dict[str, Any] = {
            "format": "divpath/1",
            "name": name,
            "directed": self.directed,
            "source": self.source,
            "target": self.target,
            "nodes": [{"id": node} for node in rings],
            "links": [
                {"id": link, "source": u, "target": v, "length": self.lengths[link]}
                | ({"attributes": self.attributes.get(link, first)} if first else {})
                for link, (u, v) in self.ends.items()
            ],
            "risks": [{"id": risk, "links": links} for risk, links in self.risks.items() if links],
        }
        return Network.from_dict(document | ({"rotation": rings} if self.plane else {}))

    def copy(self) -> "Sketch":
        return replace(
            self,
            rings={node: list(ring) for node, ring in self.rings.items()},
            ends=dict(self.ends),
            lengths=dict(self.lengths),
            risks={risk: list(links) for risk, links in self.risks.items()},
        )

    def other(self, link: str, node: str) -> str:
        """Return the link's other end."""
        u, v = self.ends[link]
        return v if node == u else u

    def faces(self) -> list[list[Corner]]:
        """Return the faces of the embedding, each as the corners on a walk around it."""
        after = {
            (node, ring[at - 1]): link
            for node, ring in self.rings.items()
            for at, link in enumerate(ring)
        }
        faces = []
        left = dict.fromkeys(after)
        while left:
            face = []
            corner = next(iter(left))
            while corner in left:
                del left[corner]
                face.append(corner)
                node = self.other(corner[1], corner[0])
                corner = node, after[node, corner[1]]
            faces.append(face)
        return faces

    def node(self) -> str:
        """Add a node, and return its id."""
        node = _unused("v", self.rings)
        self.rings[node] = []
        return node

    def join(self, u: str, v: str, length: float = 1) -> str:
        """Add a link, last in the rings of both its nodes, and return its id."""
        link = _unused("e", self.ends)
        self.ends[link] = (u, v)
        self.lengths[link] = length
        self.rings.setdefault(u, []).append(link)
        self.rings.setdefault(v, []).append(link)
        return link

    def chord(self, one: Corner, other: Corner) -> str:
        """Add a link between two corners of one face, at different nodes."""
        link = self.join(one[0], other[0])
        for node, before in (one, other):
            ring = self.rings[node]
            ring.insert(ring.index(before), ring.pop())
        return link

    def split(self, node: str, first: int, last: int) -> str:
        """Move a stretch of a node's ring to a new node, which a new link ties to the old."""
        ring = self.rings[node]
        new = self.node()
        self.rings[new], ring[first:last] = ring[first:last], []
        self._reattach(self.rings[new], node, new)
        link = self.join(node, new)
        ring.insert(first, ring.pop())
        return link

    def tie(self, links: Iterable[str]) -> None:
        """Add a risk that holds these links."""
        self.risks[_unused("r", self.risks)] = list(dict.fromkeys(links))

    def remove(self, link: str) -> None:
        for node in self.ends.pop(link):
            self.rings[node].remove(link)
        del self.lengths[link]
        for links in self.risks.values():
            if link in links:
                links.remove(link)

    def contract(self, link: str) -> None:
        """Merge a link's nodes, unless they are the terminals.

        If the node that goes has one other link, that takes over this one's length and risks.
        """
        terminals = self.source, self.target
        gone, kept = sorted(self.ends[link], key=lambda v: (v in terminals, len(self.rings[v])))
        if gone in terminals:
            return
        for twin in list(self.rings[gone]):
            if twin != link and kept in self.ends[twin]:
                self.remove(twin)
        ring = self.rings[gone]
        moved = ring[ring.index(link) + 1 :] + ring[: ring.index(link)]
        if len(moved) == 1:
            self.lengths[moved[0]] += self.lengths[link]
            for links in self.risks.values():
                if link in links and moved[0] not in links:
                    links.append(moved[0])
        at = self.rings[kept].index(link)
        self.remove(link)
        self.rings[kept][at:at] = moved
        self._reattach(moved, gone, kept)
        del self.rings[gone]

    def _reattach(self, links: Iterable[str], old: str, new: str) -> None:
        for link in links:
            u, v = self.ends[link]
            self.ends[link] = (new, v) if u == old else (u, new)


def _unused(prefix: str, taken: Collection[str]) -> str:
    names = (f"{prefix}{n}" for n in count(len(taken) + 1))
    return next(name for name in names if name not in taken)
