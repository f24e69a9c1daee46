"""Risks in a file or sheet of their own: a table, divpath JSON, or JSON lists of node pairs."""

import math
import re
from collections.abc import Iterator
from typing import Any

from divpath.core.errors import InputError, listing, quoted
from divpath.core.ids import Ids
from divpath.core.network import Network
from divpath.core.origin import FaultyColumn
from divpath.io.building import document
from divpath.io.building.additions import Additions
from divpath.io.building.fields import Fields
from divpath.io.building.names import find, risk_kind
from divpath.io.building.risk_lists import decoded, risk_names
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
    """Return ``net`` with the file's risks after its own."""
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
    """Add the risks in any of the JSON forms that ``docs/formats.md`` lists."""
    while _depth(form) > 3 and len(form) == 1:  # some programs wrap the list in another
        form = form[0]
    if isinstance(form, list) and _are_objects(form):
        form = {"risks": form}
    if isinstance(form, dict) and len(form) == 1 and risk_kind(next(iter(form))):
        (listed,) = form.values()  # {"srlgs": [{"id": ...}]}
        form = {"risks": listed} if isinstance(listed, list) and _are_objects(listed) else form
    if isinstance(form, dict) and ("risks" in form or "format" in form):
        risks = document.listed_risks(form, warnings, additions.faulty, strict=True)
        for name, links, nodes, figures in risks:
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
        form = form[0]
        depth = depth + 1
    return depth


def with_table(net: Network, table: Table, warnings: list[str], *, merge: bool = False) -> Network:
    """Return ``net`` with the risks in a table, whose rows are risks or their members."""
    reader = _RiskTable(net, table, warnings)
    for row, line in enumerate(table.lines):
        deadline.current().check()
        try:
            reader.add_row(row)
        except InputError as error:
            raise InputError(f"line {line}: {error}") from None
    if not reader.additions.risks and not merge:
        raise InputError("the file holds no risks.")
    reader.drop_contradictory_columns()
    warnings += reader.unread_warnings()
    warnings += reader.overlapping_names()
    extended = reader.additions.network(table.source, merge=merge)
    warnings += in_risk_names(extended)
    return extended


class _RiskTable:
    """Reads a table in which a row is a risk, a member of a risk, or a link with its risks."""

    def __init__(self, net: Network, table: Table, warnings: list[str]) -> None:
        header = headers.of_risks(list(table))
        assert header is not None
        self.net = net
        self.table = table
        self.header = header
        self.warnings = warnings
        self.additions = Additions(net)
        self._risks, self._links, self._nodes, self._ends = map(self._cells_by_row, header)

        fields = Fields("risk", table, table.lines, table.decimal_marks, warnings)
        fields.ignore(*(heading for headings in header for heading in headings))
        owners = [str(cells[0]) for cells in self._risks]
        availability = fields.availability(owners)
        self._unread = fields.unread()
        self._figures = fields.attributes(owners)
        if len(availability):
            self._figures["availability"] = availability
        self.additions.faulty += fields.faulty
        self._contradictions: dict[str, str] = {}  # per column, where a risk's rows first disagree

        position = list(table).index
        risk = header.risks[0]
        members = [*header.links, *header.nodes]
        self._has_members = bool(members or header.ends)
        is_singular = len(header.risks) == 1 and not risk.casefold().endswith(("s", "list"))
        self._is_singular = is_singular
        # A table that begins with the links or nodes gives each of them a list of risks.
        self._lists_links = bool(members) and position(members[0]) < position(risk)
        # In any other, an empty cell may stand for "same as above", which would lose the member.
        says_something = self._has_members or "availability" in self._figures
        self._needs_risk = is_singular and says_something and not self._lists_links

        # "risk, link", "risks, links" and "links, risk" all have one risk in a row.
        risk_is_first = all(position(risk) < position(h) for h in (*members, *header.ends))
        lists_members = any(heading.casefold().endswith("s") for heading in members)
        signs = sum([is_singular, risk_is_first, lists_members])
        self._row_is_one_risk = len(header.risks) == 1 and self._has_members and signs >= 2
        self._parts_of_names: dict[str, list[str]] = {}  # what each would be as a list

    def _cells_by_row(self, headings: list[str]) -> list[tuple[Any, ...]]:
        if not headings:
            return [()] * len(self.table.lines)
        return list(zip(*(self.table.names(h, required=False) for h in headings), strict=True))

    def add_row(self, row: int) -> None:
        net, ends = self.net, self._ends[row]
        if self._needs_risk and self._risks[row] == (None,):
            raise InputError(
                f'the cell under {quoted(self.header.risks[0])} is empty. Name a risk, or "none".'
            )
        if ends.count(None) == 1:
            raise InputError("one end of the link is missing.")
        links = [name for cell in self._links[row] for name in _members(cell, net.links)]
        nodes = [name for cell in self._nodes[row] for name in _members(cell, net.nodes)]
        pairs = [ends] if any(ends) else []
        for name in self._risks_in(row):
            if links or nodes or pairs or name in net.risks:
                self.additions.add(name, links, nodes, pairs)
                self._add_figures(name, row)
            elif self._has_members:
                raise InputError(f"risk {quoted(name)} has no member in this row.")
            else:
                self.warnings.append(f"{self._place(row)}: no link names {quoted(name)}.")

    def _risks_in(self, row: int) -> list[str]:
        cells = self._risks[row]
        names = [name for cell in cells for name in _members(cell, self.net.risks)]
        if not names or len(cells) > 1 or isinstance(decoded(cells[0]), list):
            return names
        if self._row_is_one_risk:
            name = " ".join(cells[0].split())
            kept = [name] if len(names) > 1 else names
            self._parts_of_names[kept[0]] = names
            return kept
        has_figures = any(not math.isnan(values[row]) for values in self._figures.values())
        if len(names) > 1 and (not self._has_members or (has_figures and self._is_singular)):
            self.warnings.append(
                f"{self._place(row)}: {quoted(cells[0])} is read as {len(names)} risks, each with "
                "the numbers of this row. If it is one, write it as a JSON list of one name."
            )
        return names

    def _add_figures(self, risk: str, row: int) -> None:
        for column, values in self._figures.items():
            value = float(values[row])
            if not (math.isnan(value) or self.additions.set_figure(risk, column, value)):
                fault = f"line {self.table.lines[row]}: {quoted(risk)} has a second value"
                self._contradictions.setdefault(column, fault)

    def _place(self, row: int) -> str:
        return f"{self.table.source}, line {self.table.lines[row]}"

    def drop_contradictory_columns(self) -> None:
        """Leave out the columns that give one risk two values. They may describe its members."""
        for column, fault in self._contradictions.items():
            del self.additions.figures[column]
            if not find([column], "km length distance seq sequence order"):
                self.additions.faulty.append(FaultyColumn("risks", column, f"{fault}."))
                if not self._lists_links:
                    self.warnings.append(
                        f"{self.table.source}, {fault} under {quoted(column)}, so that column "
                        "is not read. Give each risk one value."
                    )

    def overlapping_names(self) -> Iterator[str]:
        """Warn of names such as "a|b" and "b|c", which would share a risk if they were lists."""
        first_name = {risk: risk for risk in self.net.risks}
        for name, parts in self._parts_of_names.items():
            for part in parts:
                other = first_name.setdefault(part, name)
                if other != name:
                    yield (
                        f"in {self.table.source}, {quoted(other)} and {quoted(name)} are read as "
                        "two risks, since a row is one risk. If they are lists that have "
                        f"{quoted(part)} in common, give each risk a row of its own."
                    )
                    return

    def unread_warnings(self) -> Iterator[str]:
        """Yield warnings about the unread columns that may hold further members or risks."""
        table, ends = self.table, self.header.ends
        if ends and end_columns(re.sub(r"[\W_]*\d+$", "", heading) for heading in self._unread):
            yield (
                f"in {table.source}, only {listing(ends)} are read as ends. Give each link of "
                "a risk a row of its own."
            )
        if self._lists_links:
            yield from _ungrouped(table, self._unread)
        naming_links = [
            heading
            for heading in self._unread
            if any(cell in self.net.links and not cell.isdecimal() for cell in table[heading])
        ]
        if naming_links and not ends:
            yield (
                f"in {table.source}, links are named under {listing(naming_links)}, which is not "
                'read. To put them in the risks, head the columns "link 1", "link 2" and so on.'
            )


def _ungrouped(table: Table, unread: list[str]) -> Iterator[str]:
    """Warn of columns such as "Bridge" or "Cable", which may name further risks of each link."""
    for heading in unread:
        cells = [cell for cell in table[heading] if cell is not None]
        if names_one_of(PLACES, heading) and len(set(cells)) < len(cells):
            yield (
                f"in {table.source}, the column {quoted(heading)} is not read. If it names "
                'risks, head it "risks".'
            )


def _members(cell: str | None, known: Ids) -> list[str]:
    """Return the names in a cell. One that is known as it stands is never split."""
    if cell in known:
        return [str(cell)]
    members = []
    for name in risk_names(cell):
        words = name.split()
        members += words if name not in known and all(word in known for word in words) else [name]
    return members
