"""The phrases that describe a result, for the terminal and for plots alike."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from divpath.core.errors import counted

if TYPE_CHECKING:
    from divpath.core.network import Network

SHOWN_ITEMS = 8
UNFAILING = "A link, node or risk without an availability is taken never to fail."
SHARES = {"link": "no risk or link", "node": "no risk, link or inner node", "risk": "no risk"}
MODEL_OPTIMUM = (
    "This is optimal for the model as it was given to the solver, which may have been changed."
)


def amount(net: "Network", length: float) -> str:
    """Format a length with its unit, to a precision that suits its size."""
    if net.length_name == "hops" and length % 1 == 0:
        return counted(int(length), "hop")
    figure = f"{length:,.1f}" if 1e3 <= length < 1e12 else f"{length:.5g}"
    return f"{figure.removesuffix('.0')} {net.length_unit}".strip()


def figure(value: float) -> str:
    """Format a limit or a total, with enough digits that it can be typed in again."""
    return f"{value:.12g}"


def availability(chance: float) -> str:
    """Format a probability as a percentage, with two digits after its leading nines.

    It is rounded down, so that it never shows more nines than it has.

    >>> availability(0.9999871), availability(0.9998999), availability(0.5), availability(1)
    ('99.9987%', '99.989%', '50%', '100%')
    """
    digits = 2
    if chance < 1:
        percent_down = 100 * (1 - chance)
        digits = min(12, max(2, 1 - math.floor(math.log10(percent_down))))
    shown = math.floor(100 * (chance + 1e-15) * 10**digits) / 10**digits
    return f"{shown:.{digits}f}".rstrip("0").rstrip(".") + "%"


def joined(names: Sequence[str], word: str = "and") -> str:
    """Join names as in "a, b and c"."""
    return f" {word} ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def risk_name(net: "Network", risk: str) -> str:
    """Return the name under which a risk is shown. For a disk, it includes the location."""
    if net.hazards:
        from divpath.hazards import locate_disk

        disk = locate_disk(net, risk)
        if disk is not None:
            return f"{risk} ({disk})"
    return f"risk {risk}" if risk.isdigit() else risk


def items(net: "Network", named: Mapping[str, Any], word: str = "and") -> str:
    """List the risks, links and nodes of a cut, as in "duct-4, link e7 and node Lyon"."""
    risks = named.get("risks", ())
    names = [risk_name(net, risk) if at < SHOWN_ITEMS else risk for at, risk in enumerate(risks)]
    names += [f"link {link}" for link in named.get("links", ())]
    names += [f"node {net.label(net.nodes.position(node))}" for node in named.get("nodes", ())]
    if len(names) > SHOWN_ITEMS:
        names[SHOWN_ITEMS - 1 :] = [f"{len(names) - SHOWN_ITEMS + 1:,} more"]
    return joined(names, word)


def demand_ends(query: Mapping[str, Any]) -> list[tuple[str, str]]:
    """Return the source and the target of each demand in a query; of two lists, every pair."""
    if "source" not in query:
        return [(demand["source"], demand["target"]) for demand in query.get("demands", ())]
    ends = query["source"], query["target"]
    sources, targets = ([end] if isinstance(end, str) else end for end in ends)
    return [(source, target) for source in sources for target in targets]


def overlap_words(query: Mapping[str, Any]) -> str:
    """Return what the overlap lets the paths share, as in "at most 2 items".

    It is empty if that is nothing.
    """
    overlap = query.get("overlap")
    if overlap is not None and query.get("weights"):
        return f"a weight of at most {figure(overlap)}"
    return f"at most {counted(int(overlap), 'item')}" if overlap and overlap >= 1 else ""


def headline(net: "Network", result: Mapping[str, Any]) -> str:
    """Return the answer in one line: what was found, between which nodes, and its status."""
    query, problem, status, value = (result[key] for key in ("query", "problem", "status", "value"))
    if status == "feasible" and MODEL_OPTIMUM in (result.get("notes") or ()):
        status = "optimal for your model"

    pairs = demand_ends(query)
    sources = _distinct_labels(net, [source for source, _ in pairs])
    targets = _distinct_labels(net, [target for _, target in pairs])
    word = "and" if "demands" in query else "or"
    source, target = joined(sources, word), joined(targets, word)
    between = f"from {source} to {target}"
    if "demands" in query and (min(len(sources), len(targets)) > 1 or len(sources + targets) > 4):
        between = f"for {len(pairs):,} demands"

    k = sum(demand["count"] for demand in query.get("demands", ())) or query.get("k", 2)
    kind = "path" if query.get("capacities") else "disjoint path"
    if query.get("non_crossing"):
        kind = f"non-crossing {kind}"

    if status == "unbounded":
        return f"{'No cut' if query.get('weights') else 'Any number of paths'} {between}: unbounded"
    if problem == "min_cut":
        size = "" if value is None else f" of {value:,.8g}"
        return f"A cut{size} between {source} and {target}: {status}"
    if problem == "max_paths":
        return f"{'Disjoint paths' if value is None else counted(value, kind)} {between}: {status}"
    if result.get("frontier"):
        return f"{counted(len(result['frontier']), 'best trade-off')} {between}: {status}"

    minimize = query.get("minimize")
    are_disjoint = (
        (minimize != "shared" or (value == 0 and not query.get("weights")))
        and not query.get("capacities")
        and not overlap_words(query)
        and (k > 1 or problem == "k_paths" or query["existing"])
    )
    paths = counted(k, kind if are_disjoint else "path")
    if status == "infeasible":
        has_no_path = k == 1 or minimize == "shared"
        if minimize == "shared" and query.get("weights"):
            return f"No {paths} {between} that share a finite weight: {status}"
        if overlap_words(query):
            return f"No {paths} {between} that share {overlap_words(query)}: {status}"
        if len(query.get("demands", ())) > 1:
            return f"No {'' if has_no_path else 'disjoint '}paths {between}: {status}"
        return f"{'No path' if has_no_path else f'Fewer than {paths}'} {between}: {status}"
    if value is None:
        return f"{paths} {between}: {status}"
    if minimize == "unrouted":
        return f"{k - value:,} of {paths} {between} routed: {status}"
    return f"{paths} {between}, {_cost_words(net, result)}: {status}"


def _distinct_labels(net: "Network", nodes: Sequence[str]) -> list[str]:
    return list(dict.fromkeys(net.label(net.nodes.position(node)) for node in nodes))


def _cost_words(net: "Network", result: Mapping[str, Any]) -> str:
    """Describe the value of a result's paths, in the terms of its objective."""
    from divpath.core.objective import MINIMIZED  # `divpath --help` loads no NumPy

    query, value = result["query"], result["value"]
    minimize = query.get("minimize")
    if result["problem"] == "pair":
        undiscounted = "longer" if query["discount"] == "shorter" else "shorter"
        return f"{undiscounted} + {query['alpha']:g} × {query['discount']} = {amount(net, value)}"
    if minimize == "length" and any(demand["weight"] != 1 for demand in query.get("demands", ())):
        return f"{amount(net, value)} by weight"
    if minimize == "shared" and not value:
        return f"{amount(net, sum(path['length'] for path in result['paths']))} in total"
    counts = {noun + "s": counted(value, noun) for noun in ("risk", "item")}
    if query.get("weights"):
        counts = {noun: f"{noun} of weight {value:,.8g}" for noun in counts}
    return MINIMIZED[minimize].cost_words.format(length=amount(net, value), **counts)
