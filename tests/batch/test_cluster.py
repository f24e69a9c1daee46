import socket
import sys
import threading

import pytest

import divpath
from divpath.batch import cluster
from divpath.batch.runner import run
from divpath.cli import run as command
from divpath.studies import audit
from tests.batch import tasks

distributed = pytest.importorskip("distributed")
dask = pytest.importorskip("dask")
pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def scheduler():
    """One worker with two threads. No process spends time on compiling for these tiny tasks."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("DIVPATH_COMPILE", "never")
        with distributed.LocalCluster(
            n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        ) as local:
            yield local.scheduler_address


def test_a_study_gives_the_same_file_wherever_it_runs(scheduler, tmp_path):
    files = []
    for at, where in enumerate(
        [["--workers", "1"], ["--workers", "2"], ["--scheduler", scheduler]]
    ):
        files.append(tmp_path / f"{at}.csv")
        study = ["gaps", "degree-4", "--count", "3", "--search", "--steps", "8", "--exact", "auto"]
        assert command([*study, *where, "-o", str(files[-1]), "--worst", f"{tmp_path}/w.json"]) == 0
    assert files[0].read_bytes() == files[1].read_bytes() == files[2].read_bytes()


def test_an_audit_runs_on_the_cluster_in_several_helpings(scheduler, monkeypatch):
    monkeypatch.setattr(cluster, "IN_FLIGHT", 16)
    net = divpath.read("topohub:sndlib/abilene")
    assert audit(net, scheduler=scheduler).rows == audit(net).rows


def test_a_tasks_error_comes_back(scheduler):
    with pytest.raises(divpath.InputError, match="is refused"):
        run(tasks.squares(1, tasks.refuse), scheduler=scheduler)


def test_an_address_without_a_scheduler_is_bad_input():
    with socket.socket() as ours, dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}):
        ours.bind(("127.0.0.1", 0))
        with pytest.raises(divpath.InputError, match="no Dask scheduler answers"):
            run(tasks.squares(1), scheduler=f"tcp://127.0.0.1:{ours.getsockname()[1]}")


def test_without_dask_the_extra_is_named(scheduler, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(divpath.InputError, match=r"dask\[distributed\]"):
        run(tasks.squares(1), scheduler=scheduler)


def test_work_that_cannot_be_pickled_is_refused(scheduler):
    lock = threading.Lock()
    with pytest.raises(divpath.InputError, match="cannot be sent"):
        run(tasks.squares(1, lambda _: lock), scheduler=scheduler)
