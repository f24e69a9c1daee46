"""The ``divpath/1`` form of a network."""

import json
import math
import re
from collections.abc import Container, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from divpath.core import limits
from divpath.core.arrays import Floats, where
from divpath.core.errors import InputError, quoted, suggestion
from divpath.core.headings import split_unit
from divpath.core.ids import Ids
from divpath.core.network import Network
from divpath.core.origin import FaultyColumn, Origin
from divpath.io.building.draft import Draft, with_warnings_issued
from divpath.io.building.lengths import BUILT_IN_LENGTHS, with_lengths, with_stated_measure
from divpath.io.building.names import named as meant_by
from divpath.io.building.names import risk_kind
from divpath.io.building.risk_lists import Mentions
from divpath.io.building.values import Place, by_name, floats, identifier, is_infinite, not_a_number
from divpath.io.geo.crs import placed, stated
from divpath.io.options import Options
from divpath.runtime import deadline

FORMAT = "divpath/1"

KEYS = {
    "network": (
        *("format", "name", "directed", "geographic", "source", "target", "length_name"),
        *("length_unit", "crs", "nodes", "links", "risks", "rotation", "hazards", "sites"),
    ),
    "nodes": ("id", "x", "y", "label", "rotation", "attributes", "availability"),
    "links": ("id", "source", "target", "length", "course", "attributes", "availability"),
    "risks": ("id", "links", "nodes", "attributes", "availability"),
}
MEMBER = re.compile(r"(?i)(link|edge|span|member|node|site)s?(_?ids?)?")
# What other programs call our keys. Passing over these would change the answer.
ALIASES = {
    **dict.fromkeys(("edges", "members"), "links"),
    **dict.fromkeys(("weight", "cost", "distance", "km"), "length"),
    **dict.fromkeys(("lon", "longitude", "pos"), "x"),
    **dict.fromkeys(("lat", "latitude"), "y"),
}


def from_document(document: Mapping[str, Any]) -> Network:
    return with_warnings_issued(with_lengths(parse(document, Options())))


def parse(document: Any, options: Options) -> Network:
    """Return the network in a ``divpath/1`` document.

    `with_lengths` has yet to decide its lengths.
    """
    if not isinstance(document, Mapping):
        raise InputError(f"a network must be a JSON object, not {type(document).__name__}.")
    found = document.get("format")
    if found != FORMAT:
        problem = "is missing" if found is None else f"is {quoted(found)}"
        raise InputError(f'"format" {problem}. This release reads "format": "{FORMAT}".')
    for key in ("nodes", "links"):
        if document.get(key) is None:
            raise InputError(f'the list "{key}" is missing.')
    nodes, links = objects(document, "nodes"), objects(document, "links")
    geographic = flag(document, "geographic") if options.geographic is None else options.geographic
    notes: list[str] = []
    faulty: list[FaultyColumn] = []
    system = None if flag(document, "geographic") else stated(document.get("crs"), notes)
    draft = Draft(geographic=geographic and system is None)
    draft.warnings += notes

    def at_node(row: int) -> str:
        return f"nodes[{row}]: "

    def at_link(row: int) -> str:
        return f"links[{row}]: "

    node_ids = _ids(nodes, "id", at_node)
    draft.set_nodes(node_ids, at_node, *(_column(nodes, key) for key in ("x", "y", "label")))
    if not set(chain.from_iterable(nodes)) <= set(KEYS["nodes"]) - {"attributes"}:
        draft.node_attributes = by_name([_figures(node, "nodes", faulty) for node in nodes])
    ids, sources, targets = (_ids(links, key, at_link) for key in ("id", "source", "target"))
    draft.attributes = attributes_of(_column(links, "attributes"), ids, at_link)
    key, lengths = _lengths(links, draft.attributes, options.length)
    ends = draft.ends_of(ids, sources, targets, at_link)
    draft.set_links(ids, at_link, ends, lengths, _column(links, "course"))
    draft.availability = {
        "nodes": chances(_column(nodes, "availability"), "node", node_ids, at_node),
        "links": chances(_column(links, "availability"), "link", ids, at_link),
    }
    for risk in listed_risks(document, draft.warnings, faulty):
        draft.add_risk(*risk)
    keys = dict.fromkeys(chain.from_iterable(links))
    risk_keys = [meant_by(name, keys, "risks") for name in options.risk_columns or ()]
    columns = [Mentions.of(_column(links, name), at_link) for name in risk_keys]
    draft.add_mentions("links", Mentions.joined(columns))
    draft.warnings += _misspelt(document, [key, *risk_keys])
    unread = [str(name) for name in keys if name not in (*KEYS["links"], key, *risk_keys)]
    net = draft.build(
        _rotation(document, node_ids),
        key,
        "" if key == "length" else split_unit(key)[1],
        directed=flag(document, "directed"),
        origin=Origin(risks=tuple(risk_keys), unread=tuple(unread), faulty_columns=tuple(faulty)),
        sites=sites_in(document, draft.nodes),
        **heading(document),
    )
    if key == "length":
        net = with_stated_measure(net, document.get("length_name"), document.get("length_unit"))
    return net if system is None else placed(net, system, system.settled(options.geographic))


def _column(rows: Sequence[Mapping[str, Any]], key: str) -> list[Any]:
    deadline.current().check()
    return [row.get(key) for row in rows]


def _ids(rows: Sequence[Mapping[str, Any]], key: str, place: Place) -> list[str]:
    ids: list[str] = []
    what = f'"{key}"'
    try:
        for row in rows:
            ids.append(identifier(row.get(key), what))
    except InputError as error:
        raise InputError(f"{place(len(ids))}{error}") from None
    return ids


def _lengths(
    links: Sequence[Mapping[str, Any]], attributes: Mapping[str, Floats], length: str | None
) -> tuple[str, list[Any]]:
    """Return the name and the values of the lengths: another key of the links, or an attribute."""
    key = "length" if length is None or length in BUILT_IN_LENGTHS else length
    if key == "length" or not attributes or any(key in link for link in links):
        return key, _column(links, key)
    key = meant_by(key, attributes, "length")
    return key, [None if math.isnan(value) else value for value in attributes[key].tolist()]


def attributes_of(held: Sequence[Any], links: Sequence[str], place: Place) -> dict[str, Floats]:
    """Return the "attributes" objects of the links, by attribute."""
    for row, values in enumerate(held):
        if not isinstance(values, Mapping | None):
            raise InputError(f'{place(row)}"attributes" must be an object of names and numbers.')
    attributes = {}
    for name in dict.fromkeys(chain.from_iterable(filter(None, held))):
        column = [values.get(name) if values else None for values in held]
        infinite = np.fromiter(map(is_infinite, column), bool, len(column))
        for row in where(infinite).tolist():
            column[row] = None
        finite = floats(column, f"the attribute {quoted(name)} of link", links, place)
        attributes[identifier(name, "the name of an attribute")] = np.where(
            infinite, np.inf, finite
        )
    return attributes


def _figures(row: Mapping[Any, Any], part: str, faulty: list[FaultyColumn]) -> dict[str, float]:
    """Return the numbers of a node or risk, which stand under "attributes" or under keys of their
    own.

    A key whose value is not a number is added to ``faulty``.
    """
    given = {
        key: value
        for key, value in row.items()
        if not (key in KEYS[part] or MEMBER.fullmatch(str(key)) or _is_misspelt(key, part))
    }
    if isinstance(row.get("attributes"), Mapping):
        given |= row["attributes"]
    figures = {}
    for key, value in given.items():
        if key in ("", "availability") or _is_empty(value):
            continue
        if is_infinite(value):
            figures[identifier(key, "the name of an attribute")] = math.inf
        elif _is_number(value):
            figures[identifier(key, "the name of an attribute")] = float(value)
        elif not any(known[:2] == (part, str(key)) for known in faulty):
            fault = not_a_number(part[:-1], str(row.get("id")), value)
            faulty.append(FaultyColumn(part, str(key), fault))
    return figures


def _is_empty(value: Any) -> bool:
    if isinstance(value, float | np.floating):
        return math.isnan(value)
    return value is None or (isinstance(value, str) and not value)


def _is_number(value: Any) -> bool:
    if isinstance(value, bool) or not isinstance(value, int | float | np.integer | np.floating):
        return False
    return bool(-limits.MAGNITUDE <= value <= limits.MAGNITUDE)


def chances(values: Sequence[Any], kind: str, owners: Sequence[str], place: Place) -> Floats:
    """Parse availabilities, which must lie between 0 and 1. None gives NaN."""
    parsed = floats(values, f"the availability of {kind}", owners, place)
    row = next(iter(where((parsed < 0) | (parsed > 1))), None)
    if row is not None:
        raise InputError(
            f"{place(row)}the availability of {kind} {quoted(owners[row])} is {parsed[row]:g}. "
            "It must be between 0 and 1."
        )
    return parsed


def _rotation(document: Mapping[str, Any], nodes: Sequence[str]) -> dict[str, list[str]] | None:
    rotation = document.get("rotation")
    if not isinstance(rotation, Mapping | None):
        raise InputError('"rotation" must be an object that gives each node id its link ids.')
    orders = {str(node): id_list(rotation, node) for node in rotation} if rotation else {}
    for name, node in zip(nodes, document["nodes"], strict=True):
        if node.get("rotation") is not None:
            orders[name] = id_list(node, "rotation")
    return orders or None


def sites_in(document: Mapping[str, Any], nodes: Ids) -> dict[str, tuple[str, ...]]:
    """Return the node ids of each site.

    Other programs have their own "sites", which are passed over.
    """
    given = document.get("sites")
    if not isinstance(given, Mapping):
        return {}
    sites = {}
    for site, members in given.items():
        if site and members and isinstance(members, list | tuple):
            ids = tuple(dict.fromkeys(map(str, members)))
            if all(node in nodes for node in ids):
                sites[str(site)] = ids
    return sites


def heading(document: Mapping[str, Any]) -> dict[str, Any]:
    """Return the name, terminals and hazard records of a document, as fields of a `Network`."""
    fields: dict[str, Any] = {
        key: identifier(document[key], f'"{key}"')
        for key in ("name", "source", "target")
        if document.get(key) not in (None, "")
    }
    try:
        text = json.dumps(objects(document, "hazards"), ensure_ascii=False, allow_nan=False)
        records = json.loads(text.encode().decode())  # a copy that is sure to be writable
    except (TypeError, ValueError, RecursionError):
        raise InputError('"hazards" must be a list of JSON objects.') from None
    if not all(isinstance(record.get(key), str) for record in records for key in ("kind", "note")):
        raise InputError('each record in "hazards" needs a "kind" and a "note", both text.')
    return fields | {"hazards": tuple(records)}


class ListedRisk(NamedTuple):
    """A risk that lists its members by id."""

    name: str
    links: list[str]
    nodes: list[str]
    figures: dict[str, float]  # its attributes, and its "availability"


def listed_risks(
    document: Mapping[str, Any],
    warnings: list[str],
    faulty: list[FaultyColumn],
    strict: bool = False,
) -> Iterator[ListedRisk]:
    """Yield the risks of a document. Each key of theirs that is not read adds a warning.

    If ``strict``, a second list of links, such as "edges", is an error instead.
    """
    unread: dict[Any, None] = {}
    for at, risk in enumerate(objects(document, "risks")):
        try:
            name = identifier(risk.get("id"), '"id"')
            figures = _figures(risk, "risks", faulty)
            others = [key for key in risk if key not in KEYS["risks"] and key not in figures]
            if others and "links" not in risk and "nodes" not in risk:
                raise InputError(f'a risk lists its "links" or "nodes", not {quoted(others[0])}.')
            listing = [key for key in others if ALIASES.get(str(key).casefold()) == "links"]
            if strict and listing:
                raise InputError(f'{quoted(listing[0])} would not be read. Put all under "links".')
            inner = risk.get("attributes") or {}
            given = {**risk, **inner} if isinstance(inner, Mapping) else risk
            others += inner if isinstance(inner, Mapping) else ["attributes"]
            unread |= {k: None for k in others if k not in figures and given[k] is not None}
            if risk.get("availability") is not None:
                chance = chances([risk["availability"]], "risk", [name], lambda _: "")
                figures["availability"] = float(chance[0])
            yield ListedRisk(name, id_list(risk, "links"), id_list(risk, "nodes"), figures)
        except InputError as error:
            raise InputError(f"risks[{at}]: {error}") from None
    for key in list(unread)[:100]:
        hint = _hint(key, "risks", ()) or " Beside its members, a risk keeps only numbers."
        warnings.append(f"the key {quoted(key)} of the risks is not read.{hint}")


def objects(holder: Mapping[str, Any], key: str) -> Sequence[Mapping[str, Any]]:
    """Return the list of JSON objects under ``key``, or an empty one."""
    rows = _list(holder, key)
    for at, row in enumerate(rows):
        if not isinstance(row, (dict, Mapping)):
            raise InputError(f"{key}[{at}] must be an object in braces, not {quoted(row)}.")
    return rows


def id_list(holder: Mapping[str, Any], key: str) -> list[str]:
    values = _list(holder, key)
    try:
        return [identifier(value, "an entry") for value in values]
    except InputError as error:
        raise InputError(f"in {quoted(key)}, {error}") from None


def _list(holder: Mapping[str, Any], key: str) -> Sequence[Any]:
    rows = holder.get(key)
    if not isinstance(rows, list | tuple | None):
        raise InputError(f"{quoted(key)} must be a list in brackets, not {quoted(rows)}.")
    return rows or ()


def flag(holder: Mapping[str, Any], key: str) -> bool:
    value = holder.get(key)
    if not isinstance(value, int | None) or value not in (None, 0, 1):
        raise InputError(f'"{key}" must be true or false, without quotes, not {quoted(value)}.')
    return bool(value)


def _misspelt(document: Mapping[str, Any], taken: Sequence[str]) -> Iterator[str]:
    """Yield a warning for each key that we pass over though it looks like one of ours."""
    for part in ("network", "nodes", "links"):
        rows = [document] if part == "network" else objects(document, part)
        keys = dict.fromkeys(chain.from_iterable(rows))
        for key in [key for key in keys if key not in KEYS[part] and key not in taken][:100]:
            if hint := _hint(key, part, keys):
                yield f"the key {quoted(key)} of the {part} is not read.{hint}"


@lru_cache(1024)
def _is_misspelt(key: Any, part: str) -> bool:
    return bool(_hint(key, part, ()))


def _hint(key: Any, part: str, present: Container[Any]) -> str:
    """Return a sentence that suggests the key that was meant, unless that key is
    ``present`` too.
    """
    if part != "network" and risk_kind(key):
        return ' List risks at the top level, under "risks".'
    meant = "risks" if risk_kind(key) else ALIASES.get(str(key).casefold())
    if meant in KEYS[part]:
        return "" if meant in present else f' Did you mean "{meant}"?'
    return suggestion(key, KEYS[part])
