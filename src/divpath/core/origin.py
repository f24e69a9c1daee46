"""The record of what a network was read from, and its wording."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from divpath.core.errors import listing, quoted

if TYPE_CHECKING:
    from divpath.core.network import Network


class FaultyColumn(NamedTuple):
    """A column that holds something other than numbers. A question that uses it is refused."""

    kind: str  # "risks", "links" or "nodes"
    name: str
    fault: str  # a sentence that names the first such cell

    def within(self, source: str) -> "FaultyColumn":
        """Return a copy whose message starts with the name of the file or sheet."""
        return self._replace(fault=f"in {source}, {self.fault}")


@dataclass(frozen=True, kw_only=True)
class Origin:
    """The parts of a file that gave a network, and those that were passed over."""

    format: str = ""  # empty for the divpath/1 form, which leaves nothing to interpret
    sheet: str | None = None  # or section, or layer
    ids: str | None = None  # this and the next three are columns or attributes
    ends: tuple[str, ...] = ()
    risks: tuple[str, ...] = ()
    availability: str | None = None
    other_ends: tuple[str, ...] = ()  # a second pair of columns that could have been the ends
    nodes_from: tuple[str, ...] = ()  # other tables or files, each as a phrase
    risks_from: tuple[str, ...] = ()
    unread: tuple[str, ...] = ()  # columns or attributes of links
    repeating: tuple[str, ...] = ()  # those of them whose values repeat, as risks' names would
    unread_of_nodes: tuple[str, ...] = ()
    unread_sheets: tuple[str, ...] = ()
    faulty_columns: tuple[FaultyColumn, ...] = ()
    length_gaps: str = ""  # a sentence, if the column of lengths was unusable for its empty cells


def what_was_read(net: "Network") -> dict[str, Any]:
    """Return the record in a form that JSON holds."""
    record = {k: list(v) if isinstance(v, tuple) else v for k, v in vars(net.origin).items()}
    del record["faulty_columns"], record["length_gaps"]  # they only serve error messages
    return record | {
        "format": net.origin.format or "divpath/1",
        "length": net.length_name,
        "attributes": list(net.attributes),
        "node_attributes": list(net.node_attributes),
        "risk_attributes": list(net.risk_attributes),
        "summary": reading_summary(net),
    }


def reading_summary(net: "Network") -> str:
    """Return one sentence on what was taken as ends, length and risks, and what was left."""
    origin = net.origin
    parts = [f"ends {ends_phrase(net)}"] if origin.ends else []
    parts += [length_phrase(net), risks_phrase(net)]
    if origin.nodes_from:
        parts.append(f"nodes from {', '.join(origin.nodes_from)}")
    if origin.unread:
        unread = dict.fromkeys([*origin.repeating, *origin.unread])
        flag = " (see --risk-columns)" if origin.repeating else ""
        parts.append(f"not read: {listing(list(unread), max(4, len(origin.repeating)))}{flag}")
    where = f" from {quoted(origin.sheet)}" if origin.sheet else ""
    return f"Read{where}: {'; '.join(parts)}."


def ends_phrase(net: "Network") -> str:
    origin = net.origin
    if origin.other_ends:
        return f"{listing(origin.ends)}, not {listing(origin.other_ends)} (see --ends)"
    return listing(origin.ends)


def length_phrase(net: "Network") -> str:
    built_in = {"hops": "length in hops", "coordinates": "length from coordinates"}
    return built_in.get(net.length_name, f"length {quoted(net.length_name)}")


def risks_phrase(net: "Network") -> str:
    origin = net.origin
    if not net.risks:
        return f"no risks in {listing(origin.risks)}" if origin.risks else "no risks"
    sources = [listing(origin.risks, 8)] if origin.risks else []
    sources += [f"the sheet {s}" if sources == [s] else s for s in origin.risks_from]
    if net.hazards:
        sources.append("hazards")
    return f"risks from {', '.join(sources)}" if sources else "risks as listed"
