"""Pictures: on Matplotlib axes, or as PNG, SVG, PDF or TikZ. They need no screen."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from matplotlib.axes import Axes

from divpath.core.arguments import flag, require_network
from divpath.core.errors import InputError, quoted
from divpath.core.network import Network
from divpath.core.result import Result
from divpath.io.files import PathLike, replacing
from divpath.plots.figure import drawn_on
from divpath.plots.map import Style, draw_map
from divpath.plots.sweep import draw_sweep
from divpath.plots.tikz import tikz_picture

if TYPE_CHECKING:
    from divpath.modelling.solutions import LpSolution, Solution
    from divpath.problems.assess import Assessment

__all__ = ["draw"]

SMALL, LARGE, WIDE = (6, 4.5), (8.5, 7.5), (10, 4.4)  # sizes of figures, in inches


def draw(
    net: Network,
    result: "Result | Assessment | Solution | LpSolution | Mapping[str, Any] | None" = None,
    path: PathLike | None = None,
    *,
    ax: Axes | None = None,
    link_labels: bool | str | Sequence[str] | Mapping[str, object] = False,
    labels: bool | Literal["all"] = True,
    title: bool | str = True,
    legend: bool = True,
) -> Axes:
    """Draw a network, with a result's paths and cut on it; or, for a sweep, its trade-off.

    Parameters
    ----------
    net
        The network. Nodes without coordinates are laid out.
    result
        A result or its dictionary, an assessment, or a solution of a model or of its LP. Without
        one, the network is drawn alone.
    path
        A file to save the figure in: .png, .svg or .pdf; or .tex, for a map as a TikZ picture.
    ax
        Matplotlib axes to draw on. Without them a new figure is made; in a notebook it is shown.
    link_labels
        What to write on the links: True or "id", "risks", "length", the name of an attribute, a
        list of these such as ``["length", "risks"]``, or a dictionary from link ids to texts.
    labels
        Whether to name the nodes. Of more than 60 nodes, only the terminals and the paths' nodes
        are named, unless this is "all". Labels never overlap, and a warning names those for which
        there is no room. They take Matplotlib's ``font.size``, if you have set it.
    title
        Whether to write the answer above the map; or a text of your own.
    legend
        Whether to put a key below it.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If the result is of another network, the file's name or the attribute is unknown, or a large
        network has no coordinates.

    Examples
    --------
    >>> import divpath
    >>> net = divpath.read("example:alpha-tight")
    >>> draw(net, divpath.k_paths(net), link_labels="length").get_title()
    '2 disjoint paths from s to t, 103 in total: optimal'
    """
    require_network(net)
    title = title if isinstance(title, str) else flag("title", title)
    labels = "all" if labels == "all" else flag("labels", labels)
    style = Style(link_labels, labels, title, flag("legend", legend))
    if result is not None and hasattr(result, "_draw_with"):  # a solution, from a layer above
        drawn: Axes = result._draw_with(path, ax, style)
        return drawn
    answer = _answer(net, result)
    sweep = bool(answer.get("frontier"))
    if isinstance(path, str | os.PathLike) and Path(path).suffix.lower() == ".tex" and not sweep:
        text = tikz_picture(net, answer, style)
        with replacing(path) as temporary:
            temporary.write_text(text, encoding="utf-8")
        with drawn_on(ax, None, LARGE) as axes:
            draw_map(axes, net, answer, style)
        return axes
    size = SMALL if path is None and len(net.nodes) <= 20 else LARGE
    with drawn_on(ax, path, WIDE if sweep else size) as axes:
        if sweep:
            draw_sweep(axes, net, answer, style, with_costs=ax is None)
        else:
            draw_map(axes, net, answer, style)
        if link_labels and path is None:  # so that a warning of labels left out comes at once
            axes.get_figure(root=True).draw_without_rendering()  # type: ignore[union-attr]
    return axes


def _answer(net: Network, result: object) -> Mapping[str, Any]:
    """Return the dictionary to draw. All that it names must be in this network."""
    if isinstance(result, Result):
        result = result.view()
    elif hasattr(result, "_map_contents"):  # an assessment, from a layer above this one
        result = result._map_contents()
    if result is None:
        return {}
    if not isinstance(result, Mapping):
        raise InputError(
            f"expected a result to draw, not {type(result).__name__}. A file goes in path=."
        )
    ids = {"risks": net.risks, "links": net.links, "nodes": net.nodes}
    for part in (*(result.get("paths") or ()), result.get("cut") or {}, result.get("shared") or {}):
        for kind, known in ids.items():
            for name in part.get(kind, ()):
                if name not in known:
                    raise InputError(
                        f"the result names {kind[:-1]} {quoted(name)}, which this network lacks. "
                        "Draw it on the network that was solved, with any disks added."
                    )
    return result
