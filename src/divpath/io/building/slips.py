"""Warnings about input that is legal, but is often a mistake that makes paths seem diverse."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain
from unicodedata import normalize

import numpy as np

from divpath.core.errors import counted, listing, quoted
from divpath.core.ids import Ids
from divpath.core.network import Network

DELIBERATE = ("", "NetworkX")  # the formats in which mirrored links are meant as they stand
DASHES = str.maketrans(dict.fromkeys("_\t\u2010\u2011\u2012\u2013\u2014\u2212 '\u2019#?*", "-"))
JOINERS = re.compile(r"\s*([/\\+&>\u2192]| and )\s*")
LOOSE_JOINERS = re.compile(r"([ :.|,;])")
PLACEHOLDERS = {
    *("?", "unknown", "tbd", "tbc", "na", "no", "false", "various"),
    *('"', "''", "\u3003", "ditto", "same", "as above", "same as above"),
}
PAIR = re.compile(  # "D1-D2", "1-3", "D1 to D3"
    r"(?m)^(([^\W\d]*)(\d{1,9}))([^\w\n.]|\.\.| to | - )(\2(\d{1,9}))$"
)
CHAIN = re.compile(r"(?m)^([^\W\d_]+)\d+(?:[-_]\1\d+)+$")  # "D1-D3-D7"
REMARK = re.compile(r" ?[(\[][\d.,]+ ?(?:%|k?m|mi)?[)\]]$")  # "D1 (2 km)"
CYRILLIC = str.maketrans(  # the capitals that look like Latin ones
    "\u0410\u0412\u0415\u041a\u041c\u041d\u041e\u0420\u0421\u0422\u0425", "ABEKMHOPCTX"
)
TYPED = 20_000  # risks; a longer list was made by a program, and has no typing errors


def similar_names(kind: str, names: Ids) -> Iterator[str]:
    """Warn of names that differ only in letter case, accents, punctuation or leading zeros."""
    text = "\n".join(names)
    loose = _simplified(text)
    if loose == text:
        return
    keys = loose.split("\n")
    if len(keys) != len(names):
        keys = [_simplified(name.replace("\n", " ")) for name in names]
    yield from _same_key(kind, names, keys)


def _same_key(kind: str, names: Ids, keys: list[str]) -> Iterator[str]:
    """Warn if two of the names have the same key."""
    if len(set(keys)) == len(keys):
        return
    first: dict[str, str] = {}
    pairs = [(first.setdefault(key, name), name) for key, name in zip(keys, names, strict=True)]
    (one, other), *more = [pair for pair in pairs if pair[0] != pair[1]]
    also = f" (as are {counted(len(more), 'more such pair')})" if more else ""
    yield (
        f"{quoted(one)} and {quoted(other)} are read as two {kind}{also}. "
        "If they are one, spell them alike."
    )


def _simplified(lines: str) -> str:
    """Return each line without the details that people vary by mistake.

    "1-12" and "11-2" still differ.
    """
    text = f"\n{lines}\n".casefold()
    if not text.isascii():
        text = re.sub("[\u0300-\u036f]", "", normalize("NFKD", text))
    text = text.translate(DASHES)
    if "." in text:
        text = re.sub(r"\.0+(?=\n)", "", text)
        text = re.sub(r"\.(?:(?!\d)|(?<!\d\.))", "", text)
    if "-" in text:
        text = re.sub(r"-(?:(?!\d)|(?<![\d\n]-))", "", text)
    return re.sub(r"0(?<![\d.]0)0*(?=\d)", "", text)[1:-1]


def _canonical_name(risk: str) -> str:
    """Return a form of a risk's name that stays the same when another person writes it down.

    >>> [_canonical_name(risk) for risk in ("Fir-Elm", "SRLG 7", "DO1 (2 km)", "Münster")]
    ['elm-fir', '7', 'd01', 'muenster']
    """
    name = (REMARK.sub("", risk) or risk).translate(CYRILLIC).casefold()
    name = name.replace("ä", "ae").replace("ö", "oe").replace("ü", "ue")
    name = re.sub(r"^srl?g[ _-]?(?=\d)", "", re.sub(r"o(?=\d)", "0", name))
    ends = re.split(r" ?[-\u2013] ?", name)
    return "-".join(sorted(ends)) if len(ends) == 2 and "".join(ends).isalpha() else name


def in_risk_names(net: Network) -> Iterator[str]:
    """Warn of risk names that are nearly alike, are placeholders, or look like lists."""
    risks = net.risks
    text = "\n".join(net.risks)
    alike = list(similar_names("risks", risks))
    if not alike and len(risks) <= TYPED:
        alike += _same_key("risks", risks, list(map(_canonical_name, risks)))
    yield from alike
    if "E+" in text and (rounded := re.search(r"(?m)^\d\.\d+E\+\d\d$", text)):
        name = rounded[0]
        yield f"the risk {quoted(name)} has been rounded by a spreadsheet. Save such ids as text."
    vague = PLACEHOLDERS.intersection(text.casefold().split("\n"))
    sizes = net.risk_links.sizes
    common = [risks[at] for at in np.flatnonzero(2 * sizes > max(8, len(net.links))).tolist()]
    names = [name for name in risks if name.casefold() in vague] if vague else []
    names += [name for name in common if name in ("0", "-1")]
    if names:
        yield (
            f"{quoted(names[0])} is read as the name of a risk, shared by all links that have it. "
            "Write out the risks that it stands for, or leave the cell empty if there are none."
        )
    if "(" in text:
        for name in [name for name in risks if name.count("(") != name.count(")")][:1]:
            yield (
                f"{quoted(name)} is read as a risk, but its brackets do not match. "
                "Commas and semicolons separate risks, also inside brackets."
            )
    if net.origin.format == "RFC 8345":  # we name a supporting link "network/link" ourselves
        risks = Ids([name for name in risks if "/" not in name])
    for check in (_converted_lists, _unsplit_lists, _ranges):  # one warning about lists is enough
        if found := list(check(risks, text)):
            yield from found
            return


def _converted_lists(risks: Ids, text: str) -> Iterator[str]:
    """Warn of a list that a spreadsheet has turned into a date ("1/2") or a number ("101,102")."""
    found = re.findall(r"(?m)^\d{4}-\d\d-\d\d$", text) if "00:00:00" in text else []
    if not found and len(risks) < 1000:
        short = {name for name in risks if len(name) <= 3 and name.isdecimal()}
        long = [name for name in risks if len(name) in (6, 9, 12) and name.isdecimal()]
        groups = ((name, set(re.findall("...", name))) for name in long if len(short) > len(long))
        found = [name for name, parts in groups if parts & short]
    for name in found[:1]:
        yield (
            f"{quoted(name)} is read as one risk. If a spreadsheet made it of a list, type the "
            'list again, with "|" between the risks.'
        )


def _ranges(risks: Ids, text: str) -> Iterator[str]:
    """Warn of a name such as "D1-D3", if one of the risks from D1 to D3 also stands alone."""
    if text.isascii() and not any(mark in text for mark in ("-", "..", "_", "~", " to ")):
        return
    chains = ((found[0], re.split("[-_]", found[0])) for found in CHAIN.finditer(text))
    for name, parts in chain(map(_spanned, PAIR.finditer(text)), chains):
        if any(part in risks for part in parts):
            yield (
                f"{quoted(name)} is read as one risk. If it is a list or a range, write each "
                'risk out, with "|" between them.'
            )
            return


def _spanned(pair: re.Match[str]) -> tuple[str, list[str]]:
    """Return a name that looks like a range, and the names in that range."""
    first, last = sorted((int(pair[3]), int(pair[6])))
    between = (f"{pair[2]}{n}" for n in range(first, min(last, first + 100)))
    return pair[0], [pair[1], pair[5], *between]


def _unsplit_lists(risks: Ids, text: str) -> Iterator[str]:
    """Warn of a name such as "D1/D2", which looks like a list with an unusual separator."""
    if not any(mark in text for mark in "/\\+&>\u2192 :.|,;"):
        return
    parts = Counter(part for name in risks for part in set(JOINERS.split(name)[::2]))
    for name in risks:
        pieces, loose = JOINERS.split(name), LOOSE_JOINERS.split(name)
        alike = len({re.sub(r"\d+", "0", part) for part in pieces[::2]}) == 1
        if len(pieces) > 1 and (alike or any(parts[part] > 1 for part in pieces[::2])):
            mark = pieces[1]
        elif (
            len(loose) > 1 and not name.endswith(".0") and any(part in risks for part in loose[::2])
        ):
            mark = loose[1]
        elif len(loose) > 6 and loose[0] == loose[4] and loose[2].isdecimal():  # "Duct 1 Duct 2"
            mark = loose[3]
        else:
            continue
        called = {"/": "a slash", " ": "a space"}.get(mark, quoted(mark.strip()))
        yield (
            f"{quoted(name)} is read as one risk, since {called} does not separate risks. "
            'If it lists several, put "|" between them.'
        )
        return


def mirrored(net: Network) -> tuple[int, int]:
    """Return the number of links that pair off with one in the opposite direction, and of all
    links.

    Self-loops do not count.
    """
    proper = net.tails != net.heads
    tails = net.tails[proper].astype(np.int64)
    heads = net.heads[proper].astype(np.int64)
    keys = np.minimum(tails, heads) * len(net.nodes) + np.maximum(tails, heads)
    keys = np.sort(2 * keys + (tails < heads))
    first = np.flatnonzero(np.diff(keys >> 1, prepend=-1))
    if len(first) == len(keys):
        return 0, len(keys)
    forward = np.add.reduceat(keys & 1, first)
    sizes = np.diff(first, append=len(keys))
    return 2 * int(np.minimum(forward, sizes - forward).sum()), len(keys)


def both_directions(net: Network) -> Iterator[str]:
    """Warn of an undirected network in which most links are listed in both directions."""
    paired, links = (0, 0) if net.directed else mirrored(net)
    if 2 * paired > links and (paired > 2 or paired == links):
        which = "every link is" if paired == links else f"{paired:,} of the {links:,} links are"
        yield (
            f"{which} listed in both directions but read as undirected, so each counts as "
            "two parallel links. If the rows are directions, read the file as directed "
            "(--directed, or directed=True)."
        )


def shared_geometry(net: Network) -> Iterator[str]:
    """Warn of links that have the same geometry but share no risk."""
    twins = [
        (a, b) for a, b in _same_lines(net) if not (net.directed and net.tails[a] != net.tails[b])
    ]
    if twins and net.risks:
        risks = net.risk_sets.transposed(len(net.links))
        twins = [(a, b) for a, b in twins if set(risks.row(a)).isdisjoint(risks.row(b))]
    if twins:
        more = f" (as do {counted(len(twins) - 1, 'more pair')})" if len(twins) > 1 else ""
        yield (
            f"links {listing([net.links[link] for link in twins[0]])} have the same geometry"
            f"{more} but share no risk, so they count as diverse. If they run together, put them "
            "in one risk."
        )


def _same_lines(net: Network) -> list[tuple[int, int]]:
    """Return the pairs of links that have the same course, or ends at the same two points."""
    pairs = []
    first: dict[bytes, int] = {}
    for link, line in net.courses.items():
        other = first.setdefault(min(line.tobytes(), line[::-1].tobytes()), link)
        if other != link:
            pairs.append((other, link))
    if net.xy is None:
        return pairs
    # One number per point and one per line find the few candidates with a single sort.
    code = net.xy[:, 0] * np.pi + net.xy[:, 1] * np.e**7
    a, b = code.take(net.tails), code.take(net.heads)
    keys = np.where(a == b, np.nan, np.minimum(a, b) + np.maximum(a, b) * np.sqrt(2))
    keys[list(net.courses)] = np.nan
    ordered = np.sort(keys)
    repeats = ordered[1:][ordered[1:] == ordered[:-1]]
    if len(repeats):
        lines: dict[frozenset[tuple[float, ...]], int] = {}
        for link in np.flatnonzero(np.isin(keys, repeats)).tolist():
            ends = frozenset(map(tuple, net.xy[net.ends[2 * link : 2 * link + 2]].tolist()))
            other = lines.setdefault(ends, link)
            if other != link:
                pairs.append((other, link))
    return pairs
