"""What runs in a submission's own process: load the student's file, and check its model.

The process sends its mark so far, as JSON, whenever that changes. So if it is killed or dies, the
network that it was working on is known, and a violation that it had already found still counts.
"""

import importlib.util
import json
import multiprocessing
import os
import sys
import threading
from collections.abc import Callable
from importlib.machinery import SourceFileLoader
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from divpath.batch.journal import Row
from divpath.core.errors import DivpathError, NotApplicableError
from divpath.core.network import Network
from divpath.runtime import compiled
from divpath.studies.gaps.verdicts import HOLDS, VIOLATED, crash, crashed
from divpath.studies.model_check.check import ModelCheck, require_build
from divpath.studies.model_check.judge import Build, TooSlow
from divpath.studies.watchdog import EndlessLoop

CRASHED, TIMEOUT = "crashed", "timeout"
VERDICTS = HOLDS, VIOLATED, CRASHED, TIMEOUT


def check_submission(file: Path, check: ModelCheck, folder: str, parent: Connection) -> None:
    """Check one submission.

    This is the main function of its process, and ``folder`` is an empty one to work in.
    """

    def send(**mark: Any) -> None:
        parent.send_bytes(json.dumps(mark).encode())

    _settle_in(file, folder)
    send(started=True)
    try:
        _check(check, _loaded(file), send)
    except (EndlessLoop, TooSlow) as error:
        send(verdict=TIMEOUT, note=str(error))
    except DivpathError as error:
        send(verdict=CRASHED, note=str(error))
    except (Exception, SystemExit) as error:
        fields = crash(file.name, error).fields
        send(verdict=CRASHED, note=fields["note"], traceback=fields["traceback"])
    send(finished=True)


def _settle_in(file: Path, folder: str) -> None:
    """Keep the student's output and files out of the way, and end if the grader is killed."""
    os.chdir(folder)
    with open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), 1)
        os.dup2(nowhere.fileno(), 2)
    sys.dont_write_bytecode = True
    sys.path.append(str(file.parent))  # last, so that a student's pulp.py hides no library
    compiled.tier.policy = "never"  # on such small networks, compiling would only cost time
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)


def _loaded(file: Path) -> Build:
    loader = SourceFileLoader("submission", str(file))
    spec = importlib.util.spec_from_loader("submission", loader)
    assert spec is not None
    sys.modules[spec.name] = module = importlib.util.module_from_spec(spec)
    loader.exec_module(module)
    if not hasattr(module, "build"):
        raise DivpathError(f"{file.name} defines no function called build.")
    build: Build = module.build
    require_build(build)
    return build


def _check(check: ModelCheck, build: Build, send: Callable[..., None]) -> None:
    is_refuted = False

    def announced_build(net: Network, s: str, t: str) -> Any:
        if not is_refuted:
            send(network=net.to_dict())
        try:
            return build(net, s, t)
        except NotApplicableError as refusal:  # a student may not choose the networks
            raise RuntimeError(f"the network was refused: {refusal}") from refusal

    check = check.with_build(announced_build)
    rows = list(check.rows())
    if rows[-1]["verdict"] != VIOLATED:
        is_read = any(row["solution"] == "valid" for row in rows)
        note = "the optimum and the solution are right" if is_read else "the optimum is right"
        send(verdict=HOLDS, note=note, network=None)
        return
    is_refuted = True
    send(**_mark_of(rows[-1]), refutes=True)
    witness = check.witness(rows, prove=False)
    assert witness is not None
    send(**_mark_of(witness.row), network=witness.network.to_dict(), refutes=True)


def _mark_of(row: Row) -> Row:
    verdict = CRASHED if crashed(row) else VIOLATED
    return {"verdict": verdict, "note": row["note"], "traceback": row["traceback"]}
