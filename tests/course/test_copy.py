"""``divpath examples`` copies a course whose links all work."""

import re
import shlex
from pathlib import Path

import pytest

from divpath.cli import run
from tests.course.cells import LESSONS, cells


@pytest.mark.parametrize("flags", [[], ["--no-solutions"]])
def test_every_link_stays_in_the_folder_that_jupyter_is_given(flags, tmp_path, capsys):
    assert run(["examples", str(tmp_path / "my course"), *flags]) == 0
    *command, served = shlex.split(capsys.readouterr().out.splitlines()[-1])
    assert command == ["jupyter", "lab"]
    for page in [*tmp_path.rglob("*.md"), *tmp_path.rglob("*.ipynb")]:
        for link in re.findall(r"\]\(([\w./-]+)[#)]", page.read_text(encoding="utf-8")):
            target = (page.parent / link).resolve()
            assert target.exists(), f"{page.name} links out of the copy, to {link}"
            assert target.is_relative_to(Path(served).resolve())
    assert bool(list(tmp_path.rglob("solutions"))) == (not flags)


def test_a_link_to_the_manual_becomes_the_name_of_its_page(tmp_path):
    run(["examples", str(tmp_path)])
    overview = (tmp_path / "models" / "README.md").read_text(encoding="utf-8")
    assert "Your own model (`docs/your-model.md` in divpath's manual) shows" in overview


def test_leaving_out_the_solutions_keeps_the_lessons(tmp_path):
    run(["examples", str(tmp_path), "--no-solutions"])
    for lesson in LESSONS.values():
        copy = tmp_path / "course" / lesson.name
        assert cells(copy, "code") == cells(lesson, "code")
        assert cells(copy, "markdown") == cells(lesson, "markdown")[:-1]


def test_work_is_not_overwritten_and_earlier_solutions_are_pointed_out(tmp_path, capsys):
    run(["examples", str(tmp_path)])
    worked = tmp_path / "course" / "1-flows.ipynb"
    worked.write_text("mine")
    run(["examples", str(tmp_path), "--no-solutions"])
    assert worked.read_text() == "mine"
    assert "solutions was there already" in capsys.readouterr().out


def test_the_instances_are_listed(capsys):
    run(["examples"])
    assert re.search(r"example:alpha-tight +Its only pairs", capsys.readouterr().out)
