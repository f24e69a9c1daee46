"""The headings under which tables and properties give the two ends of a link."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from divpath.core.headings import full_heading, matching, plain, unit_named
from divpath.io.building.cells import is_number
from divpath.io.building.names import find, risk_kind
from divpath.io.building.units import figure_and_unit

NO_HEADER = (
    'no header row names the two ends. Head their columns "source" and "target" '
    '(or "from" and "to").'
)

# A pair of headings, each perhaps with one of the affixes: "from", "Source ID", "node_a".
WORDS = (
    "source/target source/destination source/dest source/dst source/sink src/dst src/dest src/tgt "
    "src/target from/to origin/destination start/end tail/head"
)
LETTERS = "a/z a/b u/v s/t 1/2 0/1 i/j"  # with their affixes, these could be the names of nodes
RARE_WORDS = (
    "origin/dest orig/dest ingress/egress local/remote begin/end von/nach start/ziel de/vers "
    "origine/destination origen/destino origem/destino van/naar"
)
AFFIXES = (
    "{} {}id {}node {}nodeid {}site {}end {}name {}city node{} site{} end{} endpoint{} city{} "
    "bus{} {}bus {}nodename {}sitename {}siteid {}endsite {}location location{} {}pop pop{} "
    "{}router router{} {}device device{} {}station station{} {}point point{} {}side side{} "
    "node{}id site{}id node{}name site{}name {}vertex vertex{}"
)
RARE_AFFIXES = (
    "loc{} {}loc clli{} {}clli ne{} {}ne termination{} {}termination {}host host{} "
    "{}hostname hostname{} {}switch switch{} {}equipment equipment{} {}roadm roadm{} "
    "{}rack rack{} {}room room{} {}building building{}"
)
SIDES = " ".join(  # "side_a_device", "Z End Node"
    side + noun
    for noun in ("device", "devicename", "node", "hostname", "router", "site", "location")
    for side in ("side{}", "{}side", "end{}", "{}end", "termination{}", "{}")
)
DATE = re.compile(r"(\d{4}([-/.])\d\d?\2\d\d?|\d\d?[-/. ](\d\d?|[A-Za-z]{3})[-/. ]\d{4})([ T].*)?")
MEASURE = re.compile(r"-?\d+[.,+:]\d+(:\d\d)?|\d\d?[-/.]\w{1,3}[-/.]\d\d|\d{4}-\d\d")
EQUIPMENT = re.compile("device|router|switch|equipment|roadm|host")
PLACE = re.compile("location|site|city|room|building|rack")
NO_NODES = re.compile(r".?termination.?|.")  # beside other ends, these are ports and coefficients
OTHERS = (
    "nodeobjectname/remotenodeobjectname fbus/tbus node/neighbor node/neighbour fnode/tnode "
    "initnode/termnode nearend/farend quelle/ziel de/à de/para desde/hasta 起点/终点"
)


def _pairs(ends: str, affixes: str = AFFIXES) -> list[tuple[str, ...]]:
    """Return each pair of words in ``ends`` with each affix, as in ("fromnode", "tonode")."""
    return [
        tuple(affix.format(end) for end in pair.split("/"))
        for pair in ends.split()
        for affix in affixes.split()
        if affix != "{}" or pair not in ("1/2", "0/1")
    ]


LIKE_NAMES = {*_pairs(LETTERS), *_pairs(LETTERS, RARE_AFFIXES)}
PAIRS = [
    *_pairs(f"{WORDS} {LETTERS} {RARE_WORDS}"),
    *_pairs(OTHERS, "{}"),
    *_pairs(f"{WORDS} a/z a/b 1/2", RARE_AFFIXES),
    *_pairs("a/z a/b", SIDES),
    *((f"source{noun}", "destination") for noun in ("id", "node", "site", "name")),  # cut short
]
END_HEADINGS: dict[str, list[tuple[int, str]]] = {}  # source: its rank and target, for each pair
for _rank, (_source, _target) in enumerate(PAIRS):
    END_HEADINGS.setdefault(_source, []).append((_rank, _target))


Ends = tuple[str, str]
Cells = Callable[[str], Sequence[Any]]  # gives some of the cells under a heading


def end_columns(header: Iterable[str], cells: Cells = lambda heading: ()) -> Ends | None:
    """Return the headings of the two ends.

    Columns of measures are the last choice, and dates are none.
    """
    candidates = _candidates(header, cells)
    return candidates[0][1] if candidates else None


def headings_named(names: Sequence[str], header: Iterable[Any]) -> Ends | None:
    """Return the two headings that a user means by these names, if the header has both."""
    headings = [heading for heading in header if isinstance(heading, str)]
    sources, targets = (matching(name, headings) for name in names)
    return (sources[0], targets[0]) if sources and targets and sources[0] != targets[0] else None


def _candidates(header: Iterable[str], cells: Cells) -> list[tuple[bool, Ends]]:
    """Return the pairs of end-like headings, the likeliest first, and whether each
    holds measures.
    """
    spellings = {plain(full_heading(heading)): heading for heading in header}
    pairs = sorted(
        (rank, heading, spellings[target])
        for source, heading in spellings.items()
        for rank, target in END_HEADINGS.get(source, ())
        if target in spellings
    )
    starts = [plain(first) for _, first, _ in pairs if plain(first).startswith(("start", "begin"))]
    found = []
    for _, source, target in pairs:
        given = [*cells(source), *cells(target)]
        texts = [str(cell).removesuffix(".0") for cell in given if cell is not None]
        measures = any(
            MEASURE.fullmatch(text) or unit_named(figure_and_unit(text)[1]) for text in texts
        )
        # Integers under a bare "start" are years or distances, unless a "start_name" is there.
        if plain(source) in ("start", "begin") and len(starts) == 1 and texts:
            measures = measures or all(map(is_number, texts))
        dates = sum(bool(DATE.fullmatch(text)) for text in texts)
        if 2 * dates < max(1, len(texts)):
            found.append((measures, (source, target)))
    return sorted(found, key=lambda candidate: candidate[0])


def other_end_columns(header: Iterable[str], cells: Cells, chosen: Ends) -> list[Ends]:
    """Return the further pairs of headings that could name the ends."""
    pairs = dict.fromkeys(ends for measures, ends in _candidates(header, cells) if not measures)
    return [
        ends
        for ends in pairs
        if set(ends).isdisjoint(chosen) and not NO_NODES.fullmatch(plain(ends[0]))
    ]


def groups_within(coarse: Sequence[Any], fine: Sequence[Any]) -> dict[Any, list[Any]] | None:
    """Group the fine names, such as devices, by the coarse names beside them, such as rooms.

    None if some fine name stands under two coarse names.

    >>> groups_within(["Hall 1", "Hall 2", "Hall 2"], ["edge", "core1", "core2"])
    {'Hall 1': ['edge'], 'Hall 2': ['core1', 'core2']}
    """
    group_of: dict[Any, Any] = {}
    for group, name in zip(coarse, fine, strict=True):
        if group is not None and (name is None or group_of.setdefault(name, group) != group):
            return None
    groups: dict[Any, list[Any]] = {}
    for name, group in group_of.items():
        groups.setdefault(group, []).append(name)
    return groups


def is_finer(fine: Sequence[Any], coarse: Sequence[Any]) -> bool:
    """Return whether one list of ends divides the nodes of another, and still describes
    a network.
    """
    if 4 * len(set(fine)) > 3 * len(fine):  # names that hardly recur are ports, or mere numbers
        return False
    return any(len(group) > 1 for group in (groups_within(coarse, fine) or {}).values())


def is_equipment_at(fine: Ends, coarse: Ends) -> bool:
    """Return whether one pair of headings speaks of equipment, and the other of the places where it
    is.

    >>> is_equipment_at(("Switch A", "Switch B"), ("Site A", "Site B"))
    True
    """
    return bool(EQUIPMENT.search(plain(fine[0])) and PLACE.search(plain(coarse[0])))


def could_be_link(row: Sequence[str]) -> bool:
    """Return whether a row that names two ends, such as "a, b" or "node1, node2", could be data."""
    ends = end_columns(row)
    words = [cell for cell in row if not any(map(str.isdigit, cell))]  # "duct-7" is no heading
    headed = find(words, "length") or find(words, "link") or any(map(risk_kind, words))
    return ends is not None and not headed and tuple(map(plain, ends)) in LIKE_NAMES


def is_header(row: Sequence[str], below: Iterable[Any] = ()) -> bool:
    """Return whether a row is a header that names the two ends.

    A row such as "a, b" is a link instead if it has a length, or if "a" or "b" occurs in the cells
    ``below`` it.
    """
    ends = end_columns(row)
    if ends is None or not could_be_link(row):
        return ends is not None
    if len(ends[0]) > 1 and len(row) > 2:
        return not (len(row) == 3 and is_number(row[2]))
    return not (any(map(is_number, row)) or any(cell in ends for cell in below))
