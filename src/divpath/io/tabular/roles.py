"""What a table is for, and the choice of one among a file's sheets or sections."""

import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain

from divpath.core.errors import InputError, InputWarning, listing, quoted, suggestion
from divpath.core.headings import matching, plain
from divpath.io.building.names import find, risk_kind, words_of
from divpath.io.files import File, PathLike, naming
from divpath.io.tabular import headers
from divpath.io.tabular.ends import NO_HEADER, end_columns, headings_named, is_header
from divpath.io.tabular.splitting import tables_in
from divpath.io.tabular.table import Table
from divpath.io.tabular.tidying import tidied

HeaderTest = Callable[[Sequence[str]], object]
TRAFFIC = re.compile(r"demand|service|traffic|customer|client|protect|volume|^[kmgt]b(ps|its?)$")
TOTALS = {"total", "totals", "sum", "grand total"}
FILLERS = {"table", "list", "sheet", "data", "the", "of", "all"}
# How well a table suits a role, the worst first.
RIVAL, UNLIKE, NEUTRAL, TYPICAL, MENTIONED, NAMED = range(6)


@dataclass(frozen=True)
class Role:
    """A kind of table. Its ``noun`` is what the rows are, in the plural."""

    noun: str
    titles: str  # words, in the singular, that name such a sheet or section
    fits: HeaderTest  # whether a header has the columns that are needed
    no_header: str  # what to say if none has
    typical: HeaderTest = lambda header: False  # whether it has columns that other kinds lack

    def named_in(self, title: str) -> list[bool]:
        """Return, for each word of a title that means something, whether it names this role."""
        words = [word for word in words_of(title) if word not in FILLERS]
        titles = self.titles.split()
        return [w in titles or w.removesuffix("s") in titles for w in words]


def _like_links(header: Sequence[str]) -> bool:
    return bool(find(header, "length") or any(map(risk_kind, header))) and not _like_demands(header)


def _like_demands(header: Sequence[str]) -> bool:
    return any(TRAFFIC.search(plain(heading)) for heading in header)


LINKS = Role(
    "links",
    "link edge span arc fibre fiber interface topology network line segment cable branch branches "
    "adjacency adjacencies trunk",
    end_columns,
    NO_HEADER,
    _like_links,
)
DEMANDS = Role(
    "demands",
    "demand service traffic request pair flow commodity commodities order customer",
    end_columns,
    NO_HEADER,
    _like_demands,
)
NODES = Role(
    "nodes",
    "node site city cities location pop vertex vertices bus buses station coordinate",
    headers.of_nodes,
    'no header row names the nodes and their coordinates. Head the columns "id", "longitude" and '
    '"latitude", or "id", "x" and "y".',
    lambda header: not end_columns(header) and find(header, "latitude y"),
)
RISKS = Role(
    "risks",
    "risk srlg srg duct conduit trench trenches hazard",
    headers.of_risks,
    'no header row names the risks and their members. Head the columns "risk" and "links", or '
    '"risk", "source" and "target".',
    lambda header: any(map(risk_kind, header)) and not find(header, "length"),
)
ROLES = (LINKS, DEMANDS, NODES, RISKS)


def links_between(ends: Sequence[str]) -> Role:
    """Return the role of a table of links whose two end columns the user has named."""
    return replace(
        LINKS,
        fits=partial(headings_named, ends),
        no_header=f"no header row has the columns {listing(ends)}, which were given as the ends.",
    )


def all_tables(file: File, role: Role) -> list[Table]:
    """Return the file's tables of every kind.

    There are none if its first row is a link, not a header.
    """
    roles = (role, *ROLES)
    tables = tables_in(
        file,
        lambda header: any(other.fits(header) for other in roles),
        lambda title: next((r.noun for r in roles if any(r.named_in(title))), None),
    )
    ends_are_named = role.noun == LINKS.noun and role is not LINKS
    if tables and not (file.is_workbook or ends_are_named or _has_header(tables[0])):
        return []
    return tables


def _has_header(table: Table) -> bool:
    ends = end_columns(table)
    if ends is None:
        return True
    header = ["" if cell is None else str(cell) for cell in table.header]
    if len(ends[0]) == 1 and (
        not table.lines or any(len(row) == len(header) and None not in row for row in table.above)
    ):
        return False
    below = (cell for end in ends for cell in table[end])
    return is_header(header, chain(*table.above, below))


def suitability(table: Table, role: Role) -> int:
    """Return how well a table suits a role, by its name and then its columns: `RIVAL` up to
    `NAMED`.
    """
    header = list(table)
    title = table.name or ""
    words = role.named_in(title)
    others = [other for other in ROLES if other.noun != role.noun]
    if words and all(words):
        return NAMED
    named = [other for other in others if any(other.named_in(title))]
    if any(words):  # in "Network demands" and "Link risks", the last word tells
        later = any(other.named_in(title)[-1] for other in named)
        if not later:
            return MENTIONED
    if {role.noun, *(other.noun for other in named)} >= {"links", "demands"}:
        return RIVAL
    if named:
        return UNLIKE
    if role.typical(header):
        return TYPICAL
    return UNLIKE if any(o.fits(header) and o.typical(header) for o in others) else NEUTRAL


def choose(file: File, tables: Sequence[Table], role: Role, sheet: str | None = None) -> Table:
    """Return the table that is asked for by name, or else the one that suits the role best."""
    sheet = sheet or file.part
    in_parts = file.is_workbook or len(tables) > 1 or sheet is not None
    if sheet is not None:
        tables = [_called(sheet, tables)]
    fitting = [table for table in tables if role.fits(list(table))]
    if not fitting:
        where = f"in {listing(_names(tables))}, " if in_parts and tables else ""
        raise InputError(where + role.no_header)
    chosen = _best(file, tables, fitting, role) if in_parts and sheet is None else fitting[0]
    if chosen.fault:
        raise InputError(chosen.fault)
    if not chosen.lines:
        raise InputError(f"line {chosen.header_line}: there are no rows under the header.")
    if str(chosen.last_row()[0]).casefold().rstrip(":") in TOTALS:
        file.warnings.append(
            f"line {chosen.lines[-1]} is read as one of the {role.noun}. If it holds totals, "
            "delete it."
        )
    file.warnings += set_aside(chosen, role)
    chosen.sheet = chosen.name if in_parts else None
    chosen.source = f"{quoted(chosen.name)} of {file.path.name}" if in_parts else file.path.name
    return chosen


def set_aside(table: Table, role: Role) -> Iterator[str]:
    """Yield warnings about the rows of a sheet that are hidden or struck through."""
    for how in sorted(set(table.set_aside.values())):
        lines = [line for line in table.lines if table.set_aside.get(line) == how]
        if lines:
            verb = "is" if len(lines) == 2 else "are"
            more = f" (as {verb} {len(lines) - 1:,} more)" if len(lines) > 1 else ""
            yield (
                f"line {lines[0]} of {quoted(table.name)} is {how}{more}, but "
                f"is read as one of the {role.noun}. Delete the rows that do not count."
            )


def _best(file: File, tables: Sequence[Table], fitting: Sequence[Table], role: Role) -> Table:
    """Return the best of the tables that fit.

    A tie is refused, and any other doubt gives a warning.
    """

    def merit(table: Table) -> tuple[bool, bool, bool, int]:
        rank = suitability(table, role)
        return rank > UNLIKE, rank > RIVAL, not table.hidden, rank

    how = "--sheet NAME" if role.noun == LINKS.noun else f"{file.path.name}#NAME"
    chosen, *others = sorted(fitting, key=merit, reverse=True)
    name = quoted(chosen.name)
    rank = suitability(chosen, role)
    tied = [table for table in others if merit(table) == merit(chosen)]
    if tied:
        raise InputError(
            f"{listing(_names([chosen, *tied]), 12)} could each be the table of {role.noun}. "
            f"Choose one with {how}."
        )
    for table in tables:
        if rank < TYPICAL and not table.hidden and suitability(table, role) == NAMED:
            raise InputError(f"in {quoted(table.name)}, {role.no_header}")
    if rank == RIVAL and len(tables) > 1:
        raise InputError(
            f"only {name} has the columns of a table of {role.noun}, and its name says that it is "
            f"something else. To read it all the same, give {how}. If the {role.noun} are "
            f"elsewhere: {role.no_header}"
        )
    if rank == RIVAL or (rank == UNLIKE and len(tables) > 1):
        file.warnings.append(
            f"{name} is read as the table of {role.noun}, though it looks like another kind."
        )
    if chosen.hidden:
        file.warnings.append(f"the {role.noun} are read from {name}, which is a hidden sheet.")
    similar = [
        table
        for table in others
        if not table.hidden
        and suitability(table, role) >= (NEUTRAL if table.header == chosen.header else TYPICAL)
    ]
    if similar:
        file.warnings.append(
            f"the {role.noun} are read from {name} alone, though {listing(_names(similar))} may "
            f"hold some too. Choose with {how}, or put them in one table."
        )
    return chosen


def _names(tables: Iterable[Table]) -> list[str]:
    return [table.name for table in tables if table.name]


def _called(sheet: str, tables: Sequence[Table]) -> Table:
    """Return the one table that a user means by this name."""
    names = _names(tables)
    found = matching(sheet, names)
    if len(found) != 1:
        hint = f" It has {listing(names, 12)}." if names else " It has no named parts."
        hint = suggestion(sheet, names) or hint
        raise InputError(f"there is no one sheet or section {quoted(sheet)}.{hint}")
    return next(table for table in tables if table.name == found[0])


def table_in(file: File, role: Role, sheet: str | None = None) -> Table:
    return choose(file, all_tables(file, role), role, sheet)


@contextmanager
def opened(path: PathLike, role: Role, sheet: str | None = None) -> Iterator[Table]:
    """Yield the file's table for this role, and name the file in any `InputError` meanwhile."""
    with naming(path):
        file = File(path)
        table = table_in(file, role, sheet)
        if role is DEMANDS and any(None in table[end] for end in table.end_columns()):
            table = tidied(table, table.end_columns(), None, (), file.warnings) or table
        yield table
    for message in file.warnings:
        warnings.warn(message, InputWarning, stacklevel=3)
