"""A guarantee on every small network, for all lengths."""

import math
import os
import time
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any, Literal

from divpath.batch.journal import Row
from divpath.batch.runner import Progress, Study, run
from divpath.certificates import worst_case as checker
from divpath.core.arguments import real, seconds, whole
from divpath.core.errors import InputError, quoted
from divpath.core.network import Network
from divpath.core.query import Query
from divpath.io.files import PathLike
from divpath.studies.gaps import claim
from divpath.studies.gaps.chance import exact
from divpath.studies.gaps.judge import Judge
from divpath.studies.gaps.measure import variants_of
from divpath.studies.gaps.protocol import Guarantee, Version
from divpath.studies.gaps.report import Witness
from divpath.studies.gaps.terms import Bound
from divpath.studies.gaps.trial import TerminalPair, Trial
from divpath.studies.small import Shape, Sizes
from divpath.studies.worst.alpha import ALL
from divpath.studies.worst.cells import Range
from divpath.studies.worst.network import Settings
from divpath.studies.worst.proofs import write_proof
from divpath.studies.worst.report import WorstCase
from divpath.studies.worst.scope import Variant, given_scope, small_scope
from divpath.studies.worst.symmetry import Extras
from divpath.studies.worst.tasks import COLUMNS, WorstCaseWork, severity

DEMANDS = 2  # how many are placed by default
ENDS_OF_ALPHA = 0.0, 1.0  # at fixed lengths a gap is monotone in α, so it is worst at one of these


def worst_case(
    study: str | Guarantee | type[Guarantee],
    nodes: int = 5,
    links: int | None = None,
    *,
    lengths: tuple[float, float | None] = (0, None),
    directed: bool = False,
    parallel: bool = False,
    risks: int = 0,
    labels: int | None = None,
    demands: int | None = None,
    networks: Network | PathLike | Iterable[Network | PathLike] | None = None,
    bound: Bound | None = None,
    alphas: Sequence[float] | Literal["all"] | None = None,
    versions: Sequence[Version] | None = None,
    proof: PathLike | None = None,
    generic: float | None = None,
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
        The least and the greatest length of a link, both included. The greatest may be None.
    labels : int, optional
        In place of ``risks``: give each link exactly one of this many risks, in every way.
    demands : int, optional
        For ``disjoint_paths``: place this many terminal pairs in every way, as ``trial.demands``.
        The default is 2.
    networks : optional
        These instead: networks, files, files of graph6 or sparse6 (.g6, .s6, or "-" for standard
        input) or lines of those as bytes. One without terminals is tried with every choice of them.
    bound : float or callable, optional
        The largest gap claimed, in place of the guarantee's.
    alphas, versions : sequence, optional
        For a pair, as for `measure_gaps`. ``alphas="all"`` is every α from 0 to 1 at once, and the
        bound is then called with a symbolic α.
    proof : path, optional
        If the verdict is "proved", save the proof here, for ``divpath verify``.
    generic : float, optional
        Ask for a witness with no zero length and no tie, whose gap is within this distance of the
        supremum.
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
    judge = Judge(guarantee, bound=bound, exact="auto")
    claim.require_replacements(judge)
    _require_question(judge, named_nodes=networks is not None)
    limit = seconds("time_limit", time_limit)
    ends = time.time() + (math.inf if limit is None else limit)
    variants = _variants(judge, alphas, versions)
    is_for_all = variants[-1][0] == ALL
    settings = Settings(judge, _range(lengths), proof is not None, _tolerance(generic), is_for_all)
    extras = _extras(judge, risks, labels, demands)
    if proof is not None:
        _require_provable(settings, extras, proof)
    if networks is None:
        sizes = replace(
            Sizes.of(2, links, directed, parallel, 0), nodes=whole("nodes", nodes, 2, 40)
        )
        scope = small_scope(judge, sizes, extras, variants, limit, scheduler is not None)
    else:
        scope = given_scope(networks, extras, variants)

    plan = Study(
        f"worst-{name}",
        _stamp(settings, scope.identity, variants),
        COLUMNS if proof is None else COLUMNS | {"proof": list},
        WorstCaseWork(settings, ends),
        scope.tasks,
        _is_finished,
        "your algorithm" if judge.runs_user_code else None,
    )
    rows = run(plan, workers=workers, scheduler=scheduler, output=output, progress=progress)
    entries = [row.pop("proof", None) for row in rows]
    if scope.left_out is not None:
        left_out = scope.left_out.empty_row() | {"note": "time ran out"}
        rows.append({"task": len(rows)} | dict.fromkeys(COLUMNS) | left_out)
    report = WorstCase(
        name,
        claim.statement(judge),
        rows,
        _witness(judge, rows),
        f"{scope.description}, and all lengths {_within(settings.span)}",
        guarantee.measure,
        _assumed(judge),
        generic is not None,
    )
    if proof is not None and report.verdict == "proved":
        write_proof(proof, *scope.proof(settings, report, entries))
    return report


def _is_finished(row: Row) -> bool:
    """Return whether a saved row can be reused.

    An earlier release did not try every node labelling. Its rows have None under "renamed".
    """
    return bool(row["finished"]) and row["renamed"] is not None


def _stamp(settings: Settings, networks: list[Any], variants: Sequence[Any]) -> dict[str, Any]:
    """Return all that determines the meaning of a row, so that another study's rows are refused."""
    sample = Trial(Shape("", 2, ((0, 1),)).network())
    alphas = [0.5] if settings.is_for_every_alpha else [alpha for alpha, _ in variants]
    stamp = {
        "networks": networks,
        "lengths": list(map(str, settings.span)),
        "variants": variants,
        "claim": claim.identity(settings.judge, sample, alphas),
    }
    if settings.writes_proof or settings.tolerance:
        stamp["asked"] = [settings.writes_proof, str(settings.tolerance)]
    return stamp


def _variants(judge: Judge, alphas: Any, versions: Sequence[str] | None) -> Sequence[Variant]:
    """Return the pairs of an α and a version that are tried.

    A study of every α has three for each version. The values 0 and 1 give the worst gap and its
    witness, and the value "all" proves the bound.
    """
    listed = alphas if isinstance(alphas, list | tuple) else [alphas]
    if not any(isinstance(alpha, str) and alpha == ALL for alpha in listed):
        return variants_of(judge.guarantee, alphas, versions)
    if len(listed) > 1:
        raise InputError('alpha "all" takes no other alpha beside it.')
    ends = variants_of(judge.guarantee, ENDS_OF_ALPHA, versions)
    if judge.has_own_exact_side:
        raise InputError('alphas="all" needs our own exact side, not `solutions` or `optimum`.')
    return [*ends, *((ALL, version) for alpha, version in ends if alpha == 0)]


def _extras(judge: Judge, risks: int, labels: int | None, demands: int | None) -> Extras:
    """Return the risks, labels and demands to place on each graph."""
    if risks and labels is not None:
        raise InputError("give risks or labels, not both.")
    if demands is not None and not judge.places_demands:
        raise InputError(
            'demands can be placed only for the problem "disjoint_paths", and only if its question '
            "lists none."
        )
    if demands is None:
        demands = DEMANDS if judge.places_demands else 1
    return Extras(
        whole("risks", risks, 0),
        0 if labels is None else whole("labels", labels, 1),
        whole("demands", demands, 1, checker.MOST_PATHS),
    )


def _tolerance(generic: float | None) -> Any:
    if generic is None:
        return None
    return Fraction(exact(real("generic", generic, 1e-6, 1, "a tolerance from 0.000001 to 1")))


def _require_provable(settings: Settings, extras: Extras, proof: Any) -> None:
    """Refuse now, and not after the work, a proof that cannot be written or checked."""
    if not isinstance(proof, str | os.PathLike):
        raise InputError(f"proof must name a file, not be {quoted(proof)}.")
    if not Path(proof).parent.is_dir():
        raise InputError(f"{proof} cannot be written: there is no folder {Path(proof).parent}.")
    if max(extras.risks, extras.labels) > checker.MOST_LISTED_RISKS:
        raise InputError(f"a proof takes {checker.MOST_LISTED_RISKS} risks or labels at most.")
    if settings.is_for_every_alpha and settings.question["objective"] == "stated":
        raise InputError("a proof for all alphas takes no constraints in the question.")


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
    demands = Query.demands_in(question["demands"]) if "demands" in question else []
    for part in (question, *map(vars, demands)):
        limited = {*(part.get("limits") or ()), *(part.get("spread") or ())} - {"hops", "risks"}
        if limited:
            raise InputError(f"worst_case takes no limit on {quoted(limited.pop())}, only on hops.")
        other_ends = {part.get("source"), part.get("target")} - {None, "s", "t"}
        names_a_part = any(part.get(key) for key in ("avoid", "via", "existing"))
        if not named_nodes and (other_ends or names_a_part):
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


def _within(span: Range) -> str:
    if span.most is None:
        return f"of {span.least} or more"
    return f"in [{span.least}, {span.most}]"


def _assumed(judge: Judge) -> tuple[str, ...]:
    """Return what any verdict about this guarantee takes on trust."""
    if judge.runs_user_code:
        code = "the code is deterministic, asks no length for its type(), and does not round"
        return code, *claim.trusted(judge)
    if judge.kind.has_alpha:
        return ()
    assumed = ["the number of paths that our algorithm finds does not depend on the lengths"]
    if judge.guarantee.plane:
        assumed.append("a planar network is drawn in one of its embeddings")
    return tuple(assumed)


def _witness(judge: Judge, rows: list[Row]) -> Witness | None:
    """Return the witness of the worst row, with a certificate for its optimum."""
    row = max((row for row in rows if row["gap"] is not None), key=severity, default=None)
    if row is None:
        return None
    alpha = row["alpha"] if row["broken_at"] is None else row["broken_at"]
    disjoint = judge.guarantee.question.get("disjoint", "link")
    if row["version"] is not None:
        disjoint = row["version"].partition("-")[2]
    demands = tuple(TerminalPair(*pair) for pair in row["demands"] or ())
    with warnings.catch_warnings(action="ignore"):
        trial = Trial(Network.from_dict(row["network"]), alpha, disjoint, demands=demands)
        proofs = judge.optima(trial, prove=True)
    keys = ["version", "gap", "bound", "attained", "verdict", "fault", "note", "traceback"]
    keys += ["lengths", "found", "optimum", "tied"]
    keys += [key for key in ("demands", "outcomes", "generic") if row[key] not in (None, 1)]
    own = {"alpha": alpha} | {key: row[key] for key in keys}
    own |= {key: judge.reported(trial, result.value) for key, result in proofs.items()}
    return Witness(trial.net, own, proofs, row["answer"])
