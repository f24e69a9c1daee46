"""What divpath raises, and the phrases its messages share."""

import json
from collections.abc import Collection, Iterable, Sequence
from difflib import get_close_matches
from itertools import islice

_JSON = json.JSONEncoder(ensure_ascii=False)


class DivpathError(Exception):
    """The base of every error that divpath raises on purpose."""


class InputError(DivpathError, ValueError):
    """A file, network or argument is wrong. The message says where, and what to do."""


class NotApplicableError(DivpathError):
    """The named method's preconditions fail on this instance. The message says which."""


class VerificationError(DivpathError):
    """The checker has found that a result claims something false about the network."""


class InputWarning(UserWarning):
    """The input was read, but may not mean what its author thinks."""


def quoted(name: object) -> str:
    """Return a name as messages show it: in quotes, cut short, with control characters escaped."""
    text = str(name)
    return printable(_JSON.encode(text if len(text) <= 80 else text[:77] + "..."))


def printable(text: str) -> str:
    """Return the text with its control characters escaped, so that it cannot steer a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def listing(names: Sequence[object], most: int = 5) -> str:
    """Return the first few names in quotes, and how many are left out.

    >>> listing("abcd", most=2)
    '"a", "b" and 2 more'
    """
    shown = [quoted(name) for name in names[:most]]
    if len(names) > most:
        shown.append(f"{len(names) - most:,} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def counted(count: int, noun: str) -> str:
    """Return a number with its noun, in the singular or the plural.

    >>> counted(1, "link"), counted(1200, "link")
    ('1 link', '1,200 links')
    """
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def suggestion(name: object, known: Iterable[str]) -> str:
    """Return a closing sentence that offers the nearest known name, or nothing if none is near."""
    # Comparing with a million names would take longer than the user's own second look.
    spellings = {other.casefold(): other for other in islice(known, 20_000)}
    near = get_close_matches(str(name)[:200].casefold(), spellings, n=1)
    return f" Did you mean {quoted(spellings[near[0]])}?" if near else ""


def require_choice(what: str, value: object, choices: Collection[str | None]) -> None:
    """Raise `InputError` unless ``value`` is one of ``choices``."""
    if not (isinstance(value, str | None) and value in choices):
        offered = ", ".join("None" if choice is None else quoted(choice) for choice in choices)
        hint = suggestion(value, filter(None, choices))
        raise InputError(f"{what} must be one of {offered}, not {quoted(value)}.{hint}")
