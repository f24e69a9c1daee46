"""Exit code 1 means "no such paths", so nothing else may give it."""

import json
import os
import subprocess
import sys

import pytest

from divpath import VerificationError
from divpath.cli import output


@pytest.mark.parametrize(
    "error",
    [
        *(RuntimeError("a \x1b[2J fault"), EOFError(), OSError(5, "a fault")),
        *(SystemExit(1), SystemExit("bye"), VerificationError("two paths share a link")),
    ],
)
def test_an_unexpected_error_has_its_own_code_and_a_traceback(cli, monkeypatch, error):
    def fail(*_):
        raise error

    monkeypatch.setattr(output, "say_json", fail)
    code, out, err = cli("max-paths instances/alpha-tight.json --json")
    assert (code, out) == (4, "")
    assert "Traceback" in err
    assert type(error).__name__ in err
    assert "\x1b" not in err


NOISY = """
import os, divpath.cli
from divpath.cli import output
say = output.say_json
output.say_json = lambda value: (os.write(1, b"from C, "), print("from Python"), say(value))
divpath.cli.main()
"""


def started(**streams):
    words = ["max-paths", "example:alpha-tight", "--json"]
    environment = os.environ | {"DIVPATH_COMPILE": "never"}
    command = [sys.executable, "-c", NOISY, *words]
    return subprocess.run(command, stderr=subprocess.PIPE, env=environment, **streams)


def test_what_a_library_prints_stays_out_of_the_json():
    ended = started(stdout=subprocess.PIPE)
    assert (json.loads(ended.stdout)["value"], ended.stderr) == (2, b"from C, from Python\n")


@pytest.mark.skipif(sys.platform == "win32", reason="a closed pipe is another error there")
def test_a_closed_pipe_is_not_a_no():
    reading, writing = os.pipe()
    os.close(reading)
    ended = started(stdout=writing)
    os.close(writing)
    assert (ended.returncode, b"Traceback" in ended.stderr) == (141, False)


@pytest.mark.skipif(
    not os.path.exists("/dev/full"), reason="there is no device that is always full"
)
@pytest.mark.parametrize(
    "line",
    [
        "info example:fibre-plan",
        "plan example:fibre-plan --demands example:fibre-plan --workers 1 -o full.xlsx",
    ],
)
@pytest.mark.slow
def test_a_full_disk_is_one_line(tmp_path, line):
    (tmp_path / "full.xlsx").symlink_to("/dev/full")
    with open("/dev/full" if "-o" not in line else os.devnull, "w") as stdout:
        words = [sys.executable, "-m", "divpath", *line.split()]
        done = subprocess.run(words, stdout=stdout, stderr=subprocess.PIPE, text=True, cwd=tmp_path)
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1)
    assert "cannot be written" in done.stderr
