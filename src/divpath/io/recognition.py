"""Which module reads a file: by what its content shows, else by its name."""

import re

from divpath.core.errors import InputError
from divpath.io.files import File

SUFFIXES = {
    **dict.fromkeys((".json", ".geojson"), "json_forms"),
    **dict.fromkeys((".xml", ".graphml"), "xml_forms"),
    ".lgf": "lgf",
    ".grf": "grf",
    ".gml": "gml",
    ".gr": "dimacs",
}
SIGNATURES = {  # matched at the start of the text, comments aside
    "json_forms": r'\{\s*["}]|\[\s*\[\s*\[',
    "xml_forms": r"<(\?xml|!|graphml|network)",
    "sndlib": r"\?SNDlib|(META|NODES)[ \t]*\(",
    "lgf": r"@nodes\b",
    "gml": r"((Creator|Version|comment)\b.*\n\s*)*graph\s*\[",
    "dimacs": r"(c([ \t].*)?\n\s*)*p[ \t]+\w+[ \t]+\d+[ \t]+\d+\s",
    "grf": r"\d+[ \t]*\n\s*(\S+[ \t]+){2}\d+[ \t]*\n",
}


def format_of(file: File) -> str:
    if file.is_zip:
        return "tables"
    if file.data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old or encrypted Excel workbook. Save it as xlsx or CSV.")
    head = re.sub(r"(?m)^[ \t]*#.*", "", re.sub(r"\r\n?", "\n", file.head[:16384])).lstrip()
    for format, signature in SIGNATURES.items():
        if re.match(signature, head):
            return format
    return SUFFIXES.get(file.suffix, "tables")
