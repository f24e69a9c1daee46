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
from divpath.core.geometry import circle
from divpath.core.headings import split_unit
from divpath.core.network import Network
from divpath.display import layout, wording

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
    disks: Mapping[str, Any] | None = None,
) -> str:
    """``services`` are rows as in a `ServiceReport`, each with its paths' ``totals`` by heading.

    ``disks`` are listed even if no row names them.
    """
    drawing = _Map(net)
    risks = {
        (name, ()): {"name": name, "links": links}
        for name, links in zip(net.risks, net.risk_sets.lists(), strict=True)
    }
    places: dict[tuple[str, tuple[str, ...]], int] = {key: at for at, key in enumerate(risks)}
    listed: list[dict[str, Any]] = list(risks.values())

    def risk(row: Mapping[str, Any], name: str) -> int:
        """Services number their own disks, so a disk goes by its links."""
        disk = (row["disks"] or {}).get(name)
        key = (name, ()) if disk is None or name in net.risks else ("", tuple(disk["links"]))
        if key not in places:
            places[key] = len(listed)
            listed.append({"links": net.links.positions(disk["links"]).tolist(), "own": True})  # type: ignore[index]
        if disk is not None:
            outline = circle(np.array(disk["centre"]), disk["radius"], net.geographic)
            known = f"{name}, " * (name in net.risks)
            drawn = {"name": f"{known}a disk near {disk['near']}", "outline": drawing.line(outline)}
            if "outline" not in listed[places[key]]:  # the first is where it does its harm
                listed[places[key]] |= drawn
        return places[key]

    def items(row: Mapping[str, Any], key: str) -> list[str]:
        named = row[key] or {}
        return [
            *(f"risk:{risk(row, name)}" for name in named.get("risks", ())),
            *(f"link:{net.links.position(name)}" for name in named.get("links", ())),
            *(f"node:{net.nodes.position(name)}" for name in named.get("nodes", ())),
        ]

    def route(path: Mapping[str, Any], totals: Mapping[str, float]) -> dict[str, Any]:
        return {
            "nodes": net.nodes.positions(path["nodes"]).tolist(),
            "links": net.links.positions(path["links"]).tolist(),
            "length": wording.amount(net, path["length"]),
            "totals": ", ".join(
                _total(*entry) for entry in totals.items() if split_unit(entry[0])[0] != "length"
            ),
        }

    shown = [
        {
            **{key: row.get(key) for key in TEXTS},
            "ends": [
                net.nodes.position(row[k])
                for k in ("source", "target", "second_target")
                if row.get(k)
            ],
            "routes": list(map(route, row["paths"] or (), row["totals"])),
            "better": [route(path, {}) for path in row.get("better_paths") or ()],
            "shared": items(row, "shared"),
            "single": items(row, "single_points"),
            "availability": row.get("availability") and wording.availability(row["availability"]),
        }
        for row in services
    ]
    for name in disks or ():
        risk({"disks": disks}, name)
    data = {
        "noun": noun,
        "services": shown,
        "risks": listed,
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


def _total(heading: str, total: float) -> str:
    measure, unit = split_unit(heading)
    if heading == "hops":
        return counted(int(total), "hop")
    return f"{measure} {total:,.10g} {unit * (unit != measure)}".strip()


class _Map:
    """The network's places in the units of the page, with north up."""

    def __init__(self, net: Network) -> None:
        self.net, self.notes = net, list[str]()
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
        self.low, span = every.min(axis=0), np.ptp(every, axis=0)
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
