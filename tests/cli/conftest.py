import json
import shutil
from typing import NamedTuple

import pytest

from divpath.cli import run
from tests.support import ROOT


class Outcome(NamedTuple):
    code: int
    out: str
    err: str

    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """``cli("info instances/alpha-tight.json", more, words)``, in a folder of its own."""
    shutil.copytree(ROOT / "instances", tmp_path / "instances")
    monkeypatch.chdir(tmp_path)

    def call(line, *words):
        code = run([*line.split(), *map(str, words)])
        return Outcome(code, *capsys.readouterr())

    return call
