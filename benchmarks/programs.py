"""``auto`` beside the integer programs, on real networks."""

import csv
import random
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any

import divpath
from benchmarks.timing import Row, Setting, faster, once, require_same
from divpath import Result

Question = Callable[..., Result]
NEEDS_DATA = "needs --data"


def backbones(setting: Setting) -> Iterator[Row]:
    work = "max_paths, all rows of the backbones"
    if setting.data is None:
        yield Row(work, NEEDS_DATA)
    else:
        rows = _rows(setting.data / "backbones")
        questions = [partial(divpath.max_paths, *row, ignore_unavoidable=True) for row in rows]
        yield _against(work, questions, ["cpsat"])  # HiGHS takes minutes on single rows


def link_tables(setting: Setting) -> Iterator[Row]:
    work = "shortest pair, all rows of the link tables"
    if setting.data is None:
        yield Row(work, NEEDS_DATA)
    else:
        rows = _rows(setting.data / "link-tables", directed=True)
        yield _against(
            work, [partial(divpath.k_paths, *row, 2) for row in rows], ["highs", "cpsat"]
        )


def gabriel(setting: Setting) -> Iterator[Row]:
    rng, questions = random.Random(0), []
    for graph in range(4):
        net = divpath.read(f"topohub:gabriel/500/{graph}")
        for alpha in (0, 0.25, 0.5, 0.75):
            for disjoint in ("link", "node"):
                s, t = rng.sample(list(net.nodes), 2)
                questions.append(partial(divpath.pair, net, s, t, alpha, disjoint=disjoint))
    work = f"exact pair, {len(questions)} questions on Gabriel graphs of 500 nodes"
    yield _against(work, questions, ["highs", "cpsat"])


def shortening(setting: Setting) -> Iterator[Row]:
    """The hops of the most paths, beside the fewest that so many disjoint paths can have."""
    if setting.data is None:
        yield Row("hops after shortening", NEEDS_DATA)
        return
    hops: dict[bool, list[tuple[float, float]]] = {False: [], True: []}
    for row in _rows(setting.data / "backbones", length="hops"):
        for shorten, found in hops.items():
            result = divpath.max_paths(*row, shorten=shorten, ignore_unavoidable=True)
            if result.value > 1:
                least = divpath.k_paths(*row, result.value, ignore_unavoidable=True)
                require_same(least.status, "optimal")
                found.append((sum(path.length for path in result.paths), least.value))
    for shorten, found in hops.items():
        ours, least = map(sum, zip(*found, strict=True))
        exact, worst = sum(a == b for a, b in found), max(a / b for a, b in found)
        yield Row(
            f"hops of the most paths, backbones, {'' if shorten else 'not '}shortened",
            f"{ours:,.0f}",
            "the least possible",
            f"{least:,.0f}",
            f"{ours / least - 1:.1%} more, at worst {worst - 1:.0%}; "
            f"the least in {exact} of {len(found)} rows",
        )


def _rows(folder: Path, **options: Any) -> list[tuple[divpath.Network, str, str]]:
    read = cache(partial(divpath.read, **options))
    with (folder / "answers.csv").open(newline="") as file:
        return [(read(folder / r["file"]), r["source"], r["target"]) for r in csv.DictReader(file)]


def _against(work: str, questions: list[Question], solvers: list[str]) -> Row:
    def answers(asked: list[Question], **options: Any) -> list[tuple[str, str]]:
        results = [ask(**options) for ask in asked]
        return [(result.status, f"{result.value or 0:.8g}") for result in results]

    answers(questions)
    ours, expected = once(partial(answers, questions))
    times = {}
    for solver in solvers:
        answers(questions[:1], method="ilp", solver=solver)
        times[solver], found = once(partial(answers, questions, method="ilp", solver=solver))
        require_same(expected, found)
    quicker = min(times, key=times.__getitem__)
    others = "".join(f" ({s}: {time:.3g} s)" for s, time in times.items() if s != quicker)
    return faster(work, ours, f"ilp on {quicker}{others}", times[quicker])
