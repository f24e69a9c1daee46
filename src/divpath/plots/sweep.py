"""The trade-off between a pair's two lengths, and the least cost for each α."""

from collections.abc import Mapping
from itertools import cycle
from typing import Any

from matplotlib.axes import Axes

from divpath.core.errors import printable
from divpath.core.network import Network
from divpath.display.wording import headline
from divpath.plots.contents import Style
from divpath.plots.figure import COLORS


def draw_sweep(
    lengths: Axes, net: Network, result: Mapping[str, Any], style: Style, with_costs: bool
) -> None:
    """Plot the two lengths of each Pareto-optimal pair.

    With ``with_costs``, half of the figure goes to a second panel, which plots cost against α.
    """
    entries, discount = result["frontier"], result["query"]["discount"]
    undiscounted = "longer" if discount == "shorter" else "shorter"
    points = [entry["shorter"] for entry in entries], [entry["longer"] for entry in entries]
    lengths.step(*points, "o-", where="post", color="#b5b5b5", markersize=4)

    chosen = [(at, entry) for at, entry in enumerate(entries, 1) if entry["alpha"]]
    for (at, entry), color in zip(chosen, cycle(COLORS)):
        point = entry["shorter"], entry["longer"]
        lengths.plot(*point, "o", color=color, markersize=8)
        lengths.annotate(str(at), point, (6, 6), textcoords="offset points", color=color)

    unit = net.length_unit or ("hops" if net.length_name == "hops" else "")
    unit = printable(f" ({unit})") if unit else ""
    lengths.set(xlabel=f"shorter path{unit}", ylabel=f"longer path{unit}")
    title = printable(style.title_or(headline(net, result)))
    if not with_costs:
        lengths.set_title(title, wrap=True)
        return
    halves = lengths.figure.add_gridspec(1, 2)
    lengths.set_subplotspec(halves[0])
    costs = lengths.figure.add_subplot(halves[1])
    for (at, entry), color in zip(chosen, cycle(COLORS)):
        values = [entry[undiscounted] + alpha * entry[discount] for alpha in entry["alpha"]]
        costs.plot(entry["alpha"], values, "|-", color=color, linewidth=2.5, label=f"pair {at}")
    costs.set(xlabel="α", ylabel=f"{undiscounted} + α × {discount}{unit}", xlim=(0, 1))
    costs.legend().set_visible(style.legend)
    lengths.figure.suptitle(title, wrap=True)
