"""Disjoint paths under star risks, by splitting nodes until Menger's theorem applies.

It finds two paths if no node has more than five links, and the most paths if none has more than
four. Both take polynomial time, directed or not. ``docs/degree-five.md`` has the proofs.

The work is done in an auxiliary digraph with a vertex for each node and for each link. A node where
two paths may meet is replaced by two vertices, its *twins*. These are joined to its links in such a
way that vertex-disjoint paths cannot take two links that *clash*, that is, share a risk.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise, product
from typing import Any, Literal, NamedTuple

from divpath.algorithms.colored.structure import binding, degrees, junctions
from divpath.core.arrays import Ints, ints, where
from divpath.core.errors import quoted
from divpath.core.instance import Instance


class Vertex(NamedTuple):
    kind: Literal["node", "link", "twin", "other twin"]
    position: int  # of the node or link in the network


def obstacle(instance: Instance, k: int | None = None) -> str | None:
    """Return the reason why `k_paths` does not apply, or None. Without ``k``, for `max_paths`."""
    net = instance.net
    degree = degrees(instance.net)
    reason = binding(instance).obstacle(net)
    if reason:
        return reason
    shareable = where(instance.shareable)
    if len(shareable):
        return f"paths may share link {quoted(net.links[shareable[0]])}, since no risk holds it"
    most = 5 if k is not None and k <= 2 else 4
    crowded = where(junctions(instance) & (degree > most))
    if len(crowded):
        node = crowded[0]
        return f"node {quoted(net.label(node))} has {degree[node]:,} links, more than {most}"
    return None


def k_paths(instance: Instance, k: int) -> list[Ints] | None:
    """Return ``k`` disjoint paths, or None if there are none."""
    if k == 1:
        return None if instance.first_route is None else [instance.first_route]
    if k == 2:
        return _Splitting(instance).two_paths()
    paths = max_paths(instance)
    return paths[:k] if len(paths) >= k else None


def max_paths(instance: Instance) -> list[Ints]:
    """Return as many disjoint paths as there are, if no node has more than four links."""
    return _Splitting(instance).most_paths()


class _Splitting:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.net = instance.net
        self.source = Vertex("node", instance.source)
        self.target = Vertex("node", instance.target)
        self.risks_of = list(map(set, instance.risks.transposed(len(self.net.links)).lists()))
        self.can_meet = junctions(instance) & instance.inner

    def most_paths(self) -> list[Ints]:
        best: list[Ints] = []
        for graph in self._graphs():
            for node in where(self.can_meet).tolist():
                self._split_node_of_four_links(graph, Vertex("node", node))
            best = max(best, self._vertex_disjoint_paths(graph), key=len)
        return best

    def two_paths(self) -> list[Ints] | None:
        for graph in self._graphs():
            if self._split_all_cut_nodes(graph):
                one, other, *_ = self._vertex_disjoint_paths(graph)
                return self._paired_up(one.tolist(), other.tolist())
        return None

    def _graphs(self) -> Iterator[Any]:
        """Yield the auxiliary digraph for each choice of links at the two terminals."""
        import networkx as nx

        choices = product(self._compatible_sets(self.source), self._compatible_sets(self.target))
        for at_source, at_target in choices:
            self.instance.deadline.check()
            graph = nx.DiGraph()
            graph.add_nodes_from([self.source, self.target])
            for dart in self.net.outgoing.dart.tolist():
                tail, head = (Vertex("node", int(self.net.ends[end])) for end in (dart, dart ^ 1))
                if tail != self.target and head != self.source:
                    nx.add_path(graph, [tail, Vertex("link", dart // 2), head])
            graph.remove_nodes_from(set(self._links_at(self.source)) - at_source)
            graph.remove_nodes_from(set(self._links_at(self.target)) - at_target)
            yield graph

    def _compatible_sets(self, terminal: Vertex) -> list[set[Vertex]]:
        """List the maximal sets of a terminal's links in which no two clash."""
        links = self._links_at(terminal)
        found: list[set[Vertex]] = []
        for size in range(len(links), 0, -1):
            for chosen in combinations(links, size):
                is_compatible = all(self._apart([a], [b]) for a, b in combinations(chosen, 2))
                if is_compatible and not any(larger.issuperset(chosen) for larger in found):
                    found.append(set(chosen))
        return found

    def _split_node_of_four_links(self, graph: Any, node: Vertex) -> None:
        if node not in graph:
            return
        a, b, c, d = links = self._links_at(node)
        pairings = [((a, b), (c, d)), ((a, c), (b, d)), ((a, d), (b, c))]
        possible = [pairing for pairing in pairings if self._apart(*pairing)]
        if not possible:
            return
        # A clash leaves one pairing at most. Without any, each twin has all the links.
        shares = possible[0] if len(possible) == 1 else (links, links)
        twins = _twins(node)
        for twin, share in zip(twins, shares, strict=True):
            graph.add_edges_from((link, twin) for link in share if graph.has_edge(link, node))
            graph.add_edges_from((twin, link) for link in share if graph.has_edge(node, link))
        graph.add_edges_from([twins, twins[::-1]])  # A lone path may take any two of the links.
        graph.remove_node(node)

    def _split_all_cut_nodes(self, graph: Any) -> bool:
        """Split until no vertex separates the terminals.

        Return False if no pair turns out to exist.
        """
        import networkx as nx

        while True:
            self.instance.deadline.check()
            dominator = nx.immediate_dominators(graph, self.source)
            if self.target not in dominator:
                return False
            cut = dominator[self.target]
            if cut == self.source:
                return True
            while cut != self.source:
                if cut.kind != "node" or not self.can_meet[cut.position]:
                    return False
                leaving = [link for link in graph.succ[cut] if dominator.get(link) == cut]
                arriving = [link for link in graph.pred[cut] if link not in leaving]
                if not self._split_cut_node(graph, cut, arriving, leaving):
                    return False
                cut = dominator[cut]

    def _split_cut_node(
        self, graph: Any, node: Vertex, arriving: list[Vertex], leaving: list[Vertex]
    ) -> bool:
        """Replace a node that both paths must pass by its twins.

        Return False if they cannot pass it.
        """
        narrow, wide = sorted([arriving, leaving], key=len)
        if len(narrow) < 2:
            return False
        # With five links in all, the narrow side has two, and both are needed.
        a, b = narrow
        usable = [
            {c, d}
            for c, d in combinations(wide, 2)
            if self._apart((a, c), (b, d)) or self._apart((a, d), (b, c))
        ]
        if not usable:
            return False
        if len(usable) == 3:
            shares = set(wide), set(wide)
        else:
            needed = min(set.intersection(*usable))
            shares = {needed}, set.union(*usable) - {needed}
        graph.remove_node(node)
        for twin, share in zip(_twins(node), shares, strict=True):
            own = share | {a, b}
            graph.add_edges_from((link, twin) for link in arriving if link in own)
            graph.add_edges_from((twin, link) for link in leaving if link in own)
        return True

    def _vertex_disjoint_paths(self, graph: Any) -> list[Ints]:
        import networkx as nx

        if not nx.has_path(graph, self.source, self.target):
            return []
        return list(map(self._darts, nx.node_disjoint_paths(graph, self.source, self.target)))

    def _darts(self, vertices: list[Vertex]) -> Ints:
        """Turn a path of the auxiliary digraph into one of the network, without its loops."""
        darts: list[int] = []
        darts_before = {self.source.position: 0}  # for each node of the path, in order
        for previous, vertex in pairwise(vertices):
            if previous.kind != "link":
                continue
            node, link = vertex.position, previous.position
            if node in darts_before:
                del darts[darts_before[node] :]
                while len(darts_before) > len(darts) + 1:
                    darts_before.popitem()
            else:
                darts.append(2 * link if self.net.heads[link] == node else 2 * link + 1)
                darts_before[node] = len(darts)
        return ints(darts)

    def _paired_up(self, one: list[int], other: list[int]) -> list[Ints]:
        """Exchange the rest of the two paths at each common node where their links would clash."""
        paths: list[list[int]] = [[], []]
        for pieces in zip(self._pieces(one, other), self._pieces(other, one), strict=True):
            if paths[0]:
                turns = [
                    [Vertex("link", dart // 2) for dart in (path[-1], piece[0])]
                    for path, piece in zip(paths, pieces, strict=True)
                ]
                if not self._apart(*turns):
                    paths.reverse()
            for path, piece in zip(paths, pieces, strict=True):
                path += piece
        return list(map(ints, paths))

    def _pieces(self, path: list[int], other: list[int]) -> list[list[int]]:
        """Cut a path at the nodes that it has in common with the other."""
        common = set(self.net.ends[other].tolist())
        pieces: list[list[int]] = []
        for dart in path:
            if self.net.ends[dart] in common:
                pieces.append([])
            pieces[-1].append(dart)
        return pieces

    def _links_at(self, node: Vertex) -> list[Vertex]:
        return [Vertex("link", link) for link in self.net.links_at.row(node.position).tolist()]

    def _apart(self, links: Sequence[Vertex], others: Sequence[Vertex]) -> bool:
        """Return whether none of these links clashes with one of the others."""
        risks_of = self.risks_of
        pairs = product(links, others)
        return all(risks_of[a.position].isdisjoint(risks_of[b.position]) for a, b in pairs)


def _twins(node: Vertex) -> tuple[Vertex, Vertex]:
    return Vertex("twin", node.position), Vertex("other twin", node.position)
