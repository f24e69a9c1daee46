"""Draw a network as a map, with the paths and the cut of a result on it."""

import textwrap
from collections.abc import Mapping
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from divpath.core.arrays import Floats
from divpath.core.errors import counted, printable
from divpath.core.geometry import circle
from divpath.core.network import Network
from divpath.display.layout import aspect, lines, places
from divpath.display.wording import headline
from divpath.plots import contents
from divpath.plots.contents import KEYED, Labels, Style
from divpath.plots.figure import COLORS, WARM
from divpath.plots.labels import Label, frame, place

__all__ = ["KEYED", "Labels", "MapLayers", "Style", "draw_map"]


def draw_map(axes: Axes, net: Network, result: Mapping[str, Any], style: Style) -> None:
    drawing = MapLayers(axes, net, style)
    drawing.network()
    drawing.paths(result.get("paths") or [])
    drawing.failures(*contents.marked_items(result))
    drawing.zones()
    drawing.set_aside(result.get("ignored_risks") or [])
    drawing.names(contents.terminals(net, result))
    drawing.link_labels(style.link_labels)
    drawing.finish(headline(net, result) if "problem" in result else net.name)


class MapLayers:
    """Draws the layers of a map on one pair of axes, and collects their labels and legend."""

    def __init__(self, axes: Axes, net: Network, style: Style) -> None:
        self.axes = axes
        self.net = net
        self.xy = places(net)
        self.style = style
        self.aspect = aspect(net, self.xy)
        self.lines = lines(net, self.xy)
        self.scale = float(np.clip(12 / len(net.nodes) ** 0.5, 0.12, 1))  # finer as it gets fuller
        self.key: list[tuple[Artist, str]] = []
        self.labels: list[Label] = []  # the most important first
        self.passed: list[str] = []  # the nodes of the paths

    def finish(self, title: str) -> None:
        """Add the title, the legend and the labels, once all the layers are drawn."""
        axes, style = self.axes, self.style
        axes.set_aspect(self.aspect)
        axes.autoscale_view()
        axes.set_axis_off()
        key = [(artist, printable(text)) for artist, text in self.key] if style.legend else []
        frame(axes, printable(style.title_or(title)), key)
        place(axes, self.labels)

    def link_labels(self, what: Labels) -> None:
        """Label the links by id, by their risks, by an attribute, or from a mapping of ids."""
        size = 9 if len(self.net.links) <= 30 else 7
        for line, text in zip(self.lines, contents.link_texts(self.net, what), strict=False):
            if text:
                spots = [tuple(contents.along(line, share)) for share in contents.ALONG_A_LINK]
                shown = "\n".join(map(printable, text.split("\n")))
                self.labels.append(Label(shown, spots, size, centred=True))

    def network(self) -> None:
        """Draw all the links and nodes, with arrows if the network is directed and small."""
        self._stroke(list(range(len(self.lines))), "#b5b5b5", 1, layer=1)
        self._dots(self.xy, s=16 * self.scale**2, c="#555555", linewidths=0, zorder=4)
        if self.net.directed and 0 < len(self.lines) <= 300:
            for line in self.lines:
                tail = line[len(line) // 2 - 1]
                tip = line[len(line) // 2]
                arrow = {"arrowstyle": "-|>", "color": "#777777", "linewidth": 0, "shrinkB": 0}
                self.axes.annotate("", tail + 0.65 * (tip - tail), tail, arrowprops=arrow)

    def paths(self, paths: list[Mapping[str, Any]]) -> None:
        for at, (path, color) in enumerate(zip(paths, cycle(COLORS))):
            self.passed += path.get("nodes", ())
            # Each is thinner than the one before, so that a shared link shows both.
            width = max(2.0, 3.6 - 0.9 * at)
            self._stroke(self.net.links.positions(path["links"]).tolist(), color, width, layer=3)
            if len(paths) <= KEYED:
                name = contents.path_name(self.net, at + 1, path)
                self.key.append((Line2D([], [], color=color, lw=2.5), name))

    def failures(self, role: str, named: Mapping[str, list[str]]) -> None:
        """Highlight risks, links and nodes. The legend calls them by their ``role``."""
        found = contents.failures(self.net, named)
        for (name, links, node, outline), color in zip(found, cycle(WARM)):
            if outline is not None:
                self.axes.fill(*outline.T, color=color, alpha=0.2, zorder=0)
            if node is not None:
                self._dots(self.xy[[node]], s=420, c=color, alpha=0.45, linewidths=0, zorder=2)
            self._stroke(list(links), color, 11, layer=2, alpha=0.45)
            if len(found) <= KEYED:
                self.key.append((Line2D([], [], color=color, lw=8, alpha=0.45), f"{role}: {name}"))
        if len(found) > KEYED:
            self.key.append(
                (Line2D([], [], color=WARM[0], lw=8, alpha=0.45), f"{role}: {len(found)} items")
            )

    def set_aside(self, risks: list[str]) -> None:
        """Note in the legend how many unavoidable risks were ignored, if any."""
        if risks:
            words = f"set aside: {counted(len(risks), 'unavoidable risk')}"
            self.key.append((Line2D([], [], lw=0), words))

    def zones(self) -> None:
        """Outline the protected zones, in which no disk has its centre."""
        outlines = [
            circle(self.xy[node], hazard["clearance"], self.net.geographic)
            for hazard in self.net.hazards
            if hazard.get("kind") == "disks" and hazard.get("clearance")
            for node in self.net.nodes.positions(hazard["protect"]).tolist()
        ]
        for at, outline in enumerate(outlines):
            (line,) = self.axes.plot(*outline.T, color="#888888", lw=0.8, ls="--", zorder=0)
            if at == 0:
                self.key.append((line, "no disk is centred here"))

    def names(self, terminals: list[int]) -> None:
        """Name the terminals, then the paths' nodes, and then the others if they are few."""
        usual_size = 9 if len(self.xy) <= 20 else 7.5
        for node in contents.named_nodes(self.net, terminals, self.passed, self.style):
            is_terminal = node in terminals
            size = 10 if is_terminal else usual_size
            text = textwrap.fill(printable(self.net.label(node)), contents.LINE_WIDTH)
            self.labels.append(Label(text, [tuple(self.xy[node])], size, bold=is_terminal))
        self._dots(self.xy[terminals], s=70, c="white", edgecolors="black", lw=1.6, zorder=5)

    def _dots(self, points: Floats, **style: Any) -> None:
        self.axes.scatter(points[:, 0], points[:, 1], **style)

    def _stroke(
        self, links: list[int], color: str, width: float, layer: int, alpha: float = 1
    ) -> None:
        segments = [self.lines[link] for link in links]
        style: dict[str, Any] = {"zorder": layer, "alpha": alpha, "capstyle": "round"}
        self.axes.add_collection(
            LineCollection(segments, colors=color, lw=width * self.scale, **style)
        )
