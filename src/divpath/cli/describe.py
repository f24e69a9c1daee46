"""A result in words: the answer, its paths, and why it can be trusted."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from divpath.cli.output import table
from divpath.core.errors import counted
from divpath.core.wording import amount, headline, items

if TYPE_CHECKING:
    from divpath.core.network import Network
    from divpath.core.result import Result

SHOWN_PATHS, SHOWN_NODES = 30, 40
SHARES = {"link": "no risk or link", "node": "no risk, link or inner node", "risk": "no risk"}
PROOFS = {
    "certificate": "Certificate checked.",
    "algorithm": "That rests on an exact algorithm; the rest is checked.",
    "solver": "That rests on the solver; the rest is checked.",
}


def describe(net: "Network", result: "Result") -> Iterator[str]:
    yield headline(net, result.view())
    if result.frontier:
        yield from _frontier(net, result)
    elif result.problem == "min_cut" and result.cut:
        yield from _cut(net, result.cut)
    else:
        yield from _paths(net, result)
    if result.shared and result.value:
        yield f"They share {items(net, result.shared)}."
    yield " ".join(filter(None, [_reason(net, result), PROOFS.get(result.proof or "")]))
    if result.guarantee is not None:
        yield f"The method guarantees at most {result.guarantee:.4g} times the optimum."
    if ignored := result.ignored_risks:
        yield f"Ignored as unavoidable: {items(net, {'risks': ignored})}."
    yield from (note for note in result.notes if note not in net.warnings)
    yield _footer(net, result)


def _paths(net: "Network", result: "Result") -> Iterator[str]:
    shown = enumerate(result.paths[:SHOWN_PATHS], 1)
    rows = [(str(at), amount(net, p.length), _route(net, p.nodes, p.links)) for at, p in shown]
    yield from table(rows, ">><") if rows else ()
    if len(result.paths) > SHOWN_PATHS:
        yield f"  and {len(result.paths) - SHOWN_PATHS:,} more, which --json lists"


def _route(net: "Network", nodes: Sequence[str], links: Sequence[str]) -> str:
    """The nodes by name, with a link's id wherever another link joins the same two."""
    if len(nodes) > SHOWN_NODES:
        first, last = _route(net, nodes[:5], links[:4]), _route(net, nodes[-5:], links[-4:])
        return f"{first} - ... {len(nodes) - 10:,} more ... - {last}"
    positions, (start, _, to) = net.nodes.positions(nodes).tolist(), net.outgoing
    words = [net.label(positions[0])]
    for here, link, there in zip(positions, links, positions[1:], strict=False):
        parallel = (to[start[here] : start[here + 1]] == there).sum() > 1
        words += [f"-({link})-" if parallel else "-", net.label(there)]
    return " ".join(words)


def _cut(net: "Network", cut: dict[str, list[str]]) -> list[str]:
    def ends(link: int) -> str:
        return f"{net.label(net.tails[link])} - {net.label(net.heads[link])}"

    rows = []
    for risk in cut["risks"]:
        links = net.risk_sets.row(net.risks.position(risk)).tolist()
        more = [f"and {len(links) - 4:,} more"] * (len(links) > 4)
        rows.append(("risk", risk, ", ".join([*map(ends, links[:4]), *more])))
    rows += [("link", link, ends(net.links.position(link))) for link in cut["links"]]
    rows += [("node", node, net.label(net.nodes.position(node))) for node in cut["nodes"]]
    return table(rows, "<<<") if rows else []


def _frontier(net: "Network", result: "Result") -> list[str]:
    rows = [("pair", "shorter", "longer", "best for alpha")]
    for at, entry in enumerate(result.frontier or (), 1):
        span = "{:.4g} to {:.4g}".format(*entry["alpha"]) if entry["alpha"] else "none"
        rows.append((str(at), amount(net, entry["shorter"]), amount(net, entry["longer"]), span))
    routes = [
        (f"{at}{part}", _route(net, path["nodes"], path["links"]))
        for at, entry in enumerate(result.frontier or (), 1)
        for part, path in zip("ab", entry["paths"], strict=True)
        if entry["alpha"]
    ]
    return [*table(rows, ">>><"), *table(routes, "><")]


def _reason(net: "Network", result: "Result") -> str:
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
        if result.proof == "certificate" and result.value:
            return f"No cut is smaller: there {_are(len(result.paths), 'disjoint path')}."
        return "No cut is smaller." if result.value else "No path joins them."
    if problem == "pair_sweep":
        return "No pair beats these."
    if problem == "pair":
        return "No pair costs less."
    return {
        "length": "No such paths are shorter in total.",
        "risks": "No such paths touch fewer risks.",
        "shared": "No paths share less, or as little at less length.",
        None: "",
    }[result.query["minimize"]]


def _are(count: int, noun: str) -> str:
    return f"{'is' if count == 1 else 'are'} {counted(count, noun)}"


def _obstacle(net: "Network", result: "Result", claim: str) -> str:
    if result.proof != "certificate":
        return claim + "."
    size = None if result.cut is None else sum(map(len, result.cut.values()))
    if size == 0:
        return "No path joins them."
    if result.cut and (result.status == "infeasible" or size == result.value):
        return f"{claim}: losing {items(net, result.cut)} separates them."
    steps = len((result.certificate or {})["walk"])
    cross = "" if result.query.get("non_crossing") else ", and no two paths can cross here"
    return f"{claim}: a walk of {counted(steps, 'step')} around the source shows it{cross}."


def _open_gap(result: "Result") -> str:
    stop = {"time_limit": "The time ran out.", "interrupt": "Interrupted."}.get(
        result.stopped or ""
    )
    lower, upper = result.lower_bound, result.upper_bound
    if result.frontier:
        known = "There may be better pairs."
    elif lower is None or upper is None:
        known = "Whether such paths exist is not decided."
    elif lower == upper:
        known = "No paths share less, but shorter ones may share as little."
    else:
        known = f"The optimum lies between {lower:,.8g} and {upper:,.8g}."
    return " ".join(filter(None, [stop, known]))


def _footer(net: "Network", result: "Result") -> str:
    length = {"hops": "hops", "coordinates": "the distance between coordinates"}.get(
        net.length_name, f'the attribute "{net.length_name}"'
    )
    rule = (
        ""
        if result.shared and result.value
        else f"Paths share {SHARES[result.query['disjoint']]}. "
    )
    method = result.method + (f" on {result.solver}" if result.solver else "")
    return f"{rule}Length is {length}. Method: {method}, {result.seconds:.2f} s."
