"""Warnings about unread columns that may name shared risks, or mark links as out of service."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import islice, pairwise, repeat
from typing import Any

from divpath.core.errors import counted, listing, quoted
from divpath.core.headings import CUT_AT, plain
from divpath.core.ids import Ids
from divpath.io.building.fields import Fields
from divpath.io.building.names import (
    DESCRIPTIONS,
    RISK_WORDS,
    find,
    is_about,
    risk_kind,
    words_of,
)
from divpath.io.building.risk_columns import SWITCHES, YES
from divpath.io.building.risk_lists import NO_RISK, SEPARATOR
from divpath.io.options import Options

# Words in the heading of a column that probably names what nodes have in common, and links.
SITES = {"srlg", "srg", "risk", "hazard", "fate", "shared", "flood", "building"}
PLACES = SITES | {
    *" ".join(RISK_WORDS.values()).split(),
    *("cable", "câble", "kabel", "cavo", "sheath", "bundle", "pipe", "pole", "manhole", "chamber"),
    *("bridge", "tunnel", "culvert", "crossing", "structure", "corridor", "wayleave", "way"),
    *("route", "segment", "section", "common", "group", "groupe", "gruppe", "domain", "zone"),
}
SIDES = {"east", "west", "first", "second", "primary", "secondary", "end"}
UNHEADED = re.compile(r"column \d+|Unnamed: \d+|\.\.\.\d+")  # as we, pandas and R call it
PARTS = re.compile(rf"{SEPARATOR.pattern}|-?>|\u2192")
TOKEN = re.compile(r"\w(?:[\w./#-]*\w)?")
DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4}")
SHARING = re.compile(
    r"(?i)\b(?:(?:same|shar(?:e[sd]?|ing)|common) (?:\w+ )?(?:duct|trench|conduit|cable|bridge)"
    r"|(?:duct|trench|conduit|srlg)[ :=#-]+[a-z]?-?\d{1,9}\b(?! ?(?:mm|m|km|x)\b))"
)
NOT_IN_SERVICE = {
    *("proposed", "planned", "underconstruction", "inactive", "decommissioned"),
    *("abandoned", "retired", "removed", "cancelled", "disabled", "outofservice"),
}
LOOKED_AT = 5000  # cells of a column that are searched word by word


def unread_columns(
    fields: Fields, risks: Collection[str], read: Sequence[Any], options: Options
) -> list[Any]:
    """Return the unread columns whose values repeat, as the names of risks would.

    Those that are likely to name risks get a warning. ``read`` are the columns that were read as
    risks, and ``risks`` the names that were found there.
    """
    of_links = fields.kind == "link"
    places = PLACES if of_links else SITES
    overflow = _overflow_columns(fields, read)
    numeric = [name for name in fields.numeric if names_one_of(places, name) or name in overflow]
    numeric += [n for n in fields.numeric if not of_links and risk_kind(n) and n not in numeric]
    repeating, suspects = [], []
    earlier: dict[str, tuple[Any, Counter[str]]] = {}  # "Cable 1" and "Cable 2" are one list
    for name in [*fields.unread(), *numeric]:
        if not (of_links or risk_kind(name) or names_one_of(places, name)):
            continue
        cells = fields.data[name]
        distinct = _words(cells)
        mentions = distinct.total()
        known = any(not word.isdecimal() for word in distinct.keys() & risks)
        if names_one_of(places, name):
            first, words = earlier.setdefault(_stem(name), (name, Counter()))
            if not words.keys().isdisjoint(distinct):
                known = True
                if first not in suspects:
                    suspects.append(first)
            words.update(distinct)
        hints_at_sharing = name in overflow or any(map(SHARING.search, islice(distinct, LOOKED_AT)))
        if len(distinct) == mentions and not known:
            headed = risk_kind(name) or (re.search("srlg|risk", plain(name)) and not is_about(name))
            if mentions and (hints_at_sharing or (headed and name not in numeric)):
                suspects.append(name)
            continue
        repeating.append(name)
        constant = len(distinct) == 1 and mentions == len(cells) > 4
        labelled = plain(name) == "name" or DESCRIPTIONS & set(words_of(name))
        describes = constant or labelled or all(map(DATE.match, distinct))
        switch = {word.casefold() for word in distinct} <= SWITCHES
        if (
            known
            or hints_at_sharing
            or risk_kind(name)
            or names_one_of(places, name)
            or not (describes or switch)
        ):
            suspects.append(name)
    if options.risk_columns is not None:  # the user has chosen, but may not know what that omits
        suspects = [name for name in suspects if risk_kind(name)]
    if suspects:
        flag = ",".join(map(str, [*read, *suspects[:5]]))
        noun, verb = ("columns", "are") if len(suspects) > 1 else ("column", "is")
        fields.warnings.append(
            f"the {noun} {listing(suspects)} {verb} not "
            f"read. If {fields.kind}s with the same value there can fail together, give "
            f"--risk-columns {quoted(flag)} (in Python, risk_columns)."
        )
    return repeating


def _stem(heading: Any) -> str:
    """Return a heading without its numbers and sides, so that "Cable 1" and "East
    cable" are alike.
    """
    return " ".join(w for w in words_of(heading) if len(w) > 1 and w.isalpha() and w not in SIDES)


def _overflow_columns(fields: Fields, read: Sequence[Any]) -> list[Any]:
    """Return the columns without a heading that follow a column of risks.

    Its lists may overflow there.
    """
    found: list[Any] = []
    for before, name in pairwise(fields.data):
        if (before in read or before in found) and UNHEADED.fullmatch(str(name)):
            found.append(name)
    return found


def names_one_of(places: Collection[str], heading: Any) -> bool:
    """Return whether a heading names one of these ``places``, as "Cable" does and "Cable length"
    not.
    """
    words = words_of(heading)
    if is_about(heading) or not words:
        return False
    cut_off = len(str(heading)) == CUT_AT and len(words) > 1 and len(words[-1]) > 1
    if cut_off and any(word.startswith(words[-1]) for word in ("duct", "trench", "risk", "srlg")):
        return True
    return any(word.removesuffix("s") in places for word in words)


def _words(cells: Sequence[Any]) -> Counter[str]:
    """Return how often each name occurs in a column, if its cells are taken for lists of risks."""
    words: Counter[str] = Counter()
    hashable = set(map(type, cells)) <= {str, type(None)}
    for cell, uses in Counter(cells).items() if hashable else zip(cells, repeat(1)):
        if cell is None or isinstance(cell, dict):
            continue
        if isinstance(cell, list | tuple | set):
            parts = {str(part) for part in cell if isinstance(part, str | int)}
        elif isinstance(cell, str) and len(cell) < 200 and PARTS.search(cell):
            parts = {part.strip() for part in PARTS.split(cell)}
        else:
            parts = {str(cell)}
        for part in parts:
            words[part] += uses
    return Counter({word: uses for word, uses in words.items() if word.casefold() not in NO_RISK})


def links_named(cells: Iterable[Any], links: Collection[str], *, bare: bool = False) -> list[str]:
    """Return the link ids among the words of some cells.

    An id that is a plain number or a plain word counts only if ``bare`` is true.
    """
    words = (word for cell in cells if cell is not None for word in TOKEN.findall(str(cell)[:500]))
    return [w for w in words if (bare or not (w.isalpha() or w.isdecimal())) and w in links]


def cross_references(fields: Fields, links: Ids, read: Sequence[Any]) -> Iterator[str]:
    """Warn of a column such as "Shares duct with", which names other links and not a risk."""
    some = dict(zip(links[:LOOKED_AT], range(LOOKED_AT), strict=False))
    for name in [*read, *fields.unread(), *fields.numeric]:
        bare = not {"with", "as"}.isdisjoint(words_of(name))
        if (name in fields.numeric and not bare) or find([name], "label"):
            continue
        cells = fields.first(name, LOOKED_AT)
        if some.keys().isdisjoint(TOKEN.findall(" ".join(str(cell)[:500] for cell in cells))):
            continue
        for link, cell in zip(some, cells, strict=False):
            for other in links_named([cell], some, bare=bare):
                # A risk may be called after one of its links.
                tied = name in read and other in links_named([cells[some[other]]], some, bare=bare)
                if other != link and not tied:
                    yield (
                        f"{fields.place(some[link])}link {quoted(link)} names link {quoted(other)} "
                        f"under {quoted(name)}, which does not tie the two together. If they can "
                        "fail together, give both the name of one risk."
                    )
                    return


def links_out_of_service(fields: Fields, links: Sequence[str]) -> Iterator[str]:
    """Warn of links that the file marks as out of service, since paths use them all the same."""
    states = NOT_IN_SERVICE | {"down", "future", "maintenance", "preparingmaintenance", "testing"}
    for meaning, marks in (
        ("status linkstatus operstatus operationalstatus", states),
        ("state adminstatus lifecycle", states),
        ("active isactive inservice enabled", {"0"} | (SWITCHES - YES)),
        ("failed disabled", {"1"} | YES),
    ):
        name = find(fields.data, meaning)
        cells = () if name is None else [str(cell) for cell in fields.data[name]]
        for mark in dict.fromkeys(cells):
            if plain(mark.removesuffix(".0")) not in marks:
                continue
            idle = [link for link, cell in zip(links, cells, strict=True) if cell == mark]
            yield (
                f"{counted(len(idle), 'link')} whose {quoted(name)} is {quoted(mark)} "
                f"({listing(idle, 3)}) may not be in service, but paths can use "
                f"{'them' if len(idle) > 1 else 'it'}."
            )
