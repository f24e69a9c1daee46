"""A local search for a larger gap (climbing), and the reduction of a bad network (shrinking).

Both judge hundreds of networks, so they find optima by "auto", which is quickest. The network that
they end on is judged again by the study's own exact method.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from random import Random
from typing import Any

from divpath.batch.journal import Row
from divpath.core.errors import InputError
from divpath.core.faces import some_plane
from divpath.core.objective import minimized
from divpath.core.tolerance import OPTIMALITY, below
from divpath.studies.gaps import moves
from divpath.studies.gaps.judge import Judge
from divpath.studies.gaps.protocol import Trial
from divpath.studies.gaps.verdicts import HOLDS, SKIPPED, VIOLATED, crashed
from divpath.studies.guarantees import DegreeFour
from divpath.studies.sketch import Sketch
from divpath.studies.watchdog import EndlessLoop
from divpath.studies.worst.jump import jumped

GROWTH = 12  # links that a climb may add to its start
JUMP_STEPS = 25  # every 25th step finds, by an LP, the worst lengths for the same choices
MOST_SHRINKING = 5_000  # networks judged

Edit = Callable[[Sketch], None]


def severity(judge: Judge, row: Row) -> tuple[bool, float, float]:
    """Return a key that is largest for the row that is nearest to its bound, or
    furthest past it.
    """
    if row["gap"] is None:
        return True, float("inf"), crashed(row)
    ties = row["gap"] if _weighs_lengths(judge) else abs(row["optimum"] - row["found"])
    return row["verdict"] == VIOLATED, room_used(row, judge.no_gap), ties


def room_used(row: Row, no_gap: int) -> float:
    """Return the gap on a scale where an exact answer is 0 and the bound is 1."""
    return float((row["gap"] - no_gap) / max(row["bound"] - no_gap, 1e-6))


def climb(judge: Judge, start: Trial, steps: int, rng: Random) -> Trial:
    """Try random edits, and keep each that comes no further from the bound. Stop at a violation."""
    quick, sketch = _editing(judge, start)
    best = start
    row = quick(start)
    if row["verdict"] != HOLDS or not start.net.links:
        return start
    # Our guarantees about stars and about pairs gain nothing from risks that lie anywhere.
    is_our_pair_study = judge.ours and judge.kind.has_alpha
    any_risks = not (isinstance(judge.guarantee, DegreeFour) or is_our_pair_study)
    edits = moves.suited(sketch.plane, _weighs_lengths(judge), any_risks)
    redraws_lengths = _weighs_lengths(judge) and not judge.ours
    for step in range(1, steps + 1):
        edited = sketch.copy()
        is_time_to_jump = step % JUMP_STEPS == 0 or step == steps
        if is_time_to_jump and _can_jump(judge, row) and (worse := jumped(quick, best)):
            lengths = zip(worse.net.links, worse.net.lengths.tolist(), strict=True)
            edited.lengths = {link: length for link, length in lengths if link in edited.ends}
        else:
            if redraws_lengths and row["gap"] == judge.no_gap:
                moves.redraw_lengths(edited, rng)
            for move in rng.choices(edits, k=rng.choice((1, 1, 2, 3))):
                if edited.ends:
                    move(edited, rng)
        if edited == sketch or not 0 < len(edited.ends) <= len(start.net.links) + GROWTH:
            continue
        trial = _trial(start, edited)
        new = _judged(quick, trial)
        if new["verdict"] == VIOLATED:
            return trial
        if new["verdict"] == HOLDS and _climbing_score(judge, new) >= _climbing_score(judge, row):
            best = trial
            row = new
            sketch = edited
    return best


def _can_jump(judge: Judge, row: Row) -> bool:
    """Return whether the local search can jump to the worst lengths of the current cell.

    That needs one run of the algorithm, and the solutions of one of our own questions.
    """
    return not (judge.has_own_exact_side or judge.places_demands or row.get("outcomes"))


def _editing(judge: Judge, trial: Trial) -> tuple[Judge, Sketch]:
    """Return the judge of a trial's edits, and the sketch to edit."""
    net = trial.net
    guarantee = judge.guarantee._around(trial.net)
    plane = guarantee.plane and net.derived(some_plane) is not None
    return replace(judge, guarantee=guarantee, exact="auto", repeats=0), Sketch.of(net, plane)


def _judged(judge: Judge, edited: Trial) -> Row:
    try:
        return judge(edited)
    except EndlessLoop:
        raise
    except InputError:  # the edit lost something that the question names
        return {"verdict": SKIPPED, "fault": None}


def _weighs_lengths(judge: Judge) -> bool:
    """Return whether the gap may depend on the lengths."""
    if judge.has_own_exact_side or judge.kind.has_alpha:
        return True
    if "minimize" not in judge.kind.defaults:
        return False
    return minimized(judge.guarantee.question.get("minimize", "length")).by_lengths


def _climbing_score(judge: Judge, row: Row) -> tuple[float, float]:
    """Return what a climb maximises.

    Among equal gaps it prefers up to 4 paths, not trivial networks.
    """
    count = 0 if _weighs_lengths(judge) else min(4, row.get("cut") or row["optimum"])
    return room_used(row, judge.no_gap), count


def shrunk(judge: Judge, trial: Trial, row: Row) -> tuple[Trial, Row]:
    """Remove links, nodes and risks while the trial stays as bad. Return it with its new row."""
    if row["verdict"] != VIOLATED and row["gap"] in (None, judge.no_gap):
        return trial, row  # there is nothing to show, and a single link would show it
    quick, start = _editing(judge, trial)
    sketch, before = start, None
    budget = MOST_SHRINKING
    while sketch != before:
        before = sketch
        for edits in (
            _risk_removals,
            _link_removals,
            _contractions,
            _risk_reductions,
            _length_reductions,
        ):
            for edit in edits(sketch):
                edited = sketch.copy()
                edit(edited)
                if budget and edited != sketch and edited.ends:
                    budget -= 1
                    if _as_bad(judge, _judged(quick, _trial(trial, edited)), row):
                        sketch = edited
    if sketch == start:
        return trial, row
    small = _trial(trial, sketch)
    final = judge(small)
    return (small, final) if _as_bad(judge, final, row) else (trial, row)


def _as_bad(judge: Judge, new: Row, old: Row) -> bool:
    """Return whether the new row has the same fault as the old one, or else a gap that is no
    smaller.
    """
    if old["verdict"] == VIOLATED:
        return bool(new["fault"] == old["fault"])
    if new["verdict"] != HOLDS or below(new["gap"], old["gap"], OPTIMALITY):
        return False
    if _weighs_lengths(judge):
        return bool(new["bound"] <= old["bound"])
    return severity(judge, new) >= severity(judge, old)


def _trial(like: Trial, sketch: Sketch) -> Trial:
    name = like.net.name.removesuffix("-edited") + "-edited"
    return replace(like, net=sketch.network(name))


# Each edit is listed from one sketch and applied to a later one, so its object may be gone by then.


def _risk_removals(sketch: Sketch) -> Iterator[Edit]:
    def remove(risks: Sequence[str], sketch: Sketch) -> None:
        for risk in risks:
            sketch.risks.pop(risk, None)

    return (partial(remove, risks) for risks in _chunks(list(sketch.risks)))


def _link_removals(sketch: Sketch) -> Iterator[Edit]:
    return (partial(_each, Sketch.remove, links) for links in _chunks(list(sketch.ends)))


def _contractions(sketch: Sketch) -> Iterator[Edit]:
    return (partial(_each, Sketch.contract, [link]) for link in sketch.ends)


def _each(edit: Callable[[Sketch, str], None], links: Sequence[str], sketch: Sketch) -> None:
    for link in links:
        if link in sketch.ends:
            edit(sketch, link)


def _risk_reductions(sketch: Sketch) -> Iterator[Edit]:
    def trim(risk: str, link: str, sketch: Sketch) -> None:
        sketch.risks[risk].remove(link)

    return (partial(trim, risk, link) for risk, links in sketch.risks.items() for link in links)


def _length_reductions(sketch: Sketch) -> Iterator[Edit]:
    def lower(links: Sequence[str], to: Callable[[float], float], sketch: Sketch) -> None:
        for link in links:
            sketch.lengths[link] = min(sketch.lengths[link], to(sketch.lengths[link]))

    # A length becomes 1, or is halved, or is rounded down.
    simpler: list[Callable[[float], float]] = [lambda _: 1, lambda x: max(1, x // 2), int]
    for links in (list(sketch.ends), *([link] for link in sketch.ends)):
        yield from (partial(lower, links, to) for to in simpler)


def _chunks(values: list[Any]) -> Iterator[list[Any]]:
    """Yield halves, quarters and so on while those are large, and then each value alone."""
    size = len(values) // 2
    while size > 3:
        yield from (values[at : at + size] for at in range(0, len(values), size))
        size //= 2
    yield from ([value] for value in values)
