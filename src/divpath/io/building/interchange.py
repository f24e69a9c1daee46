"""Graphs whose nodes and links carry named values: tables, NetworkX and most formats."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any

import numpy as np

from divpath.core.arrays import Ints
from divpath.core.errors import InputError, quoted
from divpath.core.headings import METRES, plain, split_unit
from divpath.core.ids import EndIds, Ids
from divpath.core.network import Network
from divpath.core.origin import FaultyColumn, Origin
from divpath.io.building import document, slips, unread
from divpath.io.building.draft import Draft
from divpath.io.building.fields import Fields
from divpath.io.building.lengths import UNMEASURED, with_stated_measure
from divpath.io.building.names import find, length_attribute, risk_kind
from divpath.io.building.risk_columns import chosen_columns, read_risks
from divpath.io.building.risk_lists import NO_RISK, decoded
from divpath.io.building.values import floats, identifier
from divpath.io.geo.attributes import courses_in, points_in, stated_system
from divpath.io.geo.crs import DEGREES, PLANE, System
from divpath.io.options import Options

CLOSES = " In pgRouting a negative cost closes the edge: delete it, or give a reverse_cost too."
WRAPPERS = {"data", "properties", "attrs", "attr_dict"}
ASIDES = {"tags", "attributes", "metadata", "props"}  # inner objects of which only risks are read


class Columns(Mapping[Any, Sequence[Any]]):
    """A list of rows, viewed as columns. An absent value, NaN and empty text all become None."""

    def __init__(self, rows: Sequence[Mapping[Any, Any]] = ()) -> None:
        self._rows = rows
        self._names = dict.fromkeys(chain.from_iterable(rows))

    def __getitem__(self, name: Any) -> list[Any]:
        if name not in self._names:
            raise KeyError(name)
        values = (row.get(name) for row in self._rows)
        # Only NaN differs from itself.
        return [None if isinstance(v, str | float) and (v == "" or v != v) else v for v in values]

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[Any]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


@dataclass(kw_only=True)
class AttributedGraph:
    """A graph as a reader found it. ``graph`` takes the top-level keys of ``divpath/1``."""

    nodes: Sequence[str]
    sources: Sequence[str] = ()
    targets: Sequence[str] = ()
    ends: Ints | None = None  # in place of the two above, as positions
    node_data: Mapping[Any, Sequence[Any]] = field(default_factory=dict)
    link_data: Mapping[Any, Sequence[Any]] = field(default_factory=dict)
    graph: Mapping[str, Any] = field(default_factory=dict)
    origin: Origin = field(default_factory=Origin)  # as far as the reader knows it
    decimal_marks: str = "."  # see `cells.numbers`
    node_lines: Sequence[int] = ()  # for messages
    link_lines: Sequence[int] = ()
    risk_lines: Sequence[int] = ()

    def network(self, options: Options) -> Network:
        """Build the network, with the record of what was read. `with_lengths` comes after this."""
        notes: list[str] = []
        nodes = Fields("node", self.node_data, self.node_lines, self.decimal_marks, notes)
        links = Fields("link", self.link_data, self.link_lines, self.decimal_marks, notes)
        of_nodes, of_links = (
            stated_system(data, self.graph.get("crs"), notes) for data in (nodes.data, links.data)
        )
        draft, system = self._nodes(nodes, of_nodes or of_links, options)
        link_risks, node_risks = chosen_columns(links, nodes, options.risk_columns)
        id_column = self.origin.ids or find(links.data, "link")
        length = length_attribute(links.data, options.length)
        courses = courses_in(links, of_links, system)
        self._links(draft, links, id_column, length, courses)

        faulty: list[FaultyColumn] = []
        for at, risk in enumerate(document.listed_risks(self.graph, notes, faulty)):
            try:
                draft.add_risk(*risk)
            except InputError as error:
                line = f"line {self.risk_lines[at]}: " if self.risk_lines else ""
                raise InputError(f"{line}{error}") from None
        listed = ("the file's list",) if any(r.get("links") for r in self._listed()) else ()
        draft.add_mentions("links", read_risks(links, link_risks))
        draft.add_mentions("nodes", read_risks(nodes, node_risks))
        risk_columns = [*link_risks, *node_risks]

        orders = zip(self.nodes, map(decoded, nodes.take("rotation")), strict=False)
        rotation = {node: order for node, order in orders if isinstance(order, list | tuple)}
        draft.availability = {
            "nodes": nodes.availability(draft.nodes),
            "links": links.availability(draft.links),
        }
        draft.attributes |= links.attributes(draft.links)
        draft.node_attributes = nodes.attributes(draft.nodes)
        repeating = unread.unread_columns(links, draft.risks, risk_columns, options)
        unread.unread_columns(nodes, draft.risks, risk_columns, options)
        notes += unread.cross_references(links, draft.links, link_risks)
        notes += unread.links_out_of_service(links, draft.links)
        unit = links.units.get(length) or _unit_in(length)
        if not (unit or options.length or self.graph.get("length_name")):
            notes += _unit_warnings(length, draft.attributes)
        notes += [
            f"the graph's attribute {quoted(key)} is not read. Name each link's risks on the link."
            for key in self.graph.get("unread", ())
        ]
        draft.warnings += notes
        net = draft.build(
            {node: document.id_list(rotation, node) for node in rotation} or None,
            "length" if length is None else str(length),
            unit,
            directed=document.flag(self.graph, "directed"),
            origin=replace(
                self.origin,
                format=self.origin.format or "graph",
                ids=id_column,
                risks=tuple(dict.fromkeys(map(str, risk_columns))),
                risks_from=(*self.origin.risks_from, *listed),
                availability=links.availability_column,
                unread=tuple(map(str, links.unread())),
                repeating=tuple(map(str, repeating)),
                unread_of_nodes=tuple(map(str, nodes.unread())),
                faulty_columns=(*faulty, *links.faulty, *nodes.faulty),
            ),
            sites=_sites_of(nodes, self.nodes) | document.sites_in(self.graph, draft.nodes),
            **document.heading(self.graph),
            **system.fields(),
        )
        if length == "length":
            stated = self.graph.get("length_name"), self.graph.get("length_unit")
            net = with_stated_measure(net, *stated)
            if stated[0] == "coordinates" and of_nodes and of_nodes != system:
                net = replace(net, length_name=UNMEASURED)  # they were drawn in another system
        about_names = slips.in_risk_names(net) if risk_columns else ()
        return replace(net, warnings=(*net.warnings, *about_names))

    def _listed(self) -> Sequence[Mapping[str, Any]]:
        return document.objects(self.graph, "risks")

    def _nodes(self, fields: Fields, own: System | None, options: Options) -> tuple[Draft, System]:
        """Return a draft that holds the nodes, and the coordinate system that they are now in.

        ``own`` is the system that the file states.
        """
        data, geographic = fields.data, options.geographic
        degrees = find(data, "longitude"), find(data, "latitude")
        plane = find(data, "x"), find(data, "y")
        if geographic is None and (all(degrees) or document.flag(self.graph, "geographic")):
            geographic = True
        if all(degrees) and not (own and own.geographic):
            own = DEGREES
        system = (own or PLANE).settled(geographic)
        if all(plane) and len({split_unit(str(name))[1] for name in plane} - {""}) > 1:
            raise InputError(f"{quoted(plane[0])} and {quoted(plane[1])} must be in one unit.")
        if all(degrees) or all(plane):
            xs, ys = (fields.numbers(n, small=True) for n in (degrees if all(degrees) else plane))
        else:
            drawn = points_in(fields, own, system)
            points = list(map(_point, drawn or fields.take(find(data, "position"))))
            xs, ys = [x for x, _ in points], [y for _, y in points]
            own = None if drawn else own
        if own and system not in (own, PLANE) and len(xs):
            xy = [floats(v, "a coordinate of node", self.nodes, fields.place) for v in (xs, ys)]
            xs, ys = own.conversion(system)(np.column_stack(xy)).T
        draft = Draft(geographic=system.geographic)
        fields.ignore("id")
        labels = [None if name is None else str(name) for name in fields.take(find(data, "label"))]
        draft.set_nodes(self.nodes, fields.place, xs, ys, labels)
        return draft, system

    def _links(self, draft: Draft, fields: Fields, ids: Any, length: Any, courses: Any) -> None:
        """Add the links to the draft. ``ids`` and ``length`` are the headings of those columns."""
        fields.ignore("source", "target", "key", "id")
        given = fields.take(ids)
        generated = None if given else self._ids_from_ends(draft.nodes)
        ids = generated or self.link_ids(given)
        ends = self.ends
        if ends is None:
            ends = draft.ends_of(ids, self.sources, self.targets, fields.place)
        rule = CLOSES if plain(length) == "cost" else ""
        lengths = draft.set_links(ids, fields.place, ends, fields.numbers(length), courses, rule)
        if length is not None and plain(length) != "length":
            draft.attributes[fields.attribute_name(length)] = lengths

    def _ids_from_ends(self, nodes: Ids) -> Ids | None:
        """Return ids of the form "a-b" for the links, if that gives every link a different one."""
        if self.ends is None or "-" in "".join(self.nodes):
            return None
        pairs = np.sort(self.ends[0::2].astype(np.int64) * len(nodes) + self.ends[1::2])
        are_distinct = np.diff(pairs).all()
        return EndIds(nodes, self.ends) if are_distinct else None

    def link_ids(self, given: Sequence[Any]) -> Sequence[str]:
        """Return the links' own ids; "a-b", "a-b#2" and so on for those that have none."""
        if set(map(type, given)) == {str} and all(given) and "".join(given).isascii():
            return given
        if self.ends is None:
            ends = zip(self.sources, self.targets, strict=True)
        else:
            names = np.array(self.nodes, object)[self.ends].tolist()
            ends = zip(names[0::2], names[1::2], strict=True)
        stems = list(map("-".join, ends))
        if not given and len(set(stems)) == len(stems):
            return stems
        ids = ["" if name is None else identifier(name, "a link's id") for name in given]
        ids = ids or [""] * len(stems)
        taken = set(ids)
        tried: dict[str, int] = {}
        for at, stem in enumerate(stems):
            if not ids[at]:
                name = stem
                while name in taken:
                    tried[stem] = tried.get(stem, 1) + 1
                    name = f"{stem}#{tried[stem]}"
                ids[at] = name
                taken.add(name)
        return ids


def _sites_of(fields: Fields, nodes: Sequence[str]) -> dict[str, tuple[str, ...]]:
    """Return the nodes of each site, where the nodes have a column or attribute "site"."""
    column = find(fields.data, "site sitename siteid")
    sites: dict[str, list[str]] = {}
    for node, site in zip(nodes, () if column is None else fields.data[column], strict=False):
        if isinstance(site, str | int) and str(site).casefold() not in NO_RISK and site != node:
            sites.setdefault(str(site), []).append(node)
    return {site: tuple(members) for site, members in sites.items()}


def _unit_in(heading: Any) -> str:
    return "km" if plain(heading).endswith("km") else split_unit(str(heading))[1]


def _unit_warnings(length: Any, attributes: Iterable[str]) -> Iterator[str]:
    """Warn if "length" has no unit and stands beside a column such as "length_m".

    The first may then be in degrees, as osm2pgrouting writes it.
    """
    for name in attributes:
        if plain(split_unit(name)[0]) == plain(length) and _unit_in(name) in METRES:
            yield (
                f"the lengths are those under {quoted(length)}, which states no unit. To route by "
                f"{quoted(name)}, give --length {quoted(name)} (or length=)."
            )


def _point(value: Any) -> tuple[Any, Any]:
    parts = re.findall(r"[^\s,()\[\]!]+", value) if isinstance(value, str) else value
    if parts is None:
        return None, None
    if not isinstance(parts, list | tuple | np.ndarray) or len(parts) not in (2, 3):
        raise InputError(f"the position {quoted(value)} is not a pair of coordinates.")
    return parts[0], parts[1]


def distinct_ids(links: Sequence[Mapping[Any, Any]], keys: Sequence[Any]) -> Columns:
    """Return the links' attributes as columns, with their ids under "id".

    A link's id is its attribute "id", or else its key if that is text. If any id repeats, all are
    dropped, and are generated later.
    """
    holders = WRAPPERS | ASIDES
    links = [link if holders.isdisjoint(link) else _unwrapped(link) for link in links]
    ids = [link.get("id", key if isinstance(key, str) else None) for link, key in zip(links, keys)]  # noqa: B905
    given = [str(name) for name in ids if name is not None]
    if len(set(given)) < len(given):
        ids = [None] * len(ids)
    return Columns([{**link, "id": name} for link, name in zip(links, ids, strict=True)])


def _unwrapped(link: Mapping[Any, Any]) -> dict[Any, Any]:
    """Return a link's attributes, with those that it holds in an inner object brought out."""
    inner = [key for key in link if key in WRAPPERS and isinstance(link[key], dict)]
    outer = {key: value for key, value in link.items() if key not in inner}
    for key in (key for key in link if key in ASIDES and isinstance(link[key], dict)):
        # A number among the "attributes" is one of ours.
        outer = {
            name: value
            for name, value in link[key].items()
            if risk_kind(name) and not (key == "attributes" and isinstance(value, float))
        } | outer
    return {name: value for key in inner for name, value in link[key].items()} | outer


def own_keys(graph: Mapping[Any, Any], nodes: Sequence[str]) -> dict[str, Any]:
    """Return those attributes of a graph that mean something to divpath.

    "source" and "target" count only if they name a node, since other programs use "source" for
    where the data came from.
    """
    keys = {key: decoded(graph[key]) for key in ("risks", "hazards", "sites") if key in graph}
    keys["unread"] = [key for key in graph if key != "risks" and risk_kind(key)]
    keys |= {k: graph[k] for k in ("geographic", "length_name", "length_unit") if k in graph}
    keys["crs"] = graph.get(find(graph, "crs"))
    keys |= {
        k: str(graph[k]) for k in ("source", "target") if k in graph and str(graph[k]) in nodes
    }
    return keys | {"name": str(graph.get("name") or "")}
