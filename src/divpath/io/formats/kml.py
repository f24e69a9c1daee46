"""The attributes and folders of KML's placemarks.

GDAL reads their geometry. It drops data that no schema declares, or whose name is one of its own,
such as "end"; a risk could be lost that way, so the attributes are read here.
They are a placemark's name, its extended data, and the table rows or "name: value" lines of its
description. A folder named for a duct, trench or risk gives "folder"; for a status, "status".
"""

import html
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, SubElement, tostring

from divpath.core.errors import InputError, counted, quoted
from divpath.core.headings import plain
from divpath.io import markup
from divpath.io.building.names import NAMES, find, is_measure, risk_kind, words_of
from divpath.io.building.unread import NOT_IN_SERVICE
from divpath.io.files import File
from divpath.io.geo.crs import DEGREES
from divpath.io.geo.features import Layer
from divpath.io.tabular.ends import PAIRS

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
TUPLE = re.compile(rf"{NUMBER},{NUMBER}(?:,{NUMBER})?")
# GIS programs write attributes into the balloon as a table, and people as lines of "name: value".
ROW = re.compile(r"<t[dh][^<>]*>([^<>]*)</t[dh]>\s*<td[^<>]*>([^<>]*)</td>\s*</tr>", re.I)
LINE = re.compile(r"^[ \t]*(\w[\w ()-]{0,40}?)[ \t]*[:=](?!//)(.*)$", re.M)


class Placemark(NamedTuple):
    """One placemark, and the path of the folder that holds it."""

    element: Element
    folder: str


class Placemarks:
    """The placemarks of one file."""

    def __init__(self, file: File) -> None:
        root = markup.parse(file)
        self._marks = list(_within(root, ""))
        self._fields = {field.get("name"): field for field in root.iter("SimpleField")}
        links = len(root.findall(".//NetworkLink"))
        self.warnings = []
        if links:
            self.warnings.append(
                f"references to {counted(links, 'other KML file')} are not followed."
            )

    def geometry_only(self) -> bytes:
        """Return a KML file of the same points and lines, each placemark named by its position."""
        root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
        document = SubElement(root, "Document")
        for at, (element, _) in enumerate(self._marks):
            shapes = Element("MultiGeometry")
            for shape in element.iter():
                if shape.tag in ("Point", "LineString", "Track"):
                    copy = SubElement(shapes, "Point" if shape.tag == "Point" else "LineString")
                    SubElement(copy, "coordinates").text = _coordinates(shape)
            if len(shapes):
                mark = SubElement(document, "Placemark")
                SubElement(mark, "name").text = str(at)
                mark.append(shapes if len(shapes) > 1 else shapes[0])
        return bytes(tostring(root))

    def layers(self, geometries: Mapping[int, Any]) -> list[Layer]:
        """Return a layer for each folder, given the placemarks' geometries by position."""
        features, places = defaultdict(list), defaultdict(list)
        for at, (element, folder) in enumerate(self._marks):
            values = _of_folder(folder) | _data(element, self._fields)
            features[folder].append({"geometry": geometries.get(at), "properties": values})
            places[folder].append(f"line {markup.line_of(element)}")
        return [Layer(features[name], DEGREES, name, places[name]) for name in features]


def _within(container: Element, folder: str) -> Iterator[Placemark]:
    for child in container:
        if child.tag == "Placemark":
            yield Placemark(child, folder)
        elif child.tag in ("Document", "Folder"):
            yield from _within(child, f"{folder}/{child.findtext('name', '').strip()}".strip("/"))


def _of_folder(folder: str) -> dict[str, str]:
    """Return what a folder's name says of its placemarks: a status, or perhaps a shared risk."""
    values = {}
    for name in folder.split("/"):
        if any(map(risk_kind, words_of(name))):
            values["folder"] = name
        for word in {plain(name), *words_of(name)}.intersection(NOT_IN_SERVICE):
            values["status"] = word
    return values


def _in_balloon(text: str) -> list[tuple[str, str]]:
    """Return the names and values in a description."""
    headings = re.findall(r"<th\b[^<>]*>([^<>]*)</th>", text, re.I)
    cells = re.findall(r"<td\b[^<>]*>([^<>]*)</td>", text, re.I)
    if len(headings) == len(cells) > 0:
        return list(zip(headings, cells, strict=True))
    return ROW.findall(text) or LINE.findall(
        re.sub(r"<[^<>]*>|[;,|](?=[\w ]{1,40}[:=])", "\n", text)
    )


def _coordinates(shape: Element) -> str:
    """Return a shape's tuples, checked: GDAL would stop at a bad one without a word."""
    tuples = re.sub(r"\s*,\s*", ",", shape.findtext("coordinates", "")).split()
    tuples += [",".join((coord.text or "").split()) for coord in shape.iter("coord")]
    bad = next((text for text in tuples if not TUPLE.fullmatch(text)), None)
    if bad is not None or len(tuples) < (1 if shape.tag == "Point" else 2):
        fault = f"{quoted(bad)} is not longitude,latitude" if bad else "it has too few coordinates"
        raise InputError(f"line {markup.line_of(shape)}: in this {shape.tag}, {fault}.")
    return " ".join(tuples)


@lru_cache(1024)
def _heading(name: str, shown: str) -> str:
    """Return a field's display name, if divpath recognises that and not its name.

    Otherwise its name.
    """

    def tells(heading: str) -> bool:
        known = any(find([heading], meaning) for meaning in (*NAMES, "status unit units"))
        ends = any(plain(heading) in pair for pair in PAIRS)
        return bool(known or ends or risk_kind(heading) or is_measure(heading))

    shown = re.sub(r"<[^<>]*>", "", shown).strip(" :\n\t")
    return shown if tells(shown) and not tells(name) else name


def _data(mark: Element, fields: Mapping[str | None, Element]) -> dict[str, str]:
    """Return a placemark's attributes: from its description, its extended data and its name."""
    balloon = re.sub(
        r"</?(?:b|i|strong|em|font|span)\b[^<>]*>", "", mark.findtext("description", "")
    )
    pairs = _in_balloon(balloon)
    values = {html.unescape(key).strip(" :"): html.unescape(text).strip() for key, text in pairs}
    values = {key: text for key, text in values.items() if key and text != "<Null>"}
    if not pairs:
        values["description"] = balloon.strip()
    for data in mark.iterfind("ExtendedData//*"):
        if data.tag in ("Data", "SimpleData"):
            text = data.findtext("value", "") if data.tag == "Data" else data.text
            name = data.get("name", "")
            field = fields.get(data.get("name"), data)
            shown = _heading(
                name, data.findtext("displayName") or field.findtext("displayName", "")
            )
            values[name if shown in values else shown] = (text or "").strip()
        elif not len(data) and data.tag not in ("value", "displayName"):  # in another namespace
            values[data.tag] = (data.text or "").strip()
    name = mark.findtext("name", "").strip()
    if name:
        values = {key: text for key, text in values.items() if key.lower() != "name"}
    return values | {"name": name} if name else values
