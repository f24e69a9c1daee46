"""Hold a reduction to its claim: solve both sides apart, and map each solution across."""

import math
from dataclasses import dataclass, field
from itertools import pairwise
from random import Random
from typing import Any

from divpath.certificates import verify
from divpath.core.deadline import Deadline, OutOfTime
from divpath.core.errors import NotApplicableError, VerificationError
from divpath.core.network import Network
from divpath.core.result import FORMAT
from divpath.core.tolerance import OPTIMALITY
from divpath.gadgets.base import Gadget, Nodes, require_size

DRAWS = 300  # in search of an instance with the wanted answer


@dataclass
class Finding:
    """``verdict`` is "violation" if there are ``faults``, else "undecided" or "pass"."""

    verdict: str = "undecided"
    answer: str | None = None  # the source instance's, "yes" or "no"
    witness: str | None = None
    predicted: float | None = None  # the gadget's optimum by the reduction; None for no solution
    optimum: float | None = None  # and by the integer program
    claims: list[str] = field(default_factory=list)  # about the shape; those that hold
    faults: list[str] = field(default_factory=list)


def crosscheck(
    gadget: Gadget,
    net: Network | None = None,
    *,
    solver: str | None = None,
    time_limit: float | None = None,
) -> Finding:
    """Check the gadget's network, or ``net`` in its place, against the source instance."""
    net = gadget.network() if net is None else net
    finding = Finding()
    for claim, holds in gadget.claims(net).items():
        if holds:
            finding.claims.append(claim)
        else:
            finding.faults.append(f"shape: the claim fails: {claim}")
    try:
        _compare(gadget, net, finding, solver or "cpsat", Deadline(time_limit))
        finding.verdict = "pass"
    except OutOfTime:
        pass
    except NotApplicableError:  # as when a lost colour leaves the count unbounded
        if not finding.faults:
            raise
    if finding.faults:
        finding.verdict = "violation"
    return finding


def _compare(
    gadget: Gadget, net: Network, finding: Finding, solver: str, deadline: Deadline
) -> None:
    from divpath.problems.formulate import formulate

    witness = gadget.solve(deadline)
    finding.answer = "yes" if gadget.is_yes(witness) else "no"
    finding.witness, finding.predicted = gadget.describe(witness), gadget.optimum(witness)
    if witness is not None:
        try:
            verify(net, _claimed(gadget, net, witness))
        except VerificationError as error:
            finding.faults.append(f"forward: the source's solution does not carry over: {error}")

    program = formulate(gadget.problem, net, **gadget.question())
    solution = program.solve(solver, deadline.remaining)
    if solution.status not in ("optimal", "infeasible"):
        raise OutOfTime
    finding.optimum = solution.objective
    if not _same(finding.optimum, finding.predicted):
        found, due = (_shown(gadget, value) for value in (finding.optimum, finding.predicted))
        finding.faults.append(
            f"optimum: the integer program finds {found}, the reduction says {due}"
        )
    if solution.paths:
        back = gadget.backward([path.nodes for path in solution.paths])
        if back is None or not _same(gadget.optimum(back), finding.predicted):
            finding.faults.append("backward: the best paths are no best solution of the source")


def _claimed(gadget: Gadget, net: Network, witness: Any) -> dict[str, Any]:
    """A witness's paths and predicted value, as a result for the checker to judge."""
    graph, question = net.to_networkx(), gadget.question()

    def record(nodes: Nodes) -> dict[str, Any]:
        if not all(graph.has_edge(*step) for step in pairwise(nodes)):
            raise VerificationError("a link of its paths is missing.")
        links = [next(iter(graph[tail][head])) for tail, head in pairwise(nodes)]
        length = float(net.lengths[net.links.positions(links)].sum())
        return {"nodes": list(nodes), "links": links, "length": length}

    value = None if gadget.problem == "k_paths" else gadget.optimum(witness)
    return {
        "format": FORMAT,
        "problem": gadget.problem,
        "query": {"source": net.source, "target": net.target, **question},
        "status": "feasible",
        "value": value,
        "lower_bound" if gadget.problem == "max_paths" else "upper_bound": value,
        "paths": list(map(record, gadget.forward(witness))),
    }


def _same(one: float | None, other: float | None) -> bool:
    if one is None or other is None:
        return one is other
    return math.isclose(one, other, rel_tol=OPTIMALITY)


def _shown(gadget: Gadget, value: float | None) -> str:
    if value is None:
        return "no solution"
    return "a solution" if gadget.problem == "k_paths" else f"{value:.12g}"


def sample(
    kind: type[Gadget],
    number: int,
    *,
    seed: int = 0,
    size: int | None = None,
    time_limit: float | None = None,
    **version: Any,
) -> Gadget | None:
    """Random instance ``number`` of a series: a yes if that is even and a no if it is odd.

    The pairs take turns through the versions that ``version`` leaves open. Where the wanted answer
    is too rare at this size, the last instance drawn is returned. None means that time ran out.
    """
    size, versions = require_size(kind, size), kind.every_version(**version)
    version = versions[number // 2 % len(versions)]
    rng, deadline = Random(f"{kind.name} {seed} {number}"), Deadline(time_limit)
    try:
        for _ in range(DRAWS):
            gadget = kind.random(rng, size, **version)
            if gadget.is_yes(gadget.solve(deadline)) != number % 2:
                break
    except OutOfTime:
        return None
    return gadget
