"""Stopping the user's code leaves the interpreter as it was."""

import subprocess
import sys

AFTER_A_LOOP = """
import sys
from divpath.studies import watchdog

def loop():
    while True:
        pass

watchdog.PATIENCE = 0.01
try:
    watchdog.watched(loop, None)
except watchdog.StillRunning:
    sys.settrace(lambda *_: None)
    print((lambda: "returned")())
"""


def test_traced_code_still_runs_after_a_loop_was_stopped():
    """`worst_case` traces the algorithm, and so do debuggers. A failure here would hang."""
    command = [sys.executable, "-c", AFTER_A_LOOP]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60, check=True)
    assert done.stdout == "returned\n"
