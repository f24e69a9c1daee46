"""`assess`, over a table of routes in service."""

from dataclasses import dataclass
from typing import Any

from divpath.batch import arguments
from divpath.batch.journal import Row
from divpath.batch.runner import Study, digest, run
from divpath.core.network import Network
from divpath.core.query import Disjoint
from divpath.core.result import labelled
from divpath.core.routes import nodes_of, turned
from divpath.hazards.disks import Disks
from divpath.io.files import PathLike
from divpath.io.routes import InService, read_routes
from divpath.planning.disks import disks_among
from divpath.planning.services.report import ServiceReport, recorded_warnings
from divpath.planning.services.rows import COLUMNS, is_settled
from divpath.problems.assess import assess, inexact, remedy


def assess_table(
    net: Network,
    routes: PathLike | list[InService],
    *,
    disks: float | None = None,
    clearance: float | None = None,
    disjoint: Disjoint = "link",
    ignore_unavoidable: bool = False,
    solver: str | None = None,
    time_limit: float | None = None,
    **running: Any,
) -> ServiceReport:
    """Assess the routes of each service in a table. The keywords are those of `plan`."""
    arguments.require_solving(solver, time_limit)
    arguments.require_disks(disks, clearance)
    with recorded_warnings() as warnings:
        services, read = (routes, "") if isinstance(routes, list) else read_routes(routes, net)
    listed = [[s.id, [route.tolist() for route in s.routes], s.must_be_diverse] for s in services]
    question = [listed, disks, clearance, disjoint, ignore_unavoidable]
    failures = None if disks is None else Disks(net, disks, clearance)
    keywords = {"disjoint": disjoint, "ignore_unavoidable": ignore_unavoidable}
    work = _Assessor(net, failures, keywords | {"solver": solver, "time_limit": time_limit})
    settings = {"network": digest(net.to_dict()), "question": question}
    rows = run(Study("assess", settings, COLUMNS, work, services, is_settled), **running)
    notes = [read] if read else []
    if failures:
        notes.append(failures.note("the service's ends"))
    return ServiceReport(net, "assess", disjoint, rows, notes, warnings, failures)


@dataclass(frozen=True)
class _Assessor:
    """Turns a service's routes into its row."""

    net: Network
    disks: Disks | None
    keywords: dict[str, Any]

    def __call__(self, service: InService) -> Row:
        """Assess the routes of one service, and return its row."""
        net = self.net
        routes = service.routes
        promised = service.must_be_diverse
        row = {
            "service": service.id,
            "must_be_diverse": len(routes) > 1 if promised is None else promised,
        }
        if not routes:
            return row | {"verdict": "no route", "why": "No route is listed."}
        ends = [nodes_of(net, route)[[0, -1]].tolist() for route in routes]
        if not net.directed and ends[0][0] not in ends[-1] and ends[0][1] in ends[-1]:
            routes = [turned(routes[0]), *routes[1:]]  # so that the common end is the source
        if self.disks is not None:
            net = self.disks.protecting(list(dict.fromkeys(end for pair in ends for end in pair)))
        found = assess(net, labelled(net, routes), **self.keywords)  # type: ignore[arg-type]
        best = found.alternative
        targets = [path.nodes[-1] for path in found.paths]
        verdict = "diverse" if found.diverse else "shared"
        why = remedy(found)
        if len(routes) == 1 and promised:
            verdict, why = "unprotected", "It should be protected, but only one route is listed."
        elif len(routes) == 1:
            verdict = "single route"
        return {
            **{key: value for key, value in found.to_dict().items() if key in COLUMNS},
            **row,
            "source": found.paths[0].nodes[0],
            "target": targets[0],
            "second_target": next((end for end in targets if end != targets[0]), None),
            "verdict": verdict,
            "why": f"{why} {inexact(found)}".strip(),
            "status": best.status,
            "proof": best.proof,
            "ignored_risks": best.ignored_risks,
            "better_paths": [] if found.diverse else [path.to_dict() for path in best.paths],
            "disks": disks_among(net, found._named_risks),
        }
