"""Working and protection routes for a table of services."""

import os
from collections.abc import Iterable
from typing import Any

from divpath.batch import arguments
from divpath.batch.runner import Progress, Study, digest, run
from divpath.core import items
from divpath.core.arguments import flag, require_network
from divpath.core.demand import Avoid, Demand, Limits, limits_of, restrictions
from divpath.core.errors import InputError
from divpath.core.item_values import ItemValues, empty_cell_notes, record, weights_of
from divpath.core.network import Network
from divpath.core.objective import Length
from divpath.core.query import Disjoint, Query
from divpath.hazards.disks import Disks
from divpath.io.demands import Service, read_demands
from divpath.io.files import PathLike
from divpath.planning.services.planner import Planner
from divpath.planning.services.report import ServiceReport, recorded_warnings
from divpath.planning.services.rows import COLUMNS, is_settled

CAPACITY = "Each service is routed by itself: services do not compete for capacity."


def plan(
    net: Network,
    demands: PathLike | Iterable[Demand],
    *,
    disks: float | None = None,
    clearance: float | None = None,
    disjoint: Disjoint = "link",
    ignore_unavoidable: bool = False,
    avoid: Avoid = (),
    limits: Limits | None = None,
    weights: ItemValues | None = None,
    solver: str | None = None,
    time_limit: float | None = None,
    prove: bool = False,
    workers: int | None = 1,
    scheduler: str | None = None,
    output: PathLike | None = None,
    progress: Progress | None = None,
) -> ServiceReport:
    """Give each service its shortest disjoint routes, or else those that share least.

    Services do not compete for capacity: each is routed as if it were alone.

    Parameters
    ----------
    net
        The network.
    demands
        A table of services, or a list of `Demand`. A service gets two routes, unless its row gives
        another count or its demand a greater one.
    disks
        The radius of disk failures, which spare the ends of the service in hand.
    clearance
        How far the disks' centres stay from those ends. Three radii by default.
    disjoint
        What routes may not share besides risks: links, nodes too, or nothing else ("risk").
    ignore_unavoidable
        Set aside, for each service, the risks that its routes cannot avoid.
    avoid, limits
        As in `disjoint_paths`. They hold for every service, besides its own.
    weights
        As in `disjoint_paths`: what each item counts for, where routes must share.
    solver
        The engine for the services that need an integer program.
    time_limit
        Seconds for each service.
    prove
        Go on until each answer has a certificate, or time runs out.
    workers
        How many processes to use. None means one for each core.
    scheduler
        The address of a Dask cluster to use instead.
    output
        A ``.jsonl`` or ``.csv`` file that keeps the rows as they come, and from which a plan that
        was interrupted resumes. `ServiceReport.write` writes tables for people.
    progress
        A function that is called with the number of services done, and their total.

    Returns
    -------
    ServiceReport
        One row a service. Each answer has passed the checker.

    Raises
    ------
    InputError
        If an argument is wrong, or a service names something that the network lacks.

    Examples
    --------
    >>> import divpath
    >>> plan(divpath.read("example:fibre-plan"), "example:fibre-plan")
    <ServiceReport: 7 of 10 services diverse>
    """
    require_network(net)
    arguments.require_solving(solver, time_limit)
    arguments.require_disks(disks, clearance)
    with recorded_warnings() as warnings:
        services, notes = _services(net, demands)
    everywhere = items.find(net, avoid, "avoid"), limits_of(net, limits)
    asked = []
    for service in services:
        try:
            query = Query.of(net, "disjoint_paths", service.demands(2), Length(), disjoint=disjoint)
        except InputError as error:
            raise InputError(f"service {service.id}: {error}") from None
        asked.append([service.id, query.to_dict()])
    common = {
        "disjoint": disjoint,
        "ignore_unavoidable": flag("ignore_unavoidable", ignore_unavoidable),
        "prove": flag("prove", prove),
    }
    settings: dict[str, Any] = {
        "network": digest(net.to_dict()),
        "question": [asked, restrictions(net, *everywhere), common, disks, clearance],
    }
    if (values := weights_of(net, weights)) is not None:
        settings["weights"] = record(net, values)
    failures = None if disks is None else Disks(net, disks, clearance)
    work = Planner(net, failures, *everywhere, common | {"solver": solver}, time_limit, weights)
    study = Study("plan", settings, COLUMNS, work, services, is_settled)
    rows = run(study, workers=workers, scheduler=scheduler, output=output, progress=progress)
    notes += [*empty_cell_notes(net, weights, "weights"), CAPACITY]
    if failures:
        notes.append(failures.note("the service's ends"))
    return ServiceReport(net, "plan", disjoint, rows, notes, warnings, failures)


def _services(
    net: Network, demands: PathLike | Iterable[Demand]
) -> tuple[list[Service], list[str]]:
    if isinstance(demands, str | os.PathLike):
        services, summary = read_demands(demands, net)
        return services, [summary]
    numbered = enumerate(Query.demands_in(demands), 1)
    services = [Service(str(at), demand, counted=demand.count > 1) for at, demand in numbered]
    return services, []
