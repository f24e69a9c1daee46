"""What a search has found, wherever it was stopped, as the fields of a `Result`."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from divpath.algorithms.cuts import terminal_cut
from divpath.algorithms.incumbent import Frontier
from divpath.algorithms.proofs import Cut, Proof, SearchTree
from divpath.core.arrays import Ints
from divpath.core.instance import Instance
from divpath.core.objective import Existence, LeastCut
from divpath.core.result import Path, labelled, left_out
from divpath.core.routes import nodes_of
from divpath.display.wording import joined
from divpath.methods.search import Search

Findings = dict[str, Any]


def findings(search: Search) -> Findings:
    if search.instance.query.best is None:
        return _found(search)
    return {"alternatives": []} | _found(search)


def _found(search: Search) -> Findings:
    """Return the status, the paths, the bounds and the proof that the search has reached."""
    if search.objective.counts:
        return _counted(search)
    best, instance = search.best, search.instance
    if search.refuted:
        return {"status": "infeasible", **_resting_on(instance, best.bound.proof)}
    if not best.paths:
        bounded = not isinstance(search.objective, Existence) and not isinstance(best, Frontier)
        return {"status": "unknown", "lower_bound": best.bound.value if bounded else None}
    if isinstance(best, Frontier):
        return _swept(best)
    paths = paths_of(instance, best.paths)
    if isinstance(search.objective, Existence):
        shared = sharing_and_gaps(instance, best.paths)
        return {"status": "feasible", "proof": "certificate", "paths": paths, **shared}
    bound = best.value if best.value_is_least else best.bound.value
    ranking = search.ranking
    proofs = [best.bound.proof, best.length_bound.proof]
    if ranking is not None and ranking.closed:
        proof = ranking.bound.proof
        proofs.append(
            replace(proof, key="alternatives_tree") if isinstance(proof, SearchTree) else proof
        )
    found = _resting_on(instance, *proofs)
    if instance.query.best is not None:
        others = [] if ranking is None else ranking.others()
        found["alternatives"] = [paths, *(paths_of(instance, own) for own in others)]
    found |= sharing_and_gaps(instance, best.paths)
    if search.objective.allows_sharing:
        cut = search.count.cut if len(instance.query.demands) == 1 else None
        if cut is not None and search.count.cut_size < search.k:
            found["cut"] = instance.named(cut)
    return found | {
        "status": "optimal" if best.closed else "feasible",
        "value": best.value,
        "lower_bound": math.ceil(bound) if instance.has_whole_costs else bound,
        "upper_bound": best.value,
        "paths": paths,
        "proof": found["proof"] if best.closed else None,
        "guarantee": search.guarantee,
    }


def sharing_and_gaps(instance: Instance, paths: Sequence[Ints]) -> Findings:
    """Return what the paths share, and which are left out, if the question allows either."""
    query = instance.query
    found = Findings()
    if query.objective.allows_sharing or query.overlap is not None:
        found["shared"] = instance.named(instance.shared(paths))
    if query.objective.leaves_out:
        found["unrouted"] = left_out(instance.net, query.demands, paths)
    return found


def paths_of(instance: Instance, paths: Sequence[Ints]) -> list[Path]:
    """Return the paths by their ids, in the order of the demands.

    The paths of one demand are sorted by length.
    """
    demands = instance.query.demands
    order = [at for at, demand in enumerate(demands) for _ in range(demand.count)]
    if len(demands) == 1:
        order = [0] * len(paths)
    routed = [at for at, path in enumerate(paths) if len(path)]
    named = labelled(instance.net, [paths[at] for at in routed], list(instance.query.totalled))
    ranked = zip([order[at] for at in routed], named, strict=True)
    return [path for _, path in sorted(ranked, key=lambda entry: (entry[0], entry[1].length))]


def meeting_note(instance: Instance, paths: Sequence[Ints]) -> list[str]:
    """Return a note that names the nodes at which paths meet, if the question lets them."""
    query, net = instance.query, instance.query.net
    if query.disjoint == "node" or not paths or len(paths) + len(query.existing) < 2:
        return []
    passed = net.ends.take(np.concatenate([path[1:] for path in (*paths, *query.existing)]))
    visits = [nodes_of(net, path) for path in paths]
    if query.existing:  # they count as one path
        visits.append(np.unique(np.concatenate([nodes_of(net, path) for path in query.existing])))
    met = np.unique(passed[np.bincount(np.concatenate(visits)).take(passed) > 1])
    if not len(met):
        return []
    names = [net.label(node) for node in met[:4].tolist()]
    if len(met) > 4:
        names.append(f"{len(met) - 4:,} more nodes")
    return [f'Paths meet at {joined(names)}. --disjoint node (disjoint="node") keeps them apart.']


def _resting_on(instance: Instance, *proofs: Proof) -> Findings:
    """Return the weakest kind among these proofs, with their joint certificate and their cut."""
    kinds = [proof.kind for proof in proofs]
    certificate = {key: part for p in proofs for key, part in p.certificate(instance).items()}
    cuts = [instance.named(proof.items) for proof in proofs if isinstance(proof, Cut)]
    return {
        "proof": min(kinds, key=["solver", "algorithm", "certificate"].index),
        "certificate": certificate or None,
        "cut": cuts[0] if cuts else None,
    }


def _counted(search: Search) -> Findings:
    """Return the findings of a question for the most paths or for the minimum cut."""
    count, instance = search.count, search.instance
    paths = paths_of(instance, count.paths)
    if count.unbounded:
        search.log.notes.append(
            'A path touches no risk, and disjoint="risk" lets paths share its links.'
            if instance.query.weights is None
            else "A path touches no item of finite weight."
        )
        return {"status": "unbounded", "paths": paths, "proof": "certificate"}
    if count.cut is None and not search.closed and instance.route(~instance.shareable) is None:
        count.offer_cut(terminal_cut(instance))
    cut = None if count.cut is None else instance.named(count.cut)
    upper: float | None
    if count.cut is not None and isinstance(search.objective, LeastCut):
        bound, value = count.least_cut, count.cut_size
        lower = value if search.closed else bound.value
        lower = int(lower) if instance.has_whole_costs else lower
        upper = value
    else:
        bound = count.most_paths
        value = len(paths)
        lower = value
        upper = None if bound.value == math.inf else int(bound.value)
    return _resting_on(instance, bound.proof) | {
        "status": "optimal" if search.closed else "feasible",
        "value": value,
        "lower_bound": lower,
        "upper_bound": upper,
        "paths": paths,
        "cut": cut,
        "proof": bound.proof.kind if search.closed else None,
    }


def _swept(frontier: Frontier) -> Findings:
    """Return the findings of a sweep: its Pareto frontier, and the proof if it is complete."""
    instance = frontier.instance
    ranges = frontier.alpha_ranges(frontier.objective.to_dict()["discount"])
    entries = [
        {
            "shorter": shorter,
            "longer": longer,
            "alpha": ranges.get(at),
            "paths": [path.to_dict() for path in paths_of(instance, paths)],
        }
        for at, (shorter, longer, paths) in enumerate(frontier.steps)
    ]
    if not frontier.closed:
        return {"status": "feasible", "frontier": entries}
    return {"status": "optimal", "frontier": entries, **_resting_on(instance, frontier.bound.proof)}
