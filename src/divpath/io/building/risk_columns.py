"""Which columns or attributes list risks, and the risks in them."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

from divpath.core.arrays import Floats, where
from divpath.core.errors import InputError, listing, quoted
from divpath.core.headings import matching
from divpath.core.network import Network
from divpath.io.building.cells import require_values
from divpath.io.building.fields import Fields
from divpath.io.building.names import counts_risks, named, risk_kind
from divpath.io.building.risk_lists import Mentions

YES = {"yes", "y", "true"}
SWITCHES = YES | {"no", "n", "false"}
TICKS = {"x", "\u2713", "\u2714"}
FRACTION = re.compile(r"0\.\d+")
GRADES = {"low", "medium", "moderate", "high", "critical"}


def chosen_columns(
    links: Fields, nodes: Fields, asked: Sequence[str] | None
) -> tuple[list[Any], list[Any]]:
    """Return the columns of links and of nodes that list risks: as ``asked``, or by
    their headings.
    """
    if asked is None:
        return _recognised(links), _recognised(nodes)
    known = [*links.data, *nodes.data]
    spelt = list(map(str, known))
    # A name that is not here may be in a table of nodes. `require_chosen` checks it later.
    here = [part for part in _parts(asked, spelt) if matching(part, spelt)]
    names = dict.fromkeys(named(part, known, "risks") for part in here)
    # A heading that stands twice, as for the two directions of a link, means both columns.
    names |= {h: None for h in known if isinstance(h, str) and re.sub(r" #\d+$", "", h) in names}
    return [n for n in names if n in links.data], [n for n in names if n in nodes.data]


def _parts(asked: Sequence[str], headings: Sequence[str]) -> list[str]:
    """Return the single names in what was asked.

    Commas separate them, and "none" stands for no name.
    """
    return [
        part.strip()
        for name in asked
        for part in ([name] if name in headings else name.split(","))
        if part.casefold() != "none" or matching(part, headings)
    ]


def require_chosen(net: Network, asked: Sequence[str]) -> None:
    """Raise `InputError` unless each column that was asked for has been read as risks."""
    origin = net.origin
    known = [*origin.risks, *origin.unread, *origin.unread_of_nodes, *net.attributes]
    for part in _parts(asked, origin.risks):
        if not matching(part, origin.risks):
            if origin.format and known:
                named(part, known, "risks")  # raises, with a suggestion
            raise InputError(f"there is no column or attribute {quoted(part)} to read risks from.")


def _recognised(fields: Fields) -> list[Any]:
    """Return the columns whose headings speak of risks, other than counts and columns of yes and
    no.
    """
    headings = list(filter(risk_kind, fields.data))
    lists = [name for name in headings if counts_risks(name) is False]
    return [
        name
        for name in headings
        if not _is_count(fields, name, lists) and not _is_switch(fields, name)
    ]


def _counts(cells: Sequence[Any]) -> Floats | None:
    """Return the cells as counts, with NaN for empty ones. Return None if they cannot be counts."""
    try:
        values = np.array(cells, np.float64)
    except (TypeError, ValueError, OverflowError):
        return None
    return values if values.ndim == 1 and not ((values < 0) | (values > 1e6)).any() else None


def _is_count(fields: Fields, name: Any, lists: Sequence[Any]) -> bool:
    """Return whether a column counts risks.

    "SRLG number" does if it mostly agrees with a list of them.
    """
    verdict = counts_risks(name)
    counts = None if verdict is False else _counts(fields.first(name))
    if counts is None or verdict:
        return counts is not None
    lists = [other for other in lists if risk_kind(other) == risk_kind(name)]
    mentions = [Mentions.of(fields.first(other), fields.place) for other in lists]
    listed = np.bincount(Mentions.joined(mentions).rows, minlength=len(counts))
    agreeing = int(np.count_nonzero((listed == counts) | (counts == 0)))
    return bool(lists) and 2 * agreeing > len(counts)


def _is_switch(fields: Fields, name: Any) -> bool:
    """Return whether a column only says that a link has some risk: "Shared duct: yes"."""

    def words(cells: Sequence[Any]) -> set[str]:
        return {str(cell).casefold() for cell in cells if cell is not None}

    if not words(fields.first(name)) <= SWITCHES:
        return False
    found = words(fields.data[name])
    return found <= SWITCHES and found not in (set(), {"y"}, {"n"})


def _is_ticked(fields: Fields, name: Any, columns: Sequence[Any]) -> bool:
    """Return whether a column is part of a matrix: its heading is a risk, and its cells
    are ticks.
    """
    if len(columns) < 2 or risk_kind(name):
        return False
    return all(cell is None or str(cell).casefold() in TICKS for cell in fields.data[name])


def _doubtful_columns(found: dict[Any, Mentions]) -> Iterator[str]:
    """Warn of columns whose cells may be grades or ticks, and not the names of risks."""
    ticked = []
    for column, mentions in found.items():
        names = mentions.names
        few = {name.casefold() for name in names[:6]}
        if few and (few <= GRADES or all(map(FRACTION.fullmatch, names))):
            yield (
                f"{quoted(column)} is read as the names of risks, but {listing(names)} "
                "may be grades. If so, choose the columns with --risk-columns, or give it none."
            )
        if few and (few <= TICKS or few == {"0", "1"}):
            ticked.append(column)
        yield from islice(_shortened(mentions), 1)
    if len(ticked) > 1:
        yield (
            f"the marks under {listing(ticked)} are read as the names of risks. If each column is "
            "one risk, write yes and no there, and name the columns with --risk-columns."
        )


def _shortened(mentions: Mentions) -> Iterator[str]:
    """Warn of lists such as "D1,2", where the "2" probably means "D2"."""
    names, codes, rows = mentions
    bare = np.fromiter(map(str.isdecimal, names), bool, len(names))
    if bare.all() or not bare.any():
        return
    known = set(names)
    for at in where(~bare[codes[:-1]] & bare[codes[1:]] & (rows[:-1] == rows[1:])):
        first = names[codes[at]]
        second = names[codes[at + 1]]
        full = first.rstrip("0123456789") + second
        if full in known:
            yield (
                f"{quoted(second)} after {quoted(first)} is read as a risk of its own. If it means "
                f"{quoted(full)}, write that out."
            )


def read_risks(fields: Fields, columns: Sequence[Any]) -> Mentions:
    """Return the risks that the rows name in these columns."""
    found = {}
    for name in columns:
        if _is_switch(fields, name) or _is_ticked(fields, name, columns):
            # Only if asked for: the column is then one risk.
            marks = (str(cell).casefold() in YES | TICKS for cell in fields.take(name))
            found[name] = Mentions.of([[str(name)] if yes else None for yes in marks], fields.place)
            continue
        text = fields.glued(name)
        try:
            quick = None if text is None else Mentions.in_bulk(text)
            found[name] = quick or Mentions.of(fields.take(name), fields.place)
        except InputError as error:
            raise InputError(f"{error} It stands under {quoted(name)}.") from None
        fields.ignore(name)
        if "#" in "".join(found[name].names):
            require_values(fields.data[name], name, fields.place)
    fields.warnings += _doubtful_columns(found)
    lists = [name for name in columns if counts_risks(name) is False]
    for name in fields.data:
        if lists and name not in columns and risk_kind(name) and _is_count(fields, name, lists):
            own = [other for other in columns if risk_kind(other) == risk_kind(name)]
            if own:
                found |= _as_counted(fields, name, {other: found[other] for other in own})
    return Mentions.joined(_kept_apart(found))


def _as_counted(fields: Fields, name: Any, lists: dict[Any, Mentions]) -> dict[Any, Mentions]:
    """Compare the lists of risks with the column ``name``, which counts them.

    A row whose count is 0 has no risk, whatever filler it holds. Any other mismatch gets a warning.
    """
    counts = _counts(fields.numbers(name))
    if counts is None:
        return lists
    for column, mentions in lists.items():
        fillers = np.array([risk in ("0", "-1") for risk in mentions.names], bool)
        lists[column] = mentions.only(~(fillers[mentions.codes] & (counts[mentions.rows] == 0)))
    listed = sum(np.bincount(m.rows, minlength=len(counts)) for m in lists.values())
    for row in where(np.abs(counts - listed) > 0)[:1]:
        fields.warnings.append(
            f"{fields.place(row)}{quoted(name)} is {counts[row]:g}, which is not the number of "
            f"risks under {listing(list(lists))}."
            + (" A count of 0 is taken to mean none." if counts[row] == 0 else "")
        )
    return {column: m.only(counts[m.rows] != 0) for column, m in lists.items()}


def _kept_apart(found: dict[Any, Mentions]) -> list[Mentions]:
    """Rename a number that two kinds of column use, so that duct 1 differs from trench 1."""
    kinds = {name: risk_kind(name) or re.sub(r"[\W\d_]+$", "", str(name)) for name in found}
    if len(set(kinds.values())) < 2:
        return list(found.values())
    used = {(kinds[name], risk) for name in found for risk in found[name].names}
    uses = Counter(risk for _, risk in used if risk.isdecimal())
    return [
        mentions._replace(
            names=[f"{kinds[name]}-{risk}" if uses[risk] > 1 else risk for risk in mentions.names]
        )
        for name, mentions in found.items()
    ]
