"""One call of a public question: from its query to a checked result."""

import math
import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from divpath.algorithms.ranking import Ranking
from divpath.backends import require_solver
from divpath.certificates import verify
from divpath.certificates.alternatives import PartlyChecked
from divpath.certificates.limits import TooLarge
from divpath.core.arguments import flag, seconds
from divpath.core.errors import InputError, InputWarning, NotApplicableError, quoted, require_choice
from divpath.core.faces import drawn_plane
from divpath.core.instance import Instance
from divpath.core.network import Network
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
from divpath.runtime.deadline import Attempt, Deadline

CHECK_SECONDS = 2.0  # The check of a proof may run this long past the time limit.
LIST_SECONDS = 0.4  # The check of a list of the best answers may run this long past it.
UNPROVED = "No certificate was found in time, or within the size that the checker takes."
OTHERS_UNKNOWN = "The time ran out, so there may be better alternatives than these."
NOT_CERTIFIABLE = (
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
    """Check the keywords that say how to solve, and collect them."""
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
    """Solve the query, and return the checked result.

    ``polish`` may improve the paths without changing their value, for example by shortening them.
    The keywords in ``recorded`` are added to the result's record of the query.
    """
    method = settings.own_method or registry.find(query.problem, settings.method)
    if query.best is not None:
        require_choice("with best, the method", settings.method, alternatives.METHODS)
    allowed = deadline.current().remaining
    clock = Deadline(allowed if settings.time_limit is None else min(allowed, settings.time_limit))
    with mindful_of(clock):
        with Attempt() as posing:
            kind = Search if settings.own_method is None else own.CheckedSearch
            search = kind(Instance.of(query, clock), settings)
        if not posing.finished:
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
    """Find the answer, then its certificate and its alternatives.

    Return None if all of that has finished, and otherwise the reason why it has not.
    """
    prove, notes = search.settings.prove, search.log.notes
    try:
        with Attempt() as solving:
            _run(search, method)
            if polish:
                polish(search)
        if not solving.finished:
            return "time_limit"
        with Attempt():  # the answer stands without these
            if search.closed and (method is None or prove):
                auto.certify(search)
                search.settle_claims()
            obstacles.explain(search, found)
        with Attempt() as ranking:
            _rank(search)
    except NotApplicableError as refusal:
        if search.log.method != "ilp" or method is not None:
            raise
        notes.append(f"The gap is left open: {refusal}")
        return "size_limit"
    if not ranking.finished:
        notes.append(OTHERS_UNKNOWN)
        return "time_limit"
    certified = search.certified and (search.ranking is None or search.ranking.certified)
    if prove and search.closed and not certified:
        notes.append(UNPROVED if _can_be_certified(search.instance.query) else NOT_CERTIFIABLE)
        return "size_limit" if search.instance.deadline.remaining else "time_limit"
    return None


def _can_be_certified(query: Query) -> bool:
    """Return whether a certificate exists for every answer, given time and space."""
    return query.capacities is None and (query.weights is None or query.weights.max() < math.inf)


def _rank(search: Search) -> None:
    """Find the next best answers, if ``best`` asks for more than one."""
    size = search.instance.query.best
    if size is not None and size > 1 and search.best.paths:
        search.ranking = Ranking(search.instance, size)
        search.ranking.offer(search.best.paths)
        alternatives.rank(search, search.ranking)


def _run(search: Search, method: registry.Method | None) -> None:
    """Run the method that the user chose, or ``auto`` if that is None."""
    instance, notes = search.instance, search.log.notes
    if instance.rotation is not None and instance.net.derived(drawn_plane) is None:
        notes.append("Links cross in the drawing. Only crossings at nodes are ruled out.")
    if method is None:
        return auto.solve(search)
    method.require(instance)
    notes_before = len(notes)
    try:
        if not search.closed:
            method.run(search)
    finally:
        search.settle_claims()
    feature = search.objective.feature
    is_unexplained = search.best.paths and not search.closed and len(notes) == notes_before
    if search.settings.own_method is None and feature in ("length", "risks") and is_unexplained:
        notes.append(f'{quoted(method.name)} does not minimise {feature}; "auto" does.')
    return None


def checked(search: Search, found: Findings, stopped: Any = None, **recorded: Any) -> Result:
    """Build the result from these findings, and return it once it has passed the checker."""
    instance = search.instance
    settings = search.settings
    log = search.log
    net = instance.query.asked_net
    found = instance.query.as_asked(found)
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
    if not found.get("paths") or instance.query.question.seeks_cut:
        paths = []
    misreads = answer_warnings(net, paths)
    if not paths:
        hazards += direction_notes(instance.query.net, instance.query.demands)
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
    verified = _verified(net, result, settings.prove, instance.deadline)
    return replace(verified, seconds=instance.deadline.elapsed)


def _verified(net: Network, result: Result, prove: bool, clock: Deadline) -> Result:
    """Check the result, and return what has been checked.

    If a proof is too large or takes too long to check, it is dropped, and the result no longer
    claims a certificate. A list of alternatives is cut short in the same way. The paths and the cut
    are always checked.
    """
    answers, is_checked = result.alternatives, False
    grace = LIST_SECONDS if answers and len(answers) > 1 else CHECK_SECONDS
    with Attempt(), deadline.within(Deadline(clock.remaining + grace)):
        try:
            verify(net, result)
            is_checked = True
        except PartlyChecked as partly:
            notes = list(dict.fromkeys([*result.notes, OTHERS_UNKNOWN]))
            answers = answers and answers[: partly.count]
            result = replace(result, notes=notes, stopped="time_limit")
        except TooLarge:
            pass
    if is_checked:
        return result
    trees = ("tree", "length_tree", "alternatives_tree", "cores", "conflicts", "multipliers")
    rest: Any = {k: v for k, v in (result.certificate or {}).items() if k not in trees}
    proof: Any = None if result.proof is None else "algorithm"
    result = replace(result, certificate=rest or None, proof=proof)
    if prove:
        stopped = result.stopped or "size_limit"
        result = replace(result, notes=[*result.notes, UNPROVED], stopped=stopped)
    unchecked = result
    if answers is not None and answers is not result.alternatives:  # those have been checked
        unchecked = replace(result, alternatives=answers[:1])
    with deadline.within(Deadline()):
        verify(net, unchecked)
    return replace(result, alternatives=answers)
