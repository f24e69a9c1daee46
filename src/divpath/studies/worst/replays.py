"""Runs on plain numbers, which confirm what the symbolic runs have found."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from divpath.batch.journal import Row
from divpath.core.errors import DivpathError
from divpath.core.ids import Ids
from divpath.core.network import Network
from divpath.problems.valuation import checked_record
from divpath.runtime.deadline import Deadline
from divpath.studies.gaps.chance import exact
from divpath.studies.gaps.trial import TerminalPair, Trial
from divpath.studies.worst.following import DIFFERS, Unfollowed
from divpath.studies.worst.network import (
    Examination,
    Leaf,
    Outside,
    WrongAnswer,
    expectation,
    gap_between,
)
from divpath.studies.worst.points import distinct_lengths, small_lengths
from divpath.studies.worst.problems import Answer, PosedProblem
from divpath.studies.worst.ratios import Worst
from divpath.studies.worst.runs import Replay
from divpath.studies.worst.views import listed_paths

CLOSE = 1e-9  # the relative difference between a value in floating point and the exact one


def with_lengths(net: Network, lengths: Sequence[Any]) -> Network:
    values = np.array(list(map(float, lengths)))
    return replace(net, lengths=values, length_name="length", length_unit="")


def confirm(examination: Examination, leaf: Leaf) -> None:
    """Raise `Unfollowed` unless the code goes the same way on some numbers in the current cell."""
    symbolic = examination.run
    lengths = small_lengths(symbolic.place.cell, examination.span, try_integers=False)
    if symbolic.type_errors.lines:  # a fraction would be refused where a float is not
        replay = Replay(examination.span, list(map(float, lengths)), symbolic.script)
    else:
        replay = _replay_at(examination, lengths, symbolic.script)
    try:
        is_alike = _are_alike(leaf, _outcomes(examination, replay), replay)
    except WrongAnswer:
        is_alike = False
    for line in sorted(symbolic.type_errors.lines - replay.type_errors.lines):
        raise Unfollowed(f"a symbolic length raises a TypeError that a number does not{line}")
    if not is_alike:
        raise Unfollowed(DIFFERS)


def depends_on_names(examination: Examination, leaf: Leaf) -> bool:
    """Return whether the current run goes another way if all names are in the opposite order."""
    symbolic = examination.run
    lengths = small_lengths(symbolic.place.cell, examination.span, try_integers=False)
    twin = Examination(examination.settings, _renamed(examination.trial), examination.deadline)
    replay = _replay_at(examination, lengths, symbolic.script)
    try:
        return not _are_alike(leaf, _outcomes(twin, replay), replay)
    except (WrongAnswer, Unfollowed, DivpathError):
        return True


def fault_row(examination: Examination, wrong: WrongAnswer) -> Row:
    """Return the witness of a crash or an invalid answer, which counts only if numbers
    give it too.
    """
    run = examination.run
    lengths = small_lengths(run.place.cell, examination.span, try_integers=True)
    try:
        _outcomes(examination, _replay_at(examination, lengths, run.script))
    except WrongAnswer as again:
        if again.fields["fault"] == wrong.fields["fault"]:
            return _network_row(examination, lengths) | again.fields
    raise Unfollowed(f"on symbolic lengths alone, {wrong.fields['note']}")


def witness_row(examination: Examination, worst: Worst, is_generic: bool) -> Row:
    """Measure the gap once more, on plain numbers and against divpath's own optimum."""
    lengths = _generic_lengths(examination, worst) if is_generic else worst.lengths
    row = _network_row(examination, lengths)
    judge, problem = examination.judge, examination.problem
    replay = _replay_at(examination, lengths, worst.script)
    view = examination.view(replay)

    def values() -> tuple[Any, Any, Any]:
        examination.bound(view)
        outcomes = examination.outcomes(view)
        costs = [problem.cost(answer, view) for _, answer in outcomes if answer is not None]
        found = expectation(outcomes, costs) if len(costs) == len(outcomes) else None
        return outcomes, found, examination.best(view)[1] if judge.has_own_exact_side else None

    try:
        outcomes, found, optimum = replay.once(lambda: examination.guarded(values))
    except (Outside, WrongAnswer):
        raise Unfollowed(DIFFERS) from None
    if not judge.has_own_exact_side:
        trial = replace(examination.trial, net=with_lengths(examination.trial.net, lengths))
        posed = PosedProblem(judge, trial, Deadline())
        optimum = posed.solved_optimum(prove=False)
        if len(outcomes) == 1:
            row["answer"] = _record(posed, outcomes[0][1])
    if optimum is None:
        raise Unfollowed(DIFFERS)
    gap = math.inf if found is None else gap_between(exact(found), exact(optimum), judge)
    is_close = math.isclose(gap, worst.gap, rel_tol=CLOSE, abs_tol=CLOSE * abs(optimum))
    if not is_close and (worst.attained or gap > worst.gap):
        raise Unfollowed(DIFFERS)
    row |= {"found": None if found is None else float(found), "optimum": float(optimum)}
    return row | {"outcomes": len(outcomes), "tied": replay.has_met_a_tie}


def _generic_lengths(examination: Examination, worst: Worst) -> list[Fraction]:
    trial = examination.trial
    position = trial.net.links.position
    paths = []
    for ends in trial.demands or [(None, None)]:
        paths += [list(map(position, path)) for path in listed_paths(trial.net, ends, Deadline())]
    lengths = distinct_lengths(worst.cell, examination.span, paths)
    if lengths is None:
        raise Unfollowed("no lengths without ties were found so near the worst gap")
    return lengths


def _record(problem: PosedProblem, answer: Answer | None) -> dict[str, Any] | None:
    """Return the answer in the form of a result."""
    if answer is None or answer.is_stated:
        return None
    return checked_record(problem.instance, answer.cut or problem.link_ids(answer))


def _network_row(examination: Examination, lengths: Sequence[Fraction]) -> Row:
    trial = examination.trial
    row: Row = {"network": with_lengths(trial.net, lengths).to_dict()}
    if examination.judge.places_demands:
        row["demands"] = list(map(list, trial.demands))
    return row | {"lengths": list(map(str, lengths))}


def _replay_at(examination: Examination, lengths: Sequence[Fraction], script: Any) -> Replay:
    """Return a replay on floats if they are exact or expected by the code, else on fractions."""
    are_floats = all(x.denominator.bit_count() == 1 and x.numerator < 2**40 for x in lengths)
    are_floats |= examination.run.expects_floats
    return Replay(examination.span, list(map(float, lengths)) if are_floats else lengths, script)


def _outcomes(examination: Examination, replay: Replay) -> Sequence[tuple[Any, Any]]:
    """Return the answers of a replay. There are none outside the class."""
    view = examination.view(replay)

    def run() -> Sequence[tuple[Any, Any]]:
        try:
            examination.bound(view)
            return examination.outcomes(view)
        except Outside:
            return ()

    return replay.once(lambda: examination.guarded(run))


def _are_alike(leaf: Leaf, outcomes: Sequence[tuple[Any, Any]], replay: Replay) -> bool:
    if [chance for chance, _ in leaf.outcomes] != [chance for chance, _ in outcomes]:
        return False
    for (_, one), (_, other) in zip(leaf.outcomes, outcomes, strict=True):
        if one is None or other is None or one.paths is not None or one.cut is not None:
            if one != other:
                return False
        elif other.paths is not None or other.cut is not None:
            return False
        else:
            number = replay.value(one.value) if type(one.value) is tuple else one.value
            if not math.isclose(number, other.value, rel_tol=CLOSE, abs_tol=CLOSE):
                return False
    return True


def _renamed(trial: Trial) -> Trial:
    """Return the trial with its links and its inner nodes named in the opposite
    alphabetical order.
    """
    net = trial.net
    inner = sorted(set(net.nodes) - {net.source, net.target})
    nodes = dict(zip(inner, reversed(inner), strict=True))
    ranks = {link: rank for rank, link in enumerate(sorted(net.links, reverse=True))}
    renamed = replace(
        net,
        nodes=Ids(nodes.get(node, node) for node in net.nodes),
        links=Ids(f"link-{ranks[link]:04}" for link in net.links),
    )
    demands = [TerminalPair(*(nodes.get(end, end) for end in pair)) for pair in trial.demands]
    return replace(trial, net=renamed, demands=tuple(demands))
