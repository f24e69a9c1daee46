"""Cross-check a reduction: solve both sides apart, and map each solution across."""

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import pairwise, starmap
from random import Random
from typing import Any

import divpath
from divpath.core.arguments import flag, require_network, seconds
from divpath.core.errors import InputError, NotApplicableError, VerificationError, quoted
from divpath.core.network import Network
from divpath.core.result import Path, Result
from divpath.core.tolerance import OPTIMALITY
from divpath.gadgets.base import Gadget, Nodes, require_kind, require_size
from divpath.gadgets.declared import assembly_faults, behaviour_faults, require_claims
from divpath.gadgets.finding import Finding
from divpath.problems.valuation import checked_value, posed
from divpath.runtime.deadline import Attempt, Deadline, OutOfTime, within

DRAWS = 300  # the most instances that `sample` draws to find one with the wanted answer
MOST_SHRINKING = 500  # the most instances that `shrink` tries
EVERY_SIZE = "The networks of all other instances are built from these parts too."


def crosscheck(
    gadget: Gadget,
    net: Network | None = None,
    *,
    solver: str | None = None,
    time_limit: float | None = None,
    prove: bool = False,
) -> Finding:
    """Solve a source instance and its gadget apart, and map each solution to the other side.

    If the gadget declares parts, every way through them is tried, and the network must be built
    from them.

    Parameters
    ----------
    gadget : Gadget
        The source instance.
    net : Network, optional
        Check this in place of the gadget's own network.
    solver : str, optional
        The engine for the gadget's integer program; by default "cpsat", unless the gadget names a
        method.
    time_limit : float, optional
        Seconds for all of it. Then the verdict is "undecided".
    prove : bool
        Also solve the gadget until the checker can prove its optimum: `Finding.result`.

    Returns
    -------
    Finding

    Raises
    ------
    InputError
        If an argument is wrong, or the gadget's class does not keep to the protocol.

    Examples
    --------
    >>> from divpath.gadgets import Partition
    >>> crosscheck(Partition((1, 2, 3))).verdict
    'pass'
    >>> crosscheck(Partition((1, 2, 5)), Partition((1, 2, 3)).network()).verdict
    'violation'
    """
    require_kind(type(gadget))
    net = require_network(gadget.network() if net is None else net)
    deadline = Deadline(seconds("time_limit", time_limit))
    prove = flag("prove", prove)
    finding = Finding(_net=net)
    for claim, holds in gadget.claims(net).items():
        if holds:
            finding.claims.append(claim)
        else:
            finding.faults.append(f"shape: the claim fails: {claim}")
    try:
        with Attempt() as attempt:
            with within(deadline):
                _check_parts(gadget, net, finding)
            _compare(gadget, net, finding, solver, deadline)
            if prove:
                _prove(gadget, net, finding, solver, deadline)
        if attempt.finished:
            finding.verdict = "pass"
    except NotApplicableError:  # as when a lost colour leaves the count unbounded
        if not finding.faults:
            raise
    if finding.faults:
        finding.verdict = "violation"
    return finding


def _check_parts(gadget: Gadget, net: Network, finding: Finding) -> None:
    claims = require_claims(gadget.parts())
    if not claims:
        return
    faults = [fault for claim in claims for fault in behaviour_faults(claim)]
    faults += assembly_faults(claims, net, gadget.question())
    finding.faults += [f"parts: {fault}" for fault in faults]
    if faults:
        return
    finding.checked_steps = []
    finding.written_steps = [EVERY_SIZE]
    for claim in claims:
        is_checked = claim.allowed or claim.forbidden
        steps = finding.checked_steps if is_checked else finding.written_steps
        steps.append(f"{claim.name}: {claim.statement}")
    finding.written_steps += gadget.written_steps


def _compare(
    gadget: Gadget, net: Network, finding: Finding, solver: str | None, deadline: Deadline
) -> None:
    """Solve the source instance and the gadget, and record in ``finding`` where they disagree."""
    witness = gadget.solve(deadline)
    finding.answer = "yes" if gadget.is_yes(witness) else "no"
    finding.witness, finding.predicted = gadget.describe(witness), gadget.optimum(witness)
    if witness is not None:
        try:
            _carry_over(gadget, net, witness)
        except VerificationError as error:
            finding.faults.append(f"forward: the source's solution does not carry over: {error}")

    routed = gadget._routed_answer(solver, deadline)
    if routed not in (None, finding.answer == "yes"):
        finding.faults.append(f"source: disjoint_paths does not find it a {finding.answer}")

    finding.optimum, paths, cut = _solve(gadget, net, solver, deadline)
    finding._answer = {"paths": [path.to_dict() for path in paths], "cut": cut}
    if not _same(finding.optimum, finding.predicted):
        found = _shown(gadget, finding.optimum)
        due = _shown(gadget, finding.predicted)
        finding.faults.append(
            f"optimum: {_solved_by(gadget, solver)} finds {found}, the reduction says {due}"
        )

    asks_for_cut = gadget.problem == "min_cut"
    best = cut if asks_for_cut else [path.nodes for path in paths]
    if best:
        back = gadget.backward(best)
        if back is None or not _same(gadget.optimum(back), finding.predicted):
            subject = "the least cut is" if asks_for_cut else "the best paths are"
            finding.faults.append(f"backward: {subject} no best solution of the source")


def _solve(
    gadget: Gadget, net: Network, solver: str | None, deadline: Deadline
) -> tuple[float | None, Sequence[Path], Any]:
    """Return the gadget's optimum, with its best paths or its minimum cut."""
    if gadget.method is not None and solver is None:
        result = _ask(gadget, net, method=gadget.method, time_limit=deadline.remaining)
        if result.status == "unknown" or (result.status == "feasible" and _optimises(gadget)):
            raise OutOfTime
        return _value(gadget, result), result.paths, result.cut
    program = divpath.formulate(gadget.problem, net, **gadget.question())
    solution = program.solve(solver or "cpsat", deadline.remaining)
    if solution.status not in ("optimal", "infeasible"):
        raise OutOfTime
    return solution.objective, solution.paths, solution.cut


def _solved_by(gadget: Gadget, solver: str | None) -> str:
    if gadget.method is not None and solver is None:
        return f"the method {quoted(gadget.method)}"
    return "the integer program"


def _ask(gadget: Gadget, net: Network, **options: Any) -> Result:
    """Put the gadget's question to a network."""
    if gadget.problem != "disjoint_paths":
        options |= {"s": None, "t": None}
    result: Result = getattr(divpath, gadget.problem)(net, **gadget.question(), **options)
    return result


def _value(gadget: Gadget, result: Result) -> float | None:
    return 0.0 if result.paths and not _optimises(gadget) else result.value


def proved(gadget: Gadget, net: Network, solver: str | None, time_limit: float | None) -> Result:
    """Return the gadget's question, answered with a certificate if time allows."""
    method = gadget.method if gadget.method is not None and solver is None else "auto"
    return _ask(gadget, net, prove=True, method=method, solver=solver, time_limit=time_limit)


def _prove(
    gadget: Gadget, net: Network, finding: Finding, solver: str | None, deadline: Deadline
) -> None:
    result = finding.result = proved(gadget, net, solver, deadline.remaining)
    if result.stopped == "time_limit" or (result.stopped and result.proof is None):
        raise OutOfTime
    value = _value(gadget, result)
    if not _same(value, finding.optimum):
        shown = _shown(gadget, value)
        found = _shown(gadget, finding.optimum)
        solved_by = _solved_by(gadget, solver)
        finding.faults.append(f"proof: it shows {shown}, {solved_by} finds {found}")


def _optimises(gadget: Gadget) -> bool:
    return gadget.question().get("minimize", "length") is not None


def _carry_over(gadget: Gadget, net: Network, witness: Any) -> None:
    """Map a witness into the gadget, and check that its image has the predicted value."""
    asks_for_cut = gadget.problem == "min_cut"
    image = gadget.forward(witness)
    answer = image if asks_for_cut else _links_of(net, image)
    value = checked_value(posed(net, gadget.problem, gadget.question()), answer)
    if not _same(value, gadget.optimum(witness)):
        found = _shown(gadget, value)
        due = _shown(gadget, gadget.optimum(witness))
        subject = "its cut gives" if asks_for_cut else "its paths give"
        raise VerificationError(f"{subject} {found}, the reduction says {due}.")


def _links_of(net: Network, paths: Iterable[Nodes | None]) -> list[list[str]]:
    """Turn paths of nodes into paths of links. One that is left unrouted has no links."""
    graph = net.to_networkx()

    def link(tail: str, head: str) -> str:
        if not graph.has_edge(tail, head):
            raise VerificationError(f"there is no link from {quoted(tail)} to {quoted(head)}.")
        if len(graph[tail][head]) > 1:
            raise VerificationError(f"several links lead from {quoted(tail)} to {quoted(head)}.")
        return str(next(iter(graph[tail][head])))

    return [list(starmap(link, pairwise(map(str, nodes or ())))) for nodes in paths]


def _same(one: float | None, other: float | None) -> bool:
    if one is None or other is None:
        return one is other
    return math.isclose(one, other, rel_tol=OPTIMALITY)


def _shown(gadget: Gadget, value: float | None) -> str:
    """Put an optimum into words."""
    if value is None:
        return "no solution"
    return f"{value:.12g}" if _optimises(gadget) else "a solution"


def shrink(gadget: Gadget, *, solver: str | None = None, time_limit: float | None = None) -> Gadget:
    """Make a source instance that violates its reduction smaller, by `Gadget.smaller`.

    Parameters
    ----------
    gadget : Gadget
        An instance for which `crosscheck` finds a violation.
    solver : str, optional
        As for `crosscheck`.
    time_limit : float, optional
        Seconds for all of it. Then the smallest so far is returned, as it is after 500 tries.

    Returns
    -------
    Gadget
        One that still fails the first check that this one fails.

    Raises
    ------
    InputError
        If the instance passes.

    Examples
    --------
    >>> from divpath.gadgets import Partition
    >>> class AlwaysEven(Partition):
    ...     def optimum(self, witness):
    ...         return (1 + self.alpha) * sum(self.numbers) / 2
    >>> shrink(AlwaysEven((1, 2, 9))).numbers
    (9,)
    """
    deadline = Deadline(seconds("time_limit", time_limit))

    def failed(gadget: Gadget) -> list[str]:
        """Return the names of the checks that an instance fails."""
        finding = crosscheck(gadget, solver=solver, time_limit=deadline.remaining)
        return [fault.partition(":")[0] for fault in finding.faults]

    checks = failed(gadget)
    if not checks and deadline.remaining != 0:
        raise InputError("this instance passes its cross-check, so there is nothing to shrink.")
    candidates = iter(gadget.smaller())
    for _ in range(MOST_SHRINKING):
        candidate = next(candidates, None)
        if candidate is None or deadline.remaining == 0:
            break
        # An instance on which the reduction's own code fails shows nothing about this violation.
        with suppress(Exception):
            if checks[0] in failed(candidate):
                gadget, candidates = candidate, iter(candidate.smaller())
    return gadget


def sample(
    kind: type[Gadget],
    number: int,
    *,
    seed: int = 0,
    size: int | None = None,
    time_limit: float | None = None,
    **version: Any,
) -> Gadget | None:
    """Return random instance ``number`` of a series: a yes-instance if that is even, else a no.

    The pairs take turns through the versions that ``version`` leaves open. Where the wanted answer
    is too rare at this size, the last instance drawn is returned.

    Parameters
    ----------
    kind : type
        A subclass of `Gadget`.
    number : int
        The place in the series.
    seed : int
        Which series.
    size : int, optional
        From 1 to 1,000; by default the kind's own.
    time_limit : float, optional
        Seconds for solving the instances that are drawn.
    **version
        Values for the kind's keyword fields.

    Returns
    -------
    Gadget or None
        None if time ran out.

    Raises
    ------
    InputError
        If the kind, the size or the version is wrong.

    Examples
    --------
    >>> from divpath.gadgets import Partition
    >>> [crosscheck(sample(Partition, number, size=4)).answer for number in (0, 1)]
    ['yes', 'no']
    """
    size = require_size(require_kind(kind), size)
    versions = kind.every_version(**version)
    version = versions[number // 2 % len(versions)]
    rng = Random(f"{kind.name} {seed} {number}")
    deadline = Deadline(time_limit)
    wants_yes = number % 2 == 0
    with Attempt() as attempt:
        for _ in range(DRAWS):
            gadget = kind.random(rng, size, **version)
            if gadget.is_yes(gadget.solve(deadline)) == wants_yes:
                break
    return gadget if attempt.finished else None
