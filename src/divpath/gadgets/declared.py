"""The parts that a gadget declares: how they must behave, and where its network has copies."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from divpath.core.errors import InputError, counted, listing, quoted
from divpath.core.network import Network
from divpath.core.query import Query
from divpath.gadgets.part import Part
from divpath.gadgets.passage import GivenPassage, Passage, spelt

# Under these keywords of a question, paths may share more than a part assumes.
SHARING = ("overlap", "capacities", "ignore_unavoidable")


@dataclass(frozen=True)
class PartClaim:
    """A step of a proof: what a part allows and forbids, and where a gadget's network has it.

    Parameters
    ----------
    name : str
        Of the part.
    statement : str
        The step, as a sentence.
    part : Part
    copies : sequence of dict
        For each copy, the node of the network that each node of the part stands for. Several ports
        may stand for one node. A terminal may lie inside a copy if each path has a port that
        stands for the terminal too, and whose link shares no risk.
    allowed : sequence of passages
        What the part must allow.
    forbidden : sequence of passages, or function
        What it must not allow. A function is asked about each passage of ``k`` paths that the part
        does allow, and must say False.
    k : int
        The number of paths that the step is about.

    Examples
    --------
    >>> from divpath.gadgets import Sat
    >>> [(claim.name, len(claim.copies)) for claim in Sat(((1, -2),)).parts()]
    [('switch', 8), ('occurrence', 6), ('variable', 2)]
    """

    name: str
    statement: str
    part: Part
    copies: Sequence[Mapping[str, str]]
    _: KW_ONLY
    allowed: Sequence[GivenPassage] = ()
    forbidden: Sequence[GivenPassage] | Callable[[Passage], bool] = ()
    k: int = 2


def require_claims(claims: Any) -> list[PartClaim]:
    if not isinstance(claims, list | tuple) or not all(
        isinstance(claim, PartClaim) and isinstance(claim.part, Part) for claim in claims
    ):
        raise InputError(f"parts() must return a list of PartClaim, not {quoted(claims)}.")
    return list(claims)


def behaviour_faults(claim: PartClaim) -> Iterator[str]:
    """Try every way through the part, and yield the first fault of each kind."""
    part = claim.part
    for passage in map(part._in_order, claim.allowed):
        if not part.allows(passage):
            yield f"{quoted(claim.name)} must allow {spelt(passage)}, but does not"
            break
    if callable(claim.forbidden):
        wrong = filter(claim.forbidden, part.passages(claim.k))
    else:
        wrong = filter(part.allows, map(part._in_order, claim.forbidden))
    for passage in wrong:
        yield f"{quoted(claim.name)} must forbid {spelt(passage)}, but allows it"
        break


def assembly_faults(
    claims: Sequence[PartClaim], net: Network, question: Mapping[str, Any]
) -> Iterator[str]:
    """Check that each copy is true to its part, and that no shared risk lies outside the copies."""
    for keyword in SHARING:
        if question.get(keyword):
            yield f"a part says nothing about a question with {keyword}"
    if question.get("minimize") == "shared":
        yield "a part says nothing about paths that may share"

    terminals = _terminals(net, question)
    covered: set[str] = set()
    all_fit = True
    for claim in claims:
        for copy in claim.copies:
            try:
                covered |= _links_of_copy(claim, copy, net, terminals, question)
            except _Mismatch as mismatch:
                yield f"a copy of {quoted(claim.name)} differs from the part: {mismatch}"
                all_fit = False
                break
    for risk, links in net.links_of.items():
        if all_fit and len(links) > 1 and not covered.issuperset(links):
            yield f"the risk {quoted(risk)} lies in no declared part"
            break


def _terminals(net: Network, question: Mapping[str, Any]) -> set[str]:
    names: list[object] = [net.source, net.target]
    if "demands" in question:
        names = []
        for demand in Query.demands_in(question["demands"]):
            names.append(net.source if demand.source is None else demand.source)
            names.append(net.target if demand.target is None else demand.target)
    return {net.nodes[net.find_node(name)] for name in names if name is not None}


class _Mismatch(Exception):
    """Says how a copy differs from its part."""


def _links_of_copy(
    claim: PartClaim,
    copy: Mapping[str, str],
    net: Network,
    terminals: set[str],
    question: Mapping[str, Any],
) -> set[str]:
    """Return the links of a copy, or raise `_Mismatch`."""
    part = claim.part
    disjoint = question.get("disjoint", "link")
    if part.net.directed != net.directed:
        raise _Mismatch("only one of them is directed")
    if (part.disjoint == "node") != (disjoint == "node"):
        raise _Mismatch("only one of them is for node-disjoint paths")
    inner = _inner_nodes(part, copy, net)
    image, beginnings = _link_images(part, copy, net, inner)
    for node in sorted(inner & terminals | set(beginnings)):
        if node not in terminals:
            raise _Mismatch(f"a port stands for {quoted(node)}, which is inside the copy")
        if beginnings[node] < claim.k or disjoint == "node":
            raise _Mismatch(f"the terminal {quoted(node)} is inside the copy")

    links = set(image.values())
    if disjoint == "risk":
        for link in sorted(links):
            if not net.risks_of[link]:
                raise _Mismatch(f"paths may share the link {quoted(link)}, which has no risk")
    expected = set()
    for risk, members in part.net.links_of.items():
        if len(members) > 1:
            if not image.keys() >= set(members):
                raise _Mismatch(f"the part's risk {quoted(risk)} holds a link that the copy lacks")
            expected.add(frozenset(image[link] for link in members))
    risks = sorted({risk for link in links for risk in net.risks_of[link]})
    found = {frozenset(net.links_of[risk]): risk for risk in risks if len(net.links_of[risk]) > 1}
    for shared, risk in found.items():
        if shared not in expected:
            raise _Mismatch(f"the part has no risk like {quoted(risk)}")
    missing = sorted(map(sorted, expected - found.keys()))
    if missing:
        raise _Mismatch(f"no risk holds just the links {listing(missing[0])}")
    return links


def _inner_nodes(part: Part, copy: Mapping[str, str], net: Network) -> set[str]:
    for node in part.net.nodes:
        if node not in copy:
            raise _Mismatch(f"it does not say what {quoted(node)} stands for")
        if copy[node] not in net.nodes:
            raise _Mismatch(f"the network has no node {quoted(copy[node])}")
    uses = Counter(copy[node] for node in part.net.nodes if node not in part.ports)
    for node, count in uses.items():
        if count > 1:
            raise _Mismatch(f"{counted(count, 'inner node')} stand for {quoted(node)}")
    return set(uses)


def _link_images(
    part: Part, copy: Mapping[str, str], net: Network, inner: set[str]
) -> tuple[dict[str, str], Counter[str]]:
    """Match the part's links with the network's. Count the ports that stand for an inner node."""
    image: dict[str, str] = {}
    beginnings: Counter[str] = Counter()
    for link, ends in part.net.link_ends.items():
        tail, head = copy[ends[0]], copy[ends[1]]
        inside = [copy[end] for end in ends if end in part.ports and copy[end] in inner]
        if inside and tail == head:
            beginnings[tail] += 1
            continue
        if inside:
            raise _Mismatch(f"a port stands for {quoted(inside[0])}, which is inside the copy")
        matches = (other for other, _, to in net.arcs_from[tail] if to == head)
        match = next((other for other in matches if other not in image.values()), None)
        if match is None:
            raise _Mismatch(f"no link leads from {quoted(tail)} to {quoted(head)}")
        image[link] = match
    for node in sorted(inner):
        for link, _, _ in (*net.arcs_from[node], *net.arcs_to[node]):
            if link not in image.values():
                raise _Mismatch(f"the part has no link like {quoted(link)}")
    return image, beginnings
