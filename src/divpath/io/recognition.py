"""Recognising a file's format: by its content if possible, and otherwise by its suffix."""

import re
from contextlib import suppress
from io import BytesIO

from divpath.core.errors import InputError, listing
from divpath.io.files import File
from divpath.io.geo.sources import has_layers

SUFFIXES = {
    **dict.fromkeys((".json", ".geojson"), "json_forms"),
    **dict.fromkeys((".xml", ".graphml", ".gexf", ".n2p"), "xml_forms"),
    ".lgf": "lgf",
    ".grf": "grf",
    ".gml": "gml",
    ".gr": "dimacs",
}
SIGNATURES = {  # matched at the start of the text, comments aside
    "json_forms": r'\{\s*["}]|\[\s*(\[\s*\[|\{\s*")',
    "xml_forms": r"<(\?xml|!|graphml|network|topology|rpc-reply|data\s+xmlns|gexf|html|svg|osm)",
    "sndlib": r"\?SNDlib|(META|NODES)[ \t]*\(",
    "lgf": r"@nodes\b",
    "gml": r"((Creator|Version|comment)\b.*\n\s*)*graph\s*\[",
    "dimacs": r"(c([ \t].*)?\n\s*)*p[ \t]+\w+[ \t]+\d+[ \t]+\d+\s",
    "grf": r"\d+[ \t]*\n\s*(\S+[ \t]+){2}\d+[ \t]*\n",
}

# Formats that are not read. Several of them would pass for an edge list.
FOREIGN_BYTES = {
    b"%PDF": "a PDF document",
    b"PAR1": "a Parquet file",
    b"ARROW1": "an Arrow or Feather file",
    b"\x89HDF": "an HDF5 file",
    b"MATLAB ": "a MATLAB file",
    b"\x93NUMPY": "a NumPy array",
    b"\x80\x04\x95": "a Python pickle",
    b"\x80\x05\x95": "a Python pickle",
    b"BZh91AY": "a bzip2 archive",
    b"\xfd7zXZ": "an xz archive",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"\x28\xb5\x2f\xfd": "a Zstandard archive",
    b"Rar!\x1a": "a RAR archive",
}
FOREIGN_TEXT = {
    r"%%MatrixMarket": "a Matrix Market file",
    r"(%.*\n\s*)*\*(?i:vertices|network)\b": "a Pajek file",
    r'(//.*\n\s*)*(?i:(strict\s+)?(di)?graph)\s*("[^"]*"|\w+)?\s*\{(?!\')': "a Graphviz DOT file",
    r"Topology: *\( *\d+ Nodes": "a BRITE topology",
    r"NODES \d+\nlabel x y": "a REPETITA topology",
    r"<NUMBER OF (ZONES|NODES)>": "a TNTP file",
    r"(?i:33D32945|SECTION (Comment|Graph)\n)": "a SteinLib STP file",
    r"NAME *:.*\n(.*\n){0,3}TYPE *:": "a TSPLIB file",
    r"\d+ @\S+ .*->": "a Rocketfuel map (its files of weights and latencies are read)",
    r"(?i:dl)[\s,]+(?i:n) *=": "a UCINET DL file",
    r"nodedef>": "a GDF file",
    r"\(tlp ": "a Tulip file",
    r"LEDA\.GRAPH": "a LEDA graph",
    r"function mpc\b": "a MATPOWER case",
    r"version https://git-lfs": "a Git LFS pointer, which stands for a file not yet downloaded",
}
FOREIGN_SUFFIXES = {
    **dict.fromkeys((".yaml", ".yml"), "a YAML file"),
    **dict.fromkeys((".adjlist", ".multiline_adjlist"), "a NetworkX adjacency list"),
    **dict.fromkeys((".g6", ".s6"), "a graph6 or sparse6 file"),
    ".metis": "a METIS graph",
    ".tgf": "a Trivial Graph Format file",
    ".pbf": "an OpenStreetMap extract",
    ".dxf": "a DXF drawing",
}
FOREIGN_ARCHIVES = {  # by a member
    "content.xml": "an OpenDocument file",
    "xl/workbook.bin": "a binary Excel workbook (xlsb)",
    "word/document.xml": "a Word document",
    "visio/document.xml": "a Visio drawing",
    "Index/Document.iwa": "a Numbers spreadsheet",
}


def not_read(what: str) -> InputError:
    """Return the error for a format that divpath recognises but does not read."""
    return InputError(
        f"this is {what}, which divpath does not read. Save the links as CSV or xlsx, with the "
        'columns "source" and "target", or as GraphML.'
    )


def format_of(file: File) -> str:
    """Return the name of the module in `divpath.io.formats` that reads this file."""
    if has_layers(file):
        return "maps"
    if file.is_zip:
        _require_workbook(file)
    if file.is_workbook:
        return "tables"
    for start, what in FOREIGN_BYTES.items():
        if file.data.startswith(start) and (start[0] != ord("P") or b"\0" in file.data[:4096]):
            raise not_read(what)
    head = re.sub(r"(?m)^[ \t]*#.*", "", re.sub(r"\r\n?", "\n", file.head[:16384])).lstrip()
    for format, signature in SIGNATURES.items():
        if re.match(signature, head):
            return format
    for signature, what in FOREIGN_TEXT.items():
        if re.match(signature, head):
            raise not_read(what)
    if file.suffix in FOREIGN_SUFFIXES:
        raise not_read(FOREIGN_SUFFIXES[file.suffix])
    return SUFFIXES.get(file.suffix, "tables")


def _require_workbook(file: File) -> None:
    """Refuse a zip archive that is not an Excel workbook."""
    from zipfile import ZipFile

    members = []
    with suppress(Exception):  # the reader of workbooks says what is damaged
        members = ZipFile(BytesIO(file.data)).namelist()
    member = next(iter(FOREIGN_ARCHIVES.keys() & members), None)
    if member is not None:
        raise not_read(FOREIGN_ARCHIVES[member])
    if members and "[Content_Types].xml" not in members:
        raise InputError(f"this is a zip archive of {listing(members, 3)}. Unpack it first.")
