"""Load the network that a command's options describe."""

import sys
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

import divpath
from divpath.cli.options import Terminals
from divpath.core.errors import InputError
from divpath.runtime import progress

if TYPE_CHECKING:
    from divpath.core.network import Network


@dataclass(frozen=True)
class Reading:
    """The keywords of `divpath.read`."""

    risks: Annotated[Path | None, Option(metavar="FILE", help="Add the risks in this file.")] = None
    nodes: Annotated[Path | None, Option(metavar="FILE", help="A table of coordinates.")] = None
    directed: Annotated[
        bool | None, Option("--directed/--undirected", help="Override what the file says.")
    ] = None
    length: Annotated[
        str | None, Option(metavar="NAME", help="hops, coordinates, or an attribute's name.")
    ] = None
    risk_columns: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="Read risks from this column or attribute. May be repeated."),
    ] = None
    ends: Annotated[
        str | None, Option(metavar="A,B", help="The two columns that name the ends of each link.")
    ] = None
    sheet: Annotated[
        str | None, Option(metavar="NAME", help="The sheet, section or layer that holds the links.")
    ] = None
    geographic: Annotated[
        bool | None,
        Option("--geographic/--no-geographic", help="Whether x and y are longitude and latitude."),
    ] = None
    snap: Annotated[
        float | None, Option(metavar="KM", help="On a map, join line ends to what is this near.")
    ] = None


def load(file: str, reading: Reading, terminals: Terminals | None = None) -> "Network":
    """Read the network, and add the disks that the terminals ask for."""
    progress.shown = sys.stderr.isatty()
    keywords: dict[str, Any] = vars(reading) | {"risk_columns": reading.risk_columns or None}
    net = divpath.read(file, **keywords)
    if terminals is None:
        return net
    if terminals.disks is None:
        if terminals.clearance is not None or terminals.protect:
            raise InputError("--clearance and --protect apply to disks. Give --disks RADIUS too.")
        return net
    from divpath.core.end_sets import end_nodes

    ends = end_nodes(net, "source", terminals.source) + end_nodes(net, "target", terminals.target)
    protect = [*(net.nodes[end] for end in ends), *(terminals.protect or ())]
    return divpath.with_disks(net, terminals.disks, protect=protect, clearance=terminals.clearance)
