"""`divpath grade`: every submission gets its own verdict, whatever the others do."""

import csv
from pathlib import Path

import pytest

import divpath
from divpath.cli import run
from divpath.studies import check_model
from tests.studies import student_models


def model(mistake=None, before=""):
    build = f"\n\ndef build(net, s, t):\n    {before}\n    return k_paths(net, s, t, {mistake!r})\n"
    return Path(student_models.__file__).read_text() + build


def marked(submissions, *options):
    for name, source in submissions.items():
        file = Path("handed-in", name)
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(source, encoding="utf-8")
    assert run(["grade", "k-paths", "handed-in", "-o", "marks.csv", "--count", "2", *options]) == 0
    rows = csv.DictReader(Path("marks.csv").read_text(encoding="utf-8-sig").splitlines())
    return {row["file"]: row for row in rows}


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.slow
def test_a_class(capfd):
    refusing = "import divpath\ndef build(net, s, t):\n    raise divpath.NotApplicableError('no')\n"
    expected = {
        "ana/model.py": ("\ufeff" + model(before="print('hello')"), "holds", "solution are right"),
        "Zoë Müller.py": (model("counts hops"), "violated", "too loose"),
        "=sum.py": ("def build(net, s, t):\n    return 1 / 0\n", "crashed", "ZeroDivisionError"),
        "syntax.py": ("def build(:\n", "crashed", "SyntaxError"),
        "empty.py": ("", "crashed", "no function called build"),
        "nothing.py": ("def build(net, s, t):\n    pass\n", "crashed", "return model"),
        "exits.py": ("import sys\nsys.exit(0)\n", "crashed", "SystemExit"),
        "dies.py": (model(before="import os; os._exit(0)"), "crashed", "ended with the code 0"),
        "asks.py": ("input('k? ')\n", "crashed", "EOFError"),
        "refuses.py": (refusing, "crashed", "refused"),
    }
    others = {"notes.txt": "", "__MACOSX/._ana.py": ""}
    marks = marked({name: source for name, (source, *_) in expected.items()} | others)
    marks["=sum.py"] = marks.pop("'=sum.py")
    assert marks.keys() == expected.keys()
    for name, (_, verdict, note) in expected.items():
        assert (marks[name]["verdict"], note in marks[name]["note"]) == (verdict, True), marks[name]

    printed = capfd.readouterr()
    assert "10 submissions: 1 holds, 1 violated, 8 crashed" in printed.out
    assert "no sandbox" in printed.out
    assert "hello" not in printed.out + printed.err
    assert 'no mark for 1 file without .py: "notes.txt"' in printed.err
    assert "line 2, in build" in Path("marks-feedback/=sum.txt").read_text()

    net = divpath.read(marks["Zoë Müller.py"]["counterexample"])
    assert len(net.links) == 3

    def build(net, s, t):
        return student_models.k_paths(net, s, t, "counts hops")

    assert check_model(build, "k_paths", networks=net).verdict == "violated"


@pytest.mark.slow
def test_the_limits():
    looping = model(before="while len(net.links) == 2: pass")
    hungry = "import time\nhoard = b'x' * 400_000_000\ntime.sleep(60)\n"
    marks = marked({"loops.py": looping}, "--time-limit", "1")
    assert marks["loops.py"]["verdict"] == "timeout"
    assert len(divpath.read(marks["loops.py"]["counterexample"]).links) == 2
    marks = marked({"loops.py": hungry}, "--memory", "300")
    assert (marks["loops.py"]["verdict"], marks["loops.py"]["counterexample"]) == ("crashed", "")
    assert marks["loops.py"]["note"] == "it took over 300 MB of memory"
    assert not Path("marks-feedback/loops.json").exists()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["k-paths", "nowhere"], "there is no folder"),
        (["k-paths", "."], "holds no Python file"),
        (["k-paths", ".", "-o", "marks.xlsx"], "must end in"),
        (["k-paths", ".", "--time-limit", "0"], "time limit"),
        (["shortest", "."], "the problem must be"),
    ],
)
def test_bad_input(words, message, capsys):
    assert run(["grade", *words]) == 2
    assert message in capsys.readouterr().err
