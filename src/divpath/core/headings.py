"""What the heading of a column says: a name in any spelling, and perhaps a unit."""

import re
from collections.abc import Iterable
from difflib import get_close_matches
from functools import lru_cache

from divpath.core.errors import InputError, listing, quoted

CURRENCIES = (  # each code, and then its other spellings
    *("EUR=€=euro=euros", "USD=$=US$=dollars", "GBP=£", "JPY=¥=￥=yen", "INR=₹", "KRW=₩", "CHF"),
    *("CAD=C$=CA$", "AUD=A$=AU$", "NZD=NZ$", "BRL=R$", "PLN=zł", "CZK=Kč", "CNY=RMB", "RUB=₽"),
    *("kr", "SEK", "NOK", "DKK", "HUF", "MXN", "ZAR", "SGD", "HKD"),
)
UNITS = {
    spelling.casefold(): spellings.split("=")[0]
    for spellings in (
        *("km=kms=kilometres=kilometers", "m=metres=meters", "cm=centimetres=centimeters", "mm"),
        *("mi=miles", "ft=feet", "yd=yards", "inch=inches", "nmi", "s=sec=secs=seconds"),
        *("ms=msec=milliseconds", "µs=us=usec=microseconds", "ns=nanoseconds", "min=minutes"),
        *("h=hours", "dB", "dBm", "%=pct=percent", "bps=bit/s", "kbps=kbit/s", "Mbps=Mbit/s"),
        *("Gbps=Gbit/s", "Tbps=Tbit/s", "GHz", "THz", "nm", "kV", "MW"),
        *CURRENCIES,
    )
    for spelling in spellings.split("=")
}
METRES = {"km": 1e3, "m": 1, "cm": 0.01, "mm": 0.001, "mi": 1609.344, "ft": 0.3048}
METRES |= {"yd": 0.9144, "inch": 0.0254, "nmi": 1852}
SIZES: tuple[dict[str, float], ...] = (  # the units of each kind that convert into each other
    METRES,
    {"ns": 1, "µs": 1e3, "ms": 1e6, "s": 1e9, "min": 6e10, "h": 3.6e12},
    {"bps": 1, "kbps": 1e3, "Mbps": 1e6, "Gbps": 1e9, "Tbps": 1e12},
    {"GHz": 1, "THz": 1e3},
)
CUT_AT = 10  # letters, after which a shapefile cuts a name off
OFTEN_CUT = "destination availability duct trench risk srlg group length unit node site name device"
LAST_WORD = re.compile(r"(?:[A-Z]?[a-z]{2,}|[A-Z]{3,})$")
BRACKETED = re.compile(r"(.*?\S)[\s_]*[(\[]\s*(?:in )?([^()\[\]]{1,16}?)\s*[)\]]")
SUFFIXED = re.compile(r"(.*?[^\W_])(?:[\s_]in[\s_]|[\s_,/-]+|(?<=[a-z])(?=[A-Z%]))([^\W_]+|%)")


def plain(name: object) -> str:
    """Return a name without its letter case, spaces and punctuation: "Length (km)" is
    "lengthkm".
    """
    return re.sub(r"[\W_]+", "", str(name)).casefold()


@lru_cache(1024, typed=True)
def full_heading(heading: object) -> str:
    """Return a heading with its last word completed, if a shapefile may have cut that short.

    >>> [full_heading(heading) for heading in ("destinatio", "shared_duc", "cable_cond", "duc")]
    ['destination', 'shared_duct', 'cable_cond', 'duc']
    """
    text = str(heading)
    last = LAST_WORD.search(text) if len(text) == CUT_AT else None
    stub = last[0].lower() if last else ""
    if len(stub) <= 2:
        return text
    words = OFTEN_CUT.split()
    if len(stub) > 4 or "shar" in text.lower():  # "cond" alone is as likely to be "condition"
        words.append("conduit")
    return text + next((word[len(stub) :] for word in words if word.startswith(stub)), "")


def unit_named(text: object) -> str:
    """Return the unit that a cell names, or "". It may have a spelling that a heading could not.

    >>> [unit_named(text) for text in ("Meters", "[ms]", "in", "Mile", "S")]
    ['m', 'ms', 'inch', 'mi', '']
    """
    word = str(text).strip(" ()[].").casefold() if text != "S" else ""  # "S" is south
    others = {"in": "inch", "foot": "ft"}
    unit = UNITS.get(word) or others.get(word, "")
    if not unit and len(word) > 3:  # it may be a singular, such as "mile"
        return UNITS.get(word + "s", "")
    return unit


def is_currency(unit: str) -> bool:
    return any(unit == spellings.partition("=")[0] for spellings in CURRENCIES)


def sizes_like(unit: str) -> dict[str, float]:
    """Return the units that convert into this one, with their sizes."""
    return next((sizes for sizes in SIZES if unit in sizes), {unit: 1})


def converted(value: float, unit: str, to: str) -> float:
    """Return a figure in another unit of its kind.

    >>> converted(700, "m", "km")
    0.7
    """
    sizes = sizes_like(to)
    return value if unit == to else float(f"{value * sizes[unit] / sizes[to]:.15g}")


@lru_cache(1024)
def split_unit(heading: str) -> tuple[str, str]:
    """Return what a heading measures, and the unit that it states, if any.

    >>> [split_unit(heading) for heading in ("Delay (ms)", "delay_ms", "km", "setup_cost")]
    [('Delay', 'ms'), ('delay', 'ms'), ('km', 'km'), ('setup_cost', '')]
    """
    heading = heading.strip()[:200]
    bracketed = BRACKETED.fullmatch(heading)
    if bracketed:
        return bracketed[1], UNITS.get(bracketed[2].casefold(), bracketed[2])
    suffixed = SUFFIXED.fullmatch(heading)
    # "delay_min" is more often a minimum than minutes.
    if suffixed and suffixed[2].casefold() in UNITS.keys() - {"min", "h"}:
        return suffixed[1], UNITS[suffixed[2].casefold()]
    return heading, UNITS.get(heading.casefold(), "") if len(heading) > 1 else ""


def matching(name: str, headings: Iterable[str]) -> list[str]:
    """Return the headings nearest to a name: as spelt, else in any spelling, else without their
    units.

    >>> matching("delay", ["Delay (ms)", "Cost"]), matching("COST", ["Cost", "cost_eur"])
    (['Delay (ms)'], ['Cost'])
    """
    headings = list(headings)
    for spelt in (str, str.casefold, plain):
        found = [heading for heading in headings if spelt(heading) == spelt(name) != ""]
        if found:
            return found
    return [heading for heading in headings if plain(split_unit(heading)[0]) == plain(name) != ""]


@lru_cache(1024)
def meant(name: str, headings: tuple[str, ...], absent: str) -> str:
    """Return the one heading that matches a name.

    ``absent`` is the message of the error if none does, with {} in place of the name.
    """
    headings = tuple(dict.fromkeys(headings))
    found = matching(name, headings)
    if len(found) > 1:
        raise InputError(f"{quoted(name)} could be {listing(found)}. Give one in full.")
    if not found:
        spellings = {s.casefold(): h for h in headings for s in (split_unit(h)[0], h)}
        near = get_close_matches(name[:200].casefold(), spellings, n=1)
        hint = f" Did you mean {quoted(spellings[near[0]])}?" if near else ""
        hint = hint or (f" They have {listing(headings, 12)}." if headings else "")
        raise InputError(absent.format(quoted(name)) + hint)
    return found[0]
