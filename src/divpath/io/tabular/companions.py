"""The other tables in a file of links: those of nodes, those of risks, and those left unread.

A fault in a table of nodes gives a warning. A fault in a table of risks is an error, since going on
without them would make paths seem diverse. It too is only a warning if the user has chosen other
risks, or if the table merely describes risks that the links already name.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from typing import Any

from divpath.core.errors import InputError, quoted
from divpath.core.network import Network
from divpath.io.building.names import find, risk_kind
from divpath.io.building.risk_columns import TICKS
from divpath.io.building.unread import LOOKED_AT, PLACES, SITES, links_named, names_one_of
from divpath.io.files import File
from divpath.io.options import Options
from divpath.io.tabular import headers, node_table, risk_file, roles
from divpath.io.tabular.table import Table


def with_others(
    net: Network, file: File, links: Table, tables: Sequence[Table], options: Options
) -> Network:
    """Return ``net`` with the file's tables of nodes and of risks, where their names say what they
    are.
    """
    others = [table for table in tables if table is not links]
    for role in (roles.RISKS,) if options.nodes else (roles.NODES, roles.RISKS):
        for table in others:
            named = roles.suitability(table, role) >= roles.MENTIONED
            named = named or (role is roles.RISKS and _lists_risks_of_nodes(table))
            if named and role.fits(list(table)) and table.lines and not table.hidden:
                net = _with_table(net, file, table, role, options)
    used = (*net.origin.nodes_from, *net.origin.risks_from)
    unread = [table for table in others if table.source not in used]
    for table in unread:
        file.warnings += _unread_table_warnings(net, file, table, len(links), options)
    names = tuple(str(table.name) for table in unread)
    return replace(net, origin=replace(net.origin, unread_sheets=names))


def _lists_risks_of_nodes(table: Table) -> bool:
    header = list(table)
    named = roles.suitability(table, roles.NODES) == roles.NAMED
    return named and bool(roles.RISKS.typical(header)) and not roles.NODES.fits(header)


def _may_hold_risks(net: Network, table: Table) -> bool:
    """Return whether a table's name or headings speak of risks, or its cells name several links."""
    header = list(table)
    rank = roles.suitability(table, roles.RISKS)
    fits = roles.RISKS.fits(header)
    if rank >= roles.MENTIONED and (fits or not _is_catalogue(net, table)):
        return True
    if table.hidden or roles.suitability(table, roles.DEMANDS) >= roles.MENTIONED:
        return False
    if roles.LINKS.fits(header):
        return bool(fits) and rank >= roles.TYPICAL
    if fits and any(map(risk_kind, header)):
        return True
    if not (fits if header else table.above):
        return False
    body = zip(*(table.first(heading, LOOKED_AT) for heading in header), strict=True)
    rows: Sequence[Sequence[Any]] = [header, *body] if header else table.above[:LOOKED_AT]
    named = [set(links_named(row, net.links)) for row in rows]
    if any(len(links) > 1 for links in named):
        return True
    # With one link or node a row, it takes ticks or a heading to suggest that some are grouped.
    ticks = sum(str(cell).casefold() in TICKS for cell in chain(*rows))
    of_links = sum(map(bool, named)) > 1
    of_nodes = sum(row[0] in net.nodes for row in rows if row) > 1
    headings = [cell for cell in rows[0] if cell is not None]
    if of_links:
        return ticks > 1 or any(names_one_of(PLACES, heading) for heading in headings)
    return of_nodes and any(names_one_of(SITES, heading) for heading in headings)


def _is_catalogue(net: Network, table: Table) -> bool:
    """Return whether a sheet only describes risks that the links name, with one heading
    of risks.
    """
    cells = [str(cell) for cell in islice(chain(*table.above), LOOKED_AT) if cell is not None]
    kinds = set(map(risk_kind, cells[:100])) - {None}
    members = any(cell in net.nodes for cell in cells) or links_named(cells, net.links, bare=True)
    return len(kinds) == 1 and any(cell in net.risks for cell in cells) and not members


def _unread_table_warnings(
    net: Network, file: File, table: Table, width: int, options: Options
) -> Iterator[str]:
    """Warn if a table that is not read may hold risks, or more of the links."""
    name = quoted(table.name)
    fits = roles.RISKS.fits(list(table))
    untried = options.risks is None and not table.source and (table.lines or not fits)
    if untried and _may_hold_risks(net, table):
        flag = quoted(f"{file.path.name}#{table.name}")
        advice = f". Give it as --risks {flag}." if fits else f": {roles.RISKS.no_header}"
        yield f"{name} may hold risks, but is not read{advice}"
    if len(table) == width and not any(role.fits(list(table)) for role in roles.ROLES):
        yield f"the section {name} is not read. If it lists more links, delete its title."


def _all_known(net: Network, table: Table) -> bool:
    """Return whether a table only describes known risks, such as ducts between their manholes."""
    header = headers.of_risks(list(table))
    assert header is not None
    if not (header.links or header.nodes or header.ends or find(table, "availability")):
        return True  # it only describes risks
    risks = (str(cell) for heading in header.risks for cell in table[heading])
    known = [str(cell) in net.nodes for heading in header.ends for cell in table[heading]]
    return 2 * sum(known) < len(known) and all(name in net.risks for name in risks)


def _with_table(
    net: Network, file: File, table: Table, role: roles.Role, options: Options
) -> Network:
    """Return ``net`` with one table of nodes or of risks added."""
    table.source = quoted(table.name)
    file.warnings += roles.set_aside(table, role)
    try:
        if table.fault:
            raise InputError(table.fault)
        if role is roles.RISKS:
            return risk_file.with_table(net, table, file.warnings, merge=True)
        return node_table.with_nodes(net, node_table.nodes_in(table, options), table.source)
    except InputError as error:
        # To go on without the risks would fake diversity, unless the user has chosen others.
        chosen = options.risks is not None or options.risk_columns is not None
        if role is roles.RISKS and not chosen and not _all_known(net, table):
            raise InputError(f"in {table.source}, {error}") from None
        file.warnings.append(f"the {role.noun} in {table.source} are not read: {error}")
        return net
