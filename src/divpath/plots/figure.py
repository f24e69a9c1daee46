"""One style for all figures, and one way to save them."""

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from divpath.core.errors import InputError
from divpath.display import html
from divpath.io.files import PathLike, replacing

# These colours stay distinct under the common kinds of colour blindness. The warm ones are reserved
# for failures.
COLORS = ("#0072b2", "#009e73", "#7b3294", "#56b4e9", "#222222", "#8c8c00")
WARM = ("#d55e00", "#e69f00", "#cc79a7", "#b2182b")
STYLE: Any = {
    "text.parse_math": False,  # a name with dollar signs stays a name
    "text.usetex": False,
    "axes.formatter.use_mathtext": False,
    "pdf.fonttype": 42,  # TrueType: publishers refuse Type 3
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
}


class ShownAxes(Axes):
    """Axes that display themselves in a notebook, although pyplot does not manage their figure."""

    def _repr_html_(self) -> str:
        with _styled():
            return html.picture(self.get_figure(root=True), self.get_title())


@contextmanager
def new_figure(path: PathLike | None, size: tuple[float, float]) -> Iterator[Figure]:
    """Yield a figure of this size in inches. Then save it, if asked."""
    if path is not None:
        _require_format(path)
    with _styled():
        figure = Figure(figsize=size, dpi=120, layout="constrained")
        yield figure
        if path is not None:
            _save(figure, path)


@contextmanager
def drawn_on(ax: Axes | None, path: PathLike | None, size: tuple[float, float]) -> Iterator[Axes]:
    """Yield the user's axes, or new ones of this size. Then save their figure, if asked."""
    if path is not None:
        _require_format(path)
    if ax is not None and not isinstance(ax, Axes):
        raise InputError(f"ax must be Matplotlib axes, not {type(ax).__name__}.")
    with _styled():
        if ax is None:
            figure = Figure(figsize=size, dpi=120, layout="constrained")
            ax = figure.add_subplot(axes_class=ShownAxes)
        yield ax
        if path is not None:
            _save(ax.get_figure(root=True), path)


def font_size(usual: float) -> float:
    """Return the size that suits the figure, unless the user has set Matplotlib's ``font.size``."""
    chosen = float(matplotlib.rcParams["font.size"])
    return usual if chosen == matplotlib.rcParamsDefault["font.size"] else chosen


@contextmanager
def _styled() -> Iterator[None]:
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        yield


def _require_format(path: PathLike) -> None:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must name a file, not be {type(path).__name__}. Axes go in ax=.")
    if Path(path).suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"{path}: the name of a plot must end in .png, .svg or .pdf.")


def _save(figure: Any, path: PathLike) -> None:
    with replacing(path) as temporary:
        figure.savefig(temporary, bbox_inches="tight", pad_inches=0.15)
