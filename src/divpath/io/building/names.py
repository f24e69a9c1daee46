"""The names under which columns and attributes are recognised."""

import re
from collections.abc import Iterable
from typing import Any

from divpath.core.headings import full_heading, meant, plain, split_unit

# As `plain` spells them, the preferred first.
NAMES = {
    "link": "id linkid edgeid link edge spanid span",
    "length": "length lengthkm km distancekm distkm distance dist len linklength lengthm "
    "lengthmi lengthmiles miles cost linkcost weight metric lengthinkm kilometres kilometers "
    "spanlength fibrelength fiberlength routelength routekm fibrekm fiberkm",
    "availability": "availability avail uptime",
    "label": "label name",
    "longitude": "longitude lon lng long",
    "latitude": "latitude lat",
    "position": "pos coords coordinates position",
    "crs": "crs srid epsg epsgcode srs wkid coordinatesystem coordinatereferencesystem",
    "geometry": "geometry wkt geom thegeom geomway wktgeom",
}

WORD = re.compile(r"[A-Z]{2,}s?(?![a-z])|[^\W\d_][^\W\d_A-Z]*|\d+")
RISK_WORDS = {
    "risk": "srlg srg risk risiko risiken risque riesgo rischio risco",
    "duct": "subduct microduct duct conduit leerrohr rohr fourreaux fourreau conducto cavidotto",
    "trench": "trench trasse tranchée tranchee zanja",
}
# What may stand beside such a word in the heading of a list of risks, or of their number.
BESIDE_RISK = (
    "gruppen|gruppe|groupe|grupo|de|"
    "shared|share|common|link|group|grp|identifier|id|name|list|set|value|ref|code|tag|member"
    "|ship|fibre|fiber|cable|physical|primary|secondary|other|extra|additional|east|west|te"
    "|route|section|segment|used|and|or|srlg|risk|duct|conduit|trench|[abz]end|[abz]side|entry|exit"
)
COUNTING = "count|cnt|total|number|num|nb|nr|no|of|n"
_AFFIXES = rf"(?:(?:{BESIDE_RISK}|{COUNTING})s?|\d)*"
RISK_HEADINGS = {
    kind: re.compile(rf"({_AFFIXES})(?:{words.replace(' ', '|')})(?:e?s)?({_AFFIXES})[abz]?")
    for kind, words in RISK_WORDS.items()
}
# Words in the heading of a column that describes links, and in that of one that measures them.
DESCRIPTIONS = {
    *("type", "kind", "class", "category", "status", "state", "color", "colour", "style", "unit"),
    *("units", "speed", "capacity", "bandwidth", "date", "year", "note", "notes", "comment"),
    *("comments", "remarks", "description", "enabled", "technology", "medium", "label", "variety"),
    *("stroke", "vendor", "manufacturer", "model", "country", "level", "rating", "material"),
    *("oneway", "direction", "highway", "lanes", "maxspeed", "port", "slot", "interface"),
}
MEASURES = {
    *("length", "distance", "cost", "price", "delay", "latency", "loss", "size", "depth", "width"),
    *("diameter", "count", "of", "n", "num", "total", "score", "factor", "probability"),
    *("rate", "weight", "metric", "index", "age", "fill", "fibres", "fibers", "cores", "limit"),
    *("height", "time", "min", "max", "free", "spare", "len", "dist"),
}
COSTS = ("cost", "linkcost", "weight", "metric")


def words_of(name: object) -> list[str]:
    """
    >>> words_of("SharedSRLGs_2 (east)")
    ['shared', 'srlgs', '2', 'east']
    """
    return [word.casefold() for word in WORD.findall(str(name))]


def find(names: Iterable[Any], meaning: str) -> Any:
    """Return the first of ``names`` that has this meaning, or None.

    ``meaning`` is a key of `NAMES`, or else a list of spellings with spaces between them. A name
    with a unit, such as "Latitude (deg)", is taken only if no name fits as it stands.
    """
    names = list(names)[::-1]
    for spelt in (plain, lambda name: plain(split_unit(full_heading(name))[0])):
        spellings = {spelt(name): name for name in names}
        for wanted in NAMES.get(meaning, meaning).split():
            if wanted in spellings:
                return spellings[wanted]
    if meaning == "geometry":  # as in "Route_WKT"
        for ending in ("wkt", "geom", "geometry"):
            for name in reversed(names):
                if plain(name).endswith(ending):
                    return name
    return None


def risk_kind(heading: object) -> str | None:
    """Return "risk", "duct" or "trench" if a heading lists or counts such things, and else None.

    >>> [risk_kind(heading) for heading in ("SRLG 2", "Shared duct", "Duct length", "Product")]
    ['risk', 'duct', None, None]
    """
    spelt = plain(re.sub(r"\(.*\)|\[.*\]", "", full_heading(heading)[:100]))
    return next((kind for kind, form in RISK_HEADINGS.items() if form.fullmatch(spelt)), None)


def is_about(heading: object) -> bool:
    """Return whether a heading gives a figure or a quality, as "Duct length" and "Cable
    type" do.
    """
    words = set(words_of(heading))
    figure = split_unit(str(heading))[1] or (words & MEASURES and "way" not in words)
    return bool(figure or words & DESCRIPTIONS)


def is_measure(heading: object) -> bool:
    """Return whether a heading surely gives a figure, as "Repair cost" and "MTTR (h)" do."""
    words = set(words_of(heading)) - {"of", "n"}
    return bool(split_unit(str(heading))[1] or words & {*MEASURES, "capacity", "penalty"})


def counts_risks(heading: object) -> bool | None:
    """Return whether a heading counts risks instead of listing them.

    None if it could do either, as "SRLG number" can.
    """
    spelt = plain(full_heading(heading)[:100])
    found = next(filter(None, (form.fullmatch(spelt) for form in RISK_HEADINGS.values())), None)
    if found is None:
        return False
    before, after = (re.sub(rf"({BESIDE_RISK})s?|\d", "", part) for part in found.groups())
    if before or after.startswith(("count", "cnt", "total")) or str(heading).startswith("#"):
        return True
    return None if after else False


def named(name: str, names: Iterable[Any], purpose: str) -> Any:
    """Return the one of ``names`` that a user means by ``name``."""
    spellings = {str(other): other for other in names}
    return spellings[
        meant(name, tuple(spellings), f"the links have no attribute {{}} to use as {purpose}.")
    ]


def length_attribute(names: Iterable[Any], length: str | None) -> Any:
    """Return the attribute that holds the lengths, if one is to be used."""
    if length is None:
        # "Cost (EUR)" is a figure beside the length, where a bare "cost" is the routing metric.
        parts = ((name, *split_unit(str(name))) for name in names)
        return find(
            [n for n, what, unit in parts if not unit or plain(what) not in COSTS], "length"
        )
    return None if length in ("hops", "coordinates") else named(length, names, "length")
