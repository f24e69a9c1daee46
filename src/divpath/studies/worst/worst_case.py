"""A guarantee on every small network, for all lengths."""

import math
import os
import sys
import time
import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from pathlib import Path
from typing import Any

from divpath.batch.journal import Row
from divpath.batch.runner import Progress, Study, digest, run
from divpath.core.arguments import real, seconds, whole
from divpath.core.errors import InputError, counted, quoted
from divpath.core.network import Network
from divpath.core.query import Query
from divpath.io import read
from divpath.io.files import File, PathLike
from divpath.studies.gaps import claim
from divpath.studies.gaps.judge import Bound, Judge
from divpath.studies.gaps.measure import variants_of
from divpath.studies.gaps.protocol import Guarantee, Version
from divpath.studies.gaps.report import Witness
from divpath.studies.gaps.trial import Trial
from divpath.studies.small import MOST_NODES, Shape, Sizes, families
from divpath.studies.worst import tasks
from divpath.studies.worst.report import WorstCase
from divpath.studies.worst.runs import Range
from divpath.studies.worst.symbolic import exact
from divpath.studies.worst.tasks import Listed, ShareOfNetworks, WorstCaseWork

DAY = 86_400
MOST_DAYS, NEVER_DAYS = 2, 3650  # of one core: without a time limit or a cluster, and at all
GRAPH6 = (".g6", ".graph6")


def worst_case(
    study: str | Guarantee | type[Guarantee],
    nodes: int = 5,
    links: int | None = None,
    *,
    lengths: tuple[float, float | None] = (0, None),
    directed: bool = False,
    parallel: bool = False,
    risks: int = 0,
    networks: Network | PathLike | Iterable[Network | PathLike] | None = None,
    bound: Bound | None = None,
    alphas: Sequence[float] | None = None,
    versions: Sequence[Version] | None = None,
    time_limit: float | None = None,
    workers: int | None = 1,
    scheduler: str | None = None,
    output: PathLike | None = None,
    progress: Progress | None = None,
) -> WorstCase:
    """Prove a guarantee for every small network and all lengths, or find its exact worst case.

    The algorithm runs on symbolic lengths, once for each way in which its comparisons and its
    choices through `Trial` can fall. ``docs/worst-case.md`` has the method and its limits.

    Parameters
    ----------
    study : str or Guarantee
        As for `measure_gaps`.
    nodes, links, directed, parallel, risks
        The networks, as for `small_networks`. For a pair, each version sets the direction.
    lengths : tuple
        The least and the greatest length of a link, both included. None is no greatest.
    networks : optional
        These instead: networks, files, files of graph6 (.g6, or "-" for standard input) or lines
        of it as bytes. One without terminals is tried with every choice of them.
    bound : float or callable, optional
        The largest gap claimed, in place of the guarantee's.
    alphas, versions : sequence, optional
        For a pair, as for `measure_gaps`.
    time_limit : float, optional
        Seconds for the whole study. What is left then is undecided.
    workers, scheduler, output, progress
        As for `measure_gaps`.

    Returns
    -------
    WorstCase

    Raises
    ------
    InputError
        If an argument is wrong, or the study would take far too long.

    Examples
    --------
    >>> report = worst_case("alpha", 4, alphas=[0], versions=["undirected-node"])
    >>> report.verdict, report.gap, report.attained
    ('proved', Fraction(2, 1), True)
    """
    name, guarantee = claim.guarantee_of(study, None, own_algorithm=False)
    judge, span = Judge(guarantee, bound=bound, exact="auto"), _range(lengths)
    claim.require_replacements(judge)
    limit, variants = seconds("time_limit", time_limit), variants_of(guarantee, alphas, versions)
    _require_question(judge, named_nodes=networks is not None)
    settings: list[Any]
    listed: list[tuple[ShareOfNetworks | Listed, float | None, str | None]]
    if networks is None:
        sizes = replace(
            Sizes.of(2, links, directed, parallel, risks), nodes=whole("nodes", nodes, 2, 40)
        )
        ways = [_directed(sizes, version, judge) for _, version in variants]
        _require_reach(ways, unlimited=limit is None and scheduler is None)
        listed = [
            (p, *variant)
            for way, variant in zip(ways, variants, strict=True)
            for p in tasks.parts(way)
        ]
        settings, covered = [links, directed, parallel, risks], _described(sizes, guarantee)
    else:
        sources = list(_given(networks, whole("risks", risks, 0)))
        listed = [(source, *variant) for source in sources for variant in variants]
        given = [net for source in sources for net in source.given]
        settings = [digest([n if isinstance(n, str) else n.to_dict() for n in given]), risks]
        covered = (
            f"the {counted(len(given), 'given network')}, with all terminals where none are named"
        ) + f", each with every family of up to {counted(risks, 'more risk')}" * bool(risks)
    listed.sort(key=lambda task: (task[0].nodes, task[0].links))

    sample = Trial(Shape("", 2, ((0, 1),)).network())
    identity = claim.identity(judge, sample, [alpha for alpha, _ in variants])
    stamp = {
        "networks": settings,
        "lengths": list(map(str, span)),
        "variants": variants,
        "claim": identity,
    }
    work = WorstCaseWork(judge, span, time.time() + (math.inf if limit is None else limit))
    user_code = "your algorithm" if judge.runs_user_code else None
    plan = Study(f"worst-{name}", stamp, tasks.COLUMNS, work, listed, _is_finished, user_code)
    rows = run(plan, workers=workers, scheduler=scheduler, output=output, progress=progress)
    covered += f", and all lengths {_within(span)}"
    witness = _witness(judge, rows)
    return WorstCase(
        name, claim.statement(judge), rows, witness, covered, guarantee.measure, _assumed(judge)
    )


def _is_finished(row: Row) -> bool:
    return bool(row["finished"])


def _range(lengths: Any) -> Range:
    if not isinstance(lengths, tuple | list) or len(lengths) != 2:
        raise InputError(f"lengths is a pair (least, most), such as (1, 2), not {quoted(lengths)}.")
    least = real("the least length", lengths[0] or 0, 0, 1e15, "a number, 0 or more")
    most = math.inf if lengths[1] is None else lengths[1]
    most = real("the greatest length", most, least, math.inf, "None, or no less than the least")
    return Range(exact(least), None if most == math.inf else Fraction(exact(most) - exact(least)))


def _require_question(judge: Judge, named_nodes: bool) -> None:
    """Refuse a question whose solutions depend on the lengths, or that names inner nodes."""
    question = judge.guarantee.question
    demands = (
        [vars(demand) for demand in Query.demands_in(question["demands"])]
        if "demands" in question
        else []
    )
    for part in (question, *demands):
        limited = {*(part.get("limits") or ()), *(part.get("spread") or ())} - {"hops", "risks"}
        if limited:
            raise InputError(f"worst_case takes no limit on {quoted(limited.pop())}, only on hops.")
        ends = {part.get("source"), part.get("target")} - {None, "s", "t"}
        if not named_nodes and (ends or any(part.get(key) for key in ("avoid", "via", "existing"))):
            raise InputError(
                "the question names a link or an inner node, and the small networks hold "
                "only one naming of those. Give networks."
            )
    for keyword in ("weights", "capacities"):
        given = question.get(keyword)
        for value in given.values() if isinstance(given, Mapping) else [given]:
            if isinstance(value, str) and value != "availability":
                raise InputError(
                    f"worst_case takes {keyword} as numbers: {quoted(value)} may be the lengths."
                )
    if question.get("non_crossing") and not named_nodes:
        raise InputError("the small networks have no drawing. Give networks that have one.")


def _directed(sizes: Sizes, version: str | None, judge: Judge) -> Sizes:
    """Our own pairs never take a link into the source or out of the target, so those are spared."""
    directed = sizes.directed if version is None else version.startswith("directed")
    return replace(sizes, directed=directed, onward=directed and judge.ours and version is not None)


def _require_reach(ways: list[Sizes], unlimited: bool) -> None:
    levels = [(way, *level) for way in ways for level in islice(way.levels(), 10_000)]
    days = sum(tasks.seconds_for(*level) for level in levels) / DAY
    if days > (MOST_DAYS if unlimited else NEVER_DAYS) or ways[0].nodes > MOST_NODES:
        count = sum(
            min(way.estimate(n, m) * families(m, way.risks), 10**100) for way, n, m in levels
        )
        advice = ", or give a time limit or a cluster" * (
            days <= NEVER_DAYS and ways[0].nodes <= MOST_NODES
        )
        raise InputError(
            f"that is too large: an estimate is {count:.1e} networks, and {days:.2g} days of "
            f"one core. Ask for fewer nodes (up to {MOST_NODES}), links or risks{advice}."
        )


def _given(networks: Any, risks: int) -> Iterator[Listed]:
    """A task for each network, and for so many lines of graph6 of one size."""
    alone = isinstance(networks, Network | str | bytes | os.PathLike) or not isinstance(
        networks, Iterable
    )
    lines: dict[tuple[int, int], list[str]] = defaultdict(list)
    count = 0
    for count, given in enumerate([networks] if alone else networks, 1):  # noqa: B007
        if (text := _graph6_in(given)) is None:
            net = given if isinstance(given, Network) else read(given)
            if risks:
                raise InputError("risks are added to small networks and to graph6, not to files.")
            yield Listed([net], len(net.nodes), len(net.links), 0)
        for line in text or ():
            shape = tasks.graph6(line := line.removeprefix(">>graph6<<"))
            if shape.ends:
                lines[shape.nodes, len(shape.ends)].append(line)
    if not count:
        raise InputError("networks is empty.")
    for size, own in lines.items():
        yield from (
            Listed(own[at : at + tasks.LINES], *size, risks)
            for at in range(0, len(own), tasks.LINES)
        )


def _graph6_in(given: Any) -> list[str] | None:
    if isinstance(given, bytes):
        text = given.decode("ascii", "replace")
    elif isinstance(given, str) and given == "-":
        text = sys.stdin.read()
    elif isinstance(given, str | os.PathLike) and Path(given).suffix.lower() in GRAPH6:
        text = File(given).data.decode("ascii", "replace")
    else:
        return None
    if not text.split():
        raise InputError("the graph6 input is empty.")
    return text.split()


def _described(sizes: Sizes, guarantee: Guarantee) -> str:
    kind = "" if guarantee.problem == "pair" else "directed " if sizes.directed else "undirected "
    words = f"every connected {kind}network of up to {sizes.nodes} nodes"
    words += f" and {counted(sizes.links, 'link')}" if sizes.links else ""
    words += ", parallel links included" if sizes.parallel else ", without parallel links"
    return words + (
        f", with up to {counted(sizes.risks, 'risk')}" if sizes.risks else ", without risks"
    )


def _within(span: Range) -> str:
    return (
        f"of {span.least} or more"
        if span.width is None
        else f"in [{span.least}, {span.least + span.width}]"
    )


def _assumed(judge: Judge) -> tuple[str, ...]:
    if judge.runs_user_code:
        return ("the code is deterministic, asks no length for its type(), and does not round",)
    if judge.guarantee.problem == "pair":
        return ()
    plane = ("a planar network is drawn in one of its embeddings",) * judge.guarantee.plane
    return ("the number of paths that our algorithm finds does not depend on the lengths", *plane)


def _witness(judge: Judge, rows: list[Row]) -> Witness | None:
    row = max((row for row in rows if row["gap"] is not None), key=tasks.severity, default=None)
    if row is None:
        return None
    disjoint = (row["version"] or "-").partition("-")[2] or judge.guarantee.question.get(
        "disjoint", "link"
    )
    with warnings.catch_warnings(action="ignore"):
        net = Network.from_dict(row["network"])
        proofs = judge.optima(Trial(net, row["alpha"], disjoint), prove=True)
    keys = "alpha", "version", "gap", "bound", "attained", "verdict", "fault", "note", "traceback"
    own = {key: row[key] for key in (*keys, "lengths", "found")}
    return Witness(net, own | {key: r.value for key, r in proofs.items()}, proofs, row["answer"])
