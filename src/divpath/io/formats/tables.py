"""Tables of links, in CSV or a workbook, with the nodes and risks that stand beside them."""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from typing import Any

from divpath.core.errors import InputError, counted, quoted
from divpath.core.headings import plain
from divpath.core.network import Network
from divpath.core.origin import Origin
from divpath.io.building import slips
from divpath.io.building.fields import Fields
from divpath.io.building.interchange import AttributedGraph
from divpath.io.building.names import find, length_attribute, risk_kind
from divpath.io.building.risk_columns import chosen_columns
from divpath.io.building.values import identifier
from divpath.io.files import File
from divpath.io.formats import edge_list, pgrouting
from divpath.io.geo import sources
from divpath.io.options import Options
from divpath.io.recognition import not_read
from divpath.io.tabular import companions, roles
from divpath.io.tabular.ends import (
    Ends,
    end_columns,
    groups_within,
    headings_named,
    is_equipment_at,
    is_finer,
    other_end_columns,
)
from divpath.io.tabular.table import Table
from divpath.io.tabular.tidying import tidied

ONE_WAY = {"yes", "true", "1", "-1", "directed", "oneway", "unidirectional", "simplex", "forward"}


def read(file: File, options: Options) -> Network:
    """Return a table with one link a row. Text without a header may still be an edge list."""
    role = roles.links_between(options.ends) if options.ends else roles.LINKS
    tables = roles.all_tables(file, role)
    named = options.ends or any(
        end_columns(table, partial(table.first, size=50)) for table in tables
    )
    if options.snap is not None or not named:
        drawn = sources.table_of_shapes(file)
        if drawn is not None:
            from divpath.io.formats import maps

            return maps.network(drawn, options)
    if not (file.is_workbook or options.sheet or options.ends or any(map(end_columns, tables))):
        return edge_list.read(file, options)
    file.release()
    table = roles.choose(file, tables, role, options.sheet)
    net = _network(table, options, file.warnings)
    file.warnings += slips.similar_names("nodes", net.nodes)
    return companions.with_others(net, file, table, tables, options)


def _network(table: Table, options: Options, warnings: list[str]) -> Network:
    """Read the table as it stands. If that fails, try again without its notes and rules."""
    try:
        return _links(table, options, warnings).network(options)
    except InputError:  # only now are the rows looked at one by one, which is slow
        ends, _ = _ends(table, options)
        fields = Fields("link", table.without(*ends), table.lines, table.decimal_marks, [])
        risks, _ = chosen_columns(fields, Fields("node", {}, (), "", []), options.risk_columns)
        tidy = tidied(table, ends, find(fields.data, "link"), risks, warnings)
        if tidy is None:
            raise
    return _links(tidy, options, warnings).network(options)


def _links(table: Table, options: Options, warnings: list[str]) -> AttributedGraph:
    """Read a table of links, and recognise the conventions of GNPy, pyNTM and pgRouting."""
    (source, target), other_ends = _ends(table, options)
    nodes, ends = table.ends(source, target)
    data = table.without(source, target)
    format = "link table"
    length = length_attribute(data, options.length)
    if (plain(source), plain(target)) == ("nodea", "nodez") and length in table.repeats:
        data = _from_a_to_z(data, length, warnings)
        format = "GNPy workbook"
    if length is not None:
        data.check(length)
    id_column = find(data, "link") or _distinct_names(data)
    if id_column is not None:
        data.check(id_column)
    directed = plain(source) == "nodeobjectname"  # pyNTM lists interfaces
    graph = AttributedGraph(
        nodes=nodes,
        ends=ends,
        link_data=data,
        graph={"directed": directed, "sites": _sites(table, (source, target), other_ends)},
        origin=Origin(
            format="pyNTM" if directed else format,
            sheet=table.sheet,
            ids=id_column,
            ends=(source, target),
            other_ends=other_ends or (),
        ),
        decimal_marks=table.decimal_marks,
        link_lines=table.lines,
    )
    if pgrouting.fits(data):
        return pgrouting.directions(graph, data, options)
    if options.directed is None and not directed:
        warnings += _one_way(data)
    warnings += _grouped(table, source)
    return graph


def _grouped(table: Table, source: str) -> Iterator[str]:
    """Warn if the first column names each risk once, as a pivot table does above its members."""
    heading = next(iter(table))
    if heading != source and risk_kind(heading):
        cells = table[heading]
        names = [str(cell) for cell in cells if cell is not None]
        if cells[0] is not None and len(set(names)) == len(names) < len(cells):
            yield (
                f"line {table.lines[cells.index(None)]}: the empty cell under {quoted(heading)} is "
                "read as no risk. If it means the same as above, fill it in."
            )


def _ends(table: Table, options: Options) -> tuple[Ends, Ends | None]:
    """Return the headings of the ends, and those of another pair that could have been the ends.

    Of two such pairs the finer is meant: a cable joins two devices, and not their rooms.
    """
    asked = headings_named(options.ends, table) if options.ends else None
    if asked is None:
        _require_one_list(table)
    usual = asked or table.end_columns()
    others = other_end_columns(table, partial(table.first, size=50), usual)
    chosen = usual
    if asked is None:
        for other in others:
            if _is_finer(table, other, chosen):
                chosen = other
    return chosen, usual if chosen != usual else next(iter(others), None)


def _is_finer(table: Table, fine: Ends, coarse: Ends) -> bool:
    """Return whether one pair of end columns is finer than another.

    The cells usually show it. But they may be too few, or a room's name may be misspelt once. It is
    then enough that the headings say so, and that some place holds more than one device.
    """
    names, places = _both(table, fine), _both(table, coarse)
    if is_finer(names, places):
        return True
    if not is_equipment_at(fine, coarse) or None in names:
        return False
    has_shared_place = len(set(zip(names, places, strict=True))) > len(set(places))
    # Where every site has a "sw1", the name of a device does not tell which one is meant.
    seen_at = Counter(name for name, _ in set(zip(names, places, strict=True)))
    ambiguous = sum(count > 1 for count in seen_at.values())
    return has_shared_place and 4 * ambiguous <= len(seen_at)


def _both(table: Table, ends: Ends) -> list[Any]:
    return [*table[ends[0]], *table[ends[1]]]


def _sites(table: Table, ends: Ends, other_ends: Ends | None) -> dict[str, list[str]]:
    """Return the nodes at each place that a coarser pair of end columns names."""
    groups = other_ends and groups_within(_both(table, other_ends), _both(table, ends))
    return {
        identifier(site, "a site"): [identifier(node, "a node") for node in nodes]
        for site, nodes in (groups or {}).items()
    }


def _require_one_list(table: Table) -> None:
    """Refuse an adjacency matrix, and two tables that stand side by side."""
    headings = list(table)
    if list(map(str, table.first(headings[0], len(table)))) == headings[1:] and len(table) > 3:
        raise not_read("an adjacency matrix")
    for gap in (at for at, cell in enumerate(table.header) if cell is None):
        if end_columns(table.header[:gap]) and end_columns(table.header[gap:]):
            raise InputError(
                f"line {table.header_line}: there seem to be two tables side by side, the second "
                f"from {quoted(headings[gap + 1])} on. Give each its own sheet or file."
            )


def _from_a_to_z(data: Table, length: str, warnings: list[str]) -> Table:
    """Keep GNPy's values from A to Z. Its repeated columns hold those from Z to A."""
    lines = data.differences(length, data.repeats[length][0])
    if lines:
        warnings.append(
            f"line {lines[0]}: the two columns {quoted(length)} differ on "
            f"{counted(len(lines), 'link')}. The first, from A to Z, is used both ways."
        )
    later = [(first, other) for first, others in data.repeats.items() for other in others]
    same = [other for first, other in later if first in data and not data.differences(first, other)]
    data = data.without(*same)
    data.repeats = {}
    return data


def _distinct_names(data: Table) -> str | None:
    """Return the heading of the links' names, if they can serve as ids."""
    spellings = "gid linkname name label" if pgrouting.fits(data) else "linkname name label"
    heading: str | None = find(data, spellings)
    return heading if heading and len(set(data[heading])) == len(data.lines) else None


def _one_way(data: Table) -> list[str]:
    """Warn if a column marks links as one-way."""
    heading = find(data, "oneway directed direction type")
    if heading is None:
        return []
    marks = {"directed"} if plain(heading) == "type" else ONE_WAY
    if marks.isdisjoint(str(cell).casefold().replace("-w", "w") for cell in set(data[heading])):
        return []
    return [
        f"{quoted(heading)} marks links as one-way, but all are read as undirected. If each row "
        "is one direction, read the file as directed (--directed, or directed=True)."
    ]
