"""A piece of a network, and what disjoint paths can do inside it. See ``docs/parts.md``."""

from collections.abc import Iterable
from typing import Literal

from divpath.core.arguments import require_network, whole
from divpath.core.errors import InputError, counted, quoted, require_choice
from divpath.core.network import Network
from divpath.display import html, notebook
from divpath.gadgets.part_search import PartSearch
from divpath.gadgets.passage import GivenPassage, Passage, in_order
from divpath.gadgets.passage_table import Passages

MOST_PORTS = 200


class Part:
    """A network with *ports*: nodes with one link each, where other networks would be attached.

    A *passage* gives each path the pairs of ports that it joins inside the part: none, one or
    several. Order never matters. In a directed part, a port's link tells whether it is an entry or
    an exit. Each path is simple, so it passes no node twice, even if it enters the part again.

    Parameters
    ----------
    net : Network
        Its lengths and terminals are ignored.
    ports : iterable of str
        Nodes, by id or label.
    disjoint : {"link", "node"}
        The paths share no risk and no link; with "node", no node either.

    Raises
    ------
    InputError
        If a port is unknown, is listed twice, has not exactly one link, or is itself in a risk.

    Examples
    --------
    >>> import divpath, networkx as nx
    >>> star = divpath.read(nx.Graph([("x", "a", {"srlg": "duct"}), ("x", "b", {"srlg": "duct"}),
    ...                               ("x", "c"), ("x", "d")]))
    >>> part = Part(star, ["a", "b", "c", "d"])
    >>> part.allows([[("a", "b")], [("c", "d")]]), part.allows([[("a", "c")], [("b", "d")]])
    (True, False)
    >>> len(part.passages(k=2))
    8
    """

    def __init__(
        self, net: Network, ports: Iterable[object], *, disjoint: Literal["link", "node"] = "link"
    ) -> None:
        require_choice("disjoint", disjoint, ("link", "node"))
        self.net = require_network(net)
        self.disjoint = disjoint
        if isinstance(ports, str) or not isinstance(ports, Iterable):
            raise InputError(f"ports must be a list of nodes, not {quoted(ports)}.")
        self.ports = tuple(self._port(name) for name in ports)
        whole("the number of ports", len(self.ports), 0, MOST_PORTS)
        for position, port in enumerate(self.ports):
            if port in self.ports[:position]:
                raise InputError(f"the port {quoted(port)} is listed twice.")
        # Entries come before exits, so that a sorted pair of a directed part is in its direction.
        ranked = sorted(self.ports, key=lambda port: (not net.arcs_from[port], port))
        self._rank = {port: rank for rank, port in enumerate(ranked)}
        self._passages: dict[int, Passages] = {}

    def allows(self, passage: GivenPassage) -> bool:
        """Return whether disjoint paths can pass like this.

        Parameters
        ----------
        passage
            For each path, a list of the pairs of ports that it joins.

        Returns
        -------
        bool

        Raises
        ------
        InputError
            If it names something that is no port, or the part is too large to try every way.
        """
        return self._routes(self._in_order(passage)) is not None

    def passages(self, k: int = 2) -> Passages:
        """List everything that ``k`` disjoint paths can do, from passing not at all onwards.

        Parameters
        ----------
        k : int
            The number of paths.

        Returns
        -------
        Passages
            A sequence that shows itself as a table and a picture. Where those of two parts are
            equal, the parts can replace each other in any network.

        Raises
        ------
        InputError
            If the part is too large to try every way.
        """
        k = whole("k", k, 1, 1000)
        if k not in self._passages:
            self._passages[k] = Passages.of(self, k, self._search().passages(k))
        return self._passages[k]

    def __repr__(self) -> str:
        sizes = {"port": self.ports, "link": self.net.links, "risk": self.net.risks}
        return f"<Part: {', '.join(counted(len(ids), noun) for noun, ids in sizes.items())}>"

    def _repr_html_(self) -> str:
        title = html.paragraph(f"A part with the ports {', '.join(self.ports)}", strong=True)
        return title + notebook.picture(self.net, labels="risks")

    def _in_order(self, passage: GivenPassage) -> Passage:
        return in_order(passage, self._rank)

    def _routes(self, passage: Passage) -> list[list[str]] | None:
        return self._search().routes(passage)

    def _search(self) -> PartSearch:
        return PartSearch(self.net, list(self._rank), self.disjoint == "node")

    def _port(self, name: object) -> str:
        node = self.net.find_node(name)
        port = self.net.nodes[node]
        degree = len(self.net.links_at.row(node))
        if degree != 1:
            raise InputError(
                f"the port {quoted(port)} has {counted(degree, 'link')}, but must have one. "
                "Join a new node to it, and make that the port."
            )
        if node in self.net.risk_nodes.members:
            raise InputError(
                f"a risk holds the port {quoted(port)} itself, and so would reach outside the "
                "part. Let it hold the port's link."
            )
        return port
