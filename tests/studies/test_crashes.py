"""An exception in the user's code is shown as theirs, and one in ours as ours."""

import sys

import pytest

from divpath.cli import run
from divpath.studies import check_model, measure_gaps

CODE = """
from dataclasses import dataclass
from divpath.gadgets import Partition
from divpath.studies import Guarantee

def family(rng, size):
    return typo

class Fine(Guarantee):
    families = ["braid"]
    def algorithm(self, trial): return None
    def bound(self, trial): return 9

class Bound(Fine):
    def bound(self, trial): return typo

class Obstacle(Fine):
    def obstacle(self, net): return typo

class Exits(Fine):
    def algorithm(self, trial): raise SystemExit(0)

class BoundExits(Fine):
    def bound(self, trial): raise SystemExit(0)

def exits(net, s, t): raise SystemExit(0)

class Short(Fine):
    def bound(self): return 9

class Network(Partition):
    def network(self): return typo

class Random(Partition):
    def random(self, rng, size): return None

@dataclass(frozen=True)
class Picky(Partition):
    def __post_init__(self): raise ValueError("too few numbers")
    from_words = classmethod(Partition.__base__.from_words.__func__)
"""


@pytest.fixture(autouse=True)
def modules(tmp_path, monkeypatch):
    files = {"slips": CODE, "slips_import": "typo", "slips_syntax": "def typo(:"}
    for name, text in files.items():
        (tmp_path / f"{name}.py").write_text(text)
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    yield
    sys.modules.pop("slips", None)


@pytest.mark.parametrize(
    "command",
    [
        "gaps slips:Bound --count 1",
        pytest.param("gaps slips:Obstacle --count 2 --workers 2", marks=pytest.mark.slow),
        "gaps slips:Fine --family slips:family --count 1",
        "gaps slips_import:Any",
        "gaps slips_syntax:Any",
        "generate slips:family",
        "gadget slips:Network 1 2",
        "crosscheck slips:Network --count 1",
    ],
)
def test_a_crash_is_the_users(command, capsys):
    assert run(command.split()) == 2
    said = capsys.readouterr().err
    assert all(part in said for part in ("slips", "typo", "your code crashed"))
    assert said.count('File "') == 1


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("gaps slips:Short", "Short.bound must take (self, trial)"),
        ("crosscheck slips:Random", "needs @classmethod"),
        ("generate slips:Fine", "a function of (rng, size)"),
        ("gadget slips:Picky (1,)", "error: too few numbers"),
    ],
)
def test_a_slip_in_the_protocol_is_named(command, message, capsys):
    assert run(command.split()) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    "command",
    [
        "gaps slips:Exits --count 1 --exact auto",
        "gaps slips:BoundExits --count 1",
        "compare k-paths example:luo-wang-2 --formulation slips:exits",
    ],
)
def test_code_that_exits_does_not_pass_for_a_success(command, capsys):
    assert run([*command.split(), "--workers", "1"]) == 2
    assert "SystemExit" in "".join(capsys.readouterr())


def test_a_model_that_exits_has_crashed():
    with pytest.warns(RuntimeWarning, match="SystemExit"):
        assert check_model("slips:exits", "k_paths", count=1).crashes == 1


def test_python_gets_the_exception_itself():
    with pytest.raises(NameError):
        measure_gaps("slips:Bound", count=1)


def test_our_own_failure_stays_ours(monkeypatch, capsys):
    monkeypatch.setattr("divpath.gadgets.check._compare", None)
    assert run(["crosscheck", "partition", "--count", "1"]) == 4
    assert "divpath failed unexpectedly" in capsys.readouterr().err
