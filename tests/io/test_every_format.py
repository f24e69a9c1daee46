"""One table of cases for units, ends, coordinate systems and workbooks, in every format."""

import csv
import json
import zipfile
from datetime import datetime
from io import BytesIO, StringIO

import networkx as nx
import numpy as np
import openpyxl
import pytest
import shapely
import xlwt
from openpyxl.styles import Font
from pyproj import Transformer

import divpath
from divpath import InputError
from divpath.io.demands import read_demands

pytestmark = pytest.mark.filterwarnings("ignore::divpath.InputWarning")

ENDS = [("A", "B"), ("B", "C")]
PLACES = {"A": (12.0, 42.0), "B": (12.1, 42.05), "C": (12.2, 42.0)}
TABLES, GRAPHS = ["csv", "xlsx", "xls"], ["graphml", "gml", "gexf", "json", "networkx"]
MAPS = ["geojson", "kml", "gpkg", "shp"]


def workbook(kind, rows, struck=(), hidden=()):
    stream = BytesIO()
    book = xlwt.Workbook() if kind == "xls" else openpyxl.Workbook()
    sheet = book.add_sheet("Links") if kind == "xls" else book.active
    for at, row in enumerate(rows):
        for column, value in enumerate(row):
            if kind == "xlsx":
                sheet.cell(at + 1, column + 1, value).font = Font(strike=at in struck)
                sheet.row_dimensions[at + 1].hidden = at in hidden
            elif value is not None:
                form = "D-MMM" if isinstance(value, datetime) else None
                style = xlwt.easyxf("font: struck_out on" * (at in struck), form)
                value = xlwt.Formula(value[1:]) if str(value).startswith("=") else value
                sheet.write(at, column, value, style)
                sheet.row(at).hidden = at in hidden
    book.save(stream)
    return stream.getvalue()


def table(kind, rows):
    if kind != "csv":
        return workbook(kind, rows)
    csv.writer(text := StringIO()).writerows(rows)
    return text.getvalue().encode()


def source(folder, kind, columns, crs=None, places=PLACES, ends=("from", "to")):
    """The links A-B and B-C with these columns, as a file or a graph."""
    path = folder / f"net.{kind}"
    own = [{key: cells[at] for key, cells in columns.items()} for at in range(2)]
    rows = [dict(zip(ends, pair, strict=True)) | one for pair, one in zip(ENDS, own, strict=True)]
    lines = [shapely.LineString([places[a], places[b]]) for a, b in ENDS]
    if kind in TABLES:
        for row, line in zip(rows, lines, strict=True) if crs else ():
            binary = shapely.to_wkb(shapely.set_srid(line, crs), hex=True, include_srid=True)
            row["Route_WKT"] = binary if kind == "xlsx" else f"SRID={crs};{line.wkt}"
        path.write_bytes(table(kind, [list(rows[0]), *(list(row.values()) for row in rows)]))
    elif kind in GRAPHS:
        graph = nx.Graph(**{"crs": f"EPSG:{crs}"} if crs else {})
        graph.add_nodes_from((n, {"x": x, "y": y} if crs else {}) for n, (x, y) in places.items())
        for pair, one in zip(ENDS, own, strict=True):
            graph.add_edge(*pair, **{key: v for key, v in one.items() if v is not None})
        if kind == "networkx":
            return graph
        if kind == "json":
            path.write_text(json.dumps(nx.node_link_data(graph, edges="edges")))
        else:
            getattr(nx, f"write_{kind}")(graph, path)
    elif kind == "geojson":
        features = [
            {"type": "Feature", "properties": row, "geometry": line.__geo_interface__}
            for row, line in zip(rows, lines, strict=True)
        ]
        path.write_text(json.dumps({"features": features, "crs": crs and f"EPSG:{crs}"}))
    else:
        pyogrio = pytest.importorskip("pyogrio")
        texts = [np.array([row[key] and str(row[key]) for row in rows], object) for key in rows[0]]
        names = [key[:10] if kind == "shp" else key for key in rows[0]]
        keywords = {"crs": f"EPSG:{crs or 4326}", "geometry_type": "LineString"}
        keywords |= {"driver": "LIBKML"} if kind == "kml" else {}
        pyogrio.raw.write(path, shapely.to_wkb(lines), texts, names, **keywords)
    return path


@pytest.mark.parametrize("kind", TABLES + GRAPHS + MAPS)
@pytest.mark.parametrize(
    ("columns", "values", "unit"),
    [
        ({"length_m": [700, 9]}, [700, 9], "m"),
        ({"length": ["700 m", "9 km"]}, [0.7, 9], "km"),
        ({"length_km": ["700m", 9]}, [0.7, 9], "km"),
        ({"length": [700, 9], "length_unit": ["m", "km"]}, [0.7, 9], "km"),
        ({"length": [1, 9], "length_unit": ["Miles", "Kilometers"]}, [1.609344, 9], "km"),
        ({"length": [700, 0], "length_unit": ["ft", None]}, [700, 0], "ft"),
        ({"dist": [700, 9], "fibres": [12, 48], "unit": ["m", "km"]}, [0.7, 9], "km"),
        ({"cable_len": [700, 9], "len_unit": ["m", "km"]}, [0.7, 9], "km"),
        ({"length": [700, 9], "Unidad": ["m", "km"]}, [0.7, 9], "km"),
        ({"length": [700, 9], "mode": ["MM", "SM"]}, [700, 9], ""),
        ({"distance": [700, 9], "distance_unit": ["m", "km"]}, [0.7, 9], "km"),
        ({"length": ["\uff17", 9], "length_unit": ["m", "km"]}, [0.007, 9], "km"),
        ({"length": [700, 9], "length_unit": ["rods", "chains"]}, "does not convert", None),
        ({"delay": ["2 ms", "500 µs"]}, [2, 0.5], "ms"),
        ({"delay": [2, 500], "delay_unit": ["ms", "us"]}, [2, 0.5], "ms"),
        ({"rate": ["10 Gbit/s", "400 Mbps"]}, [10, 0.4], "Gbps"),
        ({"length": ["700 m", "9"]}, "has no unit", None),
        ({"length": [700, 9], "length_unit": ["m", None]}, "has no unit", None),
        ({"length": ["700 m", "9 ms"]}, "does not convert", None),
        ({"length": [700, 9], "length_unit": ["m", "rods"]}, "does not convert", None),
        ({"km": [700, 9], "unit": ["m", "km"]}, "is in both m and km", None),
    ],
)
def test_units(tmp_path, kind, columns, values, unit):
    name, given = next(iter(columns)), source(tmp_path, kind, columns)
    if unit is None:
        with pytest.raises(InputError, match=values):
            divpath.read(given, length=name)
        return
    net = divpath.read(given, length=name)
    assert (net.lengths.tolist(), net.length_unit) == (values, unit)
    if name != "length":
        net = divpath.read(given, length="hops")
        assert (net.attribute(name).tolist(), net.unit_of(name)) == (values, unit)


@pytest.mark.parametrize("kind", TABLES)
@pytest.mark.parametrize(
    "rows",
    [
        [["max delay (µs)"], [1500]],
        [["max delay"], ["1500 us"]],
        [["max delay", "max delay unit"], [1500, "µs"]],
        [["max delay", "priority", "delay unit"], [1500, "gold", "µs"]],
        [["max delay"], ["[µs]"], [1500]],
        [["max delay"], ["at most"], [1.5]],
    ],
)
def test_the_units_of_demands_and_rows_of_units(tmp_path, saved, kind, rows):
    links = [["from", "to", "length", "delay"], [None, None, "m", "(ms)"], ["A", "B", 7, 1]]
    net = divpath.read(saved(f"links.{kind}", table(kind, links)))
    assert (net.length_unit, net.unit_of("delay"), net.warnings) == ("m", "ms", ())
    ends = [["from", "to"], *[[None, None]] * (len(rows) - 2), ["A", "B"]]
    path = saved(f"demands.{kind}", table(kind, [a + b for a, b in zip(ends, rows, strict=True)]))
    ((service,), _) = read_demands(path, net)
    assert list(service.demand.limits.values()) == [(None, 1.5)]


def test_the_pieces_of_a_line_share_a_figure_with_a_unit(read):
    text = 'WKT,delay\n"LINESTRING (0 0, 4 0)",8 ms\n"LINESTRING (1 0, 1 1)",500 us\n'
    assert read("map.csv", text, snap=0).attribute("delay").tolist() == [2, 6, 0.5]


@pytest.mark.parametrize("kind", TABLES + MAPS)
@pytest.mark.parametrize(
    "columns",
    [
        {"Start": ["2022-01-01"] * 2, "End": ["2027-01-01", None]},
        {"Start": ["1/3/2022"] * 2, "End": ["1 Mar 2027"] * 2},
        {"Start": [2022, 2023], "End": [2027, 2028]},
        {"From": ["0.5", "12.5"], "To": ["12.5", "30.1"]},
        {"From": ["0 km", "12 km"], "To": ["12 km", "30 km"]},
    ],
)
def test_dates_and_measures_are_not_the_ends(tmp_path, kind, columns):
    given = source(tmp_path, kind, columns, ends=("Side A", "Side Z"))
    assert sorted(divpath.read(given).nodes) == ["A", "B", "C"]


@pytest.mark.parametrize("kind", sorted({*TABLES, *GRAPHS, *MAPS} - {"kml", "gexf"}))
@pytest.mark.parametrize(
    ("crs", "length", "unit"),
    [
        (4326, 9.95, "km"),
        (4806, 9.95, "km"),  # from the meridian of Rome
        (4807, 9.95, "km"),  # in grads from Paris
        (32633, 9_960, "m"),
        (3857, 13_419, "m"),
        (2263, None, "ft"),
    ],
)
def test_coordinate_systems(tmp_path, saved, kind, crs, length, unit):
    move = Transformer.from_crs(4326, crs, always_xy=True).transform
    given = source(tmp_path, kind, {}, crs, {name: move(*at) for name, at in PLACES.items()})
    net = divpath.read(given)
    assert net.length_unit == unit
    assert f"radius 7 {unit} " in divpath.with_disks(net, 7).hazards[0]["note"]
    for suffix in ("json", "graphml"):
        divpath.write(net, copy := tmp_path / f"copy.{suffix}")
        again = divpath.read(copy)
        assert (again.length_unit, again.warnings) == (unit, net.warnings)
        true = divpath.read(copy, geographic=True)
        assert true.lengths[0] == pytest.approx(9.95, rel=2e-3)
    if length:
        assert net.lengths[0] == pytest.approx(length, rel=2e-3)
        assert any("true size" in text for text in net.warnings) == (crs == 3857)
    true = divpath.read(given, geographic=True)
    assert true.xy[list(map(true.find_node, PLACES))] == pytest.approx(
        np.array(list(PLACES.values())), abs=1e-5
    )
    assert (true.length_unit, true.warnings) == ("km", ())
    nodes = saved(
        "n.csv", "id,lon,lat\n" + "".join(f"{n},{x},{y}\n" for n, (x, y) in PLACES.items())
    )
    if kind not in GRAPHS:
        assert divpath.read(given, nodes=nodes).xy == pytest.approx(net.xy, rel=1e-6)


@pytest.mark.parametrize("ends", [",from,to", ",name,note"])
def test_each_row_has_its_own_srid(read, ends):
    x, y = Transformer.from_crs(4326, 32633, always_xy=True).transform([12, 12.1], [42, 42.05])
    lines = ["SRID=4326;LINESTRING(12 42,12.1 42.05)"]
    lines += [f"SRID=32633;LINESTRING({x[0]} {y[0]},{x[1]} {y[1]})"]
    net = read("m.csv", f"geom{ends}\n" + "".join(f'"{line}",A,B\n' for line in lines))
    assert net.lengths == pytest.approx([9.953] * 2, rel=1e-3)


@pytest.mark.parametrize("kind", ["xlsx", "xls"])
@pytest.mark.parametrize(
    ("row", "marks", "refused", "said"),
    [
        (["B", "C", datetime(2026, 5, 12), 3], {}, True, "2026-05-12"),
        (["B", "C", 5, datetime(2026, 1, 2)], {}, False, "If a spreadsheet made it of a list"),
        (["B", "C", "=2+3", 3], {}, True, "no stored value"),
        (["B", "C", 5, "=1+2"], {}, True, "no stored value"),
        (["B", "C", 5, "#REF!"], {}, True, "the error #REF!"),
        (["B", "C", 5, 3], {"struck": [2]}, False, "is struck through"),
        (["B", "C", 5, 3], {"hidden": [2]}, False, "is hidden"),
    ],
)
def test_the_guards_of_workbooks(read, kind, row, marks, refused, said):
    data = workbook(kind, [["from", "to", "km", "srlgs"], ["A", "B", 4, 1], row], **marks)
    if refused:
        with pytest.raises(InputError, match=f"line 3.*{said}"):
            read(f"net.{kind}", data)
    else:
        assert any(said in text for text in read(f"net.{kind}", data).warnings)


def test_a_field_of_a_kml_schema_is_read_as_it_is_shown(read):
    pytest.importorskip("pyogrio")
    with zipfile.ZipFile(packed := BytesIO(), "w") as archive:
        archive.writestr(
            "doc.kml",
            '<kml><Document><Schema id="s"><SimpleField name="f1"><displayName>&lt;b>Duct&lt;/b>'
            "</displayName></SimpleField></Schema><Placemark><ExtendedData><SchemaData>"
            '<SimpleData name="f1">D7</SimpleData></SchemaData></ExtendedData><LineString>'
            "<coordinates>1,2 3,4</coordinates></LineString></Placemark></Document></kml>",
        )
    assert list(read("net.kmz", packed.getvalue()).risks) == ["D7"]


@pytest.mark.parametrize("kind", ["xlsx", "xls"])
@pytest.mark.parametrize(
    ("heading", "forms", "lengths", "unit"),
    [
        ("length", ['#,##0" m"', "0.0\\ \\k\\m"], [0.8, 9], "km"),
        ("length", ['_(#,##0" m"_)', '[Blue]0.0" km"_);(0.0)'], [0.8, 9], "km"),
        ("length (km)", ['0" m"', "General"], [0.8, 9], "km"),
        ("length", ['0" mi"'] * 2, [800, 9], "mi"),
    ],
)
def test_units_in_number_formats(kind, tmp_path, heading, forms, lengths, unit):
    book = xlwt.Workbook() if kind == "xls" else openpyxl.Workbook()
    sheet = book.add_sheet("Links") if kind == "xls" else book.active
    rows = [("from", "to", heading), ("A", "B", 800), ("B", "C", 9)]
    for at, (row, form) in enumerate(zip(rows, ["General", *forms], strict=True)):
        for column, value in enumerate(row):
            if kind == "xls":
                sheet.write(at, column, value, xlwt.easyxf(num_format_str=form))
            else:
                sheet.cell(at + 1, column + 1, value).number_format = form
    book.save(path := tmp_path / f"net.{kind}")
    net = divpath.read(path)
    assert (net.lengths.tolist(), net.length_unit) == (lengths, unit)
    divpath.write(net, copy := tmp_path / "copy.csv")
    assert (divpath.read(copy).lengths.tolist(), divpath.read(copy).length_unit) == (lengths, unit)


@pytest.mark.parametrize("key", ["CRS", "srid", "EPSG code", "Coordinate system"])
def test_the_names_of_a_coordinate_system(saved, key):
    graph = nx.Graph([("A", "B")], **{key: "EPSG:32633"})
    nx.set_node_attributes(graph, {"A": {"x": 5e5, "y": 5e6}, "B": {"x": 6e5, "y": 5e6}})
    nodes = saved("n.csv", f"id,x,y,{key}\nA,5e5,5e6,32633\nB,6e5,5e6,32633\n")
    for net in divpath.read(graph), divpath.read(saved("e.csv", "from,to\nA,B\n"), nodes=nodes):
        assert (net.lengths.tolist(), net.length_unit) == ([1e5], "m")


def test_a_struck_row_on_a_sheet_of_risks(read):
    book = openpyxl.load_workbook(
        BytesIO(workbook("xlsx", [["id", "from", "to"], ["e", "A", "B"]]))
    )
    book.active.title, risks = "Links", book.create_sheet("Risks")
    for row in ("risk", "links"), ("duct", "e"):
        risks.append(row)
    risks["A2"].font = risks["B2"].font = Font(strike=True)
    book.save(stream := BytesIO())
    assert 'line 2 of "Risks" is struck' in read("net.xlsx", stream.getvalue()).warnings[0]


@pytest.mark.parametrize("kind", TABLES)
@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (
            [("id", "x", "y", "epsg"), ("A", 7e5, 55e5, 32632), ("B", 3e5, 55e5, 32633)],
            "several coordinate",
        ),
        ([("id", "x (m)", "y (km)"), ("A", 0, 0), ("B", 1000, 1)], "in one unit"),
    ],
)
def test_nodes_in_mixed_systems_or_units_are_refused(kind, rows, words, tmp_path):
    (links := tmp_path / "links.csv").write_text("from,to\nA,B\n")
    (nodes := tmp_path / f"nodes.{kind}").write_bytes(table(kind, rows))
    with pytest.raises(InputError, match=words):
        divpath.read(links, nodes=nodes)
