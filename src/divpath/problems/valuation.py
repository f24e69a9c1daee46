"""Compute the value of an answer that a user's algorithm gives, and have the checker confirm it."""

from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any

from divpath.certificates import verify
from divpath.core import items
from divpath.core.arrays import Ints, ints
from divpath.core.demand import Commodity
from divpath.core.errors import InputError, VerificationError, counted, quoted
from divpath.core.instance import Instance
from divpath.core.network import Network
from divpath.core.objective import Existence
from divpath.core.result import FORMAT, Path, Result, labelled
from divpath.core.routes import given_path, nodes_of
from divpath.problems.findings import sharing_and_gaps
from divpath.problems.posing import query_of

KINDS = ("risks", "links", "nodes")
KEYWORDS_WITHOUT_EFFECT = ("shorten", "subroutine", "formulation")  # keywords that change no value


def posed(net: Network, problem: str, question: Mapping[str, Any]) -> Instance:
    """Return a question between the network's own terminals, or about the demands that it lists."""
    return Instance.of(
        query_of(
            problem, net, **{k: question[k] for k in question.keys() - KEYWORDS_WITHOUT_EFFECT}
        )
    )


def checked_value(instance: Instance, answer: Any) -> float | None:
    """Return the value of the answer, or None if it says that there is no solution."""
    record = checked_record(instance, answer)
    return None if record is None else record["value"] or 0


def checked_record(instance: Instance, answer: Any) -> dict[str, Any] | None:
    """Return an answer in the form of a result: paths, a cut, or an object that has either.

    Raises `VerificationError` if it is a wrong answer, and `InputError` if it is none at all.
    """
    query = instance.query
    key = "cut" if query.question.seeks_cut else "paths"
    if getattr(answer, "unrouted", None):
        answer = _in_places(answer)
    answer = getattr(answer, key, answer)
    parts = _cut(instance, answer) if key == "cut" else _paths(instance, answer)
    if parts is None:
        return None
    parts["lower_bound" if query.question.maximises else "upper_bound"] = parts["value"]
    record = {"format": FORMAT, "problem": query.problem, "query": query.to_dict()}
    record |= {"status": "feasible", **parts}
    verify(query.net, record)
    return record


def _in_places(result: Result) -> list[Path | None]:
    """Return a result's paths, with None in the place of each that it leaves out."""
    missing = {entry["demand"]: entry["count"] for entry in result.unrouted or ()}
    placed: list[Path | None] = []
    routed = iter(result.paths)
    for at, demand in enumerate(result.query["demands"]):
        placed += islice(routed, demand["count"] - missing.get(at, 0))
        placed += [None] * missing.get(at, 0)
    return placed


def _cut(instance: Instance, cut: Any) -> dict[str, Any] | None:
    if cut is None:
        return None
    has_kinds = isinstance(cut, Mapping) and set(cut) <= set(KINDS)
    if not (has_kinds and all(map(_is_list, cut.values()))):
        raise InputError(
            f'the algorithm returned {quoted(cut)}, not lists of "risks", "links" and "nodes".'
        )
    lists = {kind: list(dict.fromkeys(map(str, cut.get(kind, ())))) for kind in KINDS}
    try:
        value = instance.weight(items.find(instance.query.net, lists, "the cut"))
    except InputError as unknown:
        raise VerificationError(str(unknown)) from None
    return {"cut": lists, "value": value}


def _paths(instance: Instance, given: Any) -> dict[str, Any] | None:
    net, objective = instance.query.net, instance.query.objective
    if given is not None and not _is_list(given):
        raise InputError(f"the algorithm returned {quoted(given)}, not a list of paths.")
    given = list(given or ())
    demands = instance.slots[:1] * len(given) if objective.counts else instance.slots
    if objective.leaves_out:
        given = _with_gaps(instance, given)
    elif not objective.counts and (not given or any(path is None for path in given)):
        return None
    if len(given) != len(demands):
        raise VerificationError(f"there are {counted(len(given), 'path')}, not {len(demands)}.")
    routed = enumerate(zip(demands, given, strict=True), 1)
    paths = [
        ints([])
        if path is None and objective.leaves_out
        else _darts(net, demand, path, f"path {at}")
        for at, (demand, path) in routed
    ]
    return {
        "paths": [path.to_dict() for path in labelled(net, [own for own in paths if len(own)])],
        "value": None if isinstance(objective, Existence) else objective.cost(instance, paths),
        "shared": None,
        **sharing_and_gaps(instance, paths),
    }


def _with_gaps(instance: Instance, given: list[Any]) -> list[Any]:
    """Return one entry for each path that is asked for, with None for those that are left out.

    The algorithm may mark those by None or an empty list. If it lists only the routed paths, they
    are matched to the demands by their ends, in order.
    """
    slots, net = instance.slots, instance.query.net
    if len(given) >= len(slots):
        return [None if isinstance(path, list | tuple) and not path else path for path in given]
    placed: list[Any] = [None] * len(slots)
    for number, path in enumerate(given, 1):
        darts = given_path(net, path, f"path {number}")
        ends = set(nodes_of(net, darts)[[0, -1]].tolist())
        for at, demand in enumerate(slots):
            if placed[at] is None and ends == {demand.source, demand.target}:
                placed[at] = path
                break
        else:
            raise VerificationError(f"path {number} joins the ends of no demand that is left.")
    return placed


def _darts(net: Network, demand: Commodity, path: Any, name: str) -> Ints:
    """Turn a list of link ids, or else of nodes, into darts. The checker tests the path later."""
    if isinstance(path, Path | Mapping):
        path = path.links if isinstance(path, Path) else path.get("links")
    if not _is_list(path):
        raise InputError(f"{name} of the algorithm is {quoted(path)}, not a list of link ids.")
    names = list(map(str, path))
    node = demand.source
    darts = []
    if not names:
        raise VerificationError(f"{name} is empty.")
    ends = [net.nodes[demand.source], net.nodes[demand.target]]
    if not all(one in net.links for one in names) and all(one in net.nodes for one in names):
        return _by_nodes(net, names, name)
    if [names[0], names[-1]] == ends and not _is_path(net, names, ends):  # ids of both kinds
        return _by_nodes(net, names, name)
    for link in names:
        if (at := net.links.position(link)) < 0:
            raise VerificationError(f"{name} has {quoted(link)}, which is not the id of a link.")
        darts.append(2 * at + (net.tails[at] != node and not net.directed))
        node = net.ends[darts[-1] ^ 1]
    return ints(darts)


def _by_nodes(net: Network, nodes: list[str], name: str) -> Ints:
    try:
        return given_path(net, {"nodes": nodes}, name)
    except InputError as fault:
        raise VerificationError(str(fault)) from None


def _is_path(net: Network, links: list[str], ends: list[str]) -> bool:
    try:
        darts = given_path(net, {"nodes": ends[:1], "links": links}, "")
    except InputError:
        return False
    return bool(net.nodes[net.ends[darts[-1] ^ 1]] == ends[1])


def _is_list(given: object) -> bool:
    return isinstance(given, Iterable) and not isinstance(given, str | Mapping)
