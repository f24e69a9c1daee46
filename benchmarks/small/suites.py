"""The rows of the report. Each single run is printed on the error stream."""

import importlib.util
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from random import Random

from benchmarks.small import drawn, published, runs
from benchmarks.small.cases import Case
from benchmarks.small.runs import Run
from benchmarks.timing import Row, Setting, faster, require_same, seconds, within

LIMIT = 10.0  # seconds for each question
PLAIN = "a plain CP-SAT model"
Peers = dict[str, Callable[[Case, float], Run]]


def drawn_families(setting: Setting) -> Iterator[Row]:
    all_ours: list[Run] = []
    all_plain: list[Run] = []
    for family, draw in drawn.FAMILIES.items():
        runs.ours(next(draw(Random("warming up"))), LIMIT)
        peers = {PLAIN: runs.plain_cpsat} | _specialists(family, setting)
        ours, theirs = _answer(draw(Random(family)), peers)
        all_ours += ours
        all_plain += theirs[PLAIN]
        yield from (_row(family, ours, peer, theirs[peer]) for peer in peers)
    yield _row("all families", all_ours, PLAIN, all_plain)


def published_sets(setting: Setting) -> Iterator[Row]:
    """CP-SAT is left to the drawn families, since it would use up its time on most of these."""
    if setting.data:
        for family, read in published.FAMILIES.items():
            runs.ours(next(read(setting.data / "small")), LIMIT)
            ours, theirs = _answer(read(setting.data / "small"), _specialists(family, setting))
            yield from (_row(f"published {family}", ours, *peer) for peer in theirs.items())
            if not theirs:
                yield Row(f"published {family}: {len(ours)} questions", _tally(ours, True))
    if setting.cbs:
        for case in published.large_map(setting.cbs.parent):
            ours, theirs = _answer([case], _specialists("agents", setting))
            for peer in theirs.items():
                yield _row("", ours, *peer)._replace(work=f"{case.name} on the 32 x 32 map")


def _specialists(family: str, setting: Setting) -> Peers:
    if family == "resources" and importlib.util.find_spec("cspy"):
        return {"cspy": runs.cspy}
    if family == "agents" and setting.cbs:
        return {"CBSH2-RTC": partial(runs.cbs, setting.cbs)}
    return {}


def _answer(cases: Iterable[Case], peers: Peers) -> tuple[list[Run], dict[str, list[Run]]]:
    ours: list[Run] = []
    theirs: dict[str, list[Run]] = {peer: [] for peer in peers}
    for case in cases:
        our_run = runs.ours(case, LIMIT)
        ours.append(our_run)
        print(f"  {case.name}: {our_run}", file=sys.stderr)
        for peer, answer in peers.items():
            their_run = answer(case, LIMIT)
            theirs[peer].append(their_run)
            print(f"    {peer}: {their_run}", file=sys.stderr)
            if our_run.closed and their_run.closed:
                require_same(our_run.answer, their_run.answer)
    return ours, theirs


def _total(some: Sequence[Run]) -> float:
    """A question that stays open counts with the time limit."""
    return sum(run.seconds if run.closed else LIMIT for run in some)


def _tally(some: Sequence[Run], with_certificates: bool = False) -> str:
    words = f"{sum(run.closed for run in some)} closed"
    if with_certificates:
        words += f", {sum(run.certified for run in some)} certified"
    return f"{words}, {seconds(_total(some))}"


def _row(work: str, ours: Sequence[Run], peer: str, theirs: Sequence[Run]) -> Row:
    compare = faster if _total(ours) < _total(theirs) else within
    row = compare(f"{work}: {len(ours)} questions", _total(ours), peer, _total(theirs))
    return row._replace(ours=_tally(ours, True), theirs=_tally(theirs))
