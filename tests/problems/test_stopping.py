"""A time limit or Ctrl-C, wherever it strikes, leaves a valid answer with true bounds."""

import _thread
import itertools
import random
import signal
import subprocess
import sys
import threading

import pytest

from divpath import k_paths, max_paths, min_cut, pair, pair_sweep, verify
from divpath.backends import cpsat, highs, watch
from divpath.runtime.deadline import Deadline, OutOfTime
from tests.algorithms.brute import build
from tests.problems.test_any_network import draw
from tests.support import seeds

pytestmark = pytest.mark.filterwarnings("ignore::divpath.InputWarning")  # of parallel links

QUESTIONS = [
    (max_paths, {}),
    (min_cut, {}),
    *((k_paths, {"minimize": minimize}) for minimize in ("length", "risks", "shared", None)),
    (pair, {"alpha": 0.2}),
    (pair_sweep, {}),
]


def hard_packing():
    """An independent set in disguise, and a large model."""
    rng = random.Random(0)
    return build([0, 1], [(0, 1)] * 400, [rng.sample(range(400), 2) for _ in range(5_000)])


def hard_partition():
    """A tiny model that no engine settles, even by luck.

    Its 45 odd numbers have no even split, and a little noise on each hides the reason.
    """
    rng = random.Random(0)
    numbers = [rng.randrange(1001, 3001, 2) + rng.random() / 1000 for _ in range(45)]
    lengths = [size for number in numbers for size in (number, 0)]
    return build(range(46), [(at // 2, at // 2 + 1) for at in range(90)], [], lengths)


def stop_at(monkeypatch, moment, error):
    checks = itertools.count()

    def check(_):
        if next(checks) == moment:
            raise error

    monkeypatch.setattr(Deadline, "check", check)


def answer(solve, *question, **options):
    try:
        return solve(*question, **options)
    except KeyboardInterrupt as interrupt:
        return getattr(interrupt, "result", None)


@pytest.mark.parametrize("error", [OutOfTime, KeyboardInterrupt])
@pytest.mark.parametrize(("solve", "options"), QUESTIONS)
def test_stopping_at_any_moment(monkeypatch, capsys, caplog, solve, options, error):
    stopped = set()
    for seed in seeds(16):
        question, common, _ = draw(seed)
        method = "ilp" if seed % 4 == 0 and solve is not pair_sweep else "auto"
        ask = {"method": method, **options, **common}
        whole = solve(*question, **ask)
        for moment in (0, 1, 2, 3, 4, 6, 9, 14, 22, 35):
            with monkeypatch.context() as patch:
                stop_at(patch, moment, error)
                result = answer(solve, *question, **ask)
            if result is None:
                continue
            if not result.stopped:
                break
            stopped.add(result.stopped)
            assert result.status in (whole.status, "feasible", "unknown")
            if whole.value is not None:
                assert (result.lower_bound or 0) <= whole.value + 1e-12
                assert result.upper_bound is None or whole.value <= result.upper_bound + 1e-12
    assert stopped == {"time_limit" if error is OutOfTime else "interrupt"}
    assert "ERROR" not in capsys.readouterr().out + caplog.text


@pytest.mark.parametrize("method", ["auto", "ilp"])
def test_the_time_limit_stops_searches_and_model_building(method):
    result = max_paths(net := hard_packing(), 0, 1, method=method, time_limit=1)
    assert (result.status, result.stopped, result.proof) == ("feasible", "time_limit", None)
    assert 1 <= result.lower_bound < result.upper_bound <= 400
    assert verify(net, result).proved


def test_the_time_limit_stops_an_engine(solver):
    pair(build([0, 1], [(0, 1)] * 2), 0, 1, 0, method="ilp", solver=solver)  # loads everything
    result = pair(hard_partition(), 0, 45, 0, method="ilp", solver=solver, time_limit=0.5)
    assert (result.status, result.stopped, result.proof) == ("feasible", "time_limit", None)
    assert result.lower_bound <= sum(path.length for path in result.paths) / 2 + 1e-9 < result.value


def test_ctrl_c_in_an_engine_is_a_keyboard_interrupt_with_the_best_answer(monkeypatch, solver):
    timer = threading.Timer(0.1, _thread.interrupt_main)

    def interrupted(work, stop, deadline):
        timer.start()
        watch.watched(work, stop, deadline)

    monkeypatch.setattr({"highs": highs, "cpsat": cpsat}[solver], "watched", interrupted)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job has none
    try:
        with pytest.raises(KeyboardInterrupt) as caught:
            pair(hard_partition(), 0, 45, 0, method="ilp", solver=solver)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, before)
    result = caught.value.result
    assert (result.status, result.stopped, len(result.paths)) == ("feasible", "interrupt", 2)
    assert result.lower_bound < result.value


def test_python_waits_at_exit_for_an_engine_that_is_slow_to_stop():
    script = """
import threading
from divpath.backends.watch import watched
from divpath.runtime.deadline import Attempt, Deadline

listening, stopped = threading.Event(), threading.Event()

def work():
    stopped.wait()
    print("stopped")

with Attempt():
    watched(work, lambda: listening.is_set() and stopped.set(), Deadline(1e-9))
print("returned")
listening.set()
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert run.stdout.split() == ["returned", "stopped"]
