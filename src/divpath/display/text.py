"""A result in words: the answer, its paths, and why it can be trusted."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from divpath.core.errors import counted, printable
from divpath.core.origin import reading_summary
from divpath.display.wording import (
    SHARES,
    amount,
    figure,
    headline,
    items,
    overlap_words,
    risk_name,
)

if TYPE_CHECKING:
    from divpath.core.network import Network
    from divpath.core.result import LeftOut, Result

SHOWN_PATHS = 30  # Further paths are only counted.
SHOWN_NODES = 40  # Of a path with more nodes, only the two ends are listed.
PROOFS = {
    "certificate": "Certificate checked.",
    "algorithm": "That rests on an exact algorithm; the rest is checked.",
    "solver": "That rests on the solver; the rest is checked.",
}


Rows = list[tuple[str, ...]]


def describe(net: "Network", result: "Result", warnings: bool = True) -> Iterator[str]:
    """Yield the lines that describe a result.

    A command that has already shown the input's warnings passes ``warnings=False``.
    """
    yield headline(net, result.view())
    for rows, align in tables(net, result):
        yield from table(rows, align)
    yield from remarks(net, result, warnings)


def printed(net: "Network", result: "Result") -> str:
    """Return the description as one string that is safe to print."""
    return "\n".join(map(printable, describe(net, result)))


def table(rows: Iterable[Sequence[str]], align: str) -> list[str]:
    """Format rows as indented columns. ``align`` has "<" (left) or ">" (right) for each column.

    >>> table([("1", "a"), ("10", "bc")], "><")
    ['   1  a', '  10  bc']
    """
    cells = [list(map(printable, row)) for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return [
        "".join(f"  {c:{a}{w}}" for c, a, w in zip(row, align, widths, strict=True)).rstrip()
        for row in cells
    ]


def tables(net: "Network", result: "Result") -> list[tuple[Rows, str]]:
    """Return the tables that show the answer, each as its rows and its columns' alignment."""
    if result.frontier:
        return _frontier(net, result)
    if result.problem == "min_cut" and result.cut:
        return [(_cut(net, result.cut), "<<<")]
    numbered = [(str(at), path) for at, path in enumerate(result.paths, 1)]
    if result.alternatives:
        # The answers are numbered, and the paths within an answer are lettered: 1a, 1b, 2a, ...
        numbered = []
        for rank, paths in enumerate(result.alternatives, 1):
            for at, path in enumerate(paths):
                letter = chr(ord("a") + at % 26) if len(paths) > 1 else ""
                numbered.append((f"{rank}{letter}", path))
    rows = [
        (
            name,
            amount(net, path.length),
            *_totals(net, path.totals),
            route(net, path.nodes, path.links),
        )
        for name, path in numbered[:SHOWN_PATHS]
    ]
    return [(rows, ">" * (len(rows[0]) - 1) + "<")] if rows else []


def remarks(net: "Network", result: "Result", warnings: bool) -> Iterator[str]:
    """Yield the lines below the tables: why the answer can be trusted, and what it assumes."""
    listed = sum(map(len, result.alternatives or [result.paths]))
    if listed > SHOWN_PATHS and result.problem != "min_cut":
        yield f"  and {listed - SHOWN_PATHS:,} more, which --json lists"
    if result.alternatives and not result.stopped:
        answers = counted(len(result.alternatives), "answer")
        if len(result.alternatives) == result.query["best"]:
            yield f"These are the best {answers}."
        else:
            yield f"There {_are(len(result.alternatives), 'answer')} in all."
    if result.unrouted:
        yield f"Left out: {'; '.join(_left_out(net, result, own) for own in result.unrouted)}."
    if result.shared and any(result.shared.values()):
        others = ""
        if result.query.get("existing") and len(result.paths) > 1:
            others = ", or with the paths in service"
        subject = "It shares" if len(result.paths) == 1 else "They share"
        yield f"{subject} {items(net, result.shared)}{others}."
    yield " ".join(filter(None, [_reason(net, result), PROOFS.get(result.proof or "")]))
    if result.guarantee is not None:
        yield f"The method guarantees at most {result.guarantee:.4g} times the optimum."
    if result.ignored_risks:
        yield f"Ignored as unavoidable: {items(net, {'risks': result.ignored_risks})}."
    yield from (note for note in result.notes if warnings or note not in result._warnings)
    yield reading_summary(net)
    yield _footer(net, result)


def _left_out(net: "Network", result: "Result", entry: "LeftOut") -> str:
    source, target = (
        net.label(net.nodes.position(end)) for end in (entry["source"], entry["target"])
    )
    words = f"demand {entry['demand'] + 1} ({source} to {target})"
    if result.query["demands"][entry["demand"]]["count"] > 1:
        return f"{counted(entry['count'], 'path')} of {words}"
    return words


def _totals(net: "Network", totals: Mapping[str, float]) -> Iterator[str]:
    """Yield a path's totals in words, except the one that is already shown as its length."""
    for name, total in totals.items():
        stored = net.attribute_name(name)
        if stored not in ("length", net.length_name):
            words = f"{name} {total:,.10g} {net.unit_of(name)}".strip()
            yield counted(int(total), "hop") if stored == "hops" else words


def route(net: "Network", nodes: Sequence[str], links: Sequence[str]) -> str:
    """List the nodes of a path by name, with a link's id wherever it has a parallel link."""
    if len(nodes) > SHOWN_NODES:
        first = route(net, nodes[:5], links[:4])
        last = route(net, nodes[-5:], links[-4:])
        return f"{first} - ... {len(nodes) - 10:,} more ... - {last}"
    positions = net.nodes.positions(nodes).tolist()
    start, _, to = net.outgoing
    words = [net.label(positions[0])]
    for here, link, there in zip(positions, links, positions[1:], strict=False):
        parallel = (to[start[here] : start[here + 1]] == there).sum() > 1
        words += [f"-({link})-" if parallel else "-", net.label(there)]
    return " ".join(words)


def _cut(net: "Network", cut: Mapping[str, Any]) -> Rows:
    """Return a row for each item of a cut: its kind, its name, and where it is."""

    def ends(link: int) -> str:
        return f"{net.label(net.tails[link])} - {net.label(net.heads[link])}"

    rows: Rows = []
    for risk in cut["risks"]:
        links = net.risk_sets.row(net.risks.position(risk)).tolist()
        listed = [ends(link) for link in links[:4]]
        if len(links) > 4:
            listed.append(f"and {len(links) - 4:,} more")
        with_location = not risk.isdigit() and len(cut["risks"]) <= SHOWN_PATHS
        name = risk_name(net, risk) if with_location else risk
        rows.append(("risk", name, ", ".join(listed)))
    rows += [("link", link, ends(net.links.position(link))) for link in cut["links"]]
    for node in cut["nodes"]:
        label = net.label(net.nodes.position(node))
        rows.append(("node", node, "" if label == node else label))
    return rows


def _frontier(net: "Network", result: "Result") -> list[tuple[Rows, str]]:
    """Return a sweep's tables: all its pairs, and the routes of those best for some alpha."""
    rows: Rows = [("pair", "shorter", "longer", "best for alpha")]
    for at, entry in enumerate(result.frontier or (), 1):
        span = "{:.4g} to {:.4g}".format(*entry["alpha"]) if entry["alpha"] else "none"
        rows.append((str(at), amount(net, entry["shorter"]), amount(net, entry["longer"]), span))
    routes: Rows = [
        (f"{at}{part}", route(net, path["nodes"], path["links"]))
        for at, entry in enumerate(result.frontier or (), 1)
        for part, path in zip("ab", entry["paths"], strict=True)
        if entry["alpha"]
    ]
    return [(rows, ">>><"), (routes, "><")]


def _reason(net: "Network", result: "Result") -> str:
    """Return the sentence that says why no better answer exists, or what is still unknown."""
    from divpath.core.objective import MINIMIZED  # `divpath --help` loads no NumPy

    status, problem = result.status, result.problem
    if status == "unbounded":
        return "No failure separates them."
    if result.proof is None:
        return _open_gap(result)
    if status == "infeasible":
        return _obstacle(net, result, "There is no room")
    if problem == "max_paths":
        return _obstacle(net, result, "There are no more")
    if problem == "min_cut":
        if "weights" in result.query or "capacities" in result.query:
            return "No cut weighs less."
        if result.value and len(result.paths) == result.value:
            return f"No cut is smaller: there {_are(len(result.paths), 'disjoint path')}."
        return "No cut is smaller." if result.value else "No path joins them."
    if problem == "pair_sweep":
        return "No pair beats these."
    if problem == "pair":
        return "No pair costs less."
    if "weights" in result.query and "overlap" not in result.query:
        return "No such paths weigh less."
    return MINIMIZED[result.query["minimize"]].optimal_words


def _are(count: int, noun: str) -> str:
    return f"{'is' if count == 1 else 'are'} {counted(count, noun)}"


def _obstacle(net: "Network", result: "Result", claim: str) -> str:
    """Complete ``claim`` with the cut or the winding walk that proves it, if there is one."""
    cut = result.cut
    certificate = result.certificate or {}
    size = None if cut is None else len(cut["risks"] + cut["links"] + cut["nodes"])
    if size == 0:
        return "No path joins them."
    if cut and "capacities" in result.query:
        if result.proof != "certificate":
            return claim + "."
        return (
            f"{claim}: every path passes {items(net, cut, 'or')}, which have too little capacity."
        )
    if cut and (result.status == "infeasible" or size == result.value):
        return f"{claim}: losing {items(net, cut)} separates them."
    if "walk" not in certificate or "tree" in certificate:
        return "Every choice is ruled out." if result.status == "infeasible" else claim + "."
    steps = counted(len(certificate["walk"]), "step")
    cross = "" if result.query.get("non_crossing") else ", and crossing cannot help here"
    return f"{claim}: a walk of {steps} around the source shows it{cross}."


def why_not(net: "Network", result: "Result") -> str:
    """Return the reason why a result is infeasible, as the second half of a sentence."""
    if result.obstacle:
        return result.obstacle["reason"][0].lower() + result.obstacle["reason"][1:]
    if result.cut is None:
        return "the search rules out every choice, and names no one cause."
    lost = items(net, result.cut, "or")
    ways = " in the directions of the links" if net.directed else ""
    return f"every route passes {lost}." if lost else f"no path joins the ends{ways}."


def _open_gap(result: "Result") -> str:
    """Say why the search stopped, and what is known about an answer that is not proved optimal."""
    stop_reasons = {"time_limit": "The time ran out.", "interrupt": "Interrupted."}
    stop = stop_reasons.get(result.stopped or "")
    lower, upper = result.lower_bound, result.upper_bound
    if result.frontier:
        known = "There may be better pairs."
    elif result.problem == "max_paths" and upper is None and lower is not None:
        known = "There may be more."
    elif lower is None and upper is not None:
        known = "Without the model's own constraints there may be a better answer."
    elif result.paths and upper is None:
        known = ""
    elif lower is None or upper is None:
        known = "Whether such paths exist is not decided."
    elif lower == upper:
        known = "No paths share less, but shorter ones may share as little."
    else:
        known = f"The optimum lies between {lower:,.8g} and {upper:,.8g}."
    return " ".join(filter(None, [stop, known]))


def _footer(net: "Network", result: "Result") -> str:
    """Return the last line: the rules that the paths obey, the method, and its running time."""
    query = result.query
    rules = []
    alone = result.problem == "disjoint_paths" and len(result.paths) == 1 and not query["existing"]
    if overlap_words(query):
        rules.append(f"Paths may share {overlap_words(query)}.")
    elif not (alone or (result.shared and any(result.shared.values()))):
        beyond = " beyond its capacity" if "capacities" in query else ""
        rules.append(f"Paths share {SHARES[query['disjoint']]}{beyond}.")
    rules += restrictions(net, query)
    method = result.method + (f" on {result.solver}" if result.solver else "")
    return " ".join([*rules, f"Method: {method}, {result.seconds:.2f} s."])


def restrictions(net: "Network", query: Mapping[str, Any]) -> list[str]:
    """Return a sentence for each restriction of a query or demand: avoid, via and limits."""
    via = [
        net.label(net.nodes.position(own)) if isinstance(own, str) else f"link {own['link']}"
        for own in query.get("via", ())
    ]
    asked = {
        "Avoided": items(net, query.get("avoid") or {}),
        "Via" if query.get("ordered", True) else "Via, in any order": ", ".join(via),
        "Limits": ", ".join(_limit(net, *limit) for limit in (query.get("limits") or {}).items()),
    }
    return [f"{title}: {words}." for title, words in asked.items() if words]


def _limit(net: "Network", name: str, span: Any) -> str:
    """Describe one limit. ``span`` is an upper limit, or a list of a lower and an upper one."""
    from divpath.core.counts import is_count

    least, most = span if isinstance(span, list) else (None, span)
    ends = [f"at least {figure(least)}"] if least else []
    ends += [f"at most {figure(most)}"] if most is not None else []
    unit = "" if is_count(net, name) or net.attribute_name(name) == "hops" else net.unit_of(name)
    return f"{name} {' and '.join(ends) or 'free'} {unit}".strip()
