"""The step `clauses`: the checker's own clauses for a question, and their refutation.

``docs/refutations.md`` lists the clauses, and says why some solution satisfies them if any exists.
"""

from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations
from typing import Any

from divpath.certificates import limits
from divpath.certificates.claim import field, known_keys, require
from divpath.certificates.trees.propagation import check_lemmas
from divpath.certificates.trees.relaxed import RelaxedQuestion
from divpath.core.arrays import mask_of, where
from divpath.runtime import deadline

MOST_WITHOUT_COUNTER = 6  # variables in a cardinality constraint

VariableName = tuple[Any, ...]


def check_refutation(relaxed: RelaxedQuestion, record: Any) -> None:
    """Raise `VerificationError` unless the record shows that the clauses cannot be satisfied."""
    known_keys(record, ("bottleneck", "cuts", "variables", "lemmas"), "a refutation")
    formula = QuestionClauses(relaxed.merged(record.get("bottleneck")))
    for cut in field(record, "cuts", list, []):
        formula.add_cut(cut)
    variables = []
    for name in field(record, "variables", list, []):
        is_flat = isinstance(name, list) and all(isinstance(x, str | int | None) for x in name)
        require(is_flat, "the name of a variable is a list of strings, integers and nulls.")
        variables.append(formula.variable(*name))  # one that no clause has is unconstrained
    lemmas = field(record, "lemmas", list, [])
    check_lemmas(formula.clauses, len(formula.names), variables, lemmas)


class QuestionClauses:
    """The ``clauses``, over the variables 1, 2, ..., which have the ``names``."""

    def __init__(self, relaxed: RelaxedQuestion) -> None:
        self._relaxed = relaxed
        self._net = relaxed.net
        self.clauses: list[list[int]] = []
        self.names: list[VariableName] = []
        self._numbers: dict[VariableName, int] = {}
        self._size = 0
        self._paths = range(len(relaxed.demand_of))
        self._demands = [relaxed.question.demands[at] for at in relaxed.demand_of]
        size = len(self._paths) * (len(relaxed.all_links) + len(self._net.nodes))
        limits.require_at_most(limits.MOST_LITERALS, size, "literals in the clauses")
        self._takes: list[dict[int, int]] = []
        for path in self._paths:
            deadline.current().check()
            self._takes.append(
                {e: self.variable("takes", path, self._net.links[e]) for e in relaxed.all_links}
            )
            self._add_degrees(path)
            self._add_order(path)
        self._add_items()
        if relaxed.nodes.any() and not self._net.directed:
            self._add_chords()

    def variable(self, *name: Any) -> int:
        if name not in self._numbers:
            self.names.append(name)
            self._numbers[name] = len(self.names)
        return self._numbers[name]

    def _add(self, clauses: Iterable[list[int]]) -> None:
        for clause in clauses:
            self.clauses.append(clause)
            self._size += len(clause)
            if self._size > limits.MOST_LITERALS:
                limits.require_at_most(limits.MOST_LITERALS, self._size, "literals in the clauses")

    def _at_most(self, most: int, variables: list[int], node: str | None) -> None:
        if len(variables) <= MOST_WITHOUT_COUNTER:
            self._add(map(list, combinations([-x for x in variables], most + 1)))
        else:
            self._add_counter(most, variables, node)

    def _add_counter(self, most: int, variables: list[int], node: str | None) -> None:
        """Encode a cardinality constraint by a sequential counter.

        ``counts[i]`` is true if more than i of the variables so far are true.
        """
        before: list[int] = []
        for x in variables:
            counts = [self.variable("count", i + 1, node, *self.names[x - 1]) for i in range(most)]
            self._add([[-x, counts[0]]])
            for i, earlier in enumerate(before):
                self._add([[-earlier, counts[i]], [-x, -earlier, *counts[i + 1 : i + 2]]])
            before = counts

    def _add_degrees(self, path: int) -> None:
        """Add the degree constraints that make this path's links a path, perhaps with cycles."""
        relaxed = self._relaxed
        takes = self._takes[path]
        demand = self._demands[path]
        barred = where(relaxed.barred[relaxed.demand_of[path]]).tolist()
        self._add([-takes[link]] for link in barred if link in takes)
        for node, links in enumerate(relaxed.links_at):
            name = self._net.nodes[node]
            if not self._net.directed:
                here = [takes[link] for link in links]
                if node in (demand.source, demand.target):
                    self._add([here])
                    self._at_most(1, here, name)
                else:
                    self._add([-x if x == one else x for x in here] for one in here)
                    self._at_most(2, here, name)
                continue
            leaving = [takes[link] for link in links if relaxed.tails[link] == node]
            entering = [takes[link] for link in links if relaxed.heads[link] == node]
            for side, other_side, start, end in (
                (leaving, entering, demand.source, demand.target),
                (entering, leaving, demand.target, demand.source),
            ):
                self._at_most(1, side, name)
                if node == start:
                    self._add([side])
                elif node == end:
                    self._add([-x] for x in side)
                else:
                    self._add([-x, *other_side] for x in side)

    def _add_order(self, path: int) -> None:
        """Add clauses that number the paths of one demand in the order of their first links."""
        relaxed = self._relaxed
        net = self._net
        source = self._demands[path].source
        if path == 0 or relaxed.demand_of[path - 1] != relaxed.demand_of[path]:
            return
        links = [
            e for e in relaxed.links_at[source] if not net.directed or relaxed.tails[e] == source
        ]
        name = net.nodes[source]
        for own in path - 1, path:
            self._add_counter(1, [self._takes[own][link] for link in links], name)
        for link in links:
            earlier, later = (
                self.variable("count", 1, name, "takes", own, net.links[link])
                for own in (path - 1, path)
            )
            self._add([[-later, earlier]])

    def _add_items(self) -> None:
        relaxed, net = self._relaxed, self._net
        for link in relaxed.all_links:
            if relaxed.links[link]:
                self._at_most(1, [takes[link] for takes in self._takes], None)
        for risk in where(relaxed.risks).tolist():
            links = [link for link in net.risk_sets.row(risk).tolist() if link in self._takes[0]]
            self._add_item("risk", net.risks[risk], links)
        for node in where(relaxed.nodes).tolist():
            self._add_item("node", net.nodes[node], relaxed.links_at[node])

    def _add_item(self, kind: str, name: str, links: list[int]) -> None:
        deadline.current().check()
        owners = [self.variable("touches", path, kind, name) for path in self._paths]
        for owner, takes in zip(owners, self._takes, strict=True):
            self._add([-takes[link], owner] for link in links)
            if kind == "node":
                self._add([[-owner, *(takes[link] for link in links)]])
        self._at_most(1, owners, None)

    def _add_chords(self) -> None:
        relaxed, net = self._relaxed, self._net
        between = defaultdict[frozenset[int], list[int]](list)
        for link in relaxed.all_links:
            between[frozenset((relaxed.tails[link], relaxed.heads[link]))].append(link)
        has_risk = relaxed.question.hit_by(where(relaxed.risks))
        binding = set(where(relaxed.nodes).tolist())
        for path, demand in enumerate(self._demands):
            deadline.current().check()
            free = set(where(~has_risk & ~relaxed.barred[relaxed.demand_of[path]]).tolist())
            for ends, links in between.items():
                inner = ends - {demand.source, demand.target}
                if inner and inner <= binding and not free.isdisjoint(links):
                    clause = [-self.variable("touches", path, "node", net.nodes[v]) for v in inner]
                    self._add([clause + [self._takes[path][link] for link in links]])

    def add_cut(self, cut: Any) -> None:
        """Check that a demand has no path without some links. Each of its paths then takes one."""
        relaxed = self._relaxed
        deadline.current().check()
        starts_well = isinstance(cut, list) and cut and type(cut[0]) is int
        require(
            starts_well and cut[0] in relaxed.barred, "a cut starts with the number of a demand."
        )
        links = relaxed.named_links(cut[1:], "a cut")
        lost = relaxed.barred[cut[0]] | mask_of(links, len(self._net.links))
        way = relaxed.question.way(lost, relaxed.question.demands[cut[0]])
        require(not len(way), "a path can avoid the links of a cut.")
        for takes, demand in zip(self._takes, relaxed.demand_of, strict=True):
            if demand == cut[0]:
                self._add([[takes[link] for link in dict.fromkeys(links) if link in takes]])
