"""Find the risks that make a part behave as asked."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal

from divpath.core.arguments import flag, seconds, whole
from divpath.core.errors import InputError, VerificationError, counted, quoted
from divpath.core.network import Network
from divpath.display import html, notebook, text
from divpath.gadgets.part import Part
from divpath.gadgets.passage import GivenPassage, Passage, spelt
from divpath.gadgets.risk_search import Risk, RiskLimits, RiskSearch
from divpath.runtime.deadline import Attempt, Deadline


@dataclass(frozen=True)
class FoundRisks:
    """The outcome of `find_risks`.

    Attributes
    ----------
    status : {"found", "none", "unknown"}
        What is found has been checked by `Part`. That there is none rests on CP-SAT. The status is
        "unknown" if time ran out before either.
    part : Part or None
        The part with its new risks.
    minimal : bool
        Whether CP-SAT has shown that no fewer memberships will do. Otherwise time ran out first.
    """

    status: Literal["found", "none", "unknown"]
    part: Part | None = None
    minimal: bool = False

    @property
    def risks(self) -> dict[str, list[str]]:
        """The links of each new risk."""
        return {} if self.part is None else self.part.net.links_of

    @property
    def memberships(self) -> int:
        """The number of links in a risk, summed over the risks."""
        return sum(map(len, self.risks.values()))

    @property
    def headline(self) -> str:
        """The outcome in a line."""
        if self.status == "none":
            return "No risks within these limits make the part behave as asked, by CP-SAT."
        if self.status == "unknown":
            return "Time ran out before any risks were found or ruled out."
        found = f"{counted(len(self.risks), 'risk')} with {counted(self.memberships, 'membership')}"
        least = "the fewest possible" if self.minimal else "perhaps not the fewest"
        return f"Found {found}, {least}. The passages are checked."

    def to_dict(self) -> dict[str, Any]:
        """Return the outcome, ready for `json.dump`."""
        sizes = {"memberships": self.memberships, "minimal": self.minimal}
        return {"status": self.status, "risks": self.risks, **sizes}

    def __str__(self) -> str:
        return "\n".join([self.headline, *(text.table(self._cells(), "<<") if self.risks else ())])

    def _repr_html_(self) -> str:
        shown = html.paragraph(self.headline, strong=True) + html.table(self._cells())
        if self.part is not None:
            shown += notebook.picture(self.part.net, labels="risks")
        return shown

    def _cells(self) -> list[tuple[str, str]]:
        return [(risk, " ".join(links)) for risk, links in self.risks.items()]


def find_risks(
    part: Part,
    allowed: Iterable[GivenPassage],
    forbidden: Iterable[GivenPassage],
    star: bool = True,
    links_per_risk: int | None = 2,
    risks_per_link: int | None = 2,
    time_limit: float | None = None,
) -> FoundRisks:
    """Replace a part's risks so that it allows some passages and forbids others.

    The new risks have as few memberships as possible.

    Parameters
    ----------
    part : Part
        Its own risks are ignored.
    allowed, forbidden : iterable of passages
        Each as for `Part.allows`.
    star : bool
        Whether the links of each risk must meet at one node.
    links_per_risk, risks_per_link : int or None
        The limits on EPC and on CPE. None is no limit.
    time_limit : float, optional
        Seconds for the search.

    Returns
    -------
    FoundRisks

    Raises
    ------
    InputError
        If an argument is wrong, or the search is far too large.

    Examples
    --------
    >>> import divpath, networkx as nx
    >>> star = Part(divpath.read(nx.star_graph("xabcd")), ["a", "b", "c", "d"])
    >>> straight = [[("a", "b")], [("c", "d")]]
    >>> turns = [[[("a", "c")], [("b", "d")]], [[("a", "d")], [("b", "c")]]]
    >>> found = find_risks(star, [straight], turns)
    >>> found.status, found.memberships
    ('found', 2)
    """
    if not isinstance(part, Part):
        raise InputError(f"expected a divpath.gadgets.Part, not {type(part).__name__}.")
    limits = RiskLimits(
        flag("star", star),
        None if links_per_risk is None else whole("links_per_risk", links_per_risk, 1),
        None if risks_per_link is None else whole("risks_per_link", risks_per_link, 0),
    )
    deadline = Deadline(seconds("time_limit", time_limit))
    wanted = _listed(part, "allowed", allowed)
    unwanted = _listed(part, "forbidden", forbidden)
    with Attempt() as attempt:
        deadline.check()
        search = RiskSearch(part.net, part.disjoint == "node", limits, deadline)
        for passage in wanted:
            search.allow(passage)
        for passage in unwanted:
            search.forbid(passage)
        risks, is_final = search.solve()
    if not attempt.finished:
        return FoundRisks("unknown")
    if risks is None:
        return FoundRisks("none" if is_final else "unknown")
    found = Part(_with_risks(part.net, risks), part.ports, disjoint=part.disjoint)
    _check(found, wanted, unwanted, limits)
    return FoundRisks("found", found, is_final)


def _listed(part: Part, name: str, passages: Iterable[GivenPassage]) -> list[Passage]:
    if isinstance(passages, str) or not isinstance(passages, Iterable):
        raise InputError(f"{name} must be a list of passages, not {quoted(passages)}.")
    return list(dict.fromkeys(map(part._in_order, passages)))


def _with_risks(net: Network, risks: list[Risk]) -> Network:
    """Return the network with these risks in place of its own."""
    document = net.to_dict()
    document.pop("hazards", None)
    document["risks"] = [{"id": f"r{n}", "links": list(links)} for n, links in enumerate(risks, 1)]
    return Network.from_dict(document)


def _check(part: Part, wanted: list[Passage], unwanted: list[Passage], limits: RiskLimits) -> None:
    wrong = [passage for passage in wanted if not part.allows(passage)]
    wrong += filter(part.allows, unwanted)
    if wrong:
        raise VerificationError(f"the risks that were found get {quoted(spelt(wrong[0]))} wrong.")
    net = part.net
    on_link: Counter[str] = Counter()
    for risk, links in net.links_of.items():
        on_link.update(links)
        centres = set.intersection(*(set(net.link_ends[link]) for link in links))
        too_many_links = len(links) > (limits.links_per_risk or len(links))
        too_many_risks = limits.risks_per_link is not None and any(
            on_link[link] > limits.risks_per_link for link in links
        )
        if too_many_links or too_many_risks or (limits.star and not centres):
            raise VerificationError(f"the risk {quoted(risk)} that was found breaks a limit.")
