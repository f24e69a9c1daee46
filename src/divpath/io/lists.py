"""Lists of names as people type them into a cell or a flag. A name may hold a separator."""

import re
from collections.abc import Iterable
from itertools import pairwise

from divpath.core import items
from divpath.core.arrays import ints
from divpath.core.darts import link_of
from divpath.core.errors import InputError, quoted
from divpath.core.network import Network
from divpath.core.routes import darts_between
from divpath.io.building.risk_lists import NO_RISK

# The surest separators come first.
LIST = (r"[;|\n]", ",")
ROUTE = (r"[;|\n]", r"\s[-–—]\s|<?[-=]?>|[→↔]", ",")  # noqa: RUF001
LOOSE = (r"[-–—/]", r"\s")  # they count only if they leave nothing but names  # noqa: RUF001
MOST_PIECES = 8  # of one name
KIND = re.compile(r"(node|link|risk)s?(?::\s*|\s+)(.+)", re.DOTALL)


def names_in(net: Network, text: str) -> list[str]:
    """Return the names along a route, or in any list whose order matters."""
    return split(net, text, ROUTE, LOOSE)


def path_in(net: Network, text: str) -> list[str] | dict[str, list[str]]:
    """Return a path as `given_path` takes it.

    "nodes:" or "links:" before it says which they are.
    """
    kind, _, rest = text.strip().partition(":")
    return {kind: names_in(net, rest)} if kind in ("nodes", "links") else names_in(net, text)


def avoided(net: Network, texts: Iterable[tuple[str | None, str]]) -> items.Items:
    """Return the items that some lists of names stand for. Each list comes with its kind, or None.

    "node:", "link:" or "risk:" before a name gives its kind. "A - B" means the links between the
    nodes A and B.
    """
    numbers = []
    for kind, text in texts:
        for name in split(net, text, LIST):
            typed = None if is_name(net, name) else KIND.fullmatch(name)
            numbers += _items(net, *(typed.groups() if typed else (kind, name)))
    return items.named(net, ints(sorted(set(numbers))))


def is_blank(net: Network, cell: object) -> bool:
    """Return whether a cell is empty, or says so, as "none" and "-" do."""
    return cell is None or (str(cell).strip().casefold() in NO_RISK and not is_name(net, str(cell)))


def is_name(net: Network, text: str) -> bool:
    """Return whether the network has a node, link or risk of this name, in any letter case."""
    return text.strip().casefold() in net.derived(_folded_names)


def split(net: Network, text: str, sure: Iterable[str], loose: Iterable[str] = ()) -> list[str]:
    """Split a text into names, although a name may itself contain a separator.

    The kinds of separator are added one by one until every part is a known name. If that never
    happens, the text is split at the ``sure`` separators, and not at the ``loose`` ones.
    """
    if is_blank(net, text):
        return []
    if is_name(net, text):
        return [text.strip()]
    separators, best = list[str](), list[str]()
    for separator in (*sure, *loose):
        separators.append(separator)
        unknown, parts = _best_split(net, text, "|".join(separators))
        if not unknown:
            return parts
        best = best if separator in loose else parts
    return best


def _best_split(net: Network, text: str, separators: str) -> tuple[int, list[str]]:
    """Split a text so that the fewest characters fall outside known names.

    This is dynamic programming over the separators. Return that number, and the parts.
    """
    pieces = re.split(f"({separators})", text)
    best: list[tuple[int, list[str]]] = [(0, [])]  # for each number of pieces
    for end in range(1, len(pieces) // 2 + 2):
        choices = []
        for start in range(end - 1, max(-1, end - 1 - MOST_PIECES), -1):
            part = "".join(pieces[2 * start : 2 * end - 1]).strip()
            bare = re.sub(r"^(?:(?:via|avoid)=)?(?:(?:node|link|risk)s?[: ])?", "", part)
            known = is_name(net, part) or is_name(net, bare)
            if known or start == end - 1:
                unknown, parts = best[start]
                choices.append((unknown + (0 if known else len(part)), [*parts, part]))
        best.append(min(choices, key=lambda choice: choice[0]))
    return best[-1][0], list(filter(None, best[-1][1]))


def _items(net: Network, kind: str | None, name: str) -> list[int]:
    """Return the numbers of the items that one entry of a list stands for."""
    stops = [] if kind in ("node", "risk") else split(net, name, ROUTE[1:2], LOOSE[:1])
    if len(stops) < 2:
        return list(items.find(net, {f"{kind}s": name} if kind else name, "avoid").tolist())
    links = []
    for a, b in pairwise(map(net.find_node, stops)):
        darts = ints([*darts_between(net, a, b), *darts_between(net, b, a)])
        if not len(darts):
            raise InputError(
                f"avoid names {quoted(name)}, but no link joins {quoted(net.label(a))} and "
                f'{quoted(net.label(b))}. To avoid both nodes, separate them with ";".'
            )
        links += (len(net.risks) + link_of(darts)).tolist()
    return links


def _folded_names(net: Network) -> set[str]:
    every = net.nodes, net.links, net.risks, net.labels or ()
    return {name.strip().casefold() for names in every for name in names if name}
