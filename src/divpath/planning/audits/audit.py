"""How well each pair of a network's nodes is protected, and what is to blame where it is not."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, permutations, product
from typing import Any

import numpy as np

from divpath.algorithms.shortest import distances
from divpath.batch import arguments
from divpath.batch.journal import Row
from divpath.batch.runner import Progress, Study, digest, run
from divpath.core import reach
from divpath.core.arguments import flag, real, require_network
from divpath.core.arrays import ints
from divpath.core.errors import InputError, InputWarning, quoted, require_choice
from divpath.core.instance import pose
from divpath.core.network import Network
from divpath.core.query import DISJOINTNESS, Disjoint
from divpath.hazards.disks import DEFAULT_CLEARANCE, Disks
from divpath.io.files import PathLike
from divpath.planning.audits.report import COLUMNS, LENGTHS, is_settled
from divpath.planning.audits.report import AuditReport as AuditReport
from divpath.planning.audits.wording import link_ends
from divpath.planning.disks import disks_among
from divpath.problems.max_paths import max_paths
from divpath.runtime.deadline import Deadline

MOST_PAIRS = 5_000_000
SAMPLE = 20  # pairs whose disks are looked at for signs of a wrong unit, and for what is shielded
GROWS = (
    "The clearance grows with the radius, so larger disks may leave fewer pairs unprotected. "
    "To compare radii, give several at once, as in --disks 100,200: they get one clearance."
)


def audit(
    net: Network,
    demands: Iterable[tuple[object, object]] | None = None,
    *,
    disks: float | Sequence[float] | None = None,
    clearance: float | None = None,
    disjoint: Disjoint = "link",
    ignore_unavoidable: bool = False,
    solver: str | None = None,
    time_limit: float | None = None,
    workers: int | None = 1,
    scheduler: str | None = None,
    output: PathLike | None = None,
    progress: Progress | None = None,
    routes: bool = False,
    non_crossing: bool = False,
    lengths: bool = False,
) -> AuditReport:
    """Count the disjoint paths of each pair of nodes, and find what leaves pairs unprotected.

    Parameters
    ----------
    net
        The network.
    demands
        The (source, target) pairs, by id or label. By default all pairs, which are ordered if
        the network is directed.
    disks
        The radius of disk failures, which spare the two nodes of the pair in hand. With several
        radii, each pair has a row for each, with its ``radius`` and with lengths.
    clearance
        How far the disks' centres stay from those two nodes. By default, three times the largest
        radius.
    disjoint
        What paths may not share besides risks: links, nodes too, or nothing else ("risk").
    ignore_unavoidable
        Set aside, for each pair, the risks that all its paths pass.
    solver
        The engine for the pairs that need an integer program.
    time_limit
        Seconds for each pair. A pair that runs out is undecided.
    workers
        How many processes to use. None means one for each core.
    scheduler
        The address of a Dask cluster to use instead.
    output
        A ``.csv`` or ``.jsonl`` file for the rows. An audit that was interrupted resumes from it.
    progress
        A function that is called with the number of pairs done, and their total.
    routes
        Keep each pair's paths, shortened, in the row's ``routes``, for `AuditReport.write_html`.
    non_crossing
        No two paths of a pair may cross in the network's drawing.
    lengths
        Shorten each pair's paths, and give their ``lengths``, the length of the ``shortest`` path
        of all, and the ``stretch``: the mean of the former over the latter.

    Returns
    -------
    AuditReport
        One row a pair. Each count is that of `max_paths`, and is checked like it.

    Raises
    ------
    InputError
        If an argument is wrong, a demand names no node, or ``output`` holds another study's rows.

    Examples
    --------
    >>> import divpath
    >>> report = audit(divpath.read("topohub:sndlib/abilene"))
    >>> report, report.culprits[0]["pairs"]
    (<AuditReport: 11 of 66 pairs unprotected>, 11)
    """
    require_network(net)
    arguments.require_solving(solver, time_limit)
    radii = _radii(disks, clearance)
    several = len(radii) > 1
    clearance_grows = clearance is None and not several
    if several and clearance is None:
        clearance = DEFAULT_CLEARANCE * radii[-1]
    require_choice("disjoint", disjoint, DISJOINTNESS)
    ignore = flag("ignore_unavoidable", ignore_unavoidable)
    pairs = _all_pairs(net) if demands is None else _listed_pairs(net, demands)
    if not pairs:
        raise InputError("there is no pair of nodes to audit.")
    question = [
        demands is None or pairs,
        radii if several else radii[0],
        clearance,
        disjoint,
        ignore,
    ]
    if flag("non_crossing", non_crossing):
        question.append("non-crossing")
    failures = {radius: Disks(net, radius, clearance) for radius in radii if radius is not None}
    notes = [str(hazard["note"]) for hazard in net.hazards]
    for of_one_radius in failures.values():
        notes.append(_surveyed(of_one_radius, pairs))
    if failures and clearance_grows:
        notes.append(GROWS)
    if non_crossing:
        notes.append("A pair's paths do not cross.")
    wanted: dict[str, type] = {"radius": float} if several else {}  # the further columns
    if flag("lengths", lengths) or several:
        wanted |= LENGTHS
    if flag("routes", routes):
        wanted["routes"] = dict
    asked = {"disjoint": disjoint, "ignore_unavoidable": ignore, "non_crossing": non_crossing}
    work = _AuditWork(
        net, failures, asked | {"solver": solver, "time_limit": time_limit}, set(wanted)
    )

    def settled(row: Row) -> bool:
        return is_settled(row) and all(
            row[k] is not None for k in wanted.keys() & {"lengths", "routes"}
        )

    settings = {"network": digest(net.to_dict()), "question": question}
    study = Study("audit", settings, COLUMNS | wanted, work, list(product(radii, pairs)), settled)
    rows = run(study, workers=workers, scheduler=scheduler, output=output, progress=progress)
    return AuditReport(net, rows, notes, list(failures.values()))


def _radii(disks: Any, clearance: float | None) -> list[Any]:
    """Return the distinct radii in rising order, or [None] if there are no disks."""
    is_list = isinstance(disks, list | tuple | range | np.ndarray)
    radii = list(disks) if is_list else [disks]
    for radius in radii or [0]:  # an empty list is refused as a radius of 0 is
        arguments.require_disks(radius, clearance)
    if is_list:
        return sorted({real("a radius", radius, 0, 1e100, "a number") for radius in radii})
    return radii


def _surveyed(disks: Disks, pairs: list[tuple[int, int]]) -> str:
    """Describe the disks, and warn of a wrong unit.

    This also finds the disks that all pairs share, so the workers need not.
    """
    net = disks.net
    note = disks.note("the pair's nodes")
    samples = [disks.protecting(pair) for pair in pairs[:: len(pairs) // SAMPLE + 1]]
    for warning in max((sample.warnings for sample in samples), key=len)[len(net.warnings) :]:
        warnings.warn(warning, InputWarning, stacklevel=3)
    if not disks.clearance:
        return note
    listed = len(net.risk_sets.members)
    hit = np.mean([len(np.unique(sample.risk_sets.members[listed:])) for sample in samples])
    shielded = 1 - hit / max(1, len(net.links))
    return f"{note} That shields about {shielded:.0%} of the links."


def _all_pairs(net: Network) -> list[tuple[int, int]]:
    nodes = len(net.nodes)
    if (count := nodes * (nodes - 1) // (1 if net.directed else 2)) > MOST_PAIRS:
        raise InputError(f"{count:,} pairs are too many to audit. List some (--demands FILE).")
    return list(permutations(range(nodes), 2) if net.directed else combinations(range(nodes), 2))


def _listed_pairs(net: Network, demands: Iterable[Any]) -> list[tuple[int, int]]:
    pairs = []
    for number, demand in enumerate(demands, 1):
        try:
            if not isinstance(demand, tuple | list) or len(demand) != 2:
                raise InputError(f"{quoted(demand)} is not a source and a target.")
            posed = pose(net, *map(str, demand))
        except InputError as error:
            raise InputError(f"demand {number}: {error}") from None
        pairs.append((posed.source, posed.target))
    return pairs


@dataclass(frozen=True)
class _AuditWork:
    net: Network
    disks: dict[float, Disks]
    keywords: dict[str, Any]
    wanted: set[str]  # the columns beyond the usual

    def __call__(self, task: tuple[float | None, tuple[int, int]]) -> Row:
        """Audit one pair of nodes at one radius, and return its row."""
        radius, pair = task
        net = self.net if radius is None else self.disks[radius].protecting(pair)
        s, t = net.nodes.take(ints(pair))
        result = max_paths(net, s, t, shorten=bool(self.wanted), **self.keywords)
        instance = pose(net, s, t, disjoint=self.keywords["disjoint"])
        instance = replace(instance, ignored=net.risks.positions(result.ignored_risks))
        alone = reach.separators(net, *pair, instance.all_items, Deadline())
        blamed = instance.named(ints(list(alone) if result.value == 1 else []))
        row = {
            "source": s,
            "target": t,
            "paths": result.value,
            "upper_bound": result.upper_bound,
            "status": result.status,
            "proof": result.proof,
            **blamed,
            "risks": [self._lasting_name(net, risk) for risk in blamed["risks"]],
            "ignored_risks": [self._lasting_name(net, risk) for risk in result.ignored_risks],
        }
        if "radius" in self.wanted:
            row["radius"] = radius
        if "lengths" in self.wanted:
            row["lengths"] = lengths = sorted(path.length for path in result.paths)
            if lengths:
                least = float(distances(net.outgoing, np.array(net.lengths), pair[0])[pair[1]])
                row["shortest"] = least
                row["stretch"] = sum(lengths) / len(lengths) / least if least else None
        if "routes" in self.wanted:
            row["routes"] = {
                "paths": [path.to_dict() for path in result.paths],
                "single_points": blamed,
                "disks": disks_among(net, blamed["risks"]),
            }
        return row

    def _lasting_name(self, net: Network, risk: str) -> str:
        """Name a disk by the links that it hits, because each pair numbers its own disks."""
        if risk in self.net.risks:
            return risk
        hit = set(net.risk_sets.row(net.risks.position(risk)).tolist())
        ends = {int(node) for link in hit for node in net.ends[2 * link : 2 * link + 2]}
        at = {node: set(net.links_at.row(node).tolist()) for node in sorted(ends)}
        nodes = [node for node, links in at.items() if len(links) > 1 and links <= hit]
        others = sorted(hit.difference(*(at[node] for node in nodes)))
        parts = []
        if nodes:
            parts.append("all links of " + ", ".join(map(net.label, nodes)))
        if others:
            parts.append(", ".join(link_ends(net, link) for link in others))
        return "disk on " + "; ".join(parts)
