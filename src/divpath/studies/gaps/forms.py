"""Rewrite an answer that is given in another usual form, so that its form never refutes a claim.

A link may be an *edge*: a tuple ``(u, v)``, one of networkx with a key or data, or an arc
``(link, tail, head)``. A path may list its links in any order, or its nodes from the far end.
"""

from collections.abc import Collection, Mapping, Sequence
from numbers import Real
from typing import Any

import networkx as nx

from divpath.core.darts import link_of
from divpath.core.errors import VerificationError, quoted
from divpath.core.network import Network
from divpath.core.routes import darts_between
from divpath.studies.gaps.answers import UsageError, is_collection, is_link_set, is_lone_path

Ends = Sequence[tuple[str, str]]  # the source and the target of each path that is asked for


class AmbiguousEdge(VerificationError):
    """An edge names two nodes that parallel links join."""


def as_paths(net: Network, answer: Any, ends: Ends) -> Any:
    """Return the answer as a list of paths, each by its link ids or its nodes, from source to
    target.

    A wrong answer stays wrong. Raises `UsageError` if the form is not known.
    """
    if isinstance(answer, nx.Graph) or _is_edge_list(net, answer, ends):
        answer = [_link_ids(net, answer)]
    elif is_link_set(net, answer) and answer:
        answer = [answer]
    if not is_collection(answer):
        return answer
    paths = [_path(net, path, [*ends[at : at + 1], *ends]) for at, path in enumerate(answer)]
    if len(paths) == 1 and _holds_several_paths(net, paths[0], ends):
        raise UsageError("the algorithm returned all its links in one list. Give a list of paths.")
    return _in_order_of_demands(net, paths, ends)


def as_cut(net: Network, answer: Any) -> Any:
    """Return the cut, with its links given by their ids."""
    if isinstance(answer, Mapping) and is_collection(answer.get("links")):
        return {**answer, "links": _link_ids(net, answer["links"])}
    return answer


def as_own_answer(net: Network, answer: Any, ends: Ends) -> Any:
    """Return an answer to the user's own problem as a set of links, or else as a list of paths."""
    if isinstance(answer, nx.Graph) or _is_edge_list(net, answer, ends):
        return _link_ids(net, answer)
    if is_link_set(net, answer) or not is_collection(answer):
        return answer
    if is_lone_path(answer):
        if not all(str(name) in net.nodes for name in answer):
            return answer
        if {str(answer[0]), str(answer[-1])} not in map(set, ends):
            raise UsageError(f"{quoted(answer)} lists nodes. Give link ids, paths or a value.")
        answer = [answer]
    if len(answer) == 1:  # one group of links need not be a path here
        return [_path(net, path, ends) for path in answer]
    return as_paths(net, answer, ends)


def is_direct_edge(net: Network, answer: Any) -> bool:
    """Return whether the answer is ``[(s, t)]``, which may be a list of paths or a set of edges."""
    if not is_collection(answer) or len(answer) != 1:
        return False
    [edge] = answer
    is_pair = isinstance(edge, tuple) and len(edge) == 2
    return is_pair and set(map(str, edge)) == {net.source, net.target}


def _is_edge_list(net: Network, answer: Any, ends: Ends) -> bool:
    """Return whether the answer is one flat collection of edges, and not paths that are tuples."""
    if not is_collection(answer) or not all(isinstance(edge, tuple) for edge in answer):
        return False
    if any(is_link_set(net, edge) or _parts(net, edge) is None for edge in answer):
        return False
    return not all({str(edge[0]), str(edge[-1])} in map(set, ends) for edge in answer)


def _parts(net: Network, edge: Any) -> tuple[str, str, str | None] | None:
    """Return an edge's tail and head, and its link if it names one.

    Return None if it is no edge.
    """
    if not isinstance(edge, tuple | list) or not 2 <= len(edge) <= 4:
        return None
    first, second, *rest = map(str, edge)
    if rest and first in net.links and set(net.link_ends[first]) == {second, rest[0]}:
        return second, rest[0], first
    if first not in net.nodes or second not in net.nodes:
        return None
    if rest and isinstance(edge[2], str) and rest[0] in net.links:
        return (first, second, rest[0]) if set(net.link_ends[rest[0]]) == {first, second} else None
    return (first, second, None) if all(isinstance(x, Real | Mapping) for x in edge[2:]) else None


def _link_ids(net: Network, edges: Any) -> list[str]:
    """Return the id of each link, which is given by its id or as an edge; or of each edge of a
    graph.
    """
    ids = []
    for edge in edges.edges if isinstance(edges, nx.Graph) else edges:
        parts = _parts(net, edge)
        if parts is None and is_collection(edge):
            raise UsageError(f"an answer has {quoted(edge)}, which is no link of the network.")
        ids.append(str(edge) if parts is None else parts[2] or _link_between(net, *parts[:2]))
    return ids


def _link_between(net: Network, tail: str, head: str) -> str:
    darts = darts_between(net, net.nodes.position(tail), net.nodes.position(head))
    if len(darts) > 1:
        raise AmbiguousEdge(f"parallel links lead from {quoted(tail)} to {quoted(head)}.")
    if not len(darts):
        raise VerificationError(f"no link leads from {quoted(tail)} to {quoted(head)}.")
    return net.links.take(link_of(darts))[0]


def _path(net: Network, path: Any, ends: Ends) -> Any:
    """Return one path by its link ids or its nodes, in order if it joins any of these ends."""
    if path is None or isinstance(path, Mapping) or hasattr(path, "links"):
        return path
    advice = "Give each path as a list of link ids, of nodes, or of pairs of nodes."
    if not is_collection(path):
        raise UsageError(f"an answer has {quoted(path)} in the place of a path. {advice}")
    if isinstance(path, nx.Graph) or any(map(is_collection, path)):
        path = _link_ids(net, path)
    names = list(map(str, path))
    are_nodes = all(name in net.nodes for name in names)
    if all(name in net.links for name in names):
        for source, target in ends:
            if ordered := _in_order(net, names, source, target):
                return ordered
        if not are_nodes or not names:
            return names
    if are_nodes and not isinstance(path, set | frozenset):
        is_reversed = (names[0], names[-1]) not in ends and (names[-1], names[0]) in ends
        return names[::-1] if is_reversed else names
    is_mixed = all(name in net.nodes or name in net.links for name in names)
    if is_mixed or not all(isinstance(name, str) for name in path):
        raise UsageError(f"the path {quoted(path)} cannot be read. {advice}")
    return names


def _in_order(net: Network, links: list[str], source: str, target: str) -> list[str] | None:
    """Return the links in their order from the source to the target.

    Return None if they form no such path.
    """
    left = list(links)
    ordered = []
    node = source
    while left:
        onward = [link for link in left if node in net.link_ends[link]]
        if len(onward) != 1:
            return None
        left.remove(onward[0])
        ordered.append(onward[0])
        tail, head = net.link_ends[onward[0]]
        node = head if node == tail else tail
    return ordered if node == target else None


def _holds_several_paths(net: Network, path: Any, ends: Ends) -> bool:
    """Return whether these are the links of two paths or more, such as those that carry a flow."""
    if not is_link_set(net, path) or any(_in_order(net, path, *pair) for pair in ends):
        return False
    terminals = {node for pair in ends for node in pair}
    touched = [node for link in set(path) for node in net.link_ends[link] if node in terminals]
    return len(touched) >= 4 and min(map(touched.count, terminals)) * len(terminals) >= 4


def _in_order_of_demands(net: Network, paths: list[Any], ends: Ends) -> list[Any]:
    """Return the paths in the order of their demands, if there is just one for each."""
    left = list(paths)
    placed = []
    for pair in ends:
        fitting = [path for path in left if is_collection(path) and _joins(net, path, *pair)]
        if not fitting:
            return paths
        left.remove(fitting[0])
        placed.append(fitting[0])
    return paths if left else placed


def _joins(net: Network, path: Collection[str], source: str, target: str) -> bool:
    names = list(path)
    if is_link_set(net, names):
        return _in_order(net, names, source, target) == names
    return (names[0], names[-1]) == (source, target)
