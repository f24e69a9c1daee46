import os
import signal
import subprocess
import sys
import threading
import time
from dataclasses import replace

import pytest

from divpath import DivpathError, InputError, InputWarning
from divpath.batch import runner, workers
from divpath.batch.runner import run
from tests.batch import tasks
from tests.batch.tasks import square, squares
from tests.support import ROOT


@pytest.fixture(params=["rows.csv", "rows.jsonl"])
def journal(request, tmp_path):
    return tmp_path / request.param


def resumed(count, journal, **changes):
    """The rows, and the tasks that had to be done for them."""
    done = []
    study = replace(squares(count, lambda n: done.append(n) or square(n)), **changes)
    return run(study, output=journal), done


def until(condition):
    for _ in range(6000):
        if condition():
            return
        time.sleep(0.01)
    pytest.fail("it never happened")


def test_progress_counts_from_what_is_there(journal):
    run(squares(2), output=journal)
    told = []
    run(squares(4), output=journal, progress=lambda *counts: told.append(counts))
    assert told == [(2, 4), (3, 4), (4, 4)]


def test_each_row_is_in_the_file_before_the_next_task_starts(journal):
    sizes = []
    run(squares(4, lambda n: sizes.append(journal.stat().st_size) or square(n)), output=journal)
    assert sizes == sorted(set(sizes))


@pytest.mark.slow
def test_a_file_cut_at_any_byte_resumes_to_the_same_file(journal, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: None)
    rows = run(squares(3), output=journal)
    whole, redone = journal.read_bytes(), []
    for size in range(len(whole) + 1):
        journal.write_bytes(whole[:size])
        again, done = resumed(3, journal)
        assert (again, journal.read_bytes()) == (rows, whole)
        redone.append(len(done))
    assert redone == sorted(redone, reverse=True)
    assert set(redone) == {0, 1, 2, 3}


def test_a_study_can_be_extended_and_a_shorter_one_loses_nothing(journal):
    run(squares(2), output=journal)
    assert resumed(4, journal) == (run(squares(4)), [2, 3])
    assert resumed(1, journal) == (run(squares(1)), [])
    assert resumed(4, journal)[1] == []


def test_unsettled_rows_are_done_again_and_not_doubled(journal):
    run(squares(3), output=journal)
    before = journal.read_bytes()
    assert resumed(3, journal, settled=lambda row: row["square"] != 1)[1] == [1]
    assert journal.read_bytes() == before


def test_names_stay_text_in_a_table(tmp_path):
    run(squares(1), output=tmp_path / "rows.csv")
    assert "0,\"'=Győr" in (tmp_path / "rows.csv").read_text(encoding="utf-8")


def test_the_rows_of_another_study_are_refused_and_kept(journal):
    run(squares(2, seed=1), output=journal)
    before = journal.read_bytes()
    with pytest.raises(InputError, match="other input or options"):
        run(squares(2, seed=2), output=journal)
    assert journal.read_bytes() == before


@pytest.mark.parametrize("content", [b"source,target\na,b\n", b'{"a": 1}\n', b"[1", b"\xff\0\1"])
def test_a_foreign_file_is_refused_and_kept(journal, content):
    journal.write_bytes(content)
    with pytest.raises(InputError, match="something other"):
        run(squares(2), output=journal)
    assert journal.read_bytes() == content


@pytest.mark.parametrize("name", ["rows.txt", "missing/rows.csv"])
def test_a_file_that_cannot_serve_is_refused_before_any_work(tmp_path, name):
    with pytest.raises(InputError, match="rows"):
        run(squares(1, pytest.fail), output=tmp_path / name)


def test_workers_are_other_processes():
    rows = run(squares(20, lambda n: {"square": os.getpid(), "name": str(n)}), workers=2)
    assert [row["name"] for row in rows] == list(map(str, range(20)))
    assert os.getpid() not in {row["square"] for row in rows}


def test_each_task_is_done_once_when_slow_ones_follow_quick_ones(tmp_path):
    pause = 2 * workers.BATCH_SECONDS

    def work(n):
        (tmp_path / str(n)).touch(exist_ok=False)
        time.sleep(pause * (300 <= n < 306))
        return {"square": n * n, "name": str(n)}

    rows = run(squares(600, work), workers=2)
    assert [row["square"] for row in rows] == [n * n for n in range(600)]


def test_a_task_that_fails_loses_no_finished_row_of_its_batch(monkeypatch):
    monkeypatch.setattr(workers, "BATCH_SECONDS", float("inf"))
    monkeypatch.setattr(workers, "_work", lambda: lambda n: 6 // n)
    batch = list(enumerate([2, 3, 0, 1]))
    assert workers._do(batch) == [(0, 3), (1, 2)]
    with pytest.raises(ZeroDivisionError):
        workers._do(batch[2:])


def test_by_default_there_is_a_worker_for_each_core(monkeypatch):
    monkeypatch.setattr(runner, "cores", workers.cores)
    rows = run(squares(4, lambda n: {"square": os.getpid(), "name": str(n)}), workers=None)
    assert (os.getpid() in {row["square"] for row in rows}) == (workers.cores() == 1)


def test_a_file_from_before_a_column_was_added_resumes(journal):
    rows = run(squares(2), output=journal)
    again, done = resumed(3, journal, columns={"new": int, **tasks.COLUMNS})
    assert (again[:2], done) == ([row | {"new": None} for row in rows], [2])


def test_reusing_the_rows_of_the_users_code_gives_a_warning(journal, recwarn):
    resumed(2, journal, user_code="your algorithm")
    assert not recwarn
    with pytest.warns(InputWarning, match="reusing 2 rows .* your algorithm"):
        resumed(3, journal, user_code="your algorithm")


@pytest.mark.parametrize(
    ("work", "workers", "message"),
    [
        (tasks.refuse, 2, r"task \d is refused"),
        (tasks.die, 2, "a worker process died"),
        (threading.Lock().acquire, 2, "cannot be sent"),
        (square, 0, "1 or more"),
    ],
)
def test_trouble_with_workers_is_one_clear_error(work, workers, message):
    with pytest.raises(DivpathError, match=message):
        run(squares(4, work), workers=workers)


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="needs process groups")
@pytest.mark.parametrize("interrupt", [False, True], ids=["kill", "ctrl-c"])
def test_a_stopped_study_leaves_no_worker_and_resumes(tmp_path, interrupt):
    journal, stalled = tmp_path / "rows.jsonl", tmp_path / "stalled"
    code = "from tests.batch.tasks import stalling_study; stalling_study()"
    with subprocess.Popen(
        [sys.executable, "-c", code, journal],
        cwd=ROOT,
        env=os.environ | {"STALLED": str(stalled)},
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as study:
        try:
            until(lambda: stalled.exists() and journal.read_bytes().count(b"\n") == 5)
        finally:
            os.killpg(study.pid, signal.SIGINT) if interrupt else study.kill()
        # The workers hold this pipe too, so it closes only when the stalled one has gone.
        assert study.communicate(timeout=60)[1] == b""
    assert study.returncode == (130 if interrupt else -signal.SIGKILL)
    assert resumed(6, journal) == (run(squares(6)), [2])
    run(squares(6), output=tmp_path / "unbroken.jsonl")
    assert journal.read_bytes() == (tmp_path / "unbroken.jsonl").read_bytes()
