import sys

import pytest

from divpath.cli import run
from divpath.runtime import progress


@pytest.mark.parametrize("terminal", [True, False])
def test_long_reading_shows_its_progress_only_on_a_terminal(saved, capsys, monkeypatch, terminal):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    monkeypatch.setattr(progress, "shown", False)  # to be restored
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    assert run(["info", str(saved("n.csv", "from,to\ns,t\n"))]) == 0
    assert ("\rReading n.csv:   0%" in capsys.readouterr().err) == terminal
