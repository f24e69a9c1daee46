"""Risks in a file or sheet of their own: a table, divpath JSON, or JSON lists of node pairs."""

import math
import re
from collections.abc import Iterator
from typing import Any

from divpath.core.errors import InputError, listing, quoted
from divpath.core.ids import Ids
from divpath.core.network import Network
from divpath.io.building import document
from divpath.io.building.additions import Additions
from divpath.io.building.fields import Fields
from divpath.io.building.names import find, risk_kind
from divpath.io.building.risk_lists import risk_names
from divpath.io.building.slips import in_risk_names
from divpath.io.building.unread import PLACES, names_one_of
from divpath.io.building.values import identifier
from divpath.io.files import File
from divpath.io.geo.sources import has_layers
from divpath.io.options import Options
from divpath.io.tabular import headers
from divpath.io.tabular.ends import end_columns
from divpath.io.tabular.roles import RISKS, table_in
from divpath.io.tabular.table import Table
from divpath.runtime import deadline


def extend(net: Network, file: File, options: Options) -> Network:
    """``net`` with the file's risks after its own."""
    is_json = re.match(r"""\s*(\{|\[\s*[\[\]{"\d])""", file.head) or file.suffix == ".json"
    if has_layers(file):
        raise InputError("risks are not read from a map. Save its table of risks as CSV.")
    if file.is_workbook or not is_json:
        table = table_in(file, RISKS)
        again = quoted(table.sheet) in net.origin.risks_from  # it was read beside the links
        return with_table(net, table, file.warnings, merge=again)
    additions = Additions(net)
    _from_json(file.json(), additions, file.warnings)
    if not additions.risks:
        raise InputError("the file holds no risks.")
    return additions.network(file.path.name)


def _from_json(form: Any, additions: Additions, warnings: list[str]) -> None:
    while _depth(form) > 3 and len(form) == 1:  # some programs wrap the list in another
        form = form[0]
    if isinstance(form, list) and _are_objects(form):
        form = {"risks": form}
    if isinstance(form, dict) and len(form) == 1 and risk_kind(next(iter(form))):
        (listed,) = form.values()  # {"srlgs": [{"id": ...}]}
        form = {"risks": listed} if isinstance(listed, list) and _are_objects(listed) else form
    if isinstance(form, dict) and ("risks" in form or "format" in form):
        for name, links, nodes, figures in document.listed_risks(form, warnings, strict=True):
            if name in additions.risks:
                raise InputError(f"two risks have the id {quoted(name)}. Give each its own.")
            additions.add(name, links, nodes)
            for key, value in figures.items():
                additions.set_figure(name, key, value)
        return
    if isinstance(form, list):
        taken = additions.net.risks
        names = (f"srlg-{n}" for n in range(1, len(form) + len(taken) + 1))
        form = dict(zip((name for name in names if name not in taken), form, strict=False))
    if not isinstance(form, dict):
        raise InputError("expected a list of risks, each a list of node pairs.")
    for name, members in form.items():
        name, what = identifier(name, "the id of a risk"), f"a member of risk {quoted(name)}"
        if not isinstance(members, list) or any(
            isinstance(m, list) and len(m) != 2 for m in members
        ):
            raise InputError(f"risk {quoted(name)} must be a list of node pairs or link ids.")
        additions.add(
            name,
            links=[identifier(m, what) for m in members if not isinstance(m, list)],
            pairs=[[identifier(end, what) for end in m] for m in members if isinstance(m, list)],
        )


def _are_objects(entries: list[Any]) -> bool:
    return bool(entries) and isinstance(entries[0], dict)


def _depth(form: Any) -> int:
    depth = 0
    while isinstance(form, list) and form:
        form, depth = form[0], depth + 1
    return depth


def with_table(net: Network, table: Table, warnings: list[str], *, merge: bool = False) -> Network:
    """``net`` with the risks in a table, whose rows are risks or their members."""
    header, additions = headers.of_risks(list(table)), Additions(net)
    assert header is not None
    named, links, nodes, ends = (
        list(zip(*(table.names(h, required=False) for h in headings), strict=True))
        or [()] * len(table.lines)
        for headings in header
    )
    fields = Fields("risk", table, table.lines, table.decimal_marks, warnings)
    fields.ignore(*(heading for headings in header for heading in headings))
    owners = [str(cells[0]) for cells in named]
    figures = {"availability": fields.availability(owners)}
    unread = fields.unread()
    figures = {name: v for name, v in (fields.attributes(owners) | figures).items() if len(v)}
    varying: dict[str, str] = {}  # per column, where a risk's rows first disagree
    # Merged cells and "same as above" leave the risk's cell empty, and must not lose the member.
    by_member = len(header.risks) == 1 and not header.risks[0].casefold().endswith(("s", "list"))
    # But in a list of links or nodes that gives each its risk, an empty cell means none.
    order = list(table).index
    members = [*header.links, *header.nodes]
    by_link = bool(members) and order(members[0]) < order(header.risks[0])
    by_member &= not by_link and bool(members or header.ends or "availability" in figures)
    for row, line in enumerate(table.lines):
        deadline.current().check()
        try:
            if by_member and named[row] == (None,):
                raise InputError(
                    f'the cell under {quoted(header.risks[0])} is empty. Name a risk, or "none".'
                )
            if ends[row].count(None) == 1:
                raise InputError("one end of the link is missing.")
            own_links = [name for cell in links[row] for name in _members(cell, net.links)]
            own_nodes = [name for cell in nodes[row] for name in _members(cell, net.nodes)]
            pairs = [ends[row]] if any(ends[row]) else []
            for name in (name for cell in named[row] for name in _members(cell, net.risks)):
                if not (own_links or own_nodes or pairs or name in net.risks):
                    if header.links or header.nodes or header.ends:
                        raise InputError(f"risk {quoted(name)} has no member in this row.")
                    warnings.append(f"{table.source}, line {line}: no link names {quoted(name)}.")
                    continue
                additions.add(name, own_links, own_nodes, pairs)
                for key, values in figures.items():
                    value = float(values[row])
                    if not (math.isnan(value) or additions.set_figure(name, key, value)):
                        varying.setdefault(key, f"line {line}: {quoted(name)}")
        except InputError as error:
            raise InputError(f"line {line}: {error}") from None
    if not additions.risks and not merge:
        raise InputError("the file holds no risks.")
    for key, where in varying.items():
        del additions.figures[key]
        if not (by_link or find([key], "km length distance seq sequence order")):
            warnings.append(
                f"{table.source}, {where} has a second value under {quoted(key)}, so that column "
                "is not read. Give each risk one value."
            )
    suspects = [
        heading
        for heading in unread
        if any(cell in net.links and not cell.isdecimal() for cell in table[heading])
    ]
    twice = end_columns(re.sub(r"[\W_]*\d+$", "", h) for h in unread) if header.ends else None
    if twice:
        warnings.append(
            f"in {table.source}, only {listing(header.ends)} are read as ends. Give each link of "
            "a risk a row of its own."
        )
    if by_link:
        warnings += _ungrouped(table, unread)
    if suspects and not header.ends:
        warnings.append(
            f"in {table.source}, links are named under {listing(suspects)}, which is not read. "
            'To put them in the risks, head the columns "link 1", "link 2" and so on.'
        )
    extended = additions.network(table.source, merge=merge)
    warnings += in_risk_names(extended)
    return extended


def _ungrouped(table: Table, unread: list[str]) -> Iterator[str]:
    """Beside each link's risks, further columns that may name some: "Bridge", "Cable"."""
    for heading in unread:
        cells = [cell for cell in table[heading] if cell is not None]
        if names_one_of(PLACES, heading) and len(set(cells)) < len(cells):
            yield (
                f"in {table.source}, the column {quoted(heading)} is not read. If it names "
                'risks, head it "risks".'
            )


def _members(cell: str | None, known: Ids) -> list[str]:
    """The names in a cell. One that is known as it stands is never split."""
    if cell in known:
        return [str(cell)]
    members = []
    for name in risk_names(cell):
        words = name.split()
        members += words if name not in known and all(word in known for word in words) else [name]
    return members
