"""No question goes long without a look at its deadline. Time is counted in lines of Python."""

import sys
from pathlib import Path

import pytest

import divpath
from benchmarks.overruns import questions
from divpath.algorithms.limited import collecting, completions, pulse
from divpath.runtime.deadline import Deadline
from tests.support import seeds

SIDE = 8  # of the grid, which has 112 links
LINES_PER_SECOND = 400_000
MOST_LINES = 120_000  # between two looks: a few passes over the network
LINES_PER_PATH = 1_000  # more, to judge an answer and to check it


class Clock:
    """Counts the package's lines, and the most of them between two readings."""

    def __init__(self):
        self.home, self.lines, self.last, self.longest = str(Path(divpath.__file__).parent), 0, 0, 0

    def called(self, frame, event, argument):
        return self.count if frame.f_code.co_filename.startswith(self.home) else None

    def count(self, frame, event, argument):
        self.lines += 1
        return self.count

    def perf_counter(self):
        return self.lines / LINES_PER_SECOND

    def look(self, deadline):
        self.longest, self.last = max(self.longest, self.lines - self.last), self.lines
        return self.perf_counter() - deadline._started


@pytest.mark.filterwarnings("ignore::divpath.InputWarning")
@pytest.mark.parametrize("seed", seeds(1))
@pytest.mark.parametrize("name", questions(SIDE, 0))
@pytest.mark.slow
def test_the_lines_between_two_looks_at_the_deadline(monkeypatch, interpreted, name, seed):
    ask, clock, tracer = questions(SIDE, seed)[name], Clock(), sys.gettrace()
    monkeypatch.setattr(pulse, "SLICE", pulse.SLICE // 100)  # in step with the network
    monkeypatch.setattr(pulse, "FIRST_DIVES", pulse.FIRST_DIVES[:1])
    monkeypatch.setattr(collecting, "MOST_LEVELS", collecting.MOST_LEVELS // 8)
    monkeypatch.setattr(collecting, "SLICE", collecting.SLICE // 100)
    monkeypatch.setattr(completions, "SLICE", completions.SLICE // 100)
    monkeypatch.setattr("divpath.runtime.deadline.time", clock)
    monkeypatch.setattr(Deadline, "elapsed", property(lambda deadline: clock.look(deadline)))
    limit = 4 if "range" in name else 1  # to get as far as the table of detours
    sys.settrace(clock.called)
    try:
        found = ask(time_limit=limit)
    finally:
        sys.settrace(tracer)
    others = getattr(found, "alternatives", None) or ()
    allowed = MOST_LINES + LINES_PER_PATH * (len(found.paths) + len(others))
    assert max(clock.longest, clock.lines - clock.last) <= allowed
    assert clock.lines <= limit * LINES_PER_SECOND + 3 * allowed
