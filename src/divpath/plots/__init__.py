"""Pictures, as PNG, SVG or PDF. They need no screen."""

from collections.abc import Mapping
from typing import Any

from divpath.core.network import Network
from divpath.core.result import Result
from divpath.io.files import PathLike
from divpath.plots.figure import saved_figure
from divpath.plots.map import draw_map
from divpath.plots.sweep import draw_sweep

__all__ = ["draw"]


def draw(net: Network, result: Result | Mapping[str, Any], path: PathLike) -> None:
    """Draw a result's paths and cut on the network; or, for a sweep, its trade-off."""
    answer = result.view() if isinstance(result, Result) else result
    if answer.get("frontier"):
        with saved_figure(path, (10, 4.4)) as figure:
            draw_sweep(figure, net, answer)
    else:
        with saved_figure(path, (8.5, 7.5)) as figure:
            draw_map(figure.add_subplot(), net, answer)
