"""A network and an answer as a TikZ picture, which is meant to be read and edited by hand.

The picture needs only ``\\usepackage{tikz}``. Its text takes the document's font, and every label
is written, since LaTeX and not divpath decides how much room it needs.
"""

from collections.abc import Mapping
from itertools import cycle
from typing import Any

import numpy as np

from divpath.core.arrays import Floats
from divpath.core.errors import InputError, printable
from divpath.core.network import Network
from divpath.display.latex import escaped
from divpath.display.layout import aspect, lines, places
from divpath.display.wording import headline
from divpath.plots import contents
from divpath.plots.contents import KEYED, Style
from divpath.plots.figure import COLORS, WARM

MOST_LINKS = 5_000  # TeX runs out of memory on many more.
LINK_LENGTH, MOST_WIDTH = 2.8, 14.0  # in centimetres: of a typical link, and of the picture
LABEL_DISTANCE = 0.8  # in centimetres, that two labels of links keep if they can
SHORT_NAME = 3  # If no name has more characters, the names are written inside the nodes.

STYLES = [
    "vertex/.style={circle, draw, fill=white, inner sep=1pt, minimum size=1.6em}",
    "dot/.style={circle, fill=black!70, inner sep=0pt, minimum size=4pt}",
    "terminal/.style={draw=black, fill=white, very thick, font=\\bfseries}",
    "failure/.style={line width=7pt, opacity=0.4, line cap=round}",
    "link label/.style={fill=white, inner sep=1pt, font=\\footnotesize, align=center}",
    "every label/.style={font=\\footnotesize, inner sep=1pt}",
]


def tikz_picture(net: Network, answer: Mapping[str, Any], style: Style) -> str:
    """Return a ``tikzpicture`` of the network, with the paths and the cut of an answer."""
    if len(net.links) > MOST_LINKS:
        raise InputError(f"TikZ cannot draw over {MOST_LINKS:,} links. Save a .pdf file instead.")
    picture = _Picture(net)
    arrow = "-stealth, " if net.directed else ""
    styles = [
        f"link/.style={{{arrow}draw=black!45}}",
        f"route/.style={{{arrow}line width=1.8pt}}",
        *STYLES,
    ]
    title = style.title_or(headline(net, answer) if "problem" in answer else net.name)
    sections = {
        "Nodes": picture.nodes(answer, style),
        "Failures": picture.failures(answer),
        "Links": picture.links(),
        "Paths": picture.paths(answer),
        "Labels of links": picture.link_labels(style),
        "Title and key": picture.frame(title, style.legend),
    }
    text = ["% This picture needs \\usepackage{tikz}.", "\\begin{tikzpicture}["]
    text += [f"    {line}," for line in styles]
    text += ["  ]", *(f"  {line}" for line in picture.colors)]
    for heading, commands in sections.items():
        if commands:
            text += [f"  % {heading}", *(f"  {command}" for command in commands)]
    return "\n".join([*text, "\\end{tikzpicture}", ""])


def _point(xy: Floats) -> str:
    return f"({xy[0]:.2f}, {xy[1]:.2f})"


def _text(text: str) -> str:
    return "\\\\".join(escaped(printable(line)) for line in text.split("\n"))


class _Picture:
    """Writes the commands for each layer. Coordinates are in centimetres."""

    def __init__(self, net: Network) -> None:
        self.net = net
        xy = places(net)
        stretch = np.array([1, aspect(net, xy)])
        extent = float((np.ptp(xy, axis=0) * stretch).max()) or 1.0
        lengths = np.linalg.norm((xy[net.heads] - xy[net.tails]) * stretch, axis=1)
        typical = float(np.median(lengths)) if len(lengths) else 0.0
        width = min(MOST_WIDTH, LINK_LENGTH * extent / (typical or extent))
        self.origin = xy.min(axis=0)
        self.scale = stretch * width / extent
        self.xy = self._on_page(xy)
        self.lines = [self._on_page(line) for line in lines(net, xy)]
        self.colors: list[str] = []  # the commands that define them
        self.key: list[tuple[str, str]] = []  # the style of a line, and what it stands for

    def nodes(self, answer: Mapping[str, Any], style: Style) -> list[str]:
        net = self.net
        terminals = contents.terminals(self.net, answer)
        names = [net.label(node) for node in range(len(net.nodes))]
        passed = [node for path in answer.get("paths") or () for node in path.get("nodes", ())]
        named = set(contents.named_nodes(net, terminals, passed, style))
        is_inside = bool(style.labels) and max(map(len, names)) <= SHORT_NAME
        commands = []
        for node, name in enumerate(names):
            options = ["vertex" if is_inside else "dot"]
            if node in terminals:
                options.append("terminal")
            if node in named and not is_inside:
                options.append(f"label={{{self._free_direction(node)}:{{{_text(name)}}}}}")
            inside = _text(name) if is_inside else ""
            place = _point(self.xy[node])
            commands.append(f"\\node[{', '.join(options)}] (n{node}) at {place} {{{inside}}};")
        return commands

    def links(self) -> list[str]:
        return [
            f"\\draw[link] {self._course(link)};  % {printable(name)}"
            for link, name in enumerate(self.net.links)
        ]

    def paths(self, answer: Mapping[str, Any]) -> list[str]:
        paths = answer.get("paths") or []
        commands = []
        for number, (path, color) in enumerate(zip(paths, cycle(COLORS)), 1):
            look = f"route, {self._color(f'path{number}', color)}"
            if number % 2 == 0:  # so that a shared link shows both, and so does a print in grey
                look += ", dashed"
            links = self.net.links.positions(path["links"]).tolist()
            commands += [f"\\draw[{look}] {self._course(link)};" for link in links]
            if len(paths) <= KEYED:
                self.key.append((look, contents.path_name(self.net, number, path)))
        return commands

    def failures(self, answer: Mapping[str, Any]) -> list[str]:
        role, named = contents.marked_items(answer)
        failures = contents.failures(self.net, named)
        commands = []
        for number, (failure, color) in enumerate(zip(failures, cycle(WARM)), 1):
            look = f"failure, {self._color(f'failure{number}', color)}"
            strokes = list(map(self._course, failure.links))
            if failure.node is not None:
                strokes.append(f"(n{failure.node}) circle (1em)")
            commands.append(f"\\draw[{look}] {' '.join(strokes)};")
            if failure.outline is not None:
                outline = " -- ".join(map(_point, self._on_page(failure.outline)))
                commands.append(f"\\fill[{look}, opacity=0.2] {outline};")
            if len(failures) <= KEYED:
                self.key.append((look, f"{role}: {failure.name}"))
        return commands

    def link_labels(self, style: Style) -> list[str]:
        texts = contents.link_texts(self.net, style.link_labels)
        taken = self.xy
        commands = []
        for line, text in zip(self.lines, texts, strict=False):
            if text:
                spots = np.array([contents.along(line, share) for share in contents.ALONG_A_LINK])
                room = np.linalg.norm(spots[:, None] - taken, axis=2).min(axis=1)
                spot = spots[np.minimum(room, LABEL_DISTANCE).argmax()]
                taken = np.vstack([taken, spot])
                commands.append(f"\\node[link label] at {_point(spot)} {{{_text(text)}}};")
        return commands

    def frame(self, title: str, has_legend: bool) -> list[str]:
        commands = []
        if title:
            look = "above=2ex, text width=10cm, align=center"
            commands.append(f"\\node[{look}] at (current bounding box.north) {{{_text(title)}}};")
        if has_legend and self.key:
            commands.append("\\coordinate (key) at (current bounding box.south west);")
            for row, (look, words) in enumerate(self.key, 1):
                commands.append(
                    f"\\draw[{look}] ([yshift=-{3 * row}ex]key) -- ++(0.7, 0) "
                    f"node[right, black, opacity=1, font=\\small] {{{_text(words)}}};"
                )
        return commands

    def _on_page(self, points: Floats) -> Floats:
        return np.asarray((points - self.origin) * self.scale)

    def _color(self, name: str, color: str) -> str:
        self.colors.append(f"\\definecolor{{{name}}}{{HTML}}{{{color[1:].upper()}}}")
        return name

    def _course(self, link: int) -> str:
        """Return the link as a piece of a TikZ path, from its source to its target."""
        tail, head = f"(n{self.net.tails[link]})", f"(n{self.net.heads[link]})"
        line = self.lines[link]
        if len(line) == 2:
            return f"{tail} -- {head}"
        if link in self.net.courses:
            return " -- ".join([tail, *map(_point, line[1:-1]), head])
        # A parallel link is a curve through the middle of the line that the map gives it.
        control = (4 * contents.along(line, 0.5) - (line[0] + line[-1]) / 2) / 3
        return f"{tail} .. controls {_point(control)} .. {head}"

    def _free_direction(self, node: int) -> int:
        """Return the direction, in degrees, of the middle of the widest angle between the node's
        links.
        """
        links = self.net.links_at.row(node)
        neighbours = self.net.tails[links] + self.net.heads[links] - node
        if not len(neighbours):
            return 90
        steps = self.xy[neighbours] - self.xy[node]
        angles = np.sort(np.degrees(np.arctan2(steps[:, 1], steps[:, 0])))
        widths = np.diff(angles, append=angles[0] + 360)
        return round(float(angles[widths.argmax()] + widths.max() / 2)) % 360
