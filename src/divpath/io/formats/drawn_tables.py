"""A table that has a column of WKT and no end columns, as when a GIS saves a layer as CSV."""

from contextlib import suppress

from divpath.core.errors import InputError
from divpath.core.origin import Origin
from divpath.io.building.names import find
from divpath.io.files import File
from divpath.io.geo.attributes import stated_system
from divpath.io.geo.features import Layer, Map
from divpath.io.geo.parts import adds_up
from divpath.io.tabular.splitting import tables_in


def opened(file: File) -> Map | None:
    """Read a table with a column of WKT as a map. Return None if the file is not one such table."""
    tables = tables_in(file, lambda header: find(header, "geometry"), lambda title: None)
    if len(tables) != 1 or tables[0].fault:
        return None
    (table,) = tables
    name = find(table, "geometry")
    columns = dict(table.without(name))
    for key in filter(adds_up, columns):
        with suppress(InputError):  # then it is text
            columns[key] = list(table.numbers(key))
    features = [
        {"geometry": shape, "properties": {key: cells[row] for key, cells in columns.items()}}
        for row, shape in enumerate(table[name])
    ]
    places = [f"line {line}" for line in table.lines]
    layer = Layer(features, stated_system(table, None, file.warnings), places=places)
    return Map(layers=[layer], origin=Origin(format="WKT table"))
