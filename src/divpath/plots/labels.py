"""Place labels so that they do not overlap, and fit a title and a legend, at any figure size."""

import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib import patheffects
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.text import Annotation

from divpath.core.errors import InputWarning, counted, listing
from divpath.plots.figure import font_size

MOST_LABELS = 1_000  # more cannot fit on a page
NARROW = 4.5  # inches, under which the type is smaller
HALO: Any = [patheffects.withStroke(linewidth=2.5, foreground="white")]
# Where a label may stand beside its point: the offset in points, and its alignment.
BESIDE = [
    (
        (4 * east, 3 * north),
        ["right", "center", "left"][east + 1],
        ["top", "center", "bottom"][north + 1],
    )
    for east, north in [(1, 1), (1, -1), (-1, 1), (-1, -1), (0, 1), (0, -1), (1, 0), (-1, 0)]
]


class Label(NamedTuple):
    """A text and the points at which it may stand.

    It is placed beside its first point. If ``centred``, it is first tried on each of its points.
    """

    text: str
    points: Sequence[Any]
    size: float
    centred: bool = False
    bold: bool = False


def place(axes: Axes, labels: Sequence[Label]) -> None:
    """Add labels, the most important first. A warning names those that find no room."""
    shrink = 0.85 if _width(axes) < NARROW else 1
    texts = []
    for label in labels[:MOST_LABELS]:
        style: dict[str, Any] = {"fontsize": font_size(max(6, label.size * shrink))}
        style |= {"path_effects": HALO, "multialignment": "center"}
        style |= {"fontweight": "bold" if label.bold else "normal", "zorder": 6, "in_layout": False}
        text = axes.annotate(
            label.text, label.points[0], (0, 0), textcoords="offset points", **style
        )
        texts.append((label, text))
    axes.add_artist(_Placer(texts, [label.text for label in labels[MOST_LABELS:]]))


def frame(axes: Axes, title: str, key: Sequence[tuple[Artist, str]]) -> None:
    """Put a title above the axes and a legend below, and make room for both."""
    figure: Any = axes.get_figure(root=True)
    narrow = _width(axes) < NARROW
    room = _width(axes) * figure.dpi
    if title:
        axes.set_title(title, fontsize=font_size(9 if narrow else 11), wrap=True)
    style: Any = {"loc": "upper center", "bbox_to_anchor": (0.5, 0)}
    style["fontsize"] = font_size(7 if narrow else 9)
    if key:
        for columns in (3, 2, 1):
            legend = axes.legend(*zip(*key, strict=True), ncols=columns, **style)
            if legend.get_window_extent().width <= room:
                break
    if figure.get_layout_engine() is None:
        box = axes.get_position(original=True)
        height = figure.bbox.height
        above = (axes.title.get_window_extent().height + 12) / height if title else 0
        below = (legend.get_window_extent().height + 12) / height if key else 0
        bottom = max(box.y0, below)
        top = min(box.y1, 1 - above)
        if top > bottom and (bottom, top) != (box.y0, box.y1):
            axes.set_position((box.x0, bottom, box.width, top - bottom))


def _width(axes: Axes) -> float:
    """Return the width of the axes in inches. If they are alone, that includes their margins."""
    figure: Any = axes.get_figure(root=True)
    share = 0.97 if len(figure.axes) == 1 else axes.get_position(original=True).width
    return float(figure.get_figwidth() * share)


class _Placer(Artist):
    """An invisible artist that arranges the labels greedily, in their order.

    It is drawn just before them, because only then are their sizes on the page known.
    """

    zorder = -1

    def __init__(self, labels: list[tuple[Label, Annotation]], untried: list[str]) -> None:
        super().__init__()
        self.labels = labels
        self.untried = untried
        self.has_warned = False
        self.set_in_layout(False)

    def draw(self, renderer: Any) -> None:
        axes: Any = self.axes
        page = axes.get_figure(root=True).bbox
        # The boxes that are already occupied, each as (left, bottom, right, top).
        boxes = []
        if axes.get_title():
            boxes.append(axes.title.get_window_extent(renderer).extents)
        if axes.get_legend():
            boxes.append(axes.get_legend().get_window_extent(renderer).extents)
        taken = np.array(boxes).reshape(-1, 4)
        for label, text in self.labels:
            spots = [(label.points[0], *spot) for spot in BESIDE]
            if label.centred:
                spots = [(point, (0, 0), "center", "center") for point in label.points] + spots
            text.set_visible(True)
            for point, offset, across, up in spots:
                text.xy = point
                text.xyann = offset
                text.set(ha=across, va=up)
                box = text.get_window_extent(renderer).padded(renderer.points_to_pixels(0.8))
                meets = (taken[:, :2] < box.max).all(axis=1) & (taken[:, 2:] > box.min).all(axis=1)
                if not meets.any() and page.contains(*box.min) and page.contains(*box.max):
                    taken = np.vstack([taken, box.extents])
                    break
            else:
                text.set_visible(False)
        left_out = [label.text for label, text in self.labels if not text.get_visible()]
        self._warn_of([*left_out, *self.untried])

    def _warn_of(self, left_out: list[str]) -> None:
        if left_out and not self.has_warned:
            self.has_warned = True
            names = listing([text.replace("\n", " ") for text in left_out])
            warnings.warn(
                f"The figure has no room for {counted(len(left_out), 'label')}: {names}. "
                "A larger figure or a smaller font shows more, and a .tex file has them all.",
                InputWarning,
                stacklevel=2,
            )
