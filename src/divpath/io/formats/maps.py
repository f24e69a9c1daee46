"""A map of any format, together with its file of nodes."""

from dataclasses import replace

from divpath.core.network import Network
from divpath.io.files import File, naming
from divpath.io.formats import layers
from divpath.io.geo.features import Map
from divpath.io.options import Options
from divpath.io.tabular import node_table, roles


def read(file: File, options: Options) -> Network:
    return network(layers.opened(file, options.sheet, lines=True), options)


def network(drawn: Map, options: Options) -> Network:
    """Return the map's network.

    The nodes of ``options.nodes`` are added before the lines are joined.

    If they come as a map, the network's origin records that. If they come as a table, `read` goes
    through it again afterwards, for its other columns.
    """
    if options.nodes is None:
        return drawn.network(options)

    with naming(options.nodes):
        file = File(options.nodes)
        sites = node_table.map_of_nodes(file)
        listed = None if sites else node_table.nodes_in(roles.table_in(file, roles.NODES), options)
    if sites is not None:
        drawn.origin = replace(drawn.origin, nodes_from=(file.path.name,))
        drawn.warnings += file.warnings
    return drawn.network(options, sites, listed)
