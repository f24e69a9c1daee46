"""`read`: from any source to a finished network."""

import gc
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from importlib import import_module
from typing import Any

from divpath.core.errors import InputError, listing, quoted
from divpath.core.network import Network
from divpath.io.building import slips
from divpath.io.building.draft import require_on_globe, with_warnings_issued
from divpath.io.building.lengths import UNMEASURED, with_lengths
from divpath.io.building.risk_columns import require_chosen
from divpath.io.files import File, PathLike, naming
from divpath.io.formats import networkx_graphs, topohub
from divpath.io.geo import sources
from divpath.io.options import Options
from divpath.io.recognition import format_of
from divpath.io.tabular.ends import headings_named


def read(
    source: Any,
    *,
    risks: PathLike | None = None,
    directed: bool | None = None,
    length: str | None = None,
    nodes: PathLike | None = None,
    risk_columns: str | Sequence[str] | None = None,
    sheet: str | None = None,
    geographic: bool | None = None,
    snap: float | None = None,
    ends: str | Sequence[str] | None = None,
) -> Network:
    """Read a network from a file in any format, by name, or from a NetworkX graph.

    Input that is legal but more often a slip raises an `InputWarning`, which every result repeats.

    Parameters
    ----------
    source
        A path, a name such as "example:luo-wang-1" or "topohub:sndlib/polska", or a graph.
    risks
        A file of further risks. "plan.xlsx#Ducts" names a sheet, here and in ``nodes``.
    directed
        Whether links are one-way, whatever the source says.
    length
        "hops", "coordinates", or the column or attribute that holds the lengths.
    nodes
        A table of the nodes' coordinates, labels and availabilities, or a map of points.
    risk_columns
        The columns or attributes that list risks, in place of those recognised by their names.
    sheet
        The sheet, section or layer that holds the links.
    geographic
        Whether the coordinates are longitude and latitude, whatever the source says.
    snap
        On a map, join line ends to sites and other lines within this distance, in km.
    ends
        The two columns of a table, or properties on a map, that name the ends of each link.

    Returns
    -------
    Network

    Raises
    ------
    InputError
        If the source cannot be read, or is ambiguous. The message gives the place and the cause.

    Examples
    --------
    >>> read("topohub:sndlib/polska")
    <Network "sndlib/polska": 12 nodes, 18 links, 0 risks>
    >>> read("example:luo-wang-1", length="hops").length_name
    'hops'
    """
    options = Options.of(
        risks=risks,
        directed=directed,
        length=length,
        nodes=nodes,
        risk_columns=risk_columns,
        sheet=sheet,
        geographic=geographic,
        snap=snap,
        ends=ends,
    )
    name = "the graph" if networkx_graphs.is_graph(source) else source
    with _collector_paused():
        net = _network(source, options)
        if nodes is not None and not net.origin.nodes_from:  # a map has read a map of nodes
            net = _extended(net, "node_table", nodes, options)
        if risks is not None:
            net = _extended(net, "risk_file", risks, options)
    with naming(name):
        net = with_lengths(sources.finished(_overridden(net, options), options), length)
    deliberate = net.origin.format in slips.DELIBERATE or net.courses
    found = list(slips.both_directions(net)) if directed is False or not deliberate else []
    if not found:  # links that are listed twice have the same geometry too
        found = list(slips.shared_geometry(net))
    warnings = tuple(dict.fromkeys([*net.warnings, *found]))
    return with_warnings_issued(replace(net, read_options=options.to_dict(), warnings=warnings))


def _network(source: Any, options: Options) -> Network:
    """Return the network as its own source gives it, before further files and options
    are applied.
    """
    if networkx_graphs.is_graph(source):
        return networkx_graphs.attributed(source).network(options)
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            f'expected a path, a "topohub:" name or a NetworkX graph, not {type(source).__name__}. '
            "Network.from_dict takes a dictionary."
        )
    with naming(source):
        name = os.fspath(source)
        if name.startswith(topohub.PREFIX):
            return topohub.read(name.removeprefix(topohub.PREFIX), options)
        file = File(source)
        options = replace(options, sheet=options.sheet or file.part)
        net: Network = import_module(f"divpath.io.formats.{format_of(file)}").read(file, options)
        if not net.nodes:
            raise InputError("the file holds no nodes.")
    if options.sheet and net.origin.sheet is None:
        file.warnings.append(f"the file has no parts, so {quoted(options.sheet)} chooses nothing.")
    return replace(net, name=net.name or file.stem, warnings=(*file.warnings, *net.warnings))


def _extended(net: Network, module: str, path: PathLike, options: Options) -> Network:
    """Return ``net`` with a file of nodes or of risks added, by the reader in ``module``."""
    with naming(path):
        file = File(path)
        extended: Network = import_module(f"divpath.io.tabular.{module}").extend(net, file, options)
    return replace(extended, warnings=(*extended.warnings, *file.warnings))


def _overridden(net: Network, options: Options) -> Network:
    """Return ``net`` with the caller's ``directed`` and ``geographic`` in place of the source's."""
    if options.directed is not None:
        net = replace(net, directed=options.directed)
    require_chosen(net, options.risk_columns or ())
    if options.ends and not headings_named(options.ends, net.origin.ends):
        raise InputError(f"there are no columns {listing(options.ends)} to read the ends from.")
    if options.geographic in (None, net.geographic):
        return net
    if options.geographic and net.xy is not None:
        require_on_globe(net.xy, lambda node: f"node {quoted(net.nodes[node])}")
    length_name = UNMEASURED if net.length_name == "coordinates" else net.length_name
    return replace(net, geographic=bool(options.geographic), length_name=length_name)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Pause the garbage collector, which would search millions of new objects in vain."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
