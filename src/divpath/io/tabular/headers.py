"""The headings of tables of nodes and of risks."""

from collections.abc import Sequence
from typing import NamedTuple

from divpath.core.headings import plain
from divpath.io.building.names import counts_risks, find, is_measure, risk_kind
from divpath.io.tabular.ends import end_columns

NODE = "id nodeid node siteid site name nodename sitename label city code sitecode bus pop location"
LINKS = "links link linkids linkid edges edge edgeids edgeid members member spans span spanid"
NODES = "nodes node nodeids nodeid sites site"


def of_nodes(header: Sequence[str]) -> str | None:
    """Return the heading of the nodes' names, if the table gives them coordinates or
    other numbers.
    """
    node: str | None = find(header, NODE)
    for meanings in (("longitude", "latitude"), ("x", "y"), ("availability",)):
        if all(find(header, meaning) for meaning in meanings):
            return node
    others = end_columns(header) or any(map(risk_kind, header))
    return node if not others and any(map(is_measure, header)) else None


class RiskHeader(NamedTuple):
    """The headings of a table's risks, and of their members in each of three forms."""

    risks: list[str]
    links: list[str]
    nodes: list[str]
    ends: list[str]


def of_risks(header: Sequence[str]) -> RiskHeader | None:
    """Return the headings of a table of risks.

    Return None if it gives them neither members nor numbers.
    """
    links, nodes = _numbered(header, LINKS), _numbered(header, NODES)
    ends = list(end_columns(header) or ())
    nodes = [heading for heading in nodes if heading not in ends]
    risks = [name for name in header if risk_kind(name) and counts_risks(name) is False]
    risks = risks or [name for name in header if risk_kind(name) and not counts_risks(name)]
    ids = {risk_kind(name) for name in risks if "name" not in plain(name)}
    risks = [name for name in risks if "name" not in plain(name) or risk_kind(name) not in ids]
    measured = risks and any(map(is_measure, header))
    if not risks:
        risks = list(filter(None, [find(header, "group hazard id name")]))
    elif not (links or nodes or ends):
        links = list(filter(None, [find(header, "id")]))
    if risks and (links or nodes or ends or measured or find(header, "availability")):
        return RiskHeader(risks, links, nodes, [] if links else ends)
    return None


def _numbered(header: Sequence[str], spellings: str) -> list[str]:
    """Return the heading that has one of these spellings, and numbered ones such as "link 2"."""
    best = find(header, spellings)
    return [
        heading
        for heading in header
        if heading == best
        or (
            plain(heading)[-1:].isdigit()
            and plain(heading).rstrip("0123456789") in spellings.split()
        )
    ]
