"""How well each pair of a network's nodes is protected, and what is to blame where it is not."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import combinations, permutations
from typing import Any

from divpath.core import reach
from divpath.core.arguments import flag, require_network
from divpath.core.arrays import ints
from divpath.core.errors import InputError, InputWarning, quoted, require_choice
from divpath.core.instance import pose
from divpath.core.network import Network
from divpath.core.query import DISJOINTNESS, Disjoint
from divpath.hazards.disks import Disks
from divpath.io.files import PathLike
from divpath.planning.audits.report import COLUMNS, is_settled
from divpath.planning.audits.report import AuditReport as AuditReport
from divpath.planning.audits.wording import culprit_name as culprit_name
from divpath.planning.audits.wording import link_ends
from divpath.planning.services.report import disks_among
from divpath.problems.max_paths import max_paths
from divpath.running import arguments
from divpath.running.journal import Row
from divpath.running.runner import Progress, Study, digest, run
from divpath.runtime.deadline import Deadline

MOST_PAIRS = 5_000_000
SAMPLE = 20  # pairs whose disks are looked at for signs of a wrong unit


def audit(
    net: Network,
    demands: Iterable[tuple[object, object]] | None = None,
    *,
    disks: float | None = None,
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
        The radius of disk failures, which spare the two nodes of the pair in hand.
    clearance
        How far the disks' centres stay from those two nodes. Three radii by default.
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
    arguments.require_disks(disks, clearance)
    require_choice("disjoint", disjoint, DISJOINTNESS)
    ignore = flag("ignore_unavoidable", ignore_unavoidable)
    pairs = _all_pairs(net) if demands is None else _listed_pairs(net, demands)
    if not pairs:
        raise InputError("there is no pair of nodes to audit.")
    settings = {
        "network": digest(net.to_dict()),
        "question": [demands is None or pairs, disks, clearance, disjoint, ignore],
    }
    failures = None if disks is None else Disks(net, disks, clearance)
    if failures is not None:
        _warn_of_units(failures, pairs)
    work = _Work(net, failures, disjoint, ignore, solver, time_limit, flag("routes", routes))
    columns, settled = (
        (COLUMNS | {"routes": dict}, _has_routes) if routes else (COLUMNS, is_settled)
    )
    study = Study("audit", settings, columns, work, pairs, settled)
    rows = run(study, workers=workers, scheduler=scheduler, output=output, progress=progress)
    notes = [str(hazard["note"]) for hazard in net.hazards]
    if failures is not None:
        notes.append(failures.note("the pair's nodes"))
    return AuditReport(net, rows, notes)


def _has_routes(row: Row) -> bool:
    return is_settled(row) and row["routes"] is not None


def _warn_of_units(disks: Disks, pairs: list[tuple[int, int]]) -> None:
    """This also finds the disks that all pairs share, so the workers need not."""
    found = (disks.sparing(pair).warnings for pair in pairs[:: len(pairs) // SAMPLE + 1])
    for warning in max(found, key=len)[len(disks.net.warnings) :]:
        warnings.warn(warning, InputWarning, stacklevel=3)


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
class _Work:
    net: Network
    disks: Disks | None
    disjoint: Disjoint
    ignore_unavoidable: bool
    solver: str | None
    time_limit: float | None
    routes: bool

    def __call__(self, pair: tuple[int, int]) -> Row:
        net, (s, t) = self.net, self.net.nodes.take(ints(pair))
        if self.disks is not None:
            net = self.disks.sparing(pair)
        result = max_paths(
            *(net, s, t),
            shorten=self.routes,
            disjoint=self.disjoint,
            ignore_unavoidable=self.ignore_unavoidable,
            solver=self.solver,
            time_limit=self.time_limit,
        )
        instance = pose(net, *(net.nodes[end] for end in pair), disjoint=self.disjoint)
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
        if self.routes:
            row["routes"] = {
                "paths": [path.to_dict() for path in result.paths],
                "single_points": blamed,
                "disks": disks_among(net, blamed["risks"]),
            }
        return row

    def _lasting_name(self, net: Network, risk: str) -> str:
        """Each pair numbers its own disks, so a disk goes by the links that it hits."""
        if risk in self.net.risks:
            return risk
        hit = set(net.risk_sets.row(net.risks.position(risk)).tolist())
        ends = {int(node) for link in hit for node in net.ends[2 * link : 2 * link + 2]}
        at = {node: set(net.links_at.row(node).tolist()) for node in sorted(ends)}
        nodes = [node for node, links in at.items() if len(links) > 1 and links <= hit]
        others = sorted(hit.difference(*(at[node] for node in nodes)))
        parts = [
            "all links of " * bool(nodes) + ", ".join(map(net.label, nodes)),
            ", ".join(link_ends(net, link) for link in others),
        ]
        return "disk on " + "; ".join(filter(None, parts))
