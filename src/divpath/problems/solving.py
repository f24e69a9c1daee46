"""One call of a public question: from its query to a checked result."""

import math
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from divpath.algorithms.ranking import Ranking
from divpath.backends import require_solver
from divpath.certificates import verify
from divpath.certificates.limits import TooLarge
from divpath.core.arguments import flag, seconds
from divpath.core.errors import InputError, InputWarning, NotApplicableError, quoted, require_choice
from divpath.core.faces import drawn_plane
from divpath.core.instance import Instance
from divpath.core.origin import what_was_read
from divpath.core.query import Query
from divpath.core.result import Result
from divpath.methods import alternatives, auto, own, programs, registry
from divpath.methods.method import MethodChoice
from divpath.methods.search import Search, Settings
from divpath.problems import obstacles
from divpath.problems.findings import Findings, findings, meeting_note
from divpath.problems.misreads import answer_warnings, direction_notes
from divpath.runtime import deadline
from divpath.runtime.compiled import mindful_of
from divpath.runtime.deadline import Deadline, OutOfTime

CHECK_SECONDS = 2.0  # past the time limit, after which a tree is dropped unchecked
UNPROVED = "No certificate was found in time, or within the size that the checker takes."
NO_KIND = (
    "No certificate was found: under capacities or infinite weights, some answers have none. "
    "divpath export --prove proves the integer program."
)


def settings_of(
    method: MethodChoice,
    solver: str | None,
    time_limit: object,
    prove: object,
    formulation: str | None,
    subroutine: str = "queue",
) -> Settings:
    require_solver(solver)
    own_method = None if isinstance(method, str) else own.method_of(method)
    name = str(method) if own_method is None else own.name_of(own_method)
    if formulation is not None and name not in ("auto", "ilp"):
        raise InputError(f'a formulation is for the methods "ilp" and "auto", not {quoted(name)}.')
    limit = seconds("time_limit", time_limit)
    return Settings(name, solver, limit, flag("prove", prove), formulation, subroutine, own_method)


def answer(
    query: Query,
    settings: Settings,
    polish: Callable[[Search], None] | None = None,
    **recorded: Any,
) -> Result:
    """``polish`` improves an answer in ways that its value does not show."""
    method = settings.own_method or registry.find(query.problem, settings.method)
    if query.best is not None:
        require_choice("with best, the method", settings.method, alternatives.METHODS)
    allowed = deadline.current().remaining
    clock = Deadline(allowed if settings.time_limit is None else min(allowed, settings.time_limit))
    with mindful_of(clock):
        try:
            kind = Search if settings.own_method is None else own.CheckedSearch
            search = kind(Instance.of(query, clock), settings)
        except OutOfTime:
            search = Search(Instance(query.net, query, deadline=clock), settings)
            return checked(search, {"status": "unknown"}, "time_limit", **recorded)
        found = Findings()
        programs.require_formulation(search.instance, settings.formulation)
        try:
            stopped = _solve(search, method, polish, found)
        except KeyboardInterrupt as interrupt:
            vars(interrupt)["result"] = checked(search, findings(search), "interrupt", **recorded)
            raise
        return checked(search, findings(search) | found, stopped, **recorded)


def _solve(
    search: Search,
    method: registry.Method | None,
    polish: Callable[[Search], None] | None,
    found: Findings,
) -> str | None:
    """Return why the search was stopped, if it was."""
    prove = search.settings.prove
    try:
        _run(search, method)
        if polish:
            polish(search)
    except OutOfTime:
        return "time_limit"
    except NotApplicableError as refusal:
        if search.log.method != "ilp" or method is not None:
            raise
        search.log.notes.append(f"The gap is left open: {refusal}")
        return "size_limit"
    with suppress(OutOfTime):  # the answer stands without these
        if search.closed and (method is None or prove):
            auto.certify(search)
            search.settle_claims()
        obstacles.explain(search, found)
    try:
        _rank(search)
    except OutOfTime:
        search.log.notes.append("The time ran out, so there may be better alternatives than these.")
        return "time_limit"
    if prove and search.closed and not search.certified:
        search.log.notes.append(UNPROVED if _has_a_kind(search.instance.query) else NO_KIND)
        return "size_limit" if search.instance.deadline.remaining else "time_limit"
    return None


def _has_a_kind(query: Query) -> bool:
    """Whether a certificate exists for every answer, given time and space."""
    return query.capacities is None and (query.weights is None or query.weights.max() < math.inf)


def _rank(search: Search) -> None:
    size = search.instance.query.best
    if size is not None and size > 1 and search.best.paths:
        search.ranking = Ranking(search.instance, size)
        search.ranking.offer(search.best.paths)
        alternatives.rank(search, search.ranking)


def _run(search: Search, method: registry.Method | None) -> None:
    instance, notes = search.instance, search.log.notes
    if instance.rotation is not None and instance.net.derived(drawn_plane) is None:
        notes.append("Links cross in the drawing. Only crossings at nodes are ruled out.")
    if method is None:
        return auto.solve(search)
    method.require(instance)
    said = len(notes)
    try:
        if not search.closed:
            method.run(search)
    finally:
        search.settle_claims()
    feature, left_open = search.objective.feature, search.best.paths and not search.closed
    is_ours = search.settings.own_method is None
    if is_ours and feature in ("length", "risks") and left_open and len(notes) == said:
        notes.append(f'{quoted(method.name)} does not minimise {feature}; "auto" does.')
    return None


def checked(search: Search, found: Findings, stopped: Any = None, **recorded: Any) -> Result:
    """The result with these findings, once it has passed the checker."""
    instance, settings, log = search.instance, search.settings, search.log
    net, found = instance.query.asked_net, instance.query.as_asked(found)
    query: Any = {
        **instance.query.to_dict(),
        **recorded,
        **{key: getattr(settings, key) for key in ("method", "solver", "time_limit", "prove")},
        **({"formulation": settings.formulation} if settings.formulation else {}),
        "network": {
            "name": net.name,
            "length": net.length_name,
            "unit": net.length_unit,
            "read_options": dict(net.read_options),
            "hazards": list(map(dict, net.hazards)),
            "read": what_was_read(net),
        },
    }
    hazards = [str(hazard["note"]) for hazard in net.hazards if "note" in hazard]
    paths = search.count.paths if search.objective.counts else search.best.paths
    paths = [path for path in paths if len(path)]
    paths = paths if found.get("paths") and not instance.query.question.seeks_cut else []
    misreads = answer_warnings(net, paths)
    hazards += direction_notes(instance.query.net, () if paths else instance.query.demands)
    for text in misreads:
        warnings.warn(text, InputWarning, stacklevel=4)
    result = Result(
        problem=instance.query.problem,
        query=query,
        method=log.method if settings.method == "auto" else settings.method,
        solver=log.engine,
        ignored_risks=net.risks.take(instance.ignored),
        notes=[
            *net.warnings,
            *misreads,
            *instance.query.notes,
            *hazards,
            *log.notes,
            *meeting_note(instance, paths),
        ],
        stopped=stopped,
        _net=net,
        _warnings=(*net.warnings, *misreads),
        **found,
    )
    try:
        with deadline.within(Deadline(instance.deadline.remaining + CHECK_SECONDS)):
            verify(net, result)
    except (TooLarge, OutOfTime):
        trees = ("tree", "length_tree", "alternatives_tree", "cores", "conflicts", "multipliers")
        rest: Any = {k: v for k, v in (result.certificate or {}).items() if k not in trees}
        result = replace(result, certificate=rest or None, proof=result.proof and "algorithm")
        if settings.prove:
            result = replace(result, notes=[*result.notes, UNPROVED], stopped="size_limit")
        with deadline.within(Deadline()):
            verify(net, result)
    return replace(result, seconds=instance.deadline.elapsed)
