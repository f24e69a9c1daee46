"""Risks that a second table or file adds to a network."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from divpath.core.arrays import Sets
from divpath.core.errors import InputError, quoted
from divpath.core.ids import Ids
from divpath.core.network import Network
from divpath.core.origin import FaultyColumn
from divpath.io.building.values import unknown

REVERSED = ":reverse"  # ends the id of the second link of a row that gives both directions


class Additions:
    """The new risks of a network, gathered member by member."""

    def __init__(self, net: Network) -> None:
        self.net = net
        self.risks: dict[str, tuple[dict[int, None], dict[int, None]]] = {}
        self.figures: dict[str, dict[str, float]] = defaultdict(dict)  # by name, then by risk
        self.faulty: list[FaultyColumn] = []

    def add(
        self,
        risk: str,
        links: Iterable[str] = (),
        nodes: Iterable[str] = (),
        pairs: Iterable[Sequence[str]] = (),
    ) -> None:
        """Add members to a risk. A pair of nodes stands for every link between the two."""
        own_links, own_nodes = self.risks.setdefault(risk, ({}, {}))
        for name in links:
            link = self.net.links.position(name)
            if link < 0:
                raise unknown(f"risk {quoted(risk)}", "link", name, self.net.links)
            own_links[link] = None
            if name + REVERSED in self.net.links:
                own_links[self.net.links.position(name + REVERSED)] = None
        own_nodes |= dict.fromkeys(self._node(risk, name) for name in nodes)
        for a, b in pairs:
            found = self._between.get(frozenset((self._node(risk, a), self._node(risk, b))))
            if not found:
                raise InputError(
                    f"risk {quoted(risk)} names a link between {quoted(a)} and {quoted(b)}, "
                    "but there is none."
                )
            own_links |= dict.fromkeys(found)

    def _node(self, risk: str, name: str) -> int:
        try:
            return self.net.find_node(name)
        except InputError as error:
            raise InputError(f"in risk {quoted(risk)}, {error}") from None

    @cached_property
    def _between(self) -> dict[frozenset[int], list[int]]:
        between = defaultdict(list)
        for link, ends in enumerate(self.net.ends.reshape(-1, 2).tolist()):
            between[frozenset(ends)].append(link)
        return between

    def set_figure(self, risk: str, name: str, value: float) -> bool:
        """Give a risk an attribute, or its "availability".

        Return False if it was given another value.
        """
        agrees = self.figures[name].setdefault(risk, value) == value
        if not agrees and name == "availability":
            raise InputError(f"risk {quoted(risk)} is given two availabilities. Keep one.")
        return agrees

    def network(self, source: str, *, merge: bool = False) -> Network:
        """Return the network with the new risks, which came from ``source``.

        A risk that the network has already may gain members only if ``merge`` is true.
        """
        net = self.net
        names = dict(zip(net.risks, range(len(net.risks)), strict=True))
        members = net.risk_links.lists(), net.risk_nodes.lists()
        for name, added in self.risks.items():
            risk = names.setdefault(name, len(names))
            for lists, own in zip(members, added, strict=True):
                if risk == len(lists):
                    lists.append(list(own))
                elif merge or not any(added):  # a table may only give its numbers
                    lists[risk] = list(dict.fromkeys([*lists[risk], *own]))
                elif own.keys() != set(lists[risk]):
                    raise InputError(
                        f"the network has a different risk called {quoted(name)}. "
                        "Rename one of them."
                    )
        known = {**net.risk_attributes, "availability": net.availability.get("risks", np.nan)}
        figures = {}
        for key in {**known, **self.figures}:
            values = figures[key] = np.full(len(names), np.nan)
            values[: len(net.risks)] = known.get(key, np.nan)
            values[[names[name] for name in self.figures[key]]] = list(self.figures[key].values())
        chances = figures.pop("availability")
        sources = tuple(dict.fromkeys([*net.origin.risks_from, source]))
        faulty = (*net.origin.faulty_columns, *(column.within(source) for column in self.faulty))
        return replace(
            net,
            risks=Ids(names),
            risk_links=Sets.of(members[0]),
            risk_nodes=Sets.of(members[1]),
            risk_attributes=figures,
            availability={
                **net.availability,
                **({} if np.isnan(chances).all() else {"risks": chances}),
            },
            origin=replace(net.origin, risks_from=sources, faulty_columns=faulty),
        )
