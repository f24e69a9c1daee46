"""A network under construction. The input of every reader is validated here."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from divpath.core.arrays import Floats, Ints, Sets, ints, where
from divpath.core.darts import link_of, reverse
from divpath.core.errors import InputError, InputWarning, counted, listing, quoted
from divpath.core.geometry import distances
from divpath.core.ids import Ids
from divpath.core.network import Network
from divpath.io.building.lengths import UNMEASURED
from divpath.io.building.risk_lists import Mentions
from divpath.io.building.values import Place, by_name, floats, identifier, number, unknown


class Draft:
    """Takes the nodes, then the links, then the risks, and builds the `Network`.

    Values come by the column, with None where one is absent. An empty column has none.
    """

    def __init__(self, *, geographic: bool = False) -> None:
        self.geographic = geographic
        self.nodes = self.links = Ids(())
        self.risks: list[str] = []
        self.attributes: dict[str, Floats] = {}
        self.node_attributes: dict[str, Floats] = {}
        self.availability: dict[str, Floats] = {}  # of "links" and "nodes"
        self.warnings: list[str] = []
        self._labels: list[str | None] = []
        self._xy: Floats | None = None
        self._ends = ints([])
        self._lengths: Floats = np.empty(0)
        self._courses: dict[int, Floats] = {}
        self._listed_names: set[str] = set()
        self._risk_figures: list[Mapping[str, float]] = []
        self._listed: dict[str, list[list[int]]] = {"links": [], "nodes": []}
        self._mentioned: dict[str, tuple[Ints, Ints]] = {}

    def set_nodes(
        self,
        names: Sequence[str],
        place: Place,
        xs: Sequence[Any] = (),
        ys: Sequence[Any] = (),
        labels: Sequence[Any] = (),
    ) -> None:
        self.nodes = _distinct(names, "node", place)
        for row, label in enumerate(labels):
            absent = label is None or label == ""
            self._labels.append(None if absent else identifier(label, f"{place(row)}a label"))
        what = "a coordinate of node"
        xy = np.column_stack([floats(values, what, names, place) for values in (xs, ys)])
        for row in where(np.isnan(xy[:, 0]) != np.isnan(xy[:, 1])):  # the first, if any
            raise InputError(
                f"{place(row)}{what} {quoted(names[row])} is missing. Give both or neither."
            )
        if self.geographic:
            require_on_globe(xy, lambda row: f"{place(row)}{what} {quoted(names[row])}")
        self._xy = None if np.isnan(xy).all() else xy

    def ends_of(
        self, links: Sequence[str], sources: Sequence[str], targets: Sequence[str], place: Place
    ) -> Ints:
        """Return the positions of the nodes that the links name."""
        ends = np.empty(2 * len(links), np.int32)
        ends[0::2], ends[1::2] = self.nodes.positions(sources), self.nodes.positions(targets)
        for dart in where(ends < 0):
            link, side = divmod(dart, 2)
            subject = f"{place(link)}link {quoted(links[link])}"
            raise unknown(subject, "node", (sources, targets)[side][link], self.nodes)
        return ends

    def set_links(
        self,
        names: Sequence[str],
        place: Place,
        ends: Ints,
        lengths: Sequence[Any] = (),
        courses: Sequence[Any] = (),
        if_negative: str = "",
    ) -> Floats:
        """Set the links, and return their lengths, with NaN where a link has none.

        ``if_negative`` is advice to add to the error about a negative length.
        """
        self.links = _distinct(names, "link", place)
        self._ends = ends
        given = floats(lengths, "the length of link", names, place)
        self._lengths = given if len(given) else np.full(len(names), np.nan)
        row = next(iter(where(given < 0)), None)
        if row is not None:
            raise InputError(
                f"{place(row)}link {quoted(names[row])} has the negative length {given[row]:g}."
                + if_negative
            )
        for link, points in enumerate(courses):
            if points is not None:
                self._courses[link] = self._course(link, points, place(link))
        return self._lengths

    def add_risk(
        self, name: str, links: Iterable[str], nodes: Iterable[str], figures: Mapping[str, float]
    ) -> None:
        """Add a risk that lists its members. ``figures`` are its attributes and "availability"."""
        if name in self._listed_names:
            raise InputError(f"two risks have the id {quoted(name)}. Give each its own.")
        self._listed["links"].append(_find(self.links, "link", dict.fromkeys(links), "risk", name))
        self._listed["nodes"].append(_find(self.nodes, "node", dict.fromkeys(nodes), "risk", name))
        self._risk_figures.append(figures)
        self._listed_names.add(name)
        self.risks.append(name)

    def add_mentions(self, kind: str, mentions: Mentions) -> None:
        """Add the "links" or "nodes" to the risks that they name. Call this after `add_risk`."""
        codes = mentions.codes
        if not self.risks:
            self.risks = list(mentions.names)
        elif mentions.names:
            known = dict(zip(self.risks, range(len(self.risks)), strict=True))
            codes = ints([known.setdefault(name, len(known)) for name in mentions.names])[codes]
            self.risks = list(known)
        self._mentioned[kind] = codes, mentions.rows

    def build(
        self,
        rotation: Mapping[str, Sequence[str]] | None = None,
        length_name: str = "length",
        length_unit: str = "",
        **fields: Any,
    ) -> Network:
        """Build the network, and pass ``fields`` on to it.

        If some link has no length, the lengths are marked `UNMEASURED`.
        """
        links, lengths = self.links, self._lengths
        missing = where(np.isnan(lengths))
        if len(missing):
            if len(missing) < len(links):
                gaps = (
                    f"{quoted(length_name)} is missing on {counted(len(missing), 'link')} of "
                    f"{len(links):,} ({listing(links.take(missing), 3)}), so it can be used on "
                    "none. Fill it in to route by it."
                )
                self.warnings.append(gaps)
                fields["origin"] = replace(fields["origin"], length_gaps=gaps)
            lengths = np.ones(len(links))
            length_name = UNMEASURED
            length_unit = ""
        for role in ("source", "target"):
            if fields.get(role) is not None:
                _find(self.nodes, "node", [fields[role]], "the network's", role)
        figures = by_name(self._risk_figures + [{}] * (len(self.risks) - len(self._risk_figures)))
        chances = self.availability | {"risks": figures.pop("availability", np.empty(0))}
        return Network(
            nodes=self.nodes,
            links=links,
            risks=Ids(self.risks),
            ends=self._ends,
            lengths=lengths,
            length_name=length_name,
            length_unit=length_unit,
            attributes=_given(self.attributes),
            node_attributes=_given(self.node_attributes),
            risk_attributes=figures,
            availability=_given(chances),
            risk_links=self._members("links"),
            risk_nodes=self._members("nodes"),
            labels=tuple(self._labels) if any(self._labels) else None,
            xy=self._xy,
            geographic=self.geographic,
            courses=self._courses,
            rotation=None if rotation is None else self._darts(rotation),
            warnings=tuple(self.warnings),
            **fields,
        )

    def _members(self, kind: str) -> Sets:
        """Return each risk's links or nodes, without repeats: those it lists and those that name
        it.
        """
        listed = Sets.of(self._listed[kind])
        risks, members = self._mentioned.get(kind, (ints([]), ints([])))
        risks = np.concatenate([listed.owners, risks])
        members = np.concatenate([listed.members, members])
        pairs = np.sort((risks.astype(np.int64) << 32) | members)
        pairs = pairs[np.diff(pairs, prepend=-1) != 0]
        sizes = np.bincount(pairs >> 32, minlength=len(self.risks))
        if len(pairs) == len(listed.members):
            return Sets.sized(sizes, listed.members)
        return Sets.sized(sizes, pairs & 0xFFFFFFFF)

    def _course(self, link: int, points: Any, place: str) -> Floats:
        """Return a link's line, checked, and turned to run from its source to its target."""
        rows, name = (list, tuple, np.ndarray), self.links[link]
        if not (
            isinstance(points, rows)
            and len(points) >= 2
            and all(isinstance(point, rows) and len(point) >= 2 for point in points)
        ):
            raise InputError(
                f"{place}the course of link {quoted(name)} must list two or more [x, y]."
            )
        what = f"{place}a coordinate of link"
        values = chain.from_iterable(point[:2] for point in points)
        line = np.array([number(value, what, name) for value in values]).reshape(-1, 2)
        if self.geographic:
            require_on_globe(line, lambda _: f"{what} {quoted(name)}")
        if self._xy is None:
            return line
        ends = self._xy[self._ends[2 * link : 2 * link + 2]]
        gaps = [distances(line[tips], ends, self.geographic).sum() for tips in ([0, -1], [-1, 0])]
        return line[::-1].copy() if gaps[1] < gaps[0] else line

    def _darts(self, rotation: Mapping[str, Sequence[str]]) -> Sets:
        """Return the rotation as each node's darts in clockwise order, from the given link ids."""
        _find(self.nodes, "node", rotation, "the key", "rotation")
        ends = self._ends.tolist()
        names = list(self.links)
        own: list[dict[int, int]] = [{} for _ in self.nodes]
        for dart, node in enumerate(ends):
            if node != ends[reverse(dart)]:
                own[node][link_of(dart)] = dart
        rows = []
        for name, darts in zip(self.nodes, own, strict=True):
            # Up to two links have only one order, so it need not be given.
            default = [names[link] for link in darts] if len(darts) <= 2 else []
            links = _find(self.links, "link", rotation.get(name, default), "the rotation of", name)
            links = [link for link in links if ends[2 * link] != ends[2 * link + 1]]
            if sorted(links) != list(darts):
                raise InputError(
                    f"the rotation of {quoted(name)} must list that node's links, each once: "
                    f"{listing([names[link] for link in darts], 10) or 'it has none'}."
                )
            rows.append([darts[link] for link in links])
        return Sets.of(rows)


def _distinct(names: Sequence[str], kind: str, place: Place) -> Ids:
    """Return the names as ids. A name that repeats is refused."""
    if isinstance(names, Ids):
        return names
    # Sorting the hashes keeps to the cache, as a set of millions would not.
    hashes = np.sort(np.fromiter(map(hash, names), np.int64, len(names)))
    if (hashes[1:] == hashes[:-1]).any() and len(set(names)) < len(names):
        first: dict[str, int] = {}
        row = next(row for row, name in enumerate(names) if first.setdefault(name, row) != row)
        raise InputError(
            f"{place(row)}two {kind}s have the id {quoted(names[row])}. Give each its own."
        )
    return Ids(names)


def _given(columns: Mapping[str, Floats]) -> dict[str, Floats]:
    """Return the columns that hold at least one number."""
    return {name: values for name, values in columns.items() if not np.isnan(values).all()}


def _find(known: Ids, kind: str, names: Iterable[str], by: str, owner: str) -> list[int]:
    """Return the positions of some names.

    An error says that ``by`` ``owner`` names an unknown one.
    """
    names = list(names)
    positions = list(map(known.position, names))
    if -1 in positions:
        raise unknown(f"{by} {quoted(owner)}", kind, names[positions.index(-1)], known)
    return positions


def require_on_globe(points: Floats, subject: Place) -> None:
    """Raise `InputError` unless the points can be longitudes and latitudes."""
    row = next(iter(where((np.abs(points[:, 0]) > 360) | (np.abs(points[:, 1]) > 90))), None)
    if row is not None:
        raise InputError(
            f"{subject(row)} is off the globe: longitude {points[row, 0]:g}, latitude "
            f"{points[row, 1]:g}. Are the two swapped, or not in degrees?"
        )


def with_warnings_issued(net: Network) -> Network:
    """Issue the network's warnings, as from the caller of the public function, and return it."""
    for message in net.warnings:
        warnings.warn(message, InputWarning, stacklevel=3)
    return net
