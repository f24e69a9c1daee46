"""The network: nodes, links and risks, as arrays over integer positions."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np

from divpath.core import lookup, tables
from divpath.core.arrays import Floats, Ints, Sets, where
from divpath.core.darts import link_of, reverse
from divpath.core.errors import counted, quoted
from divpath.core.headings import split_unit
from divpath.core.ids import Ids
from divpath.core.origin import Origin

T = TypeVar("T")


class Arcs(NamedTuple):
    """Adjacency lists, in compressed sparse row form.

    For each ``i`` from ``start[v]`` up to ``start[v + 1]``, the dart ``dart[i]`` leads from node v
    to node ``to[i]``. `divpath.core.darts` says what a dart is.
    """

    start: Ints
    dart: Ints
    to: Ints

    @classmethod
    def of(cls, ends: Ints, darts: Ints, nodes: int) -> "Arcs":
        """Return the graph of the given darts, where dart d leaves ``ends[d]`` for
        ``ends[d ^ 1]``.
        """
        start, ordered = Sets.grouped(ends[darts], darts, nodes)
        return cls(start, ordered, ends[reverse(ordered)])


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Network:
    """An immutable network with shared risks. Parallel links and self-loops are legal.

    Get one from `divpath.read`, `from_dict` or `from_networkx`. The attributes that are not listed
    here serve the package and may change.

    Attributes
    ----------
    name
        What the source calls it, or else the file's name.
    directed
        Whether links are one-way.
    nodes, links, risks
        Sequences of ids.
    source, target
        The default terminals, or None.
    link_ends, link_lengths
        Dictionaries from each link to its pair of end nodes, and to its length.
    arcs
        The ways in which a path may take a link, each as (link, tail, head). An undirected link
        has two arcs, a directed link has one, and a self-loop has none.
    arcs_from, arcs_to, arcs_of
        Dictionaries from each node to the arcs that leave it and that enter it, and from each
        link to its arcs.
    links_of, risks_of
        Dictionaries from each risk to the links that fail with it, and from each link to its risks.

    Examples
    --------
    >>> import divpath
    >>> net = divpath.read("topohub:sndlib/polska")
    >>> len(net.nodes), net.links[0], net.directed
    (12, 'Gdansk-Warsaw', False)
    >>> net.link_lengths["Gdansk-Warsaw"], net.arcs_of["Gdansk-Warsaw"][1]
    (273.93, ('Gdansk-Warsaw', 'Warsaw', 'Gdansk'))
    """

    name: str = ""
    directed: bool = False
    nodes: Ids
    links: Ids
    risks: Ids
    source: str | None = None
    target: str | None = None

    ends: Ints  # (2 * links,) the node that each dart leaves
    lengths: Floats  # (links,)
    length_name: str = "hops"  # "hops", "coordinates", or the attribute that held the lengths
    length_unit: str = ""  # "km" where that is known
    attributes: Mapping[str, Floats] = field(default_factory=dict)  # (links,), NaN where missing
    node_attributes: Mapping[str, Floats] = field(default_factory=dict)  # likewise
    risk_attributes: Mapping[str, Floats] = field(default_factory=dict)
    # The chance of being up, by "links", "nodes" or "risks": one each, NaN where it is not given.
    availability: Mapping[str, Floats] = field(default_factory=dict)
    risk_links: Sets  # the links that each risk lists; `risk_sets` has all that fail with it
    risk_nodes: Sets
    labels: Sequence[str | None] | None = None
    sites: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # the node ids of each site
    xy: Floats | None = None  # (nodes, 2), NaN where a node has no coordinates
    geographic: bool = False
    projection: str = ""  # the name of the plane's coordinate system, if the source states it
    plane_unit: str = ""  # and its unit
    courses: Mapping[int, Floats] = field(default_factory=dict)  # link: its line, end to end
    overlaps: tuple[tuple[str, str, str], ...] = ()  # links on one course, and for how long
    rotation: Sets | None = None  # per node, its darts clockwise, if given; no self-loops

    hazards: tuple[Mapping[str, Any], ...] = ()  # the generators that added risks, with arguments
    read_options: Mapping[str, Any] = field(default_factory=dict)  # the keywords of `read`
    origin: Origin = field(default_factory=Origin)  # what was read, and what was not
    warnings: tuple[str, ...] = ()  # about the input; every result repeats them

    _derived: dict[Any, Any] = field(default_factory=dict, init=False)

    def __post_init__(self) -> None:
        attributes = self.attributes, self.node_attributes, self.risk_attributes
        columns = [column for table in attributes for column in table.values()]
        for array in (self.ends, self.lengths, self.xy, *columns):
            if array is not None:
                array.flags.writeable = False

    def __repr__(self) -> str:
        sizes = {"node": self.nodes, "link": self.links, "risk": self.risks}
        counts = ", ".join(counted(len(ids), noun) for noun, ids in sizes.items())
        if self.directed:
            counts += ", directed"
        return f"<Network {quoted(self.name)}: {counts}>"

    def _repr_html_(self) -> str:
        from divpath.display import notebook

        return notebook.network(self)

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__} | {"_derived": {}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update({"node_attributes": {}, "risk_attributes": {}, "sites": {}} | state)
        self.__post_init__()

    @classmethod
    def from_dict(cls, document: Mapping[str, Any]) -> "Network":
        """Build a network from the ``divpath/1`` form.

        Parameters
        ----------
        document
            The form, as `json.load` or `to_dict` gives it.

        Returns
        -------
        Network

        Raises
        ------
        InputError
            If the form is not valid. The message names the entry.

        Examples
        --------
        >>> Network.from_dict({
        ...     "format": "divpath/1",
        ...     "nodes": [{"id": "a"}, {"id": "b"}],
        ...     "links": [{"id": "e", "source": "a", "target": "b", "attributes": {"delay": 3}}],
        ... })
        <Network "": 2 nodes, 1 link, 0 risks>
        """
        from divpath.io.building.document import from_document

        return from_document(document)

    def to_dict(self) -> dict[str, Any]:
        """Return the network as plain data.

        Returns
        -------
        dict
            The ``divpath/1`` form, ready for `json.dump`.

        Examples
        --------
        >>> import divpath
        >>> divpath.read("topohub:sndlib/polska").to_dict()["nodes"][0]
        {'id': 'Gdansk', 'x': 18.6, 'y': 54.2}
        """
        from divpath.io.building.forms import to_document

        return to_document(self)

    @classmethod
    def from_networkx(cls, graph: Any) -> "Network":
        """Build a network from a NetworkX graph. `divpath.read` does so too, with options.

        Parameters
        ----------
        graph
            A graph of any kind. Its nodes become strings.

        Returns
        -------
        Network

        Raises
        ------
        InputError
            If two nodes give the same string, or a length or coordinate is not valid.

        Examples
        --------
        >>> import networkx as nx
        >>> Network.from_networkx(nx.Graph([(1, 2, {"srlg": "duct"}), (2, 3)]))
        <Network "": 3 nodes, 2 links, 1 risk>
        """
        from divpath.io.formats.networkx_graphs import from_graph

        return from_graph(graph)

    def to_networkx(self) -> Any:
        """Return the network as a graph that `from_networkx` turns back into this.

        Returns
        -------
        networkx.MultiGraph or networkx.MultiDiGraph
            Its edges are keyed by link id, and hold the lengths, attributes and risks.

        Examples
        --------
        >>> import divpath
        >>> divpath.read("topohub:sndlib/polska").to_networkx().number_of_edges()
        18
        """
        from divpath.io.formats.networkx_graphs import to_graph

        return to_graph(self)

    @cached_property
    def link_ends(self) -> dict[str, tuple[str, str]]:
        return tables.link_ends(self)

    @cached_property
    def link_lengths(self) -> dict[str, float]:
        return tables.link_lengths(self)

    @cached_property
    def arcs(self) -> list[tables.Arc]:
        return tables.arcs(self)

    @cached_property
    def arcs_of(self) -> dict[str, list[tables.Arc]]:
        return tables.arcs_by(self, 0)

    @cached_property
    def arcs_from(self) -> dict[str, list[tables.Arc]]:
        return tables.arcs_by(self, 1)

    @cached_property
    def arcs_to(self) -> dict[str, list[tables.Arc]]:
        return tables.arcs_by(self, 2)

    @cached_property
    def links_of(self) -> dict[str, list[str]]:
        return tables.links_of_risks(self)

    @cached_property
    def risks_of(self) -> dict[str, list[str]]:
        return tables.risks_of_links(self)

    @property
    def tails(self) -> Ints:
        return self.ends[0::2]

    @property
    def heads(self) -> Ints:
        return self.ends[1::2]

    @cached_property
    def incident(self) -> Arcs:
        """Every link, in both directions. Self-loops are left out, here and in the next two."""
        return Arcs.of(self.ends, where(np.repeat(self.tails != self.heads, 2)), len(self.nodes))

    @cached_property
    def outgoing(self) -> Arcs:
        """The darts that a path may use."""
        return self._one_way(0) if self.directed else self.incident

    @cached_property
    def incoming(self) -> Arcs:
        """The reverses of the darts that a path may use, to search backwards from a target."""
        return self._one_way(1) if self.directed else self.incident

    def _one_way(self, side: int) -> Arcs:
        return Arcs.of(self.ends, 2 * where(self.tails != self.heads) + side, len(self.nodes))

    @cached_property
    def links_at(self) -> Sets:
        """For each node, its links other than self-loops."""
        return Sets(self.incident.start, link_of(self.incident.dart))

    @cached_property
    def risk_sets(self) -> Sets:
        """The links that fail with each risk: those that it lists, and those at its nodes."""
        hit, nodes = self.risk_links, self.risk_nodes
        if len(nodes.members):
            owners = np.repeat(nodes.owners, self.links_at.sizes[nodes.members])
            hit = Sets.grouped(
                np.concatenate([hit.owners, owners]),
                np.concatenate([hit.members, self.links_at.gather(nodes.members)]),
                hit.rows,
            )
        return hit.distinct(len(self.links))

    def derived(self, compute: Callable[["Network"], T]) -> T:
        """Return ``compute(self)``, which is computed once and then shared by all queries."""
        if compute not in self._derived:
            self._derived[compute] = compute(self)
        value: T = self._derived[compute]
        return value

    def with_risks(self, ids: Sequence[str], links: Sets, nodes: Sets | None = None) -> "Network":
        """Return a new network with these risks after its own. The ids must be new."""
        availability = dict(self.availability)
        gaps = np.full(len(ids), np.nan)
        if "risks" in availability:
            availability["risks"] = np.append(availability["risks"], gaps)
        return replace(
            self,
            availability=availability,
            risk_attributes={name: np.append(v, gaps) for name, v in self.risk_attributes.items()},
            risks=Ids([*self.risks, *ids]),
            risk_links=Sets.joined([self.risk_links, links]),
            risk_nodes=Sets.joined([self.risk_nodes, nodes or Sets.empty(len(ids))]),
        )

    def attribute(self, name: str) -> Floats:
        """Return the value of a numeric attribute on each link.

        Parameters
        ----------
        name
            An attribute, "length" or "hops", in any letter case. A unit in the heading may be left
            out: "delay" finds "Delay (ms)".

        Returns
        -------
        numpy.ndarray
            One value for each link, in the order of ``links``.

        Raises
        ------
        InputError
            If no attribute or several have this name, or some link lacks it.

        Examples
        --------
        >>> import divpath
        >>> net = divpath.read("topohub:sndlib/polska")
        >>> float(net.attribute("Hops").sum()), net.attribute_name("Length"), net.unit_of("length")
        (18.0, 'length', 'km')
        """
        return lookup.attribute(self, name)

    def item_attribute(
        self, name: str, kinds: Sequence[str] = ("risks", "links", "nodes")
    ) -> dict[str, Floats]:
        """Return the values of a numeric attribute on risks, links and nodes.

        Parameters
        ----------
        name
            An attribute or "availability", spelt as for `attribute`.
        kinds
            Those of "risks", "links" and "nodes" to look among.

        Returns
        -------
        dict
            For each kind that has the attribute, one value for each of its ids, in their order.
            A value that is not given is NaN.

        Raises
        ------
        InputError
            If none of the kinds has the attribute, or the name fits several.

        Examples
        --------
        >>> import divpath, networkx as nx
        >>> graph = nx.path_graph(3)
        >>> graph.nodes[1]["Cost (EUR)"] = 40
        >>> divpath.read(graph).item_attribute("cost")
        {'nodes': array([nan, 40., nan])}
        """
        return lookup.item_attribute(self, name, kinds)

    def attribute_name(self, name: str) -> str:
        """Return the name under which `attribute` finds ``name``: "length", "hops", or a stored
        one.
        """
        return lookup.attribute_name(self, name)

    def unit_of(self, name: str) -> str:
        """Return the unit of an `attribute`, as its heading states it, or "" if that is
        not known.
        """
        stored = self.attribute_name(name)
        if stored in ("length", self.length_name):
            return self.length_unit or split_unit(self.length_name)[1]
        return split_unit(stored)[1]

    @property
    def _map_unit(self) -> str:
        """The unit of distances between coordinates, and so of disks, or "" if it is not known."""
        drawn = self.length_unit if self.length_name == "coordinates" else ""
        return "km" if self.geographic else self.plane_unit or drawn

    def label(self, node: int) -> str:
        """Return a node's name for display: its label if it has one, and otherwise its id."""
        return (self.labels[node] if self.labels else None) or self.nodes[node]

    def find_node(self, name: object) -> int:
        """Return the position of the node with this id or label.

        An id comes before a label, and an exact match before one in another letter case.
        """
        return lookup.node(self, name)
