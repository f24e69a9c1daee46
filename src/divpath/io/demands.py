"""Demands as people write them: a row of a table, or the words of a flag."""

import re
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

from divpath.core.counts import is_count
from divpath.core.demand import Commodity, Demand
from divpath.core.errors import InputError, InputWarning, listing, quoted, require_choice
from divpath.core.headings import converted, matching, plain, sizes_like, split_unit, unit_named
from divpath.core.network import Network
from divpath.io.building.names import find, words_of
from divpath.io.building.units import figure_and_unit, unit_column
from divpath.io.files import PathLike
from divpath.io.lists import avoided, is_blank, is_name, names_in, split
from divpath.io.tabular.roles import DEMANDS, opened
from divpath.io.tabular.table import Table

Range = tuple[float | None, float | None]

SERVICE = "serviceid service servicename serviceref demandid demand circuitid circuit circuitref"
COLUMNS = {  # what each is for, and its spellings
    "id": f"id {SERVICE} name ref reference routeid",
    "count": "count paths k routes numberofpaths numberofroutes",
    "protected": "protected protection protectiontype",
    "weight": "weight",
    "via": "via include waypoints waypoint through mustpass mustvisit viasites vianodes",
    "limits": "limits limit",
}
UNPROTECTED = {"no", "n", "false", "0", "none", "unprotected", "1+0"}
SECOND = "2|2nd|second|secondary|backup|alt|alternate|alternative|protection|standby|dr"
AVOID = {"avoid", "avoided", "avoidance", "exclude", "excluded", "exclusion"}
FILLERS = {"must", "to", "be", "thing", "list", "id"}
KINDS = {"site": "node", "node": "node", "link": "link", "span": "link"}
KINDS |= dict.fromkeys(("risk", "srlg", "duct"), "risk")
BOUNDS = {"min": 0, "minimum": 0, "least": 0, "max": 1, "maximum": 1, "most": 1, "limit": 1}
BOUNDS |= {"budget": 1}
SYNONYMS = {"delay": "latency", "latency": "delay", "distance": "length", "hop count": "hops"}
# These do not add up along a route, so they cannot be limited.
NO_TOTAL = re.compile(r"avail|uptime|outage|downtime|capacity|bandwidth|bps")
SOUNDS_BINDING = re.compile(
    r"avoid|exclu|via|limit|max|min|target|dest|delay|latency|hop|^to|divers|disjoint|backup|second"
    r"|^routing"  # as GNPy heads its constraints
)


class Service(NamedTuple):
    """A row of a table of demands. Its names are known to exist in the network."""

    id: str
    demand: Demand
    second_target: str | None = None  # a second node that serves as well, for dual homing
    counted: bool = False  # whether the row gives the count

    def demands(self, usual: int) -> list[Demand]:
        """Return the service as demands for ``usual`` paths in all, unless its row gives a count.

        A second target gets half of the paths, and at least one.
        """
        count = self.demand.count if self.counted else usual
        if self.second_target is None:
            return [replace(self.demand, count=count)]
        second = replace(self.demand, target=self.second_target, count=max(1, count // 2))
        return [replace(self.demand, count=(count + 1) // 2), second]


def read_demands(path: PathLike, net: Network) -> tuple[list[Service], str]:
    """Return the rows of a table of demands or services, and a sentence on what was read."""
    with opened(path, DEMANDS) as table:
        layout = _DemandColumns(net, table)
        services, seen = [], Counter[str]()
        for at, line in enumerate(table.lines):
            with naming_line(line):
                service = layout.service(at)
            seen[service.id] += 1
            repeat = f" #{seen[service.id]}" if seen[service.id] > 1 else ""
            services.append(service._replace(id=service.id + repeat))
        return services, summary("Demands", table, layout.cells)


@contextmanager
def naming_line(line: int) -> Iterator[None]:
    """Put the line number before the message of any `InputError`."""
    try:
        yield
    except InputError as error:
        raise InputError(f"line {line}: {error}") from None


def summary(noun: str, table: Table, read: Iterable[str | None]) -> str:
    """Return a sentence on the columns that were read, and the others."""
    used = [heading for heading in table if heading in read]
    unread = [heading for heading in table if heading not in used]
    rest = f"; not read: {listing(unread, 8)}" if unread else ""
    return f"{noun} from {table.source}: {listing(used, 12)}{rest}."


def second_target_column(headings: Iterable[str], target: str) -> str | None:
    """Return the heading of the second target, such as "Backup Z End" beside "Z End"."""
    end = f"{re.escape(plain(target))}|target|destination|dest|to|home"
    form = re.compile(f"(?:{SECOND})(?:{end})(?:site|node)?|(?:{end})(?:{SECOND})")
    return next((heading for heading in headings if form.fullmatch(plain(heading))), None)


class _DemandColumns:
    """What each column of a table of demands is for."""

    def __init__(self, net: Network, table: Table) -> None:
        ends = table.end_columns()
        others = [heading for heading in table if heading not in ends]
        columns = {role: find(others, spellings) for role, spellings in COLUMNS.items()}
        columns |= {"second": second_target_column(others, ends[1])}
        self.net = net
        self.columns = {role: heading for role, heading in columns.items() if heading is not None}
        others = [heading for heading in others if heading not in columns.values()]
        self.avoids = _avoid_columns(others)
        others = [h for h in others if not all(is_blank(net, cell) for cell in table[h])]
        self.units = {h: u for h in others if (u := unit_column(h, others, table.__getitem__))}
        others = [heading for heading in others if heading not in self.units.values()]
        self.bounds = {heading: bound for heading in others if (bound := _bound(net, heading))}

        numeric = [*self.bounds, columns["count"], columns["weight"]]
        self.cells = {heading: table.names(heading) for heading in ends}
        for heading in (*self.columns.values(), *self.avoids, *self.bounds, *self.units.values()):
            if heading in numeric:
                self.cells[heading] = table.numbers(heading)
            else:
                self.cells[heading] = table.names(heading, required=False)
        self.columns |= {"source": ends[0], "target": ends[1]}
        _warn_of_unread(net, table, [heading for heading in others if heading not in self.cells])

    def service(self, at: int) -> Service:
        net = self.net
        row = {heading: column[at] for heading, column in self.cells.items()}
        given = {role: row[h] for role, h in self.columns.items() if row[h] is not None}
        if str(given.get("protected")).casefold() in UNPROTECTED and "protected" in given:
            given.setdefault("count", 1)
        needed = ("id", "source", "target")
        given = {role: c for role, c in given.items() if role in needed or not is_blank(net, c)}
        limits = ranges([given.get("limits", "")], net)
        for heading, (name, side) in self.bounds.items():
            if not is_blank(net, row[heading]):
                span = list(limits.get(name, (None, None)))
                stated = row.get(self.units.get(heading, "")) or split_unit(heading)[1]
                span[side] = _number(row[heading], heading, net.unit_of(name), stated)
                limits[name] = span[0], span[1]
        avoid = [(kind, row[heading] or "") for heading, kind in self.avoids.items()]
        demand = _demand(net, given, avoid, limits)
        second = None
        if "second" in given and net.find_node(given["second"]) != net.find_node(demand.target):
            second = net.nodes[_posed(net, replace(demand, target=given["second"])).target]
        return Service(given.get("id", str(at + 1)), demand, second, "count" in given)


def demand_in(text: str, net: Network) -> Demand:
    """Parse a demand such as "Leeds,York,count=2,via=Hull;Selby,delay=12".

    Any key that is not an argument of `Demand` is a limit.
    """
    words = split(net, text, [","])
    ends = [word for word in words if "=" not in word or is_name(net, word)]
    if len(ends) not in (2, 3):
        raise InputError(f'a demand is written "SOURCE,TARGET[,KEY=VALUE...]", not {quoted(text)}.')
    given = dict(zip(("source", "target", "count"), ends, strict=False))
    limits = []
    for key, _, value in (word.partition("=") for word in words if word not in ends):
        if key.strip() in ("count", "weight", "avoid", "via", "ordered"):
            given[key.strip()] = ";".join(filter(None, [given.get(key.strip()), value]))
        else:
            limits.append(f"{key}={value}")
    return _demand(net, given, [(None, given.get("avoid", ""))], ranges(limits, net))


def ranges(texts: Iterable[str], net: Network | None = None) -> dict[str, Range]:
    """Parse limits such as "delay=12", "hops=3:8" or "hops>=3" into (least, most).

    Commas or semicolons separate them. A figure may have a unit, which is converted to the one that
    the network uses.

    >>> ranges(["delay=12, hops=3:8", "cost>=5"])
    {'delay': (None, 12.0), 'hops': (3.0, 8.0), 'cost': (5.0, None)}
    """
    found: dict[str, Range] = {}
    for text in texts:
        for part in filter(str.strip, re.split(r";|,(?=[^,=]*=)", text)):
            match = re.fullmatch(r"([^<>=]+)(<=|>=|=)(.+)", part.strip())
            if match is None:
                raise InputError(
                    f"a limit is written NAME=MOST or NAME=LEAST:MOST, not {quoted(part.strip())}."
                )
            name = match[1].strip()
            span = re.split(r":|\.\.", match[3], maxsplit=1)
            if len(span) == 1:
                span = [span[0], ""] if match[2] == ">=" else ["", span[0]]
            unit = "" if net is None or is_count(net, name) else net.unit_of(name)
            least, most = (_number(end, name, unit) if end.strip() else None for end in span)
            known = found.get(name, (None, None))
            if None not in (least, known[0]) or None not in (most, known[1]):
                raise InputError(f"the limit on {quoted(name)} is given twice.")
            found[name] = (known[0] if least is None else least, known[1] if most is None else most)
    return found


def _demand(
    net: Network,
    given: dict[str, Any],
    avoid: Sequence[tuple[str | None, str]],
    limits: dict[str, Range],
) -> Demand:
    count = _number(given.get("count", 1), "count")
    ordered = given.get("ordered", "true").strip().lower()
    require_choice("ordered", ordered, ("true", "yes", "false", "no"))
    demand = Demand(
        given["source"],
        given["target"],
        int(count) if count.is_integer() else count,  # type: ignore[arg-type]
        weight=_number(given.get("weight", 1), "weight"),
        avoid=avoided(net, avoid),
        via=names_in(net, given.get("via", "")),
        ordered=ordered in ("true", "yes"),
        limits=limits or None,
    )
    _posed(net, demand)
    return demand


def _posed(net: Network, demand: Demand) -> Commodity:
    """Return the demand with its names looked up.

    It is refused if it must avoid one of its own ends.
    """
    posed = Commodity.of(net, demand)
    posed.require_unavoided(net, posed.avoided)
    return posed


def _number(text: Any, what: str, unit: str = "", stated: str = "") -> float:
    """Parse a figure, and convert it to ``unit``.

    Its own unit is the one written after it, or else the one ``stated`` by its column.
    """
    figure, word = figure_and_unit(text.strip() if isinstance(text, str) else text)
    own = word or (unit and stated)
    try:
        return converted(float(figure), unit_named(own) or own or unit, unit)
    except (TypeError, ValueError, KeyError):
        wanted = f"a number of {unit}" if unit and own else "a number"
        raise InputError(f"{what} must be {wanted}, not {quoted(text)}.") from None


def _avoid_columns(headings: Iterable[str]) -> dict[str, str | None]:
    """Return the columns such as "Must avoid" and "Excluded sites", each with its kind of item."""
    found: dict[str, str | None] = {}
    for heading in headings:
        words = {word.removesuffix("s") for word in words_of(heading)} - FILLERS
        kinds = {KINDS.get(word, "other") for word in words - AVOID}
        if words & AVOID and "other" not in kinds:
            found[heading] = kinds.pop() if len(kinds) == 1 else None
    return found


def _bound(net: Network, heading: str) -> tuple[str, int] | None:
    """Parse a heading such as "Max delay (ms)" into its attribute, and 0 for "min" or 1
    for "max".
    """
    measure, unit = split_unit(heading)
    words = words_of(measure)
    sides = [BOUNDS[word] for word in words if word in BOUNDS]
    if not sides or NO_TOTAL.search(plain(heading)):
        return None
    name = " ".join(word for word in words if word not in BOUNDS) or unit
    if not matching(name, net.attributes):
        other = "length" if name == net.length_unit else SYNONYMS.get(name, name)
        name = other if matching(other, [*net.attributes, "length", "hops"]) else name
    try:
        own = net.unit_of(name)
    except InputError as error:
        raise InputError(f"the column {quoted(heading)} is a limit, but {error}") from None
    if unit and own and unit not in sizes_like(own):
        raise InputError(f"{quoted(heading)} is in {unit}, but the links' {name} is in {own}.")
    return name, min(sides)


def _warn_of_unread(net: Network, table: Table, headings: list[str]) -> None:
    """Warn of the unread columns whose headings sound like constraints."""
    measures = {plain(split_unit(name)[0]) for name in (*net.attributes, "length", "hops")}
    unread = [
        heading
        for heading in headings
        if plain(split_unit(heading)[0]) in measures or SOUNDS_BINDING.search(plain(heading))
    ]
    if unread:
        warnings.warn(
            f"{table.source}: {listing(unread)} {'is' if len(unread) == 1 else 'are'} not read. "
            'The only columns that bind the routes are "avoid", "via", '
            '"second target", "count", and "max NAME" or "min NAME" for a total along the links.',
            InputWarning,
            stacklevel=4,
        )
