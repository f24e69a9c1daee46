"""A table of routes in service: a row for each service, for each route, or for each link."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from divpath.core.arrays import Ints
from divpath.core.errors import InputError, InputWarning, listing, quoted
from divpath.core.network import Network
from divpath.core.routes import given_path, nodes_of, turned
from divpath.io.building.names import find, words_of
from divpath.io.demands import SERVICE, UNPROTECTED, naming_line, second_target_column, summary
from divpath.io.files import PathLike
from divpath.io.lists import is_blank, is_name, names_in, path_in
from divpath.io.tabular.ends import end_columns
from divpath.io.tabular.roles import Role, opened
from divpath.io.tabular.table import Table

ROLES = {"working", "work", "primary", "main", "first", "active", "protection", "protect", "backup"}
ROLES |= {"secondary", "second", "standby", "alternate", "alternative", "redundant", "spare"}
FORMS = dict.fromkeys(("links", "link", "spans", "span"), "links")
FORMS |= dict.fromkeys(("nodes", "sites"), "nodes")
ROUTE = {"route", "path", "routing"}
GROUP = "diversitygroup group"
PROTECTED = {"yes", "y", "true", "protected", "1+1", "1:1"}

Entry = tuple[int, int, dict[str, Any]]  # a row's place, its line and its cells


class InService(NamedTuple):
    """The routes of one service."""

    id: str
    routes: list[Ints]
    must_be_diverse: bool | None = None  # None means that it must if it has several routes


def _route_columns(header: Iterable[str]) -> dict[str, dict[str, str]]:
    """Return the columns that list routes.

    The keys name the routes of a row, such as "working" or "2". Each has its headings by what their
    cells list: "links", "nodes" or "either".
    """
    columns: dict[str, dict[str, str]] = {}
    for heading in header:
        words = words_of(heading)
        forms = [FORMS[word] for word in words if word in FORMS]
        which = [word for word in words if word not in {*FORMS, *ROUTE, "id", "ids", "by"}]
        numbered = all(w in (*ROLES, "diverse") or w.isdigit() or len(w) == 1 for w in which)
        if numbered and (forms or (ROUTE | ROLES).intersection(words)):
            columns.setdefault(" ".join(which), {})[forms[0] if forms else "either"] = heading
    # A table of links has a column "Link" too, but no services.
    of_links = find(header, "link linkid span spanid") and not find(header, SERVICE)
    return {} if of_links else columns


ROUTES = Role(
    "routes",
    "route routing path circuit lightpath lsp",
    _route_columns,
    'no header row names a column of routes. Head the columns "service" and "route", or '
    '"service", "working" and "protection".',
    lambda header: len(_route_columns(header)) > 1 or find(header, "route path"),
)


def read_routes(path: PathLike, net: Network) -> tuple[list[InService], str]:
    """Return the services in a table of routes, and a sentence on what was read.

    The rows of one service have the same id, or leave it blank after the first. In a table without
    ids and with one route a row, the routes with the same ends belong together.
    """
    with opened(path, ROUTES) as table:
        layout, services, name = _RouteColumns(net, table), dict[str, InService](), None
        for at, line, row in layout.rows():
            with naming_line(line):
                routes = layout.routes(row)
            if layout.named:
                above = name if len(layout.columns) == 1 else None
                name = row[layout.named] or above or f"line {line}"
            elif len(layout.columns) > 1 or not routes:
                name = str(at + 1)
            else:
                ends = nodes_of(net, routes[0])[[0, -1]].tolist()
                name = " - ".join(map(net.label, ends if net.directed else sorted(ends)))
            said = row.get(layout.wanted)
            diverse = None if is_blank(net, said) else True
            if said is not None and said.casefold() in UNPROTECTED:
                diverse = False
            services.setdefault(name, InService(name, [], diverse)).routes.extend(routes)
            ends_of = [set(nodes_of(net, r)[[0, -1]].tolist()) for r in services[name].routes]
            if ends_of and not set.intersection(*ends_of) and not find([layout.named], GROUP):
                raise InputError(
                    f"line {line}: the routes of {quoted(name)} have no end in common. Routes of "
                    'several services are held to be diverse by a column "Group".'
                )
        return list(services.values()), summary("Routes", table, layout.cells)


class _RouteColumns:
    """What each column of a table of routes is for."""

    def __init__(self, net: Network, table: Table) -> None:
        self.net = net
        self.table = table
        self.named = find(table, f"{GROUP} {SERVICE} name ref reference id")
        self.wanted = find(table, "mustbediverse shouldbediverse diverse diversity protected")
        self.columns = _route_columns(table)
        # A column "Protection" may list no route, and only say whether the service has one.
        for key, forms in list(self.columns.items()):
            said = {str(cell).casefold() for cell in table[next(iter(forms.values()))] if cell}
            if said & PROTECTED and not any(is_name(net, word) for word in said):
                self.wanted = self.wanted or next(iter(self.columns[key].values()))
                del self.columns[key]
        if not self.columns:
            raise InputError(ROUTES.no_header)
        listing_routes = [heading for forms in self.columns.values() for heading in forms.values()]
        others = [heading for heading in table if heading not in listing_routes]
        ends = end_columns(others, lambda heading: table.first(heading, 50))
        self.ends = [*ends, second_target_column(table, ends[1])] if ends else []
        used = [self.named, self.wanted, *listing_routes, *self.ends]
        self.cells = {heading: table.names(heading, required=False) for heading in used if heading}
        self._warn_of_unread()
        if any("node" in str(cell).casefold() for cell in self.cells.get(self.wanted, ())):
            warnings.warn(
                f"{table.source}: {quoted(self.wanted)} speaks of nodes, but says only whether "
                "routes must be diverse. --disjoint node holds shared nodes against them.",
                InputWarning,
                stacklevel=3,
            )

    def rows(self) -> Iterator[Entry]:
        """Return the rows of the table.

        Those that list a route link by link are merged into one.
        """
        rows = [
            (at, line, {heading: column[at] for heading, column in self.cells.items()})
            for at, line in enumerate(self.table.lines)
        ]
        forms, *others = self.columns.values()
        order = find(self.table, "seq sequence order hop step position")
        listed = forms.get("links") or (order and forms.get("either"))
        if others or not (listed and self.named):
            return iter(rows)
        if not all(link in self.net.links for link in self.cells[listed] if link):
            return iter(rows)
        which = forms.get("either") if "links" in forms else None
        return self._joined(rows, listed, which, order)

    def routes(self, row: dict[str, Any]) -> list[Ints]:
        """Return the routes in one row, each as an array of darts."""
        net = self.net
        routes = []
        for forms in self.columns.values():
            given = {form: row[h] for form, h in forms.items() if not is_blank(net, row[h])}
            what = f"the route under {quoted(next(iter(forms.values())))}"
            if "links" in given:
                start = names_in(net, given.get("nodes", ""))[:1]
                start = [
                    name for name in start if [*net.nodes, *(net.labels or ())].count(name) == 1
                ]
                path: object = {
                    "links": names_in(net, given["links"].removeprefix("links:")),
                    "nodes": start,
                }
            elif "nodes" in given:
                path = {"nodes": names_in(net, given["nodes"])}
            elif given:
                path = path_in(net, given["either"])
            else:
                continue
            routes.append(self._between_ends(given_path(net, path, what), row, what))
        return routes

    def _between_ends(self, route: Ints, row: dict[str, Any], what: str) -> Ints:
        """Return the route, turned to start at the row's source.

        A route with other ends is refused, since it would be taken for one to a second target.
        """
        net = self.net
        ends = [row.get(heading or "") for heading in self.ends]
        if not (ends and all(ends[:2])):
            return route
        source, *targets = (net.find_node(n) for end in ends for n in names_in(net, end or ""))
        first, last = nodes_of(net, route)[[0, -1]].tolist()
        if first == source and last in targets:
            return route
        if last == source and first in targets:
            return route if net.directed else turned(route)
        raise InputError(
            f"{what} joins {quoted(net.label(first))} and {quoted(net.label(last))}, but the "
            f"service joins {quoted(ends[0])} and {quoted(ends[1])}. If it has another end, give "
            'that under "Second target".'
        )

    def _joined(
        self, rows: list[Entry], listed: str, which: str | None, order: str | None
    ) -> Iterator[Entry]:
        """Merge the rows of each service and role into one row that lists their links in order."""
        net, table = self.net, self.table
        which = which or find(table, "role routerole pathrole routetype pathtype type leg")
        self.cells |= {h: table.names(h, required=False) for h in (which, order) if h}
        groups: dict[tuple[Any, Any], list[Entry]] = {}
        name = role = None
        for at, line, row in rows:
            name = row[self.named] or name  # an empty cell continues the row above
            role = (which and self.cells[which][at]) or role
            groups.setdefault((name, role), []).append((at, line, row | {self.named: name}))
        for group in groups.values():
            if order and all(str(self.cells[order][at]).isdecimal() for at, _, _ in group):
                group.sort(key=lambda entry: int(self.cells[order][entry[0]]))
            links = [row[listed] for _, _, row in group if row[listed]]
            ends = net.ends.reshape(-1, 2)[net.links.positions(links)].tolist()
            if len(set(map(frozenset, ends))) < 2:  # each is a route by itself
                yield from group
            else:
                at, line, row = group[0]
                hop = dict.fromkeys(filter(None, self.ends))  # they may be those of the one link
                yield at, line, row | hop | {listed: "links:" + ";".join(links)}

    def _warn_of_unread(self) -> None:
        """Warn of the unread columns whose cells are valid routes."""
        unread: list[str] = []
        for heading in self.table:
            for cell in filter(None, self.table.first(heading, 20)):
                if heading not in (*self.cells, *unread) and isinstance(cell, str):
                    with suppress(InputError):
                        given_path(self.net, path_in(self.net, cell), "")
                        if not cell.isdecimal():
                            unread.append(heading)
        if unread:
            warnings.warn(
                f"{self.table.source}: the routes under {listing(unread)} are not assessed. Head "
                'the columns of routes "working" and "protection", or "route 1" and so on.',
                InputWarning,
                stacklevel=4,
            )
