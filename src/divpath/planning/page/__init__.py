"""A report as one HTML file that works offline: a summary, the services, and a map.

The page's script draws everything from one block of JSON, and puts names in as text only.
"""

import json
from collections.abc import Mapping, Sequence
from html import escape
from importlib.resources import files
from typing import Any

import numpy as np

from divpath.core.arrays import Floats
from divpath.core.errors import InputError, counted
from divpath.core.geometry import circle, distances
from divpath.core.headings import split_unit
from divpath.core.network import Network
from divpath.display import layout, wording
from divpath.hazards.disks import Disks
from divpath.planning.disks import disks_among

SIDE = 1000  # of the map, in its own units
COURSE_POINTS = 200  # the most that one link is drawn with
TEXTS = ("service", "verdict", "why", "constraints", "status", "proof")


def page(
    net: Network,
    title: str,
    headline: str,
    services: Sequence[Mapping[str, Any]],
    notes: Sequence[str],
    noun: str = "service",
    warnings: Sequence[str] = (),
    disks: Disks | None = None,
) -> str:
    """Return the text of the page.

    ``services`` are rows as in a `ServiceReport`, each with its paths' ``totals`` by heading.
    ``noun`` is what they are called. An audit, whose rows are pairs, lists every one of the
    ``disks``. Another report lists those that its rows name.
    """
    drawing = _Map(net)
    risks = _Risks(net, drawing, disks)
    shown = [_service(net, row, risks) for row in services]
    if disks is not None and noun == "pair":
        with_disks = disks.protecting(())
        added = (name for name in with_disks.risks if name not in net.risks)
        for name, disk in disks_among(with_disks, added).items():
            risks.position(name, disk)
    data = {
        "disks": _disk_sizes(disks, noun) if disks else "",
        "noun": noun,
        "services": shown,
        "risks": risks.listed,
        "warnings": [*net.warnings, *warnings],
        "notes": [*notes, *drawing.notes],
        **drawing.parts(),
    }
    parts = {
        name: (files(__name__) / f"page.{name}").read_text("utf-8")
        for name in ("html", "css", "js")
    }
    fills = {
        "title": escape(title),
        "headline": escape(headline),
        "style": parts["css"],
        "script": parts["js"],
        "data": json.dumps(data, separators=(",", ":"), ensure_ascii=False).replace("<", "\\u003c"),
    }
    return parts["html"].format(**fills).encode(errors="replace").decode()


def _disk_sizes(disks: Disks, noun: str) -> str:
    unit = f" {disks.net._map_unit}".rstrip()
    sentence = f"Disk failures have a radius of {disks.radius:,.6g}{unit}"
    if not disks.clearance:
        return f"{sentence}, and there is no clearance."
    return (
        f"{sentence}. The clearance is {disks.clearance:,.6g}{unit}: a disk whose centre is nearer "
        f"than that to an end of a {noun} does not count against the {noun}."
    )


class _Risks:
    """The risks that the page lists: those of the network, and then the disks."""

    def __init__(self, net: Network, drawing: "_Map", disks: Disks | None) -> None:
        self._net = net
        self._drawing = drawing
        self._disks = disks
        self.listed: list[dict[str, Any]] = [
            {"name": name, "links": links}
            for name, links in zip(net.risks, net.risk_sets.lists(), strict=True)
        ]
        self._disk_positions: dict[tuple[str, ...], int] = {}

    def position(self, name: str, disk: Mapping[str, Any] | None) -> int:
        """Return where a risk stands in the list. A disk that is not there yet is added."""
        at = self._net.risks.position(name)
        if disk is None:
            return at
        title = f"a disk near {disk['near']}"
        if at >= 0:
            title = f"{name}, {title}"
        else:  # each service numbers its own disks, so a disk is identified by its links
            at = self._disk_positions.setdefault(tuple(disk["links"]), len(self.listed))
        if at == len(self.listed):
            links = self._net.links.positions(disk["links"]).tolist()
            self.listed.append({"links": links, "spares": self._spared_nodes(disk["centre"])})
        if "outline" not in self.listed[at]:  # it is drawn where it was first seen to do harm
            outline = circle(np.array(disk["centre"]), disk["radius"], self._net.geographic)
            self.listed[at] |= {"name": title, "outline": self._drawing.line(outline)}
        return at

    def _spared_nodes(self, centre: Sequence[float]) -> list[int]:
        """Return the nodes within whose clearance a disk's centre lies."""
        xy = self._net.xy
        if self._disks is None or xy is None:
            return []
        apart = distances(xy, np.tile(centre, (len(xy), 1)), self._net.geographic)
        nodes: list[int] = np.flatnonzero(apart < self._disks.clearance * (1 - 1e-9)).tolist()
        return nodes


def _service(net: Network, row: Mapping[str, Any], risks: _Risks) -> dict[str, Any]:
    """Return a row as the script takes it, with positions in place of ids."""
    disks = row["disks"] or {}

    def item_keys(column: str) -> list[str]:
        named = row[column] or {}
        return [
            *(f"risk:{risks.position(name, disks.get(name))}" for name in named.get("risks", ())),
            *(f"link:{net.links.position(name)}" for name in named.get("links", ())),
            *(f"node:{net.nodes.position(name)}" for name in named.get("nodes", ())),
        ]

    ends = filter(None, map(row.get, ("source", "target", "second_target")))
    routes = zip(row["paths"] or (), row["totals"], strict=True)
    return {
        **{key: row.get(key) for key in TEXTS},
        "ends": list(map(net.nodes.position, ends)),
        "routes": [_route(net, path, totals) for path, totals in routes],
        "ignores": bool(row.get("ignored_risks")),
        "better": [_route(net, path, {}) for path in row.get("better_paths") or ()],
        "shared": item_keys("shared"),
        "single": item_keys("single_points"),
        "availability": row.get("availability") and wording.availability(row["availability"]),
    }


def _route(net: Network, path: Mapping[str, Any], totals: Mapping[str, float]) -> dict[str, Any]:
    others = (entry for entry in totals.items() if split_unit(entry[0])[0] != "length")
    return {
        "nodes": net.nodes.positions(path["nodes"]).tolist(),
        "links": net.links.positions(path["links"]).tolist(),
        "length": wording.amount(net, path["length"]),
        "totals": ", ".join(_total(heading, total) for heading, total in others),
    }


def _total(heading: str, total: float) -> str:
    measure, unit = split_unit(heading)
    if heading == "hops":
        return counted(int(total), "hop")
    text = f"{measure} {total:,.10g}"
    return f"{text} {unit}" if unit and unit != measure else text


class _Map:
    """The network's places in the units of the page, with north up."""

    def __init__(self, net: Network) -> None:
        self.net = net
        self.notes: list[str] = []
        try:
            self.xy = layout.places(net)
        except InputError:  # too large for a layout
            angles = np.linspace(0, 2 * np.pi, len(net.nodes), endpoint=False)
            self.xy = np.column_stack([np.cos(angles), np.sin(angles)])
        if net.xy is None:
            self.notes.append("The network has no coordinates, so the map is a diagram.")
        self.lines = layout.lines(net, self.xy)
        self.stretch = np.array([1 / layout.aspect(net, self.xy), -1])
        every = np.concatenate([self.xy, *self.lines]) * self.stretch
        self.low = every.min(axis=0)
        span = np.ptp(every, axis=0)
        self.scale = SIDE / (span.max() or 1)
        self.size = span * self.scale

    def points(self, xy: Floats) -> Any:
        return np.round((xy * self.stretch - self.low) * self.scale, 2).tolist()

    def line(self, xy: Floats) -> str:
        kept = np.unique(np.linspace(0, len(xy) - 1, min(len(xy), COURSE_POINTS)).astype(int))
        return "M" + "L".join(f"{x:g} {y:g}" for x, y in self.points(xy[kept]))

    def parts(self) -> dict[str, Any]:
        net = self.net
        ends = net.ends.reshape(-1, 2).tolist()
        return {
            "size": self.size.tolist(),
            "nodes": [
                {"name": net.label(at), "at": xy} for at, xy in enumerate(self.points(self.xy))
            ],
            "links": [
                {"name": name, "ends": pair, "line": self.line(line)}
                for name, pair, line in zip(net.links, ends, self.lines, strict=True)
            ],
        }
